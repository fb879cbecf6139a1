"""Binary polynomials that are packed into numbers, in each of the three bit orders in use."""

from collections.abc import Sequence

from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.nodes import Node
from catalog.parsing.values.draft import Draft, Entries
from catalog.parsing.values.fields import binary_ground
from catalog.parsing.values.matrices import Matrices, Rows
from ingest.errors import require
from ingest.limits import MAX_DEGREE, MAX_LENGTH


def polynomial(document: Document, place: Node, value: int, length: int | None, *, is_lsb: bool) -> list[int]:
    """A sign inverts an output, and changes no distance."""
    if value < 0:
        document.source.note("A minus sign inverts an output, which changes no distance, and was skipped.")
    bits = f"{abs(value):b}"
    if length is not None:
        cause = f"the constraint length must be from 1 to {MAX_DEGREE + 1}. Correct it."
        document.require(0 < length <= MAX_DEGREE + 1, place, cause)
        cause = f"{document.words(place).text[:20]} has {len(bits)} bits, more than the constraint length {length}."
        document.require(len(bits) <= length, place, f"{cause} Correct one of them, or choose another --convention.")
    return [int(bit) for bit in (bits[::-1] if is_lsb else bits.zfill(length or 0))]


def shown(rows: Entries) -> str:
    def text(entry: Sequence[int]) -> str:
        return "+".join("1" if not i else "D" if i == 1 else f"D^{i}" for i, bit in enumerate(entry) if bit) or "0"

    return "; ".join(", ".join(map(text, row[:-1])) for row in rows)[:200]


def written_rows(document: Document, node: Node) -> Rows:
    """The rows of a call's argument. A scalar is one row of one entry."""
    matrix = Matrices(document).of(node)
    rows = Matrices(document).rectangular(matrix).rows if matrix and matrix.rows else [[node]]
    require(max(len(rows), len(rows[0])) <= MAX_LENGTH, f"That is past the limit of {MAX_LENGTH} rows or columns.")
    return rows


def written_vector(document: Document, node: Node) -> list[Node]:
    return [entry for row in written_rows(document, node) for entry in row]


def unpacked(document: Document, row: Sequence[Node], length: int | None, *, is_lsb: bool) -> list[list[int]]:
    """A row of a program's integers."""
    values = [document.required_integer(node, is_c=True) for node in row]
    width = length or max(max(value.bit_length() for value in values), 1)
    return [polynomial(document, node, value, width, is_lsb=is_lsb) for node, value in zip(row, values, strict=True)]


def tool_draft(document: Document, call: Node, rows: Entries, tool: str) -> Draft:
    cause = "the feedback has no tap on the input, so it is no encoder. Correct it."
    document.require(all(row[-1][0] for row in rows), call, cause)
    return Draft(call.start, binary_ground(document, tool), rows, notation=tool, is_exact=True)
