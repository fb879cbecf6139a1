"""Takes off a table what is not its matrix: a size header, numbered rows and columns; and opens up rows of digits."""

import re
from collections.abc import Sequence

from catalog.parsing.prose.facts import Stated
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.nodes import Node
from catalog.parsing.syntax.rules import NAMES
from catalog.parsing.values.candidates import Candidate
from catalog.parsing.values.matrices import Matrices, Matrix, Rows
from ingest.cells import prime_power
from ingest.limits import MAX_LENGTH, check_length


def whole_numbers(row: Sequence[Node]) -> list[int] | None:
    signs = [(-1, node.parts[0]) if node.kind == "negated" else (1, node) for node in row]
    if not all(node.kind == "number" and re.fullmatch("-?[0-9]{1,9}", node.text) for _, node in signs):
        return None
    return [sign * int(node.text) for sign, node in signs]


def _counts_up(row: Sequence[Node]) -> bool:
    return len(row) > 1 and whole_numbers(row) in (list(range(len(row))), list(range(1, len(row) + 1)))


def _digits(rows: Rows, q: int, *, are_grouped: bool) -> Rows:
    """1011 is a row of four entries. Over a large field, 010204 may as well be three."""
    opened = []
    for row in rows:
        words = [node.text if node.kind in ("number", "string") else "" for node in row]
        is_digits = all(re.fullmatch("[0-9]+" if len(rows) > 1 and q < 16 else "[01]+", word) for word in words)
        if is_digits and (len(row) == 1 or are_grouped):
            check_length(sum(map(len, words)))
            digits = ((node.start + place, digit) for node in row for place, digit in enumerate(node.text))
            row = [Node("number", place, place + 1, digit) for place, digit in digits]
        opened.append(row)
    return opened


def _without_size(document: Document, first: Sequence[Node], rows: Rows) -> bool:
    """Whether the first line gives the size of the rest: rows and columns, or n and k, perhaps with q or d."""
    values, facts = whole_numbers(first), document.facts
    if not values or len(values) not in (2, 3) or len(rows[0]) not in values or len({len(row) for row in rows}) > 1:
        return False
    values.remove(width := len(rows[0]))
    may_be_entries = (document.options.q or 2) > max(width, *values) or facts.fields
    if len(first) == width and (len(rows) not in values or may_be_entries):
        return False
    words = document.words(first[0]._replace(end=first[-1].end))
    if (height := next((each for each in (len(rows), width - len(rows)) if each in values), None)) is None:
        return False
    values.remove(height)
    if height != len(rows):
        facts.sizes.append(Stated((width, height), words))
    is_bracketed = document.plain.text[: first[0].start].rstrip()[-1:] in ("[", "(")
    if values and values[0] > 2 and not (is_bracketed or document.options.q or facts.fields):
        is_binary = all(node.text in ("0", "1") for row in rows for node in row)
        if prime_power(values[0]) and is_binary:
            raise document.error(first[0], f"the {values[0]} may be the size of the field or the distance. Give --q.")
        facts.fields += [] if is_binary else [Stated(values[0], words)]
    facts.used.append(words)
    return True


def _without_numbering(document: Document, rows: Rows, header: Sequence[str]) -> Rows:
    first, q = rows[0], document.largest_field
    if len(rows) > 2 and len(first) > 2 and _counts_up(first):
        is_ruled = any(first[-1].end <= rule < rows[1][0].start for rule in document.plain.rules)
        has_index = len(rows[1]) == len(first) + 1 and _counts_up([row[0] for row in rows[1:]])
        is_binary = all(node.text in ("0", "1") for row in rows[1:] for node in row)
        if is_ruled or has_index or (len(first) > max(q, 4) and is_binary and not header):
            document.source.note(f"Line {document.source.line(first[0].start)} was taken as the columns' numbers.")
            return [row[has_index:] for row in rows[1:]]
    if len(rows) > 2 and first[0].kind == "unread" and _counts_up(first[1:]) and _counts_up([r[0] for r in rows[1:]]):
        return [row[1:] for row in rows[1:]]  # a data frame as CSV
    if len(header) == len(first) - 1 and _counts_up([row[0] for row in rows]):
        header = ["", *header]
    if len(header) == len(first) and all(len(row) == len(first) for row in rows):
        kept = [place for place, name in enumerate(header) if not NAMES["no entries"].fullmatch(name)]
        names = [header[place] for place in kept if header[place][-1].isdigit()]
        is_in_order = names == sorted(names, key=lambda name: (len(name), name))
        if len({name.rstrip("0123456789") for name in names}) == 1 and not is_in_order:
            document.source.note("The columns were taken as they stand, not in the order of their numbers.")
        return [[row[place] for place in kept] for row in rows] if kept else rows
    is_numbered = header and all(name[-1:].isdigit() for name in header)
    cause = f"this row has {len(first)} entries, and the header names {len(header)}. Write 0 for a zero entry."
    document.require(not is_numbered or len(first) >= len(header), first[0], cause)
    is_indented = first[1:] and all(row[0].kind == "unread" and row[0].start == row[0].end for row in rows)
    return [row[1:] for row in rows] if is_indented else rows


def tidied(document: Document, candidate: Candidate, *, are_grouped: bool = False) -> Rows:
    rows, statement = candidate.rows, candidate.statement
    gaps, q = statement.gaps, document.largest_field
    if statement.value.text == "table" and len(rows) > 1:
        if _without_size(document, rows[0], _digits(rows[1:], q, are_grouped=False)):
            rows, gaps = rows[1:], [gap - 1 for gap in gaps if gap > 1]
        rows = _without_numbering(document, rows, statement.header)
    if gaps and all(b - a > 1 for a, b in zip([0, *gaps], [*gaps, len(rows)], strict=True)) and gaps[0] < len(rows):
        raise document.error(rows[gaps[0]][0], "a second matrix may start here. Give one, with no blank line in it.")
    if max(len(rows), *map(len, rows)) > MAX_LENGTH:
        raise document.error(statement, f"the matrix is past the limit of {MAX_LENGTH} rows or columns.")
    is_column = all(len(row) == 1 and len(row[0].text) == 1 for row in rows)
    return Matrices(document).rectangular(Matrix(rows if is_column else _digits(rows, q, are_grouped=are_grouped))).rows
