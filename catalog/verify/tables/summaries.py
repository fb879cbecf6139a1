"""Recomputes the summary tables, `best_codes` and `smallest_fields`, from `codes` and `exhaustions`.

A field is proved smallest for a property if every smaller one is ruled out: by a non-existence proof, also over an
extension field or for a weaker property, or by an upper bound on the distance that the property asks for.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

import galois

from catalog.verify.algebra.arithmetic import expect
from catalog.verify.bounds import cell_bound
from catalog.verify.bounds.block_codes import is_subfield
from catalog.verify.bounds.cell_bound import Cell, Proofs, is_out_of_reach, lacks_profile, plain_upper_bound
from catalog.verify.bounds.formulas import formula_bound, targets
from catalog.verify.codes.certificate import Report
from catalog.verify.codes.structure import expect_values
from catalog.verify.tables.failures import RowsByTable, SqlRow, cell_of, failure

TABLES = ("codes", "best_codes", "smallest_fields", "exhaustions")
_ERASURE_CHAIN = ("complete_mdp", "reverse_mdp", "mdp")


def _merit(code: SqlRow) -> tuple[Any, ...]:
    return code["free_distance_lower"], bool(code["is_strongly_mds"]), bool(code["is_mdp"]), code["column_distances"]


def best_of(codes: list[SqlRow]) -> SqlRow:
    return max(sorted(codes, key=lambda code: code["label"]), key=_merit)  # max keeps the first of equals


@cache
def _fields_below(q: int) -> list[int]:
    powers = (p**m for p in galois.primes(q - 1) for m in range(1, q.bit_length() // (p.bit_length() - 1) + 1))
    return sorted((size for size in powers if size < q), reverse=True)


def _is_ruled_out(name: str, cell: Cell, proofs: Proofs) -> bool:
    q, n, k, degree = cell
    depth, target = targets(n, k, degree)[f"is_{name}"]
    column_bound = None if depth is None else formula_bound(q, n, k, 0) + depth * (n - k)  # d_j <= d_0 + j (n - k)
    return (cell, name) in proofs or target > min(plain_upper_bound(cell, proofs), column_bound or target)


def _is_ruled_out_by_any_bound(name: str, cell: Cell, proofs: Proofs) -> bool:
    q, n, k, degree = cell
    depth, target = targets(n, k, degree)[f"is_{name}"]
    return (
        any(other[1:] == cell[1:] and key == name and is_subfield(q, other[0]) for other, key in proofs)
        or lacks_profile(name, cell, proofs)
        or is_out_of_reach(cell, target, proofs)
        or (depth is not None and is_out_of_reach((q, n, k, 0), target - depth * (n - k), proofs))
    )


def _check_best(row: SqlRow | None, codes: list[SqlRow], proofs: Proofs) -> None:
    expect(row and codes, "the cell has no row in best_codes" if codes else "the cell has no code")
    assert row is not None
    best, cell = best_of(codes), cell_of(row)
    bound, distance = cell_bound.checked_upper_bound(cell, row, proofs), best["free_distance_lower"]
    expect(distance <= bound, f"the free distance {distance} was said to be impossible")
    expect_values(row, {key: best[key] for key in ("label", "is_mds", "is_strongly_mds", "is_mdp")})
    expect_values(row, {key: best[key] for key in ("is_reverse_mdp", "is_complete_mdp") if key in best})
    expect_values(row, {"free_distance": distance, "upper_bound": bound, "is_optimal": distance == bound})


def _weaker(name: str) -> tuple[str, ...]:
    """The property, and those that it implies."""
    return _ERASURE_CHAIN[_ERASURE_CHAIN.index(name) :] if name in _ERASURE_CHAIN else (name,)


def _is_closed(name: str, cell: Cell, proofs: Proofs, *, by_any_bound: bool) -> bool:
    """The further bounds may support a stored value but do not demand it, as a catalogue of schema 0001 lacks them."""
    *erasure, plain = _weaker(name)
    larger = [cell[0] ** power for power in range(1, 17 if by_any_bound else 2)]
    return (
        any(((size, *cell[1:]), each) in proofs for each in erasure for size in larger)
        or _is_ruled_out(plain, cell, proofs)
        or (by_any_bound and _is_ruled_out_by_any_bound(plain, cell, proofs))
    )


def _is_proved(row: SqlRow, sizes: list[int], proofs: Proofs, claimed: bool) -> bool:
    return all(_is_closed(row["property"], (size, *cell_of(row)[1:]), proofs, by_any_bound=claimed) for size in sizes)


def is_smallest_field(row: SqlRow, proofs: Proofs) -> bool:
    return _is_proved(row, _fields_below(row["q"]), proofs, True)


def _check_least_open(row: SqlRow, proofs: Proofs) -> None:
    least = row["least_open_q"]
    expect((least is None) == bool(row["is_proved_smallest"]), "least_open_q must be null exactly if q is proved")
    if least is not None:
        expect(least in _fields_below(row["q"]), f"least_open_q is {least}, which is no field below q")
        expect(not _is_proved(row, [least], proofs, False), f"least_open_q is {least}, which is ruled out")
        expect(_is_proved(row, _fields_below(least), proofs, True), f"least_open_q is {least}, but a smaller is open")


def _check_char2(row: SqlRow, holders: list[SqlRow], proofs: Proofs) -> None:
    q = min((code["q"] for code in holders if code["q"] % 2 == 0), default=None)
    label, is_proved = None, None
    if q is not None:
        label = best_of([code for code in holders if code["q"] == q])["label"]
        smaller = [2**power for power in range(q.bit_length() - 2, 0, -1)]
        is_proved = _is_proved(row, smaller, proofs, bool(row["is_char2_proved_smallest"]))
    expect_values(row, {"char2_q": q, "char2_label": label, "is_char2_proved_smallest": is_proved})


def _check_smallest(row: SqlRow | None, holders: list[SqlRow], proofs: Proofs) -> None:
    expect(row and holders, "smallest_fields lacks its row" if holders else "no stored code has the property")
    assert row is not None
    name, q = row["property"], min(code["q"] for code in holders)
    for cell in {cell_of(code) for code in holders}:
        is_absent = _is_closed(name, cell, proofs, by_any_bound=False) or lacks_profile(_weaker(name)[-1], cell, proofs)
        expect(not is_absent, f"{name} was said to be impossible")
    is_proved = _is_proved(row, _fields_below(q), proofs, bool(row["is_proved_smallest"]))
    label = best_of([code for code in holders if code["q"] == q])["label"]
    expect_values(row, {"q": q, "label": label, "is_proved_smallest": is_proved})
    if "least_open_q" in row:  # schema 0001 has none of these columns
        _check_least_open(row, proofs)
        _check_char2(row, holders, proofs)


def check_summaries(tables: RowsByTable) -> Iterator[Report]:
    proofs = {(cell_of(row), row["property"]): row["unreached"] for row in tables["exhaustions"]}
    by_cell: dict[Any, list[SqlRow]] = defaultdict(list)
    by_property: dict[Any, list[SqlRow]] = defaultdict(list)
    for code in tables["codes"]:
        by_cell[cell_of(code)].append(code)
        for name in ("mds", "strongly_mds", *_ERASURE_CHAIN):
            if code.get(f"is_{name}"):
                by_property[cell_of(code)[1:], name].append(code)
    best = {cell_of(row): row for row in tables["best_codes"]}
    smallest = {(cell_of(row)[1:], row["property"]): row for row in tables["smallest_fields"]}
    checks: list[tuple[str, Any, dict[Any, SqlRow], dict[Any, list[SqlRow]]]] = [
        ("best_codes", _check_best, best, by_cell),
        ("smallest_fields", _check_smallest, smallest, by_property),
    ]
    for table, check, rows, codes in checks:
        for key in dict.fromkeys([*rows, *codes]):
            named = rows.get(key) or codes[key][0] | {"property": key[1]}
            yield from failure(table, named, table, check, rows.get(key), codes[key], proofs)
    if proofs:
        yield Report("exhaustions", rests_on_search=["exhaustions"] * len(proofs))
