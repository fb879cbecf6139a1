"""A spectrum and its union bounds, as text and as JSON."""

from collections.abc import Sequence
from typing import TypedDict

from catalog.formats.plain_text import aligned
from ingest.errors import require
from ingest.spectra.error_rates import DECISIONS, HIGHEST_DB, LOWEST_DB, TARGET, Performance
from ingest.spectra.events import Spectrum

CUTOFF_NOTE = "  * Past the channel's cutoff rate, where the terms left out matter: not to be relied on."
_USUAL_EBN0 = (3.0, 4.0, 5.0, 6.0, 7.0)


class BoundPoint(TypedDict):
    ebn0: float
    soft: float
    hard: float


class ErrorRates(TypedDict):
    target: float
    soft: Performance
    hard: Performance
    bounds: list[BoundPoint]


def chosen_points(ebn0: Sequence[float] | None) -> Sequence[float]:
    is_valid = all(LOWEST_DB <= point <= HIGHEST_DB for point in ebn0 or ())
    require(is_valid, f"Give --ebn0 from {LOWEST_DB:g} to {HIGHEST_DB:g} dB.")
    return ebn0 or _USUAL_EBN0


def error_rates(spectrum: Spectrum, points: Sequence[float]) -> ErrorRates:
    bound = spectrum.union_bound()
    return {
        "target": TARGET,
        "soft": bound.performance("soft"),
        "hard": bound.performance("hard"),
        "bounds": [{"ebn0": at, "soft": bound.at(at, "soft"), "hard": bound.at(at, "hard")} for at in points],
    }


def _rates_text(spectrum: Spectrum, points: Sequence[float]) -> list[str]:
    bound = spectrum.union_bound()
    both = [bound.performance(decisions) for decisions in DECISIONS]
    rows = [["", "soft", "hard"]]
    for at in points:
        cells = [f"{bound.at(at, kind):.3e}{' *' * bound.is_below_cutoff(at, kind)}" for kind in DECISIONS]
        rows.append([f"at Eb/N0 = {at:g} dB", *cells])
    rows += [
        ["Eb/N0 for 1e-5", *("unknown *" if one["is_below_cutoff"] else f"{one['ebn0']:.2f} dB" for one in both)],
        ["coding gain there", *("unknown *" if one["is_below_cutoff"] else f"{one['gain']:.2f} dB" for one in both)],
        ["asymptotic gain", *(f"{one['asymptotic_gain']:.2f} dB" for one in both)],
    ]
    lines = ["Union bound on the bit error rate from these terms, for BPSK in white Gaussian noise:"]
    lines.append(aligned(rows, "  "))
    if "*" in lines[-1]:
        lines.append(CUTOFF_NOTE)
    return lines


def spectrum_text(spectrum: Spectrum, points: Sequence[float] | None) -> str:
    """Without `points` there are no bounds: they are for binary codes."""
    weights = range(spectrum.free_distance, spectrum.free_distance + len(spectrum.events))
    rows = [("weight", "events", "bit errors" if points else "input errors")]
    table = aligned([*rows, *zip(weights, spectrum.events, spectrum.bit_errors, strict=True)], "  ")
    lines = [f"Free distance {spectrum.free_distance}, at rate {spectrum.inputs}/{spectrum.outputs}.", table]
    if spectrum.period > 1:
        lines.append(f"  Summed over the {spectrum.period} phases of the pattern, which take {spectrum.inputs} inputs.")
    return "\n".join([*lines, *(_rates_text(spectrum, points) if points else ())])


def spectrum_notes(spectrum: Spectrum, terms: int) -> list[str]:
    cut = f"Only {len(spectrum.events)} of the {terms} terms were counted. {spectrum.shortfall}"
    return [*filter(None, [spectrum.note]), *([cut] if spectrum.shortfall else [])]
