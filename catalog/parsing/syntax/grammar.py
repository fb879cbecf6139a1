"""The grammar of a value, by recursive descent. Nothing is ever run.

sum     = [sign] product {sign product}
product = factors {("*" | "/" | "@" | "%" | "!") factors}
factors = postfix {postfix}            (so 1/(1+D)(1+D^2) divides by both; a number is never a later factor)
postfix = primary {"^" exponent | "'" | "." name | arguments | index | base}
primary = number | name | string | fraction | bracket
bracket = row {(";" | line end) row},  row = sum {("," | "&" | "|" | tab | space) sum}
"""

from collections.abc import Sequence
from itertools import pairwise

from catalog.parsing.syntax.letters import ARGUMENTS, factors
from catalog.parsing.syntax.nodes import Node, listed
from catalog.parsing.syntax.separators import cells, spaced_cells
from catalog.parsing.syntax.text import Piece, SourceText
from catalog.parsing.syntax.tokens import SPACE, Token, split, tokenize
from ingest.limits import MAX_NESTING

_TRANSPOSE = ("T", "t", "top", "intercal")
_FRACTIONS = ("frac", "dfrac", "tfrac")
_CONJUGATES = ("bar", "overline")


class _Stuck(Exception):
    def __init__(self, position: int, cause: str) -> None:
        self.position, self.cause = position, cause


def _unexpected(token: Token) -> _Stuck:
    if token.kind == "ellipsis":
        return _Stuck(token.start, "the dots leave out a part of the matrix. Print or write it whole.")
    if token.kind == "begin" or token.is_symbol("([{"):
        return _Stuck(token.start, "this bracket is never closed.")
    if token.kind == "end" or token.is_symbol(")]}"):
        return _Stuck(token.start, f"this {token.text} closes no bracket of its kind.")
    if token.kind == "fault":
        return _Stuck(token.start, f"{token.text!r} is not understood. Write 0 for a zero entry.")
    remedy = "Put a comma, ^ or * before it." if token.kind == "number" else "Check the signs and brackets before it."
    return _Stuck(token.start, f"{token.text[:20]!r} cannot stand here. {remedy}")


class _Parser:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens, self.place = tokens, 0
        # Each bracket is parsed once, even if the entry around it is not understood.
        self.brackets: list[Node] = []
        self._end = Token("stop", "", tokens[-1].end, tokens[-1].end)

    @property
    def next(self) -> Token:
        return self.tokens[self.place] if self.place < len(self.tokens) else self._end

    def take(self) -> Token:
        token = self.next
        if token is self._end:
            raise _Stuck(token.start, "the entry ends too early. Complete it, or close its bracket.")
        self.place += 1
        return token

    def sum(self) -> Node:
        terms: list[Node] = []
        while not terms or self.next.is_symbol("+-"):
            sign = self.take() if self.next.is_symbol("+-") else None
            term = self.product()
            terms.append(Node("negated", sign.start, term.end, "-", (term,)) if sign and sign.text == "-" else term)
        return terms[0] if len(terms) == 1 else listed(terms, "sum")

    def product(self) -> Node:
        parts = [self.factors()]
        while self.next.is_symbol("*/@"):
            parts.append(self.factors().wrapped("inverse") if self.take().text == "/" else self.factors())
        node = parts[0] if len(parts) == 1 else listed(parts, "product")
        if self.next.is_symbol("%!"):
            return node.wrapped("modulo" if self.take().text == "%" else "coerced", self.factors())
        return node

    def factors(self) -> Node:
        parts = [self.postfix()]
        while self.next.kind in ("name", "group"):
            is_word = self.next.kind == "name" and len(self.next.text) > 2 and not factors(self.next.text)
            if self.next.gap and (parts[-1].text in ("0", "1") or (is_word and self.next.text not in _FRACTIONS)):
                raise _Stuck(self.next.start, f"{self.next.text[:20]!r} is not understood here. Is a comma missing?")
            parts.append(self.postfix())
        return parts[0] if len(parts) == 1 else listed(parts, "product")

    def postfix(self) -> Node:
        node = self.primary()
        for _ in range(MAX_NESTING):
            token = self.next
            if token.is_symbol("^"):
                self.take()
                sign = self.take().text if self.next.is_symbol("+-") else "+"
                power = self.primary()
                is_transposed = power.kind == "name" and power.text in _TRANSPOSE
                power = power.wrapped("negated") if sign == "-" else power
                node = node.wrapped("transposed") if is_transposed else node.wrapped("power", power)
            elif token.is_symbol("'") or token.kind == "base":
                kind = "based" if token.kind == "base" else "transposed"
                node = Node(kind, node.start, self.take().end, token.text, (node,))
            elif token.is_symbol(".") and [t.kind for t in self.tokens[self.place + 1 : self.place + 2]] == ["name"]:
                self.take()
                node = Node("attribute", node.start, self.next.end, self.take().text, (), node)
            elif token.is_group("(<") and not token.gap and self._is_called(node):
                receiver, name = (node, "") if node.kind == "call" else (node.receiver, node.text)
                node = Node("call", node.start, token.end, name, self._kept(_arguments(self.take())).parts, receiver)
            elif token.is_group("[") and not token.gap and node.kind != "number" and not _is_letter(node):
                node = node.wrapped("index", self._kept(bracket(self.take())))
            else:
                break
        return node

    def _is_called(self, node: Node) -> bool:
        """D(1+D), (a)(D) and g(D)(1+D) are products, but a(D) is a polynomial by its name."""
        last, inside = self.tokens[self.place - 1], self.next.inside
        if _is_letter(node):
            return last.kind == "name" and len(inside) == 1 and inside[0].text in ARGUMENTS
        return node.kind in ("name", "attribute", "call") and not node.is_applied

    def _kept(self, node: Node) -> Node:
        self.brackets.append(node)
        return node

    def primary(self) -> Node:
        token = self.take()
        if token.kind == "group":
            return self._kept(bracket(token))
        if token.kind == "name" and token.text in _FRACTIONS and self.next.is_group("{"):
            return self.primary().wrapped("product", self.primary().wrapped("inverse"))._replace(start=token.start)
        if token.kind == "name" and token.text in _CONJUGATES and self.next.text not in _CONJUGATES:
            under = self.primary()
            return Node("call", token.start, under.end, "bar", (under,))
        if token.kind == "name" and token.text[-1:] in ("\u0304", "\u0305"):
            return Node("call", token.start, token.end, "bar", (Node("name", token.start, token.end, token.text[:-1]),))
        if token.kind == "string":
            return Node("string", token.start, token.end, token.text[1:-1])
        if token.kind in ("number", "name"):
            return Node(token.kind, token.start, token.end, token.text)
        raise _unexpected(token)


def _is_letter(node: Node) -> bool:
    return node.kind == "name" and node.text not in ("Z", "X", "g", "b") and factors(node.text) is not None


def value(tokens: Sequence[Token]) -> Node:
    if len(tokens) == 1 and tokens[0].kind == "number":
        return Node("number", tokens[0].start, tokens[0].end, tokens[0].text)
    parser = _Parser(tokens)
    try:
        node = parser.sum()
        if parser.place < len(tokens):
            raise _unexpected(parser.next)
    except _Stuck as stuck:
        names = [Node("name", token.start, token.end, token.text) for token in tokens if token.kind == "name"]
        later = [bracket(token) for token in tokens[parser.place :] if token.kind == "group"]
        return Node("unread", stuck.position, tokens[-1].end, stuck.cause, (*names, *parser.brackets, *later))
    return node


def _without_lines(tokens: Sequence[Token]) -> list[Token]:
    pairs = pairwise([*tokens[:1], *tokens])
    return [b._replace(gap=SPACE) if a.kind == "newline" else b for a, b in pairs if b.kind != "newline"]


def _arguments(group: Token) -> Node:
    arguments = []
    for tokens in filter(None, split(_without_lines(group.inside), ",|" if group.text == "<" else ",")):
        if len(tokens) > 2 and tokens[0].kind == "name" and tokens[1].is_symbol("="):
            arguments.append(Node("keyword", tokens[0].start, tokens[-1].end, tokens[0].text, (value(tokens[2:]),)))
        else:
            arguments.append(value(tokens))
    return Node("list", group.start, group.end, ",", arguments)


def rows(tokens: Sequence[Token], *, is_spaced: bool = True) -> Node:
    """A list if there is one row."""
    lines = []
    for line in filter(None, split(tokens, ";", at_lines=True)):
        separator, pieces = cells(line, is_spaced)
        if entries := [value(piece) if isinstance(piece, list) else piece for piece in pieces]:
            lines.append(Node("list", line[0].start, line[-1].end, separator, entries))
    if len(lines) < 2:
        return lines[0] if lines else Node("list", 0, 0)
    return listed(lines, "rows", ";" if any(token.is_symbol(";") for token in tokens) else "\n")


def bracket(group: Token) -> Node:
    """Round brackets and braces around one value only group it."""
    tokens = group.inside
    if tokens and tokens[0].text in ("R", "F", "K", "GF") and any(token.is_symbol(",") for token in tokens):
        bars = [place for place, token in enumerate(tokens[:3]) if token.is_symbol("|")]  # Magma's [GF(7) | ...]
        tokens = tokens[bars[0] + 1 :] if bars else tokens
    is_nested = all(token.kind in ("group", "newline") or token.is_symbol(",") for token in tokens)
    if is_nested:  # a long row goes on in the next line
        tokens = [token._replace(inside=_without_lines(token.inside)) for token in tokens]
    widths = [len(line) - line[-1].is_symbol(",") for line in split(tokens, "", at_lines=True) if line]
    is_table = len(set(widths)) == 1 and widths[0] > 3 and all(token.kind != "string" for token in tokens)
    is_sum = group.text == "(" and any(token.is_symbol(",+") for token in tokens)
    if is_nested or is_sum or (group.text == "{" and not is_table):
        tokens = _without_lines(tokens)
    is_vector = group.text == "[" or _has_spaced_number(tokens)
    node = rows(tokens, is_spaced=group.text != "begin" and is_vector)
    is_one = node.kind == "list" and len(node.parts) == 1
    if is_one and (group.text in "({" or node.parts[0].kind == "rows" or tokens[0].text == "begin"):
        inner = node.parts[0]
        return inner if inner.kind == "unread" else inner._replace(start=group.start, end=group.end)
    return node._replace(start=group.start, end=group.end)


def _has_spaced_number(tokens: Sequence[Token]) -> bool:
    return any(cell[0].kind == "number" for cell in spaced_cells(tokens)[1:])


def parse(source: SourceText, piece: Piece) -> Node:
    """The value or the rows that a string or an option holds."""
    tokens = tokenize(source, piece, [])
    node = rows(tokens, is_spaced=_has_spaced_number(tokens))
    if not node.parts:
        return Node("unread", piece.start, piece.start, "this is empty.")
    return node.parts[0] if node.kind == "list" and len(node.parts) == 1 else node
