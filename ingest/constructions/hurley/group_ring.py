"""Sparse units of the group ring of C_m x C_4, for the LDPC codes of Hurley (2025), Algorithm 1.

The matrix of a unit with few terms serves as V, so every parity check cut from it is sparse. With generators g and h of
the two factors, the element g^i h^j has number j m + i.
"""

import random

from ingest.constructions.family import condition
from ingest.errors import InputError
from ingest.lazy import deferred

with deferred():
    import numpy as np

    from ingest.algebra import linear
    from ingest.algebra.field import Field
    from ingest.kernels.jit import Array

_ATTEMPTS = 20_000


def _quotient(m: int, left: Array, right: Array) -> Array:
    return np.asarray((left // m - right // m) % 4 * m + (left - right) % m)


def element_matrix(m: int, support: list[int]) -> Array:
    """Entry (a, b) is the coefficient of b / a in the sum of these group elements."""
    is_valid = len(set(support)) == len(support) and all(0 <= number < 4 * m for number in support)
    condition(is_valid, "A group-ring element", f"distinct numbers from 0 to {4 * m - 1}", f"they are {support}")
    numbers = np.arange(4 * m)
    return np.isin(_quotient(m, numbers, numbers[:, None]), support).astype(np.uint8)


def has_four_cycles(m: int, support: list[int]) -> bool:
    """Two columns share two rows exactly when a quotient of two elements of the support repeats."""
    numbers = np.array(support)
    quotients = _quotient(m, numbers, numbers[:, None]).ravel().tolist()
    return len(set(quotients)) <= len(support) * (len(support) - 1)


def sparse_unit(gf: Field, m: int, weight: int, seed: int) -> list[int]:
    """The support of a unit without 4-cycles."""
    condition(weight > 0 and weight % gf.p, "A unit", f"a weight that {gf.p} does not divide", f"it is {weight}")
    condition(weight * (weight - 1) < 4 * m, "Girth 6", "weight (weight - 1) < 4 m", f"weight = {weight}, m = {m}")
    rng = random.Random(seed)
    for _ in range(_ATTEMPTS):
        support = sorted({int(rng.random() * 4 * m) for _ in range(weight)})
        is_candidate = len(support) == weight and not has_four_cycles(m, support)
        if is_candidate and linear.rank(element_matrix(m, support), gf.tables) == 4 * m:
            return support
    raise InputError(f"No unit of weight {weight} without 4-cycles was found for m = {m}. Raise --m or lower --weight.")


def pairing_without_four_cycles(sparse: Array, seed: int) -> list[int]:
    """An order of the columns of V for a rate 1/2, memory 1 code.

    A check joins column i with column i + n/2, so two checks close a 4-cycle when both of their halves
    overlap, even though V has none. Seeded swaps remove these where they can. They also keep two entries of
    each row of V in each half, since a symbol that one half barely checks gives a low-weight first block.
    """
    n, rng = len(sparse), random.Random(seed)
    overlaps = (sparse.T.astype(int) @ sparse > 0) & ~np.eye(n, dtype=bool)
    order = np.arange(n)

    def faults() -> int:
        first, second = order[: n // 2], order[n // 2 :]
        cycles = (overlaps[first][:, first] & overlaps[second][:, second]).sum()
        return int(cycles + sum((np.count_nonzero(sparse[:, half], axis=1) < 2).sum() for half in (first, second)))

    current = faults()
    for _ in range(_ATTEMPTS):
        if not current:
            break
        swap = [int(rng.random() * n), int(rng.random() * n)]
        order[swap] = order[swap[::-1]]
        if (trial := faults()) <= current:
            current = trial
        else:
            order[swap] = order[swap[::-1]]
    return [int(column) for column in order]
