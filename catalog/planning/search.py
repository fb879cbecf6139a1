"""The jobs of `search`."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from sqlite3 import Connection
from typing import cast

from catalog.store.reading import lookup
from catalog.store.schema.plain import among, fetch
from catalog.store.summaries import exclusions, typed
from catalog.store.summaries.status import UNSEARCHED
from ingest.cells import Cell
from ingest.code_types import CodeType
from ingest.job import Job, PartsArguments, ProofArguments, SearchArguments, Start
from ingest.properties import Property
from ingest.questions import Sought, sought_by
from ingest.results import MatrixJson, ProofPlan, Question
from ingest.search.mdp.toeplitz import ToeplitzShape, is_settled_by_blocks
from ingest.search.proofs import question_of
from ingest.search.target import Target
from ingest.spectra.ranking import Ranking

# (n, k, degree) steps to the cells whose best codes make good starts. Past this length they only bloat a job.
_RELATIVES = ((0, 0, 0), (0, 0, -1), (-1, 0, 0), (1, 0, 0), (-1, -1, 0), (1, 1, 0))
_LONGEST_RELATIVE = 32
_JOB_SECONDS = 0.1


SearchJob = Job[SearchArguments]


@dataclass(frozen=True)
class SearchOptions:
    """`budget` is in seconds a cell, and `parts` multiplies it. It is None where slices are handed out one by one."""

    target: Target
    seed: int = 0
    budget: float | None = None
    exhaustive: bool = False
    parts: int = 1

    @property
    def sought(self) -> Sought:
        """A ranking is among the codes of the largest free distance."""
        return None if isinstance(self.target.seeks, Ranking) else self.target.seeks

    def job(self, cell: Cell, payload: object = None) -> SearchJob:
        q, n, k, degree = cell
        arguments = SearchArguments(
            q=q, n=n, k=k, degree=degree, target=self.target.name, seed=self.seed, exhaustive=self.exhaustive
        )
        if self.budget is not None:
            arguments["budget"] = self.budget
        return Job("search", "search", arguments, self.budget or 0, json.dumps(payload))

    def asked_by(self, job: SearchJob) -> Question:
        return question_of(Cell.of(job.arguments), self.sought, json.loads(job.payload).get("known", 0) + 1)


def _related_cells(cell: Cell) -> set[Cell]:
    q, n, k, degree = cell
    if n > _LONGEST_RELATIVE:
        return set()
    near = {Cell(q, n + a, k + b, degree + c) for a, b, c in _RELATIVES}
    halves = {Cell(q, n // parts, k, degree) for parts in (2, 3) if n % parts == 0}
    near.add(Cell(q, n * (degree // k + 1), k - degree % k, 0))  # that of the rows of least degree
    return near | halves | {Cell(q, n, size, 0) for size in range(1, n) if degree and abs(size - k) <= degree}


def generators(connection: Connection, labels: Iterable[str]) -> list[MatrixJson]:
    query = f"select generator from matrices where {among('label', labels)} order by label"
    return [row["generator"] for row in fetch(connection, query)]


def _mdp_generators(connection: Connection, cell: Cell) -> list[MatrixJson]:
    """Of one stored code, if there is one, whose superregular blocks contain those that the cell needs."""
    query = "select label, q, n, k, degree from codes where q = ? and is_mdp order by n, degree, label"
    rows, shape = connection.execute(query, (cell.q,)), ToeplitzShape.of(cell)
    return generators(connection, [row[0] for row in rows if ToeplitzShape.of(Cell(*row[1:])).contains(shape)][:1])


def _typed_standing(connection: Connection, code_type: CodeType, cell: Cell, bound: int) -> tuple[int, int, list[str]]:
    """The free distance that is known among the codes of a type, its bound, and codes of the type to start from."""
    codes = lookup.winners(connection, lookup.of_type(lookup.conditions(*cell[:3], max_degree=cell.degree), code_type))
    best = next((code for code in codes if code["degree"] == cell.degree), None)
    row = typed.row_of(connection, code_type, cell, (bound, ""), best)
    return row["free_distance"] or 0, row["upper_bound"], [code["label"] for code in codes[:1]]


def cells_with(connection: Connection, sought: Property) -> set[Cell]:
    return set(map(Cell._make, connection.execute(f"select q, n, k, degree from codes where {sought.flag}")))


def _blocks_job(connection: Connection, cells: Sequence[Cell], options: SearchOptions) -> SearchJob:
    """One for cells that ask for the same superregular blocks. `parts` is in its key, so more parts run it again."""
    job = options.job(cells[0], Start(mdp_codes=(sources := _mdp_generators(connection, cells[0]))))
    if cells[1:]:
        job.arguments["also"] = [cell[1:] for cell in cells[1:]]
    if sources:  # a search that failed before will now succeed
        job.arguments["has_blocks"] = True
    elif options.parts > 1:
        job.arguments["parts"] = options.parts
    return job


def search_jobs(connection: Connection, cells: Sequence[Cell], options: SearchOptions) -> Iterator[SearchJob]:
    """A job for each cell whose target is neither reached nor proved impossible."""
    sought, proofs = options.sought, exclusions.unreached(connection)
    query = f"select q, n, k, degree, free_distance, label from best_codes where {among('q', {c.q for c in cells})}"
    stored = {Cell(*row[:4]): row[4:] for row in connection.execute(query)}
    if isinstance(sought, Property):
        holders = cells_with(connection, sought)
        cells = [cell for cell in cells if cell not in holders and not exclusions.is_impossible(sought, cell, proofs)]
    by_blocks: dict[tuple[int, ToeplitzShape], list[Cell]] = defaultdict(list)
    for cell in cells:
        if is_settled_by_blocks(sought, cell):
            by_blocks[cell.q, ToeplitzShape.of(cell)].append(cell)
            continue
        known, upper_bound = stored[cell][0] if cell in stored else 0, exclusions.cell_bound(cell, proofs)[0]
        labels = [stored[other][1] for other in _related_cells(cell) if other in stored]
        if isinstance(sought, CodeType):
            known, upper_bound, starts = _typed_standing(connection, sought, cell, upper_bound)
            labels += starts
        if isinstance(sought, Property) or known < upper_bound:
            start = Start(known=known, upper_bound=upper_bound, relatives=generators(connection, labels))
            if isinstance(sought, Property):
                start["mdp_codes"] = _mdp_generators(connection, cell)
            yield options.job(cell, start)
    yield from (_blocks_job(connection, alike, options) for alike in by_blocks.values())


def slice_job(job: SearchJob, number: int, seconds: float) -> SearchJob:
    """So many seconds more of its local search."""
    arguments = job.arguments.copy()
    arguments["slice"] = number
    return replace(job, arguments=arguments, budget=seconds)


def _proof_arguments(question: Question, is_effort: bool) -> ProofArguments:
    arguments = cast(ProofArguments, question.as_key())
    if is_effort and not isinstance(sought := sought_by(question), Property):
        arguments["reached"] = question.unreached - (sought.weight_divisor(question.cell) if sought else 1)
    return arguments


def plan_job(question: Question, seconds: float, is_effort: bool = False) -> Job[ProofArguments]:
    return Job("plan", "search", _proof_arguments(question, is_effort), seconds)


def parts_jobs(plan: ProofPlan, parts: Sequence[int], each: float, seconds: float, is_effort: bool) -> list[Job]:
    """A job takes about _JOB_SECONDS, if a part takes `each`. Those that could never start in time are left out."""
    shared, size = _proof_arguments(plan.question, is_effort), min(int(_JOB_SECONDS / each) + 1, len(parts) // 8 + 1)
    batches = (parts[at : at + size] for at in range(0, int(min(len(parts), 1000 + 20 * seconds / each)), size))
    arguments = (PartsArguments(**shared, search=plan.search, splits=plan.splits, parts=[*some]) for some in batches)
    return [Job("parts", "search", given, seconds, str(plan.estimate)) for given in arguments]


def unsearched(connection: Connection, cells: Sequence[Cell]) -> list[Cell]:
    """Those whose best free distance has yet to be looked for."""
    query = "select q, n, k, degree from best_codes where status != ?"
    known = set(map(Cell._make, connection.execute(query, (UNSEARCHED,))))
    return [cell for cell in cells if cell not in known]


def ranking_jobs(connection: Connection, cells: Sequence[Cell], rank: Ranking, options: SearchOptions) -> list[Job]:
    """The free distance is part of a job's key, so that a cell is searched again once that has grown."""
    jobs: list[Job] = []
    for cell in cells:
        for leader in lookup.winners(connection, lookup.conditions(*cell), rank):
            job = options.job(cell, generators(connection, [leader["label"]])[0])
            job.arguments["free_distance"] = leader["free_distance_lower"]
            jobs.append(job)
    return jobs
