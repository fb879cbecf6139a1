"""Counts a search's work in nanoseconds of a typical core, so that a seed gives the same result on any machine."""

import numpy as np

from ingest.kernels.intrinsics import shared_read
from ingest.kernels.jit import Array, inline

# The work done, the work allowed, the candidates tested, and the size of tree at which a test is given up.
USED, ALLOWED, TESTED, MAX_NODES = range(4)
# A longer meter lists the finds of an exhaustive search, which then goes on: their number, and their coefficients.
LISTED = 4
FULL_TREE = 1 << 21
# The meter gets this part of a budget, so that the clock seldom has to cut a search short.
METERED_SHARE = 0.6


def new_meter(seconds: float, max_nodes: int = FULL_TREE) -> Array:
    return np.array([0, int(min(seconds, 1e9) * 1e9), 0, max_nodes], np.int64)


def part_of(meter: Array, nanoseconds: float) -> Array:
    """A fresh meter for one piece of the work, which may take this much of what is left."""
    return new_meter(max(min(nanoseconds, left(meter)), 0) / 1e9, int(meter[MAX_NODES]))


def charge(meter: Array, part: Array) -> None:
    for count in (USED, TESTED):
        meter[count] += part[count]


def left(meter: Array) -> int:
    return int(meter[ALLOWED] - meter[USED])


@inline
def must_stop(meter: Array, stop: Array) -> bool:
    return bool(meter[USED] > shared_read(meter, ALLOWED) or shared_read(stop, 0) != 0)


def is_spent(meter: Array, stop: Array) -> bool:
    return left(meter) < 0 or bool(stop[0])
