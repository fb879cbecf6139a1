"""Goes through a coset of a linear space of matrices, for one that is minimal and has a free distance.

A counter steps through the combinations over the prime field. A binary generator is held as machine words, and meets a
list of short messages before the objective. If one of them fails it, the counter skips every matrix that differs only
in rows which that message leaves out.
"""

import random
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ingest.algebra.field import Field
from ingest.kernels.intrinsics import carryless_product, popcount, zeros
from ingest.kernels.jit import Array, inline, kernel
from ingest.kernels.meter import TESTED, USED, must_stop
from ingest.search.objective import EMPTY, FOUND, STOPPED, ends_search, objective
from ingest.search.space import KernelTask, random_elements

_MAX_WORD_DEGREE, _MAX_MESSAGE_BITS = 40, 16
_MAX_DIGITS = 40  # of a counter
# Nanoseconds to set up a scan.
_SET_UP = 150_000


class Coset(NamedTuple):
    """The matrices `base` + a combination of `steps`, over the prime field. The first step changes most often."""

    gf: Field
    base: Array
    steps: Array

    @classmethod
    def of_rows(cls, gf: Field, base: Array, rows: list[Array]) -> "Coset":
        """Row i may change by any combination of `rows[i]`, over the whole field."""
        steps = []
        for place in reversed(range(len(base))):
            for digit in range(gf.m):
                steps.append(np.zeros((len(rows[place]), *base.shape), gf.dtype))
                steps[-1][:, place] = gf.mul[gf.p**digit][rows[place]]
        return cls(gf, base, np.concatenate(steps))

    def _moved(self, digits: Array, kept: int) -> "Coset":
        """By so many times each of the last steps."""
        gf, steps = self.gf, self.steps[len(self.steps) - len(digits) :]
        total = np.tensordot(digits.astype(np.int64), gf.digits[steps], 1) + gf.digits[self.base]
        return Coset(gf, (total % gf.p @ gf.p ** np.arange(gf.m)).astype(gf.dtype), self.steps[:kept])

    def piece(self, number: int, digits: int) -> "Coset":
        """One of the p^digits in which the last steps are fixed."""
        values = [number // self.gf.p**place % self.gf.p for place in range(digits)]
        return self._moved(np.array(values, np.int64), len(self.steps) - digits)

    def sample(self, rng: random.Random) -> "Coset":
        """From a random matrix on."""
        return self._moved(random_elements(rng, self.gf.p, len(self.steps)), _MAX_DIGITS)


@lru_cache(maxsize=8)
def _messages(row_degrees: tuple[int, ...]) -> Array:
    """Indexed [message, row], by the length of their codewords. Each has a constant term."""
    count = min(sum(row_degrees) // 2 + len(row_degrees) + 2, _MAX_MESSAGE_BITS)
    terms = sorted((degree + power, row, power) for row, degree in enumerate(row_degrees) for power in range(count))
    numbers, messages = np.arange(1 << count), np.zeros((1 << count, len(row_degrees)), np.int32)
    for bit, (_, row, power) in enumerate(terms[:count]):
        messages[:, row] |= (numbers >> bit & 1) << power
    return np.ascontiguousarray(messages[(messages & 1).any(axis=1)])


@inline
def _first_light(messages: Array, words: Array, distance: int) -> int:
    k, n = words.shape
    if k == 1:
        for index in range(len(messages)):
            weight = 0
            for column in range(n):
                weight += popcount(np.uint64(carryless_product(2 * index + 1, words[0, column])))
            if weight < distance:
                return index
        return len(messages)
    for index in range(len(messages)):
        weight = 0
        for column in range(n):
            total = 0
            for row in range(k):
                total ^= carryless_product(np.int64(messages[index, row]), words[row, column])
            weight += popcount(np.uint64(total))
        if weight < distance:
            return index
    return len(messages)


@kernel
def _scan_words(
    words: Array,
    steps: Array,
    messages: Array,
    later: Array,
    matrix: Array,
    task: KernelTask,
    meter: Array,
    stop: Array,
) -> int:
    """`later[row]` is how many of the first steps change only the rows after that one."""
    (k, n), count, end = words.shape, 0, 1 << len(steps)
    while not must_stop(meter, stop):
        light, skipped = _first_light(messages, words, task.distance), 0
        meter[USED] += 6 + (light + 2) * k * n
        meter[TESTED] += 1
        if light == len(messages):
            for row in range(k):
                for power in range(matrix.shape[1]):
                    for column in range(n):
                        matrix[row, power, column] = words[row, column] >> power & 1
            if not objective(matrix, task, 0, meter) and ends_search(matrix, meter):
                return FOUND
        else:
            last = k - 1
            while not messages[light, last]:
                last -= 1
            skipped = later[last]
        following = (count >> skipped) + 1 << skipped
        if following >= end:
            return EMPTY
        changed, count = count ^ following, following
        while changed:
            bit = popcount(np.uint64(~changed & changed - 1))
            changed &= changed - 1
            for row in range(k):
                for column in range(n):
                    words[row, column] ^= steps[bit, row, column]
    return STOPPED


@kernel
def _scan_symbols(matrix: Array, steps: Array, task: KernelTask, meter: Array, stop: Array) -> int:
    digits, add, (rows, terms, n) = zeros(len(steps), np.int64), task.tables[0], matrix.shape
    while not must_stop(meter, stop):
        least = task.distance
        for row in range(rows if task.is_generator else 0):
            weight = 0
            for power in range(terms):
                for column in range(n):
                    weight += matrix[row, power, column] != 0
            least = min(least, weight)
        meter[USED] += 3 * matrix.size
        meter[TESTED] += 1
        if least == task.distance and not objective(matrix, task, 0, meter) and ends_search(matrix, meter):
            return FOUND
        for place in range(len(steps) + 1):
            if place == len(steps):
                return EMPTY
            for row in range(rows):
                for power in range(terms):
                    for column in range(n):
                        matrix[row, power, column] = add[matrix[row, power, column], steps[place, row, power, column]]
            digits[place] = (digits[place] + 1) % task.packing.p
            if digits[place]:
                break
    return STOPPED


def scan(coset: Coset, task: KernelTask, meter: Array, stop: Array) -> tuple[int, Array]:
    """How it ended, and the matrix that it FOUND."""
    gf, base, steps = coset
    matrix, steps = base.copy(), np.ascontiguousarray(steps)
    meter[USED] += _SET_UP
    if gf.q > 2 or not task.is_generator or base.shape[1] > _MAX_WORD_DEGREE + 1 or len(steps) > _MAX_DIGITS:
        return _scan_symbols(matrix, steps, task, meter, stop), matrix
    words, word_steps = (np.ascontiguousarray((1 << np.arange(base.shape[1])) @ each) for each in (base, steps))
    later = np.array([(~word_steps[:, : row + 1].any(axis=(1, 2))).cumprod().sum() for row in range(len(base))])
    messages = _messages(tuple(task.row_degrees.tolist()))
    return _scan_words(words, word_steps, messages, later, matrix, task, meter, stop), matrix
