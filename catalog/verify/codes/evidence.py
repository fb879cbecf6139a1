"""Holds each entry of `evidence` to the values and proofs that were checked. The pages quote these entries.

An entry may date from before `refine` tightened the code, so a bound that it shows must be true, and need not be sharp.
"""

import re
from typing import Any

from catalog.verify.algebra.arithmetic import MAX_UNROLLED, expect
from catalog.verify.bounds.formulas import Depth
from catalog.verify.codes import evaluations
from catalog.verify.codes.distances import EVENT_KEYS, DistanceBounds
from catalog.verify.codes.erasure import COMPLETE, FLAGS, REVERSE, band_of, has_equal_rows
from catalog.verify.codes.quantum import HERMITIAN_FLAGS
from catalog.verify.codes.structure import Parsed, Unchecked

_ENGINES = (
    "state-diagram",
    "code-tree",
    "bidirectional",
    "support-search",
    "brouwer-zimmermann",
    "zero-sets",
    "collision",
    "cauchy-matrix",
    "locators",
)
_ALGEBRA = ("is_self_dual", "is_dual_containing", "is_lcd", "is_module_self_dual", "is_module_dual_containing")
_FIXED = {
    "free_distance_upper": {"method": "witness", "name": "codeword"},
    "reverse_column_distances": {"method": "search", "name": "reversed-code"},
    "spectrum": {"method": "search", "name": "bidirectional"},
    **{flag: {"method": "algebra"} for flag in _ALGEBRA},
}
_EVENTS = {"method": "search", "name": "error-events"}
_OTHER_KEYS = ("free_distance_lower", "column_distances", "theorems", "truncated_codewords", *FLAGS)
_SPLIT = {"head", "tail", "dropped_rows"}
_THEOREM_DATA = {
    "bch-bound": {"roots"},
    "sgr-3.1": {"roots", "consecutive_roots"},
    "descent": {"parent", "distance", "period", "columns", "delays", "embedding"},
    **{f"chan-xiong-{number}": _SPLIT | {"points"} for number in (3, 4)},
    **{f"chan-xiong-{number}": _SPLIT | {"trace", "twist"} for number in (5, 6, 7)},
    **{name: data for name, (_, data) in evaluations.THEOREMS.items()},
}


def _expect_source(what: str, source: Any, *allowed: Unchecked) -> None:
    if source not in allowed:
        expect(False, f"the evidence for {what} is {source}, but should be {' or '.join(map(str, allowed)) or 'other'}")


def _without_subfields(code: Parsed, item: Any, sizes: set[int]) -> Any:
    """Collects the subfields that searches and theorems name."""
    if isinstance(item, list):
        return [_without_subfields(code, each, sizes) for each in item]
    if "subfield" not in item:
        return item
    is_proof = "theorem" in item or item["method"] in ("search", "theorem")
    expect(is_proof and item["subfield"] < code.field.q > MAX_UNROLLED, f"{item} has no use for a subfield")
    sizes.add(item["subfield"])
    return {key: value for key, value in item.items() if key != "subfield"}


def _check_lower(bounds: DistanceBounds, what: str, source: Any, depth: Depth, value: int) -> None:
    """The source must give a distance of `value` or more at this depth."""
    method, name, code = source["method"], source.get("name"), bounds.code
    is_free = depth is None or not code.degree
    if method == "theorem":
        proved = [proved for theorem, proved in bounds.theorems if theorem == name]
        reach = [d for each in proved for j, d in each.items() if is_free or (j is not None and j <= (depth or 0))]
        expect(reach, f"{what} cites {name}, which the certificate does not prove")
        expect(max(reach) >= value, f"{what} cites {name} for {value}, but that proves {max(reach)}")
    elif method == "descent":
        inherited = [proof["distance"] for proof in code.values["evidence"]["theorems"] if proof["theorem"] == name]
        expect(is_free and max(inherited, default=0) >= value, f"{what} cites a descent that does not give {value}")
    elif method == "search":
        expect(name in _ENGINES or (is_free and name == "first-and-last-block"), f"{what} cites an unknown search")
    else:
        expect((method, name, value) == ("bound", "non-zero", 1), f"{what} does not follow from {source}")
    _expect_source(what, source, {"method": method, "name": name})


def _check_upper(bounds: DistanceBounds, flag: str, source: Any, depth: Depth, value: int) -> None:
    method, name, code = source["method"], source.get("name"), bounds.code
    if method == "search":
        least = bounds.at(depth)[0] if name in _ENGINES and depth is not None else None
    elif (method, name) == ("witness", "codeword"):
        least = code.values["free_distance_upper"]
    elif (method, name) == ("witness", "truncated-codeword") and depth is not None:
        step = code.n - code.k
        least = min((weight + step * max(depth - j, 0) for j, weight in bounds.truncated), default=None)
    else:
        least = None
    expect(least is not None and least <= value, f"{flag} cites {method} {name}, which does not show {value} or less")
    _expect_source(flag, source, {"method": method, "name": name})


def _check_flag(bounds: DistanceBounds, flag: str, source: Any, depth: Depth, target: int) -> None:
    value, shows, distance = bounds.code.values[flag], source["shows"], "d_free" if depth is None else f"d_{depth}"
    cited = {key: item for key, item in source.items() if key != "shows"}
    wrong = f"the evidence for {flag} says {shows!r}, which the checked values do not give"
    if value is None:
        found, (lower, upper) = re.fullmatch(rf"(\d+) <= {distance} <= (\d+)", shows), bounds.at(depth)
        expect(found and int(found[1]) < target <= int(found[2]), wrong)
        expect(found and int(found[1]) <= upper and lower <= int(found[2]), wrong)
        _expect_source(flag, cited, {"method": "undecided"})
    elif value == 1:
        expect(shows == f"{distance} = {target}", wrong)
        _check_lower(bounds, flag, cited, depth, target)
    else:
        found = re.fullmatch(rf"{distance} <= (\d+) < {target}", shows)
        expect(value == 0 and found and int(found[1]) < target, wrong)
        _check_upper(bounds, flag, cited, depth, int(found[1]) if found else 0)


def _source(method: str, name: Any, shows: str, **data: Any) -> Unchecked:
    return {"method": method, "name": name, "shows": shows, **data}


def _undecided(shows: str) -> Unchecked:
    return {"method": "undecided", "shows": shows}


def _reverse_sources(code: Parsed, value: Any, source: Any) -> list[Unchecked]:
    checks, (depth, target) = code.n - code.k, code.targets["is_mdp"]
    reached = f"reversed d_{depth} = {target}"
    if value is None:
        found = re.fullmatch(rf"(\d+) <= reversed d_{depth} <= (\d+)", source["shows"])
        return [_undecided(found[0] if found and int(found[1]) <= int(found[2]) <= target else reached)]
    if value:
        return [_source("search", name, reached) for name in _ENGINES]
    if "word" not in source:
        return []
    word = source["word"]
    blocks, weight = max(map(len, word)), sum(symbol != 0 for column in word for symbol in column)
    shows = f"reversed d_{blocks - 1} <= {weight} < {checks * blocks + 1}"
    return [_source("witness", "reversed-codeword", shows, word=word)]


def _complete_sources(code: Parsed, value: Any, source: Any) -> list[Unchecked]:
    checks, band = code.n - code.k, band_of(code, COMPLETE)
    if not has_equal_rows(code):
        shows = f"n - k = {checks} does not divide the degree" if code.degree % checks else "H has unequal row degrees"
        return [_source("shape", "row-degrees", shows)] if value == 0 else []
    if value is None:
        return [_undecided("that H has equal row degrees")]
    if value:
        return [_source("search", "minors", f"none of the {band.count():,.0f} minors vanishes")]
    if "columns" in source:
        shows = f"a minor of size {band.size} vanishes"
        return [_source("witness", "vanishing-minor", shows, columns=source["columns"])]
    return [_source("implication", REVERSE, "not reverse MDP")] if code.values[REVERSE] == 0 else []


def _check_erasure_flag(code: Parsed, flag: str, source: Any) -> None:
    value, is_mdp = code.values.get(flag), code.values["is_mdp"]
    if not code.degree:
        same = [_source("implication", "is_mdp", "the same as MDP")] if value == is_mdp else []
        allowed = [_undecided("that it is the same as MDP")] if value is None else same
    else:
        allowed = (_reverse_sources if flag == REVERSE else _complete_sources)(code, value, source)
        allowed += [_source("implication", "is_mdp", "not MDP")] if value == is_mdp == 0 else []
    _expect_source(flag, source, *allowed)


def check_evidence(code: Parsed, bounds: DistanceBounds) -> None:
    """`bounds` holds the stored distances by now."""
    values, stored, sizes = code.values, code.values["evidence"], set[int]()
    fixed = _FIXED | {key: _EVENTS for key in EVENT_KEYS if values.get(key) is not None}
    fixed |= {flag: {"method": "algebra"} for flag in HERMITIAN_FLAGS if flag in stored}
    unknown = set(stored) - {*fixed, *code.targets, *_OTHER_KEYS}
    expect(not unknown, f"there is evidence for {', '.join(sorted(unknown))}, which is no stored value")
    evidence = {k: _without_subfields(code, item, sizes) for k, item in stored.items() if k != "truncated_codewords"}
    for size in sizes:
        code.over_subfield(size)
    proofs, words = evidence["theorems"], stored["truncated_codewords"]
    for proof in proofs:  # whether or not a value cites it
        data = _THEOREM_DATA[proof["theorem"]]
        expect(set(proof) == {"theorem", *data}, f"the data of {proof['theorem']} are not {', '.join(sorted(data))}")
        is_reached = proof["theorem"] != "descent" or proof["distance"] <= values["free_distance_lower"]
        expect(is_reached, "a descent gives more than the lower bound")
    expect(isinstance(proofs, list) and isinstance(words, list), "the theorems and truncated codewords are no lists")
    for key, source in fixed.items():
        _expect_source(key, evidence[key], source)
    _check_lower(bounds, "the lower bound", evidence["free_distance_lower"], None, values["free_distance_lower"])
    for j, (value, source) in enumerate(zip(values["column_distances"], evidence["column_distances"], strict=True)):
        _check_lower(bounds, f"d_{j}", source, j, value)
    for flag, (depth, target) in code.targets.items():
        _check_flag(bounds, flag, evidence[flag], depth, target)
    for flag in FLAGS:
        if flag in evidence or values.get(flag) is not None:  # a certificate of schema 0001 has neither
            _check_erasure_flag(code, flag, evidence[flag])
