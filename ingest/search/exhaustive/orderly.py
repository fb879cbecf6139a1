"""Exhaustive search for a distance, up to equivalence. When it finishes empty-handed, no code has it.

A matrix is a multiset of candidate columns. Its first column can be taken to be the first of its orbit under the
symmetries, and once an orbit is done no later matrix needs a column from it. The same holds for the next column
and the symmetries that fix the first, and so on. When none is left, a sieve tries every way to go on.
McKay (1998) treats such generation without isomorphs in general.

To cut this tree into parts, a node shares out its parts among its children by their expected size. A child that gets
several shares them out in turn. So every matrix lies in exactly one part, however many there are.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ingest.kernels.jit import Array
from ingest.kernels.meter import USED, left, new_meter
from ingest.search.columns import Slots, every_column, slots_of
from ingest.search.exhaustive.check_sieve import CheckSieve
from ingest.search.exhaustive.column_orbits import Orbits, permutations
from ingest.search.exhaustive.generator_sieve import GeneratorSieve
from ingest.search.objective import EMPTY, FOUND, STOPPED
from ingest.search.parts import ANY_PARTS, Verdict
from ingest.search.space import KernelTask, Space

MAX_COLUMNS = 1 << 22
# Below this many candidates, a stabiliser costs more than it saves.
_WORTH_SYMMETRY = 24
_KEPT_NODES = 64
_NO_SYMMETRY = np.zeros((0, 0), np.int32)


class _Node(NamedTuple):
    """The matrices that begin with the prefix. Child i goes on with order[starts[i]], and uses nothing before that."""

    prefix: list[int]
    order: Array
    starts: Array
    orbits: Orbits | None


def first_parts(bounds: Array, candidates: int, columns_left: int, parts: int) -> Array:
    """The first part of each child that begins at one of these bounds; the last bound ends them, and gets `parts`.

    It is all in integers, since machines may round differently.

    >>> first_parts(np.array([0, 1, 2, 3, 4]), 4, 2, 16).tolist()
    [0, 7, 12, 15, 16]
    """
    later, share = ((candidates - bounds) << 30) // max(candidates, 1), np.full(len(bounds), 1 << 30)
    for _ in range(min(columns_left, 4)):  # few branches get deeper
        share = share * later >> 30
    earlier = (1 << 30) - share
    return np.append(np.minimum(earlier[:-1] * parts // max(earlier[-1], 1), parts - 1), parts)


@dataclass
class RowDegreeCase:
    """The matrices with one pattern of row degrees."""

    space: Space
    task: KernelTask
    uses_symmetry: bool = True
    make_sieve: Callable[[int, Array, Slots, KernelTask], GeneratorSieve | CheckSieve] | None = None
    dilation: int = 1
    finest: int = ANY_PARTS
    _kept: dict[tuple[int, ...], _Node] = field(default_factory=dict)

    @cached_property
    def _candidates(self) -> tuple[Slots, Array, Array]:
        slots = slots_of(self.task.row_degrees)
        return slots, *every_column(self.space.cell.q, slots)

    @cached_property
    def sieve(self) -> GeneratorSieve | CheckSieve:
        slots, columns, _ = self._candidates
        return (self.make_sieve or _sieve_of(self.space))(self.space.cell.n, columns, slots, self.task)

    @cached_property
    def _root(self) -> _Node:
        generators = _NO_SYMMETRY
        if self.uses_symmetry:
            maps = self.task.depth < 0, self.dilation
            generators = permutations(self.space.field, self.task.row_degrees, *self._candidates, *maps)
        return self._node([], np.arange(len(self.sieve.columns), dtype=np.int32), generators, new_meter(0))

    def prepare(self, meter: Array, stop: Array) -> bool:
        if set_up_cost(self.space, self.task) > left(meter):
            return False
        meter[USED] += set_up_cost(self.space, self.task)
        return self._root is not None

    def _node(self, prefix: list[int], candidates: Array, generators: Array, meter: Array) -> _Node:
        kept, branches = self.sieve.narrow(prefix, candidates, meter)
        if not (len(generators) and branches):
            return _Node(prefix, kept, np.arange(branches), None)
        orbits = Orbits(generators, np.isin(candidates, kept, kind="table"))
        meter[USED] += 250_000 + 60 * len(candidates)
        return _Node(prefix, candidates[orbits.order], orbits.starts, orbits)

    def _shared_child(self, node: _Node, start: int) -> _Node:
        """One that several parts enter. It is charged to none, since it may be at hand."""
        prefix = [*node.prefix, int(node.order[start])]
        if (child := self._kept.pop(tuple(prefix), None)) is None:
            generators = node.orbits.stabiliser(start) if node.orbits else _NO_SYMMETRY
            child = self._node(prefix, node.order[start:], generators, new_meter(0))
        self._kept = dict([*self._kept.items(), (tuple(prefix), child)][-_KEPT_NODES:])
        return child

    def _search_children(self, node: _Node, children: Array, matrix: Array, meter: Array, stop: Array) -> int:
        """Each of these children, whole."""
        prefix, order, starts, orbits = node
        while len(children):
            start, alike = int(starts[children[0]]), len(children)
            if orbits and self.space.cell.n - len(prefix) > 2 and len(order) - start >= _WORTH_SYMMETRY:
                meter[USED] += 50_000 + 80 * len(order)
                if len(stabiliser := orbits.stabiliser(start)):
                    child = self._node([*prefix, int(order[start])], order[start:], stabiliser, meter)
                    if outcome := self._search_children(child, np.arange(len(child.starts)), matrix, meter, stop):
                        return outcome
                    if left(meter) < 0 or stop[0]:
                        return STOPPED
                    children = children[1:]
                    continue
                # An orbit as large as one with no stabiliser has none either.
                alike = int(np.count_nonzero(orbits.sizes[children] == orbits.sizes[children[0]]))
            if outcome := self.sieve.complete(
                matrix, prefix, order[start:], starts[children[:alike]] - start, meter, stop
            ):
                return outcome
            children = children[alike:]
        return EMPTY

    def search(self, place: int, parts: int, meter: Array, stop: Array) -> Verdict:
        node, matrix = self._root, self.space.blank(self.task.row_degrees)
        while True:
            columns_left = self.space.cell.n - len(node.prefix)
            bounds = np.append(node.starts, len(node.order if node.orbits else node.starts))
            firsts = first_parts(bounds, len(node.order), columns_left, parts)
            # Of the children that begin by this part, only the last can reach beyond one part.
            begin, end = np.searchsorted(firsts[:-1], [place, place + 1]).tolist()
            is_shared = end > 0 and columns_left > 2 and firsts[end] - firsts[end - 1] > 1
            outcome = self._search_children(node, np.arange(begin, end - is_shared), matrix, meter, stop)
            if outcome != EMPTY or not is_shared:
                return Verdict(self.space.code(matrix) if outcome == FOUND else None, outcome == EMPTY)
            place, parts = place - int(firsts[end - 1]), int(firsts[end] - firsts[end - 1])
            node = self._shared_child(node, int(node.starts[end - 1]))


def _sieve_of(space: Space) -> type[GeneratorSieve] | type[CheckSieve]:
    return GeneratorSieve if space.is_generator else CheckSieve


def set_up_cost(space: Space, task: KernelTask) -> int:
    count, size = space.column_count, space.rows + space.cell.degree
    symmetries = count * size * (4 + 4 * space.rows) * (5 if space.rows > 1 else 1)
    return 500_000 + symmetries // 2 + _sieve_of(space).set_up_cost(space.cell.n, count, task)
