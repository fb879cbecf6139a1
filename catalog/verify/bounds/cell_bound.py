"""Checks the upper bound of a cell, its reason and its proof.

A free distance is impossible in a cell if one of its terminated codes cannot have it, or if propagation rules, which
never lower the distance, lead to a cell where an exhaustive search found no code with it.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from catalog.verify.algebra.arithmetic import expect
from catalog.verify.bounds import block_codes
from catalog.verify.bounds.block_codes import BlockCode, gives, is_subfield, residual_chain
from catalog.verify.bounds.formulas import (
    formula_bound,
    has_too_few_columns,
    has_too_few_syndromes,
    heller_gives,
    mdp_depth,
    singleton,
)

Cell = tuple[int, int, int, int]  # q, n, k, degree
Proofs = Mapping[tuple[Cell, str], int]  # the non-existence proofs: by cell and property, the distance not reached

_MAX_CHECKS, _SHIFTS = 256, "sphere packing modulo shifts"
_PROOF_KEYS = [{"searched"}, *({"blocks", "residuals", cause} for cause in ("searched", "formula", "lemmas"))]


def plain_upper_bound(cell: Cell, proofs: Proofs) -> int:
    """From the formulas and a search of the cell itself."""
    return min(formula_bound(*cell), proofs.get((cell, "free_distance"), 10**9) - 1)


def leads_to(cell: Cell, later: Cell) -> bool:
    """Whether propagation rules lead there: blocking, shortening, dropping rows of highest degree, adding columns."""
    (q, n, k, degree), (later_q, later_n, later_k, later_degree) = cell, later
    for period in range(1, (later_n - later_k) // (n - k) + 1) if is_subfield(q, later_q) else ():
        rows, left = min(period * k, later_n - period * (n - k)), degree
        for count in range(rows, later_k, -1):
            left -= (left + count - 1) // count
        if rows >= later_k and left <= later_degree:
            return True
    return False


def _terminated(cell: Cell, distance: int) -> Iterator[tuple[int, BlockCode]]:
    q, n, k, degree = cell
    for blocks in range(1, (_MAX_CHECKS - degree) // (n - k) + 1):
        if k * blocks > degree:
            yield blocks, (q, n * blocks, k * blocks - degree, distance)


def _proved_reason(cell: Cell, distance: int, proof: Mapping[str, Any], proofs: Proofs) -> str:
    """Raises CheckError unless the proof shows that no code of the cell has this distance."""
    if proof == {"formula": "distinct columns"}:
        expect(distance > 2 and has_too_few_columns(*cell), f"counting columns does not rule out {distance}")
        return "distinct columns"
    if proof == {"formula": _SHIFTS}:
        expect(has_too_few_syndromes(*cell, distance), f"counting syndromes does not rule out {distance}")
        return _SHIFTS
    expect(set(proof) in _PROOF_KEYS and proof.get("residuals", 0) >= 0, "the proof has the wrong keys")
    if "blocks" in proof:
        code = list(residual_chain(dict(_terminated(cell, distance))[proof["blocks"]]))[proof["residuals"]]
    if "searched" in proof:
        q, n, k, degree = searched = tuple(proof["searched"])
        unreached = proofs.get((searched, "free_distance"))
        expect(unreached, f"no exhaustive search of {searched} is stored")
        assert unreached is not None
        if "blocks" in proof:
            applies = degree == 0 and gives(code, (q, n, k, unreached))
        else:
            applies = distance >= unreached and leads_to(cell, searched)
        expect(applies, f"the search of {searched} does not rule out the distance {distance}")
        return "exhaustive search of a neighbour"
    if "lemmas" in proof:
        block_codes.check_lemmas(proof["lemmas"])
        last = proof["lemmas"][-1]
        expect(gives(code, last["code"]), f"the lemma on {last['code']} does not rule out {code}")
        rule = str(last["rule"])
    else:
        rule = proof["formula"]
        expect(rule and block_codes.broken_formula(code) == rule, f"{rule} does not rule out {code}")
    return "residual code" if proof["residuals"] else rule


def checked_upper_bound(cell: Cell, row: Mapping[str, Any], proofs: Proofs) -> int:
    """The bound that the row of `best_codes` must have. A catalogue of schema 0001 has no proofs."""
    bound, proof = plain_upper_bound(cell, proofs), row.get("upper_bound_proof")
    if proof is not None:
        expect(row["upper_bound"] < bound, f"the bound {bound} needs no proof, and {row['upper_bound']} is no tighter")
        bound = row["upper_bound"]
        reason = _proved_reason(cell, bound + 1, proof, proofs)
    elif bound < formula_bound(*cell):
        reason = "exhaustive search"
    elif bound == singleton(*cell[1:]):
        reason = "Singleton"
    else:
        reason = "Heller" if heller_gives(*cell, bound) else "Griesmer"
    stored = row["upper_bound_reason"]
    expect(stored == reason, f"the bound {bound} comes from {reason}, but upper_bound_reason is {stored}")
    return bound


def is_out_of_reach(cell: Cell, distance: int, proofs: Proofs) -> bool:
    """Looks for a proof, for a cell that may have no row to hold one."""
    if distance > 2 and (has_too_few_columns(*cell) or has_too_few_syndromes(*cell, distance)):
        return True
    searches = [(other, value) for (other, name), value in proofs.items() if name == "free_distance"]
    if distance > formula_bound(*cell) or any(value <= distance and leads_to(cell, other) for other, value in searches):
        return True
    absent = [(*other[:3], value) for other, value in searches if other[3] == 0]
    return distance > 1 and any(
        block_codes.cannot_exist(code, absent) or any(map(block_codes.shipped_lemma_forbids, residual_chain(code)))
        for _, code in _terminated(cell, distance)
    )


def optimal_depth(name: str, cell: Cell) -> int | None:
    """The j for which the property says just this: d_j meets its bound. None if it says something else."""
    _, n, k, degree = cell
    return mdp_depth(n, k, degree) if name == "mdp" or (name == "strongly_mds" and not degree % (n - k)) else None


def lacks_profile(name: str, cell: Cell, proofs: Proofs) -> bool:
    """Whether a code with the property would give one that a stored search has ruled out.

    Puncturing, shortening, dualising and extending the field all keep the first column distances optimal.
    """
    if (depth := optimal_depth(name, cell)) is None:
        return False
    q, n, k, _ = cell
    for searched, searched_name in proofs:
        size, length, dimension, _ = searched
        if length > n or not is_subfield(q, size) or (lesser := optimal_depth(searched_name, searched)) is None:
            continue
        if lesser <= depth and any(0 <= k - kept <= n - length for kept in (dimension, length - dimension)):
            return True
    return False
