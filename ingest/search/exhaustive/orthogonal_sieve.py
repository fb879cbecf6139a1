"""Completes a parity check whose code contains its dual, so that H H* = 0, where H* is conjugated and reversed in time.

That product is the sum over the columns h of w h h*, where w is the norm of the scalar by which the candidate h is
multiplied. So the last column is looked up in a table of those terms. Each term has rank 1, so with m columns to come
the sum so far has rank at most m. It is tested at one value of D in a larger field, where no rank is greater.

Row operations, delays, the Frobenius map and reversal keep H H* = 0. D -> sD keeps it if s has norm 1.
"""

from math import isqrt
from typing import NamedTuple

import numpy as np

from ingest.algebra.duality import conjugates, norms
from ingest.algebra.field import Tables, field
from ingest.algebra.polynomial import times_transpose
from ingest.cells import extensions
from ingest.kernels.intrinsics import empty, full, zeros
from ingest.kernels.jit import Array, kernel, subroutine
from ingest.kernels.meter import TESTED, USED, must_stop
from ingest.limits import MAX_SMALL_FIELD
from ingest.search.columns import Slots
from ingest.search.exhaustive.check_sieve import CheckSieve
from ingest.search.exhaustive.orderly import RowDegreeCase
from ingest.search.exhaustive.syndromes import strike_out
from ingest.search.objective import EMPTY, FOUND, STOPPED, meets_goal, shortfall
from ingest.search.space import KernelTask, Space
from ingest.trellis.packing import STATE_BITS, add_states, slot_of

# Candidates, each with each norm.
MAX_TERMS = 1 << 22
# Nanoseconds to look a column up, and to test a distance.
_LOOK_UP, _TEST = 12, 5000


class _Terms(NamedTuple):
    """A term is numbered candidate * len(scales) + norm. Its key is a linear digest of its entries."""

    columns: Array
    slots: Slots
    scales: Array  # one scalar of each norm
    conjugates: Array
    keys: Array
    negatives: Array  # the key of minus the term
    table: Array  # by the hash of that key, the last such term
    earlier: Array  # by term, the one before it in that slot
    table_bits: int
    lefts: Array  # [term, row]: w h, at the chosen value of D
    rights: Array  # [candidate, row]: h*, likewise
    larger: Tables


@kernel
def _keys(columns: Array, products: Array, weights: Array, conjugated: Array, task: KernelTask) -> Array:
    """`products` lists two coefficients of a column, and the symbol of the digest to which their product adds."""
    add, mul, _, _ = task.tables
    keys, digest = zeros(len(columns) * len(weights), np.int64), empty(products[:, 2].max() + 1, np.uint8)
    for index in range(len(columns)):
        for symbol in range(len(digest)):
            digest[symbol] = 0
        for pair in range(len(products)):
            product = mul[columns[index, products[pair, 0]], conjugated[columns[index, products[pair, 1]]]]
            digest[products[pair, 2]] = add[digest[products[pair, 2]], product]
        for norm in range(len(weights)):
            for symbol in range(len(digest)):
                packed = task.packing.quotients[1, mul[weights[norm], digest[symbol]]]
                keys[index * len(weights) + norm] |= packed << symbol * task.packing.symbol_bits
    return keys


@kernel
def _hashed(keys: Array, bits: int) -> tuple[Array, Array]:
    table, earlier = full(1 << bits, -1, np.int32), empty(len(keys), np.int32)
    for term in range(len(keys)):
        slot = slot_of(keys[term], bits)
        earlier[term], table[slot] = table[slot], term
    return table, earlier


@subroutine
def _add_term(total: Array, term: int, terms: _Terms, result: Array) -> None:
    column = term // len(terms.scales)
    for row in range(len(total)):
        for other in range(len(total)):
            product = terms.larger.mul[terms.lefts[term, row], terms.rights[column, other]]
            result[row, other] = terms.larger.add[total[row, other], product]


@subroutine
def _keeps_rank(total: Array, term: int, most: int, terms: _Terms, work: Array) -> bool:
    """Whether the total and this term add up to at most that rank."""
    add, mul, neg, inv = terms.larger
    _add_term(total, term, terms, work)
    for row in range(len(work)):
        if len(work) - row <= most:
            break
        pivot = 0
        while pivot < len(work) and not work[row, pivot]:
            pivot += 1
        if pivot < len(work):
            if not most:
                return False
            most, scale = most - 1, neg[inv[work[row, pivot]]]
            for lower in range(row + 1, len(work)):
                factor = mul[scale, work[lower, pivot]]
                for other in range(pivot, len(work)):
                    work[lower, other] = add[work[lower, other], mul[factor, work[row, other]]]
    return True


@subroutine
def _place(matrix: Array, position: int, term: int, terms: _Terms, tables: Tables) -> None:
    column, norm = divmod(term, len(terms.scales))
    for slot in range(terms.columns.shape[1]):
        value = tables.mul[terms.scales[norm], terms.columns[column, slot]]
        matrix[terms.slots.rows[slot], terms.slots.powers[slot], position] = value


@kernel
def _is_self_orthogonal(matrix: Array, conjugated: Array, tables: Tables) -> bool:
    adjoint = empty(matrix.shape, np.uint8)
    for row in range(len(matrix)):
        for power in range(matrix.shape[1]):
            for column in range(matrix.shape[2]):
                adjoint[row, power, column] = conjugated[matrix[row, matrix.shape[1] - 1 - power, column]]
    return not times_transpose(adjoint, matrix, tables).any()


@kernel
def _last_two(
    key: int, listed: Array, firsts: Array, places: Array, matrix: Array, terms: _Terms, task: KernelTask,
    meter: Array, stop: Array,
) -> int:  # fmt: skip
    """Tries each listed[first] with the later columns that cancel the sum. `places` is -1 before and afterwards."""
    n, count, (_, p, digit_bits, _, ones, _, _) = matrix.shape[2], len(terms.scales), task.packing
    keys, negatives, table, earlier, bits = terms.keys, terms.negatives, terms.table, terms.earlier, terms.table_bits
    for position in range(len(listed)):
        places[listed[position]] = position
    meter[USED] += 100 + 2 * len(listed) + _LOOK_UP * count * len(firsts)
    meter[TESTED] += len(firsts)
    for first in firsts:
        for term in range(listed[first] * count, listed[first] * count + (count if n > 2 else 1)):
            wanted = add_states(key, keys[term], p, digit_bits, ones)
            last = int(table[slot_of(wanted, bits)])
            while last >= 0:
                if negatives[last] == wanted and places[last // count] >= first + (task.distance > 2):
                    if must_stop(meter, stop):
                        return STOPPED
                    _place(matrix, n - 2, term, terms, task.tables)
                    _place(matrix, n - 1, last, terms, task.tables)
                    if meets_goal(matrix, task, meter) and _is_self_orthogonal(matrix, terms.conjugates, task.tables):
                        return FOUND
                last = int(earlier[last])
    for column in listed:
        places[column] = -1
    return EMPTY


@subroutine
def _list_followers(tail: Array, total: Array, missing: int, terms: _Terms, work: Array, listed: Array) -> int:
    """Those candidates that leave the sum a rank which the other missing columns can cancel."""
    size, count = 0, len(terms.scales)
    for column in tail:
        may_follow = not 2 < missing <= len(total)
        for term in range(column * count, (column + 1) * count):
            may_follow = may_follow or _keeps_rank(total, term, missing - 1, terms, work)
        listed[size] = column
        size += may_follow
    return size


@kernel
def _complete(
    prefix: Array, order: Array, starts: Array, last_worth: int, matrix: Array, terms: _Terms, task: KernelTask,
    meter: Array, stop: Array,
) -> int:  # fmt: skip
    """After the prefix, tries each order[start] with every choice of the other columns from order[start:].

    Each column is tried with every norm, but for the first, as all can be divided by that.
    """
    (rows, _, n), entry, count, differ = matrix.shape, len(prefix), len(terms.scales), int(task.distance > 2)
    _, p, digit_bits, _, ones, _, _ = task.packing
    lists, sizes, taken = empty((n, len(order)), np.int32), zeros(n, np.int64), zeros(n, np.int64)
    chosen, keys, totals = zeros(n, np.int64), zeros(n, np.int64), zeros((n + 1, rows, rows), np.uint8)
    places, every, work = full(len(terms.columns), -1, np.int32), empty(len(order), np.int64), totals[n]
    for index in range(len(order)):
        lists[entry, index], every[index] = order[index], index
    sizes[entry], depth = len(order), 0
    meter[USED] += 3000 + 2 * len(order) + len(places)
    while depth >= 0:
        if must_stop(meter, stop):
            return STOPPED
        listed, firsts = lists[depth, : sizes[depth]], starts if depth == entry else every[: sizes[depth]]
        choice, norm = divmod(taken[depth], count if depth else 1)
        if depth == n - 2:
            outcome = _last_two(keys[depth], listed, firsts, places, matrix, terms, task, meter, stop)
            if outcome != EMPTY:
                return outcome
        if depth == n - 2 or choice == (1 if depth < entry else len(firsts)):
            depth -= 1
            continue
        taken[depth] += 1
        chosen[depth], missing = prefix[depth] if depth < entry else listed[firsts[choice]], n - 1 - depth
        term = chosen[depth] * count + norm
        meter[USED] += 60 + rows**3
        meter[TESTED] += 1
        if not _keeps_rank(totals[depth], term, missing, terms, work):
            continue
        _place(matrix, depth, term, terms, task.tables)
        _add_term(totals[depth], term, terms, totals[depth + 1])
        keys[depth + 1] = add_states(keys[depth], terms.keys[term], p, digit_bits, ones)
        if depth >= entry and (norm == 0 or missing <= max(rows, 2) > 2):  # else the list is that of the last norm
            tail, needed = listed[firsts[choice] + differ :], missing if differ else 1
            size = _list_followers(tail, totals[depth + 1], missing, terms, work, lists[depth + 1])
            meter[USED] += len(tail) * (1 + count * (10 + rows**3) * (2 < missing <= rows))
            worth = last_worth if missing == 2 else count * _TEST
            if size >= needed and size * worth > 3 * _TEST:
                if shortfall(matrix, depth + 1, task, 0, meter):
                    size = 0
                else:
                    rest, held = lists[depth + 1, :size], chosen[: depth + 1]
                    size = strike_out(held, terms.columns, terms.slots, rest, needed, worth, task, meter)
            sizes[depth + 1] = size if size >= needed else 0
        if sizes[depth + 1] or depth < entry:
            depth += 1
            taken[depth] = 0
    return EMPTY


def _products(slots: Slots) -> list[tuple[int, int, tuple[int, int, int]]]:
    """Two coefficients, and the rows and the power of D of the entry of h h* to which they add. It is Hermitian."""
    each = list(enumerate(zip(slots.rows.tolist(), slots.powers.tolist(), strict=True)))
    return [(a, b, (i, j, s - t)) for a, (i, s) in each for b, (j, t) in each if (i, s) >= (j, t)]


class OrthogonalSieve(CheckSieve):
    def __init__(self, is_hermitian: bool, n: int, columns: Array, slots: Slots, task: KernelTask) -> None:
        super().__init__(n, columns, slots, task)
        gf, rows = field(task.packing.q), len(task.row_degrees)
        weights, scales = (values[1:] for values in np.unique(norms(gf, is_hermitian), return_index=True))
        products, conjugated = _products(slots), conjugates(gf, is_hermitian)
        entries = sorted({entry for *_, entry in products})
        symbols = min(len(entries), STATE_BITS // task.packing.symbol_bits)
        pairs = np.array([(a, b, entries.index(entry) % symbols) for a, b, entry in products])
        keys, negatives = (_keys(columns, pairs, each, conjugated, task) for each in (weights, gf.neg[weights]))
        larger = field(max(q for q in extensions(gf.q) if q <= MAX_SMALL_FIELD))
        image = larger.embedding(gf.modulus)
        lefts, rights = np.zeros((2, len(columns), rows), np.uint8)
        for slot, (row, power) in enumerate(zip(*slots, strict=True) if rows > 2 else ()):
            lefts[:, row] = larger.add[lefts[:, row], larger.mul[larger.power(power)][image][columns[:, slot]]]
            mirrored = larger.mul[larger.power(-power)][image][conjugated]
            rights[:, row] = larger.add[rights[:, row], mirrored[columns[:, slot]]]
        lefts, bits = larger.mul[lefts[:, None], image[weights, None]].reshape(-1, rows), len(keys).bit_length() + 2
        self.terms = _Terms(
            columns, slots, scales, conjugated, keys, negatives, *_hashed(negatives, bits), bits, lefts, rights,
            larger.tables,
        )  # fmt: skip
        # What a candidate costs among the last two, with the tests of those that it is expected to meet.
        self.last_worth = len(scales) ** 2 * (_LOOK_UP + min(_TEST * len(keys) // gf.q**symbols, _TEST))

    def complete(
        self, matrix: Array, prefix: list[int], order: Array, starts: Array, meter: Array, stop: Array,
        record: Array | None = None,
    ) -> int:  # fmt: skip
        held = np.array(prefix, np.int64)
        return _complete(held, order, starts, self.last_worth, matrix, self.terms, self.task, meter, stop)


def fits_sieve(space: Space, is_hermitian: bool) -> bool:
    count = len(np.unique(norms(space.field, is_hermitian))) - 1
    return space.fits_kernels and space.has_every_pattern and space.column_count * count <= MAX_TERMS


def orthogonal_case(space: Space, task: KernelTask, is_hermitian: bool, uses_symmetry: bool = True) -> RowDegreeCase:
    q = space.cell.q
    dilation = isqrt(q) - 1 if is_hermitian else (q - 1) // 2 * (q % 2)
    return RowDegreeCase(space, task, uses_symmetry, lambda *given: OrthogonalSieve(is_hermitian, *given), dilation)
