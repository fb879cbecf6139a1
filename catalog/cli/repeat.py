"""`catalog repeat`."""

import random
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import ChosenCatalogue, Example, ReadDb, choose_catalogue
from catalog.cli.shared.options import Degree, Dimension, Jobs, Json, Length, Scheduler, count_option
from catalog.cli.shared.running import running
from catalog.running.proofs import repeat_proof, repetitions
from catalog.running.run import Run
from catalog.store.reading.proofs import exhaustions
from ingest.errors import require
from ingest.questions import question_text
from ingest.results import Question


@contextmanager
def _writable(source: ChosenCatalogue) -> Iterator[Path]:
    """Nothing writes to the shipped catalogue, so its proofs are repeated in a copy that is not kept."""
    if source.path:
        yield source.path
        return
    with TemporaryDirectory() as folder:
        yield shutil.copyfile(source.catalog.database.path, Path(folder, "example.db"))


def _report(run: Run, questions: list[Question], as_json: bool) -> None:
    for row, flags in repetitions(run.database, questions):
        question = Question.of(row)
        if all(flags):
            output.fail(f"{question_text(question)}: no part was repeated to its end, so the record is unconfirmed.")
        if as_json:
            output.show_json({**row, "repeated_parts": flags.count(False)})
        else:
            counts = f"{flags.count(False):,} of {len(flags):,}"
            output.show(f"{question_text(question)}: {counts} parts repeated here. They agree with the record.")


def repeat(
    q: Annotated[int | None, count_option("--q", "Field size.", 2)] = None,
    n: Length = None,
    k: Dimension = None,
    degree: Degree = None,
    sample: Annotated[int | None, count_option("--sample", "So many random parts of each; default: all.", 1)] = None,
    part: Annotated[list[int] | None, typer.Option("--part", min=0, help="This part; repeatable.")] = None,
    seed: Annotated[int | None, count_option("--seed", "Seed of the sample; by default a new one.")] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    db: ReadDb = None,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """Run again the parts of proofs that are only recorded.

    Each must test as many candidates as its record says.
    """
    require(not (sample and part), "Give --sample or --part, not both.")
    with _writable(source := choose_catalogue(db, example)) as path:
        with running(path, jobs, scheduler, as_json, create=False, is_result=False) as run:
            with run.database.reading() as connection:
                rows = exhaustions(connection, {"q =": q, "n =": n, "k =": k, "degree =": degree, "is_recorded =": 1})
            if not rows:
                output.fail(f"{source.path or 'The example'} has no such proof that is only recorded.")
            for row in rows:
                repeat_proof(run, row, sorted(set(part or ())), sample, random.Random(seed))
        _report(run, list(map(Question.of, rows)), as_json)
