"""The free distance and the first terms of the spectrum, by the bidirectional search of `ingest.trellis`.

When both trees have reached the memory cap, the backward one goes on depth first, a chunk at a time and on all threads.
"""

import math
from collections.abc import Iterator

import numpy as np

from ingest.algebra.field import Tables
from ingest.distance.codewords import tidy, word_on_support
from ingest.distance.engines.engine import Engine
from ingest.distance.knowledge import FREE, Depth, Knowledge, Reason
from ingest.kernels.intrinsics import empty, zeros
from ingest.kernels.jit import Array, kernel
from ingest.limits import MAX_SMALL_FIELD
from ingest.trellis.bidirectional import Search, Tree, advanced, begin, heavier, meet, spell, trace, weight_of
from ingest.trellis.minimal import ADDENDS, BACKWARD, FORWARD, Trellis, expected_paths, trellis_of
from ingest.trellis.packing import Packing

# Nodes of one weight in each direction. With the older ones and the table, at most about 400 MB.
MAX_NODES = 1 << 22
_CHUNK_NODES = 1 << 17
_SECONDS_PER_NODE = 1.2e-8
_SECONDS_PER_CHUNK = 3e-5
# The estimate takes time quadratic in the weight.
_MAX_WEIGHT = 400
# Node limits of `take_first_look`: where this is the best engine, where another may be better, and for block codes.
_MANY_NODES, _FEW_NODES, _BLOCK_NODES = 1 << 19, 1 << 13, 1 << 11
_NODES_PER_SECOND = 4e6


def chunk_size(q: int, n: int) -> int:
    """Nodes to expand at a time. Each can have about q n descendants of the next weight."""
    return max(_CHUNK_NODES // (q * n), 16 if q <= MAX_SMALL_FIELD else 1)


@kernel
def codeword_of(search: Search, pair: Array, steps: Array, packing: Packing, tables: Tables) -> Array:
    path, word = empty(0, np.int64), empty(0, tables.inv.dtype)
    for _ in range(2):  # first to learn its length
        blocks = -(-spell(search, pair, steps, packing, tables, path, word) // steps.shape[1])
        if not len(word):
            path, word = empty(blocks * steps.shape[1], np.int64), empty(blocks * steps.shape[1], tables.inv.dtype)
    return word


@kernel
def _first_terms(
    steps: Array, packing: Packing, tables: Tables, first: int, last: int, terms: int, max_nodes: int
) -> tuple[Array, Array]:
    """The meetings of each weight from `first` on, and a codeword of the least.

    It ends at weight `last`, or `terms` weights into the spectrum, or when the trees have no more room.
    """
    search, weight = begin(steps, packing), 2
    counts, pairs, word = zeros(last + 1, np.int64), empty((1, 2), np.int64), empty(0, tables.inv.dtype)
    while weight == weight_of(search):
        if weight >= first:
            counts[weight] = meet(search.table, search.backward, pairs)
            if counts[weight] and not len(word):
                last = min(last, min(weight + terms, 2 * weight) - 1)
                word = codeword_of(search, pairs[0], steps, packing, tables)
        if weight < last:
            search = advanced(search, steps, packing, max_nodes)
        weight += 1
    return counts[first:weight], word


def take_first_look(knowledge: Knowledge, terms: int, seconds: float) -> None:
    """The search in one short kernel call, for codes that take less time to search than to plan for.

    It tries for the free distance and so many terms of the spectrum, and gives up within milliseconds, so it needs no
    clock and no thread. What it has proved by then is kept.
    """
    code, lower, upper = knowledge.code, knowledge.lower(FREE).value, knowledge.upper(FREE).value
    first, last = max(lower, 2), min(upper + terms, 2 * upper) - 1
    is_best_engine = terms or (code.q == 2 and code.degree > code.n)
    most = _MANY_NODES if is_best_engine else _FEW_NODES if code.degree else _BLOCK_NODES
    nodes = int(min(most, seconds * _NODES_PER_SECOND))
    if last < first or not nodes:
        return
    trellis = Trellis(code)
    if not trellis.fits_keys or trellis.setup_seconds * _NODES_PER_SECOND > nodes:
        return
    if 0 in trellis.steps[FORWARD, :, ADDENDS + 1].tolist():  # no check sees that symbol, so it is a codeword alone
        return
    terms = min(max(terms, 1), last)
    meetings, word = _first_terms(trellis.steps, trellis.packing, code.field.tables, first, last, terms, nodes)
    weight = int(np.count_nonzero(word))
    if 0 < weight < upper:
        knowledge.add_word(word.reshape(-1, code.n), FREE)
    knowledge.raise_lower(FREE, weight or first + len(meetings), Reason("search", Bidirectional.name))
    for weight, count in enumerate(meetings.tolist(), first):
        knowledge.counts[weight] = count * (code.q - 1)


def _joined(trees: tuple[Tree, ...], node: int) -> Tree:
    """The path from a node of the last tree, through the root of each into the one before, as a tree of its own."""
    keys: list[int] = []
    for tree in reversed(trees):
        path = np.empty(trace(tree, node, np.empty(0, np.int64), 0)[0], np.int64)
        node = trace(tree, node, path, 0)[1]
        keys += path.tolist()
    parents = np.array([*range(1, len(keys) + 1), ~node], np.int32)
    return Tree(np.array([*keys, node]), parents, 0, 1, 1, trees[-1].weight)


class Bidirectional(Engine):
    name = "bidirectional"
    # The trees are kept from one weight to the next.
    _search: Search | None = None
    _is_full = False
    _nodes: tuple[list[float], ...] = [], []

    def _expected_nodes(self, weight: int) -> tuple[list[float], ...]:
        """In the forward and the backward tree, for each weight up to this one at least."""
        if weight >= len(self._nodes[0]):
            trellis, cap = trellis_of(self.code), min(max(self.knowledge.upper(FREE).value, weight) + 12, _MAX_WEIGHT)
            shapes = trellis.closes, trellis.opens[::-1].copy()
            self._nodes = tuple(expected_paths(s, trellis.widths, self.code.q, cap)[0][:-1].tolist() for s in shapes)
        return self._nodes

    def estimate(self, depth: Depth, cap: int) -> float:
        weight = max(cap - 1, 2)
        if (depth is not None and self.code.degree) or weight >= _MAX_WEIGHT or not trellis_of(self.code).fits_keys:
            return math.inf
        forward, backward = self._expected_nodes(weight)
        branching = self.code.q - 1  # a level is counted on only if it is sure to fit
        stored = [f for f in range(1, weight) if f == 1 or max(forward[f], branching * forward[f - 1]) < MAX_NODES]
        ahead, behind = self._level_seconds(forward[:weight], False), self._level_seconds(backward[:weight], True)
        setup = trellis_of(self.code).setup_seconds
        return 2e-4 + setup + 1e-5 * weight + min(ahead[f] + behind[weight - f] for f in stored)

    def _level_seconds(self, nodes: list[float], may_stream: bool) -> list[float]:
        """The time to reach each level. Where the levels stop growing, the earlier ones matter as much as the last."""
        q, chunk = self.code.q, chunk_size(self.code.q, self.code.n)
        per_node, seconds, total, calls = _SECONDS_PER_NODE * (1 if q == 2 else 1.5), [], 0.0, 0.0
        for count in nodes:
            total += count
            seconds.append(max(count, total / 2) * per_node + calls * _SECONDS_PER_CHUNK)
            if may_stream and (calls or count * (q - 1) > MAX_NODES // 2):
                calls += count / chunk
        return seconds

    def search(self, depth: Depth, cap: int) -> None:
        knowledge = self.knowledge
        for weight in range(knowledge.lower(FREE).value, cap):
            if self.count(weight) != 0:
                return
            knowledge.raise_lower(FREE, weight + 1, self.reason)

    def count(self, weight: int) -> int | None:
        """Codewords of this weight, below 2 d_free, that start at time 0; None if stopped. Ask in rising order."""
        if weight not in self.knowledge.counts:
            found = self._single_symbols() if weight == 1 else self._meetings(weight)
            if self.budget.is_over:
                return None
            self.knowledge.counts[weight] = found * (self.code.q - 1)
        return self.knowledge.counts[weight]

    def _single_symbols(self) -> int:
        unchecked = np.flatnonzero(~self.code.parity_check.any(axis=(0, 1)))
        if len(unchecked):
            self.knowledge.add_word(word_on_support(self.code, unchecked[:1], FREE), FREE)
        return len(unchecked)

    def _grown_to(self, weight: int) -> Search:
        trellis = trellis_of(self.code)
        search = self._search or begin(trellis.steps, trellis.packing)
        while (reached := search.forward.weight + search.backward.weight) < weight and not self._is_full:
            search = advanced(search, trellis.steps, trellis.packing, MAX_NODES)
            self._is_full = search.forward.weight + search.backward.weight == reached
        self._search = search
        return search

    def _descendants(self, trees: tuple[Tree, ...], weight: int, part: int, parts: int) -> Iterator[tuple[Tree, ...]]:
        """Backward trees that together hold the nodes of that weight, each after those from which it was grown."""
        tree, trellis, chunk = trees[-1], trellis_of(self.code), chunk_size(self.code.q, self.code.n)
        if tree.weight == weight:
            yield from [] if part else [trees]
            return
        for start in range(tree.start + part * chunk, tree.end, parts * chunk):
            size = min(chunk, tree.end - start)
            keys, parents = np.empty(4 * chunk, np.int64), np.empty(4 * chunk, np.int32)
            keys[:size], parents[:size] = tree.keys[start : start + size], np.arange(~start, ~start - size, -1)
            roots = Tree(keys, parents, 0, size, size, tree.weight)
            grown = heavier(roots, trellis.steps[BACKWARD], trellis.packing, False, 1 << 30)
            yield from self._descendants((*trees, grown), weight, 0, 1)

    def _meetings(self, weight: int) -> int:
        search, trellis = self._grown_to(weight), trellis_of(self.code)
        rest = weight - search.forward.weight

        def scan(part: int, parts: int) -> tuple[int, tuple[int, Tree] | None]:
            total, example, pairs = 0, None, np.empty((1, 2), np.int64)
            for trees in self._descendants((search.backward,), rest, part, parts):
                meetings = meet(search.table, trees[-1], pairs)
                total += meetings
                if meetings and example is None and weight < self.knowledge.upper(FREE).value:
                    example = int(pairs[0, 0]), _joined(trees, int(pairs[0, 1]))
                if self.budget.is_over:
                    break
            return total, example

        outcomes = self.budget.share(scan, math.inf if rest > search.backward.weight else 0)
        if example := next((example for _, example in outcomes if example), None):
            meeting = search._replace(backward=example[1]), np.array([example[0], 0])
            word = codeword_of(*meeting, trellis.steps, trellis.packing, self.code.field.tables)
            self.knowledge.add_word(tidy(word.reshape(-1, self.code.n)), FREE)
        return sum(total for total, _ in outcomes)
