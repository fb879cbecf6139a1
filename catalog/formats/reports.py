"""A certificate, and the rows of tables, laid out for a person."""

from collections.abc import Sequence
from textwrap import shorten
from typing import TYPE_CHECKING

from catalog.formats.encoder_facts import encoder_facts, match_facts, with_listings
from catalog.formats.plain_text import aligned, matrix_text
from catalog.store.schema.rows import ShownCode, SmallestRow
from catalog.store.schema.stored_code import DISTANCE_FLAGS
from catalog.wording.origins import arguments_text
from catalog.wording.standing import standing_text
from ingest import wording
from ingest.notation import Notation
from ingest.properties import DISTANCE_PROPERTIES

if TYPE_CHECKING:
    from catalog.store.recognition import Recognition
    from ingest.algebra.code import Code


def catastrophe_text(code: "Code") -> str | None:
    """To stand before all else that is said of the code."""
    if not code.input_catastrophic:
        return None
    cause = next((note.partition(". Its row degrees")[0] for note in code.notes if "is catastrophic" in note), "")
    return (
        f"Warning: {cause[:1].lower() + cause[1:] or 'the given encoder is catastrophic'}. Do not build it. "
        f"What follows is about the code that is left when the factor is divided out, which has degree {code.degree}."
    )


def code_report(
    code: ShownCode,
    comparison: str | None = None,
    recognition: "Recognition | None" = None,
    ignored: Sequence[str] = (),
    verdict: Sequence[tuple[str, str]] = (),
) -> str:
    """Takes a certificate, and shows the keys that a stored code adds if they are there."""
    notation, (shape, *values) = Notation(code), wording.certificate_facts(code)
    facts = [shape, *encoder_facts(with_listings(code, recognition) if recognition else code)]
    facts += [*(match_facts(recognition) if recognition else ()), *values]
    if sparse := code.get("sparse_check"):
        facts.append(("sparse check", wording.sparse_text(sparse)))
    if comparison:
        facts.append(("comparison", comparison))
    facts += verdict
    if ignored:
        quoted = (repr(line).replace("\\\\", "\\") for line in ignored)  # LaTeX as it was typed, but no control codes
        facts.append(("ignored", shorten("; ".join(quoted), width=400, placeholder=" ...")))
    if "upper_bound" in code:
        facts.append(("standing", standing_text(code)))
    for origin in code.get("provenance", ()):
        parts = [
            f"{origin['family']} {origin['reference']}",
            *map(arguments_text, (origin["arguments"], origin["details"])),
        ]
        parts.append(f"parent {origin['parent']}" if origin["parent"] else "")
        facts.append(("from", "; ".join(filter(None, parts))))
    return "\n".join(
        [
            f"{code['label']}  {code['name'] or ''}".rstrip(),
            aligned(facts, "  "),
            matrix_text("G(D)", code["generator"], notation),
            matrix_text("H(D)", code["parity_check"], notation),
            matrix_text("witness", [code["witness"]], notation),
        ]
    )


TABLE_HEADER = (
    *("q", "n", "k", "degree", "free distance", "upper bound"),
    *(each.title for each in DISTANCE_PROPERTIES),
    "label",
)


def table_row(code: ShownCode) -> list[object]:
    flags = [wording.flag_word(code.get(flag)) for flag in DISTANCE_FLAGS]
    cell = [code.get(key) for key in ("q", "n", "k", "degree")]
    return [
        *cell,
        wording.distance_text(code),
        f"{code['upper_bound']} ({code['upper_bound_reason']})",
        *flags,
        code["label"],
    ]


FIELDS_HEADER = ("n", "k", "degree", "property", "q", "proved smallest", "label")


def fields_row(code: SmallestRow) -> list[object]:
    found = [code.get(key) for key in ("n", "k", "degree", "property", "q")]
    return [*found, wording.flag_word(code["is_proved_smallest"]), code["label"]]
