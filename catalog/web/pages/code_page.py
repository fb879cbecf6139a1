"""A code's permanent page, and its downloads."""

from base64 import b64encode

from datasette import Response

from catalog.answers import answer_with
from catalog.formats.citation import bibtex
from catalog.formats.exports import EXPORTS, Export, export_named
from catalog.formats.octal import canonical_encoder, listed_encoders
from catalog.formats.stabilizers import pauli_strings
from catalog.store import overview
from catalog.store.edition import edition
from catalog.store.reading import lookup
from catalog.store.schema.rows import ShownCode
from catalog.store.schema.stored_code import StoredCode, as_shown
from catalog.store.summaries import profiles, typed
from catalog.store.summaries.optimality import FieldEvidence, field_evidence, with_optimality
from catalog.web.adapters.site import Site
from catalog.web.figures.curves import Curve, curves_of
from catalog.web.figures.error_plot import Series, error_plot
from catalog.web.figures.mathml import MathNotation
from catalog.web.figures.profile_plot import column_distance_plot
from catalog.web.pages.finding import encoders_of, is_binary_convolutional
from catalog.web.pages.frames import frame_context
from catalog.web.pages.profiles import MAX_LISTED_LENGTH
from catalog.web.pages.visit import NotFoundError, Page, Visit
from catalog.wording.bound_proofs import proof_text
from catalog.wording.optimality import field_sentences, typed_sentence, verdict_text
from catalog.wording.profiles import code_sentences
from ingest.bounds import column_bound, formula_bounds, mdp_depth, strongly_mds_depth
from ingest.cells import Cell
from ingest.profiles import Shape
from ingest.results import source_of
from ingest.spectra.error_rates import DECISIONS
from ingest.wording import FLAG_NAMES

_MAX_EMBEDDED_COEFFICIENTS = 2000


def _stored(visit: Visit) -> tuple[ShownCode, list[FieldEvidence]]:
    label = visit.text("label")
    if (code := visit.catalog.get(label)) is not None:
        with visit.catalog.database.reading() as connection:
            fields = field_evidence(connection, as_shown(code))
            return with_optimality(connection, as_shown(code), fields), fields
    numbers = [int(part) for part in label.split(".")[:4] if part.isascii() and part.isdigit()]
    raise NotFoundError(
        f"This catalogue has no code labelled {label}. A label is q.n.k.degree and 12 hexadecimal digits.",
        Cell(*numbers)._asdict() if len(numbers) == 4 else None,
    )


def _as_cited(visit: Visit, code: ShownCode) -> ShownCode:
    return {**code, "edition": edition(visit.catalog.database), "url": visit.site.permanent(code["label"])}


def embedded(code: ShownCode) -> str:
    """An address that holds the certificate itself."""
    return f"data:application/json;base64,{b64encode(EXPORTS['json'].text(code).encode()).decode()}"


def _export_links(code: ShownCode, site: Site) -> list[tuple[str, Export, str | None]]:
    """A published site has no room for so many files. There an address holds the text itself, unless that is long."""

    def address(name: str, export: Export) -> str | None:
        if site.is_live:
            return site.url("code", code["label"], name)
        if name == "json":
            return site.certificate(code["label"]) or embedded(code)
        is_short = not export.is_computed and code["n"] ** 2 * (code["memory"] + 1) <= _MAX_EMBEDDED_COEFFICIENTS
        return f"data:text/plain;base64,{b64encode(export.text(code).encode()).decode()}" if is_short else None

    return [
        (name, export, address(name, export))
        for name, export in EXPORTS.items()
        if export.applies(code) and not export.is_citation
    ]


def curve_context(curve: Curve) -> dict[str, object]:
    kinds = enumerate(DECISIONS if curve.counts else ())
    series = [Series(place, f"{decisions} decisions", curve.bound, decisions) for place, decisions in kinds]
    encoders = {"canonical": canonical_encoder(curve.code), "listed": listed_encoders(curve.code)}
    return {"curve": curve, "error_plot": error_plot(series), **encoders}


def certificate_context(code: ShownCode) -> dict[str, object]:
    """What the macros of certificate.html need."""
    cell = Cell.of(code)
    big_l = mdp_depth(*cell[1:])
    return {
        "code": code,
        "is_for_engineers": is_binary_convolutional(code),
        "math": MathNotation(code),
        "plot": column_distance_plot(code) if cell.degree else None,
        "depths": {"L": big_l, "M": strongly_mds_depth(*cell[1:]), "mdp": column_bound(cell.n, cell.k, big_l)},
        "sources": {flag: source_of(code["evidence"], flag) for flag in FLAG_NAMES},
        "bounds": formula_bounds(*cell),
        "pauli_strings": pauli_strings,
        "reversed_check": [[entry[::-1] for entry in row] for row in code["parity_check"]],
    }


def code_page(visit: Visit) -> Page:
    (code, fields), site = _stored(visit), visit.site
    cell, label = Cell.of(code), code["label"]
    with visit.catalog.database.reading() as connection:
        relatives, has_dual = (
            overview.relatives(connection, cell, label),
            lookup.is_stored(connection, code["dual_label"]),
        )
        typed_rows = typed.rows_for(connection, code)
        best_profile = profiles.read(connection, Shape(*cell[:3])) if cell.degree else []
    answer = answer_with(visit.catalog.database, StoredCode(code))
    context = {
        **relatives._asdict(),
        "answer": answer,
        "verdict": verdict_text(code, answer.status, typed_rows),
        "field_sentences": [" ".join(field_sentences(each, fields[:place])) for place, each in enumerate(fields)],
        "has_dual": has_dual,
        "typed_sentences": [(typed_sentence(row, code), site.cell(row)) for row in typed_rows],
        "profile_sentences": list(code_sentences(code["column_distances"], code["free_distance"], best_profile)),
        "has_profile_page": site.is_live or cell.n <= MAX_LISTED_LENGTH,
        "encoders": encoders_of(visit.catalog, relatives.rivals) if relatives.rivals[1:] else {},
        "proof": proof_text(code),
        "exports": _export_links(code, site),
        "refusals": [why for each in EXPORTS.values() if each.is_toolkit and (why := each.refusal(code))],
        "certificate_url": site.certificate(label) or "#downloads",
        "bibtex": bibtex(_as_cited(visit, code)).rstrip(),
    }
    curves = curves_of([code], visit.counter) if is_binary_convolutional(code) else []
    context |= {"packet": frame_context(visit, *curves)} if curves else {}
    return Page("code", context | certificate_context(code) | (curve_context(*curves) if curves else {}))


def download(visit: Visit) -> Response:
    (code, _), export = _stored(visit), export_named(visit.text("notation"))
    headers = {
        "content-disposition": f'attachment; filename="{code["label"]}.{export.extension}"',
        "x-content-type-options": "nosniff",
    }
    kind = "application/json" if export.extension == "json" else "text/plain"
    return Response(
        export.text(_as_cited(visit, code) if export.is_citation else code),
        headers=headers,
        content_type=f"{kind}; charset=utf-8",
    )
