"""A binary code as equations: p0[n] = x[n] + x[n-1], or p1 = d1 + d2 beside the codeword, or c1 + c2 + c3 = 0."""

import re

from catalog.parsing.prose.roles import Role
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.text import blank, without
from catalog.parsing.syntax.tokens import plain_name
from catalog.parsing.values.draft import Draft, Entries, constant_rows
from catalog.parsing.values.fields import binary_ground
from ingest.errors import require
from ingest.limits import MAX_DEGREE, check_length

_NAME = r"[A-Za-z](?:_?\{?[\d₀-₉]{1,3}\}?)?"
_TERM = rf"({_NAME})(?:[\[(]([ntki])(?: ?- ?(\d{{1,3}}))?[\])])?"
_PLUS = r"(?:[+^]|\\oplus|xor|XOR)"
_START = r"(?m)(?:^|(?<=[,;:])|\b(?:and|are|by) )[ \t]*+"
_END = rf"(?: *+\(?mod 2\)?)?(?:[ ,;.\\]*+(?:and *+)?$|(?=(?: ?[,;] *+(?:and )?| and ){_TERM} *+(?:=|{_PLUS})))"
_OUTPUT = re.compile(rf"{_START}{_TERM} *+= *+(?P<sum>{_TERM}(?: *+{_PLUS} *+{_TERM})*+){_END}")
_CHECK = re.compile(rf"{_START}(?P<sum>{_NAME}(?: *+{_PLUS} *+{_NAME})++|(?=\w[\d_₀-₉]){_NAME}) *+= *+0{_END}")
_CODEWORD = re.compile(rf"[(\[] *+({_NAME}(?:[, ]++{_NAME}){{2,600}}+) *+[)\]]")


def _terms(equation: re.Match[str]) -> list[tuple[str, str, int]]:
    """The name, the letter of time and the delay of each."""
    terms = re.findall(_TERM, re.sub(_PLUS, "+", equation["sum"]))
    return [(plain_name(name), time, int(delay or 0)) for name, time, delay in terms]


def _codeword(text: str, names: set[str]) -> list[str]:
    words = ([plain_name(name) for name in re.findall(_NAME, each[1])] for each in _CODEWORD.finditer(text))
    return next((word for word in words if sorted(word) == sorted(names)), [])


def _checks(text: str, found: list[re.Match[str]]) -> Entries:
    sums = [[name for name, _, _ in _terms(each)] for each in found]
    names = {name for each in sums for name in each}
    letter = min(names)[0]
    numbered = [f"{letter}{place + (f'{letter}0' not in names)}" for place in range(len(names))]
    order = _codeword(text, names) or numbered
    require(set(order) == names, "The order of the symbols is not given. Number them all, as c1, c2 and so on.")
    check_length(len(order))
    return constant_rows([[each.count(name) % 2 for name in order] for each in sums])


def _generator(text: str, found: list[re.Match[str]]) -> Entries:
    sums = {plain_name(each[1]): _terms(each) for each in found}
    terms = [term for each in sums.values() for term in each]
    inputs, outputs = sorted({name for name, _, _ in terms}), list(sums)
    if not all(each[2] and not each[3] for each in found) or not all(time for _, time, _ in terms):
        outputs = _codeword(text, {*inputs, *sums})
        if not outputs or any(time for _, time, _ in terms):
            return []
    is_plain = len(sums) == len(found) and not set(inputs) & set(sums)
    require(is_plain, "These equations feed back, or give an output twice. Write G(D).")
    check_length(max(len(inputs), len(outputs)))
    memory = max(delay for _, _, delay in terms)
    require(memory <= MAX_DEGREE, f"A delay is past the limit of {MAX_DEGREE}.")
    taps = {(name, output): [int(name == output)] for name in inputs for output in outputs}
    for output, each in sums.items():
        for name, _, delay in each:
            taps[name, output] += [0] * (delay + 1 - len(taps[name, output]))
            taps[name, output][delay] ^= 1
    return [[*(taps[name, output] for output in outputs), [1]] for name in inputs]


def _symbol(names: set[str]) -> str:
    """A pattern for these symbols, and for those with another number or time."""
    letters = "".join(sorted({name[0] for name in names}))
    bare = "|".join(sorted(name for name in names if len(name) == 1)) or "(?!)"
    return rf"(?<![\w\\])(?:[{letters}]_?\{{?[\d₀-₉]++\}}?|(?:{bare})(?!\w))(?:[\[(][^\])\n]{{1,20}}[\])])?+"


def _require_all_read(document: Document, text: str, found: list[re.Match[str]], role: Role) -> None:
    """What is left may not add or equate their symbols, nor look like one more equation."""
    left = blank(_CODEWORD, blank(found[0].re, text))
    summed = {name for each in found for name, _, _ in _terms(each)}
    defined = {plain_name(each[1]) for each in found} if role is Role.GENERATOR else summed
    symbol, start = _symbol(summed | defined), found[0].start() if role is Role.GENERATOR else 0
    of_these = rf"{symbol} *+{_PLUS}|(?:=|{_PLUS}) *+{symbol}|{_symbol(defined)} *+=(?! *+[2-9(\[]|\s*+$| *+\d\d)"
    of_others = rf"(?m)^[ \t]*+[A-Za-z]\w{{0,4}}(?:[\[(]\w[\])])? *+(?:=.*{_PLUS}|{_PLUS}.*=)"
    if stray := re.search(f"(?m){of_these}", left) or re.compile(of_others).search(left, start):
        cause = "this equation is not understood. Put each alone on its line, or write the matrix."
        raise document.source.error(stray.start(), cause)


def read(document: Document) -> list[Draft]:
    text = without(document.plain.text, (each.span for each in document.comments if "\n" not in each.text))
    for pattern, reader, role in ((_OUTPUT, _generator, Role.GENERATOR), (_CHECK, _checks, Role.CHECK)):
        found = list(pattern.finditer(text))
        # One amid a sentence may be only a remark on a matrix.
        lines = (each for each in found if text[each.start() - 1 : each.start()] in ("", "\n"))
        if not any(re.search(_PLUS, each["sum"]) for each in lines):
            continue
        check_length(len(found))
        if rows := reader(document.plain.text, found):
            _require_all_read(document, text, found, role)
            for each in (*found, *_CODEWORD.finditer(document.plain.text)):
                document.take(*each.span())
            return [Draft(found[0].start(), binary_ground(document, "A list of equations"), rows, role, "equations")]
    return []
