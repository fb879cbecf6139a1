"""The spectrum of an encoder: its error events by weight, and the input errors that they carry."""

import logging
import reprlib
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from ingest.algebra.polynomial import row_degrees
from ingest.algebra.validation import is_integer
from ingest.errors import InputError, require
from ingest.kernels.budget import Budget
from ingest.limits import CERTIFY_BUDGET, MAX_BRANCH_BITS, MAX_SPECTRUM_BYTES, MAX_STATE_BITS, MAX_TERMS, SPECTRUM_TERMS
from ingest.spectra.branches import WORD_BITS
from ingest.spectra.encoder import Encoder
from ingest.spectra.error_rates import UnionBound
from ingest.spectra.layers import LIMB_BITS, bytes_per_entry
from ingest.spectra.meeting import DONE, NEEDS_LIMBS, STOPPED, TOO_LONG, count_events

_FIRST_CAPACITY = 1 << 15
_GROWTH = 8
_FEW_SYMBOLS = 16  # over a larger field, the first few weights reach most of the states
_MOST_BRANCHES_A_SECOND = 5e7  # on a fast machine, so that nothing within reach is given up
# Branches times weights that take a few hundredths of a second: too little to start a thread that watches the clock.
_UNWATCHED_WORK = 1 << 20
_SHARED_REGISTERS = (
    "With a register for each row, this recursive encoder has states that no output reveals. The events are those of "
    "the smallest circuit with the same G(D)."
)


class OutOfReach(InputError):
    """Not even the free distance was reached, within the budget or the limits."""


class SpectrumJson(TypedDict):
    free_distance: int
    events: list[int]
    bit_errors: list[int]
    inputs: int
    outputs: int
    period: int
    shortfall: str | None
    note: str | None


@dataclass(frozen=True, repr=False)
class Spectrum:
    """`events[i]` counts the error events of weight `free_distance + i`; `bit_errors[i]` sums their non-zero inputs.

    Both are summed over the `period` starting phases, in which `inputs` symbols go in and `outputs` are sent. Over
    GF(q) the q - 1 multiples of an event count separately. `shortfall` says why there are fewer terms than were asked.

    >>> import catalog
    >>> found = catalog.spectrum(catalog.parse("1+D^2, 1+D+D^2"), terms=4)
    >>> found
    <Spectrum from weight 5: events [1, 2, 4, 8], bit errors [1, 4, 12, 32]>
    >>> f"{found.union_bound().at(6):.0e}"
    '7e-06'
    """

    free_distance: int
    events: list[int]
    bit_errors: list[int]
    inputs: int
    outputs: int
    period: int = 1
    shortfall: str | None = None
    # Which encoder this is, if it was not given as it stands.
    note: str | None = None
    q: int = 2

    @property
    def rate(self) -> float:
        return self.inputs / self.outputs

    def __repr__(self) -> str:
        events, bit_errors = map(reprlib.repr, (self.events, self.bit_errors))
        return f"<Spectrum from weight {self.free_distance}: events {events}, bit errors {bit_errors}>"

    def union_bound(self) -> UnionBound:
        """On the bit error rate of Viterbi decoding, from these terms."""
        require(self.q == 2, "The bounds on the bit error rate are for binary codes. Use `bit_errors` as they are.")
        return UnionBound(self.free_distance, self.bit_errors, self.rate, self.inputs)

    def to_dict(self) -> SpectrumJson:
        return {
            "free_distance": self.free_distance,
            "events": self.events,
            "bit_errors": self.bit_errors,
            "inputs": self.inputs,
            "outputs": self.outputs,
            "period": self.period,
            "shortfall": self.shortfall,
            "note": self.note,
        }


def check_terms(terms: int) -> None:
    require(is_integer(terms) and 1 <= terms <= MAX_TERMS, f"Ask for a whole number of terms from 1 to {MAX_TERMS}.")


def count_states(encoder: Encoder) -> int:
    """OutOfReach unless the trellis is within the limits."""
    degree = sum(row_degrees(encoder.taps).tolist())
    q, k, width = encoder.field.q, encoder.k, encoder.n + encoder.k + degree
    if q**degree > 1 << MAX_STATE_BITS:
        raise OutOfReach(
            f"The encoder has {q}^{degree} states, past the limit of 2^{MAX_STATE_BITS} for a spectrum. "
            "`catalog certify` bounds its free distance."
        )
    branch_bytes = 32 + (0 if q == 2 and width <= WORD_BITS else width * encoder.field.dtype.itemsize)
    if q**k > 1 << MAX_BRANCH_BITS or 2 * q**k * branch_bytes > MAX_SPECTRUM_BYTES:
        advice = "; give a punctured code as its mother code" if degree else " and first terms, from its generators"
        raise OutOfReach(
            f"The encoder has {q}^{k} branches at each state, past the limit for a spectrum: 2^{MAX_BRANCH_BITS}, and "
            f"fewer if they are long. `catalog certify` gives its distance{advice}."
        )
    return int(q**degree)


def _number(limbs: list[int]) -> int:
    value = 0
    for limb in reversed(limbs):
        value = value << LIMB_BITS | limb
    return value


def sound_spectrum(encoder: Encoder, terms: int, budget: Budget, *, is_watched: bool = False) -> Spectrum:
    """For an encoder known to have no `fault`. `is_watched` says that the caller runs under `budget.supervise`."""
    gf, taps, is_sent = encoder.field, encoder.taps, encoder.is_sent
    degrees = row_degrees(taps)
    nodes = count_states(encoder) * encoder.period
    layers, note = 3 * encoder.n + 3, _SHARED_REGISTERS if encoder.shares_registers else encoder.note

    def count() -> Spectrum:
        capacity, limbs = min(1 << (nodes - 1).bit_length(), _FIRST_CAPACITY), 2
        reached, shortfall = 0, None
        tallies: list[list[int]] = []
        while True:
            totals = np.zeros((terms, 2 * limbs), np.int32)
            limits = budget.stop, max(budget.seconds * _MOST_BRANCHES_A_SECOND, _UNWATCHED_WORK * 64.0)
            status, weight, found = count_events(taps, degrees, is_sent, gf.q, gf.tables, capacity, totals, *limits)
            if weight >= reached:
                reached, tallies = weight, totals[:found].reshape(2 * found, limbs).tolist()
            if status == DONE:
                break
            if status == STOPPED:
                shortfall = f"The budget of {budget.seconds:g} s ran out; raise --budget."
                break
            if status == TOO_LONG:
                shortfall = f"The next weight is out of reach of the budget of {budget.seconds:g} s; raise --budget."
                break
            limbs *= 2 if status == NEEDS_LIMBS else 1
            room = 1 << (MAX_SPECTRUM_BYTES // (layers * bytes_per_entry(limbs))).bit_length() - 1
            if room < capacity * (1 if status == NEEDS_LIMBS else 2):
                shortfall = f"Going on needs more than the limit of {MAX_SPECTRUM_BYTES >> 30} GB of memory."
                break
            if status != NEEDS_LIMBS:
                capacity = min(capacity * _GROWTH, room, 1 << (nodes - 1).bit_length())
        if not tallies:
            raise OutOfReach(
                f"No error event was reached: the free distance is at least {max(reached, 1)}. {shortfall}"
            )
        numbers = list(map(_number, tallies))
        distance = reached - len(numbers) // 2
        sizes = encoder.inputs, encoder.outputs, encoder.period
        return Spectrum(distance, numbers[::2], numbers[1::2], *sizes, shortfall, note, gf.q)

    is_quick = nodes * gf.q**encoder.k * (terms + encoder.n * taps.shape[1]) <= _UNWATCHED_WORK
    return count() if is_watched or is_quick else budget.supervise(count)


def encoder_spectrum(encoder: Encoder, terms: int = SPECTRUM_TERMS, budget: float = CERTIFY_BUDGET) -> Spectrum:
    """The first terms, exactly. InputError if the encoder is catastrophic, and OutOfReach if no term is found.

    >>> from ingest.algebra.field import field
    >>> found = encoder_spectrum(Encoder.from_generator(field(2), np.array([[[1, 1], [1, 0], [1, 1]]])), 4)
    >>> found.free_distance, found.events, found.bit_errors
    (5, [1, 2, 4, 8], [1, 4, 12, 32])
    """
    check_terms(terms)
    clock = Budget(budget, 1)
    if fault := encoder.fault():
        raise InputError(fault)
    branches = count_states(encoder) * encoder.field.q**encoder.k
    if encoder.field.q > _FEW_SYMBOLS and branches > budget * _MOST_BRANCHES_A_SECOND and terms > 1:
        logging.getLogger("ingest").info(
            f"The trellis has {branches:.1e} branches a step, so the later terms are out of reach of {budget:g} s. "
            "It counts those that are within reach."
        )
    return sound_spectrum(encoder, terms, clock)
