"""What a method of local search is given, and what it provides."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ingest.algebra.code import Code
from ingest.cells import Cell
from ingest.kernels.jit import Array
from ingest.kernels.meter import is_spent
from ingest.search.space import DistanceGoal, KernelTask, Space


@dataclass
class Attempt:
    """One method's work on one goal. The search of the cell adds to its meter, a slice at a time.

    `relatives` are the best known codes of this cell and of those around it, and block codes of this length.
    """

    space: Space
    goal: DistanceGoal
    rng: random.Random
    meter: Array
    stop: Array
    relatives: Sequence[Code] = ()

    @property
    def is_spent(self) -> bool:
        return is_spent(self.meter, self.stop)

    def pick(self, count: int) -> int:
        return int(self.rng.random() * count)

    def restarts(self) -> Iterator[tuple[KernelTask, int]]:
        """Row degrees, and a patience that is mostly 1 and now and then far more."""
        tasks, count = self.space.tasks(self.goal), 0
        while tasks:
            count += 1
            # The most even row degrees are nearly always the best, so they get most of the restarts.
            uneven = min(self.pick(len(tasks)), self.pick(len(tasks)) + 1) if self.pick(3) == 0 else 0
            yield tasks[uneven], count & -count


# A method yields a matrix that seems to meet the goal, or None whenever its meter has run out.
Finds = Iterator[Array | None]


class Method(NamedTuple):
    """`spaces` gives the sides from which it can search a cell, each with its share of the time."""

    name: str
    spaces: Callable[[Cell, DistanceGoal], list[tuple[Space, float]]]
    run: Callable[[Attempt], Finds]
