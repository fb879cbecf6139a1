"""Tells what each line of a text is: a row, a line of a table, a statement of a script, or prose."""

import re
from collections.abc import Sequence

from catalog.parsing.prose.runs import is_mathematics
from catalog.parsing.statements.scripts import read_code, read_results
from catalog.parsing.statements.sentences import read_sentence
from catalog.parsing.statements.sheet import Sheet, labelled_value
from catalog.parsing.statements.tables import read_table_line
from catalog.parsing.syntax.letters import has_delay
from catalog.parsing.syntax.nodes import Label, Statement, label_end
from catalog.parsing.syntax.separators import spaced_cells
from catalog.parsing.syntax.text import Piece
from catalog.parsing.syntax.tokens import Token, split

_SIZE = r"[1-9]\d*+ ?[x\u00d7] ?[1-9]\d*+"
_SIZED_NAME = re.compile(rf"([A-Za-z][\w.]{{0,80}}) *+[=:] *+[(\[]?{_SIZE}(?: [A-Za-z]\w*+){{0,4}}[)\]]?:?")
_ROW_NUMBER = re.compile(r"[ |]*+(?i:row|check|eq\w*|line|input) ?\d{1,3} *+[:,;|=\t]")
_MAX_TOKENS = 400  # of a polynomial that goes on; a longer one is refused


def _clauses(tokens: Sequence[Token]) -> list[list[Token]]:
    """A semicolon ends a statement, unless another row follows it."""
    clauses: list[list[Token]] = []
    for part in filter(None, split(tokens, ";")):
        is_row = part[0].kind != "string" and is_mathematics(part[0]) and not any(each.is_symbol("=") for each in part)
        if clauses and is_row and (len(part) > 1 or part[0].kind != "name" or part[0].text == "D"):
            clauses[-1] += [Token("symbol", ";", part[0].start, part[0].start), *part]
        else:
            clauses.append(part)
    return clauses


def _read_line(sheet: Sheet, tokens: list[Token]) -> None:
    piece = sheet.piece(tokens)
    sheet.start_line(piece.start)
    if number := _ROW_NUMBER.match(piece.text):
        sheet.remark(Piece(piece.start, number[0]))
        tokens = [token for token in tokens if token.start >= piece.start + number.end()]
    while tokens and tokens[-1].is_symbol(".,;}"):
        tokens = tokens[:-1]
    if re.fullmatch(r"(?i:columns?) \d+(?: (?:through|to|and) \d+)?:?", piece.text):
        sheet.continue_columns(piece)
    elif sized := _SIZED_NAME.fullmatch(piece.text):  # MATLAB's live scripts print H = 3x8, and then the rows
        sheet.remark(piece)
        sheet.expect(Label.read(sized[1]), piece.start)
    elif not tokens or read_table_line(sheet, tokens):
        return
    elif re.fullmatch(_SIZE, piece.text) or (len(tokens) == 1 and tokens[0].kind == "name" and tokens[0].text != "D"):
        sheet.remark(piece)
    elif all(token.kind == "number" or is_mathematics(token) for token in tokens):
        sheet.add(Statement(piece.start, labelled_value(tokens, Label())))
    else:
        for clause in _clauses(tokens):
            if not (read_results(sheet, clause) or read_code(sheet, clause)):
                read_sentence(sheet, clause, clause[0] is tokens[0])


def _is_one_value(tokens: Sequence[Token]) -> bool:
    is_plain = all(is_mathematics(each) and not (each.is_symbol(",;|&") or each.is_group("[")) for each in tokens)
    return is_plain and len(spaced_cells(tokens)) == 1


def _goes_on(last: Sequence[Token], line: Sequence[Token]) -> bool:
    """A line with a sign in front may also be a row or a bullet, unless it only adds terms to a named polynomial."""
    if len(line) < 2 or not line[0].is_symbol("=+-"):
        return False
    if line[1].gap and not line[0].is_symbol("-"):
        return True
    *label, value = split(last[-_MAX_TOKENS:], "=")
    terms, *rest = split([each for each in line if each.kind != "group" or is_mathematics(each)], ",;.")
    is_polynomial = label and _is_one_value(value) and any(has_delay(token.text) for token in value)
    return bool(is_polynomial) and _is_one_value(terms) and all(label_end(each, 0) for each in rest[:1] if each)


def lay_out(sheet: Sheet, tokens: Sequence[Token]) -> None:
    lines: list[list[Token]] = []
    for line in filter(None, split(tokens, "", at_lines=True)):
        if lines and _goes_on(lines[-1], line):
            lines[-1] += line
        else:
            lines.append(line)
    for line in lines:
        if not all(token.is_symbol(",;|") or token.text == '""' for token in line):
            _read_line(sheet, line)
    sheet.close_table()
