"""Keeps Datasette's own connections working beside a writer, even one that is killed.

A killed writer leaves a journal, and nobody can read the file until its unfinished transaction is rolled back.
Datasette's connections are read-only and cannot do that.
"""

import asyncio
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TypeVar

from datasette.database import Database
from datasette.utils import StartupError
from datasette.views.base import DatasetteError

from catalog.resources import file_uri

Result = TypeVar("Result")

_LOCK_WAIT_SECONDS = 60
_RETRY_SECONDS = 0.05
_FIRST_READ = "select 1 from sqlite_master limit 1"
_UNFINISHED = (
    "was left in the middle of a write, and this server may not write to it to undo that. Run any catalog command "
    "on it as a user who may. Do not delete its -journal file."
)


def _roll_back(path: Path) -> bool:
    """False if the file needs it and cannot have it. SQLite itself tells a dead writer's journal from a live one's."""
    try:
        with closing(sqlite3.connect(f"{file_uri(path)}?mode=rw", uri=True, timeout=0)) as connection:
            connection.execute(_FIRST_READ)
    except sqlite3.DatabaseError as error:
        return error.sqlite_errorname.startswith("SQLITE_BUSY")
    return True


def _in_one_read(function: Callable[[sqlite3.Connection], Result], connection: sqlite3.Connection) -> Result:
    """Takes the lock first, so that waiting for a writer does not count against the time limit of a query."""
    connection.execute("begin")
    try:
        connection.execute(_FIRST_READ).fetchall()
        return function(connection)
    finally:
        connection.rollback()


def outlast_writers(database: Database) -> None:
    """Rolls back now, since an immutable database would show the half-written pages, and again whenever needed."""
    if "execute_fn" in vars(database):
        return
    path, execute = Path(database.path).resolve(), database.execute_fn
    if Path(f"{path}-journal").exists() and not _roll_back(path):
        raise StartupError(f"{database.path} {_UNFINISHED}")

    async def execute_patiently(function: Callable[[sqlite3.Connection], Result]) -> Result:
        deadline = time.monotonic() + _LOCK_WAIT_SECONDS
        while time.monotonic() < deadline:
            try:
                result: Result = await execute(lambda connection: _in_one_read(function, connection))
                return result
            except sqlite3.OperationalError as error:
                cause = getattr(error, "sqlite_errorname", "")
                if cause == "SQLITE_READONLY_ROLLBACK":
                    if not await asyncio.to_thread(_roll_back, path):
                        raise DatasetteError(f"The catalogue {_UNFINISHED}", "Not available", status=503) from None
                elif not cause.startswith("SQLITE_BUSY"):
                    raise
            await asyncio.sleep(_RETRY_SECONDS)
        raise DatasetteError("The catalogue is locked by a writer. Try again later.", "Not available", status=503)

    database.execute_fn = execute_patiently
