"""What a notation makes of a text, before it is checked against what else the text says."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from catalog.parsing.prose.roles import Role
from ingest.algebra.field import Field

Row = Sequence[Sequence[int]]
Entries = Sequence[Row]


class Ground(NamedTuple):
    """The field with the text's modulus. `elements` maps base-p digits to the Conway field."""

    field: Field
    modulus: tuple[int, ...]
    elements: list[int]
    is_stated: bool = True

    @property
    def root(self) -> int:
        return self.elements[self.field.p] if self.field.m > 1 else int(self.field.neg[self.modulus[0]])


class Frame(NamedTuple):
    steps: int
    is_tail_biting: bool


@dataclass(frozen=True)
class Draft:
    """Each row ends with its denominator. `role` is None where nothing says.

    It `is_exact` if a tool's call or file format fixes its meaning, so that words around it cannot change that.
    `applied` names the reading options and the glossary's conditions that it took into account. `polynomials` are
    others than its entries that the text may repeat.
    """

    start: int
    ground: Ground
    rows: Entries
    role: Role | None = Role.GENERATOR
    notation: str = ""
    is_exact: bool = False
    applied: tuple[str, ...] = ()
    frame: Frame | None = None
    shape: tuple[int, int] | None = None
    polynomials: Row = ()


def constant_rows(matrix: Sequence[Sequence[int]]) -> Entries:
    return [[*((value,) for value in row), (1,)] for row in matrix]
