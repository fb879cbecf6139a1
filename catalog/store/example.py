"""The shipped catalogue as a second opinion. Where it is missing or unreadable, it has none."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from catalog.resources import example_catalogue
from catalog.store.file.database import Database, Unchanging
from catalog.store.reading import lookup
from catalog.store.schema.plain import Conditions
from catalog.store.schema.rows import Contender
from ingest.cells import Cell
from ingest.errors import InputError


@lru_cache(maxsize=1)
def _opened(path: Path, _version: int) -> Database:
    return Unchanging(path)


def _shipped() -> Database:
    path = example_catalogue()
    return _opened(path, path.stat().st_mtime_ns if path.exists() else 0)


def with_shipped(database: Database) -> list[Database]:
    try:
        return [database] if database.is_shipped else [database, _shipped()]
    except InputError:
        return [database]


def better_shipped(conditions: Conditions, distances: Mapping[Cell, int]) -> list[Contender]:
    """The best shipped code of each matching cell, where it exceeds that distance or there is none."""
    try:
        with _shipped().reading() as connection:
            winners = lookup.winners(connection, conditions)
    except InputError:
        return []
    return [code for code in winners if code["free_distance_lower"] > distances.get(Cell.of(code), 0)]
