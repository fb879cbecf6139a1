"""A matrix that is written out: as plain rows, a table, LaTeX, a tool's printout, or a value in a script."""

import re
from dataclasses import replace

from catalog.parsing.prose.roles import Role, role_of_name, role_of_words
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.letters import DELAYS, ELEMENTS
from catalog.parsing.syntax.nodes import Node, Statement, listed
from catalog.parsing.syntax.rules import WORDS
from catalog.parsing.syntax.text import Piece
from catalog.parsing.values.candidates import Candidate, candidates
from catalog.parsing.values.draft import Draft, constant_rows
from catalog.parsing.values.entries import EntryReader, letters_of
from catalog.parsing.values.fields import choose_field
from catalog.parsing.values.matrices import Matrices, Matrix, Rows, identity
from catalog.parsing.values.numbers import powered
from catalog.parsing.values.packed import packed_draft
from catalog.parsing.values.table_margins import tidied, whole_numbers
from ingest.errors import InputError, require

_NOT_READ = {
    "family": "names a code by its parameters. Give its matrix or generator polynomial, or see `catalog construct`.",
    "two variables": "is a polynomial in two variables, as of a quantum code. Only matrices in one variable are read.",
    "circuit": "is a circuit, and those are not read. Give its matrix.",
}


def _require_one_matrix(document: Document, statement: Statement, draft: Draft) -> Draft:
    """Numbers in rows may also be the coefficients of one polynomial, or a list of codes."""
    options, rows, label, is_packed = document.options, draft.rows, statement.label, "convention" in draft.applied
    height, width, is_block = len(rows), len(rows[0]) - 1, all(len(entry) < 2 for row in rows for entry in row)
    if is_block and min(height, width) == 1 < height * width and not (options.generator or options.parity_check):
        lengths = {document.integer(Node("name", statement.start, 0, name)) for name in "nN"} - {None, height * width}
        is_named = label.variable in ("x", "X") or (label.name in ("g", "h") and (label.variable or not all(rows[0])))
        cause = "this may list the coefficients of a polynomial. Give --cyclic N for its cyclic code of length N"
        remedy = f"or {'--parity-check' if draft.role is Role.CHECK else '--generator'} if it is the whole matrix."
        document.require(not (lengths or is_named or statement.is_called_polynomial), statement, f"{cause}, {remedy}")
    # Every generator of a good rate 1/n code taps the input, which the rows of one encoder seldom do together.
    tapped = sum(all(any(row[column][:1]) for row in rows) for column in range(width))
    is_listed = min(tapped, height) > 1 and statement.value.text == "table" and not (label.name or is_block)
    is_tall = height > width > 1 and not options.transpose
    is_doubted = (is_listed or is_tall) if is_packed else (is_listed and is_tall)
    remedy = "Give one at a time; for one encoder, write a row for each input, with ';' between them."
    document.require(not is_doubted, statement, f"each row may be a code of its own. {remedy}")
    return draft


def evaluated(document: Document, rows: Rows, role: Role | None, own: int | None, notation: str = "") -> Draft:
    facts, options = document.facts, document.options
    nodes = [node for row in rows for node in row]
    Matrices(document).require_read(rows)
    letters = letters_of(document, nodes)
    is_binary = all(node.text in ("0", "1") for node in nodes)
    has_elements = bool(letters & (ELEMENTS | facts.elements)) or not (letters or is_binary)
    ground = choose_field(document, own, has_elements=has_elements)
    draft = Draft(nodes[0].start, ground, [], role, notation, applied=("exponents",), shape=(len(rows), len(rows[0])))
    words = None if letters or options.integers or not all(map(whole_numbers, rows)) else facts.cue("exponents")
    if options.exponents or (words and ground.field.m > 1 and any(node.kind == "negated" for node in nodes)):
        require(ground.is_stated, "Exponents need the field. Give it with --q.")
        values = [[powered(document, ground, node) for node in row] for row in rows]
        return replace(draft, rows=constant_rows(values), notation="exponents")
    if words and ground.field.q > 2:
        raise document.error(words, f"{words.quoted} suggests powers of a. Give --exponents if so, else --integers.")
    if (words := facts.cue("lifted")) and not letters and not options.generator:
        raise document.error(words, f"{words.quoted} suggests shifts of circulants. Give their size with --circulant.")
    reader = EntryReader(document, ground, nodes)
    quotients = [[reader.read(node) for node in row] for row in rows]
    try:
        return replace(draft, rows=[reader.arithmetic.cleared(row) for row in quotients])
    except InputError as error:
        raise document.error(nodes[0], f"without its denominators, {error}") from None


def _completed(document: Document, candidate: Candidate, rows: Rows, role: Role | None) -> tuple[Rows, Role | None]:
    """The P of a remark's G = [I | P], with the identity beside it."""
    found = [each for remark in document.remarks for each in WORDS["systematic"].finditer(remark.text[:2000])]
    name = candidate.statement.label.name
    if not found and letters_of(document, rows[0]) & DELAYS:  # P(D) is as often an encoder
        return rows, None if role is Role.PART else role
    named = [each for each in found if each["name"] == name] or (found if role is Role.PART else [])
    named = [each for each in named if each["role"] == "G"] or named
    if not named:
        texts = [[node.text for node in row] for row in rows]
        unit = [[node.text for node in row] for row in identity(len(rows))]
        is_whole = unit in ([row[: len(rows)] for row in texts], [row[-len(rows) :] for row in texts])
        is_doubted = role is Role.PART or (not name and not is_whole and (found or document.facts.cue("part")))
        remedy = "Say how G holds it, as in G = [I | P] or G = [I; P], or give --generator if it is the whole matrix."
        require(not is_doubted, f"This may be only the parity part P of [I | P] or of [P | I]. {remedy}")
        return rows, role
    form = named[0]
    part = Matrix(rows).transposed().rows if bool(form["turned"]) != (";" in form[0]) else rows
    part = [[node.wrapped("negated") if form["sign"].strip() else node for node in row] for row in part]
    pairs = zip(identity(len(part)), part, strict=True)
    document.source.note(f"The matrix was completed as {form[0]}.")
    document.facts.shapes.clear()
    whole = [[*unit, *row] if form["left"] else [*row, *unit] for unit, row in pairs]
    return whole, Role.CHECK if form["role"] == "H" else Role.GENERATOR


def _draft(document: Document, candidate: Candidate, is_alone: bool) -> Draft:
    options, role, statement = document.options, candidate.role, candidate.statement
    if role is None and is_alone:
        later = " ".join(each.text for each in document.remarks if each.start > statement.start)[:2000]
        earlier = "\n".join(each.text for each in document.remarks if each.start < statement.start)[-2000:]
        role = role_of_words(earlier) or (Role.UNCLEAR if role_of_words(later) is Role.CHECK else None)
    skipped = (each for each in document.statements if not each.is_used and each.start < statement.start)
    if role is None and any(role_of_name(each.label) is Role.CHECK for each in skipped):
        role = Role.UNCLEAR  # that name may be this matrix's
    is_called_g = role is Role.GENERATOR and statement.label.name and not candidate.stem
    cause = f"The matrix is called {statement.label.name}, a generator. Leave out --parity-check."
    require(not (is_called_g and options.parity_check), cause)
    if draft := packed_draft(document, replace(candidate, role=role)):
        return _require_one_matrix(document, statement, draft)
    rows, widths = candidate.rows, [len(node.text) for node in candidate.rows[0]]
    are_bits = all(node.kind in ("number", "string") and not node.text.strip("01") for row in rows for node in row)
    q = candidate.matrix.size or options.q or document.largest_field
    are_bits = are_bits and q < 11 and q != 2 ** max(widths)  # over GF(8), 011 may be one element
    if are_bits and len(rows) == 1 and len(widths) > 1 and min(widths) > 1:
        candidate = replace(candidate, matrix=replace(candidate.matrix, rows=[[node] for node in rows[0]]))
    rows = tidied(document, candidate, are_grouped=are_bits and max(widths) > 2 and not document.facts.fields[1:])
    is_whole = options.generator and (role is not Role.PART or not WORDS["systematic"].search(document.plain.text))
    if not (is_whole or candidate.matrix.is_code):
        rows, role = _completed(document, candidate, rows, role)
    draft = _require_one_matrix(document, statement, evaluated(document, rows, role, candidate.matrix.size))
    is_literal = is_alone and not any(document.dependencies(statement.value))
    return replace(draft, start=statement.start, shape=draft.shape if is_literal else None)


def _in_title(document: Document) -> list[Candidate]:
    """The (171, 133) convolutional code: what looks like a size is all there is."""
    sizes = [each for each in document.facts.sizes if min(each.value) > 3]
    if len(sizes) != 1 or not (document.facts.cue("convolutional", "octal") or document.options.is_packed):
        return []
    document.facts.sizes.remove(sizes[0])
    start = sizes[0].words.start
    row = [Node("number", start + e.start(), start + e.end(), e[0]) for e in re.finditer(r"\d+", sizes[0].words.text)]
    return [Candidate(Statement(start, listed(row)), Matrix([row]), Role.GENERATOR, "g")]


def _scalar(document: Document) -> list[Candidate]:
    """A lone value is no code, but reading it as one shows why."""
    for pattern, cause in _NOT_READ.items():
        if found := WORDS[pattern].search(document.prose):
            raise document.source.error(found.start(), f"{Piece(0, found[0]).quoted} {cause}")
    for each in document.statements:
        value = each.value
        is_whole = not (each.is_loose or value.kind in ("call", "attribute", "index"))
        if not each.is_used and (is_whole or value.kind == "sum"):
            document.use(each)
            is_mixed = value.kind == "sum" and any(part.is_bracket for part in value.walk())
            document.require(not is_mixed, each, "a part of a sum is no matrix of the same size. Write each out.")
            return [Candidate(each, Matrix([[value]]), None)]
    return []


def read(document: Document) -> list[Draft]:
    found, options = candidates(document), document.options
    # G = [I | P] with no P describes a matrix that stands elsewhere.
    literal = (each for each in found if not any(document.dependencies(each.statement.value)))
    formulas = [each for each in literal if WORDS["systematic"].fullmatch(document.words(each.statement.value).text)]
    document.remarks += [document.quotation(each.statement) for each in formulas]
    found = [each for each in found if each not in formulas] or _in_title(document)
    wanted = Role.GENERATOR if options.generator else Role.CHECK if options.parity_check else None
    found = [each for each in found if each.role is wanted and wanted] or found
    return [_draft(document, each, len(found) == 1) for each in found or _scalar(document)]
