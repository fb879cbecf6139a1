"""`catalog certify`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.code_input import CodeInput, StoredLabel, echo, read_or_find, takes_code
from catalog.cli.shared.options import DEFAULT_DB, BudgetOption, Db, Jobs, Json
from catalog.cli.shared.progress import Terminal
from catalog.formats import reports
from catalog.refereeing.rows import Row, Submission, read_submission
from catalog.refereeing.standing import BestKnown
from catalog.refereeing.summary import LAYOUTS, summary_table, tally_text, verdict_facts
from catalog.refereeing.verdicts import Verdict, verdicts
from catalog.store.schema.stored_code import as_shown
from ingest.errors import require
from ingest.kernels.budget import available_cores
from ingest.limits import CERTIFY_BUDGET, check_budget


def _submitted(given: CodeInput, label: str | None, db: Path, is_quiet: bool) -> Submission:
    if label is not None or not given.ways:
        (reading,) = read_or_find(given, label, None if db == DEFAULT_DB else db, False, is_quiet, is_about_code=True)
        return Submission([Row(1, reading, {})])
    submission = read_submission(given.text(), given.options())
    output.say(*submission.notes, *(f"Error: {problem}" for problem in submission.problems))
    for row in submission.rows:
        if submission.is_table:
            output.say(*(f"Row {row.number}: {note}" for note in row.reading.notes if is_quiet))
        else:
            echo(row.reading, is_quiet)
    return submission


def _report(verdict: Verdict, is_table: bool) -> Iterable[str]:
    reading = verdict.row.reading
    if is_table:
        yield f"Row {verdict.row.number}" + (f": {reading.report()}" if reading.rows else "")
        yield from (note for note in reading.notes if not reading.code.input_catastrophic)
    yield from filter(None, [reports.catastrophe_text(reading.code)])
    code, facts = as_shown(verdict.certificate), verdict_facts(verdict)
    yield reports.code_report(code, verdict.comparison, verdict.recognition, reading.ignored, facts)


@takes_code
def certify(
    given: CodeInput,
    label: StoredLabel = None,
    search_only: Annotated[bool, typer.Option("--search-only", help="Use no theorem.")] = False,
    layout: Annotated[
        str | None, typer.Option("--format", help=f"Print only the summary, as: {', '.join(LAYOUTS)}.")
    ] = None,
    budget: BudgetOption = CERTIFY_BUDGET,
    jobs: Jobs = None,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Certify your own codes, or a paper's table of them, and compare them with the best known.

    It checks any claimed values, and stores nothing. It exits with 1 if a claim is false.
    """
    check_budget(budget)
    require(layout in (None, *LAYOUTS), f"There is no format {layout!r}. Choose from {', '.join(LAYOUTS)}.")
    require(not (layout and as_json), "Give --json or --format, not both.")
    submission, found = _submitted(given, label, db, as_json or bool(layout)), list[Verdict]()
    rows, unread, is_many = submission.rows, submission.problems, len(submission.rows) > 1 or submission.is_table
    results = verdicts(rows, BestKnown.beside_example(db), budget, jobs or available_cores(), not search_only)
    for verdict in Terminal().track(results, len(rows), "Certifying") if is_many else results:
        if isinstance(verdict, str):
            output.say(f"Error: {verdict}")
            unread.append(verdict)
            continue
        found.append(verdict)
        if as_json:
            output.show_json(verdict.to_dict())
        elif not layout:
            output.show("\n".join(_report(verdict, submission.is_table)) + "\n" * is_many)
    if found and not as_json and (layout or is_many):
        output.show(summary_table(found, unread, layout or "table"))
    output.say(tally_text(found, len(unread)) if is_many else None)
    if (is_false := any(verdict.claims_hold is False for verdict in found)) or unread:
        raise typer.Exit(1 if is_false else 2)
