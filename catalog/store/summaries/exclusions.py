"""What the bounds and the exhaustive searches leave possible in a cell, which may be empty."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from sqlalchemy import Connection, func, select

from catalog.store.reading import queries
from catalog.store.schema.models import BestCodeRow, ExhaustionRow
from catalog.store.schema.rows import CellDescription, ExhaustionRecord
from catalog.store.summaries.status import search_command
from ingest.bounds import (
    ALL_PROPERTIES,
    IMPLIED_PROPERTY,
    Bound,
    Searches,
    bounds_exclude,
    formula_bounds,
    proved_bound,
    shape_excludes,
)
from ingest.cells import Cell, extensions, subfields
from ingest.results import FREE_DISTANCE
from ingest.search.mdp.toeplitz import ToeplitzShape, means_mdp

# (cell, property) -> the value that no code of the cell reaches.
Unreached = Mapping[tuple[Cell, str], int]


class _Indexed(dict[tuple[Cell, str], int]):
    """Keeps the index of its searches, so it must not change once it is read."""

    @cached_property
    def searches(self) -> Searches:
        return Searches({cell: value for (cell, name), value in self.items() if name == FREE_DISTANCE})

    @cached_property
    def with_subfields(self) -> set[tuple[Cell, str]]:
        """A code keeps its distances over a larger field, so a search there counts too."""
        return {(Cell(q, *cell[1:]), name) for cell, name in self for q in subfields(cell.q)}

    @cached_property
    def absent_blocks(self) -> set[tuple[int, ToeplitzShape]]:
        """The fields and shapes that are proved to have no superregular matrix."""
        return {(cell.q, ToeplitzShape.of(cell)) for cell, name in self if means_mdp(name, cell)}

    def lacks_blocks(self, cell: Cell) -> bool:
        """Blocks for the cell would contain those of each smaller shape, over each larger field."""
        shape, fields = ToeplitzShape.of(cell), extensions(cell.q)
        return any(q in fields and shape.contains(absent) for q, absent in self.absent_blocks)


def indexed(proofs: Unreached) -> _Indexed:
    return proofs if isinstance(proofs, _Indexed) else _Indexed(proofs)


def proved_by(exhaustions: Iterable[ExhaustionRecord]) -> Unreached:
    return indexed({(Cell.of(row), row["property"]): row["unreached"] for row in exhaustions})


def unreached(connection: Connection) -> Unreached:
    """All of them, as a search in one cell bounds others."""
    return proved_by(queries.rows(connection, ExhaustionRow))


def bound_with_proof(cell: Cell, proofs: Unreached) -> Bound:
    return indexed(proofs).searches.bound(cell)


def cell_bound(cell: Cell, proofs: Unreached) -> tuple[int, str]:
    """The tightest upper bound, and its reason."""
    return bound_with_proof(cell, proofs)[:2]


def is_impossible(name: str, cell: Cell, proofs: Unreached) -> bool:
    if (cell, name) in indexed(proofs).with_subfields:
        return True
    if name in IMPLIED_PROPERTY:
        return shape_excludes(name, *cell[1:]) or is_impossible(IMPLIED_PROPERTY[name], cell, proofs)
    if means_mdp(name, cell) and indexed(proofs).lacks_blocks(cell):
        return True
    return bounds_exclude(name, *cell, cell_bound(cell, proofs)[0], cell_bound(cell._replace(degree=0), proofs)[0])


def borne_on(searched: Iterable[Cell], proofs: Unreached, cells: Iterable[Cell]) -> set[Cell]:
    """Those of the cells whose bound, or whose possible properties, the searches in `searched` may decide."""
    sources = set(searched)
    searches = Searches({cell: proofs[cell, FREE_DISTANCE] for cell in sources if (cell, FREE_DISTANCE) in proofs})
    fields = {q for size in {source.q for source in sources} for q in subfields(size)}
    shapes = {source[1:] for source in sources}
    new = _Indexed({key: value for key, value in proofs.items() if key[0] in sources})

    def is_tightened(cell: Cell) -> bool:
        return searches.bound(cell).value < proved_bound(cell).value

    return {
        cell
        for cell in cells
        if cell.q in fields
        and (
            cell[1:] in shapes or new.lacks_blocks(cell) or is_tightened(cell) or is_tightened(cell._replace(degree=0))
        )
    }


_NEAREST = 5


def describe_cell(connection: Connection, cell: Cell) -> CellDescription:
    """The bounds of a cell, the stored cells nearest to it, and the command that would improve it."""
    proofs = unreached(connection)
    bound, reason = cell_bound(cell, proofs)
    best = BestCodeRow
    steps = func.abs(best.n - cell.n) + func.abs(best.k - cell.k) + func.abs(best.degree - cell.degree)
    query = select(best.__table__).order_by(best.q != cell.q, steps, func.abs(best.q - cell.q), best.label)
    # The narrower conditions use the primary key, and nearly always find enough.
    for conditions in ([best.q == cell.q, best.n.between(cell.n - 3, cell.n + 3)], [best.q == cell.q], []):
        nearest = queries.fetch(connection, query.where(*conditions).limit(_NEAREST))
        if len(nearest) == _NEAREST:
            break
    return {
        "q": cell.q,
        "n": cell.n,
        "k": cell.k,
        "degree": cell.degree,
        "upper_bound": bound,
        "upper_bound_reason": reason,
        "bounds": formula_bounds(*cell),
        "ruled_out": [name for name in ALL_PROPERTIES if is_impossible(name, cell, proofs)],
        "nearest": nearest,
        "search_command": search_command(cell),
    }
