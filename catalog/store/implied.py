"""The code of any cell that stored codes, or a family's, imply by the propagation rules. Nothing is stored.

Far from the stored cells a random code often does better, so one is tried too.
"""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import astuple
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from catalog.store.constructed import Construction, best_construction
from catalog.store.file.database import Database
from catalog.store.reading import lookup
from catalog.store.schema.literature import is_published
from catalog.store.schema.plain import among
from catalog.store.schema.stored_code import StoredCode
from catalog.store.summaries import exclusions
from ingest.bounds import singleton_bound
from ingest.bounds.formulas import formula_bound
from ingest.cells import Cell, subfields
from ingest.constructions import citation_of
from ingest.derivation.routes import Route, best_route, propagation_job
from ingest.errors import require
from ingest.job import Job
from ingest.lazy import deferred
from ingest.results import Entry

with deferred():
    from ingest.running import handlers

_SECONDS = 1.0
# Past so many coefficients in a row, a random code takes too long to reduce.
_MAX_DRAWN = 600
_MAX_BUILT_DISTANCE = 12_000
_QUIET_SIZE = 1_000_000


class Implied(NamedTuple):
    route: Route
    label: str
    database: Database


def implied(databases: Sequence[Database], cell: Cell, above: int = 0) -> Implied | None:
    """The stored code that gives the cell the largest free distance. Of equals, that of the earlier catalogue."""
    found = []
    query = (
        "select free_distance, label, q, n, k, degree from best_codes where n - k <= ? "
        "and free_distance between ? and ? "
        f"and {among('q', subfields(cell.q))} order by free_distance desc, q, n, k, degree"
    )
    limits = cell.n - cell.k, above + 1, formula_bound(*cell)[0]
    for database in databases:
        with database.reading() as connection:
            for distance, rows in groupby(connection.execute(query, limits), itemgetter(0)):
                labels = {Cell._make(row[2:]): row[1] for row in rows}
                if route := best_route(dict.fromkeys(labels, distance), cell):
                    found.append(Implied(route, labels[route.parent], database))
                    break
    return max(found, key=lambda each: each.route.distance, default=None)


def _entry(job: Job) -> Entry:
    outcome = handlers.run_job(job)
    require(outcome.error is None, f"The code could not be built: {outcome.error}")
    return outcome.entries[0]


def _propagated(parent: Mapping[str, object], route: Route, cell: Cell) -> Entry:
    return _entry(propagation_job(parent, route, cell, _SECONDS))


def _from_family(construction: Construction, cell: Cell) -> Entry:
    """The distance that is passed on is the one that was certified, and not the one that the family promises."""
    family, promise, route = construction
    require(
        promise.distance <= _MAX_BUILT_DISTANCE or not family.is_slow_to_build,
        f"The best code to derive from has free distance {promise.distance:,}, past the limit of "
        f"{_MAX_BUILT_DISTANCE:,}. `{construction.command}` builds it, in minutes.",
    )
    entry = _entry(construction.job(_SECONDS if route.parent == cell else _SECONDS / 10))
    if route.parent == cell:
        return entry
    parent = entry.certificate
    derived = _propagated(parent, route._replace(distance=parent["free_distance_lower"]), cell)
    details = {"parent_family": entry.provenance[0].family, "parent_arguments": entry.provenance[0].arguments}
    derived.provenance[0].details.update(details)
    return derived


def _distance(entry: Entry) -> int:
    return int(entry.certificate["free_distance_lower"])


def derived_code(databases: Sequence[Database], cell: Cell) -> StoredCode | None:
    """A stored code if none is better; else one that is built and certified now."""
    if cell.n**2 * (cell.degree + 1) > _QUIET_SIZE:
        logging.getLogger("ingest").info(f"Building and certifying a {cell} code, which may take half a minute.")
    stored, built = implied(databases, cell), best_construction(cell)
    known, entries = stored.route.distance if stored else 0, []
    if built and built.route.distance > known:
        entries.append(_from_family(built, cell))
    is_open = max([known, *map(_distance, entries)]) < singleton_bound(*cell[1:])
    if is_open and cell.n * (cell.degree + 1) <= _MAX_DRAWN and not (stored and stored.route.parent == cell):
        entries.append(_entry(Job("draw", "search", cell.as_key(), _SECONDS / 2)))
    if stored and known >= max(map(_distance, entries), default=0):
        with stored.database.reading() as connection:
            parent = lookup.stored_code(connection, stored.label)
        if parent is None or stored.route.parent == cell:
            return parent
        entries.insert(0, _propagated(parent, stored.route, cell))
    if not entries:
        return None
    best, bounds = max(entries, key=_distance), []
    for database in databases:
        with database.reading() as connection:
            bounds.append(exclusions.bound_with_proof(cell, exclusions.unreached(connection)))
    (bound, reason, proof), distance = min(bounds, key=lambda each: each.value), _distance(best)
    standing = {"upper_bound": bound, "upper_bound_reason": reason, "upper_bound_proof": proof, "search_seconds": 0.0}
    standing |= {"is_optimal": distance == bound, "status": "optimal" if distance == bound else "unsearched"}
    nothing: dict[str, object] = dict.fromkeys(
        ("sparse_check", "upper_bound_search", "published_distance", "published_credit")
    )
    origins = [vars(origin) for origin in best.provenance]
    if is_published(*(first := astuple(best.provenance[0]))[:3]):
        nothing |= {"published_distance": distance, "published_credit": f"{citation_of(first[0])}, {first[1]}"}
    return StoredCode({**best.certificate, **standing, **nothing, "best_distance": distance, "provenance": origins})
