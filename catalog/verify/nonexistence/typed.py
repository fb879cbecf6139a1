"""Free distances among the codes of a type: the matrices that reach the distance are listed, and each is examined.

A column may be scaled only by an element of norm 1. For a code that contains its dual, the columns' shares of H H*
must add up to zero, which the last one is chosen to do.
"""

from math import isqrt

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix, arithmetic
from catalog.verify.nonexistence.columns import CandidateColumns
from catalog.verify.nonexistence.common import Counterexample
from catalog.verify.nonexistence.generators import GeneratorSearch
from catalog.verify.nonexistence.parity_checks import ParityCheckSearch


class TypedSearch(ParityCheckSearch):
    def __init__(self, q: int, n: int, degrees: tuple[int, ...], distance: int, name: str) -> None:
        super().__init__(q, n, degrees, distance)
        self._field, self._is_lcd, exponent = arithmetic(q), name == "lcd", isqrt(q) if "hermitian" in name else 1
        self._conjugates = self._field.powers(np.arange(q), exponent + 1)[exponent]
        units = np.flatnonzero(self._field.products[np.arange(q), self._conjugates] == 1)
        self._space = CandidateColumns(q, degrees, may_delay=True, units=units)

    def _shares(self, columns: Matrix) -> Matrix:
        """[column, entry of h h*, digit], as a table."""
        if self._is_lcd:
            return super()._shares(columns)
        field, columns = self._field, self._space.polynomials(columns)
        adjoints, (count, rows, length) = self._conjugates[columns[:, :, ::-1]], columns.shape
        shares = np.zeros((count, rows, rows, 2 * length - 1), field.dtype)
        for power in range(length):
            terms = field.products[columns[:, :, None, power, None], adjoints[:, None]]
            shares[..., power : power + length] = field.add(shares[..., power : power + length], terms)
        digits = shares[..., length - 1 :, None] // field.p ** np.arange(field.m) % field.p
        return np.ascontiguousarray(digits.reshape(count, -1), np.int16)

    def _accept(self, numbers: Matrix) -> Counterexample | None:
        field, check = self._field, self._space.polynomials(numbers).transpose(1, 0, 2).astype(self._field.dtype)
        gram = field.gram(check, self._conjugates[check[:, :, ::-1]])
        has_type = field.has_full_rank(gram) if self._is_lcd else not gram.any() and field.has_full_rank(check)
        return super()._accept(numbers) if has_type else None


class LcdSearch(GeneratorSearch):
    """Over GF(2) and GF(3), where every factor has norm 1. It tries no zero column, so shorter codes need their own."""

    def _accept(self, numbers: Matrix) -> Counterexample | None:
        field = arithmetic(self._space.q)
        generator = self._space.polynomials(numbers).transpose(1, 0, 2).astype(field.dtype)
        return super()._accept(numbers) if field.has_full_rank(field.gram(generator, generator[:, :, ::-1])) else None
