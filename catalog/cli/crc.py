"""`catalog crc`."""

from typing import Annotated

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example, ReadDb
from catalog.cli.shared.code_input import CodeInput, StoredLabel, read_uncut, takes_code
from catalog.cli.shared.options import BudgetOption, Ebn0, Json, Terms, count_option
from catalog.formats.frame_report import frame_json, frame_text
from catalog.formats.spectrum_report import chosen_points, spectrum_notes
from ingest.limits import CERTIFY_BUDGET, SPECTRUM_TERMS, check_budget
from ingest.packets.frame import frame_of
from ingest.packets.spectra import BestCrc, best_crc


def _verdict(found: BestCrc, degree: int) -> str:
    if found.is_complete:
        return f"The search was complete: none of the {found.tried:,} polynomials of degree {degree} is better."
    tried = f"{found.tried:,} of {1 << degree - 1:,} polynomials tried"
    return f"The search was not complete: a better CRC may exist ({tried}). Raise --budget to go further."


@takes_code
def crc(
    given: CodeInput,
    degree: Annotated[int, count_option("--degree", "The number of check bits.", 1)],
    label: StoredLabel = None,
    terms: Terms = SPECTRUM_TERMS,
    ebn0: Ebn0 = None,
    budget: BudgetOption = CERTIFY_BUDGET,
    db: ReadDb = None,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """Find the best CRC for a binary encoder on a short frame."""
    check_budget(budget)
    frame, points = frame_of(given.tail_biting, given.terminate), chosen_points(ebn0)
    for number, reading in enumerate(read_uncut(given, label, db, example, as_json)):
        name, found = reading.code.name, best_crc(reading.encoder, frame, degree, terms, budget)
        output.say(*spectrum_notes(found.spectrum, terms))
        if as_json:
            search = {"is_complete": found.is_complete, "tried": found.tried}
            output.show_json({"name": name, **frame_json(found.spectrum, points), **search})
        else:
            title = ("\n" if number else "") + (f"{name}\n" if name else "")
            output.show(f"{title}Best CRC found: --crc {found.crc}\n{_verdict(found, degree)}")
            output.show(frame_text(found.spectrum, points))
