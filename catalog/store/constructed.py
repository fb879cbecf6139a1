"""What the families' formulas give in a cell, with the propagation rules on top. Nothing is built."""

from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from itertools import takewhile
from math import inf
from typing import NamedTuple

from catalog.store.schema.rows import SmallestRow
from ingest.cells import FIELD_SIZES, Cell, Parameters
from ingest.constructions import families
from ingest.constructions.family import Family, Promise, option_name
from ingest.derivation.routes import Route, best_route
from ingest.job import Job
from ingest.properties import Property


class Construction(NamedTuple):
    """The `route` leads from the family's own code to the cell that was asked for."""

    family: Family
    promise: Promise
    route: Route

    @property
    def command(self) -> str:
        given = self.promise.arguments.items()
        options = (option_name(key) + ("" if value is True else f" {value}") for key, value in given)
        return " ".join(["catalog construct", self.family.name, *options])

    def job(self, budget: float) -> Job:
        return Job("construct", self.family.name, self.promise.arguments, budget)


@lru_cache(maxsize=64)
def best_construction(cell: Cell) -> Construction | None:
    """Of equal codes in one cell, that of the earlier family."""
    offers = [(family, promise) for family in reversed(families()) for promise in family.promises(cell)]
    best = {offer[1].cell: offer for offer in sorted(offers, key=lambda offer: offer[1].distance)}
    route = best_route({parent: promise.distance for parent, (_, promise) in best.items()}, cell)
    return Construction(*best[route.parent], route) if route else None


def better_constructions(distances: Mapping[Cell, int]) -> Iterator[tuple[Cell, Construction]]:
    offers = ((cell, best_construction(cell)) for cell in distances)
    return ((cell, built) for cell, built in offers if built and built.route.distance > distances[cell])


def with_properties(cell: Cell, asked: Collection[Property]) -> Iterator[Construction]:
    """The families that guarantee them in just that cell."""
    for family in families():
        if (promise := family.guarantee(cell)) and set(asked) <= set(promise.properties):
            yield Construction(family, promise, Route(cell, promise.distance))


def smallest_construction(parameters: Parameters, sought: Property, below: float = inf) -> Construction | None:
    """Over a field of fewer elements than `below`."""
    sizes = takewhile(lambda q: q < below, FIELD_SIZES)
    able = [family for family in families() if family.field_size]
    offers = ((family, family.guarantee(Cell(q, *parameters))) for q in sizes for family in able)
    found = ((family, promise) for family, promise in offers if promise and sought in promise.properties)
    return next((Construction(family, each, Route(each.cell, each.distance)) for family, each in found), None)


def over_smaller_fields(
    parameters: Parameters, asked: Collection[Property], stored: Collection[SmallestRow]
) -> list[tuple[Property, Construction]]:
    """Where a family has the property over a smaller field than any stored code."""
    sizes = {row["property"]: row["q"] for row in stored}
    offers = ((each, smallest_construction(parameters, each, sizes.get(each.name, inf))) for each in asked)
    return [(each, built) for each, built in offers if built]
