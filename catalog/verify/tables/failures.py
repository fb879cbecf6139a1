"""How a failing row of a table is reported."""

from collections.abc import Callable, Iterator
from typing import Any

from catalog.verify.algebra.arithmetic import MAX_FIELD_SIZE, expect
from catalog.verify.bounds.cell_bound import Cell
from catalog.verify.codes.certificate import Report

SqlRow = dict[str, Any]
RowsByTable = dict[str, list[SqlRow]]

_CELL = ("q", "n", "k", "degree")
_KEYS = {
    "best_codes": _CELL,
    "smallest_fields": ("n", "k", "degree", "property"),
    "exhaustions": (*_CELL, "property"),
    "proof_plans": (*_CELL, "property", "unreached"),
    "proof_parts": (*_CELL, "property", "unreached", "part"),
    "searches": (*_CELL, "job"),
    "typed_searches": ("type", *_CELL, "job"),
    "best_typed_codes": ("type", *_CELL),
    "best_profiles": _CELL[:3],
    "provenance": ("id",),
    "claims": ("id",),
    "matrices": ("label",),
    "sparse_checks": ("label",),
}


def cell_of(row: SqlRow) -> Cell:
    return row["q"], row["n"], row["k"], row["degree"]


def failure(table: str, row: SqlRow, name: str, check: Callable[..., None], *arguments: Any) -> Iterator[Report]:
    """A report if the check fails, under the label of the row's code or else under the table's name."""
    report = Report(str(row.get("label") or table))
    with report.check(name):
        check(*arguments)
    if report.failures:
        report.failures[name] += f"; in {table} ({', '.join(f'{key} = {row[key]}' for key in _KEYS[table])})"
        yield report


def expect_cell(row: SqlRow) -> None:
    q, n, k, degree = cell = cell_of(row)
    is_cell = all(type(value) is int for value in cell) and 2 <= q <= MAX_FIELD_SIZE and 0 < k < n and degree >= 0
    expect(is_cell, "these are not the parameters of a code")
    prime = next(divisor for divisor in range(2, q + 1) if q % divisor == 0)
    expect(prime ** q.bit_length() % q == 0, f"there is no field GF({q})")


def expect_amounts(row: SqlRow, *columns: str) -> None:
    for column in columns:
        expect(0 <= row[column] < float("inf"), f"{column} is {row[column]}, which is no amount")
