"""Finds codes by what a visitor types, and says how a listed code stands in its cell."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from catalog.formats.octal import OctalEncoder, shown_encoder
from catalog.store.catalog import Catalog
from catalog.store.example import better_shipped_in
from catalog.store.reading import lookup
from catalog.store.schema.rows import BestRow, Contender, ShownCode
from catalog.store.schema.stored_code import as_shown
from catalog.store.summaries.status import OPTIMAL, UNSEARCHED, search_command
from ingest.cells import Cell

_OCTAL = re.compile(r"[0-7]+([ ,]+[0-7]+)+")
# A generator of more entries than this would swamp a table.
MAX_OCTAL_ENTRIES = 72


def is_binary_convolutional(code: Mapping[str, object]) -> bool:
    return code["q"] == 2 and bool(code["degree"])


def is_octal(text: str) -> bool:
    return _OCTAL.fullmatch(text) is not None


def find_codes(catalog: Catalog, text: str) -> list[ShownCode]:
    """By a label, by octal generators of rate 1/n, or by a part of a name.

    Octal is not looked for in names, where 13 15 would be found in 1713 1551.
    """
    label = None
    if is_octal(text):
        with catalog.database.plain() as connection:
            label = lookup.label_of_generators(connection, [int(word, 8) for word in re.findall(r"\d+", text)])
    code = catalog.get(label or text)
    return [as_shown(found) for found in ([code] if code else [] if is_octal(text) else catalog.named(text))]


def encoders_of(catalog: Catalog, rows: Iterable[Mapping[str, object]]) -> dict[str, OctalEncoder]:
    """By label, for those rows that are binary convolutional codes."""
    with catalog.database.plain() as connection:
        codes = [lookup.stored_code(connection, str(row["label"])) for row in rows if is_binary_convolutional(row)]
    return {code["label"]: encoder for code in codes if code and (encoder := shown_encoder(as_shown(code)))}


class Standing(NamedTuple):
    """`shipped` is a better code of the example catalogue."""

    row: BestRow
    shipped: Contender | None
    search_command: str

    @property
    def is_best_known(self) -> bool:
        return self.row["status"] != UNSEARCHED and self.shipped is None


def standing_of(row: BestRow) -> Standing:
    cell = Cell.of(row)
    shipped = None if row["status"] == OPTIMAL else better_shipped_in(cell, row["free_distance"])
    return Standing(row, shipped, search_command(cell))
