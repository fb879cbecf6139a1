"""Checks a whole catalogue, read with the standard library alone."""

import json
import sqlite3
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from functools import lru_cache, partial
from itertools import chain
from pathlib import Path
from typing import Any

from catalog.resources import file_uri
from catalog.verify.algebra.arithmetic import arithmetic, expect
from catalog.verify.codes.certificate import Report, verify_certificate
from catalog.verify.codes.structure import Parsed, expect_values
from catalog.verify.pool import in_order
from catalog.verify.tables import profiles, status, typed
from catalog.verify.tables.claims import check_claim
from catalog.verify.tables.failures import RowsByTable, SqlRow, failure
from catalog.verify.tables.origins import check_origin
from catalog.verify.tables.propagation import check_inherited_bound
from catalog.verify.tables.searches import check_searches
from catalog.verify.tables.summaries import TABLES, check_summaries

_BATCH, _DEEP_BATCH = 64, 4  # codes that a worker takes at a time
_NAMING_CODES = ("matrices", "sparse_checks", "provenance", "claims", "best_codes", "smallest_fields")
_TABLE_OF_CHECK = {
    **dict.fromkeys(("matrices", "rank", "orthogonality", "basicness", "descent"), "matrices"),
    **dict.fromkeys(("label", "witness", "evidence", "erasure flags"), "codes or matrices"),
    "sparse check": "sparse_checks",
}
_JSON_COLUMNS = {
    *("forney_indices", "column_distances", "reverse_column_distances", "spectrum", "modulus", "generator"),
    *("parity_check", "witness", "evidence", "entries", "upper_bound_proof", "events", "bit_errors", "splits"),
    *("quantum", "further_types"),
}


def _decoded(key: str, value: Any) -> Any:
    if key in _JSON_COLUMNS:
        with suppress(TypeError, ValueError):  # text that is no JSON fails the check that needs it
            return json.loads(value)
    return value


def _rows(connection: sqlite3.Connection, query: str, *parameters: Any) -> list[SqlRow]:
    cursor = connection.execute(query, parameters)
    keys = [column[0] for column in cursor.description]
    return [{key: _decoded(key, value) for key, value in zip(keys, row, strict=True)} for row in cursor]


def _certificate(connection: sqlite3.Connection, label: str) -> SqlRow:
    (values,) = _rows(connection, "select * from codes left join matrices using (label) where label = ?", label)
    sparse = _rows(connection, "select * from sparse_checks where label = ?", label)
    return values | {"sparse_check": next(iter(sparse), None)}


def read_only(path: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(f"{file_uri(path.resolve())}?mode=ro", uri=True, timeout=120))


def _verify_code(connection: sqlite3.Connection, deep_seconds: float | None, label: str) -> Report:
    values = _certificate(connection, label)
    report = verify_certificate(values, deep_seconds)
    if not report.failures:
        with report.check("matrices"):  # only a lone certificate may have a modulus of its own
            expect_values(values, {"modulus": arithmetic(values["q"]).modulus})
        with report.check("descent"):
            check_inherited_bound(values, partial(_certificate, connection))
    for name in report.failures:
        report.failures[name] += f"; in {_TABLE_OF_CHECK.get(name, 'codes')}"
    return report


def _verify_codes(path: Path, deep_seconds: float | None, labels: list[str]) -> list[Report]:
    with read_only(path) as connection:
        return [_verify_code(connection, deep_seconds, label) for label in labels]


def _check_integrity(connection: sqlite3.Connection) -> Iterator[Report]:
    whole = Report("database")
    with whole.check("integrity"):
        expect(connection.execute("pragma quick_check(1)").fetchone() == ("ok",), "damaged, or a constraint fails")
    if whole.failures:
        yield whole
    for table in _NAMING_CODES:
        for _, number, *_ in connection.execute(f"pragma foreign_key_check({table})").fetchall():
            for row in _rows(connection, f"select * from {table} where rowid = ?", number):
                yield from failure(table, row, "integrity", expect, False, "it names a code that is missing")


def faulty_origins(path: Path) -> dict[int, str]:
    """By id, the rows of `provenance` that fail, each with the reason. It takes the codes as they are stored."""
    faults = {}
    with read_only(path) as connection:
        parsed = lru_cache(maxsize=16)(lambda label: Parsed(_certificate(connection, label)))
        codes = {code["label"]: code for code in _rows(connection, "select * from codes")}
        for row in _rows(connection, "select * from provenance order by id"):
            report = Report(row["label"])
            with report.check("origin"):
                check_origin(row, codes[row["label"]], parsed, is_first=False)
            if report.failures:
                faults[row["id"]] = report.failures["origin"]
    return faults


def _check_sources(connection: sqlite3.Connection, tables: RowsByTable, sound: dict[str, SqlRow]) -> Iterator[Report]:
    """Provenance and claims. A row whose code is missing or wrong has been reported already."""
    parsed = lru_cache(maxsize=16)(lambda label: Parsed(_certificate(connection, label)))
    seen = set()
    for row in sorted(tables["provenance"], key=lambda row: row["id"]):
        if row["label"] in sound and (row["parent"] is None or row["parent"] in sound):
            arguments = row, sound[row["label"]], parsed, row["label"] not in seen
            yield from failure("provenance", row, "origin", check_origin, *arguments)
        seen.add(row["label"])
    origins = {(row["label"], row["family"], row["reference"]) for row in tables["provenance"]}
    for row in tables["claims"]:
        if row["label"] is None or row["label"] in sound:
            yield from failure("claims", row, "claims", check_claim, row, parsed, origins)


def verify_database(path: Path, deep_seconds: float | None = None, jobs: int = 1) -> Generator[Report, None, None]:
    """A report for each code, then one for each failing row of the other tables.

    It reads in short steps, so an ingest can go on writing meanwhile.
    """
    with read_only(path) as connection:
        yield from _check_integrity(connection)
        labels = [label for (label,) in connection.execute("select label from codes order by q, n, k, degree, label")]
        size = _BATCH if deep_seconds is None else _DEEP_BATCH
        batches, passed = [labels[at : at + size] for at in range(0, len(labels), size)], set()
        with closing(in_order(partial(_verify_codes, path, deep_seconds), batches, jobs)) as results:
            for report in chain.from_iterable(results):
                if not report.failures:
                    passed.add(report.label)
                yield report
        connection.execute("begin")
        present = {name for (name,) in connection.execute("select name from sqlite_master")}
        names = [*TABLES, *status.TABLES, "claims", "proof_plans", "proof_parts", "typed_searches"]
        names += typed.TABLE, profiles.TABLE
        tables = {name: _rows(connection, f"select * from {name}") if name in present else [] for name in names}
        connection.rollback()
        sound = {code["label"]: code for code in tables["codes"] if code["label"] in passed}
        yield from _check_sources(connection, tables, sound)
    yield from check_searches(tables, list(sound.values()))
    yield from check_summaries(tables)
    yield from status.check_statuses(tables)
    if typed.TABLE in present:
        yield from typed.check_typed_codes(tables)
    if profiles.TABLE in present:
        yield from profiles.check_profiles(tables)
