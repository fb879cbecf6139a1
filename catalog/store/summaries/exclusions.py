"""What the bounds and the exhaustive searches leave possible in a cell, which may be empty."""

from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from sqlite3 import Connection

from catalog.store.schema.plain import select
from catalog.store.schema.rows import CellDescription, ExhaustionRecord
from catalog.store.summaries.status import search_command
from ingest.bounds import Bound, Searches, formula_bounds, proved_bound
from ingest.cells import Cell, extensions, subfields
from ingest.properties import PROPERTIES, Property
from ingest.results import FREE_DISTANCE
from ingest.search.mdp.toeplitz import ToeplitzShape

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
        asked = ((cell, PROPERTIES[name]) for cell, name in self if name in PROPERTIES)
        return {(cell.q, ToeplitzShape.of(cell)) for cell, sought in asked if sought.means_mdp(cell[1:])}

    def lacks_blocks(self, cell: Cell) -> bool:
        """Blocks for the cell would contain those of each smaller shape, over each larger field."""
        shape, fields = ToeplitzShape.of(cell), extensions(cell.q)
        return any(q in fields and shape.contains(absent) for q, absent in self.absent_blocks)


def indexed(proofs: Unreached) -> _Indexed:
    return proofs if isinstance(proofs, _Indexed) else _Indexed(proofs)


def proved_by(exhaustions: Iterable[ExhaustionRecord]) -> Unreached:
    return indexed({(Cell.of(row), row["property"]): row["unreached"] for row in exhaustions})


@lru_cache(maxsize=2)
def _index(rows: tuple[tuple[int, int, int, int, str, int], ...]) -> Unreached:
    """Most writes leave the exhaustions as they were, and so can keep their index."""
    return indexed({(Cell(*row[:4]), row[4]): row[5] for row in rows})


def unreached(connection: Connection) -> Unreached:
    """All of them, as a search in one cell bounds others."""
    query = "select q, n, k, degree, property, unreached from exhaustions order by n, k, degree, q, property"
    return _index(tuple(connection.execute(query)))


def bound_with_proof(cell: Cell, proofs: Unreached) -> Bound:
    return indexed(proofs).searches.bound(cell)


def cell_bound(cell: Cell, proofs: Unreached) -> tuple[int, str]:
    """The tightest upper bound, and its reason."""
    return bound_with_proof(cell, proofs)[:2]


def is_impossible(sought: Property, cell: Cell, proofs: Unreached) -> bool:
    if sought.obstacle(*cell[1:]) or (cell, sought.name) in indexed(proofs).with_subfields:
        return True
    if sought.implies:
        return is_impossible(sought.implies, cell, proofs)
    if sought.means_mdp(cell[1:]) and indexed(proofs).lacks_blocks(cell):
        return True
    return sought.is_excluded(cell[1:], cell_bound(cell, proofs)[0], cell_bound(cell._replace(degree=0), proofs)[0])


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


def describe_cell(connection: Connection, cell: Cell, proofs: Unreached | None = None) -> CellDescription:
    """The bounds of a cell, the stored cells nearest to it, and the command that would improve it."""
    proofs = unreached(connection) if proofs is None else proofs
    bound, reason = cell_bound(cell, proofs)
    q, n, k, degree = cell
    order = f"q != {q:d}, abs(n - {n:d}) + abs(k - {k:d}) + abs(degree - {degree:d}), abs(q - {q:d}), label"
    # The narrower conditions use the primary key, and nearly always find enough.
    for given in ({"q =": q, "n >=": n - 3, "n <=": n + 3}, {"q =": q}, {}):
        nearest = select(connection, "best_codes", given, order, _NEAREST)
        if len(nearest) == _NEAREST:
            break
    return {
        **cell.as_key(),
        "upper_bound": bound,
        "upper_bound_reason": reason,
        "bounds": formula_bounds(*cell),
        "ruled_out": [name for name, each in PROPERTIES.items() if is_impossible(each, cell, proofs)],
        "nearest": nearest,
        "search_command": search_command(cell),
    }
