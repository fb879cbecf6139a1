"""Cuts a text into the cells of a table: CSV, Markdown or LaTeX. It knows nothing of what they mean."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple


class Line(NamedTuple):
    number: int  # in the text, from 1
    cells: list[str]


_TABULAR = re.compile(r"\\begin\{(tabular\*?|tabularx|longtable|array)\}(?:\[\w\])?")
_LATEX_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\*?\}|\\\\\*?(?:\[[-\w. ]*\])?|\\tabularnewline|\\.|.", re.DOTALL)
_RULES = re.compile(
    r"\\(?:hline|toprule|midrule|bottomrule|addlinespace|end(?:first)?head|end(?:last)?foot)\b"
    r"|\\(?:cline|cmidrule|rowcolor|noalign)(?:\(\w*\))?\{[^{}]*\}"
)
_SPANS = re.compile(r"\\multi(row|column)\{(\d{1,3})\}\{[^{}]*\}\{(.*)\}", re.DOTALL)
_STYLE = re.compile(r"\\(?:textbf|mathbf|boldsymbol|bm|emph|textit|texttt|mathtt|underline|text|mathrm)\{([^{}]*)\}")


def plain_cell(text: str) -> str:
    """Without the marks for mathematics, code and emphasis."""
    while (plainer := _STYLE.sub(r"\1", text)) != text:
        text = plainer
    text = re.sub(r"\$|\\[()]|`", "", text).replace("\xa0", " ").strip()
    return found[2] if (found := re.fullmatch(r"(\*\*|__)(.+)\1", text)) else text


def _latex_rows(text: str, start: int) -> Iterator[Line]:
    """From just after the name of the environment. A matrix in a cell has its own & and ends of lines."""
    cells, depth, number, is_layout = [""], 0, 0, True
    for token in _LATEX_TOKEN.finditer(text, start):
        word = token[0]
        depth += (word == "{" or word.startswith("\\begin")) - (word == "}" or word.startswith("\\end{"))
        if is_layout:  # the arguments that lay out the columns
            is_layout = depth > 0 or word.isspace() or text[token.end() :].startswith("{")
        elif depth < 0 or (not depth and word.startswith(("\\\\", "\\tabularnewline"))):
            yield Line(number, [_RULES.sub("", cell).strip() for cell in cells])
            if depth < 0:
                return
            cells = [""]
        elif word == "&" and not depth:
            number = text.count("\n", 0, token.start()) + 1 if len(cells) == 1 else number
            cells.append("")
        else:
            number = text.count("\n", 0, token.start()) + 1 if len(cells) == 1 and not word.isspace() else number
            cells[-1] += word
    yield Line(number, [_RULES.sub("", cell).strip() for cell in cells])


def _latex(text: str) -> Iterator[Line]:
    text = re.sub(r"(?<!\\)%.*", "", text)
    above: dict[int, tuple[int, str]] = {}  # by column, the rows that a \multirow has yet to fill, and its text
    starts = list(_TABULAR.finditer(text))
    for begin in [each for each in starts if each[1] != "array"] or starts[:1]:
        for number, given in _latex_rows(text, begin.end()):
            cells: list[str] = []
            for cell in given:
                left, spanning = above.pop(len(cells), (0, ""))
                if (span := _SPANS.fullmatch(cell)) and span[1] == "column":
                    cells += [span[3]] * int(span[2])
                    continue
                if span:
                    left, spanning, cell = int(span[2]), span[3], ""
                if left and not cell:
                    above[len(cells)], cell = (left - 1, spanning), spanning
                cells.append(cell)
            yield Line(number, cells)


def _markdown(text: str) -> Iterator[Line]:
    for number, line in enumerate(text.split("\n"), 1):
        if "|" in line and not re.fullmatch(r"[\s|:+=-]*", line):
            inner = line.strip().removeprefix("|").removesuffix("|")
            yield Line(number, [cell.replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", inner)])


def _delimited(text: str, delimiter: str) -> Iterator[Line]:
    reader, number = csv.reader(text.splitlines(keepends=True), delimiter=delimiter, skipinitialspace=True), 1
    with suppress(csv.Error):
        for cells in reader:
            yield Line(number, cells)
            number = reader.line_num + 1
        return
    yield Line(number, ["a cell that is too long, and all that follows it"])


def layouts(text: str) -> Iterator[Iterator[Line]]:
    """Each way in which the text might be a table. Empty lines are left out."""
    ways = [_latex(text)] if _TABULAR.search(text) else [_markdown(text), *(_delimited(text, mark) for mark in ",;\t")]
    for lines in ways:
        plain = (Line(number, list(map(plain_cell, cells))) for number, cells in lines)
        yield (line for line in plain if any(line.cells))
