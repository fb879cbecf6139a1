"""The shipped catalogue as a second opinion. Where it is missing or unreadable, it has none."""

from collections.abc import Mapping

from catalog.resources import example_catalogue
from catalog.store.file.database import Database
from catalog.store.reading import lookup
from catalog.store.schema.plain import Conditions
from catalog.store.schema.rows import Contender
from ingest.cells import Cell
from ingest.errors import InputError


def with_shipped(database: Database) -> list[Database]:
    try:
        return [database] if database.is_shipped else [database, Database(example_catalogue())]
    except InputError:
        return [database]


def better_shipped(conditions: Conditions, distances: Mapping[Cell, int]) -> list[Contender]:
    """The best shipped code of each matching cell, where it exceeds that distance or there is none."""
    try:
        with Database(example_catalogue()).reading() as connection:
            winners = lookup.winners(connection, conditions)
    except InputError:
        return []
    return [code for code in winners if code["free_distance_lower"] > distances.get(Cell.of(code), 0)]
