"""What a catalogue holds of that which a search has looked for."""

from sqlite3 import Connection

from catalog.answers import RULED_OUT
from catalog.planning.selection import Selection
from catalog.store.file.database import Database
from catalog.store.schema.rows import ProfileRow, SmallestRow
from catalog.store.schema.stored_code import StoredCode
from catalog.store.summaries import exclusions, field_sizes, profiles, typed
from ingest.cells import Cell
from ingest.code_types import CodeType
from ingest.errors import NotFoundError
from ingest.profiles import Shape
from ingest.properties import Property
from ingest.spectra.ranking import Ranking


def _nothing_found(connection: Connection, selection: Selection) -> NotFoundError:
    proofs, seeks = exclusions.unreached(connection), selection.target.seeks
    if isinstance(seeks, Property) and all(exclusions.is_impossible(seeks, cell, proofs) for cell in selection.cells):
        return NotFoundError(f"There is no such code: {RULED_OUT}.")
    return NotFoundError(
        "No such code was found, and none is ruled out. Try a larger --budget, another --seed or a larger field."
    )


def smallest_fields_found(database: Database, selection: Selection) -> list[SmallestRow]:
    """The result of a search over any field."""
    wanted = {cell[1:] for cell in selection.cells}
    with database.reading() as connection:
        rows = field_sizes.read(connection, selection.shapes)
        if found := [row for row in rows if row["property"] == selection.target.name and Cell.of(row)[1:] in wanted]:
            return found
        raise _nothing_found(connection, selection)


def profiles_found(database: Database, selection: Selection) -> list[list[ProfileRow]]:
    """The result of a search to a depth."""
    shapes = dict.fromkeys(Shape(*cell[:3]) for cell in selection.cells)
    with database.reading() as connection:
        tables = [profiles.read(connection, shape)[: (selection.depth or 0) + 1] for shape in shapes]
        if found := list(filter(None, tables)):
            return found
        raise _nothing_found(connection, selection)


def codes_found(database: Database, selection: Selection) -> list[StoredCode]:
    """The result of a search over given fields: the best code of each cell that has what was sought."""
    seeks, asked = selection.target.seeks, set(selection.cells)
    code_type, rank = seeks if isinstance(seeks, CodeType) else None, seeks if isinstance(seeks, Ranking) else None
    given = {**selection.shapes, **({f"{seeks.flag} =": 1} if isinstance(seeks, Property) else {})}
    with database.reading() as connection:
        tables = (
            typed.best_codes(connection, code_type, {**given, "q =": q}, rank) for q in sorted({c.q for c in asked})
        )
        if found := [code for table in tables for code in table if Cell.of(code) in asked]:
            return found
        raise _nothing_found(connection, selection)
