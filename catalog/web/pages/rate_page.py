"""The best binary code of one rate for each constraint length, as a textbook's table lists them."""

from typing import NamedTuple

from catalog.formats.octal import OctalEncoder, listed_encoders
from catalog.store.reading import lookup
from catalog.store.reading.lookup import Rate
from catalog.store.schema.rows import ShownCode
from catalog.store.schema.stored_code import as_shown
from catalog.store.summaries import typed
from catalog.web.figures.curves import Curve, curves_of
from catalog.web.pages.compare import MAX_CODES
from catalog.web.pages.profiles import MAX_LISTED_LENGTH
from catalog.web.pages.visit import Page, Visit
from ingest.cells import check_cell, read_rate
from ingest.code_types import CodeType
from ingest.spectra.ranking import SPECTRUM, Ranking, ranking_named

USUAL_RATES: tuple[Rate, ...] = ((1, 2), (1, 3), (1, 4), (2, 3), (3, 4))


class Use(NamedTuple):
    """A standard's encoder, and the code that it generates."""

    code: ShownCode
    encoder: OctalEncoder


class RateRow(NamedTuple):
    """`uses` are those of the same rate and degree, whether of this code or of another."""

    curve: Curve
    uses: list[Use]


def rate_rows(
    visit: Visit, rate: Rate, rank: Ranking, degree: int | None = None, code_type: CodeType | None = None
) -> list[RateRow]:
    k, n = rate
    check_cell(2, n, k, 1)
    with visit.catalog.database.reading() as connection:
        given = {**lookup.conditions(2, n, k, degree), "degree >": 0}
        best = list(map(as_shown, typed.rate_table(connection, code_type, given, rank)))
        used = [lookup.stored_code(connection, label) for label in lookup.labels_of_standards(connection, k, n)]
    codes = [as_shown(code) for code in used if code]
    uses = [Use(code, encoder) for code in codes for encoder in listed_encoders(code) if encoder.standards]

    def row(curve: Curve) -> RateRow:
        alike = [use for use in uses if use.code["degree"] == curve.code["degree"]]
        return RateRow(curve, sorted(alike, key=lambda use: use.code["label"] != curve.code["label"]))

    return list(map(row, curves_of(best, visit.counter)))


def rate_page(visit: Visit) -> Page:
    k, n = rate = read_rate(visit.text("rate") or "1/2")
    rank = ranking_named(visit.text("rank") or SPECTRUM.name)
    rows = rate_rows(visit, rate, rank, code_type=(code_type := visit.code_type()))
    with visit.catalog.database.reading() as connection:
        stored = lookup.stored_rates(connection)
    context = {
        "k": k,
        "n": n,
        "rank": rank,
        "rows": rows,
        "code_type": code_type,
        "has_profile_page": visit.site.is_live or n <= MAX_LISTED_LENGTH,
        "usual": list(dict.fromkeys([*USUAL_RATES, rate])),
        "stored": stored,
        "equal": [other for other in stored if other != rate and other[0] * n == other[1] * k],
        "max_codes": MAX_CODES,
    }
    return Page("rate", context)
