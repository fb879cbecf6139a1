"""Bounds on the frame error rate, for BPSK in white Gaussian noise. Every Eb/N0 is in decibels, per message bit.

A decoder that picks the likeliest word errs only if it prefers some other word to the one sent, so the union bound is
the sum of A_d Q(sqrt(2 d R Eb/N0)), for A_d words of weight d and the rate R. It needs no numpy.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ingest.spectra.error_rates import Decisions, UnionBound, crossing, log_q, power_ratio

_NOISE = [step / 8 for step in range(-72, 73)]  # in standard deviations


@lru_cache(maxsize=4096)
def _capacity_and_dispersion(esn0: float) -> tuple[float, float]:
    """The mean and the variance of the information in one binary symbol, in bits."""
    snr = 2 * esn0
    densities = [math.exp(-z * z / 2) for z in _NOISE]
    losses = [math.log1p(math.exp(-2 * snr - 2 * z * math.sqrt(snr))) / math.log(2) for z in _NOISE]
    mean = math.fsum(d * loss for d, loss in zip(densities, losses, strict=True)) / math.fsum(densities)
    spread = math.fsum(d * (loss - mean) ** 2 for d, loss in zip(densities, losses, strict=True))
    return 1 - mean, max(spread / math.fsum(densities), 1e-300)


@dataclass(frozen=True)
class NormalApproximation:
    """About the frame error rate of the best code of this size, with its best decoder. It is no bound.

    That is Q((n C - k + log2(n) / 2) / sqrt(n V)), for the channel's capacity C and dispersion V (Polyanskiy, Poor and
    Verdú 2010). It is rough below a hundred bits or so.

    >>> round(NormalApproximation(128, 64).ebn0_at(1e-4), 1)
    2.9
    """

    length: int
    message_bits: int

    def log10_at(self, ebn0: float, _decisions: Decisions = "soft") -> float:
        n = self.length
        capacity, dispersion = _capacity_and_dispersion(self.message_bits / n * power_ratio(ebn0))
        margin = (n * capacity - self.message_bits + math.log2(n) / 2) / math.sqrt(n * dispersion)
        return (log_q(margin) if margin >= 0 else math.log1p(-math.exp(log_q(-margin)))) / math.log(10)

    def at(self, ebn0: float) -> float:
        return math.pow(10, self.log10_at(ebn0))

    def ebn0_at(self, target: float, _decisions: Decisions = "soft") -> float:
        return crossing(self.log10_at, math.log10(target))

    def cutoff_ebn0(self, _decisions: Decisions = "soft") -> None:
        """It holds below the cutoff rate too."""


@dataclass(frozen=True)
class FrameErrorRates:
    """`frame_errors` is for a Viterbi decoder that knows nothing of the CRC, and so sums over the words without it.

    `undetected` sums over those that pass the CRC. It bounds the wrong packets that such a decoder lets through,
    and also the frame error rate of a list decoder that goes on until the CRC holds.
    """

    frame_errors: UnionBound
    undetected: UnionBound | None
    normal_approximation: NormalApproximation

    @classmethod
    def of(
        cls, length: int, message_bits: int, plain: tuple[int, Sequence[int]], checked: tuple[int, Sequence[int]] | None
    ) -> "FrameErrorRates":
        """From a least weight and the counts from there on, without the CRC and with it."""
        rate = message_bits / length
        return cls(
            UnionBound(*plain, rate), checked and UnionBound(*checked, rate), NormalApproximation(length, message_bits)
        )

    @property
    def curves(self) -> dict[str, UnionBound | NormalApproximation]:
        """By their titles."""
        found = {"frame errors": self.frame_errors, "undetected": self.undetected}
        bounds: dict[str, UnionBound | NormalApproximation] = {title: each for title, each in found.items() if each}
        return bounds | {"normal approximation": self.normal_approximation}
