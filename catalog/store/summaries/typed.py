"""The rows of `best_typed_codes`. They can be worked out from any catalogue, so that an older one answers too.

A typed cell's bound is that of the cell, unless a search of the type has lowered it. Delaying a column keeps the type
and every weight, so the search may have been of a higher degree.
"""

from collections.abc import Iterator, Mapping, Sequence
from sqlite3 import Connection
from typing import Any

from catalog.store.reading import lookup
from catalog.store.schema.plain import fetch
from catalog.store.schema.rows import Contender, ExhaustionRecord, ShownCode, TypedRow
from catalog.store.schema.stored_code import ConflictError, StoredCode, flag
from catalog.store.summaries.status import IMPOSSIBLE, MIN_SEARCH_SECONDS, NOT_FOUND, OPTIMAL, SEARCHED, UNSEARCHED
from ingest.cells import Cell
from ingest.code_types import TYPES, flag_of, misfit, obstacle, searched_as, weight_divisor
from ingest.domain import TYPED_REGIONS, in_domain

TYPED_SEARCH = "exhaustive search of this type"
_EFFORT = "select total(seconds) from typed_searches where (type, q, n, k, degree) = (?, ?, ?, ?, ?) and reached <= ?"
_PROOFS = "select * from exhaustions where (q, n, k) = (?, ?, ?) and degree >= ? and property = ?"


def _strongest_proof(connection: Connection, name: str, cell: Cell) -> ExhaustionRecord | None:
    return next(
        iter(fetch(connection, f"{_PROOFS} order by unreached, degree limit 1", *cell, searched_as(name))), None
    )


def row_of(connection: Connection, name: str, untyped: Mapping[str, Any], best: Contender | None) -> TypedRow:
    """`untyped` has the cell and its upper bound. Raises ConflictError if the best code of the type exceeds that."""
    cell, distance = Cell.of(untyped), best["free_distance_lower"] if best else 0
    bound, reason, divisor = untyped["upper_bound"], untyped["upper_bound_reason"], weight_divisor(name, cell)
    if why := obstacle(name, cell):
        bound, reason = 0, why
    elif (proof := _strongest_proof(connection, name, cell)) and proof["unreached"] - divisor < bound - bound % divisor:
        bound, reason = proof["unreached"] - divisor, TYPED_SEARCH
    elif bound % divisor:
        bound, reason = bound - bound % divisor, f"{reason}, and weights divisible by {divisor}"
    if best and distance > bound:
        raise ConflictError(f"{best['label']}: free distance {distance} exceeds the {name} bound {bound} ({reason}).")
    seconds = round(connection.execute(_EFFORT, (searched_as(name), *cell, distance)).fetchone()[0], 6)
    status = OPTIMAL if distance == bound else SEARCHED if seconds >= MIN_SEARCH_SECONDS else UNSEARCHED
    return TypedRow(
        type=name,
        q=cell.q,
        n=cell.n,
        k=cell.k,
        degree=cell.degree,
        label=best["label"] if best else None,
        free_distance=distance or None,
        upper_bound=bound,
        upper_bound_reason=reason,
        status=status if best else NOT_FOUND if bound else IMPOSSIBLE,
        search_seconds=seconds,
    )


def rows_of(connection: Connection, untyped: Mapping[str, Any], rivals: Sequence[Contender]) -> Iterator[TypedRow]:
    """Of a cell's codes, best first. A type that none has gets a row in the domain, or where it is impossible."""
    cell = Cell.of(untyped)
    for name in TYPES:
        if not misfit(name, cell):
            best = next((code for code in rivals if flag(code, flag_of(name))), None)
            if best or in_domain(cell, TYPED_REGIONS) or obstacle(name, cell):
                yield row_of(connection, name, untyped, best)


def read(connection: Connection, name: str, given: lookup.Conditions) -> list[TypedRow]:
    """For each stored cell that meets these conditions on q, n, k and degree, and allows the type."""
    best = {Cell.of(code): code for code in lookup.winners(connection, {**given, f"{flag_of(name)} =": 1})}
    where = " and ".join(f"{test} ?" for test in given) or "1"
    query = f"select q, n, k, degree, upper_bound, upper_bound_reason from best_codes where {where} order by 1, 2, 3, 4"
    cells = (row for row in fetch(connection, query, *given.values()) if not misfit(name, Cell.of(row)))
    return [row_of(connection, name, row, best.get(Cell.of(row))) for row in cells]


def rows_for(connection: Connection, code: ShownCode) -> list[TypedRow]:
    """Those of the code's types, unless it is optimal among all codes. At rate 1/2, dual-containing is self-dual."""
    cell = Cell.of(code)
    names = (name for name in TYPES if code.get(flag_of(name)) and not (2 * cell.k == cell.n and "containing" in name))
    return [] if code["is_optimal"] else [r for name in names for r in read(connection, name, lookup.conditions(*cell))]


def _among_its_type(connection: Connection, name: str, code: StoredCode) -> StoredCode:
    (row,) = read(connection, name, lookup.conditions(*Cell.of(code)))
    is_best, changes = code["free_distance_lower"] == row["free_distance"], dict[str, object]()
    if row["upper_bound_reason"] == TYPED_SEARCH:
        changes["upper_bound_search"] = _strongest_proof(connection, name, Cell.of(code))
    if row["upper_bound"] < code["upper_bound"]:
        changes["upper_bound_proof"] = None
    changes |= {key: dict(row)[key] for key in ("type", "upper_bound", "upper_bound_reason", "search_seconds")}
    changes |= {"best_distance": row["free_distance"], "status": row["status"] if is_best else None}
    changes |= {"is_optimal": code["free_distance_lower"] == row["upper_bound"]}
    return StoredCode({**code, **changes, "published_distance": None, "published_credit": None})


def best_codes(
    connection: Connection, name: str | None, given: lookup.Conditions, rank: str | None
) -> list[StoredCode]:
    """As `lookup.best_codes`. With a type, the bound and the status of each are those among the codes of that type."""
    if name is None:
        return lookup.best_codes(connection, given, rank)
    codes = lookup.best_codes(connection, {**given, f"{flag_of(name)} =": 1}, rank)
    return [_among_its_type(connection, name, code) for code in codes]
