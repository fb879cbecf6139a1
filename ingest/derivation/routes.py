"""Which cells lead to which by the propagation rules, so that a code of the one gives one as good in the other.

The single steps go to the next degree, to n + 1, to k - 1, to (n - 1, k - 1) and to an extension field. Their chains
reach just the cells over an extension with no larger k, no smaller n - k and no smaller degree.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ingest.cells import Cell, subfields
from ingest.job import Job, PropagationArguments
from ingest.lazy import deferred
from ingest.limits import MAX_LENGTH

with deferred():
    import numpy as np

_MAX_BLOCKED_LENGTH = 32


class Route(NamedTuple):
    """From the parent's code: block it by `period`, drop so many rows of highest degree, then take single steps."""

    parent: Cell
    distance: int
    period: int = 1
    dropped_rows: int = 0

    @property
    def start(self) -> Cell:
        """Where the single steps begin. The code that gets there may have a lower degree."""
        q, n, k, degree = self.parent
        k *= self.period
        for _ in range(self.dropped_rows):
            k, degree = k - 1, degree + -degree // k
        return Cell(q, n * self.period, k, degree)


def _shortcuts(parent: Cell, distance: int) -> Iterator[Route]:
    for period in range(1, max(_MAX_BLOCKED_LENGTH // parent.n, 1) + 1):
        for dropped_rows in range(min(parent.k * period - 1, parent.degree) + 1):
            yield Route(parent, distance, period, dropped_rows)


def best_routes(known: Mapping[Cell, int], targets: Iterable[Cell], *, shortcuts: bool = False) -> dict[Cell, Route]:
    """For each target that a known cell gives more than it has, the route that gives most.

    `shortcuts` allows blocking and dropped rows before the single steps.
    """
    routes = [route for item in known.items() for route in (_shortcuts(*item) if shortcuts else [Route(*item)])]
    starts = np.array([route.start for route in routes], np.int32).reshape(-1, 4)
    q, n, k, degree = starts.T
    distance, period = (np.array([getattr(route, key) for route in routes], int) for key in ("distance", "period"))
    # Of equal routes the shortest comes first, since its code is the least degenerate.
    order = np.lexsort((k, k - n - degree, -q, period, -distance))
    found, wanted = {}, list(targets)
    for size in sorted({cell.q for cell in wanted}):
        usable = order[np.isin(q[order], subfields(size))]
        rows, checks, degrees = k[usable], (n - k)[usable], degree[usable]
        for cell in (cell for cell in wanted if cell.q == size):
            leads = (rows >= cell.k) & (checks <= cell.n - cell.k) & (degrees <= cell.degree)
            if leads.any() and (route := routes[usable[leads.argmax()]]).distance > known.get(cell, 0):
                found[cell] = route
    return found


def _route(parent: Cell, distance: int, cell: Cell) -> Route | None:
    checks = cell.n - cell.k
    for period in range(1, min(checks // (parent.n - parent.k), MAX_LENGTH // parent.n) + 1):
        k, degree = parent.k * period, parent.degree
        while degree > cell.degree and k > cell.k:
            k, degree = k - 1, degree + -degree // k
        if k >= cell.k and degree <= cell.degree and parent.n * period - k <= checks:
            return Route(parent, distance, period, parent.k * period - k)
    return None


def best_route(known: Mapping[Cell, int], cell: Cell) -> Route | None:
    """For one cell, from known ones over its subfields. Of equal routes, that from the nearest cell."""

    def remoteness(parent: Cell) -> tuple[int, int, int]:
        return -known[parent], sum(abs(a - b) for a, b in zip(parent[1:], cell[1:], strict=True)), -parent.q

    return next(filter(None, (_route(parent, known[parent], cell) for parent in sorted(known, key=remoteness))), None)


def losing_cells(known: Mapping[Cell, int]) -> dict[Cell, Route]:
    """The cells that a propagation rule would improve, each with the best cell that leads to it.

    >>> losing_cells({Cell(2, 2, 1, 2): 5, Cell(4, 3, 1, 4): 4, Cell(3, 3, 1, 4): 4})
    {Cell(q=4, n=3, k=1, degree=4): Route(parent=Cell(q=2, n=2, k=1, degree=2), distance=5, period=1, dropped_rows=0)}
    """
    return best_routes(known, known)


def propagation_job(parent: Mapping[str, Any], route: Route, cell: Cell, budget: float) -> Job[PropagationArguments]:
    """`parent` has a label, a field and a generator."""
    arguments = PropagationArguments(
        label=parent["label"],
        distance=route.distance,
        cell=list(cell),
        period=route.period,
        dropped_rows=route.dropped_rows,
    )
    return Job("descend", "derived", arguments, budget, json.dumps({key: parent[key] for key in ("q", "generator")}))
