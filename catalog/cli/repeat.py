"""`catalog repeat`."""

import random
from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.options import DEFAULT_DB, Db, Jobs, Json, Scheduler, count_option
from catalog.cli.shared.proving import current_progress, run_parts
from catalog.cli.shared.running import Run, running
from catalog.store.reading import queries
from catalog.store.schema.models import ExhaustionRow
from catalog.store.schema.rows import ExhaustionRecord
from catalog.wording.standing import question_text
from ingest.constructions.records import proof_job
from ingest.errors import require
from ingest.limits import REFINE_BUDGET
from ingest.results import Question
from ingest.search.proofs import VERSIONS


def _repeat(run: Run, row: ExhaustionRecord, chosen: list[int], sample: int | None, rng: random.Random) -> None:
    question = Question.of(row)
    if row["search"] not in VERSIONS:
        run.summary.failures.append(f"{question_text(question)}: this version cannot run the {row['search']}.")
    elif (progress := current_progress(run, [question]).get(question)) is None:
        run.run([proof_job(question, REFINE_BUDGET)], "Repeating")
    else:
        require(max(chosen, default=0) < progress.parts, f"That proof has the parts 0 to {progress.parts - 1}.")
        recorded = [part.part for part in progress.finished.values() if part.is_recorded]
        run_parts(run, progress, chosen or sorted(rng.sample(recorded, min(sample or len(recorded), len(recorded)))))


def repeat(
    q: Annotated[int | None, count_option("--q", "Field size.", 2)] = None,
    n: Annotated[int | None, count_option("--n", "Length.", 2)] = None,
    k: Annotated[int | None, count_option("--k", "Dimension.", 1)] = None,
    degree: Annotated[int | None, count_option("--degree", "Degree.")] = None,
    sample: Annotated[int | None, count_option("--sample", "So many random parts of each; default: all.", 1)] = None,
    part: Annotated[list[int] | None, typer.Option("--part", min=0, help="This part; repeatable.")] = None,
    seed: Annotated[int | None, count_option("--seed", "Seed of the sample; by default a new one.")] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Run again the parts of proofs that are only recorded.

    Each must test as many candidates as its record says.
    """
    require(not (sample and part), "Give --sample or --part, not both.")
    with running(db, jobs, scheduler, as_json, create=False, is_result=False) as run:
        with run.database.reading() as connection:
            rows = queries.rows(connection, ExhaustionRow, q=q, n=n, k=k, degree=degree, is_recorded=True)
        if not rows:
            output.fail(f"{db} has no such proof that is only recorded, so there is nothing to repeat.")
        for row in rows:
            _repeat(run, row, sorted(set(part or ())), sample, random.Random(seed))
    with run.database.reading() as connection:
        after = {Question.of(row): row for row in queries.rows(connection, ExhaustionRow)}
    stored = current_progress(run, list(map(Question.of, rows)))
    for question in map(Question.of, rows):
        flags = [each.is_recorded for each in stored[question].finished.values()] if question in stored else []
        flags = flags or [after[question]["is_recorded"]]
        if as_json:
            output.show_json({**after[question], "repeated_parts": flags.count(False)})
        else:
            output.show(f"{question_text(question)}: {flags.count(False):,} of {len(flags):,} parts repeated here.")
