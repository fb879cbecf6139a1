"""The shipped catalogue, and the records from which it is built."""

import csv
import re
import shutil
from collections import Counter

import pytest

from catalog.resources import example_catalogue
from ingest.cells import Cell
from ingest.claims import printed_subjects
from ingest.constructions import FAMILY_NAMES, records
from ingest.derivation.routes import losing_cells
from ingest.domain import domain_cells
from tests.support.helpers import DATA, ROOT, reference_codes, reference_rows, sql

DOMAIN = list(domain_cells())
BOX = [cell for cell in DOMAIN if cell.q <= 9 and cell.n <= 8 and cell.degree <= 4]


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return shutil.copy(example_catalogue(), tmp_path_factory.mktemp("example") / "catalog.db")


def standings(path):
    rows = sql(path, "select q, n, k, degree, free_distance, is_optimal from best_codes")
    return {Cell(*row[:4]): row[4:] for row in rows}


def test_it_is_small_and_passes_verify(run, example):
    assert example.stat().st_size < 50_000_000 and run("verify", example).status == 0


def test_it_covers_the_domain_and_the_papers(example):
    assert set(standings(example)) >= {*DOMAIN, *map(Cell.of, reference_rows("chan_xiong"))}
    printed = {(family, s["reference"], s["title"]) for family in FAMILY_NAMES for s in printed_subjects(family)}
    assert set(sql(example, "select family, reference, subject from claims")) == printed


def test_no_cell_is_below_the_hill_climb_or_the_published_lists(example):
    best, floor = standings(example), reference_rows("search_floor")
    assert all(best[Cell.of(row)][0] >= row["reached"] for row in floor)
    assert sum(best[Cell.of(row)][1] for row in floor) >= 315
    for expected in (entry["expected"] for entry in reference_codes("lin_costello") + reference_codes("long_binary")):
        assert best[Cell.of({"q": 2, **expected})][0] >= expected["free_distance"]


def test_every_cell_of_the_domain_is_closed_or_searched(example):
    status = {Cell(*row[:4]): row[4] for row in sql(example, "select q, n, k, degree, status from best_codes")}
    counts = Counter(status[cell] for cell in DOMAIN)
    assert set(counts) == {"optimal", "searched"} and counts["optimal"] >= 0.95 * len(DOMAIN)
    assert sum(status[cell] == "optimal" for cell in BOX) >= 950 and len(BOX) == 980


def test_no_cell_loses_to_a_neighbour_to_the_literature_or_to_the_block_tables(example):
    best = {cell: distance for cell, (distance, _) in standings(example).items()}
    assert losing_cells(best) == {}
    with (DATA / "published.csv").open() as file:
        listed = [row for row in csv.DictReader(file) if row["lower"] == row["upper"]]
    assert [row for row in listed if best[Cell(*map(int, row["label"].split(".")[:4]))] < int(row["lower"])] == []
    tabled = [row for row in reference_rows("block_tables") if row["n"] <= 16]
    assert [row for row in tabled if best[Cell.of(row | {"degree": 0})] < row["lower"]] == [] != tabled


def test_the_smallest_fields_are_all_there_and_match_the_reference(example):
    query = "select n, k, degree, property, q, is_proved_smallest from smallest_fields where n <= 8 and degree > 0"
    found = {row[:4]: row[4:] for row in sql(example, query)}
    assert sum(key[2] <= 3 and key[3] in ("mds", "strongly_mds", "mdp") for key in found) == 252
    ahead = 0
    for row in reference_rows("mdp_fields"):
        q, is_proved = found[row["n"], row["k"], row["degree"], "mdp"]
        assert (q, is_proved) == (row["found"], 1) if row["proved_smallest"] else q <= row["found"]
        ahead += q < row["found"] or is_proved > row["proved_smallest"]
    assert ahead >= 6


def test_its_records_are_still_recorded(example):
    """The records may be ahead, as the example is rebuilt seldom."""
    held = {label for (label,) in sql(example, "select label from provenance where family = 'records'")}
    assert held <= set(records.recorded_codes()) and len(held) > 2000


def test_an_ingest_gives_the_same_distances_without_a_search_for_codes(run, example):
    assert run("ingest", "--q", 4, "--max-n", 6, "--max-degree", 3, "--budget", 10).status == 0
    ours, shipped = standings("catalog.db"), standings(example)
    assert all(ours[cell][0] == shipped[cell][0] for cell in BOX if cell.q == 4 and cell.n <= 6 and cell.degree <= 3)
    assert sql("catalog.db", "select count(*) > 0 from exhaustions") == [(1,)]


def test_an_ingest_takes_in_the_effort_behind_an_open_cell(run):
    with records.EFFORTS.open() as file:
        row = next(row for row in csv.DictReader(file) if (row["type"], row["q"]) == ("", "7"))
    n, k, degree = (int(row[name]) for name in ("n", "k", "degree"))
    assert run("ingest", "--q", 7, "--family", "records", "--max-n", n, "--max-degree", degree).status == 0
    query = "select n, k, degree, search_seconds from best_codes where q = 7 and status = 'searched'"
    assert (n, k, degree, float(row["seconds"])) in sql("catalog.db", query)


def test_the_readme_gives_its_counts(example):
    best, readme = standings(example), (ROOT / "README.md").read_text("utf-8")
    counts = sql(example, "select count(*) from codes")[0][0], len(DOMAIN), sum(best[cell][1] for cell in DOMAIN)
    assert re.search("has {:,} codes. Of the {:,} cells.* {:,} are proved optimal".format(*counts), readme, re.DOTALL)


def test_the_suggested_repetition_of_a_shipped_proof_runs_without_a_catalogue(run, tmp_path):
    command = run("best", "--q", 2, "--n", 2, "--k", 1, "--degree", 21).err.split("To repeat a sample: catalog ")[1]
    result = run(*command.splitlines()[0].split()[:-1], 1, "--jobs", 1)
    assert re.search("1 of [0-9]+ parts repeated", result.out) and list(tmp_path.iterdir()) == []


def test_a_name_needs_no_commas(run):
    assert run("show", "802.11 rate 2/3").out == run("show", "802.11, rate 2/3").out != ""
