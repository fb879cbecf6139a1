"""Local search among the matrices U(D) B, where B is a matrix of a good block code.

As a generator, each block of a codeword is then a word of that block code. As a parity check, it is a split of
the block code's checks over time. Over GF(2) this takes in the codes whose weights are all even.
"""

import numpy as np

from ingest.kernels.jit import Array
from ingest.search.columns import slots_of
from ingest.search.local.annealing import anneal_within, small_side
from ingest.search.local.method import Attempt, Method
from ingest.search.space import DistanceGoal, KernelTask, Space, random_elements


def _sizes(space: Space, goal: DistanceGoal) -> range:
    """The rows that B may have. A parity check lets through, as single blocks, the words of B's code."""
    least = 0 if space.is_generator or goal.depth is not None else goal.distance - 1
    return range(max(space.rows + 1, least), min(space.rows + space.cell.degree, space.cell.n - 1) + 1)


def _block_matrices(attempt: Attempt) -> list[Array]:
    space, (q, n, _, _) = attempt.space, attempt.space.cell
    found = [space.side_of(code)[:, 0] for code in attempt.relatives if code.n == n and not code.degree]
    sizes = _sizes(space, attempt.goal)
    if n <= q:  # Reed-Solomon, on random points
        points = np.argsort(random_elements(attempt.rng, 256, q), kind="stable")[:n]
        found += [space.field.vandermonde(points, range(size)) for size in sizes]
    elif space.is_generator:
        found.append(np.hstack([np.eye(n - 1, dtype=np.uint8), np.ones((n - 1, 1), np.uint8)]))
    return [matrix for matrix in found if len(matrix) in sizes]


def _basis(attempt: Attempt, task: KernelTask) -> Array | None:
    matrices, slots = _block_matrices(attempt), slots_of(task.row_degrees)
    if not matrices:
        return None
    block = matrices[attempt.pick(len(matrices))]
    moves = np.zeros((len(slots.rows), len(block), *attempt.space.blank(task.row_degrees).shape), np.uint8)
    moves[np.arange(len(slots.rows)), :, slots.rows, slots.powers] = block
    return moves.reshape(-1, *moves.shape[2:])


METHOD = Method(
    "local search over a block code",
    lambda cell, goal: [side for side in small_side(cell, 0.5) if cell.n > 3 and _sizes(side[0], goal)],
    lambda attempt: anneal_within(_basis, attempt),
)
