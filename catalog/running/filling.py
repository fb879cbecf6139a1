"""Fills a catalogue: with the families' codes, and with those that follow from stored ones."""

from collections.abc import Sequence
from itertools import product

from catalog.planning.derive import DerivePlan, Scope
from catalog.planning.ingest import ingest_jobs, jobs_beyond_the_recipes
from catalog.planning.refine import stale_audit_jobs
from catalog.running.run import Run
from catalog.store.reading.lookup import stored_distances
from ingest.constructions.family import Family, Request
from ingest.derivation.routes import losing_cells


def ingest_families(run: Run, families: Sequence[Family], requests: Sequence[Request], claims_only: bool) -> None:
    planned = []
    for request, family in product(requests, families):
        offered = list(ingest_jobs(family, request, claims_only))
        if offered or request.is_named:
            scope = "" if claims_only else f" ({family.scope})"
            run.observer.say(f"GF({request.q}) {family.name}: {len(offered)} jobs{scope}")
        planned += offered
    run.all_jobs(planned)
    with run.database.reading() as connection:
        stale = stale_audit_jobs(connection, requests[0].budget)
    if stale:
        run.new_jobs(stale, "Auditing again")
    with run.database.reading() as connection:
        better = [] if claims_only else jobs_beyond_the_recipes(connection, families, requests)
    if better:
        run.new_jobs(better)


def derive_codes(run: Run, scope: Scope, budget: float) -> None:
    """Until no cell loses to a neighbour."""
    while not run.summary.failures:  # a derived code can be the parent of another
        with run.database.reading() as connection:
            plan = DerivePlan(connection, scope, budget)
        # Families and trials go first: their codes are the better, so fewer are stored only to be beaten.
        stages = plan.family_jobs(), plan.trial_jobs(), plan.propagation_jobs()
        if not any(run.new_jobs({job.key: job for job in planned}.values(), "Deriving") for planned in stages):
            break
    with run.database.reading() as connection:
        run.summary.notes += [
            f"{cell} still loses to {route.parent}, which has free distance {route.distance}."
            for cell, route in losing_cells(stored_distances(connection)).items()
            if scope.allows(cell)
        ]
