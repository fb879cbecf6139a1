"""The spectrum of a frame, with or without a CRC, and the search for the best CRC of a degree."""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import numpy as np

from ingest.algebra.polynomial import row_degrees
from ingest.errors import InputError, require, whole_number
from ingest.kernels.budget import Budget
from ingest.kernels.jit import Array
from ingest.limits import MAX_BRANCH_BITS, MAX_CRC_DEGREE, MAX_LENGTH
from ingest.packets.counting import count_words
from ingest.packets.error_rates import FrameErrorRates
from ingest.packets.frame import NO_CRC, Frame
from ingest.packets.listing import Events, OutOfRoomError
from ingest.spectra.encoder import Encoder
from ingest.spectra.events import OutOfReach, Spectrum, check_terms, encoder_spectrum
from ingest.spectra.termination import block_code, period_notes

# CRCs that are compared at a time, and the weights from the least on which a tie is tried.
_BATCH, _TIE_TERMS = 512, 5
_ONLY_BINARY = "CRCs, long frames and frame error rates are for binary encoders. Give one of those."


@dataclass(frozen=True, repr=False, kw_only=True)
class FrameSpectrum(Spectrum):
    """`events[i]` counts the words of weight `free_distance + i` in a frame that sends `inputs` bits as `outputs`.

    With a CRC only the words that pass it count, and `without_crc` has all. `bit_errors` includes the check bits.

    >>> import catalog
    >>> found = catalog.frame_spectrum(catalog.parse_encoder("13 17", octal="matlab"), 4, tail_biting=38, crc=0x43)
    >>> found.free_distance, found.events, found.without_crc.free_distance
    (10, [4, 14, 51, 272], 6)
    >>> f"{found.error_rates().undetected.at(5):.0e}"
    '2e-06'
    """

    frame: Frame
    without_crc: Spectrum | None = None

    def error_rates(self) -> FrameErrorRates:
        """Union bounds on the rates of frame errors and of undetected ones, and the normal approximation."""
        own, plain = (self.free_distance, self.events), self.without_crc or self
        counts = (plain.free_distance, plain.events), own if self.without_crc else None
        return FrameErrorRates.of(self.outputs, self.inputs, *counts)


@dataclass(frozen=True)
class BestCrc:
    """Of `tried` polynomials, that with the fewest words of least weight, then of the next, and so on.

    >>> import catalog
    >>> best = catalog.best_crc(catalog.parse_encoder("13 17", octal="matlab"), 6, tail_biting=70)
    >>> best.crc, best.spectrum.free_distance, best.spectrum.events[:3], best.is_complete
    ('0x63', 12, [735, 0, 2310], True)
    """

    spectrum: FrameSpectrum
    tried: int
    is_complete: bool

    @property
    def crc(self) -> str:
        """In hexadecimal, with its highest term."""
        return str(self.spectrum.frame.crc_text)


def _length(encoder: Encoder, frame: Frame) -> int:
    span = frame.steps + (0 if frame.is_tail_biting else int(row_degrees(encoder.taps).max()))
    return int(encoder.is_sent[np.arange(span) % encoder.period].sum())


class _Words:
    """Those of one frame, for any CRC of one degree."""

    def __init__(self, encoder: Encoder, frame: Frame, budget: Budget) -> None:
        require(encoder.field.q == 2, _ONLY_BINARY)
        self._frame, self._budget, self._length = frame, budget, _length(encoder, frame)
        self._message_bits = (bits := frame.steps * encoder.k) - frame.check_bits
        cause = f"The frame has {bits} bits, and {frame.check_bits} of them are check bits."
        require(self._message_bits > 0, f"{cause} Give more steps: their number counts the check bits too.")
        require(self._length > bits, f"The frame sends {self._length} bits for {bits} inputs. Send more than that.")
        if fault := encoder.fault():
            raise InputError(f"{fault} Its frames are counted only up to {MAX_BRANCH_BITS} inputs, with no CRC.")
        self._events = Events(encoder, frame, budget.stop)
        self._notes = [encoder.note, *period_notes(encoder, frame.steps) * frame.is_tail_biting]
        if frame.is_tail_biting and encoder.is_recursive and not self._bites_its_tail():
            cause = f"With {frame.steps} steps this recursive encoder cannot bite its tail on every input."
            require(not frame.check_bits, f"{cause} Take another number of steps.")
            self._notes.append(f"{cause} The words are its closed paths, and the bit errors the ones in their inputs.")

    def _bites_its_tail(self) -> bool:
        """It does unless the zero input leads some other state back to itself."""
        trellis = self._events.trellis
        states = first = np.arange(len(trellis.inputs))
        idle = trellis.following[first, trellis.inputs.argmin(axis=1)]
        for _ in range(self._frame.steps):
            states = idle[states]
        return not (states == first)[1:].any()

    def _check_inputs(self) -> None:
        cause = f"With {self._frame.steps} steps two inputs give one word."
        require(not len(self._events.up_to(0)[0]), f"{cause} Take another number.")

    def _tallies(self, weight: int, crcs: Array) -> Array:
        return count_words(self._events, weight, crcs, self._budget.stop)

    def _shortfall(self) -> str:
        if self._budget.is_over:
            return f"The budget of {self._budget.seconds:g} s ran out; raise --budget."
        return "There are more low-weight paths than the limit on memory lets it list. Take fewer steps or terms."

    def _spectrum(self, crc: int, terms: int) -> Spectrum:
        tallies, distance, shortfall = list[list[int]](), 1, None
        try:
            self._check_inputs()
            while len(tallies) < terms:
                weight = distance + len(tallies)
                (tally,) = self._tallies(weight, np.array([crc])).tolist() if weight <= self._length else [[0, 0]]
                tallies, distance = ([*tallies, tally], distance) if tallies or tally[0] else ([], distance + 1)
        except OutOfRoomError:
            if not tallies:
                raise OutOfReach(
                    f"No word was reached: the distance is at least {distance}. {self._shortfall()}"
                ) from None
            shortfall = self._shortfall()
        events, bit_errors = map(list, zip(*tallies, strict=True))
        note = " ".join(filter(None, self._notes)) or None
        return Spectrum(distance, events, bit_errors, self._message_bits, self._length, 1, shortfall, note)

    def spectrum(self, crc: int, terms: int) -> FrameSpectrum:
        plain = self._spectrum(NO_CRC, terms) if crc != NO_CRC else None
        return FrameSpectrum(**vars(self._spectrum(crc, terms)), frame=self._frame._replace(crc=crc), without_crc=plain)

    def best_of(self, crcs: Array, terms: int) -> int:
        """Weight by weight, those with more words than the fewest drop out. Of equals, the least is taken."""
        self._check_inputs()
        seen = 0
        for weight in count(1):
            words = self._tallies(weight, crcs)[:, 0]
            crcs, seen = crcs[words == words.min()], seen + bool(seen or words.min())
            if len(crcs) == 1 or seen == terms:
                break
        return int(crcs.min())


def _is_short(encoder: Encoder, frame: Frame) -> bool:
    """Whether all its words can be counted, as those of a block code."""
    return frame.crc == NO_CRC and frame.steps * encoder.k <= MAX_BRANCH_BITS and _length(encoder, frame) <= MAX_LENGTH


def _of_block_code(encoder: Encoder, frame: Frame, terms: int, budget: float) -> Spectrum:
    return encoder_spectrum(block_code(encoder, frame.steps, is_tail_biting=frame.is_tail_biting)[1], terms, budget)


def frame_spectrum(encoder: Encoder, frame: Frame, terms: int, budget: float) -> FrameSpectrum:
    """The first terms, exactly. OutOfReach if no term is found."""
    check_terms(terms)
    require(encoder.field.q == 2, _ONLY_BINARY)
    if _is_short(encoder, frame):
        return FrameSpectrum(**vars(_of_block_code(encoder, frame, terms, budget)), frame=frame)
    words = _Words(encoder, frame, clock := Budget(budget, 1))
    return clock.supervise(lambda: words.spectrum(frame.crc, terms))


def spectrum_on(encoder: Encoder, frame: Frame | None, terms: int, budget: float) -> Spectrum:
    """The error events, or the words of a frame. Past GF(2) that must be short, and gets no error rates."""
    if frame is None:
        return encoder_spectrum(encoder, terms, budget)
    is_plain = encoder.field.q > 2 and _is_short(encoder, frame)
    return (_of_block_code if is_plain else frame_spectrum)(encoder, frame, terms, budget)


def _batches(degree: int) -> Iterator[Array]:
    """All polynomials with a constant term, in a scattered order, so that the first few are a fair sample."""
    total, stride = 1 << degree - 1, random.Random(0).getrandbits(degree) | 1
    for first in range(0, total, _BATCH):
        numbers = np.arange(first, min(first + _BATCH, total), dtype=np.uint64) * np.uint64(stride) % np.uint64(total)
        yield 1 << degree | numbers.astype(np.int64) << 1 | 1


def best_crc(encoder: Encoder, frame: Frame, degree: int, terms: int, budget: float) -> BestCrc:
    """The search has `budget` seconds, and the spectrum of what it finds as many again."""
    check_terms(terms)
    degree = whole_number(degree, "degree")
    require(0 < degree <= MAX_CRC_DEGREE, f"Give the CRC a degree from 1 to {MAX_CRC_DEGREE}.")
    words = _Words(encoder, frame._replace(crc=1 << degree | 1), clock := Budget(budget, 1))
    leaders, tried = list[int](), list[int]()

    def search() -> None:
        with suppress(OutOfRoomError):
            for batch in _batches(degree):
                for some in np.array_split(batch, [] if tried or degree <= 12 else [2, 32]):  # an answer comes early
                    leaders[:] = [words.best_of(np.array([*leaders, *some]), _TIE_TERMS)]
                    tried.append(len(some))

    clock.supervise(search)
    if not leaders:
        raise OutOfReach(f"No two CRCs were told apart within {budget:g} s. Raise --budget, or take a lower degree.")
    clock.stop[0] = 0
    try:
        found = clock.supervise(lambda: words.spectrum(leaders[0], terms))
    except OutOfReach as error:
        raise OutOfReach(f"The best of {sum(tried):,} CRCs tried is 0x{leaders[0]:X}. {error}") from None
    return BestCrc(found, sum(tried), sum(tried) == 1 << degree - 1)
