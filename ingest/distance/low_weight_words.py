"""Low-weight codewords, whole or truncated, from random information sets. This gives upper bounds only.

A word with at most two non-zero symbols on an information set is a row of that systematic generator, or a combination
of two, and these are tried as in Lee and Brickell (1988). A single pivot then moves to the next information set, as in
Canteaut and Chabaud (1998).

A truncated word of low weight is heavy early and light in its last block. So its information sets have more of their
positions in the last block than random ones would, and a pivot stays on its side of that block's start.
"""

from typing import NamedTuple

import numpy as np

from ingest.algebra.field import Tables
from ingest.algebra.linear import eliminate
from ingest.distance import codewords
from ingest.distance.knowledge import Depth, Knowledge
from ingest.kernels.budget import Budget
from ingest.kernels.intrinsics import shared_read
from ingest.kernels.jit import Array, inlined, next_random, uncounted
from ingest.limits import MAX_SMALL_FIELD

_SECONDS_PER_OPERATION = 1.2e-9
# An information set can have up to min(degree, n - k) positions beyond k in the last block. This share is used.
_LATE_SHARE = 0.6


class _Row(NamedTuple):
    """A systematic row is mostly zeros. These are its other columns, and minus the inverse of its entry in each."""

    number: int
    columns: Array
    scales: Array


@inlined
def _pivot(matrix: Array, row: _Row, column: int, weights: Array, tables: Tables) -> None:
    """linear.pivot on the row's non-zero columns alone. It keeps the weights up to date, and uses up the scales."""
    (add, mul, neg, inv), (number, used, values) = tables, row
    scale = inv[matrix[number, column]]
    for place in range(len(used)):
        matrix[number, used[place]] = values[place] = mul[scale, matrix[number, used[place]]]
    for other in range(len(matrix)):
        factor, change = neg[matrix[other, column]], 0
        if factor and other != number:
            for place in range(len(used)):
                old = matrix[other, used[place]]
                matrix[other, used[place]] = new = add[old, mul[factor, values[place]]]
                change += (new != 0) - (old != 0)
            weights[other] += change


@inlined
def _best_factor(other: Array, row: _Row, wanted: int, votes: Array, tables: Tables) -> tuple[int, int]:
    """The f for which other + f row weighs least, and by how much less than `other`. Each column votes for one f.

    The factor is looked for only if that gain is at least `wanted`.
    """
    (_, used, scales), mul, factor, most = row, tables.mul, 0, np.int32(0)
    for place in range(len(used)):
        votes[mul[scales[place], other[used[place]]]] += 1
    added, votes[0] = votes[0], 0
    if len(votes) > MAX_SMALL_FIELD:  # the voters are fewer than the candidates
        for place in range(len(used)):
            choice = mul[scales[place], other[used[place]]]
            if votes[choice] > most:
                most, factor = votes[choice], int(choice)
            votes[choice] = 0
    else:
        for candidate in range(len(votes)):
            most = max(most, votes[candidate])
        while most - added >= wanted and votes[factor] < most:
            factor += 1
        for candidate in range(len(votes)):
            votes[candidate] = 0
    return factor, most - added


@inlined
def _take(word: Array, first: Array, factor: int, second: Array, head: int, tables: Tables) -> bool:
    """Puts first + factor second in `word`, if that is non-zero among its first `head` symbols."""
    for index in range(head):
        if tables.add[first[index], tables.mul[factor, second[index]]]:
            for place in range(len(word)):
                word[place] = tables.add[first[place], tables.mul[factor, second[place]]]
            return True
    return False


class _Workspace(NamedTuple):
    word: Array
    weights: Array
    columns: Array
    scales: Array
    votes: Array
    is_late: Array  # by row: its pivot is at `split` or later
    split: int


@uncounted
def _walk(
    matrix: Array, random: int, head: int, steps: int, goal: int, room: _Workspace, tables: Tables, stop: Array
) -> None:
    """From a systematic matrix. Leaves in `room.word` the word of least weight that it met with a non-zero head."""
    (word, weights, columns, scales, votes, is_late, split), (rows, length) = room, matrix.shape
    best = length + 1
    for _ in range(steps):
        random = next_random(random)
        number, count = random % rows, 0
        for index in range(length):
            columns[count], scales[count] = index, tables.neg[tables.inv[matrix[number, index]]]
            count += matrix[number, index] != 0
        row = _Row(number, columns[:count], scales)
        for other in range(rows):
            factor = gain = 0
            if other != number:
                factor, gain = _best_factor(matrix[other], row, weights[other] - best + 1, votes, tables)
            if weights[other] - gain < best and _take(word, matrix[other], factor, matrix[number], head, tables):
                best = weights[other] - gain
        if best <= goal or shared_read(stop, 0):
            break
        for _ in range(8):
            random = next_random(random)
            column = split + random % (length - split) if is_late[number] else random % split
            if matrix[number, column]:
                _pivot(matrix, row, column, weights, tables)
                break


def find_low_weight_words(knowledge: Knowledge, depth: Depth, goal: int, seconds: float, budget: Budget) -> None:
    """Spend about so many seconds on lowering the upper bound, and stop early at the goal."""
    code = knowledge.code
    truncated = depth is not None and code.degree > 0
    if depth is not None and truncated:
        windows = [depth + 1]
    else:
        shortest = code.forney_indices[0] + 1
        extras = (0, 1, 2, code.memory, 2 * code.memory + 1) if code.degree else (0,)
        windows = sorted({shortest + extra for extra in extras})
    operations = seconds / len(windows) / _SECONDS_PER_OPERATION
    for blocks in windows:
        rows, length = blocks * code.k - (0 if truncated else code.degree), blocks * code.n
        rows = max(rows, 1)
        # Elimination cannot be stopped, so it has to be short.
        if rows * rows * length > min(2 * operations, 4e8) or knowledge.upper(depth).value <= goal:
            break
        matrix = codewords.sliding_generator(code, blocks, truncated)
        steps = int(operations / (len(matrix) * (8 * length if code.field.is_large else 3 * length + code.q))) + 1
        order = np.argsort(np.arange(1, length + 1) * (2654435761 + 2 * steps) % 2**32)
        head = code.n if truncated else length
        split = length - code.n * truncated * (blocks > 1)
        late = order[order >= split][: code.k + round(_LATE_SHARE * min(code.degree, code.n - code.k))]
        pivots = eliminate(matrix, np.concatenate([late, order[order < split], order]), code.field.tables)
        word, scales = np.zeros((2, length), matrix.dtype)
        weights, columns = np.count_nonzero(matrix, axis=1), np.empty(length, np.uint32)
        room = _Workspace(word, weights, columns, scales, np.zeros(code.q, np.int32), pivots >= split, split)
        _walk(matrix, 1 + order[0], head, steps, goal, room, code.field.tables, budget.stop)
        if (word := word.reshape(blocks, code.n)).any():
            knowledge.add_word(word if truncated else codewords.tidy(word), depth if truncated else None)
