"""Plots for a notebook. They need matplotlib, which is the extra `plot`."""

from collections.abc import Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING

import numpy as np

from catalog.api.encoders import spectrum
from ingest.algebra.code import CodeLike, as_code
from ingest.bounds import column_bound, singleton_bound, strongly_mds_depth
from ingest.certify import column_distances
from ingest.errors import require
from ingest.limits import CERTIFY_BUDGET
from ingest.spectra.error_rates import UNCODED, Decisions
from ingest.spectra.events import Spectrum
from ingest.streams.simulation import Simulation

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOWEST_RATE, _HIGHEST_RATE = 1e-9, 1e-1
_MARKERS = "os^Dvx"


def require_matplotlib() -> None:
    require(find_spec("matplotlib"), "Plots need matplotlib. Run: pip install matplotlib")


def _axes(given: "Axes | None", codes: Sequence[object], labels: Sequence[str] | None) -> "Axes":
    require(codes, "Give one code or more to plot.")
    require(labels is None or len(labels) == len(codes), "Give one label for each code.")
    require_matplotlib()
    from matplotlib import pyplot

    return given or pyplot.subplots()[1]


def _title(given: CodeLike | Spectrum) -> str:
    if isinstance(given, Spectrum):
        return f"rate {given.inputs}/{given.outputs}, free distance {given.free_distance}"
    return ((code := as_code(given)).name or code.label).replace("$", r"\$")  # a name is text, and no formula


def plot_profile(
    *codes: CodeLike,
    depth: int | None = None,
    labels: Sequence[str] | None = None,
    budget: float = CERTIFY_BUDGET,
    ax: "Axes | None" = None,
) -> "Axes":
    """The column distances d_0 to d_depth of each code, beside the bound d_j <= (n - k)(j + 1) + 1.

    An MDP code follows that bound for as long as its Singleton bound allows. By default the plot goes two steps past
    the depth M at which a strongly MDS code reaches the latter. A curve ends early if `budget` seconds do not suffice.

    >>> import catalog
    >>> axes = plot_profile(catalog.parse("1+D^2, 1+D+D^2"))
    >>> axes.lines[0].get_ydata().tolist()
    [2, 3, 3, 4, 4, 5, 5]
    """
    ax, plain = _axes(ax, codes, labels), list(map(as_code, codes))
    shapes = list(dict.fromkeys((code.n, code.k, code.degree) for code in plain))
    last = max(strongly_mds_depth(*shape) for shape in shapes) + 2 if depth is None else depth
    for place, (code, label) in enumerate(zip(plain, labels or map(_title, codes), strict=True)):
        distances = np.array(column_distances(code, last, budget))
        ax.plot(distances, marker=_MARKERS[place % len(_MARKERS)], fillstyle="none", label=label)
    for place, (n, k, degree) in enumerate(shapes):
        bounds = [min(column_bound(n, k, j), singleton_bound(n, k, degree)) for j in range(last + 1)]
        ax.plot(bounds, "--", color="0.5", linewidth=1, label="_" * bool(place) + "upper bound")
    ax.locator_params(integer=True)
    ax.set(xlabel="depth $j$", ylabel="column distance $d_j$", ylim=(0, None))
    ax.legend()
    return ax


def plot_error_rates(
    *codes: CodeLike | Spectrum,
    decisions: Decisions = "soft",
    labels: Sequence[str] | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """The union bound on the bit error rate of each binary code against Eb/N0, beside uncoded BPSK.

    A curve starts at the channel's cutoff rate, since below that the terms left out of the bound matter.

    >>> import catalog
    >>> axes = plot_error_rates(catalog.parse_encoder("171 133", octal="matlab"), labels=["K = 7"])
    >>> [line.get_label() for line in axes.lines]
    ['K = 7', 'uncoded']
    """
    ax = _axes(ax, codes, labels)
    for code, label in zip(codes, labels or map(_title, codes), strict=True):
        bound = (code if isinstance(code, Spectrum) else spectrum(code)).union_bound()
        first = max(bound.ebn0_at(_HIGHEST_RATE, decisions), bound.cutoff_ebn0(decisions) or 0)
        ebn0 = np.linspace(first, max(first, bound.ebn0_at(_LOWEST_RATE, decisions)))
        ax.semilogy(ebn0, bound.at(ebn0, decisions), label=label)
    ebn0 = np.linspace(0, UNCODED.ebn0_at(_LOWEST_RATE))
    ax.semilogy(ebn0, UNCODED.at(ebn0), "--", color="0.5", linewidth=1, label="uncoded")
    ax.set(xlabel="$E_b/N_0$ (dB)", ylabel=f"bit error rate, {decisions} decisions", ylim=(_LOWEST_RATE, _HIGHEST_RATE))
    ax.grid(alpha=0.3)
    ax.legend()
    return ax


def plot_simulation(*results: Simulation, ax: "Axes | None" = None) -> "Axes":
    """The share of data packets that are still missing after each delay, for the code and for the block code.

    >>> import catalog
    >>> axes = plot_simulation(catalog.simulate(catalog.parse("1, 1+D"), 1, 0.1, steps=1000))
    >>> axes.get_legend_handles_labels()[1]
    ['the code, independent losses of 10%', '[4, 2] MDS block code']
    """
    ax = _axes(ax, results, None)
    for place, result in enumerate(results):
        titles = f"the code, {result.channel}", f"{list(result.block_size)} MDS block code"
        for outcome, title, style in zip((result.code, result.block), titles, ("o-", "s--"), strict=True):
            late = [share or np.nan for share in outcome.late]
            ax.plot(late, style, color=f"C{place}", fillstyle="none", label=title)
            ax.vlines(len(late) - 1, *outcome.interval, color=f"C{place}", alpha=0.4, linewidth=5)
    ax.locator_params("x", integer=True)
    ax.set(xlabel="delay (steps)", ylabel="share of data packets still missing", yscale="log")
    ax.grid(alpha=0.3)
    ax.legend()
    return ax
