"""Generators as numbers: octal, hexadecimal, decimal, or strings and vectors of taps."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from catalog.parsing.options import CONVENTIONS
from catalog.parsing.prose.roles import Role
from catalog.parsing.statements.document import BASES, Document
from catalog.parsing.syntax.nodes import Node
from catalog.parsing.syntax.rules import WORDS
from catalog.parsing.values.bits import polynomial, shown
from catalog.parsing.values.candidates import Candidate
from catalog.parsing.values.draft import Draft, Entries, Row
from catalog.parsing.values.fields import binary_ground
from catalog.parsing.values.matrices import Matrices, Matrix, Rows
from ingest.algebra.field import field
from ingest.algebra.rational import Quotient, RationalArithmetic
from ingest.errors import InputError, require
from ingest.limits import MAX_DEGREE, MAX_LENGTH

_AS_BITS = "Write the rows of a block code as bits."
_NAMES = {2: "taps", 8: "octal", 10: "decimal", 16: "hexadecimal"}


class _Fraction(NamedTuple):
    top: Node
    bottom: Node | None = None


def _number(document: Document, node: Node) -> Node | None:
    node = document.unquoted(node)
    if node.kind == "negated" and (inner := _number(document, node.parts[0])):
        return inner._replace(receiver=node)
    if node.kind == "based" and (inner := _number(document, node.parts[0])):
        return inner._replace(text=inner.text if inner.text[:2] in BASES else node.text + inner.text)
    if node.kind == "list" and node.parts and all(part.text in ("0", "1") for part in node.parts):
        return node._replace(kind="number", text="".join(part.text for part in node.parts), parts=())
    if node.kind == "list" and len(node.parts) == 1:
        return _number(document, node.parts[0])
    return node._replace(text=node.text.removesuffix(".")) if node.kind == "number" else None


def _fraction(document: Document, node: Node) -> _Fraction | None:
    if node.kind == "based" and node.parts[0].kind == "product":
        top, *rest = node.parts[0].parts
        node = node.parts[0]._replace(parts=[node._replace(parts=[top]), *rest])
    if node.kind == "product" and len(node.parts) == 2 and node.parts[1].kind == "inverse":
        above, below = _number(document, node.parts[0]), _number(document, node.parts[1].parts[0])
        return _Fraction(above, below) if above and below else None
    return _Fraction(number) if (number := _number(document, node)) else None


def _are_tap_vectors(document: Document, candidate: Candidate) -> bool:
    """Rows of 0 and 1 are each the taps of one output, if the text is about a convolutional code."""
    facts, options, rows = document.facts, document.options, candidate.rows
    are_bits = all(len(row) > 1 and all(node.text in ("0", "1") for node in row) for row in rows)
    if len(rows) < 2 or options.generator or not are_bits:
        return False
    if options.is_packed or candidate.role is Role.CHECK or options.parity_check:
        return options.taps
    fits = facts.number("K") == len(rows[0]) or any(rate == Fraction(1, len(rows)) for rate, _ in facts.rates)
    fits = fits or any(size[:2] == (len(rows), 1) for size, _ in facts.sizes)
    is_block = any(size[0] == len(rows[0]) and size[1] > 1 for size, _ in facts.sizes)
    is_numbered = candidate.has_vectors and candidate.stem == "g"
    if is_block and not fits:
        return False
    is_stream, is_raised = facts.cue("convolutional"), "^" in candidate.statement.label.rest
    if (is_stream and (fits or is_numbered)) or (is_numbered and (fits or is_raised)):
        return True
    if is_stream or ((is_numbered or candidate.statement.is_called_polynomial) and not facts.cue("block")):
        raise _taps_or_rows(["".join(node.text for node in row) for row in rows])
    return False


def _taps_or_rows(words: Sequence[str]) -> InputError:
    taps, option = shown([[*(list(map(int, word)) for word in words), [1]]]), " ".join(words)
    remedy = f"Give --taps{f' {option!r}' * (len(option) < 200)} for the first, or --generator for the second."
    return InputError(f"These may be the taps of the encoder {taps}, or the rows of a block code. {remedy}")


def _base(document: Document, candidate: Candidate, numbers: Sequence[Node], has_fraction: bool) -> int | None:
    """None if the numbers are plain entries."""
    facts, options = document.facts, document.options
    marks = {BASES[node.text[:2]] for node in numbers if node.text[:2] in BASES}
    texts = [node.text for node in numbers]
    if options.base:
        return options.base
    if (document.largest_field > 2 and 8 not in marks) or set(texts) <= {"0", "1"}:
        return None
    has_one_input = any(rate.numerator == 1 for rate, _ in facts.rates) or any(size[1] == 1 for size, _ in facts.sizes)
    is_stream = facts.cue("convolutional", "recursive") or facts.number("K") or has_one_input
    if marks - {2} or (marks and (is_stream or candidate.stem == "g" or len(candidate.rows) == 1)):
        return max(marks)
    if not "".join(texts).strip("01"):
        if facts.cue("octal") and not facts.cue("binary"):
            return 8
        has_zero_word = not is_stream and not all(text.strip("0") for text in texts)  # a list of codewords
        if options.generator or options.parity_check or candidate.role is Role.CHECK or has_zero_word:
            return None
        if is_stream or "^" in candidate.statement.label.rest:
            return 2
        is_one_list = (len(candidate.rows) == 1 or candidate.stem == "g") and len(texts) > 1
        if is_one_list and min(map(len, texts)) > 1 and not facts.cue("block"):
            raise _taps_or_rows(texts)
        return None
    said = [base for base, name in ((8, "octal"), (16, "hex"), (10, "decimal")) if facts.cue(name)]
    if len(said) == 1:
        return said[0]
    text = document.source.original
    is_program = re.search(r"(?m)^ *#define|\b(?:int|const)\b", text) and not all(each[0] == "0" for each in texts)
    if not (is_stream or has_fraction or candidate.stem == "g" or candidate.statement.is_called_polynomial):
        return None
    if is_program and WORDS["lsb library"].search(text):
        return 10
    cause = "these may be octal or decimal, in either bit order. Give them with --octal or --decimal."
    document.require(not (is_program or said or re.search("[89]", "".join(texts))), numbers[0], cause)
    return 8


def _lengths(document: Document, height: int) -> list[int | None]:
    given = re.findall(r"[^\s,;\[\]()]+", document.options.constraint_length or "")
    is_valid = all(re.fullmatch(r"[1-9][0-9]{0,2}", text) and int(text) <= MAX_DEGREE + 1 for text in given)
    cause = f"Give one constraint length, or one for each of the {height} rows, from 1 to {MAX_DEGREE + 1}."
    require(is_valid and len(given) in (0, 1, height), cause)
    return [int(given[number % len(given)]) if given else None for number in range(height)]


def _row(document: Document, row: Sequence[_Fraction], base: int, convention: str, length: int | None) -> Row:
    """Without a constraint length, it is that of the row's longest entry."""
    has_fraction = any(each.bottom for each in row)
    nodes = [node for each in row for node in each if node]
    values = {node.start: document.digits(node, base) for node in nodes}
    width = length or max(*(value.bit_length() for value in values.values()), 1)

    def taps(node: Node) -> tuple[int, ...]:
        value, digits = values[node.start], node.text[2:] if node.text[:2] in BASES else node.text
        own = BASES.get(node.text[:2], base)
        if convention == "left" or (convention == "matlab" and own == 2 and node.text[:2] != "0b" and not length):
            bits = f"{value:b}".zfill(len(digits) * {2: 1, 8: 3, 16: 4}.get(own, 0)).rstrip("0") or "0"
            polynomial(document, node, int(bits[::-1], 2), length, is_lsb=True)
            return tuple(map(int, bits))
        return tuple(polynomial(document, node, -value if node.receiver else value, width, is_lsb=convention == "lsb"))

    if not has_fraction:
        return [*(taps(each.top) for each in row), (1,)]
    arithmetic, one = RationalArithmetic(field(2)), (1,)

    def trimmed(node: Node | None) -> tuple[int, ...]:
        return arithmetic.add((taps(node), one), ((), one))[0] if node else one

    def quotient(each: _Fraction) -> Quotient:
        is_one = each.bottom is None and values[each.top.start] == 1
        return (one, one) if is_one else arithmetic.divide((trimmed(each.top), one), (trimmed(each.bottom), one))

    return arithmetic.cleared(list(map(quotient, row)))


def _conventions(document: Document, base: int, numbers: Sequence[Node], is_check: bool) -> list[str]:
    """The bit orders that are plausible. Tables of parity checks, such as Ungerboeck's, have D^0 as the lowest bit."""
    options, facts = document.options, document.facts
    if given := options.convention or options.octal:
        return [given]
    said = [name for name in CONVENTIONS if facts.cue(name)]
    if len(said) == 1 or "left" in said:
        return said[-1:]
    if options.is_packed:
        return ["matlab" if options.taps else "lsb"]
    if base != 2 and WORDS["lsb library"].search(document.source.original):
        return ["lsb"]
    is_literal = any(document.plain.text.startswith("0b", node.start) for node in numbers)
    is_open = said or facts.cue("bit order") or base in (10, 16) or is_literal or (is_check and base == 8)
    return ["matlab", "lsb"] if is_open else ["matlab"]


def _packed_rows(document: Document, candidate: Candidate, are_vectors: bool) -> Rows:
    """A column of numbers, or of vectors of taps, is one row. There is none if the entries are plain."""
    rows, is_packed = candidate.rows, document.options.is_packed
    if are_vectors:
        return [[row[0]._replace(kind="list", parts=row, end=row[-1].end) for row in rows]]
    if not is_packed and all(node.text in ("0", "1") for row in rows for node in row):
        return []
    if len(rows) > 1 and all(len(row) == 1 for row in rows):
        is_meant = is_packed or candidate.has_vectors or document.facts.cue("convolutional", "octal")
        return [[row[0] for row in rows]] if is_meant else []
    return rows


def packed_draft(document: Document, candidate: Candidate) -> Draft | None:
    """None if the entries are no packed polynomials."""
    rows = _packed_rows(document, candidate, are_vectors := _are_tap_vectors(document, candidate))
    other = next((node for row in rows for node in row if not _fraction(document, node)), None)
    if other and document.options.is_packed:
        raise document.not_written_out(other, "a number")
    if other or not rows:
        return None
    table = [[each for node in row if (each := _fraction(document, node))] for row in rows]
    numbers = [node for row in table for each in row for node in each if node]
    base = 2 if are_vectors else _base(document, candidate, numbers, any(each.bottom for row in table for each in row))
    if base is None:
        return None
    Matrices(document).rectangular(Matrix(rows))
    require(max(len(rows), len(rows[0])) <= MAX_LENGTH, f"That is past the limit of {MAX_LENGTH} rows or columns.")
    ground, lengths = binary_ground(document, f"{_NAMES[base].capitalize()} notation"), _lengths(document, len(rows))
    readings: dict[str, Entries] = {
        convention: [_row(document, row, base, convention, length) for row, length in zip(table, lengths, strict=True)]
        for convention in _conventions(document, base, numbers, candidate.role is Role.CHECK)
    }
    both = ", or ".join(f"{shown(each)} with --convention {name}" for name, each in readings.items())
    is_clear = len(set(map(shown, readings.values()))) == 1
    document.require(is_clear, numbers[0], f"the bit order is not given. These are {both}. {_AS_BITS}")
    digits = "".join(node.text for node in numbers)
    if base == 8 and not digits.strip("01") and len(digits) > len(numbers):
        document.source.note("The digits are all 0 or 1, and were read as octal. If they are binary taps, give --taps.")
    convention, entries = next(iter(readings.items()))
    notation, applied = f"{_NAMES[base]} in the {convention} convention", ("convention", "constraint_length")
    return Draft(candidate.statement.start, ground, entries, candidate.role, notation, applied=applied)
