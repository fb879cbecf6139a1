"""Holds our pages and canned queries to the owner's rules for each table that they read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

from datasette import Forbidden

from catalog.web.adapters.canned import CannedQuery
from catalog.web.adapters.detection import schema_of

if TYPE_CHECKING:
    from datasette.app import Datasette

Actor = Mapping[str, object] | None

_VERDICTS: ContextVar[dict[tuple[str, str, str], bool]] = ContextVar("verdicts")


async def ensure_visible(datasette: Datasette, actor: Actor, database: str, tables: Iterable[str]) -> None:
    for table in tables:
        needed = [("view-table", (database, table)), ("view-database", database), "view-instance"]
        await datasette.ensure_permissions(actor, needed)


def content_tables(datasette: Datasette, database: str, read: set[str]) -> set[str]:
    """Without SQLite's own, and without the version of the schema, which every reader asks for."""
    return (read & schema_of(datasette, database).columns.keys()) - {"alembic_version"}


@contextmanager
def one_request() -> Iterator[None]:
    """Datasette asks for all the queries once for each that it lists, so a request keeps its verdicts."""
    token = _VERDICTS.set({})
    try:
        yield
    finally:
        _VERDICTS.reset(token)


async def _is_visible(datasette: Datasette, actor: Actor, database: str, table: str) -> bool:
    verdicts, key = _VERDICTS.get({}), (repr(actor), database, table)
    if key not in verdicts:
        try:
            await ensure_visible(datasette, actor, database, [table])
            verdicts[key] = True
        except Forbidden:
            verdicts[key] = False
    return verdicts[key]


async def offered_queries(datasette: Datasette, actor: Actor, database: str) -> dict[str, CannedQuery]:
    """An owner's query of the same name stands, with its own rule."""
    schema, offered = schema_of(datasette, database), {}
    owners = datasette.metadata("queries", database=database, fallback=False) or {}
    for name, query in schema.queries.items():
        tables = content_tables(datasette, database, schema.reads[name])
        if name not in owners and all([await _is_visible(datasette, actor, database, table) for table in tables]):
            offered[name] = query.copy()
    return offered
