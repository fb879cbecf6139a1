"""Which stored codes the literature gives, and whom they are due to.

It is SQL, so that a reader of an older file sees what the writer would store. Its function `credit` asks the families.
"""

import json
import sqlite3
from contextlib import suppress
from typing import Any

from ingest.lazy import deferred

with deferred():
    from ingest import constructions


def _object(text: str) -> dict[str, Any]:
    with suppress(TypeError, ValueError):
        if isinstance(value := json.loads(text), dict):
            return value
    return {}


def is_published(family: str, reference: str, arguments: dict[str, Any]) -> bool:
    source = constructions.family_named(family).source if family in constructions.FAMILY_NAMES else None
    return source is not None and source.is_published(str(reference), arguments)


def _credit(family: str, reference: str, arguments: str, details: str) -> str | None:
    """Of a row of `provenance`; None if the literature does not give its code."""
    if not is_published(family, reference, _object(arguments)):
        return None
    if family != "published":
        return f"{constructions.citation_of(family)}, {reference}"
    listed = _object(details)
    return next((name for name in map(listed.get, ("credit", "source")) if name and isinstance(name, str)), reference)


def _doubt(family: str, details: str) -> int:
    """A code with a named finder comes first, then one from a table, and last one that was recalled."""
    listed = _object(details)
    return 4 * (listed.get("recalled") is not None) + 2 * (not listed.get("credit")) + (family != "published")


def add_functions(connection: sqlite3.Connection) -> None:
    connection.create_function("credit", 4, _credit, deterministic=True)
    connection.create_function("doubt", 2, _doubt, deterministic=True)


_CREDIT = "credit(family, reference, arguments, details)"


def _best(columns: str, cell: str) -> str:
    return (
        f"select {columns} from codes cross join provenance using (label) "
        f"where (codes.q, codes.n, codes.k, codes.degree) = ({cell}) and {_CREDIT} is not null "
        f"order by free_distance_lower desc, doubt(family, details), {_CREDIT} limit 1"
    )


# The distance and the credit, for a cell's four parameters.
BEST_PUBLISHED = _best(f"free_distance_lower, {_CREDIT}", "?, ?, ?, ?")
_OUTER_CELL = "best_codes.q, best_codes.n, best_codes.k, best_codes.degree"
PUBLISHED_COLUMNS = {
    "published_distance": f"({_best('free_distance_lower', _OUTER_CELL)})",
    "published_credit": f"({_best(_CREDIT, _OUTER_CELL)})",
}
