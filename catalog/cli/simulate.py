"""`catalog simulate`."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from catalog.api import plots, streams
from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example, ReadDb
from catalog.cli.shared.code_input import CodeInput, StoredLabel, read_or_find, takes_code
from catalog.cli.shared.options import Delay, Json
from catalog.cli.shared.progress import Terminal
from catalog.parsing.files import read_text
from catalog.wording.streams import winner_text
from ingest.errors import require
from ingest.kernels.jit import Array
from ingest.limits import SIMULATED_STEPS
from ingest.streams.channels import GilbertElliott, read_trace
from ingest.streams.simulation import Outcome, Simulation

_PLOTS = (".png", ".svg", ".pdf")
_CHANNEL_HELP = "Per packet: the chances to turn bad and to turn good, and perhaps the loss in each of those states."


def _row(title: str, outcome: Outcome) -> list[str]:
    delay = "-" if outcome.mean_delay is None else f"{outcome.mean_delay:.2f} steps"
    return [title, f"{outcome.residual_loss:.2e}", "{:.2e} to {:.2e}".format(*outcome.interval), delay]


def _text(result: Simulation) -> str:
    rows = [
        ["", "residual loss", "95% interval", "mean delay of a repair"],
        _row("this code", result.code),
        _row(f"{list(result.block_size)} MDS block code", result.block),
    ]
    title = f"With {result.channel}, for {result.steps:,} steps, in which {result.observed_loss:.2%} were lost:"
    return "\n".join([title, output.aligned(rows, "  "), winner_text(result)])


def _save_plot(results: Sequence[Simulation], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    plots.plot_simulation(*results, ax=figure.subplots())
    figure.savefig(path)


@takes_code
def simulate(
    given: CodeInput,
    delay: Delay,
    label: StoredLabel = None,
    loss: Annotated[
        list[float] | None, typer.Option(help="Independent losses with this chance, such as 0.05; may be repeated.")
    ] = None,
    gilbert_elliott: Annotated[list[str] | None, typer.Option(metavar="P,R[,BAD,GOOD]", help=_CHANNEL_HELP)] = None,
    trace: Annotated[str | None, typer.Option(metavar="FILE", help="A 1 for each lost packet, and else a 0.")] = None,
    steps: Annotated[int, typer.Option(min=1, help="Steps to run; a trace has its own.")] = SIMULATED_STEPS,
    seed: Annotated[int, typer.Option(min=0, help="Seed of the losses.")] = 0,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help=f"Draw the result: {', '.join(_PLOTS)}.")] = None,
    db: ReadDb = None,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """Measure a code's residual loss and delay on a stream, beside the block code of that rate and delay."""
    channels: list[GilbertElliott | Array] = [*map(GilbertElliott.independent, loss or ())]
    channels += map(GilbertElliott.read, gilbert_elliott or ())
    channels += [read_trace(read_text(trace, "a trace of losses"))] if trace else []
    require(channels, "Give a channel: --loss 0.05, --gilbert-elliott 0.01,0.25 or --trace FILE.")
    if plot:
        require(
            plot.suffix in _PLOTS and plot.parent.is_dir(),
            f"Give --plot a file that ends in {' or '.join(_PLOTS)}, in a folder that exists.",
        )
        plots.require_matplotlib()
    readings, results = read_or_find(given, label, db, example, as_json), []
    require(len(readings) == 1, f"The text holds {len(readings)} codes. Give one at a time.")
    for channel in channels:
        count = steps if isinstance(channel, GilbertElliott) else len(channel) // readings[0].code.n
        with Terminal().stage("Steps", count) as advance:
            options = {"steps": steps, "seed": seed}
            result = streams.simulate(
                readings[0].code, delay, channel, **options, progress=lambda done: advance(done, "")
            )
        results.append(result)
        if as_json:
            output.show_json(asdict(result) | {"code": result.code._asdict(), "block": result.block._asdict()})
        else:
            output.show(_text(result))
    if plot:
        _save_plot(results, plot)
