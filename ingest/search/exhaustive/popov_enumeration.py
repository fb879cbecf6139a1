"""Exhaustive search for a column distance (strongly MDS or MDP), over Popov matrices up to equivalence.

Permuting and scaling columns changes neither the degree nor any distance. So a code's Popov matrix can be taken
to have its pivot columns first, and its other columns scaled to start with 1 and sorted. None of those need be
zero: in a parity check that gives a codeword of weight 1, and in a generator a copy of another column does as well.

Columns are added one at a time, and a column that fails beside the first few is not tried beside more. The
first columns of a parity check fail if they hold a low-weight codeword. Those of a generator fail if some short
message stays below the goal whatever the other columns are.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

import numpy as np

from ingest.algebra.polynomial import times_transpose
from ingest.kernels.intrinsics import empty, full, zeros
from ingest.kernels.jit import Array, inline, kernel
from ingest.kernels.meter import USED, is_spent, must_stop
from ingest.search.objective import EMPTY, FOUND, STOPPED, ends_search, objective, shortfall
from ingest.search.parts import ANY_PARTS, Verdict
from ingest.search.space import KernelTask, Space

MAX_COLUMNS = 1 << 17
_MAX_MESSAGES = 64
_CHUNK = 256
# A prime above any field size: stepping by it visits each once, in an order that makes early ones typical.
_STRIDE = 2_654_435_761


@kernel
def _message_weights(columns: Array, messages: Array, task: KernelTask) -> Array:
    """[c, m]: the weight of the output of column c for message m. Both are indexed [number, power, row]."""
    outputs = times_transpose(columns, messages, task.tables)
    weights = zeros((len(columns), len(messages)), np.int16)
    for column in range(len(columns)):
        for power in range(outputs.shape[1]):
            for message in range(len(messages)):
                weights[column, message] += outputs[column, power, message] != 0
    return weights


@inline
def _place(matrix: Array, place: int, columns: Array, number: int) -> None:
    for row in range(len(matrix)):
        for power in range(matrix.shape[1]):
            matrix[row, power, place] = columns[number, power, row]


@kernel
def _complete(
    matrix: Array, columns: Array, gains: Array, lacking: Array, task: KernelTask, meter: Array, stop: Array
) -> int:
    """Tries every sorted choice of the other columns. lacking[m] is the weight message m still needs."""
    first, _, n = matrix.shape
    lists, sizes = empty((n + 1, len(columns)), np.int32), zeros(n + 1, np.int64)
    taken, needs = zeros(n + 1, np.int64), zeros((n + 1, len(lacking)), np.int64)
    most = gains[-1]
    for number in range(len(columns)):
        lists[first - 1, number] = number
    for message in range(len(lacking)):
        needs[first, message] = lacking[message]
    sizes[first - 1], taken[first - 1], place, is_fresh = len(columns), 1, first, True
    while place >= first:
        if is_fresh:
            sizes[place], taken[place] = 0, 0
            for number in lists[place - 1, taken[place - 1] - 1 : sizes[place - 1]]:
                meter[USED] += 20
                fits = True
                for message in range(len(lacking)):
                    if gains[number, message] + (n - 1 - place) * most[message] < needs[place, message]:
                        fits = False
                        break
                if fits and (place == n - 1 or not task.is_generator):
                    _place(matrix, place, columns, number)
                    if place < n - 1:
                        fits = not shortfall(matrix, place + 1, task, 0, meter)
                    elif not objective(matrix, task, 0, meter) and ends_search(matrix, meter):
                        return FOUND
                if must_stop(meter, stop):
                    return STOPPED
                if fits and place < n - 1:
                    lists[place, sizes[place]] = number
                    sizes[place] += 1
        is_fresh = bool(taken[place] < sizes[place])
        if is_fresh:
            number = int(lists[place, taken[place]])
            taken[place] += 1
            _place(matrix, place, columns, number)
            for message in range(len(lacking)):
                needs[place + 1, message] = needs[place, message] - gains[number, message]
        place += 1 if is_fresh else -1
    return EMPTY


@kernel
def _try_starts(
    matrix: Array, free: Array, numbers: Array, columns: Array, messages: Array, gains: Array, task: KernelTask,
    meter: Array, stop: Array,
) -> int:  # fmt: skip
    """A start's number, in base q, gives the free coefficients of the pivot columns."""
    rows, length, _ = matrix.shape
    pivots = zeros((rows, length, rows), np.uint8)
    for number in numbers:
        for index in range(len(free)):
            pivots[free[index, 0], free[index, 1], free[index, 2]] = number % task.packing.q
            number //= task.packing.q
        for row in range(rows):
            pivots[row, task.row_degrees[row], row] = 1
            _place(matrix, row, pivots, row)
        weights, lacking = _message_weights(pivots, messages, task), full(len(messages), task.distance, np.int64)
        for row in range(rows):
            for message in range(len(messages)):
                lacking[message] -= weights[row, message]
        meter[USED] += 500 + 2 * len(columns) + 20 * weights.size
        outcome = _complete(matrix, columns, gains, lacking, task, meter, stop)
        if outcome != EMPTY:
            return outcome
    return EMPTY


def _points(q: int, degrees: list[int], at_most: int) -> Array:
    """Vectors of polynomials with at most these degrees, up to scalars, as [number, power, row]."""
    slots = [(power, row) for power in range(max(degrees), -1, -1) for row, top in enumerate(degrees) if power <= top]
    starts = ((0,) * zeros + (1,) for zeros in reversed(range(len(slots))))
    digits = (start + rest for start in starts for rest in product(range(q), repeat=len(slots) - len(start)))
    listed = np.array(list(islice(digits, at_most)), np.uint8)
    points = np.zeros((len(listed), max(degrees) + 1, len(degrees)), np.uint8)
    powers, rows = np.array(slots).T
    points[:, powers, rows] = listed
    return points


def _free_coefficients(degrees: list[int]) -> list[tuple[int, int, int]]:
    """(column, power, row) in the pivot columns. In Popov form a pivot exceeds the rest of its column in degree."""
    return [
        (column, power, row)
        for column, pivot_degree in enumerate(degrees)
        for row, degree in enumerate(degrees)
        for power in range(min(pivot_degree, degree + 1))
    ]


@dataclass
class PopovCase:
    """The Popov matrices with one pattern of row degrees. A part is a share of the choices of their pivot columns."""

    space: Space
    task: KernelTask

    def __post_init__(self) -> None:
        self._free = np.array(_free_coefficients(self.task.row_degrees.tolist()), np.int64).reshape(-1, 3)
        self._starts = self.space.cell.q ** len(self._free)
        self.finest = min(1 << self._starts.bit_length() - 1, ANY_PARTS)

    @cached_property
    def _tables(self) -> tuple[Array, Array, Array]:
        q, degrees = self.space.cell.q, self.task.row_degrees.tolist()
        columns = _points(q, degrees, MAX_COLUMNS)
        messages = _points(q, [max(degrees) + 3 - degree for degree in degrees], _MAX_MESSAGES)
        messages = messages if self.task.is_generator else messages[:0]
        gains = _message_weights(columns, messages, self.task)
        return columns, messages, np.vstack([gains, gains.max(axis=0, keepdims=True)])

    def prepare(self, meter: Array, stop: Array) -> bool:
        meter[USED] += 2000 * self.space.column_count
        return not is_spent(meter, stop)

    def search(self, place: int, parts: int, meter: Array, stop: Array) -> Verdict:
        matrix, outcome = self.space.blank(self.task.row_degrees), EMPTY
        numbers = range(place * self._starts // parts, (place + 1) * self._starts // parts)
        while outcome == EMPTY and numbers:
            starts = np.array([number * _STRIDE % self._starts for number in numbers[:_CHUNK]])
            outcome = _try_starts(matrix, self._free, starts, *self._tables, self.task, meter, stop)
            numbers = numbers[_CHUNK:]
        return Verdict(self.space.code(matrix) if outcome == FOUND else None, outcome == EMPTY)
