"""Checks the hypotheses of the theorems on codes whose blocks are the values of polynomials.

docs/families.md states each, and the certifier's `evaluation_theorems.py` has the proofs. The stored matrices are known
to be minimal and basic by now. So a generator of full rank that meets H, and has the code's degree, is one too.
"""

from itertools import combinations, product

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix, expect
from catalog.verify.bounds.formulas import Depth
from catalog.verify.codes.structure import Parsed, Unchecked

Proved = dict[Depth, int]  # lower bounds


def _expect_generator(code: Parsed, matrix: Matrix, degree: int) -> None:
    fits = (len(matrix), matrix.shape[1], degree) == (code.k, code.n, code.degree)
    expect(fits and not code.field.gram(matrix, code.check).any(), "the theorem's matrix does not generate the code")


def _split_reed_solomon(code: Parsed, proof: Unchecked) -> Proved:
    field, n, k, memory = code.field, code.n, code.k, code.degree // code.k
    points, scales = field.read_elements(proof["points"]), field.read_elements(proof["scales"])
    expect(len(set(points.tolist())) == len(scales) == n and points.all() and scales.all(), "a point repeats, or is 0")
    expect((memory + 1) * k <= n, "there are more powers than points")
    values = field.products[field.powers(points, (memory + 1) * k), scales]
    _expect_generator(code, np.stack(np.split(values, memory + 1), axis=2), memory * k)
    proved: Proved = {None: (memory + 1) * (n - k + 1)}
    for depth in range(memory + 1):
        proved[depth] = proved.get(depth - 1, 0) + n + 1 - (depth + 1) * k
    return proved


def _root_runs(code: Parsed, proof: Unchecked) -> Proved:
    field, n, degree, period, starts = code.field, code.n, code.degree, code.field.q - 1, proof["starts"]
    expect(code.k == 1 and 0 < 2 * degree <= period and len(starts) == n, "the rate or the degree does not fit")
    expect(all(type(start) is int and 0 <= start < period for start in starts), "a run starts at no exponent")
    powers = field.powers([field.p if field.m > 1 else field.q - field.modulus[0]], period)[:, 0]
    for entry, start in zip(code.generator[0], starts, strict=True):
        exponents = np.arange(degree + 1)[:, None] * np.arange(start, start + degree) % period
        values = field.total(field.products[entry[:, None], powers[exponents]])
        expect(entry.any() and not values.any(), "an entry lacks a root of its run")
    least = n * (degree + 1)
    for first in set(starts):
        offsets = [(start - first) % period for start in starts]
        for last in {offset for offset in offsets if offset < degree}:
            runs = sum(offset <= last for offset in offsets)
            least = min(least, (n - runs) * (period - (degree - last) + 1) + 2 * runs)
    return {None: least}


def _sum_free_parabola(code: Parsed, proof: Unchecked) -> Proved:
    field, (shift,) = code.field, code.field.read_elements([proof["shift"]])
    expect(code.degree == 2 and code.k in (1, code.n - 1) and code.n >= 3, "the rate or the degree does not fit")
    constant, linear, square = (code.generator if code.k == 1 else code.check)[0].T
    expect(constant.all(), "an entry has no constant term")
    points = field.products[linear, field.inverses[constant]]
    expected = field.products[field.products[points, field.add(points, shift)], constant]
    expect(len(set(points.tolist())) == code.n and (square == expected).all(), "the entries lie on no parabola")
    left, right = np.array(list(combinations(points.tolist(), 2))).T
    expect(not set(field.add(field.add(left, right), shift).tolist()) & set(points.tolist()), "a sum is a point")
    return {depth: (code.n - code.k) * (depth + 1) + 1 for depth in (0, 1, 2)}


def _reed_muller(code: Parsed, _proof: Unchecked) -> Proved:
    field, variables = code.field, code.degree
    expect(field.q >= 3 and variables > 0 and code.n == field.q**variables, "the field or the length does not fit")
    points = np.array(list(product(range(field.q), repeat=variables)), field.dtype).T
    ones = np.stack([np.ones_like(points[:1]), np.zeros_like(points[:1])], axis=2)
    _expect_generator(code, np.vstack([ones, np.stack([points, field.products[points, points]], axis=2)]), variables)
    return {0: code.n // field.q * (field.q - 1), 1: code.n}


def _partial_simplex(code: Parsed, _proof: Unchecked) -> Proved:
    field, q, whole = code.field, code.field.q, code.k + code.degree
    expect(code.degree > 0 and code.n * (q - 1) == q**whole - q**code.degree, "the length does not fit")
    multiples = field.outer(np.arange(1, q), code.generator.transpose(1, 0, 2)).reshape(code.n * (q - 1), -1)
    are_points = code.generator[:, :, 0].any(axis=0).all() and len(np.unique(multiples, axis=0)) == len(multiples)
    expect(are_points, "two columns are proportional, or one has no constant term")
    later = q ** (whole - 1) - q ** (code.degree - 1)
    return {depth: q ** (whole - 1) + depth * later for depth in range(min(code.indices) + 1)}


# Each with the keys of its data.
THEOREMS = {
    "split-reed-solomon": (_split_reed_solomon, {"points", "scales"}),
    "root-runs": (_root_runs, {"starts"}),
    "sum-free-parabola": (_sum_free_parabola, {"shift"}),
    "reed-muller": (_reed_muller, set()),
    "partial-simplex": (_partial_simplex, set()),
}
