"""Tells mathematics from the words around it."""

from collections.abc import Sequence

from catalog.parsing.syntax.letters import DELAYS, factors
from catalog.parsing.syntax.nodes import label_end
from catalog.parsing.syntax.tokens import Token

TRUTH = {"True": 1, "False": 0, "true": 1, "false": 0, "TRUE": 1, "FALSE": 0}
_MATHEMATICAL_WORDS = {*TRUTH, "frac", "dfrac", "tfrac", "bar", "overline", "top", "intercal", "Inf", "inf"}
_JOINS = "+*^/@!%"
_END = Token("stop", "", 0, 0)


def _is_word(tokens: Sequence[Token], place: int) -> bool:
    """A misspelt name inside a sum is no word, so that it ends in an error and is not skipped."""
    token, before, after = tokens[place], tokens[max(place - 1, 0)], tokens[min(place + 1, len(tokens) - 1)]
    if token.kind == "group":
        return not is_mathematics(token)
    if token.kind != "name" or is_mathematics(token) or len(token.text.rstrip("0123456789")) < 2:
        return token.kind == "word"
    is_called = after is not token and not after.gap and (after.kind == "group" or after.is_symbol("."))
    return not (is_called or before.is_symbol("+*^.") or after.is_symbol("+*^'"))


def is_mathematics(token: Token) -> bool:
    if token.kind == "name":
        return token.text in _MATHEMATICAL_WORDS or factors(token.text.rstrip("\u0304\u0305")) is not None
    if token.kind == "group":
        inside = token.inside
        if token.text == "(" and any(each.is_symbol("=") for each in inside):
            return False
        words = (_is_word(inside, place) for place, each in enumerate(inside) if each.kind != "number")
        has_rows = token.text == "[" and sum(each.kind in ("number", "group") for each in inside) > 3
        return token.text == "begin" or has_rows or not any(words)
    if token.kind == "string":
        text = "".join(character if character.isalpha() else " " for character in token.text)
        return all(factors(word) or word in TRUTH for word in text.split())
    if token.kind == "symbol":
        return token.is_symbol("+-*/^,;|&'([{)]")
    return token.kind != "word"


def starts_run(tokens: Sequence[Token], place: int) -> bool:
    token, after = tokens[place], tokens[min(place + 1, len(tokens) - 1)]
    if token.kind == "symbol":
        is_sign = token.is_symbol("-") and after.kind == "number" and not after.gap and token.gap > 0
        return is_sign or token.is_symbol("[")
    if token.kind == "name" and after is not token and not is_mathematics(token):
        is_called = not after.gap and (after.is_group("(<") or after.is_symbol("."))
        return is_called or after.is_symbol("+^") or (len(token.text) == 1 and after.is_symbol(","))
    return is_mathematics(token)


def _continues(tokens: Sequence[Token], place: int) -> bool:
    token, before = tokens[place], tokens[place - 1]
    after, later = [*tokens[place + 1 : place + 3], _END, _END][:2]
    if before.is_symbol(_JOINS) or token.is_symbol("@!%") or (before.is_symbol("-") and token.kind != "name"):
        return token.kind != "word"
    if token.kind == "word" or (label_end(tokens, place) and (token.text not in DELAYS or before.is_symbol(",;"))):
        return False
    if token.is_symbol("."):
        return after.kind == "name" and not after.gap
    if not token.gap and token.kind in ("name", "group") and not before.is_symbol(",;|&-"):
        return True
    if token.is_group("(") and before.kind == "number" and len(token.inside) == 1 and token.inside[0].kind == "number":
        return False  # the same number in another base
    if token.kind == "name" and not is_mathematics(token):
        if token.text == "and":
            return after.kind in ("number", "group", "name") and starts_run(tokens, place + 1)
        is_last_letter = len(token.text) == 1 and after is _END
        is_entry = before.is_symbol(",;|&-") and (is_last_letter or (after.is_symbol(",") and later.kind == "number"))
        is_symbol = after.is_symbol("+^*") or (after.is_group("(") and not after.gap)
        return is_entry or is_symbol or (is_last_letter and token.text.isupper())
    is_article = token.text == "a" and after.kind in ("name", "word") and not is_mathematics(after)
    return is_mathematics(token) and not is_article


def take_run(tokens: Sequence[Token], start: int) -> tuple[list[Token], int]:
    """The longest stretch of mathematics from here, with "and" as a comma, and the place after it."""
    end = start + 1
    while end < len(tokens) and _continues(tokens, end):
        end += 1
    run: list[Token] = []
    for token in tokens[start:end]:
        if token.kind != "name" or token.text != "and":
            run.append(token)
        elif run and not run[-1].is_symbol(","):
            run.append(token._replace(kind="symbol", text=","))
    is_remark = end < len(tokens) and tokens[end].kind == "name" and run and run[-1].kind != "symbol"
    if is_remark and len(run) > 4 and run[-2].is_symbol(",;") and not run[-1].gap and run[-4].is_symbol(",;"):
        run, end = run[:-1], end - 1  # in CSV, a remark that starts with a number
    while run and (run[-1].is_symbol(",;|&") or (run[-1].is_symbol("-)") and end < len(tokens))):
        run.pop()
    return run, end
