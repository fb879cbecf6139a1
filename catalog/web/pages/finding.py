"""Finds codes by what a visitor types, and the encoders of listed ones."""

from collections.abc import Iterable, Mapping

from catalog.catalogue import Catalog
from catalog.formats.octal import OctalEncoder, shown_encoder
from catalog.store.reading import lookup, names
from catalog.store.schema.rows import ShownCode
from catalog.store.schema.stored_code import as_shown

# A generator of more entries than this would swamp a table.
MAX_OCTAL_ENTRIES = 72


def is_binary_convolutional(code: Mapping[str, object]) -> bool:
    return code["q"] == 2 and bool(code["degree"])


def is_octal(text: str) -> bool:
    return bool(names.octal_generators(text))


def find_codes(catalog: Catalog, text: str) -> list[ShownCode]:
    with catalog.database.reading() as connection:
        return list(map(as_shown, names.matching(connection, text)))


def encoders_of(catalog: Catalog, rows: Iterable[Mapping[str, object]]) -> dict[str, OctalEncoder]:
    """By label, for those rows that are binary convolutional codes."""
    with catalog.database.reading() as connection:
        codes = [lookup.stored_code(connection, str(row["label"])) for row in rows if is_binary_convolutional(row)]
    return {code["label"]: encoder for code in codes if code and (encoder := shown_encoder(as_shown(code)))}
