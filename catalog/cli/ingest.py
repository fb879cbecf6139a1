"""`catalog ingest`."""

from typing import Annotated

import typer

from catalog.cli.shared.options import DEFAULT_DB, BudgetOption, Db, Jobs, Json, MaxDegree, MaxN, Scheduler
from catalog.cli.shared.running import running
from catalog.planning.ingest import check_request
from catalog.running.filling import ingest_families
from ingest.cells import check_field_size
from ingest.constructions import FAMILY_NAMES, family_named
from ingest.constructions.family import Request
from ingest.limits import INGEST_BUDGET, check_budget


def ingest(
    q: Annotated[list[int], typer.Option("--q", help="Field size; repeat for several.")],
    family: Annotated[
        list[str] | None, typer.Option(help=f"Only this family; repeatable: {', '.join(FAMILY_NAMES)}.")
    ] = None,
    max_n: MaxN = None,
    max_degree: MaxDegree = None,
    claims_only: Annotated[bool, typer.Option("--claims-only", help="Only the papers' printed examples.")] = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    budget: BudgetOption = INGEST_BUDGET,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Build, certify and store the families' codes over a field."""
    check_budget(budget)
    for size in q:
        check_field_size(size)
    chosen = [family_named(name) for name in dict.fromkeys(family or FAMILY_NAMES)]
    requests = [Request(size, budget, max_n, max_degree, bool(family)) for size in dict.fromkeys(q)]
    for request in () if claims_only else requests:
        check_request(request, chosen)
    with running(db, jobs, scheduler, as_json) as run:
        ingest_families(run, chosen, requests, claims_only)
