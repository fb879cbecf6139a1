"""What `search --open` does next: the step with the best chance of a gain for each second.

A local search that has failed for t seconds is taken to succeed in the next with a chance that falls as 1 / t. A proof
ends in a gain either way, a better code or a closed cell, so it is begun once it should cost less than _PROOF_WORTH t.
"""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from itertools import count, islice
from sqlite3 import Connection

from catalog.planning.search import slice_job
from catalog.store.reading.proofs import Progress
from catalog.store.schema.plain import fetch
from catalog.store.summaries import exclusions, field_sizes
from ingest.bounds import PROPERTIES
from ingest.cells import Cell, fields_to
from ingest.job import Job
from ingest.limits import SLICE_SECONDS
from ingest.results import DISTANCE_TARGETS, FREE_DISTANCE, Arguments, Question
from ingest.search.proofs import question_of

_FIRST_SLICE, _FIELDS_TRIED = 2.0, 4
# A proof is worth so many seconds for each second of local search that has failed.
_PROOF_WORTH = 15


def slice_seconds(number: int) -> float:
    return min(_FIRST_SLICE * 2.0 ** min(number, 20), SLICE_SECONDS)


@dataclass
class Aim:
    """An open question. `weight` is how likely it is to give way, beside the others."""

    target: str
    question: Question
    weight: float
    effort: float = 0.0
    slices: int = 0
    progress: Progress | None = None
    is_likely_empty: bool = False

    def options(self, seed: int) -> Arguments:
        return {"target": self.target, "seed": seed, "exhaustive": False}

    @property
    def local_score(self) -> float:
        return self.weight / (self.effort + _FIRST_SLICE)

    def is_due_a_plan(self, level: float) -> bool:
        """Unless there is probably no code, local search must have had a go, and have come round to it again."""
        return self.is_likely_empty or (self.effort >= 1 and self.local_score >= level / 2)

    @property
    def proof_score(self) -> float:
        return _PROOF_WORTH / (self.progress.seconds_left + 1) if self.progress else 0.0


def _open_cells(connection: Connection, target: str) -> list[Aim]:
    """The further a cell is below its bound, the more room it has."""
    columns = "q, n, k, degree, ifnull(free_distance, 0), upper_bound, search_seconds"
    table = "best_codes where 1" if target == FREE_DISTANCE else "best_typed_codes where type = :target"
    query = f"select {columns} from {table} and status not in ('optimal', 'impossible') order by q, n, k, degree"
    return [
        Aim(
            target,
            question_of(Cell(q, n, k, degree), target, known + 1),
            min(bound - known, 2) / (1 + (n * (degree + 1) / 200) ** 2),
            seconds,
        )
        for q, n, k, degree, known, bound, seconds in connection.execute(query, {"target": target})
    ]


def _open_fields(connection: Connection, names: Container[str]) -> Iterator[Aim]:
    """The least field that is still open, and the greatest few, since GF(59) may yield a code where GF(61) does not."""
    proofs = exclusions.proved_by(fetch(connection, "select * from exhaustions"))
    for row in field_sizes.read(connection, {"degree >": 0}):
        name, least, size = row["property"], row["least_open_q"], row["n"] * row["degree"]
        if name not in names or not least:
            continue
        smaller = (Cell.of(row)._replace(q=q) for q in reversed(fields_to(row["q"] - 1)) if q > least)
        greatest = islice((cell for cell in smaller if not exclusions.is_impossible(name, cell, proofs)), _FIELDS_TRIED)
        for rank, cell in [(1, Cell.of(row)._replace(q=least)), *enumerate(greatest, 1)]:
            weight = 1 / rank / (1 + (size / 24) ** 4)
            yield Aim(name, question_of(cell, name), weight, is_likely_empty=cell.q == least and size <= 24)


def open_aims(
    connection: Connection, target: str | None, is_chosen: Callable[[Cell], bool], seed: int, finished: Container[str]
) -> list[Aim]:
    """With no target: the free distances, and the smallest fields of the properties that one distance decides."""
    found = _open_cells(connection, target or FREE_DISTANCE) if target in (None, *DISTANCE_TARGETS) else []
    found += _open_fields(connection, PROPERTIES if target is None else [target])
    aims = list({aim.question: aim for aim in reversed(found) if is_chosen(aim.question.cell)}.values())[::-1]
    for aim in aims:
        job = Job("search", "search", aim.question.cell._asdict() | aim.options(seed), 0)
        aim.slices = next(number for number in count() if slice_job(job, number, 0).key not in finished)
        aim.effort = max(aim.effort, sum(map(slice_seconds, range(aim.slices))))
    return aims
