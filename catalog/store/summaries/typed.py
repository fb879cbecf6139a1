"""The rows of `best_typed_codes`. They can be worked out from any catalogue, so that an older one answers too.

A typed cell's bound is that of the cell, unless a search of the type has lowered it. Delaying a column keeps the type
and every weight, so the search may have been of a higher degree.
"""

from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from sqlite3 import Connection
from typing import Any

from catalog.store.reading import lookup
from catalog.store.schema.plain import Conditions, fetch, select
from catalog.store.schema.rows import Contender, ExhaustionRecord, ShownCode, TypedRow
from catalog.store.schema.stored_code import ConflictError, StoredCode
from catalog.store.summaries import profiles
from catalog.store.summaries.status import IMPOSSIBLE, MIN_SEARCH_SECONDS, NOT_FOUND, OPTIMAL, SEARCHED, UNSEARCHED
from ingest.cells import Cell
from ingest.code_types import TYPES, CodeType, types_of
from ingest.domain import in_domain
from ingest.spectra.ranking import ODP, Ranking

TYPED_SEARCH = "exhaustive search of this type"
_BOUND = itemgetter("upper_bound", "upper_bound_reason")
_EFFORT = "select total(seconds) from typed_searches where (type, q, n, k, degree) = (?, ?, ?, ?, ?) and reached <= ?"
_PROOFS = "select * from exhaustions where (q, n, k) = (?, ?, ?) and degree >= ? and property = ?"


def strongest_proof(connection: Connection, code_type: CodeType, cell: Cell) -> ExhaustionRecord | None:
    return next(
        iter(fetch(connection, f"{_PROOFS} order by unreached, degree limit 1", *cell, code_type.searched_as.name)),
        None,
    )


def row_of(
    connection: Connection, code_type: CodeType, cell: Cell, untyped: tuple[int, str], best: Contender | None
) -> TypedRow:
    """`untyped` is the cell's bound and its reason. Raises ConflictError if the best of the type exceeds that."""
    (bound, reason), divisor = untyped, code_type.weight_divisor(cell)
    distance = best["free_distance_lower"] if best else 0
    if why := code_type.obstacle(cell):
        bound, reason = 0, why
    elif (proof := strongest_proof(connection, code_type, cell)) and proof[
        "unreached"
    ] - divisor < bound - bound % divisor:
        bound, reason = proof["unreached"] - divisor, TYPED_SEARCH
    elif bound % divisor:
        bound, reason = bound - bound % divisor, f"{reason}, and weights divisible by {divisor}"
    if best and distance > bound:
        raise ConflictError(
            f"{best['label']}: free distance {distance} exceeds the {code_type.name} bound {bound} ({reason})."
        )
    seconds = round(connection.execute(_EFFORT, (code_type.searched_as.name, *cell, distance)).fetchone()[0], 6)
    status = OPTIMAL if distance == bound else SEARCHED if seconds >= MIN_SEARCH_SECONDS else UNSEARCHED
    return TypedRow(
        type=code_type.name,
        **cell.as_key(),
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
    for code_type in TYPES.values():
        if not code_type.misfit(cell):
            best = next(filter(code_type.is_type_of, rivals), None)
            if best or in_domain(cell, code_type.regions) or code_type.obstacle(cell):
                yield row_of(connection, code_type, cell, _BOUND(untyped), best)


def read(connection: Connection, code_type: CodeType, given: Conditions) -> list[TypedRow]:
    """For each stored cell that meets these conditions on q, n, k and degree, and allows the type."""
    best = {Cell.of(code): code for code in lookup.winners(connection, lookup.of_type(given, code_type))}
    cells = (row for row in select(connection, "best_codes", given, "1, 2, 3, 4") if not code_type.misfit(Cell.of(row)))
    return [row_of(connection, code_type, Cell.of(row), _BOUND(row), best.get(Cell.of(row))) for row in cells]


def rows_for(connection: Connection, code: ShownCode) -> list[TypedRow]:
    """Those of the code's types, unless it is optimal among all codes."""
    shown = [] if code["is_optimal"] else types_of(code)
    return [row for each in shown for row in read(connection, each, lookup.conditions(*Cell.of(code)))]


def _among_its_type(connection: Connection, code_type: CodeType, code: StoredCode) -> StoredCode:
    (row,) = read(connection, code_type, lookup.conditions(*Cell.of(code)))
    is_best, changes = code["free_distance_lower"] == row["free_distance"], dict[str, object]()
    if row["upper_bound_reason"] == TYPED_SEARCH:
        changes["upper_bound_search"] = strongest_proof(connection, code_type, Cell.of(code))
    if row["upper_bound"] < code["upper_bound"]:
        changes["upper_bound_proof"] = None
    changes |= {key: dict(row)[key] for key in ("type", "upper_bound", "upper_bound_reason", "search_seconds")}
    changes |= {"best_distance": row["free_distance"], "status": row["status"] if is_best else None}
    changes |= {"is_optimal": code["free_distance_lower"] == row["upper_bound"]}
    return StoredCode({**code, **changes, "published_distance": None, "published_credit": None})


def best_codes(
    connection: Connection, code_type: CodeType | None, given: Conditions, rank: Ranking | None
) -> list[StoredCode]:
    """As `lookup.best_codes`. With a type, the bound and the status of each are those among the codes of that type."""
    codes = lookup.best_codes(connection, lookup.of_type(given, code_type), rank)
    codes = [_among_its_type(connection, code_type, code) for code in codes] if code_type else codes
    return [profiles.with_standing(connection, code) for code in codes] if rank is ODP else codes


def _is_delayed(code: StoredCode) -> bool:
    """Whether some output is zero in the first block of every codeword."""
    return not all(any(row[column][0] for row in code["generator"]) for column in range(code["n"]))


def rate_table(
    connection: Connection, code_type: CodeType | None, given: Conditions, rank: Ranking | None
) -> list[StoredCode]:
    """By degree, without the codes that only delay an output to reach the distance of a smaller one."""
    table, reached = [], 0
    for code in sorted(best_codes(connection, code_type, given, rank), key=Cell.of):
        if code["free_distance_lower"] > reached or not _is_delayed(code):
            table.append(code)
        reached = max(reached, code["free_distance_lower"])
    return table
