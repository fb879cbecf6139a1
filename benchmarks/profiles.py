"""CPU time to find and prove an optimum distance profile, on one thread.   python -m benchmarks.profiles [BASELINE]

BASELINE is an executable. It reads "q n k depth seconds" and the field's addition and multiplication tables, and prints
"SECONDS | PROFILE | ..." for each depth that it settles.
"""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import machine
from catalog import Catalog
from catalog.planning.search import SearchOptions
from catalog.planning.selection import Selection
from catalog.running.observer import Observer
from catalog.running.run import Run, workers_of
from catalog.running.searches import search
from ingest.algebra.field import field
from ingest.profiles import Shape
from ingest.search.targets import target_named

CASES = (
    (Shape(2, 2, 1), 44),
    (Shape(2, 3, 1), 30),
    (Shape(2, 3, 2), 26),
    (Shape(3, 2, 1), 26),
    (Shape(4, 2, 1), 19),
    (Shape(4, 3, 2), 9),
    (Shape(8, 2, 1), 12),
)
_LIMIT = 60.0


def ours(shape: Shape, depth: int) -> tuple[float, list[int]]:
    """All that `catalog search --target odp` does once its kernels are loaded, from an empty catalogue."""
    target = target_named("odp")
    with TemporaryDirectory() as folder, workers_of(1) as workers:
        start, run = time.process_time(), Run(Path(folder, "catalog.db"), workers, Observer())
        search(run, Selection(target, [shape.q], *shape[1:], depth=depth), SearchOptions(target, budget=_LIMIT))
        seconds, row = time.process_time() - start, Catalog(run.database.path).profiles(*shape)[depth]
    if not row["is_optimal"]:
        raise RuntimeError(f"{shape} was not settled to depth {depth}.")
    return seconds, row["column_distances"]


def baseline(executable: str, shape: Shape, profile: list[int]) -> float:
    gf = field(shape.q)
    given = " ".join(map(str, [*shape, len(profile) - 1, _LIMIT, *np.append(gf.add, gf.mul)]))
    lines = subprocess.run([executable], input=given, capture_output=True, text=True, check=True).stdout.splitlines()
    seconds, distances = lines[-1].split("|")[:2]
    if list(map(int, distances.split())) != profile[: len(lines)]:
        raise RuntimeError(f"The baseline disagrees on {shape}: {distances}")
    return float(seconds) if len(lines) == len(profile) else _LIMIT


def main(executable: str | None = None) -> None:
    for shape, _ in CASES:
        ours(shape, 5)  # loads the kernels
    print(f"{machine()}\n\n| profile | depth | catalog | baseline | ratio |\n|{' --- |' * 5}")
    for shape, depth in CASES:
        (seconds, profile), columns = ours(shape, depth), " | "
        if executable:
            rival = baseline(executable, shape, profile)
            over = "over " * (rival >= _LIMIT)
            columns = f"{over}{rival:.1f} s | {over}{rival / seconds:.0f}"
        print(f"| {shape} | {depth} | {seconds:.2f} s | {columns} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:2])
