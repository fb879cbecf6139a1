"""The n by k table of one field and degree."""

from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

from markupsafe import Markup

from catalog.store import overview
from catalog.store.schema.plain import select
from catalog.store.summaries import exclusions, typed
from catalog.store.summaries.status import OPTIMAL, SEARCHED
from catalog.web.pages.visit import Page, Visit
from ingest.bounds import singleton_bound
from ingest.cells import Cell, check_cell
from ingest.code_types import TYPES
from ingest.errors import require

_ALWAYS_SHOWN = range(2, 9)
_LEAST_WIDTH = 16
# Lengths beyond the first band come a few to a page, as each row has about n cells.
_FIRST_BAND, _BAND = 65, 8


def band(n: int) -> tuple[int, int]:
    """The lengths that share a page with this one."""
    first = n - (n - _FIRST_BAND - 1) % _BAND
    return (2, _FIRST_BAND) if n <= _FIRST_BAND else (first, first + _BAND - 1)


def _stored_cell(row: Mapping[str, Any], href: str) -> str:
    low, high = (escape(str(row[key])) for key in ("free_distance", "upper_bound"))  # any column can hold text
    if row["free_distance"] == singleton_bound(row["n"], row["k"], row["degree"]):
        kind, text, title = "mds", f"{low}<sup>★</sup>", f"free distance {low}, MDS"
    elif row["status"] == OPTIMAL:
        kind, text, title = "optimal", f"{low}<sup>✓</sup>", f"free distance {low}, optimal"
    elif row["status"] == SEARCHED:
        kind, text, title = "open", f"{low}&ndash;{high}", f"searched: {low} is reached, and the bound is {high}"
    else:
        kind, text = "unsearched", f"{low}&ndash;{high}<sup>?</sup>"
        title = f"not searched: {low} is stored, and the bound is {high}"
    if row.get("published_distance"):
        title += f"; published {escape(str(row['published_distance']))}"
    return f'<td class="{kind}"><a href="{href}" title="({row["n"]}, {row["k"]}): {title}">{text}</a></td>'


def _cells(
    visit: Visit, first: Cell, width: int, best: Mapping[Cell, Mapping[str, Any]], proofs: exclusions.Unreached
) -> Iterator[str]:
    """Written here and not in the template, which would take most of the page's time."""
    code_type, code_url = visit.code_type(), escape(visit.site.code("LABEL"))
    cell_url = escape(visit.site.cell(first._asdict() | {"k": "DIMENSION", "type": code_type and code_type.name}))
    for cell in (first._replace(k=k) for k in range(1, min(first.n, width + 1))):
        if code_type and (why := code_type.obstacle(cell)):
            yield "<td></td>" if code_type.misfit(cell) else f'<td class="empty" title="{escape(why)}">none</td>'
        elif cell in best:
            yield _stored_cell(best[cell], escape(best[cell]["label"]).join(code_url.split("LABEL", 1)))
        else:
            href, bound = cell_url.replace("DIMENSION", str(cell.k), 1), exclusions.cell_bound(cell, proofs)[0]
            yield f'<td class="empty"><a href="{href}" title="({cell.n}, {cell.k}): no code stored">≤{bound}</a></td>'


def grid(visit: Visit) -> Page:
    coverage = overview.coverage(visit.catalog.database)
    q, degree = visit.number("q"), visit.number("degree")
    q = q if q is not None else coverage[0]["q"] if coverage else 2
    start = visit.number("n") or 2
    require(start >= 2, "n is 1, but a code has length 2 or more.")
    check_cell(q, start, 1, degree or 0)
    low, high = band(start)
    with visit.catalog.database.reading() as connection:
        lengths = overview.lengths_by_degree(connection, q)
        degree = degree if degree is not None else min(lengths, key=lambda d: (d == 0, d), default=1)
        given, code_type = {"q =": q, "degree =": degree, "n >=": low, "n <=": high}, visit.code_type()
        stored = typed.read(connection, code_type, given) if code_type else select(connection, "best_codes", given, "n")
        proofs, fields = exclusions.unreached(connection), overview.fields_at(connection, degree)
    fields = [size for size in fields if not code_type or code_type.fits_field(size)]
    best: dict[Cell, Mapping[str, Any]] = {Cell.of(row): row for row in stored if row["label"]}
    shown = sorted({*(cell.n for cell in best), *(_ALWAYS_SHOWN if low == 2 else [start])})
    width = max([min(shown[-1] - 1, _LEAST_WIDTH), *(cell.k for cell in best)])
    rows = [(n, Markup("".join(_cells(visit, Cell(q, n, 1, degree), width, best, proofs)))) for n in shown]
    context = {"q": q, "degree": degree, "rows": rows, "width": width, "is_empty": not best, "band": (low, high)}
    bands = sorted({band(2), *map(band, lengths.get(degree, ()))})
    choices: dict[str, object] = {"fields": sorted({q, *fields}), "degrees": sorted({degree, *lengths})}
    choices["types"] = [each for each in TYPES.values() if each.fits_field(q)]
    return Page("grid", context | choices | {"bands": bands, "kept": {"type": code_type.name} if code_type else {}})
