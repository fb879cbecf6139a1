"""What the type of a code says about its cell."""

from collections.abc import Callable, Mapping
from math import isqrt
from typing import Any

from catalog.verify.algebra.arithmetic import Arithmetic, Matrix, degrees
from catalog.verify.algebra.popov import popov
from catalog.verify.bounds.cell_bound import Cell

SEARCHED_TYPES = ("dual-containing", "hermitian-dual-containing", "lcd")
_DUAL_TYPES = ("self-dual", "hermitian-self-dual", *SEARCHED_TYPES)


def _is_systematic(field: Arithmetic, generator: Matrix, check: Matrix) -> bool:
    """The first k columns of G are invertible over F[D] exactly if the others of H are."""
    square = min(generator[:, : len(generator)], check[:, len(generator) :], key=len)
    return field.has_full_rank(square) and not degrees(popov(field, square)).any()


# The types without a column of their own, each with a test of G and H, which are indexed [row, column, power].
FURTHER_TYPES: dict[str, Callable[[Arithmetic, Matrix, Matrix], bool]] = {"systematic": _is_systematic}
TYPES = (*_DUAL_TYPES, *FURTHER_TYPES)


def has_type(code: Mapping[str, Any], name: str) -> bool:
    """By its row."""
    if name in FURTHER_TYPES:
        return bool((code.get("further_types") or {}).get(name))
    return bool(code.get("is_" + name.replace("-", "_")))


def searched_as(name: str) -> str:
    return name.replace("self-dual", "dual-containing")


def allows(name: str, cell: Cell) -> bool:
    q, n, k, _ = cell
    if name in FURTHER_TYPES:
        return True
    has_rate = 2 * k == n if "self" in name else 2 * k >= n or name == "lcd"
    return has_rate and (isqrt(q) ** 2 == q or "hermitian" not in name)


def is_impossible(name: str, cell: Cell) -> bool:
    """At D = 1 a self-dual code becomes a self-dual block code, which needs (-1)^k to be a square."""
    q, n, k, _ = cell
    return searched_as(name) == "dual-containing" and n == 2 * k and q % 4 == 3 and k % 2 == 1


def divisor(name: str, cell: Cell) -> int:
    """Of every weight. In these fields a word's product with itself is its weight, modulo the characteristic."""
    q, n, k, _ = cell
    known = {("dual-containing", 2): 2, ("dual-containing", 3): 3, ("hermitian-dual-containing", 4): 2}
    return known.get((searched_as(name), q), 1) if n == 2 * k else 1
