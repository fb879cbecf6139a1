"""Each candidate column's weight on each of some short messages. A generator's weights are the sums of its columns'."""

import random
from functools import lru_cache
from itertools import combinations, islice, product
from typing import NamedTuple

import numpy as np

from ingest.algebra.linear import inverse
from ingest.algebra.polynomial import constant_product
from ingest.kernels.intrinsics import empty, popcount, zeros
from ingest.kernels.jit import Array, kernel
from ingest.search.columns import Slots, every_column, random_columns, short_messages, slots_of
from ingest.search.space import KernelTask
from ingest.trellis.packing import STATE_BITS, Packing, add_states

MAX_MESSAGES = 1024
_MAX_TABLE_BYTES = 1 << 27
_MAX_SIEVED_PAIRS = 1 << 24


class WeightTable(NamedTuple):
    weights: Array  # [column, message]
    means: Array  # [message], in sixteenths
    at_least: Array  # [message, w]: a bit for each column, set if its weight is at least w; for the first messages
    passing: Array  # [message, w]: how many of those bits are set


@kernel
def _weights(columns: Array, products: Array, packing: Packing) -> Array:
    """products[slot, a, message] is the packed output of the column whose only coefficient is a, in that slot."""
    _, p, digit_bits, bits, ones, _, _ = packing
    count, size = columns.shape
    messages, tops = products.shape[2], 0
    for shift in range(bits - 1, STATE_BITS, bits):
        tops |= 1 << shift
    lows = tops - (tops >> (bits - 1))
    weights, sums = empty((count, messages), np.uint8), zeros((size + 1, messages), np.int64)
    for column in range(count):
        # Neighbours in the list share their later coefficients, and so those sums.
        changed = size - 1
        while column and changed and columns[column, changed] == columns[column - 1, changed]:
            changed -= 1
        for slot in range(changed, -1, -1):
            term, below, above = products[slot, columns[column, slot]], sums[slot], sums[slot + 1]
            if p == 2:
                for message in range(messages):
                    below[message] = above[message] ^ term[message]
            else:
                for message in range(messages):
                    below[message] = add_states(above[message], term[message], p, digit_bits, ones)
        row, words = weights[column], sums[0]
        for message in range(messages):
            row[message] = popcount(np.uint64((((words[message] & lows) + lows) | words[message]) & tops))
    return weights


@kernel
def thresholds(weights: Array, messages: int, longest: int) -> tuple[Array, Array]:
    """`at_least` and `passing` of a table, for the first so many messages."""
    words = -(-len(weights) // 64)
    at_least = empty((messages, longest + 2, words), np.uint64)
    passing, exact = zeros((messages, longest + 2), np.int64), zeros((8, messages, longest + 2), np.uint64)
    for first in range(0, words, 8):  # a cache line at a time
        exact[:] = 0
        for column in range(64 * first, min(64 * (first + 8), len(weights))):
            bit, part, row = np.uint64(1) << np.uint64(column & 63), exact[(column >> 6) - first], weights[column]
            for message in range(messages):
                part[message, row[message]] |= bit
        for message in range(messages):
            for weight in range(longest + 1, -1, -1):
                for word in range(min(8, words - first)):
                    exact[word, message, weight] |= exact[word, message, min(weight + 1, longest + 1)]
                    at_least[message, weight, first + word] = exact[word, message, weight]
                    passing[message, weight] += popcount(exact[word, message, weight])
    return at_least, passing


def message_count(columns: int, n: int, task: KernelTask) -> int:
    """Only the last column is sieved by bits; before it, each message costs time at every candidate."""
    return min(MAX_MESSAGES if n == 2 or task.depth >= 0 else 256, _MAX_TABLE_BYTES // columns)


def _truncated_messages(q: int, degrees: Array, depth: int, count: int) -> Array:
    """As [message, row, power]: those with a non-zero first block. If they are too many, the short ones go first."""
    slots = slots_of(np.full(len(degrees), depth))
    if q ** (len(slots.rows) - 1) <= count:
        return every_column(q, slots)[0].reshape(-1, len(degrees), depth + 1)
    messages = random_columns(q, slots, count, random.Random(0)).reshape(count, len(degrees), depth + 1)
    short = short_messages(q, degrees, count, depth + 1)
    messages[: len(short)] = np.pad(short, ((0, 0), (0, 0), (0, depth + 1 - short.shape[2])))
    return messages


@lru_cache(maxsize=4)
def _lightest_words(q: int, k: int, depth: int, count: int) -> Array:
    """Of depth + 1 blocks of k symbols, up to scalars, and with a non-zero first block."""
    length = k * (depth + 1)
    words = (
        [dict(zip(support, (1, *values), strict=True)).get(place, 0) for place in range(length)]
        for weight in range(1, length + 1)
        for support in combinations(range(length), weight)
        if support[0] < k
        for values in product(range(1, q), repeat=weight - 1)
    )
    return np.array(list(islice(words, count)), np.uint8)


def lightest_messages(chosen: Array, slots: Slots, task: KernelTask, count: int) -> Array | None:
    """For a column distance: those of least weight in k chosen columns, if their constant terms are independent."""
    k, blocks = len(chosen), task.depth + 1
    sliding = np.zeros((blocks, k, blocks + slots.powers.max(), k), np.uint8)
    for delay in range(blocks):
        sliding[delay, slots.rows, delay + slots.powers] = chosen.T
    decoder = inverse(sliding[:, :, :blocks].reshape(k * blocks, -1), task.tables)
    if decoder is None:
        return None
    words = _lightest_words(task.packing.q, k, task.depth, count)
    return constant_product(words, np.ascontiguousarray(decoder), task.tables).reshape(-1, blocks, k).swapaxes(1, 2)


def message_weights(
    columns: Array, slots: Slots, task: KernelTask, count: int, messages: Array | None = None
) -> tuple[Array, int]:
    """On so many short messages, and the blocks of the longest. A column distance may name its own messages."""
    packing, longest = task.packing, STATE_BITS // task.packing.symbol_bits
    if task.depth < 0:
        messages = short_messages(packing.q, task.row_degrees, count, longest)
    elif messages is None:
        messages = _truncated_messages(packing.q, task.row_degrees, task.depth, count)
    multiples = packing.quotients[1][task.tables.mul[:, messages]]
    packed = (multiples << packing.symbol_bits * np.arange(messages.shape[2])).sum(axis=3)
    products = np.ascontiguousarray((packed[:, :, slots.rows] << packing.symbol_bits * slots.powers).transpose(2, 0, 1))
    if task.depth >= 0:
        products &= (1 << packing.symbol_bits * (task.depth + 1)) - 1
    return _weights(columns, products, packing), messages.shape[2]


def weight_table(columns: Array, slots: Slots, task: KernelTask, count: int) -> WeightTable:
    weights, longest = message_weights(columns, slots, task, count)
    means = (16 * weights[:: len(weights) // 512 | 1].mean(axis=0)).astype(np.int32)
    sieved = min(weights.shape[1], 256, max(_MAX_SIEVED_PAIRS // len(columns), 32))
    return WeightTable(weights, means, *thresholds(weights, sieved, longest))
