"""The pages. Each is a plain function of a visit, and has a template."""

from collections.abc import Callable
from typing import NamedTuple

from datasette import Response

from catalog.formats.matches import briefly
from catalog.formats.octal import CONVENTION
from catalog.web.pages import (
    check,
    code_page,
    compare,
    finding,
    grid,
    home,
    listings,
    profiles,
    quantum,
    rate_page,
    streams,
)
from catalog.web.pages.visit import Page, Visit
from catalog.wording import origins, standing
from catalog.wording import profiles as profile_wording
from ingest import wording
from ingest.code_types import TYPES
from ingest.constructions import citation_of
from ingest.limits import SPECTRUM_TERMS
from ingest.spectra.ranking import RANKINGS

View = Callable[[Visit], Page | Response]


class Route(NamedTuple):
    """A visitor must be allowed to see `tables` before the page runs, and any other that it reads before it is sent."""

    name: str
    rest: str
    view: View
    tables: tuple[str, ...]


_CODE_TABLES = ("codes", "matrices", "provenance", "best_codes", "exhaustions")
HOME = Route("", "", home.home, _CODE_TABLES)
PAGES = (
    Route("table", r"(/(?P<q>[^/]+))?", grid.grid, ("best_codes",)),
    Route("code", r"/(?P<label>[^/]+)", code_page.code_page, (*_CODE_TABLES, "claims")),
    Route("code", r"/(?P<label>[^/]+)/(?P<notation>[^/]+)", code_page.download, _CODE_TABLES),
    Route("rate", r"(/(?P<rate>[^/]+(/[^/]+)?))?", rate_page.rate_page, _CODE_TABLES),
    Route("profiles", r"(/(?P<q>[^/]+)(/(?P<n>[^/]+)(/(?P<k>[^/]+))?)?)?", profiles.profiles_page, ("best_codes",)),
    Route("stream", r"(/(?P<q>[^/]+)(/(?P<k>[^/]+)(/(?P<n>[^/]+))?)?)?", streams.stream_page, _CODE_TABLES),
    Route("quantum", r"(/(?P<q>[^/]+))?", quantum.quantum_page, ("codes",)),
    Route("compare", "", compare.compare, _CODE_TABLES),
    Route("check", "", check.check, _CODE_TABLES),
    Route("about", "", listings.about, ()),
    Route("claims", "", listings.claims, ("claims",)),
    Route("smallest-fields", "", listings.smallest_fields, ("smallest_fields",)),
)
SHARED_CONTEXT = {
    "wording": wording,
    "origin_wording": origins,
    "briefly": briefly,
    "citation_of": citation_of,
    "profile_wording": profile_wording,
    "rankings": RANKINGS,
    "cell_wording": standing,
    "type_titles": {name: each.title for name, each in TYPES.items()},
    "octal_convention": CONVENTION,
    "max_octal_entries": finding.MAX_OCTAL_ENTRIES,
    "max_terms": SPECTRUM_TERMS,
}
