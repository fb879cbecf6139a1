"""Minimum distances among the block codes of a type, by choosing the rows of A in a generator [I | A].

Permuting rows or columns of A, and scaling them by elements of norm 1, keep the distance and the type. So it is enough
to look for the least A of its class, comparing row by row. There, no map that fixes the first i rows takes a later row
below row i + 1.

The parity check H = [-A^T | I] has H H* = I + the sum of a^T a* over the rows a. That is zero for a code that contains
its dual, and invertible for an LCD code. Each row changes its rank by at most one.
"""

from math import isqrt

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix, arithmetic
from catalog.verify.engines.work import OutOfReachError
from catalog.verify.nonexistence.common import Counterexample, CpuBudget

_MAX_ROWS = 2**23


class SystematicSearch:
    def __init__(self, q: int, n: int, k: int, distance: int, name: str) -> None:
        if q ** (n - k) > _MAX_ROWS:
            raise OutOfReachError
        self._field, self._k, self._width, self._distance = arithmetic(q), k, n - k, distance
        self._wanted_rank, exponent = n - k if name == "lcd" else 0, isqrt(q) if "hermitian" in name else 1
        self._conjugates = self._field.powers(np.arange(q), exponent + 1)[exponent]
        self._units = np.flatnonzero(self._field.products[np.arange(q), self._conjugates] == 1)

    def _numbers(self, rows: Matrix) -> Matrix:
        return np.asarray(np.ravel_multi_index(tuple(rows.T), (self._field.q,) * self._width))

    def _least_images(self, chosen: Matrix, rows: Matrix) -> Matrix:
        """Each row's least number under maps that fix the chosen rows, whose equal columns are neighbours."""
        scaled, is_free = self._field.outer(self._units, np.arange(self._field.q)), ~chosen.any(axis=0)
        cuts = np.flatnonzero((chosen[:, 1:] != chosen[:, :-1]).any(axis=0)) + 1
        least = self._numbers(rows)
        for times_unit in scaled:
            image = np.where(is_free, scaled.min(axis=0)[rows], times_unit[rows])
            for equal_columns in np.split(image, cuts, axis=1):
                equal_columns.sort(axis=1)
            least = np.minimum(least, self._numbers(image))
        return least

    def _extend(self, chosen: Matrix, rows: Matrix, words: Matrix, gram: Matrix, budget: CpuBudget) -> Matrix | None:
        """`rows` may follow the chosen ones. `words` are their light combinations, each after its message's weight."""
        field, numbers, least = self._field, self._numbers(rows), self._least_images(chosen, rows)
        for place in np.flatnonzero(numbers == least):
            budget.steps()
            row, longer = rows[place], np.vstack([chosen, rows[place]])
            grown = field.add(gram, field.outer(row, self._conjugates[row]))
            if abs(field.rank(grown) - self._wanted_rank) > self._k - len(longer):
                continue
            if len(longer) == self._k:
                return longer
            light, rest = words[words[:, 0] + 3 <= self._distance], rows[least >= numbers[place]]
            sums = field.add(light[:, None, 1:], field.products[1:, row]).reshape(-1, self._width)
            new = np.column_stack([np.repeat(light[:, 0] + 1, field.q - 1), sums])
            for word in new:
                budget.steps()
                rest = rest[(rest != word[1:]).sum(axis=1) + word[0] + 1 >= self._distance]
            if (found := self._extend(longer, rest, np.vstack([words, new]), grown, budget)) is not None:
                return found
        return None

    def exhaust(self, budget: CpuBudget) -> Counterexample | None:
        q, width, dtype = self._field.q, self._width, self._field.dtype
        rows = np.indices((q,) * width, dtype).reshape(width, -1).T
        rows = rows[np.count_nonzero(rows, axis=1) + 1 >= self._distance]
        found = self._extend(rows[:0], rows, np.zeros((1, 1 + width), dtype), np.eye(width, dtype=dtype), budget)
        if found is None:
            return None
        return Counterexample(q, "generator", np.hstack([np.eye(self._k, dtype=dtype), found])[..., None].tolist())
