"""Turns a shape into straight-line steps that work out, entry by entry, which values are forbidden.

A minor M is linear in its last entry x, at (i, j): M = +-N (x - f), where N lacks row i and column j. So it forbids
its root f. Take (u, v) in N, and let f' be the root of M without row u and column v. Schur complements give

    f = f' +- M[without i, v] M[without u, j] / (N N[without u, v]).

The four minors are not zero and are kept as logarithms, so a root costs one addition in the field, whatever the
minor's size. It is computed as soon as its operands are known, which checks ahead for all later entries, and a
minor's own value only when a root first needs it.
"""

from typing import NamedTuple

import numpy as np

from ingest.kernels.jit import Array, inline, subroutine, uncounted
from ingest.search.mdp.toeplitz import Position, ToeplitzShape, minor_count

# A step is (kind, result, is_negative, operands...), in slots of one array. That holds the entries, then these two.
ROOT, VALUE, PRODUCT = range(3)
ZERO_SLOT, ONE_SLOT = range(2)

# What is noted of a minor. An irreducible one has its last entry at (_ROW, _COLUMN), and the one before that is _READY.
_SIZE, _VALUE, _ROOT, _LAST, _READY, _ROW, _COLUMN = range(7)
_MINORS, _STEPS = range(2)
# The programs that are kept have at most so many steps, of 32 bytes each.
_KEPT_STEPS = 1 << 24


class Program(NamedTuple):
    """Choosing entry e runs the segments from `stages[e]` to `stages[e + 1]`.

    A segment is (first step, end, the set of values that it narrows). Set e is what entry e may be at the start, set
    E + s is the result of segment s, and `final_sets[e]` is what is left for entry e when its turn comes.
    """

    steps: Array
    segments: Array
    stages: Array
    final_sets: Array
    slots: int


class _Book(NamedTuple):
    """The minors so far, each shifted back to the first block, and the steps. Minor 0 is the empty one."""

    height: int
    width: int
    places: Array  # [power, row, column] -> the entry's place in the order of choice
    lines: Array  # [minor, 0 for rows or 1 for columns, place]
    notes: Array
    table: Array  # the numbers of the minors, hashed
    steps: Array
    counts: Array
    stack: Array


@inline
def _wide(number: int) -> int:
    """So that a subroutine is compiled for one type of integer only."""
    return int(np.int64(number))


@subroutine
def _number(book: _Book, size: int) -> int:
    """Of the minor that is written just past the last. If it is new, it stays there."""
    lines, new, key = book.lines, book.counts[_MINORS], 0
    shift = lines[new, 1, 0] // book.width
    for place in range(size):
        lines[new, 0, place] -= shift * book.height
        lines[new, 1, place] -= shift * book.width
        key = (key * 40_503 + lines[new, 0, place] * 257 + lines[new, 1, place] + 1) * 48_271 % 2_147_483_647
    slot = key % len(book.table)
    while size and book.table[slot]:
        old = book.table[slot]
        is_same = book.notes[old, _SIZE] == size
        for place in range(size):
            is_same &= lines[old, 0, place] == lines[new, 0, place] and lines[old, 1, place] == lines[new, 1, place]
        if is_same:
            return _wide(old)
        slot = (slot + 1) % len(book.table)
    if size:
        book.table[slot], book.notes[new, _SIZE], book.counts[_MINORS] = new, size, new + 1
    return int(new) if size else 0


@subroutine
def _part(book: _Book, minor: int, first: int, end: int, row: int, column: int) -> int:
    """Its lines from `first` to `end`, without this row and column unless they are -1."""
    size = end - first - (row >= 0)
    for place in range(first, first + size):
        book.lines[book.counts[_MINORS], 0, place - first] = book.lines[minor, 0, place + (0 <= row <= place)]
        book.lines[book.counts[_MINORS], 1, place - first] = book.lines[minor, 1, place + (0 <= column <= place)]
    return _number(book, size)


@subroutine
def _without(book: _Book, minor: int, row: int, column: int) -> int:
    return _part(book, minor, 0, _wide(book.notes[minor, _SIZE]), _wide(row), _wide(column))


@subroutine
def _factors(book: _Book, minor: int) -> tuple[int, int]:
    """The first irreducible one down the diagonal, and the rest."""
    size, cut = _wide(book.notes[minor, _SIZE]), 1
    while cut < size and book.lines[minor, 1, cut] // book.width <= book.lines[minor, 0, cut - 1] // book.height:
        cut += 1
    return (_part(book, minor, 0, cut, -1, -1), _part(book, minor, cut, size, -1, -1)) if cut < size else (minor, 0)


@subroutine
def _step(book: _Book, kind: int, parity: int, operands: tuple[int, int, int, int, int]) -> int:
    at = book.counts[_STEPS]
    book.steps[at, 0], book.steps[at, 1], book.steps[at, 2] = kind, book.places.size + 2 + at, parity % 2
    for place in range(5):
        book.steps[at, 3 + place] = operands[place]
    book.counts[_STEPS] += 1
    return int(book.places.size + 2 + at)


@subroutine
def _value(book: _Book, wanted: int) -> int:
    """Its slot. The values that it rests on are written first, where they are missing."""
    notes, height = book.notes, 1
    book.stack[0] = wanted
    while height:
        minor = book.stack[height - 1]
        if notes[minor, _VALUE]:
            height -= 1
            continue
        top, rest = _factors(book, minor)
        if not rest:
            top = _without(book, minor, notes[minor, _ROW], notes[minor, _COLUMN])
        first, second = _wide(notes[top, _VALUE]) - 1, _wide(notes[rest, _VALUE]) - 1
        if min(first, second) < 0:
            book.stack[height], height = top if first < 0 else rest, height + 1
        elif rest:
            notes[minor, _VALUE] = 1 + _step(book, PRODUCT, 0, (first, second, 0, 0, 0))
        else:
            operands = first, _wide(notes[minor, _LAST]), _wide(notes[minor, _ROOT]), 0, 0
            notes[minor, _VALUE] = 1 + _step(book, VALUE, notes[minor, _ROW] + notes[minor, _COLUMN] + 1, operands)
    return _wide(notes[wanted, _VALUE]) - 1


@subroutine
def _root(book: _Book, minor: int) -> int:
    """That of the factor which holds the last entry."""
    holder, rest = _factors(book, minor)
    while rest:
        top, rest = _factors(book, rest)
        holder = top if book.notes[top, _LAST] > book.notes[holder, _LAST] else holder
    return _wide(book.notes[holder, _ROOT])


@uncounted
def _list_irreducible(book: _Book) -> None:
    """By rising size. A minor is a product of two unless each column lies in a block no later than the row before."""
    lines, notes, (blocks, height, width), parent = book.lines, book.notes, book.places.shape, 0
    notes[0, _VALUE] = 1 + book.places.size + ONE_SLOT
    while parent < book.counts[_MINORS]:
        size = _wide(notes[parent, _SIZE])
        row, column = (_wide(lines[parent, 0, size - 1]), _wide(lines[parent, 1, size - 1])) if size else (-1, -1)
        for new_column in range(column + 1, (max(row, 0) // height + 1) * width):
            for new_row in range(row + 1, blocks * height):
                new = book.counts[_MINORS]
                for place in range(size):
                    lines[new, 0, place], lines[new, 1, place] = lines[parent, 0, place], lines[parent, 1, place]
                lines[new, 0, size], lines[new, 1, size] = new_row, new_column
                _number(book, size + 1)
                notes[new, _LAST] = notes[new, _READY] = -1
                for i in range(size + 1):
                    for j in range(size + 1):
                        power = lines[new, 0, i] // height - lines[new, 1, j] // width
                        at = power, lines[new, 0, i] % height, lines[new, 1, j] % width
                        entry = -1 if power < 0 else book.places[at]
                        notes[new, _READY] = max(notes[new, _READY], min(entry, notes[new, _LAST]))
                        if entry > notes[new, _LAST]:
                            notes[new, _LAST], notes[new, _ROW], notes[new, _COLUMN] = entry, i, j
                if not size:
                    notes[new, _VALUE], notes[new, _ROOT] = 1 + notes[new, _LAST], book.places.size + ZERO_SLOT
        parent += 1


@uncounted
def _write_roots(book: _Book, minors: Array, firsts: Array) -> bool:
    """Notes the first step of each; False if the book is full. An irreducible minor has no cofactor forced to zero."""
    for place in range(len(minors)):
        if book.counts[_MINORS] + 16 * len(book.stack) > len(book.notes):
            return False
        minor, firsts[place] = minors[place], book.counts[_STEPS]
        i, j = _wide(book.notes[minor, _ROW]), _wide(book.notes[minor, _COLUMN])
        u, v, slope = int(i == 0), int(j == 0), _without(book, minor, i, j)  # (u, v) is the first entry of N
        above = _value(book, _without(book, minor, i, v)), _value(book, _without(book, minor, u, j))
        below = _value(book, slope), _value(book, _without(book, slope, 0, 0))
        operands = above[0], above[1], below[0], below[1], _root(book, _without(book, minor, u, v))
        book.notes[minor, _ROOT] = _step(book, ROOT, max(i - 1, 0) + max(j - 1, 0), operands)
    return True


def _written(shape: ToeplitzShape, order: tuple[Position, ...], tied: frozenset[Position], room: int) -> Program | None:
    (height, width, depth), count, entries = shape, minor_count(shape), len(order)
    places, size = np.zeros((depth + 1, height, width), np.int64), width * (depth + 1)
    places[tuple(np.transpose(order))] = range(entries)
    stack = np.zeros(2 * size + 4, np.int64)
    capacity = room * count + 32 * len(stack)
    tables = (
        np.zeros((capacity, 2, size), np.uint8),
        np.zeros((capacity, 7), np.int32),
        np.zeros(2 * capacity + 1, np.int32),
    )
    book = _Book(height, width, places, *tables, np.empty((capacity + count, 8), np.uint32), np.array([1, 0]), stack)
    _list_irreducible(book)
    minors = np.arange(1 + entries, 1 + count)
    last, is_tied = book.notes[minors, _LAST], np.array([entry in tied for entry in order])
    due = np.where(is_tied[last], last - 1, book.notes[minors, _READY]) * entries + last
    turns, firsts = due.argsort(kind="stable"), np.zeros(len(minors), np.int64)
    if not _write_roots(book, minors[turns], firsts):
        return None
    keys, starts = np.unique(due[turns], return_index=True)
    edges, segments, final_sets = [*firsts[starts], book.counts[_STEPS]], [], list(range(entries))
    for number, entry in enumerate(keys % entries):
        segments.append((edges[number], edges[number + 1], final_sets[entry]))
        final_sets[entry] = entries + number
    return Program(
        book.steps[: edges[-1]].copy(),
        np.array(segments, np.uint32).reshape(-1, 3),
        np.searchsorted(keys // entries, np.arange(entries + 1)).astype(np.uint32),
        np.array(final_sets, np.uint32),
        int(entries + 2 + edges[-1]),
    )


_KEPT: dict[object, Program] = {}


def forget_programs() -> None:
    _KEPT.clear()


def program_for(shape: ToeplitzShape, order: tuple[Position, ...], tied: frozenset[Position] = frozenset()) -> Program:
    """Each (row, column) must be chosen in the order of the blocks. Then a minor's last entry occurs in it once.

    A tied entry has one value to try, so checking ahead for it would not pay.
    """
    program, room = _KEPT.get((shape, order, tied)), 3
    while program is None:
        program, room = _written(shape, order, tied, room), 2 * room
        if sum(len(each.steps) + 1000 for each in _KEPT.values()) > _KEPT_STEPS:
            forget_programs()
    _KEPT[shape, order, tied] = program
    return program
