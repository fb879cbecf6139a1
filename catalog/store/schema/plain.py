"""Reads and writes rows with sqlite3 alone, encoded as the models encode them.

Importing SQLAlchemy would take most of the time of `catalog best`, and its statements most of the writer's.
"""

import json
import sqlite3
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal

import orjson

JSON_COLUMNS = {
    *("forney_indices", "column_distances", "reverse_column_distances", "spectrum", "modulus", "generator"),
    *("parity_check", "witness", "evidence", "entries", "arguments", "details", "upper_bound_proof"),
    *("events", "bit_errors", "splits", "quantum"),
}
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
