"""The home page: the question, its answer, and what the catalogue covers."""

from catalog.store import overview
from catalog.store.example import better_shipped, better_shipped_in
from catalog.store.implied import implied
from catalog.store.overview import domain_coverage
from catalog.store.reading import lookup
from catalog.store.summaries import typed
from catalog.store.summaries.status import search_command
from catalog.web.adapters.detection import schema_of
from catalog.web.adapters.site import LiveSite
from catalog.web.pages.answers import encoders_of, find_codes, standing_of
from catalog.web.pages.rate_page import rate_rows, read_rate
from catalog.web.pages.visit import Page, Visit
from ingest.cells import Cell, check_cell
from ingest.code_types import flag_of, obstacle
from ingest.errors import InputError, require
from ingest.spectra.ranking import SPECTRUM


def _rate_answer(visit: Visit) -> dict[str, object]:
    """K stands for 2^(K - 1) states at any rate, as it does for a punctured code."""
    (k, n), length = read_rate(visit.text("rate")), visit.number("K") or 0
    require(length >= 2, "Give a constraint length K of 2 or more.")
    check_cell(2, n, k, length - 1)
    rows = rate_rows(visit, (k, n), SPECTRUM, length - 1)
    return {"by_rate": rows[0]} if rows else _cell_answer(visit, 2, n, k, length - 1)


def _answer(visit: Visit) -> dict[str, object]:
    if name := visit.text("name"):
        matches = find_codes(visit.catalog, name)
        return {"matches": matches, "encoders": encoders_of(visit.catalog, matches)}
    if visit.text("rate") or visit.text("K"):
        return _rate_answer(visit)
    q, n, k, degree = map(visit.number, Cell._fields)
    if (q, n, k, degree) == (None,) * 4:
        return {}
    require(None not in (q, n, k), "Give q, n and k. The degree may be left empty, to see every degree.")
    assert q is not None and n is not None and k is not None
    if name := visit.code_type() or "":
        return _typed_answer(visit, name, q, n, k, degree)
    return _cell_answer(visit, q, n, k, degree)


def _typed_answer(visit: Visit, name: str, q: int, n: int, k: int, degree: int | None) -> dict[str, object]:
    check_cell(q, n, k, degree or 0)
    cell, given = Cell(q, n, k, degree or 0), lookup.conditions(q, n, k, degree)
    with visit.catalog.database.plain() as connection:
        rows = [row for row in typed.read(connection, name, given) if row["label"]]
    shipped = better_shipped({**given, f"{flag_of(name)} =": 1}, {Cell.of(r): r["free_distance"] or 0 for r in rows})
    found = {"rows": rows, "shipped": {code["degree"]: code for code in shipped}, "obstacle": obstacle(name, cell)}
    return {"typed": found | {"name": name, "cell": cell, "search_command": search_command(cell, name)}}


def _cell_answer(visit: Visit, q: int, n: int, k: int, degree: int | None) -> dict[str, object]:
    check_cell(q, n, k, degree or 0)
    with visit.catalog.database.reading() as connection:
        cells = overview.best_rows(connection, q=q, n=n, k=k, degree=degree)
    if degree is None and cells:
        return {"by_degree": cells, "encoders": encoders_of(visit.catalog, cells)}
    cell = visit.catalog.cell(q, n, k, degree or 0)
    answer: dict[str, object] = {"cell": cell, "encoders": encoders_of(visit.catalog, cells or cell["nearest"])}
    if not cells:
        found = implied([visit.catalog.database], Cell.of(cell))
        return answer | {"shipped": better_shipped_in(Cell.of(cell), 0), "implied": found, "asked_cell": Cell.of(cell)}
    return answer | {"best": visit.catalog.get(cells[0]["label"]), "standing": standing_of(cells[0])}


def home(visit: Visit) -> Page:
    context: dict[str, object] = {
        "asked": {key: visit.text(key) for key in (*Cell._fields, "type", "name", "rate", "K")}
    }
    if isinstance(visit.site, LiveSite):
        schema = schema_of(visit.site.datasette, visit.site.name)
        context |= {"queries": schema.queries, "examples": schema.examples}
    database = visit.catalog.database
    covered = {"coverage": overview.coverage(database), "domain": domain_coverage(database)}
    try:
        return Page("home", context | covered | _answer(visit))
    except InputError as error:
        return Page("home", context | covered | {"problem": str(error)}, 400)
