"""The complete search. When all its parts finish empty-handed, the field has no superregular matrix of the shape."""

import random
from dataclasses import dataclass, field
from functools import lru_cache
from math import inf

import numpy as np

from ingest.algebra.field import field as field_of
from ingest.cells import Cell
from ingest.kernels.jit import Array
from ingest.kernels.meter import USED, is_spent, left, new_meter, part_of
from ingest.search.mdp.backtracking import blocks_from, logs_of, walk
from ingest.search.mdp.minor_program import program_for
from ingest.search.mdp.normal_form import Symmetries, normal_rules, representatives
from ingest.search.mdp.realisation import realisations
from ingest.search.mdp.toeplitz import ToeplitzShape, minor_count
from ingest.search.parts import Verdict

# Nanoseconds to write the steps of a minor, and to find the orbit of one entry of a head.
MINOR_COST, _ORBIT_COST = 1500, 500
_MAX_HEADS, _FEW_HEADS = 1 << 20, 3000
_STARTS, _STARTS_A_PART, _MAX_STARTS = 2000, 4, 1 << 20


_rules = lru_cache(maxsize=8)(normal_rules)


@dataclass
class BlocksCase:
    """The blocks that the cell's MDP codes need. A part is a share of the ways in which they can begin."""

    cell: Cell
    symmetries: Symmetries = Symmetries()  # noqa: RUF009
    depth: int | None = None  # if it is not that of the cell
    shape: ToeplitzShape = field(init=False)
    finest: int = 1 << 16
    _set_up: tuple[Array, int] | None = None
    _longer: dict[int, Array] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.shape = ToeplitzShape.of(self.cell, self.depth)

    def _extend(
        self, shape: ToeplitzShape, starts: Array, found: Array, meter: Array, stop: Array
    ) -> tuple[Array, bool]:
        rules = _rules(shape, self.cell.q, self.symmetries)
        count, is_all, _ = walk(
            program_for(shape, tuple(shape.entries)), logs_of(self.cell.q), rules, starts, found, 0, meter, stop
        )
        return found[:count], is_all

    def _head_blocks(self) -> int:
        """A longer head uses more of the symmetry. Only with up to two rows is it still a prefix of `entries`."""
        (rows, columns, depth), q, blocks = self.shape, self.cell.q, self.shape.head_blocks
        while rows <= 2 and blocks < depth - 1 and q ** ((blocks + 1) * rows * columns - rows - columns) <= _FEW_HEADS:
            blocks += 1
        return blocks

    def _lengthened(self, starts: Array, wanted: int, meter: Array, stop: Array) -> Array:
        """By an entry at a time, until there are so many. They are of no use if the meter is spent."""
        while 0 < len(starts) < wanted and starts.shape[1] < len(self.shape.entries):
            room = np.empty((_MAX_STARTS, starts.shape[1] + 1), np.uint32)
            longer, is_all = self._extend(self.shape, starts, room, meter, stop)
            if not is_all:
                break
            starts = longer.copy()
        return np.asarray(starts[np.argsort(np.arange(len(starts)) * 2654435761 % 2**32)])

    def prepare(self, meter: Array, stop: Array) -> bool:
        """Lists first entries with which some matrix begins, if there is any matrix."""
        if self._set_up is None:
            own, starts = part_of(meter, left(meter)), np.zeros((1, 0), np.uint32)
            own[USED] += MINOR_COST * minor_count(self.shape)
            # As a shape of their own: checking ahead into the next block would drop only some heads of an orbit.
            short = self.shape._replace(depth=self._head_blocks() - 1)
            if not is_spent(own, stop):
                heads, is_all = self._extend(
                    short, starts, np.empty((_MAX_HEADS, len(short.entries)), np.uint32), own, stop
                )
                own[USED] += _ORBIT_COST * heads.size * is_all
                if is_all and not is_spent(own, stop):
                    starts = representatives(field_of(self.cell.q), self.shape, heads, self.symmetries)
                starts = self._lengthened(starts, _STARTS, own, stop)
            if is_spent(own, stop):
                meter[USED] += min(own[USED], left(meter))
                return False
            self._set_up = starts, int(own[USED])
        meter[USED] += self._set_up[1]
        return not is_spent(meter, stop)

    def blocks(self, place: int, parts: int, meter: Array, stop: Array) -> tuple[Array | None, bool]:
        """The first in one part, indexed [power, row, column]; or else whether there are none."""
        assert self._set_up is not None
        if parts not in self._longer:
            self._longer[parts] = self._lengthened(
                self._set_up[0], _STARTS_A_PART * parts, new_meter(inf), np.zeros(1, np.int64)
            )
        starts, room = (
            np.ascontiguousarray(self._longer[parts][place::parts]),
            np.empty((1, len(self.shape.entries)), np.uint32),
        )
        found, is_all = self._extend(self.shape, starts, room, meter, stop)
        return blocks_from(field_of(self.cell.q), self.shape.entries, found[0]) if len(found) else None, is_all

    def search(self, place: int, parts: int, meter: Array, stop: Array) -> Verdict:
        blocks, is_all = self.blocks(place, parts, meter, stop)
        return (
            Verdict(None, is_all)
            if blocks is None
            else Verdict(next(realisations(self.cell, blocks, random.Random(0)), None))
        )
