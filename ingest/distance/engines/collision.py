"""Column distances by a collision of two lists, which costs their sum where a search of supports costs their product.

Cut a word of depth j before its last block. The earlier part meets the checks before time j, and leaves a syndrome at
time j, which the last block must cancel. Those syndromes span a space of dimension at most the degree, so the last
block meets the other checks alone. For each way to share the weight, the syndromes of both parts are listed up to a
scalar, and one that is in both lists gives a word.

The lists can be too long to hold. So the first is only marked in a bit filter, the second is kept where it passes that
filter, and the first is listed again against those.
"""

import math
from functools import cached_property, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ingest.algebra.field import Tables
from ingest.algebra.linear import eliminate
from ingest.cells import Cell
from ingest.distance.codewords import word_on_support
from ingest.distance.engines.cyclic_shifts import has_cyclic_supports, has_opposite_rotations
from ingest.distance.engines.engine import Engine
from ingest.distance.engines.support_steps import eliminate_column, first_nonzero
from ingest.distance.knowledge import FREE, Depth
from ingest.kernels.intrinsics import prefetch, shared_read
from ingest.kernels.jit import Array, inlined, subroutine, uncounted
from ingest.trellis.packing import STATE_BITS, Packing, add_states, packing_of

# For a word, and for each further one of a line through it.
_SECONDS_PER_WORD, _SECONDS_PER_POINT, _SECONDS_TO_START = 1e-7, 1.2e-8, 1.5e-3
_MAX_FILTER_BITS = 24
# A list is given up after so many times the steps of a random code's: dependent columns can make it vastly longer.
_PATIENCE = 4
_NO_ROTATION, _BATCH = -1, 256
_QUEUED, _PASSED = range(2)
_END, _COLUMN, _FACTOR, _GAP = range(4)


class _Part(NamedTuple):
    """The words of `least` to `most` symbols that begin among the first `starts` columns.

    A column has first its `outputs` entries of the syndrome, and then those of the checks that the part must meet.
    If all but the first `fixed` columns may be rotated, a word is listed only where its widest gap wraps around.
    """

    columns: Array
    outputs: int
    starts: int
    least: int
    most: int = 0
    fixed: int = _NO_ROTATION


class _Lists(NamedTuple):
    """A word that passes one filter is marked in the other. While there is room, its key and support are kept.

    Words wait for this in the queue. `counts` says how many do, and how many have passed.
    """

    passed: Array
    marked: Array
    kept: Array
    queue: Array
    counts: Array
    salt: int


@inlined
def _bits(key: int, salt: int, size: int) -> tuple[np.uint64, int]:
    """A word of a filter of this size, and three bits of it."""
    mixed = (key ^ key >> 29) * (0x2545F4914F6CDD1D + 0x1E3779B97F4A7C16 * salt)
    bits = 1 << (mixed >> 32 & 63) | 1 << (mixed >> 26 & 63) | 1 << (mixed >> 20 & 63)
    return np.uint64(mixed >> 38 & (size - 1)), bits


@subroutine
def _sift(lists: _Lists) -> None:
    """Empties the queue. Its look-ups wait for memory together."""
    passed, marked, kept, queue, counts, salt = lists
    longer, longer_salt = (passed, salt) if len(passed) > 1 else (marked, salt + 1)
    for row in range(counts[_QUEUED]):
        prefetch(longer, _bits(queue[row, 0], longer_salt, len(longer))[0])
    for row in range(counts[_QUEUED]):
        place, bits = _bits(queue[row, 0], salt, len(passed))
        if passed[place] & bits == bits:
            place, bits = _bits(queue[row, 0], salt + 1, len(marked))
            marked[place] |= bits
            for word in range(kept.shape[1] if counts[_PASSED] < len(kept) else 0):
                kept[counts[_PASSED], word] = queue[row, word]
            counts[_PASSED] += 1
    counts[_QUEUED] = 0


@inlined
def _enqueue(keys: Array, support: Array, lists: _Lists) -> None:
    queue, first = lists.queue, lists.counts[_QUEUED]
    for word in range(1, queue.shape[1]):
        bits = 0
        for position in support:
            bits |= (position >> 6 == word - 1) << (position & 63)
        for index in range(len(keys)):
            queue[first + index, 0], queue[first + index, word] = keys[index], bits
    lists.counts[_QUEUED] += len(keys)
    if first > _BATCH:
        _sift(lists)


@inlined
def _key(first: Array, factor: int, second: Array, outputs: int, tables: Tables, packing: Packing) -> int:
    """The syndrome of first + factor second, packed, and divided by its first entry that is not zero."""
    key, leading, start, times = 0, np.uint8(0), 0, tables.mul[np.uint64(factor)]
    while start < outputs and not leading:
        leading, start = tables.add[first[start], times[second[start]]], start + 1
    divided, bits = packing.quotients[leading], packing.symbol_bits
    for entry in range(np.uint64(max(start - 1, 0)), np.uint64(outputs)):
        term = times[second[entry]]
        key = key << bits | divided[first[entry] ^ term if packing.p == 2 else tables.add[first[entry], term]]
    return key


@subroutine
def _line(first: Array, second: Array, outputs: int, keys: Array, tables: Tables, packing: Packing) -> None:
    """The q + 1 keys on the line through two syndromes, by additions alone: p + b v keeps the leading 1 of p."""
    add, mul, neg, inv = tables
    q, p, digit_bits, bits, ones, _, quotients = packing
    lead = 0
    while lead < outputs - 1 and not (first[lead] or second[lead]):
        lead += 1
    point, other = (first, second) if first[lead] else (second, first)
    factor, size = neg[mul[other[lead], inv[point[lead]]]], 1
    keys[0], keys[q] = (
        _key(point, 0, point, outputs, tables, packing),
        _key(other, factor, point, outputs, tables, packing),
    )
    while size < q:
        step = 0
        for entry in range(outputs):
            step = step << bits | quotients[1, mul[size, add[other[entry], mul[factor, point[entry]]]]]
        for index in range(size, size * p):
            keys[index] = add_states(keys[index - size], step, p, digit_bits, ones)
        size *= p


@uncounted
def _list_words(
    part: _Part, lists: _Lists, frames: Array, stack: Array, chosen: Array, keys: Array, tables: Tables,
    packing: Packing, most_visits: int, stop: Array,
) -> tuple[int, int]:  # fmt: skip
    """Returns how many words passed, or -1 if it was stopped; and the fewest symbols of any.

    The first symbol is 1, and its column is the target. A later column with a check of its own is eliminated, so its
    symbol follows from the others. One without is added to the target with every factor.
    """
    (columns, outputs, starts, least, most, fixed), (add, mul, neg, inv) = part, tables
    n, size, fewest, visits = len(columns), columns.shape[1], most + 1, 0
    for first in range(min(starts if fixed == _NO_ROTATION else fixed + 1, n - least + 1) if most else 0):
        for entry in range(size):
            frames[0, n, entry] = columns[first, entry]
            for column in range(first + 1, n):
                frames[0, column, entry] = columns[column, entry]
        chosen[0], level, end, gap, is_new = first, 0, size, 0, True
        while level >= 0:
            target, node = frames[level, n], stack[level]
            if is_new:
                node[_END], node[_COLUMN], node[_FACTOR], node[_GAP] = end, chosen[level] + 1, 1, gap
                if level + 1 >= least and first_nonzero(frames, level, n, outputs, end) < 0:
                    keys[0], fewest = _key(target, 0, target, outputs, tables, packing), min(fewest, level + 1)
                    _enqueue(keys[:1], chosen[: level + 1], lists)
            end, column, is_new, visits = node[_END], node[_COLUMN], False, visits + 1
            gap = max(node[_GAP], column - chosen[level]) if fixed != _NO_ROTATION else 1
            if level + 1 == most or column + max(least - level - 2, 0) + gap > n or chosen[level] < fixed < column:
                level -= 1
                continue
            if visits > most_visits or shared_read(stop, 0):
                return -1, fewest
            row, factor = first_nonzero(frames, level, column, outputs, end), node[_FACTOR]
            is_done, chosen[level + 1] = row >= 0 or factor == packing.q - 1 or level + 2 == most, column
            node[_COLUMN], node[_FACTOR] = column + is_done, 1 if is_done else factor + 1
            if level + 2 == most:  # the last symbol
                other, is_met = frames[level, column], True
                factor = neg[mul[target[row], inv[other[row]]]] if row >= 0 else 0
                for entry in range(outputs, end):
                    is_met &= add[target[entry], mul[factor, other[entry]]] == 0
                if is_met and row < 0:
                    _line(target, other, outputs, keys, tables, packing)
                    visits += packing.q >> 2
                elif is_met:
                    keys[0] = _key(target, factor, other, outputs, tables, packing)
                if is_met:
                    _enqueue(keys if row < 0 else keys[:1], chosen[:most], lists)
                    fewest = min(fewest, most)
                continue
            if row >= 0:
                eliminate_column(frames, level, level + 1, column, row, 0, end, tables)
                end -= 1
            else:
                for entry in range(end):
                    frames[level + 1, n, entry] = add[target[entry], mul[factor, frames[level, column, entry]]]
                    for later in range(column + 1, n):
                        frames[level + 1, later, entry] = frames[level, later, entry]
            level, is_new = level + 1, True
    _sift(lists)
    return lists.counts[_PASSED], fewest


class _Size(NamedTuple):
    seconds: float
    words: float


def _size(n: int, checks: int, q: int, least: int, most: int) -> _Size:
    """Of a list in a random code."""
    sets, excess = min(math.comb(n + 1, min(max(n // 2, least), most, n)), 1e30), min(max(most - 1 - checks, 0), 20)
    lines = sets * float(q) ** max(excess - 1, 0)
    return _Size(lines * (_SECONDS_PER_WORD + q * _SECONDS_PER_POINT * (excess > 0)), sets * float(q) ** excess / 2)


def _arranged(sizes: list[_Size], saving: float) -> tuple[float, int, int, float]:
    """The seconds; the part that symmetry shortens; the part that is listed twice, and its words."""
    shortened = int(sizes[1] > sizes[0])
    sizes[shortened] = _Size(*(value / saving for value in sizes[shortened]))
    twice = int(sizes[1].words < sizes[0].words)
    seconds = _SECONDS_TO_START + sizes[0].seconds + sizes[1].seconds + sizes[twice].seconds
    return seconds if sizes[twice].words < 8 << _MAX_FILTER_BITS else math.inf, shortened, twice, sizes[twice].words


@lru_cache(maxsize=256)
def _seconds(cell: Cell, depth: int, least: int, cap: int, saving: float) -> float:
    """The last block of a random code has more symbols than the checks that it meets alone."""
    (q, n, k, degree), total = cell, 0.0
    alone = max(n - k - degree, 0)
    for weight in range(least, max(cap - 1 - alone, least + 1)):
        total += _arranged(
            [_size(n * depth, n - k, q, least, weight), _size(n, alone, q, 1, cap - 1 - weight)], saving
        )[0]
        if total > 1e6:
            return math.inf
    return total


class Collision(Engine):
    name = "collision"
    _has_overflowed = False

    @cached_property
    def _has_unit_memory(self) -> bool:
        return len(self.code.parity_check[0]) == 2

    def _needs_empty_block(self, cap: int) -> bool:
        """Whether the last block might be zero. With unit memory, the word would then be a whole codeword."""
        return not self._has_unit_memory or self.knowledge.lower(FREE).value < cap

    @cached_property
    def _fixed(self) -> int:
        """How many columns stay in place when the first or the last block of a word of depth 1 is rotated."""
        return 0 if has_cyclic_supports(self.code) else 1 if has_opposite_rotations(self.code) else _NO_ROTATION

    def _saving(self, depth: int, cap: int) -> float:
        """By what factor the rotations of a cyclic code shorten a list, where that is worth finding out."""
        plain, best = (
            _seconds(self._cell, depth, self.knowledge.lower(0).value, cap, each) for each in (1, self.code.n)
        )
        may_pay = depth == 1 and plain > 0.02 and best < self.budget.seconds
        return max(self.code.n / 4, 1) if may_pay and self._fixed != _NO_ROTATION else 1

    @property
    def _cell(self) -> Cell:
        return Cell(self.code.q, self.code.n, self.code.k, self.code.degree)

    def estimate(self, depth: Depth, cap: int) -> float:
        q, n, k, degree = cell = self._cell
        if not (depth and degree) or self.code.field.is_large or self._has_overflowed:
            return math.inf
        least = self.knowledge.lower(depth - 1).value
        alone = _size(n * depth, n - k + min(degree, n - k), q, least, cap - 1).seconds * self._needs_empty_block(cap)
        return alone + _seconds(cell, depth, least, cap, self._saving(depth, cap))

    def _parts(self, depth: int) -> tuple[_Part, _Part]:
        check, (checks, length, n) = self.code.parity_check, self.code.parity_check.shape
        sliding = np.zeros((depth + 1, checks, depth + 1, n), check.dtype)
        for time in range(depth + 1):
            for power in range(min(length, time + 1)):
                sliding[time, :, time - power] = check[:, power]
        last = sliding[depth].reshape(checks, -1)
        outputs = len(eliminate(last, np.arange(depth * n), self.code.field.tables))
        kept = min(outputs, STATE_BITS // packing_of(self.code.field).symbol_bits)  # as many as fit in a key
        last, outputs = np.delete(last, range(kept, outputs), axis=0), kept
        earlier = np.vstack([last[:outputs], sliding[:depth].reshape(depth * checks, -1)])[:, : depth * n]
        least = self.knowledge.lower(depth - 1).value
        return _Part(earlier.T.copy(), outputs, n, least), _Part(last[:, depth * n :].T.copy(), outputs, n, 1)

    def _listed(self, part: _Part, passed: Array, marked: Array, salt: int, room: float) -> tuple[Array | None, int]:
        """The rows that were kept, or None if that is not all; and the fewest symbols of a word."""
        n, size = part.columns.shape
        kept = np.zeros((int(room), 2 + n // 64), np.int64)
        frames, stack = np.zeros((part.most + 1, n + 1, size), np.uint8), np.zeros((part.most + 1, 4), np.int64)
        scratch = frames, stack, np.zeros(part.most + 1, np.int64), np.zeros(self.code.q + 1, np.int64)
        queue = np.zeros((_BATCH + 2 * len(scratch[-1]), kept.shape[1]), np.int64)
        lists, gf = _Lists(passed, marked, kept, queue, np.zeros(2, np.int64), salt), self.code.field
        steps = _size(n, size - part.outputs, gf.q, part.least, part.most).seconds / _SECONDS_PER_WORD
        limits = int(min(_PATIENCE * steps, 1e18)) + (1 << 20), self.budget.stop
        count, fewest = _list_words(part, lists, *scratch, gf.tables, packing_of(gf), *limits)
        if room and count > len(kept) and count * kept.shape[1] < 1 << 24:
            return self._listed(part, passed, marked, salt, count)
        return kept[:count] if 0 <= count <= (len(kept) if room else count) else None, fewest

    def _take_word(self, depth: int, earlier: Array, last: Array) -> None:
        supports = (np.flatnonzero(np.unpackbits(row[1:].view(np.uint8), bitorder="little")) for row in (earlier, last))
        word = word_on_support(self.code, np.append(next(supports), next(supports) + depth * self.code.n), depth)
        if word[0].any():  # or else the keys agreed only in the part of the syndrome that they hold
            self.knowledge.add_word(word, depth)

    def _meet(self, depth: int, cap: int, parts: list[_Part]) -> int | None:
        """Takes in a word if the lists collide. Else returns the fewest symbols of the last block; None if unsure."""
        q, every, saving = self.code.q, np.full(1, -1), self._saving(depth, cap)
        sizes = [
            _size(len(each.columns), each.columns.shape[1] - each.outputs, q, each.least, each.most) for each in parts
        ]
        seconds, shortened, twice, words = _arranged(sizes, saving)
        if seconds > _PATIENCE * self.estimate(depth, cap):  # the last block has lighter words than was expected
            self._has_overflowed = True
            return None
        parts[shortened] = parts[shortened]._replace(fixed=self._fixed if saving > 1 else _NO_ROTATION)
        first, second = np.zeros((2, 1 << min(int(words / 4 + 64).bit_length(), _MAX_FILTER_BITS)), np.int64)
        passes = (
            (twice, every, first, 0),
            (1 - twice, first, second, 4096 + sizes[1 - twice].words / 16),
            (twice, second, every, 4096 + words / 16),
        )
        results = {}
        for salt, (side, passed, marked, room) in enumerate(passes):
            rows, least = self._listed(parts[side], passed, marked, salt, min(room, 1 << 23))
            if rows is None:
                self._has_overflowed = True
                return None
            results[side] = rows, least
        (earlier, _), (last, fewest) = results[0], results[1]
        for key in np.intersect1d(earlier[:, 0], last[:, 0]):
            for pair in product(earlier[earlier[:, 0] == key], last[last[:, 0] == key]):
                self._take_word(depth, *pair)
                if self.knowledge.upper(depth).value < cap or self.budget.is_over:
                    return None
        return fewest

    def search(self, depth: Depth, cap: int) -> None:
        assert depth
        (earlier, last), knowledge = self._parts(depth), self.knowledge
        while (cap := min(cap, knowledge.upper(depth).value)) > knowledge.lower(depth).value:
            weight, fewest = earlier.least, 1
            while fewest and weight + fewest < cap:
                parts = [earlier._replace(most=weight), last._replace(most=cap - 1 - weight)]
                weight, fewest = weight + 1, self._meet(depth, cap, parts) or 0
            if fewest and self._needs_empty_block(cap):
                every = np.full(1, -1)
                alone, _ = self._listed(earlier._replace(outputs=0, most=cap - 1), every, every, 0, 1)
                if alone is None:
                    self._has_overflowed = True
                elif len(alone):
                    self._take_word(depth, alone[0], np.zeros(2, np.int64))
                    self._has_overflowed = knowledge.upper(depth).value >= cap  # it was no word after all
                fewest = alone is not None and not len(alone)
            if fewest:
                knowledge.raise_lower(depth, cap, self.reason)
            elif knowledge.upper(depth).value >= cap:
                return
