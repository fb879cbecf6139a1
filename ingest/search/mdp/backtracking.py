"""The depth-first kernel. Every element is a logarithm, so one kernel serves all fields."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ingest.algebra.field import Field, field
from ingest.kernels.intrinsics import empty, popcount, zeros
from ingest.kernels.jit import Array, inline, kernel, next_random, subroutine
from ingest.kernels.meter import TESTED, USED, must_stop
from ingest.search.mdp.minor_program import ROOT, VALUE, ZERO_SLOT, Program
from ingest.search.mdp.toeplitz import Position

# Nanoseconds for a step, a segment, and a value tried.
_STEP_COST, _SEGMENT_COST, _NODE_COST = 3, 9, 20
# The columns of `Rules.links`. An entry exceeds the entry ABOVE, or is TIMES * the entry SOURCE + PLUS; -1 is none.
ABOVE, SOURCE, TIMES, PLUS = range(4)
_HELD_WORDS = 4
_ONE, _SIX, _LOW_BITS = np.uint64(1), np.uint64(6), np.uint64(63)


class Logs(NamedTuple):
    """With m = q - 1 and 6 m for the logarithm of zero, g^f + g^t has the logarithm wrap[t + zech[f - t + 5 m]].

    The tables are long enough for any t below 5 m, so that nothing is reduced and zero needs no branch.
    """

    order: int
    minus_one: int
    zech: Array
    wrap: Array


class Rules(NamedTuple):
    """What each entry may be, as a bit set, and how it depends on earlier ones."""

    allowed: Array
    links: Array

    @classmethod
    def free(cls, entries: int, q: int) -> "Rules":
        return cls(np.tile(bit_set(np.ones(q - 1, bool)), (entries, 1)), np.full((entries, 4), -1, np.int64))


def bit_set(is_member: Array) -> Array:
    """With a spare bit at the end, which stands for zero."""
    padded = np.zeros(max(len(is_member) // 64 + 1, _HELD_WORDS) * 64, bool)
    padded[: len(is_member)] = is_member
    return np.packbits(padded, bitorder="little").view("<u8").astype(np.uint64)


def blocks_from(gf: Field, order: Sequence[Position], logarithms: Array) -> Array:
    """Indexed [power, row, column]."""
    blocks = np.zeros(np.max(order, axis=0) + 1, gf.dtype)
    blocks[tuple(np.transpose(order))] = gf.exp[logarithms]
    return blocks


@lru_cache(maxsize=8)
def logs_of(q: int) -> Logs:
    gf, m = field(q), q - 1
    sums = gf.add[gf.exp, np.ones_like(gf.exp)]
    zech = np.append(np.tile(np.where(sums == 0, 6 * m, gf.log[sums]), 6), np.zeros(6 * m))
    wrap = np.append(np.tile(np.arange(m), 6), np.full(6 * m, 6 * m))
    return Logs(m, int(gf.log[gf.neg[1]]), zech.astype(np.uint32), wrap.astype(np.uint32))


@inline
def _narrow(program: Program, logs: Logs, entry: int, slots: Array, sets: Array) -> int:
    """Runs the entry's segments. Returns their cost, negated if some later entry is left without a value."""
    steps, segments, zech, wrap = program.steps, program.segments, logs.zech, logs.wrap
    m, minus_one, cost = np.uint64(logs.order), np.uint64(logs.minus_one), _NODE_COST
    twice, five_times = m + m, np.uint64(5) * m
    for segment in range(program.stages[entry], program.stages[entry + 1]):
        first, end, before = segments[segment, 0], segments[segment, 1], segments[segment, 2]
        own = np.uint64(len(program.final_sets) + segment)
        # The first words stay in registers: a store to an address that depends on a root stalls the next step's loads.
        a, b, c, d = sets[before, 0], sets[before, 1], sets[before, 2], sets[before, 3]
        beyond = 0
        for word in range(_HELD_WORDS, sets.shape[1]):
            sets[own, word] = sets[before, word]
            beyond += popcount(sets[own, word])
        for at in range(np.uint64(first), np.uint64(end)):
            kind, sign = steps[at, 0], steps[at, 2] * minus_one
            if kind == ROOT:
                term = twice + sign + slots[steps[at, 3]] + slots[steps[at, 4]]
                term = term - slots[steps[at, 5]] - slots[steps[at, 6]]
                result = wrap[term + zech[five_times + slots[steps[at, 7]] - term]]
                root = min(np.uint64(result), m)
                bit, place = _ONE << (root & _LOW_BITS), root >> _SIX
                if m < 64:
                    a &= ~bit
                else:
                    a, b = a & ~(bit * np.uint64(place == 0)), b & ~(bit * np.uint64(place == 1))
                    c, d = c & ~(bit * np.uint64(place == 2)), d & ~(bit * np.uint64(place == 3))
                    if m >= 64 * _HELD_WORDS and place >= _HELD_WORDS:
                        beyond -= popcount(sets[own, place] & bit)
                        sets[own, place] &= ~bit
                if not a | b | c | d | np.uint64(beyond):
                    return -int(cost + _SEGMENT_COST + _STEP_COST * np.int64(at - first))
            elif kind == VALUE:
                term = minus_one + slots[steps[at, 4]]
                result = wrap[term + zech[five_times + slots[steps[at, 5]] - term] + slots[steps[at, 3]] + sign]
            else:
                result = wrap[np.uint64(slots[steps[at, 3]]) + slots[steps[at, 4]]]
            slots[steps[at, 1]] = result
        sets[own, 0], sets[own, 1], sets[own, 2], sets[own, 3] = a, b, c, d
        cost += _SEGMENT_COST + _STEP_COST * int(np.int64(end - first)) + (sets.shape[1] - _HELD_WORDS) // 2
    return cost


@inline
def _list_values(sets: Array, own: int, least: int, choices: Array, entry: int) -> int:
    count = 0
    for word in range(sets.shape[1]):
        bits = sets[own, word]
        while bits:
            value = 64 * word + popcount(~bits & (bits - _ONE))
            choices[entry, count] = value
            count += value >= least
            bits &= bits - _ONE
    return count


@subroutine
def _backtrack(
    program: Program, logs: Logs, rules: Rules, starts: Array, found: Array, seed: int, meter: Array, stop: Array,
    slots: Array, sets: Array, choices: Array, untried: Array,
) -> tuple[int, bool, int]:  # fmt: skip
    given, wanted, links = starts.shape[1], found.shape[1], rules.links
    count = deepest = 0
    for start in range(len(starts)):
        entry, is_new = 0, True
        while entry >= 0:
            if is_new:
                own, source = program.final_sets[entry], links[entry, SOURCE]
                if entry < given or source >= 0:
                    if entry < given:
                        value = np.int64(starts[start, entry])
                    else:
                        value = (links[entry, TIMES] * slots[source] + links[entry, PLUS]) % logs.order
                    choices[entry, 0] = value
                    untried[entry] = sets[own, value >> 6] >> np.uint64(value & 63) & _ONE
                else:
                    least = slots[links[entry, ABOVE]] + 1 if links[entry, ABOVE] >= 0 else 0
                    untried[entry] = _list_values(sets, own, least, choices, entry)
                    meter[USED] += untried[entry]
                is_new = False
            if not untried[entry]:
                entry -= 1
                continue
            pick = last = untried[entry] - 1
            if seed and last:
                seed = next_random(seed)
                pick = seed % (last + 1)
            slots[entry] = choices[entry, pick]
            choices[entry, pick], untried[entry] = choices[entry, last], last
            cost = _narrow(program, logs, entry, slots, sets)
            meter[USED] += abs(cost)
            meter[TESTED] += 1
            if must_stop(meter, stop):
                return count, False, deepest
            if cost > 0:
                deepest = max(deepest, entry + 1)
                if entry + 1 < wanted:
                    entry, is_new = entry + 1, True
                    continue
                for place in range(wanted):
                    found[count, place] = slots[place]
                count += 1
                if count == len(found):
                    return count, False, deepest
    return count, True, deepest


@kernel
def walk(
    program: Program, logs: Logs, rules: Rules, starts: Array, found: Array, seed: int, meter: Array, stop: Array
) -> tuple[int, bool, int]:
    """Extends each row of `starts` in every way to a row of `found`, in random order unless the seed is 0.

    Returns the rows filled, whether they are all that there are, and the most entries that were ever in place.
    """
    entries = len(program.final_sets)
    slots = zeros(program.slots, np.uint32)
    slots[entries + ZERO_SLOT] = 6 * logs.order
    sets = zeros((entries + len(program.segments), rules.allowed.shape[1]), np.uint64)
    for entry in range(entries):
        for word in range(sets.shape[1]):
            sets[entry, word] = rules.allowed[entry, word]
    choices, untried = empty((entries, logs.order + 1), np.uint32), zeros(entries, np.int64)
    return _backtrack(program, logs, rules, starts, found, seed, meter, stop, slots, sets, choices, untried)
