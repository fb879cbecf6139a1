"""The bounds that a closed formula gives, and the distances that the properties ask for.

A block bound on the codewords of low degree also bounds the free distance. Singleton's gives the generalised bound of
Rosenthal and Smarandache (1999); for Plotkin's and Griesmer's see Gluesing-Luerssen and Schmale (2003). The column
bound, strongly MDS and MDP (maximum distance profile) are from Gluesing-Luerssen, Rosenthal and Smarandache (2006).
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count


def singleton_bound(n: int, k: int, degree: int) -> int:
    """The generalised Singleton bound S. A code is MDS when its free distance is S.

    >>> singleton_bound(7, 4, 2)
    6
    """
    return (n - k) * (degree // k + 1) + degree + 1


def column_bound(n: int, k: int, depth: int) -> int:
    """The most that the column distance d_depth can be."""
    return (n - k) * (depth + 1) + 1


def strongly_mds_depth(n: int, k: int, degree: int) -> int:
    """M. A code is strongly MDS when d_M = S."""
    return degree // k - (-degree // (n - k))


def mdp_depth(n: int, k: int, degree: int) -> int:
    """L. A code is MDP when d_L meets its column bound."""
    return degree // k + degree // (n - k)


def _griesmer_length(q: int, dimension: int, distance: int) -> int:
    length, share = 0, distance
    while dimension and share > 1:
        length, share, dimension = length + share, -(-share // q), dimension - 1
    return length + dimension


def griesmer_bound(q: int, n: int, k: int, degree: int) -> int:
    """The Griesmer bound on each [n l, k l - degree] block code of the codewords of degree below l.

    >>> griesmer_bound(2, 2, 1, 4)
    8
    """
    distance = singleton_bound(n, k, degree)
    for blocks in count(degree // k + 1):
        dimension = k * blocks - degree
        while _griesmer_length(q, dimension, distance) > n * blocks:
            distance -= 1
        # From here on a block adds k to the sum and n to the length.
        if q**dimension >= distance:
            break
    return distance


def heller_bound(q: int, n: int, k: int, degree: int) -> int:
    """The Plotkin bound on the same block codes. Griesmer's implies it, so it is never the tighter.

    >>> heller_bound(2, 2, 1, 7), griesmer_bound(2, 2, 1, 7)
    (11, 11)
    """
    first, bounds = degree // k + 1, []
    for blocks in count(first):
        size = q ** min(k * blocks - degree, 64)
        bounds.append(n * blocks * (size - size // q) // (size - 1))
        if n * (blocks + 1) * (q - 1) // q >= min(bounds):  # every later term is at least this
            break
    return int(min(bounds))


def forney_indices_allow(q: int, n: int, forney_indices: Sequence[int], distance: int) -> bool:
    """Whether the Griesmer bound leaves room for this distance in a code with these Forney indices."""
    lengths = range(1, max(forney_indices) + 2 + distance.bit_length())
    dimensions = ((blocks, sum(max(blocks - index, 0) for index in forney_indices)) for blocks in lengths)
    return all(_griesmer_length(q, dimension, distance) <= n * blocks for blocks, dimension in dimensions)


def formula_bounds(q: int, n: int, k: int, degree: int) -> dict[str, int]:
    """By name, the simplest first."""
    cell = q, n, k, degree
    return {
        "Singleton": singleton_bound(n, k, degree),
        "Heller": heller_bound(*cell),
        "Griesmer": griesmer_bound(*cell),
    }


@lru_cache(maxsize=4096)
def formula_bound(q: int, n: int, k: int, degree: int) -> tuple[int, str]:
    """The tightest formula and its name; of equal ones, the simplest."""
    name, value = min(formula_bounds(q, n, k, degree).items(), key=lambda bound: bound[1])
    return value, name
