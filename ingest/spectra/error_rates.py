"""The union bound of Viterbi (1971) on the bit error rate of Viterbi decoding, for BPSK in white Gaussian noise.

The decoder errs only if it prefers some error event to the path sent, so the bit errors of all events are added up,
each times the probability of that. Every Eb/N0 and gain is in decibels. Sums are taken over logarithms, so that counts
may be of any size. Only an array needs numpy, as commands that only read print these figures.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from numbers import Real
from typing import Literal, TypedDict, overload

from ingest.errors import require
from ingest.lazy import deferred

with deferred():
    import numpy as np

    from ingest.kernels.jit import Array

Decisions = Literal["soft", "hard"]
DECISIONS: tuple[Decisions, ...] = ("soft", "hard")
TARGET = 1e-5
LOWEST_DB, HIGHEST_DB = -30.0, 60.0

_BISECTIONS = 32  # they narrow the range to 2e-8 dB
_ERFC_LIMIT = 30.0  # erfc underflows soon after; here the asymptotic series is good to 1e-10


class Performance(TypedDict):
    """One kind of decisions. Where `is_below_cutoff`, the terms left out matter, so `ebn0` and `gain` flatter."""

    asymptotic_gain: float
    ebn0: float
    gain: float
    cutoff_ebn0: float | None
    is_below_cutoff: bool


def _log_sum(logs: Iterable[float]) -> float:
    terms = list(logs)
    top = max(terms)
    return top + math.log(math.fsum(math.exp(term - top) for term in terms))


def log_q(x: float) -> float:
    """The logarithm of the Gaussian tail Q(x), for x >= 0."""
    if x < _ERFC_LIMIT:
        return math.log(math.erfc(x / math.sqrt(2)) / 2)
    u = 1 / (x * x)
    return -x * x / 2 - math.log(x * math.sqrt(2 * math.pi)) + math.log1p(-u * (1 - 3 * u * (1 - 5 * u)))


def _log_majority_flipped(distance: int, log_p: float) -> float:
    """More than half of that many bits are flipped, each with probability p; a tie counts half."""
    first = (distance + 1) // 2
    log_kept = math.log1p(-math.exp(log_p))
    log_ways = math.lgamma(distance + 1) - math.lgamma(first + 1) - math.lgamma(distance - first + 1)
    odds, term, total = math.exp(log_p - log_kept), 1.0, 1.0 if distance % 2 else 0.5
    for flips in range(first, distance):
        term *= odds * (distance - flips) / (flips + 1)
        total += term
        if term < 1e-17:
            break
    return log_ways + first * log_p + (distance - first) * log_kept + math.log(total)


def _log_pairwise(distance: int, esn0: float, decisions: Decisions) -> float:
    """The decoder prefers a given path at this distance from the one sent."""
    if decisions == "soft":
        return log_q(math.sqrt(2 * distance * esn0))
    return _log_majority_flipped(distance, log_q(math.sqrt(2 * esn0)))


def power_ratio(decibels: float) -> float:
    require(
        isinstance(decibels, float | Real) and LOWEST_DB <= decibels <= HIGHEST_DB,
        f"Give an Eb/N0 from {LOWEST_DB:g} to {HIGHEST_DB:g} dB.",
    )
    return math.pow(10, decibels / 10)


def crossing(falling: Callable[[float], float], level: float) -> float:
    low, high = LOWEST_DB, HIGHEST_DB
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > level else (low, middle)
    return high


@lru_cache(maxsize=256)
def _hard_cutoff(rate: float | Fraction, bhattacharyya: float) -> float:
    flip = bhattacharyya**2 / (2 + 2 * math.sqrt(1 - bhattacharyya**2))
    return crossing(lambda ebn0: log_q(math.sqrt(2 * rate * power_ratio(ebn0))), math.log(flip))


def _check(decisions: str) -> None:
    require(decisions in DECISIONS, f"Decisions are 'soft' or 'hard', not {decisions!r}.")


@dataclass(frozen=True)
class UnionBound:
    """The sum of bit_errors[i] P(free_distance + i) / inputs, where P(d) is the exact pairwise error probability.

    `inputs` counts the information bits of one step, or of one period of a punctured encoder. The sum stops with the
    terms given. So it is close to the whole bound at high Eb/N0, and means nothing below `cutoff_ebn0`.

    >>> bound = UnionBound(10, [36, 0, 211, 0, 1404, 0, 11633, 0], rate=1 / 2)
    >>> f"{bound.at(4):.3e}", round(bound.ebn0_at(1e-5), 2), round(bound.gain(), 2)
    ('1.740e-05', 4.16, 5.43)
    >>> bound.at([3, 4]).tolist() == [bound.at(3), bound.at(4)]
    True
    """

    free_distance: int
    bit_errors: Sequence[int]
    rate: float | Fraction
    inputs: int = 1

    def __post_init__(self) -> None:
        require(self.free_distance > 0, "The free distance is 0: without any noise, two messages look the same.")
        require(any(self.bit_errors) and min(self.bit_errors) >= 0, "Give counts of bit errors, not all of them zero.")
        require(0 < self.rate <= 1 and self.inputs > 0, "Give a rate above 0 and at most 1, and one input or more.")

    def log10_at(self, ebn0: float, decisions: Decisions = "soft") -> float:
        """The logarithm of the bound, which is finite even where the bound is too small or large for a float."""
        _check(decisions)
        esn0 = self.rate * power_ratio(ebn0)
        terms = enumerate(self.bit_errors, self.free_distance)
        total = _log_sum(math.log(count) + _log_pairwise(d, esn0, decisions) for d, count in terms if count)
        return (total - math.log(self.inputs)) / math.log(10)

    @overload
    def at(self, ebn0: float, decisions: Decisions = "soft") -> float: ...
    @overload
    def at(self, ebn0: Iterable[float], decisions: Decisions = "soft") -> Array: ...
    def at(self, ebn0: float | Iterable[float], decisions: Decisions = "soft") -> "float | Array":
        """The bound, or 1 where the sum is more. An array of Eb/N0 gives an array of the same shape."""
        if isinstance(ebn0, Iterable) and not isinstance(ebn0, str):
            return np.asarray(np.vectorize(lambda each: self.at(each, decisions), otypes=[float])(ebn0))
        return math.pow(10, min(0.0, self.log10_at(ebn0, decisions)))

    def ebn0_at(self, target: float = TARGET, decisions: Decisions = "soft") -> float:
        """Where the bound falls to that bit error rate."""
        require(0 < target < 0.5, "Give a bit error rate between 0 and 0.5, such as 1e-5.")
        return crossing(lambda ebn0: self.log10_at(ebn0, decisions), math.log10(target))

    def gain(self, target: float = TARGET, decisions: Decisions = "soft") -> float:
        """How much less Eb/N0 than uncoded BPSK the bound needs for that bit error rate."""
        return UNCODED.ebn0_at(target) - self.ebn0_at(target, decisions)

    def asymptotic_gain(self, decisions: Decisions = "soft") -> float:
        """The limit of the gain: R d for soft decisions. For hard ones it is R ceil(d / 2), the flips that mislead."""
        _check(decisions)
        distance = next(d for d, count in enumerate(self.bit_errors, self.free_distance) if count)
        return 10 * math.log10(self.rate * (distance if decisions == "soft" else (distance + 1) // 2))

    def cutoff_ebn0(self, decisions: Decisions = "soft") -> float | None:
        """Where the channel's cutoff rate equals the code's rate. Rate 1 is above the cutoff rate everywhere."""
        _check(decisions)
        if self.rate == 1:
            return None
        bhattacharyya = math.pow(2, 1 - self.rate) - 1
        if decisions == "soft":
            return 10 * math.log10(-math.log(bhattacharyya) / self.rate)
        return _hard_cutoff(self.rate, bhattacharyya)

    def is_below_cutoff(self, ebn0: float, decisions: Decisions = "soft") -> bool:
        cutoff = self.cutoff_ebn0(decisions)
        return cutoff is not None and ebn0 < cutoff

    def performance(self, decisions: Decisions = "soft", target: float = TARGET) -> Performance:
        ebn0 = self.ebn0_at(target, decisions)
        return {
            "asymptotic_gain": self.asymptotic_gain(decisions),
            "ebn0": ebn0,
            "gain": UNCODED.ebn0_at(target) - ebn0,
            "cutoff_ebn0": self.cutoff_ebn0(decisions),
            "is_below_cutoff": self.is_below_cutoff(ebn0, decisions),
        }


# For BPSK without a code, the sum is exact.
UNCODED = UnionBound(1, (1,), rate=1)
