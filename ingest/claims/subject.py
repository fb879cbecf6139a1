"""The object that a printed statement is about, built and certified on demand."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import field
from ingest.algebra.validation import read_matrix
from ingest.certificate import Certificate
from ingest.certify import certify
from ingest.claims import PrintedSubject
from ingest.constructions import family_named
from ingest.constructions.family import Built
from ingest.constructions.hurley import builder
from ingest.constructions.hurley.scheme import Scheme
from ingest.errors import InputError
from ingest.kernels.jit import Array
from ingest.results import Arguments, Provenance


class Finding(NamedTuple):
    """`holds` is None if undecided. A witness is a codeword [time, column]."""

    statement: str
    computed: str
    holds: bool | None
    witness: Array | None = None


@dataclass
class Subject:
    family: str
    data: PrintedSubject
    budget: float

    def __post_init__(self) -> None:
        self.field = field(self.data["q"])
        self.arguments: Arguments = {"q": self.field.q, **self.data.get("recipe", {})}

    @cached_property
    def built(self) -> Built:
        return family_named(self.family).build(**self.arguments)

    @cached_property
    def scheme(self) -> Scheme:
        return builder.scheme_and_dimension(self.arguments)[0]

    @cached_property
    def printed_matrix(self) -> Array | None:
        """The matrix that the paper prints or spells out, if it does."""
        data, gf = self.data, self.field
        if "generator_powers" in data:
            alpha = gf.log[gf.embedding(self.arguments["modulus"])[gf.p]]
            rows = data["generator_powers"]
            values = [[[0 if e < 0 else int(gf.power(alpha * e)) for e in entry] for entry in row] for row in rows]
            return read_matrix(values, "generator", gf)
        if "block_generator" in data:
            blocks = np.split(self.scheme.unit, data["blocks"])
            return np.concatenate([np.stack([blocks[i] for i in row], axis=1) for row in data["block_generator"]])
        if "unit_factor" in data:
            return np.hstack([np.eye(self.scheme.n, dtype=np.uint8), gf.mul[data["unit_factor"], self.scheme.unit]])
        return next((read_matrix(data.get(key), key, gf) for key in ("generator", "parity_check") if key in data), None)

    @cached_property
    def encoder(self) -> Array:
        """G(z) as the paper writes it, which need not be minimal."""
        return self.constructed_matrix if self.printed_matrix is None else self.printed_matrix

    @cached_property
    def constructed_matrix(self) -> Array:
        """What the paper's construction makes of the recipe."""
        if (written := family_named(self.family).written_matrix) is None:
            raise InputError(f"The audit needs the matrices of {self.family}. Give its FAMILY a `written_matrix`.")
        return written(self.arguments)

    @cached_property
    def code(self) -> Code:
        if self.printed_matrix is None:
            return self.built.code
        reader = Code.from_parity_check if "parity_check" in self.data else Code.from_generator
        return reader(self.field, self.printed_matrix)

    @property
    def origin(self) -> Provenance:
        arguments = self.arguments if self.printed_matrix is None else {}
        details = {"subject": self.data["title"]} if self.data["title"] else {}
        return Provenance(self.family, self.data["reference"], arguments, details)

    @cached_property
    def certificate(self) -> Certificate:
        return certify(self.code, self.budget, threads=1)


Check = Callable[[Subject, Any], Finding]


def equal(what: str, printed: Any, computed: Any) -> Finding:
    """A printed value against the computed one, which is None if it is not known."""
    if computed is None:
        return Finding(f"{what} {printed}", "not computed within the limits", None)
    return Finding(f"{what} {printed}", str(computed), bool(printed == computed))
