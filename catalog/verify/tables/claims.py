"""Reads a claim's statement and computed value, holds that value to the stored code, and says whether they agree.

Each reader returns True, False or None for undecided. `stored` is the code's row, or None for a value that the
catalogue does not store: one that the paper's own definition gives, or one that concerns no code.
"""

import json
import re
from collections.abc import Callable, Collection
from typing import Any

from catalog.verify.algebra.arithmetic import CheckError, expect
from catalog.verify.codes.structure import Parsed, Unchecked, expect_values
from catalog.verify.tables.failures import SqlRow
from catalog.verify.tables.families import known_family

Stored = Unchecked | None
Holds = bool | None

_RANGE = r"(?P<lower>\d+)(?: to (?P<upper>\d+))?"
_FLAGS = {
    "MDS": "is_mds",
    "strongly MDS": "is_strongly_mds",
    "MDP": "is_mdp",
    "LCD": "is_lcd",
    "self-dual": "is_self_dual",
    "dual-containing": "is_dual_containing",
    "self-dual for the module dual": "is_module_self_dual",
}
_VALUES: dict[str, Callable[[Unchecked], object]] = {
    "(n, k, degree) =": lambda code: (code["n"], code["k"], code["degree"]),
    "rate": lambda code: f"{code['k']}/{code['n']}",
    "memory": lambda code: code["memory"],
    "row degrees": lambda code: code["forney_indices"],
    "number of states": lambda code: code["q"] ** code["degree"],
    "Singleton bound": lambda code: code["singleton_bound"],
    "Reed-Solomon code": lambda code: [code["q"] - 1, code["q"] - code["singleton_bound"]],
}
_UNSTORED = (
    r"smallest field size(?: of characteristic \d+)? for the construction|ring code distance d =|block distance d_B =|"
    r"distance of the image psi\(B\) =|Heller bound for systematic encoders|row and column weight"
)
_ENTRY = r"row \d+, column \d+, D\^\d+: printed [a^\d]+, constructed [a^\d]+"
_COMPARED = "equal in every entry", rf"the sizes differ|{_ENTRY}(; {_ENTRY})*(; \d+ more)?"
_CYCLES = r"girth (6|8|1[0246]|above 16)", "girth 4"
# What is computed where the statement holds, and where it does not.
_PHRASES = {
    "is the matrix that the construction gives": _COMPARED,
    "comes from the block check H that the construction gives": _COMPARED,
    "the printed V is the inverse of U": _COMPARED,
    "generates the dual code": ("the same code", "a different code"),
    "the encoder is non-catastrophic": ("non-catastrophic", "catastrophic"),
    "U = U^T and U^2 = I": ("both hold", "they do not both hold"),
    "is a unit": (r"its matrix has rank (\d+) of \1", r"its matrix has rank \d+ of \d+"),
    "its matrix has no 4-cycles": _CYCLES,
    "the control matrix has no 4-cycles": _CYCLES,
}


def _read(pattern: str, computed: str) -> re.Match[str]:
    if found := re.fullmatch(pattern, computed):
        return found
    raise CheckError(f"{computed!r} is no value for this statement")


def _expect_stored(computed: object, value: object) -> None:
    expect(str(computed) == str(value), f"it gives {computed} as computed, but the code has {value}")


def _value(said: re.Match[str], computed: str, stored: Stored, weight: int | None) -> Holds:
    if computed == "not computed within the limits":
        return None
    found = _read(
        r"([\d/]+|[(\[][\d, ]+[)\]])(; the printed encoder is catastrophic|, as the degree is (\d+))?", computed
    )
    if stored and said[1] in _VALUES:
        _expect_stored(found[1], _VALUES[said[1]](stored))
        _expect_stored(found[3] or stored["degree"], stored["degree"])
    if stored and said[1] == "column distances":
        _expect_stored(found[1], stored["column_distances"][: len(json.loads(said[2]))])
    return found[1] == said[2]


def _in_range(printed: Any, found: re.Match[str], stored: Stored, weight: int | None) -> Holds:
    """The code may have been tightened since."""
    lower, upper = int(found["lower"]), int(found["upper"] or found["lower"])
    if stored:
        least, most = stored["free_distance_lower"], stored["free_distance_upper"]
        expect(lower <= least and most <= upper, f"it gives {found[0]}, but the distance is from {least} to {most}")
        expect(weight is not None and most <= weight <= upper, f"it has no witness of weight {upper}")
    return False if not lower <= int(printed) <= upper else True if lower == upper else None


def _distance(said: re.Match[str], computed: str, stored: Stored, weight: int | None) -> Holds:
    return _in_range(said[1], _read(_RANGE, computed), stored, weight)


def _against_formula(said: re.Match[str], computed: str, stored: Stored, weight: int | None) -> Holds:
    shape = "free distance {}, bound " if said[0].startswith("meets") else "{}; that gives "
    found = _read(shape.format(_RANGE) + r"(?P<value>\d+)", computed)
    return _in_range(found["value"], found, stored, weight)


def _parameters(said: re.Match[str], computed: str, stored: Stored, weight: int | None) -> Holds:
    is_css = said[0].startswith("CSS")
    if is_css and stored and not stored["is_dual_containing"]:
        _expect_stored(computed, "the code does not contain its dual")
        return False
    found = _read(rf"\[+(?P<sizes>\d+, -?\d+), {_RANGE}\]+", computed)
    if stored:
        _expect_stored(found["sizes"], f"{stored['n']}, {stored['quantum_k' if is_css else 'k']}")
    holds = _in_range(said[2], found, stored, weight)
    return holds if found["sizes"] == said[1] else False


def _flag(said: re.Match[str], computed: str, stored: Stored, weight: int | None) -> Holds:
    name, key = said[1], _FLAGS[said[1]]
    found = _read(rf"({name}|not {name}|undecided)(?:: (.+))?", computed)
    holds = None if found[1] == "undecided" else found[1] == name
    if stored and holds is not None:
        expect(stored[key] == holds, f"it gives {found[1]} as computed, but the code has {key} = {stored[key]}")
        shown = (re.sub(r"<= \d+ <", "<", text) for text in (found[2] or "", stored["evidence"][key].get("shows", "")))
        expect(len(set(shown)) == 1, f"{found[2]!r} is not what decides {key}")
    return holds


def _growth(said: re.Match[str], computed: str, stored: Stored, weight: int | None) -> Holds:
    if computed in ("holds on every path", "the encoder is too large to search"):
        expect(weight is None, "it has a witness, but no counterexample")
        return computed.startswith("holds") or None
    support, given = map(int, _read(r"support (\d+) gives weight (\d+)", computed).groups())
    expect(weight == given < int(said[1]) + support - 1, "the witness is no counterexample of that weight")
    return False


def _control(said: re.Match[str], computed: str, stored: Stored, weight: int | None) -> Holds:
    found = _read(r"its product with G\(z\) is (?:not zero|zero, and its rank is (\d+))", computed)
    return stored is not None and found[1] == str(stored["n"] - stored["k"])


def _phrase(said: re.Match[str], computed: str, stored: Stored, weight: int | None) -> Holds:
    holding, failing = _PHRASES[said[0]]
    return bool(re.fullmatch(holding, computed)) or not _read(failing, computed)


_Reader = Callable[[re.Match[str], str, Stored, int | None], Holds]
# The statement, its reader, and whether it needs a stored code.
_FORMS: list[tuple[str, _Reader, bool]] = [
    (rf"({'|'.join(map(re.escape, _VALUES))}|column distances) ([\d/]+|[(\[][\d, ]+[)\]])", _value, True),
    (rf"({_UNSTORED}) (\d+)", _value, False),
    (r"(?:free|minimum) distance (\d+)", _distance, True),
    (r"the distance is .+|meets the Heller bound for systematic encoders", _against_formula, True),
    (r"parameters \[(\d+, \d+), (\d+)\]", _parameters, True),
    (r"CSS parameters \[\[(\d+, \d+), (\d+)\]\], with the classical distance", _parameters, True),
    (rf"is ({'|'.join(_FLAGS)})", _flag, True),
    (r"an input of support s gives weight at least (\d+) \+ s - 1", _growth, True),
    ("the printed control matrix checks the code", _control, True),
    ("|".join(map(re.escape, _PHRASES)), _phrase, False),
]


def holds(statement: str, computed: str, stored: Stored, weight: int | None, *, is_ours: bool = True) -> Holds:
    """`weight` is that of the claim's witness. A value that is not ours follows the paper's own definition."""
    for pattern, reader, needs_code in _FORMS:
        if said := re.fullmatch(pattern, statement):
            expect(stored or not needs_code, "it names no code")
            return reader(said, computed, stored if is_ours else None, weight)
    raise CheckError(f"the statement {statement!r} has no known form")


_VERDICTS = {True: "confirmed", False: "contradicted", None: "undecided"}
_BOTH_VALUES = "by the paper's definition: (.+); by the catalogue's: (.+)"


def _check_convention(row: SqlRow, theirs: str, ours: str, code: Parsed | None) -> None:
    stored = None if code is None else code.values
    expect(holds(row["statement"], theirs, stored, None, is_ours=False), "it fails by the paper's definition too")
    # The row has no witness of its own, since that would not be a word of the paper's code.
    weight = stored and stored["free_distance_upper"]
    expect(not holds(row["statement"], ours, stored, weight or None), "it holds by the catalogue's definition too")
    expect_values(row, {"verdict": "confirmed", "kind": "convention"})


def check_claim(row: SqlRow, parsed: Callable[[str], Parsed], origins: Collection[tuple[str, str, str]]) -> None:
    """`origins` holds the label, family and reference of each row of `provenance`."""
    expect(known_family(row["family"]).paper, f"no paper of the family {row['family']!r} is audited")
    code = None if row["label"] is None else parsed(row["label"])
    if code is not None:
        expect_values(row, {"q": code.field.q})
        expect((row["label"], row["family"], row["reference"]) in origins, "its code does not come from that place")
    expect(code is not None or row["witness"] is None, "it has a witness, but no code")
    weight = None if code is None or row["witness"] is None else code.codeword_weight(row["witness"])
    value, _, remarks = row["computed"].partition(". ")
    if both := re.fullmatch(_BOTH_VALUES, value):
        _check_convention(row, both[1], both[2], code)
        return
    verdict = _VERDICTS[holds(row["statement"], value, None if code is None else code.values, weight)]
    expect_values(row, {"verdict": verdict})
    expect(verdict == "contradicted" or not remarks, "only a statement that fails has remarks")
    if remarks or row.get("kind") is not None:  # a row of schema 0001 has neither
        expect_values(row, {"kind": "misprint" if " So corrected, " in remarks else "result"})
