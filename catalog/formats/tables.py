"""Any table as CSV or LaTeX, with no final line break. A spreadsheet never runs users' text as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

_FIELD = re.compile(r'"[^"]*(?:""[^"]*)*"|[^,\r\n]+')
_FORMULA = re.compile(r'("?)(?=[\t\r]|\s*[=+\-@])(?![-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?$)')


def defuse_rows(text: str) -> str:
    """Puts an apostrophe before each field that starts like a formula and is no plain number.

    >>> defuse_rows('=1+1,-5,"@a,=b",x=y')
    '\\'=1+1,-5,"\\'@a,=b",x=y'
    """

    def defused(field: re.Match[str]) -> str:
        start = _FORMULA.match(field[0])
        return f"{start[1]}'{field[0][start.end() :]}" if start else field[0]

    return _FIELD.sub(defused, text)


def _csv_value(value: object) -> object:
    if isinstance(value, list):
        return " ".join(map(str, value))
    return int(value) if isinstance(value, bool) else value


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> str:
    """Flags are 1 or 0, and what is undecided is empty."""
    text = io.StringIO()
    writer = csv.writer(text)  # with its usual line end it quotes both kinds of line break
    writer.writerow(columns)
    writer.writerows([_csv_value(row.get(key)) for key in columns] for row in rows)
    return defuse_rows(text.getvalue()).replace("\r\n", "\n").removesuffix("\n")


def latex_table(alignment: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = (" & ".join(row) + r" \\" for row in (header, *rows))
    return "\n".join([rf"\begin{{tabular}}{{{alignment}}}", head, r"\hline", *body, r"\end{tabular}"])
