"""Matrices over GF(q)[D], as arrays of the field's dtype, indexed [row, power of D, column].

With that layout a flattened row is the symbol sequence that a channel would carry.
Minimal basic matrices are those of Forney (1970). The Popov form is computed as in Mulders and Storjohann (2003), and
a minimal kernel as in Beckermann and Labahn (1994).
"""

import numpy as np

from ingest.algebra.field import Tables
from ingest.algebra.linear import add_multiple
from ingest.kernels.intrinsics import empty, full, zeros
from ingest.kernels.jit import Array, kernel, subroutine
from ingest.limits import MAX_SMALL_FIELD


def as_elements(matrix: Array) -> Array:
    """Contiguous, in one of the two dtypes that kernels are compiled for, where the field is not at hand."""
    is_wide = matrix.dtype != np.uint8 and (matrix.dtype == np.uint16 or matrix.max(initial=0) >= MAX_SMALL_FIELD)
    return np.ascontiguousarray(matrix, np.uint16 if is_wide else np.uint8)


def row_degrees(matrix: Array) -> Array:
    """The degree of each row; -1 for a zero row."""
    return _row_degrees(as_elements(matrix))


@kernel
def _row_degrees(matrix: Array) -> Array:
    degrees = full(len(matrix), -1, np.int64)
    for row in range(len(matrix)):
        for power in range(matrix.shape[1]):
            for column in range(matrix.shape[2]):
                if matrix[row, power, column]:
                    degrees[row] = power
                    break
    return degrees


@kernel
def _gathered(matrix: Array, rows: Array, backwards: bool) -> Array:
    """A trimmed copy of these rows, each reversed within its own degree if asked."""
    degrees, memory = _row_degrees(matrix), 0
    for row in rows:
        memory = max(memory, degrees[row])
    result = zeros((len(rows), memory + 1, matrix.shape[2]), matrix.dtype)
    for place in range(len(rows)):
        row = rows[place]
        for power in range(degrees[row] + 1):
            source = degrees[row] - power if backwards else power
            for column in range(matrix.shape[2]):
                result[place, power, column] = matrix[row, source, column]
    return result


def trimmed(matrix: Array) -> Array:
    """A contiguous copy without the powers of D that no row uses."""
    return _gathered(as_elements(matrix), np.arange(len(matrix)), False)


def reverse_rows(matrix: Array) -> Array:
    """Each row g(D) of degree v becomes D^v g(1/D)."""
    return _gathered(as_elements(matrix), np.arange(len(matrix)), True)


def to_lists(matrix: Array) -> list[list[list[int]]]:
    """The JSON form: matrix[row][column] lists coefficients up to the row's degree."""
    degrees = row_degrees(matrix).tolist()
    return [row[: max(degree, 0) + 1].T.tolist() for row, degree in zip(matrix, degrees, strict=True)]


@kernel
def times_transpose(left: Array, right: Array, tables: Tables) -> Array:
    """left(D) right(D)^T."""
    add, mul = tables.add, tables.mul
    product = zeros((len(left), left.shape[1] + right.shape[1] - 1, len(right)), tables.inv.dtype)
    for row in range(len(left)):
        for power in range(left.shape[1]):
            for column in range(left.shape[2]):
                factor = left[row, power, column]
                if factor:
                    for shift in range(right.shape[1]):
                        for other in range(len(right)):
                            term = mul[factor, right[other, shift, column]]
                            product[row, power + shift, other] = add[product[row, power + shift, other], term]
    return product


def are_orthogonal(left: Array, right: Array, tables: Tables) -> bool:
    """Whether left(D) right(D)^T = 0. The last row goes first, as it usually settles a no."""
    return not (times_transpose(left[-1:], right, tables).any() or times_transpose(left, right, tables).any())


@subroutine
def _leading_term(row: Array, width: int, at_most: int) -> tuple[int, int]:
    for power in range(at_most, -1, -1):
        for column in range(width):
            if row[power * width + column]:
                return power, column
    return -1, -1


@kernel
def _reduce_to_popov(rows: Array, width: int, tables: Tables) -> Array:
    """Mulders and Storjohann's reduction on flattened rows. Returns the non-zero rows, in their order."""
    add, mul, neg, inv = tables
    degrees = full(len(rows), rows.shape[1] // width - 1, np.int64)
    owners = full(width, -1, np.int64)
    for start in range(len(rows)):
        row = start
        while True:
            degrees[row], column = _leading_term(rows[row], width, degrees[row])
            if column < 0:
                break
            scale = inv[rows[row, degrees[row] * width + column]]
            for index in range((degrees[row] + 1) * width):
                rows[row, index] = mul[scale, rows[row, index]]
            other = owners[column]
            if other < 0 or degrees[other] > degrees[row]:
                owners[column] = row
                if other < 0:
                    break
                row, other = other, row
            shift = (degrees[row] - degrees[other]) * width
            add_multiple(rows[row, shift:], rows[other, : (degrees[other] + 1) * width], neg[1], add, mul)
    for row in range(len(rows)):
        for power in range(degrees[row], -1, -1):
            for column in range(width):
                other, entry = owners[column], rows[row, power * width + column]
                if entry and other >= 0 and other != row and degrees[other] <= power:
                    shift = (power - degrees[other]) * width
                    source = rows[other, : (degrees[other] + 1) * width]
                    add_multiple(rows[row, shift:], source, neg[entry], add, mul)
    order, rank = empty(len(rows), np.int64), 0
    for degree in range(rows.shape[1] // width):
        for owner in owners:
            if owner >= 0 and degrees[owner] == degree:
                order[rank] = owner
                rank += 1
    return order[:rank]


def popov(matrix: Array, tables: Tables) -> Array:
    """The canonical basis of the row module. It has as many rows as the matrix has rank.

    A row's pivot is its leftmost entry of highest degree. Pivots are monic, lie in distinct columns, and
    exceed the rest of their column in degree. Rows are sorted by degree, then by pivot column. For a
    constant matrix this is the reduced row echelon form. Labels hash this form, so it can never change.
    """
    work = np.array(matrix, tables.inv.dtype, order="C")
    return _gathered(work, _reduce_to_popov(work.reshape(len(work), -1), work.shape[2], tables), False)


@kernel
def has_regular_gram(matrix: Array, tables: Tables) -> bool:
    """Whether M(1/D) M(D)^T is non-singular."""
    rows = empty(len(matrix), np.int64)
    for row in range(len(matrix)):
        rows[row] = row
    gram = times_transpose(_gathered(matrix, rows, True), matrix, tables)
    return len(_reduce_to_popov(gram.reshape(len(gram), -1), len(gram), tables)) == len(gram)


@subroutine
def _delay(row: Array, used: int, width: int) -> None:
    for index in range(used + width - 1, -1, -1):
        row[index] = row[index - width] if index >= width else 0


@kernel
def _approximate(rows: Array, residues: Array, degrees: Array, checks: int, memory: int, tables: Tables) -> Array:
    """Beckermann and Labahn's iteration on the flattened `rows` of P and `residues` P M^T, from P = I.

    Each step clears one more coefficient of P M^T and keeps P row reduced, with these `degrees`. It ends when only
    `checks` rows have a residue left, and marks those.
    """
    add, mul, neg, inv = tables
    n, order = len(rows), 0
    has_residue = full(n, 1, np.bool_)
    while True:
        remaining = 0
        for row in range(n):
            if has_residue[row]:
                has_residue[row] = False
                for place in range(order * checks, (degrees[row] + memory + 1) * checks):
                    has_residue[row] |= residues[row, place] != 0
                remaining += has_residue[row]
        if remaining <= checks:
            return has_residue
        for place in range(order * checks, (order + 1) * checks):
            least = -1
            for row in range(n):
                if residues[row, place] and (least < 0 or degrees[row] < degrees[least]):
                    least = row
            if least < 0:
                continue
            used, left = (degrees[least] + 1) * n, (degrees[least] + memory + 1) * checks
            for row in range(n):
                if row != least and residues[row, place]:
                    factor = neg[mul[residues[row, place], inv[residues[least, place]]]]
                    add_multiple(rows[row], rows[least, :used], factor, add, mul)
                    add_multiple(residues[row, place:], residues[least, place:left], factor, add, mul)
            _delay(rows[least], used, n)
            _delay(residues[least], left, checks)
            degrees[least] += 1
        order += 1


@kernel
def kernel_rows(matrix: Array, tables: Tables) -> tuple[Array, int]:
    """A minimal basic matrix K with matrix K^T = 0, for a matrix of full row rank; and its degree."""
    checks, length, n = matrix.shape
    # Kernel rows have degree at most the sum of the row degrees, which bounds the order needed.
    powers = length + 2
    for degree in _row_degrees(matrix):
        powers += degree
    work, residues = zeros((n, powers, n), tables.inv.dtype), zeros((n, powers + length, checks), tables.inv.dtype)
    for column in range(n):
        work[column, 0, column] = 1
        for power in range(length):
            for check in range(checks):
                residues[column, power, check] = matrix[check, power, column]
    degrees, degree, memory = zeros(n, np.int64), 0, 0
    has_residue = _approximate(work.reshape(n, -1), residues.reshape(n, -1), degrees, checks, length - 1, tables)
    for row in range(n):
        if not has_residue[row]:
            degree, memory = degree + degrees[row], max(memory, degrees[row])
    basis, count = zeros((n - checks, memory + 1, n), work.dtype), 0
    for row in range(n):
        if not has_residue[row]:
            for power in range(degrees[row] + 1):
                for column in range(n):
                    basis[count, power, column] = work[row, power, column]
            count += 1
    return basis, degree


def kernel_basis(matrix: Array, tables: Tables) -> Array:
    """That kernel in Popov form."""
    return popov(kernel_rows(np.ascontiguousarray(matrix, tables.inv.dtype), tables)[0], tables)


def minors_gcd(matrix: Array, tables: Tables) -> Array:
    """The monic gcd of the full-size minors, which is the determinant of a basis of the columns.

    That basis is made triangular one row at a time. The combinations of its vectors that vanish in the last place are
    the kernel of that place, and what they leave out of the determinant is the gcd there.
    """
    basis, product = popov(matrix.transpose(2, 1, 0), tables), np.ones((1, 1, 1), tables.inv.dtype)
    while basis.shape[1] > 1:  # a constant basis has a constant determinant
        last = basis[:, :, -1:]
        product = trimmed(times_transpose(product, popov(last, tables), tables))
        if len(basis) == 1:
            break
        vanishing, others = kernel_basis(trimmed(last.transpose(2, 1, 0)), tables), basis[:, :, :-1].transpose(2, 1, 0)
        basis = popov(times_transpose(vanishing, np.ascontiguousarray(others), tables), tables)
    return product.ravel()


def shifted_phases(polynomial: Array, n: int, k: int) -> Array:
    """Rows x^i g(x) for i < k, with the coefficient of x^(t n + j) at power t, column j."""
    rows = np.zeros((k, -(-(len(polynomial) + k - 1) // n) * n), polynomial.dtype)
    for shift in range(k):
        rows[shift, shift : shift + len(polynomial)] = polynomial
    return rows.reshape(k, -1, n)


def constant_product(left: Array, right: Array, tables: Tables) -> Array:
    """left right, for matrices [row, column] of field elements."""
    left, right = (np.array(side[:, None], tables.inv.dtype, order="C") for side in (left, right.T))
    return times_transpose(left, right, tables)[:, 0]
