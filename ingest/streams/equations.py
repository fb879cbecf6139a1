"""The parity checks of a code in systematic form, and what they say of the packets that were lost.

The decoder keeps the packets of its last steps in a ring, and its equations on the lost ones in reduced echelon form,
each led by its oldest unknown. So when a packet leaves the ring, the one equation that holds it goes too, and all that
follows for the others stays. A packet is known as soon as its equation has no other unknown.
"""

from typing import NamedTuple

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import Field
from ingest.algebra.linear import inverse, row_reduce
from ingest.algebra.polynomial import constant_product
from ingest.errors import require
from ingest.kernels.jit import Array, subroutine, uncounted
from ingest.limits import MAX_WINDOW
from ingest.streams.sums import combine, new_plan, padded

KNOWN, LOST, LEADING = range(3)


def data_first(code: Code) -> list[int]:
    """The outputs, with the first k that can carry the data in front."""
    data = row_reduce(np.ascontiguousarray(code.generator[:, 0]), code.field.tables)[1].tolist()
    return [*data, *(output for output in range(code.n) if output not in data)]


def systematic_checks(code: Code) -> Array:
    """H as [row, lag, output] in that order of outputs, with row i of H_0 holding parity i alone of the parities."""
    checks, tables = code.parity_check[:, :, data_first(code)], code.field.tables
    undone = inverse(np.ascontiguousarray(checks[:, 0, code.k :]), tables)
    assert undone is not None
    return constant_product(undone, np.ascontiguousarray(checks.reshape(len(checks), -1)), tables).reshape(checks.shape)


@uncounted
def encode(factors: Array, packets: Array, first: int, plan: Array) -> None:
    """Fills in the parity packets from `first` on. None of them has a factor for itself."""
    for parity in range(len(factors)):
        combine(factors[parity], packets, packets[first + parity], plan)


class Window(NamedTuple):
    """Packet i of step t has the place t n + i, modulo the size of the ring."""

    checks: Array
    inverses: Array  # of the field's elements
    plan: Array  # for `combine`
    packets: Array
    states: Array
    equations: Array  # by leading unknown: the factors of the unknowns, then their sum. Two more rows are scratch.
    factors: Array  # scratch
    solved: Array  # the places that the last step has made known


def new_window(checks: Array, gf: Field, steps: int, length: int) -> Window:
    """For so many steps, of packets of `length` elements."""
    size, length = steps * checks.shape[2], padded(length)
    require(
        size <= MAX_WINDOW,
        f"That would keep {size:,} packets, past the limit of {MAX_WINDOW:,}. Give a shorter memory or delay.",
    )
    packets, equations = np.zeros((size, length), gf.dtype), np.zeros((size + 2, padded(size) + length), gf.dtype)
    states, factors = np.zeros(size, np.uint8), np.zeros(size, gf.dtype)
    return Window(checks, gf.inv, new_plan(gf, size), packets, states, equations, factors, np.zeros(size, np.int64))


@subroutine
def _scale(window: Window, source: int, factor: int) -> None:
    """Into the last row."""
    window.factors[0] = factor
    combine(window.factors[:1], window.equations[source:], window.equations[-1], window.plan)


@subroutine
def _add_equation(window: Window, step: int, check: Array) -> None:
    (_, inverses, plan, packets, states, equations, factors, _), n = window, check.shape[1]
    size, new, scaled, has_unknown = len(states), equations[-2], equations[-1], False
    for place in range(size):
        new[place] = factors[place] = 0
    for lag in range(len(check)):
        first = (step - lag) * n % size
        for place in range(first, first + n):
            (factors if states[place] == KNOWN else new)[place] = check[lag, place - first]
            has_unknown |= new[place] != 0
    if not has_unknown:
        return
    combine(factors, packets, new[len(new) - packets.shape[1] :], plan)
    for place in range(size):
        if states[place] == LEADING and new[place]:
            _scale(window, place, new[place])
            for index in range(len(new)):
                new[index] ^= scaled[index]
    lead, age = (step + 1) * n % size, 0
    while age < size and not new[lead]:
        lead, age = lead + 1 if lead + 1 < size else 0, age + 1
    if age == size:
        return
    _scale(window, size, inverses[new[lead]])
    kept = equations[lead]
    for index in range(len(new)):
        kept[index] = scaled[index]
    for place in range(size):
        if states[place] == LEADING and equations[place, lead]:
            _scale(window, lead, equations[place, lead])
            other = equations[place]
            for index in range(len(new)):
                other[index] ^= scaled[index]
    states[lead] = LEADING


@uncounted
def solve(window: Window, step: int) -> int:
    """Takes in a step whose states are set, and counts the packets that become known."""
    states, size, count = window.states, len(window.states), 0
    for row in range(len(window.checks)):
        _add_equation(window, step, window.checks[row])
    for place in range(size):
        if states[place] == LEADING:
            equation, unknowns, packet = window.equations[place], 0, window.packets[place]
            for other in range(size):
                unknowns += equation[other] != 0
            if unknowns == 1:
                for index in range(len(packet)):
                    packet[index] = equation[np.uint64(len(equation) - len(packet) + index)]
                states[place], window.solved[count], count = KNOWN, place, count + 1
    return count


@uncounted
def follow_losses(window: Window, is_lost: Array, first: int, end: int, delays: Array) -> None:
    """Runs the steps from `first` to `end` of a pattern [step, output], and notes the delay of each repair."""
    n, steps = is_lost.shape[1], len(window.states) // is_lost.shape[1]
    for step in range(first, end):
        for output in range(n):
            window.states[step % steps * n + output] = LOST if is_lost[step, output] else KNOWN
        for place in window.solved[: solve(window, step)]:
            delay = (step - place // n) % steps
            delays[step - delay, place % n] = delay
