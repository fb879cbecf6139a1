"""Free and column distances at low rates, by an exhaustive search of the columns of a generator.

A generator is a multiset of columns, and their weights on a message add up. So a column is dropped when, on some short
message, the best of the others could not make up the distance. The same holds for any sum of messages with non-negative
factors, as in Plotkin's bound. Those that lack more than average columns give are stressed in that sum, and some column
must then give at least its share of it. A whole matrix that is left has its state diagram searched.
"""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix
from catalog.verify.engines.kernels import helper, kernel
from catalog.verify.nonexistence.columns import CandidateColumns
from catalog.verify.nonexistence.common import UNFINISHED, Counterexample, CpuBudget, finished
from catalog.verify.nonexistence.orderly import Branch, ColumnSearch

_LANES = 32  # messages come in groups of so many, which vector instructions take at once
_MESSAGES, _POOLED, _MAX_TABLE = 256, 1 << 21, 1 << 25


class DistanceTest(NamedTuple):
    """The encoder's register is numbered as a column is. Its state is that number with the input left out."""

    sums: Matrix
    products: Matrix
    digits: Matrix  # [number, slot]
    delayed: Matrix  # each register one time later
    inputs: int  # q^k
    distance: int  # to be reached
    horizon: int  # the number of blocks that count, or 0 for all


@kernel(allocates=True)
def _weigh(columns: Matrix, messages: Matrix, sums: Matrix, products: Matrix, horizon: int) -> Matrix:
    """[column, message] is the weight of their product. Both are [which, row, power]."""
    weights = np.zeros((len(columns), len(messages)), np.uint8)
    word = np.zeros(columns.shape[2] + messages.shape[2] + horizon, np.uint16)
    for column in range(len(columns)):
        for message in range(len(messages)):
            for row in range(messages.shape[1]):
                for delay in range(messages.shape[2]):
                    symbol = messages[message, row, delay]
                    if symbol:
                        for power in range(columns.shape[2]):
                            at = np.uint64(delay + power)
                            word[at] = sums[word[at], products[symbol, columns[column, row, power]]]
            for power in range(len(word)):
                weights[column, message] += word[power] != 0 and (horizon == 0 or power < horizon)
                word[power] = 0
    return weights


@kernel(allocates=True)
def _reaches_distance(chosen: Matrix, test: DistanceTest, limit: int) -> tuple[int, int]:
    """Whether every message, finite or not, reaches the distance; and what is left of the limit."""
    sums, products, digits, delayed, inputs, distance, horizon = test
    states = len(delayed) // inputs
    least, is_on_path = np.full(states, distance, np.int32), np.zeros(states, np.bool_)
    path = np.empty((states + horizon + 1, 3), np.int64)  # the state, the weight so far, and the next input to try
    path[0, 0], path[0, 1], path[0, 2], at = 0, 0, 1, 0
    while at >= 0:
        if path[at, 2] == inputs:
            is_on_path[path[at, 0]], at = False, at - 1
            continue
        register, weight = path[at, 0] * inputs + path[at, 2], path[at, 1]
        path[at, 2] += 1
        for column in chosen:
            symbol = np.uint16(0)
            for slot in range(digits.shape[1]):
                symbol = sums[symbol, products[digits[column, slot], digits[register, slot]]]
            weight += symbol != 0
        state, limit = delayed[register] // inputs, limit - len(chosen) * digits.shape[1]
        if limit < 0:
            return 0, limit
        if weight >= distance:
            continue
        is_free_loop = horizon == 0 and is_on_path[state] and weight == least[state]
        if state == 0 or at + 1 == horizon or is_free_loop:
            return 0, limit
        if horizon or weight < least[state]:
            least[state], is_on_path[state], at = weight, True, at + 1
            path[at, 0], path[at, 1], path[at, 2] = state, weight, 0
    return 1, limit


class _Levels(NamedTuple):
    """By the number of columns that are chosen."""

    lists: Matrix  # the candidates
    lacking: Matrix  # the weight that each message still needs
    counts: Matrix  # of the candidates, of those among them that need to be tried, and of those that have been
    scratch: Matrix  # for each message: the most that a candidate adds, the least that it must, and the stress
    totals: Matrix  # of each message's weights
    scores: Matrix  # of each candidate


@helper
def _reaches_floors(weights: Matrix, floors: Matrix) -> bool:
    for first in range(0, len(floors), _LANES):
        is_short = False
        for lane in range(_LANES):
            is_short |= weights[np.uint64(first + lane)] < floors[np.uint64(first + lane)]
        if is_short:
            return False
    return True


@kernel()
def _narrow(weights: Matrix, given: Matrix, at: int, left: int, levels: _Levels) -> None:
    """Lists those of the given columns that may be among the `left` last ones. Some of the first few must be."""
    lacking, kept, scores, totals = levels.lacking[at], levels.lists[at], levels.scores, levels.totals
    most, floors, stress = levels.scratch[0], levels.scratch[1], levels.scratch[2]
    for message in range(len(lacking)):
        most[message] = totals[message] = 0
    for column in given if left > 1 else given[:0]:
        row = weights[column]
        for message in range(len(lacking)):
            most[message], totals[message] = max(most[message], row[message]), totals[message] + row[message]
    required, share = 0, np.int32(65536 * left // max(len(given), 1))
    for message in range(len(lacking)):
        floors[message] = min(max(lacking[message] - (left - 1) * most[message], 0), 255)
        excess = min(max((lacking[message] << 16) - totals[message] * share, 0) >> 14, 31)
        stress[message] = excess * excess >> 2
        required += stress[message] * lacking[message]
    size = top = 0
    for column in given:
        row, score = weights[column], np.int32(0)
        if _reaches_floors(row, floors):
            for message in range(len(lacking)):
                score = np.int32(score + np.int32(row[message]) * np.int32(stress[message]))
            kept[size], scores[size], top, size = column, score, max(top, int(score)), size + 1
    count = branches = 0
    for place in range(size):
        column = kept[place]
        if scores[place] + (left - 1) * top >= required:
            kept[count] = column
            if scores[place] * left >= required:
                kept[count], kept[branches], branches = kept[branches], column, branches + 1
            count += 1
    levels.counts[at, 0], levels.counts[at, 1], levels.counts[at, 2] = count, branches, 0


@kernel()
def _choose(
    found: Matrix,
    chosen: Matrix,
    first: int,
    columns: Matrix,
    weights: Matrix,
    levels: _Levels,
    test: DistanceTest,
    limit: int,
) -> int:
    """Lists and counts the matrices that reach the distance, as many as fit. Depth first, from the level `first`."""
    (lists, lacking, counts), n, at, count, floors = levels[:3], len(chosen), first, 0, levels.scratch[1]
    while at >= first and limit >= 0:
        size, branches, tried = counts[at, 0], counts[at, 1], counts[at, 2]
        if tried == branches:
            at -= 1
            continue
        rest, counts[at, 2], chosen[at] = lists[at, tried:size], tried + 1, columns[lists[at, tried]]
        row, before, after = weights[rest[0]], lacking[at], lacking[at + 1]
        for message in range(len(row)):
            after[message] = before[message] - row[message]
        if at < n - 2:
            at, limit = at + 1, limit - (8 + len(rest)) * len(row) // 64
            _narrow(weights, rest, at, n - at, levels)
            continue
        for message in range(len(row)):
            floors[message] = min(max(after[message], 0), 255)
        limit -= 8 + len(rest) // 2
        for column in rest if at == n - 2 else rest[:1]:
            if at == n - 1 or _reaches_floors(weights[column], floors):
                chosen[n - 1] = columns[column]
                is_found, limit = _reaches_distance(chosen, test, limit)
                for place in range(n):
                    found[count, place] = chosen[place]
                count += is_found
                if count == len(found):
                    return count
    return count if limit >= 0 else UNFINISHED


class GeneratorSearch(ColumnSearch):
    def __init__(self, q: int, n: int, degrees: tuple[int, ...], distance: int, horizon: int = 0) -> None:
        self._n, self._distance, self._horizon = n, distance, horizon
        self._space = CandidateColumns(q, degrees, may_delay=not horizon)
        self._forced_depth = len(degrees) if horizon else 0
        self._table, self._on_pool = lru_cache(4)(self._table_after), lru_cache(64)(self._weights_on_pool)

    @cached_property
    def _test(self) -> DistanceTest:
        space = self._space
        encoder = space.field.sums, space.field.products, space.digits, space.shifted(1), space.constants
        return DistanceTest(*encoder, self._distance, self._horizon)

    def _messages(self, most: int) -> Matrix:
        """Those with the shortest codewords, up to a scalar and from time 0."""
        q, degrees, blocks = self._space.q, self._space.degrees, self._horizon or 12
        slots = sorted((top + power, power, row) for row, top in enumerate(degrees) for power in range(blocks))
        messages = np.zeros((0, len(degrees), blocks), np.uint16)
        for length in range(1, len(slots) + 1):
            numbers = np.arange(q ** (length - 1), q ** (length - 1) + min(q ** (length - 1), 2 * most))
            batch = np.zeros((len(numbers), len(degrees), blocks), np.uint16)
            for _, power, row in slots[:length]:
                numbers, batch[:, row, power] = np.divmod(numbers, q)
            if len(messages := np.concatenate([messages, batch[batch[:, :, 0].any(axis=1)]])) >= most:
                break
        return np.ascontiguousarray(messages[:most, :, : messages.nonzero()[2].max() + 1])

    def _weights(self, columns: Matrix, messages: Matrix) -> Matrix:
        return _weigh(self._space.polynomials(columns), messages, *self._space.field[:2], self._horizon)

    @cached_property
    def _listed(self) -> tuple[Matrix, list[Matrix]]:
        return self._space.listed()

    @cached_property
    def _pool(self) -> Matrix:
        return self._messages(_POOLED if self._horizon else _MESSAGES)

    @cached_property
    def _whole_table(self) -> Matrix:
        return self._weights(self._listed[0], self._pool)

    def _weights_on_pool(self, column: int) -> Matrix:
        return np.asarray(self._weights(self._listed[0][[column]], self._pool)[0])

    def _table_after(self, first: tuple[int, ...]) -> Matrix:
        """[column, message], for the messages of the pool that are lightest in these columns."""
        sums = sum(map(self._on_pool, first), np.zeros(len(self._pool), np.int16))
        lightest = np.argsort(sums, kind="stable")[: 4 * _MESSAGES]
        lightest = np.resize(lightest, len(lightest) + -len(lightest) % _LANES)
        if len(self._listed[0]) * len(self._pool) <= _MAX_TABLE:
            return np.asarray(self._whole_table.take(lightest, axis=1))
        return self._weights(self._listed[0], self._pool[lightest])

    def _root(self) -> Branch:
        return Branch((), np.arange(len(self._listed[0])), lambda: self._listed[1])

    def _narrowed(self, branch: Branch) -> tuple[Matrix, _Levels]:
        (chosen, candidates, _), n, at = branch, self._n, len(branch.chosen)
        weights = self._table(chosen[: self._forced_depth] if at >= self._forced_depth else ())
        levels = _Levels(
            np.empty((n, len(candidates)), np.int64),
            np.empty((n + 1, weights.shape[1]), np.int32),
            np.empty((n, 3), np.int64),
            np.empty((3, weights.shape[1]), np.uint8),
            np.empty(weights.shape[1], np.int32),
            np.empty(len(candidates), np.int64),
        )
        levels.lacking[at] = self._distance - weights[list(chosen)].sum(axis=0, dtype=np.int32)
        _narrow(weights, candidates, at, n - at, levels)
        return weights, levels

    def _may_follow(self, branch: Branch, budget: CpuBudget) -> Matrix:
        budget.steps()
        levels, at = self._narrowed(branch)[1], len(branch.chosen)
        return np.isin(branch.candidates, levels.lists[at, : levels.counts[at, 0]], kind="table")

    def _accept(self, numbers: Matrix) -> Counterexample | None:
        return self._space.counterexample("generator", numbers)

    def _reaching(self, branch: Branch, most: int, budget: CpuBudget) -> Matrix:
        found, chosen, columns = np.empty((most, self._n), np.int64), np.zeros(self._n, np.int64), self._listed[0]
        chosen[: len(branch.chosen)] = columns[list(branch.chosen)]
        arguments = len(branch.chosen), columns, *self._narrowed(branch), self._test, budget.steps()
        return found[: finished(_choose(found, chosen, *arguments))]

    @cached_property
    def _short_messages(self) -> Matrix:
        return self._messages(500 if self._space.count > 2000 else 120)

    def try_random(self, budget: CpuBudget, rng: np.random.Generator) -> Counterexample | None:
        """Replaces one column after another by that which leaves the short messages lacking least."""
        columns = self._space.sample(1000, rng)
        weights, chosen = (
            self._weights(columns, self._short_messages).astype(np.int32),
            rng.integers(len(columns), size=self._n),
        )
        for place in rng.integers(self._n, size=60):
            lacking = self._distance - weights[np.delete(chosen, place)].sum(axis=0)
            costs = ((lacking[lacking > 0] - weights[:, lacking > 0]).clip(0) ** 2).sum(axis=1)
            costs[chosen[place]] += 2  # to keep moving
            chosen[place] = np.argmin(costs + rng.random(len(costs)))
            is_hopeful = (weights[chosen[place]] >= lacking).all()
            if is_hopeful and _reaches_distance(columns[chosen], self._test, budget.steps())[0]:
                return self._space.counterexample("generator", columns[chosen])
        return None
