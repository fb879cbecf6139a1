"""Takes one catalogue into another, computing everything again."""

from math import inf
from pathlib import Path
from typing import NamedTuple

from catalog.planning.merge import merge_jobs, proved_questions, searched_cells
from catalog.running.proofs import current_progress, make_plans, prove
from catalog.running.run import Run
from catalog.store.file.database import Database
from catalog.verify.tables.database import faulty_origins
from ingest.errors import InputError
from ingest.job import Job
from ingest.results import Question


class Contents(NamedTuple):
    path: Path
    jobs: list[Job]
    searched_cells: int
    proved: list[Question]


def read_other(path: Path, budget: float) -> Contents:
    try:
        with Database(path).reading() as other:
            jobs = merge_jobs(other, budget, faulty_origins(path))
            return Contents(path, jobs, searched_cells(other), proved_questions(other))
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(f"{path} holds a malformed value. `catalog verify {path}` shows where.") from None


def _unproved(run: Run, questions: list[Question]) -> list[Question]:
    with run.database.reading() as connection:
        ours = {question[:5]: question.unreached for question in proved_questions(connection)}
    return [question for question in questions if ours.get(question[:5], inf) > question.unreached]


def _repeat_long_proofs(run: Run, questions: list[Question], budget: float) -> None:
    make_plans(run, _unproved(run, questions), budget, is_effort=False)
    for progress in current_progress(run.database, _unproved(run, questions)).values():
        prove(run, progress, budget)
    run.summary.notes += [
        f"{question.cell}: the exhaustive search did not finish, so its bound is not stored. Raise --budget."
        for question in _unproved(run, questions)
    ]


def take_in(run: Run, other: Contents, budget: float) -> None:
    if other.searched_cells:
        run.observer.say(
            f"Searched cells in {other.path}: {other.searched_cells:,}. Their codes are taken in, but not their search "
            "effort, which cannot be checked. `catalog search` spends it here."
        )
    run.all_jobs(other.jobs)
    _repeat_long_proofs(run, other.proved, budget)
