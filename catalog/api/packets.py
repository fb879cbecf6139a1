"""The functions of the Python API for short packets."""

from catalog.api.encoders import encoder_of
from ingest.algebra.code import CodeLike
from ingest.errors import whole_number
from ingest.limits import CERTIFY_BUDGET, SPECTRUM_TERMS, check_budget
from ingest.packets import spectra
from ingest.packets.frame import frame_of


def frame_spectrum(
    encoder: CodeLike,
    terms: int = SPECTRUM_TERMS,
    *,
    tail_biting: int | None = None,
    terminate: int | None = None,
    crc: int | str | None = None,
    budget: float = CERTIFY_BUDGET,
) -> spectra.FrameSpectrum:
    """The numbers of light words of a binary encoder on a frame of so many steps, which count the check bits too.

    A tail-biting frame ends in the state in which it began, and a terminated one goes on to the zero state. `crc` is a
    polynomial with its highest term, which divides that of every packet.

    >>> import catalog
    >>> frame_spectrum(catalog.parse_encoder("133 171", octal="matlab"), 3, tail_biting=40).events
    [440, 0, 1520]
    """
    check_budget(budget)
    frame = frame_of(tail_biting, terminate, crc)
    return spectra.frame_spectrum(encoder_of(encoder), frame, whole_number(terms, "terms"), budget)


def best_crc(
    encoder: CodeLike,
    degree: int,
    *,
    tail_biting: int | None = None,
    terminate: int | None = None,
    terms: int = SPECTRUM_TERMS,
    budget: float = CERTIFY_BUDGET,
) -> spectra.BestCrc:
    """The CRC of that degree which leaves the frame the largest distance, and then the fewest light words.

    >>> import catalog
    >>> best_crc(catalog.parse_encoder("13 17", octal="matlab"), 4, terminate=68).crc
    '0x1B'
    """
    check_budget(budget)
    frame = frame_of(tail_biting, terminate)
    return spectra.best_crc(encoder_of(encoder), frame, degree, whole_number(terms, "terms"), budget)
