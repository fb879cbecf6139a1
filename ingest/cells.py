"""Which field sizes and cells exist, and which are supported."""

import re
from bisect import bisect_right
from collections.abc import Mapping
from functools import cache
from itertools import compress
from math import isqrt
from typing import Any, NamedTuple, TypedDict

from ingest.errors import InputError, require, whole_number
from ingest.limits import MAX_DEGREE, MAX_FIELD_SIZE, check_length

# A cell without its field: (n, k, degree).
Parameters = tuple[int, int, int]


class CellKey(TypedDict):
    """A cell, as the keys of a row or of a job's arguments."""

    q: int
    n: int
    k: int
    degree: int


class Cell(NamedTuple):
    """One entry of a table of best codes: a field size, a length, a dimension and a degree.

    >>> print(Cell(q=8, n=7, k=4, degree=2))
    (7, 4, 2) over GF(8)
    """

    q: int
    n: int
    k: int
    degree: int

    @classmethod
    def of(cls, row: Mapping[Any, Any]) -> "Cell":
        return cls(row["q"], row["n"], row["k"], row["degree"])

    def as_key(self) -> CellKey:
        return CellKey(q=self.q, n=self.n, k=self.k, degree=self.degree)

    def __str__(self) -> str:
        return f"({self.n}, {self.k}, {self.degree}) over GF({self.q})"


def prime_power(q: int) -> tuple[int, int] | None:
    """(p, m) with q = p^m, or None.

    >>> prime_power(27), prime_power(6)
    ((3, 3), None)
    """
    if q < 2:
        return None
    p = next((d for d in range(2, isqrt(q) + 1) if q % d == 0), q)
    m = 0
    while q % p == 0:
        q, m = q // p, m + 1
    return (p, m) if q == 1 else None


def is_square(q: int) -> bool:
    return isqrt(q) ** 2 == q


def _prime_powers(limit: int) -> tuple[int, ...]:
    """By a sieve, since every command waits for this."""
    is_prime, powers = bytearray(b"\1") * (limit + 1), list[int]()
    for p in range(2, isqrt(limit) + 1):
        if is_prime[p]:
            is_prime[p * p :: p] = bytes(len(range(p * p, limit + 1, p)))
            powers += (p**m for m in range(2, limit.bit_length()) if p**m <= limit)
    return tuple(sorted([2, *compress(range(3, limit + 1, 2), is_prime[3::2]), *powers]))


# There are thousands: a loop for each cell should use one of the functions below.
FIELD_SIZES = _prime_powers(MAX_FIELD_SIZE)


def fields_to(largest: int) -> tuple[int, ...]:
    return FIELD_SIZES[: bisect_right(FIELD_SIZES, largest)]


@cache
def extensions(q: int) -> tuple[int, ...]:
    """GF(q) and the supported fields that contain it.

    >>> extensions(16)
    (16, 256, 4096, 65536)
    """
    return tuple(q**m for m in range(1, MAX_FIELD_SIZE.bit_length()) if q**m <= MAX_FIELD_SIZE)


def subfields(q: int) -> tuple[int, ...]:
    """GF(q) comes last."""
    p, m = check_field_size(q)
    return tuple(p**part for part in range(1, m + 1) if m % part == 0)


def check_field_size(q: int) -> tuple[int, int]:
    """(p, m) of a supported field GF(q); InputError for any other q."""
    require(q <= MAX_FIELD_SIZE, f"q = {q} is past the limit: use a field of at most {MAX_FIELD_SIZE} elements.")
    factors = prime_power(q)
    if factors is None:
        nearest = sorted(sorted(FIELD_SIZES, key=lambda size: abs(size - q))[:2])
        raise InputError(
            f"{q} is not a prime power, so there is no field GF({q}). Try q = {nearest[0]} or {nearest[1]}."
        )
    return factors


def check_cell(q: int, n: int, k: int, degree: int) -> Cell:
    """The cell, if it is within the limits."""
    q, n, k, degree = cell = Cell(*map(whole_number, (q, n, k, degree), Cell._fields))
    check_field_size(q)
    require(0 < k < n, f"k = {k} and n = {n}, but a code needs 0 < k < n.")
    check_length(n)
    require(0 <= degree <= MAX_DEGREE, f"The degree {degree} is out of range: give one from 0 to {MAX_DEGREE}.")
    return cell


def read_rate(text: str) -> tuple[int, int]:
    """(k, n). The fraction is not reduced: 2/4 has two inputs and four outputs."""
    remedy = "Give it as k/n, inputs over outputs, such as 1/2."
    if not (found := re.fullmatch(r"\s*([0-9]{1,6})\s*/\s*([0-9]{1,6})\s*", text)):
        raise InputError(f"{text[:40]!r} is no rate. {remedy}")
    k, n = map(int, found.groups())
    require(0 < k < n, f"A code needs 0 < k < n, which the rate {k}/{n} breaks. {remedy}")
    return k, n
