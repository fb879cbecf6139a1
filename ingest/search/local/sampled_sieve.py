"""Local search of short generators: the exhaustive sieve, on random first columns and a sample of the candidates."""

import numpy as np

from ingest.cells import Cell
from ingest.kernels.meter import USED, charge, part_of
from ingest.search.columns import random_columns, slots_of
from ingest.search.exhaustive.generator_sieve import GeneratorSieve
from ingest.search.local.method import Attempt, Finds, Method
from ingest.search.objective import FOUND
from ingest.search.space import DistanceGoal, Space

_SAMPLE = 1 << 16
_ROWS_AT_ONCE = 64


def _run(attempt: Attempt) -> Finds:
    space, (q, n, _, _) = attempt.space, attempt.space.cell
    size = 512
    for task, _ in attempt.restarts():
        size = min(2 * size, _SAMPLE if n == 2 else _SAMPLE // 8)
        slots, count = slots_of(task.row_degrees), min(size, 2 * space.column_count)
        columns = random_columns(q, slots, count, attempt.rng)
        if q == 2 and n % 2 == 0 and task.distance % 2 == 0 and attempt.pick(4):  # then every weight is even
            columns[:, -1] ^= ~columns.sum(axis=1, dtype=np.uint8) & 1
        sieve = GeneratorSieve(n, columns, slots, task)
        set_up = GeneratorSieve.set_up_cost(n, count, task) + 40 * columns.size
        attempt.meter[USED] += set_up
        order, matrix = np.arange(count, dtype=np.int32), space.blank(task.row_degrees)
        until = attempt.meter[USED] + 8 * set_up
        for first in range(0, count, _ROWS_AT_ONCE if n == 2 else 1):
            while attempt.is_spent:
                yield None
            starts = np.arange(min(_ROWS_AT_ONCE if n == 2 else 1, count - first))
            part = part_of(attempt.meter, set_up)
            outcome = sieve.complete(matrix, [], order[first:], starts, part, attempt.stop)
            charge(attempt.meter, part)
            if outcome == FOUND:
                yield matrix
            if attempt.meter[USED] > until:
                break


def _spaces(cell: Cell, goal: DistanceGoal) -> list[tuple[Space, float]]:
    applies = goal.depth is None and cell.k == 1 and cell.n <= 4
    return [(Space(cell, True), 4.0 if cell.n == 2 else 1.0)] if applies else []


METHOD = Method("sieve of generator columns", _spaces, _run)
