"""Files that hold whole numbers only, line by line; and what such numbers mean as entries."""

from collections.abc import Sequence
from typing import NamedTuple

from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.nodes import Node, Statement
from catalog.parsing.values.draft import Ground
from catalog.parsing.values.table_margins import whole_numbers


class Line(NamedTuple):
    place: Node
    values: list[int]


def tables(document: Document) -> list[Statement]:
    return [each for each in document.statements if not each.is_loose and not each.is_used and not each.is_code]


def table_rows(document: Document) -> list[Sequence[Node]]:
    values = (statement.value for statement in tables(document))
    rows = (row for value in values for row in (value.parts if value.kind == "rows" else [value]))
    return [row.parts if row.kind == "list" else [row] for row in rows]


def number_lines(document: Document, *, first_widths: Sequence[int] = (2, 3)) -> list[Line]:
    """The lines of the text's tables, or none if they do not start with a header or hold anything else."""
    rows = table_rows(document)
    if not rows or len(rows[0]) not in first_widths or document.options.is_packed:
        return []
    lines = [Line(row[0], values) for row in rows if row and (values := whole_numbers(row))]
    return lines if len(lines) == len(rows) else []


def powered(document: Document, ground: Ground, node: Node) -> int:
    exponent = -1 if "inf" in document.words(node).text.lower() else document.required_integer(node)
    cause = f"{exponent} is no exponent over {ground.field}. Give the field with --q, and -1 for zero."
    document.require(-1 <= exponent < ground.field.q, node, cause)
    return 0 if exponent < 0 else int(ground.field.power(exponent * ground.field.log[ground.root]))
