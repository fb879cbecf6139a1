"""The codes of a cell that have a profile, and the complete search among them for a free distance.

The rows of degree up to v that agree with given blocks are a linear space. A minimal encoder takes each of its rows
from the space of that row's degree. If those degrees are equal, row operations make its constant term [I | P_0].
"""

from dataclasses import dataclass
from math import log

import numpy as np

from ingest.algebra.field import Field, field
from ingest.algebra.linear import row_reduce
from ingest.algebra.polynomial import row_degrees
from ingest.cells import Cell
from ingest.kernels.jit import Array
from ingest.kernels.meter import USED, is_spent, left, part_of
from ingest.search.exhaustive.linear_scan import Coset, scan
from ingest.search.objective import EMPTY, FOUND
from ingest.search.parts import ANY_PARTS, Verdict
from ingest.search.profiles.case import ProfileCase, fits_walk
from ingest.search.profiles.realisation import row_module
from ingest.search.space import DistanceGoal, Space

# Nanoseconds to work out the rows that agree with some blocks.
COSET_COST = 400_000
# A piece of a coset has about so many binary matrices, or a 64th as many others.
_PIECE = 1 << 22


def _rows_within(gf: Field, module: Array, degree: int, terms: int) -> Array:
    """A basis in echelon form, so that the rows with a constant term come first."""
    padded = np.pad(module, ((0, 0), (0, terms), (0, 0)))[:, :terms]
    spare = degree - row_degrees(module)
    rows = np.concatenate([np.roll(padded[spare >= shift], shift, axis=1) for shift in range(degree + 1)])
    return row_reduce(rows.reshape(len(rows), -1), gf.tables)[0].reshape(rows.shape) if len(rows) else rows


def encoders_with(gf: Field, blocks: Array, degrees: Array) -> Coset | None:
    """It holds a minimal encoder of each code with these blocks and rising row degrees. None if there is none."""
    module, terms = row_module(gf, blocks), int(degrees[-1]) + 1
    spaces = {degree: _rows_within(gf, module, degree, terms) for degree in set(degrees.tolist())}
    rows = [spaces[degree] for degree in degrees.tolist()]
    if any(basis[:, 0].any(axis=1).sum() <= place for place, basis in enumerate(rows)):
        return None
    if len(spaces) == 1:
        return Coset.of_rows(gf, rows[0][: len(rows)], [basis[len(rows) :] for basis in rows])
    return Coset.of_rows(gf, np.zeros((len(rows), *rows[0].shape[1:]), gf.dtype), rows)


def fits_encoders(cell: Cell, profile: list[int]) -> bool:
    space = Space(cell, True)
    return space.fits_kernels and space.has_every_pattern and fits_walk(*cell[:3], [*profile, profile[-1]])


@dataclass
class EncodersCase:
    """The profile must be optimum. A part is a run of pieces of cosets, for one class of blocks after another."""

    cell: Cell
    profile: list[int]
    distance: int
    finest: int = 1
    _set_up: tuple[Array, int] | None = None

    @property
    def _digits(self) -> int:
        """How many steps of a coset are fixed in a piece."""
        gf, (q, _, k, _) = field(self.cell.q), self.cell
        free = int(log(_PIECE if q == 2 else _PIECE >> 6, gf.p) + 1e-9)
        return max(gf.m * k * (len(self.profile) - 1) - free, 0)

    def prepare(self, meter: Array, stop: Array) -> bool:
        if self._set_up is None:
            own = part_of(meter, left(meter))
            blocks, is_all = ProfileCase(*self.cell[:3], self.profile).all_blocks(own, stop)
            if not is_all:
                meter[USED] += min(own[USED], left(meter))
                return False
            self._set_up = blocks, int(own[USED])
            pieces = len(blocks) * field(self.cell.q).p ** self._digits
            self.finest = min(1 << max(pieces - 1, 0).bit_length(), ANY_PARTS)
        meter[USED] += self._set_up[1]
        return not is_spent(meter, stop)

    def search(self, place: int, parts: int, meter: Array, stop: Array) -> Verdict:
        assert self._set_up is not None
        space, degree, listed, digits = Space(self.cell, True), self.cell.degree, self._set_up[0], self._digits
        gf, tasks = space.field, space.tasks(DistanceGoal(None, self.distance))
        pieces = gf.p**digits
        first, end = (len(listed) * pieces * each // parts for each in (place, place + 1))
        for number in range(first // pieces, -(-end // pieces) if first < end and degree else 0):
            for task in tasks:
                meter[USED] += COSET_COST
                if coset := encoders_with(gf, listed[number], task.row_degrees):
                    fixed = min(digits, len(coset.steps))
                    for piece in range(max(first - number * pieces, 0), min(end - number * pieces, gf.p**fixed)):
                        ending, matrix = scan(coset.piece(piece, fixed), task, meter, stop)
                        if ending != EMPTY:
                            return Verdict(space.code(matrix) if ending == FOUND else None)
                if is_spent(meter, stop):
                    return Verdict()
        return Verdict(None, bool(degree))
