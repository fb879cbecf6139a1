"""A catalogue file. Reading never changes it, whatever its schema; the first write upgrades it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path

from catalog.resources import example_catalogue
from catalog.store.file.connections import StorageError, connect, explained
from catalog.store.schema import revisions
from catalog.store.schema.revisions import APPLICATION_ID, revision_of, show_current_schema
from ingest.errors import require
from ingest.lazy import deferred

with deferred():
    from catalog.store.file import upgrade

__all__ = ["APPLICATION_ID", "Database", "Snapshot", "StorageError"]


class Database:
    """A catalogue file. Nothing is created unless `create` is set."""

    def __init__(self, path: Path | str, *, create: bool = False) -> None:
        self.path = Path(path)
        how_to_make = f"Make one with `catalog ingest --q 8 --db {self.path}`, or name another with --db."
        require(create or self.path.exists(), f"There is no catalogue at {self.path}. {how_to_make}")
        require(self.path.parent.is_dir(), f"The folder {self.path.parent} does not exist. Create it first.")
        if not self.path.exists() or self.revision() is None:
            require(create, f"{self.path} is empty. {how_to_make}")
            upgrade.migrate(self.path)

    @cached_property
    def is_shipped(self) -> bool:
        return self.path.resolve() == example_catalogue().resolve()

    def _refuse_shipped(self) -> None:
        require(not self.is_shipped, f"The shipped catalogue can only be read. Work on a copy of {self.path}.")

    def revision(self) -> str | None:
        """The schema that the file has now; None if it is empty."""
        with explained(self.path), closing(connect(self.path)) as connection:
            connection.execute("BEGIN")
            return revision_of(connection, self.path)

    def upgrade(self) -> Path | None:
        """Brings the file to the current schema. Returns the copy of the old file, if there was anything to do."""
        self._refuse_shipped()
        return None if self.revision() == revisions.REVISIONS[-1] else upgrade.migrate(self.path)

    def _begin_reading(self, connection: sqlite3.Connection) -> None:
        # The schema is looked at inside the transaction, so no upgrade can come between that and the reads.
        connection.execute("BEGIN")
        if revision_of(connection, self.path) != revisions.REVISIONS[-1]:
            show_current_schema(connection)
        connection.execute("PRAGMA query_only = ON")

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """One reading transaction."""
        with explained(self.path), closing(connect(self.path)) as connection:
            self._begin_reading(connection)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction on the current schema: all of it is stored, or none."""
        self._refuse_shipped()
        with explained(self.path, is_writing=True), closing(connect(self.path)) as connection:
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("BEGIN IMMEDIATE")  # a second writer waits its turn
            while revision_of(connection, self.path) != revisions.REVISIONS[-1]:
                connection.rollback()
                upgrade.migrate(self.path)
                connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.commit()


class Snapshot(Database):
    """A copy that nothing writes to, so each process may keep one connection for its reads."""

    def __init__(self, original: Database, path: Path) -> None:
        with (
            explained(original.path),
            closing(connect(original.path)) as source,
            closing(sqlite3.connect(path)) as copy,
        ):
            source.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        super().__init__(path)
        self.is_shipped = original.is_shipped
        self._connections: dict[int, sqlite3.Connection] = {}

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        if os.getpid() not in self._connections:
            self._connections[os.getpid()] = connect(self.path)
            self._begin_reading(self._connections[os.getpid()])
        with explained(self.path):
            yield self._connections[os.getpid()]

    def close(self) -> None:
        while self._connections:
            self._connections.popitem()[1].close()
