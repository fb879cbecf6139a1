"""The fields, moduli and letters that a script declares."""

import re

from catalog.parsing.prose.facts import Stated
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.letters import letter
from catalog.parsing.syntax.nodes import Node

FIELDS = ("GF", "FiniteField", "GaloisField")
_FRACTION_FIELDS = ("FunctionField", "RationalFunctionField", "FractionField", "Frac")
POLYNOMIAL_RINGS = ("PolynomialRing", "LaurentPolynomialRing", *_FRACTION_FIELDS)
_RINGS = ("Zmod", "Integers", "IntegerRing", "IntegerModRing", "ZmodnZ", "ResidueClassRing")
# The default of MATLAB's gf(x, m) for m = 1 to 16. It is not Conway's for m = 6, 7, 10 and from 12 on.
_MATLAB_MODULI = (3, 7, 11, 19, 37, 67, 137, 285, 529, 1033, 2053, 4179, 8219, 17475, 32771, 69643)


def field_size(document: Document, node: Node | None) -> int | None:
    """Of a field, or of the field under a ring or a space."""
    node = node and document.resolved(node)
    if node is None or node.kind not in ("call", "index"):
        return None
    if node.kind == "index" or node.text in POLYNOMIAL_RINGS or node.text.endswith("Space"):
        return field_size(document, node.argument(0))
    if node.text not in (*FIELDS, *_RINGS):
        return None
    size, power = document.integer(node.argument(None, "order") or node.argument(0)), document.integer(node.argument(1))
    return size and size ** min(abs(power or 1), 99)


def _field(document: Document, call: Node, is_base: bool) -> None:
    facts, words = document.facts, document.words(call)
    if size := field_size(document, call):
        (facts.subfields if is_base else facts.fields).append(Stated(size, words))
    else:
        facts.cues.setdefault("field", words)
    if call.argument(None, "order") or (call.receiver and call.receiver.text == "galois"):
        facts.cues.setdefault("integers", words)
    if (name := call.argument(1, "name", "names")) and name.kind == "string":
        facts.elements.add(letter(name.text))
    if (modulus := call.argument(2, "modulus", "irreducible_poly")) is None and call.positional[1:]:
        first, second = call.positional[0], document.resolved(call.positional[1])
        if second.kind == "sum" and (prime := document.integer(first) or field_size(document, first)):
            facts.extensions.append((prime, second))
            facts.fields[:] = [stated for stated in facts.fields if stated.words != words]
    elif modulus and "onway" not in modulus.text:
        given = document.resolved(modulus)
        if call.argument(None, "irreducible_poly") and given.kind == "list":  # galois puts the highest power first
            modulus = given._replace(parts=given.parts[::-1])
        facts.moduli.append(Stated(modulus, document.words(modulus)))
        for statement in document.dependencies(call):
            statement.is_used = True


def _matlab_field(document: Document, call: Node) -> None:
    facts, words = document.facts, document.words(call)
    degree = document.required_integer(call.positional[1]) if call.positional[1:] else 1
    document.require(1 <= degree <= len(_MATLAB_MODULI), call, "gf takes an m from 1 to 16. Correct it.")
    default = Node("number", call.start, call.start, str(_MATLAB_MODULI[degree - 1]))
    facts.fields.append(Stated(2**degree, words))
    if degree > 1:
        facts.moduli.append(Stated(call.argument(2) or default, words))
    facts.cues.setdefault("integers", words)


def declare(document: Document) -> None:
    facts, bases = document.facts, set[int]()
    for statement in document.statements:
        value, name = statement.value, letter(statement.label.letter)
        if value.kind == "index" or value.text in POLYNOMIAL_RINGS:
            bases.update(part.start for part in value.parts[:1])
            facts.delays.update([name] if name else [])
        elif name:
            facts.elements.add(name)
        facts.delays.update([letter(statement.label.variable)] if statement.label.variable else [])
    for statement, call in document.calls():
        first, words = call.argument(0), document.words(call)
        if call.text in ("ext", "extension") and call.parts:
            base = call.receiver or first
            if size := field_size(document, base):
                facts.extensions.append((size, call.positional[-1] if call.positional else call.parts[0]))
                document.use(statement, call)
        elif call.text in FIELDS:
            _field(document, call, call.start in bases)
        elif call.text == "gf" and first:
            _matlab_field(document, call)
        elif call.text in _RINGS and (size := document.integer(first)):
            facts.rings.append(Stated(size, words))
        elif call.text == "Z" and (size := document.integer(first)):
            facts.subfields.append(Stated(size ** min(abs(document.integer(call.argument(1)) or 1), 99), words))
            continue
        elif found := re.fullmatch(r"GF_?(\d{1,5})", call.text):
            facts.fields.append(Stated(int(found[1]), words))
        else:
            continue
        statement.is_used |= statement.value is call and not any(part.is_bracket for part in call.positional)
