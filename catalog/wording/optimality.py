"""In which ways a code is the best, in words."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from catalog.store.schema.rows import ShownCode, TypedRow
from catalog.store.summaries.optimality import FieldEvidence
from ingest.code_types import TYPES
from ingest.questions import proved_text
from ingest.results import Question
from ingest.wording import distance_text


def typed_sentence(row: TypedRow, code: ShownCode) -> str:
    title, bound = TYPES[row["type"]].title, f"{row['upper_bound']} ({row['upper_bound_reason']})"
    text = f"Among {title} codes, the best stored has free distance {row['free_distance']}, and the bound is {bound}."
    return f"It is optimal among {title} codes. {text}" if code["free_distance_lower"] == row["upper_bound"] else text


def verdict_text(code: ShownCode, status: str, typed_rows: Sequence[TypedRow]) -> str:
    """The most that can be said for it, in a few words. `status` is that of its `Answer`."""
    titles = [TYPES[row["type"]].title for row in typed_rows if row["upper_bound"] == code["free_distance_lower"]]
    standing = {"optimal": "optimal", "searched": "the best known", "unsearched": "the best stored"}.get(status)
    best = [f"optimal among {' and '.join(titles)} codes"] * bool(titles) + [standing] * bool(standing)
    return f"Free distance {distance_text(code)}: {', and '.join(map(str, best)) or 'a better code is known'}"


def _without_field(search: Question) -> tuple[int, int, int, str, int]:
    return search[1:]


def _fields(searches: Sequence[Question], conjunction: str) -> str:
    *first, last = (f"GF({search.q})" for search in searches)
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def field_sentences(evidence: FieldEvidence, earlier: Sequence[FieldEvidence] = ()) -> Iterator[str]:
    """What the `earlier` ones have said is not said again."""
    cell, title = evidence.holder, evidence.sought.title
    kind = "field of characteristic 2" if evidence.is_char2_only else "field"
    code = f"{cell[1:]} code that is {title}"
    if evidence.least_open:
        yield f"GF({cell.q}) is the smallest {kind} with a stored {code}. GF({evidence.least_open}) is not ruled out."
        return
    yield f"GF({cell.q}) is the smallest {kind} with a {code}."
    if evidence.searches and evidence.searches in (each.searches for each in earlier):
        yield "The same searches prove it."
        return
    for asked, searches in groupby(sorted(evidence.searches, key=_without_field), _without_field):
        alike = list(searches)
        text = proved_text(alike[0]).replace(f"GF({alike[0].q})", _fields(alike, "or"))
        yield text + " A code of this cell would give one." * (asked[:3] != cell[1:])
    if evidence.unrepeated:
        yield f"The independent checker is not known to have repeated those over {_fields(evidence.unrepeated, 'and')}."
    elif evidence.searches:
        yield "The independent checker has repeated each of these searches."
    if cell.q > 2:
        others = "A search settles the subfields too, and the other" if evidence.searches else "The"
        yield f"{others} smaller fields are ruled out by the upper bounds on the distances."
