"""Spends a total of seconds on whichever open problems promise most, and says what that changed."""

import time
from collections.abc import Callable

from catalog.planning.open_search import OpenProblem, cells_closed, open_problems, slice_seconds
from catalog.planning.search import (
    slice_job,
)
from catalog.running.proofs import LONGEST_PLANNING, current_progress, make_plans, prove
from catalog.running.run import Run
from catalog.running.searches import open_jobs
from catalog.store.file.database import Database
from catalog.store.reading.proofs import finished_jobs
from catalog.store.summaries import field_sizes
from ingest.cells import Cell
from ingest.job import Job
from ingest.results import FREE_DISTANCE, Question
from ingest.search.target import Target

# Seconds between two looks at the catalogue.
_ROUND_SECONDS = 20
# What is still possible, from the least to the greatest: a free distance, or with no q a smallest field.
Standings = dict[tuple[str, int | None, int, int, int], tuple[int, int]]


def _search_slices(run: Run, problems: list[OpenProblem], seconds: float) -> list[OpenProblem]:
    """The best slices that keep the workers busy for so long. Returns the problems that turned out to need none."""
    planned: list[Job] = []
    while sum(job.budget for job in planned) < seconds * run.workers:
        problem = max(problems, key=lambda problem: problem.local_score)
        if not (jobs := open_jobs(run, [problem.question.cell], problem.options)):
            return [problem]
        planned.append(slice_job(jobs[0], problem.slices, min(slice_seconds(problem.slices), seconds)))
        problem.slices, problem.effort = problem.slices + 1, problem.effort + planned[-1].budget
    return [] if run.new_jobs(sorted(planned, key=lambda job: -job.budget), "Searching") else [problem]


def search_open(run: Run, target: Target | None, is_chosen: Callable[[Cell], bool], seed: int, total: float) -> int:
    """Until so many seconds have passed, or nothing is open. Returns how many questions were open at first."""
    deadline, at_first, first_cells = time.monotonic() + total, None, set[Cell]()
    planned, given_up, dropped = set[Question](), set[Question](), set[Question]()
    while True:
        with run.database.reading() as connection:
            found = open_problems(connection, target, is_chosen, seed, finished_jobs(connection))
        first_cells = first_cells or {problem.question.cell for problem in found if not problem.terminates}
        # A terminated code that turns out to exist is stored, but its cell is not what was asked for.
        found = [each for each in found if each.terminates or each.question.degree or each.question.cell in first_cells]
        problems = [problem for problem in found if problem.question not in dropped]
        searched, left = [problem for problem in problems if not problem.terminates], deadline - time.monotonic()
        at_first = len(searched) if at_first is None else at_first
        if not searched or left < 0.5 or run.summary.failures:
            return at_first
        stored = current_progress(
            run.database, [problem.question for problem in problems if problem.question not in given_up]
        )
        for problem in problems:
            progress = stored.get(problem.question)
            problem.progress = progress if progress and progress.seconds_left < left * run.workers else None
            problem.closes = cells_closed(problem.question, found) if problem.progress else 1
        best, level = (
            max(problems, key=lambda problem: problem.proof_score),
            max(problem.local_score for problem in problems),
        )
        unplanned = [
            problem
            for problem in sorted(problems, key=lambda problem: -problem.local_score)
            if problem.is_due_a_plan(level) and problem.question not in {*planned, *stored}
        ][: 8 * run.workers]
        if best.progress and best.proof_score > level:
            seconds = min(3 * best.progress.seconds_left + 10, left * run.workers)
            if prove(run, best.progress, seconds, is_effort=True) < seconds:
                given_up.add(best.question)  # it is answered, or it cannot be
        elif unplanned:
            planned.update(problem.question for problem in unplanned)
            make_plans(
                run, [problem.question for problem in unplanned], min(left / 8, LONGEST_PLANNING), is_effort=True
            )
        else:
            dropped.update(
                problem.question for problem in _search_slices(run, searched, min(_ROUND_SECONDS, left / 2 + 0.5))
            )


def standings(database: Database, target: Target | None) -> Standings:
    """Those of a type are left out unless it is the target."""
    columns = "q, n, k, degree, free_distance, upper_bound"
    typed = f"select type, {columns} from best_typed_codes where label > '' and type = ?"
    with database.reading() as connection:
        query = f"select ?, {columns} from best_codes union all {typed}"
        found: Standings = {
            row[:5]: row[5:] for row in connection.execute(query, (FREE_DISTANCE, target and target.name))
        }
        for row in field_sizes.read(connection, {}):
            found[row["property"], None, row["n"], row["k"], row["degree"]] = row["least_open_q"] or row["q"], row["q"]
    return found
