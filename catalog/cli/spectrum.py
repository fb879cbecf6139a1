"""`catalog spectrum`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example, ReadDb
from catalog.cli.shared.code_input import CodeInput, StoredLabel, read_or_find, read_uncut, takes_code
from catalog.cli.shared.options import BudgetOption, Ebn0, Json, Terms
from catalog.formats.frame_report import frame_json, frame_text
from catalog.formats.spectrum_report import chosen_points, error_rates, spectrum_notes, spectrum_text
from ingest.errors import InputError, require
from ingest.limits import CERTIFY_BUDGET, SPECTRUM_TERMS, check_budget
from ingest.packets.frame import Frame, frame_of
from ingest.packets.spectra import FrameSpectrum, spectrum_on
from ingest.spectra.encoder import Encoder


def _described(
    encoder: Encoder, frame: Frame | None, terms: int, budget: float, points: Sequence[float], as_json: bool
) -> dict[str, object] | str:
    found, is_binary = spectrum_on(encoder, frame, terms, budget), encoder.field.q == 2
    output.say(*spectrum_notes(found, terms))
    if isinstance(found, FrameSpectrum):
        return frame_json(found, points) if as_json else frame_text(found, points)
    if as_json:
        return {**found.to_dict(), "error_rates": error_rates(found, points) if is_binary else None}
    return spectrum_text(found, points if is_binary else None)


@takes_code
def spectrum(
    given: CodeInput,
    label: StoredLabel = None,
    crc: Annotated[
        str | None, typer.Option(metavar="HEX", help="The frame's CRC, with its highest term, as in 0x107.")
    ] = None,
    terms: Terms = SPECTRUM_TERMS,
    ebn0: Ebn0 = None,
    budget: BudgetOption = CERTIFY_BUDGET,
    db: ReadDb = None,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """Count an encoder's error events, or the light words of a frame, and bound the error rates."""
    check_budget(budget)
    asked = given.tail_biting, given.terminate, crc
    frame = None if asked == (None, None, None) else frame_of(*asked)
    read = read_uncut if frame else read_or_find
    points, readings = chosen_points(ebn0), read(given, label, db, example, as_json)
    is_all_binary = all(reading.code.q == 2 for reading in readings)
    require(is_all_binary or not ebn0, "The bounds on the bit error rate are for binary codes. Leave out --ebn0.")
    for number, reading in enumerate(readings, 1):
        name = reading.code.name
        try:
            found = _described(reading.encoder, frame, terms, budget, points, as_json)
        except InputError as error:
            raise InputError(f"Entry {number}: {error}" if len(readings) > 1 else str(error)) from None
        if isinstance(found, dict):
            output.show_json({"name": name, **found, "ignored": reading.ignored})
        else:
            output.show(("\n" if number > 1 else "") + (f"{name}\n" if name else "") + found)
