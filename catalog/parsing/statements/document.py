"""A text as statements, facts and remarks, with the values of its variables."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import prod

from catalog.parsing.options import ReadOptions
from catalog.parsing.prose.facts import Facts
from catalog.parsing.prose.phrases import Phrases
from catalog.parsing.prose.runs import TRUTH
from catalog.parsing.statements.layout import lay_out
from catalog.parsing.statements.sheet import Sheet
from catalog.parsing.syntax import grammar
from catalog.parsing.syntax.letters import ELEMENT, ELEMENTS, factors, letter
from catalog.parsing.syntax.markup import without_markup
from catalog.parsing.syntax.nodes import Node, Statement, listed
from catalog.parsing.syntax.rules import WORDS
from catalog.parsing.syntax.text import Piece, SourceText, blank
from catalog.parsing.syntax.tokens import tokenize
from ingest.errors import InputError
from ingest.limits import MAX_DEGREE

BASES = {"0b": 2, "0o": 8, "0d": 10, "0x": 16}
_BASE_NAMES = {2: "binary", 8: "octal", 10: "decimal", 16: "hexadecimal"}
_WHOLE = re.compile(r"(-?[0-9]+)(?:\.0*)?(?:[eE][-+]00?)?")
_BRANCH = r"(?m)^[ \t]*+#? ?(?:if|ifdef|else|elif|elseif|switch|case|for|while)\b"
_ARGUMENTS = re.compile(r"(?:[,(]\s*+|[^\n])*+")  # to the end of a line that does not go on
_CONVERSIONS = {"oct2dec": 8, "bin2dec": 2, "hex2dec": 16}
# With --matrix-only these raise no doubt, and change nothing.
_DOUBTS = ("field", "modulus", "order", "check", "part", "lifted", "exponents", "listed", "punctured", "frame")


class Document:
    """What follows `end` is a comment. `taken` has the spans that a notation read without the statements."""

    def __init__(self, text: str, options: ReadOptions, end: int | None = None) -> None:
        self.source, self.options, self.plain = SourceText(text), options, without_markup(text[:end])
        self.facts = Facts(set_aside=_DOUBTS if options.matrix_only else ())
        self.comments: list[Piece] = []
        self.taken: list[tuple[int, int]] = []
        mode = "hex" if options.hex else "dashes" if options.circulant or options.exponents else ""
        sheet = Sheet(self.plain, Phrases(self.source, self.facts))
        lay_out(sheet, tokens := tokenize(self.source, Piece(0, self.plain.text), self.comments, mode))
        openers = (b for a, b in pairwise(tokens) if b.is_symbol("(") and a.kind == "name" and not b.gap)
        self._open_calls = [call.span() for each in openers if (call := _ARGUMENTS.match(self.plain.text, each.start))]
        for comment in self.comments:
            if len(comment.text) > 2000 or not WORDS["disabled code"].match(comment.text):  # that states nothing
                sheet.phrases.scan(comment)
        self.statements, self.remarks = sheet.statements, sorted([*sheet.remarks, *self.comments])
        self.prose = blank(WORDS["quoted name"], self.plain.text)
        self._bound: defaultdict[str, list[Statement]] = defaultdict(list)
        self.changes: defaultdict[str, list[Statement]] = defaultdict(list)  # the assignments to a part of a variable
        for statement in (each for each in self.statements if each.label.name):
            (self.changes if statement.label.rest else self._bound)[statement.label.name].append(statement)
        self._bound_letters = [name for name in sorted(self._bound) if letter(name) in ELEMENTS]
        self._calls = [(each, node) for each in self.statements for node in each.value.walk() if node.kind == "call"]
        self._has_branches = re.search(_BRANCH, self.plain.text) is not None
        code = (each.value for each in self.statements if each.is_code)
        self.is_script = any(value.kind == "call" or self.plain.text.startswith(";", value.end) for value in code)

    def error(self, place: Node | Piece | Statement, cause: str) -> InputError:
        return self.source.error(place.start, cause)

    def require(self, condition: object, place: Node | Piece | Statement, cause: str) -> None:
        if not condition:
            raise self.error(place, cause)

    @property
    def largest_field(self) -> int:
        return max([self.options.q or 2, *(size for size, _ in (*self.facts.fields, *self.facts.rings))])

    def take(self, start: int, end: int) -> None:
        self.taken.append((start, end))
        for statement in self.statements:
            statement.is_used |= start <= statement.value.end <= end

    def words(self, node: Node) -> Piece:
        return Piece(node.start, self.plain.text[node.start : min(node.end, node.start + 200)])

    def quotation(self, statement: Statement) -> Piece:
        return self.words(statement.value._replace(start=statement.start))

    def calls(self, *names: str) -> list[tuple[Statement, Node]]:
        """The calls of these functions, or of all."""
        return [(statement, call) for statement, call in self._calls if call.text in names or not names]

    def binding(self, name: Node) -> Statement | None:
        """The last assignment before the name; in prose, a definition may also follow it."""
        bound = self._bound.get(name.text, [])
        self.source.spend(1)
        place = bisect_right(bound, name.start, key=lambda statement: statement.value.end)
        if place:
            return bound[place - 1]
        return bound[0] if bound and bound[0].start > name.start else None

    def letter_bindings(self, name: Node) -> dict[str, Statement]:
        """What the text says that the elements in a name such as aD are, in any of their spellings."""
        found: dict[str, Statement] = {}
        if name.kind != "name" or not self._bound_letters or self.binding(name):
            return found
        written, letters = re.findall(ELEMENT, name.text), dict(factors(name.text) or ())
        for spelling in sorted(self._bound_letters, key=lambda each: each not in written):
            statement = self.binding(name._replace(text=spelling)) if letter(spelling) in letters else None
            if statement and (spelling in written or not self._keeps_apart(letter(spelling), statement)):
                found.setdefault(letter(spelling), statement)
        return found

    def _keeps_apart(self, short: str, statement: Statement) -> bool:
        """In alpha = a^3, or after F.<a> = GF(8), alpha and a are two elements."""
        letters = {each for part in statement.value.walk() for each, _ in factors(part.text) or ()}
        return short in letters or (short in self.facts.elements and bool(self._calls))

    def _elements(self, name: Node) -> Node | None:
        """A vector that is filled entry by entry, as in g(0) = 0133."""
        changes = self.changes[name.text]
        self.source.spend(len(changes))
        places = [re.fullmatch(r"[(\[](\d{1,4})[)\]]", each.label.rest) for each in changes]
        values = {int(place[1]): each.value for place, each in zip(places, changes, strict=True) if place}
        if not values or len(values) != len(changes) or max(values) - min(values) >= len(values) or min(values) > 1:
            return None
        return listed([values[place] for place in sorted(values)], text=",")

    def resolved(self, node: Node) -> Node:
        """What a variable stands for. g(D) is the variable g."""
        if node.kind != "name" and not node.is_applied:
            return node
        statement = self.binding(node)
        if (not statement or statement.value.kind == "call") and (elements := self._elements(node)):
            return elements
        return self.resolved(statement.value) if statement else node

    def dependencies(self, node: Node) -> Iterator[Statement]:
        waiting, seen = [node], set[Statement]()
        while waiting:
            for part in waiting.pop().walk():
                self.source.spend(1)
                statement = self.binding(part) if part.kind in ("name", "call") else None
                for each in (statement,) if statement else self.letter_bindings(part).values():
                    if each not in seen:
                        seen.add(each)
                        waiting.append(each.value)
                        yield each

    def use(self, statement: Statement, *values: Node | None) -> None:
        """Enters a statement in the ledger, with those that the values come from. Nothing may change those."""
        for start, end in self._open_calls:
            is_outside = statement.value.end <= start or end <= statement.start
            self.require(is_outside, Piece(start, ""), "this bracket is never closed. Give the whole call.")
        statement.is_used = True
        nodes = [value for value in values if value]
        sources = [source for node in nodes for source in self.dependencies(node)]
        parts = (part for node in (*nodes, *(each.value for each in sources)) for part in node.walk())
        for name in {part.text: part for part in parts if part.kind == "name"}.values():
            bound = self.binding(name)
            if (not bound or bound.value.kind == "call") and self._elements(name):
                sources += self.changes[name.text]
            elif bound:
                self.require_unchanged(bound)
        for source in sources:
            source.is_used = True

    def require_unchanged(self, statement: Statement) -> None:
        name = statement.label.name
        for change in self.changes[name]:
            if not change.label.is_transposed and not statement.label.rest:
                raise self.error(change, f"this changes {name}, and scripts are not run here. Write out the result.")
        if name and len(self._bound[name]) > 1 and self._has_branches:
            cause = f"which {name} counts depends on a branch, and scripts are not run here. Keep one."
            raise self.error(self._bound[name][1], cause)

    def unquoted(self, node: Node) -> Node:
        node = self.resolved(node)
        return grammar.parse(self.source, Piece(node.start + 1, node.text)) if node.kind == "string" else node

    def digits(self, node: Node, base: int) -> int:
        """A number in its marked base, or else in the given one."""
        base = BASES.get(node.text[:2], base)
        whole = _WHOLE.fullmatch(node.text)
        digits = node.text[2:] if node.text[:2] in BASES else whole[1] if whole else node.text
        if not digits.strip("-"):
            raise self.not_written_out(node, f"a plain {_BASE_NAMES[base]} number")
        cause = f"the number {digits[:20]}... is far too large: the limit is degree {MAX_DEGREE}."
        self.require(len(digits) <= MAX_DEGREE + 3, node, cause)
        if wrong := re.search(f"(?!^-)[^{'0123456789abcdef'[:base]}]", digits.lower()):
            remedy = f"Use the digits 0 to {base - 1:x}."
            raise self.source.error(node.start + wrong.start(), f"{digits[:20]} is not {_BASE_NAMES[base]}. {remedy}")
        return int(digits, base)

    def integer(self, node: Node | None, *, is_c: bool = False) -> int | None:
        """The value of plain arithmetic. In C, a leading zero marks octal."""
        if node is None:
            return None
        self.source.spend(1)
        node = self.resolved(node)
        if node.kind == "number":
            is_whole = _WHOLE.fullmatch(node.text) or node.text[:2] in BASES
            return self.digits(node, 8 if is_c and node.text[0] == "0" else 10) if is_whole else None
        if node.kind == "call" and node.parts and node.text in (*_CONVERSIONS, "int", "base2dec"):
            inner = self.unquoted(node.parts[0])
            base = _CONVERSIONS.get(node.text) or self.integer(node.argument(1)) or 10
            return self.digits(inner, base) if inner.kind == "number" and base in _BASE_NAMES else None
        if node.kind not in ("sum", "product", "power", "negated"):
            return TRUTH.get(node.text) if node.kind == "name" else None
        parts = [value for part in node.parts if (value := self.integer(part, is_c=is_c)) is not None]
        if len(parts) < len(node.parts) or sum(part.bit_length() for part in parts) > 2 * MAX_DEGREE:
            return None
        if node.kind == "power":
            is_small = 0 <= parts[1] * max(parts[0].bit_length(), 1) <= 2 * MAX_DEGREE
            return int(parts[0] ** parts[1]) if is_small else None
        return -parts[0] if node.kind == "negated" else sum(parts) if node.kind == "sum" else prod(parts)

    def required_integer(self, node: Node, *, is_c: bool = False) -> int:
        if (value := self.integer(node, is_c=is_c)) is None:
            raise self.not_written_out(node, "a whole number")
        return value

    def not_written_out(self, node: Node, what: str) -> InputError:
        found = self.resolved(node)
        if found.kind == "unread":
            return self.error(found, found.text)
        return self.error(node, f"{self.words(node).quoted} is not {what}, and scripts are not run here. Write it out.")

    def argument(self, call: Node, place: int | None, *names: str) -> Node:
        if (found := call.argument(place, *names)) is None:
            raise self.error(call, f"{call.text} lacks an argument{f', {names[0]}' if names else ''}. Give it.")
        return found
