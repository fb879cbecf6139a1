"""CPU time to prove that a field has no MDP code, on one thread.   python -m benchmarks.mdp [BASELINE]

BASELINE is an executable. It reads "q r k L seconds seed" and the field's addition and multiplication tables, and
prints "none", "found ..." or "timeout". It is given both a shape and its transpose, and the faster one counts.
"""

import resource
import subprocess
import sys
import time

import numpy as np

from benchmarks.measure import machine
from ingest.algebra.field import field
from ingest.cells import Cell
from ingest.kernels.meter import new_meter
from ingest.search.mdp.complete import BlocksCase
from ingest.search.mdp.minor_program import forget_programs
from ingest.search.mdp.toeplitz import ToeplitzShape
from ingest.search.parts import attempt

CELLS = (
    Cell(16, 2, 1, 3),
    Cell(9, 4, 2, 2),
    Cell(19, 3, 1, 3),
    Cell(11, 7, 2, 2),
    Cell(13, 8, 2, 2),
    Cell(19, 5, 1, 3),
    Cell(31, 2, 1, 4),
)
_LIMIT = 3.0


def ours(cell: Cell) -> float:
    """With the time to write the shape's steps, which a second field would not need."""
    forget_programs()
    start = time.process_time()
    answer = attempt([BlocksCase(cell)], new_meter(1e3), np.zeros(1, np.int64))
    if not answer.is_complete:
        raise RuntimeError(f"{cell} was not ruled out.")
    return time.process_time() - start


def _children_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def baseline(executable: str, cell: Cell) -> float:
    gf, (rows, columns, depth), best = field(cell.q), ToeplitzShape.of(cell), _LIMIT
    tables = " ".join(map(str, np.append(gf.add, gf.mul)))
    for r, k in sorted({(rows, columns), (columns, rows)}, reverse=True):
        start, given = _children_seconds(), f"{cell.q} {r} {k} {depth} {best} 1 {tables}"
        answer = subprocess.run([executable], input=given, capture_output=True, text=True, check=True).stdout.strip()
        if answer == "none":
            best = min(best, _children_seconds() - start)
        elif answer != "timeout":
            raise RuntimeError(f"The baseline disagrees on {cell}: {answer}")
    return best


def main(executable: str | None = None) -> None:
    ours(CELLS[0])  # loads the kernel
    print(f"{machine()}\n\n| no MDP code | catalog | baseline | ratio |\n|{' --- |' * 4}")
    for cell in CELLS:
        seconds, columns = min(ours(cell) for _ in range(3)), " | "
        if executable:
            rival = baseline(executable, cell)
            over = "over " * (rival >= _LIMIT)
            columns = f"{over}{1000 * rival:,.0f} ms | {over}{rival / seconds:.1f}"
        print(f"| {cell} | {1000 * seconds:.1f} ms | {columns} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:2])
