"""Spends a search's time: a budget on each of some cells, or a total on whichever open ones promise most."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from catalog.cli.shared import output
from catalog.cli.shared.proving import current_progress, make_plans, prove
from catalog.cli.shared.running import Run
from catalog.planning.open_search import Aim, open_aims, slice_seconds
from catalog.planning.search import asked_by, search_jobs, slice_job
from catalog.store.reading.queries import finished_jobs
from catalog.wording.standing import question_text
from ingest.cells import Cell
from ingest.job import Job
from ingest.limits import SEARCH_BUDGET, SLICE_SECONDS
from ingest.results import DISTANCE_TARGETS, Arguments, Question
from ingest.search.proofs import searches_for

# Beside a local search, a proof is begun only if it should need no more than this part of the time that is left.
_PROOF_SHARE = 0.8
_LONGEST_PLANNING = 60
# Seconds of `--open` between two looks at the catalogue.
_ROUND_SECONDS = 20


def _open_jobs(run: Run, cells: Sequence[Cell], options: Arguments, parts: int = 1) -> list[Job]:
    with run.database.reading() as connection:
        return list(search_jobs(connection, cells, options, parts))


def _note_unplanned(run: Run, questions: Sequence[Question]) -> None:
    planned = current_progress(run, questions)
    for question in (question for question in questions if question not in planned):
        cause = "the budget ended first. Give a larger --budget" if searches_for(question) else "the cell is too large"
        run.summary.notes.append(f"{question_text(question)}: no proof was begun, as {cause}.")


def search_cells(run: Run, cells: Sequence[Cell], options: Arguments, parts: int = 1) -> None:
    """First one short job a cell. What is left of a larger budget goes to long proofs, and to slices of local search.

    A lone cell has the budget on each worker.
    """
    jobs, only_proofs = _open_jobs(run, cells, options, parts), options["exhaustive"]
    first, is_effort = min(options["budget"], SEARCH_BUDGET), options["target"] in DISTANCE_TARGETS and not only_proofs
    skipped = len(jobs) - run.new_jobs([replace(job, budget=first) for job in jobs], "Searching")
    shares = run.workers if len(jobs) == 1 else 1
    further = options["budget"] * parts - (0 if only_proofs else first)
    left = {Cell.of(job.arguments): further * shares for job in jobs if further > 0}
    tried, slices, jobs_before = set[Question](), Counter[Cell](), run.jobs_run
    while jobs := _open_jobs(run, cells, options, parts) if left else []:
        run.new_jobs([job for job in jobs if "has_blocks" in job.arguments])  # a proof met blocks for these cells too
        jobs = [job for job in jobs if left.get(Cell.of(job.arguments), 0) > 0]
        if questions := [question for question in map(asked_by, jobs) if question not in tried]:
            tried.update(questions)
            make_plans(run, questions, min(further, _LONGEST_PLANNING), is_effort=is_effort)
            for question, progress in current_progress(run, questions).items():
                if only_proofs or progress.seconds_left <= _PROOF_SHARE * left[question.cell]:
                    left[question.cell] -= prove(run, progress, left[question.cell], is_effort=is_effort)
            continue
        if only_proofs:
            _note_unplanned(run, list(map(asked_by, jobs)))
        if only_proofs or not jobs:
            break
        planned = []
        for job in jobs:
            cell = Cell.of(job.arguments)
            seconds = min(SLICE_SECONDS, left[cell] / shares)
            planned += [slice_job(job, slices[cell] + share, seconds) for share in range(shares)]
            slices[cell], left[cell] = slices[cell] + shares, round(left[cell] - seconds * shares, 6)
        run.new_jobs(planned, "Searching")
    if skipped and run.jobs_run == jobs_before:
        output.say(f"{skipped} open cells were searched like this before. Another --seed or --budget tries them again.")


def _search_slices(run: Run, aims: list[Aim], seed: int, seconds: float) -> list[Aim]:
    """The best slices that keep the workers busy for so long. Returns the aims that turned out to need none."""
    planned: list[Job] = []
    while sum(job.budget for job in planned) < seconds * run.workers:
        aim = max(aims, key=lambda aim: aim.local_score)
        if not (jobs := _open_jobs(run, [aim.question.cell], aim.options(seed))):
            return [aim]
        planned.append(slice_job(jobs[0], aim.slices, min(slice_seconds(aim.slices), seconds)))
        aim.slices, aim.effort = aim.slices + 1, aim.effort + planned[-1].budget
    return [] if run.new_jobs(sorted(planned, key=lambda job: -job.budget), "Searching") else [aim]


def search_open(run: Run, target: str | None, is_chosen: Callable[[Cell], bool], seed: int, total: float) -> int:
    """Until so many seconds have passed, or nothing is open. Returns how many questions were open at first."""
    deadline, at_first = time.monotonic() + total, None
    planned, given_up, dropped = set[Question](), set[Question](), set[Question]()
    while True:
        with run.database.reading() as connection:
            finished = finished_jobs(connection)
        with run.database.plain() as plain:
            aims = [aim for aim in open_aims(plain, target, is_chosen, seed, finished) if aim.question not in dropped]
        at_first, left = len(aims) if at_first is None else at_first, deadline - time.monotonic()
        if not aims or left < 0.5 or run.summary.failures:
            return at_first
        stored = current_progress(run, [aim.question for aim in aims if aim.question not in given_up])
        for aim in aims:
            progress = stored.get(aim.question)
            aim.progress = progress if progress and progress.seconds_left < left * run.workers else None
        best, level = max(aims, key=lambda aim: aim.proof_score), max(aim.local_score for aim in aims)
        unplanned = [
            aim
            for aim in sorted(aims, key=lambda aim: -aim.local_score)
            if aim.is_due_a_plan(level) and aim.question not in {*planned, *stored}
        ][: 8 * run.workers]
        if best.progress and best.proof_score > level:
            seconds = min(3 * best.progress.seconds_left + 10, left * run.workers)
            if prove(run, best.progress, seconds, is_effort=True) < seconds:
                given_up.add(best.question)  # it is answered, or it cannot be
        elif unplanned:
            planned.update(aim.question for aim in unplanned)
            make_plans(run, [aim.question for aim in unplanned], min(left / 8, _LONGEST_PLANNING), is_effort=True)
        else:
            dropped.update(aim.question for aim in _search_slices(run, aims, seed, min(_ROUND_SECONDS, left / 2 + 0.5)))
