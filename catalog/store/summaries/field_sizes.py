"""The rows of `smallest_fields`: how they follow from the codes and the proofs, and how they are read."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from sqlite3 import Connection

from catalog.store.schema import plain
from catalog.store.schema.rows import Contender, SmallestRow
from catalog.store.schema.stored_code import flag, merit
from catalog.store.summaries import exclusions
from ingest.bounds.formulas import formula_bound
from ingest.cells import FIELD_SIZES, Cell, Parameters
from ingest.properties import PROPERTIES, Property

CONTENDERS = f"select {', '.join(Contender.__annotations__)} from codes where n = ? and k = ? and degree = ?"
_POWERS_OF_TWO = tuple(q for q in FIELD_SIZES if q % 2 == 0)


def contenders(connection: Connection, parameters: Parameters) -> list[Contender]:
    """The codes of an (n, k, degree): by field, and then best first."""
    codes: list[Contender] = plain.fetch(connection, CONTENDERS, *parameters)
    return sorted(codes, key=lambda code: (code["q"], merit(code)))


def _least_open(sought: Property, holder: Cell, sizes: Sequence[int], proofs: exclusions.Unreached) -> int | None:
    """The least of these fields below the holder's that is not ruled out."""
    parameters = holder[1:]

    def formulas_allow(q: int) -> bool:
        return not sought.is_excluded(
            parameters, formula_bound(q, *parameters)[0], formula_bound(q, *parameters[:2], 0)[0]
        )

    # The formulas only loosen as the field grows, which spares the dearer bounds most of the fields.
    end = bisect_left(sizes, holder.q)
    start = bisect_left(sizes, True, hi=end, key=formulas_allow)
    return next(
        (q for q in sizes[start:end] if not exclusions.is_impossible(sought, Cell(q, *parameters), proofs)), None
    )


def rows_of(codes: list[Contender], proofs: exclusions.Unreached) -> Iterator[SmallestRow]:
    """A row for each property that one of the `contenders` has."""
    for name, sought in PROPERTIES.items():
        if not (holders := [code for code in codes if flag(code, sought.flag)]):
            continue
        cell, even = Cell.of(holders[0]), next((code for code in holders if code["q"] % 2 == 0), None)
        least_open = _least_open(sought, cell, FIELD_SIZES, proofs)
        still_open = [q for q in _POWERS_OF_TWO if q >= (least_open or cell.q)]
        yield SmallestRow(
            n=cell.n,
            k=cell.k,
            degree=cell.degree,
            property=name,
            q=cell.q,
            label=holders[0]["label"],
            is_proved_smallest=least_open is None,
            least_open_q=least_open,
            char2_q=even["q"] if even else None,
            char2_label=even["label"] if even else None,
            is_char2_proved_smallest=_least_open(sought, Cell.of(even), still_open, proofs) is None if even else None,
        )


def read(connection: Connection, given: plain.Conditions, limit: int = -1) -> list[SmallestRow]:
    """The rows that pass these tests of n, k and degree, in the order of the table's key.

    An older file lacks columns that SQL cannot work out, so its rows are computed as an upgrade would.
    """
    rows: list[SmallestRow] = plain.select(connection, "smallest_fields", given, "n, k, degree, property", limit)
    if not connection.execute("select 1 from sqlite_temp_master where name = 'smallest_fields'").fetchone():
        return rows
    proofs = exclusions.unreached(connection)
    return [
        row
        for parameters in dict.fromkeys(Cell.of(row)[1:] for row in rows)
        for row in sorted(rows_of(contenders(connection, parameters), proofs), key=lambda row: row["property"])
    ]
