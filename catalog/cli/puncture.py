"""`catalog puncture`."""

from fractions import Fraction
from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example, ReadDb
from catalog.cli.shared.code_input import CodeInput, StoredLabel, read_or_find, takes_code
from catalog.cli.shared.options import BudgetOption, Json, Terms, count_option
from catalog.formats.spectrum_report import chosen_points, error_rates, spectrum_notes, spectrum_text
from ingest.cells import read_rate
from ingest.errors import require
from ingest.limits import CERTIFY_BUDGET, SPECTRUM_TERMS, check_budget
from ingest.spectra.puncturing import Puncturing, best_pattern


def _verdict(found: Puncturing) -> str:
    counts = f"{found.tried:,} tried up to symmetry, {found.catastrophic:,} of them catastrophic"
    if found.is_complete:
        return f"The search was complete: no pattern of period {found.encoder.period} is better ({counts})."
    return f"The search was not complete: a better pattern may exist ({counts}). Raise --budget to go further."


@takes_code
def puncture(
    given: CodeInput,
    rate: Annotated[str, typer.Option("--rate", metavar="K/N", help="The rate wanted, such as 3/4.")],
    period: Annotated[int | None, count_option("--period", "Steps of the pattern; by default the fewest.", 1)] = None,
    label: StoredLabel = None,
    terms: Terms = SPECTRUM_TERMS,
    budget: BudgetOption = CERTIFY_BUDGET,
    db: ReadDb = None,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """Find the best puncturing pattern of a mother code for a rate."""
    check_budget(budget)
    wanted = Fraction(*read_rate(rate))
    require(
        (given.puncture, given.tail_biting, given.terminate) == (None, None, None),
        "Give the mother code without --puncture, --tail-biting and --terminate; use them with the pattern found.",
    )
    for number, reading in enumerate(read_or_find(given, label, db, example, as_json)):
        name, mother = reading.code.name, reading.encoder
        if mother.pattern:
            output.say("That code is punctured, so the search starts from its mother code.")
        found = best_pattern(mother.with_pattern(None), wanted, period, terms, budget)
        output.say(*spectrum_notes(found.spectrum, terms))
        points = chosen_points(None) if mother.field.q == 2 else None
        if as_json:
            search = {"is_complete": found.is_complete, "tried": found.tried, "catastrophic": found.catastrophic}
            rates = error_rates(found.spectrum, points) if points else None
            output.show_json(
                {"name": name, "pattern": found.pattern, **found.spectrum.to_dict(), **search, "error_rates": rates}
            )
        else:
            title = ("\n" if number else "") + (f"{name}\n" if name else "")
            output.show(f"{title}Best pattern found: --puncture '{found.pattern}'\n{_verdict(found)}")
            output.show(spectrum_text(found.spectrum, points))
