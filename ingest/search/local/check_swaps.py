"""Local search of parity checks: keep columns that hold no low-weight codeword, drop a few, and sieve for more."""

import numpy as np

from ingest.cells import Cell
from ingest.kernels.jit import Array
from ingest.kernels.meter import ALLOWED, USED, charge, part_of
from ingest.search.columns import Slots, every_column, slots_of
from ingest.search.exhaustive.check_sieve import CheckSieve
from ingest.search.local.method import Attempt, Finds, Method
from ingest.search.objective import FOUND, shortfall
from ingest.search.space import DistanceGoal, KernelTask, Space

_MAX_COLUMNS = 1 << 19
_PATIENCE = 40


def _inherited(attempt: Attempt, task: KernelTask, slots: Slots) -> Array:
    """The columns of a relative's parity check, as far as they hold no low-weight codeword."""
    matrices = [m for code in attempt.relatives if (m := attempt.space.fitted(code, task.row_degrees)) is not None]
    if not matrices or attempt.pick(2):
        return np.zeros((0, len(slots.rows)), np.uint8)
    matrix, kept = matrices[attempt.pick(len(matrices))], list[int]()
    for column in sorted(range(matrix.shape[2]), key=lambda _: attempt.rng.random()):
        trial = np.ascontiguousarray(matrix[:, :, [*kept, column]])
        is_fit = trial[:, :, -1].any() and not shortfall(trial, len(kept) + 1, task, 0, attempt.meter)
        kept += [column] * bool(is_fit and len(kept) < attempt.space.cell.n - 1)
    return np.ascontiguousarray(matrix[slots.rows, slots.powers][:, kept].T)


def _run(attempt: Attempt) -> Finds:
    space, (q, n, _, _), meter, stop = attempt.space, attempt.space.cell, attempt.meter, attempt.stop
    for task, patience in attempt.restarts():
        slots = slots_of(task.row_degrees)
        columns, inherited = every_column(q, slots)[0], _inherited(attempt, task, slots)
        if q == 2 and task.distance % 2 == 0 and not len(inherited) and attempt.pick(3):
            # If the last row is odd in every column, every codeword has even weight.
            columns = columns[columns[:, slots.rows == space.rows - 1].sum(axis=1) % 2 == 1]
        count, matrix = len(columns), space.blank(task.row_degrees)
        held, columns = list(range(count, count + len(inherited))), np.vstack([columns, inherited])
        shuffled = np.argsort((np.arange(count) + 1) * (2 * attempt.pick(2**30) + 1) % 2**32).astype(np.int32)
        meter[USED] += 300_000 + 100 * count
        sieve, idle, failures = CheckSieve(n, columns, slots, task), 0, 0
        while idle < _PATIENCE * patience:
            while attempt.is_spent:
                yield None
            attempt.rng.shuffle(held)
            dropped = min(len(held), 1 + failures // 3 + (attempt.pick(4) == 0))
            prefix, order, part = held[dropped:], np.roll(shuffled, attempt.pick(count)), part_of(meter, 0)
            order = sieve.narrow(prefix, order[order != (held[0] if held else -1)], part)[0]
            part[ALLOWED] = 4 * part[USED] + 300_000 + 100 * n * count * (not held)
            record = np.full(n + 1, len(held) - 1)
            outcome = sieve.complete(matrix, prefix, order, np.arange(len(order)), part, stop, record)
            charge(meter, part)
            meter[USED] += 60_000 + 3 * count
            if outcome == FOUND:
                yield matrix
            idle = 0 if record[-1] > len(held) else idle + 1
            failures = 0 if record[-1] >= len(held) else failures + 1
            if not failures:
                held = record[: record[-1]].tolist()
            elif failures > 8:
                held, failures, idle = held[1:], 0, idle + _PATIENCE // 2


def _spaces(cell: Cell, goal: DistanceGoal) -> list[tuple[Space, float]]:
    space = Space(cell, False)
    applies = (
        goal.depth is None
        and cell.n > 2
        and 2 * cell.k >= cell.n + (cell.q > 2 and cell.degree > 0)
        and space.column_count <= _MAX_COLUMNS
    )
    return [(space, 2.0 if 3 * cell.k >= 2 * cell.n else 0.7)] if applies else []


METHOD = Method("sieve of parity-check columns", _spaces, _run)
