"""Band matrices of a parity check, and the full-size minors that their shape does not force to zero.

The minors are walked as a tree of column choices, and each choice is eliminated from the later columns, so that minors
with the same first columns share that work. The bands are those of Tomás, Rosenthal and Smarandache (2012).
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ingest.algebra.field import Tables
from ingest.kernels.intrinsics import full, shared_read
from ingest.kernels.jit import Array, kernel, subroutine

ALL_INDEPENDENT, CUT_SHORT = 0, -1
# What a step of the walk costs beside its arithmetic, and what one symbol's does, in nanoseconds.
_NODE_COST, _SYMBOL_COST = 10, 2


class Band(NamedTuple):
    """`columns` is [column, row]. A minor counts if its i-th column lies from lows[i] to highs[i]."""

    columns: Array
    lows: Array
    highs: Array

    def minor_count(self) -> int:
        ending_at = [1] + [0] * len(self.columns)  # by the column after the last one chosen
        for low, high in zip(self.lows.tolist(), self.highs.tolist(), strict=True):
            ending_at = [0, *(ways * (low <= column <= high) for column, ways in enumerate(accumulate(ending_at[:-1])))]
        return sum(ending_at)


def band(check: Array, depth: int, history: int) -> Band:
    """The checks of times 0 to `depth` on the symbols of times -history to `depth`, for H as [row, power, column].

    With no history it is the sliding parity check, and with that of the row degree the partial one of complete MDP.

    >>> band(np.array([[[1, 1], [1, 2]]]), 1, 1).columns.T.tolist()
    [[1, 2, 1, 1, 0, 0], [0, 0, 1, 2, 1, 1]]
    """
    rows, length, n = check.shape
    blocks, size = depth + history + 1, rows * (depth + 1)
    columns = np.zeros((blocks, n, depth + 1, rows), check.dtype)
    for time in range(depth + 1):
        for power in range(min(length, time + history + 1)):
            columns[time + history - power, :, time] = check[:, power].T
    times, places = np.divmod(np.arange(size), rows)
    # A sliding parity check is taken as full below its diagonal, as in the criterion for MDP.
    lows = times * n + places if history else np.arange(size)
    return Band(columns.reshape(blocks * n, size), lows, (times + history + 1) * n - rows + places)


@subroutine
def _project(work: Array, level: int, column: int, pivot: int, count: int, height: int, tables: Tables) -> None:
    """The later columns modulo this one, with one coordinate fewer."""
    add, mul = tables.add, tables.mul
    scale = tables.neg[tables.inv[work[level, column, pivot]]]
    for later in range(column + 1, count):
        factor = mul[scale, work[level, later, pivot]]
        for row in range(pivot):
            work[level + 1, later, row] = work[level, later, row]
        for row in range(pivot + 1, height):
            work[level + 1, later, row - 1] = add[work[level, later, row], mul[factor, work[level, column, row]]]


@subroutine
def walk_minors(
    work: Array,
    places: Array,
    is_fresh: Array,
    count: int,
    lows: Array,
    highs: Array,
    size: int,
    chosen: Array,
    tables: Tables,
    meter: Array,
    stop: Array,
) -> int:
    """Looks for dependent columns that begin a minor. Leaves them in `chosen`, and says how many.

    Only sets with a column marked in `is_fresh` are tried, so that a caller can skip those that it has checked.
    work[0] holds `count` columns, which stand at these places of the band. `meter` is the work done and allowed.
    """
    last_fresh = count - 1
    while last_fresh >= 0 and not is_fresh[last_fresh]:
        last_fresh -= 1
    level, fresh_level = 0, size
    chosen[0] = -1
    while level >= 0:
        column = chosen[level] + 1
        while column < count and places[column] < lows[level]:
            column += 1
        if fresh_level >= level:
            fresh_level = size
        if column >= count or places[column] > highs[level] or (fresh_level == size and column > last_fresh):
            level -= 1
            continue
        chosen[level] = column
        if fresh_level == size and is_fresh[column]:
            fresh_level = level
        pivot, height = 0, size - level
        while pivot < height and not work[level, column, pivot]:
            pivot += 1
        if pivot == height:
            return level + 1
        meter[0] += _NODE_COST
        if height > 1:
            meter[0] += _SYMBOL_COST * (count - column) * height
            if meter[0] > meter[1] or shared_read(stop, 0):
                return CUT_SHORT
            _project(work, level, column, pivot, count, height, tables)
            level += 1
            chosen[level] = column
    return ALL_INDEPENDENT


@kernel
def _walk_all(work: Array, lows: Array, highs: Array, chosen: Array, tables: Tables, meter: Array, stop: Array) -> int:
    size, count, _ = work.shape
    places, is_fresh = np.arange(count), full(count, 1, np.bool_)
    return walk_minors(work, places, is_fresh, count, lows, highs, size, chosen, tables, meter, stop)


def vanishing_minor(matrix: Band, tables: Tables, seconds: float, stop: Array) -> list[int] | None:
    """The columns of a vanishing minor; an empty list if no minor vanishes; None if the time ran out first."""
    size = len(matrix.lows)
    work, chosen = np.zeros((size, *matrix.columns.shape), matrix.columns.dtype), np.zeros(size, np.int64)
    work[0] = matrix.columns
    found = _walk_all(work, matrix.lows, matrix.highs, chosen, tables, np.array([0, int(seconds * 1e9)]), stop)
    if found == CUT_SHORT:
        return None
    columns: list[int] = chosen[:found].tolist()
    while 0 < len(columns) < size:
        columns.append(max(columns[-1] + 1, int(matrix.lows[len(columns)])))
    return columns
