"""Turns a shape into straight-line steps that work out, entry by entry, which values are forbidden.

A minor M is linear in its last entry x, at (i, j): M = +-N (x - f), where N lacks row i and column j. So it forbids
its root f. Take (u, v) in N, and let f' be the root of M without row u and column v. Schur complements give

    f = f' +- M[without i, v] M[without u, j] / (N N[without u, v]).

The four minors are not zero and are kept as logarithms, so a root costs one addition in the field, whatever the
minor's size. It is computed as soon as its operands are known, which checks ahead for all later entries, and a
minor's own value only when a root first needs it.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from ingest.kernels.jit import Array
from ingest.search.mdp.toeplitz import Position, ToeplitzShape

# A step is (kind, result, is_negative, operands...), in slots of one array. That holds the entries, then these two.
ROOT, VALUE, PRODUCT = range(3)
ZERO_SLOT, ONE_SLOT = range(2)

Lines = tuple[int, ...]
Minor = tuple[Lines, Lines]


class Program(NamedTuple):
    """Choosing entry e runs the segments from `stages[e]` to `stages[e + 1]`.

    A segment is (first step, end, the set of values that it narrows). Set e is what entry e may be at the start, set
    E + s is the result of segment s, and `final_sets[e]` is what is left for entry e when its turn comes.
    """

    steps: Array
    segments: Array
    stages: Array
    final_sets: Array
    slots: int


def _irreducible(shape: ToeplitzShape, block: int = 0, rows: Lines = (), columns: Lines = ()) -> Iterator[Minor]:
    """A minor is a product of two unless each block boundary inside it has more columns than rows before it."""
    own_rows = range(block * shape.rows, (block + 1) * shape.rows)
    own_columns = range(block * shape.columns, (block + 1) * shape.columns)
    for width in range(shape.columns + 1):
        surplus = len(columns) + width - len(rows)
        least = max(surplus - (shape.depth - block) * shape.rows, 0 if surplus else 1)
        for height in range(least, min(shape.rows, surplus) + 1):
            for new_columns in combinations(own_columns, width):
                for new_rows in combinations(own_rows, height):
                    if height == surplus:
                        yield rows + new_rows, columns + new_columns
                    else:
                        yield from _irreducible(shape, block + 1, rows + new_rows, columns + new_columns)


def _without(lines: Lines, place: int) -> Lines:
    return lines[:place] + lines[place + 1 :]


class _Writer:
    def __init__(self, shape: ToeplitzShape, order: tuple[Position, ...]) -> None:
        self.shape, self.places = shape, {entry: place for place, entry in enumerate(order)}
        self.steps: list[tuple[int, ...]] = []
        self.first_slot = len(order) + 2
        self.values: dict[Minor, int] = {((), ()): len(order) + ONE_SLOT}
        self.roots: dict[Minor, int] = {}
        self.last: dict[Minor, tuple[int, int, int]] = {}

    def entries(self, minor: Minor) -> list[tuple[int, int, int]]:
        """In the order of choice, each with its row and column in the minor."""
        (rows, columns), (height, width, _) = minor, self.shape
        return sorted(
            (self.places[row // height - column // width, row % height, column % width], i, j)
            for i, row in enumerate(rows)
            for j, column in enumerate(columns)
            if row // height >= column // width
        )

    def _factors(self, rows: Lines, columns: Lines) -> list[Minor]:
        """The irreducible ones, down the diagonal, each shifted back to the first block."""
        height, width, _ = self.shape
        cuts = [0, *(cut for cut in range(1, len(rows)) if columns[cut] // width > rows[cut - 1] // height), len(rows)]
        if len(cuts) == 2 and columns[0] < width:  # as most are
            return [(rows, columns)]
        return [
            (tuple(i - shift * height for i in rows[first:end]), tuple(j - shift * width for j in columns[first:end]))
            for first, end in pairwise(cuts)
            for shift in [columns[first] // width]
        ]

    def _step(self, kind: int, parity: int, *operands: int) -> int:
        slot = self.first_slot + len(self.steps)
        self.steps.append((kind, slot, parity % 2, *operands, *[0] * (5 - len(operands))))
        return slot

    def value(self, rows: Lines, columns: Lines) -> int:
        if (rows, columns) not in self.values:
            self.values[rows, columns] = self._new_value(rows, columns)
        return self.values[rows, columns]

    def _new_value(self, rows: Lines, columns: Lines) -> int:
        top = self._factors(rows, columns)[0]
        if (cut := len(top[0])) < len(rows):
            return self._step(PRODUCT, 0, self.value(*top), self.value(rows[cut:], columns[cut:]))
        if top != (rows, columns):
            return self.value(*top)
        entry, i, j = self.last[rows, columns]
        if len(rows) == 1:
            return entry
        slope = self.value(_without(rows, i), _without(columns, j))
        return self._step(VALUE, i + j + 1, slope, entry, self.roots[rows, columns])

    def _root(self, rows: Lines, columns: Lines) -> int:
        """That of the factor which holds the last entry."""
        factor = max(self._factors(rows, columns), key=self.last.__getitem__)
        return self.roots[factor] if len(factor[0]) > 1 else len(self.places) + ZERO_SLOT

    def add_root(self, rows: Lines, columns: Lines) -> None:
        """(u, v) is the first entry of N. In an irreducible minor no cofactor is forced to zero."""
        _, i, j = self.last[rows, columns]
        u, v = int(i == 0), int(j == 0)
        but_i, but_j, but_u, but_v = _without(rows, i), _without(columns, j), _without(rows, u), _without(columns, v)
        above = self.value(but_i, but_v), self.value(but_u, but_j)
        below = self.value(but_i, but_j), self.value(but_i[1:], but_j[1:])
        earlier = self._root(but_u, but_v)
        self.roots[rows, columns] = self._step(ROOT, max(i - 1, 0) + max(j - 1, 0), *above, *below, earlier)


@lru_cache(maxsize=64)
def program_for(shape: ToeplitzShape, order: tuple[Position, ...], tied: frozenset[Position] = frozenset()) -> Program:
    """Each (row, column) must be chosen in the order of the blocks. Then a minor's last entry occurs in it once.

    A tied entry has one value to try, so checking ahead for it would not pay.
    """
    writer = _Writer(shape, order)
    due: dict[tuple[int, int], list[Minor]] = defaultdict(list)
    for minor in _irreducible(shape):
        *others, writer.last[minor] = writer.entries(minor)
        entry = writer.last[minor][0]
        if len(minor[0]) > 1:
            ready = others[-1][0]
            due[entry - 1 if order[entry] in tied else ready, entry].append(minor)
    segments, final_sets = list[tuple[int, int, int]](), list(range(len(order)))
    for (_, entry), minors in sorted(due.items()):
        first = len(writer.steps)
        for minor in sorted(minors, key=lambda minor: len(minor[0])):
            writer.add_root(*minor)
        segments.append((first, len(writer.steps), final_sets[entry]))
        final_sets[entry] = len(order) + len(segments) - 1
    return Program(
        np.array(writer.steps, np.uint32).reshape(-1, 8),
        np.array(segments, np.uint32).reshape(-1, 3),
        np.searchsorted(sorted(stage for stage, _ in due), np.arange(len(order) + 1)).astype(np.uint32),
        np.array(final_sets, np.uint32),
        writer.first_slot + len(writer.steps),
    )
