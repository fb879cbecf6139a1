"""Free distances at high rates, by an exhaustive search of the columns of a parity check.

The free distance is d or more if no d - 1 shifts of the columns are dependent. That holds of every subset too, so the
search keeps a list of the columns that could still join those chosen. A codeword is a walk from the syndrome 0 back
to 0. Adding a multiple of a column costs 1, and time moves on for free when the syndrome has no constant term.
Syndromes are numbered as columns are.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix, arithmetic
from catalog.verify.engines.kernels import helper, kernel
from catalog.verify.engines.work import OutOfReachError
from catalog.verify.nonexistence.columns import CandidateColumns
from catalog.verify.nonexistence.common import UNFINISHED, Counterexample, CpuBudget, finished
from catalog.verify.nonexistence.orderly import Branch, ColumnSearch

_FAR = 255


class SyndromeGraph(NamedTuple):
    onward: Matrix  # each syndrome one time later, or -1 if time cannot move on
    halves: Matrix  # adds the upper or the lower digits of two syndromes; empty in characteristic 2
    distance: int  # to be reached


class Reached(NamedTuple):
    syndromes: Matrix  # the cheapest first, and then -1
    costs: Matrix  # by syndrome


@helper
def _add(left: int, right: int, halves: Matrix) -> int:
    if not len(halves):
        return left ^ right
    a, b, base = np.uint32(left), np.uint32(right), np.uint32(len(halves))
    if left < base and right < base:
        return np.int64(halves[b, a])  # type: ignore[return-value]
    return np.int64(halves[b // base, a // base] * base + halves[b % base, a % base])  # type: ignore[return-value]


@helper
def _spread(
    graph: SyndromeGraph, steps: Matrix, seeds: Reached, column: int, reached: Reached, way_home: Matrix
) -> tuple[int, int]:
    """Breadth first by these steps, from each seed plus the column, one time later. Fills in `reached`.

    `way_home` is the cost from each syndrome to 0. Returns whether a walk gets home below the distance, and the work.
    """
    (onward, halves, distance), (queue, costs) = graph, reached
    costs[:] = _FAR
    count = done = seed = work = 0
    for cost in range(distance if column else distance - 1):
        layer_end, step = count, 0
        while True:
            if seeds.syndromes[seed] >= 0 and seeds.costs[seeds.syndromes[seed]] + (column != 0) == cost:
                syndrome, seed = onward[_add(seeds.syndromes[seed], column, halves)], seed + 1
            elif done < layer_end:
                syndrome, step = _add(queue[done], steps[step], halves), step + 1
                if step == len(steps):
                    done, step = done + 1, 0
            else:
                break
            work += 1
            while syndrome >= 0 and costs[syndrome] == _FAR:
                if cost + way_home[syndrome] < distance:
                    return 1, work
                costs[syndrome], queue[count], count = cost, syndrome, count + 1
                syndrome = onward[syndrome]
    queue[count] = -1
    return 0, work


@kernel(allocates=True)
def _choose(
    found: Matrix,
    held: int,
    multiples: Matrix,
    shares: Matrix,
    p: int,
    forward: SyndromeGraph,
    backward: SyndromeGraph,
    limit: int,
) -> int:
    """Lists and counts the matrices with the first `held` + 1 columns that reach the distance, as many as fit.

    Their columns' `shares` must add up to 0 modulo p.
    The search is depth first: `lists[at]` holds the `sizes[at]` columns that make no low-weight word with the `at`
    chosen ones.
    """
    n, (columns, scalars), size = found.shape[1], multiples.shape, len(forward.onward)
    chosen, sums, count = np.zeros(n, np.int64), np.zeros((n + 1, shares.shape[1]), np.int64), 0
    lists, sizes, tried = np.empty((n, columns), np.int64), np.zeros(n, np.int64), np.zeros(n, np.int64)
    steps, nowhere = np.empty(n * scalars, np.int64), np.full(size, _FAR, np.uint8)
    origin = Reached(np.zeros(2, np.int64), np.zeros(1, np.uint8))
    out = Reached(np.empty(size + 1, np.int64), np.empty(size, np.uint8))
    home = Reached(np.empty(size + 1, np.int64), np.empty(size, np.uint8))
    scratch = Reached(home.syndromes, np.empty(size, np.uint8))
    for at in range(held + 1):
        sizes[at] = columns - at
        for column in range(at, columns):
            lists[at, column - at] = column
    gap = 1 if forward.distance > 2 else 0  # a repeated column is a word of weight 2
    origin.syndromes[1], at = -1, 0
    while at >= 0:
        if sizes[at] - tried[at] <= gap * (n - at - 1) or (at <= held and tried[at]):
            at -= 1
            continue
        column, used = lists[at, tried[at]], (at + 1) * scalars
        chosen[at], tried[at] = multiples[column, 0], tried[at] + 1
        if at == n - 1:
            for place in range(n):
                found[count, place] = chosen[place]
            count += 1
            if count == len(found):
                break
            continue
        for digit in range(shares.shape[1]):
            sums[at + 1, digit] = (sums[at, digit] + shares[column, digit]) % p
        for scalar in range(scalars):
            steps[at * scalars + scalar] = multiples[column, scalar]
        if at < held:
            at += 1
            continue
        limit -= _spread(forward, steps[:used], origin, 0, out, nowhere)[1]
        limit -= _spread(backward, steps[:used], origin, 0, home, nowhere)[1]
        kept, with_other, way_home = 0, steps[: used + scalars], home.costs
        for place in range(tried[at] - 1 + gap, sizes[at]):
            if kept + sizes[at] - place <= gap * (n - at - 2):
                break
            # A new word comes by the old columns to its first use of the new one, and is scaled to add 1 there.
            other, digit = lists[at, place], 0 if at == n - 2 else shares.shape[1]
            while digit < shares.shape[1] and (sums[at + 1, digit] + shares[other, digit]) % p == 0:
                digit += 1
            if digit < shares.shape[1]:
                limit -= 2
                continue
            for scalar in range(scalars):
                steps[used + scalar] = multiples[other, scalar]
            has_word, work = _spread(forward, with_other, out, steps[used], scratch, way_home)
            lists[at + 1, kept], kept, limit = other, kept + 1 - has_word, limit - work - 10 - size // 256
            if limit < 0:
                return UNFINISHED
            if kept == len(found) and at == n - 2:
                break
        at += 1
        sizes[at], tried[at] = kept, 0
    return count


class ParityCheckSearch(ColumnSearch):
    def __init__(self, q: int, n: int, degrees: tuple[int, ...], distance: int) -> None:
        if distance >= _FAR:
            raise OutOfReachError
        self._n, self._distance, self._space = n, distance, CandidateColumns(q, degrees, may_delay=True)

    @cached_property
    def _graphs(self) -> tuple[SyndromeGraph, SyndromeGraph]:
        """Forward and backward in time."""
        space, p = self._space, arithmetic(self._space.q).p
        delayed = np.full(space.count, -1, np.int64)
        delayed[space.advanced[space.advanced >= 0]] = np.flatnonzero(space.advanced >= 0)
        halves: Matrix = np.zeros((0, 0) if p == 2 else (1, 1), np.int32)
        while p > 2 and len(halves) < (space.count if space.count < 1000 else space.count**0.5):
            digit, size = (np.arange(p, dtype=np.int32)[:, None] + np.arange(p, dtype=np.int32)) % p, len(halves) * p
            if size > 5000:
                raise OutOfReachError
            halves = (halves[:, None, :, None] * p + digit[:, None, :]).reshape(size, size)
        return SyndromeGraph(space.advanced, halves, self._distance), SyndromeGraph(delayed, halves, self._distance)

    def _multiples(self, columns: Matrix) -> Matrix:
        products = self._space.field.products[1:, self._space.digits[columns]]
        return np.ascontiguousarray(self._space.number(products).T)

    def _shares(self, columns: Matrix) -> Matrix:
        return np.zeros((len(columns), 0), np.int16)

    @cached_property
    def _listed(self) -> tuple[Matrix, Matrix, list[Matrix]]:
        columns, moves = self._space.listed()
        return self._multiples(columns), self._shares(columns), moves

    def _root(self) -> Branch:
        return Branch((), np.arange(len(self._listed[0])), lambda: self._listed[2])

    def _matrices(self, branch: Branch, length: int, most: int, budget: CpuBudget) -> Matrix:
        """The first so many. Only a whole matrix has its shares added up."""
        (multiples, shares, _), places = self._listed, np.append(np.array(branch.chosen[:-1], int), branch.candidates)
        found, shares = np.zeros((most, length), np.int64), shares[places, : None if length == self._n else 0].copy()
        arguments = multiples[places], shares, arithmetic(self._space.q).p, *self._graphs, budget.steps()
        return found[: finished(_choose(found, len(branch.chosen) - 1, *arguments))]

    def _may_follow(self, branch: Branch, budget: CpuBudget) -> Matrix:
        if not branch.chosen:
            return np.ones(len(branch.candidates), bool)
        longer = self._matrices(branch, len(branch.chosen) + 1, len(branch.candidates), budget)
        return np.isin(self._listed[0][branch.candidates, 0], longer[:, -1])

    def _accept(self, numbers: Matrix) -> Counterexample | None:
        return self._space.counterexample("parity check", numbers)

    def _reaching(self, branch: Branch, most: int, budget: CpuBudget) -> Matrix:
        return self._matrices(branch, self._n, most, budget)

    def try_random(self, budget: CpuBudget, rng: np.random.Generator) -> Counterexample | None:
        """A short search among a few random columns."""
        multiples = self._multiples(self._space.sample(self._n * int(rng.choice([4, 16, 64])), rng))
        found, limit = np.zeros((1, self._n), np.int64), 10**6 + len(multiples) * self._n * self._space.count
        arguments = multiples, self._shares(multiples[:, 0]), 2, *self._graphs, min(budget.steps(), limit)
        return self._accept(found[0]) if _choose(found, 0, *arguments) == 1 else None
