"""From the first blocks of P(D) to a code of the least degree that has them, a Pade approximant; and back."""

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import Field
from ingest.algebra.linear import rank, row_reduce
from ingest.algebra.polynomial import popov
from ingest.kernels.jit import Array
from ingest.search.mdp.realisation import multiplier


def row_module(gf: Field, blocks: Array) -> Array:
    """A reduced basis, by rising degree, of the polynomial rows (a, b) with b = a P modulo D^len(blocks).

    `blocks` is indexed [power, row, column].
    """
    length, k, r = blocks.shape
    basis = np.zeros((k + r, length + 1, k + r), gf.dtype)
    basis[:k, 0, :k], basis[k:, length, k:] = np.eye(k), np.eye(r)
    basis[:k, :length, k:] = blocks.swapaxes(0, 1)
    return popov(basis, gf.tables)


def code_with(gf: Field, blocks: Array) -> Code:
    """Any k of those rows that are independent at D = 0 generate such a code."""
    basis, rows = row_module(gf, blocks), list[int]()
    for row in range(len(basis)):
        rows += [row] * (rank(basis[[*rows, row], 0], gf.tables) > len(rows))
    code = Code.from_generator(gf, basis[rows])
    return Code(gf, code.generator, code.parity_check, gf.modulus)


def blocks_of(gf: Field, generator: Array, length: int) -> Array:
    """The first blocks of P(D), once the first information set at D = 0 is moved to the front."""
    k, _, n = generator.shape
    pivots = row_reduce(generator[:, 0].copy(), gf.tables)[1].tolist()
    padded = np.pad(generator, ((0, 0), (0, length), (0, 0)))[:, :length].swapaxes(0, 1)
    sides = padded[..., pivots], np.delete(padded, pivots, axis=2)
    reduced, _ = row_reduce(np.hstack([multiplier(side, length) for side in sides]), gf.tables)
    return np.ascontiguousarray(reduced[:k, length * k :].reshape(k, length, n - k).swapaxes(0, 1))
