"""Random codes, tested by the certifier: the search for cells that the kernels do not take.

Over a large field most codes are as good as any, so a few draws usually reach the bound.
"""

import random
from collections.abc import Iterator
from typing import NamedTuple

from ingest.algebra.code import Code
from ingest.algebra.duality import scaled_to_lcd
from ingest.cells import Cell
from ingest.code_types import CodeType, Sieve
from ingest.code_types.systematic import SYSTEMATIC
from ingest.distance.knowledge import Knowledge
from ingest.distance.planner import Planner
from ingest.kernels.budget import Budget
from ingest.search.local.self_orthogonal import random_dual_containing
from ingest.search.local.systematic import random_systematic
from ingest.search.space import DistanceGoal, Space

# Seconds to draw a code and plan for it: for the start, and for each entry of the elimination.
_START, _PER_ENTRY = 1e-3, 1e-8
_JUDGING_SHARE, _LONGEST_JUDGING = 0.25, 5.0
_TRIES = 200


class Draw(NamedTuple):
    """`distance` is proved at the goal's depth. `seconds` is the work by the estimates, not by the clock."""

    code: Code
    distance: int
    seconds: float


def as_typed(code: Code, code_type: CodeType | None) -> Code | None:
    """The code if it has this type, or one with its weights that is known to."""
    if code_type and code_type.sieve is Sieve.LCD and code.q > 3:
        return scaled_to_lcd(code)
    return code if not code_type or code_type.holds(code) else None


def random_code(cell: Cell, code_type: CodeType | None, rng: random.Random) -> Code | None:
    """Of this type, if one is given. None if many draws had none, as may happen for a type without a sieve."""
    if code_type and code_type.sieve is Sieve.SELF_ORTHOGONAL:
        return random_dual_containing(cell, code_type.is_hermitian, rng)
    if code_type is SYSTEMATIC:
        return random_systematic(cell, rng)
    return next(filter(None, (as_typed(Space.of(cell).random_code(rng), code_type) for _ in range(_TRIES))), None)


def draws(space: Space, goal: DistanceGoal, rng: random.Random, budget: Budget) -> Iterator[Draw]:
    """For as long as codes of the type turn up. A code is given up as soon as it is seen to miss the goal."""
    _, n, _, degree = space.cell
    drawing = _START + _PER_ENTRY * space.rows * (n * (degree + 1)) ** 2
    allowance = min(budget.seconds * _JUDGING_SHARE, _LONGEST_JUDGING)
    while code := random_code(space.cell, goal.type, rng):
        knowledge = Knowledge(code)
        planner = Planner(knowledge, budget)
        planner.left = allowance
        for depth in [None] if goal.depth is None else range(goal.depth + 1):
            if knowledge.upper(goal.depth).value < goal.distance or not planner.settle(depth, 1, partial=depth is None):
                break
        yield Draw(knowledge.code, knowledge.lower(goal.depth).value, drawing + allowance - planner.left)
