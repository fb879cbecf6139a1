"""Statements that compare a printed matrix or figure with what its construction gives."""

from typing import Any

import numpy as np

from ingest.algebra import splits
from ingest.bounds import singleton_bound
from ingest.claims.code_checks import free_distance
from ingest.claims.subject import Check, Finding, Subject, equal
from ingest.kernels.jit import Array

_LISTED_DIFFERENCES = 4


def _split_arguments(subject: Subject) -> tuple[int, int, int, int]:
    a = subject.arguments
    return a["theorem"], a["n"], a["n"] - a["k"], a["degree"]


def compare_entries(subject: Subject, statement: str, printed: Array, constructed: Array) -> Finding:
    """Both are [row, power, column]. Elements are written as powers of the subject's primitive element."""
    gf, modulus = subject.field, subject.arguments.get("modulus")
    if printed.shape != constructed.shape:
        return Finding(statement, "the sizes differ", False)
    to_own_base = pow(int(gf.log[gf.embedding(modulus)[gf.p]]), -1, gf.q - 1) if modulus else 1

    def shown(value: int) -> str:
        return str(value) if value < gf.p else f"a^{gf.log[value] * to_own_base % (gf.q - 1)}"

    places = np.argwhere(printed != constructed).tolist()
    listed = [
        f"row {i + 1}, column {j + 1}, D^{t}: "
        f"printed {shown(printed[i, t, j])}, constructed {shown(constructed[i, t, j])}"
        for i, t, j in places[:_LISTED_DIFFERENCES]
    ]
    listed += [f"{len(places) - len(listed)} more"] * (len(places) > len(listed))
    return Finding(statement, "; ".join(listed) or "equal in every entry", not places)


def _matches_construction(subject: Subject, _printed: Any) -> Finding:
    assert subject.printed_matrix is not None
    statement = "is the matrix that the construction gives"
    return compare_entries(subject, statement, subject.printed_matrix, subject.constructed_matrix)


def _block_check(subject: Subject, printed: list[list[int]]) -> Finding:
    theorem, n, redundancy, degree = _split_arguments(subject)
    head, tail = splits.split_of(theorem, redundancy, degree)
    constructed = splits.block_check(subject.field, theorem, n, sorted(head + tail))
    statement = "comes from the block check H that the construction gives"
    return compare_entries(subject, statement, np.array(printed)[:, None], constructed[:, None])


def _same_code(subject: Subject, _printed: Any) -> Finding:
    is_same = subject.code == subject.built.code
    return Finding("generates the dual code", "the same code" if is_same else "a different code", is_same)


def _smallest_field(subject: Subject, printed: int) -> Finding:
    prime = subject.arguments.get("characteristic")
    what = f"smallest field size{f' of characteristic {prime}' if prime else ''} for the construction"
    return equal(what, printed, subject.built.details["smallest_field"])


def _reed_solomon(subject: Subject, printed: list[int]) -> Finding:
    code = subject.code
    return equal("Reed-Solomon code", printed, [code.q - 1, code.q - singleton_bound(code.n, code.k, code.degree)])


def _meets_heller(subject: Subject, _printed: Any) -> Finding:
    bound = subject.built.details["systematic_heller_bound"]
    finding = free_distance(subject, bound)
    computed = f"free distance {finding.computed}, bound {bound}"
    return finding._replace(statement="meets the Heller bound for systematic encoders", computed=computed)


def _detail(what: str, key: str) -> Check:
    return lambda subject, printed: equal(what, printed, subject.built.details[key])


CHECKS: dict[str, Check] = {
    "matches_construction": _matches_construction,
    "block_check": _block_check,
    "same_code_as_construction": _same_code,
    "smallest_field": _smallest_field,
    "reed_solomon": _reed_solomon,
    "meets_systematic_heller_bound": _meets_heller,
    "ring_distance": _detail("ring code distance d =", "ring_distance"),
    "image_distance": _detail("distance of the image psi(B) =", "lower_bound"),
    "block_distance": _detail("block distance d_B =", "block_distance"),
    "systematic_heller_bound": _detail("Heller bound for systematic encoders", "systematic_heller_bound"),
}
