"""A CSV download holds all the rows, where Datasette would stop at its first thousand without a word."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from datasette.database import Database

_IS_WHOLE: ContextVar[bool] = ContextVar("is_whole", default=False)


def asks_for_all(query: Mapping[str, list[str]]) -> bool:
    """Unless it names a page or a number of rows."""
    return query.get("_size", ["max"]) == ["max"] and "_next" not in query


@contextmanager
def whole_results(is_whole: bool) -> Iterator[None]:
    token = _IS_WHOLE.set(is_whole)
    try:
        yield
    finally:
        _IS_WHOLE.reset(token)


def allow_whole_results(database: Database) -> None:
    """A table can be streamed page by page, but a query cannot. Its time limit still holds."""
    if "execute" in vars(database):
        return
    execute = database.execute

    async def execute_whole(sql: str, params: Any = None, truncate: bool = False, *more: Any, **options: Any) -> Any:
        return await execute(sql, params, truncate and not _IS_WHOLE.get(), *more, **options)

    database.execute = execute_whole
