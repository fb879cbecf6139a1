"""Connects to a catalogue file, and says what SQLite's errors mean for the user.

The file keeps SQLite's rollback journal, so at rest a catalogue is always one file that can be copied,
committed or served from a read-only folder.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from json import JSONDecodeError
from pathlib import Path

from catalog.store.schema.literature import add_functions
from ingest.errors import InputError

_LOCK_WAIT_SECONDS = 120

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


def address(path: Path, mode: str) -> str:
    """A file that its owner has put in WAL mode can be read in a read-only folder only as immutable."""
    uri = f"{path.resolve().as_uri()}?mode="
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
    uri = address(path, "rwc" if create else "rw")
    connection = sqlite3.connect(uri, uri=True, timeout=_LOCK_WAIT_SECONDS, isolation_level=None)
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


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        original = unwrapped(error)
        if isinstance(original, JSONDecodeError) or str(original).startswith(("no such table", "no such column")):
            raise StorageError(f"{path} {_REMEDIES['SQLITE_CORRUPT']}.") from error
        if message := remedy(path, error):
            raise StorageError(message) from error
        raise
