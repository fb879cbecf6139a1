"""What a code is sure to repair within a delay, and what the block code of the same rate and delay is.

If the earlier steps are known, and steps t to t + j lose fewer than d_j packets, then step t is repaired by step t + j:
two codewords that agree on what arrived and first differ at step t would be closer than d_j. By induction, all is
repaired in time if no j + 1 steps in a row lose more than d_j - 1 (Tomás, Rosenthal and Smarandache 2012).
"""

from collections.abc import Sequence
from typing import NamedTuple

from ingest.errors import require, whole_number
from ingest.limits import MAX_DELAY, MAX_WINDOW

# GF(256), GF(65536) and their subfields, whose symbols fill whole bytes.
PACKET_FIELDS = (2, 4, 16, 256, 65536)


class Guarantee(NamedTuple):
    """`losses[j]` packets in any j + 1 steps are repaired within j steps. So is a `burst` within the whole delay."""

    n: int
    k: int
    losses: list[int]
    burst: int

    @property
    def delay(self) -> int:
        return len(self.losses) - 1

    @property
    def block(self) -> tuple[int, int]:
        """The length and dimension of the MDS block code that makes no packet wait longer."""
        return self.n * len(self.losses), self.k * len(self.losses)

    @property
    def block_losses(self) -> int:
        """What that code repairs in each block. No code of this rate and delay is sure of more scattered losses."""
        return self.block[0] - self.block[1]


def check_delay(n: int, delay: int) -> int:
    most = min(MAX_DELAY, MAX_WINDOW // n - 1)
    require(0 <= (delay := whole_number(delay, "delay")) <= most, f"Give a delay from 0 to {most} steps.")
    return delay


def sure_losses(column_distances: Sequence[int], delay: int) -> list[int]:
    """Column distances never fall, so the last that is known stands for the later ones.

    >>> sure_losses([2, 3, 4], 3)
    [1, 2, 3, 3]
    """
    return [
        column_distances[min(depth, len(column_distances) - 1)] - 1 if column_distances else 0
        for depth in range(delay + 1)
    ]
