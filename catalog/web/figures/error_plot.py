"""The geometry of the plot of bit or frame error rates. The template draws it as SVG."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypedDict

from ingest.packets.error_rates import NormalApproximation
from ingest.spectra.error_rates import TARGET, UNCODED, Decisions, UnionBound

_WIDTH, _HEIGHT = 420, 340
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 12, 12, 40
_HIGHEST_POWER, _LOWEST_POWER = -1, -9
_LAST_DB = 13
_SAMPLES = 36
# A shape for each series, around the origin. With its dashes, it tells them apart without colour.
MARKERS = (
    "M-4,0a4,4 0 1,0 8,0a4,4 0 1,0 -8,0",
    "M-3.5,-3.5h7v7h-7z",
    "M0,-5l4.5,8h-9z",
    "M0,-5l5,5l-5,5l-5,-5z",
    "M0,5l4.5,-8h-9z",
    "M-4,-4l8,8m0,-8l-8,8",
)

Point = tuple[float, float]


class Series(NamedTuple):
    """`style` chooses the marker, the dashes and the colour."""

    style: int
    title: str
    bound: UnionBound | NormalApproximation
    decisions: Decisions


class Polyline(NamedTuple):
    style: int
    title: str
    marker: str
    points: list[Point]
    marked: list[Point]


class ErrorPlot(TypedDict):
    """In the coordinates of the drawing. A tick ends with what it shows."""

    size: tuple[int, int]
    frame: tuple[int, int, int, int]
    x_ticks: list[tuple[float, int]]
    y_ticks: list[tuple[float, int]]
    title: str
    target: float
    uncoded: list[Point]
    lines: list[Polyline]


def _samples(bound: UnionBound | NormalApproximation, decisions: Decisions) -> list[Point]:
    """Eb/N0 and the bound's logarithm, within the plot's error rates and from the cutoff on."""
    first = max(bound.ebn0_at(10.0**_HIGHEST_POWER, decisions), bound.cutoff_ebn0(decisions) or 0, 0)
    last = bound.ebn0_at(10.0**_LOWEST_POWER, decisions)
    steps = (first + (last - first) * step / _SAMPLES for step in range(_SAMPLES + 1))
    return [(ebn0, bound.log10_at(ebn0, decisions)) for ebn0 in steps] if first < last else []


_UNCODED_SAMPLES = _samples(UNCODED, "soft")


def error_plot(series: Sequence[Series], *, is_of_frames: bool = False) -> ErrorPlot:
    sampled = [_samples(each.bound, each.decisions) for each in series]
    last = max([1 if is_of_frames else _LAST_DB, *(math.ceil(points[-1][0]) for points in sampled if points)])

    def x(ebn0: float) -> float:
        return round(_LEFT + ebn0 / last * (_WIDTH - _LEFT - _RIGHT), 1)

    def y(power: float) -> float:
        return round(_TOP + (_HIGHEST_POWER - power) / (_HIGHEST_POWER - _LOWEST_POWER) * (_HEIGHT - _TOP - _BOTTOM), 1)

    def line(each: Series, samples: list[Point]) -> Polyline:
        points = [(x(ebn0), y(power)) for ebn0, power in samples]
        # Staggered, so that equal curves show all their markers.
        marked = points[2 * each.style :: 2 * len(MARKERS)]
        return Polyline(each.style, each.title, MARKERS[each.style], points, marked)

    return {
        "size": (_WIDTH, _HEIGHT),
        "frame": (_LEFT, _TOP, _WIDTH - _RIGHT, _HEIGHT - _BOTTOM),
        "x_ticks": [(x(ebn0), ebn0) for ebn0 in range(0, last + 1, 1 + last // 16)],
        "y_ticks": [(y(power), power) for power in range(_LOWEST_POWER, _HIGHEST_POWER + 1)],
        "target": y(math.log10(TARGET)),
        "uncoded": [(x(ebn0), y(power)) for ebn0, power in _UNCODED_SAMPLES if not is_of_frames],
        "title": "frame error rate" if is_of_frames else "bit error rate",
        "lines": list(map(line, series, sampled)),
    }
