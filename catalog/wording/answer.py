"""What is known of a cell, and the sentences that say it. The terminal, both sites and Python only display them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from catalog.store.schema.rows import BestRow, ShownCode
from catalog.store.schema.stored_code import StoredCode, as_shown
from catalog.store.summaries.status import EMPTY, IMPOSSIBLE, OPTIMAL, OUTDONE, search_command
from catalog.wording import standing
from ingest.cells import Cell
from ingest.code_types import CodeType
from ingest.lazy import deferred
from ingest.properties import PROPERTIES, Property
from ingest.wording import distance_text

with deferred():
    from html import escape

    from catalog.store.constructed import Construction


class Sentence(NamedTuple):
    """`label` is the code of this catalogue with which the text begins. A `command` or a `url` follows the text."""

    text: str
    label: str | None = None
    command: str | None = None
    url: str | None = None

    def plain(self, options: str = "") -> str:
        """`options` are added to the command."""
        return " ".join(filter(None, (self.text, self.command and self.command + options, self.url)))


class Witness(NamedTuple):
    """A stored code that gives the cell this free distance. `cell` is its own."""

    label: str
    free_distance: int
    cell: Cell
    is_shipped: bool = False


def _construction_text(built: Construction, cell: Cell, upper_bound: int) -> str:
    family, promise, route = built
    is_published = family.source and family.source.is_published("", promise.arguments)
    named = f"The family {family.name}{f' ({family.citation})' if is_published else ''}"
    if route.parent != cell:
        return f"{named} builds {standing.implied_text(route.distance, route.parent, cell, upper_bound, 'which ')}"
    titles = "".join(f", {each.title}" for each in promise.properties)
    ending = ", which is optimal" if route.distance == upper_bound else ""
    return f"{named} gives free distance {route.distance}{ending}{titles and '. Its code is' + titles[1:]}:"


@dataclass(frozen=True, repr=False)
class Answer:
    """What is known of the codes with one q, n, k and degree, perhaps only of those with a type or some properties.

    The largest free distance among them lies from `free_distance`, that of the `best` stored code, to `upper_bound`.
    `status` is one of:

    - optimal: the two are equal;
    - searched or unsearched: they are not, and a search for a better code has or has not been made;
    - outdone: there is a better code, `shipped` in the example catalogue, `implied` by stored ones, `constructed` by
      a family, or a `rival` here;
    - empty: no such code is stored, though one may be `implied` or `constructed`;
    - impossible: there is no such code, for the reason in `impossibility`.

    >>> from catalog import Catalog
    >>> answer = Catalog.example().answer(8, 7, 4, 2)
    >>> answer.status, answer.free_distance, answer.upper_bound, answer.upper_bound_reason
    ('optimal', 6, 6, 'Singleton')
    >>> Catalog.example().answer(3, 6, 3, 2, type="self-dual")
    (6, 3, 2) over GF(3), self-dual: impossible
    There is no such code: a self-dual code over GF(3) has a length divisible by 4.
    """

    cell: Cell
    upper_bound: int
    upper_bound_reason: str
    bounds: dict[str, int]  # those of the formulas, by name
    code_type: CodeType | None = None
    properties: tuple[Property, ...] = ()
    best: StoredCode | None = None
    impossibility: str | None = None
    shipped: Witness | None = None
    rival: str | None = None  # the cell's best code, where `best` only leads those with the properties
    is_published_systematic: bool = False
    implied: Witness | None = None  # where that is better than any code that the cell holds
    constructed: "Construction | None" = None  # a family's code, likewise
    # Of an empty cell.
    ruled_out: list[str] = field(default_factory=list)
    nearest: list[BestRow] = field(default_factory=list)

    @property
    def free_distance(self) -> int | None:
        return self.best.free_distance_lower if self.best else None

    @property
    def derivable(self) -> int | None:
        """The free distance that `best(derive=True)` is sure to reach, if that is more than any stored here."""
        implied, built = (
            self.implied and self.implied.free_distance,
            self.constructed and self.constructed.route.distance,
        )
        return max(implied or 0, built or 0) or None

    @property
    def status(self) -> str:
        if self.best is None:
            return IMPOSSIBLE if self.impossibility else EMPTY
        return OUTDONE if self.shipped or self.derivable else self.best.status or OUTDONE

    @property
    def title(self) -> str:
        kinds = (each.title for each in (self.code_type, *self.properties) if each)
        return ", ".join([str(self.cell), *kinds])

    @property
    def headline(self) -> str:
        if self.best is None:
            return f"{self.title}: {'impossible' if self.impossibility else 'no code is stored'}"
        stored = f"free distance {distance_text(as_shown(self.best))}"
        if self.derivable:
            return f"{self.title}: free distance {self.derivable} can be derived; the stored code has {stored}"
        return f"{self.title}: {stored}"

    def _of_the_best(self, code: ShownCode) -> Iterator[Sentence]:
        label, among = code["label"], f", among {self.code_type.title} codes" if self.code_type else ""
        if code["status"] is None:
            lead = "is better" if code["free_distance_upper"] < code["best_distance"] else "may be better"
            yield Sentence(f"{self.rival} {lead}: it has free distance {code['best_distance']}.", self.rival)
        elif not self.shipped and not self.derivable:
            text = standing.status_text(code["status"], code["search_seconds"])
            yield Sentence(f"{label}{among}{',' * bool(among)} is {text}.", label)
        yield Sentence(f"No such code can exceed free distance {self.upper_bound} ({self.upper_bound_reason}).")
        if searched := standing.search_text(code):
            command = standing.repeat_command(code)
            yield Sentence(f"The upper bound rests on an exhaustive search. {searched}", command=command)
        if published := standing.published_text(code, code["best_distance"], self.is_published_systematic):
            yield Sentence(f"Published: {published}")

    def _of_an_empty_cell(self) -> Iterator[Sentence]:
        formulas = ", ".join(f"{name} {value}" for name, value in self.bounds.items())
        yield Sentence(f"Upper bound: {self.upper_bound} ({self.upper_bound_reason}). The formulas give {formulas}.")
        if self.ruled_out:
            titles = ", ".join(PROPERTIES[name].title for name in self.ruled_out)
            yield Sentence(f"Ruled out here: {titles}.")

    def _of_a_derivation(self) -> Iterator[Sentence]:
        if built := self.constructed:
            yield Sentence(_construction_text(built, self.cell, self.upper_bound), command=built.command)
        if found := self.implied:
            where = " of the shipped example catalogue" if found.is_shipped else ""
            text = standing.implied_text(found.free_distance, found.cell, self.cell, self.upper_bound)
            yield Sentence(f"{found.label}{where}, {text}", None if found.is_shipped else found.label)
        if (
            found
            or (built and built.route.parent != self.cell)
            or (self.shipped and not (self.best or self.code_type or self.properties))
        ):
            yield Sentence("To build that code, or a better one:", command=standing.derive_command(self.cell))

    def sentences(self) -> Iterator[Sentence]:
        """What follows the headline."""
        if self.impossibility:
            yield Sentence(f"There is no such code: {self.impossibility}.")
            return
        if better := self.shipped:
            found = f"free distance {better.free_distance}, {better.label} ({self.free_distance or 'none'} here)"
            yield Sentence(f"The shipped example catalogue has a better code: {found}.")
        yield from () if self.best else self._of_an_empty_cell()
        yield from self._of_a_derivation()
        yield from self._of_the_best(as_shown(self.best)) if self.best else ()
        if url := standing.block_table_url(self.cell.as_key()):
            yield Sentence("Compare with Grassl's table of block codes:", url=url)
        if self.status not in (OPTIMAL, OUTDONE):
            target = "".join(f" --target {each.option}" for each in self.properties[-1:])
            lead = "To look for a better one:" if self.best else "To fill it:"
            yield Sentence(lead, command=search_command(self.cell, self.code_type) + target)

    def __repr__(self) -> str:
        return "\n".join([self.headline, *(sentence.plain() for sentence in self.sentences())])

    def _repr_html_(self) -> str:
        lines = "".join(f"<br>{escape(sentence.plain())}" for sentence in self.sentences())
        return f'<p class="tex2jax_ignore mathjax_ignore"><strong>{escape(self.headline)}</strong>{lines}</p>'
