"""The certificate that carries one claim of a catalogue, so that the checker can take that claim alone."""

from typing import cast

from catalog.catalogue import Catalog
from catalog.store.schema.rows import ShownCode
from catalog.store.schema.stored_code import StoredCode, as_shown
from catalog.store.summaries.optimality import with_optimality
from ingest.cells import Cell, Parameters
from ingest.errors import NotFoundError
from ingest.properties import Property

_OF_THE_CELL = ("upper_bound", "is_optimal", "status", "best_distance")


def of_cell(catalog: Catalog, cell: Cell, code_type: str | None) -> ShownCode:
    """The best code, and the upper bound."""
    if (code := catalog.answer(*cell, type=code_type).best) is None:
        raise NotFoundError(f"No such code is stored in {cell}. `catalog best` says what is known of that cell.")
    return as_shown(code)


def of_smallest_field(catalog: Catalog, parameters: Parameters, sought: Property) -> ShownCode:
    """The code over the smallest field, and the searches that rule out the smaller ones."""
    rows = [row for row in catalog.smallest_fields(sought.name) if (row["n"], row["k"], row["degree"]) == parameters]
    if not (rows and rows[0]["is_proved_smallest"]):
        raise NotFoundError(
            f"No field is proved smallest for {parameters} codes that are {sought.title}. "
            "`catalog smallest-fields` says what is known."
        )
    code = StoredCode(catalog.get(rows[0]["label"]) or {})
    with catalog.database.reading() as connection:
        shown = with_optimality(connection, as_shown(code))
    claims = [claim for claim in shown.get("optimality", ()) if claim.get("property") == sought.name]
    kept = {key: value for key, value in shown.items() if not key.startswith(_OF_THE_CELL)}
    return cast(ShownCode, kept | {"optimality": claims})
