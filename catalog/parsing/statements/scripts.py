"""The statements of a script: assignments, declarations and calls."""

import re
from collections.abc import Sequence
from itertools import takewhile

from catalog.parsing.prose.roles import series_place
from catalog.parsing.prose.runs import take_run
from catalog.parsing.statements.sheet import Sheet, labelled_value
from catalog.parsing.syntax import grammar
from catalog.parsing.syntax.nodes import Label, Node, Statement, label_end
from catalog.parsing.syntax.rules import NAMES, WORDS
from catalog.parsing.syntax.tokens import Token

_ARRAY_SIZE = re.compile(r"(?:\[[-+\w*()]*\]){1,2}")
_MAX_RESULTS = 8


def read_results(sheet: Sheet, tokens: Sequence[Token]) -> bool:
    """[k, n] = size(G) assigns to each name, so that a matrix among them is seen to change."""
    if len(tokens) < 3 or not tokens[0].is_group("[(") or not tokens[1].is_symbol("="):
        return False
    names = [token for token in tokens[0].inside if not token.is_symbol(",~")]
    call = grammar.value(tokens[2:])
    if call.kind not in ("call", "attribute") or len(names) > _MAX_RESULTS or {n.kind for n in names} != {"name"}:
        return False
    first = call if names[0] is tokens[0].inside[0] else call.wrapped("index")
    inputs = [part for part in call.walk() if part.kind == "name"]
    later = Node("attribute", call.start, call.end, "a later result", inputs)  # the call itself counts once
    for name in names:
        value = first if name is names[0] else later
        sheet.add(Statement(tokens[0].start, value, Label(name.text), is_code=True))
    return True


def read_code(sheet: Sheet, tokens: Sequence[Token]) -> bool:
    """A whole statement of a script."""
    in_type = (NAMES["type"].fullmatch(each.text) or (at and each.is_symbol(".<>*")) for at, each in enumerate(tokens))
    first = min(len(list(takewhile(bool, in_type))), len(tokens) - 1)
    sign = label_end(tokens, first)
    rest = tokens[first if sign is None else sign + 1 :]
    if not rest or any(token.is_symbol("=:") for token in rest) or (sign and tokens[sign].text == ":"):
        return False
    label = Label() if sign is None else Label.read(sheet.piece(tokens[first:sign]).text)
    if re.match(r"GF\(|F\d|\w+\^\(?\d", label.name + label.rest) and not series_place(label):
        return False
    node = grammar.value(rest)
    is_call = node.kind in ("call", "attribute")
    if sign is None and (not is_call or re.match(r"(?:GF|F)\(\d[^\[]*$|\w+\(\d+, ?\d+\)$", sheet.piece(rest).text)):
        return False
    if node.kind == "unread" or take_run(rest, 0)[1] < len(rest) or label.rest.startswith("/"):
        return False
    dimensions: list[Node] = []
    has_rows = rest[0].is_group("{") and (node.kind == "rows" or any(part.is_bracket for part in node.parts))
    if sign is not None and tokens[sign].text != "=":
        label = label._replace(rest=tokens[sign].text)
    elif _ARRAY_SIZE.fullmatch(label.rest) and (first or (has_rows and re.search(r"\]\[|\*", label.rest))):
        sizes = [token for token in tokens[first:sign] if token.is_group("[")]
        dimensions = [grammar.value(size.inside) if size.inside else grammar.bracket(size) for size in sizes]
        label = label._replace(rest="")
    piece, known = sheet.piece(tokens), len(sheet.phrases.facts.used)
    if sign is not None and len(piece.text) < 200 and WORDS["stated in a script"].match(piece.text):
        sheet.phrases.scan(piece)
    node = labelled_value(rest, label) if len(rest) == 1 and rest[0].is_group("(") else node
    is_fact = len(sheet.phrases.facts.used) > known
    if node.kind != "index" or "Root" not in piece.text:
        sheet.add(Statement(tokens[0].start, node, label, is_code=True, is_used=is_fact, dimensions=dimensions))
    return True
