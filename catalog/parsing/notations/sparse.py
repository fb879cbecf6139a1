"""Matrices that list their non-zero entries: Matrix Market files, printouts of coordinates, and numbered rows."""

import re

from catalog.parsing.notations.matrix import evaluated
from catalog.parsing.prose.roles import Role, role_of_words
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.nodes import Node
from catalog.parsing.values.draft import Draft
from catalog.parsing.values.numbers import table_rows, tables
from ingest.errors import require
from ingest.limits import check_length

_BANNER = re.compile(r"(?i)%%MatrixMarket +(\w+) +(\w+) +(\w+)(?: +([\w-]+))?")
_ENTRY = re.compile(r"(?m)^[ \t]*+\((\d{1,6}),( ?)(\d{1,6})\)[ \t]++(\d{1,6}(?:\.0*)?|True)[ \t]*+$")
_SHAPE = re.compile(r"shape \((\d{1,6}), (\d{1,6})\)|(\d{1,6})[x\u00d7](\d{1,6}) sparse")
_ROW = re.compile(r"(?mi)^[ \t]*+(?:(?:row|check) ?)?(\d{1,6}) *+:((?:[ \t,]*+\d{1,6}+(?!\d))*+)[ \t]*+$")
_SAID = re.compile(r"(?i)sparse|positions|indices|adjacen|supports?\b")
_BY_COLUMN = re.compile(r"(?i)transpos|(?:variable|bit)[- ]nodes?|(?:each|by|per|every) (?:column|bit|variable)")
Pair = tuple[int, int]
Placed = dict[Pair, Node]


def _draft(document: Document, entries: Placed, shape: Pair, span: Pair, notation: str, role: Role | None) -> Draft:
    check_length(max(shape))
    zero = Node("number", span[0], span[0], "-1" if document.options.exponents else "0")
    rows = [[entries.get((i, j), zero) for j in range(shape[1])] for i in range(shape[0])]
    document.take(*span)
    return evaluated(document, rows, role_of_words(document.plain.text[: span[0]][-400:]) or role, None, notation)


def matrix_market(document: Document) -> list[Draft]:
    """With coordinates, or with a dense array that goes column by column."""
    if not (banner := _BANNER.search(document.plain.text)):
        return []
    _, layout, kind, symmetry = (word.lower() for word in banner.groups("general"))
    require(kind != "complex", "A complex Matrix Market file holds a quantum code, and those are not read.")
    require(symmetry == "general", "Only general Matrix Market files are read. Write out both triangles.")
    lines = table_rows(document)
    require(lines and len(lines[0]) == 2 + (layout == "coordinate"), "The Matrix Market file lacks its line of sizes.")
    height, width, *count = map(document.required_integer, lines[0])
    require(min(height, width) > 0, "The matrix is empty. Give a code.")
    check_length(max(height, width))
    expected, entries = count[0] if count else height * width, Placed()
    require(len(lines) - 1 == expected, f"The file announces {expected} entries and has {len(lines) - 1}. Correct one.")
    for number, line in enumerate(lines[1:]):
        is_whole = len(line) == 2 * bool(count) + (kind != "pattern")
        document.require(is_whole, line[0], "this line has too many or too few numbers. Correct it.")
        i, j = (document.required_integer(node) - 1 for node in line[:2]) if count else divmod(number, height)[::-1]
        is_free = 0 <= i < height and 0 <= j < width and (i, j) not in entries
        document.require(is_free, line[0], "this place is outside the matrix, or is given twice. Correct it.")
        entries[i, j] = line[-1]._replace(text="1") if kind == "pattern" else line[-1]
    return [_draft(document, entries, (height, width), (lines[0][0].start, lines[-1][-1].end), "Matrix Market", None)]


def coordinates(document: Document) -> list[Draft]:
    """As MATLAB and SciPy print them: (row, column) and a value on each line."""
    text = document.plain.text
    if len(found := list(_ENTRY.finditer(text))) < 2:
        return []
    start, end = found[0].start(), found[-1].end()
    require(not _ENTRY.sub("", text[start:end]).strip(), "The list of entries is interrupted. Print it whole.")
    first = 0 if found[0][2] else 1  # SciPy puts a space after the comma, and counts from 0
    values = (Node("number", *each.span(4), each[4].replace("True", "1")) for each in found)
    entries = {(int(each[1]) - first, int(each[3]) - first): value for each, value in zip(found, values, strict=True)}
    height, width = (1 + max(place[axis] for place in entries) for axis in (0, 1))
    if shape := _SHAPE.search(text, 0, start):
        stated = [int(size) for size in shape.groups() if size]
        require(stated[0] >= height and stated[1] >= width, "An entry lies outside the stated shape. Correct one.")
        height, width = stated
    taken = range(0 if shape else start, end)  # the shape and the places look like the size of a code
    document.facts.sizes[:] = [each for each in document.facts.sizes if each.words.start not in taken]
    is_sound = len(entries) == len(found) and min(map(min, entries)) >= 0
    require(is_sound, "A place is outside the matrix, or is given twice. Correct it.")
    return [_draft(document, entries, (height, width), (start, end), "a list of the nonzero entries", None)]


def supports(document: Document) -> list[Draft]:
    """Binary rows that are numbered, each with the columns of its ones: `0: 0 1 3 4`."""
    text, options, lines = document.plain.text, document.options, list(_ROW.finditer(document.plain.text))
    is_other = options.is_packed or options.exponents or document.facts.cue("octal", "convolutional", "lifted")
    if len(lines) < 2 or document.largest_field > 2 or is_other:
        return []
    start, end = lines[0].start(), lines[-1].end()
    labels, title = [int(line[1]) for line in lines], text[:start][-400:]
    rows = [[int(word) for word in re.findall(r"\d+", line[2])] for line in lines]
    columns, is_padded = {each for row in rows for each in row}, any(re.search(r"\b0\d", line[2]) for line in lines)
    if max(columns, default=0) < 2 or min(columns) > 1 or is_padded or any(row != sorted(set(row)) for row in rows):
        return []
    is_alone = all(start <= each.value.end <= end for each in tables(document))
    if not is_alone or not (len(columns) == max(columns) - min(columns) + 1 or _SAID.search(title)):
        return []
    is_cut = _ROW.sub("", text[start:end]).strip() or re.match(r"\s*+(?:\.\.\.|[…⋮]|\d)", text[end:])
    counts_up = labels[0] < 2 and labels == list(range(labels[0], labels[0] + len(lines)))
    require(counts_up and not is_cut, "The list of rows is abridged or interrupted. Print it whole.")
    require(not _BY_COLUMN.search(title), "These lists may be the columns. List the rows, or write the matrix whole.")
    first = 0 if 0 in columns or ".pchk" in title else 1
    is_clear = not first or (labels[0] == 1 and not re.search(r"(?i)(?:0|zero)-(?:based|ind)|from 0", title))
    require(is_clear, "The columns may count from 0 or from 1. Write the matrix whole, or as an alist.")
    document.source.note(f"Each line lists the ones of a row. The columns were taken as {first} to {max(columns)}.")
    entries = {(i, j - first): Node("number", start, start, "1") for i, row in enumerate(rows) for j in row}
    shape = len(rows), max(columns) + 1 - first
    return [_draft(document, entries, shape, (start, end), "a list of each row's ones", Role.UNCLEAR)]
