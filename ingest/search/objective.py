"""The objective of the searches: how far one candidate matrix is from the goal, computed inside a kernel.

The cost counts the codewords that weigh less than the goal, and each unit of weight less counts three times as much.
A cost above 0 always comes from a real codeword. Where the trees grow too large the count stops early, and leaves a
cost of 0 for the certifier to confirm.
"""

import numpy as np

from ingest.algebra.field import Tables
from ingest.algebra.linear import eliminate
from ingest.algebra.polynomial import has_regular_gram, kernel_rows
from ingest.kernels.intrinsics import empty, zeros
from ingest.kernels.jit import Array, kernel, subroutine
from ingest.kernels.meter import LISTED, MAX_NODES, TESTED, USED
from ingest.search.space import KernelTask
from ingest.trellis.bidirectional import advanced, begin, meet, weight_of
from ingest.trellis.minimal import ADDENDS, CLOSING, FORWARD, OPENING, steps_of
from ingest.trellis.packing import add_states, close_check, open_check

HOPELESS = 1 << 50
# How a kernel's part of an exhaustive search ends.
EMPTY, FOUND, STOPPED = range(3)

_COST_FACTOR = 3


@kernel
def _free_distance_cost(steps: Array, task: KernelTask, limit: int, meter: Array) -> int:
    search, no_pairs, found, cost = begin(steps, task.packing), empty((0, 2), np.int64), 0, 0
    for step in range(steps.shape[1]):
        found += not steps[FORWARD, step, ADDENDS + 1]  # a symbol that no check sees is a codeword by itself
    for weight in range(1, task.distance):
        if weight > 2:
            search = advanced(search, steps, task.packing, meter[MAX_NODES])
        if weight_of(search) < weight:
            break
        if weight > 1:
            found = meet(search.table, search.backward, no_pairs)
        cost += min(found, 1 << 24) * _COST_FACTOR ** min(task.distance - 1 - weight, 10)
        if cost > limit:
            break
    meter[USED] += search.work
    return cost


@kernel
def _column_distance_cost(steps: Array, task: KernelTask, limit: int, meter: Array) -> int:
    """The truncated codewords below the goal, depth first."""
    q, p, digit_bits, bits, ones, unpacked, _ = task.packing
    n = len(steps)
    length = n * (task.depth + 1)
    states, weights, values = zeros(length + 1, np.int64), zeros(length + 1, np.int64), zeros(length + 1, np.int64)
    position, found, visits = 0, 0, 0
    while position >= 0 and found <= limit:
        visits += 1
        if visits > 16 * meter[MAX_NODES]:
            break
        if position == length or (position == n and not weights[position]):
            found += weights[position] > 0
            position -= 1
            continue
        symbol, value = position % n, values[position]
        state, shift = open_check(states[position], steps[symbol, OPENING], bits), steps[symbol, CLOSING]
        if shift >= 0:
            value = q if value else int(unpacked[(state >> shift) & ((1 << bits) - 1)])
        weight = weights[position] + (value > 0)
        if value >= (q if weights[position] else 2) or weight >= task.distance:
            position -= 1
            continue
        values[position] = value + 1
        state = add_states(state, steps[symbol, ADDENDS + value], p, digit_bits, ones)
        position += 1
        states[position] = close_check(state, shift, bits) if shift >= 0 else state
        weights[position], values[position] = weight, 0
    meter[USED] += 8 * visits
    return found


@kernel
def shortfall(check: Array, n: int, task: KernelTask, limit: int, meter: Array) -> int:
    """0 if the code of the first n columns of this parity check meets the goal. It stops above the limit."""
    steps = steps_of(check, n, task.tables, task.packing)
    meter[USED] += 900 + len(check) * check.shape[1] * n * (10 + 2 * task.packing.q)
    meter[TESTED] += 1
    if task.depth >= 0:
        return _column_distance_cost(steps[FORWARD], task, limit, meter)
    return _free_distance_cost(steps, task, limit, meter)


@kernel
def _has_full_rank(matrix: Array, powers: Array, tables: Tables) -> bool:
    """Whether the coefficients of D^powers[i] in each row i do."""
    rows, _, n = matrix.shape
    coefficients, order = empty((rows, n), np.uint8), empty(n, np.int64)
    for column in range(n):
        order[column] = column
        for row in range(rows):
            coefficients[row, column] = matrix[row, powers[row], column]
    return len(eliminate(coefficients, order, tables)) == len(matrix)


@kernel
def _dual_if_minimal(matrix: Array, task: KernelTask, meter: Array) -> Array:
    """The kernel, if the matrix is basic and row reduced with the task's row degrees; else no rows."""
    meter[USED] += 500 + 20 * matrix.size * matrix.shape[2]
    if _has_full_rank(matrix, task.row_degrees, task.tables):
        dual, degree = kernel_rows(matrix, task.tables)
        for row_degree in task.row_degrees:
            degree -= row_degree
        if not degree:
            return dual
    return zeros((0, 0, 0), np.uint8)


@kernel
def objective(matrix: Array, task: KernelTask, limit: int, meter: Array) -> int:
    """0 if the matrix gives a code of the cell in which no codeword below the goal was found."""
    check = _dual_if_minimal(matrix, task, meter) if task.is_generator else matrix
    cost = shortfall(check, matrix.shape[2], task, limit, meter) if len(check) else HOPELESS
    if not (cost or task.is_generator or len(_dual_if_minimal(matrix, task, meter))):
        return HOPELESS
    return cost + (task.must_be_lcd and cost <= limit and not has_regular_gram(matrix, task.tables))


@subroutine
def ends_search(found: Array, meter: Array) -> bool:
    """False if the meter has room to list the find. That is how the tests see every code that a search accepts."""
    if len(meter) == LISTED or LISTED + (meter[LISTED] + 1) * found.size >= len(meter):
        return True
    for place, coefficient in enumerate(found.flat):
        meter[LISTED + 1 + meter[LISTED] * found.size + place] = coefficient
    meter[LISTED] += 1
    return False


@kernel
def meets_goal(matrix: Array, task: KernelTask, meter: Array) -> bool:
    """As a cost of 0, but the matrix need only have a constant term of full rank. Its code may be of lower degree.

    Exhaustive search is complete only so: taking the delays out of a minimal matrix's columns can leave it unreduced.
    """
    meter[USED] += 500 + 20 * matrix.size * matrix.shape[2]
    if not _has_full_rank(matrix, zeros(len(matrix), np.int64), task.tables):
        return False
    if task.must_be_lcd and not has_regular_gram(matrix, task.tables):
        return False
    check = kernel_rows(matrix, task.tables)[0] if task.is_generator else matrix
    return not shortfall(check, matrix.shape[2], task, 0, meter) and ends_search(matrix, meter)
