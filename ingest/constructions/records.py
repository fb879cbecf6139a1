"""What `catalog search` and `derive` have found.

Of a code only the matrix is kept, so it is certified afresh. A proof is repeated if it is short. Otherwise it is stored
as recorded, with its parts, and `catalog repeat` runs any of those again.
"""

import csv
import json
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NotRequired, TypedDict, cast

from ingest.cells import Cell
from ingest.constructions.family import Built, Family, Parameter, Recipe, Request, given, no_paper
from ingest.errors import require
from ingest.job import EffortArguments, Job, Outcome
from ingest.lazy import deferred
from ingest.limits import is_within
from ingest.profiles import GREATER, profile_in
from ingest.questions import asks_distance
from ingest.results import (
    FREE_DISTANCE,
    Effort,
    Exhaustion,
    FinishedPart,
    MatrixJson,
    ProofPlan,
    Question,
)

with deferred():
    from ingest.algebra.code import Code

RECORDS, PROOFS, EFFORTS, REPEATS = (
    Path(__file__).parent / "data" / name for name in ("records.jsonl", "proofs.jsonl", "efforts.csv", "repeats.csv")
)
# Unless the family is named, a proof is repeated only if it needs no more than this part of the budget.
_PROOF_SHARE = 0.25


class Record(TypedDict):
    """A code by whichever of its matrices is smaller."""

    label: str
    q: int
    generator: NotRequired[MatrixJson]
    parity_check: NotRequired[MatrixJson]
    found_by: str
    depth: NotRequired[int]  # to which it has the best profile


class RecordedProof(TypedDict):
    """`candidates` and `seconds` are those of each part. A proof that is one short part has no `splits`."""

    question: list[Any]
    search: str
    splits: list[int]
    candidates: list[int]
    seconds: list[float]


@cache
def recorded_proofs() -> dict[Question, RecordedProof]:
    return {Question(*proof["question"]): proof for proof in map(json.loads, PROOFS.read_text("utf-8").splitlines())}


@cache
def recorded_repeats() -> dict[Question, float]:
    """The statements that the independent checker has proved again, with the CPU seconds that it took."""
    _, *rows = csv.reader(REPEATS.read_text("utf-8").splitlines())
    return {
        Question(int(q), int(n), int(k), int(degree), name, int(unreached)): float(seconds)
        for q, n, k, degree, name, unreached, seconds in rows
    }


@cache
def recorded_codes() -> dict[str, Record]:
    return {record["label"]: record for record in map(json.loads, RECORDS.read_text("utf-8").splitlines())}


def build(**arguments: Any) -> Built:
    (label,) = given(arguments, "records", "label")
    require(
        label in recorded_codes(), f"No record is labelled {label}. `catalog ingest --family records` stores them all."
    )
    record = recorded_codes()[label]
    return Built(Code.from_dict(record), record["found_by"], depth=record.get("depth", 0))


def recorded_fields() -> list[int]:
    """The fields that have a recorded code or proof."""
    return sorted(
        {*(record["q"] for record in recorded_codes().values()), *(question.q for question in recorded_proofs())}
    )


def recipes(q: int, _max_n: int | None) -> Iterator[Recipe]:
    for label in recorded_codes():
        cell = Cell(*map(int, label.split(".")[:4]))
        if cell.q == q:
            yield Recipe(cell.n, cell.degree, {"label": label})


def proof_job(question: Question, budget: float) -> Job:
    """Repeats a short exhaustive search."""
    return Job("exhaust", FAMILY.name, question.as_key(), budget)


def recorded_proof_job(question: Question, budget: float) -> Job:
    """Repeats it if it is one part that fits in the budget, and else takes it in as recorded."""
    proof = recorded_proofs()[question]
    if not proof["splits"] and sum(proof["seconds"]) < budget:
        return proof_job(question, budget)
    return Job("record", FAMILY.name, question._asdict() | {"search": proof["search"]}, 0, json.dumps(proof))


def _further_jobs(request: Request) -> Iterator[Job]:
    """The proofs, and the effort behind each open cell.

    A proof that rules out a property matters only beside other fields, so it is taken only if the family is named.
    Only then is one repeated for a type, a profile or an MDS block code, which spares a first run the compiling of
    those searches.
    """

    def is_asked(cell: Cell) -> bool:
        return cell.q == request.q and is_within(cell.n, cell.degree, request.max_n, request.max_degree)

    for question in recorded_proofs():
        cell = question.cell._replace(degree=0) if profile_in(question.property, GREATER) else question.cell
        if is_asked(cell) and (request.is_named or asks_distance(question) or profile_in(question.property)):
            is_mds_block = not cell.degree and question.unreached > cell.n - cell.k
            share = 1 if request.is_named else _PROOF_SHARE * (question.property == FREE_DISTANCE and not is_mds_block)
            job = recorded_proof_job(question, request.budget * share)
            yield replace(job, budget=request.budget)
    for row in csv.DictReader(EFFORTS.read_text("utf-8").splitlines()):
        arguments = {key: {"seconds": float, "type": str}.get(key, int)(value) for key, value in row.items() if value}
        if is_asked(Cell.of(arguments)):
            yield Job("recall", FAMILY.name, arguments, 0)


def recall_effort(job: Job[EffortArguments]) -> Outcome:
    """Effort proves nothing, and so it is copied and not spent again."""
    return Outcome(job, efforts=[Effort(**job.arguments)])


def recall_proof(job: Job) -> Outcome:
    """The payload is the record. The store makes a proof of its parts only if none is missing."""
    question, proof = Question.of(job.arguments), cast(RecordedProof, json.loads(job.payload))
    counts = zip(proof["candidates"], proof["seconds"], strict=True)
    parts = [FinishedPart(part, *count, is_recorded=True) for part, count in enumerate(counts)]
    if not proof["splits"]:
        return Outcome(job, exhaustions=[Exhaustion(*question, *parts[0][1:3], proof["search"], 1, is_recorded=True)])
    plan = ProofPlan(question, proof["search"], proof["splits"], round(sum(proof["seconds"]), 2))
    return Outcome(job, plan=plan, parts=parts)


FAMILY = Family(
    name="records",
    summary="The best codes found by search or derived from others, for cells that no construction settles.",
    scope="every recorded code, proof and search effort; a short proof is repeated",
    parameters=(Parameter("label", "text", "the record's label"),),
    build=build,
    recipes=recipes,
    further_jobs=_further_jobs,
    source=no_paper("This catalogue's own records"),
)
