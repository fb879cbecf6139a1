"""The values and assignments that stand amid prose."""

from collections.abc import Sequence

from catalog.parsing.prose.runs import starts_run, take_run
from catalog.parsing.statements.sheet import Sheet, is_row, labelled_value
from catalog.parsing.syntax.nodes import Label, Statement, label_end
from catalog.parsing.syntax.text import Piece
from catalog.parsing.syntax.tokens import Token


def read_sentence(sheet: Sheet, tokens: Sequence[Token], is_first: bool) -> None:
    piece = sheet.piece(tokens)
    _islands(sheet, _masked(tokens, piece._replace(text=sheet.remark(piece))), is_first)


def _masked(tokens: Sequence[Token], left: Piece) -> list[Token]:
    """The tokens of a phrase that was understood count as words."""
    return [
        token._replace(kind="word")
        if left.text[token.start - left.start : token.start - left.start + 1] == " " and token.end > token.start
        else token._replace(inside=_masked(token.inside, left))
        if token.is_group("(") and token.gap
        else token
        for token in tokens
    ]


def _islands(sheet: Sheet, tokens: Sequence[Token], is_first: bool) -> None:
    place = 0
    while place < len(tokens):
        token = tokens[place]
        if (sign := label_end(tokens, place)) is not None:
            place = _assignment(sheet, tokens, place, sign)
        elif starts_run(tokens, place):
            run, end = take_run(tokens, place)
            if len(run) > 1 or (run and token.kind != "name"):
                node = labelled_value(run, Label())
                is_cell = place > 1 and tokens[place - 1].is_symbol(",;") and not token.gap
                is_short = place <= 3 and all(each.kind != "word" for each in tokens[:place])
                is_labelled = (is_cell or is_short) and end == len(tokens)
                is_table = is_first and is_row(node, 3) and (place == 0 or tokens[0].is_symbol("|") or is_labelled)
                is_whole = is_first and place == 0 and (end == len(tokens) or token.is_group("["))
                is_loose = not (is_table or (is_whole and len(node.parts) > 1))
                sheet.add(Statement(token.start, node, is_loose=is_loose))
            place = end
        else:
            if token.is_group("({["):
                _islands(sheet, [each for each in token.inside if each.kind != "newline"], False)
            place += 1


def _assignment(sheet: Sheet, tokens: Sequence[Token], start: int, sign: int) -> int:
    label, values, place = Label.read(sheet.piece(tokens[start:sign]).text), [], sign + 1
    if place == len(tokens):
        sheet.expect(label, tokens[start].start)
    while place < len(tokens) and tokens[place].kind != "word":
        is_named = tokens[place].kind == "name" and not starts_run(tokens, place) and len(tokens[place].text) > 2
        is_followed = any(token.kind in ("name", "number") for token in tokens[place + 1 : place + 2])
        if is_named and (tokens[sign].text == ":" or is_followed):
            if tokens[place].text.lower() not in ("octal", "hex", "binary") or place + 1 == len(tokens):
                break
            place += 1
        run, place = take_run(tokens, place)
        values += [labelled_value(run, label)] if run else []
        if place >= len(tokens) or not tokens[place].is_symbol("="):
            break
        place += 1
    if values:
        label = label if tokens[sign].text in "=:" else label._replace(rest=tokens[sign].text)
        sheet.add(Statement(tokens[start].start, values[0], label, restated=values[1:]))
    return place
