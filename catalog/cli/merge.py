"""`catalog merge`."""

from pathlib import Path
from typing import Annotated

import typer

from catalog.cli.shared.options import DEFAULT_DB, BudgetOption, Db, Jobs, Json, Scheduler
from catalog.cli.shared.running import running
from catalog.running.merge import read_other, take_in
from ingest.errors import require
from ingest.limits import INGEST_BUDGET, check_budget


def merge(
    other: Annotated[Path, typer.Argument(help="The catalogue to take in.")],
    budget: BudgetOption = INGEST_BUDGET,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Take in another catalogue. Its codes are certified again, and its claims and proofs are repeated.

    A long proof that ships with catalog is taken in as recorded.
    """
    check_budget(budget)
    require(other.exists(), f"There is no file {other}. Name the catalogue to take in.")
    require(not (db.exists() and db.samefile(other)), f"{other} is the catalogue itself. Name another, or use --db.")
    contents = read_other(other, budget)
    with running(db, jobs, scheduler, as_json) as run:
        take_in(run, contents, budget)
