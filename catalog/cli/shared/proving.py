"""Runs the parts of long exhaustive searches, and says how far they are."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from math import inf

from catalog.cli.shared import output
from catalog.cli.shared.progress import progress_bar
from catalog.cli.shared.running import Run
from catalog.planning.search import parts_jobs, plan_job
from catalog.store.collector import collect
from catalog.store.reading.proofs import Progress, progress_of
from catalog.wording.standing import duration_text, question_text
from ingest.job import Outcome
from ingest.results import Question
from ingest.search.proofs import searches_for

# Between two lines of progress, where there is no terminal for a bar.
_REPORT_SECONDS = 15


def current_progress(run: Run, questions: Sequence[Question]) -> dict[Question, Progress]:
    """Of those that have a plan by this version of its search."""
    with run.database.plain() as connection:
        found = {question: progress_of(connection, question) for question in questions}
    return {question: each for question, each in found.items() if each and each.plan.search in searches_for(question)}


def make_plans(run: Run, questions: Sequence[Question], seconds: float, *, is_effort: bool) -> None:
    """For those that have none. A short proof is finished on the way."""
    planned = current_progress(run, questions)
    run.new_jobs([plan_job(each, seconds, is_effort) for each in questions if each not in planned], "Planning proofs")


def run_parts(
    run: Run, progress: Progress, parts: Sequence[int], seconds: float = inf, *, is_effort: bool = False
) -> float:
    """Until they are done, one holds a code, or so many CPU seconds are spent. Returns the seconds that were."""
    plan, title, done, spent = progress.plan, question_text(progress.plan.question), 0, 0.0
    each = max(progress.seconds_left / max(len(progress.missing), 1), plan.estimate / progress.parts / 4, 1e-3)
    before = 0 if progress.missing != parts else len(progress.finished)

    def watched(outcomes: Iterator[Outcome]) -> Iterator[Outcome]:
        nonlocal done, spent
        began = told = time.monotonic()
        for outcome in outcomes:
            yield outcome
            done, spent = done + len(outcome.parts), spent + sum(part.seconds for part in outcome.parts)
            now = time.monotonic()
            left = f"about {duration_text((now - began) * (len(parts) / max(done, 1) - 1))} left"
            bar.update(task, completed=before + done, description=f"{title}, {left}", refresh=True)
            if bar.disable and now > told + _REPORT_SECONDS:
                output.say(f"{title}: {before + done:,} of {before + len(parts):,} parts, {left}.")
                told = now
            if len(outcome.parts) < len(outcome.job.arguments["parts"]):  # a code, a failure, or the clock
                spent = spent if outcome.entries or outcome.error else max(spent, seconds)
                return
            if spent >= seconds:
                return

    output.say(
        f"{title}: {len(parts):,} of {progress.parts:,} parts to run, about {duration_text(each * len(parts))} of CPU."
    )
    with progress_bar() as bar, closing(run.execute(parts_jobs(plan, parts, each, seconds, is_effort))) as outcomes:
        task = bar.add_task(title, total=before + len(parts), completed=before)
        collect(run.database, watched(outcomes), run.summary)
    return spent


def prove(run: Run, progress: Progress, seconds: float, *, is_effort: bool = False) -> float:
    """Goes on with a proof, as `run_parts` does, and notes how it stands afterwards."""
    question, codes = progress.plan.question, run.summary.new
    spent = run_parts(run, progress, progress.missing, seconds, is_effort=is_effort)
    now = current_progress(run, [question]).get(question)
    if now and not now.missing:
        run.summary.notes.append(question.proved_text())
    elif now and run.summary.new == codes:
        run.summary.notes.append(
            f"{question_text(question)}: {len(now.finished):,} of {now.parts:,} parts are stored, and the others need "
            f"about {duration_text(now.seconds_left)} of CPU. The same command goes on from here."
        )
    return spent
