"""`catalog spectrum`."""

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example, ReadDb
from catalog.cli.shared.code_input import CodeInput, StoredLabel, read_or_find, takes_code
from catalog.cli.shared.options import BudgetOption, Ebn0, Json, Terms
from catalog.formats.spectrum_report import chosen_points, error_rates, spectrum_notes, spectrum_text
from ingest.errors import InputError, require
from ingest.limits import CERTIFY_BUDGET, SPECTRUM_TERMS, check_budget
from ingest.spectra.events import encoder_spectrum


@takes_code
def spectrum(
    given: CodeInput,
    label: StoredLabel = None,
    terms: Terms = SPECTRUM_TERMS,
    ebn0: Ebn0 = None,
    budget: BudgetOption = CERTIFY_BUDGET,
    db: ReadDb = None,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """Count an encoder's error events and bit errors, and bound its bit error rate."""
    check_budget(budget)
    points, readings = chosen_points(ebn0), read_or_find(given, label, db, example, as_json)
    is_all_binary = all(reading.code.q == 2 for reading in readings)
    require(is_all_binary or not ebn0, "The bounds on the bit error rate are for binary codes. Leave out --ebn0.")
    for number, reading in enumerate(readings, 1):
        name, encoder = reading.code.name, reading.encoder
        try:
            found = encoder_spectrum(encoder, terms, budget)
        except InputError as error:
            raise InputError(f"Entry {number}: {error}" if len(readings) > 1 else str(error)) from None
        output.say(*spectrum_notes(found, terms))
        is_binary = encoder.field.q == 2
        if as_json:
            rates = error_rates(found, points) if is_binary else None
            output.show_json({"name": name, **found.to_dict(), "error_rates": rates, "ignored": reading.ignored})
        else:
            title = ("\n" if number > 1 else "") + (f"{name}\n" if name else "")
            output.show(title + spectrum_text(found, points if is_binary else None))
