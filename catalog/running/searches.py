"""Spends a budget on each of some cells."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from catalog.planning.fields import next_fields
from catalog.planning.refine import spectra_jobs
from catalog.planning.search import (
    SearchJob,
    SearchOptions,
    ranking_jobs,
    search_jobs,
    slice_job,
    unsearched,
)
from catalog.planning.selection import Selection
from catalog.running.profiles import search_odp_codes, search_profiles
from catalog.running.proofs import LONGEST_PLANNING, PROOF_SHARE, current_progress, make_plans, prove
from catalog.running.run import Run
from catalog.store.schema.plain import among
from ingest.cells import Cell
from ingest.limits import RECORD_BUDGET, SEARCH_BUDGET, SLICE_SECONDS
from ingest.profiles import Shape
from ingest.properties import Property
from ingest.questions import question_text
from ingest.results import FREE_DISTANCE, Question
from ingest.search.proofs import searches_for
from ingest.search.targets import TARGETS
from ingest.spectra.ranking import ODP, Ranking

_DISTANCE_SHARE = 0.5


def open_jobs(run: Run, cells: Sequence[Cell], options: SearchOptions) -> list[SearchJob]:
    with run.database.reading() as connection:
        return list(search_jobs(connection, cells, options))


def _note_unplanned(run: Run, questions: Sequence[Question]) -> None:
    planned = current_progress(run.database, questions)
    for question in (question for question in questions if question not in planned):
        cause = "the budget ended first. Give a larger --budget" if searches_for(question) else "the cell is too large"
        run.summary.notes.append(f"{question_text(question)}: no proof was begun, as {cause}.")


def _say_skipped(run: Run, count: int) -> None:
    run.observer.say(f"{count} open cells were searched like this before. Another --seed or --budget tries them again.")


def _search_cells(run: Run, cells: Sequence[Cell], options: SearchOptions) -> None:
    """First one short job a cell. What is left of a larger budget goes to long proofs, and to slices of local search.

    A lone cell has the budget on each worker.
    """
    jobs, only_proofs = open_jobs(run, cells, options), options.exhaustive
    first, is_effort = (
        min(options.budget or 0, SEARCH_BUDGET),
        not (only_proofs or isinstance(options.sought, Property)),
    )
    skipped = len(jobs) - run.new_jobs([replace(job, budget=first) for job in jobs], "Searching")
    shares = run.workers if len(jobs) == 1 else 1
    further = (options.budget or 0) * options.parts - (0 if only_proofs else first)
    left = {Cell.of(job.arguments): further * shares for job in jobs if further > 0}
    tried, slices, jobs_before = set[Question](), Counter[Cell](), run.jobs_run
    while jobs := open_jobs(run, cells, options) if left else []:
        run.new_jobs([job for job in jobs if "has_blocks" in job.arguments])  # a proof met blocks for these cells too
        jobs = [job for job in jobs if left.get(Cell.of(job.arguments), 0) > 0]
        if questions := [question for question in map(options.asked_by, jobs) if question not in tried]:
            tried.update(questions)
            make_plans(run, questions, min(further, LONGEST_PLANNING), is_effort=is_effort)
            for question, progress in current_progress(run.database, questions).items():
                if only_proofs or progress.seconds_left <= PROOF_SHARE * left[question.cell]:
                    left[question.cell] -= prove(run, progress, left[question.cell], is_effort=is_effort)
            continue
        if only_proofs or not jobs:
            _note_unplanned(run, list(map(options.asked_by, jobs)))
            break
        planned = []
        for job in jobs:
            cell = Cell.of(job.arguments)
            seconds = min(SLICE_SECONDS, left[cell] / shares)
            planned += [slice_job(job, slices[cell] + share, seconds) for share in range(shares)]
            slices[cell], left[cell] = slices[cell] + shares, round(left[cell] - seconds * shares, 6)
        run.new_jobs(planned, "Searching")
    if skipped and run.jobs_run == jobs_before:
        _say_skipped(run, skipped)


def _search_ranking(run: Run, cells: Sequence[Cell], rank: Ranking, options: SearchOptions) -> None:
    """First the free distance, where nobody has searched for it, and the bit errors that the stored codes lack."""
    with run.database.reading() as connection:
        fresh = unsearched(connection, cells)
    budget, asked = (options.budget or 0) * _DISTANCE_SHARE, set(cells)
    _search_cells(run, fresh, replace(options, target=TARGETS[FREE_DISTANCE], budget=budget, parts=1))
    with run.database.reading() as connection:
        lacking = spectra_jobs(connection, RECORD_BUDGET, among("n", {cell.n for cell in cells if cell.q == 2}))
    run.new_jobs(job for job in lacking if Cell.of(json.loads(job.payload)) in asked)
    with run.database.reading() as connection:
        planned = ranking_jobs(connection, cells, rank, options)
    if skipped := len(planned) - run.new_jobs(planned, "Searching"):
        _say_skipped(run, skipped)


def _search_smallest_fields(run: Run, selection: Selection, sought: Property, options: SearchOptions) -> None:
    """All (n, k, degree) go on together, so that those which need the same superregular blocks share their jobs."""
    tried = set[Cell]()
    while True:
        with run.database.reading() as connection:
            cells = next_fields(connection, selection, sought, tried)
        if not cells:
            return
        tried.update(cells)
        _search_cells(run, cells, options)


def search(run: Run, selection: Selection, options: SearchOptions) -> None:
    seeks, cells = options.target.seeks, selection.cells
    if selection.depth is not None:
        search_profiles(run, {Shape(*cell[:3]): selection.depth for cell in cells}, options)
    elif seeks is ODP:
        search_odp_codes(run, cells, options)
    elif isinstance(seeks, Ranking):
        _search_ranking(run, cells, seeks, options)
    elif isinstance(seeks, Property) and selection.is_any_field:
        _search_smallest_fields(run, selection, seeks, options)
    else:
        _search_cells(run, cells, options)
