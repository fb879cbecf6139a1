"""Propagation rules: from one code they build a code in another cell, with at least the same free distance.

Blocking regroups the same sequences, and delaying a column changes no weight. Dropping a row and shortening take a
subcode, and repeating a column only adds weight. Over an extension field, each coordinate of a codeword in a basis is a
codeword of the parent. The origin of every column is recorded, so that the bound can be checked without a search.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import cycle, islice

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import field as field_of
from ingest.algebra.operations import blocked, delayed, with_degree
from ingest.cells import Cell
from ingest.errors import InputError, require

_DELAY_CHOICES = 7
# Past both, many columns are delayed at once, as choosing each would take minutes.
_FEW_DELAYS, _FEW_COLUMNS = 4, 32


def _bulk(code: Code) -> tuple[int, int]:
    """Sorts first the highest degree, and then the shortest rows."""
    return -code.degree, code.generator.shape[1] + code.parity_check.shape[1]


@dataclass
class Propagation:
    """Column j of `code` is column `columns[j]` of a subcode of the blocked parent, delayed by `delays[j]`.

    That subcode is zero in the columns that are not listed, so no codeword weighs less than the parent's distance.
    """

    code: Code
    columns: list[int]
    delays: list[int] = field(default_factory=list)
    embedding: list[int] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)

    def take(self, step: str, code: Code) -> None:
        self.code = code
        if step not in self.steps:
            self.steps.append(step)

    def drop_row(self) -> None:
        """The last row has the highest degree."""
        self.take("dropped row", Code.from_generator(self.code.field, self.code.generator[:-1]))

    def shorten(self) -> None:
        """Some column of H can go without lowering its rank."""
        for column in reversed(range(self.code.n)):
            with suppress(InputError):
                shorter = np.delete(self.code.parity_check, column, axis=2)
                self.take("shortened", Code.from_parity_check(self.code.field, shorter))
                del self.columns[column]
                return

    def lengthen(self, n: int) -> None:
        """Repeats the columns in turn, the heaviest first."""
        code = self.code
        weights = np.count_nonzero(code.generator, axis=(0, 1))
        heaviest = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]
        chosen = [*range(code.n), *np.resize(heaviest, n - code.n).tolist()]
        self.take("added column", Code.from_generator(code.field, code.generator[:, :, chosen]))
        self.columns = [self.columns[column] for column in chosen]

    def raise_degree(self, degree: int) -> None:
        """Spreads the delays over the columns, since a single long row makes a code costly to search and check."""
        linked = np.flatnonzero(self.code.generator.any(axis=(0, 1)) & self.code.parity_check.any(axis=(0, 1))).tolist()
        if not linked:  # the distance is 1, which needs no record
            self.take("delayed", with_degree(self.code, degree))
        turns = cycle(linked)
        while (gap := degree - self.code.degree) > _FEW_DELAYS and len(linked) > _FEW_COLUMNS:
            columns = linked[: min(gap, len(linked) // 2)]
            if (later := delayed(self.code, columns)).degree <= self.code.degree:
                break
            self.take("delayed", later)
            self.delays = [delay + (column in columns) for column, delay in enumerate(self.delays)]
        while (reached := self.code.degree) < degree:
            tried = {column: delayed(self.code, column) for column in islice(turns, min(len(linked), _DELAY_CHOICES))}
            column = min(tried, key=lambda column: _bulk(tried[column]))
            while self.code.degree <= reached:  # any linked column gets there, by at most one a step
                self.take("delayed", delayed(self.code, column))
                self.delays[column] += 1

    def extend_field(self, q: int) -> None:
        image = field_of(q).embedding(self.code.field.modulus)
        self.take("lifted", Code.from_generator(field_of(q), image[self.code.generator]))
        self.embedding = image.tolist()


def propagate(parent: Code, cell: Cell, period: int = 1, dropped_rows: int = 0) -> Propagation:
    """A code of the cell whose free distance is at least the parent's. The arguments are those of a `Route`."""
    identity = [] if parent.field.is_large else list(range(parent.q))  # a large field is never extended
    derived = Propagation(parent, list(range(parent.n * period)), embedding=identity)
    if period > 1:
        derived.take("blocked", Code.from_generator(parent.field, blocked(parent.generator, period)))
    for _ in range(dropped_rows):
        derived.drop_row()
    while derived.code.k > cell.k:
        if derived.code.n > cell.n:
            derived.shorten()
        else:
            derived.drop_row()
    if derived.code.n < cell.n:
        derived.lengthen(cell.n)
    derived.delays = [0] * cell.n
    if derived.code.degree < cell.degree:
        derived.raise_degree(cell.degree)
    if parent.q != cell.q:
        derived.extend_field(cell.q)
    code = derived.code
    require(Cell(code.q, code.n, code.k, code.degree) == cell, f"{parent.label} does not lead to {cell}.")
    return derived
