"""A code whose entries lie in a subfield has the distances of its code over that subfield.

In a basis of the field over the subfield, each coordinate of a codeword, whole or truncated, is a codeword of
the smaller code and lies within its support.

From GF(s) to GF(q) the spectrum is multiplied by (q - 1)/(s - 1). That holds only below the weight d + d/s, where two
independent codewords can first share a support.
"""

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import field


def restricted(code: Code) -> Code:
    """The code over the least field that holds its entries. Over a small field, which is cheap, it stays as it is.

    >>> restricted(Code.from_dict({"q": 343, "generator": [[[1, 1], [1, 3]]]})).q
    7
    """
    gf = code.field
    if not gf.is_large:
        return code
    logarithms = gf.log[code.generator]
    for size in (gf.p**m for m in range(1, gf.m) if gf.m % m == 0):
        if not (logarithms % ((gf.q - 1) // (size - 1))).any():
            small = field(size)
            back = np.zeros(gf.q, small.dtype)
            back[gf.embedding(small.modulus)] = np.arange(size)
            return Code(small, back[code.generator], back[code.parity_check], small.modulus)
    return code


def extended_counts(counts: dict[int, int], small: int, large: int) -> dict[int, int]:
    """The terms of a spectrum, from d_free on, that decide those over a larger field.

    By Griesmer's bound two independent codewords cover d + d / small places. A smaller support holds only the
    multiples of one codeword, over either field.

    >>> extended_counts({3: 6, 4: 12}, 4, 1024)
    {3: 2046}
    """
    distance = min(counts, default=0)
    kept = [weight for weight in counts if (weight - distance) * small < distance]
    return {weight: counts[weight] // (small - 1) * (large - 1) for weight in kept}
