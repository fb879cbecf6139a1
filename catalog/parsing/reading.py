"""Reads codes in whichever notation they come. The notation is told from the text, never from a file's name."""

import json
import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from catalog.parsing.assembly import Reading, assembled
from catalog.parsing.audit import audit
from catalog.parsing.audit.glossary import check_kind
from catalog.parsing.audit.ledger import Ledger
from catalog.parsing.files import read_json, read_text, require_characters
from catalog.parsing.notations import NOTATIONS
from catalog.parsing.options import ReadOptions, shaped
from catalog.parsing.statements.declarations import declare
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.text import Piece, blank, spaces
from catalog.parsing.text_limits import check_text, fsm_end
from catalog.parsing.values.candidates import candidates
from catalog.parsing.values.draft import Draft, Ground
from catalog.parsing.values.fields import parse_modulus
from catalog.parsing.values.table_margins import tidied
from ingest.algebra import validation
from ingest.algebra.code import Code
from ingest.algebra.field import field as finite_field
from ingest.errors import InputError, require
from ingest.limits import MAX_FIELD_SIZE, MAX_NESTING
from ingest.spectra.encoder import Encoder

_KEYS = ("q", "generator", "parity_check", "modulus", "name")


def _json_code(value: Any, options: ReadOptions) -> tuple[Code, Encoder]:
    if isinstance(value, list):
        value = {"parity_check" if options.parity_check else "generator": value}
        require(options.q, "A bare list of coefficients does not name its field. Give --q.")
    if isinstance(value, dict):
        if re.fullmatch("[0-9]{1,9}", str(value.get("q"))):  # a spreadsheet puts it in quotes
            value = value | {"q": int(value["q"])}
        is_check = value.get("parity_check") is not None
        require(is_check or not options.parity_check, 'Leave out --parity-check: this has a "generator".')
        is_only_check = is_check and value.get("generator") is None
        require(not (is_only_check and options.generator), 'Leave out --generator: this has a "parity_check".')
        require(not options.transpose, "--transpose does not apply to JSON, which lists the rows. Leave it out.")
        require(options.q in (None, value.get("q", options.q)), f"It has q = {value.get('q')}, but --q is {options.q}.")
        value = {key: given for key, given in (("q", options.q), ("name", options.name)) if given} | value
        if options.modulus is not None:
            modulus = list(parse_modulus(options.modulus, finite_field(validation.read_field_size(value))))
            require(value.setdefault("modulus", modulus) == modulus, "It has another modulus than --modulus.")
    mother = Code.from_dict(value)
    gf, encoder = mother.field, Encoder.from_code(mother)
    if value.get("generator") is not None:
        matrix = validation.read_matrix(value["generator"], "generator", gf)
        encoder = Encoder(gf, matrix if mother.modulus == gf.modulus else gf.embedding(mother.modulus)[matrix])
    code, encoder = shaped(encoder, options, mother)
    return replace(code, modulus=mother.modulus, name=mother.name), encoder


def json_readings(text: str, options: ReadOptions) -> list[Reading]:
    values, readings = read_json(text), []
    for number, value in enumerate(values, 1):
        name = value.get("name") if isinstance(value, dict) else None
        place = f"Entry {number}{f' ({str(name)[:80]})' if name else ''}: " if len(values) > 1 else ""
        try:
            code, encoder = _json_code(value, options)
        except InputError as error:
            raise InputError(f"{place}{error}") from None
        others = value if isinstance(value, dict) and "evidence" not in value else ()  # a certificate's are ours
        ignored = [f"{key}: {json.dumps(value[key])[:200]}" for key in others if key not in _KEYS]
        readings.append(Reading(code, encoder, [place + note for note in code.notes], ignored=ignored))
    return readings


_JSON_START = re.compile(r'(?m)^[^\S\n]*+(?:\[\s*+)?\{\s*+(?:"[^"\n]*+"\s*+:|\})|^[^\S\n]*+\[\s*+\[\s*+\[')
_MAX_TITLE_CHARACTERS = 5000
_MAX_DRAFTS = 6
_FOR_SOME_NOTATIONS = ("convention", "constraint_length", "exponents", "cyclic", "circulant")


def _require_options_used(options: ReadOptions, used: Collection[str]) -> None:
    for name in _FOR_SOME_NOTATIONS:
        is_used = name in used or getattr(options, name) in (None, False)
        require(is_used, f"--{name.replace('_', '-')} does not apply to this notation. Leave it out.")


def _with_ledger(reading: Reading, document: Document) -> Reading:
    ledger, rest = Ledger(document, document.prose), document.source.original[len(document.plain.text) :]
    ignored = [" ".join(line.split()) for line in (*(each.text for each in ledger.ignored), *rest.split("\n"))]
    notes = [*document.source.notes, *reading.notes]
    return replace(reading, notes=notes, ledger=ledger.report(), ignored=[*filter(None, ignored), *reading.ignored])


def _one_code(document: Document) -> Reading:
    declare(document)
    if not (drafts := next(filter(None, (notation(document) for notation in NOTATIONS)), None)):
        document.facts.require_fields(document.source)
        raise document.source.error(0, "there is no matrix. Write one like 1+D^2, 1+D+D^2.")
    require(len(drafts) <= _MAX_DRAFTS, f"The text holds {len(drafts)} codes. Give one at a time, or several as JSON.")
    _require_options_used(document.options, {name for draft in drafts for name in draft.applied})
    reading = assembled(document, drafts[0])
    for draft in drafts[1:]:
        place = Piece(max(draft.start, drafts[0].start), "")
        cause = "a second code starts here. Give one at a time, or several as a table with a header."
        document.require(assembled(document, draft).code == reading.code, place, cause)
    return _with_ledger(reading, document)


def _typed_reading(text: str, options: ReadOptions) -> Reading:
    check_text(text)
    document = Document(text, options, fsm_end(text))
    if document.comments and not document.statements:  # a header's comment may be all that was pasted
        document = Document(blank(r"(?m)^[ \t]*+(?:/\*++|\*++(?!/)|//++|#++(?= )|%++(?= ))|\*/", text), options)
    try:
        return _one_code(document)
    except InputError:
        if not options.matrix_only:
            check_kind(document)
        raise


def _json(text: str, start: int, options: ReadOptions) -> list[Reading]:
    _require_options_used(options, ())
    title = Document(text[:start], options)
    if title.statements and not all(each.is_loose for each in title.statements):
        return [_typed_reading(text, options)]
    body = blank(r"(?m)^```", re.sub("[\xa0\u200b-\u200d\u2060\u202f\x1a]", " ", text[start:]))
    readings = json_readings(spaces(text[:start]) + body, options)
    if len(readings) == 1 and text[:start].strip():
        code, fields = readings[0].code, {size for size, _ in title.facts.fields}
        require(options.matrix_only or fields <= {code.q}, "The title names another field than the JSON. Correct one.")
        audit(title, Draft(start, Ground(code.field, code.modulus, []), []), readings[0].encoder, code)
    return [_with_ledger(first, title) for first in readings[:1]] + readings[1:]


def read_codes(text: str, options: ReadOptions | None = None) -> list[Reading]:
    """All the codes of a text, or an InputError. Only JSON can hold more than one."""
    options = options or ReadOptions()
    options.check()
    require_characters(text + (options.modulus or ""))
    start = None if options.is_packed else _JSON_START.search(text[:_MAX_TITLE_CHARACTERS])
    try:
        return _json(text, start.start(), options) if start else [_typed_reading(text, options)]
    except RecursionError:
        raise InputError(f"The variables refer to each other in a circle, or nest past {MAX_NESTING}.") from None


def read_matrix_file(source: str) -> Any:
    """The rows of a matrix of whole numbers, given as JSON, CSV or plain text."""
    text = read_text(source)
    if re.match(r"\s*\[\s*\[\s*\[", text):
        return read_json(text)[0]
    check_text(text)
    document = Document(text, ReadOptions(q=MAX_FIELD_SIZE))  # so that a row 0 1 2 ... is no header
    found = candidates(document)
    require(len(found) == 1, f"{source} must hold one matrix, with a row on each line.")
    return [[document.required_integer(entry) for entry in row] for row in tidied(document, found[0])]
