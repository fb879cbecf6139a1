"""Reads from an open connection."""

import re
from collections.abc import Mapping
from typing import Any, overload

from sqlalchemy import ColumnElement, Connection, Executable, select

from catalog.store.schema.models import (
    Base,
    BestCodeRow,
    ClaimRow,
    CodeRow,
    ExhaustionRow,
    FinishedJobRow,
    ProvenanceRow,
    SmallestFieldRow,
)
from catalog.store.schema.rows import BestRow, ClaimRecord, ExhaustionRecord, ProvenanceRecord, SmallestRow
from ingest.results import CodeSummary


def matching(model: type[Base], values: Mapping[str, object]) -> list[ColumnElement[bool]]:
    """Conditions that these columns have these values; None is no condition."""
    return [getattr(model, column) == value for column, value in values.items() if value is not None]


def fetch(connection: Connection, query: Executable) -> list[Any]:
    """The rows as dictionaries. The query decides their type, so the caller names it."""
    return [{str(key): value for key, value in row.items()} for row in connection.execute(query).mappings()]


@overload
def rows(connection: Connection, model: type[CodeRow], **values: object) -> list[CodeSummary]: ...
@overload
def rows(connection: Connection, model: type[BestCodeRow], **values: object) -> list[BestRow]: ...
@overload
def rows(connection: Connection, model: type[SmallestFieldRow], **values: object) -> list[SmallestRow]: ...
@overload
def rows(connection: Connection, model: type[ExhaustionRow], **values: object) -> list[ExhaustionRecord]: ...
@overload
def rows(connection: Connection, model: type[ProvenanceRow], **values: object) -> list[ProvenanceRecord]: ...
@overload
def rows(connection: Connection, model: type[ClaimRow], **values: object) -> list[ClaimRecord]: ...
def rows(connection: Connection, model: type[Base], **values: object) -> list[Any]:
    """In the order of the table's key."""
    table = model.__table__
    return fetch(connection, select(table).where(*matching(model, values)).order_by(*table.primary_key))


def in_printed_order(found: list[ClaimRecord]) -> list[ClaimRecord]:
    """Paper by paper, in the order of the numbers in their references."""

    def place(claim: ClaimRecord) -> tuple[str, list[int]]:
        return claim["family"], [int(number) for number in re.findall(r"\d+", claim["reference"])] or [999]

    return sorted(found, key=lambda claim: (place(claim), claim["reference"]))


def claims(connection: Connection, family: str | None = None) -> list[ClaimRecord]:
    return in_printed_order(rows(connection, ClaimRow, family=family))


def finished_jobs(connection: Connection) -> set[str]:
    return set(connection.scalars(select(FinishedJobRow.key)))
