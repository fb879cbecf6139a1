"""A unit scheme U V = I of Hurley (2025), and the encoders and parity checks (control matrices) cut from it."""

from dataclasses import dataclass
from typing import Self

from ingest.constructions.family import condition
from ingest.errors import InputError, require
from ingest.lazy import deferred
from ingest.limits import MAX_FIELD_SIZE

with deferred():
    import numpy as np

    from ingest.algebra import linear
    from ingest.algebra.field import Field, field
    from ingest.algebra.polynomial import constant_product
    from ingest.algebra.splits import stack_parts
    from ingest.kernels.jit import Array


def _squares(gf: Field) -> Array:
    return np.asarray(gf.mul[np.arange(gf.q), np.arange(gf.q)])


@dataclass(frozen=True)
class Scheme:
    field: Field
    unit: Array
    inverse: Array

    @classmethod
    def of(cls, gf: Field, unit: Array) -> Self:
        rows, n = unit.shape
        condition(rows == n > 1, "A unit", "a square matrix of size 2 or more", f"it is {rows} x {n}")
        inverse = linear.inverse(unit, gf.tables)
        if inverse is None:
            raise InputError(f"A unit must be invertible, but this one has rank {linear.rank(unit, gf.tables)} of {n}.")
        return cls(gf, unit, inverse)

    @property
    def n(self) -> int:
        return len(self.unit)

    def with_rows_first(self, rows: list[int]) -> "Scheme":
        is_valid = len(set(rows)) == len(rows) and all(0 <= row < self.n for row in rows)
        condition(is_valid, "--rows", f"distinct rows from 0 to {self.n - 1}", f"they are {rows}")
        order = rows + [row for row in range(self.n) if row not in rows]
        return Scheme(self.field, self.unit[order], self.inverse[:, order])

    def gram_scale(self) -> int | None:
        """The c with U U^T = c I, if there is one."""
        gram = constant_product(self.unit, self.unit.T, self.field.tables)
        return int(gram[0, 0]) if (gram == gram[0, 0] * np.eye(self.n, dtype=self.field.dtype)).all() else None

    def scaled_by_root(self, square: int, first_row: int = 0) -> "Scheme":
        """Rows from `first_row` on times a square root, from the field or else its quadratic extension."""
        gf, unit = self.field, self.unit
        if square not in _squares(gf):
            require(
                gf.q**2 <= MAX_FIELD_SIZE,
                f"The square root lies in GF({gf.q**2}), which is past the limit of {MAX_FIELD_SIZE} elements. "
                "Choose a field that holds it.",
            )
            gf = field(gf.q**2)
            image = gf.embedding(self.field.modulus)
            unit, square = image[unit], int(image[square])
        root = int(np.argmax(_squares(gf) == square))
        return Scheme.of(gf, np.vstack([unit[:first_row], gf.mul[root, unit[first_row:]]]))

    def encoder(self, k: int, *, convolutional: bool) -> Array:
        """The first k rows A; or A + B z + C z^2 + ..., with a short last block below zero rows."""
        blocks = [self.unit[start : start + k] for start in range(0, self.n if convolutional else k, k)]
        return stack_parts(blocks)

    def control(self, k: int, *, convolutional: bool) -> Array:
        """The matching H(z), as sparse as V.

        Column i of V gives z^t at the row of the encoder that holds row i of U in its z^t block. So it
        cancels against z times the column of the same encoder row one block earlier.
        """
        later = np.arange(k, self.n)
        if not convolutional:
            return self.inverse.T[later, None]
        in_short_block = later >= self.n - self.n % k
        earlier = np.where(in_short_block, later - self.n % k, later - k)
        return np.stack([self.inverse.T[later], self.field.neg[self.inverse.T[earlier]]], axis=1)
