"""`catalog verify`, and its count of what was proved again and what was taken on trust."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from catalog.catalogue import Catalog
from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example
from catalog.cli.shared.options import DEFAULT_DB, CodeType, Db, Jobs, Json, count_option
from catalog.cli.shared.progress import Terminal
from catalog.parsing.files import is_database, read_json, read_text
from catalog.running import lone_claims
from catalog.running.verification import Verification
from catalog.store.schema.rows import ShownCode
from catalog.verify.tables.exhaustions import EXHAUSTION_FACTOR
from catalog.wording.standing import standing_text
from ingest.cells import Parameters, check_cell
from ingest.errors import InputError, require
from ingest.limits import VERIFY_BUDGET, check_budget
from ingest.properties import property_named
from ingest.wording import distance_text

_BUDGET_HELP = f"With --deep: seconds for each code. An exhaustion gets {EXHAUSTION_FACTOR:g} times as many."


def _certificates(source: str) -> list[Any]:
    certificates = read_json(read_text(source))
    are_certificates = certificates and all(isinstance(c, dict) and "evidence" in c for c in certificates)
    require(
        are_certificates, f"{source} holds no certificate. Make one with `catalog certify --json` or `catalog export`."
    )
    return list(certificates)


def _one_claim(
    catalog: Catalog, q: int | None, parameters: Parameters, code_type: str | None, sought: str | None
) -> ShownCode:
    if q is not None and sought is None:
        code = lone_claims.of_cell(catalog, check_cell(q, *parameters), code_type)
        output.say(f"Checking {code['label']}, of free distance {distance_text(code)}; {standing_text(code)}.")
    elif q is None and sought is not None and code_type is None:
        code = lone_claims.of_smallest_field(catalog, parameters, property_named(sought))
        output.say(f"Checking {code['label']}, and that no field below GF({code['q']}) has such a code.")
    else:
        raise InputError("Give --q, and perhaps --type, for a cell; or else --property for a smallest field.")
    return code


def verify(
    source: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help="A certificate or a catalogue; by default that of --db.")
    ] = None,
    deep: Annotated[bool, typer.Option("--deep", help="Repeat the searches too, where they are within reach.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on each search that was not repeated.")] = False,
    budget: Annotated[float, typer.Option("--budget", help=_BUDGET_HELP)] = VERIFY_BUDGET,
    resume: Annotated[
        Path | None,
        typer.Option(metavar="LOG", help="With --deep: keep the finished exhaustive searches here, and skip those."),
    ] = None,
    q: Annotated[int | None, typer.Option("--q", help="Check one cell alone: its field size.")] = None,
    n: Annotated[int | None, count_option("--n", "Its length.", 2)] = None,
    k: Annotated[int | None, count_option("--k", "Its dimension.", 1)] = None,
    degree: Annotated[int | None, count_option("--degree", "Its degree.")] = None,
    code_type: CodeType = None,
    sought: Annotated[
        str | None, typer.Option("--property", help="In place of --q: check the smallest field for this, such as mdp.")
    ] = None,
    jobs: Jobs = None,
    db: Db = DEFAULT_DB,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """Check a catalogue, one cell or a certificate, with code that the certifier does not share."""
    check_budget(budget)
    require(deep or resume is None, "--resume is for the searches that --deep repeats. Give both.")
    require(not (example and source), "Give a file or --example, not both.")
    is_catalogue = source is None or is_database(source)
    checked = Catalog.example() if example else Catalog(source or db) if is_catalogue else _certificates(str(source))
    if any(each is not None for each in (q, n, k, degree, code_type, sought)):
        if n is None or k is None or degree is None or not isinstance(checked, Catalog):
            raise InputError("To check one claim of a catalogue, give --n, --k and --degree, and --q or --property.")
        checked = [_one_claim(checked, q, (n, k, degree), code_type, sought)]
    result = Verification(deep=deep, strict=strict)
    for report in result.check(checked, budget, jobs, Terminal(), resume):
        if as_json:
            output.show_json({"ok": not report.failures, **asdict(report)})
        else:
            for check, problem in report.failures.items():
                output.show(f"FAILED {report.label}: {check}: {problem}")
    (output.say if as_json else output.show)("\n".join(result.lines()))
    if not result.ok:
        raise typer.Exit(1)
