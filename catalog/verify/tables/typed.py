"""Recomputes `best_typed_codes` from the codes, `best_codes`, the exhaustions and `typed_searches`."""

import math
from collections import defaultdict
from collections.abc import Iterator

from catalog.verify.algebra.arithmetic import expect
from catalog.verify.bounds.types import TYPES, allows, divisor, has_type, is_impossible, searched_as
from catalog.verify.codes.certificate import Report
from catalog.verify.codes.structure import expect_values
from catalog.verify.tables.failures import RowsByTable, SqlRow, cell_of, failure
from catalog.verify.tables.summaries import best_of

TABLE = "best_typed_codes"


def _bound(name: str, untyped: SqlRow, proofs: list[SqlRow]) -> tuple[int, str]:
    """A code of lower degree would give one of the searched degree, by delaying a column."""
    cell = cell_of(untyped)
    if is_impossible(name, cell):
        return 0, f"a self-dual code over GF({cell[0]}) has a length divisible by 4"
    step, reason = divisor(name, cell), untyped["upper_bound_reason"]
    bound = untyped["upper_bound"] // step * step
    searched = [(proof["unreached"] - 1) // step * step for proof in proofs if proof["degree"] >= cell[3]]
    if min(searched, default=bound) < bound:
        return min(searched), "exhaustive search of this type"
    return bound, reason + f", and weights divisible by {step}" * (bound < untyped["upper_bound"])


def _check_row(
    row: SqlRow | None, untyped: SqlRow | None, codes: list[SqlRow], proofs: list[SqlRow], searches: list[SqlRow]
) -> None:
    expect(row, f"the cell has no row in {TABLE}")
    assert row is not None
    expect(untyped and row["type"] in TYPES and allows(row["type"], cell_of(row)), "no stored cell allows that type")
    assert untyped is not None
    (bound, reason), best = _bound(row["type"], untyped, proofs), best_of(codes) if codes else {}
    distance = best.get("free_distance_lower", 0)
    expect(distance <= bound, f"the free distance {distance} was said to be impossible")
    seconds = math.fsum(search["seconds"] for search in searches if search["reached"] <= distance)
    expect(abs(row["search_seconds"] - seconds) <= 1e-6, f"search_seconds should be {seconds}")
    status = "optimal" if distance == bound else "searched" if row["search_seconds"] >= 1 else "unsearched"
    status = status if codes else "not found" if bound else "impossible"
    computed = {"label": best.get("label"), "free_distance": distance or None, "status": status}
    expect_values(row, computed | {"upper_bound": bound, "upper_bound_reason": reason})


def check_typed_codes(tables: RowsByTable) -> Iterator[Report]:
    codes, proofs, searches = defaultdict(list), defaultdict(list), defaultdict(list)
    for code in tables["codes"]:
        for name in (name for name in TYPES if has_type(code, name)):
            codes[name, cell_of(code)].append(code)
    for proof in tables["exhaustions"]:
        proofs[proof["property"], cell_of(proof)[:3]].append(proof)
    for search in tables["typed_searches"]:
        searches[search["type"], cell_of(search)].append(search)
    untyped = {cell_of(row): row for row in tables["best_codes"]}
    rows = {(row["type"], cell_of(row)): row for row in tables[TABLE]}
    for name, cell in dict.fromkeys([*rows, *codes]):
        row, shared = rows.get((name, cell)), searched_as(str(name))
        given = row, untyped.get(cell), codes[name, cell], proofs[shared, cell[:3]], searches[shared, cell]
        yield from failure(TABLE, row or codes[name, cell][0] | {"type": name}, TABLE, _check_row, *given)
