"""Codes of very low rate over any field, from partial simplex codes: Abreu, Lieb and Rosenthal (2023), for q = 2.

Stack the coefficients of each column of G(D), with G_0 on top. The columns are then the points of a projective space,
less those whose top k coordinates are zero. So n = q^degree (q^k - 1) / (q - 1), and every block's weight is known:
see `ingest/distance/evaluation_theorems.py`.
"""

from collections.abc import Iterator
from itertools import product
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
from ingest.limits import MAX_LENGTH

with deferred():
    import numpy as np

    from ingest.algebra.code import Code
    from ingest.algebra.evaluation import all_vectors
    from ingest.algebra.field import field

_DEFAULT_LENGTH = 32


def _cells(q: int, max_n: int) -> Iterator[Cell]:
    sizes = product(range(1, MAX_LENGTH.bit_length()), repeat=2)
    cells = (Cell(q, q**degree * (q**k - 1) // (q - 1), k, degree) for k, degree in sizes)
    return (cell for cell in cells if cell.n <= min(max_n, MAX_LENGTH))


def build(**arguments: Any) -> Built:
    (q, degree), k = given(arguments, "partial-simplex", "q", "degree"), arguments.get("k", 1)
    check_field_size(q)
    needs = f"k and the degree to be 1 or more, and the length q^degree (q^k - 1) / (q - 1) at most {MAX_LENGTH}"
    fits = (k, degree) in (cell[2:] for cell in _cells(q, MAX_LENGTH))
    condition(fits, "The partial simplex code", needs, f"q = {q}, k = {k} and the degree is {degree}")
    tops, states = all_vectors(gf := field(q), k), all_vectors(gf, degree)
    tops = tops[:, tops[np.argmax(tops != 0, axis=0), np.arange(q**k)] == 1]
    stacked = np.vstack([np.repeat(tops, q**degree, axis=1), np.tile(states, tops.shape[1])])
    blocks = np.pad(stacked, ((0, -degree % k), (0, 0))).reshape(-1, k, stacked.shape[1])
    name = "partial simplex code" if q == 2 else "partial simplex code, carried to a larger field"
    return Built(Code.from_generator(gf, np.ascontiguousarray(blocks.transpose(1, 0, 2))), name)


def guarantee(cell: Cell) -> Promise | None:
    q, n, k, degree = cell
    if not degree or q > n or cell not in _cells(q, n):
        return None
    first = q ** (k + degree - 1)
    return Promise(cell, first + degree // k * (first - q ** (degree - 1)), {"q": q, "k": k, "degree": degree})


def recipes(q: int, max_n: int | None) -> Iterator[Recipe]:
    return recipes_of(offered(guarantee, _cells(q, max_n or _DEFAULT_LENGTH)))


FAMILY = Family(
    name="partial-simplex",
    summary="Codes of length q^degree (q^k - 1) / (q - 1) over any field, whose column distances grow evenly.",
    scope=f"every such code to length {_DEFAULT_LENGTH}",
    parameters=(
        Parameter("q", "integer", "field size"),
        Parameter("degree", "integer", "degree"),
        Parameter("k", "integer", "dimension; by default 1"),
    ),
    build=build,
    recipes=recipes,
    source=recalled(
        "Z. Abreu, J. Lieb and J. Rosenthal",
        "Binary convolutional codes with optimal column distances",
        lambda _reference, arguments: arguments.get("q") == 2,
    ),
    promises=lambda cell: offered(guarantee, _cells(cell.q, cell.n)),
    guarantee=guarantee,
)
