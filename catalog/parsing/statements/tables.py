"""The lines of a table that are more than a row: its header, and rows that name a generator."""

import re
from collections.abc import Sequence
from itertools import pairwise

from catalog.parsing.prose.roles import series_place
from catalog.parsing.prose.runs import is_mathematics
from catalog.parsing.statements.sheet import Sheet, labelled_value
from catalog.parsing.syntax.letters import factors
from catalog.parsing.syntax.nodes import Label, Node, Statement
from catalog.parsing.syntax.text import Piece
from catalog.parsing.syntax.tokens import TAB, Token, split, tokenize


def _column_names(text: str, tokens: Sequence[Token], *, is_first: bool) -> list[str]:
    """The cells of a header line: c1 c2 c3, or words with commas or bars between them."""
    line = text[tokens[0].start : tokens[-1].end]
    if not is_first or len(line) > 20_000 or re.search(r"[=+\[:]", line):
        return []
    is_delimited = re.search(r"[,;|&\t]", line)
    cells = re.split(r"[,;|&\t]" if is_delimited else " +", line.removeprefix("|").removesuffix("|"))
    names = [name.strip(' "') for name in cells]
    numbered = sum(bool(re.fullmatch(r"[A-Za-z]+[_ ]?\{?[\d₀-₉]+\}?(?:\(\w+\))?", name)) for name in names)
    titles = (name for name in names if name not in ("", "#"))
    are_words = all(name[0].isalpha() and not factors(re.split(r"[\^*/(²³ ]", name)[0]) for name in titles)
    has_entry = any(name[:1].isdigit() or name[:1] == "(" or name == "D" for name in names)
    is_titled = numbered > 1 or (are_words and not re.search(r"\d", line))
    is_header = numbered == len(names) or (is_delimited and not has_entry and is_titled)
    return names if len(names) > 1 and is_header else []


def _cells(sheet: Sheet, tokens: Sequence[Token]) -> list[list[Token]]:
    starts = [place for place, token in enumerate(tokens) if token.gap == TAB]
    parts = (tokens[start:end] for start, end in pairwise([0, *starts, len(tokens)]))
    cells = [cell for part in parts for cell in split(part, "|&" if tokens[0].is_symbol("|") else "|&,;") if cell]
    for cell in (cell for cell in cells if len(cell) == 1 and cell[0].kind == "string"):
        cell[:] = tokenize(sheet.source, Piece(cell[0].start + 1, cell[0].text[1:-1]), [])
    return list(filter(None, cells))


def read_table_line(sheet: Sheet, tokens: Sequence[Token]) -> bool:
    """A header, or a row that starts with the name of a generator."""
    if names := _column_names(sheet.plain.text, tokens, is_first=not sheet.is_open):
        sheet.remark(sheet.piece(tokens))
        sheet.header = names
        return True
    header = sheet.header
    cells = _cells(sheet, tokens) if header or any(token.kind in ("name", "string") for token in tokens) else []
    if len(cells) < 2 or any(token.is_symbol("=") for token in tokens):
        return False
    labels = [Label.read(re.sub(r"(?i)\(?(?:octal|oct|hex|binary)\)?", "", name)) for name in header]
    is_by_column = len(header) == len(cells) and sum(bool(series_place(label, "g")) for label in labels) > 1
    if is_by_column and any(len(sheet.piece(cell).text) > 1 or cell[0].text > "1" for cell in cells):
        for name, label, cell in zip(header, labels, cells, strict=True):
            if series_place(label, "g"):
                sheet.add(Statement(cell[0].start, labelled_value(cell, label), label))
            else:
                sheet.phrases.scan(Piece(cell[0].start, f"{name} = {sheet.piece(cell).text}"))
        return True
    if all(map(is_mathematics, cells[0])):  # the name may stand last
        cells = [cells[-1], *cells[:-1]]
    label = Label.read(sheet.piece(cells[0]).text)
    if not series_place(label, "g") or not all(is_mathematics(token) for token in cells[1]):
        return False
    values = [labelled_value(cell, label) for cell in cells[1:] if all(map(is_mathematics, cell))]
    sheet.remark(sheet.piece(tokens))
    if len(values) > 2 and all(len(each.text) == 1 for each in values):
        values = [Node("list", values[0].start, values[-1].end, ",", values)]
    sheet.add(Statement(tokens[0].start, values[0], label, restated=values[1:]))
    return True
