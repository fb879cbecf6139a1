"""A convolutional code: the F(D) row space of a generator. A block code has degree 0.

By Forney (1970) a code has minimal basic generators, and they all have the same row degrees, the Forney indices, whose
sum is the code's degree. Exactly one of them is in Popov form, so that matrix identifies the code.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np

from ingest.algebra import validation
from ingest.algebra.field import Field, field
from ingest.algebra.polynomial import kernel_basis, minors_gcd, popov, reverse_rows, row_degrees, to_lists, trimmed
from ingest.errors import InputError, require
from ingest.kernels.jit import Array
from ingest.notation import Latex, Notation
from ingest.results import CodeJson

# Coefficients, past which a browser takes long over a formula that nobody reads.
_MOST_TYPESET = 2000
_LONGEST_FACTOR = 400  # characters


@dataclass(frozen=True, eq=False, repr=False)
class Code:
    """An (n, k, degree) convolutional code over GF(q): the words u(D) G(D), for a k x n polynomial matrix G(D).

    It is held as its minimal basic generator and parity check in Popov form, over the Conway field. The degree is the
    sum of the generator's row degrees, so that the code's trellis has q^degree states. Both matrices are arrays
    indexed [row, power of D, column]. `modulus` is that of the field the code was given in, and is used when the
    code is written out again. Two codes are equal when their generators are.

    >>> code = Code.from_dict({"q": 2, "generator": [[[1, 1], [1, 0, 1]]]})
    >>> code.degree, code.input_catastrophic, code.to_dict()["generator"]
    (1, True, [[[1, 0], [1, 1]]])
    """

    field: Field
    generator: Array
    parity_check: Array
    modulus: tuple[int, ...]
    name: str | None = None
    input_catastrophic: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Read the JSON form: `q`, `generator` or `parity_check`, and optionally `modulus` and `name`."""
        gf = field(validation.read_field_size(data))
        modulus = validation.read_modulus(data.get("modulus"), gf)
        name = validation.read_name(data.get("name"))
        readers = {"generator": cls.from_generator, "parity_check": cls.from_parity_check}
        codes = []
        for key, reader in readers.items():
            if data.get(key) is not None:
                matrix = validation.read_matrix(data[key], key, gf)
                codes.append(reader(gf, matrix if modulus == gf.modulus else gf.embedding(modulus)[matrix]))
        require(codes, f'Give a "generator" or a "parity_check", as in {validation.EXAMPLE}.')
        require(
            len(codes) == 1 or codes[0] == codes[1],
            '"generator" and "parity_check" describe different codes. Correct one, or give only one.',
        )
        code = codes[0]
        return cls(gf, code.generator, code.parity_check, modulus, name, code.input_catastrophic, code.notes)

    @classmethod
    def from_generator(cls, gf: Field, matrix: Array) -> Self:
        """The code of any encoder, given as an array [row, power, column] or [row, column]."""
        matrix, reduced = _full_rank(gf, matrix, "generator")
        parity_check = kernel_basis(reduced, gf.tables)
        degree = _degree(parity_check)
        common_factor = _degree(reduced) - degree  # the degree of the gcd of the full-size minors
        if not common_factor:
            minimal = _degree(matrix) == degree
            notes = () if minimal else (_note("is not minimal", matrix, degree),)
            return cls(gf, reduced, parity_check, gf.modulus, notes=notes)
        # The power of D in that gcd is the degree that the minors lose when D becomes 1/D.
        backwards = popov(reduced[:, ::-1], gf.tables)
        delay = len(reduced) * (reduced.shape[1] - 1) - _degree(backwards)
        catastrophic = common_factor > delay
        generator = kernel_basis(parity_check, gf.tables) if catastrophic else popov(reverse_rows(backwards), gf.tables)
        fault = _catastrophe(gf, reduced, delay) if catastrophic else "is delayed (its minors share a power of D)"
        return cls(gf, generator, parity_check, gf.modulus, None, catastrophic, (_note(fault, matrix, degree),))

    @classmethod
    def from_parity_check(cls, gf: Field, matrix: Array) -> Self:
        """The code of all v(D) with v(D) H(D)^T = 0."""
        matrix, reduced = _full_rank(gf, matrix, "parity check")
        generator = kernel_basis(reduced, gf.tables)
        degree = _degree(generator)
        if _degree(reduced) > degree:
            reduced = kernel_basis(generator, gf.tables)
        notes = () if _degree(matrix) == degree else (_note("is not minimal", matrix, degree, "parity check"),)
        return cls(gf, generator, reduced, gf.modulus, notes=notes)

    @classmethod
    def from_galois(cls, array: Any, *, parity_check: bool = False) -> Self:
        """Read a galois array indexed [row, column, power of D], or [row, column] for a block code."""
        gf = type(array)
        require(hasattr(gf, "irreducible_poly"), "Give a galois array, such as galois.GF(8)([[1, 2, 3]]).")
        key = "parity_check" if parity_check else "generator"
        modulus = gf.irreducible_poly.coeffs[::-1].tolist()
        return cls.from_dict({"q": gf.order, "modulus": modulus, key: array.tolist()})

    def to_galois(self, *, parity_check: bool = False) -> Any:
        """The minimal basic generator or parity check, as a galois array [row, column, power of D]."""
        import galois  # takes seconds, and only this method needs it

        conway = self.field.m == 1 or self.modulus == self.field.modulus
        polynomial = sum(digit * self.field.p**power for power, digit in enumerate(self.modulus))
        gf = galois.GF(self.q) if conway else galois.GF(self.q, irreducible_poly=polynomial)
        return gf(self.in_own_field(self.parity_check if parity_check else self.generator).transpose(0, 2, 1))

    def to_dict(self) -> CodeJson:
        """The JSON form, with both matrices."""
        return {
            "name": self.name,
            "q": self.q,
            "modulus": list(self.modulus),
            "generator": to_lists(self.in_own_field(self.generator)),
            "parity_check": to_lists(self.in_own_field(self.parity_check)),
        }

    def in_own_field(self, elements: Array) -> Array:
        """Conway field elements, written with this code's modulus."""
        if self.modulus == self.field.modulus:
            return elements
        return np.asarray(np.argsort(self.field.embedding(self.modulus))[elements], self.field.dtype)

    def named(self, name: str | None) -> Self:
        """The same code under this name."""
        return replace(self, name=validation.read_name(name))

    def module_dual(self) -> "Code":
        """The code that H(D) generates."""
        return Code(self.field, self.parity_check, self.generator, self.modulus)

    def reverse(self) -> "Code":
        """The code with time reversed: D becomes 1/D."""
        generator, parity_check = (
            popov(reverse_rows(matrix), self.field.tables) for matrix in (self.generator, self.parity_check)
        )
        return Code(self.field, generator, parity_check, self.modulus)

    def dual(self) -> "Code":
        """The sequences orthogonal to all codewords, which H(D) with its rows reversed generates."""
        return self.module_dual().reverse()

    @property
    def q(self) -> int:
        return self.field.q

    @cached_property
    def n(self) -> int:
        return int(self.generator.shape[2])

    @property
    def k(self) -> int:
        return len(self.generator)

    @cached_property
    def forney_indices(self) -> tuple[int, ...]:
        """The row degrees of a minimal basic generator, ascending."""
        return tuple(row_degrees(self.generator).tolist())

    @cached_property
    def degree(self) -> int:
        return sum(self.forney_indices)

    @property
    def memory(self) -> int:
        """The largest Forney index."""
        return self.forney_indices[-1]

    @cached_property
    def label(self) -> str:
        """q.n.k.degree.hash: 12 hex digits of SHA-256 over the generator's bytes, by row, power, column.

        An element is one byte up to GF(256), and beyond that two, the low one first.
        """
        cell = f"{self.q}.{self.n}.{self.k}.{self.degree}"
        symbols = self.generator.astype("<u2") if self.field.is_large else self.generator
        digest = hashlib.sha256(f"{cell}:".encode() + symbols.tobytes())
        return f"{cell}.{digest.hexdigest()[:12]}"

    def __eq__(self, other: object) -> bool:
        # Labels are short enough to collide, and trellises are cached by code.
        return isinstance(other, Code) and self.label == other.label and np.array_equal(self.generator, other.generator)

    def __hash__(self) -> int:
        return hash(self.label)

    def __repr__(self) -> str:
        return f"<Code {self.label}>"

    def _repr_latex_(self) -> str | None:
        if self.generator.size > _MOST_TYPESET:
            return None
        written = self.to_dict()
        notation, variable = Latex(written), "(D)" if self.degree else ""
        relation = f",\\ {notation.polynomial(self.modulus, notation.primitive)} = 0" if self.field.m > 1 else ""
        return rf"$G{variable} = {notation.bmatrix(written['generator'])} \text{{ over GF({self.q})}}{relation}$"


class _HoldsCode(Protocol):
    @property
    def code(self) -> Code: ...


# A `Code`, a `StoredCode`, a `Certificate`, an `Encoder`, or the JSON form of a code.
CodeLike = Code | _HoldsCode | Mapping[str, Any]


def as_code(given: CodeLike) -> Code:
    if isinstance(code := getattr(given, "code", given), Code):
        return code
    if isinstance(held := given if isinstance(given, Mapping) else code, Mapping):  # a stored code, or an answer's
        return Code.from_dict(held)
    remedy = "Give a Code: parse(text) makes one, as do construct and search. A Catalog finds one by its label."
    raise InputError(f"{repr(given)[:40]} is no code. {remedy}")


def _degree(matrix: Array) -> int:
    return sum(row_degrees(matrix).tolist())


def _catastrophe(gf: Field, matrix: Array, delay: int) -> str:
    factor = minors_gcd(matrix, gf.tables)[delay:].tolist()
    text = Notation({"q": gf.q, "modulus": list(gf.modulus)}).polynomial(factor)
    shared = "generators" if len(matrix) == 1 else "full-size minors"
    named = f"the factor {text}" if len(text) < _LONGEST_FACTOR else f"a factor of degree {len(factor) - 1}"
    return f"is catastrophic: its {shared} share {named}, so a few channel errors can cause endless decoding errors"


def _note(fault: str, matrix: Array, degree: int, kind: str = "encoder") -> str:
    return (
        f"The given {kind} {fault}. Its row degrees add up to {_degree(matrix)}; the values are those of its "
        f"code, which has degree {degree}."
    )


def _full_rank(gf: Field, matrix: Array, kind: str) -> tuple[Array, Array]:
    """The matrix as a polynomial one and its Popov form, once its size and rank are acceptable."""
    matrix = trimmed(np.asarray(matrix[:, None] if matrix.ndim == 2 else matrix, gf.dtype))
    rows, _, n = matrix.shape
    validation.check_size(n, sum(degree for degree in row_degrees(matrix).tolist() if degree > 0))
    require(rows <= n, f"The {kind} has {rows} rows and only {n} columns. Transpose it, or remove its dependent rows.")
    reduced = popov(matrix, gf.tables)
    require(
        len(reduced) == rows,
        f"The {kind} is rank-deficient: its {rows} rows have rank {len(reduced)}. Remove the dependent rows.",
    )
    trivial = "k = n, so every sequence is a codeword" if kind == "generator" else "k = 0, so it has no codeword"
    require(rows < n, f"The {kind} is square: {trivial}. A code needs 0 < k < n; give fewer rows than columns.")
    return matrix, reduced
