"""The jobs of `search`."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

from sqlalchemy import Connection, select

from catalog.store.reading import lookup
from catalog.store.schema.models import BestCodeRow, CodeRow, MatricesRow
from catalog.store.summaries import exclusions, typed
from catalog.store.summaries.status import UNSEARCHED
from ingest.cells import Cell
from ingest.code_types import TYPES, flag_of, weight_divisor
from ingest.job import Job
from ingest.results import DISTANCE_TARGETS, Arguments, MatrixJson, ProofPlan, Question
from ingest.search.mdp.toeplitz import ToeplitzShape, is_settled_by_blocks
from ingest.search.proofs import question_of

# (n, k, degree) steps to the cells whose best codes make good starts. Past this length they only bloat a job.
_RELATIVES = ((0, 0, 0), (0, 0, -1), (-1, 0, 0), (1, 0, 0), (-1, -1, 0), (1, 1, 0))
_LONGEST_RELATIVE = 32
_JOB_SECONDS = 0.1


def _related_cells(cell: Cell) -> set[Cell]:
    q, n, k, degree = cell
    if n > _LONGEST_RELATIVE:
        return set()
    near = {Cell(q, n + a, k + b, degree + c) for a, b, c in _RELATIVES}
    halves = {Cell(q, n // parts, k, degree) for parts in (2, 3) if n % parts == 0}
    near.add(Cell(q, n * (degree // k + 1), k - degree % k, 0))  # that of the rows of least degree
    return near | halves | {Cell(q, n, size, 0) for size in range(1, n) if degree and abs(size - k) <= degree}


def _typed_standing(connection: Connection, name: str, cell: Cell, bound: int) -> tuple[int, int, list[str]]:
    """The free distance that is known among the codes of a type, its bound, and codes of the type to start from."""
    plain = cast(sqlite3.Connection, connection.connection.driver_connection)
    given = {**lookup.conditions(*cell[:3], max_degree=cell.degree), f"{flag_of(name)} =": 1}
    codes = lookup.winners(plain, given)
    best = next((code for code in codes if code["degree"] == cell.degree), None)
    row = typed.row_of(plain, name, cell._asdict() | {"upper_bound": bound, "upper_bound_reason": ""}, best)
    return row["free_distance"] or 0, row["upper_bound"], [code["label"] for code in codes[:1]]


def search_jobs(connection: Connection, cells: Sequence[Cell], options: Arguments, parts: int = 1) -> Iterator[Job]:
    """A job for each cell whose target is neither reached nor proved impossible.

    Cells that ask for the same superregular blocks share one job. `parts` is in its key, so more parts run it again.
    """
    target, proofs, best = options["target"], exclusions.unreached(connection), BestCodeRow
    query = select(best.q, best.n, best.k, best.degree, best.free_distance, best.label)
    stored = {Cell(*row[:4]): row[4:] for row in connection.execute(query.where(best.q.in_({c.q for c in cells})))}
    holders = set() if target in DISTANCE_TARGETS else cells_with(connection, target)
    by_blocks: dict[tuple[int, ToeplitzShape], list[Cell]] = defaultdict(list)
    for cell in cells:
        known, upper_bound = stored[cell][0] if cell in stored else 0, exclusions.cell_bound(cell, proofs)[0]
        labels = [stored[other][1] for other in _related_cells(cell) if other in stored]
        if target in TYPES:
            known, upper_bound, starts = _typed_standing(connection, target, cell, upper_bound)
            labels += starts
        if target in DISTANCE_TARGETS:
            is_open = known < upper_bound
        else:
            is_open = cell not in holders and not exclusions.is_impossible(target, cell, proofs)
        if is_open and is_settled_by_blocks(target, cell):
            by_blocks[cell.q, ToeplitzShape.of(cell)].append(cell)
        elif is_open:
            payload = {"known": known, "upper_bound": upper_bound, "relatives": _generators(connection, labels)}
            if target == "strongly_mds":
                payload["mdp_codes"] = _mdp_generators(connection, cell)
            yield Job("search", "search", cell._asdict() | dict(options), options.get("budget", 0), json.dumps(payload))
    for first, *others in by_blocks.values():
        sources = _mdp_generators(connection, first)
        arguments = first._asdict() | dict(options) | ({"also": [cell[1:] for cell in others]} if others else {})
        if sources:  # a search that failed before will now succeed
            arguments["has_blocks"] = True
        elif parts > 1:
            arguments["parts"] = parts
        yield Job("search", "search", arguments, options.get("budget", 0), json.dumps({"mdp_codes": sources}))


def asked_by(job: Job) -> Question:
    return question_of(Cell.of(job.arguments), job.arguments["target"], json.loads(job.payload).get("known", 0) + 1)


def slice_job(job: Job, number: int, seconds: float) -> Job:
    """So many seconds more of its local search."""
    return replace(job, arguments=job.arguments | {"slice": number}, budget=seconds)


def _proof_arguments(question: Question, is_effort: bool) -> Arguments:
    is_counted = is_effort and question.property in DISTANCE_TARGETS
    reached = question.unreached - weight_divisor(question.property, question.cell)
    return question._asdict() | ({"reached": reached} if is_counted else {})


def plan_job(question: Question, seconds: float, is_effort: bool = False) -> Job:
    return Job("plan", "search", _proof_arguments(question, is_effort), seconds)


def parts_jobs(plan: ProofPlan, parts: Sequence[int], each: float, seconds: float, is_effort: bool) -> list[Job]:
    """A job takes about _JOB_SECONDS, if a part takes `each`. Those that could never start in time are left out."""
    arguments = _proof_arguments(plan.question, is_effort) | {"search": plan.search, "splits": plan.splits}
    size = min(int(_JOB_SECONDS / each) + 1, len(parts) // 8 + 1)
    return [
        Job("parts", "search", arguments | {"parts": list(parts[first : first + size])}, seconds, str(plan.estimate))
        for first in range(0, int(min(len(parts), 1000 + 20 * seconds / each)), size)
    ]


def _mdp_generators(connection: Connection, cell: Cell) -> list[MatrixJson]:
    """Of one stored code, if there is one, whose superregular blocks contain those that the cell needs."""
    code, shape = CodeRow, ToeplitzShape.of(cell)
    query = select(code.label, code.n, code.k, code.degree).where(code.q == cell.q, code.is_mdp.is_(True))
    rows = connection.execute(query.order_by(code.n, code.degree, code.label))
    labels = [label for label, n, k, degree in rows if ToeplitzShape.of(Cell(cell.q, n, k, degree)).contains(shape)]
    return _generators(connection, labels[:1])


def _generators(connection: Connection, labels: list[str]) -> list[MatrixJson]:
    query = select(MatricesRow.generator).where(MatricesRow.label.in_(labels)).order_by(MatricesRow.label)
    return list(connection.scalars(query))


def cells_with(connection: Connection, name: str) -> set[Cell]:
    query = select(CodeRow.q, CodeRow.n, CodeRow.k, CodeRow.degree).where(getattr(CodeRow, f"is_{name}"))
    return {Cell(*row) for row in connection.execute(query)}


def unsearched(connection: sqlite3.Connection, cells: Sequence[Cell]) -> list[Cell]:
    """Those whose best free distance has yet to be looked for."""
    query = "select q, n, k, degree from best_codes where status != ?"
    known = set(map(Cell._make, connection.execute(query, (UNSEARCHED,))))
    return [cell for cell in cells if cell not in known]


def ranking_jobs(connection: sqlite3.Connection, cells: Sequence[Cell], options: Arguments) -> list[Job]:
    """The free distance is part of a job's key, so that a cell is searched again once that has grown."""
    jobs = []
    for cell in cells:
        for leader in lookup.winners(connection, lookup.conditions(*cell), options["target"]):
            if code := lookup.certificate(connection, leader["label"]):
                arguments = cell._asdict() | options | {"free_distance": code["free_distance_lower"]}
                jobs.append(Job("search", "search", arguments, options["budget"], json.dumps(code["generator"])))
    return jobs
