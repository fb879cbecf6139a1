import json
import subprocess
import sys
from pathlib import Path

import pytest

from catalog.resources import example_catalogue
from ingest.bounds import strongly_mds_depth
from ingest.running import handlers
from tests.support.helpers import dump, sql

STANDARD = {"q": 2, "generator": [[[1, 0, 1], [1, 1, 1]]], "name": "(5, 7)"}


def test_the_main_question_by_command_and_by_sql(run, gf8):
    (row,) = run("best", "--q", 8, "--n", 7, "--k", 4, "--degree", 2, "--json").rows
    assert (row["free_distance"], row["is_strongly_mds"], row["is_mdp"], row["is_optimal"]) == (6, True, True, True)
    query = "select label, free_distance, is_strongly_mds, is_mdp from best_codes where (q,n,k,degree) = (8,7,4,2)"
    assert sql(gf8, query) == [(row["label"], 6, 1, 1)]
    assert run("show", row["label"], "--json").rows == [row]
    assert "G(D)" in run("show", row["label"]).out


def test_best_filters(run, gf8):
    def degrees(*options):
        return [row["degree"] for row in run("best", "--q", 8, "--n", 7, "--k", 4, "--json", *options).rows]

    assert degrees() == [4, 3, 2, 1, 0]
    assert degrees("--max-degree", 2)[0] == degrees("--strongly-mds")[0] == degrees("--mdp")[0] == 2
    assert "rules it out" in run("best", "--q", 8, "--n", 6, "--k", 3, "--degree", 3, "--mds").err
    assert run("best", "--q", 8, "--n", 99, "--k", 4).status == run("show", "8.7.4.2.nothing").status == 1


def test_a_second_ingest_adds_nothing(run, gf8):
    before = dump(gf8)
    (summary,) = run("ingest", "--q", 8, "--json").rows
    assert summary["new"] == summary["failed"] == 0 < summary["known"]
    assert dump(gf8) == before


def test_size_limits_and_the_number_of_workers(run):
    for workers in (1, 2):
        run("ingest", "--q", 7, "--max-n", 5, "--max-degree", 1, "--jobs", workers, "--db", f"{workers}.db")
    assert sql("1.db", "select max(n), max(degree) from codes") == [(5, 1)]
    assert dump("1.db") == dump("2.db")


def test_a_failed_job_fails_the_run_and_is_tried_again(run, monkeypatch):
    real = handlers.certify
    with monkeypatch.context() as patch:
        patch.setattr(handlers, "certify", lambda code, *a, **k: 1 / 0 if code.n == 3 else real(code, *a, **k))
        result = run("ingest", "--q", 5, "--family", "chan-xiong", "--jobs", 1, "--json")
    assert (result.status, result.rows[0]["failed"]) == (1, 1) and "ZeroDivisionError" in result.err
    assert run("ingest", "--q", 5, "--family", "chan-xiong", "--json").rows[0]["new"] == 1


@pytest.mark.parametrize("command", [("best", "--q", 8), ("show", "x"), ("serve",)])
def test_a_missing_database_is_explained_and_not_created(run, command):
    result = run(*command, "--db", "missing.db")
    assert result.status == 2 and "catalog ingest" in result.err
    assert list(Path().iterdir()) == []


def test_a_bad_field_creates_nothing(run):
    result = run("ingest", "--q", 6)
    assert result.status == 2 and "6 is not a prime power" in result.err
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("text", [json.dumps([STANDARD] * 2, indent=1), "\n".join([json.dumps(STANDARD)] * 2)])
def test_certify_reads_arrays_and_lines(run, text):
    assert [row["free_distance"] for row in run("certify", "-", "--json", stdin=text).rows] == [5, 5]
    assert list(Path().iterdir()) == []


def test_add_stores_all_or_nothing(run, monkeypatch):
    monkeypatch.setenv("CATALOG_DB", "mine.db")
    result = run("add", "-", stdin=json.dumps([STANDARD, {"q": 2, "name": "odd", "generator": [[1, 2]]}]))
    assert result.status == 2 and "Entry 2 (odd)" in result.err and not Path("mine.db").exists()
    assert [run("add", "-", "--json", stdin=json.dumps(STANDARD)).rows[0]["status"] for _ in range(2)] == [
        "new",
        "known",
    ]
    assert sql("mine.db", "select name, free_distance from codes") == [("(5, 7)", 5)]


def test_construct_stores_only_when_asked(run):
    words = ("construct", "sgr", "--n", 2, "--k", 1, "--degree", 1)
    assert run(*words).status == 0 and not Path("catalog.db").exists()
    assert run(*words, "--add").status == 0
    assert sql("catalog.db", "select family, reference from provenance") == [("sgr", "Theorem 3.3")]


def test_a_name_cannot_steer_the_terminal(run):
    out = run("certify", "-", stdin=json.dumps(STANDARD | {"name": "[red]\x1b[2J"})).out
    assert "[red]" in out and "\x1b" not in out


@pytest.mark.parametrize("words", ["--help", "best --q 8 --n 7 --k 4", "show 8.7.4.2.3d4e104f0bb5"])
def test_reading_imports_no_heavy_library(gf8, words):
    command = [sys.executable, "-X", "importtime", "-m", "catalog", *words.split()]
    result = subprocess.run(command, cwd=gf8.parent, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported and not imported & {"numba", "galois", "numpy", "sqlalchemy", "datasette"}


def test_a_rank_by_profile_prefers_the_better_profile(run):
    for cell in [(256, 3, 2, 3), (16, 3, 2, 2), (8, 4, 3, 2), (32, 2, 1, 3)]:
        options = [f"--{key}={value}" for key, value in zip(("q", "n", "k", "degree"), cell, strict=True)]
        ranked, usual = (
            run("best", *options, *rank, "--example", "--json").rows[0] for rank in (["--rank=profile"], [])
        )
        depth = strongly_mds_depth(*cell[1:])
        assert ranked["column_distances"][: depth + 1] >= usual["column_distances"][: depth + 1]


def test_a_spectrum_does_not_begin_a_term_that_is_out_of_reach(run, monkeypatch):
    monkeypatch.setattr("ingest.spectra.events._MOST_BRANCHES_A_SECOND", 1e5)
    monkeypatch.setattr("ingest.spectra.events._UNWATCHED_WORK", 1)
    result = run("spectrum", "--matrix", "1+D+aD^2, 1+aD+D^2", "--q", 256, "--terms", 30, "--budget", 100)
    assert "later terms are out of reach" in result.err
    assert "The next weight is out of reach" in result.err


def test_repeat_expects_a_proof_to_take_as_long_as_is_recorded(run, monkeypatch):
    monkeypatch.setattr("catalog.running.proofs.parts_jobs", lambda *_: [])
    query = "select q, n, k, degree, seconds from exhaustions where is_recorded and seconds between 300 and 3000"
    *cell, seconds = sql(example_catalogue(), f"{query} and property = 'free_distance'")[0]
    options = [f"--{key}={value}" for key, value in zip(("q", "n", "k", "degree"), cell, strict=True)]
    assert f"about {seconds / 60:.0f} min of CPU" in run("repeat", *options, "--example").err
