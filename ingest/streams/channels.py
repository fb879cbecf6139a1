"""Which packets are lost: independently, by a Gilbert-Elliott channel, or as in a trace."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ingest.errors import InputError, require
from ingest.kernels.jit import Array

_SPELLS = 200


@dataclass(frozen=True)
class GilbertElliott:
    """A channel with a good and a bad state, in which it loses a packet with the chances `good_loss` and `bad_loss`.

    After each packet it turns bad with the chance `to_bad`, or good with the chance `to_good`.

    >>> GilbertElliott(0.01, 0.24).mean_loss
    0.04
    """

    to_bad: float
    to_good: float
    bad_loss: float = 1.0
    good_loss: float = 0.0

    def __post_init__(self) -> None:
        are_chances = all(isinstance(each, Real) and 0 <= float(each) <= 1 for each in vars(self).values())
        require(are_chances, "Give each chance as a number from 0 to 1, such as 0.05 for 5%.")
        require(self.to_bad + self.to_good > 0, "That channel never changes its state. Give a chance above 0.")

    @classmethod
    def independent(cls, loss: float) -> "GilbertElliott":
        return cls(0, 1, loss, loss)

    @classmethod
    def read(cls, text: str) -> "GilbertElliott":
        try:
            return cls(*map(float, re.split(r"[,\s]+", text.strip())))
        except (TypeError, ValueError) as error:
            remedy = "Give TO_BAD,TO_GOOD, and perhaps the losses in the bad and the good state, as in 0.01,0.25."
            raise (
                error if isinstance(error, InputError) else InputError(f"{text[:40]!r} is no channel. {remedy}")
            ) from None

    @property
    def mean_loss(self) -> float:
        return (self.to_bad * self.bad_loss + self.to_good * self.good_loss) / (self.to_bad + self.to_good)

    def __str__(self) -> str:
        if self.bad_loss == self.good_loss:
            return f"independent losses of {100 * self.mean_loss:.3g}%"
        return f"a Gilbert-Elliott channel that loses {100 * self.mean_loss:.3g}%"

    def packets_needed(self) -> int:
        """For a run to meet so many bad spells that its batches give a sound interval."""
        is_plain = self.bad_loss == self.good_loss or not self.to_bad * self.to_good
        return 0 if is_plain else int(min(_SPELLS * (1 / self.to_bad + 1 / self.to_good), 1e30))

    def losses(self, count: int, seed: int) -> Array:
        """It starts in a state of its long-run distribution, and stays in each for a geometric time."""
        rng = np.random.default_rng(seed)
        is_bad = np.full(count, rng.random() < self.to_bad / (self.to_bad + self.to_good))
        chances, start = [self.to_good, self.to_bad] if is_bad[0] else [self.to_bad, self.to_good], 0
        turns = np.zeros(count, np.bool_)
        while start < count:
            stays = np.minimum(rng.geometric(np.maximum(chances, 1e-15), (4096, 2)), count).ravel()
            ends = start + stays.cumsum()
            turns[ends[ends < count]], start = True, int(ends[-1])
        is_bad ^= np.logical_xor.accumulate(turns)
        return np.asarray(rng.random(count) < np.where(is_bad, self.bad_loss, self.good_loss))


def as_trace(losses: Iterable[bool]) -> Array:
    with suppress(ValueError):  # from rows of unequal lengths
        trace = np.array(losses if isinstance(losses, np.ndarray) else list(losses))
        if trace.ndim == 1 and np.isin(trace, (0, 1)).all():
            return trace.astype(np.bool_)
    raise InputError("Give a trace as one list, with 1 for a loss, and else 0.")


def read_trace(text: str) -> Array:
    """A 1 for each packet that is lost, and a 0 for each that arrives, in the order of sending. # begins a comment.

    >>> read_trace("0 0 1  # the third is lost\\n0,1").tolist()
    [False, False, True, False, True]
    """
    plain = re.sub(r'#(?![A-Z/0]+[!?]|N/A).*|"', "", text)  # a spreadsheet's #DIV/0! is no comment
    if wrong := re.search(r"[^01,;\s]|(?<![^\n,;])[ \t]*[,;]|[,;][ \t\r]*$", plain, re.MULTILINE):
        line, found = plain.count("\n", 0, wrong.start()) + 1, wrong[0].strip()
        fault = "an empty cell" if found in ",;" else ascii(found)
        raise InputError(f"Line {line} of the trace has {fault}. Give 1 for each lost packet, and 0 for any other.")
    return np.asarray(np.frombuffer(re.sub("[^01]", "", plain).encode(), np.uint8) == ord("1"))
