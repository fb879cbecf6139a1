"""Checks a certificate as a catalogue exports it: the code, and all that it says of the code's standing.

Each key is checked, or else named in the report. What is said to be optimal must follow from formulas, lemmas and the
exhaustive searches that the certificate lists. Those searches are repeated on request, so no catalogue is needed.
"""

import json
from collections.abc import Callable, Iterator

from catalog.verify.algebra.arithmetic import arithmetic, expect
from catalog.verify.bounds.cell_bound import Proofs, checked_upper_bound, is_out_of_reach
from catalog.verify.bounds.profiles import maximal, named_profile
from catalog.verify.bounds.types import TYPES, divisor, has_type, searched_as
from catalog.verify.codes.certificate import Report, verify_certificate
from catalog.verify.codes.structure import Parsed, Unchecked, expect_values
from catalog.verify.nonexistence.common import Exhaustion
from catalog.verify.nonexistence.repeating import Repeater
from catalog.verify.tables.exhaustions import repeat_exhaustions
from catalog.verify.tables.failures import SqlRow, cell_of
from catalog.verify.tables.origins import check_origin
from catalog.verify.tables.searches import check_exhaustion
from catalog.verify.tables.summaries import is_smallest_field

# The keys that `verify_certificate` checks.
_OF_THE_CODE = {
    *("label", "q", "n", "k", "degree", "memory", "forney_indices", "modulus", "generator", "parity_check"),
    *("free_distance", "free_distance_lower", "free_distance_upper", "singleton_bound", "witness", "evidence"),
    *("column_distances", "reverse_column_distances", "multiplicity", "spectrum", "events", "bit_errors"),
    *("is_mds", "is_strongly_mds", "is_mdp", "is_reverse_mdp", "is_complete_mdp", "is_lcd", "further_types"),
    *("is_self_dual", "is_dual_containing", "is_module_self_dual", "is_module_dual_containing", "dual_label"),
    *("is_hermitian_self_dual", "is_hermitian_dual_containing", "quantum", "quantum_k", "quantum_distance_lower"),
    "sparse_check",
}
_OF_THE_BOUND = {"upper_bound", "is_optimal"}
_NEEDING_THE_BOUND = {"status", "best_distance", "upper_bound_search"}
_OF_ITS_PROOF = {"upper_bound_reason", "upper_bound_proof"}


def _proofs(values: SqlRow, rows: list[Exhaustion]) -> Proofs:
    for row in rows:
        check_exhaustion({**row._asdict(), "candidates": 0, "seconds": 0}, {values["q"]: [values]})
    return {(row[:4], row.property): row.unreached for row in rows}


def _is_out_of_reach_for(name: str, values: SqlRow, distance: int, proofs: Proofs) -> bool:
    """Whether no code of the cell that has the type exceeds the distance."""
    cell = cell_of(values)
    expect(name in TYPES and has_type(values, name), f"the code is not of the type {name}")
    beyond = distance - distance % divisor(name, cell) + divisor(name, cell)
    searched = (
        other[:3] == cell[:3] and other[3] >= cell[3] and asked == searched_as(name) and unreached <= beyond
        for (other, asked), unreached in proofs.items()
    )
    return any(searched) or is_out_of_reach(cell, beyond, proofs)


def _check_bound(values: SqlRow, proofs: Proofs) -> None:
    bound, distance = values["upper_bound"], values["free_distance_lower"]
    expect(type(bound) is int and distance <= bound, f"upper_bound is {bound}, but the code reaches {distance}")
    if "type" in values:
        expect(_is_out_of_reach_for(values["type"], values, bound, proofs), f"nothing rules out more than {bound}")
    else:
        expect_values(values, {"upper_bound": checked_upper_bound(cell_of(values), values, proofs)})
        uses_search = values["upper_bound_reason"].startswith("exhaustive search")
        expect(uses_search or not proofs, "upper_bound_search is not what the bound rests on")
    expect(values["is_optimal"] is (distance == bound), f"is_optimal is {values['is_optimal']}, at the bound {bound}")
    best = values.get("best_distance", distance)
    expect(distance <= best <= bound, f"best_distance is {best}, which is not from {distance} to {bound}")
    allowed = [None] if best > distance else ["optimal"] if distance == bound else ["searched", "unsearched"]
    expect(values.get("status", allowed[0]) in allowed, f"status is {values.get('status')}, at the bound {bound}")


def _check_type(values: SqlRow, claim: Unchecked, proofs: Proofs) -> None:
    is_best = _is_out_of_reach_for(claim["type"], values, values["free_distance_lower"], proofs)
    expect(is_best, f"nothing rules out a better code of the type {claim['type']}")


def _check_profile(values: SqlRow, claim: Unchecked, proofs: Proofs) -> None:
    (q, n, k, _), profile = cell_of(values), values["column_distances"]
    expect(claim["depth"] in range(len(profile)), "the certificate has no column distance at that depth")
    named = (named_profile(name) for cell, name in proofs if cell[:3] == (q, n, k))
    greatest = [distances for kind, distances in named if kind == "profile"]
    for depth in range(claim["depth"] + 1):
        first = profile[: depth + 1]
        is_optimum = first == maximal(n, k, depth + 1) or any(each[: depth + 1] == first for each in greatest)
        if not is_optimum:
            is_optimum = (
                first[-1] - first[-2] == n - k if depth else is_out_of_reach((q, n, k, 0), first[0] + 1, proofs)
            )
        expect(is_optimum, f"nothing rules out a greater d_{depth}")


def _check_field(values: SqlRow, claim: Unchecked, proofs: Proofs) -> None:
    name = claim["property"]
    expect(name in ("mds", "strongly_mds", "mdp", "reverse_mdp", "complete_mdp"), f"there is no property {name}")
    expect(values[f"is_{name}"], f"the code lacks the property {name}")
    expect(is_smallest_field(values | {"property": name}, proofs), f"a smaller field is not ruled out for {name}")


# For each kind of claim under `optimality`, its check, and the key that says which it is.
_CLAIMS: dict[str, tuple[Callable[[SqlRow, Unchecked, Proofs], None], str]] = {
    "typed_optimum": (_check_type, "type"),
    "optimum_profile": (_check_profile, "depth"),
    "smallest_field": (_check_field, "property"),
}


def _checked_claims(values: SqlRow) -> Iterator[tuple[str, list[Exhaustion]]]:
    """The name of each claim, and the exhaustive searches from which it follows."""
    if (_OF_THE_BOUND | _OF_ITS_PROOF | _NEEDING_THE_BOUND) & values.keys():
        expect(values.keys() >= _OF_THE_BOUND, "what is said of the cell needs upper_bound and is_optimal")
        search = values.get("upper_bound_search")
        rows = [Exhaustion(*(search[key] for key in Exhaustion._fields))] if search else []
        _check_bound(values, _proofs(values, rows))
        yield "upper_bound", rows
    for claim in values.get("optimality", ()):
        expect(claim["claim"] in _CLAIMS, f"the checker knows no claim {claim['claim']!r}")
        (check, key), rows = _CLAIMS[claim["claim"]], [Exhaustion(**row) for row in claim["exhaustions"]]
        expect(set(claim) == {"claim", key, "exhaustions"}, f"{claim['claim']} has the wrong keys")
        check(values, claim, _proofs(values, rows))
        yield claim["claim"], rows


def _check_origins(values: SqlRow) -> None:
    """As far as that needs no other code. Who is credited cannot be checked."""
    for place, origin in enumerate(values.get("provenance", ())):
        row = origin | {"label": values["label"], "parent": None}
        row |= {key: json.dumps(origin[key]) for key in ("arguments", "details")}
        check_origin(row, values, lambda _label: Parsed(values), not place)


def _repeat_claims(report: Report, values: SqlRow, repeater: Repeater | None) -> None:
    claims = list(_checked_claims(values))
    outcomes = dict(repeat_exhaustions(list(dict.fromkeys(row for _, rows in claims for row in rows)), repeater))
    for place, (name, rows) in enumerate(claims):
        # A bound may rest on the long search of a neighbour, although that of its own cell is short.
        if name == "upper_bound" and repeater and rows and outcomes[rows[0]].rests_on_search:
            own = Exhaustion(*cell_of(values), "free_distance", values["upper_bound"] + 1)
            if "type" not in values and own not in outcomes:
                ((_, outcome),) = repeat_exhaustions([own], repeater)
                if not outcome.rests_on_search:
                    outcomes[own], claims[place] = outcome, (name, [own])
    for row in dict.fromkeys(row for _, rows in claims for row in rows):
        report.failures |= outcomes[row].failures
        report.notes += outcomes[row].notes
    unproved = {name for name, rows in claims if not all(outcomes[row].repeated for row in rows)}
    for name in dict(claims):
        if name in unproved:
            report.rests_on_search.append(name)
        elif repeater:
            report.repeated.append(name)


def verify_exported(given: Unchecked, deep_seconds: float | None = None, repeater: Repeater | None = None) -> Report:
    """With `deep_seconds` the code's searches are repeated for that long; with `repeater`, the exhaustive ones."""
    report, values = verify_certificate(given, deep_seconds), dict(given)
    checked = _OF_THE_CODE | _OF_THE_BOUND | {"optimality"}
    checked |= _OF_ITS_PROOF if "upper_bound" in values and "type" not in values else set()
    report.trusted_keys = [key for key in values if key not in checked]
    if not report.failures:
        report.trusted_keys += ["descent"] * any(
            each["theorem"] == "descent" for each in values["evidence"]["theorems"]
        )
        if "type" in values:
            report.notes.append(f"{report.label}: upper_bound and is_optimal are among {values['type']} codes only.")
        with report.check("matrices"):  # a prime field has no choice of modulus
            field = arithmetic(values["q"])
            expect(field.m > 1 or values["modulus"] == field.modulus, f"the modulus should be {field.modulus}")
        with report.check("provenance"):
            _check_origins(values)
        with report.check("optimality"):
            _repeat_claims(report, values, repeater)
    return report
