"""A catalogue of schema 0003 goes on where it stopped, and repeats none of its work."""

import shutil

import pytest

from catalog import Catalog
from catalog.running.run import Run
from tests.support.helpers import DATA, dump, sql

RELEASED = DATA / "schema_0003.sqlite"
# The commands that wrote it.
FINISHED = [
    "ingest --q 3 --max-n 3 --max-degree 2",
    "search --q 2 --n 3 --k 2 --degree 4 --type dual-containing",
    "search --n 3 --max-degree 1 --target mdp",
    "search --q 2 --n 2 --k 1 --degree 3 --target spectrum",
    "search --q 7 --n 3 --k 1 --degree 1 --target reverse-mdp",
    "search --q 2 --n 7 --k 3 --degree 9 --budget 0.2 --parts 2",
    "derive --q 3 --max-n 4 --max-degree 1",
    "refine --budget 0.5",
]
HALF_PROVED = "search --q 2 --n 2 --k 1 --degree 21 --exhaustive --budget 600"


@pytest.fixture
def jobs(monkeypatch):
    """Those that are run, on a copy of the catalogue."""
    shutil.copy(RELEASED, "catalog.db")
    seen, execute = [], Run.execute
    monkeypatch.setattr(Run, "execute", lambda run, jobs: seen.extend(jobs) or execute(run, jobs))
    return seen


def test_it_is_read_as_it_is_and_its_upgrade_keeps_every_row(run, jobs):
    before = dump("catalog.db")
    assert Catalog().best(2, 3, 2, 4, type="dual-containing").is_optimal and run("verify").status == 0
    assert dump("catalog.db") == before and run("upgrade").status == 0 == run("verify").status
    for table in before.keys() - {"alembic_version"}:
        columns = ", ".join(column[1] for column in sql(shutil.copy(RELEASED, "old.db"), f"pragma table_info({table})"))
        query = f"select {columns} from {table}"
        assert set(sql("catalog.db", query)) >= set(sql("old.db", query)), table


@pytest.mark.parametrize("command", FINISHED)
def test_a_finished_command_repeats_no_job(run, jobs, command):
    finished = {key for (key,) in sql("catalog.db", "select key from finished_jobs")}
    assert run(*command.split(), "--jobs", 1).status == 0
    assert not finished & {job.key for job in jobs}
    # What a later release has added: a type, families, listings, records, and block codes as parents.
    added = ("published", "records", "vandermonde", "justesen", "reed-muller", "partial-simplex")
    is_new = (*added, *["block"] * command.startswith("derive")).__contains__
    assert [job.key for job in jobs if job.arguments.get("types") != ["systematic"] and not is_new(job.family)] == []


def test_a_proof_runs_only_its_missing_parts(run, jobs):
    stored = {part for (part,) in sql("catalog.db", "select part from proof_parts")}
    assert "Proved by exhaustive search" in run(*HALF_PROVED.split(), "--jobs", 1).err
    first, *jobs = jobs  # the budget is new, so the quick searches have another go
    assert (first.kind, {job.kind for job in jobs}, len(stored)) == ("search", {"parts"}, 66)
    assert sorted(part for job in jobs for part in job.arguments["parts"]) == sorted({*range(128)} - stored)
    assert Catalog().best(2, 2, 1, 21).is_optimal
