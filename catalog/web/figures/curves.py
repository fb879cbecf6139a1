"""An encoder of a stored code, with its spectrum and its union bound, as the pages show them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from catalog.formats.octal import OctalEncoder, canonical_encoder, shown_encoder
from catalog.store.schema.rows import ShownCode
from catalog.web.figures.counting import Counter, Counts, ExactCounter, Missing
from ingest.limits import SPECTRUM_TERMS
from ingest.spectra.error_rates import DECISIONS, Decisions, Performance, UnionBound


def power_text(log10: float) -> str:
    """
    >>> power_text(-4.7595), power_text(-400.0001)
    ('1.74e-5', '1.00e-400')
    """
    exponent = math.floor(log10)
    mantissa, carry = f"{10 ** (log10 - exponent):.2e}".split("e")
    return f"{mantissa}e{exponent + int(carry)}"


@dataclass(frozen=True)
class Curve:
    """Without `counts`, `missing` says why."""

    code: ShownCode
    encoder: OctalEncoder
    counts: Counts | None
    missing: str = ""

    @cached_property
    def bound(self) -> UnionBound:
        assert self.counts is not None
        rate = self.code["k"] / self.code["n"]
        return UnionBound(self.counts.free_distance, self.counts.bit_errors, rate, self.counts.inputs)

    @cached_property
    def performance(self) -> dict[Decisions, Performance]:
        return {decisions: self.bound.performance(decisions) for decisions in DECISIONS}

    @property
    def gain_text(self) -> str:
        if self.counts is None:
            return self.missing
        figures, at_four = self.performance["soft"], self.error_rate_text(4, "soft")
        text = f"With soft decisions, the union bound of {len(self.counts.bit_errors)} terms "
        text += f"is {at_four} at 4 dB, and " if at_four else ""
        if figures["is_below_cutoff"]:
            return f"{text}is below 1e-5 wherever it holds, from {figures['cutoff_ebn0']:.2f} dB on."
        return f"{text}reaches 1e-5 at {figures['ebn0']:.2f} dB: a coding gain of {figures['gain']:.2f} dB."

    def error_rate_text(self, ebn0: float, decisions: Decisions) -> str | None:
        """None where the sum means nothing."""
        log10 = self.bound.log10_at(ebn0, decisions)
        return None if self.bound.is_below_cutoff(ebn0, decisions) or log10 > math.log10(0.5) else power_text(log10)


def _stored_counts(code: ShownCode, encoder: OctalEncoder) -> Counts | None:
    canonical, events, bit_errors = canonical_encoder(code), code["events"], code["bit_errors"]
    if events and bit_errors and canonical and encoder.rows == canonical.rows and not encoder.puncture:
        return Counts(code["free_distance_lower"], events[:SPECTRUM_TERMS], bit_errors[:SPECTRUM_TERMS], code["k"])
    return None


def curves_of(codes: Sequence[ShownCode], counter: Counter | ExactCounter) -> list[Curve]:
    """For each binary code, of the encoder that is shown for it."""
    pairs = [(code, encoder) for code in codes if (encoder := shown_encoder(code))]
    stored = [_stored_counts(*pair) for pair in pairs]
    counted = iter(counter.counts([pair[1] for pair, known in zip(pairs, stored, strict=True) if not known]))
    found = (known or next(counted) for known in stored)
    return [
        Curve(*pair, None, counts.reason) if isinstance(counts, Missing) else Curve(*pair, counts)
        for pair, counts in zip(pairs, found, strict=True)
    ]
