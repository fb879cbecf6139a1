"""Times the whole search for the best code that contains its dual.   python -m benchmarks.by_type [BASELINE]

BASELINE is an executable that takes q, n and the degree, lists every parity check, and prints the best distance first.
"""

import resource
import subprocess
import sys
import time

from benchmarks.measure import machine
from ingest.cells import Cell
from ingest.code_types import TYPES
from ingest.kernels.budget import Budget
from ingest.search.cell_search import CellSearch
from ingest.search.proofs import searches_for

CELLS = (Cell(2, 3, 2, 8), Cell(2, 3, 2, 10), Cell(2, 4, 3, 6), Cell(4, 3, 2, 4))


def _ours(cell: Cell) -> tuple[float, int]:
    """By exhaustive search alone, one distance after another."""
    name, start = "hermitian-" * (cell.q == 4) + "dual-containing", time.process_time()
    searches_for.cache_clear()
    search = CellSearch(cell, Budget(1000, 1), only_exhaustive=True, proof_seconds=[1000], type=TYPES[name])
    search.raise_distance(0, 99)
    assert search.proof
    return time.process_time() - start, search.distance


def _theirs(baseline: str, cell: Cell, distance: int) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    answer = subprocess.check_output([baseline, *map(str, (cell.q, cell.n, cell.degree))], text=True)
    assert int(answer.split()[0]) == distance, "the two searches disagree"
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def main(baseline: str | None) -> None:
    print(f"{machine()}\n\n| code | best distance | catalog | baseline |\n{'| --- ' * 4}|")
    _ours(Cell(2, 4, 3, 4))
    for cell in CELLS:
        seconds, distance = _ours(cell)
        theirs = f"{_theirs(baseline, cell, distance):.2f} s" if baseline else ""
        print(f"| {cell} | {distance} | {seconds:.2f} s | {theirs} |", flush=True)


if __name__ == "__main__":
    main(next(iter(sys.argv[1:]), None))
