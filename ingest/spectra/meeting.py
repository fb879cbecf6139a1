"""Counts error events from both ends.

Cut an event after the first branch at which its weight reaches F. The heads are the paths that wait in the forward
layers once those below F are settled, and the tails are the settled backward layers, up to B. Joining them counts the
events of weight F + B exactly. Each round moves the cheaper side on by one, so each side goes about half way.
The idea is that of Bocharova, Handlery, Johannesson and Kudryashov (2004), on the states of the encoder as given.
"""

import numpy as np

from ingest.algebra.field import Tables
from ingest.kernels.intrinsics import shared_read, zeros
from ingest.kernels.jit import Array, kernel, subroutine
from ingest.spectra.branches import Direction, direction, list_branches
from ingest.spectra.layers import Layers, add_extended, add_joined, enter, find, new_layers

DONE, STOPPED, NEEDS_ROOM, NEEDS_LIMBS, TOO_LONG = range(5)


@subroutine
def _extend(way: Direction, layers: Layers, layer: int, tally: Array, first_choice: int, work: Array) -> int:
    """Send a tally along the listed branches. `work` is that of `_settle`, and idle when `first_choice` is 1."""
    ring = len(layers.sizes)
    for choice in range(first_choice, len(way.found)):
        node, weight = way.found[choice, 0], way.found[choice, 1]
        if node or not way.is_backward:  # a tail that began in the zero state would follow a whole event
            target = layer + weight - (ring if layer + weight >= ring else 0)
            entry = enter(layers, target, node)
            if entry < 0:
                return NEEDS_ROOM
            if not add_extended(layers.tallies[target, entry], tally, way.found[choice, 2]):
                return NEEDS_LIMBS
            if not weight and not first_choice:
                work[0, entry] -= 1
    return DONE


@subroutine
def _settle(way: Direction, tables: Tables, layers: Layers, layer: int, work: Array, stop: Array) -> int:
    """Extend all of a layer's paths. Branches of weight 0 stay in the layer, so a node must wait for those into it.

    They form no cycle, as the encoder is not catastrophic. work[0] counts the branches that an entry waits for, or
    is -1 once it is taken up, and is left all 0. work[1] is a stack.
    """
    entry = 0
    while entry < layers.sizes[layer]:
        if shared_read(stop, 0):
            return STOPPED
        if layers.nodes[layer, entry]:
            list_branches(way, tables, layers.nodes[layer, entry])
            for choice in range(len(way.found)):
                if not way.found[choice, 1] and (way.found[choice, 0] or not way.is_backward):
                    other = enter(layers, layer, way.found[choice, 0])
                    if other < 0:
                        return NEEDS_ROOM
                    work[0, other] += 1
        entry += 1
    for start in range(layers.sizes[layer]):
        height = 0
        if not work[0, start]:
            work[0, start], work[1, 0], height = -1, start, 1
        while height:
            height -= 1
            entry = work[1, height]
            if not layers.nodes[layer, entry]:
                continue
            list_branches(way, tables, layers.nodes[layer, entry])
            status = (
                STOPPED if shared_read(stop, 0) else _extend(way, layers, layer, layers.tallies[layer, entry], 0, work)
            )
            if status:
                return status
            for choice in range(len(way.found)):
                if not way.found[choice, 1]:
                    other = find(layers, layer, way.found[choice, 0])
                    if 0 <= other < start and not work[0, other]:  # the scan will come to the later ones
                        work[0, other], work[1, height] = -1, other
                        height += 1
    for entry in range(layers.sizes[layer]):
        work[0, entry] = 0
    return DONE


@subroutine
def _join(heads: Layers, ahead: int, tails: Layers, behind: int, total: Array) -> int:
    for excess in range(min(len(heads.sizes), behind + 1)):
        head_layer, tail_layer = (ahead + excess) % len(heads.sizes), (behind - excess) % len(tails.sizes)
        for head in range(heads.sizes[head_layer] if tails.sizes[tail_layer] else 0):
            tail = find(tails, tail_layer, heads.nodes[head_layer, head])
            if tail >= 0 and not add_joined(total, heads.tallies[head_layer, head], tails.tallies[tail_layer, tail]):
                return NEEDS_LIMBS
    return DONE


@subroutine
def _waiting(layers: Layers, first: int, count: int) -> int:
    total = 0
    for weight in range(first, first + count):
        total += layers.sizes[weight % len(layers.sizes)]
    return total


@subroutine
def _rounds(
    ways: tuple[Direction, Direction],
    ends: tuple[Layers, Layers],
    tables: Tables,
    work: Array,
    totals: Array,
    stop: Array,
    branches: float,
) -> tuple[int, int, int]:
    """`ways` and `ends` are those of the heads, then of the tails."""
    (heads, tails), (period, n) = ends, ways[0].is_sent.shape
    ahead = behind = terms = layer = 0
    one_path = tails.tallies[0, enter(tails, 0, 0)]  # the empty tail
    one_path[0] = 1
    status = DONE
    for side in range(2):
        for phase in range(period):  # the branches that leave the zero state
            list_branches(ways[side], tables, phase)
            status = status or _extend(ways[side], ends[side], 0, one_path, 1, work)
    side = 1
    while not status:
        branches -= ends[side].sizes[layer] * len(ways[side].found)
        if branches < 0:
            return TOO_LONG, ahead + behind, terms
        status = _settle(ways[side], tables, ends[side], layer, work, stop)
        if not side:
            heads.sizes[layer] = 0
        status = status or _join(heads, ahead, tails, behind, totals[terms])
        if status:
            break
        is_counted = terms > 0
        for limb in range(totals.shape[1] // 2):
            is_counted |= totals[terms, limb] != 0
        terms += is_counted
        if terms == len(totals):
            return DONE, ahead + behind + 1, terms
        if _waiting(heads, ahead, n) <= _waiting(tails, behind + 1, n):
            side, layer = 0, ahead % (n + 1)
            ahead += 1
        else:
            behind += 1
            tails.sizes[(behind + n) % (2 * n + 1)] = 0
            side, layer = 1, behind % (2 * n + 1)
    return status, ahead + behind, terms


@kernel
def count_events(
    taps: Array,
    degrees: Array,
    is_sent: Array,
    q: int,
    tables: Tables,
    capacity: int,
    totals: Array,
    stop: Array,
    branches: float,
) -> tuple[int, int, int]:
    """Write the tallies of the weights from the free distance on into `totals`, which is zero at first.

    Returns the status, the first weight that was not counted, and the number of tallies that are complete. It does not
    begin a layer that would take it past so many `branches` in all.
    """
    n, limbs = is_sent.shape[1], totals.shape[1] // 2
    ways = direction(taps, degrees, is_sent, q, tables, False), direction(taps, degrees, is_sent, q, tables, True)
    ends = new_layers(n + 1, capacity, limbs), new_layers(2 * n + 1, capacity, limbs)
    return _rounds(ways, ends, tables, zeros((2, capacity), np.int32), totals, stop, branches)
