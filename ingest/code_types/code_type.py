"""What a type of code provides."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from math import isqrt
from typing import Any

from ingest.cells import Cell
from ingest.domain import Region
from ingest.lazy import deferred
from ingest.results import CodeSummary

with deferred():
    from ingest.algebra.code import Code


class Sieve(Enum):
    """How the codes of a type are listed. A proof by a sieve also holds at each lower degree, by delaying a column."""

    NONE = auto()  # the general methods look for codes, those of the type are kept, and nothing is proved
    SELF_ORTHOGONAL = auto()
    LCD = auto()


@dataclass(frozen=True, kw_only=True, repr=False)
class CodeType:
    """`holds` decides it for a code.

    `misfit` says why a cell's field or rate does not allow the type, so that its tables leave the cell out. `absence`
    says why a cell that fits has no such code all the same. Each gives None where there is no such reason.
    """

    name: str  # as in SQL and --type
    title: str
    holds: Callable[[Code], bool]
    sieve: Sieve
    misfit: Callable[[Cell], str | None] = lambda _cell: None
    absence: Callable[[Cell], str | None] = lambda _cell: None
    weight_divisor: Callable[[Cell], int] = lambda _cell: 1
    regions: tuple[Region, ...] = ()  # the cells that the shipped catalogue fills with such codes
    is_hermitian: bool = False
    same_as: "CodeType | None" = None  # in the cells that fit, so that the two share their searches

    def __repr__(self) -> str:
        return f"<CodeType {self.name}>"

    @property
    def searched_as(self) -> "CodeType":
        return self.same_as or self

    @property
    def flag(self) -> str | None:
        """Its own key in a certificate, and column of `codes`. Without one, it is a key of `further_types`."""
        key = "is_" + self.name.replace("-", "_")
        return key if key in CodeSummary.__annotations__ else None

    def is_type_of(self, code: Mapping[str, Any]) -> bool:
        """Whether a certificate or a row says that its code has the type."""
        return bool(code.get(self.flag) if self.flag else (code.get("further_types") or {}).get(self.name))

    def fits_field(self, q: int) -> bool:
        return not self.is_hermitian or isqrt(q) ** 2 == q

    def obstacle(self, cell: Cell) -> str | None:
        """Why the cell has no code of the type."""
        return self.misfit(cell) or self.absence(cell)
