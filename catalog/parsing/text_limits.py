"""Refuses a text that is past the limits before it is parsed, which would take several seconds."""

import re
from itertools import groupby

from catalog.formats.alist import BLOCKS
from ingest.errors import require
from ingest.limits import MAX_DEGREE, MAX_LENGTH, MAX_TEXT_BYTES

_MAX_LINES, _MARGIN = 25_000, 8
_HEADER = re.compile(r"(?m)^[^\S\n]*+(\d{1,9})[^\S\n]++(\d{1,9})(?:[^\S\n]++(\d{1,9}))?[^\S\n]*+$")
_ROW_END = re.compile(r"\n|;|\\\\|(?<=[\]}]) *+,? *+(?=[\[{])")
_NO_ROW = re.compile(r"\b(?!row|check|alpha)[A-Za-z]{4}|[=:]\s*$")
_GAP = re.compile(r'[\w)}"][ \t,&|]++(?=-?[\w("\\])')


def fsm_end(text: str) -> int | None:
    """Where the two tables of a GNU Radio .fsm file end. The format makes all the rest a comment."""
    header = _HEADER.search(text, 0, 5000)
    inputs, states, symbols = map(int, header.groups("0")) if header else (0, 0, 0)
    if not header or min(inputs, symbols) < 2 or inputs == 3 or not 0 < states * inputs < len(text):
        return None
    row = rf"\s++(?:\d++[^\S\n]++){{{inputs - 1}}}\d++[^\S\n]*+(?=\n|\Z)"
    found = re.compile(rf"(?=\s+0\s)(?:{row}){{{2 * states}}}+(?!{row})").match(text, header.end())
    return found.end() if found else None


def _announced_lines(text: str) -> int:
    """The formats that may be longer than a matrix all open with their sizes."""
    first, second, third = map(int, header.groups("0")) if (header := _HEADER.search(text)) else (0, 0, 0)
    if "%%matrixmarket" in text.lower():
        return min(third or first * second, first * second) if max(first, second) <= MAX_LENGTH else 0
    is_alist = header and re.match(r"\s+\d+ +\d+ *\n", text[header.end() : header.end() + 40])
    fits = second <= MAX_LENGTH and (first <= MAX_LENGTH or BLOCKS in text)
    return 2 * second if fsm_end(text) else first + second if is_alist and fits else 0


def check_text(text: str) -> None:
    require(len(text) <= MAX_TEXT_BYTES, f"The text is past the limit of {MAX_TEXT_BYTES >> 20} MB. Give it as JSON.")
    rows, announced = [row for row in _ROW_END.split(text) if row and not row.isspace()], _announced_lines(text)
    cause = f"which is past the limit: a matrix has at most {MAX_LENGTH} rows and columns."
    require(len(rows) - announced <= _MAX_LINES, f"The text has {len(rows)} rows, {cause}")
    if announced or len(text) < 20_000 or not rows:
        return
    widths = [0 if _NO_ROW.search(row) else 1 + len(_GAP.findall(row)) for row in rows]
    require(sum(widths) <= 2 * MAX_LENGTH**2, f"The text has {sum(widths)} entries, {cause}")
    is_short = all(row.count("+") <= 2 * MAX_DEGREE * (w or MAX_LENGTH) for row, w in zip(rows, widths, strict=True))
    require(is_short, f"An entry has more terms than the limit allows, which is degree {MAX_DEGREE}.")
    # In brackets a row may take several lines, and a size beside a flat list may cut it into rows.
    ends, wide = sum(map(text.count, ("]", "}", ";", "\\\\"))), [each for each in widths if each > MAX_LENGTH + _MARGIN]
    height = max((len(list(run)) for width, run in groupby(widths, None if ends else bool) if width), default=0)
    is_flat = (0 < ends < height and ",\n" in text) or re.search(r"(?m)^\s*+\(\d+, ?\d+\)\s", text[:5000])
    require(height <= MAX_LENGTH + _MARGIN or is_flat, f"The text has {height} rows, {cause}")
    is_sized = len(wide) <= 2 and ends and re.search(r"\(|\]\[", text)
    require(not wide or is_sized, f"A row has {max(widths)} entries, {cause}")
