"""The edition of a catalogue: a digest of what it says, by which a "best known" can be cited."""

import hashlib
from contextvars import Context

from catalog.store.file.database import Database
from catalog.store.file.remembered import Remembered

# A label stands for its matrices, and the best codes of a type follow from these tables. Timings and the order in which
# rows arrived say nothing about a code.
_TABLES = ("codes", "provenance", "best_codes", "smallest_fields", "exhaustions", "claims")
_LEFT_OUT = ("id", "seconds", "search_seconds")


@Remembered
def _digest(database: Database) -> str:
    total = 0
    with database.reading() as connection:
        for table in _TABLES:
            names = [column[0] for column in connection.execute(f"select * from {table} limit 0").description]
            values = " || ',' || ".join(f'quote("{name}")' for name in names if name not in _LEFT_OUT)
            rows = connection.execute(f"select cast('{table} ' || {values} as blob) from {table}")
            total += sum(int.from_bytes(hashlib.sha256(row).digest()) for (row,) in rows)
    return hashlib.sha256(str(total).encode()).hexdigest()[:12]


def edition(database: Database) -> str:
    """Empty while a large catalogue is being written. It reveals no row, so its reads are nobody's to permit."""
    digest, is_current = Context().run(_digest, database)
    return digest if is_current else ""
