"""Recomputes `best_profiles` from the codes, the bounds on block codes, and the exhaustions."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from catalog.verify.algebra.arithmetic import expect
from catalog.verify.bounds.block_codes import is_subfield
from catalog.verify.bounds.cell_bound import is_out_of_reach
from catalog.verify.bounds.formulas import formula_bound
from catalog.verify.bounds.profiles import is_well_formed, maximal, named_profile
from catalog.verify.codes.certificate import Report
from catalog.verify.codes.structure import expect_values
from catalog.verify.tables.failures import RowsByTable, SqlRow, cell_of, failure

TABLE = "best_profiles"
Rate = tuple[int, int, int]  # q, n, k


def _rate(row: SqlRow) -> Rate:
    return row["q"], row["n"], row["k"]


def _at_least(code: SqlRow, length: int) -> list[int]:
    listed: list[int] = code["column_distances"][:length]
    return listed + listed[-1:] * (length - len(listed))


def check_exhaustion(row: SqlRow, by_field: Mapping[int, list[SqlRow]]) -> None:
    """Against the stored codes of the rate, over the field and its subfields."""
    (q, n, k, degree), (kind, profile) = cell_of(row), named_profile(row["property"])
    expect(is_well_formed(n, k, degree, row["property"], row["unreached"]), "no search of profiles asks for that")
    for code in (code for size, codes in by_field.items() if is_subfield(size, q) for code in codes):
        if (code["n"], code["k"]) == (n, k):
            first, is_free = _at_least(code, len(profile)), code["free_distance_lower"] >= row["unreached"]
            refutes = first > profile or (kind == "odp" and first == profile and code["degree"] == degree and is_free)
            expect(not refutes, f"the stored code {code['label']} refutes it")


def _is_block_bound(row: SqlRow, block_row: SqlRow | None) -> bool:
    """With no row in `best_codes` to hold its proof, a further bound may support the reason but does not demand it."""
    (distance,), cell = row["column_distances"], (*_rate(row), 0)
    if block_row:
        return bool(distance == block_row["upper_bound"])
    is_claimed = row["reason"] == "block code bound"
    return distance == formula_bound(*cell) or (is_claimed and is_out_of_reach(cell, distance + 1, {}))


def _reason(row: SqlRow, block_row: SqlRow | None, proofs: list[list[int]]) -> str | None:
    """Given that the distances before the last are optimum."""
    (_, n, k), profile = _rate(row), row["column_distances"]
    if profile == maximal(n, k, len(profile)):
        return "maximal"
    if not row["depth"] and _is_block_bound(row, block_row):
        return "block code bound"
    if row["depth"] and profile[-1] - profile[-2] == n - k:
        return "largest step"
    return "exhaustive search" if any(proof[: len(profile)] == profile for proof in proofs) else None


def _check_rate(rows: list[SqlRow], codes: list[SqlRow], block_row: SqlRow | None, proofs: list[list[int]]) -> None:
    best: list[int] = max((code["column_distances"] for code in codes), default=[])
    is_optimum = True
    expect([row["depth"] for row in rows] == list(range(len(best))), f"it should have {len(best)} rows, from depth 0")
    codes = sorted(codes, key=lambda code: (code["degree"], -code["free_distance_lower"], code["label"]))
    for length, row in enumerate(rows, 1):
        label = next(code["label"] for code in codes if code["column_distances"][:length] == best[:length])
        expect_values(row, {"column_distances": best[:length], "label": label})
        reason = _reason(row, block_row, proofs) if is_optimum else None
        is_optimum = reason is not None
        expect_values(row, {"is_optimal": is_optimum, "reason": reason})


def check_profiles(tables: RowsByTable) -> Iterator[Report]:
    rows, codes, proofs = defaultdict(list), defaultdict(list), defaultdict[Rate, list[list[int]]](list)
    for row in tables[TABLE]:  # in the order of its key
        rows[_rate(row)].append(row)
    for code in tables["codes"]:
        codes[_rate(code)].append(code)
    for proof in tables["exhaustions"]:
        kind, profile = named_profile(proof["property"])
        proofs[_rate(proof)] += [profile] * (kind == "profile")
    blocks = {_rate(row): row for row in tables["best_codes"] if row["degree"] == 0}
    for rate in dict.fromkeys([*rows, *codes]):
        named, given = dict(zip("qnk", rate, strict=True)), (rows[rate], codes[rate], blocks.get(rate), proofs[rate])
        yield from failure(TABLE, named, TABLE, _check_rate, *given)
