"""Simulated annealing on the number of codewords that weigh less than the goal, within a linear space of matrices.

A step adds a multiple of one or two basis matrices, and a worse matrix is accepted with a chance that falls with its
cost, after Kirkpatrick, Gelatt and Vecchi (1983).
"""

from collections.abc import Callable

import numpy as np

from ingest.algebra.linear import add_multiple
from ingest.cells import Cell
from ingest.kernels.jit import RANDOM_PERIOD, Array, inline, kernel, next_random
from ingest.kernels.meter import USED, must_stop
from ingest.search.columns import slots_of
from ingest.search.local.method import Attempt, Finds, Method
from ingest.search.objective import HOPELESS, objective
from ingest.search.space import DistanceGoal, KernelTask, Space, kernel_seed, random_elements

# A walk that may be resumed holds its random state, its cost, its lowest cost, and its steps since that.
STATE, COST, LOWEST, IDLE = range(4)
_TEMPERATURES = (0.03, 0.08, 0.2)
_PATIENCE = 300
# So many draws without a space mean that the cell has none.
_DRAWS = 30

# Matrices [move, row, power, column] that span the space, or None if this draw gave none.
Basis = Callable[[Attempt, KernelTask], Array | None]


def new_walk(attempt: Attempt) -> Array:
    return np.array([kernel_seed(attempt.rng), HOPELESS, HOPELESS, 0], np.int64)


@inline
def draw(walk: Array, count: int) -> int:
    walk[STATE] = next_random(walk[STATE])
    return int((walk[STATE] >> 4) % count)


@inline
def tolerated(walk: Array, temperature: float) -> int:
    """A candidate may cost more than the current one by a factor (1 / u)^temperature, with u uniform."""
    walk[STATE] = next_random(walk[STATE])
    return int(min((walk[COST] + 1) * (RANDOM_PERIOD / walk[STATE]) ** temperature - 1, HOPELESS - 1))


@inline
def note_step(walk: Array) -> None:
    walk[IDLE] = 0 if walk[COST] < walk[LOWEST] else walk[IDLE] + 1
    walk[LOWEST] = min(walk[LOWEST], walk[COST])


@kernel
def _anneal(
    matrix: Array,
    moves: Array,
    walk: Array,
    temperature: float,
    patience: int,
    task: KernelTask,
    meter: Array,
    stop: Array,
) -> None:
    """Changes the matrix until it meets the goal, or so many steps in a row have set no record."""
    trial = matrix.copy()
    current, changed = matrix.reshape(-1), trial.reshape(-1)
    while walk[COST] and walk[IDLE] < patience and not must_stop(meter, stop):
        first = draw(walk, len(moves))
        for change in range(1 + (draw(walk, 3) == 0)):
            move = moves[(first + change * (1 + draw(walk, 4))) % len(moves)]  # neighbours often share a column
            add_multiple(changed, move, 1 + draw(walk, task.packing.q - 1), task.tables.add, task.tables.mul)
        limit = tolerated(walk, temperature)
        cost = objective(trial, task, limit, meter)
        if cost <= limit or walk[COST] == HOPELESS:
            walk[COST] = cost
            for index in range(len(current)):
                current[index] = changed[index]
        else:
            for index in range(len(current)):
                changed[index] = current[index]
        walk[IDLE] += 4 * (cost == HOPELESS)  # some spaces hold no code of the cell at all
        note_step(walk)
        meter[USED] += 100 + 2 * len(current)


def anneal_within(basis: Basis, attempt: Attempt) -> Finds:
    """Each restart draws a space. One that does well is tried again, with more patience."""
    gf, favourite, lowest, failures = attempt.space.field, None, HOPELESS, 0
    for task, patience in attempt.restarts():
        moves = basis(attempt, task)
        attempt.meter[USED] += 400_000 if moves is not None else 100_000
        failures = 0 if moves is not None else failures + 1
        if failures > _DRAWS and favourite is None:
            return
        if favourite is not None and patience > 2:
            task, moves = favourite
        if moves is not None and len(moves):
            matrix, flat = attempt.space.blank(task.row_degrees), np.ascontiguousarray(moves.reshape(len(moves), -1))
            for move, factor in zip(flat, random_elements(attempt.rng, gf.q, len(flat)), strict=True):
                add_multiple(matrix.reshape(-1), move, int(factor), gf.add, gf.mul)
            walk, temperature = new_walk(attempt), _TEMPERATURES[attempt.pick(3)]
            steps = min(_PATIENCE * patience, 4 * gf.q ** min(len(moves), 30))
            while walk[COST] and walk[IDLE] < steps:
                _anneal(matrix, flat, walk, temperature, steps, task, attempt.meter, attempt.stop)
                if not walk[COST]:
                    yield matrix
                elif attempt.is_spent:
                    yield None
            # The favourite's record fades, or one lucky walk would hold the place for ever.
            lowest += lowest // 8 + (patience > 2) if lowest < HOPELESS else 0
            if walk[LOWEST] < lowest:
                favourite, lowest = (task, moves), int(walk[LOWEST])
        if attempt.is_spent:
            yield None


def _every_matrix(attempt: Attempt, task: KernelTask) -> Array:
    slots, n = slots_of(task.row_degrees), attempt.space.cell.n
    moves = np.zeros((n, len(slots.rows), *attempt.space.blank(task.row_degrees).shape), np.uint8)
    for column in range(n):
        moves[column, np.arange(len(slots.rows)), slots.rows, slots.powers, column] = 1
    return moves.reshape(-1, *moves.shape[2:])


def small_side(cell: Cell, share: float) -> list[tuple[Space, float]]:
    """The side with fewer rows, if a basis of its matrices is of modest size."""
    space = Space.of(cell)
    return [(space, share)] if cell.n * (space.rows + cell.degree) <= 2000 else []


def _spaces(cell: Cell, goal: DistanceGoal) -> list[tuple[Space, float]]:
    return small_side(cell, 0.3)


METHOD = Method("local search", _spaces, lambda attempt: anneal_within(_every_matrix, attempt))
