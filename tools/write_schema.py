"""Writes what the migrations make of an empty file, as SQL.   python -m tools.write_schema

A new catalogue is made from that text, which spares a first run the second that Alembic takes to load.
"""

import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from catalog.store.file.database import schema_file
from catalog.store.file.upgrade import migrate
from catalog.store.schema.revisions import APPLICATION_ID, REVISIONS


def schema_text() -> str:
    with TemporaryDirectory() as folder:
        migrate(path := Path(folder, "empty.db"))
        with closing(sqlite3.connect(path)) as connection:
            made = [sql for (sql,) in connection.execute("select sql from sqlite_master where sql is not null")]
    marks = f"PRAGMA application_id = {APPLICATION_ID}", f"INSERT INTO alembic_version VALUES ('{REVISIONS[-1]}')"
    return "".join(f"{statement};\n\n" for statement in (*made, *marks))


if __name__ == "__main__":
    schema_file().write_text(schema_text(), "utf-8", newline="\n")
