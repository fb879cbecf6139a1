"""The answer for a cell that holds no code."""

import random
import re
import sqlite3

import pytest

from catalog import Catalog, InputError, certify, parse
from catalog.resources import example_catalogue
from catalog.verify.codes.certificate import verify_certificate
from ingest.cells import Cell
from ingest.constructions import families
from ingest.derivation.routes import best_route, best_routes
from tests.support.helpers import dump
from tests.support.serving import Visitor, text_of

CELL = ("--q", 512, "--n", 7, "--k", 4, "--degree", 2)


def test_the_route_to_one_cell_gives_what_the_routes_to_many_do():
    rng, rows = random.Random(1), sqlite3.connect(f"file:{example_catalogue()}?mode=ro", uri=True)
    known = {Cell(*row[:4]): row[4] for row in rows.execute("select q, n, k, degree, free_distance from best_codes")}
    known = {cell: distance for cell, distance in known.items() if cell.q in (3, 9)}
    cells = [Cell(81, n, rng.randrange(1, n), rng.randrange(11)) for n in rng.choices(range(2, 21), k=60)]
    expected = best_routes(known, cells, shortcuts=True)
    assert (
        all(best_route(known, cell).distance >= route.distance for cell, route in expected.items())
        and len(expected) > 40
    )


def test_an_empty_cell_names_what_stored_codes_imply_and_keeps_its_exit_status(run, gf8):
    result, parent = run("best", *CELL), Catalog().best(8, 7, 4, 2).label
    assert (result.status, result.out) == (1, "") and f"{parent}, a (7, 4, 2) over GF(8) code" in result.err
    page = text_of(Visitor(gf8).get("/", q=512, n=7, k=4, degree=2))
    assert parent in page and "free distance 6 by extending its field, which is optimal" in page


def test_derive_builds_certifies_and_stores_nothing(run, gf8):
    before = dump(gf8)
    (row,) = run("best", *CELL, "--derive", "--json").rows
    assert (row["free_distance"], row["status"]) == (6, "optimal") and not verify_certificate(row, 5).failures
    assert Catalog().best(512, 7, 4, 2, derive=True).label == row["label"] and dump(gf8) == before
    assert Catalog().best(8, 7, 4, 2, derive=True) == Catalog().best(8, 7, 4, 2)
    assert run("best", *CELL[:-2], "--derive").status == run("best", *CELL, "--derive", "--mds").status == 2
    with pytest.raises(InputError):
        Catalog().best(512, 7, 4, derive=True)


@pytest.mark.parametrize(
    ("cell", "family", "distance"),
    [
        ((61, 13, 7, 3), "chan-xiong", 10),
        ((61, 3, 1, 9), "sgr", 30),
        ((61, 13, 4, 0), "block", 10),
        ((9, 16, 1, 10), "derived", 60),
        ((8, 19, 18, 4), "search", 3),
        ((19, 3, 1, 7), "search", 22),
    ],
)
def test_derive_needs_no_catalogue_and_takes_a_family_where_that_is_better(run, cell, family, distance):
    (row,) = run(
        "best", "--derive", "--json", *(f"--{key}={value}" for key, value in zip(Cell._fields, cell, strict=True))
    ).rows
    assert Cell.of(row) == cell and row["provenance"][0]["family"] == family and row["free_distance_lower"] >= distance
    assert not verify_certificate(row).failures


def test_a_long_cell_is_reached_by_few_steps_and_what_cannot_fit_is_refused(run):
    (code,) = run("best", "--derive", "--q", 2, "--n", 90, "--k", 45, "--degree", 120, "--example", "--json").rows
    assert code["degree"] == 120 and code["free_distance_lower"] >= 20
    assert sum(1 for family in families() for _ in family.promises(Cell(65521, 270, 135, 500))) < 50_000
    refused = run("best", "--derive", "--q", 65536, "--n", 85, "--k", 2, "--degree", 512, "--example")
    assert refused.status == 2 and "past the limit" in refused.err and "catalog construct sgr" in refused.err


def test_the_api_derives_what_the_answer_promises_from_the_shipped_codes():
    (own := Catalog("mine.db", create=True)).add(certify(parse("1, 1+D")))
    assert own.best(2, 13, 3, 5, derive=True).free_distance >= own.answer(2, 13, 3, 5).derivable >= 18


def test_a_hint_keeps_the_catalogue_that_was_named(run):
    Catalog("mine.db", create=True).add(certify(parse("1, 1+D")))
    for words in (("claims",), ("best", "--q", 257, "--n", 30)):
        assert re.search(r"catalog ingest [^`]* --db mine.db", run(*words, "--db", "mine.db").err)
