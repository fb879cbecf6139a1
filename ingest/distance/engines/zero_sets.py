"""Search on the generator's side, for block codes and column distances of low rate over a large field.

A word of least weight has a minimal support, and such a word of a code of dimension K is fixed by K - 1
of its zeros. All but one of these are chosen, and the other columns vote for the last. The cost counts subsets of
K - 2 columns, and grows neither with q nor with the distance.
"""

import math

import numpy as np

from ingest.algebra.field import Tables
from ingest.distance.codewords import sliding_generator
from ingest.distance.engines.engine import Engine
from ingest.distance.knowledge import Depth
from ingest.kernels.intrinsics import shared_read, zeros
from ingest.kernels.jit import Array, kernel, subroutine

_SECONDS_PER_COLUMN = 2.5e-8
_MAX_ENTRIES = 1 << 25


@subroutine
def _least_of_pair(rows: Array, head: int, best: int, word: Array, ratios: Array, votes: Array, tables: Tables) -> int:
    """Puts in `word` the lightest combination of two rows with a non-zero head, if it is lighter than `best`."""
    add, mul, neg, inv = tables
    length, q, used = rows.shape[1], len(inv), 0
    for column in range(length):
        # Ratio r stands for row 0 + r row 1, and q for row 1 alone.
        if rows[0, column] or rows[1, column]:
            ratios[used] = mul[neg[rows[0, column]], inv[rows[1, column]]] if rows[1, column] else q
            votes[ratios[used]] += 1
            used += 1
    for place in range(used):
        ratio = ratios[place]
        weight, votes[ratio] = used - votes[ratio], 0
        if weight < best:
            first, second = (0, 1) if ratio == q else (1, ratio)
            column = 0
            while column < head and not add[mul[first, rows[0, column]], mul[second, rows[1, column]]]:
                column += 1
            if column < head:
                best = weight
                for column in range(length):
                    word[column] = add[mul[first, rows[0, column]], mul[second, rows[1, column]]]
    return best


@subroutine
def _vanishing_at(column: int, rows: Array, count: int, fewer: Array, tables: Tables) -> bool:
    """Puts in `fewer` a basis of the words of so many rows that are zero in this column, unless all are."""
    add, mul, neg, inv = tables
    pivot = count - 1
    while pivot >= 0 and not rows[pivot, column]:
        pivot -= 1
    for row in range(count - 1 if pivot >= 0 else 0):
        source = row + (row >= pivot)
        factor = mul[neg[rows[source, column]], inv[rows[pivot, column]]]
        for index in range(rows.shape[1]):
            fewer[row, index] = add[rows[source, index], mul[factor, rows[pivot, index]]]
    return pivot >= 0


@kernel
def _search(
    bases: Array, head: int, floor: int, cap: int, part: int, parts: int, tables: Tables, stop: Array
) -> tuple[Array, bool]:
    """A word of least weight below the cap, or zeros; and whether this part was finished. bases[0] is the generator."""
    _, size, length = bases.shape
    word, ratios = zeros(length, bases.dtype), zeros(length, np.int64)
    votes, following = zeros(len(tables.inv) + 1, np.int16), zeros(size, np.int64)
    level, best = 0, cap
    while level >= 0 and best > floor:
        if shared_read(stop, 0):
            return word, False
        column = following[level]
        following[level] += 1
        if level == size - 2:
            best = _least_of_pair(bases[level], head, best, word, ratios, votes, tables)
            level -= 1
        elif column > length - size + level + 1:  # too few columns are left for the other zeros
            level -= 1
        elif (level or column % parts == part) and _vanishing_at(
            column, bases[level], size - level, bases[level + 1], tables
        ):
            level += 1
            following[level] = column + 1
    return word, True


class ZeroSets(Engine):
    name = "zero-sets"

    def _blocks(self, depth: Depth) -> int:
        """0 where it does not apply. Small fields have engines that are as fast."""
        if not self.code.field.is_large or (depth is None and self.code.degree):
            return 0
        return (depth or 0) + 1 if self.code.degree else 1

    def estimate(self, depth: Depth, cap: int) -> float:
        blocks = self._blocks(depth)
        size, length = blocks * self.code.k, blocks * self.code.n
        if not blocks or size * size * length > _MAX_ENTRIES:
            return math.inf
        return 2e-4 + min(math.comb(length + 1, max(size - 2, 0)), 10**40) * length * _SECONDS_PER_COLUMN

    def search(self, depth: Depth, cap: int) -> None:
        code, knowledge = self.code, self.knowledge
        generator = sliding_generator(code, self._blocks(depth), truncated=True)
        floor = knowledge.lower(depth).value

        def work(part: int, parts: int) -> tuple[Array, bool]:
            bases = np.repeat(generator[None], len(generator), axis=0)
            return _search(bases, code.n, floor, cap, part, parts, code.field.tables, self.budget.stop)

        outcomes = self.budget.share(work, self.estimate(depth, cap)) if len(generator) > 1 else [(generator[0], True)]
        found = [word for word, _ in outcomes if word.any()]
        for word in found:
            knowledge.add_word(word.reshape(-1, code.n), depth)
        if all(finished for _, finished in outcomes):
            knowledge.raise_lower(depth, min([cap, *(int(np.count_nonzero(word)) for word in found)]), self.reason)
