"""Whether a cell is closed, searched or neither, and the command that searches it.

Only in the first two is its best code called the best known.
"""

from sqlite3 import Connection

from catalog.store.schema.literature import BEST_PUBLISHED
from catalog.store.schema.rows import CellStatus
from ingest.cells import Cell
from ingest.code_types import CodeType

OPTIMAL, SEARCHED, UNSEARCHED = "optimal", "searched", "unsearched"
# Of a type that no stored code of the cell has.
IMPOSSIBLE, NOT_FOUND = "impossible", "not found"
# Only in an answer: nothing that was asked for is stored; or another code, perhaps a shipped one, is better.
EMPTY, OUTDONE = "empty", "outdone"
MIN_SEARCH_SECONDS = 1.0

# A search that reached more than is stored shows that the stored code is not the best known.
_EFFORT = "select total(seconds) from searches where q = ? and n = ? and k = ? and degree = ? and reached <= ?"


def cell_status(connection: Connection, cell: Cell, distance: int, *, is_optimal: bool) -> CellStatus:
    """`distance` is that of the cell's best code."""
    seconds = round(connection.execute(_EFFORT, (*cell, distance)).fetchone()[0], 6)  # ten times 0.1 is 1
    status = OPTIMAL if is_optimal else SEARCHED if seconds >= MIN_SEARCH_SECONDS else UNSEARCHED
    published, credit = connection.execute(BEST_PUBLISHED, cell).fetchone() or (None, None)
    return CellStatus(status=status, search_seconds=seconds, published_distance=published, published_credit=credit)


def search_command(cell: Cell, code_type: CodeType | None = None) -> str:
    options = cell._asdict() | ({"type": code_type.name} if code_type else {})
    return "catalog search " + " ".join(f"--{key} {value}" for key, value in options.items())
