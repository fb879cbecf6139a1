"""The rows of `best_profiles`: how they follow from the codes and the proofs, and how they are read."""

import json
from collections.abc import Sequence
from sqlite3 import Connection
from typing import NamedTuple

from catalog.store.schema import plain
from catalog.store.schema.rows import ProfileRow
from catalog.store.schema.stored_code import ConflictError, StoredCode
from ingest.bounds import proved_bound
from ingest.cells import Cell
from ingest.profiles import GREATER, ODP, Shape, Standing, evidence_for, odp_depth, odp_question, profile_in


class Holder(NamedTuple):
    """A stored code, in the order in which those of one profile are preferred."""

    degree: int
    weakness: int  # minus its free distance
    label: str
    profile: list[int]


def holders(connection: Connection, shape: Shape) -> list[Holder]:
    query = "select degree, -free_distance_lower, label, column_distances from codes where (q, n, k) = (?, ?, ?)"
    return sorted(Holder._make([*row[:3], json.loads(row[3])]) for row in connection.execute(query, shape))


def _proofs(connection: Connection, shape: Shape, kind: str) -> list[tuple[int, list[int], int]]:
    """The degree, the profile and the unreached distance of each."""
    query = "select degree, property, unreached from exhaustions where (q, n, k) = (?, ?, ?) and property glob ?"
    return [(row[0], profile_in(row[1]), row[2]) for row in connection.execute(query, (*shape, f"{kind} *"))]


def standing(connection: Connection, shape: Shape, codes: list[Holder] | None = None) -> Standing:
    codes = holders(connection, shape) if codes is None else codes
    query = "select upper_bound from best_codes where (q, n, k, degree) = (?, ?, ?, 0)"
    (bound,) = connection.execute(query, shape).fetchone() or [proved_bound(Cell(*shape, 0)).value]
    proofs = [profile for _, profile, _ in _proofs(connection, shape, GREATER)]
    return Standing(shape, max((code.profile for code in codes), default=[]), bound, proofs)


def _check_proofs(connection: Connection, known: Standing, codes: list[Holder]) -> None:
    for proof in known.proofs:
        if known.profile[: len(proof)] > proof:
            raise ConflictError(
                f"{known.shape}: a code has the profile {known.profile}, but none was to exceed {proof}."
            )
    for degree, profile, unreached in _proofs(connection, known.shape, ODP):
        for code in codes:
            if code.degree == degree and code.profile[: len(profile)] == profile and -code.weakness >= unreached:
                raise ConflictError(f"{code.label}: no code with its profile was to reach free distance {unreached}.")


def rows_of(connection: Connection, shape: Shape) -> list[ProfileRow]:
    """Raises ConflictError if a code does what was proved impossible."""
    known = standing(connection, shape, codes := holders(connection, shape))
    _check_proofs(connection, known, codes)
    reasons, rows = evidence_for(*known), list[ProfileRow]()
    for depth, distance in enumerate(known.profile):
        codes = [code for code in codes if code.profile[depth : depth + 1] == [distance]]
        reason = reasons[depth] if depth < len(reasons) else None
        rows.append(
            ProfileRow(
                q=shape.q,
                n=shape.n,
                k=shape.k,
                depth=depth,
                column_distances=known.profile[: depth + 1],
                label=codes[0].label,
                is_optimal=reason is not None,
                reason=reason,
            )
        )
    return rows


def refresh(connection: Connection, shape: Shape) -> None:
    connection.execute("delete from best_profiles where (q, n, k) = (?, ?, ?)", shape)
    for row in rows_of(connection, shape):
        plain.insert(connection, "best_profiles", row)


def read(connection: Connection, shape: Shape) -> list[ProfileRow]:
    """By depth. An older file has no such table, so its rows are computed as an upgrade would."""
    if connection.execute("select 1 from sqlite_temp_master where name = 'best_profiles'").fetchone():
        return rows_of(connection, shape)
    return plain.select(connection, "best_profiles", {"q =": shape.q, "n =": shape.n, "k =": shape.k}, "depth")


def tables(
    connection: Connection, fields: Sequence[int], given: plain.Conditions, depth: int | None = None
) -> list[list[ProfileRow]]:
    """The rows to a depth, of each stored rate that passes these tests of n and k. No fields are all fields."""
    tests, values = plain.where(given)
    query = f"select distinct q, n, k from best_codes where {tests} and {plain.among('q', fields) if fields else 1}"
    found = (read(connection, Shape(*row)) for row in sorted(connection.execute(query, values)))
    return [rows[: None if depth is None else depth + 1] for rows in found if rows]


def odp_bound(connection: Connection, cell: Cell, profile: list[int]) -> int | None:
    """What an exhaustive search leaves possible for the codes of the cell whose profile begins so."""
    asked = odp_question(cell, profile[: odp_depth(cell.k, cell.degree) + 1], 0)
    query = "select min(unreached) - 1 from exhaustions where (q, n, k, degree, property) = (?, ?, ?, ?, ?)"
    (bound,) = connection.execute(query, asked[:5]).fetchone()
    return None if bound is None else int(bound)


def with_standing(connection: Connection, code: StoredCode) -> StoredCode:
    """Adds `is_odp` and `odp_upper_bound`."""
    cell, depth = Cell.of(code), odp_depth(code.k, code.degree)
    rows, ours = read(connection, Shape(*cell[:3]))[: depth + 1], code.column_distances[: depth + 1]
    is_greatest = bool(rows) and rows[-1]["column_distances"][: len(ours)] == ours
    is_odp = (len(ours) > depth and rows[-1]["is_optimal"]) or None if is_greatest else False
    bound = min(code.upper_bound, odp_bound(connection, cell, ours) or code.upper_bound)
    return StoredCode({**code, "is_odp": is_odp, "odp_upper_bound": bound})
