"""The light truncated codewords of [I | P(D)], for each depth and weight, built only when they are asked for.

Take a word with inputs u_0 to u_(t-1). Its parity at time t is u_t P_0 + y, where y = u_0 P_t + s, and the tail s is
the sum of u_i P_(t-i) for 0 < i < t. So its continuations are the vectors of syndrome y in the block code [I | P_0],
and the next block P_t enters only through u_0. A word is stored with its tail, which serves every choice of that block.

Level t holds the words of t blocks, by rising weight. Level 0 holds the first inputs alone, each with last symbol 1.
"""

from typing import NamedTuple

import numpy as np

from ingest.algebra.field import Field
from ingest.kernels.intrinsics import popcount
from ingest.kernels.jit import Array, inline, inlined, subroutine
from ingest.kernels.meter import USED
from ingest.trellis.packing import add_states, packing_of

INPUT_BITS = 128  # of u_1, u_2, ... together
_PAGE_BITS = 10
PAGE = 1 << _PAGE_BITS
# The columns of a word: its later inputs, the newest in the lowest bits; and u_0 above the tail.
LOW, HIGH, ENDS = range(3)
_HALF, _TAIL = np.uint64(32), np.uint64(0xFFFFFFFF)
_MOST_MASKS = 8
# Nanoseconds to read a word, and to write one.
_READ, _WRITE = 11, 14


class Alphabet(NamedTuple):
    """The vectors of r symbols, numbered in lexicographic order, and the inputs of k symbols by rising weight.

    A vector is packed as a trellis state is. An input has `bits` bits a symbol.
    """

    q: int
    k: int
    r: int
    bits: int
    p: int
    digit_bits: int
    digit_ones: int
    symbol_bits: int
    masks: int  # how many parities give a tail; 0 where it is summed symbol by symbol
    mul: Array
    symbols: Array  # [element] -> packed
    vectors: Array  # [number] -> packed
    opposites: Array  # [number] -> the negative's number
    elements: Array  # [number, place]
    half_bits: int
    halves: Array  # [0 or 1, that half of a packed vector] -> its share of the vector's number
    weights: Array  # [number]
    by_weight: Array  # the numbers
    inputs: Array
    input_weights: Array


def symbol_width(q: int) -> int:
    """A power of two, so that no symbol of an input lies across two machine words."""
    return 1 << ((q - 1).bit_length() - 1).bit_length()


def _all_vectors(q: int, length: int) -> Array:
    return np.asarray(np.indices((q,) * length, np.uint8).reshape(length, -1).T)


def alphabet_of(gf: Field, k: int, r: int) -> Alphabet:
    packing, bits = packing_of(gf), symbol_width(gf.q)
    symbols, elements, inputs = packing.quotients[1].astype(np.int64), _all_vectors(gf.q, r), _all_vectors(gf.q, k)
    places, powers = packing.symbol_bits * np.arange(r)[::-1], gf.q ** np.arange(r)[::-1]
    vectors, weights = (symbols[elements] << places).sum(axis=1), (elements != 0).sum(axis=1).astype(np.int8)
    half_bits, low = packing.symbol_bits * ((r + 1) // 2), gf.q ** ((r + 1) // 2)
    halves = np.zeros((2, 1 << half_bits), np.int32)
    halves[0, vectors[:low]], halves[1, vectors[::low] >> half_bits] = range(low), range(0, len(vectors), low)
    input_weights = (inputs != 0).sum(axis=1)
    order = input_weights.argsort(kind="stable")
    return Alphabet(
        *(gf.q, k, r, bits, gf.p, packing.digit_bits, packing.digit_ones, packing.symbol_bits),
        r * gf.m if gf.p == 2 and r * gf.m <= _MOST_MASKS else 0,
        *(gf.mul, symbols, vectors, gf.neg[elements] @ powers, np.ascontiguousarray(elements)),
        *(half_bits, halves, weights, weights.argsort(kind="stable")),
        (inputs[order].astype(np.int64) << bits * np.arange(k)).sum(axis=1),
        input_weights[order],
    )


class Words(NamedTuple):
    """The words of the blocks that are in place. A level takes pages from the pool as it grows, and keeps them."""

    pool: Array
    pages: Array  # [level, page] -> its place in the pool
    page_counts: Array  # by level; the last entry is the total
    ends: Array  # [level, weight] -> how many words weigh no more
    built: Array  # by level, the greatest weight that is listed
    multiples: Array  # [t k + row, factor] -> that multiple of a row of P_t, packed
    masks: Array  # [bit of a tail, LOW or HIGH] -> the bits of the inputs whose sum it is
    # Of the block code [I | P_0], up to a weight `reach`: the inputs of its cosets' vectors, by syndrome and weight.
    reach: int
    coset_starts: Array
    coset_inputs: Array
    coset_weights: Array  # [syndrome] -> the least, or reach + 1


def coset_size(q: int, n: int, reach: int) -> int:
    """The vectors of length n and weight up to `reach`."""
    total = count = 1
    for weight in range(min(reach, n)):
        count = count * (n - weight) * (q - 1) // (weight + 1)
        total += count
    return total


def new_words(alphabet: Alphabet, profile: list[int], capacity: int) -> Words:
    levels, reach = len(profile) + 1, min(profile[-1] - profile[0], alphabet.k + alphabet.r)
    return Words(
        np.empty((capacity, 3), np.uint64),
        np.empty((levels, capacity // PAGE), np.int32),
        np.zeros(levels + 1, np.int64),
        np.zeros((levels, profile[-1] + 2), np.int64),
        np.zeros(levels, np.int64),
        np.zeros((levels * alphabet.k, alphabet.q), np.int64),
        np.zeros((_MOST_MASKS, 2), np.uint64),
        reach,
        np.empty(len(alphabet.vectors) * (reach + 1) + 2, np.int32),
        np.empty(coset_size(alphabet.q, alphabet.k + alphabet.r, reach), np.uint32),
        np.empty(len(alphabet.weights), np.int8),
    )


@inline
def plus(alphabet: Alphabet, left: int, right: int) -> int:
    return add_states(left, right, alphabet.p, alphabet.digit_bits, alphabet.digit_ones)


@inline
def number_of(alphabet: Alphabet, packed: int) -> int:
    if alphabet.p == 2:
        return packed
    low, high = packed & (1 << alphabet.half_bits) - 1, packed >> alphabet.half_bits
    return int(np.int64(alphabet.halves[0, low] + alphabet.halves[1, high]))


@inline
def place_of(words: Words, level: int, index: int) -> int:
    return int(np.int64(words.pages[level, index >> _PAGE_BITS]) << _PAGE_BITS | index & (PAGE - 1))


@inline
def first_input(ends: int) -> int:
    return int(np.int64(ends >> _HALF))


@inline
def tail_of(ends: int) -> int:
    return int(np.int64(ends & _TAIL))


@inline
def add_product(alphabet: Alphabet, multiples: Array, total: int, symbols: int, row: int) -> int:
    """Adds the rows from `row` on, each times its symbol."""
    if alphabet.bits == 1:
        while symbols:
            total, symbols, row = total ^ multiples[row, symbols & 1], symbols >> 1, row + 1
        return total
    while symbols:
        total = plus(alphabet, total, multiples[row, symbols & ((1 << alphabet.bits) - 1)])
        symbols, row = symbols >> alphabet.bits, row + 1
    return total


@inlined
def set_row(alphabet: Alphabet, words: Words, position: int, number: int) -> None:
    """Row `position` of all blocks, one below the other, becomes the vector with this number."""
    words.multiples[position, 1] = alphabet.vectors[number]
    for factor in range(2, alphabet.q):
        packed = 0
        for place in range(alphabet.r):
            packed = (
                packed << alphabet.symbol_bits
                | alphabet.symbols[alphabet.mul[factor, alphabet.elements[number, place]]]
            )
        words.multiples[position, factor] = packed
    first = (position - alphabet.k) * alphabet.bits
    for digit in range(alphabet.symbol_bits if alphabet.masks and 0 <= first < INPUT_BITS else 0):
        half, bit = (first + digit) >> 6, np.uint64((first + digit) & 63)
        for mask in range(alphabet.masks):
            is_set = np.uint64(words.multiples[position, 1 << digit] >> mask & 1)
            words.masks[mask, half] = words.masks[mask, half] & ~(np.uint64(1) << bit) | is_set << bit


@subroutine
def list_cosets(alphabet: Alphabet, words: Words, meter: Array) -> None:
    """For the block P_0 that is in place: a counting sort of the light vectors (u, v), by syndrome v - u P_0."""
    starts, reach = words.coset_starts, words.reach
    for index in range(len(starts)):
        starts[index] = 0
    for number in range(len(alphabet.vectors)):
        words.coset_weights[number] = reach + 1
    for is_counted in range(2):
        for index in range(len(alphabet.inputs)):
            used = alphabet.input_weights[index]
            if used > reach:
                break
            product = add_product(alphabet, words.multiples, 0, alphabet.inputs[index], 0)
            opposite = alphabet.vectors[alphabet.opposites[number_of(alphabet, product)]]
            for vector in alphabet.by_weight:
                weight = used + alphabet.weights[vector]
                if weight > reach:
                    break
                syndrome = number_of(alphabet, plus(alphabet, alphabet.vectors[vector], opposite))
                slot = syndrome * (reach + 1) + weight + 2 - is_counted
                if is_counted:
                    words.coset_inputs[starts[slot]] = alphabet.inputs[index]
                    words.coset_weights[syndrome] = min(words.coset_weights[syndrome], weight)
                starts[slot] += 1
        for index in range(1, 0 if is_counted else len(starts)):
            starts[index] += starts[index - 1]
    meter[USED] += 16 * len(words.coset_inputs) + 2 * len(starts)


@inline
def _sum_by_symbol(alphabet: Alphabet, multiples: Array, total: int, inputs: np.uint64, row: int) -> int:
    shift, mask = popcount(np.uint64(alphabet.bits - 1)), np.uint64((1 << alphabet.bits) - 1)
    while inputs:
        place = popcount(~inputs & (inputs - np.uint64(1))) >> shift
        start = np.uint64(place << shift)
        total = plus(alphabet, total, multiples[row + place, inputs >> start & mask])
        inputs &= ~(mask << start)
    return total


@inline
def _append(words: Words, level: int, count: int, low: np.uint64, high: np.uint64, ends: np.uint64) -> bool:
    if count == words.page_counts[level] << _PAGE_BITS:
        if words.page_counts[-1] == words.pages.shape[1]:
            return False
        words.pages[level, words.page_counts[level]] = words.page_counts[-1]
        words.page_counts[level] += 1
        words.page_counts[-1] += 1
    place = place_of(words, level, count)
    words.pool[place, LOW], words.pool[place, HIGH], words.pool[place, ENDS] = low, high, ends
    return True


@subroutine
def _start_words(alphabet: Alphabet, words: Words, level: int, weight: int, meter: Array) -> int:
    """Those of level 0 or 1. Returns how many the level then has, or -1 if the pool is full."""
    count, nothing = words.ends[level, weight - 1], np.uint64(0)
    for index in range(1, len(alphabet.inputs)):
        total = alphabet.input_weights[index]
        if total > weight:
            break
        first = last = alphabet.inputs[index]
        while last >> alphabet.bits:
            last >>= alphabet.bits
        meter[USED] += _READ
        if last == 1:
            if level:
                total += alphabet.weights[number_of(alphabet, add_product(alphabet, words.multiples, 0, first, 0))]
            if total == weight:
                if not _append(words, level, count, nothing, nothing, np.uint64(first) << _HALF):
                    return -1
                count += 1
    return int(count)


@inlined
def _longer_words(alphabet: Alphabet, words: Words, level: int, weight: int, meter: Array) -> int:
    """As `_start_words`, from the level before."""
    count, read, pool, masks = words.ends[level, weight - 1], 0, words.pool, words.masks
    step, row = np.uint64(alphabet.k * alphabet.bits), (level - 1) * alphabet.k
    for added in range(min(words.reach, weight - 1) + 1):
        first, end = words.ends[level - 1, weight - added - 1], words.ends[level - 1, weight - added]
        read += end - first
        for index in range(first, end):
            place = place_of(words, level - 1, index)
            start = first_input(pool[place, ENDS])
            syndrome = add_product(alphabet, words.multiples, tail_of(pool[place, ENDS]), start, row)
            slot = number_of(alphabet, syndrome) * (words.reach + 1) + added
            for entry in range(words.coset_starts[slot], words.coset_starts[slot + 1]):
                low = pool[place, LOW] << step | np.uint64(words.coset_inputs[entry])
                high, tail = pool[place, HIGH] << step | pool[place, LOW] >> (np.uint64(64) - step), 0
                for mask in range(alphabet.masks):
                    tail |= (popcount(low & masks[mask, LOW] ^ high & masks[mask, HIGH]) & 1) << mask
                if not alphabet.masks:
                    tail = _sum_by_symbol(alphabet, words.multiples, tail, low, alphabet.k)
                    tail = _sum_by_symbol(alphabet, words.multiples, tail, high, alphabet.k + 64 // alphabet.bits)
                if not _append(words, level, count, low, high, np.uint64(start) << _HALF | np.uint64(tail)):
                    return -1
                count += 1
    meter[USED] += (
        30 + _READ * read + (_WRITE + 2 * (alphabet.masks or weight)) * (count - words.ends[level, weight - 1])
    )
    return int(count)


@inline
def forget(words: Words, level: int, least: int) -> None:
    """Its last block is new, and leaves no word lighter than `least`."""
    words.built[level] = least - 1
    for weight in range(least):
        words.ends[level, weight] = 0


@inlined
def list_words(alphabet: Alphabet, words: Words, level: int, weight: int, meter: Array) -> bool:
    """Makes sure that the level has all its words up to this weight. False if the pool is full."""
    first = level + 1
    while first and words.built[first - 1] < weight:
        first -= 1
    for each in range(first, level + 1):
        for wanted in range(words.built[each] + 1, weight + 1):
            if each < 2:
                count = _start_words(alphabet, words, each, wanted, meter)
            else:
                count = _longer_words(alphabet, words, each, wanted, meter)
            if count < 0:
                return False
            words.ends[each, wanted], words.built[each] = count, wanted
    return True
