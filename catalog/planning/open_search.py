"""What `search --open` does next: the step with the best chance of a gain for each second.

A local search that has failed for t seconds is taken to succeed in the next with a chance that falls as 1 / t. A proof
ends in a gain either way, a better code or a closed cell, so it is begun once it should cost less than _PROOF_WORTH t
for each cell that it would close. A cell can also be closed by a proof that one of its terminated codes does not exist.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice
from sqlite3 import Connection

from catalog.planning.search import SearchOptions, slice_job
from catalog.store.constructed import best_construction
from catalog.store.reading.lookup import stored_distances
from catalog.store.reading.proofs import Progress
from catalog.store.summaries import exclusions, field_sizes
from ingest.bounds.cell_bound import Searches, doubtful_codes
from ingest.cells import Cell, fields_to
from ingest.code_types import CodeType
from ingest.derivation.routes import best_routes
from ingest.limits import SLICE_SECONDS
from ingest.properties import DISTANCE_PROPERTIES, Property
from ingest.results import FREE_DISTANCE, Question
from ingest.search.exhaustive.block_classes import can_classify
from ingest.search.proofs import question_of
from ingest.search.target import Target
from ingest.search.targets import TARGETS

_FIRST_SLICE, _FIELDS_TRIED = 2.0, 4
# A proof is worth so many seconds for each second of local search that has failed.
_PROOF_WORTH = 15
# Most cells give way sooner than this many seconds, and their terminated codes would only be a detour.
_STUBBORN = 30


def slice_seconds(number: int) -> float:
    return min(_FIRST_SLICE * 2.0 ** min(number, 20), SLICE_SECONDS)


@dataclass
class OpenProblem:
    """An open question. `weight` is how likely it is to give way, beside the others."""

    options: SearchOptions
    question: Question
    weight: float
    effort: float = 0.0
    slices: int = 0
    progress: Progress | None = None
    is_likely_empty: bool = False
    terminates: Cell | None = None  # the open cell, if this asks for its terminated code, and so only for a proof
    closes: int = 1  # the cells that a proof would close

    @property
    def local_score(self) -> float:
        return self.weight / (self.effort + _FIRST_SLICE)

    def is_due_a_plan(self, level: float) -> bool:
        """Unless there is probably no code, local search must have had a go, and have come round to it again."""
        return self.is_likely_empty or (self.effort >= 1 and self.local_score >= level / 2)

    @property
    def proof_score(self) -> float:
        return _PROOF_WORTH * self.closes / (self.progress.seconds_left + 1) if self.progress else 0.0


def _open_cells(connection: Connection, options: SearchOptions) -> Iterator[OpenProblem]:
    """The further a cell is below its bound, the more room it has."""
    name = options.sought.name if isinstance(options.sought, CodeType) else None
    columns = "q, n, k, degree, ifnull(free_distance, 0), upper_bound, search_seconds"
    table = "best_typed_codes where type = :name" if name else "best_codes where 1"
    query = f"select {columns} from {table} and status not in ('optimal', 'impossible') order by q, n, k, degree"
    for q, n, k, degree, known, bound, seconds in connection.execute(query, {"name": name}):
        weight = min(bound - known, 2) / (1 + (n * (degree + 1) / 200) ** 2)
        yield OpenProblem(options, question_of(Cell(q, n, k, degree), options.sought, known + 1), weight, seconds)


def _terminated_codes(connection: Connection, cells: Sequence[OpenProblem]) -> Iterator[OpenProblem]:
    """Those that a search can classify, unless a stored code or a family gives one."""
    blocks = [
        (problem, Cell(*code[:3], 0))
        for problem in cells
        if problem.question.degree and problem.question.property == FREE_DISTANCE and problem.effort >= _STUBBORN
        for _, code in doubtful_codes(problem.question.cell, problem.question.unreached)
    ]
    blocks = [(problem, block) for problem, block in blocks if can_classify(block)]
    known = stored_distances(connection, {"degree =": 0})
    known |= {cell: route.distance for cell, route in best_routes(known, {block for _, block in blocks}).items()}
    for problem, block in blocks:
        distance, built = problem.question.unreached, best_construction(block)
        if distance > max(known.get(block, 0), built.route.distance if built else 0):
            yield replace(problem, question=question_of(block, None, distance), terminates=problem.question.cell)


def cells_closed(question: Question, problems: Iterable[OpenProblem]) -> int:
    """How many of the open cells a proof would close, through the propagation rules and termination. At least 1."""
    searches = Searches({question.cell: question.unreached} if question.property == FREE_DISTANCE else {})
    asked = (each.question for each in problems if each.question.property == FREE_DISTANCE and not each.terminates)
    return max(sum(searches.bound(each.cell).value < each.unreached for each in asked), 1)


def _open_fields(connection: Connection, asked: Mapping[str, SearchOptions]) -> Iterator[OpenProblem]:
    """The least field that is still open, and the greatest few, since GF(59) may yield a code where GF(61) does not."""
    proofs = exclusions.unreached(connection)
    for row in field_sizes.read(connection, {"degree >": 0}):
        options, least, size = asked.get(row["property"]), row["least_open_q"], row["n"] * row["degree"]
        if not (least and options and isinstance(sought := options.sought, Property)):
            continue
        smaller = (Cell.of(row)._replace(q=q) for q in reversed(fields_to(row["q"] - 1)) if q > least)
        greatest = islice((c for c in smaller if not exclusions.is_impossible(sought, c, proofs)), _FIELDS_TRIED)
        for rank, cell in [(1, Cell.of(row)._replace(q=least)), *enumerate(greatest, 1)]:
            weight = 1 / rank / (1 + (size / 24) ** 4)
            yield OpenProblem(
                options, question_of(cell, sought), weight, is_likely_empty=cell.q == least and size <= 24
            )


def open_problems(
    connection: Connection,
    target: Target | None,
    is_chosen: Callable[[Cell], bool],
    seed: int,
    finished: Container[str],
) -> list[OpenProblem]:
    """With no target: the free distances, and the smallest fields of the properties that one distance decides."""
    targets = (
        [target] if target else [TARGETS[name] for name in (FREE_DISTANCE, *(p.name for p in DISTANCE_PROPERTIES))]
    )
    options = [SearchOptions(each, seed) for each in targets]
    found = [] if isinstance(options[0].sought, Property) else list(_open_cells(connection, options[0]))
    found += _open_fields(connection, {each.sought.name: each for each in options if each.sought})
    problems = list({each.question: each for each in reversed(found) if is_chosen(each.question.cell)}.values())[::-1]
    for problem in problems:
        job = problem.options.job(problem.question.cell)
        problem.slices = next(number for number in count() if slice_job(job, number, 0).key not in finished)
        problem.effort = max(problem.effort, sum(map(slice_seconds, range(problem.slices))))
    return [*problems, *_terminated_codes(connection, problems)]
