"""A quasi-cyclic parity check, given by the shifts of its circulants. A shift of -1 is the zero block."""

from catalog.parsing.prose.roles import Role
from catalog.parsing.statements.document import Document
from catalog.parsing.values.candidates import candidates
from catalog.parsing.values.draft import Draft, constant_rows
from catalog.parsing.values.fields import choose_field
from catalog.parsing.values.later_uses import require_code_kept
from catalog.parsing.values.matrices import Matrices, Matrix
from catalog.parsing.values.numbers import number_lines
from catalog.parsing.values.table_margins import tidied, whole_numbers
from ingest.errors import require
from ingest.limits import check_length


def _header_size(document: Document) -> int | None:
    """AFF3CT's files start with the numbers of columns and rows, and the size."""
    lines = number_lines(document, first_widths=(3,))
    columns, height, size = lines[0].values if lines else (0, 0, 0)
    is_header = len(lines) == height + 1 > 1 and all(len(line.values) == columns for line in lines[1:])
    has_shifts = document.options.circulant or (columns != 3 and any(-1 in line.values for line in lines))
    return size if is_header and has_shifts and not (document.options.exponents or document.options.q) else None


def read(document: Document) -> list[Draft]:
    facts, header = document.facts, _header_size(document)
    calls = document.calls("ldpcQuasiCyclicMatrix")
    in_words = facts.number("Z") if facts.cue("lifted", "cyclic") else None
    stated = document.integer(calls[0][1].argument(0)) if calls else in_words
    sizes = {size for size in (document.options.circulant, header, stated) if size is not None}
    if not sizes:
        return []
    require(len(sizes) == 1, f"The circulants have the sizes {min(sizes)} and {max(sizes)}. Correct one.")
    size = sizes.pop()
    for statement, call in calls:
        document.use(statement, call.argument(0))
        require_code_kept(document, statement, call)
    found = candidates(document)
    require(len(found) == 1 and size > 0, "Give one matrix of shifts, and a positive size of the circulants.")
    rows = Matrices(document).rectangular(Matrix(found[0].rows[1:])).rows if header else tidied(document, found[0])
    check_length(size * max(len(rows), len(rows[0])))
    shifts = [whole_numbers(row) or [document.required_integer(node) for node in row] for row in rows]
    require(min(map(min, shifts)) >= -1, "A shift is a number from 0 up, or -1 for a zero block. Correct the matrix.")
    if max(map(max, shifts)) >= size:
        document.source.note(f"The shifts were taken modulo {size}.")
    places = range(size)
    matrix = [[int(s >= 0 and (i + s) % size == j) for s in row for j in places] for row in shifts for i in places]
    notation = f"right shifts of the {size} x {size} identity"
    start, ground = found[0].statement.start, choose_field(document)
    return [Draft(start, ground, constant_rows(matrix), Role.CHECK, notation, applied=("circulant",))]
