"""Whether one code is another with its outputs permuted and scaled, its coefficients conjugated, and sD for D.

Those maps keep every distance. They take an information set to an information set, and there they act simply on the
power series P of the systematic encoder [I | P(D)]. In logarithms, with the rows and columns of P permuted,

    log P[i, j, t]  becomes  p^e log P[i, j, t] + c_j - c_i + s t.

So one code is put in that form once, and the other on each information set in turn. Cross-ratios reject most of those
at once. For the rest, the outputs are matched by backtracking, which also finds the c. The Popov form confirms the map.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.equivalence import Allowance, mixed
from ingest.algebra.linear import row_reduce
from ingest.algebra.polynomial import popov
from ingest.kernels.jit import Array

_SET_COST, _NODE_COST = 20_000, 5_000


class Disguise(NamedTuple):
    """Output j of the image is `scales[j]` times output `outputs[j]`.

    Before that, each coefficient is raised to the `power`, and then D becomes `dilation` times D.
    """

    outputs: tuple[int, ...]
    scales: tuple[int, ...]
    power: int = 1
    dilation: int = 1

    @classmethod
    def of_order(cls, outputs: tuple[int, ...]) -> "Disguise":
        return cls(outputs, (1,) * len(outputs))

    def generator(self, code: Code) -> Array:
        """Of the image, in Popov form."""
        gf, matrix = code.field, code.generator[:, :, self.outputs]
        steps = np.arange(matrix.shape[1])[:, None] * gf.log[self.dilation]
        return popov(
            gf.power(gf.log[matrix] * self.power + steps + gf.log[list(self.scales)]) * (matrix != 0), gf.tables
        )


class _Series:
    """P on one information set, as logarithms [row, column, power]. `outputs` names its rows, then its columns."""

    def __init__(self, outputs: list[int], is_term: Array, logs: Array, period: int) -> None:
        self.outputs, self.is_term, self.logs, self.period = outputs, is_term, logs * is_term % period, period
        self.first = is_term.argmax(axis=2)
        self.leads = np.take_along_axis(self.logs, self.first[..., None], axis=2)[..., 0]

    def changed(self, power: int, step: int) -> "_Series":
        return _Series(
            self.outputs, self.is_term, self.logs * power + np.arange(self.logs.shape[2]) * step, self.period
        )

    def _hashes(self, values: Array) -> Array:
        weights = mixed(np.arange(1, values.shape[2] + 1, dtype=np.uint64))
        return np.asarray(mixed((values.astype(np.uint64) * weights).sum(axis=2)))

    @cached_property
    def colours(self) -> Array:
        """Of each entry, whatever its scale."""
        return self._hashes(((self.logs - self.leads[..., None]) % self.period + 1) * self.is_term)

    @cached_property
    def pattern(self) -> list[int]:
        return sorted(self._hashes(self.is_term).ravel().tolist())

    def ratios(self) -> Array:
        """The cross-ratios of the constant terms, and those of three terms in a row, which no c and no s changes."""
        logs, is_term = self.logs[:, :, 0], self.is_term[:, :, 0]
        upper, lower = np.triu_indices(len(logs), 1)
        across, is_pair = logs[upper] - logs[lower], is_term[upper] & is_term[lower]
        crossed = (across[:, :, None] - across[:, None])[is_pair[:, :, None] & is_pair[:, None]]
        is_triple = self.is_term[..., 2:] & self.is_term[..., 1:-1] & self.is_term[..., :-2]
        bends = (self.logs[..., 2:] - 2 * self.logs[..., 1:-1] + self.logs[..., :-2])[is_triple]
        return np.asarray(np.concatenate([crossed, bends]) % self.period)

    def steps_from(self, other: "_Series") -> list[int]:
        """The logarithms of the s that could take the other to this."""
        if not len(places := np.argwhere(self.is_term.sum(axis=2) > 1)):
            return list(range(self.period if self.first.any() else 1))
        row, column = places[0]
        early, late = np.flatnonzero(self.is_term[row, column])[:2]
        is_alike = (other.is_term == self.is_term[row, column]).all(axis=2)
        rises = (
            self.logs[row, column, late]
            - self.logs[row, column, early]
            - (other.logs[..., late] - other.logs[..., early])
        )
        return np.flatnonzero(
            np.isin(np.arange(self.period) * (late - early) % self.period, rises[is_alike] % self.period)
        ).tolist()


def _matchings(ours: _Series, theirs: _Series, allowance: Allowance) -> Iterator[dict[int, tuple[int, int]]]:
    """For each of our rows and columns, the place of theirs that it is, and its c. Rows are numbered before columns."""
    rows, size, period = len(ours.leads), len(ours.outputs), ours.period

    def tables(series: _Series) -> tuple[Array, Array]:
        """Between any two places: the entry's colour, or 0, and its first logarithm, signed as c_later - c_earlier."""
        colours, leads = np.zeros((size, size), np.uint64), np.zeros((size, size), np.int64)
        colours[:rows, rows:], leads[:rows, rows:] = (series.colours | 1) * series.is_term.any(axis=2), series.leads
        return colours + colours.T, leads - leads.T

    (colours, leads), (their_colours, their_leads) = tables(ours), tables(theirs)
    kinds, their_kinds = (mixed(each).sum(axis=1) + (np.arange(size) < rows) for each in (colours, their_colours))
    order: list[int] = []
    while len(order) < size:  # next comes the place that has the most entries in common with those before it
        order.append(int(np.argmax(np.where(np.isin(np.arange(size), order), -1, (colours[order] != 0).sum(axis=0)))))

    def extend(images: list[int], offsets: list[int]) -> Iterator[dict[int, tuple[int, int]]]:
        if len(images) == size:
            yield dict(zip(order, zip(images, offsets, strict=True), strict=True))
            return
        allowance.spend(_NODE_COST + size * len(images))
        place, before = order[len(images)], order[: len(images)]
        fits = (their_kinds == kinds[place]) & (their_colours[images] == colours[before, place][:, None]).all(axis=0)
        fits[images] = False
        needed = (leads[before, place][:, None] - their_leads[images] + np.array(offsets, int)[:, None]) % period
        needed = needed[colours[before, place] != 0]
        for image in np.flatnonzero(fits & (needed == needed[:1]).all(axis=0)).tolist():
            yield from extend([*images, image], [*offsets, int(needed[0, image]) if len(needed) else 0])

    return extend([], [])


def _forms(code: Code, steps: int, allowance: Allowance) -> Iterator[_Series]:
    """Of the smaller of G and H, on each information set."""
    matrix, gf = code.generator if 2 * code.k <= code.n else code.parity_check, code.field
    rows, length, n = matrix.shape
    allowance.spend(rows * steps * steps * n)
    sliding = np.zeros((steps, rows, steps + length, n), gf.dtype)
    for delay in range(steps):
        sliding[delay, :, delay : delay + length] = matrix
    sliding = sliding[:, :, :steps].reshape(steps * rows, steps, n)
    pivots = row_reduce(matrix[:, 0], gf.tables)[1].tolist()
    for chosen in combinations([*pivots, *(column for column in range(n) if column not in pivots)], rows):
        allowance.spend(_SET_COST + len(sliding) * sliding.size // 8 + (rows * (n - rows)) ** 2)
        others = [column for column in range(n) if column not in chosen]
        parts = [sliding[:, :, columns].reshape(len(sliding), -1) for columns in (list(chosen), others)]
        reduced, found = row_reduce(np.hstack(parts), gf.tables)
        if found[-1] < len(sliding):
            series = reduced[:rows, len(sliding) :].reshape(rows, steps, -1).transpose(0, 2, 1)
            yield _Series([*chosen, *others], series != 0, gf.log[series], gf.q - 1)


def _folded(ratios: Array, period: int) -> Array:
    """The order of two rows only inverts their cross-ratios."""
    return np.sort(np.minimum(ratios % period, -ratios % period))


def disguise_of(code: Code, other: Code, allowance: Allowance) -> Disguise | None:
    """A map that takes the other to the code, if there is one. It may raise OutOfWorkError."""
    if (code.q, code.n, code.forney_indices) != (other.q, other.n, other.forney_indices):
        return None
    gf, period = code.field, code.q - 1
    sign = 1 if 2 * code.k <= code.n else -1  # H is scaled by the inverses
    steps = code.generator.shape[1] + code.parity_check.shape[1] - 1  # so many terms of P determine the code
    ours = next(_forms(code, steps, allowance))
    ratios = _folded(ours.ratios(), period)
    for form in (form for form in _forms(other, steps, allowance) if form.pattern == ours.pattern):
        their_ratios = form.ratios()
        for power in (gf.p**e for e in range(gf.m) if np.array_equal(_folded(their_ratios * gf.p**e, period), ratios)):
            for step in ours.steps_from(form.changed(power, 0)):
                allowance.spend(ours.logs.size)
                theirs = form.changed(power, step)
                if not np.array_equal(np.sort(theirs.colours, None), np.sort(ours.colours, None)):
                    continue
                for matching in _matchings(ours, theirs, allowance):
                    images, offsets = zip(*(matching[place] for place in np.argsort(ours.outputs)), strict=True)
                    scales = tuple(gf.power(sign * (np.array(offsets) - offsets[0])).tolist())
                    found = Disguise(tuple(form.outputs[at] for at in images), scales, power, int(gf.power(step)))
                    allowance.spend(code.generator.size)
                    if np.array_equal(found.generator(other), code.generator):
                        return found
    return None
