"""Recomputes each cell's status, search effort and published distance from `searches` and `provenance`."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from catalog.verify.algebra.arithmetic import expect
from catalog.verify.codes.certificate import Report
from catalog.verify.codes.structure import expect_values
from catalog.verify.tables.failures import SqlRow, cell_of, failure
from catalog.verify.tables.families import known_family

TABLES = ("provenance", "searches")
_LEAST_SECONDS = 1.0


def _options(text: str) -> SqlRow:
    values = json.loads(text)
    return values if isinstance(values, dict) else {}


def _is_published(origin: SqlRow) -> bool:
    return known_family(origin["family"]).is_published(origin["reference"], _options(origin["arguments"]))


def _credits(origin: SqlRow, credit: str) -> bool:
    if (family := known_family(origin["family"])).paper:
        doubt = " (recalled; credit unchecked)" * family.is_recalled
        return credit == '{}, "{}"{}, {}'.format(*family.paper, doubt, origin["reference"])
    details = _options(origin["details"])
    names = details.get("credit"), details.get("source"), origin["reference"]
    return credit == next((name for name in names if name and isinstance(name, str)), "")


def _check_effort(row: SqlRow, searches: list[SqlRow]) -> None:
    seconds = math.fsum(search["seconds"] for search in searches if search["reached"] <= row["free_distance"])
    stored = row["search_seconds"]
    expect(abs(stored - seconds) <= 1e-6, f"search_seconds is stored as {stored}, but is {seconds}")
    is_closed = row["free_distance"] == row["upper_bound"]
    expect_values(row, {"status": "optimal" if is_closed else "searched" if stored >= _LEAST_SECONDS else "unsearched"})


def _check_published(row: SqlRow, origins: list[tuple[int, SqlRow]]) -> None:
    published = [(distance, origin) for distance, origin in origins if _is_published(origin)]
    best, credit = max((distance for distance, _ in published), default=None), row["published_credit"]
    expect_values(row, {"published_distance": best})
    is_due = credit is not None and any(distance == best and _credits(origin, credit) for distance, origin in published)
    expect(is_due if published else credit is None, f"published_credit is {credit}, which no such code has")


def check_statuses(tables: Mapping[str, list[SqlRow]]) -> Iterator[Report]:
    """A report for each failing row of `best_codes`. Schema 0001 has none of these columns."""
    codes = {code["label"]: code for code in tables["codes"]}
    searches, origins = defaultdict(list), defaultdict(list)
    for search in tables["searches"]:
        searches[cell_of(search)].append(search)
    for origin in tables["provenance"]:
        if code := codes.get(origin["label"]):
            origins[cell_of(code)].append((code["free_distance_lower"], origin))
    for row in tables["best_codes"]:
        if "status" in row:
            yield from failure("best_codes", row, "status", _check_effort, row, searches[cell_of(row)])
            yield from failure("best_codes", row, "published_distance", _check_published, row, origins[cell_of(row)])
