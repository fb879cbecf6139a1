"""MDS codes of any rate and degree: Smarandache, Gluesing-Luerssen and Rosenthal (2001), Theorem 3.3.

Let S be the generalised Singleton bound, alpha a primitive element, and n a divisor of q - 1. The polynomial g(x) with
the roots 1, alpha, ..., alpha^(S - 2) generates a Reed-Solomon code of length q - 1 and distance S. Row i of G(D) is
x^i g(x), for i < k, cut into blocks of n coefficients. If at most n - k of the roots have the same n-th power, the free
distance is at least S too (Theorem 3.1). That holds when S - 1 <= (n - k)(q - 1)/n.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import count
from math import gcd
from typing import Any

from ingest.bounds import singleton_bound
from ingest.cells import Cell, prime_power
from ingest.constructions.family import Built, Family, Parameter, Promise, Recipe, condition, given, mds_promises, paper
from ingest.errors import require
from ingest.lazy import deferred
from ingest.limits import MAX_DEGREE, MAX_FIELD_SIZE, MAX_LENGTH, check_size, degree_limit

with deferred():
    import numpy as np

    from ingest.algebra.code import Code
    from ingest.algebra.field import Field, field
    from ingest.algebra.polynomial import shifted_phases
    from ingest.algebra.validation import read_modulus
    from ingest.kernels.jit import Array

_THEOREM = "Theorem 3.3"


def _fits(q: int, n: int, k: int, degree: int) -> bool:
    return (q - 1) % n == 0 and singleton_bound(n, k, degree) - 1 <= (q - 1) // n * (n - k)


def smallest_field(n: int, k: int, degree: int, characteristic: int | None = None) -> int:
    """The least q over which the construction works.

    >>> smallest_field(3, 2, 5), smallest_field(3, 2, 5, characteristic=2)
    (25, 64)
    """
    if characteristic is None:
        return next(q for q in count(n + 1, n) if _fits(q, n, k, degree) and prime_power(q))
    is_prime = characteristic <= MAX_FIELD_SIZE and prime_power(characteristic) == (characteristic, 1)
    condition(is_prime, _THEOREM, f"a prime characteristic below {MAX_FIELD_SIZE}", f"it is {characteristic}")
    condition(n % characteristic, _THEOREM, "n prime to the characteristic", f"{characteristic} divides {n}")
    return int(next(q for m in count(1) if _fits(q := characteristic**m, n, k, degree)))


def encoder(gf: Field, n: int, k: int, degree: int, modulus: list[int] | None = None) -> Array:
    """G(D) as the paper writes it, with a root of the modulus as the primitive element."""
    exponent = 1
    if modulus is not None:
        require(gf.m > 1, f"{gf} is a prime field and has no modulus to choose. Omit --modulus.")
        exponent = int(gf.log[gf.embedding(read_modulus(modulus, gf))[gf.p]])
        condition(gcd(exponent, gf.q - 1) == 1, _THEOREM, "a primitive modulus", f"{modulus} is not primitive")
    roots = gf.power(exponent * np.arange(singleton_bound(n, k, degree) - 1))
    return shifted_phases(gf.from_roots(roots), n, k)


def build(**arguments: Any) -> Built:
    n, k, degree = given(arguments, "sgr", "n", "k", "degree")
    condition(0 < k < n and degree >= 0, _THEOREM, "0 < k < n and degree >= 0", f"they are ({n}, {k}, {degree})")
    check_size(n, degree)
    least = smallest_field(n, k, degree, arguments.get("characteristic"))
    q = arguments.get("q", least)
    require(
        "q" in arguments or least <= MAX_FIELD_SIZE,
        f"The smallest field for ({n}, {k}, {degree}) is GF({least}), which is past the limit of "
        f"{MAX_FIELD_SIZE} elements. Choose a lower degree.",
    )
    gf, roots = field(q), singleton_bound(n, k, degree) - 1
    condition(arguments.get("characteristic", gf.p) == gf.p, _THEOREM, "q of that characteristic", f"q = {q}")
    remedy = f". The smallest field that works is GF({least})"
    condition((q - 1) % n == 0, _THEOREM, "n to divide q - 1", f"n = {n} and q = {q}{remedy}")
    room = (q - 1) // n * (n - k)
    condition(roots <= room, _THEOREM, "S - 1 <= (n - k)(q - 1)/n", f"{roots} > {room}{remedy}")
    generator = encoder(gf, n, k, degree, arguments.get("modulus"))
    return Built(Code.from_generator(gf, generator), _THEOREM, {"smallest_field": least})


def _shapes(q: int, max_n: int | None) -> Iterator[tuple[int, int]]:
    lengths = range(2, min(q - 1, max_n or MAX_LENGTH, MAX_LENGTH) + 1)
    return ((n, k) for n in lengths if (q - 1) % n == 0 for k in range(1, n))


def _highest_degree(q: int, n: int, k: int) -> int:
    """Within the theorem and the limits. Every lower degree fits too."""
    return bisect_left(range(1, degree_limit(n) + 1), True, key=lambda degree: not _fits(q, n, k, degree))


def recipes(q: int, max_n: int | None) -> Iterator[Recipe]:
    for n, k in _shapes(q, max_n):
        for degree in range(1, _highest_degree(q, n, k) + 1):
            yield Recipe(n, degree, {"q": q, "n": n, "k": k, "degree": degree})


def count_recipes(q: int, max_degree: int | None) -> int:
    cap = MAX_DEGREE if max_degree is None else max_degree
    return sum(min(_highest_degree(q, n, k), cap) for n, k in _shapes(q, None))


def guarantee(cell: Cell) -> Promise | None:
    return next(mds_promises([(cell, dict(cell.as_key()))], cell)) if cell.degree and _fits(*cell) else None


def promises(cell: Cell) -> Iterator[Promise]:
    """Of each length and dimension, the highest degree that the cell allows."""
    shapes = ((n, k) for n, k in _shapes(cell.q, cell.n) if n - k <= cell.n - cell.k)
    cells = (Cell(cell.q, n, k, min(_highest_degree(cell.q, n, k), cell.degree)) for n, k in shapes)
    return mds_promises(((each, dict(each.as_key())) for each in cells if each.degree), cell)


FAMILY = Family(
    name="sgr",
    summary="MDS codes of any rate and degree, over a large field with n dividing q - 1.",
    scope="every (n, k, degree) of Theorem 3.3 with degree at least 1",
    parameters=(
        Parameter("n", "integer", "length"),
        Parameter("k", "integer", "dimension"),
        Parameter("degree", "integer", "degree"),
        Parameter("q", "integer", "field size; by default the smallest that works"),
        Parameter("characteristic", "integer", "take the smallest field of this characteristic"),
        Parameter("modulus", "integers", "alpha is a root of this, lowest power first; by default Conway's"),
    ),
    build=build,
    recipes=recipes,
    count_recipes=count_recipes,
    source=paper("R. Smarandache, H. Gluesing-Luerssen and J. Rosenthal", "Constructions for MDS-Convolutional Codes"),
    large_field_advice="The degrees of sgr run high there, so give --max-degree too.",
    promises=promises,
    guarantee=guarantee,
    is_slow_to_build=True,
    field_size="MDS (n, k, degree) where n divides q - 1, for q of about n^2 degree / (k (n - k))",
    written_matrix=lambda a: encoder(field(a["q"]), a["n"], a["k"], a["degree"], a.get("modulus")),
)
