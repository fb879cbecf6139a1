"""The question to which a cell's MDP codes come down. It loads no kernel, so that readers can use it.

Write a parity check as [A(D) | B(D)], and P = A^-1 B = P_0 + P_1 D + ..., of size (n - k) x k. Then d_L is optimal
exactly when the lower block-triangular Toeplitz matrix of P_0 ... P_L is superregular, by
Gluesing-Luerssen, Rosenthal and Smarandache (2006). Conversely such blocks give an MDP code, over the same field,
of every degree that has this L; `realisation` has the proof.
"""

from collections import Counter
from functools import cache
from itertools import product
from math import comb
from typing import NamedTuple

from ingest.bounds import mdp_depth
from ingest.cells import Cell
from ingest.properties import Property
from ingest.questions import Sought

MAX_MINORS = 2_000_000
# Past this many entries a shape has too many minors, and counting them would itself be slow.
_MAX_ENTRIES = 160

# The power of D, the row and the column.
Position = tuple[int, int, int]


class ToeplitzShape(NamedTuple):
    """Blocks P_0 ... P_depth. Transposing each keeps the matrix superregular, so rows >= columns."""

    rows: int
    columns: int
    depth: int

    @classmethod
    def of(cls, cell: Cell, depth: int | None = None) -> "ToeplitzShape":
        """By default to the depth L of the cell.

        >>> ToeplitzShape.of(Cell(17, 8, 2, 3)) == ToeplitzShape.of(Cell(17, 8, 6, 2)) == (6, 2, 1)
        True
        """
        _, n, k, degree = cell
        return cls(max(k, n - k), min(k, n - k), mdp_depth(n, k, degree) if depth is None else depth)

    def contains(self, other: "ToeplitzShape") -> bool:
        """Deleting the last block, or a row or column of every block, leaves a superregular matrix."""
        return all(ours >= theirs for ours, theirs in zip(self, other, strict=True))

    @property
    def head_blocks(self) -> int:
        """Those that a search puts in a normal form: P_0, and with a single column, where P_0 scales to ones, P_1."""
        return min(1 + (self.columns == 1), self.depth + 1)

    def turn(self, entry: Position) -> int:
        """After the head come rows 0 and 1 of all later blocks, then row 2 of all of them, and so on.

        The last block has most of the minors, so this order meets them far sooner than block by block does.
        """
        return 0 if entry[0] < self.head_blocks else max(entry[1], 1)

    @property
    def entries(self) -> list[Position]:
        """In the order of choice."""
        return sorted(product(range(self.depth + 1), range(self.rows), range(self.columns)), key=self.turn)

    @property
    def is_searchable(self) -> bool:
        return (self.depth + 1) * self.rows * self.columns <= _MAX_ENTRIES and minor_count(self) <= MAX_MINORS


@cache
def minor_count(shape: ToeplitzShape) -> int:
    """The minors that are neither forced to zero nor products of others, up to shifts along the diagonal.

    >>> minor_count(ToeplitzShape(1, 1, 4)), minor_count(ToeplitzShape(2, 2, 0))
    (23, 5)
    """
    total, by_surplus = 0, Counter({0: 1})  # by how many more columns than rows the blocks so far have given
    for _ in range(shape.depth + 1):
        later = Counter[int]()
        for (surplus, ways), rows, columns in product(
            by_surplus.items(), range(shape.rows + 1), range(shape.columns + 1)
        ):
            count = ways * comb(shape.rows, rows) * comb(shape.columns, columns)
            if surplus + columns > rows:
                later[surplus + columns - rows] += count
            elif surplus + columns == rows > 0:
                total += count
        by_surplus = later
    return total


def is_settled_by_blocks(sought: Sought, cell: Cell) -> bool:
    """Whether the search for superregular blocks takes the cell, and decides the property there."""
    return isinstance(sought, Property) and sought.means_mdp(cell[1:]) and ToeplitzShape.of(cell).is_searchable
