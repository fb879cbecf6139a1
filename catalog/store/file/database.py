"""A catalogue file. Reading never changes it, whatever its schema; the first write upgrades it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from catalog.lazy import lazy_module
from catalog.store.file.connections import StorageError, connect, explained
from catalog.store.schema import revisions
from catalog.store.schema.revisions import APPLICATION_ID, revision_of, show_current_schema
from ingest.errors import require

if TYPE_CHECKING:
    import sqlalchemy

    from catalog.store.file import upgrade
else:
    sqlalchemy = lazy_module("sqlalchemy")
    upgrade = lazy_module("catalog.store.file.upgrade")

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

    def revision(self) -> str | None:
        """The schema that the file has now; None if it is empty."""
        with explained(self.path), closing(connect(self.path)) as connection:
            connection.execute("BEGIN")
            return revision_of(connection, self.path)

    def upgrade(self) -> Path | None:
        """Brings the file to the current schema. Returns the copy of the old file, if there was anything to do."""
        return None if self.revision() == revisions.REVISIONS[-1] else upgrade.migrate(self.path)

    def _begin_reading(self, connection: sqlite3.Connection) -> None:
        # The schema is looked at inside the transaction, so no upgrade can come between that and the reads.
        connection.execute("BEGIN")
        if revision_of(connection, self.path) != revisions.REVISIONS[-1]:
            show_current_schema(connection)
        connection.execute("PRAGMA query_only = ON")

    @contextmanager
    def plain(self) -> Iterator[sqlite3.Connection]:
        """One reading transaction, without SQLAlchemy."""
        with explained(self.path), closing(connect(self.path)) as connection:
            self._begin_reading(connection)
            yield connection

    @cached_property
    def _engine(self) -> "sqlalchemy.Engine":
        return sqlalchemy.create_engine("sqlite://", creator=lambda: connect(self.path), poolclass=sqlalchemy.NullPool)

    @contextmanager
    def reading(self) -> Iterator["sqlalchemy.Connection"]:
        """One reading transaction, for queries on the models."""
        with explained(self.path), self._engine.connect() as connection:
            driver = connection.connection.driver_connection
            assert driver is not None
            self._begin_reading(driver)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction on the current schema: all of it is stored, or none."""
        with explained(self.path), closing(connect(self.path)) as connection:
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("BEGIN IMMEDIATE")  # a second writer waits its turn
            while revision_of(connection, self.path) != revisions.REVISIONS[-1]:
                connection.rollback()
                upgrade.migrate(self.path)
                connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.commit()


class Snapshot(Database):
    """A copy that nothing writes to, so each process may keep one connection for its plain reads."""

    def __init__(self, original: Database, path: Path) -> None:
        with (
            explained(original.path),
            closing(connect(original.path)) as source,
            closing(sqlite3.connect(path)) as copy,
        ):
            source.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        super().__init__(path)
        self._connections: dict[int, sqlite3.Connection] = {}

    @contextmanager
    def plain(self) -> Iterator[sqlite3.Connection]:
        if os.getpid() not in self._connections:
            self._connections[os.getpid()] = connect(self.path)
            self._begin_reading(self._connections[os.getpid()])
        with explained(self.path):
            yield self._connections[os.getpid()]

    def close(self) -> None:
        while self._connections:
            self._connections.popitem()[1].close()
