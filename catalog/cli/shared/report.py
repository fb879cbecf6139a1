"""A certificate, laid out for a person."""

from collections.abc import Sequence
from textwrap import shorten
from typing import TYPE_CHECKING

from catalog.cli.shared.engineering import encoder_facts, match_facts, with_listings
from catalog.formats.plain_text import aligned, matrix_text
from catalog.formats.polynomials import Notation
from catalog.store.schema.rows import CellDescription, ShownCode, SmallestRow
from catalog.store.schema.stored_code import DISTANCE_FLAGS, DUALITY_FLAGS, HERMITIAN_FLAGS, PROPERTY_FLAGS
from catalog.wording import certificates
from catalog.wording.standing import block_table_url
from ingest.cells import Cell
from ingest.results import source_of

if TYPE_CHECKING:
    from catalog.store.recognition import Recognition

RULED_OUT = "There is no such code: a bound or an exhaustive search rules it out."


def _numbers(values: Sequence[int]) -> str:
    return ", ".join(map(str, values)) or "none"


def code_report(
    code: ShownCode,
    comparison: str | None = None,
    recognition: "Recognition | None" = None,
    ignored: Sequence[str] = (),
) -> str:
    """Takes a certificate, and shows the keys that a stored code adds if they are there."""
    notation = Notation(code)
    dualities = [certificates.FLAG_NAMES[flag] for flag in (*DUALITY_FLAGS, *HERMITIAN_FLAGS) if code.get(flag)]
    facts = [
        ("code", f"({code['n']}, {code['k']}, {code['degree']}) over {notation.field()}, rate {code['k']}/{code['n']}"),
        *encoder_facts(with_listings(code, recognition) if recognition else code),
        *(match_facts(recognition) if recognition else ()),
        ("Forney indices", certificates.indices_text(code)),
        ("free distance", f"{certificates.distance_text(code)}  ({certificates.distance_evidence(code)})"),
        ("Singleton bound", code["singleton_bound"]),
        ("column distances", f"{_numbers(code['column_distances'])}  ({certificates.column_evidence(code)})"),
        ("reverse profile", _numbers(code["reverse_column_distances"])),
        ("spectrum", certificates.spectrum_text(code)),
    ]
    for flag in PROPERTY_FLAGS:
        evidence = certificates.flag_evidence(source_of(code["evidence"], flag))
        verdict = f"{certificates.flag_word(code.get(flag))}  ({evidence})"
        facts.append((certificates.FLAG_NAMES[flag], verdict))
    facts.append(("duality", ", ".join(dualities) or "neither dual-containing nor LCD"))
    facts += [("quantum code", text) for text in certificates.quantum_texts(code)]
    if sparse := code.get("sparse_check"):
        facts.append(("sparse check", certificates.sparse_text(sparse)))
    if comparison:
        facts.append(("comparison", comparison))
    if ignored:
        quoted = (repr(line).replace("\\\\", "\\") for line in ignored)  # LaTeX as it was typed, but no control codes
        facts.append(("ignored", shorten("; ".join(quoted), width=400, placeholder=" ...")))
    if "upper_bound" in code:
        facts.append(("standing", certificates.standing_text(code)))
    for origin in code.get("provenance", ()):
        parts = [
            f"{origin['family']} {origin['reference']}",
            *map(certificates.arguments_text, (origin["arguments"], origin["details"])),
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


TABLE_HEADER: Sequence[str] = (
    "q",
    "n",
    "k",
    "degree",
    "free distance",
    "upper bound",
    "MDS",
    "strongly MDS",
    "MDP",
    "label",
)


def table_row(code: ShownCode) -> list[object]:
    flags = [certificates.flag_word(code.get(flag)) for flag in DISTANCE_FLAGS]
    cell = [code.get(key) for key in ("q", "n", "k", "degree")]
    return [
        *cell,
        certificates.distance_text(code),
        f"{code['upper_bound']} ({code['upper_bound_reason']})",
        *flags,
        code["label"],
    ]


FIELDS_HEADER = ("n", "k", "degree", "property", "q", "proved smallest", "label")


def fields_row(code: SmallestRow) -> list[object]:
    found = [code.get(key) for key in ("n", "k", "degree", "property", "q")]
    return [*found, certificates.flag_word(code["is_proved_smallest"]), code["label"]]


def empty_cell_report(cell: CellDescription, *implied: str) -> str:
    bounds = ", ".join(f"{name} {value}" for name, value in cell["bounds"].items())
    lines = [
        f"No code is stored for {Cell.of(cell)}.",
        f"Upper bound: {cell['upper_bound']} ({cell['upper_bound_reason']}). The formulas give {bounds}.",
    ]
    if cell["nearest"]:
        rows = [(Cell.of(row), f"free distance {row['free_distance']}", row["label"]) for row in cell["nearest"]]
        lines += ["Nearest stored codes:", aligned(rows, "  ")]
    if url := block_table_url(cell):
        lines.append(f"Grassl's table of block codes has this cell: {url}")
    return "\n".join([*lines, *implied, f"To fill it: {cell['search_command']}"])
