"""`catalog certify`."""

from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.code_input import CodeInput, StoredLabel, read_or_find, takes_code
from catalog.cli.shared.options import DEFAULT_DB, BudgetOption, Db, Json
from catalog.comparison import BestKnown
from catalog.formats import reports
from catalog.formats.encoder_facts import matches_json
from catalog.store.schema.stored_code import as_shown
from ingest.certify import certify as certify_code
from ingest.limits import CERTIFY_BUDGET, check_budget


@takes_code
def certify(
    given: CodeInput,
    label: StoredLabel = None,
    search_only: Annotated[bool, typer.Option("--search-only", help="Use no theorem.")] = False,
    budget: BudgetOption = CERTIFY_BUDGET,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Certify your own codes, compare them with the best stored, and store nothing."""
    check_budget(budget)
    readings = read_or_find(given, label, None if db == DEFAULT_DB else db, False, as_json, is_about_code=True)
    best_known = BestKnown.beside_example(db)
    for number, (code, ignored) in enumerate((each.code, each.ignored) for each in readings):
        certificate = certify_code(code, budget, theorems=not search_only).to_dict()
        recognition = best_known.recognise(code, certificate)
        if as_json:
            output.show_json({**certificate, "matches": matches_json(recognition), "ignored": ignored})
        else:
            text = reports.code_report(as_shown(certificate), best_known.compare(certificate), recognition, ignored)
            warning = reports.catastrophe_text(code)
            output.show(("\n" if number else "") + (f"{warning}\n" if warning else "") + text)
