"""Decides the two lowest weights that d_1 can have, for the codes of Chan and Xiong (2015), Theorem 3, over GF(2^m).

Such a code has r checks and degree t. Its checks are the powers below r + t of the points x_i. Let a word of depth 1
have the supports A and B, and write P_A for the locator polynomial, the product of 1 + x_i z over A. The syndromes of
the two blocks are the series z^r f / P_A and z^(r - t) g / P_B, where |A| = r + 1 + deg f and |B| = r - t + 1 + deg g.
They cancel when f P_B = g P_A modulo z^t. The word weighs 2r - t + 2 + deg f + deg g, and for the two lowest weights
f / g is 1, or 1 + c z, or the inverse of that.

What A and B share drops out. With T for the rest of both, and R for the rest of B, the condition is that
P_T g / f = P_R^2 modulo z^t. The left side is a square only if the odd power sums of T are those of g / f, which is a
linear system over GF(2). So T runs through a coset of a binary BCH code, and that is small where the other engines are
slow. The square root then gives the first odd power sums of R, which is a second such system.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ingest.algebra import splits
from ingest.algebra.field import Tables, field
from ingest.algebra.linear import rank
from ingest.algebra.polynomial import are_orthogonal
from ingest.distance.codewords import word_on_support
from ingest.distance.engines.engine import Engine
from ingest.distance.knowledge import Depth
from ingest.kernels.intrinsics import popcount, shared_read
from ingest.kernels.jit import Array, subroutine, uncounted

# A set of points, and a list of power sums, are each packed into one word.
_WORD_BITS = 63
_SECONDS_TO_START, _SECONDS_PER_SET, _SECONDS_PER_SUBSET = 2e-5, 1.5e-6, 2e-9


class _Points(NamedTuple):
    """`sums[i]` holds the odd powers of point i, of `bits` bits each. `roots` are the square roots of the elements."""

    values: Array
    sums: Array
    bits: int
    roots: Array
    tables: Tables


@subroutine
def _gray_place(step: int) -> int:
    """The bit that changes at this step of the Gray code."""
    return popcount(np.uint64(step ^ step - 1)) - 1


@subroutine
def _times_locator(series: Array, chosen: int, points: _Points) -> None:
    for place in range(len(points.values)):
        for power in range(len(series) - 1 if chosen >> place & 1 else 0, 0, -1):
            series[power] ^= points.tables.mul[points.values[place], series[power - 1]]


@subroutine
def _odd_power_sums(series: Array, sums: Array, points: _Points) -> int:
    """By Newton's identities. As many as fit in a word are packed."""
    packed = 0
    for power in range(1, len(series)):
        total = series[power] if power % 2 else 0
        for lower in range(1, power):
            total ^= points.tables.mul[series[lower], sums[power - lower]]
        sums[power] = total
        if power % 2 and (power // 2 + 1) * points.bits <= _WORD_BITS:
            packed |= int(np.int64(total)) << power // 2 * points.bits
    return packed


@subroutine
def _solve(points: _Points, among: int, target: int, mask: int, basis: Array, kernel: Array) -> tuple[int, int]:
    """A subset whose sums are the target on the mask, or -1; and the size of `kernel`, a basis of those of sum 0."""
    size = free = 0
    for place in range(len(points.sums) + 1):
        is_target = place == len(points.sums)
        if is_target or among >> place & 1:
            rest, subset = (target & mask, 0) if is_target else (points.sums[place] & mask, 1 << place)
            for row in range(size):
                if rest ^ basis[row, 0] < rest:
                    rest, subset = rest ^ basis[row, 0], subset ^ basis[row, 1]
            if is_target:
                return -1 if rest else subset, free
            if rest:
                basis[size, 0], basis[size, 1], size = rest, subset, size + 1
            else:
                kernel[free], free = subset, free + 1
    return -1, free


@subroutine
def _subset_with_locator(among: int, size: int, root: Array, points: _Points, series: Array, work: Array) -> int:
    """A subset of this size whose locator begins as `root` does, or -1."""
    mask = ~(-1 << min(len(root) // 2, _WORD_BITS // points.bits) * points.bits)
    subset, free = _solve(points, among, _odd_power_sums(root, series, points), mask, work, work[:, 2])
    for step in range(1, (subset >= 0) * (1 << free) + 1):
        if popcount(np.uint64(subset)) == size:
            for power in range(len(root)):
                series[power] = power == 0
            _times_locator(series[: len(root)], subset, points)
            is_equal = True
            for power in range(len(root)):
                is_equal &= series[power] == root[power]
            if is_equal:
                return subset
        subset ^= work[_gray_place(step), 2]
    return -1


@uncounted
def _find_sets(
    ratio: Array, excess: int, most: int, points: _Points, series: Array, work: Array, stop: Array
) -> tuple[int, int]:
    """T and R for this g / f, with |T| = 2 |R| + excess and |R| <= most; or else -1."""
    everything, square, root = ~(-1 << len(points.values)), series[0], series[1, : (len(ratio) + 1) // 2]
    chosen, free = _solve(points, everything, _odd_power_sums(ratio, square, points), -1, work, work[:, 3])
    for step in range(1, (chosen >= 0) * (1 << free) + 1):
        if shared_read(stop, 0):
            break
        twice = popcount(np.uint64(chosen)) - excess
        if 0 <= twice <= 2 * most and not twice % 2:
            for power in range(len(ratio)):
                square[power] = ratio[power]
            _times_locator(square, chosen, points)
            is_square = True
            for power in range(len(ratio)):
                if power % 2:
                    is_square &= square[power] == 0
                else:
                    root[power // 2] = points.roots[square[power]]
            rest = _subset_with_locator(chosen, twice // 2, root, points, square, work) if is_square else -1
            if rest >= 0:
                return chosen, rest
        chosen ^= work[_gray_place(step), 3]
    return -1, -1


class Locators(Engine):
    name = "locators"

    @property
    def _least(self) -> int:
        return 2 * (self.code.n - self.code.k) - self.code.degree + 2

    @cached_property
    def _points(self) -> _Points | None:
        """None unless the code is that of the theorem."""
        gf, (n, k, degree) = self.code.field, (self.code.n, self.code.k, self.code.degree)
        if gf.p != 2 or gf.is_large or n > _WORD_BITS or splits.failed_condition(gf.q, 3, n, k, degree):
            return None
        if not are_orthogonal(self.code.generator, splits.split_check(gf, 3, n, n - k, degree), gf.tables):
            return None
        values = splits.evaluation_points(gf, 3, n)
        powers = gf.vandermonde(values, range(1, degree, 2)[: _WORD_BITS // gf.m]).astype(np.int64)
        sums = (powers << gf.m * np.arange(len(powers))[:, None]).sum(axis=0)
        return _Points(values.copy(), sums, gf.m, np.argsort(gf.mul.diagonal()).astype(np.uint8), gf.tables)

    @cached_property
    def _seconds_for_a_ratio(self) -> float:
        assert self._points is not None
        n, degree, bits = self.code.n, self.code.degree, self.code.field.m
        checks = (self._points.sums >> np.arange(_WORD_BITS)[:, None] & 1).astype(np.uint8)
        sets = 2.0 ** (n - rank(checks, field(2).tables))
        subsets = min(1.5**n, 2.0**self._least) / 2 ** (bits * ((degree + 1) // 4))
        return float(_SECONDS_TO_START + sets * (_SECONDS_PER_SET + subsets * _SECONDS_PER_SUBSET))

    def estimate(self, depth: Depth, cap: int) -> float:
        """Up to the free distance, the second block of a word is not zero."""
        code = self.code
        if depth != 1 or not self._least < cap <= min(self._least + 2, code.n - code.k + code.degree + 1):
            return math.inf
        return self._seconds_for_a_ratio * (1 + 2 * code.q * (cap - self._least - 1)) if self._points else math.inf

    def _has_word(self, ratio: Array, first: int, second: int) -> bool:
        """Takes in a word whose blocks have these weights, if there is one."""
        n, room = self.code.n, (np.zeros((2, len(ratio)), np.uint8), np.zeros((_WORD_BITS + 1, 4), np.int64))
        assert self._points is not None
        chosen, rest = _find_sets(ratio, first - second, min(second, n - first), self._points, *room, self.budget.stop)
        if chosen >= 0:
            shared = [place for place in range(n) if not chosen >> place & 1][: second - rest.bit_count()]
            early, late = ([place for place in range(n) if each >> place & 1] for each in (chosen ^ rest, rest))
            support = np.array([*sorted(early + shared), *(n + place for place in sorted(late + shared))])
            self.knowledge.add_word(word_on_support(self.code, support, 1), 1)
        return chosen >= 0

    def search(self, depth: Depth, cap: int) -> None:
        gf, checks, degree = self.code.field, self.code.n - self.code.k, self.code.degree
        inverses = np.ascontiguousarray(gf.vandermonde(np.arange(gf.q, dtype=np.uint8), range(degree)).T)
        linear = inverses * (np.arange(degree) < 2).astype(np.uint8)
        first, second = checks + 1, checks - degree + 1
        levels = [[(linear[0], first, second)]]
        levels += [[*((each, first, second + 1) for each in linear), *((each, first + 1, second) for each in inverses)]]
        for weight, cases in zip(range(self._least, cap), levels, strict=False):
            is_found = any(self._has_word(*case) for case in cases)
            if self.budget.is_over:
                return
            self.knowledge.raise_lower(1, weight + (not is_found), self.reason)
            if is_found:
                return
