"""Local search of generators, a column at a time.

Hold all columns but one, and list the messages whose codewords are still below the goal. Each needs some weight from
the last column, so scan for the column that gives most of them enough. The shortest messages are always listed, and a
bidirectional search adds the longer ones.
"""

from typing import NamedTuple

import numpy as np

from ingest.cells import Cell
from ingest.kernels.intrinsics import empty, full, zeros
from ingest.kernels.jit import Array, kernel, subroutine
from ingest.kernels.meter import USED, must_stop
from ingest.search.columns import Slots, short_messages, slots_of
from ingest.search.local.annealing import COST, IDLE, draw, new_walk, note_step, tolerated
from ingest.search.local.column_scan import RISK_LEVELS, VARIANTS, add_outputs, risk_table, scan, variant_tables
from ingest.search.local.low_weight_messages import MAX_BLOCKS, Messages, list_messages, new_messages
from ingest.search.local.method import Attempt, Finds, Method
from ingest.search.objective import HOPELESS, objective
from ingest.search.space import DistanceGoal, KernelTask, Space

_LISTED, _LISTED_SYMBOLS = 1500, 40_000
_TREE_NODES = (1 << 10, 1 << 11, 1 << 12, 1 << 14)
_PATIENCE = 30
_TEMPERATURES = (0.15, 0.3, 0.6)


class _Bench(NamedTuple):
    """What a walk works with. `short_weights` is [column, message]."""

    slots: Slots
    short: Messages
    short_weights: Array
    long: Messages
    listed: Messages
    max_nodes: int
    risks: Array
    points: Array
    values: Array


@subroutine
def _encode(outputs: Array, stream: Array, column: Array, slots: Slots, task: KernelTask, meter: Array) -> None:
    outputs[:] = 0
    for slot in range(len(column)):
        add_outputs(outputs, stream[slots.rows[slot]], slots.powers[slot], int(column[slot]), task.tables)
    meter[USED] += len(outputs) * len(column) // (40 if task.packing.q == 2 else 2)


@kernel
def _weigh(bench: _Bench, matrix: Array, index: int, task: KernelTask, meter: Array) -> Array:
    """Brings a column's weights on the short messages up to date, and returns its coefficients."""
    slots, (stream, bounds, _) = bench.slots, bench.short
    column, outputs = empty(len(slots.rows), np.uint8), empty(stream.shape[1], np.uint8)
    for slot in range(len(column)):
        column[slot] = matrix[slots.rows[slot], slots.powers[slot], index]
    _encode(outputs, stream, column, slots, task, meter)
    for message in range(len(bounds) - 1):
        weight = 0
        for time in range(bounds[message], bounds[message + 1]):
            weight += outputs[time] != 0
        bench.short.weights[message] += weight - bench.short_weights[index, message]
        bench.short_weights[index, message] = weight
    meter[USED] += len(outputs)
    return column


@subroutine
def _copy_by_risk(bench: _Bench, index: int, distance: int, heads: Array, links: Array, needs: Array) -> int:
    shorts, rows = len(bench.short.weights), len(bench.short.stream)
    for number in range(len(needs)):
        source, message = (bench.short, number) if number < shorts else (bench.long, number - shorts)
        weight = source.weights[message] - (bench.short_weights[index, message] if number < shorts else 0)
        needs[number] = min(max(distance - weight, 0), MAX_BLOCKS + 1)
        level = bench.risks[source.bounds[message + 1] - source.bounds[message], needs[number]]
        links[number], heads[level] = heads[level], number
    listed, count = bench.listed, 0
    for number in heads[:RISK_LEVELS]:
        while number >= 0 and count < _LISTED and listed.bounds[count] + MAX_BLOCKS <= _LISTED_SYMBOLS:
            source, message = (bench.short, number) if number < shorts else (bench.long, number - shorts)
            start, size = source.bounds[message], source.bounds[message + 1] - source.bounds[message]
            for row in range(rows):
                for time in range(size):
                    listed.stream[row, listed.bounds[count] + time] = source.stream[row, start + time]
            listed.bounds[count + 1], listed.weights[count] = listed.bounds[count] + size, needs[number]
            count, number = count + 1, links[number]
    return count


@kernel
def _list_needs(bench: _Bench, matrix: Array, index: int, task: KernelTask, meter: Array) -> int:
    """Lists the messages that need weight from this column, those most likely to go without it first."""
    rows, length, n = matrix.shape
    held, shorts = empty((rows, length, n - 1), np.uint8), len(bench.short.weights)
    for row in range(rows):
        for power in range(length):
            for column in range(n - 1):
                held[row, power, column] = matrix[row, power, column + (column >= index)]
    total = shorts + list_messages(held, bench.short.bounds[min(1, shorts)], bench.max_nodes, bench.long, task, meter)
    heads, links, needs = full(RISK_LEVELS + 1, -1, np.int64), empty(total, np.int64), empty(total, np.int64)
    count = _copy_by_risk(bench, index, task.distance, heads, links, needs)
    meter[USED] += 12 * total + rows * bench.listed.bounds[count]
    return count


@subroutine
def _are_alike(first: Array, second: Array, task: KernelTask) -> bool:
    """Whether two columns differ only by a scalar and a delay, which would be no move at all."""
    a = b = 0
    while a < len(first) and not first[a]:
        a += 1
    while b < len(second) and not second[b]:
        b += 1
    if max(a, b) == len(first):
        return a == b
    for step in range(len(first) - min(a, b)):
        left = task.tables.mul[second[b], first[a + step]] if a + step < len(first) else 0
        if left != (task.tables.mul[first[a], second[b + step]] if b + step < len(first) else 0):
            return False
    return True


@kernel
def _replace(
    bench: _Bench, matrix: Array, walk: Array, limit: int, roams: bool, task: KernelTask, meter: Array
) -> None:
    """Replaces a random column by the best other one that a scan finds within the limit."""
    slots, listed, points, q = bench.slots, bench.listed, bench.points, task.packing.q
    index, began, size = draw(walk, matrix.shape[2]), meter[USED], len(slots.rows)
    old = _weigh(bench, matrix, index, task, meter)
    count = _list_needs(bench, matrix, index, task, meter)
    base, best, trial, order = old.copy(), old.copy(), old.copy(), np.arange(size)
    outputs, forms = empty(listed.bounds[count], np.uint8), zeros(listed.bounds[count], np.uint16)
    costs, misses, varied = empty(VARIANTS, np.int16), empty(VARIANTS, np.uint8), points.shape[1]
    until, scans = meter[USED] + 2 * (meter[USED] - began), 0
    while limit >= 0 and (not scans or meter[USED] < until) and scans < 2.0 * float(q) ** (size - varied) - 1:
        if not scans or not roams:  # vary other coefficients, of the best column so far
            forms[:] = 0
            for place in range(varied - 1, -1, -1):
                other = draw(walk, size - (varied - 1 - place))
                order[size - varied + place], order[other] = order[other], order[size - varied + place]
                slot = order[size - varied + place]
                shifted, inputs = forms[slots.powers[slot] :], listed.stream[slots.rows[slot]]
                for time in range(len(shifted)):
                    shifted[time] += np.uint16(q**place) * inputs[time]
            for slot in range(size):
                base[slot] = best[slot]
            _encode(outputs, listed.stream, base, slots, task, meter)
        else:
            slot, step = order[draw(walk, size - varied)], 1 + draw(walk, q - 1)
            base[slot] = task.tables.add[base[slot], step]
            add_outputs(outputs, listed.stream[slots.rows[slot]], slots.powers[slot], step, task.tables)
            meter[USED] += len(outputs) // (40 if q == 2 else 2)
        scans += 1
        meter[USED] += 200
        tested, is_open = 0, scan(listed, count, outputs, forms, bench.values, limit, (costs, misses), meter)
        while is_open and tested < 4:
            variant = first = draw(walk, VARIANTS)
            for offset in range(VARIANTS):
                variant = (
                    (first + offset) % VARIANTS if costs[(first + offset) % VARIANTS] < costs[variant] else variant
                )
            cost = int(costs[variant])
            costs[variant % len(bench.values) :: len(bench.values)] = 32_000
            if cost > min(limit, 30_001):
                break
            for slot in range(size):
                trial[slot] = base[slot]
            for place in range(varied):
                slot = order[size - varied + place]
                trial[slot] = task.tables.add[trial[slot], points[variant, place]]
            meter[USED] += 400
            if not _are_alike(trial, old, task):
                for slot in range(size):
                    matrix[slots.rows[slot], slots.powers[slot], index] = trial[slot]
                cost, tested = max(cost, objective(matrix, task, limit, meter)), tested + 1
                if cost <= limit:
                    best, trial, walk[COST], limit = trial, best, cost, cost - 1
    for slot in range(size):
        matrix[slots.rows[slot], slots.powers[slot], index] = best[slot]
    _weigh(bench, matrix, index, task, meter)


@kernel
def _walk(
    bench: _Bench,
    matrix: Array,
    walk: Array,
    temperature: float,
    patience: int,
    task: KernelTask,
    meter: Array,
    stop: Array,
) -> None:
    for index in range(matrix.shape[2]):
        _weigh(bench, matrix, index, task, meter)
    while walk[COST] and walk[IDLE] < patience and not must_stop(meter, stop):
        roams = draw(walk, task.packing.q + 1) < 2
        _replace(bench, matrix, walk, tolerated(walk, temperature), roams, task, meter)
        note_step(walk)


def _bench(space: Space, task: KernelTask) -> _Bench:
    q, n, rows = space.cell.q, space.cell.n, space.rows
    count = 600 if q == 2 else 1500 if q < 7 else 5000
    messages, slots = (
        short_messages(q, task.row_degrees, count, MAX_BLOCKS, whole_lengths=True),
        slots_of(task.row_degrees),
    )
    count, _, length = messages.shape
    stream = np.ascontiguousarray(messages.transpose(1, 0, 2).reshape(rows, -1))
    short = Messages(stream, np.arange(count + 1) * length, np.zeros(count, np.int64))
    lists = (new_messages(rows, _LISTED, _LISTED_SYMBOLS) for _ in range(2))
    tables = variant_tables(space.field, len(slots.rows))
    return _Bench(slots, short, np.zeros((n, count), np.int64), next(lists), next(lists), 0, risk_table(q), *tables)


def _start(attempt: Attempt, task: KernelTask) -> Array:
    """A random matrix; or a relative's, with columns repeated or left out; or over GF(2) one of even weights."""
    space, n = attempt.space, attempt.space.cell.n
    matrix = space.random_matrix(task.row_degrees, attempt.rng)
    related = [
        m for code in attempt.relatives if (m := space.fitted(code, task.row_degrees)) is not None and code.degree
    ]
    if related and attempt.pick(2):
        other = related[attempt.pick(len(related))]
        columns = sorted(range(other.shape[2]), key=lambda _: attempt.rng.random()) * n
        return np.ascontiguousarray(other[:, :, columns[:n]])
    if space.cell.q == 2 and task.distance % 2 == 0 and attempt.pick(3):
        matrix[:, 0, 0] ^= matrix.sum(axis=(1, 2), dtype=np.uint8) & 1
    return matrix


def _run(attempt: Attempt) -> Finds:
    benches: dict[bytes, _Bench] = {}
    for task, patience in attempt.restarts():
        if (pattern := task.row_degrees.tobytes()) not in benches:
            benches[pattern] = _bench(attempt.space, task)
            attempt.meter[USED] += 1_000_000
        matrix, walk, temperature = _start(attempt, task), new_walk(attempt), _TEMPERATURES[attempt.pick(3)]
        walk[COST] = objective(matrix, task, HOPELESS, attempt.meter) or HOPELESS
        # Small trees miss messages that the objective then finds, and large ones leave less time to scan.
        bench, steps = benches[pattern]._replace(max_nodes=_TREE_NODES[attempt.pick(4)]), _PATIENCE * patience
        while walk[COST] and walk[IDLE] < steps:
            _walk(bench, matrix, walk, temperature, steps, task, attempt.meter, attempt.stop)
            if not walk[COST]:
                yield matrix
            elif attempt.is_spent:
                yield None


def _spaces(cell: Cell, goal: DistanceGoal) -> list[tuple[Space, float]]:
    _, n, k, degree = cell
    applies = goal.depth is None and k <= n - 2 and 3 * k <= 2 * n and degree < MAX_BLOCKS // 2 and n <= 64
    return [(Space(cell, True), 2.0 if 2 * k <= n else 0.7)] if applies else []


METHOD = Method("scan of generator columns", _spaces, _run)
