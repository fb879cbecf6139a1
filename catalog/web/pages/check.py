"""The page on which a visitor has a code of their own certified."""

from urllib.parse import quote

from catalog.formats.octal import OctalEncoder
from catalog.store.schema.stored_code import as_shown
from catalog.web.checking import queue
from catalog.web.figures.counting import Counts
from catalog.web.figures.curves import Curve
from catalog.web.pages.code_page import certificate_context, curve_context, embedded
from catalog.web.pages.visit import Page, Visit
from ingest.cells import Cell
from ingest.spectra.ranking import SPECTRUM

_MAX_LINKED = 4000  # a proxy may refuse a longer address


def curve_of(answer: queue.Answer) -> Curve | None:
    """None unless the code is binary and convolutional."""
    if not (given := answer["encoder"]):
        return None
    encoder = OctalEncoder(tuple(map(tuple, given["rows"])), given["puncture"], feedback=tuple(given["feedback"]))
    counts = Counts(*given["counts"]) if "counts" in given else None
    return Curve(as_shown(answer["code"]), encoder, counts, given.get("missing", ""))


def check(visit: Visit) -> Page:
    text, options = (visit.request.args.get(name) or "" for name in ("code", "options"))
    context: dict[str, object] = {"text": text, "options": options, "caps": queue}
    if not visit.can_check:
        return Page("check", context, 403)
    if not (pasted := f"{text} {options}".rstrip()):
        return Page("check", context)
    (answer,) = visit.checked([pasted])
    if "problem" in answer:
        return Page("check", context | {"problem": answer["problem"]}, answer["status"])
    code, curve = as_shown(answer["code"]), curve_of(answer)
    best = visit.catalog.best(*Cell.of(code), rank=SPECTRUM.name)
    context |= {"answer": answer, "best": best, "certificate_url": embedded(code), "is_pasted": True}
    context["pasted"] = pasted if len(quote(pasted)) <= _MAX_LINKED else None
    return Page("check", context | certificate_context(code) | (curve_context(curve) if curve else {}))
