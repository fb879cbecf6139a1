"""The complete search for a profile that is greater than a given one."""

from dataclasses import dataclass, field
from functools import lru_cache
from math import inf

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import field as field_of
from ingest.kernels.jit import Array
from ingest.kernels.meter import USED, is_spent, new_meter
from ingest.limits import MAX_SMALL_FIELD
from ingest.profiles import MAX_DEPTH
from ingest.search.mdp.complete import BlocksCase
from ingest.search.parts import Verdict
from ingest.search.profiles import walk
from ingest.search.profiles.realisation import code_with
from ingest.search.profiles.symmetry import Maps, maps_of
from ingest.search.profiles.words import INPUT_BITS, PAGE, Alphabet, alphabet_of, coset_size, new_words, symbol_width
from ingest.trellis.packing import packing_of

_MAX_VECTOR_BITS, _MAX_VECTORS, _MAX_COSET_VECTORS = 31, 1 << 20, 1 << 24
_FIRST_WORDS, _MAX_WORDS, _GROWTH = 1 << 20, 1 << 26, 8
# What a part covers depends on these three. The first rows are listed until there are so many ways to choose them, or
# a few and that has taken so many nanoseconds.
_STARTS, _FEW_STARTS, _LISTING = 4096, 256, 1e9
_MAX_STARTS = 1 << 18
# Nanoseconds to set up a walk.
_SET_UP = 200_000
_ROOT = np.zeros((1, 0), np.int32)


def fits_walk(q: int, n: int, k: int, profile: list[int]) -> bool:
    if (
        q > MAX_SMALL_FIELD
        or q ** max(k, n - k) > _MAX_VECTORS
        or packing_of(field_of(q)).symbol_bits * (n - k) > _MAX_VECTOR_BITS
    ):
        return False
    bits = k * symbol_width(q)
    has_cosets = coset_size(q, n, profile[-1] - profile[0]) <= _MAX_COSET_VECTORS
    return has_cosets and bits <= 32 and bits * (len(profile) - 2) <= INPUT_BITS


@lru_cache(maxsize=1)
def _tables(q: int, n: int, k: int, uses_symmetry: bool) -> tuple[Alphabet, Maps]:
    return alphabet_of(field_of(q), k, n - k), maps_of(field_of(q), n, k, MAX_DEPTH + 2, is_used=uses_symmetry)


@dataclass
class ProfileCase:
    """A part is a run of the ways in which the blocks can begin. A code that it finds has a greater profile."""

    q: int
    n: int
    k: int
    profile: list[int]
    uses_symmetry: bool = True
    finest: int = _STARTS
    _capacity: int = _FIRST_WORDS
    _starts: Array | None = None
    _better: Code | None = field(default=None, repr=False)

    def _walk(self, starts: Array, found: Array, meter: Array, stop: Array) -> tuple[int, Array]:
        """How it ended, and what it listed. With too small a pool of words it begins again, and counts only once."""
        alphabet, maps = _tables(self.q, self.n, self.k, self.uses_symmetry)
        while True:
            capacity = max(self._capacity, 2 * PAGE * len(self.profile))
            tree, words, piece = (
                walk.new_tree(alphabet, self.profile),
                new_words(alphabet, self.profile, capacity),
                meter.copy(),
            )
            own = maps._replace(order=maps.order.copy(), counts=maps.counts.copy())
            ending = walk.walk(alphabet, words, own, tree, starts, found, piece, stop)
            if ending != walk.NEEDS_WORDS or self._capacity >= _MAX_WORDS:
                break
            self._capacity *= _GROWTH
        meter[:] = piece
        if ending == walk.BETTER:
            self._better = code_with(field_of(self.q), tree.blocks[: tree.state[walk.DEPTH] + 1])
        return ending, found[: tree.state[walk.LISTED]]

    def all_blocks(self, meter: Array, stop: Array) -> tuple[Array, bool]:
        """Those that have the profile, indexed [choice, power, row, column]; and whether they are one of each class."""
        longer = ProfileCase(self.q, self.n, self.k, [*self.profile, self.profile[-1]], self.uses_symmetry)
        room = np.empty((_MAX_STARTS, len(self.profile) * self.k), np.int32)
        ending, found = longer._walk(_ROOT, room, meter, stop)
        rows = _tables(self.q, self.n, self.k, self.uses_symmetry)[0].elements[found]
        return rows.reshape(len(found), len(self.profile), self.k, self.n - self.k), ending == walk.COMPLETE

    def _listed_starts(self, stop: Array) -> Array | None:
        """A row at a time. It meets any greater profile that begins so early."""
        meter, starts, ending = new_meter(inf), _ROOT, walk.COMPLETE
        while ending == walk.COMPLETE and starts.shape[1] < (len(self.profile) - 1) * self.k:
            if not 0 < len(starts) < (_STARTS if meter[USED] < _LISTING else _FEW_STARTS):
                break
            ending, longer = self._walk(starts, np.empty((_MAX_STARTS, starts.shape[1] + 1), np.int32), meter, stop)
            starts = longer.copy() if ending == walk.COMPLETE else starts
        return starts if ending in (walk.COMPLETE, walk.NEEDS_ROOM) else None

    def prepare(self, meter: Array, stop: Array) -> bool:
        meter[USED] += _SET_UP
        return not is_spent(meter, stop)

    def search(self, place: int, parts: int, meter: Array, stop: Array) -> Verdict:
        if parts > 1 and self._starts is None and not self._better:
            self._starts = self._listed_starts(stop)
        if self._better or (starts := self._starts if parts > 1 else _ROOT) is None:
            return Verdict(self._better)
        ours = starts[place * len(starts) // parts : (place + 1) * len(starts) // parts]
        ending, _ = self._walk(ours, np.empty((0, len(self.profile) * self.k), np.int32), meter, stop)
        return Verdict(self._better, ending == walk.COMPLETE)


def maximal_code(q: int, k: int, blocks: Array) -> Code:
    """From superregular blocks, which are tall whatever the rate."""
    return code_with(field_of(q), blocks if blocks.shape[1] == k else blocks.swapaxes(1, 2))


class MaximalCase(BlocksCase):
    """The search for a maximal profile to the `depth`, at the rate of the cell."""

    def search(self, place: int, parts: int, meter: Array, stop: Array) -> Verdict:
        blocks, is_all = self.blocks(place, parts, meter, stop)
        return Verdict(None, is_all) if blocks is None else Verdict(maximal_code(self.cell.q, self.cell.k, blocks))
