"""Finds the code that a person means by a label, a name or a part of one."""

from sqlite3 import Connection

from catalog.store.reading import lookup
from catalog.store.schema.stored_code import StoredCode
from ingest.lazy import deferred

with deferred():
    from ingest.constructions.published_lists import core_listings, listings


def _remoteness(code: StoredCode, text: str) -> int:
    references = [origin["reference"] for origin in code["provenance"] if origin["family"] == "published"]
    fitting = [name for name in (code["name"] or "", *references) if text.lower() in name.lower()]
    tests = (
        code["name"] == text,
        text in references,
        any(name in core_listings() or name not in listings() for name in fitting),
        bool(fitting),
        True,  # only a standard that uses it has the text
    )
    return tests.index(True)


def closest_named(codes: list[StoredCode], text: str) -> list[StoredCode]:
    """A whole name comes before a part, and the user's names and the core list before the rest of the literature."""
    if len(codes) < 2:
        return codes
    least = min(_remoteness(code, text) for code in codes)
    return [code for code in codes if _remoteness(code, text) == least]


def named(connection: Connection, text: str) -> list[StoredCode]:
    return [code for label in lookup.labels_named(connection, text) if (code := lookup.stored_code(connection, label))]


def meant_by(connection: Connection, text: str) -> list[StoredCode]:
    """The code with this label, or else those whose names fit best."""
    text = text.strip().encode(errors="replace").decode()[:1000]
    found = [code] if (code := lookup.stored_code(connection, text)) else named(connection, text) if text else []
    return closest_named(found, text)
