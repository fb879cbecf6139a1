"""Invertible matrices to cut codes from. Examples and propositions are those of Hurley (2025)."""

import random

from ingest.cells import FIELD_SIZES
from ingest.constructions.family import condition
from ingest.lazy import deferred

with deferred():
    import numpy as np

    from ingest.algebra import linear
    from ingest.algebra.field import Field, field
    from ingest.algebra.polynomial import constant_product
    from ingest.kernels.jit import Array

_HAMMING_ROWS = ((0, 1, 1, 1), (1, 1, 1, 0), (1, 1, 0, 1), (1, 0, 1, 1))
_GOLAY_ROW = (0, 1, 1, 0, 1, 1, 1, 1, 0, 1, 0, 0)


def fourier(gf: Field, n: int) -> Array:
    condition((gf.q - 1) % n == 0, "A Fourier matrix", "n to divide q - 1", f"n = {n} and q = {gf.q}")
    return gf.vandermonde(gf.power(np.arange(n) * ((gf.q - 1) // n)), range(n))


def vandermonde(gf: Field, n: int) -> Array:
    condition(n <= gf.q, "A Vandermonde matrix", "n <= q", f"n = {n} and q = {gf.q}")
    return gf.vandermonde(np.append(gf.exp, 0)[:n], range(n))


def hamming(gf: Field, _n: int) -> Array:
    """The orthogonal X of Example 2.5: (I, X) is the [8, 4, 4] code."""
    condition(gf.p == 2, "The 4 x 4 orthogonal matrix", "characteristic 2", f"q = {gf.q}")
    return np.array(_HAMMING_ROWS, gf.dtype)


def golay(gf: Field, _n: int) -> Array:
    """The reverse circulant X of Example 2.6: (I, X) is the [24, 12, 8] code."""
    condition(gf.p == 2, "The Golay matrix", "characteristic 2", f"q = {gf.q}")
    return np.array([np.roll(_GOLAY_ROW, -shift) for shift in range(12)], gf.dtype)


def orthogonal(gf: Field, n: int, seed: int) -> Array:
    """A seeded product of maps I + c u^T u: reflections, or in characteristic 2 transvections."""
    rng, identity = random.Random(seed), np.eye(n, dtype=gf.dtype)
    result: Array = identity
    for _ in range(4 * n):
        u: Array = np.array([[int(rng.random() * gf.q) for _ in range(n)]], gf.dtype)
        if gf.p == 2:
            u[0, 0] ^= np.bitwise_xor.reduce(u[0])  # makes u u^T = 0
            factor = 1 + int(rng.random() * (gf.q - 1))
        else:
            factor = gf.mul[gf.neg[2], gf.inv[constant_product(u, u.T, gf.tables)[0, 0]]]
        result = gf.add[result, gf.mul[gf.mul[factor, constant_product(result, u.T, gf.tables)], u]]
    return result


def _reduced_signs(gf: Field, signs: Array) -> Array:
    n = len(signs)
    condition(n % gf.p, "A Hadamard unit", "n prime to the characteristic", f"{gf.p} divides {n}")
    return (signs % gf.p).astype(gf.dtype)


def sylvester(gf: Field, n: int) -> Array:
    condition(n & n - 1 == 0, "Sylvester's matrix", "n to be a power of 2", f"n = {n}")
    return _reduced_signs(gf, np.array([[(-1) ** (i & j).bit_count() for j in range(n)] for i in range(n)]))


def _conference(order: int) -> Array:
    """The quadratic characters of the differences in GF(order), with a border."""
    small = field(order)
    character = np.where(np.arange(order) == 0, 0, 1 - 2 * (small.log % 2))
    matrix = np.ones((order + 1, order + 1), int)
    matrix[0, 0], matrix[1:, 0] = 0, character[small.neg[1]]
    matrix[1:, 1:] = character[small.add[small.neg[:, None], np.arange(order)]]
    return matrix


def paley(gf: Field, n: int) -> Array:
    """Paley's first construction where it applies, else his second."""
    if n % 4 == 0 and n - 1 in FIELD_SIZES:
        return _reduced_signs(gf, _conference(n - 1) + np.eye(n, dtype=int))
    needs = "n - 1 to be a prime power 3 mod 4, or n/2 - 1 one that is 1 mod 4"
    condition(n % 8 == 4 and n // 2 - 1 in FIELD_SIZES, "Paley's matrix", needs, f"n = {n}")
    diagonal = np.kron(np.eye(n // 2, dtype=int), [[1, -1], [-1, -1]])
    return _reduced_signs(gf, np.kron(_conference(n // 2 - 1), [[1, 1], [1, -1]]) + diagonal)


def completion(gf: Field, generator: Array, seed: int) -> Array:
    """Proposition 2.1: the generator of a block code, then seeded rows that make it invertible."""
    rows, n = generator.shape
    is_code = rows < n and linear.rank(generator, gf.tables) == rows
    condition(is_code, "Proposition 2.1", "k < n independent rows", f"the {rows} x {n} matrix has none such")
    rng = random.Random(seed)
    while True:
        rest = np.array([[int(rng.random() * gf.q) for _ in range(n)] for _ in range(n - rows)], gf.dtype)
        if linear.rank(unit := np.vstack([generator, rest]), gf.tables) == n:
            return unit
