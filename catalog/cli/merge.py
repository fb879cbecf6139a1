"""`catalog merge`."""

from math import inf
from pathlib import Path
from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.options import DEFAULT_DB, BudgetOption, Db, Jobs, Json, Scheduler
from catalog.cli.shared.proving import current_progress, make_plans, prove
from catalog.cli.shared.running import Run, running
from catalog.planning.merge import merge_jobs, proved_questions, searched_cells
from catalog.store.file.database import Database
from ingest.errors import InputError, require
from ingest.limits import INGEST_BUDGET, check_budget
from ingest.results import Question


def _unproved(run: Run, questions: list[Question]) -> list[Question]:
    with run.database.reading() as connection:
        ours = {question[:5]: question.unreached for question in proved_questions(connection)}
    return [question for question in questions if ours.get(question[:5], inf) > question.unreached]


def _repeat_long_proofs(run: Run, questions: list[Question], budget: float) -> None:
    make_plans(run, _unproved(run, questions), budget, is_effort=False)
    for progress in current_progress(run, _unproved(run, questions)).values():
        prove(run, progress, budget)
    run.summary.notes += [
        f"{question.cell}: the exhaustive search did not finish, so its bound is not stored. Raise --budget."
        for question in _unproved(run, questions)
    ]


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
    try:
        with Database(other).reading() as connection:
            planned, searched = merge_jobs(connection, budget), searched_cells(connection)
            proved = proved_questions(connection)
    except (TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{other} holds a malformed value. `catalog verify {other}` shows where.") from None
    if searched:
        output.say(
            f"Searched cells in {other}: {searched:,}. Their codes are taken in, but not their search effort, "
            "which cannot be checked. `catalog search` spends it here."
        )
    with running(db, jobs, scheduler, as_json) as run:
        run.all_jobs(planned)
        _repeat_long_proofs(run, proved, budget)
