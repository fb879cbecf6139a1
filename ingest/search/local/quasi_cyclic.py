"""Local search among the matrices whose columns are the orbits of one symmetry: quasi-cyclic codes and their kin.

Low-weight codewords then come in orbits too, so there are fewer of them to avoid. The symmetry is g(D) -> A g(sD), with
A made of companion matrices of factors of x^t - c, and perhaps a reversal of time.
"""

from functools import cache
from itertools import product

import numpy as np

from ingest.algebra import linear
from ingest.algebra.field import Field
from ingest.algebra.polynomial import constant_product
from ingest.kernels.jit import Array
from ingest.search.columns import slots_of
from ingest.search.exhaustive.column_orbits import reversal
from ingest.search.local.annealing import anneal_within, small_side
from ingest.search.local.method import Attempt, Method
from ingest.search.space import KernelTask

_MAX_POLYNOMIALS = 3000
_MAX_ORDER = 32


@cache
def _factors(gf: Field, order: int, size: int) -> dict[int, list[Array]]:
    """By c, the companion matrices of this size whose `order`-th power is c."""
    if gf.q**size > _MAX_POLYNOMIALS:
        return {}
    rules = np.array(list(product(range(gf.q), repeat=size)), np.uint8)  # x^size, in lower powers
    powers = np.zeros_like(rules)
    powers[:, 0] = 1
    for _ in range(order):
        powers = gf.add[np.pad(powers[:, :-1], ((0, 0), (1, 0))), gf.mul[powers[:, -1:], rules]]
    found: dict[int, list[Array]] = {}
    for number in np.flatnonzero((powers[:, 0] != 0) & ~powers[:, 1:].any(axis=1)):
        companion = np.eye(size, k=-1, dtype=np.uint8)
        companion[:, -1] = rules[number]
        found.setdefault(int(powers[number, 0]), []).append(companion)
    return found


def _row_map(attempt: Attempt, degrees: Array, order: int) -> Array | None:
    """Block diagonal, and mixing only rows of one degree."""
    gf, matrix, row = attempt.space.field, np.zeros((len(degrees), len(degrees)), np.uint8), 0
    constant = 1 if attempt.pick(3) else 1 + attempt.pick(gf.q - 1)
    while row < len(degrees):
        room = int(np.count_nonzero(degrees[row:] == degrees[row]))
        choices = [found for size in range(1, room + 1) if (found := _factors(gf, order, size).get(constant))]
        if not choices:
            return None
        blocks = choices[max(attempt.pick(len(choices)), attempt.pick(len(choices)))]
        block = blocks[attempt.pick(len(blocks))]
        matrix[row : row + len(block), row : row + len(block)] = block
        row += len(block)
    return matrix


def _symmetry(attempt: Attempt, task: KernelTask, order: int) -> Array | None:
    """As a matrix on a column's coefficients."""
    gf, slots = attempt.space.field, slots_of(task.row_degrees)
    rows = _row_map(attempt, task.row_degrees, order)
    if rows is None:
        return None
    is_reversed = task.depth < 0 and order % 2 == 0 and attempt.pick(2) == 0
    scales = [e for e in range(gf.q - 1) if is_reversed or e * order % (gf.q - 1) == 0]
    matrix = rows[slots.rows[:, None], slots.rows] * (slots.powers[:, None] == slots.powers)
    matrix = gf.mul[matrix, gf.power(scales[attempt.pick(len(scales))] * slots.powers)]
    return np.asarray(matrix[:, reversal(task.row_degrees, slots)] if is_reversed else matrix)


def _short_orbit(attempt: Attempt, powers: list[Array], room: int) -> tuple[int, Array]:
    """A length within the room, and the space of the columns that come back after it. Failing that, a free column."""
    gf, order = attempt.space.field, len(powers) - 1
    lengths = [length for length in range(1, room + 1) if order % length == 0]
    length, first = lengths[max(attempt.pick(len(lengths)), attempt.pick(len(lengths)))], attempt.pick(gf.q - 1)
    for value in np.roll(gf.exp, first)[:16]:
        fixed = linear.null_space(gf.add[powers[length], gf.mul[gf.neg[value], powers[0]]], gf.tables)
        if len(fixed):
            return length, fixed
    return 1, powers[0]


def _basis(attempt: Attempt, task: KernelTask) -> Array | None:
    gf, n, slots = attempt.space.field, attempt.space.cell.n, slots_of(task.row_degrees)
    orders = [t for t in range(2, min(n, _MAX_ORDER) + 1) if n % t <= 2 for _ in range(3 - n % t)]
    order = orders[attempt.pick(len(orders))]
    symmetry, identity = _symmetry(attempt, task, order), np.eye(len(slots.rows), dtype=np.uint8)
    if symmetry is None or np.array_equal(symmetry, identity * symmetry[0, 0]):
        return None
    powers = [identity]
    for _ in range(order):
        powers.append(constant_product(symmetry, powers[-1], gf.tables))
    moves, column = [], 0
    whole = n // order - (n >= 2 * order and attempt.pick(4) == 0)
    while column < n:
        length, seeds = (order, identity) if column < whole * order else _short_orbit(attempt, powers, n - column)
        orbit = np.zeros((len(seeds), *attempt.space.blank(task.row_degrees).shape), np.uint8)
        for step in range(length):
            orbit[:, slots.rows, slots.powers, column + step] = constant_product(seeds, powers[step].T, gf.tables)
        moves.append(orbit)
        column += length
    return np.concatenate(moves)


METHOD = Method(
    "local search with a symmetry",
    lambda cell, _goal: small_side(cell, 1.0),
    lambda attempt: anneal_within(_basis, attempt),
)
