"""Goes through all blocks that have a given profile, a row at a time, and asks at each depth whether one does better.

The block P_t gives d_t >= d exactly if each word of t blocks and weight w < d has only continuations of weight d - w
or more. That is a condition on u_0 P_t, and so on the row of P_t at which u_0 has its last symbol, once the rows above
are chosen.
"""

from typing import NamedTuple

import numpy as np

from ingest.kernels.jit import Array, inline, inlined, subroutine, uncounted
from ingest.kernels.meter import TESTED, USED, must_stop
from ingest.search.profiles.symmetry import Maps, comes_first
from ingest.search.profiles.words import (
    ENDS,
    Alphabet,
    Words,
    add_product,
    first_input,
    forget,
    list_cosets,
    list_words,
    number_of,
    place_of,
    plus,
    set_row,
    tail_of,
)

# How a walk ends. With BETTER, `blocks` up to the depth in `state` have a greater profile.
COMPLETE, BETTER, STOPPED, NEEDS_WORDS, NEEDS_ROOM = range(5)
DEPTH, LISTED, _STAMP = range(3)
_ROW_COST = 60


class Tree(NamedTuple):
    """`profile` is the one to beat. A position is t k + i for row i of P_t, and a candidate a vector's number."""

    profile: Array
    blocks: Array
    chosen: Array
    candidates: Array
    untried: Array
    stamps: Array  # [number] -> the last listing in which its negative was ruled out
    state: Array


def new_tree(alphabet: Alphabet, profile: list[int]) -> Tree:
    positions = len(profile) * alphabet.k
    return Tree(
        np.array(profile, np.int64),
        np.zeros((len(profile), alphabet.k, alphabet.r), np.uint8),
        np.zeros(positions, np.int32),
        np.empty((positions, len(alphabet.vectors)), np.int32),
        np.zeros(positions, np.int64),
        np.zeros(len(alphabet.weights), np.int64),
        np.zeros(3, np.int64),
    )


@subroutine
def _scaled_rows(alphabet: Alphabet, tree: Tree, row: int) -> int:
    """Lists the rows of P_0 that leave a 1 as the first non-zero entry of each row and column."""
    count = 0
    for number in range(len(alphabet.vectors)):
        is_scaled, is_first = True, True
        for column in range(alphabet.r):
            value = alphabet.elements[number, column]
            if value:
                is_top = True
                for above in range(row):
                    is_top &= not tree.blocks[0, above, column]
                is_scaled, is_first = is_scaled and (value == 1 or not (is_first or is_top)), False
        tree.candidates[row, count] = number
        count += is_scaled
    return count


@inlined
def _list_rows(alphabet: Alphabet, words: Words, tree: Tree, position: int, distance: int, meter: Array) -> int:
    """The candidates that keep the column distance at this or more. Returns how many, or -1 if the pool is full."""
    level, candidates, count = position // alphabet.k, tree.candidates[position], len(alphabet.vectors)
    row, least_added = position - level * alphabet.k, words.coset_weights if level else alphabet.weights
    if level:
        for number in range(count):
            candidates[number] = number
    else:
        count = _scaled_rows(alphabet, tree, row)
    tree.state[_STAMP] += 1
    stamp, struck, work, shift = tree.state[_STAMP], 0, count, row * alphabet.bits
    for weight in range(tree.profile[level - 1] if level else 1, distance):
        if not list_words(alphabet, words, level, weight, meter):
            return -1
        for index in range(words.ends[level, weight - 1], words.ends[level, weight]):
            ends, work = words.pool[place_of(words, level, index), ENDS], work + 3
            if first_input(ends) >> shift != 1:
                continue
            known = add_product(
                alphabet, words.multiples, tail_of(ends), first_input(ends) ^ 1 << shift, position - row
            )
            if weight + 1 == distance:  # only a zero syndrome adds nothing
                number = number_of(alphabet, known)
                struck, tree.stamps[number] = struck + (tree.stamps[number] != stamp), stamp
            else:
                before, count, work = count, 0, work + count
                for place in range(before):
                    candidates[count] = number = candidates[place]
                    syndrome = number_of(alphabet, plus(alphabet, known, alphabet.vectors[number]))
                    count += least_added[syndrome] >= distance - weight
            if not count or struck == len(alphabet.vectors):
                meter[USED] += _ROW_COST + 2 * work
                return 0
    if struck:
        before, count = count, 0
        for place in range(before):
            candidates[count] = number = candidates[place]
            count += tree.stamps[alphabet.opposites[number]] != stamp
    meter[USED] += _ROW_COST + 2 * work
    return count


@inlined
def _choose(alphabet: Alphabet, words: Words, tree: Tree, position: int, number: int) -> None:
    tree.chosen[position] = number
    for column in range(alphabet.r):
        tree.blocks[position // alphabet.k, position % alphabet.k, column] = alphabet.elements[number, column]
    set_row(alphabet, words, position, number)


@inline
def _choose_next(alphabet: Alphabet, words: Words, tree: Tree, position: int, meter: Array) -> None:
    """The greatest is first, since a block with few zeros is the likelier to do well."""
    tree.untried[position] -= 1
    _choose(alphabet, words, tree, position, tree.candidates[position, tree.untried[position]])
    meter[TESTED] += 1
    meter[USED] += _ROW_COST + alphabet.q * alphabet.r


@inlined
def _try_to_beat(alphabet: Alphabet, words: Words, tree: Tree, level: int, meter: Array, stop: Array) -> int:
    """Looks for any block P_level that gives more than the profile has there."""
    distance, first = tree.profile[level] + 1, level * alphabet.k
    if distance > (tree.profile[level - 1] if level else 1) + alphabet.r:
        return COMPLETE
    position, is_new = first, True
    while position >= first:
        if is_new:
            tree.untried[position], is_new = _list_rows(alphabet, words, tree, position, distance, meter), False
        if tree.untried[position] < 0:
            return NEEDS_WORDS
        if must_stop(meter, stop):
            return STOPPED
        if not tree.untried[position]:
            position -= 1
            continue
        _choose_next(alphabet, words, tree, position, meter)
        position, is_new = position + 1, True
        if position == first + alphabet.k:
            tree.state[DEPTH] = level
            return BETTER
    return COMPLETE


@inlined
def _settle(alphabet: Alphabet, words: Words, maps: Maps, tree: Tree, position: int, meter: Array) -> bool:
    """After the last row of a block: whether the block is kept, and if so its words start afresh."""
    level = position // alphabet.k
    if (position + 1) % alphabet.k:
        return True
    if not maps.counts[level]:
        maps.counts[level + 1] = 0
    elif not comes_first(maps, tree.blocks, level, meter):
        return False
    if not level:
        list_cosets(alphabet, words, meter)
    forget(words, level + 1, tree.profile[level])
    return True


@subroutine
def _descend(
    alphabet: Alphabet, words: Words, maps: Maps, tree: Tree, top: int, found: Array, meter: Array, stop: Array
) -> int:
    position, is_new, last = top, True, (len(tree.profile) - 1) * alphabet.k
    while position >= top:
        if is_new:
            level, is_new, tree.untried[position] = position // alphabet.k, False, 0
            if position == found.shape[1]:
                if tree.state[LISTED] == len(found):
                    return NEEDS_ROOM
                for place in range(position):
                    found[tree.state[LISTED], place] = tree.chosen[place]
                tree.state[LISTED] += 1
            else:
                ending = COMPLETE if position % alphabet.k else _try_to_beat(alphabet, words, tree, level, meter, stop)
                if ending != COMPLETE:
                    return ending
                if position < last:
                    tree.untried[position] = _list_rows(alphabet, words, tree, position, tree.profile[level], meter)
        if tree.untried[position] < 0:
            return NEEDS_WORDS
        if must_stop(meter, stop):
            return STOPPED
        if not tree.untried[position]:
            position -= 1
            continue
        _choose_next(alphabet, words, tree, position, meter)
        if _settle(alphabet, words, maps, tree, position, meter):
            position, is_new = position + 1, True
    return COMPLETE


@uncounted
def walk(
    alphabet: Alphabet, words: Words, maps: Maps, tree: Tree, starts: Array, found: Array, meter: Array, stop: Array
) -> int:
    """Goes on from each row of `starts`, which an earlier walk has listed, to the end of the profile.

    If the rows of `found` are shorter than that, it lists there all that get so far, and goes no further.
    """
    forget(words, 0, 1)
    tree.state[LISTED] = 0
    for start in range(len(starts)):
        same = 0
        while start and starts[start, same] == starts[start - 1, same]:
            same += 1
        for position in range(same, starts.shape[1]):
            _choose(alphabet, words, tree, position, starts[start, position])
            _settle(alphabet, words, maps, tree, position, meter)
        meter[USED] += _ROW_COST * (starts.shape[1] - same)
        ending = _descend(alphabet, words, maps, tree, starts.shape[1], found, meter, stop)
        if ending != COMPLETE:
            return ending
    return COMPLETE
