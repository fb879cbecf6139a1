"""Counts the words of one weight that pass each of some CRCs, from the list of a frame's events.

A word's remainder is the sum of those of its events (Yang, Liang, Pan and Wesel 2022). A shift keeps a zero remainder,
so a lone event is tested once for all its places. For words of several events, all but the last are tried in every
place, and the last is looked up by the remainder and the weight that it must have.
"""

import numpy as np

from ingest.kernels.intrinsics import empty, shared_read, zeros
from ingest.kernels.jit import Array, inline, kernel
from ingest.packets.listing import COPIES, END, FIRST, LAST, START, WEIGHT, Events, OutOfRoomError
from ingest.trellis.packing import slot_of

# An event in one place has a START, an END and a WEIGHT too.
_REMAINDER, _ONES = 3, 4
_MAX_PLACED = 1 << 25


@inline
def _remainder(event: Array, bits: Array, powers: Array, shift: int) -> int:
    total = 0
    for place in range(event[FIRST], event[LAST]):
        total ^= powers[bits[place] + shift]
    return total


@kernel
def _count_sequences(placed: Array, steps: int, is_tail_biting: bool, wanted: int, tally: Array, stop: Array) -> None:
    """Those of two events or more. `placed` is by weight and then by start, so that each event's followers are runs."""
    lightest, table_bits = placed[0, WEIGHT], 4
    while 1 << table_bits < 2 * len(placed):
        table_bits += 1
    heads, earlier = zeros(1 << table_bits, np.int32), empty(len(placed), np.int32)
    firsts = zeros((wanted + 1) * (steps + 1) + 1, np.int64)  # by weight and start
    for index in range(len(placed)):
        slot = slot_of(placed[index, _REMAINDER] << 16 | placed[index, WEIGHT], table_bits)
        earlier[index], heads[slot] = heads[slot], index + 1
        firsts[placed[index, WEIGHT] * (steps + 1) + placed[index, START] + 1] += 1
    for key in range(1, len(firsts)):
        firsts[key] += firsts[key - 1]
    # For each event so far: the next to try, and the sums and the earliest free time before it.
    stack, depth, limit = zeros((wanted // lightest + 1, 5), np.int64), 0, 0
    while depth >= 0 and not shared_read(stop, 0):
        index, weight, remainder, ones, time = stack[depth]
        if index == len(placed) or weight + placed[index, WEIGHT] + lightest > wanted:
            depth -= 1
            continue
        if placed[index, START] < time:
            stack[depth, 0] = firsts[placed[index, WEIGHT] * (steps + 1) + time]
            continue
        stack[depth, 0], time = index + 1, placed[index, END]
        if not depth:  # an event that wraps round comes first, and the others lie between its end and its start
            is_wrapped = is_tail_biting and time > steps
            limit = placed[index, START] if is_wrapped else steps if is_tail_biting else 1 << 30
            time -= steps * is_wrapped
        if time >= min(limit, steps):
            continue
        weight, ones = weight + placed[index, WEIGHT], ones + placed[index, _ONES]
        remainder ^= placed[index, _REMAINDER]
        other = heads[slot_of(remainder << 16 | wanted - weight, table_bits)] - 1
        while other >= 0:
            is_match = placed[other, _REMAINDER] == remainder and placed[other, WEIGHT] == wanted - weight
            if is_match and placed[other, START] >= time and placed[other, END] <= limit:
                tally[0], tally[1] = tally[0] + 1, tally[1] + ones + placed[other, _ONES]
            other = earlier[other] - 1
        if weight + 2 * lightest <= wanted:
            depth += 1
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = 0, weight, remainder
            stack[depth, 3], stack[depth, 4] = ones, time


@kernel
def _count(
    events: Array, bits: Array, places: Array, crcs: Array, sizes: tuple[int, int, int, bool], wanted: int, stop: Array
) -> Array:
    """[crc] -> the words, and their non-zero inputs. `places` has an event and a shift in steps for each placed one."""
    (steps, k, first, is_tail_biting), tallies = sizes, zeros((len(crcs), 2), np.int64)
    powers, placed = empty(steps * k, np.int64), empty((len(places), 5), np.int64)
    for number, crc in enumerate(crcs):
        power = 1
        for place in range(steps * k - 1, -1, -1):
            powers[place] = power = min(power, power ^ crc)
            power <<= 1
        for index in range(first, len(events)):
            event = events[index]
            if not _remainder(event, bits, powers, 0):
                tallies[number, 0] += event[COPIES]
                tallies[number, 1] += event[COPIES] * (event[LAST] - event[FIRST])
        for index in range(len(places)):
            event, shift = events[places[index, 0]], places[index, 1]
            placed[index, START], placed[index, END] = event[START] + shift, event[END] + shift
            placed[index, WEIGHT], placed[index, _ONES] = event[WEIGHT], event[LAST] - event[FIRST]
            placed[index, _REMAINDER] = _remainder(event, bits, powers, shift * k)
        if len(places):
            _count_sequences(placed, steps, is_tail_biting, wanted, tallies[number], stop)
        if shared_read(stop, 0):
            break
    return tallies


def count_words(listed: Events, weight: int, crcs: Array, stop: Array) -> Array:
    """For each CRC, the words of this weight and the ones among their inputs. No event may have weight 0."""
    (events, bits), trellis = listed.up_to(weight), listed.trellis
    weights = events[:, WEIGHT]
    copies = events[weights <= weight - weights[:1].sum(), COPIES]
    if copies.sum() > _MAX_PLACED:
        raise OutOfRoomError
    which = np.repeat(np.arange(len(copies)), copies)
    shifts = (np.arange(len(which)) - (copies.cumsum() - copies)[which]) * len(trellis.weights)
    order = (weights[which] * trellis.steps + events[which, START] + shifts).argsort()
    sizes = trellis.steps, trellis.k, int(np.count_nonzero(weights < weight)), trellis.is_tail_biting
    tallies = _count(events, bits, np.column_stack([which[order], shifts[order]]), crcs, sizes, weight, stop)
    if stop[0]:
        raise OutOfRoomError
    return tallies
