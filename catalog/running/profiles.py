"""Runs `search --target odp`: one short job for each rate or cell, and then long proofs and further random search."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from sqlite3 import Connection

from catalog.planning.profiles import Step, listing_jobs, odp_step, profile_step
from catalog.planning.search import SearchOptions, slice_job
from catalog.running.proofs import LONGEST_PLANNING, PROOF_SHARE, current_progress, make_plans, prove
from catalog.running.run import Run
from catalog.wording.standing import duration_text
from ingest.cells import Cell
from ingest.limits import SEARCH_BUDGET, SLICE_SECONDS
from ingest.profiles import Shape, odp_depth
from ingest.questions import question_text
from ingest.results import Question

NextStep = Callable[[Connection], Step | None]
# Where only a proof can help, one is begun if it seems to need up to so many times the budget. Estimates are rough.
_HOPE = 2


def _read(run: Run, next_step: NextStep) -> Step | None:
    with run.database.reading() as connection:
        return next_step(connection)


def _try_proof(run: Run, question: Question, deadline: float, tolerance: float) -> None:
    """It is begun if its estimate is no more than so many times what is left."""
    make_plans(run, [question], min((deadline - time.monotonic()) / 2, LONGEST_PLANNING), is_effort=False)
    left = max(deadline - time.monotonic(), 0) * run.workers
    for progress in current_progress(run.database, [question]).values():
        if left and progress.missing and progress.seconds_left <= tolerance * left:
            prove(run, progress, left)
        elif progress.missing:
            cost = f"about {duration_text(progress.seconds_left)} of CPU"
            run.summary.notes.append(f"{question_text(question)}: a proof needs {cost}. Give a larger --budget.")


def _go_on(run: Run, next_step: NextStep, seconds: float, only_proofs: bool) -> None:
    """For so many seconds on each worker."""
    deadline, tried, slices = time.monotonic() + seconds, set[Question](), 0
    while (left := deadline - time.monotonic()) > 0.5 and (step := _read(run, next_step)) and not run.summary.failures:
        if step.question and step.question not in tried:
            tried.add(step.question)
            _try_proof(run, step.question, deadline, inf if only_proofs else PROOF_SHARE if step.is_random else _HOPE)
        elif step.is_random and not only_proofs:
            jobs = [slice_job(step.job, slices + share, min(SLICE_SECONDS, left)) for share in range(run.workers)]
            slices += len(jobs)
            run.new_jobs(jobs, "Searching")
        else:
            return


def _pursue(run: Run, pursuits: Sequence[NextStep], options: SearchOptions) -> None:
    """A lone pursuit has the budget on each worker."""
    budget, began = (options.budget or 0) * options.parts, time.monotonic()
    steps = {pursuit: step for pursuit in pursuits if (step := _read(run, pursuit))}
    run.new_jobs([replace(step.job, budget=min(budget, SEARCH_BUDGET)) for step in steps.values()], "Searching")
    share = budget if len(steps) == 1 else budget / run.workers
    left = share - (time.monotonic() - began) / max(len(steps), 1)
    for pursuit in steps:
        _go_on(run, pursuit, left, options.exhaustive)


def search_profiles(run: Run, depths: dict[Shape, int], options: SearchOptions) -> None:
    run.database.upgrade()
    _pursue(run, [partial(profile_step, shape=s, depth=depth, options=options) for s, depth in depths.items()], options)
    with run.database.reading() as connection:
        jobs = [job for shape in depths for job in listing_jobs(connection, shape)]
    run.new_jobs(jobs)


def search_odp_codes(run: Run, cells: Sequence[Cell], options: SearchOptions) -> None:
    """First the profiles that the cells ask for. A block code has no more than its distance."""
    search_profiles(run, {Shape(*cell[:3]): odp_depth(cell.k, cell.degree) for cell in sorted(cells)}, options)
    _pursue(run, [partial(odp_step, cell=cell, options=options) for cell in cells if cell.degree], options)
