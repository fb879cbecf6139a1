"""Local search among the generators whose rows of least degree are one good block code, cut into blocks.

Rows of degree m span a block code of length n (m + 1), and its distance bounds the free distance. Near the Singleton
bound that is the rare condition, which a Reed-Solomon code meets outright. The order and the scalars of its columns are
then annealed, as are the other rows.
"""

import numpy as np

from ingest.cells import Cell
from ingest.kernels.jit import Array, kernel
from ingest.kernels.meter import USED, must_stop
from ingest.search.local.annealing import COST, IDLE, draw, new_walk, note_step, tolerated
from ingest.search.local.method import Attempt, Finds, Method
from ingest.search.objective import HOPELESS, objective
from ingest.search.space import DistanceGoal, KernelTask, Space, random_elements

_TEMPERATURES = (0.03, 0.08, 0.2)
_PATIENCE = 300


@kernel
def _anneal(
    matrix: Array,
    block: Array,
    walk: Array,
    temperature: float,
    patience: int,
    task: KernelTask,
    meter: Array,
    stop: Array,
) -> None:
    """The start of `block` gives the first rows. A step swaps two columns and scales one, or changes another row."""
    (rows, _, n), (low, length), q = matrix.shape, block.shape, task.packing.q
    used, mul = n * (task.row_degrees[0] + 1), task.tables.mul
    while walk[COST] and walk[IDLE] < patience and not must_stop(meter, stop):
        row, first, second, factor = draw(walk, rows), draw(walk, used), draw(walk, length), 1 + draw(walk, q - 1)
        power, column = divmod(draw(walk, n * (task.row_degrees[row] + 1)), n)
        second, before = first if draw(walk, 2) else second, matrix[row, power, column]
        if row >= low:
            matrix[row, power, column] = task.tables.add[before, factor]
        for each in range(low if row < low else 0):
            block[each, second], block[each, first] = block[each, first], mul[factor, block[each, second]]
        for each in range(low):
            for place in range(used):
                matrix[each, place // n, place % n] = block[each, place]
        limit = tolerated(walk, temperature)
        cost = objective(matrix, task, limit, meter)
        if cost <= limit or walk[COST] == HOPELESS:
            walk[COST] = cost
        else:
            matrix[row, power, column] = before
            for each in range(low if row < low else 0):
                block[each, first], block[each, second] = block[each, second], block[each, first]
                block[each, second] = mul[task.tables.inv[factor], block[each, second]]
        note_step(walk)
        meter[USED] += 200 + 4 * low * used


def block_cell(cell: Cell) -> Cell:
    """That of the rows of least degree, when the row degrees are as even as can be."""
    q, n, k, degree = cell
    return Cell(q, n * (degree // k + 1), k - degree % k, 0)


def _block_codes(attempt: Attempt) -> list[Array]:
    gf, (q, length, rows, _) = attempt.space.field, block_cell(attempt.space.cell)
    if length <= q + 1:
        return [np.column_stack([gf.vandermonde(np.arange(q), range(rows)), np.eye(rows, dtype=np.uint8)[-1]])]
    return [code.generator[:, 0] for code in attempt.relatives if (code.n, code.k, code.degree) == (length, rows, 0)]


def _run(attempt: Attempt) -> Finds:
    space, blocks = attempt.space, _block_codes(attempt)
    task, q = space.task(attempt.goal, space.patterns[0]), space.cell.q
    for _, patience in attempt.restarts() if blocks else ():
        order = np.argsort(random_elements(attempt.rng, 256, blocks[0].shape[1]), kind="stable")
        block = space.field.mul[blocks[0][:, order], space.field.power(random_elements(attempt.rng, q, len(order)))]
        matrix, block = space.random_matrix(task.row_degrees, attempt.rng), np.ascontiguousarray(block)
        walk, temperature = new_walk(attempt), _TEMPERATURES[attempt.pick(3)]
        while walk[COST] and walk[IDLE] < _PATIENCE * patience:
            _anneal(matrix, block, walk, temperature, _PATIENCE * patience, task, attempt.meter, attempt.stop)
            attempt.meter[USED] += 50_000
            if not walk[COST]:
                yield matrix
            elif attempt.is_spent:
                yield None


def _spaces(cell: Cell, goal: DistanceGoal) -> list[tuple[Space, float]]:
    """Where that block code must be MDS or nearly so."""
    _, length, rows, _ = block_cell(cell)
    applies = cell.degree and rows > 2 and goal.distance >= length - rows and length <= 2 * cell.q
    return [(Space(cell, True), 1.5)] if applies else []


METHOD = Method("local search over a cut block code", _spaces, _run)
