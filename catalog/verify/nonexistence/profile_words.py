"""Goes through the blocks P_t of a generator [I | P(D)] that keep a distance profile, depth first and row by row.

Level t holds the truncated codewords of t blocks, by rising weight, as far as they have been needed. The parity of one
at time t is u_t P_0 + u_0 P_t + its tail, the sum of the other u_i P_(t-i). So it goes on by a vector of the block
code [I | P_0] with the syndrome u_0 P_t + tail, and the last row of P_t that u_0 uses decides how light that can be.
"""

from typing import NamedTuple

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix
from catalog.verify.engines.kernels import helper, kernel
from catalog.verify.nonexistence.common import UNFINISHED

GREATER, TOO_MANY = -2, -3
# A word has its tail, the number of u_0, and a count of later inputs. Each of those is (row - time k) q + value.
TAIL, FIRST, COUNT, LATER = range(4)
_MAX_ENTRIES = 1 << 28


class Vectors(NamedTuple):
    """Those of n - k symbols. A packed one has `bits` bits a digit modulo p, and `ones` has the lowest of each."""

    q: int
    p: int
    bits: int
    ones: int
    multiples: Matrix  # [number, factor], packed
    opposites: Matrix  # [number] -> the negative's number
    inputs: Matrix  # [number, row], of the vectors of k symbols
    last_rows: Matrix  # [number] -> the last row in which an input is not zero


class Cosets(NamedTuple):
    """The light vectors of length n, by their syndrome's number and their weight."""

    starts: Matrix  # [syndrome, weight] -> where they begin in `inputs`
    inputs: Matrix  # the numbers of their first k symbols
    least: Matrix  # [syndrome] -> the least weight


class Walk(NamedTuple):
    """A position is t k + i, for row i of P_t."""

    profile: Matrix
    chosen: Matrix  # [position] -> the row's number
    rows: Matrix  # [position q + factor], packed
    ends: Matrix  # [level, weight] -> how many words are no heavier
    built: Matrix  # [level] -> the greatest weight that is listed
    is_struck: Matrix  # by syndrome; true except for the negatives of the candidates that are being sifted
    steps: Matrix  # how many are left


@helper
def _add(vectors: Vectors, left: int, right: int) -> int:
    if vectors.p == 2:
        return left ^ right
    total, top = left + right, vectors.bits - 1
    return total - vectors.p * ((total + vectors.ones * ((1 << top) - vectors.p)) >> top & vectors.ones)


@helper
def _number(vectors: Vectors, packed: int) -> int:
    number, place = packed if vectors.p == 2 else 0, 1
    while packed and vectors.p > 2:
        number += place * (packed & (1 << vectors.bits) - 1)
        packed, place = packed >> vectors.bits, place * vectors.p
    return number


@helper
def _syndrome(vectors: Vectors, walk: Walk, word: Matrix, level: int, rows: int) -> int:
    """The tail, plus the share of u_0 P_t that the first so many rows give."""
    total, top = int(np.int64(word[TAIL])), level * vectors.inputs.shape[1]
    for row in range(rows):
        total = _add(vectors, total, walk.rows[(top + row) * vectors.q + vectors.inputs[word[FIRST], row]])
    return total


@kernel()
def _grow(vectors: Vectors, cosets: Cosets, walk: Walk, before: Matrix, words: Matrix, level: int, weight: int) -> bool:
    """Adds the words of this weight, from those of the level before. False if they do not fit."""
    q, k, count = vectors.q, vectors.inputs.shape[1], walk.ends[level, weight - 1]
    for added in range(min(cosets.starts.shape[1] - 1, weight)):
        first, end = walk.ends[level - 1, weight - added - 1], walk.ends[level - 1, weight - added]
        walk.steps[0] -= 2 * (end - first)
        for place in range(first, end):
            old = before[place]
            syndrome = _number(vectors, _syndrome(vectors, walk, old, level - 1, k))
            for entry in range(cosets.starts[syndrome, added], cosets.starts[syndrome, added + 1]):
                if count == len(words):
                    return False
                new = words[count]
                size, count = LATER + np.int64(old[COUNT]), count + 1
                for index in range(size):
                    new[index] = old[index]
                for row in range(k):
                    value = vectors.inputs[cosets.inputs[entry], row]
                    if value:
                        new[size] = (row - (level - 1) * k) * q + value
                        size += 1
                tail = 0
                for index in range(LATER, size):
                    tail = _add(vectors, tail, walk.rows[np.uint64(level * k * q + new[index])])
                new[TAIL], new[COUNT], walk.steps[0] = tail, size - LATER, walk.steps[0] - size
    walk.ends[level, weight], walk.built[level] = count, weight
    return True


@kernel()
def _sift(
    vectors: Vectors, cosets: Cosets, walk: Walk, words: Matrix, position: int, lacking: int, candidates: Matrix
) -> int:
    """Keeps the candidates that add what these words lack, and counts them. Only a zero syndrome adds nothing."""
    (level, row), count = divmod(position, vectors.inputs.shape[1]), len(candidates)
    for place in range(count if lacking == 1 else 0):
        walk.is_struck[vectors.opposites[candidates[place]]] = False
    left = count
    for index in range(len(words)):
        walk.steps[0] -= 1
        if vectors.last_rows[words[index, FIRST]] != row:
            continue
        known = _syndrome(vectors, walk, words[index], level, row)
        if lacking == 1:
            number = _number(vectors, known)
            left, walk.is_struck[number] = left - (not walk.is_struck[number]), True
        else:
            left, walk.steps[0] = 0, walk.steps[0] - count
            for place in range(count):
                syndrome = _number(vectors, _add(vectors, known, vectors.multiples[candidates[place], 1]))
                candidates[left], left = candidates[place], left + (cosets.least[syndrome] >= lacking)
            count = left
        if not left:
            return 0
    left = 0
    for place in range(count if lacking == 1 else 0):
        opposite = vectors.opposites[candidates[place]]
        candidates[left], left = candidates[place], left + (not walk.is_struck[opposite])
        walk.is_struck[opposite] = True
    return left if lacking == 1 else count


@helper
def _may_lead(vectors: Vectors, walk: Walk, row: int, number: int) -> bool:
    """In P_0, a row follows those above in order, and a row's or a column's first entry that is not zero is 1."""
    place, is_first = len(vectors.opposites), True
    while place > 1:
        place //= vectors.q
        value, is_top = number // place % vectors.q, True
        for above in range(row):
            is_top &= walk.chosen[above] // place % vectors.q == 0
        if value > 1 and (is_first or is_top):
            return False
        is_first &= not value
    return row == 0 or number >= walk.chosen[row - 1]


@kernel(allocates=True)
def follow(vectors: Vectors, cosets: Cosets, walk: Walk, first_words: Matrix, given: int, found: Matrix) -> int:
    """Goes on from the first `given` rows, and counts into `found` the lists of its length that keep the profile.

    At each depth it first looks for a block that beats the profile. With no room in `found`, it does no more at the
    last depth. `first_words` are those of level 1, or of level 0 for P_0.
    """
    q, k, size, end = vectors.q, vectors.inputs.shape[1], len(vectors.opposites), found.shape[1]
    levels, base = len(walk.profile), min(given, 1)
    words = [
        first_words if level == base else np.empty((64, first_words.shape[1]), np.int32) for level in range(levels)
    ]
    candidates, untried = np.empty((end - given, size), np.int32), np.zeros(end, np.int64)
    farthest = cosets.least.max()
    is_beating, position, count, is_new = np.ones(levels, np.int64), given, 0, True
    while position >= given:
        level, row = divmod(position, k)
        if is_new:
            distance, listed = walk.profile[level] + is_beating[level], candidates[position - given]
            lightest = walk.profile[level - 1] if level else 1
            left, is_new = size if distance - lightest <= farthest else 0, False
            for number in range(left):
                listed[number] = number
            walk.steps[0] -= 20 + left // 4
            for weight in range(lightest, distance):
                for each in range(base + 1, level + 1 if left and walk.built[level] < weight else 0):
                    while walk.built[each] < weight:
                        if walk.steps[0] < 0:
                            return UNFINISHED
                        if not _grow(vectors, cosets, walk, words[each - 1], words[each], each, walk.built[each] + 1):
                            if words[each].size > _MAX_ENTRIES:
                                return TOO_MANY
                            words[each] = np.concatenate((words[each], words[each]))
                if left:
                    these = words[level][walk.ends[level, weight - 1] : walk.ends[level, weight]]
                    left = _sift(vectors, cosets, walk, these, position, distance - weight, listed[:left])
            untried[position] = left
        if walk.steps[0] < 0:
            return UNFINISHED
        if not untried[position]:
            is_new = row == 0 and is_beating[level] == 1 and (len(found) > 0 or position + k < end)
            is_beating[level] &= not is_new
            position -= not is_new
            continue
        untried[position] -= 1
        walk.chosen[position] = number = candidates[position - given, untried[position]]
        if not level and not _may_lead(vectors, walk, row, number):
            continue
        for factor in range(q):
            walk.rows[position * q + factor] = vectors.multiples[number, factor]
        if row == k - 1 and is_beating[level]:
            walk.chosen[position + 1 :] = 0
            return GREATER
        if position + 1 < end:
            position, is_new = position + 1, True
            if row == k - 1:
                is_beating[level + 1], walk.built[level + 1] = 1, walk.profile[level] - 1
        elif count < len(found):
            for place in range(end):
                found[count, place] = walk.chosen[place]
            count += 1
        else:
            return TOO_MANY
    return count
