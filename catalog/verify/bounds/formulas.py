"""The closed-form upper bounds on the distances of a convolutional code.

The codewords that fit into l blocks hold an [n l, k l - degree] block code, the terminated code, whose distance is at
least d_free. Singleton's bound on it gives that of Rosenthal and Smarandache (1999), and Plotkin's that of Heller
(1968). The bound of Griesmer (1960) is at least as tight as both. Column distances obey d_j <= (n - k)(j + 1) + 1;
Gluesing-Luerssen, Rosenthal and Smarandache (2006) define MDP and strongly MDS by the depths L and M below.
"""

from collections import Counter
from functools import cache
from itertools import product
from math import comb

Depth = int | None  # the j of a column distance d_j, or None for the free distance
_MAX_RADIUS = 12


def singleton(n: int, k: int, degree: int) -> int:
    return (n - k) * (degree // k + 1) + degree + 1


def mdp_depth(n: int, k: int, degree: int) -> int:
    """L, the last depth at which the bound on the column distance is within the Singleton bound."""
    return degree // k + degree // (n - k)


def targets(n: int, k: int, degree: int) -> dict[str, tuple[Depth, int]]:
    """For each flag, the depth of the distance that decides it, and the value that this must have."""
    checks, bound, big_l = n - k, singleton(n, k, degree), mdp_depth(n, k, degree)
    big_m = big_l + (degree % checks > 0)
    return {"is_mds": (None, bound), "is_strongly_mds": (big_m, bound), "is_mdp": (big_l, checks * (big_l + 1) + 1)}


def heller_gives(q: int, n: int, k: int, degree: int, bound: int) -> bool:
    """Whether the mean weight of the non-zero words of some terminated code is below bound + 1."""
    sizes = ((n * blocks, q ** (k * blocks - degree)) for blocks in range(degree // k + 1, 2 * (bound + 1) // n + 1))
    return any(length * (q - 1) * size < (bound + 1) * q * (size - 1) for length, size in sizes)


def has_too_few_columns(q: int, n: int, k: int, degree: int) -> bool:
    """Whether any parity check has two columns that agree up to a factor c D^j, and so a codeword of weight 2.

    Of the q^(n - k + degree) columns, q^degree are multiples of D, and the rest fall into classes of q - 1.
    """
    return bool(n * (q - 1) > q ** (n - k + degree) - q**degree)


def _ball(q: int, length: int, radius: int) -> int:
    return sum(comb(length, weight) * (q - 1) ** weight for weight in range(radius + 1))


def _blocks_by_syndrome(q: int, n: int, support: int, radius: int) -> dict[tuple[int, bool], int]:
    """The light non-zero blocks, by weight and by whether a row with so many non-zero entries gives them zero."""
    counts: dict[tuple[int, bool], int] = Counter()
    zero_sums = 1  # of so many non-zero symbols
    for inside in range(radius + 1):
        for outside in range(not inside, radius - inside + 1):
            places = comb(support, inside) * comb(n - support, outside) * (q - 1) ** outside
            counts[inside + outside, True] += places * zero_sums
            counts[inside + outside, False] += places * ((q - 1) ** inside - zero_sums)
        zero_sums = (q - 1) ** inside - zero_sums
    return counts


@cache
def has_too_few_syndromes(q: int, n: int, k: int, degree: int, distance: int) -> bool:
    """Sphere packing modulo shifts: correctable patterns that are not shifts of each other need syndromes that are not.

    Patterns of l blocks have syndromes of l blocks and `degree` symbols. If n - k = 1, the row can be taken to have no
    delayed entry, and a syndrome is a block shorter for each end of its pattern that the row's end gives zero.
    """
    radius = min((distance - 1) // 2, _MAX_RADIUS)
    if radius < 1 or _ball(q, n * (2 * radius + 2), radius) < q**degree:
        return False
    spare = {
        blocks: q ** (degree + (n - k) * blocks) - q ** (degree + (n - k) * (blocks - 1))
        - _ball(q, n * blocks, radius) + _ball(q, n * (blocks - 1), radius)
        for blocks in range(1, 2 * radius + 1)
    }  # fmt: skip

    def longer_patterns(blocks: int, full_columns: int) -> int:
        ends = product(*(_blocks_by_syndrome(q, n, support, radius).items() for support in (n, full_columns)))
        return sum(
            count * other_count * _ball(q, n * (blocks - 1 + extra), radius - weight - other_weight)
            for ((weight, is_late), count), ((other_weight, is_early), other_count) in ends
            for extra in range(is_late + is_early)
        )

    return min(spare.values()) < 0 or (
        n - k == 1 and all(any(longer_patterns(blocks, a) > spare[blocks] for blocks in spare) for a in range(n + 1))
    )


def _griesmer_length(q: int, dimension: int, distance: int) -> int:
    """The sum of ceil(distance / q^i) for i below the dimension. Late terms count as 1, which is never too much."""
    return sum(-(-distance // q**i) for i in range(min(dimension, 24))) + max(dimension - 24, 0)


@cache
def formula_bound(q: int, n: int, k: int, degree: int) -> int:
    """The largest d within the Singleton bound that Griesmer's bound allows in every terminated code."""
    first, bound = degree // k + 1, singleton(n, k, degree)
    blocks = range(first, first + 1 + bound.bit_length())  # past the dimension log2(d), the test only gets easier
    return next(d for d in range(bound, 0, -1) if all(_griesmer_length(q, k * b - degree, d) <= n * b for b in blocks))
