"""Checks of a certificate's matrices, parameters, label, duality flags and sparse parity check.

Together they show that G and H are minimal basic matrices of one code, in the sense of Forney (1970, 1975): they are
row reduced, orthogonal and basic. The row degrees of G are then the Forney indices, and their sum is the degree.
"""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from catalog.verify.algebra.arithmetic import (
    MAX_UNROLLED,
    CheckError,
    Matrix,
    arithmetic,
    degrees,
    embedding,
    expect,
    reversed_rows,
    sliding,
)
from catalog.verify.algebra.popov import label_of, popov
from catalog.verify.bounds.formulas import mdp_depth, singleton, targets
from catalog.verify.bounds.types import FURTHER_TYPES

# What is under test has no type yet: a value of the wrong one fails the check that reads it.
Unchecked = Mapping[str, Any]

_MAX_SLIDING_ENTRIES = 50_000_000
_MAX_GIRTH, _MAX_POWER = 16, 1024


class Parsed:
    """A certificate with its matrices as arrays over the Conway field."""

    def __init__(self, values: Unchecked) -> None:
        self.values = values
        self.field = field = arithmetic(values["q"])
        self._image: Matrix = np.arange(field.q, dtype=field.dtype)
        if field.m > 1 and (modulus := values["modulus"]) != field.modulus:
            expect(len(modulus) == field.m + 1 and modulus[-1] == 1, "the modulus is not monic of the right degree")
            self._image = embedding(field, tuple(modulus))
        self.generator, self.check = self.read(values["generator"]), self.read(values["parity_check"])
        self.k, self.n, _ = self.generator.shape
        self.indices: list[int] = degrees(self.generator).tolist()
        self.degree = sum(self.indices)
        expect(0 < self.k < self.n and self.check.shape[:2] == (self.n - self.k, self.n), "G and H do not fit together")
        self.mdp_depth, self.targets = mdp_depth(self.n, self.k, self.degree), targets(self.n, self.k, self.degree)

    def read(self, rows: Any) -> Matrix:
        return np.asarray(self._image[self.field.read(rows)])

    def over_subfield(self, size: int) -> "Parsed":
        """The code with the same matrices over GF(size). It has the same distances, since each coordinate of a
        codeword in a basis over GF(size) is a codeword of that code.
        """
        small = arithmetic(size)
        expect(small.p == self.field.p and self.field.m % small.m == 0, f"GF({size}) is no subfield")
        back = np.full(self.field.q, -1)
        back[embedding(self.field, tuple(small.modulus))] = np.arange(size)
        generator, check = back[self.generator], back[self.check]
        expect(min(generator.min(), check.min()) >= 0, f"an entry is outside the subfield GF({size})")
        matrices = {"generator": generator.tolist(), "parity_check": check.tolist()}
        return Parsed({**self.values, "q": size, "modulus": small.modulus, **matrices})

    def over_least_field(self) -> "Parsed":
        for degree in range(1, self.field.m if self.field.q > MAX_UNROLLED else 1):
            with suppress(CheckError):
                return self.over_subfield(self.field.p**degree)
        return self

    def codeword_weight(self, word: Any) -> int:
        matrix = self.read([word])
        expect(matrix.shape[1] == self.n and matrix.any(), "the word is zero or has the wrong length")
        expect(not self.field.gram(matrix, self.check).any(), "the word is not a codeword")
        return int(np.count_nonzero(matrix))


def expect_values(values: Unchecked, computed: Mapping[str, object]) -> None:
    for key, value in computed.items():
        if values[key] != value:
            raise CheckError(f"{key} is stored as {values[key]}, but is {value}")


def check_parameters(code: Parsed) -> None:
    computed = {"n": code.n, "k": code.k, "degree": code.degree, "memory": max(code.indices)}
    bound = singleton(code.n, code.k, code.degree)
    expect_values(code.values, computed | {"forney_indices": sorted(code.indices), "singleton_bound": bound})
    expect(code.values.get("input_catastrophic", 0) in (0, 1), "input_catastrophic is neither true nor false")


def check_ranks(code: Parsed) -> None:
    """Independent leading coefficients give full rank, and make the row degrees those of the minors."""
    for name, matrix in (("G", code.generator), ("H", code.check)):
        leading = matrix[np.arange(len(matrix)), :, degrees(matrix)]
        expect(code.field.rank(leading) == len(matrix), f"{name} is rank-deficient or not row reduced")


def check_orthogonal(code: Parsed) -> None:
    expect(not code.field.gram(code.generator, code.check).any(), "G H^T is not zero")


def check_basic(code: Parsed) -> None:
    """G is basic exactly if its shifts span all solutions of H up to its degree. Then so is an H of equal degree."""
    expect(degrees(code.check).sum() == code.degree, "G and H have different degrees")
    blocks, checks, length = code.generator.shape[2], code.n - code.k, code.check.shape[2]
    expect(blocks * code.n * checks * (blocks + length) <= _MAX_SLIDING_ENTRIES, "the code is too large to check")
    solutions = blocks * code.n - code.field.rank(sliding(code.check.transpose(1, 0, 2), blocks))
    expect(solutions == blocks * code.k - code.degree, "G is not basic")


def check_label(code: Parsed) -> None:
    generator, rows = code.generator, np.arange(code.k)
    pivots = np.argmax(generator[rows, :, code.indices] != 0, axis=1)
    order = list(zip(code.indices, pivots.tolist(), strict=True))
    is_popov = order == sorted(order) and len(set(pivots.tolist())) == code.k
    for row, (degree, column) in enumerate(order):
        tops = generator[:, column, degree:]
        is_popov &= bool(tops[row, 0] == 1 and np.count_nonzero(tops) == 1)
    expect(is_popov, "G is not in Popov form")
    expect_values(code.values, {"label": label_of(code.field, generator)})


def check_duality(code: Parsed) -> None:
    """The reversed rows of H generate the dual. So the code contains its dual if H(D) H(1/D)^T = 0, and meets it only
    in zero (LCD) if that product, or the same of G, has full rank. The module dual is that of H itself.
    """
    field, is_half = code.field, 2 * code.k == code.n
    smaller = code.check if 2 * code.k >= code.n else code.generator
    against_reverse = field.gram(smaller, reversed_rows(smaller))
    contains = 2 * code.k >= code.n and not against_reverse.any()
    contains_module = 2 * code.k >= code.n and not field.gram(smaller, smaller).any()
    flags = {
        "is_dual_containing": contains,
        "is_self_dual": contains and is_half,
        "is_module_dual_containing": contains_module,
        "is_module_self_dual": contains_module and is_half,
        "is_lcd": field.has_full_rank(against_reverse),
        "quantum_k": 2 * code.k - code.n if contains else None,
        "quantum_distance_lower": code.values["free_distance_lower"] if contains else None,
    }
    expect_values(code.values, flags)
    expect_values(code.values, {"dual_label": label_of(field, popov(field, reversed_rows(code.check)))})


def _girth(entries: list[list[int]], n: int) -> int | None:
    """Two different walks of g/2 steps from one symbol, neither turning back, meet in a cycle of length g."""
    edges = defaultdict(list)
    for row, column, power, _ in entries:
        edges[column].append((n + row, power))
        edges[n + row].append((column, -power))
    walks = [(start, (start, 0), (start, 0)) for start in range(n)]  # origin, previous node, node
    for steps in range(1, _MAX_GIRTH // 2 + 1):
        walks = [
            (origin, here, there)
            for origin, previous, here in walks
            for other, delay in edges[here[0]]
            if (there := (other, here[1] + delay)) != previous
        ]
        if len({(origin, end) for origin, _, end in walks}) < len(walks):
            return 2 * steps
    return None


def check_further_types(code: Parsed) -> None:
    """One that is not listed has not been examined."""
    stored = code.values.get("further_types") or {}
    for name in stored:
        expect(name in FURTHER_TYPES, f"the checker knows no type {name!r}")
        expect_values(stored, {name: FURTHER_TYPES[name](code.field, code.generator, code.check)})


def check_sparse(code: Parsed) -> None:
    if not (stored := code.values.get("sparse_check")):
        return
    rows, columns, powers, values = np.array(stored["entries"]).T
    expect(powers.max() < _MAX_POWER and values.min() > 0 and values.max() < code.field.q, "an entry is out of range")
    places = {tuple(entry[:3]) for entry in stored["entries"]}
    expect(min(map(min, places)) >= 0 and len(places) == len(values), "an entry is out of range, or listed twice")
    matrix = np.zeros((code.n - code.k, code.n, powers.max() + 1), code.field.dtype)
    matrix[rows, columns, powers] = values
    is_check = not code.field.gram(code.generator, matrix).any() and code.field.has_full_rank(matrix)
    expect(is_check, "the sparse matrix is not a parity check of the code")
    for kind, axes in (("row", (1, 2)), ("column", (0, 2))):
        weights = (matrix != 0).sum(axis=axes)
        expect_values(stored, {f"min_{kind}_weight": weights.min(), f"max_{kind}_weight": weights.max()})
    expect_values(stored, {"girth": _girth(stored["entries"], code.n)})
