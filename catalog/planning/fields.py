"""The order in which a search for the smallest field tries the fields."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from sqlite3 import Connection

from catalog.planning.search import cells_with
from catalog.planning.selection import Selection
from catalog.store.summaries import exclusions
from ingest.cells import Cell, Parameters
from ingest.properties import Property

# So few fields between a failure and a success are all tried, as a smaller one may well be easier.
_FEW = 3


def _next_field(
    cells: Sequence[Cell], tried: Collection[Cell], is_closed: Callable[[Cell], bool], has_code: bool
) -> Cell | None:
    """Of the cells below the first with a code: upwards while proofs succeed, by powers of 2, and then by halving."""
    failed = [cell for cell in cells if cell in tried and not is_closed(cell)]
    if not failed:
        return next((cell for cell in cells if not is_closed(cell)), None)
    left = [cell for cell in cells if cell > failed[-1] and not is_closed(cell)]
    if even := [cell for cell in left if cell.q % 2 == 0]:
        return even[0]
    return left[len(left) // 2 if has_code and len(left) > _FEW else 0] if left else None


def next_fields(connection: Connection, selection: Selection, sought: Property, tried: Collection[Cell]) -> list[Cell]:
    """One cell for each (n, k, degree) that is not finished. With a `max_q`, no field is passed over."""
    proofs, holders = exclusions.unreached(connection), sorted(cells_with(connection, sought), reverse=True)
    smallest, below = {cell[1:]: cell.q for cell in holders}, defaultdict[Parameters, list[Cell]](list)
    for cell in selection.cells:
        if cell.q < smallest.get(cell[1:], cell.q + 1):
            below[cell[1:]].append(cell)

    def is_closed(cell: Cell) -> bool:
        return exclusions.is_impossible(sought, cell, proofs) or (selection.max_q is not None and cell in tried)

    return list(filter(None, (_next_field(cells, tried, is_closed, key in smallest) for key, cells in below.items())))
