"""Optimum distance profiles, by listing the blocks P_0, P_1, ... of a generator [I | P(D)] one depth after another.

For each list of blocks, the code tree gives all light words as they would be if the next block were zero. That block
adds u_0 P_t to the last parity of each. Of the lists that differ by permuting or scaling rows or columns, by D -> sD or
by conjugation, the least in reading order is among those that no single such step lowers, and only they are kept.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix
from catalog.verify.engines.kernels import FieldTables, field_tables, helper, kernel
from catalog.verify.engines.work import OutOfReachError
from catalog.verify.nonexistence.common import UNFINISHED, Counterexample, CpuBudget, finished

_MAX_SYMBOLS, _MAX_WORDS = 1 << 28, 1 << 22
_GREATER = -2


class _Scratch(NamedTuple):
    inputs: Matrix  # [t k + row]
    weights: Matrix  # of the symbols before each input
    parities: Matrix  # [t, column]
    words: Matrix  # [last row of u_0, word]: its weight without the last parity, u_0, and that parity
    counts: Matrix  # of those words
    least: Matrix  # [row] -> the least weight of the words that the rows above decide
    steps: Matrix  # how many are left


@helper
def _add_input(field: FieldTables, blocks: Matrix, parities: Matrix, place: int, value: int) -> None:
    time, row = divmod(place, blocks.shape[1])
    for later in range(time, len(blocks)):
        for column in range(blocks.shape[2]):
            term = field.products[value, blocks[later - time, row, column]]
            parities[later, column] = field.sums[parities[later, column], term]


@helper
def _list_words(field: FieldTables, blocks: Matrix, most: int, work: _Scratch) -> bool:
    """Those that weigh up to `most` without their last parity, up to a scalar. The last block must be zero."""
    (length, k, r), inputs, weights, parities = blocks.shape, work.inputs, work.weights, work.parities
    place, inputs[0], weights[0] = 0, -1, 0
    for row in range(k):
        work.counts[row] = 0
    while place >= 0:
        old = max(inputs[place], 0)
        new = inputs[place] + 1
        is_over = new >= (len(field.sums) if weights[place] else 2) or weights[place] + (new > 0) > most
        change = field.sums[0 if is_over else new, field.negatives[old]]
        if change:
            _add_input(field, blocks, parities, place, change)
        work.steps[0] -= 1 + (change > 0) * (length - place // k) * r // 4
        if is_over:
            place -= 1
            continue
        inputs[place], weight = new, weights[place] + (new > 0)
        if place % k == k - 1 and place < (length - 1) * k:
            for column in range(r):
                weight += parities[place // k, column] != 0
        if weight > most or (place == k - 1 and not weight):
            continue
        if place < length * k - 1:
            place += 1
            inputs[place], weights[place] = -1, weight
            continue
        last = k - 1
        while not inputs[last]:
            last -= 1
        at = work.counts[last]
        if at == work.words.shape[1] or work.steps[0] < 0:
            return False
        work.words[last, at, 0], work.counts[last] = weight, at + 1
        for index in range(k + r):
            work.words[last, at, 1 + index] = inputs[index] if index < k else parities[length - 1, index - k]
    return True


@helper
def _is_lowered(field: FieldTables, blocks: Matrix, rows: int) -> bool:
    """Whether one step lowers the first so many rows of all blocks, one below the other."""
    _, k, r = blocks.shape
    zero_rows, zero_columns, equal_rows, equal_columns, is_fixed, is_first = -1, -1, -1, -1, True, True
    for place in range(rows):
        time, row = divmod(place, k)
        for column in range(r):
            value = blocks[time, row, column]
            if value > 1 and (zero_rows >> row & 1 or zero_columns >> column & 1 or (time == 1 and is_first)):
                return True
            if value:
                zero_rows, zero_columns = zero_rows & ~(1 << row), zero_columns & ~(1 << column)
                is_first &= time != 1
            if row and equal_rows >> row & 1 and value != blocks[time, row - 1, column]:
                if value < blocks[time, row - 1, column]:
                    return True
                equal_rows &= ~(1 << row)
            if column and equal_columns >> column & 1 and value != blocks[time, row, column - 1]:
                if value < blocks[time, row, column - 1]:
                    return True
                equal_columns &= ~(1 << column)
            if is_fixed and field.conjugates[value] < value:
                return True
            is_fixed &= field.conjugates[value] == value
    return False


@helper
def _least_weight(field: FieldTables, block: Matrix, row: int, floor: int, work: _Scratch) -> int:
    """Of the words that this row completes, and those before. It stops below the floor."""
    (k, r), words, least = block.shape, work.words, work.least[row]
    for at in range(work.counts[row]):
        weight = np.int64(words[row, at, 0])
        for column in range(r):
            symbol = np.uint16(words[row, at, 1 + k + column])
            for above in range(row + 1):
                symbol = field.sums[symbol, field.products[words[row, at, 1 + above], block[above, column]]]
            weight += symbol != 0
        least, work.steps[0] = min(least, weight), work.steps[0] - 1 - r * (row + 1) // 2
        if least < floor:
            break
    return int(least)


@kernel()
def _extend(
    field: FieldTables, listed: Matrix, blocks: Matrix, distance: int, floor: int, found: Matrix, work: _Scratch
) -> int:
    """Counts into `found` the longer lists that reach the floor. One above the distance is left in `blocks`."""
    (length, k, r), count, block = blocks.shape, 0, blocks[-1]
    for start in listed:
        for time in range(length):
            for row in range(k):
                for column in range(r):
                    blocks[time, row, column] = start[time, row, column] if time < length - 1 else 0
        if not _list_words(field, blocks, distance, work):
            return UNFINISHED
        row, work.least[0] = 0, distance + 1
        while row >= 0:
            least, work.steps[0] = _least_weight(field, block, row, floor, work), work.steps[0] - 4
            if work.steps[0] < 0:
                return UNFINISHED
            if least >= floor and not _is_lowered(field, blocks, (length - 1) * k + row + 1):
                if row < k - 1:
                    row += 1
                    work.least[row] = least
                    continue
                if least > distance:
                    return _GREATER
                if count == len(found):
                    return UNFINISHED
                for time in range(length):
                    for index in range(k * r):
                        found[count, time, index // r, index % r] = blocks[time, index // r, index % r]
                count += 1
            column = r - 1  # the next row, as a counter that carries into the rows above
            while row >= 0 and block[row, column] == len(field.sums) - 1:
                block[row, column] = 0
                row, column = (row, column - 1) if column else (row - 1, r - 1)
            if row >= 0:
                block[row, column] += 1
    return count


def blocks_with(
    q: int, n: int, k: int, profile: list[int], budget: CpuBudget, keeps_last: bool
) -> Iterator[Matrix | Counterexample]:
    """For each depth, the lists [which, power, row, column] with the profile; or one with a greater, and no more."""
    if q > 256 or max(k, n - k) > 62 or profile[-1] > 255:
        raise OutOfReachError
    field, listed = field_tables(q), np.zeros((1, 0, k, n - k), np.uint8)
    words = np.empty((k, min(_MAX_WORDS, _MAX_SYMBOLS // (k * n)), n + 1), np.uint8)
    for length, distance in enumerate(profile, 1):
        blocks, places = np.zeros((length, k, n - k), np.uint8), np.zeros((4, length * k), np.int64)
        work = _Scratch(
            places[0],
            places[1],
            np.zeros((length, n - k), np.uint16),
            words,
            places[2],
            places[3],
            np.array([budget.steps()]),
        )
        found = np.empty((_MAX_SYMBOLS // blocks.size, *blocks.shape), np.uint8)
        floor = distance + (length == len(profile) and not keeps_last)
        count = finished(_extend(field, listed, blocks, distance, floor, found, work))
        if count == _GREATER:
            yield Counterexample(q, "systematic series", blocks.transpose(1, 2, 0).tolist())
            return
        yield (listed := found[:count].copy())
