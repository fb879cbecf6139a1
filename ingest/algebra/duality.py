"""How a code lies relative to its duals: H(D) generates the module dual, and H(1/D) the time-reversed one.

A code contains a dual exactly if H checks that dual's generator. It is LCD, meeting its time-reversed dual only in
0, exactly if G(1/D) G(D)^T is non-singular, which is the criterion of Massey (1992) read over F(D).
"""

import random
from functools import cache
from math import isqrt

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import Field
from ingest.algebra.polynomial import are_orthogonal, popov, reverse_rows, times_transpose
from ingest.cells import is_square
from ingest.kernels.jit import Array


@cache
def conjugates(gf: Field, is_hermitian: bool) -> Array:
    """Of each element. For the ordinary dual, that is the element itself."""
    return np.asarray(gf.vandermonde(np.arange(gf.q), [isqrt(gf.q) if is_hermitian else 1])[0])


def norms(gf: Field, is_hermitian: bool) -> Array:
    """Each element times its conjugate. To scale a column multiplies its share of H H* by that."""
    return np.asarray(gf.power(gf.log * (1 + (isqrt(gf.q) if is_hermitian else 1))) * (np.arange(gf.q) > 0))


def adjoint_rows(gf: Field, matrix: Array, is_hermitian: bool) -> Array:
    """Reversed in time and conjugated. Those of H generate the dual, and those of G check it."""
    return np.asarray(conjugates(gf, is_hermitian)[reverse_rows(matrix)])


def _is_lcd(code: Code) -> bool:
    """A code and its dual meet in the same subspace, so the smaller Gram matrix decides."""
    smaller, tables = min(code.generator, code.parity_check, key=len), code.field.tables
    return len(popov(times_transpose(reverse_rows(smaller), smaller, tables), tables)) == len(smaller)


def duality_flags(code: Code) -> dict[str, bool]:
    """Those without "module" refer to the time-reversed dual."""
    gf, check, flags = code.field, code.parity_check, {"is_lcd": _is_lcd(code)}
    duals = {"is_": reverse_rows(check), "is_module_": check}
    duals["is_hermitian_"] = adjoint_rows(gf, check, is_square(gf.q))
    for prefix, dual in duals.items():
        may_contain = 2 * code.k >= code.n and (prefix != "is_hermitian_" or is_square(gf.q))
        flags[f"{prefix}dual_containing"] = contains = may_contain and are_orthogonal(dual, check, gf.tables)
        flags[f"{prefix}self_dual"] = contains and 2 * code.k == code.n
    return flags


def scaled_to_lcd(code: Code) -> Code:
    """An LCD code with the same weights, over a field of more than 3 elements.

    With column j scaled by c_j, the Gram determinant is of degree 1 in each c_j^2, and is not the zero polynomial. So
    two different squares for each are enough to avoid its zeros, as in Carlet et al. (2018).
    """
    gf, rng = code.field, random.Random(0)
    while not _is_lcd(code):
        scales = np.array([1 + int(rng.random() * (gf.q - 1)) for _ in range(code.n)])
        code = Code.from_generator(gf, gf.mul[code.generator, scales])
    return code
