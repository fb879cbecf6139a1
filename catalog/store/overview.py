"""The reads behind the web pages. Each stays fast on a catalogue of hundreds of thousands of codes."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cache
from math import isqrt
from sqlite3 import Connection
from typing import NamedTuple

from catalog.store.file.database import Database
from catalog.store.file.remembered import Remembered
from catalog.store.reading.claims import claims
from catalog.store.schema.plain import fetch
from catalog.store.schema.rows import BestRow, Child, ClaimRecord, DomainCoverage, FieldCoverage, SmallestRow
from catalog.store.schema.stored_code import merit
from catalog.store.summaries import field_sizes
from catalog.store.summaries.status import OPTIMAL, SEARCHED, UNSEARCHED
from ingest.cells import Cell
from ingest.domain import REGIONS, Region, domain_cells
from ingest.results import CodeSummary, QuantumCode

_MAX_LISTED = 100
_MAX_SMALLEST_ROWS = 1500


@Remembered
def _coverage(database: Database) -> list[FieldCoverage]:
    totals = "count(*) as cells, sum(is_optimal) as optimal, max(n) as max_n, max(degree) as max_degree"
    with database.reading() as connection:
        return fetch(connection, f"select q, {totals} from best_codes group by q order by q")


def coverage(database: Database) -> list[FieldCoverage]:
    """For each field, how many cells are filled and closed."""
    return _coverage(database).value


def fields_at(connection: Connection, degree: int) -> list[int]:
    return [q for (q,) in connection.execute("select distinct q from best_codes where degree = ?", (degree,))]


def fields_with_profiles(connection: Connection) -> list[int]:
    """The small ones, and the powers of 2."""
    query = "select distinct q from best_codes where degree > 0 and (q <= 32 or q & (q - 1) = 0) order by q"
    return [q for (q,) in connection.execute(query)]


def lengths_by_degree(connection: Connection, q: int) -> dict[int, list[int]]:
    lengths = defaultdict(list)
    for degree, n in connection.execute("select distinct degree, n from best_codes where q = ?", (q,)):
        lengths[degree].append(n)
    return dict(lengths)


class Relatives(NamedTuple):
    """Of one code: its cell, the codes there with the best first, what is derived from it, and what a paper says."""

    best: BestRow
    rivals: list[CodeSummary]
    children: list[Child]
    claims: list[ClaimRecord]


def relatives(connection: Connection, cell: Cell, label: str) -> Relatives:
    in_cell = "where (q, n, k, degree) = (?, ?, ?, ?)"
    return Relatives(
        fetch(connection, f"select * from best_codes {in_cell}", *cell)[0],
        sorted(fetch(connection, f"select * from codes {in_cell}", *cell), key=merit)[:_MAX_LISTED],
        fetch(connection, "select label, reference from provenance where parent = ? limit ?", label, _MAX_LISTED),
        claims(connection, {"label =": label}),
    )


def smallest_field_lengths(connection: Connection) -> list[int]:
    """It steps along the primary key, where DISTINCT would read every row."""
    steps = (
        "with recursive lengths(n) as (select min(n) from smallest_fields union all select "
        "(select min(n) from smallest_fields where n > lengths.n) from lengths where n is not null) "
        "select n from lengths where n is not null"
    )
    return [n for (n,) in connection.execute(steps)]


def smallest_rows(database: Database, lengths: tuple[int, int]) -> tuple[list[SmallestRow], bool]:
    """The rows of positive degree, and whether there are more than those returned."""
    with database.reading() as connection:
        rows = field_sizes.read(
            connection, {"n >=": lengths[0], "n <=": lengths[1], "degree >": 0}, _MAX_SMALLEST_ROWS + 1
        )
    if len(rows) <= _MAX_SMALLEST_ROWS:
        return rows, False
    return [row for row in rows if Cell.of(row)[1:] != Cell.of(rows[-1])[1:]], True


QuantumRates = dict[tuple[int, int], dict[int, tuple[str, QuantumCode]]]


def best_quantum_codes(database: Database, q: int) -> tuple[set[int], QuantumRates]:
    """The alphabets that have any; and for this one, by (n, k) and degree, the label and the code."""
    query = "select label, degree, quantum from codes where quantum != '[]' and q in (?, ?) order by n, k, q, label"
    rates: QuantumRates = defaultdict(dict)
    with database.reading() as connection:
        fields = "select distinct q, is_dual_containing, is_hermitian_dual_containing from codes where quantum != '[]'"
        alphabets = {
            size for q, css, other in connection.execute(fields) for size in (q * css, isqrt(q) * other) if size
        }
        for row in fetch(connection, query, q, q * q):
            for code in (code for code in row["quantum"] if code["q"] == q):
                best = rates[code["n"], code["k"]].get(row["degree"])
                if best is None or code["distance_lower"] > best[1]["distance_lower"]:
                    rates[code["n"], code["k"]][row["degree"]] = row["label"], code
    return alphabets, dict(rates)


class Domain(NamedTuple):
    """The regions overlap, so their counts add up to more than the whole."""

    whole: DomainCoverage
    regions: list[tuple[Region, DomainCoverage]]


@cache
def _cells() -> list[Cell]:
    return domain_cells()


def _count(cells: list[Cell], statuses: Mapping[Cell, str]) -> DomainCoverage:
    found = Counter(map(statuses.get, cells))
    return DomainCoverage(
        cells=len(cells),
        optimal=found[OPTIMAL],
        searched=found[SEARCHED],
        unsearched=found[UNSEARCHED],
        empty=found[None],
    )


@Remembered
def _domain(database: Database) -> Domain:
    cells = _cells()
    query = "select q, n, k, degree, status from best_codes where q <= ? and n <= ?"
    with database.reading() as connection:
        rows = connection.execute(query, (max(cell.q for cell in cells), max(cell.n for cell in cells)))
        statuses = {Cell(*cell): status for *cell, status in rows}
    regions = [(region, _count(list(filter(region.holds, cells)), statuses)) for region in REGIONS]
    return Domain(_count(cells, statuses), regions)


def domain_coverage(database: Database) -> Domain:
    return _domain(database).value
