"""`catalog construct`. Its options are the family's own list of parameters."""

import argparse
from collections.abc import Callable
from dataclasses import asdict
from typing import Annotated, Any, NoReturn

import typer

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import store_entries
from catalog.cli.shared.options import DEFAULT_DB, BudgetOption, Db, Json
from catalog.formats import reports
from catalog.parsing.reading import read_matrix_file
from catalog.store.schema.stored_code import as_shown
from ingest.constructions import FAMILY_NAMES, family_named
from ingest.constructions.family import LARGEST_OPTION, Arguments, Family, option_name
from ingest.errors import InputError
from ingest.job import Job
from ingest.limits import CERTIFY_BUDGET
from ingest.running.handlers import certified_entry


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def integer(text: str) -> int:
    if abs(int(text)) > LARGEST_OPTION:
        raise ValueError(text)
    return int(text)


def integers(text: str) -> list[int]:
    return [integer(part) for part in text.replace(",", " ").split()]


_READERS: dict[str, Callable[[str], Any]] = {"integer": integer, "integers": integers, "text": str, "matrix": str}


def read_family_options(family: Family, words: list[str]) -> Arguments:
    parser = _Parser(
        prog=f"catalog construct {family.name}",
        description=f"{family.summary} {family.citation}.",
        epilog="It also takes --add, --budget, --db and --json.",
        allow_abbrev=False,
        argument_default=argparse.SUPPRESS,
    )
    for name, kind, text in family.parameters:
        if kind == "switch":
            parser.add_argument(option_name(name), action="store_true", help=text)
        else:
            metavar = "FILE" if kind == "matrix" else None
            parser.add_argument(option_name(name), type=_READERS[kind], metavar=metavar, help=text)
    arguments = vars(parser.parse_args(words))
    for name, kind, _ in family.parameters:
        if kind == "matrix" and name in arguments:
            arguments[name] = read_matrix_file(arguments[name])
    return arguments


# Its options depend on the family, so it reads them itself.
SETTINGS = {"context_settings": {"allow_extra_args": True, "ignore_unknown_options": True}, "add_help_option": False}


def construct(
    context: typer.Context,
    family: Annotated[str | None, typer.Argument(help=", ".join(FAMILY_NAMES))] = None,
    store: Annotated[bool, typer.Option("--add", help="Store the code too.")] = False,
    budget: BudgetOption = CERTIFY_BUDGET,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Build and certify one code of a family.

    `catalog construct FAMILY --help` lists the family's own options.
    """
    if family in (None, "-h", "--help"):
        output.show(context.get_help())
        raise typer.Exit(0 if family else 2)
    chosen = family_named(str(family))
    job = Job("construct", chosen.name, read_family_options(chosen, context.args), budget, threads=None)
    built = chosen.build(**job.arguments)
    for note in built.code.notes:
        output.say(note)
    entry = certified_entry(built, job)
    result = dict(entry.certificate) | {"provenance": [asdict(origin) for origin in entry.provenance]}
    result["sparse_check"] = entry.sparse_check
    if store:
        output.say(f"{built.code.label}: {store_entries(db, [entry])[0]}")
    if as_json:
        output.show_json(result)
    else:
        output.show(reports.code_report(as_shown(result)))
