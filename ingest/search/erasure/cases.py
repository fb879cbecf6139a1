"""Looks for a reverse MDP or complete MDP code in one cell: by complete walks, and by random ones."""

import random
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import field
from ingest.bounds import mdp_depth
from ingest.cells import Cell
from ingest.kernels.jit import Array
from ingest.kernels.meter import USED, charge, is_spent, part_of
from ingest.properties import COMPLETE_MDP, Property
from ingest.search.erasure.entry_order import EntryOrder, entry_order
from ingest.search.erasure.filling import EXHAUSTED, FOUND, Filling
from ingest.search.parts import ANY_PARTS, Verdict
from ingest.search.space import kernel_seed, row_degree_patterns

MAX_MINOR_SIZE, MAX_LENGTH = 40, 64
LIMITS = f"lengths up to {MAX_LENGTH} and minors of size up to {MAX_MINOR_SIZE}"
# In nanoseconds.
_SHORTEST_WALK, _PYTHON_STEP, _PLANNING = 5e5, 50_000, 500_000
_BEGINNINGS_A_PART = 4


@dataclass
class BandCase:
    """The parity checks with these row degrees, of the code or of its module dual."""

    cell: Cell
    degrees: tuple[int, ...]
    is_complete: bool
    finest: int = ANY_PARTS

    @cached_property
    def order(self) -> EntryOrder:
        return entry_order(*self.cell[:2], self.degrees, mdp_depth(*self.cell[1:]), self.is_complete)

    def prepare(self, meter: Array, stop: Array) -> bool:
        meter[USED] += _PLANNING
        return not is_spent(meter, stop)

    def walk(self, order: EntryOrder, seed: int, meter: Array, stop: Array) -> Verdict:
        """A matrix whose minors share a factor gives a code of lower degree, and is passed over."""
        filling = Filling(order, field(self.cell.q), seed)
        while True:
            status = filling.advance(meter, stop)
            meter[USED] += _PYTHON_STEP
            if status != FOUND:
                return Verdict(None, status == EXHAUSTED)
            code = Code.from_parity_check(field(self.cell.q), filling.matrix)
            if code.degree == self.cell.degree:
                return Verdict(code if code.k == self.cell.k else code.module_dual())

    def search(self, place: int, parts: int, meter: Array, stop: Array) -> Verdict:
        """The values of the first entries are numbered, and dealt out to the parts in turn."""
        order, beginnings, fixed = self.order, 1, []
        for entry, values in enumerate((order.most + 1 - order.least).tolist()):
            if parts > 1 and beginnings < _BEGINNINGS_A_PART * parts:
                beginnings *= values
                fixed.append((entry, values))
        for number in range(place, beginnings, parts):
            least, most = order.least.copy(), order.most.copy()
            for entry, values in reversed(fixed):
                number, value = divmod(number, values)
                least[entry] = most[entry] = order.least[entry] + value
            if not (verdict := self.walk(order._replace(least=least, most=most), 0, meter, stop)).is_complete:
                return verdict
        return Verdict(None, True)


def band_cases(cell: Cell, sought: Property) -> list[BandCase]:
    """No cases if the cell is past the LIMITS, or if its shape has no such code."""
    _, n, k, degree = cell
    is_complete = sought is COMPLETE_MDP and degree > 0
    # The module dual of a reverse MDP code is one too, so the matrix with fewer rows will do.
    rows = n - k if is_complete else min(k, n - k)
    if sought.obstacle(n, k, degree) or rows * (mdp_depth(n, k, degree) + 1) > MAX_MINOR_SIZE or n > MAX_LENGTH:
        return []
    patterns = islice(row_degree_patterns(rows, degree), 1 if is_complete else None)  # only the first has equal rows
    return [BandCase(cell, degrees, is_complete) for degrees in patterns]


def fill_randomly(case: BandCase, rng: random.Random, meter: Array, stop: Array) -> Code | None:
    """Walks that are mostly short, and now and then far longer. Sorted columns would only narrow their choice."""
    order, numbers = case.order._replace(after=np.zeros_like(case.order.after)), count(1)
    while not is_spent(meter, stop):
        piece = part_of(meter, _SHORTEST_WALK * ((number := next(numbers)) & -number))
        code = case.walk(order, kernel_seed(rng), piece, stop).code
        charge(meter, piece)
        if code is not None:
            return code
    return None
