"""The functions of the Python API that read, write and measure an encoder."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from catalog.formats.exports import export_named
from catalog.formats.stored_encoder import stored_encoder
from catalog.parsing.assembly import Reading
from catalog.parsing.options import ReadOptions
from catalog.parsing.reading import read_codes
from catalog.store.schema.stored_code import as_shown
from ingest.algebra.code import Code
from ingest.algebra.validation import is_integer
from ingest.certificate import Certificate
from ingest.errors import InputError, require
from ingest.limits import CERTIFY_BUDGET, SPECTRUM_TERMS
from ingest.spectra.encoder import Encoder
from ingest.spectra.events import Spectrum, encoder_spectrum
from ingest.spectra.puncturing import Puncturing, best_pattern


def _one_reading(text: str, options: dict[str, Any]) -> Reading:
    require(isinstance(text, str), "Give the code as text; Code.from_dict and Code.from_galois take other forms.")
    require(options.get("q") is None or is_integer(options["q"]), "Give q as a whole number.")
    for key in ("modulus", "constraint_length"):  # a number or a list means what it does as text
        options[key] = None if options.get(key) is None else str(options[key])
    require(isinstance(options.get("puncture") or "", str), "Give the puncturing pattern as text, such as '110;101'.")
    readings = read_codes(text, ReadOptions(**options))
    require(len(readings) == 1, f"The text holds {len(readings)} codes. Give one at a time.")
    return readings[0]


def parse(text: str, **options: Any) -> Code:
    """One code in any notation. The options are the fields of ReadOptions.

    >>> parse("1, (1+D^2)/(1+D+D^2)") == parse("7 5", octal="matlab")
    True
    """
    return _one_reading(text, options).code


def parse_encoder(text: str, **options: Any) -> Encoder:
    """As `parse`, but it keeps the encoder as given, on which the bit errors depend."""
    return _one_reading(text, options).encoder


def export(code: Certificate | Mapping[str, object], notation: str) -> str:
    """A certificate or a stored code in a notation of `catalog export`, over the Conway field."""
    require(isinstance(code, Certificate | Mapping), "Give a stored code, or a certificate from certify(code).")
    return export_named(notation).text(as_shown(code.to_dict(conway=True) if isinstance(code, Certificate) else code))


Encodable = Encoder | Code | Mapping[str, Any]


def _encoder(given: Encodable) -> Encoder:
    if isinstance(given, Encoder):
        return given
    if isinstance(given, Code):
        return Encoder.from_code(given)
    require(isinstance(given, Mapping) and "label" in given, "Give an Encoder from parse_encoder, or a code.")
    return stored_encoder(given)


def read_rate(rate: str | Fraction) -> Fraction:
    if isinstance(rate, Fraction):
        return rate
    if found := re.fullmatch(r"\s*([0-9]{1,6})\s*/\s*([1-9][0-9]{0,5})\s*", str(rate)):
        return Fraction(int(found[1]), int(found[2]))
    raise InputError(f"{str(rate)[:40]!r} is not a rate. Give a fraction, such as 3/4.")


def spectrum(encoder: Encodable, terms: int = SPECTRUM_TERMS, *, budget: float = CERTIFY_BUDGET) -> Spectrum:
    """Error events and bit errors. A `Code` stands for its minimal encoder, and a stored one for its published one."""
    return encoder_spectrum(_encoder(encoder), terms, budget)


def best_puncturing(
    mother: Encodable,
    rate: str | Fraction,
    *,
    period: int | None = None,
    terms: int = SPECTRUM_TERMS,
    budget: float = CERTIFY_BUDGET,
) -> Puncturing:
    """The pattern with the largest free distance at that rate, such as "3/4", and then the fewest bit errors."""
    return best_pattern(_encoder(mother), read_rate(rate), period, terms, budget)
