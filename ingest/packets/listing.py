"""Lists the paths from which the light words of a frame are made, one weight at a time.

A word is a sequence of error events, or in a tail-biting frame perhaps one closed path that avoids the zero state. An
event that ends within the frame is listed once for all its shifts by the puncturing period. One that goes on past the
last step, into the tail or round to the first, is listed for each time at which it can start. A table of the least
weight that is still to come keeps the walk to the paths that can end in time.
"""

from typing import NamedTuple

import numpy as np

from ingest.algebra.polynomial import row_degrees
from ingest.errors import require
from ingest.kernels.intrinsics import empty, shared_read
from ingest.kernels.jit import Array, kernel, uncounted
from ingest.limits import MAX_FRAME_NODES
from ingest.packets.frame import Frame
from ingest.spectra.encoder import Encoder

# The columns of an event. Its non-zero input bits are those of `Listing.bits` from FIRST to LAST.
START, END, WEIGHT, COPIES, FIRST, LAST = range(6)
_FAR = 10_000
_MAX_BRANCHES, _MAX_BITS, _GROWTH = 1 << 20, 1 << 27, 4


class OutOfRoomError(Exception):
    """The budget has run out, or the list would take too much memory."""


class Trellis(NamedTuple):
    """By state and choice of the bits that enter the registers."""

    following: Array
    inputs: Array  # as bits
    weights: Array  # by phase first
    steps: int
    k: int
    is_tail_biting: bool


class Listing(NamedTuple):
    events: Array
    bits: Array  # places in the packet
    counts: Array  # of those two


def trellis_of(encoder: Encoder, frame: Frame) -> Trellis:
    taps, k, n = encoder.taps, encoder.k, encoder.n
    degrees = row_degrees(taps).tolist()
    states = 1 << sum(degrees)
    fits = states * (2 * frame.steps + max(degrees)) <= MAX_FRAME_NODES + (1 << 20) and states << k <= _MAX_BRANCHES
    cause = f"2^{sum(degrees)} states, with 2^{k} branches each, are past the limit for {frame.steps} steps."
    require(fits and (states << k) * encoder.period <= 64 * _MAX_BRANCHES, f"{cause} Take a smaller encoder or frame.")
    cells = [(row, power) for row in range(k) for power in range(1, degrees[row] + 1)]
    symbols, following = np.zeros((1, n + k), np.uint8), np.zeros(1, np.int32)
    for row, power in [*((row, 0) for row in range(k)), *cells]:
        moved = 1 << cells.index((row, power + 1)) if power < degrees[row] else 0
        symbols, following = np.vstack([symbols, symbols ^ taps[row, power]]), np.append(following, following | moved)
    weights = np.array([symbols[:, :n][:, is_sent].sum(axis=1, dtype=np.int16) for is_sent in encoder.is_sent])
    tables = following.reshape(states, -1), (symbols[:, n:] @ (1 << np.arange(k))).reshape(states, -1)
    return Trellis(*tables, weights.reshape(encoder.period, states, -1), frame.steps, k, frame.is_tail_biting)


@uncounted
def _fill_costs(trellis: Trellis, costs: Array, first_end: int) -> None:
    """From the last row back: the least weight to come from each state. A path ends in state 0 from `first_end` on."""
    following, _, weights, steps, _, is_tail_biting = trellis
    for time in range(len(costs) - 2, -1, -1):
        these = weights[(time - steps if is_tail_biting and time >= steps else time) % len(weights)]
        later, choices = costs[time + 1], following.shape[1] if is_tail_biting or time < steps else 1
        for state in range(1, len(following)):
            least = _FAR
            for choice in range(choices):
                least = min(least, these[state, choice] + later[np.uint32(following[state, choice])])
            costs[time, state] = least
        costs[time, 0] = 0 if time >= first_end else _FAR


@kernel
def _walk(trellis: Trellis, costs: Array, starts: int, origin: int, wanted: int, found: Listing, stop: Array) -> bool:
    """Adds the paths of this weight from the state `origin`, for so many starting times. False if it is cut short."""
    (following, inputs, weights, steps, k, is_tail_biting), (events, bits, counts) = trellis, found
    path, ones = empty((len(costs) + 1, 4), np.int64), empty(steps * k, np.int64)
    for start in range(starts):
        time, last = start, min(start + steps, len(costs) - 1) if is_tail_biting else len(costs) - 1
        path[time, 0], path[time, 1], path[time, 2], path[time, 3] = origin, 0, origin == 0, 0
        while time >= start:
            state, weight, choice, used = path[time, 0], path[time, 1], path[time, 2], path[time, 3]
            is_tail = time >= steps and not is_tail_biting
            if choice == (1 if is_tail else following.shape[1]):
                time -= 1
                continue
            path[time, 2], step = choice + 1, time - steps if time >= steps and is_tail_biting else time
            target = following[state, choice]
            weight += weights[step % len(weights) if len(weights) > 1 else 0, state, choice]
            if weight + costs[time + 1, target] > wanted:
                continue
            for row in range(0 if is_tail else k):
                if inputs[state, choice] >> row & 1:
                    ones[used], used = step * k + row, used + 1
            if target and time + 1 < last:
                time += 1
                path[time, 0], path[time, 1], path[time, 2], path[time, 3] = target, weight, 0, used
            elif shared_read(stop, 0):
                return False
            elif target == origin and weight == wanted:
                if counts[0] == len(events) or counts[1] + used > len(bits):
                    return False
                event = events[counts[0]]
                event[START], event[END], event[WEIGHT] = start, time + 1, weight
                event[COPIES] = max(steps - time - 1, 0) // len(weights) + 1
                event[FIRST], event[LAST] = counts[1], counts[1] + used
                for place in range(used):
                    bits[counts[1] + place] = ones[place]
                counts[0], counts[1] = counts[0] + 1, counts[1] + used
    return True


class Events:
    """Those of a frame, by rising weight, as far as they have been asked for."""

    def __init__(self, encoder: Encoder, frame: Frame, stop: Array) -> None:
        self.trellis, self._stop, steps = trellis_of(encoder, frame), stop, frame.steps
        beyond = steps if frame.is_tail_biting else int(row_degrees(encoder.taps).max())
        self._within, self._beyond = self._costs(steps, 0, 0), self._costs(steps + beyond, 0, steps + 1)
        self._open = self._costs(steps, slice(1, None), steps + 1)[0] if frame.is_tail_biting else np.zeros(1, int)
        self._open = self._open.astype(int)  # for each state, at most the weight of its closed paths
        self._listing = Listing(np.empty((1024, 6), np.int32), np.empty(16384, np.int16), np.zeros(2, np.int64))
        self._ends: list[int] = []

    def _costs(self, end: int, last_states: int | slice, first_end: int) -> Array:
        costs = np.empty((end + 1, len(self.trellis.following)), np.int16)
        costs[end] = _FAR
        costs[end, last_states] = 0 if end >= first_end or last_states else _FAR
        _fill_costs(self.trellis, costs, first_end)
        return costs

    def _add(self, costs: Array, starts: int, origin: int, weight: int) -> None:
        before = self._listing.counts.copy()
        while not _walk(self.trellis, costs, starts, origin, weight, self._listing, self._stop):
            events, bits, _ = self._listing
            if self._stop[0] or len(bits) > _MAX_BITS:
                raise OutOfRoomError
            larger = np.empty((_GROWTH * len(events), 6), np.int32), np.empty(_GROWTH * len(bits), np.int16)
            larger[0][: before[0]], larger[1][: before[1]] = events[: before[0]], bits[: before[1]]
            self._listing = Listing(*larger, before.copy())

    def up_to(self, heaviest: int) -> tuple[Array, Array]:
        """The events, and the bits that they point to."""
        steps, period = self.trellis.steps, len(self.trellis.weights)
        for weight in range(len(self._ends), heaviest + 1):
            self._add(self._within, min(period, steps), 0, weight)
            self._add(self._beyond, steps, 0, weight)
            for state in (np.flatnonzero(self._open[1:] <= weight) + 1).tolist():
                costs = self._costs(steps, state, steps + 1)
                self._open[state] = costs[0, state]
                self._add(costs, 1, state, weight)
                if self._stop[0]:
                    raise OutOfRoomError
            self._ends.append(int(self._listing.counts[0]))
        return self._listing.events[: self._ends[heaviest]], self._listing.bits
