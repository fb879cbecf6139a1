"""The tables by type, in the commands, the API, SQL and the pages."""

import shutil

import pytest

from catalog import Catalog, InputError
from tests.support import forgery
from tests.support.helpers import DATA, sql
from tests.support.serving import Visitor, text_of

CELL = ("--q", 2, "--n", 3, "--k", 2, "--degree", 4)
TYPED = (
    "select free_distance, upper_bound, status from best_typed_codes where (type, q, n, k, degree) = (?, ?, ?, ?, ?)"
)


@pytest.fixture
def searched(run):
    assert run("search", *CELL, "--jobs", 1).status == 0
    result = run("search", *CELL, "--type", "dual-containing", "--jobs", 1)
    assert "no dual-containing (3, 2, 4) code over GF(2) has free distance 5" in result.err
    return "catalog.db"


def test_a_typed_proof_closes_its_own_cell_and_lowers_no_other_bound(run, searched):
    assert sql(searched, TYPED, "dual-containing", 2, 3, 2, 4) == [(4, 4, "optimal")]
    assert sql(searched, "select free_distance, upper_bound from best_codes") == [(5, 5)]
    (row,) = run("best", *CELL, "--type", "dual-containing", "--json").rows
    assert (row["free_distance"], row["upper_bound"], row["status"], row["is_optimal"]) == (4, 4, "optimal", True)
    assert (
        dict(Catalog().best(2, 3, 2, 4, type="dual_containing")) == row and not Catalog().get(row["label"]).is_optimal
    )
    assert (
        "dual-containing codes, the best stored has free distance 4, and the bound is 4"
        in run("show", row["label"]).err
    )
    assert sql(searched, "select n, k, distance, is_pure from quantum_codes") == [(3, 1, 4, 1)]
    assert run("verify", "--deep", "--strict", "--jobs", 1).status == 0


def test_a_proof_bounds_the_lower_degrees_and_a_false_one_is_caught(run, searched):
    run("search", *CELL[:-1], 3, "--type", "dual-containing", "--jobs", 1)
    assert sql(searched, TYPED, "dual-containing", 2, 3, 2, 3) == [(4, 4, "optimal")]
    forgery.forge(searched, "update exhaustions set unreached = 4 where property = 'dual-containing'")
    assert "refutes it" in run("verify").out
    forgery.forge(searched, "update exhaustions set unreached = 5, degree = 5 where property = 'dual-containing'")
    assert run("verify").status == 0 and "such a code exists" in run("verify", "--deep", "--jobs", 1).out


def test_no_code_and_none_found_are_told_apart(run):
    run("search", "--q", 3, "--n", 2, "--k", 1, "--degree", 1)
    run("search", "--q", 3, "--n", 3, "--k", 2, "--degree", 0)
    run("search", "--q", 3, "--n", 4, "--k", 3, "--degree", 3)
    assert sql("catalog.db", TYPED, "self-dual", 3, 2, 1, 1) == [(None, 0, "impossible")]
    assert sql("catalog.db", TYPED, "dual-containing", 3, 4, 3, 3) == [(None, 4, "not found")]
    for command in ("best", "search"):
        result = run(command, "--q", 3, "--n", 6, "--k", 3, "--degree", 1, "--type", "self-dual")
        assert result.status == 1 and "length divisible by 4" in result.err
        assert "Choose from self-dual" in run(command, "--q", 3, "--type", "dual").err
    assert (
        "--degree 3 --type dual-containing"
        in run("best", "--q", 3, "--n", 4, "--k", 3, "--degree", 3, "--type", "dual-containing").err
    )
    assert "no square" in run("search", "--q", 3, "--max-n", 4, "--degree", 0, "--type", "hermitian-self-dual").err
    with pytest.raises(InputError):
        Catalog().best(3, 2, 1, type="lcd or 1")
    page = text_of(Visitor("catalog.db").get("/", q=3, n=2, k=1, degree=1, type="self-dual"))
    assert "There is no such code" in page and run("verify").status == 0


def test_an_open_typed_cell_counts_its_own_effort(run):
    words = ("--q", 2, "--n", 8, "--k", 6, "--degree", 11, "--type", "dual-containing", "--jobs", 1)
    assert run("search", *words, "--budget", 0.3).status == 0
    assert (
        sql("catalog.db", "select search_seconds from best_codes") == [(0,)]
        and Catalog().best(2, 8, 6, type="dual-containing").search_seconds
    )
    assert run("search", *words, "--open", "--total", 1).status == run("verify").status == 0


def test_past_gf3_the_best_code_is_scaled_to_an_lcd_one(run):
    run("search", "--q", 5, "--n", 6, "--k", 3, "--degree", 0, "--type", "self-dual")
    run("search", "--q", 5, "--n", 6, "--k", 3, "--degree", 0, "--type", "lcd")
    assert [Catalog().best(5, 6, 3, type=name).free_distance for name in ("self-dual", "lcd")] == [4, 4] and len(
        Catalog()
    ) == 2


def test_the_pages_take_a_type_and_show_the_stabilizers(searched):
    visitor, label = Visitor(searched), Catalog().best(2, 3, 2, type="dual-containing").label
    assert label in visitor.get("/", q=2, n=3, k=2, type="dual-containing").text
    assert label in visitor.get("/table/2", degree=4, type="dual-containing").text
    assert label not in visitor.get("/table/2", degree=4).text
    page = text_of(visitor.get(f"/code/{label}"))
    assert (
        "convolutional [[3, 1, 4]] over GF(2), pure" in page
        and "stabilizer generators" in page
        and " XI" in page.replace("XX", "XI")
    )
    assert label in (listing := visitor.get("/quantum")).text and "two constructions only" in text_of(listing)
    for url in ("/table/2?type=<b>", "/?q=2&n=3&k=2&type=<b>"):
        assert "<b>" not in visitor.get(url, 400).text


def test_an_older_catalogue_answers_by_type_and_refine_adds_the_rest(run):
    old = shutil.copy(DATA / "schema_0002.sqlite", "catalog.db")
    before = run("best", "--q", 2, "--type", "dual-containing", "--json").rows
    assert before and all(row["quantum"] is None for row in before)
    assert run("refine", "--budget", 0.2, "--max-n", 8, "--jobs", 1).status == 0
    assert sql(old, "select count(*) from codes where quantum is null and n <= 8") == [(0,)]
    assert sql(old, "select count(*) > 0 from quantum_codes") == [(1,)] and run("verify").status == 0


def test_a_table_of_a_type_names_it_beside_each_bound(run):
    words = "best", "--example", "--rate", "2/4", "--max-degree", 2, "--type", "self-dual", "--format"
    table, rows = run(*words, "latex"), run(*words, "csv").out.splitlines()
    assert "bound (self-dual)" in table.out and "Among self-dual codes: " in table.err
    assert rows[0].endswith(",type") and {row.rpartition(",")[2] for row in rows[1:]} == {"self-dual"}


def test_the_open_cells_of_a_type_are_found_in_a_released_catalogue(run):
    shutil.copy(DATA / "schema_0002.sqlite", "catalog.db")
    result = run("search", "--open", "--type", "lcd", "--total", 0.2, "--jobs", 1)
    assert result.status == 0 and "no open cell" not in result.err
