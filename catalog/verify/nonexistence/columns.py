"""The columns that a matrix with given row degrees can have, each numbered by its coefficients as digits."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix, arithmetic
from catalog.verify.engines.kernels import field_tables
from catalog.verify.engines.work import OutOfReachError
from catalog.verify.nonexistence.common import Counterexample, Kind

MAX_COLUMNS, MAX_LISTED = 2**20, 2**16


class CandidateColumns:
    """`may_delay` allows delaying a column and reversing time, which keep d_free but not the column distances.

    `units` is the group of the factors that a column may have, and of the s in D -> sD. A type allows only some.
    """

    def __init__(self, q: int, degrees: tuple[int, ...], *, may_delay: bool, units: Matrix | None = None) -> None:
        self._units = np.arange(1, q) if units is None else units
        self.q, self.degrees, self.field, self._may_delay = q, degrees, field_tables(q), may_delay
        self.slots = [(row, j) for j in range(max(degrees) + 1) for row, top in enumerate(degrees) if j <= top]
        self.count: int = q ** len(self.slots)
        self.constants: int = q ** len(degrees)  # the columns of degree 0 have the numbers below this
        self._places = q ** np.arange(len(self.slots))

    @cached_property
    def digits(self) -> Matrix:
        """[number, slot]."""
        return np.ascontiguousarray(np.indices((self.q,) * len(self.slots), np.uint16).reshape(-1, self.count)[::-1].T)

    def number(self, digits: Matrix) -> Matrix:
        return np.asarray(digits @ self._places)

    def shifted(self, delay: int) -> Matrix:
        """Each column times D^delay, without the terms that no longer fit."""
        result = np.zeros(self.count, np.int64)
        for slot, (row, power) in enumerate(self.slots):
            if (row, power + delay) in self.slots:
                result += self.digits[:, slot].astype(np.int64) * self._places[self.slots.index((row, power + delay))]
        return result

    @cached_property
    def advanced(self) -> Matrix:
        """Each column over D, or -1 if it has a constant term."""
        return np.where(np.arange(self.count) % self.constants, -1, self.shifted(-1))

    def polynomials(self, numbers: Matrix) -> Matrix:
        """[column, row, power]."""
        result = np.zeros((len(numbers), len(self.degrees), max(self.degrees) + 1), np.uint16)
        rows, powers = zip(*self.slots, strict=True)
        result[:, rows, powers] = self.digits[numbers]
        return result

    def counterexample(self, kind: Kind, numbers: Matrix) -> Counterexample:
        return Counterexample(self.q, kind, self.polynomials(numbers).transpose(1, 0, 2).tolist())

    def _normalised(self, numbers: Matrix) -> Matrix:
        """As early as it may be, and with the least first coefficient."""
        for _ in range(max(self.degrees) if self._may_delay else 0):
            numbers = np.where(self.advanced[numbers] < 0, numbers, self.advanced[numbers])
        digits = self.digits[numbers]
        first = digits[np.arange(len(digits)), np.argmax(digits != 0, axis=1)]
        factors = self._units[self.field.products[self._units].argmin(axis=0)]
        return self.number(self.field.products[factors[first][:, None], digits])

    def _images(self, digits: Matrix) -> Iterator[Matrix]:
        """Under maps that, done to all the columns of a matrix, keep its distances and its bounds on the degrees."""
        sums, products, slots = self.field.sums, self.field.products, self.slots
        yield self.field.conjugates[digits]
        if self._may_delay:
            yield digits[:, [slots.index((row, self.degrees[row] - power)) for row, power in slots]]
        for scalar in self._units[1:7]:
            powers = arithmetic(self.q).powers(scalar, max(self.degrees) + 1)
            yield products[digits, [powers[power] for _, power in slots]]  # D -> sD
        for scalar in range(2, min(self.q, 8)):
            for scaled in range(len(self.degrees)):
                yield products[digits, [scalar if row == scaled else 1 for row, _ in slots]]
        for source, low in enumerate(self.degrees):
            for target, high in enumerate(self.degrees):
                for delay in range(high - low + 1 if source != target else 0):  # one row gains D^delay times another
                    image = digits.copy()
                    for power in range(low + 1):
                        slot = slots.index((target, power + delay))
                        image[:, slot] = sums[image[:, slot], digits[:, slots.index((source, power))]]
                    yield image

    def listed(self) -> tuple[Matrix, list[Matrix]]:
        """The normalised columns other than zero, and the symmetries as permutations of them."""
        if self.count > MAX_LISTED:
            raise OutOfReachError
        listed = np.unique(self._normalised(np.arange(1, self.count)))
        images = (self._normalised(self.number(image)) for image in self._images(self.digits[listed]))
        return listed, [np.searchsorted(listed, image) for image in images]

    def sample(self, most: int, rng: np.random.Generator) -> Matrix:
        return np.asarray(rng.permutation(np.unique(self._normalised(rng.integers(1, self.count, most)))))
