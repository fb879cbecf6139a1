"""Finds codes by what a visitor types, and the encoders of listed ones."""

import re
from collections.abc import Iterable, Mapping

from catalog.catalogue import Catalog
from catalog.formats.octal import OctalEncoder, shown_encoder
from catalog.store.reading import lookup
from catalog.store.schema.rows import ShownCode
from catalog.store.schema.stored_code import as_shown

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
    if is_octal(text):
        with catalog.database.reading() as connection:
            label = lookup.label_of_generators(connection, [int(word, 8) for word in re.findall(r"\d+", text)])
        return [as_shown(code) for code in [label and catalog.get(label)] if code]
    return list(map(as_shown, [code] if (code := catalog.get(text)) else catalog.named(text)))


def encoders_of(catalog: Catalog, rows: Iterable[Mapping[str, object]]) -> dict[str, OctalEncoder]:
    """By label, for those rows that are binary convolutional codes."""
    with catalog.database.reading() as connection:
        codes = [lookup.stored_code(connection, str(row["label"])) for row in rows if is_binary_convolutional(row)]
    return {code["label"]: encoder for code in codes if code and (encoder := shown_encoder(as_shown(code)))}
