"""Stores a family's code wherever it beats a row of `smallest_fields`.   python -m tools.family_fields CATALOGUE"""

import sys
from pathlib import Path

from catalog import Catalog
from catalog.running.observer import Observer
from catalog.running.run import Run, workers_of
from catalog.store.constructed import smallest_construction
from ingest.limits import INGEST_BUDGET
from ingest.properties import PROPERTIES


def build_once(path: str) -> int:
    jobs = {}
    for name, sought in PROPERTIES.items():
        for row in Catalog(path).smallest_fields(name):
            if built := smallest_construction((row["n"], row["k"], row["degree"]), sought, row["q"]):
                jobs[built.command] = built.job(INGEST_BUDGET)
    with workers_of(None) as workers:
        return Run(Path(path), workers, Observer()).new_jobs(jobs.values())


def main(path: str) -> None:
    while count := build_once(path):  # a code can open a row for another property
        print(f"{count} codes built.")


if __name__ == "__main__":
    main(sys.argv[1])
