"""(n, k, m k) codes of free distance (m + 1)(n - k + 1), for (m + 1) k <= n < q.

The generator of a Reed-Solomon code of dimension (m + 1) k is cut into the blocks G_0 to G_m. At n = q - 1 these are
the doubly-cyclic codes of Gluesing-Luerssen and Schmale (2006). `ingest/distance/evaluation_theorems.py` has the proof.
"""

from collections.abc import Iterator
from typing import Any

from ingest.cells import Cell, check_cell
from ingest.constructions.family import (
    Built,
    Family,
    Parameter,
    Promise,
    Recipe,
    condition,
    given,
    offered,
    parent_lengths,
    recalled,
    recipes_of,
)
from ingest.lazy import deferred
from ingest.limits import degree_limit

with deferred():
    from ingest.algebra.code import Code
    from ingest.algebra.evaluation import split_powers
    from ingest.algebra.field import field

DEFAULT_LENGTH = 12
_NAME = "The split Reed-Solomon code"


def split_code(q: int, n: int, k: int, memory: int) -> Code:
    check_cell(q, n, k, k * memory)
    condition(n < q, _NAME, "n < q", f"n = {n} and q = {q}")
    condition(0 < memory < n // k, _NAME, "a memory m >= 1 with (m + 1) k <= n", f"m = {memory}, k = {k} and n = {n}")
    return Code.from_generator(gf := field(q), split_powers(gf, gf.exp[:n], k, memory))


def build(**arguments: Any) -> Built:
    q, n, k = given(arguments, "split-reed-solomon", "q", "n", "k")
    check_cell(q, n, k, 0)
    memory = arguments.get("memory", arguments["degree"] // k if "degree" in arguments else n // k - 1)
    degree = arguments.get("degree", memory * k)
    condition(degree == memory * k, _NAME, "the degree to be k times the memory", f"it is {degree}, and k = {k}")
    return Built(split_code(q, n, k, memory), "doubly-cyclic code" if n == q - 1 else "punctured doubly-cyclic code")


def guarantee(cell: Cell) -> Promise | None:
    """Rate 1/n is left to the family `vandermonde`."""
    q, n, k, degree = cell
    if k < 2 or not degree or degree % k or not degree + k <= n < q or degree > degree_limit(n):
        return None
    return Promise(cell, (degree // k + 1) * (n - k + 1), {"q": q, "n": n, "k": k, "memory": degree // k})


def recipes(q: int, max_n: int | None) -> Iterator[Recipe]:
    lengths = range(4, min(q - 1, max_n or DEFAULT_LENGTH) + 1)
    cells = (Cell(q, n, k, degree) for n in lengths for k in range(2, n // 2 + 1) for degree in range(k, n - k + 1, k))
    return recipes_of(offered(guarantee, cells))


def promises(cell: Cell) -> Iterator[Promise]:
    shapes = ((n, k) for n in parent_lengths(cell, cell.q - 1) for k in range(2, n // 2 + 1))
    return offered(guarantee, (Cell(cell.q, n, k, min(cell.degree, n - k) // k * k) for n, k in shapes))


FAMILY = Family(
    name="split-reed-solomon",
    summary="Codes of free distance (m + 1)(n - k + 1) and memory m, for (m + 1) k <= n < q.",
    scope=f"every such code with k >= 2, to length {DEFAULT_LENGTH}",
    parameters=(
        Parameter("q", "integer", "field size"),
        Parameter("n", "integer", "length"),
        Parameter("k", "integer", "dimension"),
        Parameter("memory", "integer", "memory; by default the highest"),
        Parameter("degree", "integer", "in place of the memory: k times that"),
    ),
    build=build,
    recipes=recipes,
    source=recalled("H. Gluesing-Luerssen and W. Schmale", "On doubly-cyclic convolutional codes"),
    promises=promises,
    guarantee=guarantee,
)
