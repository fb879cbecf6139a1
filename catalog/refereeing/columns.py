"""What the columns of a table of codes mean, by their titles, and what a cell of claims says."""

import re
from typing import Any, Literal, NamedTuple

from ingest.errors import InputError
from ingest.results import CodeSummary

Role = Literal["matrix", "option", "claim", "other"]


class Column(NamedTuple):
    """`key` is generator or parity_check, an option of the readers, or a key of a certificate.

    `number` is that in a title such as g2 or d_3.
    """

    title: str
    role: Role
    key: str = ""
    number: str = ""


FLAGS = tuple(key for key in CodeSummary.__annotations__ if key.startswith("is_"))
LISTS = ("column_distances", "reverse_column_distances", "forney_indices", "spectrum", "events", "bit_errors")
_COUNTS = ("free_distance_lower", "free_distance_upper", "singleton_bound", "multiplicity")
# Titles as `_word` leaves them, in lower case.
_MATRICES = {
    "generator": "g|gd|gen|generators?|generator(?:matrix|polynomials?)|matrix|poly(?:nomial)?s?|octal",
    "parity_check": "h|hd|paritychecks?(?:matrix)?|checks?",
}
_OPTIONS = {
    "q": "q|field|fieldsize|gfq?|fq",
    "constraint_length": "constraintlengths?k?",
    "puncture": "punctur(?:e|ing)(?:pattern|matrix)?|pattern",
    "modulus": "modulus|(?:primitive|field)polynomial",
    "name": "name|code|label|id|no|nr|#",
}
_CLAIMS = {
    "free_distance": "d|d[fƒ]|dfree|dinf(?:ty)?|d∞|(?:claimed)?(?:free)?distance|claimed",
    "n": "n|length",
    "k": "k|dimension",
    "degree": "degree|deg|delta|δ|nu|\u03bd|totalmemory",
    "memory": "m|memory|mu|μ",
    "rate": "r|rate",
    "parameters": "nk(?:delta|δ|degree)|parameters",
    "column_distances": "(?:distance)?profile|cdf|columndistances",
    "multiplicity": "a(?:d|df|dfree|free)|multiplicity",
    "is_strongly_mds": "smds|(?:is)?stronglymds",
    **{key: key.replace("_", "").replace("is", "(?:is)?", key in FLAGS) for key in FLAGS if key != "is_strongly_mds"},
    **{key: key.replace("_", "") for key in (*LISTS[1:], *_COUNTS[:-1])},
}
_YES, _NO = "yes|y|true|1|✓|✔|\\\\checkmark|\\\\cmark", "no|n|false|0|✗|✘|\u00d7|\\\\times|\\\\xmark"
NOTHING = re.compile(r"[-\u2013—?]*|n/?a", re.IGNORECASE)


def _word(title: str) -> str:
    """
    >>> _word("d_{free}"), _word("g^{(1)}(D)"), _word("Generators (octal)")
    ('dfree', 'g1', 'Generators')
    """
    title = re.sub(r"(?<=.)[(\[](?:in )?(?:octal|oct|8|[Dzx]|dB)[)\]]|\\(?:mathbb|rm|it|bf)\b", "", title)
    return re.sub(r"[\s_^{}()\[\]\\.,?:-]", "", title)


def column_of(title: str) -> Column:
    if (word := _word(title)) == "K":
        return Column(title, "option", "constraint_length")
    word = word.lower()
    word = re.sub(r"^d(?:c(\d+)|(\d+)c)$", r"d\1\2", word)  # a column distance, as d_2^c
    if found := re.fullmatch(r"(g|gen|generator|poly|polynomial|h|d)(\d{1,3})", word):
        key = {"h": "parity_check", "d": "column_distances"}.get(found[1], "generator")
        return Column(title, "claim" if found[1] == "d" else "matrix", key, found[2])
    roles: dict[Role, dict[str, str]] = {"matrix": _MATRICES, "option": _OPTIONS, "claim": _CLAIMS}
    known = (Column(title, role, key) for role, keys in roles.items() for key in keys if re.fullmatch(keys[key], word))
    return next(known, Column(title, "other"))


def numbers_of(column: Column, text: str, count: int | None = None) -> list[int]:
    inner = re.fullmatch(r"[(\[{]? *(\d{1,30}(?:\.0)?(?:[ ,;/]+\d{1,30})*) *[)\]}]?", text)
    numbers = list(map(int, re.findall(r"(?<![.\d])\d+", inner[1]))) if inner else []
    if not numbers or count not in (None, len(numbers)):
        wanted = {None: "whole numbers", 1: "a whole number"}.get(count, f"{count} whole numbers")
        raise InputError(f"{column.title} is {text[:40]!r}. Give {wanted}, or leave it empty.")
    return numbers


def claims_of(column: Column, text: str) -> dict[str, Any]:
    """As keys of a certificate. A single column distance is under its depth, as d_3."""
    key, text = (
        column.key,
        re.sub(r"(?<=[\d)])\^?\{?(?:\*+|†|\\ast|\\star|\\dagger)\}?$", "", text),
    )  # a footnote's mark
    if key in FLAGS:
        if not re.fullmatch(f"{_YES}|{_NO}", text, re.IGNORECASE):
            raise InputError(f"{column.title} is {text[:40]!r}. Give yes or no, or leave it empty.")
        return {key: re.fullmatch(_YES, text, re.IGNORECASE) is not None}
    if key == "free_distance" and (
        bound := re.fullmatch(r"(>=|≥|\\geq?(?:slant)?)(.*)|(?:<=|≤|\\leq?(?:slant)?)(.*)", text)
    ):
        return {
            f"{key}_{'lower' if bound[1] else 'upper'}": numbers_of(column, (bound[2] or bound[3] or "").strip(), 1)[0]
        }
    if key == "parameters":
        return dict(zip(("n", "k", "degree"), numbers_of(column, text, 3), strict=True))
    if key == "rate":
        return {key: numbers_of(column, re.sub(r"\\[dt]?frac\{(\d+)\}\{(\d+)\}", r"\1/\2", text), 2)}
    if column.number:
        return {f"d_{int(column.number)}": numbers_of(column, text, 1)[0]}
    return {key: numbers_of(column, text) if key in LISTS else numbers_of(column, text, 1)[0]}
