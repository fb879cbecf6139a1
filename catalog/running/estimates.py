"""What the next proof in each open cell would cost, from a small sample of its parts. Nothing is stored."""

import json
from collections.abc import Sequence
from contextlib import closing

from catalog.planning.search import SearchOptions, plan_job, search_jobs
from catalog.running.observer import Observer
from catalog.running.proofs import current_progress
from catalog.running.run import Workers
from catalog.store.file.database import Database
from catalog.store.reading.proofs import Progress
from catalog.wording.standing import duration_text
from ingest.cells import Cell
from ingest.errors import NotFoundError
from ingest.job import Outcome
from ingest.limits import REFINE_BUDGET
from ingest.properties import Property
from ingest.results import Question
from ingest.search.proofs import HOPELESS_SECONDS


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


def estimates(
    database: Database, cells: Sequence[Cell], options: SearchOptions, workers: Workers, observer: Observer
) -> list[dict[str, object]]:
    with database.reading() as connection:
        searches = list(search_jobs(connection, cells, options))
    questions = []
    for job in searches:
        if isinstance(options.sought, Property) or json.loads(job.payload)["known"]:
            questions.append(options.asked_by(job))
        else:
            cell = Cell.of(job.arguments)
            observer.say(f"{cell} has no stored code, so there is no distance to rule out. Search it first.")
    if not questions:
        raise NotFoundError("None of those cells has an open question.")
    known: dict[Question, Progress | Outcome] = {**current_progress(database, questions)}
    with closing(workers.execute([plan_job(each, REFINE_BUDGET) for each in questions if each not in known])) as plans:
        known |= {Question.of(outcome.job.arguments): outcome for outcome in plans}
    return [_estimate(question, known[question]) for question in questions]
