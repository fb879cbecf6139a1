"""Rational functions over GF(q), for reading typed encoders. A polynomial is its ascending coefficients."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import Field
from ingest.algebra.operations import blocked, punctured
from ingest.errors import require
from ingest.kernels.jit import Array
from ingest.limits import MAX_DEGREE, check_size

Polynomial = tuple[int, ...]
# In lowest terms, with a monic denominator.
Quotient = tuple[Polynomial, Polynomial]

_MAX_OPERATIONS = 30_000_000
_LARGE_FIELD_COST = 20
_ONE = (1,)


def _trimmed(coefficients: list[int]) -> Polynomial:
    while coefficients and not coefficients[-1]:
        coefficients.pop()
    return tuple(coefficients)


class RationalArithmetic:
    """It counts its work, and refuses a text that would take more than a few seconds."""

    def __init__(self, field: Field) -> None:
        self._add, self._mul = (table if field.is_large else table.tolist() for table in (field.add, field.mul))
        self._neg, self._inv = field.neg.tolist(), field.inv.tolist()
        self._cost = _LARGE_FIELD_COST if field.is_large else 1
        self._operations = 0

    def _spend(self, operations: int) -> None:
        self._operations += operations * self._cost + 10
        require(self._operations <= _MAX_OPERATIONS, "the entries take too much work to expand. Multiply them out.")

    def _sum(self, left: Polynomial, right: Polynomial) -> Polynomial:
        self._spend(len(left) + len(right))
        return _trimmed([self._add[a][b] for a, b in zip_longest(left, right, fillvalue=0)])

    def _product(self, left: Polynomial, right: Polynomial) -> Polynomial:
        degree = len(left) + len(right) - 2
        require(degree <= MAX_DEGREE, f"this has degree {degree} or more, which is past the limit of {MAX_DEGREE}.")
        result, terms = [0] * (degree + 1), [(power, b) for power, b in enumerate(right) if b]
        self._spend(degree + (len(left) - left.count(0)) * len(terms))
        for shift, a in enumerate(left):
            for power, b in terms if a else ():
                result[shift + power] = self._add[result[shift + power]][self._mul[a][b]]
        return _trimmed(result)

    def _divided(self, left: Polynomial, right: Polynomial) -> tuple[Polynomial, Polynomial]:
        rest, quotient = list(left), [0] * (len(left) - len(right) + 1)
        self._spend(len(quotient) * len(right) + len(left))
        for shift in reversed(range(len(quotient))):
            quotient[shift] = self._mul[rest[shift + len(right) - 1]][self._inv[right[-1]]]
            times = self._mul[self._neg[quotient[shift]]]
            for power, b in enumerate(right, shift):
                rest[power] = self._add[rest[power]][times[b]]
        return tuple(quotient), _trimmed(rest)

    def _lowest_terms(self, top: Polynomial, bottom: Polynomial) -> Quotient:
        require(bottom, "this divides by zero.")
        if bottom == _ONE:
            return top, bottom
        common, rest = bottom, top
        while rest:
            common, rest = rest, self._divided(common, rest)[1]
        common = self._product(common, (self._mul[bottom[-1]][self._inv[common[-1]]],))
        return self._divided(top, common)[0], self._divided(bottom, common)[0]

    def constant(self, value: int) -> Quotient:
        return _trimmed([value]), _ONE

    def negate(self, value: Quotient) -> Quotient:
        return self._product(value[0], (self._neg[1],)), value[1]

    def add(self, left: Quotient, right: Quotient) -> Quotient:
        if left[1] == right[1]:
            return self._lowest_terms(self._sum(left[0], right[0]), left[1])
        top = self._sum(self._product(left[0], right[1]), self._product(right[0], left[1]))
        return self._lowest_terms(top, self._product(left[1], right[1]))

    def multiply(self, left: Quotient, right: Quotient) -> Quotient:
        return self._lowest_terms(self._product(left[0], right[0]), self._product(left[1], right[1]))

    def divide(self, left: Quotient, right: Quotient) -> Quotient:
        return self.multiply(left, (right[1], right[0]))

    def power(self, base: Quotient, exponent: int) -> Quotient:
        result = self.constant(1)
        for bit in f"{abs(exponent):b}":
            result = self.multiply(result, result)
            result = self.multiply(result, base) if bit == "1" else result
        return result if exponent >= 0 else self.divide(self.constant(1), result)

    def cleared(self, row: Sequence[Quotient]) -> Sequence[Polynomial]:
        """The row times its least common denominator, and then that denominator."""
        common: Polynomial = _ONE
        for bottom in dict.fromkeys(bottom for _, bottom in row):
            common = self._product(common, self._lowest_terms(common, bottom)[1])
        if common == _ONE:
            return [*(top for top, _ in row), common]
        return [*(self.multiply(entry, (common, _ONE))[0] for entry in row), common]


def encoder_code(gf: Field, numerators: Array, denominators: Array, pattern: Sequence[Sequence[int]] | None) -> Code:
    """The code of G = Q^-1 P, where Q is diagonal, after puncturing. Arrays are [row, power, column].

    P alone can be catastrophic where G is not. A basic generator of [P | Q] pairs finite outputs with finite
    inputs, so its left part is a polynomial encoder that is catastrophic exactly if G is.
    """
    is_polynomial = not denominators[:, 1:].any()
    if is_polynomial and pattern is None:
        return Code.from_generator(gf, numerators)
    if pattern is not None:
        check_size(len(pattern[0]) * numerators.shape[2], numerators.shape[1] - 1)
        numerators, denominators = punctured(numerators, pattern), blocked(denominators, len(pattern[0]))
        k, _, n = numerators.shape
        require(n > k, f"The pattern keeps {n} symbols for every {k} inputs. Keep more than that.")
    if not is_polynomial:
        graph = Code.from_generator(gf, np.dstack([numerators, denominators]))
        numerators = graph.generator[:, :, : numerators.shape[2]]
    code = Code.from_generator(gf, numerators)
    note = f"The given encoder is catastrophic. The values are those of its code, which has degree {code.degree}."
    return replace(code, notes=(note,) * code.input_catastrophic)
