"""The catalogue as Python programs use it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Self

from catalog.answers import answer_for, stream_answers
from catalog.formats.notebook import Table
from catalog.resources import example_catalogue
from catalog.store.example import with_shipped
from catalog.store.file.database import Database
from catalog.store.reading import claims, lookup, names
from catalog.store.schema.rows import CellDescription, ClaimRecord, ProfileRow, SmallestRow
from catalog.store.schema.stored_code import StoredCode
from catalog.store.summaries import exclusions, field_sizes, profiles, typed
from catalog.wording.answer import Answer
from ingest.cells import check_cell
from ingest.code_types import CodeType, type_named
from ingest.errors import require
from ingest.lazy import deferred
from ingest.profiles import Shape
from ingest.properties import PROPERTIES, Property, property_named
from ingest.results import Entry, Provenance
from ingest.spectra.ranking import Ranking, ranking_named

with deferred():
    from catalog.store.implied import derived_code
    from catalog.store.writing import writer
    from catalog.wording.streams import StreamAnswer
    from ingest.certificate import Certificate


def _filters(
    code_type: str | None, flags: Mapping[str, bool], rank: str | None
) -> tuple[CodeType | None, list[Property], Ranking | None]:
    asked = {property_named(name): is_set for name, is_set in flags.items()}
    properties = [each for each in PROPERTIES.values() if asked.get(each)]
    return (
        None if code_type is None else type_named(code_type),
        properties,
        None if rank is None else ranking_named(rank),
    )


def _text(value: str | None, name: str) -> str:
    require(isinstance(value, str), f"The {name} is {repr(value)[:40]}. Give it as text.")
    return str(value).encode(errors="replace").decode()


class Catalog:
    """A catalogue file: certified codes, and for each cell (q, n, k, degree) the best of them and an upper bound.

    The file must exist unless `create` is set. No connection stays open between calls.

    >>> shipped = Catalog.example()
    >>> shipped.best(q=8, n=7, k=4, degree=2).free_distance
    6
    """

    def __init__(self, path: Path | str = "catalog.db", *, create: bool = False) -> None:
        require(isinstance(path, str) or hasattr(path, "__fspath__"), "Give the catalogue as the path of its file.")
        self.database = Database(path, create=create)

    @classmethod
    def example(cls) -> Self:
        """The catalogue that ships with the package. It can only be read."""
        return cls(example_catalogue())

    def __len__(self) -> int:
        """The number of codes."""
        with self.database.reading() as connection:
            return int(connection.execute("select count(*) from codes").fetchone()[0])

    def __repr__(self) -> str:
        return f"<Catalog {self.database.path.name}>"

    def answer(
        self, q: int, n: int, k: int, degree: int, *, rank: str | None = None, type: str | None = None, **flags: bool
    ) -> Answer:
        """All that is known of one cell, be it stored, open, empty or impossible. The filters are as in `table`.

        >>> Catalog.example().answer(2, 2, 1, 2, mds=True).status
        'impossible'
        """
        return answer_for(self.database, check_cell(q, n, k, degree), *_filters(type, flags, rank))

    def best(
        self,
        q: int,
        n: int,
        k: int,
        degree: int | None = None,
        *,
        max_degree: int | None = None,
        memory: int | None = None,
        rank: str | None = None,
        type: str | None = None,
        derive: bool = False,
        **flags: bool,
    ) -> StoredCode | None:
        """The stored code of the largest free distance, or None. Its `status` says whether it is the best known.

        It takes the filters of `table`. Without `degree`, it is the best of any degree, and of equals the lowest.
        With `derive`, a better code is built and certified if a family, or a stored or shipped code, implies one.

        >>> Catalog.example().best(2, 2, 1, max_degree=6).degree
        6
        """
        if derive:
            is_plain = degree is not None and not any((max_degree, memory, rank, type, *flags.values()))
            require(is_plain, "To derive a code, give q, n, k and the degree, and no other condition.")
            return derived_code(with_shipped(self.database), check_cell(q, n, k, degree or 0))
        codes = self.table(
            q, n, k, degree, max_n=None, max_degree=max_degree, memory=memory, rank=rank, type=type, **flags
        )
        return next(iter(codes), None)

    def table(
        self,
        q: int,
        n: int | None = None,
        k: int | None = None,
        degree: int | None = None,
        *,
        max_n: int | None = None,
        max_degree: int | None = None,
        memory: int | None = None,
        rank: str | None = None,
        type: str | None = None,
        **flags: bool,
    ) -> Table[StoredCode]:
        """The best code of each matching cell, by n and k and then by falling free distance.

        The flags `mds`, `strongly_mds`, `mdp`, `reverse_mdp` and `complete_mdp` require those properties. `rank`, such
        as "spectrum", orders the codes of a cell as `catalog best --rank` does. With a `type`, such as "self-dual",
        the bound and the status are those among the codes of that type.

        >>> [(code.k, code.free_distance) for code in Catalog.example().table(8, 4, degree=1, mdp=True)]
        [(1, 8), (2, 4), (3, 3)]
        """
        code_type, properties, ranking = _filters(type, flags, rank)
        given = lookup.conditions(q, n, k, degree, max_n, max_degree, memory, properties)
        with self.database.reading() as connection:
            return Table(typed.best_codes(connection, code_type, given, ranking))

    def get(self, label: str) -> StoredCode | None:
        """The code with this label, which is q.n.k.degree and a hash of its generator.

        >>> Catalog.example().get("8.7.4.2.3d4e104f0bb5").is_mdp
        True
        """
        with self.database.reading() as connection:
            return lookup.stored_code(connection, _text(label, "label"))

    def named(self, text: str) -> Table[StoredCode]:
        """The codes that have this text in a name, or in that of a standard which uses them.

        >>> (3, 1, 6) in [(code.n, code.k, code.degree) for code in Catalog.example().named("LTE")]
        True
        """
        with self.database.reading() as connection:
            return Table(names.named(connection, _text(text, "name")))

    def cell(self, q: int, n: int, k: int, degree: int) -> CellDescription:
        """A cell's upper bounds, the nearest stored cells, and the command that searches it. It may be empty.

        >>> Catalog.example().cell(2, 2, 1, 4)["bounds"]
        {'Singleton': 10, 'Heller': 8, 'Griesmer': 8}
        """
        cell = check_cell(q, n, k, degree)
        with self.database.reading() as connection:
            return exclusions.describe_cell(connection, cell)

    def profiles(self, q: int, n: int, k: int) -> Table[ProfileRow]:
        """For each depth j, the greatest known column distances d_0 to d_j of the rate, in lexicographic order.

        They `is_optimal` if no code of any degree has greater ones. `label` names a stored code that has them.

        >>> row = Catalog.example().profiles(2, 2, 1)[5]
        >>> row["column_distances"], row["is_optimal"]
        ([2, 3, 3, 4, 4, 5], True)
        """
        shape = Shape(*check_cell(q, n, k, 0)[:3])
        with self.database.reading() as connection:
            return Table(profiles.read(connection, shape))

    def for_stream(self, n: int, k: int, delay: int, q: int = 256) -> "StreamAnswer | None":
        """The code of k data packets in n that is sure to repair the most losses within `delay` steps.

        It is over GF(q) or a subfield. The answer says what it guarantees, beside the block code of that delay.

        >>> Catalog.example().for_stream(2, 1, delay=3).guarantee.losses
        [1, 2, 3, 4]
        """
        return next(iter(stream_answers(self.database, q, n, k, [delay])), None)

    def smallest_fields(self, property: str | None = None) -> Table[SmallestRow]:
        """For each (n, k, degree), the least q with a stored code that has a property, such as "mdp", or each in turn.

        >>> [row["q"] for row in Catalog.example().smallest_fields("mdp") if row["n"] == 2][:4]
        [2, 3, 7, 17]
        """
        name = None if property is None else property_named(property).name
        with self.database.reading() as connection:
            return Table(row for row in field_sizes.read(connection, {}) if name in (None, row["property"]))

    def claims(self, family: str | None = None) -> Table[ClaimRecord]:
        """The statements that the papers print, each beside the computed value.

        >>> sorted({row["verdict"] for row in Catalog.example().claims("sgr")})
        ['confirmed', 'contradicted']
        """
        with self.database.reading() as connection:
            return Table(claims.claims(connection, {"family =": family and _text(family, "family")}))

    def add(self, *certificates: Certificate, reference: str = "") -> list[str]:
        """Store all of the certificates or none. Says of each whether it was new, tightened or known.

        >>> import catalog, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Catalog(f"{folder}/mine.db", create=True).add(catalog.certify(catalog.parse("1, 1+D")))
        ['new']
        """
        are_certified = all(isinstance(each, Certificate) for each in certificates)
        require(are_certified, "A catalogue holds certified codes. Give certify(code) in place of the code.")
        origin = [Provenance("user", _text(reference, "reference"))]
        return self.add_entries([Entry(each.to_dict(conway=True), origin) for each in certificates])

    def add_entries(self, entries: list[Entry]) -> list[str]:
        """As `add`, for certificates that come with their provenance."""
        with self.database.writing() as connection, writer.all_or_none(connection) as writes:
            return [writes.store_entry(entry) for entry in entries]
