import csv
import json
import sqlite3
from contextlib import closing
from pathlib import Path

from catalog import Code, InputError
from ingest.distance.knowledge import Knowledge
from ingest.distance.planner import Planner
from ingest.kernels.budget import Budget
from tests.support import oracle

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"


def reference_codes(name):
    return [json.loads(line) for line in (DATA / f"{name}.jsonl").read_text().splitlines()]


def reference_rows(name):
    with (DATA / f"{name}.csv").open() as file:
        return [
            {key: int(text) if text.isdigit() else text for key, text in row.items()} for row in csv.DictReader(file)
        ]


def random_codes(q, count, **sizes):
    """Pairs of a seeded random generator of full rank and its code."""
    found, seed = [], 1000 * q
    while len(found) < count:
        generator, seed = oracle.random_generator(seed, q, **sizes), seed + 1
        try:
            found.append((generator, Code.from_dict({"q": q, "generator": generator})))
        except InputError:
            continue
    return found


def planner_with(code, *engines, threads=1):
    return Planner(Knowledge(code), Budget(60, threads), engines)


def sql(path, query, *parameters):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("PRAGMA foreign_keys = ON")
        return connection.execute(query, parameters).fetchall()


def dump(path):
    """Every row of every table, in an order that does not depend on when it was written, and without the timings."""

    def rows(table):
        columns = (name for _, name, *_ in sql(path, f"pragma table_info({table})"))
        untimed = (f'"{name}"' for name in columns if name not in ("seconds", "search_seconds", "estimate"))
        return sorted(sql(path, f"select {', '.join(untimed)} from {table}"), key=repr)

    tables = [name for (name,) in sql(path, "select name from sqlite_master where type = 'table'")]
    return {table: rows(table) for table in tables}
