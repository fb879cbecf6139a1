"""Gathers the statements and remarks of a text in order, and joins the lines of a table into one."""

import re
from collections.abc import Sequence

from catalog.parsing.prose.phrases import Phrases
from catalog.parsing.prose.roles import series_place
from catalog.parsing.syntax import grammar
from catalog.parsing.syntax.letters import factors
from catalog.parsing.syntax.markup import Plain
from catalog.parsing.syntax.nodes import Label, Node, Statement, listed
from catalog.parsing.syntax.text import Piece
from catalog.parsing.syntax.tokens import Token, split

_MAX_LEAD = 400


def _has_bracket(node: Node) -> bool:
    return bool(node.parts) and node.kind != "unread" and any(part.is_bracket for part in node.walk())


def is_row(node: Node, entries: int = 1) -> bool:
    if node.kind == "rows":
        return len(node.parts) >= entries and all(map(is_row, node.parts))
    if node.kind == "list":
        return len(node.parts) >= entries and not any(map(_has_bracket, node.parts))
    return entries == 1 and node.kind not in ("call", "attribute") and not _has_bracket(node)


def labelled_value(tokens: Sequence[Token], label: Label) -> Node:
    sides = split(tokens, "/")
    if label.rest.startswith("/") and len(sides) == 2 and all(sides):  # GSM's G1/G0 = 1 + D + D3 / 1 + D3
        return grammar.value(sides[0]).wrapped("product", grammar.value(sides[1]).wrapped("inverse"))
    if len(tokens) == 1 and tokens[0].is_group("(") and not series_place(label) and not label.name.islower():
        inner = grammar.bracket(tokens[0]._replace(text="["))
        if len(inner.parts) > 1:
            return inner
    is_plain = not any(token.is_symbol(",;|&") for token in tokens)
    if is_plain and label.name and (whole := grammar.value(tokens)).kind not in ("unread", "index"):
        return whole
    node = grammar.rows(tokens, is_spaced=not any(token.text == "begin" for token in tokens))
    return node.parts[0] if node.kind == "list" and len(node.parts) == 1 else node


class Sheet:
    def __init__(self, plain: Plain, phrases: Phrases) -> None:
        self.plain, self.phrases, self.source = plain, phrases, phrases.source
        self.remarks: list[Piece] = []
        self.statements: list[Statement] = []
        self.header: Sequence[str] = ()
        self._open: Statement | None = None
        self._lines: list[Node] = []
        self._left: list[Node] = []
        self._expected: tuple[Label, int] | None = None
        self._lead_start = self._line = self._last_row = 0
        self._is_prompt = self._follows_prompt = False

    @property
    def is_open(self) -> bool:
        return self._open is not None and self._last_row == self._line - 1

    def piece(self, tokens: Sequence[Token]) -> Piece:
        return Piece(tokens[0].start, self.plain.text[tokens[0].start : tokens[-1].end])

    def remark(self, piece: Piece) -> str:
        """Its text, without the phrases that state a fact."""
        self.remarks.append(piece)
        return self.phrases.scan(piece)

    def start_line(self, position: int) -> None:
        self._line += 1
        self._is_prompt = position in self.plain.prompts
        if self._is_prompt:
            self.close_table()
            self._lead_start, self._follows_prompt, self._expected = position, True, None

    def expect(self, label: Label, start: int) -> None:
        """A line such as "G =" names what follows."""
        self.close_table()
        self._expected = label, start

    def continue_columns(self, heading: Piece) -> None:
        """MATLAB prints a wide matrix in parts."""
        if self._open and not re.match(r"\w+ 1\b", heading.text):
            self._left, self._lines, self._last_row = self._rows(), [], self._line

    def _rows(self) -> list[Node]:
        lines = self._lines
        if all(line.text == ";" and all(len(row.parts) == 1 for row in line.parts) for line in lines) and lines[1:]:
            lines = [line._replace(text="\n") for line in lines]  # CSV with semicolons
        rows: list[Node] = []
        for line in lines:
            if line.kind != "rows":
                rows.append(line if line.kind == "list" else listed([line]))
            elif line.text == "\n" and len(lines) > 1:  # a long row in brackets goes on in the next line
                rows.append(listed([entry for row in line.parts for entry in row.parts]))
            else:
                rows += line.parts
        if not self._left:
            return rows
        if len(rows) != len(self._left):
            raise self.source.error(self._left[-1].end, "the columns that follow have another number of rows.")
        self.source.spend(sum(len(row.parts) for row in self._left))
        return [a._replace(parts=[*a.parts, *b.parts], end=b.end) for a, b in zip(self._left, rows, strict=True)]

    def close_table(self) -> None:
        if self._open and (len(self._lines) > 1 or self._left):
            self._open.value = listed(self._rows(), "rows", "table")
        self._open, self._lines, self._left = None, [], []

    def _joins(self, statement: Statement) -> bool:
        if not self._open or not self.is_open or self._is_prompt or statement.is_loose:
            return False
        if not statement.label.name:
            return True
        # The label may stand beside the middle row.
        is_beside = not self._open.label.name and self.plain.text[self._open.start - 1 : self._open.start] == " "
        is_as_wide = len(statement.value.parts) == len(self._lines[-1].parts) > 1
        return is_beside and is_as_wide and not series_place(statement.label)

    def _is_kept(self, number: Node) -> bool:
        """A number amid prose may restate the generator before it. Few others can be a part of the code."""
        last, line = self.statements[-1] if self.statements else None, self.source.line
        is_near = last and line(last.value.end) == line(number.start) and number.start - last.value.end < 12
        if last and is_near and series_place(last.label) and len(number.text) > 1:
            last.restated.append(number)
            return False
        before = self.plain.text[max(number.start - 30, 0) : number.start]
        return bool(re.match("0[xob]|[01]{3,}$", number.text) or re.search(r"(?i)feed|poly", before))

    def add(self, statement: Statement) -> None:
        value, text = statement.value, self.plain.text
        if statement.is_loose and value.kind == "number" and not self._is_kept(value):
            return
        is_flat = is_row(value) and not statement.is_loose
        if is_flat and self._open and self._joins(statement):
            if self._lines and self.source.line(value.start) - self.source.line(self._lines[-1].end) > 1:
                self._open.gaps.append(len(self._lines))
            self._open.label = statement.label if statement.label.name else self._open.label
            self._lines.append(value)
            self._last_row, self._lead_start = self._line, value.end
            return
        if not (statement.is_loose and self._last_row == self._line):
            self.close_table()
        if self._expected and not statement.label.name and not statement.is_loose:
            (statement.label, statement.start), self._expected = self._expected, None
        self._expected = self._expected if statement.is_loose else None
        statement.lead = text[max(self._lead_start, statement.start - _MAX_LEAD) : statement.start]
        statement.is_echo, statement.header = self._follows_prompt and not self._is_prompt, self.header
        self.source.spend(100)
        self.statements.append(statement)
        is_call = value.kind in ("call", "attribute") and not statement.label.name and not _has_bracket(value)
        if not self._is_prompt and not is_call and (not statement.is_loose or value.is_bracket):
            self._lead_start = value.end
        is_named = statement.label.name and any(p.kind == "name" and not factors(p.text) for p in value.parts[:1])
        is_ended = is_named or (text.startswith(";", value.end) and statement.is_code)
        is_scalar = statement.label.name and not value.is_bracket and not re.fullmatch("[01]{4,}", value.text)
        if is_flat and not (is_ended or is_scalar or self._is_prompt or series_place(statement.label)):
            self._open, self._lines, self._last_row, self.header = statement, [value], self._line, ()
