import json
import random
import shutil
from collections import Counter, deque
from itertools import product

import pytest

from catalog import Catalog, Code, free_distance
from catalog.planning.derive import Scope
from ingest.cells import Cell
from ingest.constructions import published
from ingest.derivation.propagation import propagate
from ingest.derivation.routes import Route, best_routes, losing_cells
from ingest.derivation.trials import derivations
from ingest.domain import domain_cells
from tests.support import oracle
from tests.support.commands import run_command
from tests.support.helpers import dump, random_codes, reference_codes, sql

FIVE = {"q": 2, "generator": [[[1, 0, 1], [1, 1, 1]]]}
TEN = {"q": 2, "generator": [[[1, 1, 1, 1, 0, 0, 1], [1, 0, 1, 1, 0, 1, 1]]]}
EVERY_SHAPE = {(n, k): 0 for n in range(2, 9) for k in range(1, n)}
EXTENSIONS = {2: [4, 8, 32], 3: [9], 4: [16]}


def add(run, *codes):
    for code in codes:
        assert run("add", "-", stdin=json.dumps(code)).status == 0


def distances():
    return {
        Cell(*row[:4]): row[4] for row in sql("catalog.db", "select q, n, k, degree, free_distance from best_codes")
    }


def walked_losers(known):
    """By single steps, breadth first."""
    max_n, max_degree = max(cell.n for cell in known), max(cell.degree for cell in known)
    offered = {}
    for start in sorted(known, key=known.get, reverse=True):
        queue = deque([start])
        while queue:
            q, n, k, degree = cell = queue.popleft()
            if cell not in offered and k > 0 and n <= max_n and degree <= max_degree:
                offered[cell] = known[start]
                queue += [(q, n, k, degree + 1), (q, n + 1, k, degree), (q, n, k - 1, degree)]
                queue += [(q, n - 1, k - 1, degree), *((size, n, k, degree) for size in EXTENSIONS.get(q, []))]
    return {cell: offered[cell] for cell in known if offered[cell] > known[cell]}


@pytest.mark.parametrize("seed", range(5))
def test_the_losing_cells_are_those_that_a_walk_finds(seed):
    rng = random.Random(seed)
    cells = [
        Cell(*cell) for cell in product([2, 3, 4, 8, 9, 16], range(2, 8), range(1, 7), range(4)) if cell[2] < cell[1]
    ]
    known = {cell: rng.randint(1, 9) for cell in rng.sample(cells, 50)}
    found = {cell: route.distance for cell, route in losing_cells(known).items()}
    assert found == walked_losers(known) and 0 < len(found) < 50


@pytest.mark.parametrize("q", [2, 3])
def test_a_descent_reaches_its_cell_and_loses_no_distance(q):
    rng, seen = random.Random(q), set()
    degenerate = [[[1, 0, 0], [0, 1, 0]], [[0, 1, 1, 0], [1, 0, 0, 0]], [[[1, 1], [1], [0]]]]
    parents = [code for _, code in random_codes(q, 12, max_n=4, work=100)]
    for parent in parents + [Code.from_dict({"q": q, "generator": rows}) for rows in degenerate]:
        before = oracle.free_distance(q, parent.to_dict()["generator"])
        home = Cell(q, parent.n, parent.k, parent.degree)
        cells = [Cell(size, *shape, degree) for size in (q, q * q) for shape in EVERY_SHAPE for degree in range(5)]
        small = [cell for cell in cells if cell.q ** (cell.k + cell.degree) <= 300]
        routes = list(best_routes({home: before}, small, shortcuts=True).items())
        for cell, route in rng.sample(routes, min(len(routes), 12)):
            descent = propagate(parent, cell, route.period, route.dropped_rows)
            assert descent.code.label.startswith("{}.{}.{}.{}.".format(*cell))
            assert oracle.free_distance(cell.q, descent.code.to_dict()["generator"]) >= before
            seen |= set(descent.steps)
    assert seen == {"blocked", "dropped row", "shortened", "added column", "delayed", "lifted"}


def test_delays_are_spread_over_the_rows():
    assert propagate(Code.from_dict(FIVE), Cell(2, 24, 8, 24), period=8).code.memory <= 8


def test_a_dropped_row_takes_its_share_of_the_degree():
    assert Route(Cell(2, 4, 3, 7), 6, dropped_rows=1).start == (2, 4, 2, 4)
    assert Route(Cell(2, 2, 1, 6), 10, period=3, dropped_rows=2).start == (2, 6, 1, 2)


@pytest.mark.parametrize("q", [2, 3])
def test_each_trial_does_to_the_distance_what_it_must(q):
    seen = Counter()
    for _, parent in random_codes(q, 12, max_n=4, work=100):
        before = oracle.free_distance(q, parent.to_dict()["generator"])
        for name, arguments, code in derivations(parent, EVERY_SHAPE):
            after = free_distance(code).lower
            seen[name] += 1
            if name == "dual":
                mirrored = [[entry[::-1] for entry in row] for row in code.to_dict()["generator"]]
                assert oracle.orthogonal(q, mirrored, parent.to_dict()["generator"])
            elif name == "punctured":
                assert after <= before and code.k == parent.k * arguments["period"]
            else:
                assert after >= before
    assert len(seen) == 5


def test_derived_codes_are_kept_only_where_they_improve_and_name_their_parent(run):
    add(run, FIVE)
    words = ("derive", "--q", 2, "--q", 4, "--max-n", 4, "--max-degree", 2, "--json")
    assert run(*words).rows[0]["new"] > 20
    catalog = Catalog()
    assert [catalog.best(*cell).free_distance for cell in [(2, 3, 2, 2), (2, 3, 1, 2), (4, 2, 1, 2)]] == [3, 8, 5]
    query = "select label, reference, arguments, parent from provenance where family = 'derived'"
    for label, name, text, parent in sql("catalog.db", query):
        arguments, code = json.loads(text), catalog.get(parent).code
        if "cell" in arguments:
            assert propagate(code, Cell(*arguments.pop("cell")), **arguments).code.label == label
        else:
            again = [*derivations(code, EVERY_SHAPE), ("reversed", {}, code.reverse())]
            assert (name, arguments, label) in [(n, a, code.label) for n, a, code in again]
    before = dump("catalog.db")
    assert run(*words).rows[0]["new"] == 0 and dump("catalog.db") == before
    assert run("verify", "--deep").status == 0


def test_cells_of_any_size_are_closed_unless_limited_and_again_when_a_parent_improves(run):
    far, other_field = Cell(2, 12, 1, 7), Cell(32, 3, 1, 6)
    add(run, {"q": 2, "generator": [[[1], [0] * 7 + [1], *[[0]] * 10]]})
    add(run, {"q": 32, "generator": [[[1], [0] * 6 + [1], [0]]]}, FIVE)
    run("derive", "--max-n", 3, "--max-degree", 2, "--jobs", 1)
    assert set(walked_losers(distances())) == {far, other_field}
    run("derive", "--q", 32, "--max-n", 3, "--max-degree", 6, "--jobs", 1)
    assert distances()[far] == 2 and distances()[other_field] >= 8
    run("derive", "--jobs", 1)
    assert not walked_losers(distances()) and (32, 10, 1, 4) not in distances()
    add(run, {"q": 2, "generator": [[[1, 0, 1, 1, 0, 1, 1], [1, 1, 1, 1, 0, 0, 1], [1, 1, 1, 0, 1, 0, 1]]]})
    run("derive", "--jobs", 1)
    assert distances()[other_field] >= 15


def test_the_domain_is_filled_within_the_limits():
    cells = Scope((2,), max_n=12, domain=True).cells_to_fill([])
    assert cells == {cell for cell in domain_cells() if cell.q == 2 and cell.n <= 12}


@pytest.fixture(scope="module")
def derived_without_budget(tmp_path_factory):
    """With no budget, no search proves anything of a derived code."""
    path = tmp_path_factory.mktemp("inherited") / "catalog.db"
    assert run_command("add", "-", "--db", path, stdin=json.dumps(TEN)).status == 0
    run_command("derive", "--q", 4, "--max-n", 4, "--max-degree", 7, "--budget", 0, "--jobs", 1, "--db", path)
    return path


@pytest.fixture
def inherited(run, derived_without_budget):
    shutil.copy(derived_without_budget, "catalog.db")
    query = "select label from matrices where evidence ->> '$.free_distance_lower.method' = 'descent'"
    return [label for (label,) in sql("catalog.db", query)]


def test_a_bound_that_is_out_of_reach_is_inherited(run, inherited):
    assert {label[:7] for label in inherited} >= {"4.2.1.7", "4.4.2.6"}
    assert not walked_losers(distances()) and distances()[4, 4, 2, 7] >= 10
    assert run("verify").status == 0


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("delays", [0, 0]),
        ("columns", [1, 0]),
        ("columns", [0, 0]),
        ("embedding", [0, 2]),
        ("distance", 9),
        ("parent", ""),
    ],
)
def test_verify_refuses_a_false_descent(run, inherited, key, value):
    (label,) = [label for label in inherited if label.startswith("4.2.1.7")]
    change = f"update matrices set evidence = json_set(evidence, '$.theorems[0].{key}', json(?)) where label = ?"
    sql("catalog.db", change, json.dumps(label if key == "parent" else value), label)
    assert run("verify").status == 1


def test_the_published_family_holds_every_listed_code():
    built = {published.build(**recipe.arguments).code for recipe in published.recipes(2, None)}
    assert built >= set(map(Code.from_dict, reference_codes("lin_costello") + reference_codes("long_binary")))


@pytest.mark.parametrize(
    ("name", "distance"),
    [
        *[("CCSDS, rate 1/2", 10), ("CCSDS, rate 2/3", 6), ("CCSDS, rate 3/4", 5), ("CCSDS, rate 7/8", 3)],
        *[("802.11, rate 3/4", 5), ("802.11, rate 5/6", 4), ("GSM control", 7), ("UMTS, rate 1/3", 18), ("LTE", 15)],
    ],
)
def test_standard_codes_are_found_by_name(run, name, distance):
    (code,) = run("construct", "published", "--name", name, "--add", "--json").rows
    assert code["free_distance"] == distance == oracle.free_distance(2, code["generator"])
    assert run("show", name.lower(), "--json").rows[0]["label"] == code["label"]
