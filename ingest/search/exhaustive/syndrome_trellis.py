"""Strikes out candidates for one more column of a parity check, where the syndromes are few enough for a table.

Up to a scalar, a state of the syndrome former is a point of a projective space, and so is a column. A non-zero symbol
moves the state along the line through that column. The held columns give each state the least weight of a past that
leads to it, and of a future that clears it. A candidate goes if a line through it joins a past and a future of low
weight. That finds the words with one symbol in the new column, which at a high rate are most.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ingest.algebra.field import field
from ingest.kernels.intrinsics import empty
from ingest.kernels.jit import Array, kernel, subroutine, uncounted
from ingest.kernels.meter import TESTED, USED
from ingest.search.columns import slots_of

_MAX_ENTRIES = 1 << 25
_PAST, _FUTURE = range(2)
_UNREACHED = 200


class SyndromeTrellis(NamedTuple):
    """Point 0 is the zero state. All but `lines` and `points` have a row for the past and one for the future."""

    lines: Array  # [h, s (q - 1) + i]: the point of s + a_i h
    shifts: Array  # the state a block later, or earlier; 0 if it cannot get there
    points: Array  # of the candidates
    weights: Array
    reached: Array  # the states by rising weight, after the zero state; that place holds the end of the list


def table_entries(q: int, degrees: Array) -> int:
    """0 if they are too many."""
    states = q ** (len(degrees) + int(degrees.sum()))
    entries = states * states // (q - 1)
    return entries if entries <= _MAX_ENTRIES else 0


@kernel
def _lines(multiples: Array, sums: Array, point_of: Array) -> Array:
    """A vector is its lower and its upper digits, and `sums` adds two of either."""
    (count, scalars, _), base = multiples.shape, len(sums)
    lines = empty((count, count * scalars), np.uint16)
    for column in range(count):
        for scalar in range(scalars):
            lower, upper = sums[multiples[column, scalar, 0]], sums[multiples[column, scalar, 1]]
            for state in range(count):
                vector = lower[multiples[state, 0, 0]] + base * upper[multiples[state, 0, 1]]
                lines[column, state * scalars + scalar] = point_of[vector]
    return lines


@lru_cache(maxsize=4)
def _geometry(q: int, degrees: tuple[int, ...]) -> tuple[Array, Array, Array]:
    """The lines, the shifts, and the point of each vector, whose coefficients are the digits of its number."""
    gf, (rows, powers) = field(q), slots_of(np.array(degrees))
    places, half = q ** np.arange(len(rows)), -(-len(rows) // 2)
    digits = np.arange(q ** len(rows))[:, None] // places % q
    multiples = (gf.mul[1:, digits] @ places).T
    vectors, point_of = np.unique(multiples.min(axis=1), return_inverse=True)
    halves = digits[: q**half, :half]
    sums = (gf.add[halves[:, None], halves] @ places[:half]).astype(np.uint32)
    split = np.stack(np.divmod(multiples[vectors], q**half)[::-1], axis=2).astype(np.uint32)
    is_waiting, has_room = (
        ~digits[vectors][:, edge].any(axis=1) for edge in (powers == 0, powers == np.array(degrees)[rows])
    )
    shifts = point_of[[vectors // q * is_waiting, vectors * q * has_room]]
    return _lines(split, sums, point_of), shifts.astype(np.uint16), point_of


def points_of(q: int, degrees: Array, columns: Array) -> Array:
    """There are none if the states are too many."""
    if not table_entries(q, degrees):
        return np.zeros(0, np.uint16)
    point_of = _geometry(q, tuple(degrees.tolist()))[2]
    return np.asarray(point_of[columns @ q ** np.arange(columns.shape[1])], np.uint16)


def syndrome_trellis(q: int, degrees: Array, points: Array) -> SyndromeTrellis:
    """Empty without points. Its weights are scratch, so threads that share a sieve need one each."""
    lines, shifts = _geometry(q, tuple(degrees.tolist()))[:2] if len(points) else np.zeros((2, 0, 0), np.uint16)
    weights = np.full((2, len(lines) + 1), _UNREACHED, np.uint8)
    weights[:, 0] = 0
    return SyndromeTrellis(lines, shifts, points, weights, np.ones((2, len(lines) + 1), np.uint16))


@subroutine
def _deepen(trellis: SyndromeTrellis, side: int, held: Array, first: int, weight: int) -> int:
    """Lists the states of this weight, from those of the last, which begin at `first`. Returns where the new begin."""
    weights, reached, shifts = trellis.weights[side], trellis.reached[side], trellis.shifts[side]
    scalars = np.uint64(trellis.lines.shape[1] // len(trellis.lines))
    last = end = np.uint64(reached[0])
    for column in held:
        line = trellis.lines[trellis.points[column]]
        for place in range(np.uint64(first), last):
            start = reached[place] * scalars if place else np.uint64(0)
            for entry in range(start, start + scalars):
                state = line[entry]
                reached[end] = state
                end += np.uint64(weights[state] == _UNREACHED)
                weights[state] = min(weights[state], weight)
    done = last
    while done < end:
        state, done = shifts[reached[done]], done + np.uint64(1)
        reached[end] = state
        end += np.uint64(weights[state] == _UNREACHED)
        weights[state] = min(weights[state], weight)
    reached[0] = end
    return np.int64(last)  # type: ignore[return-value]


@subroutine
def _has_word(trellis: SyndromeTrellis, distance: int) -> bool:
    """Whether a past and a future meet between two blocks, below the distance."""
    least = distance
    for state in trellis.reached[_PAST, 1 : trellis.reached[_PAST, 0]]:
        later = trellis.shifts[_PAST, state]
        least = min(least, trellis.weights[_PAST, state] + trellis.weights[_FUTURE, later] + distance * (later == 0))
    return least < distance


@uncounted
def strike_by_trellis(
    trellis: SyndromeTrellis, held: Array, candidates: Array, needed: int, distance: int, meter: Array
) -> int:
    """Moves those that are left to the front, and counts them. -1 if the held columns show a low-weight word."""
    (lines, _, points, weights, reached), size, work = trellis, len(candidates), 0
    scalars = lines.shape[1] // len(lines)
    for side in (_PAST, _FUTURE):
        for state in reached[side, 1 : reached[side, 0]]:
            weights[side, state] = _UNREACHED
        reached[side, 0] = 1
    meter[TESTED] += 1
    past = future = 0
    for weight in range(1, max(distance - 3, distance // 2) + 1):
        work += (reached[_PAST, 0] - past + reached[_FUTURE, 0] - future) * (len(held) * scalars + 3)
        past, future = _deepen(trellis, _PAST, held, past, weight), _deepen(trellis, _FUTURE, held, future, weight)
        if weight >= distance // 2 and _has_word(trellis, distance):
            size = -1
            break
    place = 0
    while size >= max(needed, 1):
        before = work
        for side in (_PAST, _FUTURE):
            state = reached[side, place] if 0 < place < reached[side, 0] else 0
            spare, far = distance - 2 - weights[side, state], weights[1 - side]
            if (place and not state) or weights[side, state] + side > spare:  # the lighter side is enough to list
                continue
            line, given, size, work = lines[state], candidates[:size], 0, work + size * (scalars + 1) + 5
            for column in given:
                start, least = np.uint64(points[np.uint32(column)] * scalars), np.uint8(_UNREACHED)
                for entry in range(start, start + np.uint64(scalars)):
                    least = min(least, far[line[entry]])
                candidates[np.uint64(size)] = column
                size += least > spare
        if work == before:
            break
        place += 1
    meter[USED] += 300 + 2 * work
    return size
