"""Descriptions and facets of a catalogue's tables."""

from collections.abc import Mapping
from functools import cache
from typing import TypedDict

from catalog.store.schema.models import Base
from catalog.store.schema.stored_code import DISTANCE_FLAGS

_FACETS = {
    "codes": ["q", "degree", *DISTANCE_FLAGS],
    "best_codes": ["q", "degree", "is_optimal", "status"],
    "best_typed_codes": ["type", "q", "status"],
    "best_profiles": ["q", "reason"],
    "provenance": ["family"],
    "claims": ["family", "verdict", "kind"],
    "smallest_fields": ["property", "is_proved_smallest"],
    "exhaustions": ["q", "property", "is_recorded"],
}
_FAST_FACETS = _FACETS | {"codes": [], "best_codes": ["q"], "best_profiles": [], "smallest_fields": []}
_HIDDEN = ("alembic_version", "finished_jobs")


class TableMetadata(TypedDict, total=False):
    description: str | None
    columns: dict[str, str]
    facets: list[str]
    label_column: str
    hidden: bool


@cache
def _descriptions() -> dict[str, tuple[str | None, dict[str, str]]]:
    models = (mapper.class_ for mapper in Base.registry.mappers)
    return {m.__tablename__: (m.__doc__, {column.name: column.doc for column in m.__table__.c}) for m in models}


def table_metadata(present: Mapping[str, frozenset[str]], is_large: bool) -> dict[str, TableMetadata]:
    """For the tables and columns that are present. Built anew, because Datasette merges the owner's metadata in."""
    facets = _FAST_FACETS if is_large else _FACETS
    tables = {
        name: TableMetadata(
            description=description,
            columns={column: text for column, text in columns.items() if column in present[name]},
            facets=[column for column in facets.get(name, ()) if column in present[name]],
        )
        for name, (description, columns) in _descriptions().items()
        if name in present
    }
    tables.setdefault("codes", {})["label_column"] = "label"
    return tables | {name: TableMetadata(hidden=True) for name in _HIDDEN}
