"""Finds the code that a person means by a label, by octal generators, or by words of a name.

static/lookup.js applies the same rules to the index of the published site.
"""

import json
import re
from collections import defaultdict
from sqlite3 import Connection

from catalog.store.reading import lookup
from catalog.store.schema.rows import ShownCode
from catalog.store.schema.stored_code import StoredCode
from ingest.lazy import deferred

with deferred():
    from ingest.constructions.published_lists import core_listings, listings

_MAX_FOUND = 100
_OCTAL = re.compile(r"(?:K *= *\d+[ ,;:]+)?(?:octal +)?[(\[]? *([0-7]+(?:[ ,]+[0-7]+)+) *[)\]]?(?:_?8| octal)?", re.I)
_RATE = re.compile(r"(\d{1,4})/(\d{1,4})")
_FILLERS = {"rate", "r", "code", "the", "of"}
_NAMES = (
    "select label, n, k, degree, name, null from codes where name is not null union all "
    "select label, n, k, degree, reference, json_extract(details, '$.standard') "
    "from provenance join codes using (label) where family = 'published' order by 2, 3, 4, 1"
)


def octal_generators(text: str) -> list[int]:
    """Those of a rate 1/n code, as in 171 133, (171, 133) or K=7, 171 133. Any other text has none."""
    return [int(word, 8) for word in re.findall(r"\d+", found[1])] if (found := _OCTAL.fullmatch(text.strip())) else []


def _labels_of_generators(connection: Connection, numbers: list[int]) -> list[str]:
    """The rate 1/n code stored with these generators, in this order or else in another. The highest bit is D^0."""
    length = max(numbers).bit_length()
    row = [[int(bit) for bit in f"{number:0{length}b}"] for number in numbers]
    query = (
        "select label, generator from codes cross join matrices using (label) where (q, n, k, degree) = (2, ?, 1, ?)"
    )
    stored = {label: json.loads(matrix)[0] for label, matrix in connection.execute(query, (len(numbers), length - 1))}
    alike = [label for label in stored if sorted(stored[label]) == sorted(row)]
    return sorted(alike, key=lambda label: (stored[label] != row, label))[:1]


def _plain(text: str) -> str:
    return re.sub(r" *([=/]) *", r"\1", text.lower().replace(",", ""))


def _has_word(word: str, names: str, n: int, k: int, degree: int) -> bool:
    if rate := _RATE.fullmatch(word):
        return int(rate[1]) * n == int(rate[2]) * k
    return word == f"k={degree + 1}" or re.search(rf"(?<![a-z0-9]){re.escape(word)}", names) is not None


def labels_named(connection: Connection, text: str) -> list[str]:
    """Those with the text in a name, or in that of a standard. Failing that, those that fit each of its words.

    A code keeps its first name, and its other published names are in its provenance. Case and commas do not count.
    """
    names = defaultdict[tuple[str, int, int, int], str](str)
    for label, n, k, degree, name, standards in connection.execute(_NAMES):
        names[label, n, k, degree] += _plain(f"{name}\n{standards or ''}\n")
    whole = _plain(text) or text
    words = [word for word in re.sub(r"[()]", " ", whole).split() if word not in _FILLERS]
    found = [key for key in names if whole in names[key]]
    found = found or [key for key in names if words and all(_has_word(word, names[key], *key[1:]) for word in words)]
    return [label for label, *_ in found[:_MAX_FOUND]]


def _stored(connection: Connection, labels: list[str]) -> list[StoredCode]:
    return [code for label in labels if (code := lookup.stored_code(connection, label))]


def named(connection: Connection, text: str) -> list[StoredCode]:
    return _stored(connection, labels_named(connection, text))


def matching(connection: Connection, text: str) -> list[StoredCode]:
    """By generators, by a label, or else by name. Octal is not looked for in names: 13 15 is in 1713 1551."""
    text = text.strip().encode(errors="replace").decode()[:1000]
    if numbers := octal_generators(text):
        return _stored(connection, _labels_of_generators(connection, numbers))
    return _stored(connection, [text]) or (named(connection, text) if text else [])


def fitting_name(code: StoredCode | ShownCode, text: str) -> str:
    """Of the names of a code, one that holds the text if there is any."""
    origins = [origin for origin in code["provenance"] if origin["family"] == "published"]
    names = [name for each in origins for name in (each["reference"], *each["details"].get("standard", ()))]
    return next((str(name) for name in names if text.lower() in str(name).lower()), code["name"] or "")


def _remoteness(code: StoredCode, text: str) -> int:
    references = [origin["reference"] for origin in code["provenance"] if origin["family"] == "published"]
    fitting = [name for name in (code["name"] or "", *references) if text.lower() in name.lower()]
    tests = (
        code["name"] == text,
        text in references,
        any(name in core_listings() or name not in listings() for name in fitting),
        bool(fitting),
        any(name in core_listings() for name in references),
        True,  # only a standard that uses it has the text
    )
    return tests.index(True)


def closest_named(codes: list[StoredCode], text: str) -> list[StoredCode]:
    """A whole name comes before a part, and the user's names and the core list before the rest of the literature."""
    if len(codes) < 2:
        return codes
    least = min(_remoteness(code, text) for code in codes)
    return [code for code in codes if _remoteness(code, text) == least]
