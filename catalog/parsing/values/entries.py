"""The value of one entry: a polynomial, or a quotient of two."""

import re
from collections.abc import Sequence
from functools import reduce
from math import gcd

from catalog.parsing.prose.runs import TRUTH
from catalog.parsing.statements.declarations import FIELDS, POLYNOMIAL_RINGS
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.letters import EITHER, ELEMENTS, factors, has_delay, letter
from catalog.parsing.syntax.nodes import Node, Statement
from catalog.parsing.values.draft import Ground
from ingest.algebra.rational import Quotient, RationalArithmetic
from ingest.errors import InputError, require
from ingest.limits import MAX_EXPONENT

_DELAY: Quotient = ((0, 1), (1,))
_VARIABLES = ("Indeterminate", "X", "var", "polygen", "symbols", "Symbol", "sym", "poly", "Identity", "tf")
_ARGUMENT = re.compile(r"(?:\^[-\w{}()]{1,9}?)? *+\(")
_PRIMITIVES = ("primitive_element", "PrimitiveElement", "PrimitiveRoot", "multiplicative_generator")


def _names_of(document: Document, nodes: Sequence[Node]) -> set[str]:
    whole = Node("list", 0, 0, "", nodes)
    parts = [part for node in (whole, *(each.value for each in document.dependencies(whole))) for part in node.walk()]
    parts += [inner for part in parts if part.kind == "string" for inner in document.unquoted(part).walk()]
    return {part.text for part in parts if part.kind == "name"}


def letters_of(document: Document, nodes: Sequence[Node]) -> set[str]:
    return {short for name in _names_of(document, nodes) for short, _ in factors(name) or ()}


class EntryReader:
    """Over one field. With `is_one_letter` every letter is the variable, as in a modulus."""

    def __init__(self, document: Document, ground: Ground, nodes: Sequence[Node], is_one_letter: bool = False) -> None:
        self.document, self.ground, self.field = document, ground, ground.field
        self.arithmetic = RationalArithmetic(ground.field)
        facts, self._is_one_letter = document.facts, is_one_letter
        self._letters = set() if is_one_letter else letters_of(document, nodes)
        has_legend = self.field.q == 4 and facts.cue("two is a")
        self._integers = bool(document.options.integers or facts.cue("integers") or has_legend)
        self._known: dict[str, Quotient] = {}
        self._names: dict[str, str] = {}
        self.z_signs: set[bool] = set()
        self._require_decimal(nodes)

    def read(self, node: Node) -> Quotient:
        """Numbers and powers of letters are remembered. A defined name may differ from one place to the next."""
        document, name, key = self.document, node.parts[0] if node.kind == "power" else node, ""
        if node.kind == "number":
            key = node.text
        elif name.kind == "name" and not (document.binding(name) or document.letter_bindings(name)):
            key = document.plain.text[node.start : node.end]
        if not key or key not in self._known:
            document.source.spend(2)
            try:
                self._known[key] = self._evaluated(node)
            except InputError as error:
                raise (error if str(error).startswith("Line ") else document.error(node, str(error))) from None
        return self._known[key]

    def _is_definition(self, statement: Statement, use: Node) -> bool:
        """Over GF(4), a = 2 only names the root's integer. And d = 5, D = 1/z or x = x + 1 leave the delay a delay."""
        label, value = statement.label, statement.value
        if self._is_one_letter or (value.text == str(self.field.p) and self.field.m > 1):
            return False
        names = _names_of(self.document, [value])
        is_polynomial = label.variable or (label.name != "D" and any(map(has_delay, names)))
        is_delay = has_delay(label.name) and value.kind not in ("call", "attribute", "power")
        if is_delay and (label.name in names or not is_polynomial):
            return False
        may_be_root = label.variable and letter(label.name) in ELEMENTS and self.field.m > 1
        has_argument = is_polynomial and _ARGUMENT.match(self.document.plain.text, use.end)
        cause = f"{label.name} is defined as a polynomial, and here it may mean something else. Write this entry out."
        require(not (may_be_root or has_argument), cause)
        return True

    def _require_decimal(self, nodes: Sequence[Node]) -> None:
        """A dump of bytes need not have a letter in it, and its 1d is no product."""
        text, facts = self.document.plain.text, self.document.facts
        words = {text[node.start : node.end].strip("\"'"): node for node in nodes}
        sign = re.compile(r"0[\dx]\w*" + r"|1D|\d[a-fA-CEF]" * (self.field.p == 2))
        is_dump = (facts.cue("hex") and not facts.cue("decimal")) or any(map(sign.fullmatch, words))
        remedy = "If so, remove any offsets and write 0x before every entry; if not, say decimal, with no 0 in front."
        for word, node in words.items() if is_dump and self.field.m > 1 else ():
            is_clear = not re.fullmatch(r"(?!0+\d$|0b[01])[\da-f]{2,}", word.lower())
            self.document.require(is_clear, node, f"{word[:20]} may be hexadecimal. {remedy}")

    def _evaluated(self, node: Node) -> Quotient:
        arithmetic, kind, parts = self.arithmetic, node.kind, node.parts
        if kind == "number" or (kind == "name" and node.text in TRUTH):
            return self._number(node, self._integers or node.text[:2] == "0x")
        if kind == "name":
            return self._name(node, 1)
        if kind == "power":
            exponent = self.document.required_integer(parts[1])
            cause = f"the exponent {str(abs(exponent))[:20]} is past the limit of {MAX_EXPONENT}."
            self.document.require(abs(exponent) <= MAX_EXPONENT, parts[1], cause)
            is_name = parts[0].kind == "name"
            return self._name(parts[0], exponent) if is_name else arithmetic.power(self.read(parts[0]), exponent)
        if kind == "negated":
            cause = "- is not in GF(2). Give the field with --q; --exponents and --circulant read -1 as zero."
            require(self.ground.is_stated or not node.text, cause)
            return arithmetic.negate(self.read(parts[0]))
        if kind == "sum":
            ends = [term.parts[-1] for term in parts[:-1] if term.kind == "product"]
            is_over_one = any(end.kind == "inverse" and end.parts[0].text == "1" for end in ends)
            require(not is_over_one, "this divides by 1 alone. Put brackets around the numerator and the denominator.")
            return reduce(arithmetic.add, map(self.read, parts))
        if kind == "product":
            return reduce(arithmetic.multiply, map(self.read, parts))
        if kind == "inverse":
            return arithmetic.divide(arithmetic.constant(1), self.read(parts[0]))
        if kind == "coerced" or (kind == "list" and len(parts) == 1):
            return self.read(parts[-1])
        if kind in ("call", "attribute"):
            return self._call(node)
        if kind == "string":
            return self.read(self.document.unquoted(node))
        raise InputError(node.text if kind == "unread" else "this is not one entry. Use round brackets inside one.")

    def _number(self, node: Node, is_digits: bool) -> Quotient:
        value, gf = self.document.required_integer(node), self.field
        shown = str(value)[:20]
        remedy = "Give the field with --q, or use --octal for octal."
        require(self.ground.is_stated or 0 <= value < 2, f"{shown} is not in GF(2). {remedy}")
        require(0 <= value < gf.q, f"{shown} is not an element of {gf}. Give another --q, or use --octal for octal.")
        require(
            value < gf.p or is_digits,
            f"{value} is ambiguous over {gf}: it could be a^{value}, {value} modulo {gf.p}, or the base-{gf.p} digits "
            "of a polynomial in a. Write it with a, or give --integers for the digits or --exponents for the powers.",
        )
        return self.arithmetic.constant(self.ground.elements[value])

    def _call(self, node: Node) -> Quotient:
        document, gf, name, first = self.document, self.field, node.text, node.argument(0)
        if (bound := document.resolved(node)) is not node:
            value, statement = self.read(bound), document.binding(node)
            is_polynomial = max(map(len, value)) > 1 or (statement and statement.label.variable)
            require(is_polynomial, f"{name} is a constant, so this may be a product. Write it with *, or write {name}.")
            return value
        if name == "Z" and first and (size := document.integer(first)):
            size **= min(abs(document.integer(node.argument(1)) or 1), 99)
            require(size > 1 and (gf.q - 1) % (size - 1) == 0, f"Z({size}) is not in {gf}.")
            return self.arithmetic.constant(int(gf.power((gf.q - 1) // (size - 1))))
        if name in ("One", "Zero", "one", "zero"):
            return self.arithmetic.constant(int(name.lower() == "one"))
        if name == "bar" and first and gf.q == 4:
            return self.arithmetic.power(self.read(first), 2)
        if name in ("gf", "fetch_int", "from_integer") and first:
            return self._number(first, True)
        if name in ("Poly", "Str") and first and not document.resolved(first).is_bracket:
            return self.read(first)
        if name in _PRIMITIVES:
            is_primitive = gcd(int(gf.log[self.ground.root]), gf.q - 1) == 1
            require(is_primitive, "the modulus is not primitive. Write this with its root a.")
        owner = document.resolved(node.receiver).text if node.receiver else ""
        if name in _PRIMITIVES or (name == "gen" and owner in (*FIELDS, "extension")):
            return self.arithmetic.constant(self.ground.root)
        if name in _VARIABLES or name == "gen":
            return _DELAY
        raise document.not_written_out(node, "defined" if node.is_applied else "understood as an entry")

    def _name(self, node: Node, exponent: int) -> Quotient:
        """In aD^2 the power belongs to D alone."""
        facts, parts = self.document.facts, factors(node.text)
        if (statement := self.document.binding(node)) and self._is_definition(statement, node):
            return self.arithmetic.power(self.read(statement.value), exponent)
        is_indexed = any(each.label.variable for each in self.document.changes[node.text])
        require(not is_indexed, f"a mark on {node.text} is no part of a name. Number the polynomials, as p1 and p2.")
        if letter(node.text) in facts.elements | facts.delays or (self._is_one_letter and len(node.text) == 1):
            parts = ((letter(node.text), 1),)
        if not parts:
            remedy = "Write polynomials in D, z or x, and field elements with a, w or a Greek letter."
            remedy = "Write the parity check as H = ..." if re.match("(?i)ker|null", node.text) else remedy
            raise InputError(f"{node.text[:20]!r} is not understood. {remedy}")
        powers = [*parts[:-1], (parts[-1][0], parts[-1][1] * exponent)]
        bound = self.document.letter_bindings(node)
        values = {name: self.read(each.value) for name, each in bound.items() if self._is_definition(each, node)}
        terms = (self.arithmetic.power(values[n], e) if n in values else self._power(n, e) for n, e in powers)
        return reduce(self.arithmetic.multiply, terms)

    def _is_element(self, name: str) -> bool:
        facts, gf = self.document.facts, self.field
        has_element = bool((self._letters & (ELEMENTS | facts.elements)) - {name})
        if name in facts.elements or (name in facts.residues and not has_element and gf.m > 1):
            return True
        if name.endswith(".1"):
            return gf.m > 1 and self.document.resolved(Node("name", 1 << 30, 0, name[:-2])).text not in POLYNOMIAL_RINGS
        if re.fullmatch(r"z\d+", name):
            cause = f"{name} is Sage's generator of a field of p^{name[1:]} elements."
            require(name == f"z{gf.m}", f"{cause} Give that with --q, or write z^{name[1:]}.")
            return True
        is_open = gf.m > 1 and not has_element and name not in facts.delays and not self._letters & {"D"}
        is_in_modulus = any(re.search(rf"\b{name}(?![a-z])", self.document.words(n).text) for n, _ in facts.moduli)
        cause = f"{name} may be the delay or an element of {gf}. Write D for the delay, or a for the element."
        require(not (is_open and (name in EITHER or (is_in_modulus and name != "D"))), cause)
        return name in ELEMENTS or (name in EITHER and gf.m > 1 and not has_element and "D" in self._letters)

    def _power(self, name: str, exponent: int) -> Quotient:
        is_element = not self._is_one_letter and self._is_element(name)
        role = "field element" if is_element else "variable"
        is_same = self._names.setdefault(role, name) == name or self._is_one_letter
        require(is_same, f"{name} is a second name for the {role}. Use one letter throughout.")
        if is_element:
            require(self.ground.is_stated, f"{name} is not in GF(2). Give the field with --q.")
            require(self.field.q > 2, f"GF(2) has no element {name}. Give the field with --q.")
            cause = f"the text gives {name} an order of its own. Write the entries with a root of the modulus."
            require(self.field.q == 4 or not self.document.facts.cue("order"), cause)
            return self.arithmetic.power(self.arithmetic.constant(self.ground.root), exponent)
        if name in "zZ" and exponent:
            self.z_signs.add(exponent < 0)
            cause = "z has both positive and negative powers. Write the delay as z, or as z^-1, not both."
            require(len(self.z_signs) < 2, cause)
            if exponent < 0:
                self.document.source.note("z^-1 was read as the delay D.")
        return self.arithmetic.power(_DELAY, abs(exponent) if name in "zZ" else exponent)
