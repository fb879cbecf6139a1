"""A catalogue file. Reading never changes it, whatever its schema; the first write upgrades it."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from contextvars import Context
from functools import cached_property
from pathlib import Path

from catalog.resources import example_catalogue, shipped
from catalog.store.file.connections import StorageError, connect, explained
from catalog.store.schema import revisions
from catalog.store.schema.revisions import APPLICATION_ID, revision_of, show_current_schema
from ingest.errors import require
from ingest.lazy import deferred

with deferred():
    from catalog.store.file import upgrade

__all__ = ["APPLICATION_ID", "Database", "Snapshot", "StorageError"]


def schema_file() -> Path:
    """What the migrations make of an empty file. `python -m tools.write_schema` writes it."""
    return shipped("migrations") / f"schema_{revisions.REVISIONS[-1]}.sql"


class Database:
    """A catalogue file. Nothing is created unless `create` is set."""

    def __init__(self, path: Path | str, *, create: bool = False) -> None:
        self.path = Path(path)
        how_to_make = f"Make one with `catalog ingest --q 8 --db {self.path}`, or name another with --db."
        require(create or self.path.exists(), f"There is no catalogue at {self.path}. {how_to_make}")
        require(self.path.parent.is_dir(), f"The folder {self.path.parent} does not exist. Create it first.")
        if not self.path.exists() or self.revision() is None:
            require(create, f"{self.path} is empty. {how_to_make}")
            self._create()

    def _create(self) -> None:
        if not schema_file().exists():
            upgrade.migrate(self.path)
            return
        with explained(self.path), closing(connect(self.path, create=True)) as connection:
            connection.execute("BEGIN IMMEDIATE")
            if revision_of(connection, self.path) is None:  # another process may have made it meanwhile
                for statement in schema_file().read_text("utf-8").split(";\n\n"):
                    connection.execute(statement)
            connection.commit()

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


class Unchanging(Database):
    """A file that nothing writes to, so each thread may keep one connection for its reads."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._kept = threading.local()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with explained(self.path):
            if vars(self._kept).get("process") != os.getpid():
                self._kept.connection = Context().run(connect, self.path)  # its reads are not one visitor's
                self._begin_reading(self._kept.connection)
                self._kept.connection.commit()
                self._kept.process = os.getpid()
            yield self._kept.connection

    def close(self) -> None:
        if vars(self._kept).pop("process", None):
            self._kept.connection.close()


class Snapshot(Unchanging):
    """A copy of a catalogue as it is now."""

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
