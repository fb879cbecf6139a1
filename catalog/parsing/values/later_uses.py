"""A statement that is not understood may use the matrix, but not make another code of it."""

from catalog.parsing.prose.roles import Role, role_of_name
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.nodes import Node, Statement
from catalog.parsing.syntax.rules import NAMES, WORDS
from catalog.parsing.syntax.text import Piece
from catalog.parsing.values.matrices import CONSTRUCTORS, Matrices

Roles = dict[Statement, Role | None]
# What a script does with a matrix of no role may show that it is no generator of a block code.
_HINTS = {"check": WORDS["use of a check"], "convolutional": WORDS["use of taps"]}
_COMPUTES = "this computes with the {}, and scripts are not run here. Give one matrix, written out."


def require_only_used(document: Document, statement: Statement, roles: Roles, *, has_matrix: bool) -> None:
    """`roles` are those of the statements that give matrices."""
    label, value = statement.label, statement.value
    role, parts = role_of_name(label), list(value.walk())
    sources = {each: roles[each] for each in document.dependencies(value) if each in roles}
    has_literal = any(p.kind == "rows" or (p.kind == "list" and any(e.is_bracket for e in p.parts)) for p in parts)
    is_literal = has_literal and (role or not has_matrix)
    if not sources and not is_literal:
        return
    calls, given = [part for part in parts if part.kind in ("call", "attribute", "modulo")], set(sources.values())
    for call in calls:
        if call.parts and (call.kind == "modulo" or call.text in ("mod", "rem")) and sources:
            Matrices(document).note_modulo(call.parts[-1])
    for cue, pattern in _HINTS.items():
        hint = pattern.search(document.plain.text, statement.start, min(value.end, statement.start + 2000))
        if hint and (None in given or cue == "convolutional"):
            document.facts.cues.setdefault(cue, Piece(hint.start(), hint[0]))
    is_view = given & {Role.GENERATOR, Role.CHECK} and (role not in given or NAMES["same code"].fullmatch(value.text))
    is_other = value.text in CONSTRUCTORS or any(NAMES["another code"].fullmatch(call.text) for call in calls)
    names = {each.label.name for each in sources}
    is_changed = label.name in names if label.name else NAMES["in place"].fullmatch(value.text)
    is_named = role in (Role.GENERATOR, Role.CHECK) and not label.rest and not is_view
    if is_literal:
        Matrices(document).require_read([parts])
    document.require(not (is_literal or is_other or is_changed or is_named), statement, _COMPUTES.format("matrix"))


def _around(statement: Statement, call: Node) -> list[Node]:
    """The nodes that hold the call. The index that stands for [~, G] = ... is no longer than it."""
    nodes = (node for node in statement.value.walk() if node.start <= call.start and call.end <= node.end)
    return [node for node in nodes if (node.start, node.end) != (call.start, call.end)]


def _is_view(node: Node) -> bool:
    if node.kind not in ("call", "attribute"):
        return node.kind in ("name", "keyword", "string")
    is_known = NAMES["wrapper"].fullmatch(node.text) or NAMES["query"].fullmatch(node.text)
    return bool(is_known) and not NAMES["another code"].fullmatch(node.text)


def require_code_kept(document: Document, statement: Statement, call: Node) -> None:
    """The block code that a call makes may be asked about, around the call or later, but not changed."""
    document.require(all(map(_is_view, _around(statement, call))), statement, _COMPUTES.format("code"))
    document.source.spend(20 * len(document.statements))
    results = [each for each in document.statements if each.start == statement.start]
    roles: Roles = {each: role_of_name(each.label) or Role.GENERATOR for each in results}
    for each in results:
        document.require_unchanged(each)
    for each in document.statements:
        is_open = not each.is_used and not all(map(_is_view, each.value.walk()))
        if is_open and any(source in roles for source in document.dependencies(each.value)):
            require_only_used(document, each, roles, has_matrix=True)


def require_encoder_kept(document: Document, statement: Statement, call: Node) -> None:
    """Toolkits hand an encoder to countless calls, so only those that are known to make another code are refused."""
    around, calls = _around(statement, call), document.calls()
    document.source.spend(20 * len(calls))
    for user, other in calls:
        if NAMES["another code"].fullmatch(other.text) and not NAMES["link"].fullmatch(other.text):
            names = [part for part in (other.receiver, *other.parts) if part and part.kind == "name"]
            is_handed = other in around or any(document.resolved(name) is call for name in names)
            document.require(not is_handed, user, _COMPUTES.format("code"))
