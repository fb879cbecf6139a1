"""Finds the stored code that is sure to repair the most lost packets within a delay."""

from collections.abc import Iterable
from sqlite3 import Connection

from catalog.store.schema.plain import among, fetch
from ingest.cells import subfields
from ingest.streams.guarantees import sure_losses


def best_labels(connection: Connection, q: int, n: int, k: int, delays: Iterable[int]) -> list[str]:
    """One for each delay, or none at all. Of equals, that which repairs soonest, and then the cheapest to run."""
    fields = among("q", subfields(q))
    query = f"select label, q, degree, column_distances from codes where {fields} and n = ? and k = ? order by label"
    codes = sorted(fetch(connection, query, n, k), key=lambda code: (code["q"] > 256, code["degree"], code["q"]))

    def best(delay: int) -> str:
        losses = [sure_losses(code["column_distances"], delay) for code in codes]
        return str(codes[losses.index(max(losses, key=lambda each: (each[-1], each)))]["label"])

    return list(map(best, delays)) if codes else []
