import itertools
import json

import numpy as np
import pytest

from catalog import Catalog
from catalog.verify.bounds.formulas import formula_bound
from ingest.bounds import formula_bounds
from ingest.cells import Cell
from ingest.kernels.meter import new_meter
from ingest.search.objective import HOPELESS, objective
from ingest.search.space import DistanceGoal, Space, row_degree_patterns
from tests.support import oracle
from tests.support.helpers import dump, random_codes, reference_rows, sql


def test_the_griesmer_bound_equals_the_reference_and_implies_hellers():
    for row in reference_rows("search_floor"):
        bounds = formula_bounds(*Cell.of(row))
        assert bounds["Griesmer"] == row["griesmer"] == formula_bound(*Cell.of(row)) <= min(bounds.values())


def test_hellers_bound_equals_the_textbook_formula_for_binary_rate_one_over_n():
    for n, memory in itertools.product((2, 3, 4), range(1, 20)):
        expected = min(2 ** (length - 1) * (memory + length) * n // (2**length - 1) for length in range(1, 40))
        assert formula_bounds(2, n, 1, memory)["Heller"] == expected


@pytest.mark.parametrize("q", [2, 3, 4, 7, 9])
def test_the_judge_equals_brute_force(q):
    for _, code in random_codes(q, 40, max_n=6, work=1500):
        space, generator = Space.of(Cell(q, code.n, code.k, code.degree)), code.to_dict()["generator"]
        matrix = code.generator if space.is_generator else code.parity_check
        degrees = np.array([max(np.flatnonzero(row.any(axis=1))) for row in matrix])
        distances = [(None, oracle.free_distance(q, generator)), *enumerate(oracle.column_distances(q, generator, 2))]
        for depth, distance in distances:
            task = space.tasks(DistanceGoal(depth, 1))[0]._replace(row_degrees=degrees)
            costs = [
                objective(matrix, task._replace(distance=d), HOPELESS, new_meter(9)) for d in (distance, distance + 1)
            ]
            assert costs[0] == 0 < costs[1] < HOPELESS


def test_binary_2_1_4_has_optimum_7_below_the_griesmer_bound(run):
    (row,) = run("search", "--q", 2, "--n", 2, "--k", 1, "--degree", 4, "--json").rows
    assert (row["free_distance"], row["upper_bound"], row["upper_bound_reason"]) == (7, 7, "exhaustive search")
    assert sql("catalog.db", "select is_optimal from best_codes") == [(1,)]
    assert Catalog().cell(2, 2, 1, 4)["bounds"]["Griesmer"] == 8
    assert "non-existence results were not repeated" in run("verify").out


@pytest.mark.parametrize(("shape", "fields"), [((2, 1, 2), [3, 7, 7]), ((3, 1, 1), [3, 4, 3])])
def test_smallest_fields(run, shape, fields):
    n, k, degree = shape
    for target, q in zip(("mds", "strongly-mds", "mdp"), fields, strict=True):
        (row,) = run("search", "--n", n, "--k", k, "--degree", degree, "--target", target, "--json").rows
        assert (row["q"], row["is_proved_smallest"]) == (q, True)
    assert run("verify", "--deep").status == 0
    sql("catalog.db", "delete from exhaustions")
    assert "smallest_fields: is_proved_smallest" in run("verify").out


def test_an_impossible_property_and_an_unfound_one_are_told_apart(run):
    words = ("search", "--n", 2, "--k", 1, "--degree", 2, "--target", "mdp")
    unfound, impossible = run(*words, "--q", 5, "--budget", 0), run(*words, "--q", 5)
    assert unfound.status == impossible.status == 1
    assert "none is ruled out" in unfound.err and "There is no such code" in impossible.err


def test_a_range_is_filled_once_and_only_improvements_are_stored(run):
    words = ("search", "--q", 3, "--max-n", 4, "--max-degree", 2, "--json")
    rows = run(*words).rows
    assert len(rows) == len(Catalog()) == 18 and all(row["is_optimal"] for row in rows)
    before = dump("catalog.db")
    assert run(*words, "--seed", 5).rows == rows and dump("catalog.db") == before


def test_an_empty_cell_gives_its_bound_its_neighbours_and_a_command_that_fills_it(run, gf8):
    question = ("best", "--q", 8, "--n", 11, "--k", 1, "--degree", 2)
    result = run(*question)
    assert result.status == 1 and "Upper bound: 33 (Singleton)" in result.err and "over GF(8)  free dist" in result.err
    assert run(*result.err.split("To fill it: catalog ")[1].split()).status == 0
    assert run(*question, "--json").rows[0]["is_optimal"]


def test_a_cell_too_large_for_the_kernels_still_gets_a_code(run):
    (row,) = run("search", "--q", 64, "--n", 12, "--k", 6, "--degree", 6, "--budget", 0.1, "--json").rows
    assert row["provenance"][0]["reference"] == "random choice"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--n 3 --degree 1", "--q"),
        ("--q 2 --degree 1", "--max-n"),
        ("--q 2 --n 3 --k 3 --degree 1", "k < n"),
        ("--q 2 --max-n 500 --max-degree 9", "past the limit"),
        ("--q 2 --n 3 --degree 1 --target best", "no target"),
    ],
)
def test_bad_searches_are_refused(run, words, message):
    result = run("search", *words.split())
    assert result.status == 2 and message in result.err


def test_a_code_that_contradicts_an_exhaustion_is_refused(run):
    run("search", "--q", 2, "--n", 2, "--k", 1, "--degree", 1)
    columns = "n, k, degree, q, property, unreached, candidates, seconds"
    sql("catalog.db", f"insert into exhaustions ({columns}) values (2, 1, 2, 2, 'free_distance', 5, 1, 0)")
    result = run("add", "-", stdin=json.dumps({"q": 2, "generator": [[[1, 0, 1], [1, 1, 1]]]}))
    assert result.status == 1 and "exceeds the bound 4 (exhaustive search)" in result.err and len(Catalog()) == 1


def test_row_degrees_are_listed_once_each_however_many_rows():
    for rows, degree in itertools.product(range(1, 7), range(6)):
        every = itertools.combinations_with_replacement(range(degree + 1), rows)
        assert sorted(row_degree_patterns(rows, degree)) == [each for each in every if sum(each) == degree]
    assert list(row_degree_patterns(510, 1)) == [(0,) * 509 + (1,)]
