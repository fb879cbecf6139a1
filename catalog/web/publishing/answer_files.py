"""The answers of the published look-up, worked out beforehand: for every stored cell, and for the small empty ones."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

from catalog.answers import answer_for
from catalog.store.file.database import Database
from catalog.store.summaries.exclusions import unreached
from catalog.web.publishing.addresses import PublishedSite
from catalog.web.publishing.indexes import Row, write_index
from catalog.wording.answer import Sentence
from ingest.cells import Cell
from ingest.code_types import TYPES
from ingest.domain import REGIONS

# The empty cells up to these are answered, over each stored field of the domain. A field's other cells share one file.
MAX_N, MAX_DEGREE = 12, 8


class AnswerFile(NamedTuple):
    """Those of one field and length."""

    name: str
    cells: list[Cell]


def _is_filled(q: int) -> bool:
    return any(q in region.fields for region in REGIONS)


def _small_cells(q: int) -> Iterator[Cell]:
    for n, degree in product(range(2, MAX_N + 1), range(MAX_DEGREE + 1)):
        yield from (Cell(q, n, k, degree) for k in range(1, n))


def answer_files(rows: Iterable[Row]) -> list[AnswerFile]:
    stored, files = set(map(Cell.of, rows)), defaultdict(list)
    for cell in sorted(stored.union(*map(_small_cells, {cell.q for cell in stored if _is_filled(cell.q)}))):
        files[f"{cell.q}-{cell.n if cell.n <= MAX_N and _is_filled(cell.q) else 'longer'}"].append(cell)
    return list(map(AnswerFile._make, files.items()))


def write_answers(database: Database, site: PublishedSite, folder: Path, file: AnswerFile) -> None:
    """Many cells share a sentence, so each is written once, and named by its number."""
    numbers, answers = dict[Sentence, int](), {}
    with database.reading() as connection:
        proofs = unreached(connection)
    for cell, code_type in product(file.cells, (None, *TYPES.values())):
        answer = answer_for(database, cell, code_type, proofs=proofs)
        sentences = [numbers.setdefault(sentence, len(numbers)) for sentence in answer.sentences()]
        nearest = [[str(Cell.of(row)), row["free_distance"], row["label"]] for row in answer.nearest]
        grid = site.grid(cell, code_type) if site.holds(cell, code_type) and not answer.impossibility else None
        key = "/".join(map(str, [*cell[1:], code_type.name if code_type else ""]))
        answers[key] = [answer.headline, sentences, grid, nearest]
    write_index(folder / f"{file.name}.json", {"sentences": list(numbers), "answers": answers})
