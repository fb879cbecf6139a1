"""From blocks P_0 ... P_L to a code of a given degree, and back.

The least degree of a code that begins with P_0 ... P_j is a signed sum of ranks of block Hankel matrices. For j = L
superregularity makes them all full, which gives the least degree whose depth is L. For j = L + 1 at most one rank
depends on the new block, and it moves by at most one with each entry, up to the least degree whose depth is greater.
So every degree with this L is met.
"""

import random
from collections.abc import Iterator

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import Field, field
from ingest.algebra.linear import null_space, rank, row_reduce
from ingest.cells import Cell
from ingest.kernels.jit import Array
from ingest.search.mdp.toeplitz import ToeplitzShape

_ATTEMPTS = 400


def _combination(gf: Field, factors: Array, rows: Array) -> Array:
    total = np.zeros(rows.shape[1], gf.neg.dtype)
    for factor, row in zip(factors, rows, strict=True):
        total = gf.add[total, gf.mul[factor, row]]
    return total


def multiplier(blocks: Array, terms: int) -> Array:
    """The matrix that takes the coefficients of a row a(D) with this many terms to those of a(D) blocks(D)."""
    powers, rows, columns = blocks.shape
    matrix = np.zeros((terms, rows, powers, columns), blocks.dtype)
    for power in range(min(terms, powers)):
        matrix[power, :, power:] = blocks[: powers - power].swapaxes(0, 1)
    return matrix.reshape(terms * rows, powers * columns)


def realisations(cell: Cell, blocks: Array, rng: random.Random) -> Iterator[Code]:
    """Random codes of the cell whose P(D) begins with these blocks, which are of the cell's shape or a larger one.

    A row of degree v of [A | B] is a solution a(D) of "the terms v + 1 to L of a(D) P(D) vanish", and that product.
    """
    gf, (rows, columns, depth), (_, n, k, degree) = field(cell.q), ToeplitzShape.of(cell), cell
    blocks, checks = blocks[: depth + 1, :rows, :columns], n - k
    blocks = blocks if rows == checks else blocks.swapaxes(1, 2)
    lengths = [(degree + row) // checks + 1 for row in range(checks)]
    products = {terms: multiplier(blocks, terms) for terms in set(lengths)}
    solutions = {terms: null_space(matrix[:, terms * k :].T, gf.tables) for terms, matrix in products.items()}

    def elements(count: int) -> Array:
        return np.array([rng.randrange(gf.q) for _ in range(count)], gf.neg.dtype)

    for _ in range(_ATTEMPTS):
        matrix = np.zeros((checks, lengths[-1], n), gf.neg.dtype)
        for row, terms in zip(matrix, lengths, strict=True):
            left = _combination(gf, elements(len(solutions[terms])), solutions[terms])
            right = np.append(_combination(gf, left, products[terms]), elements(k))  # a term past L is free
            row[:terms] = np.hstack([left.reshape(terms, checks), right[: terms * k].reshape(terms, k)])
        if rank(matrix[:, 0, :checks], gf.tables) == checks:
            code = Code.from_parity_check(gf, matrix)
            if code.degree == degree:
                yield Code(gf, code.generator, code.parity_check, gf.modulus)


def blocks_of(code: Code) -> Array:
    """The superregular blocks of an MDP code, in the form of its shape."""
    shape, checks = ToeplitzShape.of(Cell(code.q, code.n, code.k, code.degree)), code.n - code.k
    powers = shape.depth + 1
    padded = np.pad(code.parity_check, ((0, 0), (0, powers), (0, 0)))[:, :powers].swapaxes(0, 1)
    sides = [multiplier(side, powers) for side in (padded[..., :checks], padded[..., checks:])]
    reduced, _ = row_reduce(np.hstack(sides), code.field.tables)
    blocks = reduced[:checks, powers * checks :].reshape(checks, powers, code.k).swapaxes(0, 1)
    return blocks if checks == shape.rows else blocks.swapaxes(1, 2)
