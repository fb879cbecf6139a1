"""A binary code's encoders, and the stored codes that a code turns out to be, in words."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from catalog.formats.matches import briefly, disguise_json, match_text, standards_of
from catalog.formats.octal import CONVENTION, OctalEncoder, canonical_encoder, listed_encoders, shown_encoder
from catalog.formats.plain_text import aligned
from catalog.store.schema.rows import ShownCode

if TYPE_CHECKING:
    from catalog.store.recognition import Recognition

FactRows = list[tuple[str, str]]

_MAX_PRINTED_GENERATORS = 400


def _text(encoder: OctalEncoder) -> str:
    if max(encoder.constraint_lengths) == 1 and not encoder.puncture:
        return "K = 1: a block code, whose generators are the bits of its matrix"
    if len(encoder.rows) * len(encoder.rows[0]) > _MAX_PRINTED_GENERATORS:
        return f"K = {encoder.lengths_text}, too many generators to print"
    return encoder.text()


def encoder_facts(code: ShownCode) -> FactRows:
    """Each source's own encoder, and the canonical one if it is none of them. Nothing unless the code is binary."""
    if (canonical := canonical_encoder(code)) is None:
        return []
    listed = listed_encoders(code)
    facts = FactRows()
    for encoder in listed:
        facts += [("encoder", f"{_text(encoder)}  ({encoder.credit})"), *(("", f"{each}.") for each in encoder.remarks)]
    if not any(encoder.text() == canonical.text() for encoder in listed):
        facts.append(("minimal encoder" if listed else "encoder", _text(canonical)))
    return facts + [("octal", CONVENTION)] * any("octal" in text for _, text in facts)


def encoders_text(codes: Sequence[ShownCode]) -> str | None:
    """To go beside a table whose columns are fixed. Block codes have no encoder to speak of."""
    rows = [
        (code["label"], _text(encoder) + (f"  ({briefly(encoder.standards)})" if encoder.standards else ""))
        for code in codes
        if code["degree"] and (encoder := shown_encoder(code))
    ]
    return f"Encoders ({CONVENTION}):\n{aligned(rows, '  ')}" if rows else None


def match_facts(recognition: "Recognition") -> FactRows:
    facts = [("recognised", match_text(match)) for match in recognition.matches]
    if not recognition.is_complete:
        facts.append(("not compared", "the test was cut short, so it may still be equivalent to a stored code"))
    return facts


def with_listings(code: ShownCode, recognition: "Recognition") -> ShownCode:
    """The code with the provenance of its exact match, so that a standard's code shows the standard's encoder."""
    shown = code.copy()
    for match in recognition.matches:
        if match.is_exact:
            shown["provenance"] = match.stored["provenance"]
    return shown


def matches_json(recognition: "Recognition") -> list[dict[str, object]]:
    return [
        {
            "label": match.stored["label"],
            "name": match.stored["name"],
            "standards": standards_of(match.stored),
            "catalogue": match.catalogue,
            **disguise_json(match.disguise, match.is_reversed),
        }
        for match in recognition.matches
    ]
