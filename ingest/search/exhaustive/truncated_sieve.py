"""Completes a generator for a column distance, by counting the zeros of its truncated codewords.

A word of n L symbols and weight d or more has at most n L - d zeros. A message's slack is what the chosen columns leave
of that, and a candidate goes if it has more zeros than that on some message. Sets of messages and of candidates are
rows of bits. The messages of least slack rule out the most, so they go first, and few branches get beyond them.

There may be more messages than a table holds. A word of low weight tends to have low weight in the first k columns, so
once those are chosen the table is made of the messages that are lightest there.
"""

from typing import NamedTuple

import numpy as np

from ingest.kernels.intrinsics import empty, zeros
from ingest.kernels.jit import Array, inlined, kernel, subroutine
from ingest.kernels.meter import TESTED, USED, is_spent, must_stop
from ingest.search.columns import Slots, place
from ingest.search.exhaustive.cliques import flip_bit, lowest_bit
from ingest.search.exhaustive.generator_sieve import GeneratorSieve
from ingest.search.exhaustive.weight_table import lightest_messages, message_weights, thresholds
from ingest.search.objective import EMPTY, FOUND, STOPPED, meets_goal
from ingest.search.space import KernelTask

# A larger table of messages pays once it serves so many further columns.
_FEW_MESSAGES, _MANY_MESSAGES, _MANY_COLUMNS = 1024, 4096, 5
_MAX_PAIRS = 1 << 25


class _Zeros(NamedTuple):
    weights: Array  # [column, message]
    at_most: Array  # [message, z]: the columns with at most z zeros on it
    at_least: Array  # [column, z]: the messages on which it has at least z zeros


@inlined
def _tighten(before: Array, at_least: Array, slack: int, after: Array) -> None:
    """The messages with at most this slack, once a column is added. The last row of `before` has them all."""
    result, same = after[slack], before[slack]
    for word in range(len(result)):
        result[word] = same[word]
    for count in range(1, len(at_least)):
        looser, losing = before[min(slack + count, len(before) - 1)], at_least[count]
        for word in range(len(result)):
            result[word] |= looser[word] & losing[word]


@subroutine
def _add_column(table: _Zeros, column: int, before: Array, after: Array, alive: Array, meter: Array) -> bool:
    """Narrows the candidates by each message whose slack has shrunk. Returns whether any are left."""
    at_least, words = table.at_least[column], after.shape[1]
    for slack in range(len(after) - 1):
        _tighten(before, at_least, slack, after)
        meter[USED] += 20 + words * len(at_least) // 4
        for word in range(words if slack < table.at_most.shape[1] else 0):
            shrunk = after[slack, word] & ~before[slack, word] & ~(after[slack - 1, word] if slack else np.uint64(0))
            while shrunk:
                allowed, left = table.at_most[64 * word + lowest_bit(shrunk), slack], np.uint64(0)
                for index in range(len(alive)):
                    alive[index] &= allowed[index]
                    left |= alive[index]
                shrunk &= shrunk - np.uint64(1)
                meter[USED] += 8 + len(alive) // 2
                if not left:
                    return False
    return True


@kernel
def _complete(
    matrix: Array, order: Array, starts: Array, entry: int, tight: Array, columns: Array, slots: Slots, table: _Zeros,
    task: KernelTask, meter: Array, stop: Array,
) -> int:  # fmt: skip
    """The first columns are in place. Tries each order[start] with every choice of the others from order[start:].

    tight[j, s] holds the messages that have a slack of at most s after j columns.
    """
    n, words = matrix.shape[2], table.at_most.shape[2]
    alive, chosen = zeros((n, words), np.uint64), empty(n, np.int64)
    for column in order:
        flip_bit(alive, entry, column)
    depth, taken, dropped = entry, 0, 0
    while depth > entry or taken < len(starts):
        if must_stop(meter, stop):
            return STOPPED
        if depth == entry:
            for column in order[dropped : starts[taken]]:
                flip_bit(alive, entry, column)
            chosen[depth], dropped, taken = order[starts[taken]], starts[taken], taken + 1
        else:
            word = 0
            while word < words and not alive[depth, word]:
                word += 1
            if word == words:
                depth -= 1
                continue
            chosen[depth] = 64 * word + lowest_bit(alive[depth, word])
        for word in range(words if depth < n - 1 else 0):
            alive[depth + 1, word] = alive[depth, word]
        if depth > entry:
            flip_bit(alive, depth, chosen[depth])
        meter[TESTED] += 1
        if depth < n - 1:
            depth += _add_column(table, chosen[depth], tight[depth], tight[depth + 1], alive[depth + 1], meter)
            continue
        for index in range(entry, n):
            place(matrix, index, columns[chosen[index]], slots)
        if meets_goal(matrix, task, meter):
            return FOUND
    return EMPTY


class TruncatedSieve(GeneratorSieve):
    """For k <= n - 2."""

    _last: tuple[list[int], _Zeros] | None = None

    @property
    def _count(self) -> int:
        is_long = self.n - len(self.task.row_degrees) >= _MANY_COLUMNS
        return min(_MANY_MESSAGES if is_long else _FEW_MESSAGES, _MAX_PAIRS // len(self.columns))

    def _table_after(self, first: list[int]) -> _Zeros:
        if (last := self._last) is None or last[0] != first:
            count, blocks = self._count, self.task.depth + 1
            light = lightest_messages(self.columns[first], self.slots, self.task, count) if first else None
            weights = message_weights(self.columns, self.slots, self.task, count, light)[0]
            at_most = thresholds(weights, weights.shape[1], blocks)[0][:, blocks:0:-1]
            at_least = ~thresholds(np.ascontiguousarray(weights.T), len(weights), blocks)[0][:, :0:-1]
            self._last = last = first, _Zeros(weights, np.ascontiguousarray(at_most), np.ascontiguousarray(at_least))
        return last[1]

    def complete(self, matrix: Array, prefix: list[int], order: Array, starts: Array, meter: Array, stop: Array) -> int:
        k, length = len(self.task.row_degrees), self.n * (self.task.depth + 1)
        if len(prefix) == k - 1:
            return self._complete_each(matrix, prefix, order, starts, meter, stop)
        table = self._table_after(prefix[:k] if len(prefix) >= k else [])
        rest = (self.n - len(prefix)) * (self.task.depth + 1)
        slacks = table.weights[prefix].sum(axis=0, dtype=np.int32) + rest - self.task.distance
        rows = np.zeros((length - self.task.distance + 2, 64 * table.at_least.shape[2]), bool)
        rows[:, : len(slacks)] = slacks <= np.arange(len(rows))[:, None]
        tight = np.tile(np.packbits(rows, axis=1, bitorder="little").view("<u8"), (self.n, 1, 1))
        pressed = np.flatnonzero(slacks <= self.task.depth)
        allowed = np.bitwise_and.reduce(table.at_most[pressed, slacks[pressed].clip(0)])
        is_kept = np.unpackbits(allowed.view(np.uint8), bitorder="little")[order].astype(bool) & (slacks.min() >= 0)
        meter[USED] += 100_000 + 3 * len(pressed) * len(allowed)
        starts = np.cumsum(is_kept)[starts[is_kept[starts]]] - 1
        matrix[self.slots.rows, self.slots.powers, : len(prefix)] = self.columns[prefix].T
        given = self.columns, self.slots, table, self.task, meter, stop
        return _complete(matrix, order[is_kept], starts, len(prefix), tight, *given)

    def _complete_each(
        self, matrix: Array, prefix: list[int], order: Array, starts: Array, meter: Array, stop: Array
    ) -> int:
        """Each k-th column gets a table of its own."""
        for start in starts.tolist():
            if is_spent(meter, stop):
                return STOPPED
            longer = [*prefix, int(order[start])]
            kept, branches = self.narrow(longer, order[start:], meter)
            meter[TESTED] += 1
            meter[USED] += 6 * len(self.columns) * self._count * (branches > 0)
            if branches and (outcome := self.complete(matrix, longer, kept, np.arange(branches), meter, stop)):
                return outcome
        return EMPTY
