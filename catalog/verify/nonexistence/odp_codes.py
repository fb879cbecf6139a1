"""Free distances among the codes of a cell that have a profile, by trying every minimal encoder that agrees with it.

A row of such an encoder is (a, b), where b and a P agree as far as the blocks go. Rows are added one at a time, and a
matrix is dropped for a message that gives a light codeword.
"""

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix, arithmetic, sliding
from catalog.verify.engines.kernels import FieldTables, field_tables, kernel
from catalog.verify.engines.work import OutOfReachError
from catalog.verify.nonexistence.common import UNFINISHED, Counterexample, CpuBudget, finished

_MAX_SYMBOLS = 1 << 28
_LIGHT, _HEAVY, _UNDECIDED = range(3)
_SHORT_MESSAGES = (1, 3, 6, 10, 16)


@kernel(allocates=True)
def _weigh(field: FieldTables, matrices: Matrix, distance: int, length: int, verdicts: Matrix, steps: int) -> int:
    """Follows messages of up to so many blocks while they are light. The matrices are [which, row, power, column]."""
    _, k, terms, n = matrices.shape
    inputs, closed = np.zeros(length * k, np.int64), np.zeros(length * k, np.int64)
    word = np.zeros((length + terms, n), np.uint16)
    for which in range(len(matrices)):
        place, total, verdict, inputs[0] = 0, 0, _HEAVY, -1
        while place >= 0:
            time, row = divmod(place, k)
            old, new = max(inputs[place], 0), inputs[place] + 1
            is_over = verdict == _LIGHT or new >= (len(field.sums) if total or place >= k else 2)
            change = field.sums[0 if is_over else new, field.negatives[old]]
            if change:
                steps -= terms * n // 2
                for power in range(terms):
                    for column in range(n):
                        before = word[time + power, column]
                        after = field.sums[before, field.products[change, matrices[which, row, power, column]]]
                        word[time + power, column], total = after, total + (after != 0) - (before != 0)
            if is_over:
                place -= 1
                continue
            inputs[place], weight, steps = new, closed[place], steps - 2
            for column in range(n if row == k - 1 else 0):
                weight += word[time, column] != 0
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


def _rows(q: int, blocks: Matrix, degree: int, terms: int) -> Matrix:
    """All of up to this degree that begin with a 1, as [which, power, column]."""
    field, (length, k, r) = arithmetic(q), blocks.shape
    width, kept = max(length, terms), min(length, degree + 1)
    generator = np.concatenate([np.eye(k, dtype=np.uint8)[:, :, None], np.zeros((k, k, length - 1), np.uint8)], axis=2)
    shifts = sliding(np.hstack([generator, blocks.transpose(1, 2, 0)]), kept)[:, : length * (k + r)]
    free = np.eye(width * (k + r), dtype=np.uint8)[length * (k + r) : (degree + 1) * (k + r)]
    basis = np.vstack([np.pad(shifts, ((0, 0), (0, (width - length) * (k + r)))), free])
    if q ** len(basis) * basis.shape[1] > _MAX_SYMBOLS:
        raise OutOfReachError
    rows, starts = np.zeros((1, basis.shape[1]), np.uint8), []
    for place in reversed(range(len(basis))):
        starts += [field.add(rows, basis[place])] if place < k else []
        rows = np.vstack(
            [field.add(rows, multiple) for multiple in field.outer(np.arange(q * bool(place) or 1), basis[place])]
        )
    found = np.vstack(starts).reshape(-1, width, k + r)
    return np.ascontiguousarray(found[~found[:, degree + 1 :].any(axis=(1, 2)), :terms])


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
        rows = (
            _sifted(q, _rows(q, blocks, degree, terms)[:, None], distance, budget) if len(matrices) else matrices[:, :1]
        )
        if len(matrices) * rows.size * (matrices.shape[1] + 1) > _MAX_SYMBOLS:
            raise OutOfReachError
        pairs = np.indices((len(matrices), len(rows))).reshape(2, -1)
        matrices = _sifted(q, np.hstack([matrices[pairs[0]], rows[pairs[1]]]), distance, budget)
    for matrix in matrices:
        budget.steps()
        if _is_minimal(q, matrix, row_degrees):
            (verdict,) = _verdicts(q, matrix[None], distance, distance * (sum(row_degrees) + 2), budget)
            if verdict == _UNDECIDED:
                raise OutOfReachError
            if verdict == _HEAVY:
                return Counterexample(q, "generator", matrix.transpose(0, 2, 1).tolist())
    return None
