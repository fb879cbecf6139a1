"""The function of the Python API for streams that lose packets."""

from collections.abc import Callable, Iterable

from ingest.algebra.code import CodeLike, as_code
from ingest.errors import whole_number
from ingest.limits import SIMULATED_STEPS
from ingest.streams import simulation
from ingest.streams.channels import GilbertElliott, as_trace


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
    return simulation.simulate_model(code, delay, model, steps, seed, progress)
