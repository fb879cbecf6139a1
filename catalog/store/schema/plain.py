"""Reads and writes rows. Every query of the store is plain SQL on sqlite3.

SQLAlchemy only declares the tables and migrates them. Importing it would take most of the time of `catalog best`, and
its statements most of the writer's.
"""

import json
import sqlite3
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, Literal

import orjson

JSON_COLUMNS = {
    *("forney_indices", "column_distances", "reverse_column_distances", "spectrum", "modulus", "generator"),
    *("parity_check", "witness", "evidence", "entries", "arguments", "details", "upper_bound_proof"),
    *("events", "bit_errors", "splits", "quantum", "further_types"),
}
# Tests of columns, such as {"n <=": 8}.
Conditions = Mapping[str, object]
_FLAG_PREFIXES = ("is_", "input_")

# Compact and with sorted keys, so that equal values are equal text in a UNIQUE constraint.
json_text = json.JSONEncoder(separators=(",", ":"), sort_keys=True, check_circular=False).encode


def fetch(connection: sqlite3.Connection, query: str, *values: object) -> list[Any]:
    """The rows as dictionaries. The query decides their type, so the caller names it."""
    cursor = connection.execute(query, values)
    if not (found := cursor.fetchall()):
        return []
    columns = [column[0] for column in cursor.description]
    rows = [dict(zip(columns, row, strict=True)) for row in found]
    for column in columns:
        if column in JSON_COLUMNS or column.startswith(_FLAG_PREFIXES):
            decode = json.loads if column in JSON_COLUMNS else bool
            for row in rows:
                if row[column] is not None:
                    row[column] = decode(row[column])
    return rows


def where(given: Conditions) -> tuple[str, list[object]]:
    """The text after WHERE, and its values. A test against None is left out.

    >>> where({"q =": 2, "k =": None, "n <=": 8})
    ('q = ? and n <= ?', [2, 8])
    """
    tests = {test: value for test, value in given.items() if value is not None}
    return " and ".join(f"{test} ?" for test in tests) or "1", list(tests.values())


def among(column: str, values: Iterable[int | str]) -> str:
    """An SQL test that holds its own values, so that there is no limit to how many.

    >>> among("label", [8, "it's"])
    "label in (8, 'it''s')"
    """
    texts = ("'" + value.replace("'", "''") + "'" if isinstance(value, str) else f"{value:d}" for value in values)
    return f"{column} in ({', '.join(texts)})"


def select(connection: sqlite3.Connection, table: str, given: Conditions, order: str, limit: int = -1) -> list[Any]:
    """The whole rows of one table that pass the tests."""
    tests, values = where(given)
    return fetch(connection, f"select * from {table} where {tests} order by {order} limit ?", *values, limit)


def _text(key: str, value: object) -> str:
    """orjson is ten times as fast, and on a matrix gives the same text."""
    return orjson.dumps(value).decode() if key in ("generator", "parity_check") else json_text(value)


def _encoded(row: Mapping[str, object]) -> list[object]:
    return [_text(key, value) if key in JSON_COLUMNS and value is not None else value for key, value in row.items()]


@cache
def _insertion(table: str, columns: tuple[str, ...], on_conflict: str) -> str:
    return f"insert or {on_conflict} into {table} ({', '.join(columns)}) values ({', '.join('?' * len(columns))})"


def insert(
    connection: sqlite3.Connection,
    table: str,
    row: Mapping[str, object],
    on_conflict: Literal["abort", "ignore", "replace"] = "abort",
) -> None:
    connection.execute(_insertion(table, tuple(row), on_conflict), _encoded(row))


def update(connection: sqlite3.Connection, table: str, row: Mapping[str, object], **where: object) -> None:
    changes, conditions = ", ".join(f"{key} = ?" for key in row), " and ".join(f"{key} = ?" for key in where)
    connection.execute(f"update {table} set {changes} where {conditions}", [*_encoded(row), *where.values()])
