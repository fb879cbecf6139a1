"""The code of any cell that stored codes, or a family's, imply by the propagation rules. Nothing is stored.

Far from the stored cells a random code often does better, so one is tried too.
"""

import json
from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

from catalog.lazy import lazy_module
from catalog.store.file.database import Database
from catalog.store.reading import lookup
from catalog.store.schema.stored_code import StoredCode
from catalog.store.summaries import exclusions
from ingest.bounds import singleton_bound
from ingest.cells import Cell, subfields
from ingest.constructions import family_named
from ingest.derivation.routes import Route, best_route
from ingest.errors import require
from ingest.job import Job
from ingest.results import Arguments, Entry

if TYPE_CHECKING:
    from ingest.running import handlers
else:
    handlers = lazy_module("ingest.running.handlers")  # imports numba

# Over a field that they fit, all their codes are MDS.
_MDS_FAMILIES = ("chan-xiong", "sgr", "block")
_SECONDS = 1.0
# Past so many coefficients in a row, a random code takes too long to reduce.
_MAX_DRAWN = 600


class Implied(NamedTuple):
    route: Route
    label: str
    database: Database


def implied(databases: Sequence[Database], cell: Cell) -> Implied | None:
    """The stored code that gives the cell the largest free distance. Of equals, that of the earlier catalogue."""
    found = []
    fields = ", ".join(map(str, subfields(cell.q)))
    query = (
        f"select free_distance, label, q, n, k, degree from best_codes where n - k <= ? and q in ({fields}) "
        "order by free_distance desc, q, n, k, degree"
    )
    for database in databases:
        with database.plain() as connection:
            for distance, rows in groupby(connection.execute(query, (cell.n - cell.k,)), itemgetter(0)):
                labels = {Cell._make(row[2:]): row[1] for row in rows}
                if route := best_route(dict.fromkeys(labels, distance), cell):
                    found.append(Implied(route, labels[route.parent], database))
                    break
    return max(found, key=lambda each: each.route.distance, default=None)


def _constructions(cell: Cell) -> dict[Cell, tuple[str, Arguments]]:
    found = {}
    for name in _MDS_FAMILIES:
        for n, degree, arguments in family_named(name).recipes(cell.q, cell.n):
            if degree <= cell.degree and (name != "block" or n <= cell.q + 1):
                found[Cell(cell.q, n, arguments["k"] - arguments.get("drop", 0), degree)] = name, arguments
    if cell.n <= cell.q + 1:
        found[cell._replace(degree=0)] = "block", {"q": cell.q, "n": cell.n, "k": cell.k}
    return found


def _entry(job: Job) -> Entry:
    outcome = handlers.run_job(job)
    require(outcome.error is None, f"The code could not be built: {outcome.error}")
    return outcome.entries[0]


def _propagated(label: str, parent: Mapping[str, object], route: Route, cell: Cell) -> Entry:
    steps = {"cell": list(cell), "period": route.period, "dropped_rows": route.dropped_rows}
    payload = json.dumps({"q": parent["q"], "generator": parent["generator"]})
    return _entry(Job("descend", "derived", {"label": label, "distance": route.distance, **steps}, _SECONDS, payload))


def _from_family(constructions: Mapping[Cell, tuple[str, Arguments]], route: Route, cell: Cell) -> Entry:
    """The distance that is passed on is the one that was certified, and not the one that the family promises."""
    entry = _entry(Job("construct", *constructions[route.parent], _SECONDS if route.parent == cell else _SECONDS / 10))
    if route.parent == cell:
        return entry
    parent = entry.certificate
    derived = _propagated(parent["label"], parent, route._replace(distance=parent["free_distance_lower"]), cell)
    details = {"parent_family": entry.provenance[0].family, "parent_arguments": entry.provenance[0].arguments}
    derived.provenance[0].details.update(details)
    return derived


def _distance(entry: Entry) -> int:
    return int(entry.certificate["free_distance_lower"])


def derived_code(databases: Sequence[Database], cell: Cell) -> StoredCode | None:
    """A stored code if none is better; else one that is built and certified now."""
    stored, constructions = implied(databases, cell), _constructions(cell)
    built = best_route({parent: singleton_bound(*parent[1:]) for parent in constructions}, cell)
    known, entries = stored.route.distance if stored else 0, []
    if built and built.distance > known:
        entries.append(_from_family(constructions, built, cell))
    is_open = max([known, *map(_distance, entries)]) < singleton_bound(*cell[1:])
    if is_open and cell.n * (cell.degree + 1) <= _MAX_DRAWN and not (stored and stored.route.parent == cell):
        entries.append(_entry(Job("draw", "search", cell._asdict(), _SECONDS / 2)))
    if stored and known >= max(map(_distance, entries), default=0):
        with stored.database.plain() as connection:
            parent = lookup.stored_code(connection, stored.label)
        if parent is None or stored.route.parent == cell:
            return parent
        entries.insert(0, _propagated(stored.label, parent, stored.route, cell))
    if not entries:
        return None
    best, bounds = max(entries, key=_distance), []
    for database in databases:
        with database.reading() as modelled:
            bounds.append(exclusions.bound_with_proof(cell, exclusions.unreached(modelled)))
    (bound, reason, proof), distance = min(bounds, key=lambda each: each.value), _distance(best)
    standing = {"upper_bound": bound, "upper_bound_reason": reason, "upper_bound_proof": proof, "search_seconds": 0.0}
    standing |= {"is_optimal": distance == bound, "status": "optimal" if distance == bound else "unsearched"}
    nothing = dict.fromkeys(("sparse_check", "upper_bound_search", "published_distance", "published_credit"))
    origins = [vars(origin) for origin in best.provenance]
    return StoredCode({**best.certificate, **standing, **nothing, "best_distance": distance, "provenance": origins})
