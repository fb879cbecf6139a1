"""Local search among the codes that contain their duals, whose parity checks have H H* = 0.

That is kept by delaying a column, and by a reflection x -> x + c <x, v> v, where c + c' + c c' <v, v> = 0 and ' is the
conjugate. So a self-orthogonal block code is reflected and delayed in turn until it has the degree, and is then
annealed by reflections in a few columns. Over the smallest fields that misses many codes, so the sieve also runs, on
columns in random order.
"""

import random

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.duality import conjugates, norms
from ingest.algebra.field import Tables
from ingest.cells import Cell
from ingest.kernels.intrinsics import empty, zeros
from ingest.kernels.jit import Array, kernel
from ingest.kernels.meter import USED, charge, must_stop, new_meter
from ingest.search.exhaustive.orderly import set_up_cost
from ingest.search.exhaustive.orthogonal_sieve import fits_sieve, orthogonal_case
from ingest.search.local.annealing import COST, IDLE, LOWEST, draw, new_walk, note_step, tolerated
from ingest.search.local.method import Attempt, Finds, Method
from ingest.search.objective import FOUND, HOPELESS, objective
from ingest.search.space import DistanceGoal, KernelTask, Space, kernel_seed

_TEMPERATURES = (0.03, 0.08, 0.2)
_PATIENCE = 20
_SIEVE_SECONDS = 1e-3


@kernel
def _reflect(matrix: Array, size: int, conjugated: Array, walk: Array, tables: Tables) -> None:
    """In a random vector of at most this weight."""
    add, mul, neg, _ = tables
    q, n = len(neg), matrix.shape[2]
    vector, norm, total, column = zeros(n, matrix.dtype), 0, 0, 0
    for _ in range(size):
        column = draw(walk, n)
        for _ in range(n):
            column = (column + (vector[column] != 0)) % n
        vector[column] = 1 + draw(walk, q - 1)
        total = add[total, vector[column]]
    if q % 2 == 0 and conjugated[q - 1] == q - 1:  # only c with <v, v> = 0 will do, and that is the square of the sum
        vector[column] = add[vector[column], total]
    for value in vector:
        norm = add[norm, mul[value, conjugated[value]]]
    first = draw(walk, q - 1)
    for offset in range(q - 1):
        factor = 1 + (first + offset) % (q - 1)
        if not add[add[factor, conjugated[factor]], mul[mul[factor, conjugated[factor]], norm]]:
            for row in range(len(matrix)):
                for power in range(matrix.shape[1]):
                    product = 0
                    for column in range(n):
                        product = add[product, mul[matrix[row, power, column], conjugated[vector[column]]]]
                    product = mul[factor, product]
                    for column in range(n):
                        matrix[row, power, column] = add[matrix[row, power, column], mul[product, vector[column]]]
            return


@kernel
def _grow(matrix: Array, block: Array, degree: int, conjugated: Array, walk: Array, tables: Tables) -> None:
    """From the block code. Each delay raises one row's degree, the last row's first, and leaves the matrix reduced."""
    add, mul, neg, inv = tables
    rows, length, n = matrix.shape
    degrees = zeros(rows, np.int64)
    for row in range(rows):
        for power in range(length):
            for column in range(n):
                matrix[row, power, column] = 0 if power else block[row, column]
    for step in range(degree + 1):
        for _ in range(rows + 2):
            _reflect(matrix, n - draw(walk, 2), conjugated, walk, tables)
        if step == degree:
            return
        raised, delayed = rows - 1 - step % rows, draw(walk, n)
        while not matrix[raised, degrees[raised], delayed]:
            delayed = (delayed + 1) % n
        scale = neg[inv[matrix[raised, degrees[raised], delayed]]]
        for row in range(rows):
            factor, shift = mul[scale, matrix[row, degrees[row], delayed]], degrees[row] - degrees[raised]
            for power in range(degrees[raised] + 1 if row != raised else 0):
                for column in range(n):
                    term = mul[factor, matrix[raised, power, column]]
                    matrix[row, power + shift, column] = add[matrix[row, power + shift, column], term]
        for row in range(rows):
            for power in range(length - 1, -1, -1):
                matrix[row, power, delayed] = matrix[row, power - 1, delayed] if power else 0
        degrees[raised] += 1


def _block_code(space: Space, hermitian: bool, has_full_support: bool) -> Array:
    """Rows (1, a) side by side where 1 + a a' = 0 can be solved, and else rows (1, 0, a, b) and (0, 1, -b, a)."""
    gf, rows, n = space.field, space.rows, space.cell.n
    norm, block = norms(gf, hermitian), np.zeros((rows, n + 1), gf.dtype)
    if len(roots := np.flatnonzero(norm == gf.neg[1])):
        for pair in range(n // 2 if has_full_support else rows):
            block[min(pair, rows - 1), 2 * pair : 2 * pair + 2] = 1, roots[0]
    else:
        rests = gf.neg[gf.add[norm, 1]]
        a = int(np.argmax(np.isin(rests, norm)))
        b = int(np.argmax(norm == rests[a]))
        for row in range(rows):
            block[row, 4 * (row // 2) :][:4] = (gf.neg[b], a, 0, 1) if row % 2 else (a, b, 1, 0)
    return np.ascontiguousarray(block[:, :n])


def random_dual_containing(cell: Cell, hermitian: bool, rng: random.Random) -> Code:
    """Of any size, in a cell that has one."""
    space = Space(cell, False)
    matrix, walk = space.blank(np.array(space.patterns[0])), np.array([kernel_seed(rng), 0, 0, 0])
    block = _block_code(space, hermitian, rng.random() < 0.5)
    _grow(matrix, block, cell.degree, conjugates(space.field, hermitian), walk, space.field.tables)
    return space.code(matrix)


@kernel
def _anneal(
    matrix: Array, block: Array, size: int, conjugated: Array, walk: Array, temperature: float, patience: int,
    task: KernelTask, meter: Array, stop: Array,
) -> None:  # fmt: skip
    """Until the matrix meets the goal, or so many steps have set no record. A hopeless one is grown anew."""
    trial, degree = empty(matrix.shape, np.uint8), task.row_degrees.sum()
    current, changed = matrix.reshape(-1), trial.reshape(-1)
    while walk[COST] and walk[IDLE] < patience and not must_stop(meter, stop):
        if walk[COST] == HOPELESS or not size:
            _grow(trial, block, degree, conjugated, walk, task.tables)
            meter[USED] += (200 + 3 * len(current)) * (degree + 1) * (len(matrix) + 2)
        else:
            for index in range(len(current)):
                changed[index] = current[index]
            _reflect(trial, size + (draw(walk, 3) == 0), conjugated, walk, task.tables)
        limit = tolerated(walk, temperature) if size else 0
        cost = objective(trial, task, limit, meter)
        if cost <= limit:
            walk[COST] = cost
            for index in range(len(current)):
                current[index] = changed[index]
        note_step(walk)
        meter[USED] += 300 + 5 * len(current)


def _reflections(attempt: Attempt) -> Finds:
    space, hermitian = attempt.space, attempt.goal.is_hermitian
    task, conjugated = space.tasks(attempt.goal)[0], conjugates(space.field, hermitian)
    # With a single norm, a reflection in fewer columns would only permute and scale them.
    least = 2 if norms(space.field, hermitian).max() > 1 else 4
    blocks = [_block_code(space, hermitian, bool(is_full)) for is_full in range(2)]
    matrix, walk = space.blank(task.row_degrees), new_walk(attempt)
    for _, patience in attempt.restarts():
        size = least if least < space.cell.n and attempt.pick(4) else 0
        given = blocks[attempt.pick(2)], size, conjugated, walk, _TEMPERATURES[attempt.pick(3)], _PATIENCE * patience
        walk[COST], walk[LOWEST], walk[IDLE] = HOPELESS, HOPELESS, 0
        while walk[COST] and walk[IDLE] < given[-1]:
            _anneal(matrix, *given, task, attempt.meter, attempt.stop)
            attempt.meter[USED] += 30_000
            if not walk[COST]:
                yield matrix
            elif attempt.is_spent:
                yield None


def _shuffled_sieve(attempt: Attempt) -> Finds:
    space, rng = attempt.space, np.random.default_rng(attempt.rng.getrandbits(64))
    task = space.tasks(attempt.goal)[0]
    attempt.meter[USED] += set_up_cost(space, task)
    while attempt.is_spent:
        yield None
    sieve = orthogonal_case(space, task, attempt.goal.is_hermitian).sieve
    for _, patience in attempt.restarts():
        order, matrix = rng.permutation(len(sieve.columns)).astype(np.int32), space.blank(task.row_degrees)
        piece = new_meter(patience * _SIEVE_SECONDS + 4e-7 * len(order))
        outcome = sieve.complete(matrix, [], order, np.arange(len(order)), piece, attempt.stop)
        charge(attempt.meter, piece)
        attempt.meter[USED] += 50_000 + 30 * len(order)
        if outcome == FOUND:
            yield matrix
        while attempt.is_spent:
            yield None


def _sieved_spaces(cell: Cell, goal: DistanceGoal) -> list[tuple[Space, float]]:
    space = Space(cell, False)
    return [(space, 1.0 if space.rows <= 2 else 0.2)] if fits_sieve(space, goal.is_hermitian) else []


METHODS = (
    Method("reflections and delays", lambda cell, _: [(Space(cell, False), 1.0)], _reflections),
    Method("sieve of self-orthogonal columns", _sieved_spaces, _shuffled_sieve),
)
