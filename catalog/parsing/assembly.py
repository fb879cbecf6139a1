"""Makes the code of a draft: settles its role, its orientation and its dependent rows, then punctures and cuts it."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from catalog.formats.plain_text import matrix_text
from catalog.parsing.audit import audit
from catalog.parsing.options import ReadOptions, shaped, with_puncturing
from catalog.parsing.prose.roles import Role
from catalog.parsing.statements.document import Document
from catalog.parsing.values.draft import Draft, Entries, Frame
from catalog.parsing.values.patterns import stated_pattern
from ingest.algebra import validation
from ingest.algebra.code import Code
from ingest.algebra.field import Field
from ingest.algebra.polynomial import popov
from ingest.errors import require
from ingest.kernels.jit import Array
from ingest.notation import Notation
from ingest.spectra.encoder import Encoder

_CHOOSE = "Say which with --generator or --parity-check."


@dataclass(frozen=True)
class Reading:
    """A code, its encoder, and unless it was JSON the matrix as understood. Each row ends with its denominator."""

    code: Code
    encoder: Encoder
    notes: list[str] = field(default_factory=list)
    rows: Entries | None = None
    is_parity_check: bool = False
    notation: str = ""
    ledger: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)

    def report(self) -> str:
        """The matrix as it was understood, so that a wrong field or bit order shows at once."""
        notation, rows = Notation({"q": self.code.q, "modulus": list(self.code.modulus)}), self.rows or []
        origin = f", from {self.notation}" if self.notation else ""
        title = f"Read {'GH'[self.is_parity_check]}(D) over {notation.field()}{origin}"
        first, *lines = matrix_text(title, [row[:-1] for row in rows], notation, elsewhere="").split("\n")
        below = (f"   all over {notation.polynomial(row[-1])}" * (len(row[-1]) > 1) for row in rows)
        return "\n".join([first, *map(str.__add__, lines, below)])


def _array(gf: Field, rows: Entries) -> Array:
    """[row, power, column], with the denominators as the last column."""
    degrees = [max((power for entry in row for power, value in enumerate(entry) if value), default=0) for row in rows]
    size = max(len(rows), len(rows[0]) - 1)
    validation.check_size(size, max(degrees) if len(rows) >= len(rows[0]) else sum(degrees))
    length = max(*degrees, 0) + 1
    matrix = np.zeros((len(rows), length, len(rows[0])), gf.dtype)
    for i, row in enumerate(rows):
        matrix[i] = np.array([(*entry[:length], *(0,) * (length - len(entry))) for entry in row]).T
    return matrix


def _is_rows_first(document: Document, height: int, width: int, rank: int) -> bool:
    """Regular LDPC matrices have a dependent row or two. Redundant checks are not listed for a code of so small a k."""
    lengths = {each.value[0] for each in document.facts.sizes}
    is_redundant = re.search(r"(?i)over-?complete|redundant|repetition", document.plain.text)
    if width in lengths or is_redundant or document.options.generator:
        return False
    return height in lengths or width - rank <= min(2, width // 4)


def _is_turned(document: Document, draft: Draft, matrix: Array) -> bool:
    """A matrix with more rows than columns, and of full rank, has a code only if it is transposed."""
    height, width, facts = len(matrix), matrix.shape[2] - 1, document.facts
    if document.options.transpose or height <= width:
        return document.options.transpose
    words = facts.cue("columns")
    rank = len(popov(matrix[:, :, :-1].transpose(2, 1, 0), draft.ground.field.tables))
    is_alist = draft.notation == "alist"
    if rank < width and is_alist and draft.role is Role.CHECK and _is_rows_first(document, height, width, rank):
        other = f"With its columns first it would have {height} checks on {width} symbols, and k = {width - rank}."
        document.source.note(f"The alist was taken to list its rows first: the length is {height}. {other}")
        return True
    if rank < width:
        cause = f"The matrix is {height} x {width} of rank {rank}: the length may be {width}, with dependent rows"
        require(not words and not is_alist, f"{cause}, or {height}. Remove the dependent rows, or give --transpose.")
        return False
    is_sized = any(each.value[0] == height for each in facts.sizes)
    is_said = draft.role or document.options.generator or document.options.parity_check
    cause = f"The matrix has {height} rows and only {width} columns. Its columns may be a generator or a parity check"
    require(is_said or words or is_sized or matrix.shape[1] > 1, f"{cause}, or it may be the P of [I | P]. {_CHOOSE}")
    document.source.note(f"The matrix has more rows than columns, so its columns were taken: the length is {height}.")
    return True


def _role(document: Document, draft: Draft, n: int, rank: int) -> Role:
    options, facts = document.options, document.facts
    if options.generator or options.parity_check:
        return Role.GENERATOR if options.generator else Role.CHECK
    if draft.role in (Role.GENERATOR, Role.CHECK):
        return draft.role
    dimensions = {each.value[1] for each in facts.sizes if each.value[0] == n}
    if 2 * rank != n and len(dimensions & {rank, n - rank}) == 1:
        return Role.GENERATOR if rank in dimensions else Role.CHECK
    words = facts.cue("check")
    hint = f", as {words.quoted} suggests" if words else ""
    cause = f"The matrix may be a generator, with k = {rank}, or a parity check, with k = {n - rank}{hint}."
    require(options.matrix_only or (draft.role is None and not words), f"{cause} {_CHOOSE}")
    return Role.GENERATOR


def _require_linear(document: Document, draft: Draft, rows: Array, rank: int) -> None:
    """A list of all the codewords must be closed under addition."""
    options, opening = document.options, document.plain.text[draft.start : draft.start + 40]
    is_listed = document.facts.cue("listed") or re.match(r"(?i)\w*(?:code_?(?:book|words)|words)\w* *:?=", opening)
    is_said = draft.role or options.generator or options.parity_check or options.matrix_only
    if (is_listed or re.match(r"\w* *=? *\{ *[\d(]", opening)) and rows.shape[1] == 1 and not is_said:
        count, size = len({row.tobytes() for row in rows if row.any()}) + 1, draft.ground.field.q**rank
        cause = f"These {len(rows)} words are not all of a linear code: they span a larger one, of dimension {rank}."
        require(count == size or (rank == len(rows) and not is_listed), f"{cause} Give --generator for that.")


def _frame(document: Document, draft: Draft, mother: Encoder) -> Frame | None:
    """The block that a call or a stated size asks for."""
    facts = document.facts
    sizes = {each.value[:2] for each in facts.sizes}
    if facts.cue("label") and (mother.outputs, mother.inputs) in sizes:
        return None  # komm punctures only frames, so our export of a punctured code has one
    blocks = sizes - {(mother.n, mother.k), (mother.outputs, mother.inputs)}
    is_said = facts.cue("tail-biting", "terminated") and not document.options.matrix_only
    if draft.frame or len(blocks) != 1 or not is_said or mother.numerators.shape[1] == 1:
        return draft.frame
    return Frame(blocks.pop()[1] // mother.k, bool(facts.cue("tail-biting")))


def _shaping(document: Document, draft: Draft, mother: Encoder) -> tuple[Encoder, ReadOptions]:
    options = document.options
    is_stream = mother.numerators.shape[1] > 1 or mother.is_recursive or draft.is_exact
    if is_stream and not options.matrix_only and (pattern := stated_pattern(document, mother.n)):
        given, mother = with_puncturing(mother, options).pattern, mother.with_pattern(pattern)
        require(given in (None, mother.pattern), "The text has another puncturing pattern than --puncture. Keep one.")
        document.source.note(f"It is punctured by {';'.join(''.join(map(str, row)) for row in pattern)}.")
    mother = with_puncturing(mother, options)
    if (options.tail_biting, options.terminate) == (None, None) and (frame := _frame(document, draft, mother)):
        kind = "tail-biting" if frame.is_tail_biting else "terminated"
        document.source.note(f"This is the {kind} block of {frame.steps} steps.")
        tail_biting, terminate = (frame.steps, None) if frame.is_tail_biting else (None, frame.steps)
        options = replace(options, tail_biting=tail_biting, terminate=terminate)
    return mother, options


def assembled(document: Document, draft: Draft) -> Reading:
    gf, rows = draft.ground.field, draft.rows
    remedy = "Separate entries with commas, and rows with semicolons, or give --cyclic N for a cyclic code."
    require(len(rows) > 1 or len(rows[0]) > 2, f"The matrix has one column. {remedy}")
    matrix = _array(gf, rows)
    if _is_turned(document, draft, matrix):
        require(all(len(row[-1]) == 1 for row in rows), "A matrix with denominators is read by rows. Transpose it.")
        rows = [[*column, (1,)] for column in zip(*(row[:-1] for row in rows), strict=True)]
        matrix = _array(gf, rows)
    numerators, denominators = matrix[:, :, :-1], matrix[:, :, -1]
    basis, note = popov(numerators, gf.tables), None
    require(len(basis), "The matrix is rank-deficient: all its entries are zero. Give a code.")
    _require_linear(document, draft, numerators, len(basis))
    if len(basis) < len(rows):
        note = f"The {len(rows)} rows have rank {len(basis)}, so a basis of their span stands in for them."
        document.source.note(note)
        numerators, denominators = basis, np.eye(1, basis.shape[1], dtype=gf.dtype).repeat(len(basis), 0)
    is_check = _role(document, draft, numerators.shape[2], len(basis)) is Role.CHECK
    checked = Code.from_parity_check(gf, numerators) if is_check else None
    mother = Encoder.from_code(checked) if checked else Encoder(gf, numerators, denominators, note=note)
    mother, options = _shaping(document, draft, mother)
    code, encoder = shaped(mother, options, checked)
    code = replace(code, modulus=draft.ground.modulus, name=validation.read_name(options.name))
    audit(document, draft, mother, code)
    if code.modulus != gf.modulus:
        own = code.in_own_field(np.arange(gf.q)).tolist()
        rows = [[[own[value] for value in entry] for entry in row] for row in rows]
    return Reading(code, encoder, list(code.notes), rows, is_check, draft.notation)
