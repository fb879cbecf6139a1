"""The released schemas, and how a reader sees each of them as the current one without writing to the file."""

import sqlite3
from pathlib import Path

from catalog.store.schema.literature import PUBLISHED_COLUMNS
from catalog.store.schema.rows import ProfileRow
from catalog.store.schema.stored_code import ENCODER_SPECTRA, ERASURE_FLAGS, HERMITIAN_FLAGS
from ingest.cells import Cell, fields_to
from ingest.errors import require
from ingest.results import Question

# Oldest first. Known here so that reading never pays for importing Alembic.
REVISIONS = ("0001", "0002", "0003", "0004")
# "CODE" in the SQLite header marks a catalogue, whatever the file is called.
APPLICATION_ID = 0x434F4445

_IS_SQUARE = f"q IN {tuple(q * q for q in fields_to(256))}"
# Each column added since 0001, in the models' order, with the SQL that stands for it in a file that lacks it.
# A table that the file lacks is empty, so list a new one as dict.fromkeys(("its", "columns"), "NULL").
ADDED_COLUMNS: dict[str, dict[str, str]] = {
    "codes": {
        **dict.fromkeys((*ERASURE_FLAGS, *ENCODER_SPECTRA), "NULL"),
        **dict.fromkeys(HERMITIAN_FLAGS, f"iif({_IS_SQUARE}, NULL, 0)"),
        "quantum": f"iif(is_dual_containing OR {_IS_SQUARE}, NULL, '[]')",
        "further_types": "NULL",
    },
    "best_codes": {
        "status": "CASE WHEN is_optimal THEN 'optimal' ELSE 'unsearched' END",
        "search_seconds": "0.0",
        **PUBLISHED_COLUMNS,
        "upper_bound_proof": "NULL",
        **dict.fromkeys(ERASURE_FLAGS, "NULL"),
    },
    "smallest_fields": dict.fromkeys(("least_open_q", "char2_q", "char2_label", "is_char2_proved_smallest"), "NULL"),
    "claims": {"kind": "NULL"},
    "searches": dict.fromkeys(("q", "n", "k", "degree", "job", "reached", "seconds"), "NULL"),
    "typed_searches": dict.fromkeys(("type", *Cell._fields, "job", "reached", "seconds"), "NULL"),
    "best_typed_codes": dict.fromkeys(
        (
            "type",
            *Cell._fields,
            "label",
            "free_distance",
            "upper_bound",
            "upper_bound_reason",
            "status",
            "search_seconds",
        ),
        "NULL",
    ),
    "best_profiles": dict.fromkeys(ProfileRow.__annotations__, "NULL"),
    "exhaustions": {"search": "NULL", "parts": "NULL", "is_recorded": "0", "checker_seconds": "NULL"},
    "proof_plans": dict.fromkeys((*Question._fields, "search", "splits", "estimate"), "NULL"),
    "proof_parts": dict.fromkeys((*Question._fields, "part", "search", "candidates", "seconds", "is_recorded"), "NULL"),
}


def revision_of(connection: sqlite3.Connection, path: Path) -> str | None:
    """The schema revision; None for an empty file. Refuses a file that this program must not touch."""
    tables = {name for (name,) in connection.execute("SELECT name FROM main.sqlite_master")}
    if not tables:
        return None
    require(
        connection.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID and "alembic_version" in tables,
        f"{path} is a database of something else. It was left untouched; choose another with --db.",
    )
    revision = str(connection.execute("SELECT max(version_num) FROM alembic_version").fetchone()[0])
    require(
        revision in REVISIONS,
        f"{path} has schema {revision}, which is newer than this program's {REVISIONS[-1]}. "
        "It was left untouched; upgrade catalog to open it.",
    )
    return revision


def show_current_schema(connection: sqlite3.Connection) -> None:
    """Hides each outdated table behind a temporary view of the same name, which only this connection sees.

    A view has no rowid; `main.TABLE` is the stored table. Call this before `PRAGMA query_only`.
    """
    for table, added in ADDED_COLUMNS.items():
        stored = [column[1] for column in connection.execute(f"PRAGMA main.table_info({table})")]
        if missing := [f'{value} AS "{column}"' for column, value in added.items() if column not in stored]:
            kept = ['"' + column.replace('"', '""') + '"' for column in stored]
            source = f"FROM main.{table}" if stored else "WHERE 0"
            connection.execute(f"CREATE TEMP VIEW IF NOT EXISTS {table} AS SELECT {', '.join(kept + missing)} {source}")
