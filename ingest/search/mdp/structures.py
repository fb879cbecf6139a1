"""Matrices with a prescribed automorphism, which divides both the unknowns and the conditions by its order.

It moves the entries of each block alike, and maps x at (power, row, column) to s^power a_row b_column x^(p^j).
Nothing is proved with these, and the kernel still checks every minor.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import gcd, lcm

import numpy as np

from ingest.algebra.field import Field
from ingest.search.mdp.backtracking import Rules, bit_set
from ingest.search.mdp.minor_program import Program, program_for
from ingest.search.mdp.toeplitz import Position, ToeplitzShape

RowAndColumn = tuple[int, int]


def _cycles(size: int, length: int) -> list[int]:
    """As many cycles of this length as fit. The other points are fixed."""
    return [at - at % length + (at + 1) % length if at < size - size % length else at for at in range(size)]


@dataclass(frozen=True)
class Structure:
    """Rows and columns move in cycles of length `period`: circulant blocks, with borders.

    With period 0 they move on without returning, which makes the blocks Toeplitz.
    """

    shape: ToeplitzShape
    period: int = 1
    is_transposed: bool = False

    @cached_property
    def _moves(self) -> tuple[list[int], ...]:
        if self.period:
            return tuple(_cycles(size, self.period) for size in self.shape[:2])
        return tuple([at + (size > 1) for at in range(size)] for size in self.shape[:2])

    @cached_property
    def _orbits(self) -> list[list[RowAndColumn]]:
        unseen, orbits = list(product(range(self.shape.rows), range(self.shape.columns))), []
        while unseen:
            place, orbit = unseen[0], []
            while place in unseen:
                unseen.remove(place)
                orbit.append(place)
                row, column = self._moves[0][place[0]], self._moves[1][place[1]]
                place = (column, row) if self.is_transposed else (row, column)
            orbits.append(orbit)
        # Long orbits go first: they are the hardest to place late.
        return sorted(orbits, key=len, reverse=True)

    @cached_property
    def _turns(self) -> list[tuple[int, list[RowAndColumn]]]:
        """Each orbit in each block, in the order of choice."""
        pairs = product(range(self.shape.depth + 1), self._orbits)
        return sorted(pairs, key=lambda pair: self.shape.turn((pair[0], *max(pair[1]))))

    @cached_property
    def order(self) -> tuple[Position, ...]:
        return tuple((power, *at) for power, orbit in self._turns for at in orbit)

    @cached_property
    def _tied(self) -> frozenset[Position]:
        leaders = {orbit[0] for orbit in self._orbits}
        return frozenset(entry for entry in self.order if entry[1:] not in leaders)

    @property
    def program(self) -> Program:
        return program_for(self.shape, self.order, self._tied)

    def choices_after(self, placed: int) -> int:
        return sum(entry not in self._tied for entry in self.order[placed:])

    def random_rules(self, gf: Field, rng: random.Random) -> Rules:
        """With a random Frobenius power and multipliers, as logarithms, that suit the automorphism's order."""
        m, order = gf.q - 1, lcm(self.period, 1 + self.is_transposed)
        times = gf.p ** rng.choice([j for j in range(gf.m) if j * order % gf.m == 0])

        def root_of_unity() -> int:
            return rng.randrange(m) * (m // gcd(m, order))

        step, twist = root_of_unity(), rng.randrange(m) * rng.randrange(2)
        if any(at == to for moves in self._moves for at, to in enumerate(moves)):
            twist = 0
        rows, columns = (
            [root_of_unity() if to == at else sign * twist * (to < at) for at, to in enumerate(moves)]
            for sign, moves in zip((1, -1), self._moves, strict=True)
        )
        rules, place, values = Rules.free(len(self.order), gf.q), 0, np.arange(m)
        for power, orbit in self._turns:
            scale, shift = 1, 0
            for number, (row, column) in enumerate(orbit, 1):
                plus = (power * step + rows[row] + columns[column]) % m
                scale, shift = scale * times % m, (shift * times + plus) % m
                if number < len(orbit):
                    rules.links[place + number] = -1, place + number - 1, times, plus
            if self.period and (scale, shift) != (1, 0):  # the orbit must close
                rules.allowed[place] = bit_set((values * scale + shift) % m == values)
            place += len(orbit)
        return rules


def structures(shape: ToeplitzShape) -> Iterator[Structure]:
    """The first has no automorphism."""
    yield Structure(shape)
    if shape.rows > 1:
        yield from (Structure(shape, period) for period in (*range(shape.rows, 1, -1), 0))
    if shape.rows == shape.columns > 1:
        yield from (Structure(shape, period, True) for period in (1, shape.rows))
