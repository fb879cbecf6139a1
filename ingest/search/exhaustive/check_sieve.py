"""Completes a parity check, column by column. Its first columns must hold no low-weight codeword by themselves.

The candidates that can follow some columns form a graph, in which two are joined if they can follow together. The
columns that are still missing are a clique of it. Each graph starts as that of one column fewer, which has all its
edges and more, and a candidate's own edges are worked out only when it turns up in a clique. So most candidates are
dropped without a test. A test uses a table of the syndrome trellis if that is small, and else lists syndromes.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ingest.kernels.intrinsics import empty, full, popcount, zeros
from ingest.kernels.jit import Array, inlined, kernel, subroutine
from ingest.kernels.meter import USED, must_stop
from ingest.search.columns import Slots, place
from ingest.search.exhaustive.cliques import find_clique, flip_bit, has_bit
from ingest.search.exhaustive.syndrome_trellis import (
    SyndromeTrellis,
    points_of,
    strike_by_trellis,
    syndrome_trellis,
    table_entries,
)
from ingest.search.exhaustive.syndromes import strike_out
from ingest.search.objective import EMPTY, FOUND, STOPPED, meets_goal, shortfall
from ingest.search.space import KernelTask

# Nanoseconds for a test of the objective, until some have been measured. It also decides how far a shared node
# is narrowed, and so what each part covers: another value is another version of the search.
_FIRST_WORTH = 8000
_MAX_VERTICES = 2048
# Nanoseconds to look for a clique, for each candidate that would else be tested.
_CLIQUE_WORTH = 4000
# What is known of a level of the search: its candidates, how many were taken, and whether they have a graph.
_SIZE, _TAKEN, _HAS_GRAPH = range(3)


class _Levels(NamedTuple):
    """By the number of columns in place. Two further rows of a graph mark the vertices that are alive, and tested."""

    chosen: Array
    lists: Array
    counts: Array
    graphs: Array
    places: Array  # where each candidate stands in the list before
    worth: Array  # the nanoseconds that a test has lately cost


class _Candidates(NamedTuple):
    columns: Array
    slots: Slots
    matrix: Array
    trellis: SyndromeTrellis


@inlined
def _suits_trellis(given: _Candidates, held: int, task: KernelTask) -> bool:
    """Beside too few columns, most low-weight words have several symbols in a new one. The last has no followers."""
    return len(given.trellis.lines) > 0 and (2 * held >= task.distance - 3 or held == given.matrix.shape[2])


@kernel
def _followers(
    levels: _Levels, depth: int, size: int, needed: int, given: _Candidates, task: KernelTask, meter: Array
) -> int:
    """Tests the columns up to this depth. Keeps and counts those of the next list that may follow; -1 if they fail."""
    place(given.matrix, depth, given.columns[levels.chosen[depth]], given.slots)
    held, rest, before = levels.chosen[: depth + 1], levels.lists[depth + 1, :size], meter[USED]
    if _suits_trellis(given, depth + 1, task):
        return strike_by_trellis(given.trellis, held, rest, needed, task.distance, meter)
    has_low_weight = shortfall(given.matrix, depth + 1, task, 0, meter)
    levels.worth[0] += (meter[USED] - before - levels.worth[0]) // 8
    if has_low_weight:
        return -1
    meter[USED] += 200 + size
    return strike_out(held, given.columns, given.slots, rest, needed, levels.worth[0], task, meter)


@subroutine
def _list_neighbours(levels: _Levels, depth: int, vertex: int, first: int) -> int:
    """The living ones, from the first on, become the next list."""
    graph, size = levels.graphs[depth], 0
    levels.chosen[depth] = levels.lists[depth, vertex]
    for other in range(first, levels.counts[depth, _SIZE]):
        levels.lists[depth + 1, size], levels.places[size] = levels.lists[depth, other], other
        size += has_bit(graph, min(vertex, other), max(vertex, other)) & has_bit(graph, len(graph) - 1, other)
    return size


@subroutine
def _keep_neighbours(levels: _Levels, depth: int, vertex: int, listed: int, kept: int) -> None:
    """Cuts the edges to those that were listed, and are not among the first `kept` of the next list."""
    graph, found = levels.graphs[depth], 0
    flip_bit(graph, len(graph) - 2, vertex)
    if kept < 0:
        flip_bit(graph, len(graph) - 1, vertex)
    for other in levels.places[:listed]:
        if found < kept and levels.lists[depth + 1, found] == levels.lists[depth, other]:
            found += 1
        else:
            flip_bit(graph, min(vertex, other), max(vertex, other))


@subroutine
def _open_level(levels: _Levels, depth: int, size: int, may_have_graph: bool, meter: Array) -> None:
    graph, earlier, inherits = levels.graphs[depth], levels.graphs[depth - 1], levels.counts[depth - 1, _HAS_GRAPH]
    has_graph = may_have_graph and size <= len(graph) - 2
    levels.counts[depth, _SIZE], levels.counts[depth, _TAKEN], levels.counts[depth, _HAS_GRAPH] = size, 0, has_graph
    if has_graph:
        for word in range((size + 63) >> 6):
            graph[-1, word], graph[-2, word] = ~np.uint64(0), 0
            for vertex in range(size):
                graph[vertex, word] = 0
        for vertex in range(size):
            for other in range(vertex + 1, size):
                is_joined = not inherits or has_bit(earlier, levels.places[vertex], levels.places[other])
                graph[vertex, other >> 6] |= np.uint64(is_joined) << np.uint64(other & 63)
        meter[USED] += 100 + size * size // 2


@subroutine
def _next_to_test(levels: _Levels, depth: int, vertex: int, size: int, sets: Array, clique: Array, meter: Array) -> int:
    """An untested vertex in a clique of this one and `size` more; -1 if there is no clique, -2 if all are tested."""
    graph, words, neighbours = levels.graphs[depth], (levels.counts[depth, _SIZE] + 63) >> 6, 0
    for word in range(words):
        sets[0, word] = graph[vertex, word] & graph[-1, word]
        neighbours += popcount(sets[0, word])
    if neighbours < size or not has_bit(graph, len(graph) - 1, vertex):
        return -1
    found = find_clique(graph, words, sets, size, clique, _CLIQUE_WORTH * neighbours, meter)
    if found < 0:
        return -1
    if not has_bit(graph, len(graph) - 2, vertex):
        return vertex
    for other in clique[: max(found - 1, 0)]:
        if not has_bit(graph, len(graph) - 2, other):
            return int(other)
    return -2


@kernel
def _complete(
    prefix: Array, order: Array, starts: Array, record: Array, vertices: int, given: _Candidates, task: KernelTask,
    meter: Array, stop: Array,
) -> int:  # fmt: skip
    """After the prefix, tries each order[start] with every choice of the other columns from order[start:].

    record[-1] is a number of columns to beat. Each time it is beaten, they are listed in the record. A list of up to
    so many vertices gets a graph, and is taken from its end, so that a candidate's neighbours come before it does.
    """
    n, entry, words, differ = given.matrix.shape[2], len(prefix), (vertices + 63) >> 6, task.distance > 2
    levels = _Levels(
        zeros(n, np.int64), empty((n + 1, len(order) + 1), np.int32), zeros((n + 1, 3), np.int64),
        empty((n, vertices + 2, words), np.uint64), empty(vertices + 1, np.int64), full(1, _FIRST_WORTH, np.int64),
    )  # fmt: skip
    chosen, lists, counts = levels.chosen, levels.lists, levels.counts
    sets, clique = empty((n + 3, words), np.uint64), empty(n, np.int64)
    for depth in range(entry):
        chosen[depth] = prefix[depth]
        place(given.matrix, depth, given.columns[prefix[depth]], given.slots)
    for index in range(len(order)):
        lists[entry, index] = order[index]
    counts[entry, _SIZE], depth = len(order), entry
    meter[USED] += 2000 + len(order)
    while depth >= entry:
        if must_stop(meter, stop):
            return STOPPED
        size, position, needed = counts[depth, _SIZE], counts[depth, _TAKEN], (record[-1] - depth) * differ
        if depth == entry:
            position = starts[position] if position < len(starts) else size
        if position == size or (not counts[depth, _HAS_GRAPH] and size - position <= needed):
            depth -= 1
            continue
        if counts[depth, _HAS_GRAPH]:
            vertex = size - 1 - position
            tested = _next_to_test(levels, depth, vertex, needed, sets, clique, meter)
            if tested >= 0:
                # The trellis misses a word with two symbols in the neighbour, so it tries an edge from both ends.
                first = 0 if _suits_trellis(given, depth + 1, task) else tested + 1
                listed = _list_neighbours(levels, depth, tested, first)
                _keep_neighbours(
                    levels, depth, tested, listed, _followers(levels, depth, listed, 1, given, task, meter)
                )
                continue
            kept = _list_neighbours(levels, depth, vertex, vertex + 1) if tested == -2 else -1
            place(given.matrix, depth, given.columns[lists[depth, vertex]], given.slots)
        elif depth == n - 1:
            place(given.matrix, depth, given.columns[lists[depth, position]], given.slots)
            chosen[depth] = lists[depth, position]
            is_hopeful = not _suits_trellis(given, n, task) or _followers(levels, depth, 0, 0, given, task, meter) == 0
            if is_hopeful and meets_goal(given.matrix, task, meter):
                return FOUND
            kept = -1
        else:
            chosen[depth] = lists[depth, position]
            for index in range(position + differ, size):
                lists[depth + 1, index - position - differ] = lists[depth, index]
            kept = _followers(levels, depth, size - position - differ, needed, given, task, meter)
        counts[depth, _TAKEN] += 1
        if kept >= 0:
            depth += 1
            if depth > record[-1]:
                record[-1] = depth
                for index in range(depth):
                    record[index] = chosen[index]
            _open_level(levels, depth, kept, vertices > 0 and differ and depth < n - 1 and kept >= needed, meter)
    return EMPTY


class CheckSieve:
    def __init__(self, n: int, columns: Array, slots: Slots, task: KernelTask) -> None:
        self.n, self.columns, self.slots, self.task = n, columns, slots, task

    @cached_property
    def _points(self) -> Array:
        return points_of(self.task.packing.q, self.task.row_degrees, self.columns)

    @staticmethod
    def set_up_cost(_n: int, _columns: int, task: KernelTask) -> int:
        return 2 * table_entries(task.packing.q, task.row_degrees)

    def narrow(self, prefix: list[int], given: Array, meter: Array) -> tuple[Array, int]:
        """The candidates that no short codeword keeps from joining the prefix, and their number."""
        kept, held = given.copy(), np.array(prefix, np.int64)
        matrix = np.zeros((len(self.task.row_degrees), self.slots.powers.max() + 1, len(held)), np.uint8)
        matrix[self.slots.rows, self.slots.powers] = self.columns[held].T
        is_dead = len(held) > 1 and shortfall(matrix, len(held), self.task, 0, meter)
        size = 0 if is_dead else strike_out(held, self.columns, self.slots, kept, 0, _FIRST_WORTH, self.task, meter)
        meter[USED] += 40_000
        return kept[:size], size

    def complete(
        self, matrix: Array, prefix: list[int], order: Array, starts: Array, meter: Array, stop: Array,
        record: Array | None = None,
    ) -> int:  # fmt: skip
        """A local search gives a record to beat. It would take too little from a graph to pay for it."""
        vertices = min(len(order), _MAX_VERTICES) if record is None else 0
        record = np.full(self.n + 1, self.n - 1) if record is None else record
        trellis = syndrome_trellis(self.task.packing.q, self.task.row_degrees, self._points)
        given = _Candidates(self.columns, self.slots, matrix, trellis)
        return _complete(np.array(prefix, np.int64), order, starts, record, vertices, given, self.task, meter, stop)
