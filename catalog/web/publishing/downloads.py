"""The database and its main tables, as files for download."""

import csv
import gzip
import io
from pathlib import Path
from typing import NamedTuple

from catalog.formats.tables import defuse_rows
from catalog.store.file.database import Database

MAX_FILE_BYTES = 24_000_000
TABLES = {
    "best_codes": "the best code, the upper bound and the status of each cell",
    "best_typed_codes": "the same among the self-dual, dual-containing or LCD codes",
    "best_profiles": "the greatest column distances of each rate and field, by depth",
    "odp_codes": "the codes with an optimum distance profile",
    "codes": "every code, with its distances and flags",
    "smallest_fields": "the smallest field for each property",
    "quantum_codes": "the quantum codes",
    "claims": "the papers' statements, and the verdicts",
    "exhaustions": "the exhaustive searches behind the bounds",
}


class Download(NamedTuple):
    """A file that is too large for a free host comes in `parts`, which are joined end to end."""

    name: str
    size: int
    parts: list[str]


def _write(folder: Path, name: str, content: bytes) -> Download:
    starts = range(0, max(len(content), 1), MAX_FILE_BYTES)
    parts = [f"{name}.{number:03}" for number in range(1, len(starts) + 1)] if starts[1:] else [name]
    for part, start in zip(parts, starts, strict=True):
        (folder / part).write_bytes(content[start : start + MAX_FILE_BYTES])
    return Download(name, len(content), parts)


def _csv(database: Database, table: str) -> bytes:
    with database.reading() as connection:
        rows, text = connection.execute(f"select * from {table}"), io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([[column[0] for column in rows.description], *rows])
    return defuse_rows(text.getvalue()).encode()


def write_downloads(database: Database, folder: Path) -> dict[str, Download]:
    """By table, and under `database` the whole file."""
    folder.mkdir(exist_ok=True)
    whole = _write(folder, "catalog.db.gz", gzip.compress(database.path.read_bytes(), 6, mtime=0))
    with database.reading() as connection:
        stored = {name for (name,) in connection.execute("select name from main.sqlite_master")}
    tables = [table for table in TABLES if table in stored]
    return {"database": whole} | {table: _write(folder, f"{table}.csv", _csv(database, table)) for table in tables}
