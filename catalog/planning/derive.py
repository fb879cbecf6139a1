"""The jobs of `derive`, and the cells that it works on."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from sqlite3 import Connection
from typing import Any

from catalog.store.constructed import better_constructions
from catalog.store.schema.plain import fetch
from ingest.cells import Cell
from ingest.derivation.routes import best_routes, propagation_job
from ingest.derivation.trials import punctured_dimensions
from ingest.domain import domain_cells
from ingest.job import CodeArguments, Job
from ingest.limits import is_within

DEFAULT_MAX_N = 10
DEFAULT_MAX_DEGREE = 4
# A generous --max-degree must not fill a million cells with delays.
_HIGHEST_FILLED_DEGREE = 24
# A larger field that merely occurs in a catalogue is not filled with the codes of its subfields unless it is asked for.
_LARGEST_DEFAULT_FIELD = 16


@dataclass(frozen=True)
class Scope:
    """What the user asked for. No fields means every stored one, and None is no limit."""

    fields: tuple[int, ...] = ()
    max_n: int | None = None
    max_degree: int | None = None
    domain: bool = False

    def allows(self, cell: Cell) -> bool:
        has_field = not self.fields or cell.q in self.fields
        return has_field and is_within(cell.n, cell.degree, self.max_n, self.max_degree)

    def cells_to_fill(self, stored: Collection[Cell]) -> set[Cell]:
        """The cells that get a code even if they are empty."""
        highest = DEFAULT_MAX_DEGREE if self.max_degree is None else min(self.max_degree, _HIGHEST_FILLED_DEGREE)
        box = (
            Cell(q, n, k, degree)
            for q in self.fields or {cell.q for cell in stored if cell.q <= _LARGEST_DEFAULT_FIELD}
            for n in range(2, (self.max_n or DEFAULT_MAX_N) + 1)
            for k in range(1, n)
            for degree in range(highest + 1)
        )
        return {*box, *filter(self.allows, domain_cells() if self.domain else ())}


def _reversal_may_win(row: Mapping[str, Any]) -> bool:
    """The stored reverse profile is short, so a tie may still hide a property."""
    reverse = row["reverse_column_distances"]
    forward = row["column_distances"][: len(reverse)]
    lacks_property = row["is_mds"] and not (row["is_strongly_mds"] and row["is_mdp"])
    return bool(row["degree"] and (reverse > forward or (reverse == forward and lacks_property)))


class DerivePlan:
    """One round's jobs, from the catalogue as it stands. Only the best code of a cell is a parent."""

    def __init__(self, connection: Connection, scope: Scope, budget: float) -> None:
        self._scope, self._budget = scope, budget
        query = (
            "select best_codes.*, generator, column_distances, reverse_column_distances "
            "from best_codes join codes using (label) join matrices using (label) order by 1, 2, 3, 4"
        )
        self._best = {Cell.of(row): row for row in fetch(connection, query)}
        known = {cell: row["free_distance"] for cell, row in self._best.items()}
        closed = {cell for cell, row in self._best.items() if row["is_optimal"]}
        self._to_fill = scope.cells_to_fill(known)
        targets = {*self._to_fill, *filter(scope.allows, known)} - closed
        self._routes = best_routes(known, sorted(targets), shortcuts=True)
        # By q, n and k. A trial is of use only if it gives at least what a propagation rule is sure to.
        self._to_beat: dict[tuple[int, int, int], dict[Cell, int]] = defaultdict(dict)
        for cell in sorted(self._to_fill - closed):
            route = self._routes.get(cell)
            self._to_beat[cell[:3]][cell] = route.distance - 1 if route else known.get(cell, 0)

    def _within_reach(self, parent: Cell, max_n: int) -> Iterator[tuple[Cell, int]]:
        q, n, k, degree = parent
        for shape in ((n, n - k), (n + 1, k)):
            yield from (item for item in self._to_beat[q, *shape].items() if item[0].degree == degree)
        for shape in ((n, k - 1), (n - 1, k - 1)):
            yield from (item for item in self._to_beat[q, *shape].items() if item[0].degree <= degree)
        distance = self._best[parent]["free_distance"]
        for shape in punctured_dimensions(n, k, degree, max_n):
            for cell, to_beat in self._to_beat[q, *shape].items():
                if degree - 1 <= cell.degree <= degree and to_beat < distance:
                    yield cell, to_beat

    def family_jobs(self) -> Iterator[Job]:
        """A job for each family's code that would improve a stored cell, itself or by the propagation rules."""
        cells = (cell for cell, row in self._best.items() if self._scope.allows(cell) and not row["is_optimal"])
        reached = {c: self._routes[c].distance if c in self._routes else self._best[c]["free_distance"] for c in cells}
        return (built.job(self._budget) for _, built in better_constructions(reached))

    def trial_jobs(self) -> Iterator[Job]:
        """A job for each code from which one operation may improve an open cell."""
        scope, max_n = self._scope, max((cell.n for cell in self._to_fill), default=0)
        for cell, row in self._best.items():
            to_beat = [[*other, distance] for other, distance in self._within_reach(cell, max_n)]
            reverse = cell in self._to_fill and _reversal_may_win(row)
            if to_beat or reverse:
                arguments = CodeArguments(label=row["label"], limits=[scope.max_n, scope.max_degree, scope.domain])
                parent = {"q": cell.q, "generator": row["generator"]}
                payload = json.dumps({"parent": parent, "to_beat": to_beat, "reverse": reverse})
                yield Job("derive", "derived", arguments, self._budget, payload)

    def propagation_jobs(self) -> Iterator[Job]:
        """A job for each cell that is empty or worse than one that leads to it."""
        for cell, route in self._routes.items():
            yield propagation_job(self._best[route.parent], route, cell, self._budget)
