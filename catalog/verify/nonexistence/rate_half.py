"""Binary codes of rate 1/2 and long memory, as pairs of polynomials. A polynomial is an integer, with D^i as bit i.

Delays keep the free distance, so both are odd. A pair with a common factor has the code of a smaller pair. The
polynomials are sorted by weights that reversal keeps, so the first of a pair can be taken to come no later than the
second, and to be no greater than its own reverse.

For each message and weight, a row of bits says which second polynomials reach it. A first one needs certain rows, and
ANDing them rules out a thousand pairs at a time. A pair that is left has its code tree searched.
"""

from functools import cached_property

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix
from catalog.verify.engines.kernels import helper, kernel
from catalog.verify.nonexistence.common import (
    PARTS,
    UNFINISHED,
    Counterexample,
    CpuBudget,
    TooLongError,
    complete_each,
    finished,
)
from catalog.verify.nonexistence.generators import GeneratorSearch

LONG_DEGREES = range(12, 25)
_PALINDROMES = np.array([0b1, 0b11, 0b101, 0b111, 0b1001, 0b1111])
_SORTED = len(_PALINDROMES)
_MESSAGES, _ROWS, _WEIGHTS = 256, 96, 40  # odd messages in all, and for one first polynomial; a bound on the weights
_WORDS, _FIRSTS = 32, 1 << 16  # machine words in a row; first polynomials that share the rows
_ONE = np.uint64(1)


@helper
def _weight(polynomial: int) -> int:
    count = 0
    while polynomial:
        polynomial, count = polynomial & (polynomial - 1), count + 1
    return count


@kernel(allocates=True)
def _weights(polynomials: Matrix, count: int) -> Matrix:
    """[polynomial, i] is the weight of its product with the message 2 i + 1."""
    weights, products = np.empty((len(polynomials), count), np.uint8), np.zeros(count, np.int64)
    for place, polynomial in enumerate(polynomials):
        for message in range(1, count):
            products[message] = products[message >> 1] << 1 ^ (message & 1) * polynomial
        for message in range(count):
            weights[place, message] = _weight(products[message] << 1 ^ polynomial)
    return weights


@helper
def _is_good(first: int, second: int, degree: int, distance: int, stack: Matrix) -> tuple[bool, int]:
    """Whether they are coprime and reach the distance; and the steps taken."""
    a, b = first, second
    while a != b:  # the binary form of Euclid's algorithm
        a, b = min(a, b), a ^ b
        b >>= _weight((b & -b) - 1)
    if a != 1:
        return False, 20
    a, b = first, second
    for count in range(1, 1 << degree - 3):  # the short messages, in Gray's order
        shift = _weight(count ^ count - 1)
        a, b = a ^ first << shift, b ^ second << shift
        if _weight(a) + _weight(b) < distance:
            return False, 20 + count // 2
    stack[0, 0], stack[0, 1], size, steps = 1, 2, 1, 1 << degree - 4  # the inputs so far, the last lowest; their weight
    while size:
        size, steps = size - 1, steps + 1
        inputs, weight = (stack[size, 0] & (1 << degree) - 1) << 1, stack[size, 1]
        if not inputs:
            return False, steps
        for register in (inputs, inputs | 1):
            stack[size, 0], stack[size, 1] = (
                register,
                weight + (_weight(register & first) & 1) + (_weight(register & second) & 1),
            )
            size += stack[size, 1] < distance
    return True, steps


@kernel(allocates=True)
def _sift(firsts: Matrix, needed: Matrix, seconds: Matrix, degree: int, distance: int, pair: Matrix, limit: int) -> int:
    """1 if a pair is good, which is left in `pair`. `needed` has the numbers of the rows for each first polynomial."""
    rows, left = np.empty((_MESSAGES * _WEIGHTS, _WORDS), np.uint64), np.empty(_WORDS, np.uint64)
    stack, last_rows = np.empty((distance * (2 * degree + 2), 2), np.int64), np.empty(_MESSAGES, np.int64)
    for begin in range(0, len(seconds), 64 * _WORDS):
        block = seconds[begin : begin + 64 * _WORDS]
        weights, rows[:], limit = _weights(block, _MESSAGES), 0, limit - 8 * len(firsts) - len(block) * _MESSAGES // 4
        for message in range(_MESSAGES):
            table, most = rows[message * _WEIGHTS :], 0
            for place in range(len(block)):
                table[weights[place, message], place >> 6] |= _ONE << np.uint64(place & 63)
                most = max(most, weights[place, message])
            last_rows[message] = message * _WEIGHTS + most
            for row in range(last_rows[message], message * _WEIGHTS, -1):
                for word in range(_WORDS):
                    rows[row - 1, word] |= rows[row, word]
        for which in range(len(firsts)):
            is_open = True
            for at in range(_SORTED):  # a block hardly differs in these, and so may lack a row altogether
                is_open &= needed[which, at] <= last_rows[_PALINDROMES[at] >> 1]
            if not is_open:
                continue
            left[:], is_left = ~np.uint64(0), _ONE
            for at in range(_SORTED, _SORTED + _ROWS, 4):
                a, b, c, d = needed[which, at], needed[which, at + 1], needed[which, at + 2], needed[which, at + 3]
                is_left = np.uint64(0)
                for word in range(_WORDS):
                    left[word] &= rows[a, word] & rows[b, word] & rows[c, word] & rows[d, word]
                    is_left |= left[word]
                if not is_left:
                    break
            for word in range(_WORDS if is_left else 0):
                bits = int(np.int64(left[word]))
                while bits:
                    pair[0], pair[1] = firsts[which], block[64 * word + _weight(~bits & bits - 1)]
                    is_good, steps = _is_good(pair[0], pair[1], degree, distance, stack)
                    if is_good:
                        return 1
                    bits, limit = bits & bits - 1, limit - steps
            if limit < 0:
                return UNFINISHED
    return 0


class RateHalfSearch(GeneratorSearch):
    @cached_property
    def _sorted(self) -> tuple[Matrix, Matrix, Matrix]:
        """The odd polynomials, their keys, and the places of those that can be first."""
        (degree,) = self._space.degrees
        odd = np.arange(1, 2 << degree, 2)
        keys, reverses, rest = np.zeros_like(odd), np.zeros_like(odd), odd.copy()
        for weights in _weights(odd, 8).T[_PALINDROMES >> 1]:
            keys = keys * _WEIGHTS + weights
        while rest.any():
            reverses, rest = np.where(rest, reverses << 1 | rest & 1, reverses), rest >> 1
        order = np.argsort(keys, kind="stable")
        return odd[order], keys[order], np.flatnonzero((odd <= reverses)[order])

    def _pair_from(self, places: Matrix, budget: CpuBudget) -> Counterexample | None:
        (polynomials, keys, _), (degree,), pair = self._sorted, self._space.degrees, np.zeros(2, np.int64)
        weights, lengths = (
            _weights(polynomials[places], _MESSAGES),
            np.log2(np.arange(1, 2 * _MESSAGES, 2)).astype("u1"),
        )
        hardest = np.argsort(2 * weights + lengths, axis=1, kind="stable")[:, :_ROWS]
        hardest = np.hstack([np.tile(_PALINDROMES >> 1, (len(places), 1)), hardest])
        needs = self._distance - np.take_along_axis(weights, hardest, axis=1).astype(int)
        needed = (hardest * _WEIGHTS + needs.clip(0, _WEIGHTS - 1)).astype(np.uint16)
        seconds = polynomials[np.searchsorted(keys, keys[places[0]]) :]
        if not finished(_sift(polynomials[places], needed, seconds, degree, self._distance, pair, budget.steps())):
            return None
        return Counterexample(2, "generator", [(pair[:, None] >> np.arange(degree + 1) & 1).tolist()])

    def exhaust(self, budget: CpuBudget) -> Counterexample | None:
        if budget.steps() < 20 << self._space.degrees[0]:  # too few even to sort them
            raise TooLongError
        firsts = self._sorted[2]
        chunks = np.array_split(firsts, max(len(firsts) // _FIRSTS, 8 if budget.part is None else PARTS))
        return complete_each(lambda places: self._pair_from(places, budget), chunks, budget)
