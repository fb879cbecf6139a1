"""`catalog verify`, and its count of what was proved again and what was taken on trust."""

from dataclasses import asdict
from typing import Annotated, Any

import typer

from catalog.catalogue import Catalog
from catalog.cli.shared import output
from catalog.cli.shared.options import DEFAULT_DB, Db, Jobs, Json
from catalog.cli.shared.progress import Terminal
from catalog.parsing.files import is_database, read_json, read_text
from catalog.running.verification import Verification
from catalog.verify.tables.exhaustions import EXHAUSTION_FACTOR
from ingest.errors import require
from ingest.limits import VERIFY_BUDGET, check_budget

_BUDGET_HELP = f"With --deep: seconds for each code. An exhaustion gets {EXHAUSTION_FACTOR:g} times as many."


def _certificates(source: str) -> list[Any]:
    certificates = read_json(read_text(source))
    are_certificates = certificates and all(isinstance(c, dict) and "evidence" in c for c in certificates)
    require(
        are_certificates, f"{source} holds no certificate. Make one with `catalog certify --json` or `catalog export`."
    )
    return list(certificates)


def verify(
    source: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help="A certificate or a catalogue; by default that of --db.")
    ] = None,
    deep: Annotated[bool, typer.Option("--deep", help="Repeat the searches too, where they are within reach.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on each search that was not repeated.")] = False,
    budget: Annotated[float, typer.Option("--budget", help=_BUDGET_HELP)] = VERIFY_BUDGET,
    jobs: Jobs = None,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Check a catalogue or a certificate with code that the certifier does not share."""
    check_budget(budget)
    checked = Catalog(source or db) if source is None or is_database(source) else _certificates(source)
    result = Verification(deep=deep, strict=strict)
    for report in result.check(checked, budget, jobs, Terminal()):
        if as_json:
            output.show_json({"ok": not report.failures, **asdict(report)})
        else:
            for check, problem in report.failures.items():
                output.show(f"FAILED {report.label}: {check}: {problem}")
    (output.say if as_json else output.show)("\n".join(result.lines()))
    if not result.ok:
        raise typer.Exit(1)
