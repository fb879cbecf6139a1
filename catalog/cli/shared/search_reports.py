"""What `catalog search` says of the cost of proofs, and of what a run has changed."""

import json
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import choose_catalogue
from catalog.cli.shared.options import DEFAULT_DB
from catalog.cli.shared.running import executing
from catalog.planning.search import asked_by, plan_job, search_jobs
from catalog.store.catalog import Catalog
from catalog.store.reading.proofs import Progress, progress_of
from catalog.wording.standing import duration_text, question_text
from ingest.cells import Cell
from ingest.code_types import TYPES
from ingest.job import Outcome
from ingest.limits import REFINE_BUDGET
from ingest.results import DISTANCE_TARGETS, FREE_DISTANCE, Arguments, Question
from ingest.search.proofs import HOPELESS_SECONDS, searches_for

# What is still possible, from the least to the greatest: a free distance, or with no q a smallest field.
Standings = dict[tuple[str, int | None, int, int, int], tuple[int, int]]


def _estimate(question: Question, known: Progress | Outcome) -> dict[str, object]:
    progress = known if isinstance(known, Progress) else known.plan and Progress(known.plan, {})
    row = question._asdict() | {"search": None, "parts": None, "finished_parts": 0, "seconds_left": None}
    if progress:
        row |= {"search": progress.plan.search, "parts": progress.parts, "finished_parts": len(progress.finished)}
        seconds = progress.seconds_left
        about = "at least" if seconds > HOPELESS_SECONDS else "about"
        return row | {"seconds_left": round(seconds, 1), "verdict": f"{about} {duration_text(seconds)} of CPU"}
    assert isinstance(known, Outcome)
    for proof in known.exhaustions:
        row |= {"search": proof.search, "parts": 1, "seconds_left": proof.seconds}
        return row | {"verdict": f"{duration_text(proof.seconds)} of CPU"}
    return row | {"verdict": "no proof: a code reaches it" if known.entries else known.error or "out of reach"}


def show_estimates(
    db: Path, cells: Sequence[Cell], options: Arguments, workers: int | None, scheduler: str | None, as_json: bool
) -> None:
    """Of the next proof in each open cell, from a small sample of its parts. Nothing is stored."""
    database = choose_catalogue(None if db == DEFAULT_DB else db, example=False).catalog.database
    with database.reading() as connection:
        searches = list(search_jobs(connection, cells, options))
    empty = [job for job in searches if options["target"] in DISTANCE_TARGETS and not json.loads(job.payload)["known"]]
    for job in empty:
        output.say(
            f"{Cell.of(job.arguments)} has no stored code, so there is no distance to rule out. Search it first."
        )
    if not (questions := [asked_by(job) for job in searches if job not in empty]):
        output.fail("None of those cells has an open question.")
    with database.plain() as plain:
        stored = {question: progress_of(plain, question) for question in questions}
    known: dict[Question, Progress | Outcome] = {
        question: each for question, each in stored.items() if each and each.plan.search in searches_for(question)
    }
    jobs = [plan_job(question, REFINE_BUDGET) for question in questions if question not in known]
    with executing(workers, scheduler) as (execute, _), closing(execute(jobs)) as outcomes:
        known |= {Question.of(outcome.job.arguments): outcome for outcome in outcomes}

    def layout(row: dict[str, object]) -> list[object]:
        return [
            question_text(Question.of(row)),
            row["search"] or "-",
            row["parts"] or "-",
            row["finished_parts"],
            row["verdict"],
        ]

    rows = [_estimate(question, known[question]) for question in questions]
    output.show_rows(rows, ("to rule out", "search", "parts", "finished", "cost"), layout, as_json)


def standings(catalog: Catalog) -> Standings:
    columns = "q, n, k, degree, free_distance, upper_bound"
    query = (
        f"select ?, {columns} from best_codes union all select type, {columns} from best_typed_codes where label > ''"
    )
    with catalog.database.plain() as connection:
        found: Standings = {row[:5]: row[5:] for row in connection.execute(query, (FREE_DISTANCE,))}
    for row in catalog.smallest_fields():
        found[row["property"], None, row["n"], row["k"], row["degree"]] = row["least_open_q"] or row["q"], row["q"]
    return found


def show_changes(before: Standings, after: Standings, code_type: str | None, as_json: bool) -> None:
    """Those of a type are left out unless it was searched."""

    def span(ends: tuple[int, int] | None) -> str:
        return "none" if ends is None else str(ends[0]) if ends[0] == ends[1] else f"{ends[0]} to {ends[1]}"

    changed = {
        k: ends for k, ends in after.items() if before.get(k) != ends and (k[0] not in TYPES or k[0] == code_type)
    }
    for key, ends in changed.items():
        name, q = key[:2]
        if as_json:
            row = dict(zip(("property", *Cell._fields), key, strict=True))
            output.show_json(row | {"before": before.get(key), "after": ends})
        else:
            what = f"over GF({q}), {f'{name}, ' * (name in TYPES)}free distance" if q else f"{name}, smallest field"
            output.show(f"{key[2:]} {what}: was {span(before.get(key))}, is {span(ends)}")
    settled = sum(low == high for low, high in changed.values())
    summary = (
        f"{len(changed):,} entries changed, of which {settled:,} are now settled." if changed else "Nothing changed."
    )
    (output.say if as_json else output.show)(summary)
