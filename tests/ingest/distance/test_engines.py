import itertools
import math
import random
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest

from catalog import Code, InputError, certify, distance_spectrum, free_distance
from ingest.algebra.field import field
from ingest.algebra.linear import rank
from ingest.cells import Cell
from ingest.constructions import chan_xiong, sgr
from ingest.distance import refutation
from ingest.distance.engines import bidirectional, support
from ingest.distance.engines.bidirectional import Bidirectional, take_first_look
from ingest.distance.engines.cauchy import Cauchy
from ingest.distance.engines.code_tree import CodeTree
from ingest.distance.engines.collision import Collision
from ingest.distance.engines.cyclic_shifts import has_cyclic_supports, has_opposite_rotations
from ingest.distance.engines.information_sets import InformationSets
from ingest.distance.engines.locators import Locators
from ingest.distance.engines.state_diagram import StateDiagram
from ingest.distance.engines.support import SupportSearch
from ingest.distance.interval import Interval
from ingest.distance.knowledge import FREE, ContradictionError, Knowledge, Reason
from ingest.distance.theorems import apply_theorems
from ingest.kernels import budget
from ingest.kernels.budget import Budget
from ingest.search.space import Space
from tests.support import oracle
from tests.support.helpers import planner_with, random_codes, reference_rows

FIELDS = [2, 3, 4, 5, 7, 8, 9]


def searched(code, engine, depth, threads=1):
    """The engine's answer alone, without the planner's light words to start from."""
    planner = planner_with(code, engine, threads=threads)
    knowledge = planner.knowledge
    if not knowledge.interval(depth).is_exact:
        planner.engines[0].search(depth, knowledge.upper(depth).value)
    assert knowledge.interval(depth).is_exact
    return knowledge


@pytest.mark.parametrize("engine", [StateDiagram, SupportSearch, CodeTree])
@pytest.mark.parametrize("q", FIELDS)
def test_engines_equal_brute_force(engine, q):
    for _, code in random_codes(q, 40, work=1000):
        matrices = code.to_dict()
        columns = oracle.column_distances(q, matrices["generator"], 3)
        assert [searched(code, engine, j).lower(j).value for j in range(4)] == columns
        distance = oracle.free_distance(q, matrices["generator"])
        if engine is StateDiagram or (engine is SupportSearch and distance <= 12):
            knowledge = searched(code, engine, FREE)
            witness = knowledge.witness.T.tolist()
            assert knowledge.lower(FREE).value == distance == oracle.weight(witness)
            assert oracle.orthogonal(q, [witness], matrices["parity_check"])


@pytest.mark.parametrize("q", [2, 3, 4, 16, 25, 27])
def test_engines_agree_beyond_brute_force_on_any_number_of_threads(q, monkeypatch):
    monkeypatch.setattr(budget, "_WORTH_THREADS_SECONDS", 0)
    compared = 0
    for _, code in random_codes(q, 40, max_n=8, work=10**6):
        for depth in (0, 1, 2):
            planner = planner_with(code, StateDiagram, SupportSearch)
            if all(engine.estimate(depth, planner.knowledge.upper(depth).value) < 0.05 for engine in planner.engines):
                expected = searched(code, StateDiagram, depth).lower(depth).value
                assert searched(code, SupportSearch, depth, threads=3).lower(depth).value == expected
                compared += 1
    assert compared > 60


@pytest.mark.parametrize("cell", [(2, 2, 1, 18), (2, 3, 2, 14), (2, 5, 2, 9), (3, 2, 1, 9), (4, 3, 1, 5), (9, 3, 2, 4)])
def test_the_code_tree_agrees_with_the_state_diagram_over_many_chunks(cell):
    for seed in range(3):
        code, depth = Space.of(Cell(*cell)).random_code(random.Random(seed)), 3 * cell[3]
        found = [searched(code, engine, depth).exact_columns(depth) for engine in (CodeTree, StateDiagram)]
        assert found[0] == found[1] and len(found[0]) == depth + 1


@pytest.mark.parametrize("node_cap", [bidirectional.MAX_NODES, 8])
@pytest.mark.parametrize("q", FIELDS)
def test_bidirectional_search_counts_as_brute_force_does_under_any_memory_cap(q, node_cap, monkeypatch):
    monkeypatch.setattr(budget, "_WORTH_THREADS_SECONDS", 0)
    for _, code in random_codes(q, 25, max_n=4, work=400):
        generator = code.to_dict()["generator"]
        distance = oracle.free_distance(q, generator)
        heaviest = min(distance + 1, 2 * distance - 1)
        expected = oracle.spectrum(q, generator, heaviest)
        with monkeypatch.context() as patch:
            patch.setattr(bidirectional, "MAX_NODES", node_cap)
            assert searched(code, Bidirectional, FREE, threads=2).lower(FREE).value == distance
            (engine,) = planner_with(code, Bidirectional, threads=2).engines
            counts = {weight: engine.count(weight) for weight in range(1, heaviest + 1)}
        assert {weight: count for weight, count in counts.items() if count} == expected
        found = distance_spectrum(code, heaviest + 1 - distance)
        assert found == {weight: counts[weight] for weight in range(distance, heaviest + 1)}


@pytest.mark.parametrize("q", FIELDS)
def test_the_first_look_counts_as_brute_force_does_and_keeps_only_truths_when_it_gives_up(q):
    finished = given_up = 0
    for _, code in random_codes(q, 25, max_n=4, work=400):
        matrices = code.to_dict()
        distance = oracle.free_distance(q, matrices["generator"])
        expected = oracle.spectrum(q, matrices["generator"], min(distance + 1, 2 * distance - 1))
        for seconds in (1, 1e-6):
            knowledge = Knowledge(code)
            take_first_look(knowledge, 2, seconds)
            assert knowledge.lower(FREE).value <= distance <= oracle.weight(knowledge.witness.T.tolist())
            assert all(count == expected.get(weight, 0) for weight, count in knowledge.counts.items())
            finished += knowledge.interval(FREE).is_exact and max(expected) in knowledge.counts
            given_up += distance > 1 and max(expected) not in knowledge.counts
        assert free_distance(code) == Interval(distance, distance)
    assert finished > 10 and given_up


@pytest.mark.parametrize("q", [2, 3, 4, 7, 8, 9, 16])
def test_the_support_search_prunes_no_lightest_word_of_wide_unit_memory_codes(q):
    """Its last three columns are marked ahead, across the last two blocks. Zeros make the degenerate cases."""
    rng, compared = random.Random(q), 0
    for _ in range(60):
        checks = rng.randint(2, 6 if q < 5 else 3)
        n, density = checks + rng.randint(1, 6), rng.choice([0.6, 1, 1])
        lengths = [2] + [rng.choice([1, 2, 2]) for _ in range(checks - 1)]
        rows = [[[rng.randrange(q) * (rng.random() < density) for _ in range(m)] for _ in range(n)] for m in lengths]
        try:
            code = Code.from_dict({"q": q, "parity_check": rows})
        except InputError:
            continue
        for depth in (0, 1, 2):
            expected = searched(code, StateDiagram, depth).lower(depth).value
            assert searched(code, SupportSearch, depth).lower(depth).value == expected
            compared += 1
    assert compared > 100


def random_block_codes(q, count):
    rng = random.Random(q)
    while count:
        n = rng.randint(3, 70 if q == 2 else 24)
        k = rng.randint(1, min(n - 1, 9 if q == 2 else 5 if q < 5 else 3))
        rows = [[[rng.randrange(q) * (rng.random() < 0.8)] for _ in range(n)] for _ in range(k)]
        try:
            yield rows, Code.from_dict({"q": q, "generator": rows})
        except InputError:
            continue
        count -= 1


@pytest.mark.parametrize("q", FIELDS)
def test_information_sets_equal_brute_force(q, monkeypatch):
    monkeypatch.setattr(budget, "_WORTH_THREADS_SECONDS", 0)
    for rows, code in random_block_codes(q, 25):
        assert searched(code, InformationSets, FREE, threads=3).lower(FREE).value == oracle.free_distance(q, rows)
    for _, code in random_codes(q, 20, work=1000):
        first = oracle.column_distances(q, code.to_dict()["generator"], 0)
        assert [searched(code, InformationSets, 0).lower(0).value] == first


@pytest.mark.parametrize(("q", "n"), [(2, 15), (2, 21), (3, 13), (5, 12)])
def test_information_sets_on_cyclic_codes_equal_the_state_diagram(q, n):
    for rows in oracle.cyclic_generators(q, n):
        code = Code.from_dict({"q": q, "generator": rows})
        assert has_cyclic_supports(code)
        assert len({searched(code, engine, FREE).lower(FREE).value for engine in (InformationSets, StateDiagram)}) == 1


@pytest.mark.parametrize("q", [2, 3, 4])
def test_reverse_column_distances_equal_brute_force(q):
    for _, code in random_codes(q, 30, work=600):
        mirrored = [[entry[::-1] for entry in row] for row in code.to_dict()["generator"]]
        assert certify(code).reverse_column_distances == oracle.column_distances(q, mirrored, code.memory)


def test_symmetry_changes_no_answer(monkeypatch):
    codes = [chan_xiong.build(**r.arguments).code for q in (8, 9) for r in chan_xiong.recipes(q, None)]
    cyclic = [code for code in codes if has_cyclic_supports(code)]
    assert {(code.q, code.n) for code in cyclic} >= {(8, 7), (9, 8)}
    assert not has_cyclic_supports(Code.from_dict({"q": 2, "generator": [[1, 1, 0, 0], [0, 0, 1, 1]]}))
    answers = []
    for is_used in (True, False):
        monkeypatch.setattr(support.SupportSearch, "_uses_symmetry", lambda *_, is_used=is_used: is_used)
        answers.append([searched(code, SupportSearch, j).lower(j).value for code in cyclic for j in (0, 1, 2, FREE)])
    assert answers[0] == answers[1]


def test_proofs_that_disagree_certify_nothing():
    code = Code.from_dict({"q": 2, "generator": [[[1, 0, 1], [1, 1, 1]]]})
    with pytest.raises(ContradictionError):
        Knowledge(code).raise_lower(FREE, 6, Reason("search", "faulty"))
    with pytest.raises(ContradictionError):
        Knowledge(code).add_word(code.generator[0, :2], FREE)


def by_collision(knowledge, depth):
    """One cap after another, as the planner asks."""
    while not (known := knowledge.interval(depth)).is_exact:
        Collision(knowledge, Budget(60, 1)).search(depth, known.lower + 1)
        assert knowledge.interval(depth) != known
    return known.lower


@pytest.mark.parametrize("q", [2, 3, 4, 5, 8, 9])
def test_collisions_give_the_column_distances_of_brute_force(q):
    for generator, code in random_codes(q, 25):
        knowledge = Knowledge(code)
        if code.degree and not code.input_catastrophic and not code.notes:
            expected = oracle.column_distances(q, generator, 2)
            assert [by_collision(knowledge, depth) for depth in (1, 2)] == expected[1:]


@pytest.mark.parametrize("q", [7, 11, 16, 27])
def test_collisions_agree_with_the_support_search_on_random_codes_of_unit_memory(q):
    rng = np.random.default_rng(q)
    for n, checks, degree in [(8, 3, 2), (9, 4, 3), (10, 4, 4), (11, 5, 3), (9, 3, 1)] * 3:
        check = rng.integers(0, q, (checks, 2, n)).astype(np.uint8)
        check[: checks - degree, 1] = 0
        code = Code.from_dict({"q": q, "parity_check": check.transpose(0, 2, 1).tolist()})
        expected, planner = searched(code, SupportSearch, 1).lower(1).value, planner_with(code, SupportSearch)
        assert planner.settle(0, 1) and planner.settle(FREE, 1)
        Collision(planner.knowledge, Budget(60, 1)).search(1, 99)
        assert planner.knowledge.interval(1).is_exact and planner.knowledge.lower(1).value == expected


def test_collisions_give_the_reference_distances_with_and_without_rotations(monkeypatch):
    rows = [row for row in reference_rows("chan_xiong") if 6 < row["q"] - 1 <= row["n"] <= row["q"]]
    rows = [row for row in rows if 2 * row["degree"] > row["n"] - row["k"] + 1]
    for row, saving in itertools.product(rows, (1, 2)):
        monkeypatch.setattr(Collision, "_saving", lambda *_, saving=saving: saving)
        knowledge = Knowledge(chan_xiong.build(**{key: row[key] for key in ("q", "n", "k", "degree")}).code)
        apply_theorems(knowledge)
        assert Collision(knowledge, Budget(60, 1))._fixed == row["theorem"] - 3, row
        assert by_collision(knowledge, 1) == row["d1"], row
    assert len(rows) > 20


def test_opposite_rotations_are_not_claimed_once_two_columns_are_exchanged():
    code = chan_xiong.build(q=16, n=16, k=8, degree=5).code
    exchanged = Code.from_generator(code.field, code.generator[:, :, [0, 2, 1, *range(3, 16)]])
    assert has_opposite_rotations(code) and not has_opposite_rotations(exchanged)


def test_one_word_refutes_the_flag_of_every_longer_code_of_a_family(monkeypatch):
    searches, search = [], refutation._search
    monkeypatch.setattr(refutation, "_found", {})
    monkeypatch.setattr(refutation, "_search", lambda *given: searches.append(given) or search(*given))
    for n in (50, 55, 63):
        knowledge = Knowledge(chan_xiong.build(q=64, n=n, k=n - 15, degree=11).code)
        refutation.refute(knowledge, 1, 26, 1.0, Budget(1))
        assert knowledge.upper(1).value <= 26
    assert len(searches) == 1


@pytest.mark.parametrize(("q", "max_n"), [(8, 7), (16, 15), (32, 18)])
def test_locators_agree_with_collisions(q, max_n):
    outcomes = Counter()
    for n, checks, degree in product(range(3, max_n + 1), range(1, 12), range(1, 9)):
        least = 2 * checks - degree + 2
        if degree <= checks and n - checks > degree and least <= checks + degree:
            code, cap = chan_xiong.build(q=q, theorem=3, n=n, k=n - checks, degree=degree).code, least + 2
            ours, theirs = Knowledge(code), Knowledge(code)
            apply_theorems(theirs)
            cap = min(cap, checks + degree + 1)
            assert Locators(ours, Budget(60, 1)).estimate(1, cap) < math.inf
            Locators(ours, Budget(60, 1)).search(1, cap)
            Collision(theirs, Budget(60, 1)).search(1, cap)
            assert ours.lower(1).value == min(theirs.lower(1).value, cap), (n, checks, degree)
            assert ours.lower(1).value == cap or ours.interval(1).is_exact
            outcomes[ours.lower(1).value - least] += 1
    assert q == 8 or set(outcomes) == {0, 1, 2}


@pytest.mark.parametrize("q", [7, 8, 257])
def test_a_cauchy_matrix_is_claimed_only_for_an_mds_code(q):
    gf, rng, recognised = field(q), np.random.default_rng(q), 0
    for _ in range(40):
        points = rng.choice(np.arange(1, q), 6, replace=rng.random() < 0.3).astype(gf.dtype)
        check = gf.mul[gf.vandermonde(points, range(rng.integers(2, 5))), rng.integers(1, q, 6)]
        if is_changed := rng.random() < 0.4:
            check[-1, 0] = rng.integers(q)
        code = (
            Code.from_dict({"q": q, "parity_check": check.tolist()}) if rank(check, gf.tables) == len(check) else None
        )
        if code:
            Cauchy(knowledge := Knowledge(code), Budget(1)).search(0, 9)
            minors = (rank(check[:, chosen], gf.tables) == len(check) for chosen in combinations(range(6), len(check)))
            assert knowledge.lower(0).value == 1 or all(minors)
            assert knowledge.lower(0).value == len(check) + 1 or is_changed or len(set(points)) < 6
            recognised += knowledge.lower(0).value > 1
    assert 10 < recognised < 38


def test_collisions_give_up_where_dependent_columns_make_the_lists_far_longer_than_estimated():
    knowledge = Knowledge(sgr.build(q=64, n=21, k=5, degree=6).code)
    knowledge.raise_lower(0, 17, Reason("search", "brouwer-zimmermann"))
    engine = Collision(knowledge, Budget(60, 1))
    assert engine.estimate(1, 25) < 1
    engine.search(1, 25)
    assert engine.estimate(1, 25) == math.inf and knowledge.lower(1).value == 17
