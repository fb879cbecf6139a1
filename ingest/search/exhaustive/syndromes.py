"""Strikes out the candidates for one more column of a parity check that would complete a low-weight codeword.

Such a word has some x(D) in the new column h, and the held columns give the syndrome x h. So the products x h
are put in a table, for the x of one degree at a time, and the low-weight syndromes of the held columns are looked up
in it. Syndromes are packed row after row, each row with room for the degree of x.
"""

import numpy as np

from ingest.kernels.intrinsics import empty, full, zeros
from ingest.kernels.jit import Array, kernel, subroutine
from ingest.kernels.meter import USED
from ingest.search.columns import Slots
from ingest.search.space import KernelTask
from ingest.trellis.packing import STATE_BITS, Packing, add_states, normalise, slot_of

_MAX_PRODUCTS = 1 << 21
_MAX_ENDINGS = 1 << 12
_NANOSECONDS = 14  # for one syndrome or one product


@subroutine
def _pack(digits: Array, factor: int, shifts: Array, task: KernelTask) -> int:
    word = 0
    for slot in range(len(digits)):
        word |= task.packing.quotients[1, task.tables.mul[factor, digits[slot]]] << shifts[slot]
    return word


@kernel
def _multiples(held: Array, times: int, shifts: Array, task: KernelTask) -> Array:
    """[time * len(held) + column, a]: the syndrome of the symbol a there."""
    multiples = zeros((times * len(held), task.packing.q), np.int64)
    for column in range(len(held)):
        for value in range(1, task.packing.q):
            word = _pack(held[column], value, shifts, task)
            for time in range(times):
                multiples[time * len(held) + column, value] = word << time * task.packing.symbol_bits
    return multiples


@kernel
def _products(columns: Array, candidates: Array, degree: int, shifts: Array, task: KernelTask) -> Array:
    """A hash table of (x h, place in the list << 8 | weight of x), for the x = 1 + ... of exactly this degree."""
    q, p, digit_bits, bits, ones, _, _ = task.packing
    total = q**degree
    first, table_bits = total // q, 4
    while 1 << table_bits < 3 * len(candidates) * (total - first):
        table_bits += 1
    table = zeros((1 << table_bits, 2), np.int64)
    products, weights = empty(total, np.int64), full(total, 1, np.int64)
    for index in range(len(candidates)):
        digits, leading = columns[candidates[index]], 0
        while not digits[leading]:
            leading += 1
        scale = task.tables.inv[digits[leading]]
        products[0], made = _pack(digits, scale, shifts, task), 1
        for power in range(1, degree + 1):
            for value in range(1, q):
                term = _pack(digits, task.tables.mul[scale, value], shifts, task) if value > 1 else products[0]
                for lower in range(made):
                    products[value * made + lower] = add_states(
                        products[lower], term << power * bits, p, digit_bits, ones
                    )
                    weights[value * made + lower] = weights[lower] + 1
            made *= q
        for number in range(first, total):
            slot = slot_of(products[number], table_bits)
            while table[slot, 0]:
                slot = (slot + 1) & (len(table) - 1)
            table[slot, 0], table[slot, 1] = products[number], index << 8 | weights[number]
    return table


@subroutine
def _walk(
    multiples: Array, held: int, first_symbols: int, heaviest: int, distance: int, endings: Array, table: Array,
    is_alive: Array, packing: Packing, allowed: int, stack: Array,
) -> tuple[int, int]:  # fmt: skip
    """Goes through the inputs up to this weight whose syndrome starts at time 0. Returns a count, and the work.

    With a table, it adds each ending, strikes out the candidates that are met, and counts those left. With none,
    it lists in `endings` what inputs before time 0 can leave over, as (syndrome, weight), and counts those.
    """
    q, p, digit_bits, bits, ones, unpacked, quotients = packing
    table_bits, count, work, size = 0, len(is_alive), 0, 0
    while 1 << table_bits < len(table):
        table_bits += 1
    for column in range(held if heaviest > 0 else 0):
        stack[size, 0], stack[size, 1], stack[size, 2] = multiples[column, 1], 1, column + 1
        size += 1
    while size and work < allowed:
        size -= 1
        syndrome, weight, following, end = stack[size, 0], stack[size, 1], stack[size, 2], len(multiples)
        work += 1
        if not syndrome & first_symbols:  # time 0 is yet to come, or more symbols of this block make it
            end = held
            if syndrome:
                stack[size, 0], stack[size, 2] = syndrome >> bits, 0
                size += 1
                if not table_bits and count < len(endings):
                    endings[count, 0], endings[count, 1] = syndrome >> bits, weight
                    count += 1
        elif table_bits:
            for ending in range(len(endings)):
                if weight + endings[ending, 1] > heaviest:
                    break
                key = add_states(syndrome, endings[ending, 0], p, digit_bits, ones)
                key = normalise(key, bits, unpacked, quotients) if q > 2 else key
                slot = slot_of(key, table_bits)
                while table[slot, 0]:
                    if table[slot, 0] == key and weight + endings[ending, 1] + (table[slot, 1] & 255) < distance:
                        count -= is_alive[table[slot, 1] >> 8]
                        is_alive[table[slot, 1] >> 8] = False
                    slot = (slot + 1) & (len(table) - 1)
                work += ending > 0
            if not count:
                break
        if weight < heaviest and size + end * q < len(stack):
            for position in range(following, end):
                for value in range(1, q):
                    stack[size, 0] = add_states(syndrome, multiples[position, value], p, digit_bits, ones)
                    stack[size, 1], stack[size, 2] = weight + 1, position + 1
                    size += 1
    return count, work


@kernel
def _turned(found: Array, mirrored: Array, shifts: Array, heaviest: int, task: KernelTask) -> Array:
    """The empty ending, then all multiples of the endings that were found in reversed time, by rising weight."""
    q, bits, made = task.packing.q, task.packing.symbol_bits, 1
    endings, digits = zeros((1 + len(found) * (q - 1), 2), np.int64), zeros(len(shifts), np.uint8)
    for weight in range(1, heaviest):
        for index in range(len(found)):
            if found[index, 1] == weight:
                for slot in range(len(shifts)):
                    digits[slot] = task.packing.unpacked[found[index, 0] >> mirrored[slot] & (1 << bits) - 1]
                for value in range(1, q):
                    endings[made, 0], endings[made, 1] = _pack(digits, value, shifts, task), weight
                    made += 1
    return endings[:made]


@kernel
def strike_out(
    chosen: Array,
    columns: Array,
    slots: Slots,
    candidates: Array,
    needed: int,
    worth: int,
    task: KernelTask,
    meter: Array,
) -> int:
    """Moves the candidates that are left to the front, and counts them.

    It goes on while `needed` are left, and while that is cheaper than testing them at `worth` nanoseconds each.
    """
    held = empty((len(chosen), columns.shape[1]), np.uint8)
    for index in range(len(chosen)):
        for slot in range(columns.shape[1]):
            held[index, slot] = columns[chosen[index], slot]
    q, bits, degrees = task.packing.q, task.packing.symbol_bits, task.row_degrees
    size, rows, work = len(candidates), len(degrees), 0
    shifts, mirrored = empty(len(slots.rows), np.int64), empty(len(slots.rows), np.int64)
    found, nothing = empty((_MAX_ENDINGS, 2), np.int64), zeros((0, 2), np.int64)
    for degree in range((STATE_BITS // bits - len(slots.rows)) // rows + 1):
        allowed, heaviest = size * worth // _NANOSECONDS, task.distance - 2 - (degree > 0)
        products = size * q**degree
        if size < needed or not len(held) or heaviest < 1:
            break
        if products > _MAX_PRODUCTS or 200 + products + work * q**rows // 2 > allowed:
            break
        first_symbols = 0
        for slot in range(len(slots.rows)):
            shifts[slot] = (slot + degree * slots.rows[slot]) * bits
            mirrored[slot] = shifts[slot] + (degrees[slots.rows[slot]] - 2 * slots.powers[slot]) * bits
            first_symbols |= ((1 << bits) - 1) * (slots.powers[slot] == 0) << shifts[slot]
        stack = empty((2 * (heaviest + 1) * ((degree + 1) * len(held) * q + 64), 3), np.int64)
        is_alive = full(size, 1, np.bool_)
        count, before = _walk(
            _multiples(held, 1, mirrored, task), len(held), first_symbols, heaviest - 1, task.distance, found, nothing,
            is_alive[:0], task.packing, allowed // 4, stack,
        )  # fmt: skip
        endings = _turned(found[:count], mirrored, shifts + degree * bits, heaviest, task)
        table = _products(columns, candidates[:size], degree, shifts, task)
        _, work = _walk(
            _multiples(held, degree + 1, shifts, task), len(held), first_symbols, heaviest, task.distance, endings,
            table, is_alive, task.packing, allowed, stack,
        )  # fmt: skip
        meter[USED] += 1500 + _NANOSECONDS * (1 + (products > 1 << 13) + (products > 1 << 16)) * (
            work + before + 2 * products + 2 * size + 2 * len(endings)
        )
        size = 0
        for index in range(len(is_alive)):
            candidates[size] = candidates[index]
            size += is_alive[index]
        if degree and 8 * (len(is_alive) - size) * worth < _NANOSECONDS * (work + 2 * products):
            break
    return size
