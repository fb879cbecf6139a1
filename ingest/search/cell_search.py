"""Spends one budget on one cell: the local methods in turn, and exhaustive search whenever it might finish."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field

from ingest.algebra.code import Code
from ingest.algebra.operations import with_degree
from ingest.cells import Cell
from ingest.certify import column_distances, free_distance
from ingest.code_types import CodeType, Sieve
from ingest.distance.knowledge import FREE
from ingest.kernels.budget import Budget
from ingest.kernels.jit import Array
from ingest.kernels.meter import ALLOWED, METERED_SHARE, USED, charge, is_spent, left, new_meter, part_of
from ingest.results import Exhaustion, Question
from ingest.search.local import (
    annealing,
    check_swaps,
    column_replacement,
    cut_block_codes,
    inner_codes,
    quasi_cyclic,
    sampled_sieve,
    self_orthogonal,
    systematic,
    word_samples,
)
from ingest.search.local.method import Attempt, Finds
from ingest.search.local.random_draws import as_typed, draws, random_code
from ingest.search.proofs import QUICK_SECONDS, goal_of, question_of, try_quickly
from ingest.search.space import DistanceGoal, Space

METHODS = (
    column_replacement.METHOD,
    check_swaps.METHOD,
    annealing.METHOD,
    sampled_sieve.METHOD,
    word_samples.METHOD,
    quasi_cyclic.METHOD,
    inner_codes.METHOD,
    cut_block_codes.METHOD,
    systematic.METHOD,
)

# A method's turn, in nanoseconds. Turns grow, so that an easy goal falls at once to whichever method suits it.
_FIRST_TURN, _LONGEST_TURN = 1e6, 6e7
# An exhaustive search is tried once local search has had this part of its allowance.
_BEFORE_PROOF = 0.08
# Attempts at a proof stop when this part of the budget is gone, so that local search always has the rest.
_PROOF_SHARE = 0.55
_LOCAL_TREE = 1 << 19


@dataclass
class _Runner:
    name: str
    share: float
    attempt: Attempt
    finds: Finds


@dataclass
class CellSearch:
    """After a run, `code` is the best find, and `proof` shows that no code of the cell meets the last goal."""

    cell: Cell
    budget: Budget
    seed: int | str = 0
    only_exhaustive: bool = False
    relatives: Sequence[Code] = ()
    proof_seconds: Sequence[float] = QUICK_SECONDS
    type: CodeType | None = None
    code: Code | None = None
    distance: int = 0
    method: str = ""
    proof: Exhaustion | None = None
    _meter: Array = field(init=False)

    def __post_init__(self) -> None:
        self._meter = new_meter(self.budget.seconds * self.budget.threads * METERED_SHARE)

    @property
    def work(self) -> int:
        """So far, in the meter's nanoseconds."""
        return int(self._meter[USED])

    def raise_distance(self, known: int, upper_bound: int) -> None:
        """Beat the known free distance, which is 0 in an empty cell, again and again up to the upper bound."""
        self.distance = known
        if not known and (code := random_code(self.cell, self.type, random.Random(f"{self.seed} {tuple(self.cell)}"))):
            self.code, self.method, self.distance = code, "random choice", self._certified(code, FREE)
        for code in self.relatives if self.type else ():
            if (code.n, code.k) == self.cell[1:3] and code.degree <= self.cell.degree:
                delayed = with_degree(code, self.cell.degree)
                self._accept(delayed, "scaling or delaying columns", DistanceGoal(None, self.distance + 1))
        while self.distance < upper_bound and self.reach(question_of(self.cell, self.type, self.distance + 1)):
            pass

    def reach(self, question: Question) -> bool:
        """Whether such a code was found."""
        goal, meter, allowances = goal_of(question), self._meter, list(self.proof_seconds)
        teams = [] if self.only_exhaustive else [self._team(goal, thread) for thread in range(self.budget.threads)]
        if not any(teams):
            if self._try_proof(question, allowances, left(meter)):
                return True
            return not (self.only_exhaustive or self.proof) and self._draw(goal)
        reserve, turn, spent = left(meter) * (1 - _PROOF_SHARE), _FIRST_TURN, 0
        while not is_spent(meter, self.budget.stop) and not self.proof:
            before = int(meter[USED])
            if self._take_turns(teams, goal, min(turn, (left(meter) + 1e5) / sum(r.share for t in teams for r in t))):
                return True
            spent, turn = spent + max(int(meter[USED]) - before, int(turn)), min(1.5 * turn, _LONGEST_TURN)
            is_due = allowances and spent >= _BEFORE_PROOF * min(allowances[0] * 1e9, left(meter) - reserve)
            if is_due and self._try_proof(question, [allowances.pop(0)], left(meter) - reserve):
                return True
        return False

    def _draw(self, goal: DistanceGoal) -> bool:
        rng = random.Random(f"{self.seed} {tuple(self.cell)} {goal.distance}")
        codes = draws(Space.of(self.cell), goal, rng, self.budget)
        while left(self._meter) > 0 and not self.budget.is_over and (drawn := next(codes, None)):
            code, distance, seconds = drawn
            self._meter[USED] += int(seconds * 1e9)
            if distance >= goal.distance:
                self.code, self.method, self.distance = as_typed(code, self.type), "random choice", distance
                return True
        return False

    def _team(self, goal: DistanceGoal, thread: int) -> list[_Runner]:
        team, relatives = list[_Runner](), [*self.relatives, *filter(None, [self.code])]
        for method in self_orthogonal.METHODS if goal.sieve is Sieve.SELF_ORTHOGONAL else METHODS:
            for space, share in method.spaces(self.cell, goal):
                if space.fits_kernels and space.tasks(goal):
                    rng = random.Random(f"{self.seed} {tuple(self.cell)} {goal.distance} {thread} {len(team)}")
                    attempt = Attempt(space, goal, rng, new_meter(0, _LOCAL_TREE), self.budget.stop, relatives)
                    team.append(_Runner(method.name, share, attempt, method.run(attempt)))
        return team

    def _take_turns(self, teams: list[list[_Runner]], goal: DistanceGoal, turn: float) -> bool:
        """Each thread has its own runner of each method. Finds are taken in a fixed order, whatever the timing."""

        def play(part: int, parts: int) -> list[tuple[int, _Runner | None, Array | None, int]]:
            return [(number, *self._play(teams[number], turn)) for number in range(part, len(teams), parts)]

        plays = sorted(played for part in self.budget.share(play, turn / 1e8) for played in part)
        work = sum(used for *_, used in plays)
        self._meter[USED] += work + 20_000
        for _, runner, matrix, _ in plays:
            if runner and matrix is not None:
                if self._accept(runner.attempt.space.code(matrix), runner.name, goal):
                    return True
                if goal.sieve is Sieve.NONE:  # the method knows nothing of the type, and its next find may have it
                    continue
                runner.share /= 4  # its objective cannot see far enough here
                runner.attempt.meter[ALLOWED] = runner.attempt.meter[USED] - int(turn)
        return False

    @staticmethod
    def _play(team: list[_Runner], turn: float) -> tuple[_Runner | None, Array | None, int]:
        used = 0
        for runner in team:
            meter = runner.attempt.meter
            meter[ALLOWED] += int(runner.share * turn)
            before = int(meter[USED])
            matrix = next(runner.finds, None) if left(meter) > 0 else None
            used += int(meter[USED]) - before
            if matrix is not None:
                return runner, matrix, used
        return None, None, used

    def _try_proof(self, question: Question, allowances: Sequence[float], most: float) -> bool:
        meter = part_of(self._meter, most)
        found = try_quickly(question, allowances, meter, self.budget.stop)
        charge(self._meter, meter)
        self.proof = found if isinstance(found, Exhaustion) else None
        return isinstance(found, Code) and self._accept(found, "exhaustive search", goal_of(question))

    def _accept(self, code: Code, method: str, goal: DistanceGoal) -> bool:
        """The objective may have stopped short, so the certifier has the last word."""
        typed = as_typed(code, self.type)
        distance = self._certified(typed, goal.depth) if typed else 0
        if distance < goal.distance:
            self._meter[USED] += int(self._meter[ALLOWED]) // 200
            return False
        self.code, self.method, self.distance = typed, method, distance
        return True

    def _certified(self, code: Code, depth: int | None) -> int:
        seconds = min(max(self.budget.seconds / 4, 0.05), 5)
        if depth is None:
            return free_distance(code, seconds, threads=1).lower
        return max(column_distances(code, depth, seconds, threads=1), default=0)
