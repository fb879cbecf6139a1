"""What a text says about its matrix, in words or in the statements around it."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from catalog.parsing.syntax.nodes import Node
from catalog.parsing.syntax.text import Piece, SourceText
from ingest.cells import prime_power
from ingest.limits import MAX_FIELD_SIZE

T = TypeVar("T")


class Stated(NamedTuple, Generic[T]):
    value: T
    words: Piece


@dataclass
class Facts:
    """A cue is a word that may change the meaning. Those that are `set_aside` count as absent."""

    fields: list[Stated[int]] = field(default_factory=list)
    subfields: list[Stated[int]] = field(default_factory=list)
    rings: list[Stated[int]] = field(default_factory=list)
    extensions: list[tuple[int, Node]] = field(default_factory=list)
    moduli: list[Stated[Node]] = field(default_factory=list)
    beside_field: list[Stated[Node]] = field(default_factory=list)
    relations: list[Stated[Node]] = field(default_factory=list)
    elements: set[str] = field(default_factory=set)
    delays: set[str] = field(default_factory=set)
    residues: set[str] = field(default_factory=set)
    sizes: list[Stated[tuple[int, ...]]] = field(default_factory=list)
    shapes: list[Stated[tuple[int, ...]]] = field(default_factory=list)
    rates: list[Stated[Fraction]] = field(default_factory=list)
    numbers: dict[str, list[Stated[int]]] = field(default_factory=dict)
    cues: dict[str, Piece] = field(default_factory=dict)
    used: list[Piece] = field(default_factory=list)
    set_aside: tuple[str, ...] = ()

    def cue(self, *names: str) -> Piece | None:
        return next((self.cues[name] for name in names if name in self.cues and name not in self.set_aside), None)

    def number(self, name: str) -> int | None:
        """The value, if the text gives just one."""
        values = {stated.value for stated in self.numbers.get(name, ())}
        return values.pop() if len(values) == 1 else None

    def require_fields(self, source: SourceText) -> None:
        for size, words in self.rings:
            if not 1 < size <= MAX_FIELD_SIZE or prime_power(size) != (size, 1):
                cause = f"the integers modulo {size} are no field of at most {MAX_FIELD_SIZE} elements. Use GF(q)."
                raise source.error(words.start, cause)
