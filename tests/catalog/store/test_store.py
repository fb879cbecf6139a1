import os
import sqlite3
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import create_engine, inspect, select

from catalog import Catalog, Code, certify, parse
from catalog.planning.ingest import ingest_jobs
from catalog.resources import shipped
from catalog.store.collector import Summary, collect
from catalog.store.file.database import Database
from catalog.store.schema.models import Base, CodeRow, JsonText, MatricesRow
from catalog.store.schema.plain import JSON_COLUMNS
from catalog.store.schema.revisions import REVISIONS
from catalog.store.schema.stored_code import ConflictError, merit
from ingest.constructions import family_named
from ingest.constructions.family import Request
from ingest.job import Job, Outcome
from ingest.results import Entry, Exhaustion
from ingest.running.handlers import run_job
from ingest.running.pool import run_locally
from tests.support.helpers import dump, reference_codes, sql

CODE = Code.from_dict(next(e for e in reference_codes("paper_examples") if e["name"] == "Hurley Example 3.9"))


def test_the_models_equal_the_migration(tmp_path):
    def checks(connection):
        found = {table: inspect(connection).get_check_constraints(table) for table in Base.metadata.tables}
        return {(table, c["name"], c["sqltext"]) for table, listed in found.items() for c in listed}

    path = Database(tmp_path / "a.db", create=True).path
    with create_engine(f"sqlite:///{path}").connect() as migrated, create_engine("sqlite://").begin() as direct:
        assert compare_metadata(MigrationContext.configure(migrated), Base.metadata) == []
        Base.metadata.create_all(direct)
        assert checks(migrated) == checks(direct) != set()
        indexes = "select sql from sqlite_master where type = 'index'"  # Alembic ignores their conditions
        assert set(migrated.exec_driver_sql(indexes)) == set(direct.exec_driver_sql(indexes))
    scripts = ScriptDirectory(str(shipped("migrations"))).walk_revisions()
    assert tuple(script.revision for script in scripts)[::-1] == REVISIONS


@pytest.mark.parametrize(
    "statement",
    [
        "update codes set k = n",
        "update codes set free_distance = free_distance - 1",
        "update codes set is_mds = 1 - is_mds",
        "update best_codes set upper_bound = 0",
        "update best_codes set status = 'searched' where is_optimal",
        "update best_codes set status = 'optimal' where not is_optimal",
        "update best_codes set status = 'open' where not is_optimal",
        "delete from codes",
    ],
)
def test_constraints_refuse_nonsense(gf8, statement):
    with pytest.raises(sqlite3.IntegrityError):
        sql(gf8, statement)


def test_the_plain_reader_decodes_as_the_models_do(gf8):
    columns = [column for table in Base.metadata.tables.values() for column in table.c]
    assert {column.name for column in columns if isinstance(column.type, JsonText)} == JSON_COLUMNS
    stored = Catalog(gf8).best(8, 7, 4, 2)
    with create_engine(f"sqlite:///{gf8}").connect() as connection:
        query = select(CodeRow.__table__, *MatricesRow.__table__.c[1:]).join(MatricesRow)
        (modelled,) = map(dict, connection.execute(query.where(CodeRow.label == stored.label)).mappings())
    assert repr({key: stored[key] for key in modelled}) == repr(modelled)


def test_knowledge_only_tightens(tmp_path):
    store = Catalog(tmp_path / "a.db", create=True)
    loose, exact = certify(CODE, budget=0), certify(CODE)
    assert store.add(loose) == ["new"]
    assert store.best(2, 7, 4, 3).free_distance is None
    assert store.add(exact, loose) == ["tightened", "known"]
    stored = store.best(q=2, n=7, k=4, degree=3)
    assert (stored.free_distance, stored["column_distances"], stored.code) == (4, [3, 4], CODE)
    assert stored.evidence["free_distance_lower"]["method"] == "search"


@pytest.mark.parametrize(
    "change", [{"free_distance_lower": 5, "free_distance_upper": 5}, {"column_distances": [2]}, {"is_mdp": True}]
)
def test_a_contradiction_reports_both_and_overwrites_nothing(tmp_path, change):
    store = Catalog(tmp_path / "a.db", create=True)
    store.add(certify(CODE))
    before = dump(tmp_path / "a.db")
    with pytest.raises(ConflictError, match=r"stored .* new"):
        store.add_entries([Entry(certify(CODE).to_dict() | change, [])])
    assert dump(tmp_path / "a.db") == before


@pytest.mark.parametrize("kind", ["certificate", "exhaustion"])
def test_a_contradiction_in_a_batch_fails_only_its_own_job(tmp_path, kind):
    first, last = (certify(code).to_dict() for code in (CODE, parse("1, 1+D")))
    good = [Outcome(Job("build", "", {"label": c["label"]}, 1), [Entry(c, [])]) for c in (first, last)]
    innocent = Entry(certify(parse("1, 1+D, D")).to_dict(), [])
    bad = Outcome(Job("bad", "", {}, 1), [innocent], notes=["untrue"])
    if kind == "certificate":
        bad.entries.append(Entry(first | {"column_distances": [2]}, []))
    else:
        bad.exhaustions.append(Exhaustion(2, 7, 4, 3, "free_distance", 4, 1, 1.0))
    summary = Summary()
    collect(Database(tmp_path / "a.db", create=True), [good[0], bad, good[1]], summary)
    collect(Database(tmp_path / "b.db", create=True), good, Summary())
    assert (summary.new, summary.notes, len(summary.failures)) == (2, [], 1) and CODE.label in summary.failures[0]
    assert dump(tmp_path / "a.db") == dump(tmp_path / "b.db")


def test_best_means_distance_then_flags_then_profile_then_label():
    keys = ("free_distance_lower", "is_strongly_mds", "is_mdp", "column_distances", "label")
    ranked = [(7, 0, 0, [1], "z"), (6, 1, 0, [1], "y"), (6, None, 1, [1], "x"), (6, 0, 0, [3, 5], "w")]
    ranked += [(6, 0, 0, [3, 4, 6], "u"), (6, 0, 0, [3, 4, 6], "v"), (6, 0, 0, [3], "a")]
    rows = [dict(zip(keys, row, strict=True)) for row in ranked]
    assert sorted(rows[1::2] + rows[::2], key=merit) == rows


def _dies_on_length_five(job):
    if (job.arguments["n"], job.arguments["k"]) == (5, 2):
        os._exit(1)
    return run_job(job)


def test_a_failing_job_and_a_dying_worker_lose_no_other_job(tmp_path):
    jobs = list(ingest_jobs(family_named("chan-xiong"), Request(7, 2)))
    jobs[1].arguments["degree"] = 99
    summary = Summary()
    collect(Database(tmp_path / "a.db", create=True), run_locally(jobs, 2, _dies_on_length_five), summary)
    assert (summary.new, len(summary.failures)) == (len(jobs) - 2, 2)
    assert "needs k > degree" in summary.failures[0] and "died" in summary.failures[1]


def test_what_is_no_catalogue_is_refused_and_untouched(run, gf8):
    Path("notes.txt").write_text("not a database, but long enough to have a header " * 9)
    sql("other.db", "create table codes (x)")
    sql(gf8, "update alembic_version set version_num = '9999'")
    for name, message in (("notes.txt", "not a catalogue"), ("other.db", "something else"), (gf8, "newer")):
        before = Path(name).read_bytes()
        for command in (("ingest", "--q", 3), ("best", "--q", 3)):
            result = run(*command, "--db", name)
            assert result.status == 2 and message in result.err
        assert Path(name).read_bytes() == before
