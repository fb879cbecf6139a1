"""Sphere packing modulo shifts: a bound for high rates, which counts syndromes up to a power of D.

Let the free distance exceed 2t, and let H(D) be a minimal parity check, of r = n - k rows. Take two non-zero error
patterns e and e' of weight at most t. If their syndromes agree up to D^j, then e - D^j e' is a codeword of weight at
most 2t, and so zero. No syndrome is zero either. So patterns that differ up to a shift have syndromes that do.

A pattern of at most l blocks has a syndrome whose row i has degree below v_i + l, for the row degrees v_i. That still
holds when it is divided by D until it has a constant term, and q^(degree + rl) - q^(degree + r(l - 1)) syndromes do.
With V(N) words of length N and weight at most t, there are V(nl) - V(n(l - 1)) such patterns that start at time 0. The
second number cannot exceed the first.

With one row, more patterns have so short a syndrome. A delay changes no weight, so every entry of H can be taken to
have a constant term; let a of them have a term D^degree. The syndrome starts a step late if H_0 kills the first block
of the pattern, and ends a step early if H_degree kills the last. So the patterns of l + 1 blocks with one such end
count too, and those of l + 2 blocks with both. The distance is impossible if, for every a, some l gives too many.
"""

from math import comb, log

from ingest.cells import Cell

SHIFTED_SPHERES = "sphere packing modulo shifts"
MAX_RADIUS = 12

Enumerator = list[int]  # how many words have each weight, up to the radius


def _product(left: Enumerator, right: Enumerator) -> Enumerator:
    return [sum(left[part] * right[weight - part] for part in range(weight + 1)) for weight in range(len(left))]


def _words(q: int, length: int, radius: int) -> Enumerator:
    return [comb(length, weight) * (q - 1) ** weight for weight in range(radius + 1)]


def _killed(q: int, n: int, support: int, radius: int) -> Enumerator:
    """The non-zero blocks that are orthogonal to a row with so many non-zero entries."""
    sums = [comb(support, w) * ((q - 1) ** w + (-1) ** w * (q - 1)) // q for w in range(radius + 1)]
    return [0, *_product(sums, _words(q, n - support, radius))[1:]]


def _patterns(cell: Cell, radius: int, blocks: int, full_columns: int | None) -> int:
    """Those that start at time 0, and whose syndrome is as short as that of so many blocks."""
    q, n, _, _ = cell
    block, between = [0, *_words(q, n, radius)[1:]], _words(q, n * (blocks - 1), radius)
    count = sum(_product(block, between))
    if full_columns is not None:
        late, early = _killed(q, n, n, radius), _killed(q, n, full_columns, radius)
        both = _product(late, early)
        either = [a + b - c for a, b, c in zip(_product(late, block), _product(block, early), both, strict=True)]
        count += sum(_product(either, between)) + sum(_product(both, _words(q, n * blocks, radius)))
    return count


def exceeds_shifted_spheres(cell: Cell, distance: int) -> bool:
    """
    >>> [exceeds_shifted_spheres(Cell(2, n, n - 1, 10), 7) for n in (9, 10, 11)]
    [False, True, True]
    """
    (q, n, k, degree), radius = cell, min((distance - 1) // 2, MAX_RADIUS)
    # A sphere has at most (e N q / radius)^radius words, which settles most cases. A larger l only gives more room.
    lengths = [
        blocks
        for blocks in range(1, 2 * radius + 1)
        if radius * log(3 * n * (blocks + 2) * q / radius) + 1 > (degree + (n - k) * blocks) * log(q)
    ]

    def is_crowded(full_columns: int | None) -> bool:
        syndromes = {blocks: q ** (degree + (n - k) * (blocks - 1)) * (q ** (n - k) - 1) for blocks in lengths}
        return any(_patterns(cell, radius, blocks, full_columns) > syndromes[blocks] for blocks in lengths)

    return is_crowded(None) or (n - k == 1 and all(map(is_crowded, range(n + 1))))
