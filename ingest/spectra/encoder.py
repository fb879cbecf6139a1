"""An encoder as it was given. A `Code` forgets it, but the bit errors and the block codes depend on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import Field, field
from ingest.algebra.operations import punctured
from ingest.algebra.polynomial import popov
from ingest.algebra.validation import read_matrix
from ingest.errors import InputError, require
from ingest.kernels.jit import Array
from ingest.limits import check_size

Pattern = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, eq=False, repr=False)
class Encoder:
    """G(D) in controller form: row i is `numerators[i] / denominators[i]`, with a shift register of its own.

    `numerators` is indexed [row, power, column] and `denominators` [row, power], over the Conway field; None is 1.
    Output j is sent at step t if `pattern[j][t % period]` is 1. `note` says what stands in where none was given.

    >>> Encoder.from_generator(field(2), np.array([[[1, 1], [1, 0], [1, 1]]])).with_pattern([[1, 1], [1, 0]])
    <Encoder of rate 2/3 over GF(2)>
    """

    field: Field
    numerators: Array
    denominators: Array | None = None
    pattern: Pattern | None = None
    note: str | None = None

    @classmethod
    def from_generator(cls, gf: Field, matrix: Array) -> Self:
        """From an array [row, power, column], or [row, column] for a block code."""
        return cls(gf, np.ascontiguousarray(matrix[:, None] if matrix.ndim == 2 else matrix, gf.dtype))

    @classmethod
    def from_code(cls, code: Code) -> Self:
        note = "No encoder was given, so this is the code's minimal basic encoder in Popov form."
        return cls(code.field, code.generator, note=note)

    @classmethod
    def from_details(cls, q: int, details: Mapping[str, Any]) -> Self | None:
        """A published code's own encoder, from the `details` of its provenance; None if they hold none."""
        if "encoder" not in details:
            return None
        gf, is_punctured = field(q), "mother" in details and "puncture" in details
        encoder = cls(gf, read_matrix(details["mother" if is_punctured else "encoder"], "encoder", gf))
        if is_punctured:
            return encoder.with_pattern([list(map(int, row)) for row in details["puncture"].split(";")])
        return encoder

    def with_pattern(self, pattern: Sequence[Sequence[int]] | None) -> Self:
        """The same mother encoder with this puncturing pattern, or with none."""
        if pattern is None:
            return replace(self, pattern=None)
        rows = tuple(map(tuple, pattern))
        require(
            len(rows) == self.n and len(set(map(len, rows))) == 1 and rows[0] and set().union(*rows) <= {0, 1},
            f"The puncturing pattern needs {self.n} rows of 0 and 1, of equal length, one for each output.",
        )
        return replace(self, pattern=rows)

    @property
    def k(self) -> int:
        """Inputs a step."""
        return len(self.numerators)

    @property
    def n(self) -> int:
        """Outputs a step, before puncturing."""
        return int(self.numerators.shape[2])

    @property
    def period(self) -> int:
        return len(self.pattern[0]) if self.pattern else 1

    @property
    def inputs(self) -> int:
        """Input symbols a period."""
        return self.k * self.period

    @property
    def outputs(self) -> int:
        """Symbols sent a period."""
        return sum(map(sum, self.pattern)) if self.pattern else self.n

    @property
    def is_sent(self) -> Array:
        """Indexed [phase, output]."""
        return np.array(self.pattern, np.bool_).T.copy() if self.pattern else np.ones((1, self.n), np.bool_)

    @property
    def is_recursive(self) -> bool:
        return self.denominators is not None and bool(self.denominators[:, 1:].any())

    @cached_property
    def _registers(self) -> tuple[Array, bool]:
        k, length, n = self.numerators.shape
        below = np.ones((k, 1), self.field.dtype) if self.denominators is None else self.denominators
        taps = np.zeros((k, max(length, below.shape[1]), n + k), self.field.dtype)
        taps[:, :length, :n] = self.numerators
        for row in range(k):
            require(below[row, 0], f"Row {row + 1} divides by D, so no circuit encodes it. Multiply the row by D.")
            taps[row, : below.shape[1], n + row] = below[row]
        if self.is_recursive and (graph := Code.from_generator(self.field, taps)).input_catastrophic:
            return graph.generator, True
        return taps, False

    @property
    def taps(self) -> Array:
        """[P | Q], indexed [row, power, column]: registers that hold w(D) put out w P, on the input w Q."""
        return self._registers[0]

    @property
    def shares_registers(self) -> bool:
        """Whether `taps` is the smallest circuit with this G(D), and not the controller form.

        Rows with a common feedback polynomial can leave the controller form circling with no input and no output.
        It then has infinitely many events of one weight, though it is not catastrophic.
        """
        return self._registers[1]

    @cached_property
    def code(self) -> Code:
        """The code that it generates. If it is punctured, one step of that code is a period of the pattern."""
        return Code.from_generator(
            self.field, punctured(self.numerators, self.pattern) if self.pattern else self.numerators
        )

    def fault(self) -> str | None:
        """Why this encoder has no spectrum, if it has none."""
        matrix = self.taps[:, :, : self.n]
        if self.outputs <= self.inputs:
            return f"The encoder sends {self.outputs} symbols for every {self.inputs} inputs. Send more than that."
        if self.pattern:
            check_size(self.period * self.n, matrix.shape[1] - 1)
            matrix = punctured(matrix, self.pattern)
        if popov(matrix.transpose(2, 1, 0), self.field.tables).shape[:2] == (len(matrix), 1):
            return None  # its columns generate every vector, so it is basic: the usual case, and the quickest test
        subject, remedy = (
            ("punctured encoder", "Choose another pattern; `catalog puncture` finds the best.")
            if self.pattern
            else ("encoder", "Use a basic encoder of the same code; `catalog certify` prints one.")
        )
        try:
            if not Code.from_generator(self.field, matrix).input_catastrophic:
                return None
        except InputError:
            if len(popov(matrix, self.field.tables)) == len(matrix):
                raise
            return f"The {subject} is rank-deficient: two inputs give the same output. Change it, or send more."
        return (
            f"The {subject} is catastrophic: an input of infinite weight gives an output of finite weight, so a few "
            f"channel errors can cause endless bit errors, and it has no finite spectrum. {remedy}"
        )

    def __repr__(self) -> str:
        return f"<Encoder of rate {self.inputs}/{self.outputs} over {self.field}>"
