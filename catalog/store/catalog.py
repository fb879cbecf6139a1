"""The catalogue as Python programs use it. SQLAlchemy is imported only by the methods that need it."""

from pathlib import Path
from typing import TYPE_CHECKING

from catalog.lazy import lazy_module
from catalog.store.file.database import Database
from catalog.store.reading import lookup
from catalog.store.schema.rows import CellDescription, ClaimRecord, SmallestRow
from catalog.store.schema.stored_code import StoredCode
from catalog.store.summaries import field_sizes, typed
from ingest.cells import Cell, check_cell
from ingest.code_types import read_type
from ingest.errors import require
from ingest.results import Entry, Provenance

if TYPE_CHECKING:
    from catalog.store import implied
    from catalog.store.reading import queries
    from catalog.store.summaries import exclusions
    from catalog.store.writing import writer
    from ingest.certificate import Certificate
else:
    exclusions = lazy_module("catalog.store.summaries.exclusions")
    implied = lazy_module("catalog.store.implied")
    queries = lazy_module("catalog.store.reading.queries")
    writer = lazy_module("catalog.store.writing.writer")


class Catalog:
    """A catalogue file. It must exist unless `create` is set. No connection stays open between calls."""

    def __init__(self, path: Path | str = "catalog.db", *, create: bool = False) -> None:
        self.database = Database(path, create=create)

    def __len__(self) -> int:
        """The number of codes."""
        with self.database.plain() as connection:
            return int(connection.execute("select count(*) from codes").fetchone()[0])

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
        """The best stored code, or None; its `status` says whether it is the best known.

        It takes the filters of `table`.
        Without `degree`, it is the one with the largest free distance, and of those the lowest degree.
        With `derive`, a code that the stored ones or a family imply is built and certified, if that is better.
        """
        if derive:
            is_plain = degree is not None and not any((max_degree, memory, rank, type, *flags.values()))
            require(is_plain, "To derive a code, give q, n, k and the degree, and no other condition.")
            check_cell(q, n, k, degree or 0)
            return implied.derived_code([self.database], Cell(q, n, k, degree or 0))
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
        mds: bool = False,
        strongly_mds: bool = False,
        mdp: bool = False,
        reverse_mdp: bool = False,
        complete_mdp: bool = False,
        type: str | None = None,
    ) -> list[StoredCode]:
        """The best code of each matching cell, among those with the required flags.

        `rank` is "spectrum" or "profile", and chooses among the codes of equal free distance. With a `type`, such as
        "self-dual", the bound and the status are those among the codes of that type.
        """
        flags = {"mds": mds, "strongly_mds": strongly_mds, "mdp": mdp}
        flags |= {"reverse_mdp": reverse_mdp, "complete_mdp": complete_mdp}
        given = lookup.conditions(q, n, k, degree, max_n, max_degree, memory, **flags)
        with self.database.plain() as connection:
            return typed.best_codes(connection, None if type is None else read_type(type), given, rank)

    def get(self, label: str) -> StoredCode | None:
        with self.database.plain() as connection:
            return lookup.stored_code(connection, label)

    def named(self, text: str) -> list[StoredCode]:
        """The codes that have this text in a name, such as "LTE"."""
        with self.database.plain() as connection:
            labels = lookup.labels_named(connection, text)
            return [code for label in labels if (code := lookup.stored_code(connection, label))]

    def cell(self, q: int, n: int, k: int, degree: int) -> CellDescription:
        """A cell's upper bounds, the nearest stored cells, and the command that searches it. It may be empty."""
        check_cell(q, n, k, degree)
        with self.database.reading() as connection:
            return exclusions.describe_cell(connection, Cell(q, n, k, degree))

    def smallest_fields(self, property: str | None = None) -> list[SmallestRow]:
        """The rows of the `smallest_fields` table, for one property, such as "mds" or "reverse_mdp", or all."""
        name = None if property is None else field_sizes.read_property(property)
        with self.database.plain() as connection:
            return [row for row in field_sizes.read(connection, {}) if name in (None, row["property"])]

    def claims(self, family: str | None = None) -> list[ClaimRecord]:
        """The rows of the `claims` table."""
        with self.database.reading() as connection:
            return queries.claims(connection, family)

    def add(self, *certificates: "Certificate", reference: str = "") -> list[str]:
        """Store all of the certificates or none. Says of each whether it was new, tightened or known."""
        origin = [Provenance("user", reference)]
        return self.add_entries([Entry(c.to_dict(conway=True), origin) for c in certificates])

    def add_entries(self, entries: list[Entry]) -> list[str]:
        with self.database.writing() as connection, writer.all_or_none(connection) as writes:
            return [writes.store_entry(entry) for entry in entries]
