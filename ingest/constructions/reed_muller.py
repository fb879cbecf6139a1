"""Strongly MDS (q^m, m + 1, m) codes, for q >= 3. They are far longer than their field is large.

The generator has a row of ones and the rows x_i + x_i^2 D, over all points x of GF(q)^m. It generalises a published
(9, 3, 2) code over GF(3). `ingest/distance/evaluation_theorems.py` proves that d_1 = n, which is the Singleton bound.
"""

from collections.abc import Iterator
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
    no_paper,
    offered,
    recipes_of,
)
from ingest.lazy import deferred
from ingest.limits import MAX_LENGTH
from ingest.properties import MDS, STRONGLY_MDS

with deferred():
    from ingest.algebra.code import Code
    from ingest.algebra.evaluation import coordinates_and_squares
    from ingest.algebra.field import field

_DEFAULT_LENGTH, _MOST_VARIABLES = 32, 9


def _cells(q: int, max_n: int) -> Iterator[Cell]:
    return (Cell(q, q**m, m + 1, m) for m in range(1, _MOST_VARIABLES) if q**m <= min(max_n, MAX_LENGTH))


def build(**arguments: Any) -> Built:
    q, m = given(arguments, "reed-muller", "q", "m")
    check_field_size(q)
    fits = q >= 3 and m in (cell.degree for cell in _cells(q, MAX_LENGTH))
    condition(fits, "The Reed-Muller code", f"q >= 3, m >= 1 and q^m <= {MAX_LENGTH}", f"q = {q} and m = {m}")
    return Built(Code.from_generator(gf := field(q), coordinates_and_squares(gf, m)), "coordinates and their squares")


def guarantee(cell: Cell) -> Promise | None:
    fits = cell.q >= 3 and cell in _cells(cell.q, cell.n)
    return Promise(cell, cell.n, {"q": cell.q, "m": cell.degree}, (MDS, STRONGLY_MDS)) if fits else None


def recipes(q: int, max_n: int | None) -> Iterator[Recipe]:
    return recipes_of(offered(guarantee, _cells(q, max_n or _DEFAULT_LENGTH)))


FAMILY = Family(
    name="reed-muller",
    summary="Strongly MDS (q^m, m + 1, m) codes, for q >= 3.",
    scope=f"every such code to length {_DEFAULT_LENGTH}",
    parameters=(Parameter("q", "integer", "field size"), Parameter("m", "integer", "number of variables; the degree")),
    build=build,
    recipes=recipes,
    source=no_paper("A construction from Reed-Muller codes, with no known source"),
    promises=lambda cell: offered(guarantee, _cells(cell.q, cell.n)),
    guarantee=guarantee,
    field_size="strongly MDS (q^m, m + 1, m) for q >= 3",
)
