"""Holds a reading against all else that its text says.

Every number and polynomial is used, is checked against the result, or is plainly no part of the code. A term of the
glossary must have been applied. Otherwise the text is refused. The words that remain are quoted with the result.
"""

import re
from fractions import Fraction

from catalog.parsing.audit.glossary import check_kind, check_operations
from catalog.parsing.audit.ledger import Ledger
from catalog.parsing.audit.quantities import Quantities
from catalog.parsing.prose.roles import role_of_name, series_place
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.letters import has_delay
from catalog.parsing.syntax.nodes import Statement
from catalog.parsing.syntax.rules import NAMES, WORDS, rules
from catalog.parsing.syntax.text import Piece, blank
from catalog.parsing.values.draft import Draft
from ingest.algebra.code import Code
from ingest.spectra.encoder import Encoder

_NUMBERS = rules("numbers")
_NUMBER = re.compile(r"[01](?:[ ,]++[01]\b){2,}|\b0x[0-9a-fA-F]++|(?:\b0[ob])?[0-9]++")
_UNUSED = "was not used, and may change the code. If it does not, remove it or give --matrix-only."


def _is_message(statement: Statement) -> bool:
    """X and Y are the rows of a puncturing pattern, and s = 3 may be anything."""
    name, value = statement.label.name, statement.value
    is_small = value.kind == "number" and len(value.text) < 3
    return bool(NAMES["message"].fullmatch(name)) and name not in "XY" and not is_small


def _is_stray_term(document: Document, statement: Statement) -> bool:
    """A line that starts as the rest of a polynomial would."""
    value = statement.value
    if statement.label.name or statement.is_echo or statement.is_code or value.is_bracket:
        return False
    opening = document.plain.text[max(value.start - 200, 0) : value.start + 1].rpartition("\n")[2]
    is_signed, has_power = re.fullmatch(r" *+[-+] *+\S?", opening), any(has_delay(part.text) for part in value.walk())
    if statement.is_loose:
        return bool(is_signed) and (has_power or value.kind == "negated")
    return bool(is_signed) or (has_power and value.kind != "sum")


def _check_statements(document: Document, prose: str, draft: Draft, quantities: Quantities) -> None:
    coded = {each.label.name for each, _ in document.calls("convenc", "conv_encode")} - {""}
    mentioned = {part.text for each in document.statements for part in each.value.walk() if part.kind != "string"}
    for statement in (each for each in document.statements if not each.is_used):
        label, value, words = statement.label, statement.value, document.words(statement.value)
        source = value.parts[0].text if value.kind == "index" else value.text if value.kind == "call" else ""
        is_cut = (source in coded and label.name) or (label.name in coded and label.rest and value.kind == "list")
        is_thinned = is_cut or (value.kind == "call" and NAMES["puncturer"].fullmatch(value.text))
        cause = "this may puncture the code, and scripts are not run here. Remove it, and give --puncture."
        document.require(not is_thinned, statement, cause)
        is_lost = value.kind == "unread" and (role_of_name(label) or not (label.name or statement.is_loose))
        document.require(draft.is_exact or not is_lost, value, value.text)
        if quantities.memory and not draft.is_exact and _is_stray_term(document, statement):
            cause = "this may be a part of the polynomial before it. Join the lines, or give --matrix-only."
            raise document.error(value, cause)
        is_list = value.is_bracket and len(value.parts) > 1 and all(part.kind != "name" for part in value.walk())
        is_polynomial = value.kind == "sum" and any(part.text in ("D", "z", "x") for part in value.walk())
        is_generator = series_place(label, "g") and value.kind != "call" and "cyclic" not in draft.applied
        is_idle = label.name and label.name not in mentioned and not (statement.is_echo or _is_message(statement))
        if is_idle and prose[value.start : value.end].strip() and (is_list or is_polynomial or is_generator):
            numbers = [words.text] if is_polynomial else _NUMBER.findall(words.text)
            is_pattern = NAMES["output"].fullmatch(label.name) and quantities.memory
            cause = "may be a row of a puncturing pattern. Give that with --puncture." if is_pattern else _UNUSED
            is_known = all(map(quantities.is_restated, numbers)) and not (is_pattern or is_generator)
            document.require(is_known, statement, f"{document.quotation(statement).quoted} {cause}")


def _check_line(document: Document, line: Piece, left: str, quantities: Quantities) -> None:
    """`left` has the line's numbers that are not yet accounted for."""
    unknown = {found.start() for found in re.finditer("[0-9]", left)}
    for name, pattern in _NUMBERS.items():
        for found in pattern.finditer(line.text) if unknown else ():
            words, numbers = Piece(line.start + found.start(), found[0]), range(*found.span(found.lastindex or 0))
            if unknown.isdisjoint(numbers):
                continue
            unknown.difference_update(numbers)
            first, *second = map(int, re.findall("[0-9]{1,9}", found[found.lastindex or 0]))
            if name == "polynomial":
                document.require(quantities.is_restated(found[0]), words, f"the polynomial {words.quoted} {_UNUSED}")
            elif name == "fraction":
                quantities.check_rate(Fraction(first, second[0]), words)
            elif found.lastindex:
                quantities.check(name, first ** min(second[0], 999) if second else first, words)
    written = line._replace(text=document.prose[slice(*line.span)])
    for found in _NUMBER.finditer(line.text):
        is_known = unknown.isdisjoint(range(*found.span())) or found[0] in map(str, quantities.unnamed)
        cause = f"{Piece(0, found[0]).quoted}, in {written.quoted}, {_UNUSED}"
        document.require(is_known or quantities.is_restated(found[0]), Piece(line.start + found.start(), ""), cause)


def _check_facts(ledger: Ledger, draft: Draft, quantities: Quantities) -> None:
    document, facts = ledger.document, ledger.document.facts
    quantities.check_sizes()
    for rate, words in facts.rates:
        quantities.check_rate(rate, words)
    # A script has other uses for these letters.
    in_scripts = () if draft.is_exact else ("K", "n", "k") if {"n", "k"} <= set(facts.numbers) else ("K",)
    for name, stated in facts.numbers.items():
        for value, words in stated:
            lines = (line for line in ledger.sentences if line.start <= words.start < line.span[1])
            if name in in_scripts or not document.is_script or any(lines):
                quantities.check(name, value, words)
    for node, words in facts.moduli if quantities.memory and draft.ground.field.m == 1 else ():
        document.require(quantities.is_restated(document.words(node).text), words, f"{words.quoted} {_UNUSED}")


def audit(document: Document, draft: Draft, mother: Encoder, code: Code) -> None:
    if document.options.matrix_only or ((label := document.facts.cue("label")) and label.text == code.label):
        return
    is_crc = "crc" in document.prose[: draft.start + 3].rpartition(".")[2].lower()  # then these may be its polynomials
    is_encoder = code.degree and (draft.is_exact or document.facts.cue("convolutional") or not is_crc)
    prose = blank(WORDS["link"], document.prose) if is_encoder else document.prose
    ledger, quantities = Ledger(document, prose), Quantities(document, draft, mother, code)
    check_kind(document)
    check_operations(ledger, draft, mother, code)
    _check_statements(document, prose, draft, quantities)
    _check_facts(ledger, draft, quantities)
    messages = [each for each in document.statements if not each.is_used and (each.is_echo or _is_message(each))]
    for line in ledger.sentences:
        left = list(ledger.left(line))
        for each in (each.value for each in messages if line.start <= each.value.start < line.span[1]):
            left[each.start - line.start : each.end - line.start] = " " * (each.end - each.start)
        _check_line(document, line, "".join(left), quantities)
    if code.degree and document.facts.cue("tail-biting"):
        document.source.note("This is the convolutional code itself; --tail-biting N reads its block of N steps.")
