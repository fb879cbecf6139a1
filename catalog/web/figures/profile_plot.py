"""The geometry of the plot of column distances. The template draws it as SVG."""

from collections.abc import Sequence
from typing import TypedDict

from catalog.store.schema.rows import ProfileRow, ShownCode
from ingest.bounds import column_bound, mdp_depth, strongly_mds_depth

_WIDTH, _HEIGHT = 420, 270
_LEFT, _RIGHT, _TOP, _BOTTOM = 40, 14, 24, 40


class Plot(TypedDict):
    """In the coordinates of the drawing. A tick, point or mark ends with what it shows."""

    size: tuple[int, int]
    frame: tuple[int, int, int, int]
    x_ticks: list[tuple[float, int]]
    y_ticks: list[tuple[float, int]]
    points: list[tuple[float, float, int]]
    mdp_line: tuple[float, float, float, float] | None
    singleton: float | None
    marks: list[tuple[float, str]]


def _ticks(last: int, at_most: int) -> range:
    step = next(size * 10**power for power in range(9) for size in (1, 2, 5) if last <= at_most * size * 10**power)
    return range(0, last + 1, step)


def _plot(n: int, k: int, distances: list[int], last: int, top: int, level: int | None, marks: dict[int, str]) -> Plot:
    def x(depth: float) -> float:
        return round(_LEFT + 12 + depth / last * (_WIDTH - _LEFT - _RIGHT - 12), 1)

    def y(weight: float) -> float:
        return round(_HEIGHT - _BOTTOM - weight / top * (_HEIGHT - _TOP - _BOTTOM), 1)

    line_end = max(min(last, (top - 1) / (n - k) - 1), 0)  # where the MDP line leaves the plot
    return {
        "size": (_WIDTH, _HEIGHT),
        "frame": (_LEFT, _TOP, _WIDTH - _RIGHT, _HEIGHT - _BOTTOM),
        "x_ticks": [(x(depth), depth) for depth in _ticks(last, 10)],
        "y_ticks": [(y(weight), weight) for weight in _ticks(top, 8)],
        "points": [(x(depth), y(weight), weight) for depth, weight in enumerate(distances)],
        "mdp_line": (x(0), y(column_bound(n, k, 0)), x(line_end), y((n - k) * (line_end + 1) + 1)),
        "singleton": None if level is None else y(level),
        "marks": [(x(depth), text) for depth, text in marks.items()],
    }


def column_distance_plot(code: ShownCode) -> Plot:
    n, k, degree, singleton = code["n"], code["k"], code["degree"], code["singleton_bound"]
    big_l, big_m, distances = mdp_depth(n, k, degree), strongly_mds_depth(n, k, degree), code["column_distances"]
    if code["q"] == 2 and distances[1:] and not code["is_mds"]:  # far below the Singleton bound, as most are
        return _plot(n, k, distances, len(distances) - 1, distances[-1] + distances[-1] // 4 + 1, None, {}) | {
            "mdp_line": None
        }
    last, top = max(len(distances) - 1, big_m + 1), singleton + max(1, singleton // 8)
    if distances and distances[-1] == code["free_distance"]:  # and there they stay
        distances = distances + distances[-1:] * (last + 1 - len(distances))
    return _plot(
        n, k, distances, last, top, singleton, {big_l: "L = M"} if big_l == big_m else {big_l: "L", big_m: "M"}
    )


def best_profile_plot(rows: Sequence[ProfileRow]) -> Plot:
    """A mark stands at the last depth that is proved optimum."""
    n, k, distances = rows[-1]["n"], rows[-1]["k"], rows[-1]["column_distances"]
    marks = {row["depth"]: "proved" for row in [row for row in rows[:-1] if row["is_optimal"]][-1:]}
    top = max(distances[-1] + distances[-1] // 4, column_bound(n, k, 0)) + 1
    return _plot(n, k, distances, len(rows) - 1, top, None, {} if rows[-1]["is_optimal"] else marks)
