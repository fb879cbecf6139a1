"""The encoder of a stored code."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from catalog.store.schema.rows import Origin
from ingest.algebra.code import Code
from ingest.constructions.published import build
from ingest.constructions.published_lists import listings
from ingest.spectra.encoder import Encoder


def _published_encoder(origin: Origin, code: Mapping[str, Any]) -> Encoder | None:
    details = origin["details"]
    if "encoder" not in details and origin["reference"] in listings():  # an older catalogue kept only the octal
        built = build(name=origin["reference"])
        details = built.details if built.code.label == code["label"] else details
    return Encoder.from_details(code["q"], details)


def stored_encoder(code: Mapping[str, Any], wanted: str = "") -> Encoder:
    """A published code's own encoder, else the minimal one. Of several, the one `wanted` names, else a standard's."""
    part = wanted.strip().lower()

    def preference(origin: Origin) -> tuple[bool, ...]:
        name, standards = origin["reference"], str(origin["details"].get("standard", "")).lower()
        return part == name.lower(), part in name.lower(), part in standards, bool(standards), name == code["name"]

    published = [origin for origin in code.get("provenance", ()) if origin["family"] == "published"]
    for origin in sorted(published, key=preference, reverse=True):
        if encoder := _published_encoder(origin, code):
            if not encoder.code.input_catastrophic:
                return replace(encoder, note=f"This is the encoder of {origin['reference']}, as published.")
            note = f"The encoder of {origin['reference']} is catastrophic, so this is the code's minimal one."
            return replace(Encoder.from_code(Code.from_dict(code)), note=note)
    return Encoder.from_code(Code.from_dict(code))
