"""The files from which static/lookup.js answers the home page's forms."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from catalog.catalogue import Catalog
from catalog.formats.octal import generators
from catalog.store.reading import lookup
from catalog.store.schema.plain import fetch
from catalog.store.schema.rows import ShownCode
from catalog.store.summaries import typed
from catalog.web.figures.curves import Curve
from catalog.web.pages.finding import MAX_OCTAL_ENTRIES, is_binary_convolutional
from catalog.web.publishing.addresses import PublishedSite
from catalog.wording.standing import status_text
from ingest.cells import FIELD_SIZES
from ingest.code_types import TYPES
from ingest.spectra.ranking import SPECTRUM
from ingest.wording import distance_text

Row = Mapping[str, Any]


def cell_rows(catalog: Catalog) -> list[Row]:
    """The best code of each cell, and of each type in it. The first have the type None."""
    with catalog.database.reading() as connection:
        rows: list[Row] = fetch(connection, "select *, null as type from best_codes order by q, n, k, degree")
        of_types = (row for each in TYPES.values() for row in typed.read(connection, each, {}))
        return rows + [row for row in of_types if row["label"]]


def code_entry(code: ShownCode, curve: Curve | None) -> list[object]:
    """Its label, its free distance, its names, its encoders in octal, and what the look-up by rate says of it."""
    published = [origin for origin in code["provenance"] if origin["family"] == "published"]
    names = [code["name"], *(origin["reference"] for origin in published)]
    encoders = generators(code) if is_binary_convolutional(code) else []
    names += (standards := [standard for encoder in encoders for standard in encoder.standards])
    shown = [each for each in encoders if len(each.rows) * len(each.rows[0]) <= MAX_OCTAL_ENTRIES]
    octals = [each.octal() + (f", punctured {each.puncture}" if each.puncture else "") for each in shown]
    entry = [code["label"], distance_text(code), [*dict.fromkeys(filter(None, names))], [*dict.fromkeys(octals)]]
    return [*entry, curve.encoder.lengths_text, curve.gain_text, standards] if curve else [*entry]


def write_index(path: Path, content: object) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content, separators=(",", ":")), "utf-8")


def write_cells(catalog: Catalog, rows: Iterable[Row], site: PublishedSite, folder: Path) -> None:
    by_field: dict[int, list[list[object]]] = defaultdict(list)
    for row in rows:
        status = status_text(row["status"], row["search_seconds"])
        values = [row[key] for key in ("n", "k", "degree", "type", "label", "free_distance", "upper_bound")]
        grid = site.url("table", row["q"], degree=row["degree"], n=row["n"], type=row["type"])
        by_field[row["q"]].append([*values, status, grid])
    with catalog.database.reading() as connection:
        best = lookup.winners(connection, {"q =": 2, "degree >": 0}, SPECTRUM)
    rates = {f"{code['k']}/{code['n']}/{code['degree']}": code["label"] for code in best}
    general = {"fields": [*by_field], "rates": rates, "sizes": FIELD_SIZES}
    for name, content in ({f"gf{q}": by_field[q] for q in by_field} | general).items():
        write_index(folder / f"{name}.json", content)
