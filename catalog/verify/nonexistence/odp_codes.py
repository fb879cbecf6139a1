"""Free distances among the codes of a cell that have a profile, by trying every minimal encoder that agrees with it.

A row of such an encoder is (a, b), where b and a P agree as far as the blocks go. Rows are added one at a time, and a
matrix is dropped for a message that gives a light codeword.
"""

from collections.abc import Iterator
from itertools import product
from math import log

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix, arithmetic, sliding
from catalog.verify.engines.kernels import FieldTables, field_tables, kernel
from catalog.verify.engines.work import OutOfReachError
from catalog.verify.nonexistence.common import UNFINISHED, Counterexample, CpuBudget, complete_each, finished
from catalog.verify.nonexistence.profiles import GreaterError, ProfileSearch

_BATCH = 1 << 16
_LIGHT, _HEAVY, _UNDECIDED = range(3)
_SHORT_MESSAGES = (1, 2, 4, 6, 8, 11, 16)


@kernel(allocates=True)
def _weigh(field: FieldTables, matrices: Matrix, distance: int, length: int, verdicts: Matrix, steps: int) -> int:
    """Follows messages of up to so many blocks while they are light. The matrices are [which, row, power, column]."""
    _, k, terms, n = matrices.shape
    inputs, closed = np.zeros(length * k, np.int64), np.zeros(length * k, np.int64)
    word, rows = np.zeros((length + terms) * n, np.uint8), matrices.reshape(len(matrices), k, terms * n)
    for which in range(len(matrices)):
        place, total, verdict, inputs[0] = 0, 0, _HEAVY, -1
        while place >= 0:
            time, row = divmod(place, k)
            old, new = max(inputs[place], 0), inputs[place] + 1
            is_first = place < k and not inputs[:place].any()  # that one can be taken to be 1
            is_over = verdict == _LIGHT or new >= (2 if is_first else len(field.sums))
            change = field.sums[0 if is_over else new, field.negatives[old]]
            if change:
                symbols, added, total, steps = word[time * n :], rows[which, row], 0, steps - 4 - terms * n // 16
                if len(field.sums) == 2:
                    for index in range(len(added)):
                        symbols[index] ^= added[index]
                else:
                    for index in range(len(added)):
                        symbols[index] = field.sums[symbols[index], field.products[change, added[index]]]
                for index in range(0 if is_over else (time + terms) * n):
                    total += word[index] != 0
            if is_over:
                place -= 1
                continue
            inputs[place], weight, steps = new, closed[place], steps - 2
            for column in range(n if row == k - 1 else 0):
                weight += word[time * n + column] != 0
            if steps < 0:
                return UNFINISHED
            if new and total < distance:
                verdict = _LIGHT
            elif weight < distance and (weight or place < k - 1):
                if place + 1 == len(inputs):
                    verdict = _UNDECIDED
                else:
                    place += 1
                    inputs[place], closed[place] = -1, weight
        verdicts[which] = verdict
    return 0


def _span(q: int, basis: Matrix) -> Matrix:
    field, rows = arithmetic(q), np.zeros((1, basis.shape[1]), np.uint8)
    for row in basis:
        rows = field.add(field.outer(np.arange(q), row)[:, None], rows).reshape(-1, len(row))
    return rows


def _rows(q: int, blocks: Matrix, degree: int, terms: int) -> Iterator[Matrix]:
    """All of up to this degree that begin with a 1, a batch at a time, as [which, 1, power, column]."""
    field, (length, k, r) = arithmetic(q), blocks.shape
    width, kept = max(length, terms), min(length, degree + 1)
    generator = np.concatenate([np.eye(k, dtype=np.uint8)[:, :, None], np.zeros((k, k, length - 1), np.uint8)], axis=2)
    shifts = sliding(np.hstack([generator, blocks.transpose(1, 2, 0)]), kept)[:, : length * (k + r)]
    free = np.eye(width * (k + r), dtype=np.uint8)[length * (k + r) : (degree + 1) * (k + r)]
    basis = np.vstack([np.pad(shifts, ((0, 0), (0, (width - length) * (k + r)))), free])
    if q ** len(basis) > _BATCH**2:
        raise OutOfReachError
    for place in range(k):
        middle = max(len(basis) - int(log(_BATCH, q)), place + 1)
        endings = _span(q, basis[middle:])
        for start in field.add(basis[place], _span(q, basis[place + 1 : middle])):
            found = field.add(start, endings).reshape(-1, 1, width, k + r)
            yield found[~found[:, 0, degree + 1 :].any(axis=(1, 2)), :, :terms]


def _verdicts(q: int, matrices: Matrix, distance: int, length: int, budget: CpuBudget) -> Matrix:
    verdicts = np.zeros(len(matrices), np.int64)
    finished(_weigh(field_tables(q), np.ascontiguousarray(matrices), distance, length, verdicts, budget.steps()))
    return verdicts


def _sifted(q: int, matrices: Matrix, distance: int, budget: CpuBudget) -> Matrix:
    for length in _SHORT_MESSAGES:
        matrices = matrices[_verdicts(q, matrices, distance, length, budget) != _LIGHT]
    return matrices


def _is_minimal(q: int, matrix: Matrix, row_degrees: tuple[int, ...]) -> bool:
    """Its leading coefficients have full rank, and it has a right inverse. By Bezout, twice the degree does for one."""
    field, k = arithmetic(q), len(matrix)
    products = sliding(matrix.transpose(2, 0, 1), 2 * sum(row_degrees) + 1)
    with_identity = np.vstack([products, np.eye(k, products.shape[1], dtype=products.dtype)])
    return field.rank(matrix[range(k), row_degrees]) == k and field.rank(with_identity) == field.rank(products)


def encoder_with(
    q: int, blocks: Matrix, row_degrees: tuple[int, ...], distance: int, budget: CpuBudget
) -> Counterexample | None:
    """A minimal one with these blocks and rising row degrees that reaches the distance, if there is any."""
    terms = row_degrees[-1] + 1
    matrices = np.zeros((1, 0, terms, sum(blocks.shape[1:])), np.uint8)
    for degree in row_degrees:
        rows = np.concatenate([_sifted(q, batch, distance, budget) for batch in _rows(q, blocks, degree, terms)])
        longer = (np.hstack([np.broadcast_to(each, (len(rows), *each.shape)), rows]) for each in matrices)
        matrices = np.concatenate([_sifted(q, batch, distance, budget) for batch in longer])
        if not len(matrices):
            return None
    for matrix in matrices:
        budget.steps()
        if _is_minimal(q, matrix, row_degrees):
            (verdict,) = _verdicts(q, matrix[None], distance, distance * (sum(row_degrees) + 2), budget)
            if verdict == _UNDECIDED:
                raise OutOfReachError
            if verdict == _HEAVY:
                return Counterexample(q, "generator", matrix.transpose(0, 2, 1).tolist())
    return None


class OdpSearch:
    """It proves the profile optimum too."""

    def __init__(self, q: int, n: int, profile: list[int], row_degrees: list[tuple[int, ...]], distance: int) -> None:
        self._q, self._row_degrees, self._distance = q, row_degrees, distance
        self._profiles, self._listed = ProfileSearch(q, n, len(row_degrees[0]), profile), list[Matrix]()

    def exhaust(self, budget: CpuBudget) -> Counterexample | None:
        try:
            self._listed = self._listed or self._profiles.every_class(budget)
        except GreaterError as error:
            return error.found
        starts = list(product(self._listed, self._row_degrees))
        return complete_each(lambda start: encoder_with(self._q, *start, self._distance, budget), starts, budget)
