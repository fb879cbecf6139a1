"""MacKay's alist format for sparse matrices, with the q-ary variants that list values or exponents."""

import re
from collections.abc import Sequence

from catalog.formats.alist import BLOCKS
from catalog.parsing.prose.roles import Role, role_of_words
from catalog.parsing.statements.document import Document
from catalog.parsing.values.draft import Draft
from catalog.parsing.values.fields import choose_field
from catalog.parsing.values.numbers import Line, number_lines, powered, tables
from ingest.errors import require
from ingest.limits import MAX_DEGREE, MAX_FIELD_SIZE, MAX_LENGTH

_MAX_CELLS = 1 << 21
Triples = set[tuple[int, ...]]


def _lists(document: Document, lines: Sequence[Line], weights: Sequence[int], limit: int, q: int) -> Triples:
    """(list, index, value) of every entry, from 0. Zeros only pad a line."""
    found = set[tuple[int, ...]]()
    for number, ((place, values), weight) in enumerate(zip(lines, weights, strict=True)):
        pairs = zip(values[:: 1 + (q > 2)], values[1::2] if q > 2 else [1] * len(values), strict=False)
        entries = {index: value for index, value in pairs if index}
        if len(entries) != weight or not all(0 < index <= limit and 0 <= value < q for index, value in entries.items()):
            raise document.error(place, f"this line must list {weight} different positions from 1 to {limit}.")
        if 0 in entries.values() and not document.options.exponents:
            raise document.error(place, "a value 0 is listed, so the values seem to be exponents. Give --exponents.")
        found |= {(number, index - 1, value) for index, value in entries.items()}
    return found


def _entries(document: Document, lines: Sequence[Line], n: int) -> Triples:
    width, height, q = [*lines[0].values, 2][:3]
    if max(n, height) > MAX_LENGTH or width > n * (MAX_DEGREE + 1) or width * height > _MAX_CELLS or q > MAX_FIELD_SIZE:
        raise document.error(lines[0].place, f"this is past the limit of {MAX_LENGTH} rows or columns, or of q.")
    if [len(line.values) for line in lines[2:4]] != [width, height] or width % n:
        raise document.error(lines[2].place, f"an alist has {width} column weights here, then {height} row weights.")
    if len(lines) != 4 + width + height:
        counts = f"{width} + {height} lines after its weights, and this has {len(lines) - 4}"
        raise document.error(lines[-1].place, f"an alist has {counts}. Write 0 for an empty list.")
    by_column = _lists(document, lines[4 : 4 + width], lines[2].values, height, q)
    by_row = _lists(document, lines[4 + width :], lines[3].values, width, q)
    if differing := by_row ^ {(row, column, value) for column, row, value in by_column}:
        raise document.error(lines[4 + width + min(differing)[0]].place, "this row does not match the column lists.")
    return by_row


def read(document: Document) -> list[Draft]:
    lines = number_lines(document)
    if len(lines) <= 4 or len(lines[1].values) != 2 or all(len(line.values) == 2 for line in lines):
        return []
    width, height, q = [*lines[0].values, 2][:3]
    stated = re.search(re.escape(BLOCKS) + r"([1-9]\d{0,8})", document.source.original)
    n = int(stated[1]) if stated else max(width, 1)
    entries = _entries(document, lines, n)
    sizes = {document.options.q or q, *(size for size, _ in document.facts.fields)}
    other = max(sizes - {q}, default=q)
    require(other == q, f"This alist is over GF({q}), not GF({other}). Its first line ends with q, if q > 2.")
    ground, are_exponents = choose_field(document, q), document.options.exponents and q > 2
    if q > 2 and not are_exponents and not document.options.integers:
        cause = "The text speaks of exponents. Give --exponents, or --integers for digits."
        require(not document.facts.cue("exponents"), cause)
        document.source.note("The values were read as base-p digits. If they are powers of a, give --exponents.")
    matrix = [[*([0] * (width // n) for _ in range(n)), [1]] for _ in range(height)]
    for row, column, value in entries:
        power = lines[0].place._replace(text=str(value))
        element = powered(document, ground, power) if are_exponents else ground.elements[value]
        matrix[row][column % n][column // n] = element
    for statement in tables(document):
        document.use(statement)
    document.take(*(stated.span() if stated else (0, 0)))
    is_generator = role_of_words(document.plain.text[: lines[0].place.start][-400:]) is Role.GENERATOR
    role = Role.GENERATOR if is_generator else Role.CHECK
    return [Draft(lines[0].place.start, ground, matrix, role, "alist", is_exact=True, applied=("exponents",))]
