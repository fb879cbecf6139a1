"""Lists the messages to which a generator gives low-weight codewords: it finds those, and inverts the encoder.

Messages are laid end to end in a stream [row, time], each with room for its whole codeword, so that one pass of
additions multiplies them all by a column.
"""

from typing import NamedTuple

import numpy as np

from ingest.algebra.linear import eliminate
from ingest.algebra.polynomial import kernel_rows
from ingest.kernels.intrinsics import empty, zeros
from ingest.kernels.jit import Array, kernel, subroutine
from ingest.kernels.meter import USED
from ingest.search.space import KernelTask
from ingest.trellis.bidirectional import advanced, begin, meet, spell, weight_of
from ingest.trellis.minimal import steps_of

MAX_BLOCKS = 96


class Messages(NamedTuple):
    """Message m fills stream[:, bounds[m] : bounds[m + 1]], and its codeword has weights[m]."""

    stream: Array
    bounds: Array
    weights: Array


def new_messages(rows: int, count: int, symbols: int) -> Messages:
    return Messages(np.zeros((rows, symbols), np.uint8), np.zeros(count + 1, np.int64), np.zeros(count, np.int64))


@subroutine
def _unencode(
    word: Array, blocks: int, matrix: Array, solver: Array, pivots: Array, message: Array, task: KernelTask
) -> int:
    """Writes the word's message, and returns the blocks it needs; 0 if it is no polynomial. The word is used up."""
    add, mul, neg, _ = task.tables
    rows, length, n = matrix.shape
    needed = 0
    for time in range(blocks + length - 1):
        for row in range(rows):
            value = np.uint8(0)
            for index in range(rows):
                value = add[value, mul[word[time * n + pivots[index]], solver[index, n + row]]]
            message[row, time] = value
            if value:
                if time >= blocks:
                    return 0
                needed = max(needed, time + task.row_degrees[row] + 1)
                for power in range(1, task.row_degrees[row] + 1):
                    for column in pivots:
                        spot = np.uint64((time + power) * n + column)
                        word[spot] = add[word[spot], mul[neg[value], matrix[row, power, column]]]
    return needed


@kernel
def _inverse_of_constant_term(matrix: Array, task: KernelTask) -> tuple[Array, Array]:
    """[G_0 | I] in reduced echelon form, and its pivots within G_0."""
    rows, _, n = matrix.shape
    solver = zeros((rows, n + rows), np.uint8)
    for row in range(rows):
        solver[row, n + row] = 1
        for column in range(n):
            solver[row, column] = matrix[row, 0, column]
    return solver, eliminate(solver, np.arange(n), task.tables)


@subroutine
def _append(found: Messages, count: int, message: Array, blocks: int, weight: int) -> bool:
    """Says whether there was room."""
    start = found.bounds[count]
    if count == len(found.weights) or start + blocks > found.stream.shape[1]:
        return False
    for row in range(len(message)):
        for time in range(blocks):
            found.stream[row, start + time] = message[row, time]
    found.bounds[count + 1], found.weights[count] = start + blocks, weight
    return True


@kernel
def list_messages(
    matrix: Array, longer_than: int, max_nodes: int, found: Messages, task: KernelTask, meter: Array
) -> int:
    """Those below the goal, by rising weight, as many as the trees and the list have room for. Returns their number."""
    rows, length, n = matrix.shape
    solver, pivots = _inverse_of_constant_term(matrix, task)
    meter[USED] += 5000 + 30 * n * matrix.size
    if len(pivots) < rows:
        return 0
    steps = steps_of(kernel_rows(matrix, task.tables)[0], n, task.tables, task.packing)
    search, pairs, count = begin(steps, task.packing), empty((len(found.weights), 2), np.int64), 0
    word, path = zeros(MAX_BLOCKS * n, np.uint8), empty(MAX_BLOCKS * n, np.int64)
    message, room = zeros((rows, MAX_BLOCKS), np.uint8), (MAX_BLOCKS - length + 1) * n
    weight, has_room = 2, True
    while has_room and weight == weight_of(search) and weight < task.distance:
        for pair in pairs[: meet(search.table, search.backward, pairs)]:
            symbols = spell(search, pair, steps, task.packing, task.tables, path, word)
            blocks = -(-symbols // n)
            meter[USED] += 100 + blocks * (6 * n + 3 * rows * (rows + length * rows))
            blocks = _unencode(word, blocks, matrix, solver, pivots, message, task) if symbols <= room else 0
            if blocks > longer_than:
                has_room = _append(found, count, message, blocks, weight)
                count += has_room
                if not has_room:
                    break
        weight += 1
        if has_room and weight < task.distance:
            search = advanced(search, steps, task.packing, max_nodes)
    meter[USED] += search.work
    return count
