"""Catalogues of a released schema: reading leaves them alone, and an upgrade is all or nothing."""

import json
import os
import re
import resource
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from catalog import Catalog, InputError, certify, parse
from catalog.planning.merge import merge_jobs
from catalog.resources import shipped
from catalog.store.file import upgrade
from catalog.store.file.database import Database, schema_file
from catalog.store.schema import revisions
from catalog.store.schema.models import Base
from tests.support.helpers import DATA, dump, sql
from tools.write_schema import schema_text

RELEASED = DATA / "schema_0001.sqlite"
BINARY = "2.2.1.1.ee2069db6815"
SUMMARIES = ("best_codes", "smallest_fields")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "kept").mkdir()
    return shutil.copy(RELEASED, tmp_path / "kept" / "old.db")


def files(path):
    return {file.name: file.read_bytes() for file in path.parent.iterdir()}


def revision(path):
    return sql(path, "select version_num from alembic_version")[0][0]


def tighten(path):
    """What today's bounds add to the released summaries.

    No [96, 48, 25]_2, [5, 3, 3]_3 or MDS [9, 3]_7 code exists, and no (n, n - 1, 1) code of distance 3 with n > q.
    Sphere packing modulo shifts rules out a binary MDS (7, 3, 2) code.
    """
    sql(path, "update best_codes set upper_bound = 24, upper_bound_reason = 'sphere packing' where n = 96")
    cells = "upper_bound = 2, upper_bound_reason = 'distinct columns', is_optimal = 1"
    fields = "is_proved_smallest = (q = n)"
    if revision(path) != "0001":
        cells += """, status = 'optimal', upper_bound_proof = '{"formula":"distinct columns"}'"""
        fields += ", least_open_q = iif(q = n, null, n), is_char2_proved_smallest = 1"
    sql(path, f"update best_codes set {cells} where k = n - 1 and degree = 1 and n > q")
    still_open = "k = n - 1 and degree = 1 and n in (3, 4) and not is_proved_smallest"
    sql(path, f"update smallest_fields set {fields} where {still_open}")
    shapes = "(n, k, degree) in (values (5, 3, 1), (9, 3, 2), (9, 6, 2))"
    if revision(path) == "0001":
        sql(path, f"update smallest_fields set is_proved_smallest = 1 where property = 'mdp' and {shapes}")
    else:
        sql(path, "update smallest_fields set least_open_q = 3 where least_open_q = 2 and (n, k, degree) = (7, 3, 2)")
    return path


def forget_new_proofs(path):
    """Schema 0001 has no column for the proofs of the bounds that `tighten` adds."""
    sql(path, "update best_codes set upper_bound_proof = null where n = 96 or upper_bound_reason = 'distinct columns'")


def assert_keeps_every_row(path):
    with tempfile.TemporaryDirectory() as folder:
        assert_same_rows(path, tighten(shutil.copy(RELEASED, folder)))


def assert_same_rows(path, expected):
    for table in dump(expected).keys() - {"alembic_version"}:
        columns = ", ".join(column[1] for column in sql(expected, f"pragma table_info({table})"))
        order = "1, 2, 3, 4" if table in (*SUMMARIES, "searches") else "1" if table == "finished_jobs" else "rowid"
        query = f"select {columns} from {table} order by {order}"
        assert sql(path, query) == sql(expected, query) != [], table


def merge_payloads(connection):
    """An older file has no table of profiles, and so asks for no depth."""
    return [(job.kind, json.loads(job.payload or "{}") | {"depth": 0}) for job in merge_jobs(connection, 1)]


def read_everything(path):
    store = Catalog(path)
    with store.database.reading() as connection:
        jobs = merge_payloads(connection)
    codes = [store.best(2, 2, 1), store.get(BINARY), *store.table(3), *store.named("NASA")]
    return [len(store), *map(dict, codes), store.cell(2, 9, 1, 1), store.smallest_fields(), store.claims(), *jobs]


@pytest.mark.parametrize(
    "command",
    [
        ("best", "--q", 2, "--db"),
        ("best", "--q", 2, "--n", 9, "--k", 1, "--degree", 1, "--db"),
        ("show", BINARY, "--db"),
        ("export", BINARY, "--db"),
        ("claims", "--db"),
        ("verify", "--db"),
        ("certify", "-", "--db"),
        ("merge", "--jobs", 1, "--budget", 0.01),
    ],
    ids=lambda command: command[0],
)
def test_a_reading_command_leaves_a_released_catalogue_alone(run, old, command):
    result = run(*command, old, stdin="1, 1+D")
    assert (result.status, command[0]) == (1, "best") if 9 in command else result.status == 0, result.err
    assert command[0] != "certify" or str(old) in result.out
    assert files(old) == {"old.db": RELEASED.read_bytes()}


def test_the_api_reads_the_same_before_and_after_an_upgrade(old):
    read_everything(old)
    assert files(old) == {"old.db": RELEASED.read_bytes()}
    before = read_everything(tighten(old))
    assert Database(old).upgrade()
    forget_new_proofs(old)
    assert read_everything(old) == before


def test_a_reader_sees_the_models_and_what_an_upgrade_would_store(old):
    def seen():
        with Database(old).reading() as plain:
            for table in Base.metadata.tables.values():
                assert [c[0] for c in plain.execute(f"select * from {table.name}").description] == table.c.keys()
                yield plain.execute(
                    f"select * from {table.name} order by {', '.join(table.primary_key.columns.keys())}"
                ).fetchall()

    tighten(old)
    before = list(seen())
    Database(old).upgrade()
    forget_new_proofs(old)
    # SQL cannot work these out for an older file, so `smallest.read` does.
    sql(old, f"update smallest_fields set {' = null, '.join(revisions.ADDED_COLUMNS['smallest_fields'])} = null")
    sql(old, "delete from best_typed_codes")
    sql(old, "delete from best_profiles")
    assert list(seen()) == before


def test_new_columns_and_tables_need_only_be_listed(old, monkeypatch):
    with Database(old).reading() as connection:
        jobs = merge_payloads(connection)
    monkeypatch.setitem(revisions.ADDED_COLUMNS, "codes", revisions.ADDED_COLUMNS.get("codes", {}) | {"r": "n - k"})
    monkeypatch.setitem(revisions.ADDED_COLUMNS, "notes", dict.fromkeys(("label", "text"), "NULL"))
    assert Catalog(old).get(BINARY).r == 1
    with Database(old).reading() as connection:
        assert connection.execute("select label, text from notes").fetchall() == []
        assert merge_payloads(connection) == jobs


def test_a_reader_cannot_write(old):
    with pytest.raises(InputError, match="read-only"), Database(old).reading() as connection:
        connection.execute("delete from main.claims")


def test_the_command_upgrades_once_and_keeps_every_row(run, old):
    backup = old.with_name("old.db.0001.bak")
    assert run("upgrade", "--db", old, "--json").rows == [
        {"from": "0001", "to": revisions.REVISIONS[-1], "backup": str(backup)}
    ]
    assert_keeps_every_row(old)
    assert dump(backup) == dump(RELEASED) and run("verify", old).status == 0
    assert set(sql(old, "select is_optimal, status from best_codes")) == {(1, "optimal"), (0, "unsearched")}
    after = files(old)
    assert "nothing to do" in run("upgrade", "--db", old).out and files(old) == after and len(after) == 2
    assert run("upgrade").status == 2 and not Path("catalog.db").exists()


def test_a_catalogue_of_schema_0002_reads_and_verifies_the_same_before_and_after_its_upgrade(run, old, tmp_path):
    released = DATA / "schema_0002.sqlite"
    expected = tighten(shutil.copy(released, tmp_path / "expected.db"))
    read_everything(shutil.copy(released, old))
    assert run("verify", old).status == 0 and files(old) == {"old.db": released.read_bytes()}
    assert dump(Database(old).upgrade()) == dump(released) and revision(old) == revisions.REVISIONS[-1]
    assert_same_rows(old, expected)
    assert read_everything(old) == read_everything(expected) and run("verify", old).status == 0


def test_the_first_write_upgrades(old):
    store = Catalog(old, create=True)
    assert revision(old) == "0001"
    assert store.add(certify(parse("1, 1+D, D^3"))) == ["new"]
    assert revision(old) == revisions.REVISIONS[-1] and dump(old.with_name("old.db.0001.bak")) == dump(RELEASED)


def test_an_upgrade_computes_the_summaries_again(old):
    sql(old, "delete from smallest_fields where n = 4")
    sql(old, "update best_codes set upper_bound_reason = 'outdated'")
    Database(old).upgrade()
    assert_keeps_every_row(old)


def test_a_backup_is_private_and_is_neither_overwritten_nor_repeated(old):
    old.with_name("old.db.0001.bak").write_text("an earlier one")
    for _ in range(2):
        shutil.copy(RELEASED, old).chmod(0o600)
        assert Database(old).upgrade().stat().st_mode & 0o777 == 0o600
    assert files(old).keys() == {"old.db", "old.db.0001.bak", "old.db.0001.1.bak"}
    assert files(old)["old.db.0001.bak"] == b"an earlier one"


NEXT_MIGRATION = """
import os
import sqlalchemy as sa
from alembic import op
revision, down_revision = "next", "{latest}"
def upgrade():
    op.execute("pragma cache_size = 1")  # so that changed pages reach the file before the commit
    with op.batch_alter_table("codes", recreate="always") as table:
        table.add_column(sa.Column("note", sa.Text()))
    {then}
"""


@pytest.fixture
def next_schema(tmp_path, monkeypatch):
    """Installs a further migration, which rebuilds `codes` and then runs the given line."""
    released = revisions.REVISIONS

    def install(then="pass"):
        folder = tmp_path / "migrations"
        shutil.copytree(shipped("migrations"), folder, dirs_exist_ok=True)
        (folder / "versions" / "next.py").write_text(NEXT_MIGRATION.format(latest=released[-1], then=then))
        monkeypatch.setattr(upgrade, "shipped", lambda _: folder)
        monkeypatch.setattr(revisions, "REVISIONS", (*released, "next"))
        return folder

    return install


def test_a_migration_can_rebuild_codes(old, tmp_path, next_schema):
    def rules(path):
        statements = sql(path, "select sql from sqlite_master where sql is not null and name != 'mine'")
        # A column that was added in place has its constraint beside it, and a rebuild gives that a line.
        lines = (
            line
            for (text,) in statements
            for line in re.split(r"\n|, (?=is_|events|bit_errors|quantum |further_)| (?=CONSTRAINT)", text)
        )
        return {line.strip(", \t").replace('"', "") for line in lines}

    fresh = Database(tmp_path / "fresh.db", create=True).path
    sql(old, "create view mine as select label from codes")
    next_schema()
    Database(old).upgrade()
    assert rules(old) ^ rules(fresh) == {"note TEXT"}
    assert_keeps_every_row(old)
    assert sql(old, "select count(*) from mine") == sql(RELEASED, "select count(*) from codes")
    with pytest.raises(sqlite3.IntegrityError, match="FOREIGN KEY"), Database(old).writing() as connection:
        connection.execute("delete from codes")


@pytest.mark.parametrize(
    ("then", "cause"),
    [
        ("op.execute('delete from nowhere')", "no such table: nowhere"),
        ("op.execute('delete from codes where q = 3')", "name a code that is missing"),
        ("op.execute('update exhaustions set unreached = 2')", "exceeds the bound"),
        ("1 / 0", "division by zero"),
    ],
)
def test_a_failing_migration_is_explained_and_leaves_nothing(run, old, next_schema, then, cause):
    next_schema(then)
    for command in (("upgrade",), ("ingest", "--q", 3, "--family", "sgr")):
        result = run(*command, "--db", old)
        assert result.status == 2 and cause in result.err and "unchanged" in result.err
    assert files(old).keys() == {"old.db"} and dump(old) == dump(RELEASED)


def test_a_kill_in_a_migration_loses_nothing(old, next_schema):
    folder = next_schema("os.kill(os.getpid(), 9)")
    script = (
        "from catalog.store.file import upgrade; upgrade.revisions.REVISIONS += ('next',); "
        f"upgrade.shipped = lambda _: {str(folder)!r}; upgrade.migrate(upgrade.Path({str(old)!r}))"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == -signal.SIGKILL
    assert files(old)["old.db"] != RELEASED.read_bytes() and "old.db-journal" in files(old)
    assert Catalog(old).get(BINARY) and dump(old) == dump(RELEASED)
    next_schema()
    Database(old).upgrade()
    assert_keeps_every_row(old)
    assert files(old).keys() == {"old.db", "old.db.0001.bak"}


def test_an_upgrade_without_room_for_its_backup_is_refused(old):
    result = subprocess.run(
        [sys.executable, "-m", "catalog", "upgrade", "--db", old],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 2 and "free some space" in result.stderr and "Traceback" not in result.stderr
    assert files(old) == {"old.db": RELEASED.read_bytes()}


def test_two_upgrades_at_once_make_one_backup(old):
    command = [sys.executable, "-m", "catalog", "upgrade", "--db", old]
    with subprocess.Popen(command) as first, subprocess.Popen(command) as second:
        assert (first.wait(), second.wait()) == (0, 0)
    assert files(old).keys() == {"old.db", "old.db.0001.bak"}
    assert_keeps_every_row(old)


@contextmanager
def read_only_copy(path, file_mode=0o444):
    """Of the file and its neighbours. Permissions do not bind root, so root reads as nobody."""
    user = os.geteuid()
    with tempfile.TemporaryDirectory() as name:
        for file in path.parent.iterdir():
            Path(shutil.copy(file, name)).chmod(file_mode)
        Path(name).chmod(0o555)
        os.seteuid(user or 65534)
        try:
            yield Path(name, path.name)
        finally:
            os.seteuid(user)


def test_a_read_only_disk_can_be_read_and_refuses_an_upgrade(old):
    expected = read_everything(old)
    with read_only_copy(old) as copy:
        assert read_everything(copy) == expected
        with pytest.raises(InputError, match=r"read-only|writable"):
            Database(copy).upgrade()


@pytest.mark.parametrize("file_mode", [0o444, 0o666])
def test_a_killed_writers_journal_on_a_read_only_disk_is_explained(old, tmp_path, file_mode):
    with closing(sqlite3.connect(shutil.copy(old, tmp_path / "old.db"))) as writer:
        writer.executescript("pragma cache_size = 1; begin; delete from provenance; update matrices set witness = ''")
        for name in ("old.db", "old.db-journal"):  # as a kill would leave them
            shutil.copy(tmp_path / name, old.parent)
    with read_only_copy(old, file_mode) as copy, pytest.raises(InputError, match=r"together with old\.db-journal"):
        Catalog(copy)
    assert Catalog(old).get(BINARY).provenance and files(old) == {"old.db": RELEASED.read_bytes()}


ADDITIONS = """
    create table log (what text);
    create table favourites (label text references codes (label));
    insert into favourites values ('no such code');
    alter table best_codes add column "my, note" text collate nocase default '(' check (length("my, note") < 99);
    alter table best_codes add column gap as (upper_bound - free_distance);
    alter table exhaustions add column checked integer not null default 0;
    alter table smallest_fields add column seen;
    alter table codes add column stars integer;
    update best_codes set "my, note" = label;
    update exhaustions set checked = candidates;
    update smallest_fields set seen = q || property;
    update codes set stars = n;
    create index by_rate on best_codes (1.0 * k / n) where gap > 0;
    create index by_cost on exhaustions (-seconds);
    create view notes as select "my, note", gap from best_codes;
    create view broken as select * from gone;
    create trigger no_writes instead of insert on notes begin select raise(abort, 'no'); end;
    create trigger gained after insert on best_codes begin insert into log values (new.label); end;
    create trigger lost after delete on BEST_CODES begin insert into log values ('lost'); end;
    create trigger proved after insert on exhaustions begin insert into log values ('proved'); end;
"""


@pytest.mark.parametrize("released", ["0001", "0002"])
def test_an_upgrade_keeps_what_the_owner_added(old, released):
    def owned():
        queries = [
            "select name, sql from sqlite_master where name in ('by_rate', 'by_cost', 'notes', 'broken', 'no_writes',"
            " 'gained', 'lost', 'proved')",
            'select label, "my, note", gap = upper_bound - free_distance from best_codes',
            "select candidates, checked from exhaustions",
            "select q, property, seen from smallest_fields",
            "select label, stars from codes",
            "select * from favourites",
        ]
        return [sorted(sql(old, query)) for query in queries]

    with closing(sqlite3.connect(shutil.copy(DATA / f"schema_{released}.sqlite", old))) as connection:
        connection.executescript(ADDITIONS)
    before = owned()
    Database(old).upgrade()
    assert owned() == before and len(before[0]) == 8 and all(before) and sql(old, "select * from log") == []
    Catalog(old).add(code := certify(parse("1, 1+D, D^7")))
    assert sql(old, "select * from log") == [(code.label,)]
    with pytest.raises(sqlite3.IntegrityError, match="CHECK"):
        sql(old, """update best_codes set "my, note" = hex(zeroblob(99))""")


@pytest.mark.parametrize(
    ("addition", "named"),
    [
        ("alter table codes add column Quantum", "codes.quantum"),
        ("create table proof_parts (mine)", "proof_parts"),
        ("create view quantum_codes as select 1", "view quantum_codes"),
    ],
)
def test_an_addition_that_cannot_be_kept_is_named_and_nothing_changes(run, old, addition, named):
    sql(old, addition)
    before, result = files(old), run("upgrade", "--db", old)
    assert result.status == 2 and f"your {named} cannot be kept" in result.err and files(old) == before


def test_a_file_in_wal_mode_is_read_in_a_read_only_folder(old):
    expected = read_everything(old)
    sql(old, "pragma journal_mode = wal")
    with read_only_copy(old) as copy:
        assert read_everything(copy) == expected
        with pytest.raises(InputError, match=r"read-only|writable"):
            Database(copy).upgrade()


def test_a_write_ahead_log_that_cannot_be_read_is_never_passed_over(old, tmp_path):
    with closing(sqlite3.connect(shutil.copy(old, tmp_path / "old.db"))) as writer:
        writer.executescript("pragma journal_mode = wal; delete from claims")
        for name in ("old.db", "old.db-wal"):
            shutil.copy(tmp_path / name, old.parent)
    with read_only_copy(old) as copy, pytest.raises(InputError, match=r"together with old\.db-wal"):
        Catalog(copy)


def test_a_new_file_has_the_schema_that_the_migrations_make():
    def lines(text):  # Alembic lists the constraints of a table that it rebuilds in any order
        return sorted(sorted(line.strip(" ,\t") for line in statement.splitlines()) for statement in text.split(";"))

    assert lines(schema_file().read_text("utf-8")) == lines(schema_text()), "Run python -m tools.write_schema."
