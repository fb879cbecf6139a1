"""The best quantum codes of one alphabet, by rate and degree."""

from catalog.store import overview
from catalog.web.pages.visit import Page, Visit
from ingest.cells import check_field_size


def quantum_page(visit: Visit) -> Page:
    check_field_size(q := 2 if (given := visit.number("q")) is None else given)
    alphabets, rates = overview.best_quantum_codes(visit.catalog.database, q)
    degrees = sorted({degree for codes in rates.values() for degree in codes})
    return Page("quantum", {"q": q, "alphabets": sorted({q, *alphabets}), "rates": rates, "degrees": degrees})
