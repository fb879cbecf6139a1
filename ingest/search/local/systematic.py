"""Search of the systematic codes: G = [I | P(D)], or at high rates H = [P(D) | I], from random starts on."""

import random

import numpy as np

from ingest.algebra.code import Code
from ingest.cells import Cell
from ingest.code_types.systematic import SYSTEMATIC
from ingest.kernels.jit import Array
from ingest.kernels.meter import ALLOWED, charge, part_of
from ingest.search.exhaustive.linear_scan import Coset, scan
from ingest.search.local.method import Attempt, Finds, Method
from ingest.search.objective import FOUND
from ingest.search.space import DistanceGoal, Space

_LONGEST_SCAN = 1e6


def _space(cell: Cell) -> tuple[Space, Array]:
    """With the columns of the identity."""
    space = Space(cell, 2 * cell.k <= cell.n)
    return space, np.arange(space.rows) + (0 if space.is_generator else cell.k)


def random_systematic(cell: Cell, rng: random.Random) -> Code:
    space, pivots = _space(cell)
    while True:
        matrix = space.random_matrix(np.array(space.patterns[0]), rng)
        matrix[:, :, pivots] = 0
        matrix[np.arange(space.rows), 0, pivots] = 1
        if (code := space.read(matrix)).degree == cell.degree:
            return code


def _run(attempt: Attempt) -> Finds:
    space, pivots = _space(attempt.space.cell)
    n, rows = space.cell.n, space.rows
    for task, _ in attempt.restarts():
        while attempt.is_spent:
            yield None
        base = space.blank(task.row_degrees)
        base[np.arange(rows), 0, pivots] = 1
        units = np.delete(np.eye(base[0].size, dtype=base.dtype).reshape(-1, n, *base.shape[1:]), pivots, axis=1)
        free = [units[: degree + 1].reshape(-1, *base.shape[1:]) for degree in task.row_degrees]
        meter = part_of(attempt.meter, 0)
        meter[ALLOWED] = _LONGEST_SCAN
        ending, matrix = scan(Coset.of_rows(space.field, base, free).sample(attempt.rng), task, meter, attempt.stop)
        charge(attempt.meter, meter)
        if ending == FOUND:
            yield matrix


def _spaces(cell: Cell, goal: DistanceGoal) -> list[tuple[Space, float]]:
    return [(_space(cell)[0], 100.0)] if goal.type is SYSTEMATIC else []


METHOD = Method("systematic encoders", _spaces, _run)
