"""Minimum distances of longer block codes, by listing the codes [I | A] with one more row of A at a time.

The first i rows of A give a code of dimension i with the same distance or more. If that is replaced by an equivalent
one, the whole code has an equivalent that extends it. So one code of each class is enough at each dimension. A code
is replaced by a normal form, which is always equivalent to it; where equivalent codes get two forms, only time is lost.
"""

from functools import cached_property
from itertools import islice, product

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix, arithmetic
from catalog.verify.engines.kernels import kernel
from catalog.verify.nonexistence.common import UNFINISHED, Counterexample, CpuBudget, complete_each, finished

MAX_SYMBOLS = 1 << 20
_MAX_SCALINGS = 256


@kernel()
def _list_rows(symbols: Matrix, spare: Matrix, start: Matrix, row: Matrix, found: Matrix, q: int, limit: int) -> int:
    """Counts into `found` the rows with this start that agree with each word u A in at most `spare[0, u]` places.

    `symbols` is [column, u]. Entries do not fall among equal columns, and are 0 or 1 where they can be scaled: in a
    zero column, and at the first that is not zero.
    """
    width, column, count, row[0] = found.shape[1], 0, 0, -1
    while column >= 0 and count < len(found):
        row[column], limit = row[column] + 1, limit - 4 - symbols.shape[1] // 32
        is_free, is_first, is_repeated, these = True, True, column > 0, symbols[column]
        for earlier in range(column):
            is_first &= row[earlier] == 0
        basis = 1
        while basis < len(these):
            is_free, is_repeated = (
                is_free and not these[basis],
                is_repeated and these[basis] == symbols[column - 1, basis],
            )
            basis *= q
        if limit < 0:
            return UNFINISHED
        if row[column] >= (2 if is_free or is_first else q):
            column -= 1
            continue
        if (is_repeated and row[column] < row[column - 1]) or (column < len(start) and row[column] != start[column]):
            continue
        before, after, value, signs = spare[column], spare[column + 1], np.uint8(row[column]), np.int8(0)
        for word in range(len(these)):
            after[word] = before[word] - (these[word] == value)
            signs |= after[word]
        if signs >= 0 and column < width - 1:
            column += 1
            row[column] = -1
        elif signs >= 0:
            for place in range(width):
                found[count, place] = row[place]
            count += 1
    return count


def _hashed(values: Matrix) -> Matrix:
    values = (values + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    return np.asarray((values ^ values >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9) >> np.uint64(20))


class BlockCodeSearch:
    def __init__(self, q: int, n: int, k: int, distance: int) -> None:
        self._field, self._k, self._width, self._distance = arithmetic(q), k, n - k, distance
        self._kept_starts: dict[int, list[tuple[Matrix, Matrix]]] = {}

    def _generator(self, checks: Matrix) -> Matrix:
        return np.hstack([np.eye(len(checks), dtype=np.uint8), checks])

    def _words(self, generator: Matrix) -> Matrix:
        """Word q^i is row i."""
        field, words = self._field, np.zeros((1, generator.shape[1]), np.uint8)
        for row in generator:
            words = field.add(field.outer(np.arange(field.q), row)[:, None], words).reshape(-1, len(row))
        return words

    def _rows(self, checks: Matrix, start: Matrix, length: int, budget: CpuBudget) -> Matrix:
        """The first entries of those that can follow. Of whole last rows, one is enough."""
        words, most = self._words(self._generator(checks)), 1024
        spare, rows = np.empty((length + 1, len(words)), np.int8), len(checks)
        spare[0] = self._width + 1 + np.count_nonzero(words[:, :rows], axis=1) - self._distance
        arguments = np.ascontiguousarray(words[:, rows:].T), spare, start, np.zeros(length, np.int64)
        while True:
            found = np.empty((most, length), np.uint8)
            count = finished(_list_rows(*arguments, found, self._field.q, budget.steps()))
            if count < most or (rows + 1, length) == (self._k, self._width):
                return found[:count]
            most *= 16

    def _normal_form(self, checks: Matrix) -> Matrix | None:
        """The coordinates are ordered by colours that equivalence keeps, and the least of the scalings is taken.

        Any code can be built so that its last row's coordinate has the greatest colour. It is None for the others.
        """
        field, rows, generator = self._field, len(checks), self._generator(checks)
        supports = (self._words(generator) != 0).astype(np.uint64)
        colours = np.ones(generator.shape[1], np.uint64)
        for step in range(rows + 2):
            for _ in range(2):
                colours = _hashed(colours + _hashed(supports @ colours) @ supports)
            if not step and colours[rows - 1] < colours[generator.any(axis=0)].max():
                return None
            _, firsts, counts = np.unique(colours, return_index=True, return_counts=True)
            if counts.max() == 1:
                break
            colours[firsts[counts.argmax()]] += np.uint64(1)
        words = self._words(generator[:, np.argsort(colours, kind="stable")])[1:]
        leads = (words != 0).argmax(axis=1)
        pivots = np.unique(leads)
        is_reduced = (np.count_nonzero(words[:, pivots], axis=1) == 1) & (words[np.arange(len(words)), leads] == 1)
        basis = np.delete(words[is_reduced][np.argsort(leads[is_reduced])], pivots, axis=1)
        scaled = field.products[self._scalings[: (field.q - 1) ** (rows - 1), -rows:, None], basis]
        tops = np.take_along_axis(scaled, (scaled != 0).argmax(axis=1)[:, None], axis=1)
        places = field.q ** np.arange(rows)
        numbers = np.sort(places @ field.products[field.inverses[tops], scaled], axis=1)
        return np.asarray(min(numbers.tolist())[::-1] // places[:, None] % field.q, np.uint8)

    @cached_property
    def _scalings(self) -> Matrix:
        return np.array(list(islice(product(range(1, self._field.q), repeat=self._k), _MAX_SCALINGS)))

    def _longer(self, checks: Matrix, start: Matrix, budget: CpuBudget) -> list[Matrix]:
        longer = [np.vstack([checks, row]) for row in self._rows(checks, start, self._width, budget)]
        if len(checks) + 1 == self._k:
            return longer
        forms = (self._normal_form(each) for each in longer if budget.steps())
        return list({form.tobytes(): form for form in forms if form is not None}.values())

    def _complete(self, checks: Matrix, start: Matrix, budget: CpuBudget) -> Counterexample | None:
        if len(checks) == self._k:
            return Counterexample(self._field.q, "generator", self._generator(checks)[..., None].tolist())
        longer = self._longer(checks, start, budget)
        return next(filter(None, (self._complete(each, start[:0], budget) for each in longer)), None)

    def _starts(self, budget: CpuBudget) -> list[tuple[Matrix, Matrix]]:
        """Codes, each with the first entries of its next row."""
        codes, nothing = [np.zeros((0, self._width), np.uint8)], np.zeros(0, np.uint8)
        while 0 < len(codes) < budget.starts_wanted // 8 and len(codes[0]) < self._k - 1:
            codes = [longer for code in codes for longer in self._longer(code, nothing, budget)]
        length = min(4, self._width - 1) if codes and len(codes[0]) == self._k - 1 else 0
        return [
            (code, start)
            for code in codes
            for start in (self._rows(code, nothing, length, budget) if length else [nothing])
        ]

    def exhaust(self, budget: CpuBudget) -> Counterexample | None:
        if budget.starts_wanted not in self._kept_starts:
            self._kept_starts[budget.starts_wanted] = self._starts(budget)
        starts = self._kept_starts[budget.starts_wanted]
        return complete_each(lambda start: self._complete(*start, budget), starts, budget)
