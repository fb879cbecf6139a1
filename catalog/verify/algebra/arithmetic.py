"""Field arithmetic from galois, and plain linear algebra on top of it.

An element is the integer with its coefficients as base-p digits. A polynomial matrix is an array [row, column, power].
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import galois
import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]

MAX_FIELD_SIZE = 65_536
MAX_UNROLLED = 256  # the largest field whose sums and products are held in full tables
_MAX_COEFFICIENTS = 50_000_000
_AT_ONCE = 10_000  # so few products cost less in one array than in a loop


class CheckError(Exception):
    """A stored value is wrong. The message says how."""


def expect(condition: Any, message: str) -> None:
    if not condition:
        raise CheckError(message)


class ComputedTable:
    """Indexed by two arrays of elements, as the full table would be."""

    def __init__(self, operation: Callable[[Matrix, Matrix], Any]) -> None:
        self._operation = operation

    def __getitem__(self, pair: tuple[Any, Any]) -> Matrix:
        return np.asarray(self._operation(np.asarray(pair[0], np.int64), np.asarray(pair[1], np.int64)), np.uint16)


def _computed_tables(p: int, modulus: list[int]) -> tuple[ComputedTable, ComputedTable, Matrix]:
    """Sums, products and inverses modulo a primitive polynomial, given lowest power first, by logarithms to base x."""
    places = p ** np.arange(len(modulus) - 1)
    q = p * int(places[-1])

    def add(left: Matrix, right: Matrix) -> Any:
        return left ^ right if p == 2 else sum((left // place + right // place) % p * place for place in places)

    tops, rests = np.divmod(np.arange(q), q // p)
    overflows = (-np.arange(p)[:, None] * modulus[:-1]) % p @ places
    times_x, listed = add(rests * p, overflows[tops]).tolist(), [1]
    while len(listed) < q - 1:
        listed.append(times_x[listed[-1]])
    powers, exponents = np.array(listed, np.uint16), np.zeros(q, np.int64)
    exponents[powers] = np.arange(q - 1)

    def multiply(left: Matrix, right: Matrix) -> Any:
        return powers[(exponents[left] + exponents[right]) % (q - 1)] * (left != 0) * (right != 0)

    return ComputedTable(add), ComputedTable(multiply), powers[-exponents] * (np.arange(q) != 0)


class Arithmetic:
    """galois's Conway field, unrolled into tables because its arrays cost milliseconds an operation."""

    def __init__(self, q: int) -> None:
        expect(type(q) is int and 2 <= q <= MAX_FIELD_SIZE and galois.is_prime_power(q), f"there is no field GF({q})")
        (self.p,), (self.m,) = galois.factors(q)
        galois.GF(self.p, compile="python-calculate")  # or the extension would spend seconds compiling it
        self.q = q
        self.dtype = np.dtype("<u2" if q > MAX_UNROLLED else "u1")  # as a label hashes an element
        self.sums: Matrix | ComputedTable
        self.products: Matrix | ComputedTable
        if q > MAX_UNROLLED:
            conway = None if self.m == 1 else galois.conway_poly(self.p, self.m)
            self.modulus: list[int] = (
                [q - galois.primitive_root(q), 1] if conway is None else conway.coeffs[::-1].tolist()
            )
            self.sums, self.products, self.inverses = _computed_tables(self.p, self.modulus)
        else:
            gf = galois.GF(q, compile="python-calculate")
            elements = gf.elements
            self.modulus = gf.irreducible_poly.coeffs[::-1].tolist()
            self.sums = np.array(elements[:, None] + elements, np.uint8)
            self.products = np.array(elements[:, None] * elements, np.uint8)
            self.inverses = np.argmax(self.products == 1, axis=1)
        self.negatives: Matrix = self.products[self.p - 1, np.arange(q)]
        self.clearing: Matrix = self.negatives[self.inverses]  # -1 / x, the factor by which a pivot x clears a 1

    def outer(self, factors: Matrix, elements: Matrix) -> Matrix:
        """[i] is factors[i] times the array of elements."""
        if isinstance(self.products, ComputedTable):
            return self.products[factors.reshape(-1, *[1] * elements.ndim), elements]
        return np.asarray(self.products[factors].take(elements, axis=1))

    def add(self, left: Any, right: Any) -> Matrix:
        return np.asarray(left ^ right if self.p == 2 else self.sums[left, right])

    def total(self, terms: Matrix) -> Matrix:
        """The sum along the first axis."""
        if self.p == 2:
            return np.asarray(np.bitwise_xor.reduce(terms, axis=0))
        if self.m == 1:
            return np.asarray(terms.sum(axis=0) % self.p, self.dtype)
        places = [self.p**place for place in range(self.m)]
        return np.asarray(sum((terms // place % self.p).sum(axis=0) % self.p * place for place in places), self.dtype)

    def powers(self, elements: Any, count: int) -> Matrix:
        """[e, j] is elements[j] ** e."""
        rows = [np.ones_like(elements, self.dtype)]
        while len(rows) < count:
            rows.append(self.products[rows[-1], elements])
        return np.array(rows)

    def read(self, rows: Any) -> Matrix:
        """The array of JSON rows, without unused powers."""
        length = max(len(entry) for row in rows for entry in row)
        expect(len(rows) * len(rows[0]) * length <= _MAX_COEFFICIENTS, "a matrix is too large to check")
        matrix = np.array([[entry + [0] * (length - len(entry)) for entry in row] for row in rows])
        expect(matrix.ndim == 3 and matrix.dtype.kind == "i", "a matrix is not made of whole numbers")
        expect(matrix.min() >= 0 and matrix.max() < self.q, f"an entry is outside GF({self.q})")
        return matrix[:, :, : matrix.nonzero()[2].max(initial=0) + 1].astype(self.dtype)

    def read_elements(self, values: Any) -> Matrix:
        return self.read([[[value] for value in values]])[0, :, 0]

    def eliminate(self, matrix: Matrix, columns: int | None = None) -> tuple[Matrix, int]:
        """An echelon form over the first so many columns, and the rank there."""
        work, rank = matrix.copy(), 0
        for column in range(work.shape[1] if columns is None else columns):
            if rank == len(work):
                break
            (rows,) = work[rank:, column].nonzero()
            if len(rows) and rows[0]:
                work[[rank, rank + rows[0]]] = work[[rank + rows[0], rank]]
            if len(rows) > 1:
                below = rank + rows[1:]
                factors = self.products[self.clearing[work[rank, column]], work[below, column]]
                work[below] = self.add(work[below], self.outer(factors, work[rank]))
            rank += bool(len(rows))
        return work, rank

    def rank(self, matrix: Matrix) -> int:
        return self.eliminate(matrix.T if matrix.shape[1] > len(matrix) else matrix)[1]

    def gram(self, left: Matrix, right: Matrix) -> Matrix:
        """left(D) right(D)^T."""
        result = np.zeros((len(left), len(right), left.shape[2] + right.shape[2] - 1), self.dtype)
        if result.size * left[0].size <= _AT_ONCE:
            shifted = np.zeros((*left.shape[1:], 1, *result.shape[1:]), self.dtype)
            for power in range(left.shape[2]):
                shifted[:, power, 0, :, power : power + right.shape[2]] = right.transpose(1, 0, 2)
            terms = self.products[left.transpose(1, 2, 0)[..., None, None], shifted]
            return self.total(terms.reshape(-1, *result.shape))
        for column, power in np.argwhere(left.any(axis=0)):
            window = result[:, :, power : power + right.shape[2]]
            window[:] = self.add(window, self.outer(left[:, column, power], right[:, column]))
        return result

    def has_full_rank(self, matrix: Matrix) -> bool:
        """Over F(D). A combination of rows that vanishes at D = 0 is divided by D, which lowers every minor's
        degree; that cannot go on for longer than the degrees allow unless all minors are zero.
        """
        rows, columns, _ = matrix.shape
        work, allowance = matrix.transpose(0, 2, 1).reshape(rows, -1), int(degrees(matrix).clip(0).sum())
        while allowance >= 0 and work.any(axis=1).all():
            work, rank = self.eliminate(work, columns)
            if rank == rows:
                return True
            work[rank:] = np.roll(work[rank:], -columns, axis=1)
            allowance -= rows - rank
        return False


arithmetic = cache(Arithmetic)


@lru_cache(maxsize=32)
def embedding(field: Arithmetic, modulus: tuple[int, ...]) -> Matrix:
    """Maps GF(p)[x]/(modulus) into the field: x goes to the modulus's least root."""
    degree = len(modulus) - 1
    table = field.powers(np.arange(field.q), degree + 1)
    is_root = field.total(field.products[np.array(modulus)[:, None], table]) == 0
    digits = np.arange(field.p**degree) // field.p ** np.arange(degree)[:, None] % field.p
    image = field.total(field.products[digits, table[:-1, np.argmax(is_root), None]])
    expect(is_root.any() and len(set(image.tolist())) == len(image), "the modulus is reducible")
    return image


def degrees(matrix: Matrix) -> Matrix:
    """Row degrees; -1 for a zero row."""
    used: Matrix = np.asarray(matrix.any(axis=1))
    return np.asarray((used * np.arange(1, matrix.shape[2] + 1)).max(axis=1) - 1)


def reversed_rows(matrix: Matrix) -> Matrix:
    """Each row reversed in time, within its own degree."""
    result = np.zeros_like(matrix)
    for row, degree in enumerate(degrees(matrix)):
        result[row, :, : degree + 1] = matrix[row, :, degree::-1]
    return result


def sliding(matrix: Matrix, blocks: int) -> Matrix:
    """The block Toeplitz matrix that multiplies a row vector of so many blocks by the polynomial matrix."""
    rows, columns, length = matrix.shape
    result = np.zeros((blocks, rows, blocks + length - 1, columns), matrix.dtype)
    for block in range(blocks):
        result[block, :, block : block + length] = matrix.transpose(0, 2, 1)
    return result.reshape(blocks * rows, -1)
