"""The syntax tree that all notations share, and a statement: a value with the label that the text gives it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from catalog.parsing.syntax.letters import ARGUMENTS
from catalog.parsing.syntax.tokens import Token, plain_name

_LABEL = re.compile(r"(?P<name>\w+(?:\.\w+)*)(?:\.?<(?P<letter>\w+)>)?(?P<rest>.*?)(?:\((?P<variable>[DdzxZXtsy])\))?")
_MAX_LABEL_TOKENS = 12


class Node(NamedTuple):
    """The kinds:

    - `number`, `name`, `string`; `sum` and `product` of their parts, with `negated` and `inverse` around some;
    - `power`, `transposed`, `modulo`, `based` (a base marked on a bracket), `index`, `coerced` (Magma's !);
    - `list`, whose text is its separator, and `rows` of lists;
    - `call`, `attribute` and `keyword`, whose text is the name; a method has a `receiver`;
    - `unread`, whose text says why. That is an error only if the code depends on it.
    """

    kind: str
    start: int
    end: int
    text: str = ""
    parts: Sequence["Node"] = ()
    receiver: "Node | None" = None

    @property
    def is_bracket(self) -> bool:
        return self.kind in ("list", "rows")

    @property
    def is_applied(self) -> bool:
        """As g(D) is."""
        return self.kind == "call" and not self.receiver and len(self.parts) == 1 and self.parts[0].text in ARGUMENTS

    @property
    def positional(self) -> list["Node"]:
        return [part for part in self.parts if part.kind != "keyword"]

    def argument(self, place: int | None, *names: str) -> "Node | None":
        """By keyword, by MATLAB's pair of a name and a value, or else by its place."""
        for number, part in enumerate(self.parts):
            if part.kind == "keyword" and part.text in names:
                return part.parts[0]
            if part.kind == "string" and part.text in names and number + 1 < len(self.parts):
                return self.parts[number + 1]
        return None if place is None else next(iter(self.positional[place:]), None)

    def wrapped(self, kind: str, *others: "Node") -> "Node":
        return Node(kind, self.start, max(part.end for part in (self, *others)), "", (self, *others))

    def walk(self) -> Iterator["Node"]:
        """Every node but the numbers."""
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += [part for part in node.parts[::-1] if part.kind != "number"]
            if node.receiver:
                waiting.append(node.receiver)


def listed(parts: Sequence[Node], kind: str = "list", text: str = "") -> Node:
    return Node(kind, parts[0].start, parts[-1].end, text, parts)


class Label(NamedTuple):
    """Of g_1^{(2)}(D): name g1, rest ^(2), variable D. Of F.<a>: name F, letter a."""

    name: str = ""
    rest: str = ""
    variable: str = ""
    letter: str = ""

    @classmethod
    def read(cls, text: str) -> "Label":
        found = _LABEL.fullmatch(re.sub(r"^(\w)_(?=\d)", r"\1", plain_name(re.sub(r"^(?:\w+::)+", "", text[:200]))))
        return cls(*(found[key] or "" for key in cls._fields)) if found else cls()

    @property
    def is_transposed(self) -> bool:
        return bool(re.search(r"(?:\^(?:T|t|top|intercal)|')$", self.rest) or re.fullmatch("[GH]_?[tT]", self.name))


@dataclass(eq=False)
class Statement:
    """`lead` is the text that introduces it. `restated` holds other forms of the value, as in g = 7 = 111.

    It `is_code` if it is a whole statement of a script, and `is_loose` if it stands unlabelled amid prose. An echo is
    what a prompt printed. `gaps` counts the rows before each blank line of a table, and `header` names its columns.
    `dimensions` are those of a C array, as it was declared.
    """

    start: int
    value: Node
    label: Label = field(default_factory=Label)
    lead: str = ""
    restated: list[Node] = field(default_factory=list)
    is_code: bool = False
    is_loose: bool = False
    is_echo: bool = False
    is_used: bool = False
    gaps: list[int] = field(default_factory=list)
    header: Sequence[str] = ()
    dimensions: Sequence[Node] = ()

    @property
    def is_called_polynomial(self) -> bool:
        return bool(re.search("(?i)poly|pol$", self.label.name) or re.search(r"(?i)poly\w*\W*$", self.lead))


def label_end(tokens: Sequence[Token], start: int) -> int | None:
    """The place of the = or : after a label that starts here."""
    if tokens[start].kind != "name":
        return None
    for place in range(start + 1, min(start + _MAX_LABEL_TOKENS, len(tokens))):
        token = tokens[place]
        if token.kind == "symbol" and re.fullmatch(r"[-+*/^|]?=", token.text):
            return place
        if token.is_symbol(":"):
            return place if re.fullmatch(r"[A-Za-z]{1,2}[\d,]*|\w+_\w+|(?i:poly\w?\d?)", tokens[start].text) else None
        is_argument = token.is_group("(") and len(token.inside) == 1 and len(tokens[start].text) <= 2
        if (token.gap and not is_argument and token.text != "^") or token.is_symbol(",;+|"):
            return None
    return None
