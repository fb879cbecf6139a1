"""`search --target odp`, `profiles` and `--rank odp`, from the command to the checker."""

import csv
import json
import shutil

import pytest

from catalog import Catalog, certify, parse
from tests.support import forgery
from tests.support.commands import run_command
from tests.support.helpers import DATA, sql

RATE = ("--q", 2, "--n", 2, "--k", 1)
HALF = [2, 3, 3, 4, 4, 5, 5, 6, 6, 6, 7, 7, 8]


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    path = tmp_path_factory.mktemp("profiles") / "catalog.db"
    for options in (("--depth", 12), ("--max-degree", 7, "--budget", 2)):
        assert run_command("search", "--target", "odp", *RATE, *options, "--jobs", 1, "--db", path).status == 0
    return path


@pytest.fixture
def here(searched):
    shutil.copy(searched, "catalog.db")


def test_a_depth_is_settled_with_a_code_for_each_row(run, here):
    rows = list(map(json.loads, run("profiles", *RATE, "--depth", 12, "--json").out.splitlines()))
    assert [row["column_distances"] for row in rows] == [HALF[:length] for length in range(1, 14)]
    assert [row["reason"] for row in rows[:4]] == ["maximal", "maximal", "exhaustive search", "largest step"]
    for row in rows:
        assert (
            row["is_optimal"]
            and Catalog().get(row["label"]).column_distances[: row["depth"] + 1] == row["column_distances"]
        )
    assert (
        rows == list(Catalog().profiles(2, 2, 1))[:13] and run("verify", "--deep", "--strict", "--jobs", 1).status == 0
    )


def test_odp_codes_reach_the_reference_and_are_proved_best(run, here):
    wanted = {
        int(row["memory"]): int(row["free_distance"]) for row in csv.DictReader((DATA / "odp_half_rate.csv").open())
    }
    codes = Catalog().table(2, 2, 1, max_degree=7, rank="odp")
    found = {code.degree: (code.is_odp, code.free_distance, code.odp_upper_bound) for code in codes if code.degree}
    assert found == {degree: (True, wanted[degree], wanted[degree]) for degree in range(1, 8)}
    query = "select degree, max(free_distance), max(is_optimal) from odp_codes where degree < 8 group by degree"
    assert sql("catalog.db", query) == [(degree, wanted[degree], 1) for degree in range(1, 8)]
    assert run("best", "--rate", "1/2", "--max-degree", 7, "--rank", "odp").out.count("yes, proved best") == 7
    systematic = Catalog().best(2, 2, 1, 6, rank="odp", type="systematic")
    assert (systematic.is_odp, systematic.free_distance, systematic.generator[0][0][0]) == (True, 6, 1)


def test_a_long_proof_is_stored_in_parts_and_goes_on(run, monkeypatch):
    monkeypatch.setattr("ingest.search.jobs.QUICK_SECONDS", (0.003,))
    monkeypatch.setattr("ingest.search.proofs.QUICK_SECONDS", (0.003,))
    assert (
        "proved to depth 37" in run("search", "--target", "odp", *RATE, "--depth", 37, "--budget", 60, "--jobs", 1).err
    )
    assert sql("catalog.db", "select min(parts) > 1 from exhaustions where degree > 33") == [(1,)]
    assert (
        run("verify").status == 0 == run("merge", "catalog.db", "--db", "other.db", "--budget", 30, "--jobs", 1).status
    )
    assert [row["column_distances"] for row in Catalog("other.db").profiles(2, 2, 1) if row["is_optimal"]][37][-1] == 14


def test_a_maximal_profile_over_a_large_field(run):
    assert run("search", "--target", "odp", "--q", 1024, "--n", 5, "--k", 4, "--depth", 4, "--jobs", 1).status == 0
    assert sql("catalog.db", "select depth, is_proved_deepest from maximal_profiles") == [(4, 0)]
    assert run("search", "--target", "odp", "--q", 8, "--n", 2, "--k", 1, "--depth", 5, "--jobs", 1).status == 0
    assert sql("catalog.db", "select depth, is_proved_deepest from maximal_profiles where q = 8") == [(4, 1)]


def test_an_older_catalogue_has_its_profiles_worked_out(run):
    shutil.copy(DATA / "schema_0003.sqlite", "catalog.db")
    before = run("profiles", "--q", 2, "--q", 3, "--format", "csv").out
    assert run("upgrade").status == 0 and run("profiles", "--q", 2, "--q", 3, "--format", "csv").out == before
    assert len(before.splitlines()) > 20


@pytest.mark.parametrize(
    "statement",
    [
        "update best_profiles set column_distances = '[2,3,4]' where depth = 2",
        "update best_profiles set is_optimal = 0, reason = null where depth = 4",
        "delete from exhaustions where property glob 'profile*'",
        "delete from best_profiles where depth > 10",
        "insert into best_profiles select q, 3, k, 0, '[3]', label, 1, 'maximal' from best_profiles limit 1",
        "update exhaustions set property = 'profile 2 3 3 3', degree = 3, unreached = 4 where property glob 'profile*'",
        "update exhaustions set unreached = unreached - 1 where property glob 'odp*'",
    ],
)
def test_a_forged_row_fails(run, here, statement):
    forgery.forge("catalog.db", statement)
    assert run("verify", "--jobs", 1).status == 1


def test_a_forged_proof_that_no_stored_code_refutes_fails_the_deep_check(run):
    Catalog(create=True).add(certify(parse("1, 1+D")))
    proof = "(2, 1, 3, 2, 'profile 2 3 3 3', 4, 1, 0, 'systematic blocks 1', 1, 0, null)"
    forgery.forge("catalog.db", f"insert into exhaustions values {proof}")
    forgery.forge("catalog.db", "update best_profiles set is_optimal = 1, reason = 'exhaustive search' where depth > 1")
    result = run("verify", "--deep", "--jobs", 1)
    assert result.status == 1 and "such a code exists" in result.out + result.err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("search --q 2 --n 2 --k 1 --depth 3", "--depth goes with --target odp"),
        ("search --target odp --n 2 --k 1 --depth 3 --degree 2", "Give --depth for a profile, or --degree"),
        ("search --target odp --n 2 --k 1 --depth 999", "from 0 to 128"),
        ("search --target odp --n 2 --k 1", "give --depth"),
        ("profiles", "Give a field"),
        ("profiles --q 6", "6"),
        ("profiles --n 2 --k 2", "k < n"),
    ],
)
def test_bad_options_are_explained(run, command, cause):
    result = run(*command.split())
    assert result.status == 2 and cause in result.err
