"""The best distance profiles: of one rate by depth, of one field by rate, and how deep maximal ones go."""

from catalog.store.overview import fields_with_profiles
from catalog.store.summaries import profiles
from catalog.web.figures.profile_plot import best_profile_plot
from catalog.web.pages.visit import Page, Visit
from catalog.wording import profiles as wording
from ingest.cells import check_cell, check_field_size
from ingest.errors import require
from ingest.profiles import Shape

# Longer codes have a page only on a live site, and are in no list.
MAX_LISTED_LENGTH = 17
_BINARY_FIELDS = [2**power for power in range(1, 17)]


def _of_rate(visit: Visit, shape: Shape) -> Page:
    rows = visit.catalog.profiles(*shape)
    proved = wording.depths(rows)[1]
    plot = best_profile_plot(rows) if rows[1:] else None
    command = wording.search_command(shape, proved + 1)
    return Page("profile", {"shape": shape, "rows": rows, "proved": proved, "plot": plot, "command": command})


def profiles_page(visit: Visit) -> Page:
    q, n, k = (visit.number(name) for name in Shape._fields)
    require((n is None) == (k is None), "Give both n and k, as in profiles/2/3/1, or neither.")
    check_field_size(q := 2 if q is None else q)
    if n is not None and k is not None:
        return _of_rate(visit, Shape(*check_cell(q, n, k, 0)[:3]))
    with visit.catalog.database.reading() as connection:
        tables = profiles.tables(connection, [q], {"n <=": MAX_LISTED_LENGTH})
        given = {"n <=": MAX_LISTED_LENGTH, "n - k =": 1}
        packets = profiles.tables(connection, _BINARY_FIELDS, given) if q in _BINARY_FIELDS else []
        fields = fields_with_profiles(connection)
    context = {
        "q": q,
        "fields": sorted({q, *fields}),
        "tables": [rows for rows in tables if rows[1:]],
        "packets": {(rows[0]["q"], rows[0]["n"]): rows for rows in packets},
        "lengths": range(2, MAX_LISTED_LENGTH + 1),
        "binary_fields": sorted({rows[0]["q"] for rows in packets}),
    }
    return Page("profiles", context)
