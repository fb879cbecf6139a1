"""Whether a graph has a clique of some size. Row v holds a bit for each later neighbour of v.

The vertices of a clique have different colours in any colouring, so a branch ends when a greedy one needs too few.
"""

import numpy as np

from ingest.kernels.intrinsics import popcount
from ingest.kernels.jit import Array, inlined, subroutine
from ingest.kernels.meter import USED


@inlined
def has_bit(rows: Array, row: int, vertex: int) -> bool:
    return bool(rows[row, vertex >> 6] >> np.uint64(vertex & 63) & np.uint64(1))


@inlined
def flip_bit(rows: Array, row: int, vertex: int) -> None:
    rows[row, vertex >> 6] ^= np.uint64(1) << np.uint64(vertex & 63)


@inlined
def lowest_bit(bits: np.uint64) -> int:
    return popcount(~bits & (bits - np.uint64(1)))


@subroutine
def _needs_colours(rows: Array, words: int, sets: Array, level: int, colours: int) -> int:
    """The work done, negated if the vertices of sets[level] can do with fewer. It uses up the last two sets."""
    uncoloured, free, work, left = len(sets) - 1, len(sets) - 2, 1, 0
    for word in range(words):
        sets[uncoloured, word] = sets[level, word]
        left += popcount(sets[level, word])
    for colour in range(colours - 1):
        if left < colours - colour:
            return -work
        for word in range(words):
            sets[free, word] = sets[uncoloured, word]
        for word in range(words):
            bits, rest = sets[free, word], sets[uncoloured, word]
            while bits:
                vertex, others = 64 * word + lowest_bit(bits), bits & (bits - np.uint64(1))
                bits, rest = others & ~rows[vertex, word], rest ^ bits ^ others
                for later in range(word + 1, words):
                    sets[free, later] &= ~rows[vertex, later]
                work, left = work + 1, left - 1
            sets[uncoloured, word] = rest
    return work if left else -work


@subroutine
def find_clique(rows: Array, words: int, sets: Array, size: int, clique: Array, allowed: int, meter: Array) -> int:
    """Among the vertices of sets[0]. Returns `size`, with the `clique` filled in; -1 if none; 0 if it gives up."""
    level, work = 0, 0
    while 0 <= level < size and work < allowed:
        steps = _needs_colours(rows, words, sets, level, size - level)
        work += (abs(steps) + 2) * (3 + words)
        if steps < 0:
            level -= 1
            continue
        word = 0
        while not sets[level, word]:
            word += 1
        clique[level] = vertex = 64 * word + lowest_bit(sets[level, word])
        flip_bit(sets, level, vertex)
        for word in range(words):
            sets[level + 1, word] = sets[level, word] & rows[vertex, word]
        level += 1
    meter[USED] += work
    return level if level < 0 or level == size else 0
