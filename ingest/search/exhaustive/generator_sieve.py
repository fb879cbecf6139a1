"""Completes a generator from a table of weights, column by column.

Each message still needs some weight. Before the last column, a candidate stays only if it and the best of the
others could give that much: to each message, and to a weighted sum of the messages that need more than average
columns give. Some column must carry its share of that sum, so only those that do are branched on. The last
column must give every message all that it needs, which a few ANDs of bit rows test for 64 candidates at a time.
"""

import numpy as np

from ingest.kernels.intrinsics import empty, full, popcount, zeros
from ingest.kernels.jit import Array, kernel, subroutine
from ingest.kernels.meter import TESTED, USED, must_stop
from ingest.search.columns import Slots, place
from ingest.search.exhaustive.weight_table import WeightTable, message_count, weight_table
from ingest.search.objective import EMPTY, FOUND, STOPPED, meets_goal
from ingest.search.space import KernelTask

_RAREST = 16
_FEW_CANDIDATES = 96


@subroutine
def covers(weights: Array, floors: Array) -> bool:
    first = 0
    while first + 64 <= len(floors):
        short = np.uint8(0)
        for message in range(64):
            short |= np.uint8(weights[np.uint64(first + message)] < floors[np.uint64(first + message)])
        if short:
            return False
        first += 64
    while first < len(floors) and weights[first] >= floors[first]:
        first += 1
    return first == len(floors)


@kernel
def narrow_candidates(
    table: WeightTable, needs: Array, count: int, given: Array, kept: Array, meter: Array
) -> tuple[int, int]:
    """Lists in `kept` the candidates that can be among the last `count` columns. The first few are the branches."""
    weights, messages = table.weights, len(needs)
    most, floors, stress = zeros(messages, np.uint8), empty(messages, np.uint8), empty(messages, np.uint8)
    for column in given:
        row = weights[column]
        for message in range(messages):
            most[message] = max(most[message], row[message])
    required = 0
    for message in range(messages):
        floors[message] = min(max(needs[message] - (count - 1) * np.int64(most[message]), 0), 255)
        excess = min(max(16 * needs[message] - count * table.means[message], 0) >> 2, 31)
        stress[message] = excess * excess >> 2
        required += stress[message] * needs[message]
    scores, size, top = empty(len(given), np.int32), 0, 0
    for column in given:
        row = weights[column]
        if covers(row, floors):
            score = np.int32(0)
            for message in range(messages):
                score = np.int32(score + np.uint16(np.uint16(row[message]) * np.uint16(stress[message])))
            kept[size], scores[size], top = column, score, max(top, int(score))
            size += 1
    meter[USED] += 300 + 2 * messages + (len(given) * (64 + messages) + 2 * size * messages) // 20
    branches = last = 0
    for index in range(size):
        column = kept[index]
        if scores[index] + (count - 1) * top >= required:
            kept[last] = column
            if scores[index] * count >= required:
                kept[last], kept[branches] = kept[branches], column
                branches += 1
            last += 1
    return last, branches


@kernel
def last_columns(table: WeightTable, floors: Array, mask: Array, words: Array, kept: Array, meter: Array) -> int:
    """Lists in `kept` the candidates of the mask that reach every floor."""
    weights, _, at_least, passing = table
    rarest, counts = zeros(_RAREST, np.int64), full(_RAREST, len(weights) + 1, np.int64)
    top = passing.shape[1] - 1
    for message in range(len(passing)):
        count, index = passing[message, min(floors[message], top)], _RAREST - 1
        if count < counts[index]:
            while index and count < counts[index - 1]:
                rarest[index], counts[index] = rarest[index - 1], counts[index - 1]
                index -= 1
            rarest[index], counts[index] = message, count
    meter[USED] += 300 + 2 * len(passing)
    if not counts[0]:
        return 0
    words[:], left = mask, float(len(weights))
    for index in range(0, _RAREST, 4):
        if index and left * 16 < len(words):
            break
        a, b, c, d = rarest[index], rarest[index + 1], rarest[index + 2], rarest[index + 3]
        first, second = at_least[a, min(floors[a], top)], at_least[b, min(floors[b], top)]
        third, fourth = at_least[c, min(floors[c], top)], at_least[d, min(floors[d], top)]
        for word in range(len(words)):
            words[word] &= first[word] & second[word] & third[word] & fourth[word]
        for count in counts[index : index + 4]:
            left *= count / len(weights)
        meter[USED] += len(words)
    size = 0
    for word in range(len(words)):
        bits = words[word]
        while bits:
            lower = bits & (bits - np.uint64(1))
            kept[size] = 64 * word + popcount((bits ^ lower) - np.uint64(1))
            size += covers(weights[kept[size]], floors)
            bits = lower
            meter[USED] += 30
    return size


@kernel
def _complete(
    matrix: Array, prefix: Array, order: Array, starts: Array, columns: Array, slots: Slots, table: WeightTable,
    task: KernelTask, meter: Array, stop: Array,
) -> int:  # fmt: skip
    """After the prefix, tries each order[start] with every choice of the other columns from order[start:]."""
    n, entry, messages = matrix.shape[2], len(prefix), table.weights.shape[1]
    lists, chosen = empty((n, len(order) + 1), np.int32), zeros(n, np.int64)
    sizes, branches, taken = zeros(n, np.int64), zeros(n, np.int64), zeros(n, np.int64)
    needs, floors = full((n, messages), task.distance, np.int32), empty(messages, np.uint8)
    mask, words = zeros(table.at_least.shape[2], np.uint64), empty(table.at_least.shape[2], np.uint64)
    for depth in range(entry):
        chosen[depth] = prefix[depth]
        for message in range(messages):
            needs[entry, message] -= table.weights[prefix[depth], message]
    for index in range(len(order)):
        lists[entry, index] = order[index]
    sizes[entry], branches[entry], depth, masked_from = len(order), len(starts), entry, 0
    meter[USED] += 2000 + 2 * len(order)
    while depth >= entry:
        if must_stop(meter, stop):
            return STOPPED
        if taken[depth] == branches[depth]:
            depth -= 1
            continue
        position = starts[taken[depth]] if depth == entry else taken[depth]
        chosen[depth], rest = lists[depth, position], lists[depth, position : sizes[depth]]
        taken[depth] += 1
        meter[TESTED] += 1
        row, before, after = table.weights[chosen[depth]], needs[depth], needs[depth + 1]
        for message in range(messages):
            after[message] = before[message] - row[message]
        if depth < n - 2:
            depth += 1
            sizes[depth], branches[depth] = narrow_candidates(table, after, n - depth, rest, lists[depth], meter)
            taken[depth] = 0
            continue
        for message in range(messages):
            floors[message] = min(max(after[message], 0), 255)
        meter[USED] += 40 + messages // 4
        if len(rest) <= _FEW_CANDIDATES or not len(table.passing):
            found = 0
            for column in rest:
                lists[n - 1, found] = column
                found += covers(table.weights[column], floors)
            meter[USED] += 5 * len(rest)
        else:
            if taken[depth] == 1:
                mask[:] = 0
            for column in rest if taken[depth] == 1 else lists[depth, masked_from:position]:
                mask[column >> 6] ^= np.uint64(1) << np.uint64(column & 63)
            masked_from = position
            found = last_columns(table, floors, mask, words, lists[n - 1], meter)
        for column in lists[n - 1, :found]:
            chosen[n - 1] = column
            for index in range(n):
                place(matrix, index, columns[chosen[index]], slots)
            if meets_goal(matrix, task, meter):
                return FOUND
            if must_stop(meter, stop):
                return STOPPED
    return EMPTY


class GeneratorSieve:
    def __init__(self, n: int, columns: Array, slots: Slots, task: KernelTask) -> None:
        self.n, self.columns, self.slots, self.task = n, columns, slots, task
        self.table = weight_table(columns, slots, task, message_count(len(columns), n, task))

    @staticmethod
    def set_up_cost(n: int, columns: int, task: KernelTask) -> int:
        return 1_000_000 + columns * (3 * message_count(columns, n, task) // 2 + 500)

    def narrow(self, prefix: list[int], given: Array, meter: Array) -> tuple[Array, int]:
        """The candidates that can follow the prefix, and how many of the first of them some matrix must use."""
        needs = self.task.distance - self.table.weights[prefix].sum(axis=0, dtype=np.int32)
        kept = np.empty_like(given)
        size, branches = narrow_candidates(self.table, needs, self.n - len(prefix), given, kept, meter)
        meter[USED] += 20_000
        return kept[:size], branches

    def complete(self, matrix: Array, prefix: list[int], order: Array, starts: Array, meter: Array, stop: Array) -> int:
        arguments = order, starts, self.columns, self.slots, self.table, self.task
        return _complete(matrix, np.array(prefix, np.int64), *arguments, meter, stop)
