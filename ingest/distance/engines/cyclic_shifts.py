"""Detects rotations of the columns that keep the weights of a code's words, whole or cut off after two blocks."""

from math import gcd

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import Tables
from ingest.algebra.linear import rank
from ingest.algebra.polynomial import constant_product
from ingest.distance.codewords import sliding_generator
from ingest.kernels.intrinsics import empty
from ingest.kernels.jit import Array, kernel


@kernel
def _stays_in_code(rows: Array, check: Array, scale: int, tables: Tables) -> bool:
    """Whether one non-zero c takes every row into the code. Each syndrome entry is fixed + c moving."""
    add, mul, neg, inv = tables
    length, n = rows.shape[1:]
    scales, constant = empty(length, inv.dtype), 0
    for power in range(length):
        scales[power] = mul[scales[power - 1], scale] if power else 1
    for row in range(len(rows) - 1, -1, -1):
        for time in range(length + check.shape[1] - 1):
            for other in range(len(check)):
                fixed, moving = np.uint8(0), np.uint8(0)
                for power in range(max(time + 1 - check.shape[1], 0), min(time + 1, length)):
                    total = np.uint8(0)
                    for column in range(1, n):
                        total = add[total, mul[rows[row, power, column - 1], check[other, time - power, column]]]
                    wrapped = mul[rows[row, power, n - 1], check[other, time - power, 0]]
                    fixed, moving = add[fixed, mul[scales[power], total]], add[moving, mul[scales[power], wrapped]]
                if moving and not constant:
                    constant = int(neg[mul[fixed, inv[moving]]])
                    if not constant:
                        return False
                if add[fixed, mul[constant, moving]]:
                    return False
    return True


def has_cyclic_supports(code: Code) -> bool:
    """Whether rotating every block of a codeword's support by one place gives another's support.

    It tries the constacyclic shifts, (v_1, ..., v_n) -> (c v_n, v_1, ...), each followed by D -> s D.
    Over a large field it tries only s^n = 1, as any other s needs a further symmetry, D -> s^n D.
    """
    generator, check, tables = code.generator, code.parity_check, code.field.tables
    # Rows without D do not depend on s, and settle most noes at once.
    if not _stays_in_code(generator[: code.forney_indices.count(0)], check, 1, tables):
        return False
    gf, order = code.field, gcd(code.n, code.q - 1)
    scales = gf.exp[:: (gf.q - 1) // order].tolist() if gf.is_large else range(1, gf.q)
    return not code.degree or any(_stays_in_code(generator, check, scale, tables) for scale in scales)


def has_opposite_rotations(code: Code) -> bool:
    """Whether a word of depth 1 stays one if its blocks are rotated in opposite ways, and the second is scaled.

    The first column stays in place. That is so in Theorem 4 of Chan and Xiong (2015), where it is the point 0.
    """
    order, tables = np.append(0, np.roll(np.arange(1, code.n), 1)), code.field.tables
    first, second = sliding_generator(code, 2, True).reshape(-1, 2, code.n).swapaxes(0, 1)
    alone, *cancelling = (
        constant_product(np.ascontiguousarray(block), code.parity_check[:, power].T.copy(), tables).ravel()
        for block, power in ((first[:, order], 0), (first[:, order], 1), (second[:, order.argsort()], 0))
    )
    return not alone.any() and all(each.any() for each in cancelling) and rank(np.array(cancelling), tables) == 1
