"""The engines on their own.   python -m benchmarks.engines"""

import csv
import json
import random
import time
from pathlib import Path

import catalog
from benchmarks.measure import machine
from ingest.constructions import chan_xiong
from ingest.running.pool import warm_up

DATA = Path(__file__).parent.parent / "tests" / "data"


def chan_xiong_by_search() -> None:
    with (DATA / "chan_xiong.csv").open() as file:
        rows = [{key: int(value) for key, value in row.items()} for row in csv.DictReader(file) if row["q"] == "16"]
    codes = [chan_xiong.build(**{key: row[key] for key in ("q", "theorem", "n", "k", "degree")}).code for row in rows]
    start = time.process_time()
    found = [catalog.column_distances(code, 1, threads=1, theorems=False) for code in codes]
    seconds = time.process_time() - start
    for row, distances in zip(rows, found, strict=True):
        # d_1 of Theorem 6 depends on a choice of basis.
        if len(distances) < 2 or distances[0] != row["d0"] or (distances[1] != row["d1"] and row["theorem"] != 6):
            raise RuntimeError(f"{distances}, but the reference has {row}")
    print(f"| d_0 and d_1 of the {len(rows)} Chan-Xiong codes over GF(16), without theorems | {seconds:.1f} s of CPU |")


def long_memory(degree: int, tries: int) -> None:
    """The hardest of some random rate 1/2 codes is the one with the largest distance."""
    rng = random.Random(degree)
    generators = [[[[1, *(rng.randrange(2) for _ in range(degree - 1)), 1] for _ in range(2)]] for _ in range(tries)]
    codes = [catalog.Code.from_dict({"q": 2, "generator": generator}) for generator in generators]
    hardest = max((code for code in codes if code.degree == degree), key=lambda c: catalog.free_distance(c).lower)
    for threads in (1, 2):
        start = time.perf_counter()
        distance = catalog.free_distance(hardest, 600, threads=threads)
        what = f"rate 1/2, degree {degree}: free distance {distance.lower} to {distance.upper}, {threads} threads"
        print(f"| {what} | {time.perf_counter() - start:.2f} s |", flush=True)


def on_two_threads() -> None:
    code = catalog.Code.from_dict(json.loads((DATA / "block.jsonl").read_text().splitlines()[-1]))
    for threads in (1, 2):
        start = time.perf_counter()
        (distance,) = catalog.column_distances(code, 0, 600, threads=threads, theorems=False)
        print(f"| [79, 40] block code: d_0 = {distance}, {threads} threads | {time.perf_counter() - start:.2f} s |")


def by_collision() -> None:
    code = chan_xiong.build(q=32, n=32, k=12, degree=11).code
    start = time.process_time()
    distances = catalog.column_distances(code, 1, 600, threads=1)
    print(f"| (32, 12, 11) over GF(32): d_1 = {distances[1]} | {time.process_time() - start:.1f} s of CPU |")


def main() -> None:
    warm_up()
    print(f"{machine()}\n\n| task | time |\n| --- | --- |")
    chan_xiong_by_search()
    long_memory(31, 40)
    long_memory(42, 4)
    long_memory(48, 1)
    on_two_threads()
    by_collision()


if __name__ == "__main__":
    main()
