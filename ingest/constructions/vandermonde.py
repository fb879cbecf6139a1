"""MDS codes of rate 1/n, for degree < n < q: Gluesing-Luerssen and Langfeld (2006).

Entry j of the generator is the sum of (a^j D)^i for i <= degree. It is the split Reed-Solomon code with k = 1, whose
free distance n (degree + 1) meets the Singleton bound.
"""

from collections.abc import Iterator
from typing import Any

from ingest.cells import Cell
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
from ingest.constructions.split_reed_solomon import DEFAULT_LENGTH, split_code
from ingest.limits import degree_limit
from ingest.properties import MDS


def build(**arguments: Any) -> Built:
    q, n, degree = given(arguments, "vandermonde", "q", "n", "degree")
    condition(0 < degree < n < q, "The Vandermonde code", "0 < degree < n < q", f"they are {degree}, {n} and {q}")
    return Built(split_code(q, n, 1, degree), "one-dimensional MDS code")


def guarantee(cell: Cell) -> Promise | None:
    q, n, k, degree = cell
    fits = k == 1 and 0 < degree < n < q and degree <= degree_limit(n)
    return Promise(cell, n * (degree + 1), {"q": q, "n": n, "degree": degree}, (MDS,)) if fits else None


def recipes(q: int, max_n: int | None) -> Iterator[Recipe]:
    lengths = range(2, min(q - 1, max_n or DEFAULT_LENGTH) + 1)
    return recipes_of(offered(guarantee, (Cell(q, n, 1, degree) for n in lengths for degree in range(1, n))))


def promises(cell: Cell) -> Iterator[Promise]:
    lengths = {*parent_lengths(cell, cell.q - 1), min(cell.n // cell.k, cell.q - 1)}
    return offered(guarantee, (Cell(cell.q, n, 1, min(cell.degree, n - 1)) for n in sorted(lengths)))


FAMILY = Family(
    name="vandermonde",
    summary="MDS codes of rate 1/n, for degree < n < q.",
    scope=f"every such code to length {DEFAULT_LENGTH}",
    parameters=(
        Parameter("q", "integer", "field size"),
        Parameter("n", "integer", "length"),
        Parameter("degree", "integer", "degree"),
    ),
    build=build,
    recipes=recipes,
    source=recalled("H. Gluesing-Luerssen and B. Langfeld", "A class of one-dimensional MDS convolutional codes"),
    promises=promises,
    guarantee=guarantee,
    field_size="MDS (n, 1, degree) for degree < n < q",
)
