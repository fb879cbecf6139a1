"""A cyclic or shortened cyclic code, such as a CRC, by its polynomial. Column i is the coefficient of x^i."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from catalog.parsing.prose.roles import series_place
from catalog.parsing.statements.declarations import field_size
from catalog.parsing.statements.document import BASES, Document
from catalog.parsing.syntax.letters import ELEMENTS
from catalog.parsing.syntax.nodes import Node, Statement
from catalog.parsing.syntax.rules import NAMES, WORDS
from catalog.parsing.values.bits import shown
from catalog.parsing.values.draft import Draft, Ground, constant_rows
from catalog.parsing.values.entries import EntryReader, letters_of
from catalog.parsing.values.fields import choose_field
from catalog.parsing.values.later_uses import require_code_kept
from catalog.parsing.values.matrices import Matrices
from ingest.algebra.rational import RationalArithmetic
from ingest.errors import InputError, require
from ingest.limits import MAX_LENGTH, check_length

_CALLS = ("CyclicCode", "GeneratorPolCode", "CheckPolCode", "cyclgen")
_ROLE = WORDS["polynomial's role"]
_LINK_AFTER = re.compile(r"(?i) *+(?:\(|,? ?(?:which )?(?:is|as|be) (?:the|its|an?) )(?:parity[- ](?=check))?")


def _cofactor(ground: Ground, polynomial: Sequence[int], n: int) -> Sequence[int] | None:
    """(x^n - 1) / polynomial, if that divides."""
    whole = (int(ground.field.neg[1]), *[0] * (n - 1), 1)
    top, bottom = RationalArithmetic(ground.field).divide((whole, (1,)), (tuple(polynomial), (1,)))
    return top if bottom == (1,) else None


def _bits(value: int) -> list[int]:
    return [int(bit) for bit in f"{value:b}"[::-1]]


def _either(first: Sequence[int], second: Sequence[int], remedy: str) -> InputError:
    both = " or ".join(shown([[each, [1]]]).replace("D", "x") for each in (first, second))
    return InputError(f"The polynomial may be {both if max(first) < 2 else 'listed from either end'}. {remedy}")


def _crc(document: Document, ground: Ground, node: Node, n: int) -> list[int]:
    """Catalogues of CRCs leave out the highest term, or like Koopman the lowest. They list few of over 40 bits."""
    facts, value, digits = document.facts, document.digits(node, 16), node.text.removeprefix("0x")
    width = facts.number("width")
    if facts.cue("koopman"):
        return _bits(2 * value + 1)
    if width and value.bit_length() <= width < (n or MAX_LENGTH):
        is_reversed = facts.cue("bit order") and value >> (width - 1) and not re.search("refin", document.plain.text)
        require(not (is_reversed and value % 2), "The polynomial may be given reversed or not. Write it in x.")
        require(is_reversed or value % 2, "This is even, so it is reversed or in Koopman's notation. Write it in x.")
        return [*_bits(value)[::-1], 1] if is_reversed else _bits(value | 1 << width)
    is_whole = (len(digits) % 2 and digits[0] == "1") or len(digits) == 1 or width == value.bit_length() - 1
    is_no_crc = len(digits) > 10 and len(digits) != 16 and not facts.cue("crc")
    if value % 2 and (is_whole or (digits[0] != "0" and (is_no_crc or (n and _cofactor(ground, _bits(value), n))))):
        return _bits(value)
    other = value | 1 << 4 * len(digits) if value % 2 else 2 * value + 1
    raise _either(_bits(value), _bits(other), "Write it in x, or in hexadecimal with its highest and lowest terms.")


def _ordered(document: Document, digits: Sequence[int], n: int, order: str | None) -> Sequence[int]:
    said = [name for name in ("matlab", "lsb") if document.facts.cue(name)]
    order = document.options.convention or order or (said[0] if len(said) == 1 else None)
    if order is None and list(digits) != list(digits[::-1]) and len(digits) != n:
        raise _either(digits, digits[::-1], "Give --convention matlab if the constant term is first, or lsb if last.")
    return digits[::-1] if order == "lsb" else digits


def _polynomial(document: Document, ground: Ground, node: Node, n: int, call: Node | None) -> Sequence[int]:
    options, found = document.options, document.unquoted(node)
    order = "matlab" if call and call.text == "cyclgen" else None
    if found.kind == "call" and found.text == "Poly" and found.parts and document.resolved(found.parts[0]).is_bracket:
        is_ascending = (given := found.argument(None, "order")) and given.text == "asc"
        found, order = found.parts[0], "matlab" if is_ascending else "lsb"
    if found.kind == "list" and len(found.parts) == 1:
        found = found.parts[0]
    if (matrix := Matrices(document).of(found)) and len(matrix.rows) == 1:
        values = list(map(EntryReader(document, ground, matrix.rows[0]).read, matrix.rows[0]))
        are_constants = all(len(top) < 2 and bottom == (1,) for top, bottom in values)
        require(are_constants, "A cyclic code has one polynomial. Give only that.")
        return _ordered(document, [top[0] if top else 0 for top, _ in values], n, order)
    if found.kind != "number":
        top, bottom = EntryReader(document, ground, [node]).read(found)
        require(bottom == (1,), "The polynomial of a cyclic code has no denominator. Multiply it out.")
        return top
    require(ground.field.q == 2, f"A number is a binary polynomial, not one over {ground.field}. Write it in x.")
    said = 8 if document.facts.cue("octal") else 2 if not found.text.strip("01") else None
    base = BASES.get(found.text[:2]) or options.base or (10 if call else said)
    require(base, f"{found.text[:20]} may be octal, decimal or hexadecimal. Give it with --octal, --decimal or --hex.")
    if base == 2 and found.text[:2] != "0b":
        return _ordered(document, list(map(int, f"{document.digits(found, 2):b}".zfill(len(found.text)))), n, None)
    bits = _crc(document, ground, found, n) if base == 16 and not call else _bits(document.digits(found, base or 10))
    return bits[::-1] if options.convention in ("matlab", "left") else bits


class _Given(NamedTuple):
    polynomial: Node
    is_check: bool
    length: int | None
    call: Node | None = None


def _from_call(document: Document, statement: Statement, call: Node) -> _Given:
    check = call.argument(None, "check_polynomial", "check_pol")
    first, second = call.argument(0), call.argument(1)
    if call.text.endswith("PolCode") or (first and document.integer(first) is None):
        first, second = second, first
    polynomial = call.argument(None, "generator_polynomial", "generator_pol") or check or second
    length = call.argument(None, "length") or first
    if not polynomial or not length:
        raise document.error(call, "this needs a length and a polynomial. Give both.")
    n, option = document.required_integer(length), document.options.cyclic
    require(option in (None, n), f"The text has the length {n}, but --cyclic is {option}.")
    document.use(statement, polynomial, length)
    require_code_kept(document, statement, call)
    return _Given(polynomial, polynomial is check or call.text == "CheckPolCode", n, call)


def _statements(document: Document) -> list[Statement]:
    """Those that may give the polynomial: by name if any has one, and the generator's before the check's."""
    kinds = ("sum", "product", "number", "string", "list", "call", "unread")
    found = [each for each in document.statements if not each.is_used and each.value.kind in kinds]
    found = [each for each in found if not NAMES["not cyclic"].fullmatch(each.label.name)]
    unnamed = [e for e in found if not e.label.name and (e.value.kind != "call" or e.value.text == "Poly")]
    found = [each for each in found if NAMES["cyclic"].fullmatch(each.label.name)] or unnamed
    found = [each for each in found if not NAMES["check polynomial"].fullmatch(each.label.name)] or found
    return [each for each in found if each.value.kind in ("sum", "product")] or found


def _is_check(document: Document, name: str, start: int, end: int) -> bool:
    """By its name and the words next to it. If those say nothing, no others may speak of a check polynomial."""
    text, is_crc = document.plain.text, document.facts.cue("crc")
    lead = text[max(start - 160, 0) : start]
    given = [each for each in _ROLE.finditer(lead) if not WORDS["asked"].search(lead[: each.start()])][-1:]
    links = r"\W*+(?:\w\(\w\)\W*+)?" + ("" if name else r"|[^.]*\bis(?: given by)?\W*+")
    words = [each for each in given if re.fullmatch(links, lead[each.end() :])]
    link = _LINK_AFTER.match(text, end)
    words += filter(None, [link and _ROLE.match(text, link.end())])
    said = {bool(each["check"]) for each in words}
    if NAMES["check polynomial"].fullmatch(name) or re.match("(?i)g|.*generat", name):
        said.add(bool(NAMES["check polynomial"].fullmatch(name)))
    elif (is_crc and True in said) or (not said and any(each["check"] for each in _ROLE.finditer(text))):
        said = {True, False}  # a CRC's generator is often called its check polynomial
    if len(said) > 1 and not (document.options.matrix_only and not words):
        cause = "this may be the generator or the check polynomial. Call it only g(x), or only h(x)."
        raise document.source.error(start, cause)
    return said == {True}


def _from_words(document: Document) -> _Given | None:
    facts, n = document.facts, document.options.cyclic
    found = _statements(document) if n or facts.cue("cyclic") else []
    brackets = [each.value for each in document.statements if each.value.is_bracket]
    has_matrix = any(each.kind == "rows" or any(part.is_bracket for part in each.parts) for each in brackets)
    # A CRC beside several generators is a remark on a convolutional code.
    generators = [part for each in brackets if any(len(p.text) != 1 for p in each.parts) for part in each.parts]
    generators += [each.value for each in document.statements if series_place(each.label, "g")]
    if n is None and (
        len(found) != 1 or has_matrix or facts.cue("convolutional") or (facts.cue("crc") and generators[1:])
    ):
        return None
    require(len(found or facts.moduli) == 1, "A cyclic code has one polynomial. Give only that, as in 1+x+x^3.")
    if not found:
        return _Given(facts.moduli[0].value, _is_check(document, "", *facts.moduli[0].words.span), n)
    statement, lengths = found[0], {facts.number("length"), facts.number("n"), *(size[0] for size, _ in facts.sizes)}
    document.use(statement, statement.value)
    is_check = _is_check(document, statement.label.name, statement.start, statement.value.end)
    return _Given(statement.value, is_check, n or max(filter(None, lengths), default=None))


def read(document: Document) -> list[Draft]:
    facts, options, calls = document.facts, document.options, document.calls(*_CALLS)
    require(len(calls) < 2, "The text makes several cyclic codes. Give one at a time.")
    if not (given := _from_call(document, *calls[0]) if calls else _from_words(document)):
        return []
    node, is_check, n, call = given
    k = None if is_check else facts.number("message") or facts.number("k")
    document.require(n or k, node, "this seems to generate a cyclic code. Give its length with --cyclic N.")
    check_length(n or 0)
    own = field_size(document, call.argument(2)) if call else None
    ground = choose_field(document, own, has_elements=bool(letters_of(document, [node]) & ELEMENTS))
    polynomial: list[int] = np.trim_zeros(np.array(_polynomial(document, ground, node, n or 0, call)), "b").tolist()
    check_length(n := n or (k or 0) + len(polynomial) - 1)
    require(1 < len(polynomial) <= n, f"The polynomial must have a degree from 1 to {n - 1}, for the length {n}.")
    require(not options.parity_check, "Write a check polynomial as h(x) = ..., and leave out --parity-check.")
    require(not (is_check and options.generator), "This is a check polynomial. Leave out --generator.")
    if (cofactor := _cofactor(ground, polynomial, n)) is None:
        cause = f"The polynomial does not divide x^{n} - 1"
        is_meant = not is_check and (options.cyclic or facts.cue("shortened", "crc"))
        require(is_meant, f"{cause}. Correct it, or give --cyclic {n} for the shortened code.")
        document.source.note(f"{cause}, so this is a shortened cyclic code.")
    taps = list(cofactor) if is_check and cofactor else polynomial
    rows = constant_rows([[0] * shift + taps + [0] * (n - len(taps) - shift) for shift in range(n - len(taps) + 1)])
    notation = "the shifts of a polynomial" + f", {shown([[taps, [1]]]).replace('D', 'x')}" * (ground.field.q == 2)
    applied = ("cyclic", "convention", *("shortened",) * bool(options.cyclic or not cofactor))
    others = polynomial, cofactor or (), (1, *[0] * (n - 1), 1)
    return [Draft(node.start, ground, rows, notation=notation, applied=applied, polynomials=others)]
