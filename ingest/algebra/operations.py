"""Blocking and puncturing of an encoder, and delaying the columns of a code."""

from collections.abc import Sequence

import numpy as np

from ingest.algebra.code import Code
from ingest.kernels.jit import Array


def blocked(generator: Array, period: int) -> Array:
    """The same sequences, read `period` steps at a time: (n, k) becomes (period n, period k)."""
    k, length, n = generator.shape
    shifted = np.zeros((period, k, -(-(length + period - 1) // period) * period, n), generator.dtype)
    for step in range(period):
        shifted[step, :, step : step + length] = generator
    return shifted.reshape(period * k, -1, period * n)


def punctured(generator: Array, pattern: Sequence[Sequence[int]]) -> Array:
    """Output j is sent at step t if pattern[j][t mod period] is 1. Symbols stay in the order of time."""
    is_sent = np.array(pattern, bool).T.ravel()
    return blocked(generator, len(pattern[0]))[:, :, is_sent]


def delayed(code: Code, column: int | list[int]) -> Code:
    """The column, or each of several, times D. That changes no weight, and each moves the degree by at most one."""
    generator = np.pad(code.generator, ((0, 0), (0, 1), (0, 0)))
    generator[:, :, column] = np.roll(generator[:, :, column], 1, axis=1)
    basic = Code.from_generator(code.field, generator)
    return Code(code.field, basic.generator, basic.parity_check, code.field.modulus)


def with_degree(code: Code, degree: int) -> Code:
    """A code of this degree, which is at least the code's own, and of no less free distance.

    A column that some full-size minors use and others do not raises the degree without end as it is delayed.

    >>> with_degree(Code.from_dict({"q": 2, "generator": [[1, 1, 1]]}), 2).to_dict()["generator"]
    [[[0, 0, 1], [1, 0, 0], [1, 0, 0]]]
    """
    is_linked = code.generator.any(axis=(0, 1)) & code.parity_check.any(axis=(0, 1))
    if code.degree < degree and not is_linked.any():  # the distance is 1, which every code has
        generator = np.eye(code.k, code.n, dtype=code.field.dtype)
        generator[0, -1] = 1
        return with_degree(Code.from_generator(code.field, generator), degree)
    while code.degree < degree:
        code = delayed(code, int(np.argmax(is_linked)))
    return code
