"""Matrices that are made by evaluating polynomials. The families build them, and the theorems recognise them."""

import numpy as np

from ingest.algebra.field import Field
from ingest.kernels.jit import Array


def split_powers(gf: Field, points: Array, k: int, memory: int) -> Array:
    """Row i has the values of x^(i + t k) at the power t of D."""
    powers = gf.vandermonde(points, range((memory + 1) * k))
    return np.ascontiguousarray(powers.reshape(memory + 1, k, -1).transpose(1, 0, 2))


def dilated_runs(gf: Field, starts: list[int], degree: int) -> Array:
    """One row. With g the monic polynomial of the roots a^0 to a^(degree - 1), entry j is g(D / a^starts[j])."""
    run = gf.from_roots(gf.exp[:degree])
    return np.asarray(gf.mul[run[:, None], gf.power(-np.outer(np.arange(degree + 1), starts))][None], gf.dtype)


def parabola(gf: Field, points: Array, shift: int) -> Array:
    """One row, with 1 + x D + x (x + shift) D^2 for each point x."""
    return np.array([[np.ones_like(points), points, gf.mul[points, gf.add[points, shift]]]], gf.dtype)


def all_vectors(gf: Field, length: int) -> Array:
    """As columns, with the first coordinate changing most slowly."""
    return np.indices((gf.q,) * length, gf.dtype).reshape(length, -1)


def coordinates_and_squares(gf: Field, variables: int) -> Array:
    """A row of ones, and the rows x_i + x_i^2 D, over all points x."""
    points = all_vectors(gf, variables)
    matrix = np.zeros((variables + 1, 2, points.shape[1]), gf.dtype)
    matrix[0, 0], matrix[1:, 0], matrix[1:, 1] = 1, points, gf.mul[points, points]
    return matrix
