"""The home page: the question, its answer, and what the catalogue covers."""

from catalog.answers import answer_for
from catalog.store import overview
from catalog.store.overview import domain_coverage
from catalog.store.reading import lookup
from catalog.store.reading.names import fitting_name
from catalog.store.summaries import typed
from catalog.web.adapters.detection import schema_of
from catalog.web.adapters.site import LiveSite
from catalog.web.pages.finding import encoders_of, find_codes
from catalog.web.pages.rate_page import rate_rows
from catalog.web.pages.visit import Page, Visit
from ingest.cells import Cell, check_cell, read_rate
from ingest.code_types import TYPES
from ingest.errors import InputError, require
from ingest.spectra.ranking import SPECTRUM

NO_DEGREE = "No degree was given, and no such code is stored at any. This is the answer for degree 0, a block code."
# Questions that show what can be asked. Each has the look-up that answers it.
WORKED = {
    "Which rate 1/2 code should I use, with K = 7?": {"rate": "1/2", "K": 7},
    "What is the best (7, 4, 2) code over GF(8)?": {"q": 8, "n": 7, "k": 4, "degree": 2},
    "Which code does 802.11 use at rate 3/4?": {"name": "802.11 3/4"},
    "What is the octal code (171, 133)?": {"name": "(171, 133)"},
    "Is there a self-dual (6, 3, 2) code over GF(3)?": {"q": 3, "n": 6, "k": 3, "degree": 2, "type": "self-dual"},
}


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
        names = {code["label"]: fitting_name(code, name) for code in matches}
        return {"matches": matches, "names": names, "encoders": encoders_of(visit.catalog, matches)}
    if visit.text("rate") or visit.text("K"):
        return _rate_answer(visit)
    q, n, k, degree = map(visit.number, Cell._fields)
    if (q, n, k, degree) == (None,) * 4:
        return {}
    require(None not in (q, n, k), "Give q, n and k. The degree may be left empty, to see every degree.")
    assert q is not None and n is not None and k is not None
    return _cell_answer(visit, q, n, k, degree)


def _cell_answer(visit: Visit, q: int, n: int, k: int, degree: int | None) -> dict[str, object]:
    cell, code_type = check_cell(q, n, k, degree or 0), visit.code_type()
    if degree is None:
        with visit.catalog.database.reading() as connection:
            codes = sorted(typed.best_codes(connection, code_type, lookup.conditions(q, n, k), None), key=Cell.of)
        if rows := [{**code, "free_distance": code.free_distance_lower} for code in codes]:
            return {"by_degree": rows, "encoders": encoders_of(visit.catalog, rows)}
    answer = answer_for(visit.catalog.database, cell, code_type)
    encoders = encoders_of(visit.catalog, [answer.best] if answer.best else answer.nearest)
    return {"answer": answer, "encoders": encoders, "remark": NO_DEGREE if degree is None else ""}


def home(visit: Visit) -> Page:
    context: dict[str, object] = {
        "asked": {key: visit.text(key) for key in (*Cell._fields, "type", "name", "rate", "K")},
        "worked": WORKED,
        "no_degree": NO_DEGREE,
        "types": [
            each for each in TYPES.values() if not visit.text("q").isdecimal() or each.fits_field(int(visit.text("q")))
        ],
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
