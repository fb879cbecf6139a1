"""What is known of a cell, in plain words."""

from catalog.store.schema.rows import Published, ShownCode
from catalog.store.summaries.status import MIN_SEARCH_SECONDS, OPTIMAL, SEARCHED
from ingest.cells import FIELD_SIZES, Cell, CellKey
from ingest.domain import Region, in_domain

LEAST_EFFORT = f"{MIN_SEARCH_SECONDS:g} s"

# The fields of M. Grassl's tables of linear block codes, and the longest code of each.
_BLOCK_TABLE_LENGTHS = {2: 256, 3: 243, 4: 256, 5: 130, 7: 100, 8: 130, 9: 130}


def best_word(status: str) -> str:
    return "best known" if status in (OPTIMAL, SEARCHED) else "best stored"


def effort_text(seconds: float) -> str:
    return f"{seconds:,.0f} s" if seconds >= 100 else f"{seconds:.3g} s"


def duration_text(seconds: float) -> str:
    """
    >>> duration_text(45), duration_text(4000), duration_text(3e9)
    ('45 s', '67 min', '95 years')
    """
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.2g} s"


def standing_text(code: ShownCode) -> str:
    """Where a stored code stands against the upper bound of its cell."""
    bound = f"{code['upper_bound']} ({code['upper_bound_reason']})"
    return f"optimal: no code exceeds {bound}" if code["is_optimal"] else f"the upper bound is {bound}"


def checker_text(seconds: float | None) -> str:
    """Whether the independent checker is on record as having repeated a search."""
    if seconds is None:
        return "The independent checker is not known to have repeated it."
    return f"The independent checker has proved the same, in {duration_text(max(seconds, 0.01))} of CPU."


def search_text(code: ShownCode) -> str | None:
    """How the exhaustive search behind an upper bound came into the catalogue."""
    if not (row := code.get("upper_bound_search")):
        return None
    parts = f"{row['parts']:,} part{'s' * (row['parts'] != 1)}" if row["parts"] else ""
    facts = f" ({row['search']}; {parts}; {duration_text(row['seconds'])} of CPU)" if parts else ""
    checked = checker_text(row.get("checker_seconds"))
    if not row["is_recorded"]:
        return f"This catalogue ran that search itself{facts}. {checked}"
    return (
        f"That search is recorded{facts}, and this catalogue has not repeated all of it. {checked} To repeat a sample:"
    )


def repeat_command(code: ShownCode) -> str | None:
    """What follows `search_text`, if the search is only recorded."""
    if not (row := code.get("upper_bound_search")) or not row["is_recorded"]:
        return None
    options = " ".join(f"--{key} {value}" for key, value in Cell.of(row)._asdict().items())
    return f"catalog repeat {options} --sample 5"


def status_text(status: str, seconds: float) -> str:
    """Of a cell's best code.

    >>> status_text("unsearched", 0.25)
    'best stored, not searched (only 0.25 s so far), so a better code may be easy to find'
    """
    if status == OPTIMAL:
        return "optimal: it meets the upper bound"
    if status == SEARCHED:
        return f"best known: {effort_text(seconds)} of search found nothing better"
    so_far = f" (only {effort_text(seconds)} so far)" if seconds else ""
    return f"best stored, not searched{so_far}, so a better code may be easy to find"


def implied_text(distance: int, parent: Cell, cell: Cell, upper_bound: int, link: str = "") -> str:
    """What follows the label of a stored code that leads to a cell."""
    ending = ", which is optimal" if distance == upper_bound else f"; the upper bound is {upper_bound}"
    steps = "by extending its field" if parent[1:] == cell[1:] else "by propagation rules"
    return f"a {parent} code, {link}gives this cell free distance {distance} {steps}{ending}."


def derive_command(cell: Cell) -> str:
    return "catalog best --derive " + " ".join(f"--{key} {value}" for key, value in cell._asdict().items())


def published_text(cell: Published, best_distance: int, is_systematic: bool = False) -> str | None:
    if (distance := cell["published_distance"]) is None:
        return None
    text = f"free distance {distance} ({cell['published_credit']}){', for a systematic code' * is_systematic}."
    if best_distance > distance:
        text += f" This catalogue has {best_distance}, which is no claim of a new record: it holds only some tables."
    return text


def region_limits(region: Region) -> list[str]:
    """
    >>> region_limits(Region((2,), 8, 24, "k = 1"))
    ['q = 2', 'n ≤ 8', 'k = 1', 'degree ≤ 24']
    """
    is_range = len(region.fields) > 1 and region.fields == FIELD_SIZES[: len(region.fields)]
    fields = f"q ≤ {region.fields[-1]}" if is_range else f"q = {', '.join(map(str, region.fields))}"
    degrees = f"degree ≤ {region.max_degree}" if region.max_degree else "degree 0"
    return [limit for limit in (fields, f"n ≤ {region.max_n}", region.only, degrees) if limit]


def is_in_domain(row: CellKey) -> bool:
    return in_domain(Cell.of(row))


def block_table_url(row: CellKey) -> str | None:
    cell = Cell.of(row)
    if cell.degree or cell.n > _BLOCK_TABLE_LENGTHS.get(cell.q, 0):
        return None
    return f"https://www.codetables.de/BKLC/BKLC.php?q={cell.q}&n={cell.n}&k={cell.k}"
