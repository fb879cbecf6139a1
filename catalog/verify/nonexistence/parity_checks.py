"""Free distances at high rates, by an exhaustive search of the columns of a parity check.

The free distance is d or more if no d - 1 shifts of the columns are dependent. A codeword is a walk from the syndrome 0
back to 0: adding a multiple of a column costs 1, and time moves on for free when the syndrome has no constant term.

Given some columns, two candidates are neighbours unless they are known to make a low-weight word with them. The missing
columns are a clique of that graph. Each candidate in turn is put with the given columns, and the cheap walks out of 0
and home to it are listed. A neighbour is cut off if one step by it joins two such walks to a low-weight word.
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

_FAR, _ONE = 255, np.uint64(1)
_OUT, _HOME = 0, 1


class Walks(NamedTuple):
    """Syndromes are numbered as columns are. A multiple costs the same, so one of them, the leader, stands for all."""

    leaders: Matrix
    onward: Matrix  # [way]: each syndrome one time later or earlier, or -1
    spaced: Matrix  # its digits in base 2p - 1, which add without a carry, as two halves of 32 bits
    reduced: Matrix  # [half]: from such a sum back to its part of a number. Empty in characteristic 2.
    reached: Matrix  # [way]: the leaders, the cheapest first, and then -1
    costs: Matrix  # [way], by leader
    distance: int  # to be reached


@helper
def _step(walks: Walks, syndrome: int, column: int) -> int:
    """The leader of their sum."""
    if not walks.reduced.shape[1]:
        return walks.leaders[np.uint64(syndrome ^ column)]  # type: ignore[no-any-return]
    total = walks.spaced[np.uint64(syndrome)] + walks.spaced[np.uint64(column)]
    return walks.leaders[walks.reduced[0, np.uint32(total)] + walks.reduced[1, np.uint32(total >> 32)]]  # type: ignore[no-any-return]


@helper
def _spread(walks: Walks, way: int, steps: Matrix, radius: int) -> int:
    """Breadth first from 0 by these steps, up to this cost. Returns the number of syndromes reached."""
    queue, costs, onward, count = walks.reached[way], walks.costs[way], walks.onward[way], 1
    while queue[count] > 0:
        costs[np.uint64(queue[count])], count = _FAR, count + 1
    count, done = 1, 0
    for cost in range(1, radius + 1):
        layer, done = queue[done:count], count
        for source in layer:
            for column in steps:
                syndrome = _step(walks, source, column)
                while syndrome > 0 and costs[syndrome] == _FAR:
                    costs[syndrome], queue[count], count = cost, syndrome, count + 1
                    syndrome = onward[syndrome]
    queue[count] = -1
    return count


@kernel()
def _walk(walks: Walks, steps: Matrix, radius: int) -> tuple[bool, int]:
    """Lists the walks by these steps. Returns whether two meet in a low-weight word of several blocks, and the work."""
    count = _spread(walks, _OUT, steps, radius)
    work = (count + _spread(walks, _HOME, steps, radius)) * 3
    for syndrome in walks.reached[_OUT, 1:count]:
        later = walks.onward[_OUT, syndrome]
        if later > 0 and walks.costs[_OUT, syndrome] + walks.costs[_HOME, later] < walks.distance:
            return True, work
    return False, work


@helper
def _joins(walks: Walks, multiples: Matrix) -> bool:
    """Whether one step by a further column makes a low-weight word. One of the two walks has at most half the rest."""
    for way in (_OUT, _HOME):
        near, far = walks.costs[way], walks.costs[1 - way]
        for syndrome in walks.reached[way]:
            if syndrome < 0 or 2 * near[syndrome] + way > walks.distance - 2:
                break
            least = _FAR
            for column in multiples:
                least = min(least, far[_step(walks, syndrome, column)])
            if near[syndrome] + 1 + least < walks.distance:
                return True
    return False


@kernel()
def _may_join(walks: Walks, steps: Matrix, multiples: Matrix, flags: Matrix) -> None:
    """For each of these columns, false only if it makes a low-weight word with those of the steps."""
    is_dead = _walk(walks, steps, max(walks.distance - 2, 1))[0]
    for place in range(len(multiples)):
        flags[place] = not (is_dead or _joins(walks, multiples[place]))


@helper
def _size(bits: np.uint64) -> int:
    count = 0
    while bits:
        bits, count = bits & (bits - _ONE), count + 1
    return count


@helper
def _next(members: Matrix, start: int) -> int:
    """The first member of a set of bits from `start` on, or -1."""
    word = start >> 6
    bits = members[word] >> np.uint64(start & 63) << np.uint64(start & 63)
    while not bits and word + 1 < len(members):
        bits, word = members[word + 1], word + 1
    return 64 * word + _size(~bits & (bits - _ONE)) if bits else -1


@helper
def _remove(members: Matrix, member: int) -> None:
    members[member >> 6] &= ~(_ONE << np.uint64(member & 63))


@kernel()
def _is_in_clique(rows: Matrix, alive: Matrix, vertex: int, size: int, sets: Matrix) -> tuple[bool, int]:
    """Whether the vertex has so many living neighbours that are neighbours of each other; and the work."""
    for word in range(len(alive)):
        sets[0, word] = alive[word] & rows[vertex, word]
    at = work = 0
    while 0 <= at < size:
        count, work = 0, work + 2 + len(alive) // 4
        for word in range(len(alive)):
            count += _size(sets[at, word])
        if count < size - at:
            at -= 1
            continue
        other = _next(sets[at], 0)
        _remove(sets[at], other)
        for word in range(len(alive)):
            sets[at + 1, word] = sets[at, word] & rows[other, word]
        at += 1
    return at == size, work


class _Levels(NamedTuple):
    """By the number of columns that are chosen. A candidate is known by its place."""

    chosen: Matrix
    steps: Matrix  # the multiples of the chosen columns
    sums: Matrix  # of their shares
    alive: Matrix  # the set of candidates
    rows: Matrix  # the set of each one's neighbours. It is among them if a column may come twice.
    sets: Matrix  # for the search of a clique


@helper
def _cancels(sums: Matrix, first: Matrix, second: Matrix, p: int) -> bool:
    digit = 0
    while digit < len(sums) and (sums[digit] + first[digit] + second[digit]) % p == 0:
        digit += 1
    return digit == len(sums)


@helper
def _cut_edges(walks: Walks, rows: Matrix, alive: Matrix, vertex: int, multiples: Matrix) -> int:
    """After the walks with the vertex are listed. Returns the work."""
    work = 0
    for word in range(len(alive)):
        bits = alive[word] & rows[vertex, word]
        while bits:
            other, bits, work = 64 * word + _size(~bits & (bits - _ONE)), bits & (bits - _ONE), work + 10
            if _joins(walks, multiples[other]):
                _remove(rows[vertex], other)
                _remove(rows[other], vertex)
    return work


@kernel()
def _sift(walks: Walks, levels: _Levels, at: int, multiples: Matrix, shares: Matrix, p: int, limit: int) -> int:
    """Cuts candidates and edges from the graph of this level. Returns what is left of the limit."""
    alive, rows, scalars, distance = levels.alive[at], levels.rows[at], multiples.shape[1], walks.distance
    steps, later = levels.steps[: (at + 1) * scalars], len(levels.chosen) - at - 1
    vertex = _next(alive, 0) if later == 1 and shares.shape[1] else -1
    while vertex >= 0:
        other = _next(rows[vertex], 0)
        while other >= 0:
            if not _cancels(levels.sums[at], shares[vertex], shares[other], p):
                _remove(rows[vertex], other)
            other, limit = _next(rows[vertex], other + 1), limit - 1
        vertex = _next(alive, vertex + 1)
    # A word has a symbol on either side of a step in time, so the radius d - 2 misses none. Far less finds most.
    widest = max(distance - (3 if later else 2), distance // 2)
    for radius in range(distance // 2, widest + 1):
        vertex = _next(alive, 0)
        while vertex >= 0 and limit >= 0:
            size = later if distance > 2 else 1
            is_kept, work = _is_in_clique(rows, alive, vertex, size, levels.sets) if later else (True, 0)
            for scalar in range(scalars):
                steps[at * scalars + scalar] = multiples[vertex, scalar]
            is_dead, more = _walk(walks, steps, radius) if is_kept else (True, 0)
            if is_dead:
                _remove(alive, vertex)
            elif later and radius == widest:
                work += _cut_edges(walks, rows, alive, vertex, multiples)
            vertex, limit = _next(alive, vertex + 1), limit - work - more
    return limit


@kernel()
def _choose(
    found: Matrix, walks: Walks, levels: _Levels, first: int, multiples: Matrix, shares: Matrix, p: int, limit: int
) -> int:
    """Lists and counts the matrices that reach the distance, as many as fit. Depth first, from the level `first`.

    Their columns' `shares` must add up to 0 modulo p.
    """
    (chosen, steps, sums, alive, rows, sets), n, scalars = levels, found.shape[1], multiples.shape[1]
    at, count, limit = first, 0, _sift(walks, levels, first, multiples, shares, p, limit)
    while at >= first and limit >= 0 and count < len(found):
        vertex = _next(alive[at], 0)
        if vertex < 0:
            at -= 1
            continue
        chosen[at] = multiples[vertex, 0]
        if at == n - 1:
            for place in range(n):
                found[count, place] = chosen[place]
            count += 1
            _remove(alive[at], vertex)
            continue
        later = n - at - 1
        may_go_on, work = _is_in_clique(rows[at], alive[at], vertex, later if walks.distance > 2 else 1, sets)
        for word in range(alive.shape[1]):
            alive[at + 1, word] = alive[at, word] & rows[at, vertex, word]
        _remove(alive[at], vertex)
        limit -= work
        if may_go_on:
            for scalar in range(scalars):
                steps[at * scalars + scalar] = multiples[vertex, scalar]
            for digit in range(shares.shape[1]):
                sums[at + 1, digit] = sums[at, digit] + shares[vertex, digit]
            at, other = at + 1, _next(alive[at + 1], 0)
            while other >= 0:
                for word in range(alive.shape[1]):
                    rows[at, other, word] = rows[at - 1, other, word] & alive[at, word]
                other = _next(alive[at], other + 1)
            limit = _sift(walks, levels, at, multiples, shares, p, limit)
    return count if limit >= 0 else UNFINISHED


class ParityCheckSearch(ColumnSearch):
    _most_candidates = 4096  # each level holds a bit for each pair

    def __init__(self, q: int, n: int, degrees: tuple[int, ...], distance: int) -> None:
        if distance >= _FAR:
            raise OutOfReachError
        self._n, self._distance, self._space = n, distance, CandidateColumns(q, degrees, may_delay=True)

    @cached_property
    def _walks(self) -> Walks:
        space, field = self._space, arithmetic(self._space.q)
        numbers, p, size = np.arange(space.count), field.p, len(space.slots) * field.m
        firsts = space.digits[numbers, np.argmax(space.digits != 0, axis=1)]
        leaders = space.number(space.field.products[space.field.inverses[firsts, None], space.digits])
        onward = np.array([space.advanced, np.full(space.count, -1)], np.int32)
        onward[_HOME, space.advanced[space.advanced >= 0]] = np.flatnonzero(space.advanced >= 0)
        half, base = (size + 1) // 2, 2 * p - 1
        sums, spaced = np.arange(base**half if p > 2 else 0), np.zeros(space.count, np.int64)
        for digit in range(size if p > 2 else 0):
            spaced += numbers // p**digit % p * base ** (digit % half) << 32 * (digit // half)
        lower = sum(sums // base**digit % base % p * p**digit for digit in range(half))
        reached, costs = np.full((2, space.count + 1), -1, np.int32), np.full((2, space.count), _FAR, np.uint8)
        reached[:, 0] = costs[:, 0] = 0
        reduced = np.array([lower, lower * p**half], np.uint32)
        return Walks(leaders.astype(np.uint32), onward, spaced, reduced, reached, costs, self._distance)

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

    def _may_follow(self, branch: Branch, budget: CpuBudget) -> Matrix:
        budget.steps()
        multiples, flags = self._listed[0], np.empty(len(branch.candidates), bool)
        _may_join(self._walks, multiples[list(branch.chosen)].ravel(), multiples[branch.candidates], flags)
        return flags

    def _matrices(self, held: int, multiples: Matrix, shares: Matrix, most: int, limit: int) -> tuple[Matrix, int]:
        """The first so many that begin with the `held` first of these columns, and go on with the others."""
        n, count, words = self._n, len(multiples) - held, (len(multiples) - held) // 64 + 1
        levels = _Levels(
            np.resize(multiples[:, 0], n),
            np.resize(multiples, n * multiples.shape[1]),
            np.tile(shares[:held].sum(axis=0, dtype=np.int64), (n, 1)),
            np.tile(np.packbits(np.arange(64 * words) < count, bitorder="little").view("<u8"), (n, 1)),
            np.empty((n, count if held < n - 1 else 1, words), np.uint64),  # the last column needs no graph
            np.empty((n, words), np.uint64),
        )
        levels.rows[held], found = levels.alive[held], np.zeros((most, n), np.int64)
        arguments = held, multiples[held:], shares[held:], arithmetic(self._space.q).p, limit
        return found, _choose(found, self._walks, levels, *arguments)

    def _accept(self, numbers: Matrix) -> Counterexample | None:
        return self._space.counterexample("parity check", numbers)

    def _reaching(self, branch: Branch, most: int, budget: CpuBudget) -> Matrix:
        (multiples, shares, _), held = self._listed, len(branch.chosen)
        places = np.append(np.array(branch.chosen, int), branch.candidates[self._may_follow(branch, budget)])
        found, count = self._matrices(held, multiples[places], shares[places], most, budget.steps())
        return found[: finished(count)]

    def try_random(self, budget: CpuBudget, rng: np.random.Generator) -> Counterexample | None:
        """A short search among a few random columns."""
        columns = self._space.sample(min(self._n * int(rng.choice([4, 16, 64])), self._most_candidates), rng)
        limit = min(budget.steps(), 10**6 + len(columns) * self._n * self._space.count)
        found, count = self._matrices(0, self._multiples(columns), self._shares(columns), 1, limit)
        return self._accept(found[0]) if count == 1 else None
