"""The generator sieve for binary rate 1/n, made to go on past a find and keep the encoders of the best score.

Without a profile to put first, a message with more ones than the best code has bit errors at the free distance must
weigh more than that distance. So the sieve gets finer as the best code improves.
"""

import random

import numpy as np

from ingest.kernels.intrinsics import empty, zeros
from ingest.kernels.jit import Array, kernel
from ingest.kernels.meter import TESTED, USED, is_spent, must_stop
from ingest.search.columns import Slots, short_messages
from ingest.search.exhaustive.generator_sieve import GeneratorSieve, covers, last_columns, narrow_candidates
from ingest.search.exhaustive.weight_table import WeightTable
from ingest.search.objective import EMPTY, STOPPED
from ingest.search.ranking.scores import BETTER, WORSE, Scoring, compare
from ingest.search.space import KernelTask
from ingest.trellis.packing import STATE_BITS

_FEW_CANDIDATES = 96
_RESAMPLED = 2048
_MAX_TIES = 512


@kernel
def _last_pairs(
    chosen: Array, order: Array, starts: Array, words: Array, degree: int, held: Array, needs: Array, inputs: Array,
    table: WeightTable, scoring: Scoring, ties: Array, count: int, meter: Array, stop: Array,
) -> int:  # fmt: skip
    """Tries each order[start] and each of order[start:] as the last two of `chosen`. Returns the number of ties.

    `held` is what the other columns weigh on each message. Ties past the room for them are counted and not listed.
    """
    messages, n = len(needs), len(chosen)
    floors, weights = empty(messages, np.uint8), empty(messages, np.int32)
    mask, scratch = zeros(table.at_least.shape[2], np.uint64), empty(table.at_least.shape[2], np.uint64)
    kept, masked_from = empty(len(order) + 1, np.int32), 0
    for column in order:
        mask[column >> 6] ^= np.uint64(1) << np.uint64(column & 63)
    meter[USED] += 5000 + len(order)
    for start in starts:
        row = table.weights[order[start]]
        for message in range(messages):
            floors[message] = min(max(needs[message] - row[message], 0), 255)
        for column in order[masked_from:start]:
            mask[column >> 6] ^= np.uint64(1) << np.uint64(column & 63)
        masked_from, found = start, 0
        if len(order) - start <= _FEW_CANDIDATES:
            for column in order[start:]:
                kept[found] = column
                found += covers(table.weights[column], floors)
            meter[USED] += 40 + messages // 4 + 5 * (len(order) - start)
        else:
            found = last_columns(table, floors, mask, scratch, kept, meter)
        for index in range(found):
            if must_stop(meter, stop):
                return count
            last = table.weights[kept[index]]
            for message in range(messages):
                weights[message] = held[message] + row[message] + last[message]
            chosen[n - 2], chosen[n - 1] = words[order[start]], words[kept[index]]
            verdict = compare(chosen, degree, weights, inputs, scoring, meter)
            meter[TESTED] += 1
            if verdict != WORSE:
                count = 1 if verdict == BETTER else count + 1
                for place in range(n if count <= len(ties) else 0):
                    ties[count - 1, place] = chosen[place]
        if must_stop(meter, stop):
            break
    return count


class RankingSieve(GeneratorSieve):
    """`ties` lists the encoders, as words, that reach `scoring.best`. It never reports a find, so a search goes on."""

    def __init__(self, n: int, columns: Array, slots: Slots, task: KernelTask, scoring: Scoring) -> None:
        super().__init__(n, columns, slots, task)
        messages = short_messages(2, task.row_degrees, self.table.weights.shape[1], STATE_BITS)
        self.scoring, self.tie_count = scoring, 0
        self._inputs = messages.sum(axis=(1, 2), dtype=np.int32)
        self._words = columns @ (1 << slots.powers)
        self._ties = np.zeros((_MAX_TIES, n), np.int64)

    @property
    def ties(self) -> list[list[int]]:
        return list(self._ties[: self.tie_count].tolist())

    def _weights(self, prefix: list[int]) -> tuple[Array, Array]:
        """What these columns weigh on each message, and what the others must add."""
        held = self.table.weights[prefix].sum(axis=0, dtype=np.int32)
        needs = self.task.distance - held
        return held, needs if self.scoring.depths else needs + (self._inputs > self.scoring.best[0])

    def narrow(self, prefix: list[int], given: Array, meter: Array) -> tuple[Array, int]:
        kept, needs = np.empty_like(given), self._weights(prefix)[1]
        size, branches = narrow_candidates(self.table, needs, self.n - len(prefix), given, kept, meter)
        meter[USED] += 20_000
        return kept[:size], branches

    def complete(self, matrix: Array, prefix: list[int], order: Array, starts: Array, meter: Array, stop: Array) -> int:
        if len(prefix) == self.n - 2:
            chosen, degree = self._words[[*prefix, 0, 0]], int(self.task.row_degrees[0])
            candidates = chosen, order, starts, self._words, degree, *self._weights(prefix), self._inputs, self.table
            self.tie_count = _last_pairs(*candidates, self.scoring, self._ties, self.tie_count, meter, stop)
            meter[USED] += 20_000
        else:
            for start in starts.tolist():
                longer = [*prefix, int(order[start])]
                rest, branches = self.narrow(longer, order[start:], meter)
                if is_spent(meter, stop):
                    break
                if branches:
                    self.complete(matrix, longer, rest, np.arange(branches), meter, stop)
        return STOPPED if is_spent(meter, stop) else EMPTY

    def resample(self, leader: list[int], rng: random.Random, meter: Array, stop: Array) -> None:
        """Local search: keep all but two columns of a best encoder, or of a neighbour, and try every last pair."""
        everything = np.arange(len(self._words), dtype=np.int32)
        while not is_spent(meter, stop):
            words = rng.sample(rng.choice(self.ties or [leader]), self.n - 2)
            prefix = [int(np.argmax(self._words == word)) for word in words]
            if prefix and rng.random() < 0.7:
                prefix[0] = rng.randrange(len(everything))
            rest = self.narrow(prefix, everything, meter)[0].copy()
            np.random.default_rng(rng.getrandbits(32)).shuffle(rest)
            meter[USED] += 20 * len(everything)
            self.complete(everything, prefix, rest, np.arange(min(len(rest), _RESAMPLED)), meter, stop)
