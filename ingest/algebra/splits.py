"""Parity checks H_0 + H_1 D made by splitting the rows of that of an MDS block code, after Chan and Xiong (2015).

A codeword of one block lies in the block code. A longer one starts with a block that H_0 checks and ends with one that
H_1 checks, so it weighs no less if both parts check MDS codes too (Lemma 3). The block code is Reed-Solomon of length
below q (Theorem 3) or q (4), or has length q + 1 and is cyclic (5, 6) or constacyclic (7). In Theorems 4, 5 and 7, H_1
need not check an MDS code, and the proof also uses the zero rows that pad it, or the order of its rows.

`redundancy` is the number of rows of H_0 and `degree` that of H_1.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ingest.lazy import deferred

with deferred():
    import numpy as np

    from ingest.algebra.field import Field
    from ingest.algebra.polynomial import as_elements
    from ingest.algebra.quadratic import Pair, circle_extension, root_rows
    from ingest.kernels.jit import Array


class Split(NamedTuple):
    """The exponents of the checks in H_0 and in H_1, in the order of their rows."""

    head: list[int]
    tail: list[int]


def stack_parts(parts: Sequence[Array]) -> Array:
    """The polynomial matrix whose coefficient of D^i is parts[i], below enough zero rows."""
    rows, n = parts[0].shape
    matrix = np.zeros((rows, len(parts), n), np.result_type(*map(as_elements, parts)))
    for power, part in enumerate(parts):
        matrix[rows - len(part) :, power] = part
    return matrix


def split_of(theorem: int, redundancy: int, degree: int) -> Split:
    """Exponents of the points (Theorems 3 and 4) or of the root of unity (5 to 7)."""
    if theorem in (3, 4):
        tail = list(range(redundancy, redundancy + degree))
        return Split(list(range(redundancy)), tail if theorem == 3 else tail[::-1])
    if theorem == 6:
        return Split(list(range(degree % 2, degree + 1, 2)), list(range(1 - degree % 2, degree + 1, 2)))
    first, end = (0 if theorem == 5 else 1), redundancy // 2 + 1
    return Split(list(range(first, end)), list(range(end, end + degree // 2)))


def evaluation_points(gf: Field, theorem: int, n: int) -> Array:
    return gf.exp[:n] if theorem == 3 else np.append(np.uint8(0), gf.power(np.arange(1, n)))


def default_twist(gf: Field, theorem: int) -> Pair:
    """1 for the cyclic codes; else the element whose norm is 1 / primitive, as in the paper's Example 10."""
    if theorem != 7:
        return (1, 0)
    return circle_extension(gf).twist(int(gf.power(-1)))


@lru_cache(maxsize=64)  # a construction and its recogniser ask in turn
def split_check(gf: Field, theorem: int, n: int, redundancy: int, degree: int) -> Array:
    """H(D) of Theorem 3, 4, 5, 6 or 7, for parameters that meet its conditions. Do not change it in place."""
    return stack_parts([block_check(gf, theorem, n, part) for part in split_of(theorem, redundancy, degree)])


def block_check(gf: Field, theorem: int, n: int, exponents: Sequence[int]) -> Array:
    """The rows of the block code's parity check that belong to these exponents."""
    if theorem in (3, 4):
        return gf.vandermonde(evaluation_points(gf, theorem, n), exponents)
    rows = root_rows(gf, circle_extension(gf).trace, default_twist(gf, theorem))
    # The root 1 lies in GF(q) and gives one check; every other gives two.
    return np.concatenate([rows[j] if j else rows[0, :1] for j in exponents])


def failed_condition(q: int, theorem: int, n: int, k: int, degree: int) -> str | None:
    """The first condition of the theorem that an (n, k, degree) code over GF(q) fails."""
    redundancy = n - k
    conditions = {"degree >= 1": degree >= 1, "k > degree": k > degree, "degree <= n - k": degree <= redundancy}
    if theorem == 3:
        conditions["n <= q - 1"] = n <= q - 1
    elif theorem == 4:
        conditions["n = q"] = n == q
    elif theorem == 6:
        conditions |= {"n = q + 1": n == q + 1, "an even q": q % 2 == 0, "k = q - degree": k == q - degree}
    else:
        conditions |= {"n = q + 1": n == q + 1, "q >= 5": q >= 5, "an even degree": degree % 2 == 0}
        if theorem == 5:
            conditions |= {"an odd n - k": redundancy % 2 == 1, "2 degree <= n - k + 1": 2 * degree <= redundancy + 1}
        else:
            conditions |= {"an even n - k": redundancy % 2 == 0, "2 degree <= n - k": 2 * degree <= redundancy}
    return next((text for text, holds in conditions.items() if not holds), None)


def theorems_for_length(q: int, n: int) -> tuple[int, ...]:
    return (3,) if n < q else (4,) if n == q else (5, 6, 7)
