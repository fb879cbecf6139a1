"""Tells whether blocks P_0 to P_t come first, in lexicographic order, among those of all equivalent codes.

Permuting or scaling the outputs, putting sD for D, and conjugating every coefficient keep all column distances. The
first blocks of the image, made systematic again, depend only on the first blocks. So if some code has a profile, then
one whose blocks come first at every depth has it too, and a search may drop blocks that any of these maps lowers.

A map is tried with the best scaling, which sets an entry to 1 wherever it joins a row and a column that no earlier
entries connect. Only a map that leaves the first blocks as they are can lower the next.
"""

import random
from itertools import combinations, permutations, product
from math import factorial
from typing import NamedTuple

import numpy as np

from ingest.algebra.field import Field, Tables
from ingest.kernels.jit import Array, inlined, subroutine
from ingest.kernels.meter import USED

_MAX_MAPS = 1 << 18
LOWER, SAME, HIGHER, SAME_AND_CONNECTED = range(4)


class Maps(NamedTuple):
    """A row of `rows` is an order of the outputs, then the power that conjugates, and the logarithm of s.

    The first `counts[t]` of `order` leave the blocks before P_t as they are. The other arrays are scratch.
    """

    rows: Array
    order: Array
    counts: Array
    tables: Tables
    log: Array
    exp: Array
    system: Array
    image: Array
    scales: Array
    components: Array


def _orders(n: int, most: int) -> list[tuple[int, ...]]:
    """The identity is first. Where there are too many, the exchanges of two outputs do."""
    if factorial(n) <= most:
        return list(permutations(range(n)))
    swaps = ({i: j, j: i} for i, j in combinations(range(n), 2))
    return [tuple(range(n)), *(tuple(swap.get(place, place) for place in range(n)) for swap in swaps)]


def maps_of(gf: Field, n: int, k: int, depth: int, *, is_used: bool = True) -> Maps:
    others = list(product([gf.p**power for power in range(gf.m)], range(gf.q - 1)))
    rows = np.array([(*order, *other) for order in _orders(n, _MAX_MAPS // len(others)) for other in others], np.int64)
    # Shuffled, so that blocks which are not first meet a map that lowers them early.
    order = np.array(random.Random(0).sample(range(len(rows)), len(rows)), np.int64)
    counts = np.full(depth + 2, len(rows) * is_used, np.int64)
    scratch = np.zeros((k, 2 * k), np.uint8), np.zeros((depth + 1, k, n - k), np.uint8), *np.zeros((2, n), np.int64)
    return Maps(rows, order, counts, gf.tables, gf.log, gf.exp, *scratch)


@inlined
def _entry(blocks: Array, power: int, row: int, column: int) -> int:
    """Of [I | P(D)]."""
    k = blocks.shape[1]
    return int(np.int64(blocks[power, row, column - k]) if column >= k else np.int64(not power and row == column))


@inlined
def _invert(maps: Maps, blocks: Array, outputs: Array) -> bool:
    """Leaves the inverse of the first k of these columns, at D = 0, in the right half of `system`."""
    system, (add, mul, neg, inv), k = maps.system, maps.tables, blocks.shape[1]
    for row in range(k):
        for column in range(k):
            system[row, column], system[row, k + column] = _entry(blocks, 0, row, outputs[column]), row == column
    for column in range(k):
        pivot = column
        while pivot < k - 1 and system[pivot, column] == 0:
            pivot += 1
        if system[pivot, column] == 0:
            return False
        factor = inv[system[pivot, column]]
        for place in range(2 * k):
            value, system[pivot, place] = system[pivot, place], system[column, place]
            system[column, place] = mul[factor, value]
        for row in range(k):
            factor = neg[system[row, column]]
            if factor and row != column:
                for place in range(2 * k):
                    system[row, place] = add[system[row, place], mul[factor, system[column, place]]]
    return True


@inlined
def _solve(maps: Maps, blocks: Array, outputs: Array, power: int) -> None:
    """With the columns in that order as [A | B], the next block of A^-1 B."""
    image, (add, mul, neg, _), (_, k, r) = maps.image, maps.tables, blocks.shape
    for column in range(r):
        for row in range(k):
            image[power, row, column] = 0
        for inner in range(k):
            known = 0
            for lag in range(1, power + 1):
                for place in range(k):
                    term = mul[_entry(blocks, lag, inner, outputs[place]), image[power - lag, place, column]]
                    known = add[known, term]
            rest = add[_entry(blocks, power, inner, outputs[k + column]), neg[known]]
            for row in range(k):
                image[power, row, column] = add[image[power, row, column], mul[maps.system[row, k + inner], rest]]


@inlined
def _compare(maps: Maps, blocks: Array, depth: int, given: Array) -> int:
    """The image of P_0 to P_depth under one map, against those blocks."""
    (_, k, r), scales, components, period = blocks.shape, maps.scales, maps.components, len(maps.exp)
    if not _invert(maps, blocks, given):
        return HIGHER
    parts = k + r
    for place in range(k + r):
        scales[place], components[place] = 0, place
    for power in range(depth + 1):
        _solve(maps, blocks, given, power)
        for row in range(k):
            for column in range(r):
                value = maps.image[power, row, column]
                if value:
                    exponent = maps.log[value] * given[-2] + power * given[-1] + scales[row] + scales[k + column]
                    joined = components[k + column]
                    if joined != components[row]:
                        for place in range(k + r):
                            if components[place] == joined:
                                components[place] = components[row]
                                scales[place] += exponent if place < k else -exponent
                        exponent, parts = 0, parts - 1
                    value = maps.exp[exponent % period]
                if value != blocks[power, row, column]:
                    return LOWER if value < blocks[power, row, column] else HIGHER
    return SAME_AND_CONNECTED if parts == 1 or period == 1 else SAME


@subroutine
def comes_first(maps: Maps, blocks: Array, depth: int, meter: Array) -> bool:
    """If so, the maps that leave P_depth as it is too are moved to the front."""
    order, kept, (_, k, r) = maps.order, 0, blocks.shape
    for place in range(maps.counts[depth]):
        verdict = _compare(maps, blocks, depth, maps.rows[order[place]])
        meter[USED] += 100 + k * k * (3 * k + r * (depth + 1) * (depth + 2))
        if verdict == LOWER:
            return False
        # The identity has no more to say once every scale is fixed.
        if verdict == SAME or (verdict == SAME_AND_CONNECTED and order[place]):
            order[kept], order[place] = order[place], order[kept]
            kept += 1
    maps.counts[depth + 1] = kept
    return True
