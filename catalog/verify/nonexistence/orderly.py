"""Goes through the multisets of n columns, and leaves out those that a symmetry takes to an earlier one.

A branch has some chosen columns, the candidates for the others, and moves: symmetries that fix each chosen column and
permute the candidates. List the candidates orbit by orbit. Some product of moves takes a matrix's earliest column to
the start of its orbit, and leaves the others in their orbits. So it is enough to try each start, followed by candidates
from there on, and the products that fix the start are the moves of that branch. Too few of them only cost time.
"""

import heapq
import random
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix
from catalog.verify.nonexistence.common import Counterexample, CpuBudget, complete_each, orbit_leaders

_MOVES, _FACTORS = 5, 15  # of a stabiliser, and of each of those
_FEW_CANDIDATES = 16  # among so few, symmetry saves less than it costs


class Branch(NamedTuple):
    """The last chosen column is also the first candidate. A move is an array of places among the candidates."""

    chosen: tuple[int, ...]
    candidates: Matrix
    moves: Callable[[], list[Matrix]]


class Orbits:
    """`order` lists the points of those orbits that are wholly alive, the largest first, to be rid of them."""

    def __init__(self, moves: list[Matrix], is_alive: Matrix) -> None:
        leaders = orbit_leaders(len(is_alive), moves)
        self._moves, self._sizes = moves, np.bincount(leaders)[leaders]
        kept = np.flatnonzero(~np.isin(leaders, leaders[~is_alive]))
        self.order: Matrix = kept[np.lexsort((leaders[kept], -self._sizes[kept]))]
        self.starts: Matrix = np.flatnonzero(leaders[self.order] == self.order)
        self._homeward = np.full(len(leaders), -1)  # the move that takes each point nearer to the start of its orbit
        reached, inverses = self.order[self.starts], [np.argsort(move) for move in moves]
        self._homeward[reached] = 0
        while len(reached) and moves:
            is_new = self._homeward < 0
            for number, inverse in enumerate(inverses):
                self._homeward[(before := inverse[reached])[self._homeward[before] < 0]] = number
            reached = np.flatnonzero(is_new & (self._homeward >= 0))

    @cached_property
    def _free_size(self) -> int:
        """That of the largest orbit, if its start has no moves. Then the others of that size need not be tried."""
        return 0 if self._moves and self._fixing(0) else int(self._sizes[self.order[0]])

    def stabiliser(self, start: int) -> list[Matrix]:
        return [] if self._sizes[self.order[start]] == self._free_size else self._fixing(start)

    def _fixing(self, start: int) -> list[Matrix]:
        """Random products, each followed by the way home, as permutations of order[start:]."""
        points, rng, found = self.order[start:], random.Random(start), []
        places, product = np.full(len(self._sizes), -1), points
        places[points] = np.arange(len(points))
        for _ in range(_MOVES):
            for move in rng.choices(self._moves, k=_FACTORS + rng.randrange(2)):
                product = move[product]
            fixing = product
            while fixing[0] != points[0]:
                fixing = self._moves[self._homeward[fixing[0]]][fixing]
            found += [places[fixing]] if (fixing != points).any() else []
        return found


class ColumnSearch(ABC):
    """A column is known by its place in a list."""

    _n: int
    _forced_depth = 0  # so many columns are chosen here, with or without symmetry
    _most_candidates = sys.maxsize  # and further ones, while there are more candidates
    _kept_starts: tuple[int, list[Branch]] = 0, []

    @abstractmethod
    def _root(self) -> Branch: ...

    @abstractmethod
    def _may_follow(self, branch: Branch, budget: CpuBudget) -> Matrix:
        """For each candidate, false only if no matrix of the branch has it."""

    @abstractmethod
    def _reaching(self, branch: Branch, most: int, budget: CpuBudget) -> Matrix:
        """The matrices of the branch that reach the distance, or the first so many. It does not use the moves."""

    @abstractmethod
    def _accept(self, numbers: Matrix) -> Counterexample | None:
        """The matrix with these columns, or None if it is not of the type."""

    def _complete(self, branch: Branch, budget: CpuBudget) -> Counterexample | None:
        seen, most = 0, 1
        while True:
            listed = self._reaching(branch, most, budget)
            found = next(filter(None, (self._accept(each) for each in listed[seen:] if budget.steps())), None)
            if found or len(listed) < most:
                return found
            seen, most = most, 64 * most

    def _children(self, branch: Branch, moves: list[Matrix], budget: CpuBudget) -> Iterator[Branch]:
        if (is_alive := self._may_follow(branch, budget)).any():
            orbits = Orbits(moves, is_alive)
            listed = branch.candidates[orbits.order]
            for start in orbits.starts.tolist():
                yield Branch((*branch.chosen, int(listed[start])), listed[start:], partial(orbits.stabiliser, start))

    def _search(self, branch: Branch, budget: CpuBudget) -> Counterexample | None:
        depth = len(branch.chosen)
        moves = branch.moves() if self._n - depth > 2 and len(branch.candidates) > _FEW_CANDIDATES else []
        is_small = len(branch.candidates) <= self._most_candidates or depth == self._n - 1
        if not moves and is_small and depth >= min(self._forced_depth, self._n - 2):
            return self._complete(branch, budget)
        return next(filter(None, (self._search(each, budget) for each in self._children(branch, moves, budget))), None)

    def _starts(self, budget: CpuBudget) -> list[Branch]:
        """The branch that looks largest is split, until there are enough. They are kept for the next part."""
        if self._kept_starts[0] != budget.starts_wanted:
            heap: list[tuple[int, tuple[int, ...], Branch]] = [(0, (), self._root())]
            while heap and len(heap) < budget.starts_wanted and len(heap[0][1]) < max(self._n - 2, 1):
                branch = heapq.heappop(heap)[2]
                for child in self._children(branch, branch.moves(), budget):
                    left = self._n - len(child.chosen)
                    heapq.heappush(heap, (-(len(child.candidates) ** min(left, 3)) << left, child.chosen, child))
            self._kept_starts = budget.starts_wanted, [branch for _, _, branch in heap]
        return self._kept_starts[1]

    def exhaust(self, budget: CpuBudget) -> Counterexample | None:
        return complete_each(lambda branch: self._search(branch, budget), self._starts(budget), budget)
