"""Finds codes: by label, by cell and by name."""

import sqlite3
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any

from catalog.store.schema.plain import Conditions, fetch, where
from catalog.store.schema.rows import Contender, ExhaustionRecord, RankedContender
from catalog.store.schema.stored_code import StoredCode, merit
from ingest.cells import Cell
from ingest.code_types import CodeType
from ingest.errors import whole_number
from ingest.properties import Property
from ingest.results import CertificateJson
from ingest.spectra.ranking import Ranking


def is_stored(connection: sqlite3.Connection, label: str) -> bool:
    return connection.execute("select 1 from codes where label = ?", (label,)).fetchone() is not None


def certificate(connection: sqlite3.Connection, label: str) -> CertificateJson | None:
    found = fetch(connection, "select * from codes join matrices using (label) where label = ?", label)
    return next(iter(found), None)


def _search_behind(connection: sqlite3.Connection, code: Mapping[str, Any]) -> ExhaustionRecord | None:
    """The exhaustive search, of the code's cell or of another, that its upper bound rests on."""
    if not code["upper_bound_reason"].startswith("exhaustive search"):
        return None
    cell = (code["upper_bound_proof"] or {}).get("searched") or Cell.of(code)
    query = "select * from exhaustions where (q, n, k, degree, property) = (?, ?, ?, ?, 'free_distance')"
    return next(iter(fetch(connection, query, *cell)), None)


def stored_code(connection: sqlite3.Connection, label: str) -> StoredCode | None:
    query = (
        "select codes.*, modulus, generator, parity_check, witness, evidence, upper_bound, upper_bound_reason, "
        "free_distance_lower = upper_bound as is_optimal, upper_bound_proof, "
        "best_codes.free_distance as best_distance, "
        "iif(free_distance_lower = best_codes.free_distance, status, null) as status, "
        "search_seconds, published_distance, published_credit "
        "from codes join matrices using (label) join best_codes using (q, n, k, degree) where codes.label = ?"
    )
    origins = "select family, reference, arguments, details, parent from provenance where label = ? order by id"
    for values in fetch(connection, query, label):
        sparse = fetch(connection, "select * from sparse_checks where label = ?", label)
        values |= {"provenance": fetch(connection, origins, label), "sparse_check": next(iter(sparse), None)}
        return StoredCode(values | {"upper_bound_search": _search_behind(connection, values)})
    return None


def conditions(
    q: int,
    n: int | None = None,
    k: int | None = None,
    degree: int | None = None,
    max_n: int | None = None,
    max_degree: int | None = None,
    memory: int | None = None,
    properties: Iterable[Property] = (),
) -> Conditions:
    """On the columns of `codes`. Each of the `properties` is required."""
    tests = {"q =": q, "n =": n, "k =": k, "degree =": degree, "n <=": max_n, "degree <=": max_degree}
    tests |= {"memory =": memory}
    given = {test: whole_number(value, test.split()[0]) for test, value in tests.items() if value is not None}
    return given | {f"{each.flag} =": 1 for each in properties}


def type_column(code_type: CodeType) -> str:
    """SQL that says whether a row of `codes` has the type. It is null where that has not been examined."""
    return code_type.flag or f"""json_extract(further_types, '$."{code_type.name}"')"""


def of_type(given: Conditions, code_type: CodeType | None) -> Conditions:
    return {**given, f"{type_column(code_type)} =": 1} if code_type else given


def winners(connection: sqlite3.Connection, given: Conditions, rank: Ranking | None = None) -> list[Contender]:
    """Each cell's best code that meets the conditions, by a rank or the default order; within (q, n, k), best first."""
    columns = ", ".join((RankedContender if rank else Contender).__annotations__)
    tests, values = where(given)
    query = f"select {columns} from codes where {tests} order by q, n, k, degree"
    rows: list[RankedContender] = fetch(connection, query, *values)
    cells = (sorted(cell, key=merit) for _, cell in groupby(rows, Cell.of))
    # Of codes that a rank cannot tell apart, such as a standard's and its reverse, one with a name is the one to show.
    best: list[Contender] = [
        rank.first(sorted(codes, key=lambda code: code["name"] is None)) if rank else codes[0] for codes in cells
    ]
    return sorted(best, key=lambda row: (*Cell.of(row)[:3], -row["free_distance_lower"], row["degree"]))


def best_codes(connection: sqlite3.Connection, given: Conditions, rank: Ranking | None = None) -> list[StoredCode]:
    """The `winners` in full."""
    return [code for row in winners(connection, given, rank) if (code := stored_code(connection, row["label"]))]


def undecided_count(connection: sqlite3.Connection, given: Conditions) -> int:
    """The codes that would meet the conditions if their undecided flags were true."""
    tests, values = where(given)
    return int(connection.execute(f"select count(*) from codes where ({tests}) is null", values).fetchone()[0])


def cells_without_bit_errors(connection: sqlite3.Connection, given: Conditions) -> set[Cell]:
    """The binary cells in which a code of the best free distance lacks them, so that a rank reads `spectrum`."""
    tests, values = where(given)
    query = (
        "select q, n, k, degree from (select q, n, k, degree, bit_errors, rank() over "
        f"(partition by q, n, k, degree order by free_distance_lower desc) as place from codes where {tests}) "
        "where q = 2 and degree > 0 and place = 1 and bit_errors is null"
    )
    return set(map(Cell._make, connection.execute(query, values)))


Rate = tuple[int, int]  # k and n, not reduced


def stored_rates(connection: sqlite3.Connection) -> list[Rate]:
    query = "select distinct k, n from best_codes where q = 2 and degree > 0 order by k, n"
    return list(connection.execute(query))


def labels_of_standards(connection: sqlite3.Connection, k: int, n: int) -> list[str]:
    """The codes of that rate that some standard uses."""
    query = (
        "select distinct label from codes cross join provenance using (label) where q = 2 and n = ? and k = ? and "
        "degree > 0 and family = 'published' and json_extract(details, '$.standard') is not null order by label"
    )
    return [label for (label,) in connection.execute(query, (n, k))]


def cells_published_as_systematic(connection: sqlite3.Connection, given: Conditions) -> set[Cell]:
    """Those whose best published code is systematic. Its source asked for that, and so did not look for the best."""
    tests, values = where({test: value for test, value in given.items() if test.split()[0] in Cell._fields})
    query = (
        f"select q, n, k, degree from codes join best_codes using (q, n, k, degree) where {tests} "
        "and free_distance_lower = published_distance and degree > 0 and json_extract(further_types, '$.systematic') "
        "and exists (select 1 from provenance where provenance.label = codes.label and family = 'published')"
    )
    return set(map(Cell._make, connection.execute(query, values)))


def stored_distances(connection: sqlite3.Connection, given: Conditions | None = None) -> dict[Cell, int]:
    """The best free distance of each matching cell."""
    clause, values = where(given or {})
    rows = connection.execute(f"select q, n, k, degree, free_distance from best_codes where {clause}", values)
    return {Cell(*row[:4]): row[4] for row in rows}
