"""In which further ways a stored code is optimal, each with the exhaustive searches from which that follows.

An exported certificate carries these, so that the checker can prove them again with no catalogue at hand.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from sqlite3 import Connection
from typing import Any, NamedTuple

from catalog.store.reading.proofs import exhaustions
from catalog.store.schema.rows import ExhaustionRecord, ShownCode
from catalog.store.summaries import exclusions, field_sizes, profiles, typed
from ingest.cells import FIELD_SIZES, Cell, extensions
from ingest.code_types import TYPES
from ingest.profiles import SEARCHED, Shape, greater_question, odp_depth
from ingest.properties import PROPERTIES, Property
from ingest.results import FREE_DISTANCE, Question

Test = Callable[[exclusions.Unreached], bool]


def _cheapest_proof(rows: Sequence[ExhaustionRecord], q: int, holds: Test) -> list[Question]:
    """The search over GF(q) or an extension that makes the test hold; none if the bounds do that alone."""
    if holds(exclusions.proved_by([])):
        return []
    usable = [row for row in rows if row["q"] in extensions(q) and row["property"] in (FREE_DISTANCE, *PROPERTIES)]
    usable.sort(key=lambda row: row["seconds"])
    place = bisect_left(range(len(usable)), True, key=lambda last: holds(exclusions.proved_by(usable[: last + 1])))
    return list(map(Question.of, usable[place : place + 1]))


def _bound_proof(connection: Connection, cell: Cell, bound: int) -> list[Question]:
    def holds(proofs: exclusions.Unreached) -> bool:
        return exclusions.cell_bound(cell, proofs)[0] <= bound

    return [] if holds(exclusions.proved_by([])) else _cheapest_proof(exhaustions(connection), cell.q, holds)


class FieldEvidence(NamedTuple):
    """A code has the smallest stored field for a property. The `searches` and the bounds rule out the smaller ones."""

    sought: Property
    holder: Cell
    is_char2_only: bool
    least_open: int | None
    searches: list[Question]
    unrepeated: Sequence[Question] = ()  # those that the checker is not known to have repeated


def _field_evidence(connection: Connection, sought: Property, holder: Cell, is_char2_only: bool) -> FieldEvidence:
    smaller = [holder._replace(q=q) for q in FIELD_SIZES if q < holder.q and not (is_char2_only and q % 2)]
    proofs, found = exclusions.unreached(connection), list[Question]()
    rows = cache(partial(exhaustions, connection))
    if still_open := next((cell for cell in smaller if not exclusions.is_impossible(sought, cell, proofs)), None):
        return FieldEvidence(sought, holder, is_char2_only, still_open.q, [])
    for cell in reversed(smaller):  # a search settles the subfields too
        holds = partial(exclusions.is_impossible, sought, cell)
        if not holds({(each.cell, each.property): each.unreached for each in found}):
            found += _cheapest_proof(rows(), cell.q, holds)
    unrepeated = {Question.of(row) for row in rows() if row["checker_seconds"] is None} if found else set()
    return FieldEvidence(sought, holder, is_char2_only, None, sorted(found), sorted(unrepeated.intersection(found)))


def field_evidence(connection: Connection, code: ShownCode) -> list[FieldEvidence]:
    """For each property that no code over a smaller field, or none in characteristic 2, is stored with."""
    cell = Cell.of(code)
    rows = field_sizes.read(connection, {"n =": cell.n, "k =": cell.k, "degree =": cell.degree})
    held = ((PROPERTIES[row["property"]], row["q"]) for row in rows if cell.q in (row["q"], row["char2_q"]))
    return [_field_evidence(connection, sought, cell, q < cell.q) for sought, q in held if code.get(sought.flag)]


def _claims(
    connection: Connection, code: ShownCode, fields: Sequence[FieldEvidence]
) -> Iterator[tuple[Mapping[str, Any], list[Question]]]:
    cell, distance = Cell.of(code), code["free_distance_lower"]
    for row in (row for row in typed.rows_for(connection, code) if row["upper_bound"] == distance):
        kind = TYPES[row["type"]]
        search = (
            typed.strongest_proof(connection, kind, cell) if row["upper_bound_reason"] == typed.TYPED_SEARCH else None
        )
        untyped = distance + kind.weight_divisor(cell) - 1
        searches = [Question.of(search)] if search else _bound_proof(connection, cell, untyped)
        yield {"claim": "typed_optimum", "type": kind.name}, searches
    listed = profiles.read(connection, Shape(*cell[:3])) if cell.degree else []
    held = [
        row
        for row in listed
        if row["is_optimal"] and row["column_distances"] == code["column_distances"][: row["depth"] + 1]
    ]
    if held[odp_depth(cell.k, cell.degree) :] or code["label"] in (row["label"] for row in held[1:]):
        searches = [
            greater_question(Shape(*cell[:3]), row["column_distances"]) for row in held if row["reason"] == SEARCHED
        ][-1:]
        searches = searches or _bound_proof(connection, cell._replace(degree=0), code["column_distances"][0])
        yield {"claim": "optimum_profile", "depth": held[-1]["depth"]}, searches
    for each in fields:
        if not each.is_char2_only and not each.least_open:
            yield {"claim": "smallest_field", "property": each.sought.name}, each.searches


def with_optimality(
    connection: Connection, code: ShownCode, fields: Sequence[FieldEvidence] | None = None
) -> ShownCode:
    """`fields` is the code's `field_evidence`, if that is at hand."""
    found = _claims(connection, code, field_evidence(connection, code) if fields is None else fields)
    claims = [{**claim, "exhaustions": [each._asdict() for each in searches]} for claim, searches in found]
    return {**code, "optimality": claims} if claims else code
