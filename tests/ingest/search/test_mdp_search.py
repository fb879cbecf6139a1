"""`catalog search` for MDP and strongly MDS codes, and what one of its proofs settles."""

from itertools import product

import pytest

from catalog.store.summaries import exclusions
from catalog.verify.bounds.cell_bound import lacks_profile
from ingest.cells import Cell
from ingest.job import Job
from ingest.kernels.meter import new_meter
from ingest.properties import MDP, PROPERTIES
from ingest.running.handlers import run_job
from ingest.search.exhaustive.popov_enumeration import PopovCase
from ingest.search.mdp.toeplitz import ToeplitzShape
from ingest.search.parts import attempt
from ingest.search.space import DistanceGoal, Space
from tests.support.helpers import reference_rows, sql

PROOFS = "select q, n, k, degree, property from exhaustions"


def search_job(cell, target="mdp", budget=30, **more):
    arguments = cell._asdict() | {"target": target, "seed": 0, "exhaustive": True} | more
    return Job("search", "search", arguments, budget, "{}")


def test_the_proved_reference_fields_to_length_five(run):
    rows = run("search", "--target", "mdp", "--max-n", 5, "--max-degree", 2, "--jobs", 1, "--json").rows
    found = {(row["n"], row["k"], row["degree"]): (row["q"], row["is_proved_smallest"]) for row in rows}
    expected = {
        (row["n"], row["k"], row["degree"]): (row["found"], True)
        for row in reference_rows("mdp_fields")
        if row["n"] <= 5 and row["degree"] <= 2
    }
    assert len(expected) == 17 and expected.items() <= found.items()
    assert run("verify").status == 0


def test_one_result_settles_the_dual_and_the_other_degrees_of_its_depth(run):
    words = ("search", "--target", "mdp", "--jobs", 1)
    assert run(*words, "--n", 6, "--k", 2, "--degree", 2).status == 0
    proofs = sql("catalog.db", PROOFS)
    (row,) = run(*words, "--n", 6, "--k", 4, "--degree", 3, "--budget", 0, "--json").rows
    assert (row["q"], row["is_proved_smallest"]) == (11, True) and sql("catalog.db", PROOFS) == proofs
    assert run("verify").status == 0
    sql("catalog.db", "delete from exhaustions where q = 9")
    assert "is_proved_smallest" in run("verify").out


def test_a_later_proof_reaches_the_smallest_field_of_the_dual(run):
    words = ("search", "--target", "mdp", "--n", 3, "--degree", 2)
    assert run(*words, "--k", 1, "--q", 11).status == 0
    assert sql("catalog.db", "select least_open_q from smallest_fields where property = 'mdp'") < [(5,)]
    assert run(*words, "--k", 1, "--q", 4).status == 1
    assert run(*words, "--k", 2, "--max-q", 9).status == 1
    assert sql("catalog.db", "select is_proved_smallest from smallest_fields where property = 'mdp'") == [(1,)]


@pytest.mark.parametrize(
    ("name", "cell", "is_ruled_out"),
    [
        ("mdp", (16, 5, 3, 3), True),
        ("mdp", (4, 5, 2, 3), True),
        ("mdp", (16, 6, 3, 3), True),
        ("mdp", (16, 5, 2, 4), True),
        ("strongly_mds", (16, 5, 2, 3), True),
        ("strongly_mds", (16, 5, 3, 3), False),
        ("mds", (16, 5, 2, 3), False),
        ("mdp", (8, 5, 2, 3), False),
        ("mdp", (256, 5, 2, 3), False),
        ("mdp", (16, 5, 2, 2), False),
        ("mdp", (16, 4, 2, 3), False),
        ("mdp", (16, 8, 1, 3), False),
    ],
)
def test_what_a_proof_rules_out(name, cell, is_ruled_out):
    proofs = {(Cell(16, 5, 2, 3), "mdp"): 10}
    with_proof, without = (exclusions.is_impossible(PROPERTIES[name], Cell(*cell), given) for given in (proofs, {}))
    implied = with_proof and not without
    assert implied == lacks_profile(name, cell, proofs) == is_ruled_out


def test_the_store_and_the_checker_infer_alike():
    cells = [Cell(*cell) for cell in product((2, 4, 8), range(2, 7), range(1, 6), range(5)) if cell[2] < cell[1]]
    for searched, name in product(cells[::4], ("mdp", "strongly_mds")):
        proofs = exclusions.indexed({(searched, name): 2})
        assert [proofs.lacks_blocks(cell) for cell in cells] == [lacks_profile("mdp", cell, proofs) for cell in cells]


def test_the_extension_agrees_with_the_enumeration_of_codes():
    verdicts = set()
    for cell in map(Cell._make, product((2, 3, 4), (2, 3, 4), (1, 2, 3), (1, 2))):
        if cell.k < cell.n and ToeplitzShape.of(cell).depth:
            goal, meter = DistanceGoal(*MDP.target(cell[1:])), new_meter(20)
            cases = [PopovCase(Space.of(cell), task) for task in Space.of(cell).tasks(goal)]
            verdict = attempt(cases, meter, new_meter(0))
            outcome = run_job(search_job(cell))
            assert bool(outcome.exhaustions) == verdict.is_complete != bool(outcome.entries), cell
            verdicts.add(verdict.is_complete)
    assert verdicts == {True, False}


def test_strongly_mds_is_not_ruled_out_with_mdp_where_the_two_differ(run):
    words = ("search", "--q", 3, "--n", 4, "--k", 1, "--degree", 1, "--target")
    assert run(*words, "mdp").status == 1 and run(*words, "strongly-mds").status == 0


def test_parts_in_the_pool_give_the_same_field_and_a_merge_repeats_the_proofs(run):
    words = ("search", "--target", "mdp", "--n", 4, "--k", 2, "--degree", 2, "--exhaustive", "--json")
    (row,) = run(*words, "--parts", 3, "--jobs", 2).rows
    assert (row["q"], row["is_proved_smallest"]) == (11, True)
    assert run("merge", "catalog.db", "--db", "copy.db").status == 0
    assert sorted(sql("copy.db", PROOFS)) == sorted(sql("catalog.db", PROOFS)) != []


def test_a_false_proof_is_refuted_when_it_is_repeated():
    arguments = Cell(17, 2, 1, 3)._asdict() | {"property": "mdp", "unreached": 8}
    outcome = run_job(Job("exhaust", "records", arguments, 10))
    assert outcome.entries[0].certificate["is_mdp"] and not outcome.exhaustions


@pytest.mark.parametrize("q", [343, 65536])
def test_large_fields(q):
    (entry,) = run_job(search_job(Cell(q, 5, 2, 3), exhaustive=False)).entries
    assert entry.certificate["is_mdp"] and entry.certificate["degree"] == 3
