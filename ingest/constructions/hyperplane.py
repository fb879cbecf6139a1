"""MDP (n, n - 1, 2) codes over GF(2^m), for 2 n <= 2^m: Barbero and Ytrehus (2017).

Entry j of the parity check is 1 + x_j D + x_j (x_j + c) D^2, where the x_j have trace 0 and c has trace 1. The proof in
`ingest/distance/evaluation_theorems.py` needs only that no x_i + x_j + c is one of the x. In odd characteristic p, take
c = 0 and the x whose trace lies between p / 3 and 2 p / 3, which are about a third of the field.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from ingest.cells import Cell, check_field_size
from ingest.constructions.family import (
    Built,
    Family,
    Parameter,
    Promise,
    Recipe,
    condition,
    given,
    offered,
    recalled,
    recipes_of,
)
from ingest.lazy import deferred
from ingest.limits import MAX_LENGTH, check_size, degree_limit
from ingest.properties import MDP, MDS, STRONGLY_MDS

with deferred():
    import numpy as np

    from ingest.algebra.code import Code
    from ingest.algebra.evaluation import parabola
    from ingest.algebra.field import Field, field
    from ingest.kernels.jit import Array

_DEFAULT_LENGTH = 32


def longest(q: int) -> int:
    """
    >>> longest(256), longest(27), longest(29)
    (128, 9, 10)
    """
    p, _ = check_field_size(q)
    return min(q // p * ((p + 1) // 3), MAX_LENGTH)


def _traces(gf: Field) -> Array:
    total = np.zeros(gf.q, gf.dtype)
    for conjugates in gf.vandermonde(np.arange(gf.q), [gf.p**power for power in range(gf.m)]):
        total = gf.add[total, conjugates]
    return total


def _is_theirs(_reference: str, arguments: Mapping[str, Any]) -> bool:
    return isinstance(q := arguments.get("q"), int) and q % 2 == 0


def build(**arguments: Any) -> Built:
    (q,) = given(arguments, "hyperplane", "q")
    n = arguments.get("n", longest(q))
    condition(4 <= n <= longest(q), "The hyperplane code", f"4 <= n <= {longest(q)} over GF({q})", f"n = {n}")
    check_size(n, 2)
    traces, third = _traces(gf := field(q)), (gf.p + 1) // 3
    is_point, shift = (traces == 0, np.argmax(traces)) if gf.p == 2 else ((third <= traces) & (traces < 2 * third), 0)
    matrix = parabola(gf, np.flatnonzero(is_point)[:n].astype(gf.dtype), int(shift))
    code = (Code.from_generator if arguments.get("dual") else Code.from_parity_check)(gf, matrix)
    name = "code of degree 2" if gf.p == 2 else "code of degree 2, carried to odd characteristic"
    return Built(code, f"dual of the {name}" if arguments.get("dual") else name)


def guarantee(cell: Cell) -> Promise | None:
    q, n, k, degree = cell
    if degree != 2 or k not in (1, n - 1) or not 4 <= n <= longest(q) or degree > degree_limit(n):
        return None
    if k == 1:
        return Promise(cell, 3 * n - 2, {"q": q, "n": n, "dual": True}, (MDP,))
    return Promise(cell, 4, {"q": q, "n": n}, (MDS, STRONGLY_MDS, MDP))


def recipes(q: int, max_n: int | None) -> Iterator[Recipe]:
    lengths = range(4, min(longest(q), max_n or _DEFAULT_LENGTH) + 1)
    return recipes_of(offered(guarantee, (Cell(q, n, k, 2) for n in lengths for k in (n - 1, 1))))


def promises(cell: Cell) -> Iterator[Promise]:
    n = min(max(cell.k + 1, 4), longest(cell.q))
    return offered(guarantee, [Cell(cell.q, n, n - 1, 2)] if cell.degree >= 2 else [])


FAMILY = Family(
    name="hyperplane",
    summary="MDP (n, n - 1, 2) codes and their duals, of length up to q/2 in characteristic 2 and about q/3 otherwise.",
    scope=f"every such code to length {_DEFAULT_LENGTH}",
    parameters=(
        Parameter("q", "integer", "field size"),
        Parameter("n", "integer", "length; by default the greatest"),
        Parameter("dual", "switch", "the (n, 1, 2) code that the parity check generates"),
    ),
    build=build,
    recipes=recipes,
    source=recalled(
        "A. Barbero and O. Ytrehus", "Rate (n-1)/n systematic MDS convolutional codes over GF(2^m)", _is_theirs
    ),
    promises=promises,
    guarantee=guarantee,
    field_size="MDP (n, n - 1, 2) and (n, 1, 2) for q = 2^m >= 2n, or any q of about 3n",
)
