"""Optimum distance profiles, by listing the blocks P_0, P_1, ... of a generator [I | P(D)] that have the profile.

While some symmetry fixes the blocks so far, they are listed a depth at a time, and the first of each class is kept.
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix, arithmetic
from catalog.verify.engines.kernels import field_tables
from catalog.verify.engines.work import OutOfReachError
from catalog.verify.nonexistence.common import Counterexample, CpuBudget, complete_each, finished
from catalog.verify.nonexistence.profile_maps import fixing_maps, maps_of
from catalog.verify.nonexistence.profile_words import FIRST, GREATER, LATER, TOO_MANY, Cosets, Vectors, Walk, follow

_MAX_VECTORS, _MAX_LISTED = 1 << 24, 1 << 24
_SHALLOW = 12  # blocks


class Prefix(NamedTuple):
    rows: Matrix  # the numbers of the rows of the first blocks
    maps: Matrix  # that leave them as they are


class GreaterError(Exception):
    def __init__(self, found: Counterexample) -> None:
        self.found = found


def _all_vectors(q: int, length: int) -> Matrix:
    return np.ascontiguousarray(np.indices((q,) * length, np.uint8).reshape(length, -1).T)


class ProfileSearch:
    def __init__(self, q: int, n: int, k: int, profile: list[int]) -> None:
        field, self._q, self._k, self._profile = arithmetic(q), q, k, profile
        self._bits = 1 if field.p == 2 else field.p.bit_length() + 1
        if (
            q > 256
            or q ** (max(k, n - k) + 1) > _MAX_VECTORS
            or self._bits * field.m * (n - k) > 30
            or profile[-1] > 99
        ):
            raise OutOfReachError
        self._field, self._elements, self._places = field, _all_vectors(q, n - k), q ** np.arange(n - k)[::-1]
        self._cosets, self._kept_starts = lru_cache(2)(self._list_cosets), dict[int, list[Prefix]]()

    @cached_property
    def _vectors(self) -> Vectors:
        field, numbers, inputs = self._field, np.arange(len(self._elements)), _all_vectors(self._q, self._k)
        digits = range(field.m * len(self._places))
        packed = sum(numbers // field.p**digit % field.p << self._bits * digit for digit in digits)
        multiples = np.column_stack(
            [np.take(packed, times[self._elements] @ self._places) for times in field_tables(self._q).products]
        )
        return Vectors(
            *(self._q, field.p, self._bits, sum(1 << self._bits * digit for digit in digits)),
            np.asfortranarray(multiples, np.int32),
            field.negatives[self._elements] @ self._places,
            inputs,
            self._k - 1 - (inputs[:, ::-1] != 0).argmax(axis=1),
        )

    def _list_cosets(self, first_block: tuple[int, ...]) -> tuple[Cosets, Matrix, Matrix]:
        """With the first words and their weights. Before P_0 is chosen, a syndrome is itself the only vector."""
        field, inputs, weights = self._field, self._vectors.inputs, np.count_nonzero(self._elements, axis=1)
        reach = min(self._profile[-1] - self._profile[0] * bool(first_block), self._k + len(self._places))
        parities = np.zeros((len(inputs), len(self._places)), np.uint8)
        for row, number in enumerate(first_block):
            parities = field.add(parities, field.products[inputs[:, row, None], self._elements[number]])
        used, keys, owners = np.count_nonzero(inputs, axis=1), [], []
        for weight in range(min(reach, self._k if first_block else 0) + 1):
            which, light = np.flatnonzero(used == weight), np.flatnonzero(weights <= reach - weight)
            if len(which) * len(light) > _MAX_VECTORS:
                raise OutOfReachError
            syndromes = field.add(field.negatives[parities[which, None]], self._elements[light]) @ self._places
            keys.append((syndromes * (reach + 2) + weight + weights[light]).ravel())
            owners.append(np.repeat(which, len(light)))
        counts = np.bincount(key := np.concatenate(keys), minlength=len(weights) * (reach + 2)).reshape(-1, reach + 2)
        least = np.where(counts.any(axis=1), (counts > 0).argmax(axis=1), reach + 1).astype(np.int8)
        starts = counts.cumsum().reshape(counts.shape) - counts
        cosets = Cosets(starts.astype(np.int32), np.concatenate(owners)[key.argsort()].astype(np.int32), least)
        leading = np.flatnonzero(inputs[np.arange(len(inputs)), self._vectors.last_rows] == 1)
        totals = (used + np.count_nonzero(parities, axis=1))[leading]
        words = np.zeros((len(leading), LATER + min(self._profile[-1], len(self._profile) * self._k)), np.int32)
        words[:, FIRST] = leading[totals.argsort()]
        return cosets, words, np.sort(totals)

    def blocks(self, rows: Matrix) -> Matrix:
        """[which, power, row, column]."""
        return np.asarray(self._elements[rows.reshape(len(rows), rows.shape[1] // self._k, self._k)])

    def _follow(self, rows: Matrix, length: int, most: int, budget: CpuBudget) -> Matrix:
        """The lists of so many blocks that begin with these rows. Raises GreaterError if one beats the profile."""
        (cosets, words, weights), k, profile = self._cosets(tuple(rows[: self._k])), self._k, np.array(self._profile)
        chosen, base = np.pad(rows, (0, len(profile) * k - len(rows))), min(len(rows), 1)
        ends = np.zeros((len(profile) + 1, profile[-1] + 1), np.int64)
        ends[base] = np.searchsorted(weights, np.arange(profile[-1] + 1), "right")
        multiples, is_struck = (
            self._vectors.multiples[chosen].ravel().astype(np.int64),
            np.ones(len(self._elements), bool),
        )
        walk = Walk(
            profile, chosen, multiples, ends, np.zeros(len(ends), np.int64), is_struck, np.array([budget.steps()])
        )
        found = np.empty((most, length * k), np.int32)
        count = finished(follow(self._vectors, cosets, walk, words, len(rows), found))
        if count == GREATER:
            series = self.blocks(chosen[None])[0].transpose(1, 2, 0)
            raise GreaterError(Counterexample(self._q, "systematic series", series.tolist()))
        if count == TOO_MANY and not 0 < most < _MAX_LISTED:
            raise OutOfReachError
        return self._follow(rows, length, 8 * most, budget) if count == TOO_MANY else found[:count]

    def _children(self, prefix: Prefix, budget: CpuBudget) -> list[Prefix]:
        listed = self._follow(prefix.rows, len(prefix.rows) // self._k + 1, 4096, budget)
        places, is_fixing = fixing_maps(field_tables(self._q), self.blocks(listed), prefix.maps)
        return [Prefix(listed[place], prefix.maps[fixing]) for place, fixing in zip(places, is_fixing, strict=True)]

    def _root(self) -> Prefix:
        return Prefix(np.zeros(0, np.int32), maps_of(self._q, self._k + len(self._places)))

    def _is_last(self, prefix: Prefix) -> bool:
        """Whether it is split no further. Each branch lists its words anew, and deep ones have very many."""
        blocks = len(self._profile)
        return len(prefix.rows) == min(blocks - 1, max(blocks // 2, _SHALLOW)) * self._k

    def _search(self, prefix: Prefix, budget: CpuBudget) -> None:
        if self._is_last(prefix) or (len(prefix.rows) and len(prefix.maps) <= 1):
            self._follow(prefix.rows, len(self._profile), 0, budget)
            return
        for child in self._children(prefix, budget):
            self._search(child, budget)

    def exhaust(self, budget: CpuBudget) -> Counterexample | None:
        try:
            if (wanted := budget.starts_wanted // 8) not in self._kept_starts:
                starts = [self._root()]
                while 0 < len(starts) < wanted and not self._is_last(starts[0]):
                    starts = [child for prefix in starts for child in self._children(prefix, budget)]
                self._kept_starts[wanted] = starts
            return complete_each(lambda prefix: self._search(prefix, budget), self._kept_starts[wanted], budget)
        except GreaterError as error:
            return error.found

    def _whole_lists(self, prefix: Prefix, budget: CpuBudget) -> Iterator[Matrix]:
        if len(prefix.rows) == len(self._profile) * self._k:
            yield prefix.rows
        elif len(prefix.rows) and len(prefix.maps) <= 1:
            yield from self._follow(prefix.rows, len(self._profile), 4096, budget)
        else:
            for child in self._children(prefix, budget):
                yield from self._whole_lists(child, budget)

    def every_class(self, budget: CpuBudget) -> list[Matrix]:
        """The blocks that have the whole profile, at least one list of each class."""
        return [self.blocks(rows[None])[0] for rows in self._whole_lists(self._root(), budget)]
