"""Carries through an upgrade what the owner of a file has added to it: views, triggers, indexes and columns.

Alembic rebuilds a table from what it can reflect, and the summaries are filled again from nothing. So the additions
are taken out first, and put back from their own SQL. No trigger fires meanwhile.
"""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from catalog.store.file.connections import StorageError
from catalog.store.schema.models import Base

# The tables that a migration rebuilds or empties. The others only gain columns.
_REWRITTEN = ("best_codes", "best_typed_codes", "best_profiles", "smallest_fields", "exhaustions")
_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|`[^`]*`|\[[^]]*]|--[^\n]*|/\*.*?\*/|.""", re.DOTALL)


class AdditionError(StorageError):
    def __init__(self, what: str, cause: object) -> None:
        super().__init__(f"your {what} cannot be kept: {cause}")


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _objects(connection: sqlite3.Connection) -> dict[tuple[str, str], tuple[str, str]]:
    """The table and the SQL of each, oldest first, by kind and name. A trigger may have the name of a table."""
    query = "select name, type, lower(tbl_name), sql from sqlite_master where sql is not null order by rowid"
    return {(kind, name): (table, sql) for name, kind, table, sql in connection.execute(query)}


def _columns(connection: sqlite3.Connection, table: str, condition: str = "true") -> list[str]:
    query = f"select name from pragma_table_xinfo(?) where {condition} order by cid"
    return [name for (name,) in connection.execute(query, [table])]


def _definitions(create_table: str) -> list[str]:
    """Its columns in order, and then its constraints."""
    found, depth = [""], 0
    for token in _TOKEN.findall(create_table):
        depth -= token == ")"
        if depth == 1 and token == ",":
            found.append("")
        elif depth:
            found[-1] += token
        depth += token == "("
    return found


def _execute(connection: sqlite3.Connection, what: str, *statements: str) -> None:
    try:
        for statement in statements:
            connection.execute(statement)
    except sqlite3.Error as error:
        if not error.sqlite_errorname.startswith(("SQLITE_ERROR", "SQLITE_CONSTRAINT")):
            raise
        raise AdditionError(what, error) from None


def _take_column(connection: sqlite3.Connection, table: str, column: str, definition: str) -> list[str]:
    """Returns the statements that put it back."""
    name, saved = _quoted(column), _quoted(f"saved {table} {column}")
    key = _columns(connection, table, "pk")
    is_generated = column in _columns(connection, table, "hidden")
    _execute(
        connection,
        f"column {table}.{column}",
        f"create temp table {saved} as select {', '.join(key)}, {name} as value from {table}",
        f"alter table {table} drop column {name}",
    )
    same_row = " and ".join(f"{table}.{part} = saved.{part}" for part in key)
    fill = [] if is_generated else [f"update {table} set {name} = saved.value from {saved} as saved where {same_row}"]
    return [f"alter table {table} add column {definition}", *fill]


def _refuse_clashes(file: sqlite3.Connection, old: sqlite3.Connection) -> None:
    def names(connection: sqlite3.Connection) -> set[str]:
        ours = [name for kind, name in _objects(old) if kind == "table"]
        columns = {f"{table}.{column}" for table in ours for column in _columns(connection, table)}
        return {
            name.lower() for name in columns.union(name for kind, name in _objects(connection) if kind != "trigger")
        }

    tables = Base.metadata.tables
    parts = {str(part) for table in tables.values() for part in (*table.columns, *(i.name for i in table.indexes))}
    if clashes := sorted((names(file) - names(old)) & {*tables, *parts}):
        raise AdditionError(", ".join(clashes), "the new schema uses the same name")


@contextmanager
def set_aside(file: sqlite3.Connection, old: sqlite3.Connection) -> Iterator[None]:
    """`old` holds the schema of the file as it was released. Call it in the transaction of the upgrade."""
    _refuse_clashes(file, old)
    present, ours, restore = _objects(file), _objects(old), list[tuple[str, list[str]]]()
    for (kind, name), (table, sql) in reversed(present.items()):
        if (kind, name) not in ours and (kind in ("view", "trigger") or (kind == "index" and table in _REWRITTEN)):
            _execute(file, f"{kind} {name}", f"drop {kind} {_quoted(name)}")
            restore.append((f"{kind} {name}", [sql]))
    for table in (table for table in _REWRITTEN if ("table", table) in present.keys() & ours.keys()):
        definitions = zip(_columns(file, table), _definitions(present["table", table][1]), strict=False)
        for column, definition in reversed(list(definitions)):
            if column not in _columns(old, table):
                restore.append((f"column {table}.{column}", _take_column(file, table, column, definition)))
    yield
    for what, statements in reversed(restore):
        _execute(file, what, *statements)
