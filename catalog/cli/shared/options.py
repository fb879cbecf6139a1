"""Options that several commands share."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from ingest.code_types import TYPES
from ingest.errors import InputError, require
from ingest.limits import MAX_TERMS

_LARGEST = 10**6


def count_option(name: str, help_text: str, least: int = 0) -> Any:
    """A whole number, kept within what SQLite and the bounds can take."""
    return typer.Option(name, min=least, max=_LARGEST, help=help_text)


DEFAULT_DB = Path("catalog.db")
Db = Annotated[Path, typer.Option("--db", envvar="CATALOG_DB", help="The catalogue file.")]
CodeType = Annotated[str | None, typer.Option("--type", help=f"Only codes of a type: {', '.join(TYPES)}.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON Lines, one object a result.")]
BudgetOption = Annotated[float, typer.Option("--budget", min=0, help="Seconds of search for each code.")]
Jobs = Annotated[int | None, typer.Option("--jobs", min=1, max=1024, help="Worker processes; default: all cores.")]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run the jobs on this Dask scheduler.")
]
LabelArgument = Annotated[
    str, typer.Argument(help="A code's label, as `catalog best` prints it, or a part of its name.")
]
MaxN = Annotated[int | None, count_option("--max-n", "Longest code.", 2)]
MaxDegree = Annotated[int | None, count_option("--max-degree", "Highest degree.")]


Terms = Annotated[int, typer.Option("--terms", min=1, max=MAX_TERMS, help="Weights to count, from the free distance.")]
Ebn0 = Annotated[
    list[float] | None, typer.Option("--ebn0", metavar="DB", help="Bound the error rates here; may be repeated.")
]


def read_shape(text: str) -> tuple[int, int]:
    """(n, k). The fraction is not reduced: 2/4 has two inputs and four outputs."""
    if not (found := re.fullmatch(r"\s*([0-9]{1,6})\s*/\s*([0-9]{1,6})\s*", text)):
        raise InputError(f"{text[:40]!r} is no rate. Give inputs/outputs, as in --rate 1/2.")
    k, n = map(int, found.groups())
    require(0 < k < n, f"A code needs 0 < k < n, which the rate {k}/{n} breaks. Give inputs/outputs, as in --rate 1/2.")
    return n, k


Delay = Annotated[int, count_option("--delay", "The steps within which a lost packet must be repaired.")]
