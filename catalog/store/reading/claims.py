"""Reads the audit of the papers."""

import re
from sqlite3 import Connection

from catalog.store.schema.plain import Conditions, select
from catalog.store.schema.rows import ClaimRecord


def claims(connection: Connection, given: Conditions) -> list[ClaimRecord]:
    """Paper by paper, in the order of the numbers in their references."""

    def place(claim: ClaimRecord) -> tuple[str, list[int], str]:
        numbers = [int(number) for number in re.findall(r"\d+", claim["reference"])]
        return claim["family"], numbers or [999], claim["reference"]

    return sorted(select(connection, "claims", given, "id"), key=place)
