"""`catalog derive`."""

from typing import Annotated

import typer

from catalog.cli.shared.options import DEFAULT_DB, BudgetOption, Db, Jobs, Json, Scheduler, count_option
from catalog.cli.shared.running import running
from catalog.planning.derive import Scope
from catalog.running.filling import derive_codes
from ingest.cells import check_field_size
from ingest.limits import INGEST_BUDGET, check_budget


def derive(
    q: Annotated[
        list[int] | None, typer.Option("--q", help="Field of the derived codes; repeatable. Default: all stored.")
    ] = None,
    max_n: Annotated[int | None, typer.Option("--max-n", min=2, max=32, help="Longest derived code.")] = None,
    max_degree: Annotated[int | None, count_option("--max-degree", "Highest degree of a derived code.")] = None,
    domain: Annotated[bool, typer.Option("--domain", help="Also fill the empty cells of the domain.")] = False,
    budget: BudgetOption = INGEST_BUDGET,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Derive codes from the best stored ones, until no cell loses to a neighbour."""
    check_budget(budget)
    scope = Scope(tuple(sorted(set(q or ()))), max_n, max_degree, domain)
    for size in scope.fields:
        check_field_size(size)
    with running(db, jobs, scheduler, as_json, create=False) as run:
        derive_codes(run, scope, budget)
