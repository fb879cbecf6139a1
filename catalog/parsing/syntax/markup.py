"""Blanks out what carries no meaning: prompts, imports, and the markup of Markdown and LaTeX."""

import re
from typing import NamedTuple

from catalog.parsing.syntax.rules import rules
from catalog.parsing.syntax.text import blank

_SAME_AS = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2009\u200b\u200c\u200d\u2060\u202f\u3000\x1a\ufeff\r\f\v", " ")
    | dict.fromkeys("\u2212\u2013\u2010\u2011", "-")
    | dict.fromkeys("⎡⎢⎣⎤⎥⎦⎛⎜⎝⎞⎟⎠│", "|")
    | dict.fromkeys("┌┐└┘", " ")
    | dict.fromkeys("\u2018\u2019\u2032ᵀ", "'")
    | dict.fromkeys("“”", '"')
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
    | dict(zip("\U0001d53d\u2124\U0001d6fc\U0001d437⊕≜\uff0c\uff1b\uff1a", "FZ\u03b1D+=,;:", strict=True))
)
_PROMPT = r"(?m)^ *+(?:>>>|sage:|gap>|julia>|magma>|octave(?::\d+)?>|In ?\[\d*\]:=?|-->|>>|>(?= ))[ \t]*+"
_DEFINE = re.compile(r"(?m)^ *+# ?define[ \t]+(\w+)[ \t](?=[ \t]*+\S)")
_NOISE = rules("noise")
_FONT = r"\\(?:math(?:bf|rm|bb|it|sf|tt|cal)|text(?:bf|rm|it|tt)?|boldsymbol|bm|mbox|operatorname|vec)"
_FONTS = re.compile(rf"{_FONT} ?\{{([^{{}}\n]{{0,200}})\}}|\{{\\(?:bf|rm|it) ([^{{}}\n]{{0,80}})\}}|{_FONT} (\w)")
_BOLD = re.compile(r"(?<![\w)\]])\*\*([A-Za-z][^*\n]{0,80})\*\*")
_RULE = r"(?m)^(?=[^\n]*?(?:---|===|:-|-:|-\|-|\|-+\||───))[-=+|:,;\"\[\] \t─]++$"
_GAP_DISPLAY = re.compile(r"(?m)^(?:[ \t]*+(?:\.|\d++|z(?:\^\d++)?)(?![^ \t\n]))++[ \t]*+$")
_EQUATION_NUMBER = re.compile(
    r"(?:(?<=[\w)\]}.,])[ \t]++|^[ \t]*+)\((?P<section>(?:[Ee]q\.? ?)?(?:(?:\d{1,2}|[A-Z])[-.]){0,5})"
    r"(?P<number>[1-9]\d{0,2})[a-z]?\)[ \t]*+$"
)


class Plain(NamedTuple):
    """`prompts` are the places where a typed command starts, and `rules` those of the rules of tables."""

    text: str
    prompts: frozenset[int]
    rules: list[int]


def _without_equation_numbers(text: str) -> str:
    """(8.3) is one. (3) or (3-1) could be a factor or a base, so it must count up beside a list of polynomials."""
    lines = text.split("\n")
    ends = [(place, found) for place, line in enumerate(lines) if (found := _EQUATION_NUMBER.search(line))]
    numbers = [int(found["number"]) for _, found in ends]
    count_up = len(ends) > 1 and numbers == list(range(numbers[0], numbers[0] + len(ends)))
    for place, found in ends:
        before = lines[place][: found.start()]
        if re.search("[.A-Za-z]", found["section"]):
            is_number = "=" in before or before[-1:] in "]}"
        else:
            is_number = count_up and re.search("[DxXz]", before.partition("=")[2]) is not None
        if is_number:
            lines[place] = before.ljust(len(lines[place]))
    return "\n".join(lines)


def without_markup(text: str) -> Plain:
    text = text.translate(_SAME_AS)
    if ">>>" in text:
        text = blank(r"(?m)^ *+\.\.\.(?= +\S)", text)
    prompts = frozenset(found.end() for found in re.finditer(_PROMPT, text))
    text = blank(_PROMPT, text)
    text = _DEFINE.sub(lambda found: f"int {found[1]}=".rjust(len(found[0])), text)
    for pattern in (_BOLD, _FONTS, _FONTS):
        text = pattern.sub(lambda found: found[found.lastindex or 0].rjust(len(found[0])), text)
    for noise in _NOISE.values():
        text = blank(noise, text)
    text = _without_equation_numbers(text)
    ruled = [found.start() for found in re.finditer(_RULE, text)]
    text = blank(_RULE, text)
    return Plain(_GAP_DISPLAY.sub(lambda found: found[0].replace(".", "0"), text), prompts, ruled)
