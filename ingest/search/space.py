"""The matrices that a search goes through, and what it asks of them."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import Field, Tables, field
from ingest.algebra.operations import with_degree
from ingest.algebra.polynomial import row_degrees
from ingest.bounds import forney_indices_allow
from ingest.cells import Cell
from ingest.code_types import CodeType, Sieve
from ingest.distance.knowledge import Depth
from ingest.errors import InputError
from ingest.kernels.jit import RANDOM_PERIOD, Array
from ingest.trellis.packing import STATE_BITS, Packing, packing_of

_MAX_PATTERNS = 2000


class DistanceGoal(NamedTuple):
    """The distance at this depth must be at least `distance`. With a `type`, the code must have that too."""

    depth: Depth
    distance: int
    type: CodeType | None = None

    @property
    def sieve(self) -> Sieve | None:
        return self.type.sieve if self.type else None

    @property
    def is_hermitian(self) -> bool:
        return self.type is not None and self.type.is_hermitian


class KernelTask(NamedTuple):
    """A goal for matrices with these row degrees, as kernels take it. `depth` is -1 for the free distance."""

    row_degrees: Array
    is_generator: bool
    depth: int
    distance: int
    tables: Tables
    packing: Packing
    must_be_lcd: bool


def row_degree_patterns(rows: int, degree: int, least: int = 0) -> Iterator[tuple[int, ...]]:
    """Ascending, and the most even first.

    >>> list(row_degree_patterns(2, 4))
    [(2, 2), (1, 3), (0, 4)]
    """
    if not least and rows > degree > 0:  # at most `degree` rows are not constant, and the recursion stays shallow
        yield from ((0,) * (rows - degree) + rest for rest in row_degree_patterns(degree, degree))
        return
    if rows == 1 or degree == rows * least:
        yield (least,) * (rows - 1) + (degree - least * (rows - 1),)
        return
    for first in range(degree // rows, least - 1, -1):
        yield from ((first, *rest) for rest in row_degree_patterns(rows - 1, degree - first, first))


def random_elements(rng: random.Random, q: int, *shape: int) -> Array:
    return np.array([int(rng.random() * q) for _ in range(int(np.prod(shape)))], field(q).dtype).reshape(shape)


def kernel_seed(rng: random.Random) -> int:
    return 1 + int(rng.random() * (RANDOM_PERIOD - 1))


@dataclass(frozen=True)
class Space:
    """The codes of a cell, by their generators or by their parity checks. `zeros` are columns added to G at the end."""

    cell: Cell
    is_generator: bool
    zeros: int = 0

    @classmethod
    def of(cls, cell: Cell) -> "Space":
        """By whichever matrix has fewer rows."""
        return cls(cell, 2 * cell.k < cell.n)

    @property
    def field(self) -> Field:
        return field(self.cell.q)

    @property
    def rows(self) -> int:
        return self.cell.k if self.is_generator else self.cell.n - self.cell.k

    @property
    def column_count(self) -> int:
        """The non-zero columns that a matrix can have, up to scalars."""
        return int((self.cell.q ** (self.rows + self.cell.degree) - 1) // (self.cell.q - 1))

    @property
    def fits_kernels(self) -> bool:
        """Whether every trellis state fits in a machine word, and every element in a byte."""
        if self.field.is_large:
            return False
        _, n, k, degree = self.cell
        open_checks = degree + (min(k + 1, n - k) if self.is_generator else n - k)
        return open_checks * packing_of(self.field).symbol_bits + (n - 1).bit_length() <= STATE_BITS

    @cached_property
    def patterns(self) -> list[tuple[int, ...]]:
        """The row degrees that a minimal basic matrix can have.

        >>> Space.of(Cell(2, 5, 3, 3)).patterns
        [(1, 2), (0, 3)]
        """
        return list(islice(row_degree_patterns(self.rows, self.cell.degree), _MAX_PATTERNS))

    @property
    def has_every_pattern(self) -> bool:
        return len(self.patterns) < _MAX_PATTERNS

    def task(self, goal: DistanceGoal, pattern: Sequence[int]) -> KernelTask:
        depth = -1 if goal.depth is None or not self.cell.degree else goal.depth
        arithmetic = self.field.tables, packing_of(self.field)
        return KernelTask(
            np.array(pattern), self.is_generator, depth, goal.distance, *arithmetic, goal.sieve is Sieve.LCD
        )

    def tasks(self, goal: DistanceGoal) -> list[KernelTask]:
        """One for each pattern that the Griesmer bound does not rule out."""
        q, n = self.cell[:2]
        return [
            self.task(goal, pattern)
            for pattern in self.patterns
            if not self.is_generator or forney_indices_allow(q, n, pattern, goal.distance)
        ]

    def blank(self, degrees: Array) -> Array:
        return np.zeros((self.rows, degrees.max() + 1, self.cell.n), self.field.dtype)

    def random_matrix(self, degrees: Array, rng: random.Random) -> Array:
        matrix = self.blank(degrees)
        for row, degree in zip(matrix, degrees, strict=True):
            row[: degree + 1] = random_elements(rng, self.cell.q, degree + 1, self.cell.n)
        return matrix

    def side_of(self, code: Code) -> Array:
        return code.generator if self.is_generator else code.parity_check

    def fitted(self, code: Code, degrees: Array) -> Array | None:
        """The matrix of a code of any length, if it has as many rows as ours and they are within these degrees."""
        matrix = self.side_of(code)
        if len(matrix) != self.rows or (row_degrees(matrix) > degrees).any():
            return None
        return np.pad(matrix, ((0, 0), (0, int(degrees.max()) + 1 - matrix.shape[1]), (0, 0)))

    def read(self, matrix: Array) -> Code:
        read = (Code.from_generator if self.is_generator else Code.from_parity_check)(self.field, matrix)
        return Code(read.field, read.generator, read.parity_check, read.modulus)  # nobody submitted that encoder

    def code(self, matrix: Array) -> Code:
        """A code of the cell with the free distance of this matrix, whose own code may be of lower degree."""
        return with_degree(self.read(np.pad(matrix, ((0, 0), (0, 0), (0, self.zeros)))), self.cell.degree)

    def random_code(self, rng: random.Random) -> Code:
        """Some code of the cell, of any size."""
        while True:
            try:
                code = self.read(self.random_matrix(np.array(self.patterns[0]), rng))
            except InputError:  # dependent rows
                continue
            if code.degree == self.cell.degree:
                return code
