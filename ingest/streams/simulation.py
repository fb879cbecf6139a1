"""Runs a code and its rival on one pattern of losses. Only the pattern matters, so no packet has any bytes.

The rival is an MDS block code of delay + 1 steps, which sends its data and then its parities in the same places of the
stream. It repairs a block once as many packets have arrived as it has data.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ingest.algebra.code import Code
from ingest.errors import require
from ingest.kernels.jit import Array
from ingest.streams.channels import GilbertElliott
from ingest.streams.equations import follow_losses, new_window, systematic_checks
from ingest.streams.guarantees import Guarantee, check_delay, sure_losses

MAX_PACKETS = 100_000_000
_NEVER = np.iinfo(np.int16).max
_CHUNK_PACKETS = 1 << 16
# Residual losses come in clusters, so the run is cut into batches. This is Student's t for 95%, with 31 degrees.
_BATCHES, _STUDENT = 32, 2.04


class Outcome(NamedTuple):
    """Of one code. `late[j]` is the share of data packets that are still missing j steps after they were sent."""

    residual_loss: float
    interval: tuple[float, float]
    mean_delay: float | None  # in steps, of the packets that were repaired in time
    late: list[float]


@dataclass(frozen=True)
class Simulation:
    """The share of data packets not known within the delay, with a 95% confidence interval, for both codes.

    `winner` is "code" or "block" if the interval of their difference excludes zero, and else None.

    >>> import catalog
    >>> catalog.simulate(catalog.parse("1, 1+D"), 3, 0.2, steps=20_000).winner
    'block'
    """

    channel: str
    steps: int
    observed_loss: float
    block_size: tuple[int, int]
    code: Outcome
    block: Outcome
    winner: str | None


def _code_delays(code: Code, is_lost: Array, delay: int, advance: Callable[[int], None]) -> Array:
    """[step, output]: -1 for a packet that arrived."""
    checks = systematic_checks(code)
    window = new_window(checks, code.field, max(delay + 1, checks.shape[1]), 0)
    delays, chunk = np.where(is_lost, np.int16(_NEVER), np.int16(-1)), _CHUNK_PACKETS // len(window.states) + 1
    for first in range(0, len(is_lost), chunk):
        follow_losses(window, is_lost, first, end := min(first + chunk, len(is_lost)), delays)
        advance(end)
    return delays


def _block_delays(is_lost: Array, k: int, delay: int) -> Array:
    n, data = is_lost.shape[1], k * (delay + 1)
    blocks = is_lost.reshape(-1, n * (delay + 1))
    arrived = np.cumsum(~blocks, axis=1, dtype=np.int16)
    waits = (arrived >= data).argmax(axis=1).astype(np.int16)[:, None] // n - np.arange(data, dtype=np.int16) // n
    return np.where(blocks[:, :data], np.where(arrived[:, -1:] >= data, waits, np.int16(_NEVER)), np.int16(-1))


def _batch_means(delays: Array, delay: int) -> Array:
    return np.array([np.mean(batch > delay) for batch in np.array_split(delays.ravel(), _BATCHES)])


def _margin(means: Array) -> float:
    return float(_STUDENT * means.std(ddof=1) / _BATCHES**0.5)


def _outcome(delays: Array, delay: int, blocks: int) -> Outcome:
    """Where few windows fail, the batches say little. The interval is then widened by the rule of three."""
    counts = np.bincount(np.minimum(delays[delays >= 0], delay + 1), minlength=delay + 2)
    late, repaired = (counts[::-1].cumsum()[::-1][1:] / delays.size).tolist(), counts[:-1]
    margin = _margin(_batch_means(delays, delay))
    interval = max(late[-1] - margin, 0), min(late[-1] + max(margin, 3 / blocks), 1)
    mean_delay = float(repaired @ np.arange(delay + 1) / repaired.sum()) if repaired.any() else None
    return Outcome(late[-1], interval, mean_delay, late)


def _check_run(code: Code, delay: int, packets: int) -> None:
    require(code.field.p == 2, f"Packets need a field of characteristic 2, and not GF({code.q}). Take such a code.")
    least = (_BATCHES + 1) * (check_delay(code.n, delay) + 1)
    require(packets >= least * code.n, f"That is too short. Give {least:,} steps or more, of {code.n} packets each.")
    require(packets <= MAX_PACKETS, f"That is past the limit of {MAX_PACKETS:,} packets. Give fewer steps.")


def simulate(
    code: Code, delay: int, losses: Array, channel: str, advance: Callable[[int], None] = lambda _steps: None
) -> Simulation:
    """The last block of the pattern only serves to repair those before it."""
    _check_run(code, delay, len(losses))
    blocks = len(losses) // (code.n * (delay + 1)) - 1
    steps, is_lost = blocks * (delay + 1), losses[: (blocks + 1) * code.n * (delay + 1)].reshape(-1, code.n)
    ours = _code_delays(code, is_lost, delay, advance)[:steps, : code.k]
    theirs = _block_delays(is_lost[:steps], code.k, delay)
    gains = _batch_means(theirs, delay) - _batch_means(ours, delay)
    winner = None if abs(gains.mean()) <= _margin(gains) else "code" if gains.mean() > 0 else "block"
    outcomes = (_outcome(delays, delay, blocks) for delays in (ours, theirs))
    size = code.n * (delay + 1), code.k * (delay + 1)
    return Simulation(channel, steps, float(is_lost[:steps].mean()), size, next(outcomes), next(outcomes), winner)


def _repairs_burst(code: Code, length: int, delay: int) -> bool:
    """Wherever in a step it begins."""
    for offset in range(code.n):
        is_lost = np.zeros(((offset + length - 1) // code.n + 1 + delay, code.n), np.bool_)
        is_lost.ravel()[offset : offset + length] = True
        if _code_delays(code, is_lost, delay, lambda _steps: None)[:, : code.k].max() > delay:
            return False
    return True


def guarantee_of(code: Code, column_distances: Sequence[int], delay: int) -> Guarantee:
    """The longest burst is found by decoding. In odd characteristic it is only that which the distances promise."""
    losses = sure_losses(column_distances, check_delay(code.n, delay))
    burst, too_long = losses[-1], code.n * (delay + 1) if code.field.p == 2 else 0
    while too_long - burst > 1:
        middle = (burst + too_long) // 2
        burst, too_long = (middle, too_long) if _repairs_burst(code, middle, delay) else (burst, middle)
    return Guarantee(code.n, code.k, losses, burst)


def simulate_model(
    code: Code, delay: int, model: GilbertElliott, steps: int, seed: int, advance: Callable[[int], None]
) -> Simulation:
    require(seed >= 0, "Give a seed of 0 or more.")
    _check_run(code, delay, steps * code.n)
    needed = -(-model.packets_needed() // code.n)
    remedy = f"Give {needed:,} steps or more." if needed * code.n <= MAX_PACKETS else "Give larger chances."
    require(steps >= needed, f"In {steps:,} steps the channel turns bad too seldom for a sound interval. {remedy}")
    return simulate(code, delay, model.losses(steps * code.n, seed), str(model), advance)
