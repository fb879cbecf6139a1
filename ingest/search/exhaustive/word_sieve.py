"""Finds the last generator of a binary code of rate 1/n among many, 2,048 at a time. A polynomial is a machine word.

With the other generators held, each message u needs some weight from u g. Three tests follow, each on what the one
before lets through. A pair is dropped only for a real codeword below the goal.

1. For each short message and each weight, a row of bits says which candidates reach it. The rows that the held
   generators make rarest are ANDed. Candidates are sorted by a few of those weights, so most blocks fail as a whole.
2. The longer messages to which the held generators give least weight are listed once, and tried one by one.
3. All messages are tried by rising length, and at last the bidirectional search decides.
"""

from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np

from ingest.kernels.intrinsics import ROW_WORDS, and_rows, carryless_product, empty, full, popcount, zeros
from ingest.kernels.jit import Array, inline, kernel, subroutine
from ingest.kernels.meter import TESTED, USED, must_stop
from ingest.search.objective import EMPTY, FOUND, STOPPED, meets_goal
from ingest.search.space import KernelTask

MAX_DEGREE = 40
BLOCK = 64 * ROW_WORDS
# These are their own reverses, so a polynomial and its reverse have the same weights on them.
SORTED_BY = (0b1, 0b11, 0b101, 0b111, 0b1001, 0b1111)
_SHORT, _ROWS, _LISTED = 128, 56, 384
_WEIGHTS, _RISKS = 64, 64


@cache
def _risks() -> Array:
    """[length, need]: four times -log2 of the chance that a product of that length, with its two ends, weighs less."""
    risks = np.full((_WEIGHTS, _WEIGHTS + 1), _RISKS - 1, np.uint8)
    for length in range(2, _WEIGHTS):
        failing = 0
        for need in range(3, _WEIGHTS + 1):
            failing += comb(length - 2, need - 3)
            risks[length, need] = min((16 ** (length - 2) // failing**4).bit_length() - 1, _RISKS - 1)
    return risks


@inline
def _weight(message: int, word: int) -> int:
    return popcount(np.uint64(carryless_product(message, word)))


@kernel
def sort_keys(words: Array) -> Array:
    """The weights on SORTED_BY, six bits each."""
    keys = zeros(len(words), np.int64)
    for index in range(len(words)):
        for message in SORTED_BY:
            keys[index] = keys[index] << 6 | _weight(message, words[index])
    return keys


class _Demands(NamedTuple):
    """What each choice of held generators asks of the last: on SORTED_BY, as rows, and as message << 8 | need."""

    leading: Array
    rows: Array
    listed: Array


@subroutine
def _need(message: int, held: Array, distance: int) -> int:
    for word in held:
        distance -= _weight(message, word)
    return min(max(distance, 0), _WEIGHTS - 1)


@subroutine
def _riskiest(held: Array, first: int, end: int, task: KernelTask, risks: Array, links: Array, found: Array) -> None:
    """Fills `found` with those messages 2 i + 1, first <= i < end, that a random last generator most likely fails."""
    heads, length = links[end : end + _RISKS], task.row_degrees[0]
    for risk in range(_RISKS):
        heads[risk] = -1
    for index in range(first, end):
        while (2 * index + 1) >> (length - task.row_degrees[0]):
            length += 1
        need = _need(2 * index + 1, held, task.distance)
        risk = risks[length, need]
        links[index], heads[risk] = heads[risk], index << 8 | need
    count = 0
    for entry in heads:
        while entry >= 0 and count < len(found):
            found[count] = (2 * (entry >> 8) + 1) << 8 | entry & 255
            count, entry = count + 1, links[entry >> 8]


@subroutine
def _fill_rows(words: Array, rows: Array) -> None:
    """rows[message, w] has a bit for each of the words whose weight on the message is at least w."""
    for index in range(_SHORT):
        table = rows[index * _WEIGHTS : (index + 1) * _WEIGHTS]
        for weight in range(_WEIGHTS):
            for place in range(ROW_WORDS):
                table[weight, place] = 0
        for place in range(len(words)):
            table[_weight(2 * index + 1, words[place]), place >> 6] |= np.uint64(1) << np.uint64(place & 63)
        for weight in range(_WEIGHTS - 2, -1, -1):
            for place in range(ROW_WORDS):
                table[weight, place] |= table[weight + 1, place]


@subroutine
def _first_failure(words: Array, distance: int, end: int, lows: Array, sums: Array) -> int:
    """About the first message that leaves these generators below the distance; `end` if none is before that."""
    for column in range(len(words)):
        for index in range(_SHORT):
            lows[column, index] = carryless_product(2 * index + 1, words[column])
    for high in range(0, end, 2 * _SHORT):
        least = distance
        for index in range(_SHORT):
            sums[index] = 0
        for column in range(len(words)):
            base = carryless_product(high, words[column])
            for index in range(_SHORT):
                sums[index] += popcount(np.uint64(base ^ lows[column, index]))
        for index in range(_SHORT):
            least = min(least, sums[index])
        if least < distance:
            return high
    return end


@kernel
def _passes_all(words: Array, matrix: Array, task: KernelTask, meter: Array) -> bool:
    end = 1 << min(task.row_degrees[0] - 4, 20) if task.row_degrees[0] > 12 else 0
    reached = _first_failure(words, task.distance, end, empty((len(words), _SHORT), np.int64), empty(_SHORT, np.int64))
    meter[USED] += 300 + reached * len(words) // 5
    if reached < end:
        return False
    for column in range(len(words)):
        for power in range(matrix.shape[1]):
            matrix[0, power, column] = words[column] >> power & 1
    return meets_goal(matrix, task, meter)


@kernel
def _sieve(
    held: Array, candidates: Array, matrix: Array, risks: Array, task: KernelTask, meter: Array, stop: Array
) -> int:
    count, n = held.shape[0], matrix.shape[2]
    longer = 1 << min(max(task.row_degrees[0] - 11, 9), 14)
    demands = _Demands(empty((count, 6), np.int64), empty((count, _ROWS), np.int32), empty((count, _LISTED), np.int32))
    links, is_listed, words = empty(longer + _RISKS, np.int32), zeros(count, np.bool_), empty(n, np.int64)
    for choice in range(count):
        for place in range(6):
            demands.leading[choice, place] = _need(SORTED_BY[place], held[choice], task.distance)
        rows = demands.rows[choice]
        _riskiest(held[choice], 0, _SHORT, task, risks, links, rows)
        for place in range(_ROWS):
            rows[place] = (rows[place] >> 9) * _WEIGHTS + (rows[place] & 255)
    meter[USED] += count * n * _SHORT * 3
    table, passing = empty((_SHORT * _WEIGHTS, ROW_WORDS), np.uint64), empty(ROW_WORDS, np.uint64)
    for first in range(0, len(candidates), BLOCK):
        block, most, is_filled = candidates[first : first + BLOCK], full(6, 0, np.int64), False
        for place in range(6):
            for word in block:
                most[place] = max(most[place], _weight(SORTED_BY[place], word))
        meter[USED] += 4 * count + 6 * len(block)
        for choice in range(count):
            is_open = True
            for place in range(6):
                is_open &= most[place] >= demands.leading[choice, place]
            if not is_open:
                continue
            if must_stop(meter, stop):
                return STOPPED
            if not is_filled:
                _fill_rows(block, table)
                is_filled = True
                meter[USED] += _SHORT * (len(block) + 800)
            and_rows(table, demands.rows, choice, passing)
            meter[TESTED] += len(block)
            listed, tries = demands.listed[choice], 0
            for place in range(ROW_WORDS):
                bits = passing[place]
                while bits:
                    lower = bits & (bits - np.uint64(1))
                    word, bits = block[64 * place + popcount((bits ^ lower) - np.uint64(1))], lower
                    if not is_listed[choice]:
                        _riskiest(held[choice], _SHORT // 4, longer, task, risks, links, listed)
                        is_listed[choice], tries = True, tries + n * longer
                    passed = 0
                    while passed < _LISTED and _weight(listed[passed] >> 8, word) >= listed[passed] & 255:
                        passed += 1
                    tries += passed + 10
                    if passed == _LISTED:
                        for column in range(n):
                            words[column] = held[choice, column] if column < n - 1 else word
                        if _passes_all(words, matrix, task, meter):
                            return FOUND
            meter[USED] += 4 * _ROWS + tries
    return EMPTY


def sieve_words(held: Array, candidates: Array, matrix: Array, task: KernelTask, meter: Array, stop: Array) -> int:
    """Tries each row of `held` with each of the sorted candidates. What is FOUND is left in the matrix."""
    return _sieve(held, candidates, matrix, _risks(), task, meter, stop)
