"""Tables and matrices in aligned columns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ingest.notation import Notation

_MAX_PRINTED_ENTRIES = 400


def aligned(rows: Sequence[Sequence[object]], indent: str = "") -> str:
    """Rows in columns. Lines are never wrapped, so labels and matrices can be copied whole."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join((indent + "  ".join(map(str.ljust, row, widths))).rstrip() for row in cells)


def matrix_text(
    title: str, rows: Sequence[Sequence[Sequence[int]]], notation: Notation, elsewhere: str = "; --json has it"
) -> str:
    if len(rows) * len(rows[0]) > _MAX_PRINTED_ENTRIES:
        return f"{title}: {len(rows)} x {len(rows[0])}, too large to print{elsewhere}"
    cells = [[f"{entry}," for entry in row[:-1]] + row[-1:] for row in notation.matrix(rows)]
    return f"{title}:\n{aligned(cells, '  ')}"
