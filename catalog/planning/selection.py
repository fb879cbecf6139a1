"""The cells that the options of a search select."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from catalog.store.schema.plain import Conditions
from ingest.cells import FIELD_SIZES, Cell, Parameters, check_field_size, fields_to
from ingest.code_types import CodeType
from ingest.domain import REGIONS, Region, domain_cells, in_domain
from ingest.errors import NotFoundError, require
from ingest.limits import MAX_SEARCH_CELLS, check_size, is_within
from ingest.profiles import MAX_DEPTH
from ingest.properties import Property
from ingest.search.target import Target
from ingest.spectra.ranking import ODP, Ranking

_EVERY_FIELD_TO, _FIELD_STEP = 256, 1.05


def _fields_to_try(max_q: int | None) -> Sequence[int]:
    """With no limit given, the large fields are too many to try them all."""
    if max_q is not None:
        return fields_to(max_q)
    fields: list[int] = []
    for q in FIELD_SIZES:
        if q <= _EVERY_FIELD_TO or q.bit_count() == 1 or q >= _FIELD_STEP * fields[-1]:
            fields.append(q)
    return fields


@dataclass(frozen=True)
class Selection:
    """None is no condition. With no `fields`, a ranking takes GF(2), and a property one field after another."""

    target: Target
    fields: Sequence[int] = ()
    n: int | None = None
    k: int | None = None
    degree: int | None = None
    max_n: int | None = None
    max_degree: int | None = None
    max_q: int | None = None
    domain: bool = False
    depth: int | None = None  # of a profile, which is sought for each rate whatever the degree

    def __post_init__(self) -> None:
        for q in self.fields:
            check_field_size(q)
        if self.depth is not None:
            require(self.target.seeks is ODP, "--depth goes with --target odp.")
            require(
                self.degree is None and self.max_degree is None, "Give --depth for a profile, or --degree for a code."
            )
            require(0 <= self.depth <= MAX_DEPTH, f"The depth is {self.depth}: give one from 0 to {MAX_DEPTH}.")

    @property
    def is_any_field(self) -> bool:
        return isinstance(self.target.seeks, Property) and not (self.fields or self.domain)

    @property
    def shapes(self) -> Conditions:
        return {"n =": self.n, "k =": self.k, "degree =": self.degree, "n <=": self.max_n, "degree <=": self.max_degree}

    @property
    def _regions(self) -> tuple[Region, ...]:
        return (self.target.seeks.regions if isinstance(self.target.seeks, CodeType) else ()) or REGIONS

    def holds(self, cell: Cell) -> bool:
        has_field = cell.q in (self.fields or [cell.q]) and cell.q <= (self.max_q or cell.q)
        fits = all(given in (None, value) for given, value in zip((self.n, self.k, self.degree), cell[1:], strict=True))
        is_placed = in_domain(cell, self._regions) or not self.domain
        return has_field and fits and is_within(cell.n, cell.degree, self.max_n, self.max_degree) and is_placed

    def _parameter_sets(self) -> list[Parameters]:
        n, k, degree = self.n, self.k, self.degree if self.depth is None else 0
        require((n is None) != (self.max_n is None), "Give --n for one length, or --max-n for every length up to it.")
        has_degrees = (degree is None) != (self.max_degree is None)
        or_depth = " For the optimum profile, give --depth." * (self.target.seeks is ODP)
        require(has_degrees, f"Give --degree for one degree, or --max-degree for all up to it.{or_depth}")
        longest, highest = n or self.max_n or 0, degree or self.max_degree or 0
        require(k is None or k < longest, f"k = {k} and n = {longest}, but a code needs k < n.")
        check_size(longest, highest)
        pairs = [(a, b) for a in range(n or 2, longest + 1) for b in range(1, a) if k in (None, b)]
        count = len(pairs) * (highest + 1 - (degree or 0))
        require(
            count <= MAX_SEARCH_CELLS, f"That is {count} cells, past the limit of {MAX_SEARCH_CELLS}. Ask for fewer."
        )
        return [(*pair, each) for pair in pairs for each in range(degree or 0, highest + 1)]

    @cached_property
    def cells(self) -> list[Cell]:
        """By field. It refuses a selection that is too large, or in which no cell can have the type."""
        seeks, fields = self.target.seeks, sorted(set(self.fields))
        if self.domain:
            cells = list(filter(self.holds, domain_cells(self._regions)))
            require(cells, "No cell of the domain has those parameters. Leave out --domain to search others.")
        else:
            require(fields or isinstance(seeks, Property | Ranking), "Give the field with --q.")
            sizes, shapes = fields or (_fields_to_try(self.max_q) if self.is_any_field else [2]), self._parameter_sets()
            cells = [Cell(q, *parameters) for q in sizes for parameters in shapes]
        if isinstance(seeks, CodeType):
            fitting = [cell for cell in cells if not seeks.misfit(cell)]
            require(fitting, f"No such code can be {seeks.name}: {seeks.misfit(cells[0])}.")
            if all(map(seeks.absence, fitting)):
                raise NotFoundError(f"There is no such code: {seeks.absence(fitting[0])}.")
        return cells
