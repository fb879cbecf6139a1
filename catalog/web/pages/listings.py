"""The pages of claims, of smallest fields, and about the project."""

from collections import defaultdict

from catalog.formats.smallest_field_tables import by_shape
from catalog.store import overview
from catalog.web.pages.visit import Page, Visit
from catalog.wording.claims import KIND_MEANINGS, STALE_NOTICE, Place, by_place, chosen, place_summary
from ingest.constructions import families
from ingest.properties import PROPERTIES
from ingest.results import VERDICTS, check_claim_kind, check_verdict

_SHORT_LENGTHS = 2, 8


def about(_visit: Visit) -> Page:
    return Page("about", {})


def claims(visit: Visit) -> Page:
    verdict, kind, audited = visit.text("verdict"), visit.text("kind"), visit.catalog.claims()
    if verdict:
        check_verdict(verdict)
    if kind:
        check_claim_kind(kind)
    papers: dict[str, list[Place]] = defaultdict(list)
    for place in by_place(chosen(audited, verdict, kind)):
        papers[place.family].append(place)
    filters = {
        "verdict": verdict,
        "kind": kind,
        "tally": {name: len(chosen(audited, name, kind)) for name in VERDICTS},
        "kind_tally": {name: len(chosen(audited, verdict, name)) for name in KIND_MEANINGS},
    }
    notice = STALE_NOTICE.replace("`", '"') if any(claim["kind"] is None for claim in audited) else ""
    words = {"summary": place_summary(audited), "meanings": KIND_MEANINGS, "notice": notice}
    return Page("claims", {"papers": dict(papers), **filters, **words})


def smallest_fields(visit: Visit) -> Page:
    n = visit.number("n")
    with visit.catalog.database.reading() as connection:
        longer = [length for length in overview.smallest_field_lengths(connection) if length > _SHORT_LENGTHS[1]]
    rows, is_cut = overview.smallest_rows(visit.catalog.database, _SHORT_LENGTHS if n is None else (n, n))
    labels = {label for row in rows for label in (row["label"], row["char2_label"]) if label}
    table = {
        "shapes": by_shape(rows, list(PROPERTIES.values())),
        "titles": [each.title for each in PROPERTIES.values()],
        "links": {label: f"{visit.site.code(label)}#smallest-field" for label in labels},
    }
    return Page("smallest_fields", {**table, "longer": longer, "n": n, "is_cut": is_cut, "families": families()})
