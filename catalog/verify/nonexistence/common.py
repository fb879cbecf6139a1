"""What the non-existence proofs share: the question and its answer, a budget of CPU time, and orbits."""

import random
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol, TypeVar

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix
from catalog.verify.engines.work import OutOfReachError

Kind = Literal["generator", "parity check", "superregular series", "systematic series"]
Start = TypeVar("Start")

PARTS = 64  # of a long search. Each takes every 64th start.
UNFINISHED = -1  # what a kernel returns when its steps run out
_STEPS_A_SECOND = 2e8  # a kernel cannot read the clock, so it counts steps of a few nanoseconds


class Exhaustion(NamedTuple):
    """A row of `exhaustions`: no code of this cell has the property, or a free distance of `unreached` or more."""

    q: int
    n: int
    k: int
    degree: int
    property: str
    unreached: int


class Counterexample(NamedTuple):
    q: int  # that of the cell, or of a subfield
    kind: Kind
    matrix: list[list[list[int]]]  # [row][column][power], over the Conway field


@dataclass(frozen=True)
class ProofAttempt:
    verdict: Literal["proved", "refuted", "out of reach", "malformed"]
    found: Counterexample | None = None
    seconds: float | None = None  # of CPU: what it took, or else an estimate of that
    is_too_large: bool = False  # no budget would help
    is_from_log: bool = False
    cause: str = ""  # why the row is malformed

    @property
    def counterexample(self) -> str:
        """A phrase that gives the matrix found."""
        return f"the {self.found.kind} {self.found.matrix} over GF({self.found.q})" if self.found else ""


class TooLongError(OutOfReachError):
    """A search that has run out of time, or that a sample of its starts shows to take about so many seconds."""

    def __init__(self, seconds: float | None = None) -> None:
        self.seconds = seconds


class CpuBudget:
    """CPU time, so that a busy machine proves as much as an idle one. It is for a whole search, or for one part."""

    def __init__(self, seconds: float, part: int | None = None) -> None:
        self.seconds, self.part, self._start = min(seconds, 1e9), part, time.thread_time()

    @property
    def starts_wanted(self) -> int:
        """Enough to show how long the search will take, or to make its parts about equal."""
        return 24 if self.part is None else 24 * PARTS

    def spent(self) -> float:
        return time.thread_time() - self._start

    def steps(self) -> int:
        """How many a kernel may still take."""
        if (left := self.seconds - self.spent()) <= 0:
            raise TooLongError
        return int(left * _STEPS_A_SECOND) + 1


class CompleteSearch(Protocol):
    def exhaust(self, budget: CpuBudget) -> Counterexample | None:
        """None only if there is nothing to find, in the budget's part if it has one."""


class CodeSearch(CompleteSearch, Protocol):
    def try_random(self, budget: CpuBudget, rng: np.random.Generator) -> Counterexample | None:
        """One short random attempt, which proves nothing if it fails."""


def finished(result: int) -> int:
    if result == UNFINISHED:
        raise TooLongError
    return result


def complete_each(
    complete: Callable[[Start], Counterexample | None], starts: Sequence[Start], budget: CpuBudget
) -> Counterexample | None:
    """Searches on from every start, in random order, so that the first ones show whether there is time for all."""
    before, starts = budget.spent(), random.Random(0).sample(starts, len(starts))
    starts = starts if budget.part is None else starts[budget.part :: PARTS]
    for done, start in enumerate(starts, 1):
        if found := complete(start):
            return found
        spent = budget.spent() - before
        if done >= 8 and spent > budget.seconds / 16 and spent * len(starts) / done > budget.seconds * (1 + 8 / done):
            raise TooLongError(before + spent * len(starts) / done)
    return None


def orbit_leaders(count: int, moves: Sequence[Matrix]) -> Matrix:
    """For each number below the count, the least that the moves lead to. A move is the array of its images."""
    leaders = np.arange(count)
    while True:
        before = leaders
        for move in moves:
            leaders = np.minimum(leaders, leaders[move])
        leaders = leaders[leaders]
        if (leaders == before).all():
            return leaders
