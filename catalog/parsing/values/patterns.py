"""The puncturing pattern that a text gives beside its encoder."""

import re

from catalog.parsing.options import Pattern, arranged
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.nodes import Node, Statement
from catalog.parsing.syntax.rules import NAMES, WORDS
from catalog.parsing.values.matrices import Matrices

# The place of the pattern among a function's arguments.
_TAKE_A_PATTERN = {"convenc": 2, "vitdec": 5, "puncturing": 1, "set_puncture_matrix": 0}
_KEYWORDS = ("PuncturePattern", "puncpat", "puncturing_matrix", "puncture_matrix")


def is_pattern(document: Document, statement: Statement) -> bool:
    name, value = statement.label.name, statement.value
    is_written = any(part.is_bracket for part in value.walk()) or bool(re.fullmatch("[01]{2,}", value.text))
    if NAMES["pattern"].fullmatch(name[:80]):
        return is_written
    if not document.facts.cue("punctured") or not is_written:
        return False
    is_introduced = name in ("", "p", "matrix", "vector") and WORDS["pattern"].search(statement.lead[-90:])
    is_named = is_introduced or name == "P" or NAMES["output"].fullmatch(name)
    return bool(is_named) and not re.search(r"[2-9DxzZ]", document.words(value).text)


def _bits(document: Document, node: Node) -> list[list[int]]:
    found = document.resolved(node)
    if found.kind in ("number", "string") and re.fullmatch("[01]+", found.text):
        return [list(map(int, found.text))]
    matrix = Matrices(document).of(node)
    if not matrix or not matrix.rows:
        raise document.not_written_out(node, "a puncturing pattern")
    kinds = ("number", "string")
    words = [[each.text if each.kind in kinds else str(document.integer(each)) for each in row] for row in matrix.rows]
    are_bits = all(re.fullmatch("[01]+", word) for row in words for word in row)
    document.require(are_bits, node, "a puncturing pattern holds only 0 and 1, as in '110;101'.")
    if len(words) == 1 and len(words[0][0]) > 1:
        words = [[word] for word in words[0]]
    return [[int(bit) for word in row for bit in word] for row in words]


def _passed(document: Document) -> list[tuple[Statement, Node]]:
    found = []
    for statement, call in document.calls():
        node = call.argument(_TAKE_A_PATTERN.get(call.text), *_KEYWORDS)
        value = node and document.resolved(node)
        is_state = value and (value.kind == "number" or (value.kind == "list" and not value.parts))
        if node and not (is_state and call.text in ("convenc", "vitdec")):
            found.append((statement, node))
    return found


def stated_pattern(document: Document, outputs: int) -> Pattern | None:
    passed = _passed(document)
    named = [each for each in document.statements if is_pattern(document, each)]
    rows = [each for each in named if NAMES["output"].fullmatch(each.label.name)]
    if not passed and named and document.calls("convenc"):
        cause = "convenc does not get this pattern, and scripts are not run here. Pass it to convenc, or remove it."
        raise document.error(named[0], cause)
    given = passed or [(each, each.value) for each in named if each not in rows]
    patterns = [arranged(_bits(document, node), outputs) for _, node in given]
    if rows and not passed:
        bits = [_bits(document, each.value)[0] for each in rows]
        patterns.append(arranged(bits, outputs))
        cause = f"there are {len(bits)} rows of puncturing for {outputs} outputs. Keep one pattern."
        document.require(len(bits) in (1, outputs), rows[0], cause)
        given += [(each, each.value) for each in rows]
    is_object = "comm." in document.plain.text and re.search(r"PuncturePattern\b", document.plain.text)
    is_off = is_object and not re.search(r"PuncturePatternSource\W+Property", document.plain.text)
    cause = "MATLAB ignores this pattern unless PuncturePatternSource is 'Property'. Set that, or remove the pattern."
    for statement, node in given:
        document.use(statement, node)
        document.require(not is_off, node, cause)
    if any(pattern != patterns[0] for pattern in patterns):
        raise document.error(given[-1][1], "this is a second puncturing pattern. Keep one.")
    if patterns:
        document.facts.cues.pop("punctured", None)
    return patterns[0] if patterns and not all(map(all, patterns[0])) else None
