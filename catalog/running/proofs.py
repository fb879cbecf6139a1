"""Runs the parts of long exhaustive searches, and says how far they are."""

import random
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from math import inf

from catalog.planning.search import parts_jobs, plan_job
from catalog.running.run import Run
from catalog.store.collector import collect
from catalog.store.file.database import Database
from catalog.store.reading.proofs import Progress, exhaustions, progress_of
from catalog.store.schema.rows import ExhaustionRecord
from catalog.wording.standing import duration_text
from ingest.constructions.records import proof_job
from ingest.errors import require
from ingest.job import Outcome
from ingest.limits import REFINE_BUDGET
from ingest.questions import proved_text, question_text
from ingest.results import Question
from ingest.search.proofs import searches_for

# Beside a local search, a proof is begun only if it should need no more than this part of the time that is left.
PROOF_SHARE = 0.8
LONGEST_PLANNING = 60


def current_progress(database: Database, questions: Sequence[Question]) -> dict[Question, Progress]:
    """Of those that have a plan by this version of its search."""
    with database.reading() as connection:
        found = {question: progress_of(connection, question) for question in questions}
    return {question: each for question, each in found.items() if each and each.plan.search in searches_for(question)}


def make_plans(run: Run, questions: Sequence[Question], seconds: float, *, is_effort: bool) -> None:
    """For those that have none. A short proof is finished on the way."""
    planned = current_progress(run.database, questions)
    run.new_jobs([plan_job(each, seconds, is_effort) for each in questions if each not in planned], "Planning proofs")


def run_parts(
    run: Run, progress: Progress, parts: Sequence[int], seconds: float = inf, *, is_effort: bool = False
) -> float:
    """Until they are done, one holds a code, or so many CPU seconds are spent. Returns the seconds that were."""
    plan, title, done, spent = progress.plan, question_text(progress.plan.question), 0, 0.0
    each = max(progress.seconds_left / max(len(progress.missing), 1), plan.estimate / progress.parts / 4, 1e-3)
    if recorded := [progress.finished[part].seconds for part in parts if part in progress.finished]:
        each = max(sum(recorded) / len(recorded), 1e-3)
    before = 0 if progress.missing != parts else len(progress.finished)

    def watched(outcomes: Iterator[Outcome]) -> Iterator[Outcome]:
        nonlocal done, spent
        began = time.monotonic()
        for outcome in outcomes:
            yield outcome
            done, spent = done + len(outcome.parts), spent + sum(part.seconds for part in outcome.parts)
            left = (time.monotonic() - began) * (len(parts) / max(done, 1) - 1)
            advance(before + done, f"about {duration_text(left)} left")
            if len(outcome.parts) < len(outcome.job.arguments["parts"]):  # a code, a failure, or the clock
                spent = spent if outcome.entries or outcome.error else max(spent, seconds)
                return
            if spent >= seconds:
                return

    run.observer.say(
        f"{title}: {len(parts):,} of {progress.parts:,} parts to run, about {duration_text(each * len(parts))} of CPU."
    )
    jobs = parts_jobs(plan, parts, each, seconds, is_effort)
    with run.observer.stage(title, before + len(parts)) as advance, closing(run.execute(jobs)) as outcomes:
        collect(run.database, watched(outcomes), run.summary)
    return spent


def prove(run: Run, progress: Progress, seconds: float, *, is_effort: bool = False) -> float:
    """Goes on with a proof, as `run_parts` does, and notes how it stands afterwards."""
    question, codes = progress.plan.question, run.summary.new
    spent = run_parts(run, progress, progress.missing, seconds, is_effort=is_effort)
    now = current_progress(run.database, [question]).get(question)
    if now and not now.missing:
        run.summary.notes.append(proved_text(question))
    elif now and run.summary.new == codes:
        run.summary.notes.append(
            f"{question_text(question)}: {len(now.finished):,} of {now.parts:,} parts are stored, and the others need "
            f"about {duration_text(now.seconds_left)} of CPU. The same command goes on from here."
        )
    return spent


def repeat_proof(run: Run, row: ExhaustionRecord, chosen: list[int], sample: int | None, rng: random.Random) -> None:
    """Runs the chosen parts of a recorded proof again, or else a sample of them, or else all."""
    question = Question.of(row)
    if row["search"] not in searches_for(question):
        run.summary.failures.append(f"{question_text(question)}: this version cannot run the {row['search']}.")
    elif (progress := current_progress(run.database, [question]).get(question)) is None:
        run.run([proof_job(question, REFINE_BUDGET)], "Repeating")
    else:
        require(max(chosen, default=0) < progress.parts, f"That proof has the parts 0 to {progress.parts - 1}.")
        recorded = [part.part for part in progress.finished.values() if part.is_recorded]
        run_parts(run, progress, chosen or sorted(rng.sample(recorded, min(sample or len(recorded), len(recorded)))))


def repetitions(database: Database, questions: Sequence[Question]) -> list[tuple[ExhaustionRecord, list[bool]]]:
    """Each proof, and for each of its parts whether that is still only recorded."""
    with database.reading() as connection:
        rows = {Question.of(row): row for row in exhaustions(connection)}
    parts = {asked: each.finished.values() for asked, each in current_progress(database, questions).items()}
    return [
        (rows[asked], [part.is_recorded for part in parts.get(asked, ())] or [rows[asked]["is_recorded"]])
        for asked in questions
    ]
