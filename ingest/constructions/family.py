"""What a family of codes provides."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ingest.bounds import singleton_bound
from ingest.cells import Cell
from ingest.errors import require, whole_number
from ingest.job import Job
from ingest.lazy import deferred
from ingest.properties import MDS, Property
from ingest.results import Arguments as Arguments
from ingest.results import SparseCheck

with deferred():
    from ingest.algebra.code import Code
    from ingest.kernels.jit import Array


LARGEST_OPTION = 10**9
_EVERY_LENGTH = 65


class Parameter(NamedTuple):
    """One argument of a family's builder. A `matrix` comes from a file, as JSON rows or a code."""

    name: str
    kind: Literal["integer", "integers", "text", "matrix", "switch"]
    help: str


@dataclass(frozen=True)
class Built:
    """A constructed code, the statement it comes from, and what the construction worked out on the way."""

    code: Code
    reference: str
    details: Arguments = field(default_factory=dict)
    sparse_check: SparseCheck | None = None
    depth: int = 0  # to which its column distances are of interest


class Recipe(NamedTuple):
    """Arguments for the builder, with the length and degree that size limits are held against."""

    n: int
    degree: int
    arguments: Arguments


class Request(NamedTuple):
    """What one ingest asks of a family over one field. `is_named` says that the user chose the family."""

    q: int
    budget: float
    max_n: int | None = None
    max_degree: int | None = None
    is_named: bool = False


class Promise(NamedTuple):
    """The free distance that the builder should give in a cell. Only what is then certified is ever stored."""

    cell: Cell
    distance: int
    arguments: Arguments
    properties: tuple[Property, ...] = ()


class Source(NamedTuple):
    """Where a family comes from. `is_published(reference, arguments)` says whether the literature gives that code.

    It does not where a paper leaves a choice open, and the catalogue has made it.
    """

    citation: str
    is_published: Callable[[str, Mapping[str, Any]], bool]


def recalled(authors: str, title: str, is_published: Callable[[str, Mapping[str, Any]], bool] | None = None) -> Source:
    """A paper that was not opened. The code and its distance are proved here, but the credit is unchecked."""
    source = paper(authors, title, is_published)
    return source._replace(citation=f"{source.citation} (recalled; credit unchecked)")


def paper(authors: str, title: str, is_published: Callable[[str, Mapping[str, Any]], bool] | None = None) -> Source:
    """By default, the paper gives every code of the family."""
    return Source(f'{authors}, "{title}"', is_published or (lambda _reference, _arguments: True))


def no_paper(description: str) -> Source:
    return Source(description, lambda _reference, _arguments: False)


@dataclass(frozen=True)
class Family:
    """`recipes(q, max_n)` lists what ingest builds over GF(q); `max_n` is None for the default `scope`.

    The registry refuses a family without a `source`. The rest is optional:

    - `further_jobs` is the work that builds no code from a recipe, such as repeating a proof.
    - `count_recipes(q, max_degree)` is for recipes that are too many to list over a large field, and
      `large_field_advice` tells the user how to ask for fewer.
    - `promises(cell)` are the codes from which the propagation rules might reach that cell.
    - `guarantee(cell)` is the family's own code of just that cell, with its properties. `field_size` says in words over
      which fields there is one.
    - `written_matrix(arguments)` is the matrix as the paper writes it, which the audit of its examples needs.
    """

    name: str
    summary: str
    scope: str
    parameters: tuple[Parameter, ...]
    build: Callable[..., Built]
    recipes: Callable[[int, int | None], Iterator[Recipe]]
    further_jobs: Callable[[Request], Iterable[Job]] = lambda _request: ()
    count_recipes: Callable[[int, int | None], int] | None = None
    source: Source | None = None
    large_field_advice: str = ""
    promises: Callable[[Cell], Iterable[Promise]] = lambda _cell: ()
    guarantee: Callable[[Cell], Promise | None] = lambda _cell: None
    field_size: str = ""
    is_slow_to_build: bool = False  # the time grows with the square of the free distance
    written_matrix: Callable[[Arguments], Array] | None = None

    @property
    def citation(self) -> str:
        return self.source.citation if self.source else ""

    def read_options(self, options: Mapping[str, Any]) -> Arguments:
        """Python's keywords as the builder takes them. None stands for an option that is left out."""
        kinds = {parameter.name: parameter.kind for parameter in self.parameters}
        for name in options:
            require(name in kinds, f"{self.name} has no option {name!r}. Choose from {', '.join(kinds)}.")
        return {name: _value(name, kinds[name], value) for name, value in options.items() if value is not None}


def _value(name: str, kind: str, value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value  # numpy's and galois' arrays and scalars
    if kind == "integer":
        require(abs(whole_number(value, name)) <= LARGEST_OPTION, f"{name} is too large. Give a smaller number.")
        return value
    expected = {"text": (str,), "switch": (bool,)}.get(kind, (list, tuple, range))
    require(isinstance(value, expected), f"{name} is {repr(value)[:40]}. Give a {expected[0].__name__}.")
    return [_value(name, "integer", each) for each in value] if kind == "integers" else value


def parent_lengths(cell: Cell, longest: int) -> list[int]:
    """Those of the codes from which to reach a cell: every one if it is short, and else those that blocking suits."""
    if min(cell.n, longest) <= _EVERY_LENGTH:
        return list(range(2, min(cell.n, longest) + 1))
    lengths = {cell.n // period for period in range(1, 9)} | {longest - 1, longest}
    return sorted(n for n in lengths if n <= min(cell.n, longest))


def mds_promises(cells: Iterable[tuple[Cell, Arguments]], up_to: Cell) -> Iterator[Promise]:
    """Of a family whose codes are all MDS."""
    return (
        Promise(cell, singleton_bound(*cell[1:]), given, (MDS,)) for cell, given in cells if cell.degree <= up_to.degree
    )


def offered(guarantee: Callable[[Cell], Promise | None], cells: Iterable[Cell]) -> Iterator[Promise]:
    return filter(None, map(guarantee, cells))


def recipes_of(promises: Iterable[Promise]) -> Iterator[Recipe]:
    return (Recipe(each.cell.n, each.cell.degree, each.arguments) for each in promises)


def option_name(parameter: str) -> str:
    return "--" + parameter.replace("_", "-")


def given(arguments: Arguments, purpose: str, *names: str) -> list[Any]:
    """The values of arguments that this construction cannot do without."""
    missing = [option_name(name) for name in names if arguments.get(name) is None]
    require(not missing, f"{purpose} needs {' and '.join(missing)}.")
    return [arguments[name] for name in names]


def condition(holds: object, statement: str, needs: str, found: str) -> None:
    """Refuse parameters that fail a hypothesis, and say which."""
    require(holds, f"{statement} needs {needs}, but here {found}.")
