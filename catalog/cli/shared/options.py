"""Options that several commands share."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any

import typer

from ingest.code_types import TYPES
from ingest.errors import require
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
Length = Annotated[int | None, count_option("--n", "Length.", 2)]
Dimension = Annotated[int | None, count_option("--k", "Dimension.", 1)]
Degree = Annotated[int | None, count_option("--degree", "Degree; 0 for block codes.")]
MaxN = Annotated[int | None, count_option("--max-n", "Longest code.", 2)]
MaxDegree = Annotated[int | None, count_option("--max-degree", "Highest degree.")]
Terms = Annotated[int, typer.Option("--terms", min=1, max=MAX_TERMS, help="Weights to count, from the free distance.")]
Ebn0 = Annotated[
    list[float] | None, typer.Option("--ebn0", metavar="DB", help="Bound the error rates here; may be repeated.")
]
Delay = Annotated[int, count_option("--delay", "The steps within which a lost packet must be repaired.")]


def chosen_layout(layout: str, as_json: bool, choices: Collection[str]) -> str:
    """--json is short for --format json."""
    require(layout in choices, f"There is no format {layout!r}. Choose from {', '.join(choices)}.")
    require(not as_json or layout in ("table", "json"), "Give --json or --format, not both.")
    return "json" if as_json else layout


def check_shape(n: int | None, k: int | None, degree: int | None = None, max_degree: int | None = None) -> None:
    require(n is None or k is None or k < n, f"k = {k} and n = {n}, but a code needs k < n.")
    require(degree is None or max_degree is None, "Give --degree or --max-degree, not both.")
