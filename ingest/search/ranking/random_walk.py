"""Local search for a better rank, at any rate and over any field: a walk among the codes of one free distance."""

import random
from collections.abc import Iterator
from itertools import count

from ingest.algebra.code import Code
from ingest.algebra.polynomial import row_degrees
from ingest.cells import Cell
from ingest.distance.knowledge import FREE
from ingest.kernels.jit import Array
from ingest.kernels.meter import USED, is_spent
from ingest.search.objective import objective
from ingest.search.space import DistanceGoal, KernelTask, Space, random_elements

_STEP_NANOSECONDS = 25_000
_PATIENCE = 400
_NO_LIMIT = 1 << 45
# A step may be this much worse, in the cost of the codewords of least weight.
_TOLERANCE = 1.15


def _changed(matrix: Array, degrees: Array, q: int, rng: random.Random) -> Array:
    """One to three coefficients, or a whole column."""
    changed, column = matrix.copy(), rng.randrange(matrix.shape[2])
    if rng.random() < 0.2:
        for row, degree in enumerate(degrees.tolist()):
            changed[row, : degree + 1, column] = random_elements(rng, q, degree + 1)
        return changed
    for _ in range(rng.randint(1, 3)):
        row = rng.randrange(len(matrix))
        place = row, rng.randint(0, int(degrees[row])), column if rng.random() < 0.7 else rng.randrange(matrix.shape[2])
        changed[place] = (int(changed[place]) + rng.randrange(1, q)) % q
    return changed


def _profile(matrix: Array, task: KernelTask, floor: list[int], meter: Array) -> list[int] | None:
    """The column distances, unless they come after `floor` in the order of the rank."""
    found: list[int] = []
    for depth, least in enumerate(floor):
        distance = least if found == floor[:depth] else found[-1]
        if objective(matrix, task._replace(depth=depth, distance=distance), 0, meter):
            return None
        while not objective(matrix, task._replace(depth=depth, distance=distance + 1), 0, meter):
            distance += 1
            if distance > task.distance + len(floor) * matrix.shape[2]:  # the objective cannot see this far
                return None
        found.append(distance)
        meter[USED] += _STEP_NANOSECONDS
    return found


def walk(start: Code, distance: int, floor: list[int], rng: random.Random, meter: Array, stop: Array) -> Iterator[Code]:
    """Codes of that free distance with about the fewest codewords of that weight so far, until it stalls.

    With a `floor`, the start's profile, no step makes the profile worse, and each better one is yielded.
    """
    space = Space.of(Cell(start.q, start.n, start.k, start.degree))
    matrix = space.side_of(start).copy()
    degrees = row_degrees(matrix)
    task = space.task(DistanceGoal(FREE, distance), degrees.tolist())
    # A codeword of the free distance costs 3, and one of the next weight 1.
    counting = task._replace(distance=distance + 2)
    cost = least = objective(matrix, counting, _NO_LIMIT, meter)
    last_gain = 0
    for step in count():
        if step > last_gain + _PATIENCE or is_spent(meter, stop):
            return
        meter[USED] += _STEP_NANOSECONDS
        changed = _changed(matrix, degrees, start.q, rng)
        if objective(changed, task, 0, meter) or (profile := _profile(changed, task, floor, meter)) is None:
            continue
        limit = _NO_LIMIT if profile > floor else int(cost * _TOLERANCE) + 3
        if (new_cost := objective(changed, counting, limit, meter)) > limit:
            continue
        if new_cost < least or profile > floor:
            least, last_gain = new_cost, step
        matrix, cost, floor = changed, new_cost, profile
        if cost <= least * _TOLERANCE:
            yield space.code(matrix)
