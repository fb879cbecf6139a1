"""The functions of the Python API for short packets and for streams that lose packets."""

from collections.abc import Callable, Iterable

from catalog.api.encoders import encoder_of
from ingest.algebra.code import CodeLike, as_code
from ingest.errors import require, whole_number
from ingest.limits import CERTIFY_BUDGET, SIMULATED_STEPS, SPECTRUM_TERMS, check_budget
from ingest.packets import spectra
from ingest.packets.frame import frame_of
from ingest.streams import simulation
from ingest.streams.channels import GilbertElliott, as_trace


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


def simulate(
    code: CodeLike,
    delay: int,
    channel: float | GilbertElliott | Iterable[bool],
    *,
    steps: int = SIMULATED_STEPS,
    seed: int = 0,
    progress: Callable[[int], None] = lambda _steps: None,
) -> simulation.Simulation:
    """How many data packets a code leaves missing after `delay` steps, beside the MDS block code of that delay.

    The channel is a chance of independent losses, a `GilbertElliott`, or a trace that is true for each lost packet.

    >>> import catalog
    >>> result = simulate(catalog.parse("1, 1+D"), 1, 0.1, steps=20_000)
    >>> result.block_size, round(result.block.residual_loss, 3)
    ((4, 2), 0.003)
    """
    code, steps, seed = as_code(code), whole_number(steps, "steps"), whole_number(seed, "seed")
    if isinstance(channel, Iterable):
        return simulation.simulate(code, delay, as_trace(channel), "the trace", progress)
    model = channel if isinstance(channel, GilbertElliott) else GilbertElliott.independent(channel)
    require(seed >= 0, "Give a seed of 0 or more.")
    simulation.check_run(code, delay, steps * code.n)
    needed = -(-model.packets_needed() // code.n)
    remedy = f"Give {needed:,} steps or more." if needed * code.n <= simulation.MAX_PACKETS else "Give larger chances."
    require(steps >= needed, f"In {steps:,} steps the channel turns bad too seldom for a sound interval. {remedy}")
    return simulation.simulate(code, delay, model.losses(steps * code.n, seed), str(model), progress)
