"""MDS codes of rate 1/n whose generators have runs of roots: Justesen (1975).

g_1 has the roots a to a^degree, and g_j(D) is g_1(D / a^s), for s = ceil((j - 1)(q - 1) / n). Justesen's runs are
disjoint, which takes q > 3 degree at rate 1/2 and q > n degree below it. The proof in
`ingest/distance/evaluation_theorems.py` lets them overlap too, over a field of little more than twice the degree.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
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
    recalled,
    recipes_of,
)
from ingest.lazy import deferred
from ingest.limits import degree_limit
from ingest.properties import MDS

with deferred():
    from ingest.algebra.code import Code
    from ingest.algebra.evaluation import dilated_runs
    from ingest.algebra.field import field

_DEFAULT_LENGTH, _INGESTED_DEGREE = 3, 24


def _is_mds(q: int, n: int, degree: int) -> bool:
    """By the theorem. Any z of the runs share at most degree - floor((z - 1)(q - 1) / n) roots."""
    shared = ((runs, degree - (runs - 1) * (q - 1) // n) for runs in range(1, n + 1))
    weights = ((n - runs) * (q - roots) + 2 * runs for runs, roots in shared if roots > 0)
    return 0 < 2 * degree < q and degree <= degree_limit(n) and all(weight >= n * (degree + 1) for weight in weights)


def _highest_degree(q: int, n: int, at_most: int) -> int:
    return bisect_left(range(1, at_most + 1), True, key=lambda degree: not _is_mds(q, n, degree))


def _is_justesens(_reference: str, arguments: Mapping[str, Any]) -> bool:
    q, n, degree = arguments.get("q"), arguments.get("n", 2), arguments.get("degree")
    return isinstance(q, int) and isinstance(n, int) and isinstance(degree, int) and q > max(n, 3) * degree


def build(**arguments: Any) -> Built:
    (q, degree), n = given(arguments, "justesen", "q", "degree"), arguments.get("n", 2)
    check_cell(q, n, 1, degree)
    needs = f"a degree from 1 to {_highest_degree(q, n, q)} over GF({q}) at length {n}"
    condition(_is_mds(q, n, degree), "Justesen's construction", needs, f"it is {degree}")
    starts = [1 - (-column * (q - 1) // n) for column in range(n)]
    code = Code.from_generator(gf := field(q), dilated_runs(gf, starts, degree))
    return Built(code, f"rate 1/{n} code" if _is_justesens("", arguments) else f"rate 1/{n} code, over a smaller field")


def guarantee(cell: Cell) -> Promise | None:
    q, n, k, degree = cell
    fits = k == 1 and _is_mds(q, n, degree)
    return Promise(cell, n * (degree + 1), {"q": q, "n": n, "degree": degree}, (MDS,)) if fits else None


def recipes(q: int, max_n: int | None) -> Iterator[Recipe]:
    """Those that the family `vandermonde` lacks, and all of rate 1/2."""
    lengths = range(2, (max_n or _DEFAULT_LENGTH) + 1)
    cells = (Cell(q, n, 1, degree) for n in lengths for degree in range(1, _INGESTED_DEGREE + 1))
    return recipes_of(offered(guarantee, (cell for cell in cells if cell.n == 2 or not cell.degree < cell.n < q)))


def promises(cell: Cell) -> Iterator[Promise]:
    """Blocking k steps gives k rows."""
    n = cell.n // cell.k
    return offered(guarantee, [Cell(cell.q, n, 1, _highest_degree(cell.q, n, cell.degree))] if n > 1 else [])


FAMILY = Family(
    name="justesen",
    summary="MDS codes of rate 1/n and any degree, over a field of two to three times the degree.",
    scope=f"rates 1/2 and 1/{_DEFAULT_LENGTH}, to degree {_INGESTED_DEGREE}",
    parameters=(
        Parameter("q", "integer", "field size"),
        Parameter("degree", "integer", "degree"),
        Parameter("n", "integer", "length; by default 2"),
    ),
    build=build,
    recipes=recipes,
    source=recalled("J. Justesen", "An algebraic construction of rate 1/v convolutional codes", _is_justesens),
    promises=promises,
    guarantee=guarantee,
    field_size="MDS (n, 1, degree) for q >= 3 degree, and over smaller fields as n grows",
)
