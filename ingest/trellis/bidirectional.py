"""Bidirectional tree search for the low-weight codewords of a code.

A codeword of weight f + b that starts at time 0 splits, in exactly one way, into a forward path that ends at its f-th
non-zero symbol and a backward path of weight b, which meet in one state of the minimal trellis. So the two trees of
such paths are grown one weight at a time, and their meetings are counted. Each costs about the square root of a
one-way search. Paths end when they reach the zero state, which below twice the free distance misses no codeword.

A path is taken up to a scalar, so each meeting stands for q - 1 codewords. This is the BEAST of Bocharova, Handlery,
Johannesson and Kudryashov (2004), taken symbol by symbol.
"""

from typing import NamedTuple

import numpy as np

from ingest.algebra.field import Tables
from ingest.kernels.intrinsics import empty, prefetch, zeros
from ingest.kernels.jit import Array, inline, kernel, subroutine, uncounted
from ingest.trellis.minimal import ADDENDS, BACKWARD, CLOSING, FORWARD, OPENING, SCALE
from ingest.trellis.packing import Packing, add_states, close_check, normalise, open_check, slot_of

_FIRST_ROOM, _NODES_AHEAD = 2048, 32


class Tree(NamedTuple):
    """The paths of one direction. A node's key is its state, scaled to begin with 1, above the index of its next step.

    The nodes from `start` to `end` have the greatest weight so far. Those before `seeds_end` are its seeds, which
    follow a non-zero symbol; zero symbols lead to the others. A root holds ~origin in place of a parent.
    """

    keys: Array
    parents: Array
    start: int
    seeds_end: int
    end: int
    weight: int


class SeedTable(NamedTuple):
    """A hash table of the forward seeds, by the key that their state has in a backward tree, behind a bit filter.

    A row is (key, how many seeds have it << 32 | the last of them), and `twins` leads from each to the one before.
    """

    rows: Array
    twins: Array
    sieve: Array


class Search(NamedTuple):
    """`work` is the nanoseconds that it has cost."""

    forward: Tree
    backward: Tree
    table: SeedTable
    work: int


@inline
def _step_bits(n: int) -> int:
    bits = 0
    while 1 << bits < n:
        bits += 1
    return bits


@subroutine
def _follow_zeros(keys: Array, parents: Array, index: int, end: int, steps: Array, bits: int) -> tuple[int, int]:
    """Appends the child by a zero symbol of each node from `index` on, new ones too, while there is room."""
    n, step_bits = len(steps), _step_bits(len(steps))
    mask, step_mask = (1 << bits) - 1, (1 << step_bits) - 1
    while index < end < len(keys):
        key = keys[np.uint64(index)]
        step = np.uint64(key & step_mask)
        state, shift = open_check(key >> step_bits, steps[step, OPENING], bits), steps[step, CLOSING] & 63
        following = (key & step_mask) + 1
        # Written always and kept only if the symbol may be zero: a branch here would be a coin toss.
        # A free symbol has shift 63, where the state has no bits.
        keys[np.uint64(end)] = close_check(state, shift, bits) << step_bits | following * (following < n)
        parents[np.uint64(end)] = index
        end += (state >> shift) & mask == 0
        index += 1
    return index, end


@subroutine
def _branch(
    keys: Array, parents: Array, index: int, last: int, end: int, steps: Array, packing: Packing
) -> tuple[int, int]:
    """Appends the children by a non-zero symbol of the nodes from `index` to `last`, while there is room."""
    q, p, digit_bits, bits, ones, unpacked, quotients = packing
    n, step_bits = len(steps), _step_bits(len(steps))
    mask, step_mask = (1 << bits) - 1, (1 << step_bits) - 1
    while index < last and end + q <= len(keys):
        key = keys[np.uint64(index)]
        step, following = np.uint64(key & step_mask), (key & step_mask) + 1
        state = open_check(key >> step_bits, steps[step, OPENING], bits)
        is_free, shift = steps[step, CLOSING] < 0, steps[step, CLOSING] & 63
        following *= following < n
        if q == 2:
            child = close_check(state ^ steps[step, ADDENDS + 1], shift, 1)
            keys[np.uint64(end)], parents[np.uint64(end)] = child << step_bits | following, index
            end += (is_free | ((state >> shift) & 1)) & (child != 0)
        else:
            forced = np.int64(unpacked[(state >> shift) & mask])
            for value in range(forced + (forced == 0), (q if state else 2) if is_free else forced + 1):
                child = close_check(add_states(state, steps[step, ADDENDS + value], p, digit_bits, ones), shift, bits)
                keys[end], parents[end] = normalise(child, bits, unpacked, quotients) << step_bits | following, index
                end += child != 0
        index += 1
    return index, end


@kernel
def heavier(tree: Tree, steps: Array, packing: Packing, is_forward: bool, max_nodes: int) -> Tree:
    """The tree with one more weight; or as it was, if that weight has more than so many nodes.

    A forward path ends at a seed, so there the zeros are followed first. A backward one goes on through them.
    """
    keys, parents, start, seeds_end, end, weight = tree
    for follows_zeros in (is_forward, not is_forward):
        index, last = start, end
        if not follows_zeros:
            start = end
        while True:
            if not follows_zeros:
                index, end = _branch(keys, parents, index, last, end, steps, packing)
                seeds_end = end
            elif weight or not is_forward:
                index, last = _follow_zeros(keys, parents, index, end, steps, packing.symbol_bits)
                end = last
            else:  # the roots
                break
            if end - start > max_nodes:
                return tree
            if index == last:
                break
            room = min(4 * len(keys), start + 3 * max_nodes) + 2 * packing.q
            grown_keys, grown_parents = empty(room, np.int64), empty(room, np.int32)
            for node in range(end):
                grown_keys[node], grown_parents[node] = keys[node], parents[node]
            keys, parents = grown_keys, grown_parents
    return Tree(keys, parents, start, seeds_end, end, weight + 1)


@inline
def _hashed(key: int, bits: int) -> tuple[int, int]:
    """A slot of the table, and three bits of the word that each four slots share in the filter."""
    mixed = slot_of(key, bits + 18)
    return mixed >> 18, 1 << (mixed & 63) | 1 << (mixed >> 6 & 63) | 1 << (mixed >> 12 & 63)


@kernel
def _seed_table(tree: Tree, n: int) -> SeedTable:
    bits, step_mask = _step_bits(max(7 * (tree.end - tree.start) // 5 + 1, 8)), (1 << _step_bits(n)) - 1
    rows, twins, sieve = zeros((1 << bits, 2), np.int64), empty(tree.end, np.int32), zeros(1 << bits - 2, np.int64)
    for node in range(tree.start, tree.end):
        step = tree.keys[node] & step_mask
        key = tree.keys[node] - step + (n - step) * (step > 0)
        slot, marks = _hashed(key, bits)
        sieve[slot >> 2] |= marks
        while rows[slot, 0] and rows[slot, 0] != key:
            slot = (slot + 1) & (len(rows) - 1)
        twins[node] = rows[slot, 1] & 0xFFFFFFFF
        rows[slot, 0], rows[slot, 1] = key, ((rows[slot, 1] >> 32) + 1) << 32 | node
    return SeedTable(rows, twins, sieve)


@kernel
def begin(steps: Array, packing: Packing) -> Search:
    """The search at weight 2. A codeword of weight 1 has no two halves, and is never found.

    The roots are the zero state at each step of a block, and that step is their origin.
    """
    n = steps.shape[1]
    for direction in range(2):
        keys, parents = empty(_FIRST_ROOM + n, np.int64), empty(_FIRST_ROOM + n, np.int32)
        for step in range(n):
            keys[step], parents[step] = step, ~step
        tree = heavier(Tree(keys, parents, 0, n, n, 0), steps[direction], packing, direction == FORWARD, 1 << 30)
        if direction == FORWARD:
            forward = tree
    return Search(forward, tree, _seed_table(forward, n), 300)


@kernel
def advanced(search: Search, steps: Array, packing: Packing, max_nodes: int) -> Search:
    """The search at the next weight, with the smaller tree grown; or at the same, if neither has room."""
    forward, backward, table, work = search
    prefers_forward = 1.5 * (forward.end - forward.start) < backward.seeds_end - backward.start
    for is_forward in (prefers_forward, not prefers_forward):
        tree = forward if is_forward else backward
        grown = heavier(tree, steps[FORWARD if is_forward else BACKWARD], packing, is_forward, max_nodes)
        if grown.weight == tree.weight:
            work += 10 * max_nodes
            continue
        if is_forward:
            forward, table = grown, _seed_table(grown, steps.shape[1])
        else:
            backward = grown
        seeds, tested = grown.seeds_end - grown.start, backward.end - backward.start
        work += 300 + 5 * (grown.end - tree.end) + (20 if is_forward else 15) * seeds + 2 * tested
        break
    return Search(forward, backward, table, work)


@inline
def weight_of(search: Search) -> int:
    return search.forward.weight + search.backward.weight


@uncounted
def meet(table: SeedTable, backward: Tree, pairs: Array) -> int:
    """Counts the meetings, and lists as many as fit in `pairs`, as (forward node, backward node)."""
    (rows, twins, sieve), keys, meetings = table, backward.keys, 0
    bits = _step_bits(len(rows))
    for node in range(backward.start, backward.end):
        key, later = keys[np.uint64(node)], keys[np.uint64(min(node + _NODES_AHEAD, backward.end - 1))]
        prefetch(sieve, slot_of(later, bits - 2))
        slot, marks = _hashed(key, bits)
        if sieve[np.uint64(slot >> 2)] & marks == marks:
            while rows[slot, 0] and rows[slot, 0] != key:
                slot = (slot + 1) & (len(rows) - 1)
            seed, count = rows[slot, 1] & 0xFFFFFFFF, rows[slot, 1] >> 32
            for place in range(meetings, min(meetings + count, len(pairs))):
                pairs[place, 0], pairs[place, 1], seed = seed, node, twins[seed]
            meetings += count
    return meetings


@uncounted
def trace(tree: Tree, node: int, path: Array, length: int) -> tuple[int, int]:
    """Appends the keys from a node back to its root, as far as they fit. Returns the new length, and the origin."""
    while tree.parents[node] >= 0:
        if length < len(path):
            path[length] = tree.keys[node]
        node, length = tree.parents[node], length + 1
    return length, ~int(tree.parents[node])


@subroutine
def spell(search: Search, pair: Array, steps: Array, packing: Packing, tables: Tables, path: Array, word: Array) -> int:
    """Writes the codeword of a meeting, and returns its number of symbols. If that is more than fit, it writes nothing.

    The trees hold states only up to a scalar, so each symbol is found again as the one that leads to the next state.
    """
    q, p, digit_bits, bits, ones, unpacked, quotients = packing
    before, first = trace(search.forward, pair[0], path, 0)
    length, _ = trace(search.backward, pair[1], path, before)
    if first + length > len(word):
        return first + length
    n, state = steps.shape[1], 0
    for position in range(len(word)):
        word[position] = 0
    for taken in range(length):
        step = steps[FORWARD, (first + taken) % n]
        place = before - 1 - taken if taken < before else taken + 1
        wanted = path[place] >> _step_bits(n) if place < length else 0
        opened, shift = open_check(state, step[OPENING], bits), step[CLOSING] & 63
        for value in range(np.int64(unpacked[(opened >> shift) & ((1 << bits) - 1)]), q):
            state = close_check(add_states(opened, step[ADDENDS + value], p, digit_bits, ones), shift, bits)
            if (state if q == 2 else normalise(state, bits, unpacked, quotients)) == wanted:
                word[first + taken] = tables.mul[step[SCALE], value]
                break
    return first + length
