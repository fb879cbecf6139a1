"""The functions of the Python API that read, write and measure an encoder."""

from collections.abc import Mapping
from dataclasses import fields
from fractions import Fraction
from typing import Any

from catalog.formats.exports import export_named
from catalog.formats.stored_encoder import stored_encoder
from catalog.parsing.assembly import Reading
from catalog.parsing.options import ReadOptions
from catalog.parsing.reading import read_codes
from catalog.store.schema.stored_code import as_shown
from ingest.algebra.code import Code, CodeLike, as_code
from ingest.algebra.validation import is_integer
from ingest.cells import read_rate
from ingest.certificate import Certificate
from ingest.certify import certify
from ingest.errors import require, whole_number
from ingest.limits import CERTIFY_BUDGET, SPECTRUM_TERMS, check_budget
from ingest.spectra.encoder import Encoder
from ingest.spectra.events import Spectrum, encoder_spectrum
from ingest.spectra.puncturing import Puncturing, best_pattern


def read_options(options: dict[str, Any]) -> ReadOptions:
    known = [field.name for field in fields(ReadOptions)]
    for key, value in options.items():
        require(key in known, f"There is no option {key!r}. Choose from {', '.join(known)}.")
        options[key] = value.tolist() if hasattr(value, "tolist") else value  # numpy's numbers and arrays
    for key in ("q", "cyclic", "circulant", "tail_biting", "terminate"):
        require(options.get(key) is None or is_integer(options[key]), f"Give {key} as a whole number.")
    for key in ("modulus", "constraint_length"):  # a number or a list means what it does as text
        options[key] = None if options.get(key) is None else str(options[key])
    require(isinstance(options.get("puncture") or "", str), "Give the puncturing pattern as text, such as '110;101'.")
    return ReadOptions(**options)


def _one_reading(text: str, options: dict[str, Any]) -> Reading:
    require(isinstance(text, str), "Give the code as text; Code.from_dict and Code.from_galois take other forms.")
    readings = read_codes(text, read_options(options))
    require(len(readings) == 1, f"The text holds {len(readings)} codes. Give one at a time.")
    return readings[0]


def parse(text: str, **options: Any) -> Code:
    """The code of a generator matrix G(D), or of a parity check, in any notation that `catalog certify` reads.

    The code is the row space of G(D) over the rational functions, so all of its encoders give the same `Code`. The
    options are the command's, such as `q=8`, `parity_check=True` or `octal="matlab"`.

    >>> parse("1, (1+D^2)/(1+D+D^2)") == parse("7 5", octal="matlab")
    True
    """
    return _one_reading(text, options).code


def parse_encoder(text: str, **options: Any) -> Encoder:
    """As `parse`, but it keeps G(D) as given. Which input gives which codeword decides the bit errors.

    >>> parse_encoder("1, (1+D^2)/(1+D+D^2)").is_recursive
    True
    """
    return _one_reading(text, options).encoder


def export(code: CodeLike, notation: str) -> str:
    """A code in a notation of `catalog export`, over the Conway field. One that has no certificate is certified first.

    >>> export(parse("1+D^2, 1+D+D^2"), "matlab").splitlines()[-1]
    'trellis = poly2trellis([3], [5 7]);'
    """
    return export_named(notation).text(as_shown(certificate_values(code)))


def certificate_values(code: CodeLike) -> Mapping[str, Any]:
    """The JSON form of its certificate."""
    if isinstance(code, Mapping) and "free_distance_lower" in code:
        return code
    return (code if isinstance(code, Certificate) else certify(code)).to_dict(conway=True)


def encoder_of(given: CodeLike) -> Encoder:
    if isinstance(given, Encoder):
        return given
    if isinstance(given, Mapping) and "label" in given:
        return stored_encoder(given)
    return Encoder.from_code(as_code(given))


def spectrum(encoder: CodeLike, terms: int = SPECTRUM_TERMS, *, budget: float = CERTIFY_BUDGET) -> Spectrum:
    """The numbers of error events and of their bit errors, for so many weights from the free distance on.

    An error event is a path that leaves the zero state once and returns to it. A `Code` stands for its minimal
    encoder, and a stored one for its published one.

    >>> found = spectrum(parse_encoder("171 133", octal="matlab"), terms=3)
    >>> found.free_distance, found.events, found.bit_errors
    (10, [11, 0, 38], [36, 0, 211])
    """
    check_budget(budget)
    return encoder_spectrum(encoder_of(encoder), whole_number(terms, "terms"), budget)


def best_puncturing(
    mother: CodeLike,
    rate: str | Fraction,
    *,
    period: int | None = None,
    terms: int = SPECTRUM_TERMS,
    budget: float = CERTIFY_BUDGET,
) -> Puncturing:
    """The pattern with the largest free distance at that rate, and then the fewest bit errors.

    To puncture is to leave out some outputs of a mother encoder, by a pattern that repeats every `period` steps.

    >>> best = best_puncturing(parse_encoder("171 133", octal="matlab"), "3/4")
    >>> best.pattern, best.free_distance
    ('101;110', 5)
    """
    check_budget(budget)
    period, terms = period and whole_number(period, "period"), whole_number(terms, "terms")
    wanted = rate if isinstance(rate, Fraction) else Fraction(*read_rate(str(rate)))
    return best_pattern(encoder_of(mother), wanted, period, terms, budget)
