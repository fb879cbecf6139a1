"""Connects to a catalogue file, and says what SQLite's errors mean for the user.

The file keeps SQLite's rollback journal, so at rest a catalogue is always one file that can be copied,
committed or served from a read-only folder.
"""

import logging
import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from json import JSONDecodeError
from pathlib import Path
from typing import Any, TypeVar

from catalog.resources import file_uri
from catalog.store.schema.literature import add_functions
from ingest.errors import InputError

_LOCK_WAIT_SECONDS = 120
_LOCK_STEP_SECONDS = 0.5  # SQLite does not hear Ctrl-C while it waits, so it waits in steps
_QUIET_STEPS = 3
_LEAST_SQLITE = (3, 35)
Result = TypeVar("Result")

_REMEDIES = {
    "SQLITE_NOTADB": "is not a catalogue, nor any SQLite file. It was left untouched; choose another with --db",
    "SQLITE_FULL": "cannot grow: the disk is full. What was stored is intact; free some space and run this again",
    "SQLITE_IOERR": "cannot be written or read (is the disk full?). What was stored is intact; run this again",
    "SQLITE_BUSY": "is locked by another program. Run this again when that has finished",
    "SQLITE_READONLY": "is read-only. Copy it, or choose a writable file with --db",
    "SQLITE_CANTOPEN": "cannot be opened. Check that it is a file in a folder you may write to, or use --db",
    "SQLITE_CORRUPT": "is damaged. Restore it from a copy, or build a new one with `catalog ingest`",
}
# How a rollback fails where the file, its journal or their folder is read-only.
_ROLLBACK_FAILURES = ("SQLITE_READONLY_ROLLBACK", "SQLITE_CANTOPEN", "SQLITE_IOERR_DELETE")
# How a read fails where SQLite cannot make the index of a write-ahead log.
_WAL_FAILURES = ("SQLITE_READONLY_DIRECTORY", "SQLITE_READONLY_CANTINIT", "SQLITE_CANTOPEN")

# Whoever sets this learns the name of every table and view that connections made meanwhile read.
tables_read: ContextVar[set[str] | None] = ContextVar("tables_read", default=None)


class StorageError(InputError):
    """The file cannot be read or written."""


def note_reads(connection: sqlite3.Connection, tables: set[str]) -> None:
    def note(action: int, table: str | None, *_: str | None) -> int:
        if action == sqlite3.SQLITE_READ and table:
            tables.add(table)
        return sqlite3.SQLITE_OK

    connection.set_authorizer(note)


def _unmerged(path: Path) -> list[Path]:
    """The journal or write-ahead log, without which the file is not the whole catalogue."""
    beside = (Path(f"{path.resolve()}-{suffix}") for suffix in ("journal", "wal"))
    return [file for file in beside if file.exists() and file.stat().st_size]


class _Patient(sqlite3.Connection):
    """Says that it waits for a lock. A statement that met one has done nothing, and so can be run again."""

    path: Path

    def _waiting(self, attempt: Callable[[], Result]) -> Result:
        step = 0
        while True:
            try:
                return attempt()
            except sqlite3.OperationalError as error:
                is_locked = getattr(error, "sqlite_errorname", "") in ("SQLITE_BUSY", "SQLITE_BUSY_RECOVERY")
                if not is_locked or step * _LOCK_STEP_SECONDS >= _LOCK_WAIT_SECONDS:
                    raise
            if (step := step + 1) == _QUIET_STEPS:
                notice = (
                    f"{self.path} is locked by another program. Waiting up to {_LOCK_WAIT_SECONDS} s; Ctrl-C stops."
                )
                logging.getLogger("ingest").info(notice)

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        return self._waiting(partial(super().execute, sql, parameters))

    def commit(self) -> None:
        self._waiting(super().commit)


def address(path: Path, mode: str) -> str:
    """A file that its owner has put in WAL mode can be read in a read-only folder only as immutable."""
    uri = f"{file_uri(path.resolve())}?mode="
    if not os.access(path.resolve().parent, os.W_OK, effective_ids=os.access in os.supports_effective_ids):
        try:
            with closing(sqlite3.connect(f"{uri}ro", uri=True, timeout=0)) as probe:
                probe.execute("PRAGMA schema_version")
        except sqlite3.Error as error:
            if error.sqlite_errorname in _WAL_FAILURES and path.exists() and not _unmerged(path):
                return f"{uri}ro&immutable=1"
    return uri + mode


def connect(path: Path, *, create: bool = False) -> sqlite3.Connection:
    """Read-write where the disk allows, even for a reader: only so can SQLite undo what a killed writer left.

    The caller begins its transactions. Python's sqlite3 would begin late, and never for DDL.
    """
    if sqlite3.sqlite_version_info < _LEAST_SQLITE:
        raise InputError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and catalog needs {'.'.join(map(str, _LEAST_SQLITE))} "
            "or later. Install a newer Python, such as one from python.org or conda-forge."
        )
    uri = address(path, "rwc" if create else "rw")
    connection = sqlite3.connect(uri, uri=True, timeout=_LOCK_STEP_SECONDS, isolation_level=None, factory=_Patient)
    connection.path = path
    add_functions(connection)
    if (tables := tables_read.get()) is not None:
        note_reads(connection, tables)
    return connection


def unwrapped(error: BaseException) -> BaseException:
    """SQLAlchemy wraps sqlite3's errors."""
    return getattr(error, "orig", None) or error


def remedy(path: Path, error: BaseException) -> str | None:
    """A message, if the error comes from the state of the file or the disk."""
    name = getattr(unwrapped(error), "sqlite_errorname", "")
    if name in (*_ROLLBACK_FAILURES, *_WAL_FAILURES) and (logs := _unmerged(path)):
        return (
            f"{path} holds the unfinished work of a writer, which cannot be settled where it is read-only. "
            f"Nothing is lost: copy it together with {logs[0].name} to a writable folder, and open it there."
        )
    cause = "_".join(name.split("_")[:2])
    return f"{path} {_REMEDIES[cause]}." if cause in _REMEDIES else None


def _triggers(path: Path) -> str:
    """The catalogue has none of its own."""
    with suppress(sqlite3.Error), closing(sqlite3.connect(address(path, "ro"), uri=True, timeout=0)) as connection:
        return ", ".join(
            name for (name,) in connection.execute("select name from sqlite_master where type = 'trigger'")
        )
    return ""


@contextmanager
def explained(path: Path, *, is_writing: bool = False) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        original = unwrapped(error)
        is_refusal = getattr(original, "sqlite_errorname", "").startswith(("SQLITE_ERROR", "SQLITE_CONSTRAINT"))
        if is_writing and is_refusal and (names := _triggers(path)):
            raise StorageError(
                f"A write to {path} failed: {original}. The cause may be a trigger that was added to it ({names}). "
                "What was stored is intact. Mend or drop the trigger with sqlite3, and run this again."
            ) from error
        if isinstance(original, JSONDecodeError) or str(original).startswith(("no such table", "no such column")):
            raise StorageError(f"{path} {_REMEDIES['SQLITE_CORRUPT']}.") from error
        if message := remedy(path, error):
            raise StorageError(message) from error
        raise
