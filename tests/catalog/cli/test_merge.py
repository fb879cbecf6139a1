from pathlib import Path

import pytest

from tests.support import forgery
from tests.support.helpers import dump, sql


@pytest.fixture
def other(run):
    run("ingest", "--q", 3, "--family", "hurley", "--max-n", 4, "--db", "other.db", "--jobs", 1)
    run("search", "--q", 2, "--n", 2, "--k", 1, "--degree", 1, "--db", "other.db")
    run("derive", "--q", 2, "--max-n", 3, "--db", "other.db", "--jobs", 1)
    return Path("other.db")


def test_merging_into_nothing_rebuilds_the_catalogue_and_leaves_the_other_alone(run, other):
    before = other.read_bytes()
    assert run("merge", other).status == 0 and other.read_bytes() == before
    sql(other, "update best_codes set search_seconds = 0")  # effort cannot be checked, so it is not taken in
    ours, theirs = dump("catalog.db"), dump(other)
    for table in ("codes", "best_codes", "smallest_fields", "exhaustions"):
        assert ours[table] == theirs[table] != []
    assert sorted(row[1:] for row in ours["provenance"]) == sorted(row[1:] for row in theirs["provenance"])
    assert run("merge", other, "--json").rows[0]["new"] == 0 and dump("catalog.db") == ours


def test_false_values_in_the_other_catalogue_are_not_taken_in(run, other):
    sql(other, "update codes set is_mdp = 1 where label like '2.2.1.1.%'")
    sql(other, "update exhaustions set unreached = 3")
    sql(other, "update matrices set generator = '[[[1], [1], [1]]]' where label like '2.3.2.%'")
    result = run("merge", other)
    assert result.status == 1
    for message in ("has is_mdp = True, but it is False", "said to be impossible", "its generator has the label"):
        assert message in result.err
    assert sql("catalog.db", "select count(*) from exhaustions") == [(0,)] and run("verify", "--deep").status == 0


def test_what_cannot_be_merged_is_refused(run):
    Path("notes.txt").write_text("not a database, but long enough to have a header " * 9)
    assert [run("merge", name).status for name in ("notes.txt", "missing.db")] == [2, 2]
    assert not Path("catalog.db").exists()


@pytest.mark.parametrize(
    "row",
    [(4, 3, 1, 1, "strongly_mds", 7), (3, 4, 2, 0, "dual-containing", 4), (2, 2, 1, 2, "free_distance", "x")],
    ids=str,
)
def test_a_search_for_more_than_a_property_needs_is_not_taken_for_a_proof(run, row):
    assert run("search", "--q", 2, "--n", 2, "--k", 1, "--degree", 4, "--jobs", 1, "--db", "other.db").status == 0
    forgery.forge(
        "other.db", "update exhaustions set (q, n, k, degree, property, unreached) = (?, ?, ?, ?, ?, ?)", *row
    )
    result = run("merge", "other.db")
    assert result.status == 2 and "malformed value" in result.err and not Path("catalog.db").exists()


@pytest.mark.parametrize(
    "forgery_",
    [
        "update provenance set details = (select details from provenance where reference like '%K = 3' "
        "or reference like '%K=3' limit 1) where reference like 'CCSDS%'",
        "update provenance set family = 'sgr', reference = 'Theorem 9', arguments = '{}' where reference like 'CCSDS%'",
        "update provenance set family = 'hurley', reference = 'Example 3.8', arguments = '{}', details = '{}' "
        "where reference like 'CCSDS%'",
        "update provenance set family = 'nobody' where reference like 'CCSDS%'",
        "update provenance set family = 'derived', reference = 'reversed', arguments = '{}', "
        "parent = (select min(label) from codes) where reference like 'CCSDS%'",
        "update provenance set details = json_set(details, '$.credit', 'Myself') where reference like 'CCSDS%'",
        "update codes set input_catastrophic = 1",
    ],
    ids=range(7),
)
def test_nothing_gets_in_that_the_checker_would_reject_or_that_earns_a_false_credit(run, forgery_):
    for name in ("CCSDS, rate 1/2", "Odenwalder rate 1/2, K=3"):
        assert run("construct", "published", "--name", name, "--add", "--db", "other.db").status == 0
    forgery.forge("other.db", forgery_)
    assert run("merge", "other.db").status == 0 and run("verify").status == 0
    credits = [credit for (credit,) in sql("catalog.db", "select published_credit from best_codes where degree = 6")]
    assert credits == [None] or credits[0].startswith("CCSDS")
    (label,) = sql("catalog.db", "select label from codes where degree = 6")[0]
    assert run("spectrum", "--label", label, "--json").rows[0]["free_distance"] == 10
