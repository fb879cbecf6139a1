"""The spectrum of a frame and its error rates, as text and as JSON."""

from collections.abc import Sequence

from catalog.formats.plain_text import aligned
from catalog.formats.spectrum_report import CUTOFF_NOTE, error_rates
from ingest.notation import Notation
from ingest.packets.error_rates import FrameErrorRates
from ingest.packets.frame import Frame
from ingest.packets.spectra import FrameSpectrum


def _crc_text(frame: Frame) -> str:
    """Spelt out, since catalogues of CRCs often leave out the highest term."""
    bits = [frame.crc >> power & 1 for power in range(frame.check_bits + 1)]
    terms = Notation({"q": 2, "modulus": [1, 1]}).polynomial(bits, "x").split(" + ")
    return f"The CRC {frame.crc_text} is {' + '.join(terms[::-1])}, with {frame.check_bits} check bits."


def frame_json(found: FrameSpectrum, points: Sequence[float]) -> dict[str, object]:
    rates, plain = found.error_rates(), found.without_crc
    bounds = [
        {
            "ebn0": at,
            "frame_errors": rates.frame_errors.at(at),
            "undetected": rates.undetected and rates.undetected.at(at),
            "normal_approximation": rates.normal_approximation.at(at),
            "is_below_cutoff": rates.frame_errors.is_below_cutoff(at),
        }
        for at in points
    ]
    return {
        "crc": found.frame.crc_text,
        **found.to_dict(),
        "without_crc": plain and {"free_distance": plain.free_distance, "events": plain.events},
        "frame_error_rates": bounds,
        "error_rates": error_rates(found, points),
    }


def _rates_row(rates: FrameErrorRates, at: float) -> list[str]:
    texts = [f"{value:.3e}" if (value := curve.at(at)) > 1e-300 else "<1e-300" for curve in rates.curves.values()]
    if rates.frame_errors.is_below_cutoff(at):
        texts[:-1] = [f"{text} *" for text in texts[:-1]]
    elif rates.undetected and rates.undetected.at(at) < rates.normal_approximation.at(at):
        texts[1] += " !"
    return [f"at Eb/N0 = {at:g} dB", *texts]


def frame_text(found: FrameSpectrum, points: Sequence[float]) -> str:
    rates, frame, plain = found.error_rates(), found.frame, found.without_crc
    kind = "tail-biting" if frame.is_tail_biting else "terminated"
    lines = [f"Free distance {found.free_distance}, at rate {found.inputs}/{found.outputs}, in a {kind} frame."]
    lines += [f"{_crc_text(frame)} Without it the distance is {plain.free_distance}."] if plain else []
    weights = range(found.free_distance, found.free_distance + len(found.events))
    lines.append(
        aligned([("weight", "words", "bit errors"), *zip(weights, found.events, found.bit_errors, strict=True)], "  ")
    )
    table = aligned([["", *rates.curves], *(_rates_row(rates, at) for at in points)], "  ")
    lines += [
        "Union bounds from these terms, for soft Viterbi decoding of BPSK in white Gaussian noise:",
        table,
        *[CUTOFF_NOTE] * ("*" in table),
        *["  ! Better than the best code can do, so too few terms for a list decoder. Raise --terms."] * ("!" in table),
        *["  Undetected errors pass the CRC. With enough terms, that also bounds a list decoder."] * bool(plain),
    ]
    return "\n".join([*lines, "  The normal approximation estimates what the best code of this size can do."])
