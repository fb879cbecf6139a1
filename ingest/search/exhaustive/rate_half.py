"""Exhaustive search of the binary codes of rate 1/2, as pairs of polynomials.

A delay changes no weight, so both polynomials are odd. They are sorted by some weights that reversal keeps. Swapping
the two, and reversing both, keep the free distance. So the first can be taken to be no greater than its reverse, and
the second to come no earlier in that order. Two polynomials of even weight share the factor 1 + D, and so give the
code of a pair of lower degree, which is searched too.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ingest.kernels.intrinsics import empty
from ingest.kernels.jit import Array, kernel
from ingest.kernels.meter import USED, left
from ingest.search.exhaustive.word_sieve import sieve_words, sort_keys
from ingest.search.objective import EMPTY, FOUND
from ingest.search.parts import Verdict
from ingest.search.space import KernelTask, Space

MAX_DEGREE = 26
# A block of candidates is put into rows of bits once for so many first polynomials.
_HELD_BITS = 13


@kernel
def _reverses(words: Array) -> Array:
    reverses = empty(len(words), np.int64)
    for index in range(len(words)):
        word, reverse = words[index], 0
        while word:
            word, reverse = word >> 1, reverse << 1 | word & 1
        reverses[index] = reverse
    return reverses


@dataclass
class RateHalfCase:
    space: Space
    task: KernelTask

    def __post_init__(self) -> None:
        self.finest = 1 << max(self.space.cell.degree - 1 - _HELD_BITS, 0)

    @cached_property
    def _sorted(self) -> tuple[Array, Array, Array]:
        """The odd polynomials in order, their keys, and the places of those that can be first."""
        bits = self.space.cell.degree + 1
        words = np.arange(1, 1 << bits, 2)
        both = np.sort(sort_keys(words) << bits | words)
        words = both & (1 << bits) - 1
        return words, both >> bits, np.flatnonzero(words <= _reverses(words))

    def prepare(self, meter: Array, stop: Array) -> bool:
        if (cost := 300_000 + (100 << self.space.cell.degree)) > left(meter):
            return False
        meter[USED] += cost
        return bool(self._sorted)

    def search(self, place: int, parts: int, meter: Array, stop: Array) -> Verdict:
        (words, keys, firsts), matrix = self._sorted, self.space.blank(self.task.row_degrees)
        for chunk in np.array_split(firsts, self.finest)[
            place * self.finest // parts : (place + 1) * self.finest // parts
        ]:
            start = np.searchsorted(keys, keys[chunk[0]])
            candidates, is_odd = words[start:], keys[start:] >> 30 & 1 == 1  # the first weight is the word's own
            for parity, seconds in ((1, candidates), (0, candidates[is_odd])):
                held = words[chunk[keys[chunk] >> 30 & 1 == parity], None]
                if len(held) and (outcome := sieve_words(held, seconds, matrix, self.task, meter, stop)) != EMPTY:
                    return Verdict(self.space.code(matrix) if outcome == FOUND else None)
        return Verdict(None, True)
