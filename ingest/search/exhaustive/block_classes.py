"""Exhaustive search for a block code, by listing the codes of each dimension up to monomial equivalence.

Shortening an [n, k, d] code where it is not always zero leaves an [n - 1, k - 1] code of distance d or more. So every
generator [I | A] arises by adding one row at a time to A, each far enough from the code so far. Two rules keep the
lists short, as in the canonical augmentation of McKay (1998):

- Those coordinates get colours that equivalence keeps. Any code can be shortened where the colour is greatest, so a
  row is kept only if its own coordinate has that colour.
- Of the rows that extend one code, those with the same normal form are followed once.

Neither rule relies on a hash being distinct, or on the normal form being unique: that only saves time.

Which list the parts share out depends on the meter, so a change to any cost here needs a new version of the search.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, product
from typing import NamedTuple

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.equivalence import mixed
from ingest.algebra.field import Field, field
from ingest.algebra.linear import row_reduce
from ingest.cells import Cell
from ingest.kernels.jit import Array, uncounted
from ingest.kernels.meter import TESTED, USED, is_spent, left, must_stop, part_of
from ingest.limits import MAX_SMALL_FIELD
from ingest.search.parts import Verdict

_MAX_SYMBOLS = 1 << 20
# Seconds on the meter for the lists that all parts share, and the codes or shares of a code that a part should get.
_SHARED_SECONDS, _PIECES_A_PART = 0.3, 4
_PREFIXES = 64
# Nanoseconds for a call of numpy.
_CALL = 3000


def can_classify(cell: Cell) -> bool:
    q, n, k, degree = cell
    return degree == 0 and q <= MAX_SMALL_FIELD and n * q ** (k - 1) <= _MAX_SYMBOLS


class _Walk(NamedTuple):
    """A walk through the rows that agree with each word u A in at most slack[u] = n - k + 1 + wt(u) - d places.

    messages[c, starts[c, v] : starts[c, v + 1]] are the u for which u A has v in column c, and repeats[c] says whether
    that column of A equals the one before. Of the row's prefixes that end in column c, it follows every
    periods[c]-th, when countdown[c] comes round.
    """

    slack: Array
    messages: Array
    starts: Array
    repeats: Array
    periods: Array
    countdown: Array


@uncounted
def _next_row(row: Array, walk: _Walk, meter: Array, stop: Array) -> bool:
    """Moves `row` on, from -1 at first. Entries do not fall among equal columns, which can be permuted.

    An entry is 0 or 1 if it can be scaled: where the row has been zero so far, or the column is zero.
    """
    slack, messages, starts, repeats, periods, countdown = walk
    q, is_set = starts.shape[1] - 1, row[0] >= 0
    column = len(row) - 1 if is_set else 0
    while column >= 0 and not must_stop(meter, stop):
        value, end = row[column], 2
        if is_set:
            for place in range(starts[column, value], starts[column, value + 1]):
                slack[messages[column, place]] += 1
        for earlier in range(column if starts[column, 1] < len(slack) else 0):
            if row[earlier]:
                end = q
                break
        is_set = False
        while not is_set and value + 1 < end:
            value += 1
            place, last = starts[column, value], starts[column, value + 1]
            while place < last and slack[messages[column, place]] > 0:
                place += 1
            is_set = place == last
        meter[USED] += 40 + 5 * len(slack) // q
        if not is_set:
            column, is_set = column - 1, True
            continue
        row[column] = value
        meter[TESTED] += 1
        for place in range(starts[column, value], starts[column, value + 1]):
            slack[messages[column, place]] -= 1
        countdown[column] -= 1
        if countdown[column] < 0:
            countdown[column] += periods[column]
            if column == len(row) - 1:
                return True
            column, is_set = column + 1, False
            row[column] = (value if repeats[column] else 0) - 1
    return False


def _finer(supports: Array, colours: Array, meter: Array) -> Array:
    """A coordinate's new colour depends on the colours of the supports that it lies in."""
    meter[USED] += 18 * _CALL + 5 * supports.size
    return np.asarray(mixed(colours) + mixed(supports @ colours) @ supports)


def _colours_if_first_leads(supports: Array, meter: Array) -> Array | None:
    """The first coordinate leads if none that is in use has a greater colour. A second round breaks ties."""
    colours, rivals = np.ones(supports.shape[1], np.uint64), supports.any(axis=0)
    for _ in range(2):
        colours = _finer(supports, colours, meter)
        if colours[0] < colours[rivals].max():
            return None
        rivals &= colours == colours[0]
    return colours


def _normal_form(gf: Field, generator: Array, supports: Array, colours: Array, meter: Array) -> Array:
    """The A of an equivalent generator [I | A], with its columns scaled, and sorted so that zero ones come last."""
    for _ in generator:
        values, firsts, counts = np.unique(colours, return_index=True, return_counts=True)
        if len(values) == len(colours):
            break
        colours[firsts[counts > 1][0]] ^= np.uint64(1)
        colours = _finer(supports, _finer(supports, colours, meter), meter)
    reduced, pivots = row_reduce(generator[:, np.argsort(colours, kind="stable")], gf.tables)
    checks, is_scaled = np.delete(reduced, pivots, axis=1), np.arange(len(generator)) == 0
    # A column that joins a scaled row to others fixes their scales.
    for _, column in product(range(2), checks.T):
        if (known := column[is_scaled & (column != 0)]).size and (new := ~is_scaled & (column != 0)).any():
            checks[new] = gf.mul[gf.mul[known[0], gf.inv[column[new]]][:, None], checks[new]]
            is_scaled |= new
    checks = gf.mul[gf.inv[checks[(checks != 0).argmax(axis=0), np.arange(checks.shape[1])]], checks]
    meter[USED] += _CALL * (30 + 10 * checks.shape[1])
    return np.asarray(checks[:, np.lexsort(checks)[::-1]])


def _systematic(checks: Array) -> Array:
    return np.hstack([np.eye(len(checks), dtype=checks.dtype), checks])


def _walk_of(gf: Field, checks: Array, words: Array, distance: int, shares: int, share: int) -> _Walk:
    rows, width = checks.shape
    symbols = np.ascontiguousarray(words[:, rows:].T)
    counts = np.array([np.bincount(column, minlength=gf.q) for column in symbols])
    # Halving the prefixes in several columns spares each share most of the walk to the last of them.
    first, periods = next(column for column in count() if gf.q**column >= _PREFIXES), np.ones(width, np.int64)
    for bit in range(shares.bit_length() - 1):
        periods[min(first + bit % 4, width - 1)] *= 2
    return _Walk(
        slack=width + 1 - distance + np.count_nonzero(words[:, :rows], axis=1),
        messages=np.argsort(symbols, axis=1, kind="stable").astype(np.int32),
        starts=np.pad(counts.cumsum(axis=1), ((0, 0), (1, 0))),
        repeats=np.append(False, (checks[:, 1:] == checks[:, :-1]).all(axis=0)),
        periods=periods,
        countdown=share * periods // periods.cumprod() % periods,
    )


def _extensions(
    gf: Field, checks: Array, distance: int, share: tuple[int, int], meter: Array, stop: Array
) -> Iterator[Array]:
    """The codes with one more row, while the meter allows. They are cut into share[0] shares, a power of two."""
    rows, width = checks.shape
    words = np.zeros((1, rows + width), gf.dtype)
    for basis in _systematic(checks):
        words = gf.add[gf.mul[basis].T[:, None], words].reshape(-1, rows + width)
    meter[USED] += 100 * _CALL + 40 * words.size
    walk, row, seen = _walk_of(gf, checks, words, distance, *share), np.full(width, -1), set()
    # One of each word's multiples: those of the old code, and the new row less each old word. Its coordinate is first.
    old = words[words[np.arange(len(words)), (words != 0).argmax(axis=1)] == 1]
    supports = np.pad(np.vstack([old, words]) != 0, ((0, 0), (1, 0))).astype(np.uint64)
    supports[len(old) :, 0] = 1
    while distance <= width + 1 and _next_row(row, walk, meter, stop):
        supports[len(old) :, 1 + rows :] = words[:, rows:] != row
        if (colours := _colours_if_first_leads(supports, meter)) is not None:
            longer = _normal_form(gf, _systematic(np.vstack([row.astype(gf.dtype), checks])), supports, colours, meter)
            if longer.tobytes() not in seen:
                seen.add(longer.tobytes())
                yield longer


@dataclass
class BlockClassCase:
    """The block codes of a cell. A part is a share of the ways to extend the last list that is quick to make."""

    cell: Cell
    distance: int
    finest: int = 1 << 16
    _set_up: tuple[list[Array], int] | None = None

    def prepare(self, meter: Array, stop: Array) -> bool:
        q, n, k, _ = self.cell
        if self._set_up is None:
            own, codes = part_of(meter, _SHARED_SECONDS * 1e9), [np.zeros((0, n - k), np.uint8)]
            while codes and len(codes[0]) < k - 1:
                longer = [
                    new for code in codes for new in _extensions(field(q), code, self.distance, (1, 0), own, stop)
                ]
                if left(own) < 0:
                    break
                codes = longer
            if stop[0] or own[USED] > left(meter):
                meter[USED] += own[USED]
                return False
            self._set_up = codes, int(own[USED])
        meter[USED] += self._set_up[1]
        return not is_spent(meter, stop)

    def _completed(self, checks: Array, share: tuple[int, int], meter: Array, stop: Array) -> Array | None:
        if len(checks) == self.cell.k:
            return checks
        for longer in _extensions(field(self.cell.q), checks, self.distance, share, meter, stop):
            if (found := self._completed(longer, (1, 0), meter, stop)) is not None:
                return found
        return None

    def search(self, place: int, parts: int, meter: Array, stop: Array) -> Verdict:
        assert self._set_up is not None
        codes = self._set_up[0]
        shares = 1 << (_PIECES_A_PART * (parts - 1) // max(len(codes), 1)).bit_length()
        for piece in range(place, shares * len(codes), parts):
            found = self._completed(codes[piece // shares], (shares, piece % shares), meter, stop)
            if found is not None:
                return Verdict(Code.from_generator(field(self.cell.q), _systematic(found)))
            if is_spent(meter, stop):
                return Verdict()
        return Verdict(None, True)
