"""Drops the blocks P_0 to P_t of [I | P(D)] if those of an equivalent code come earlier in reading order.

A map permutes the outputs, puts sD for D, and conjugates the coefficients. The image is made systematic and scaled
again, and its first blocks depend only on the first blocks. So the code of a class that comes first is never dropped,
at any depth. Only a map that leaves the first blocks as they are can lower the next.
"""

from itertools import combinations, permutations, product

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix, arithmetic
from catalog.verify.engines.kernels import FieldTables, helper, kernel

_MAX_PERMUTED = 6


def maps_of(q: int, n: int) -> Matrix:
    """Each is an order of the outputs, s, and how often to conjugate. Long codes only have two outputs exchanged."""
    swaps = ([{i: j, j: i}.get(place, place) for place in range(n)] for i, j in combinations(range(n), 2))
    orders = list(permutations(range(n))) if n <= _MAX_PERMUTED else [range(n), *swaps]
    maps = [[*order, s, times] for order, s, times in product(orders, range(1, q), range(arithmetic(q).m))]
    return np.random.default_rng(0).permutation(np.array(maps))


@helper
def _add_row(field: FieldTables, matrix: Matrix, target: int, source: int, factor: int, delay: int) -> None:
    for power in range(len(matrix) - delay if factor else 0):
        for column in range(matrix.shape[2]):
            term = field.products[factor, matrix[power, source, column]]
            matrix[power + delay, target, column] = field.sums[matrix[power + delay, target, column], term]


@helper
def _scale(field: FieldTables, line: Matrix, factor: int) -> None:
    for power in range(line.shape[0]):
        for place in range(line.shape[1]):
            line[power, place] = field.products[factor, line[power, place]]


@helper
def _compare(field: FieldTables, blocks: Matrix, given: Matrix, image: Matrix) -> int:
    """Negative if the image comes first, and zero if it is the same. Both are [power, row, column]."""
    (length, k, r), factor, used_rows, used_columns = blocks.shape, 1, 0, 0
    for power in range(length):
        for row in range(k):
            for column in range(k + r):
                source = given[column]
                value = np.int64(blocks[power, row, source - k] if source >= k else not power and source == row)
                for _ in range(given[-1]):
                    value = field.conjugates[value]
                image[power, row, column] = field.products[factor, value]
        factor = field.products[factor, given[-2]]
    for column in range(k):
        for row in range(column + 1, k):
            _add_row(field, image, column, row, 0 if image[0, column, column] else 1, 0)
        if not image[0, column, column]:
            return 1
        _scale(field, image[:, column], field.inverses[image[0, column, column]])
        for row in range(k):
            _add_row(field, image, row, column, field.negatives[image[0, row, column]] * (row != column), 0)
    for power in range(length):
        for row in range(k):
            for column in range(k if power else 0):
                _add_row(field, image, row, column, field.negatives[image[power, row, column]], power)
    for power in range(length):
        for row in range(k):
            for column in range(r):
                value = np.int64(image[power, row, k + column])
                if value:
                    if not used_columns >> column & 1:
                        _scale(field, image[:, :, k + column], field.inverses[value])
                    elif not used_rows >> row & 1:
                        _scale(field, image[:, row], field.inverses[value])
                    used_rows, used_columns = used_rows | 1 << row, used_columns | 1 << column
                if image[power, row, k + column] != blocks[power, row, column]:
                    return -1 if image[power, row, k + column] < blocks[power, row, column] else 1
    return 0


@kernel(allocates=True)
def fixing_maps(field: FieldTables, listed: Matrix, maps: Matrix) -> tuple[Matrix, Matrix]:
    """The places of the lists that no map lowers; and for each of those, which maps leave it as it is."""
    _, length, k, r = listed.shape
    image, count = np.empty((length, k, k + r), np.uint16), 0
    kept, is_fixing = np.empty(len(listed), np.int64), np.empty((16, len(maps)), np.bool_)
    for place in range(len(listed)):
        if count == len(is_fixing):
            is_fixing = np.concatenate((is_fixing, is_fixing))
        for number in range(len(maps)):
            order = _compare(field, listed[place], maps[number], image)
            if order < 0:
                break
            is_fixing[count, number] = order == 0
        else:
            kept[count], count = place, count + 1
    return kept[:count], is_fixing[:count]
