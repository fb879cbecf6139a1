"""Alters each column of the schema. docs/certified.md says which check must notice, or that none can."""

import json
import re
import shutil
import sqlite3

import pytest

from catalog.store.schema.models import Base, JsonText
from catalog.store.schema.stored_code import HERMITIAN_FLAGS
from catalog.verify.tables.database import verify_database
from tests.support import forgery
from tests.support.commands import run_command
from tests.support.helpers import ROOT, sql

COLUMNS = [(table.name, column.name) for table in Base.metadata.sorted_tables for column in table.columns]
# The row to alter is the first, in this order, that has a value.
ORDER = {
    "codes": f"label != '{forgery.PUBLISHED}'",
    "matrices": f"label != '{forgery.PUBLISHED}'",
    "provenance": "family != 'derived', family != 'published'",
    "best_codes": "search_seconds = 0",
    "smallest_fields": "least_open_q is null",
    "claims": "kind != 'misprint'",
}


UNEXAMINED = (*HERMITIAN_FLAGS, "quantum", "further_types")


def documented():
    """(table, column, level) for each name in the table of the docs."""
    section = (ROOT / "docs" / "certified.md").read_text().split("### What is checked")[1].split("\n#")[0]
    for table, *cells in re.findall(r"^\| `(\w+)` \|(.*)\|(.*)\|(.*)\|$", section, re.M):
        for level, cell in zip(("plain", "deep", "trusted"), cells, strict=True):
            yield from ((table, column, level) for column in re.findall(r"`(\w+)`", cell))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return forgery.build(tmp_path_factory.mktemp("columns") / "catalog.db")


def alterations(column, value, others):
    yield f"x{value}"
    # A merge may leave a parent out, and an upgrade leaves these columns null, which claims nothing.
    if column.nullable and column.table.name != "provenance" and column.name not in UNEXAMINED:
        yield None
    if isinstance(column.type, JsonText):
        numbers = [(place, leaf) for place, leaf in forgery.leaves(json.loads(value)) if type(leaf) is int]
        for place, leaf in numbers[:1] + numbers[-1:]:
            yield json.dumps(forgery.replaced(json.loads(value), place, leaf ^ 1))
    elif isinstance(value, str):
        yield from others[:1]
    else:
        yield from (value + 1, value - 1)


def first_failure(path, table):
    """One that names the table, if there is any."""
    said = ""
    for report in verify_database(path):
        said = " ".join(report.failures.values()) or said
        if table in said:
            break
    return said


def test_the_docs_place_each_column_once_and_the_catalogue_is_sound(original):
    assert sorted(row[:2] for row in documented()) == sorted(COLUMNS)
    assert run_command("verify", "--deep", "--jobs", 1, "--db", original).status == 0


@pytest.mark.parametrize(("table", "name"), sorted(set(COLUMNS) - {r[:2] for r in documented() if r[2] == "trusted"}))
def test_an_altered_column_fails(original, tmp_path, table, name):
    column, path, is_named = Base.metadata.tables[table].c[name], tmp_path / "catalog.db", False
    keys = ", ".join(key.name for key in column.table.primary_key)
    query = f"select {name}, {keys} from {table} where {name} is not null order by {ORDER.get(table, keys)}, {keys}"
    (value, *key), *rest = sql(original, query)
    for altered in alterations(column, value, [row[0] for row in rest if row[0] != value]):
        shutil.copy(original, path)
        try:
            where = f"({keys}) = ({', '.join('?' * len(key))})"
            forgery.forge(path, f"update {table} set {name} = ? where {where}", altered, *key)
        except sqlite3.IntegrityError:  # another row has that key
            continue
        said = first_failure(path, table)
        is_named |= table in said
        if not said:
            assert (table, name, "deep") in documented(), f"{value!r} became {altered!r} unnoticed"
            assert run_command("verify", "--deep", "--jobs", 1, "--db", path).status == 1, altered
    assert is_named
