"""Creates or upgrades a catalogue through Alembic, in one transaction, and keeps a copy of the old file."""

import filecmp
import logging
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path

from alembic import command
from alembic.config import Config
from sqlalchemy import Connection, NullPool, create_engine

from catalog.resources import shipped
from catalog.store.file.additions import AdditionError, set_aside
from catalog.store.file.connections import StorageError, connect, explained, remedy, unwrapped
from catalog.store.schema import revisions
from catalog.store.schema.models import Base
from catalog.store.summaries import refresh
from ingest.errors import require


@contextmanager
def provisional_copy(path: Path) -> Iterator[Path]:
    """A copy that is removed again unless it is kept. Call it under the write lock, before any change."""
    partial = path.with_name(f"{path.name}.partial.bak")
    try:
        try:
            partial.unlink(missing_ok=True)  # left by a killed upgrade
            # Through SQLite, because closing a plain handle on the file would drop the lock.
            with closing(connect(path)) as old, closing(connect(partial, create=True)) as copy:
                shutil.copymode(path, partial)
                copy.execute("PRAGMA journal_mode = OFF")
                old.backup(copy)
        except (OSError, sqlite3.Error) as error:
            raise StorageError(
                f"{path} needs an upgrade, but cannot be backed up first ({error}). It was left untouched; "
                "free some space, or copy it to a writable folder."
            ) from None
        yield partial
    finally:
        with suppress(OSError):
            partial.unlink()


def keep(partial: Path, path: Path, revision: str) -> Path:
    """Names the copy NAME.REVISION.bak. An earlier backup is never overwritten, nor an equal one repeated."""
    names = (path.with_name(f"{path.name}.{revision}{f'.{number}' if number else ''}.bak") for number in count())
    backup = next(name for name in names if not name.exists() or filecmp.cmp(name, partial, shallow=False))
    return partial.replace(backup)


# What is derived from other tables is computed again after the migrations, by the code that always writes it.
AFTER_MIGRATIONS = (refresh.rebuild,)


def _run_migrations(connection: Connection, revision: str) -> None:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(shipped("migrations")).replace("%", "%%"))
    command.upgrade(config, revision)


@contextmanager
def _bare_schema(revision: str) -> Iterator[sqlite3.Connection]:
    driver = sqlite3.connect(":memory:")
    with create_engine("sqlite://", creator=lambda: driver, poolclass=NullPool).begin() as connection:
        _run_migrations(connection, revision)
        yield driver


def _bring_up_to_date(path: Path, connection: Connection, driver: sqlite3.Connection, revision: str) -> None:
    latest = revisions.REVISIONS[-1]
    try:
        with _bare_schema(revision) as old, set_aside(driver, old):
            _run_migrations(connection, latest)
            for step in AFTER_MIGRATIONS:
                step(driver)
            orphaned = [t for t in Base.metadata.tables if driver.execute(f"PRAGMA foreign_key_check({t})").fetchall()]
            require(not orphaned, f"rows of {', '.join(orphaned)} name a code that is missing")
    except AdditionError as error:
        raise StorageError(
            f"{path} needs an upgrade to schema {latest}, in which {error}. It is unchanged, and can still be read. "
            "Rename or remove that with sqlite3, and run this again."
        ) from None
    except Exception as error:
        raise StorageError(
            remedy(path, error)
            or f"{path} could not be upgraded to schema {latest} ({unwrapped(error)}). It is "
            f"unchanged, and can still be read. `catalog verify {path}` looks for damage, and "
            f"`catalog merge {path} --db NEW` takes its codes into a new file."
        ) from error


def migrate(path: Path) -> Path | None:
    """Returns the backup; None if the file was empty or up to date."""
    with explained(path), closing(connect(path, create=True)) as driver:
        # A batch migration drops a table and renames its copy. Foreign keys would forbid the first, and a
        # user's view of the table the second. Inside a transaction, foreign keys cannot be switched.
        driver.execute("PRAGMA foreign_keys = OFF")
        driver.execute("PRAGMA legacy_alter_table = ON")
        with create_engine("sqlite://", creator=lambda: driver, poolclass=NullPool).begin() as connection:
            driver.execute("BEGIN IMMEDIATE")
            # Asked under the lock: another process may have upgraded it meanwhile.
            revision = revisions.revision_of(driver, path)
            if revision is None:
                _run_migrations(connection, revisions.REVISIONS[-1])
            if revision is None or revision == revisions.REVISIONS[-1]:
                return None
            with provisional_copy(path) as partial:
                _bring_up_to_date(path, connection, driver, revision)
                kept = keep(partial, path, revision)
    logging.getLogger("ingest").info(f"Upgraded {path} from schema {revision}. The old file is kept as {kept}.")
    return kept
