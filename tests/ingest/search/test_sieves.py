"""The exhaustive and local searches, against brute force and against an enumeration that shares no sieve with them."""

import itertools
import random
from functools import cache

import numba
import numpy as np
import pytest

from catalog import Code, InputError, certify, free_distance
from ingest.bounds import upper_bound
from ingest.cells import Cell
from ingest.code_types.systematic import SYSTEMATIC
from ingest.kernels.budget import Budget
from ingest.kernels.meter import new_meter
from ingest.properties import DISTANCE_PROPERTIES
from ingest.search.cell_search import METHODS, CellSearch
from ingest.search.columns import every_column, slots_of
from ingest.search.exhaustive import rate_half
from ingest.search.exhaustive.cliques import find_clique
from ingest.search.exhaustive.column_orbits import permutations
from ingest.search.exhaustive.orderly import RowDegreeCase
from ingest.search.exhaustive.popov_enumeration import PopovCase
from ingest.search.exhaustive.rate_half import RateHalfCase
from ingest.search.exhaustive.syndromes import strike_out
from ingest.search.exhaustive.truncated_sieve import TruncatedSieve
from ingest.search.exhaustive.weight_table import weight_table
from ingest.search.exhaustive.word_sieve import sieve_words
from ingest.search.local import cut_block_codes, systematic
from ingest.search.local.low_weight_messages import list_messages, new_messages
from ingest.search.local.method import Attempt
from ingest.search.objective import EMPTY, FOUND, shortfall
from ingest.search.parts import attempt, search_part
from ingest.search.proofs import question_of, searches_for
from ingest.search.space import DistanceGoal, Space
from tests.support import oracle
from tests.support.helpers import reference_codes, reference_rows

RUNNING = np.zeros(1, np.int64)


def exhaust(space, goal, meter, stop, make=RowDegreeCase, is_patient=False, **options):
    return attempt([make(space, task, **options) for task in space.tasks(goal)], meter, stop, is_patient=is_patient)


def search(cell, distance, is_generator, **options):
    space, goal = Space(cell, is_generator), DistanceGoal(None, distance)
    code, is_complete = exhaust(space, goal, new_meter(60), RUNNING, is_patient=True, **options)
    assert (code is None) == is_complete
    if code is not None:
        assert Cell(code.q, code.n, code.k, code.degree) == cell and free_distance(code).lower >= distance
    return code


@cache
def brute_force(cell):
    """The best free distance, and the properties that occur, over every matrix of the smaller side."""
    q, n, k, degree = cell
    key, rows = ("generator", k) if 2 * k <= n else ("parity_check", n - k)
    codes = set()
    for degrees in itertools.combinations_with_replacement(range(degree + 1), rows):
        if sum(degrees) == degree:
            columns = itertools.product(*(itertools.product(range(q), repeat=d + 1) for d in degrees))
            for chosen in itertools.combinations_with_replacement(list(columns), n):
                try:
                    codes.add(Code.from_dict({"q": q, key: list(zip(*chosen, strict=True))}))
                except InputError:
                    continue
    certificates = [certify(code, threads=1) for code in codes if code.degree == degree]
    properties = {sought for sought in DISTANCE_PROPERTIES if any(getattr(c, sought.flag) for c in certificates)}
    return max(c.free_distance for c in certificates), properties


SMALL_CELLS = [
    *(Cell(2, *shape) for shape in [(2, 1, 1), (2, 1, 4), (3, 1, 1), (3, 1, 2), (3, 2, 2), (4, 3, 2), (4, 2, 1)]),
    *(Cell(2, 5, 2, 1), Cell(2, 5, 3, 1), Cell(2, 6, 3, 0), Cell(3, 2, 1, 2), Cell(3, 3, 1, 1), Cell(3, 4, 3, 1)),
    *(Cell(3, 3, 2, 1), Cell(4, 2, 1, 1), Cell(4, 3, 1, 1)),
]


@pytest.mark.parametrize("cell", SMALL_CELLS, ids=str)
def test_exhaustive_search_equals_trying_every_matrix(cell):
    best, properties = brute_force(cell)
    for is_generator, uses_symmetry in itertools.product((True, False), repeat=2):
        assert search(cell, best, is_generator, uses_symmetry=uses_symmetry) is not None
        assert search(cell, best + 1, is_generator, uses_symmetry=uses_symmetry) is None
    for sought in DISTANCE_PROPERTIES:
        found = CellSearch(cell, Budget(60, 1), only_exhaustive=True)
        is_found = found.reach(question_of(cell, sought))
        assert is_found == (sought in properties) == (found.proof is None)
        assert not is_found or getattr(certify(found.code), f"is_{sought.name}")
        assert not (is_found and sought.is_excluded(cell[1:], upper_bound(*cell)[0], upper_bound(*cell[:3], 0)[0]))


MIDDLING = [
    *(Cell(2, *shape) for shape in [(2, 1, 7), (3, 2, 5), (4, 2, 3), (4, 3, 4), (5, 3, 3), (6, 4, 2), (6, 3, 2)]),
    *(Cell(3, 3, 2, 2), Cell(3, 4, 2, 2), Cell(3, 5, 3, 1), Cell(3, 5, 4, 2), Cell(4, 4, 3, 2), Cell(4, 5, 2, 1)),
    *(Cell(4, 6, 3, 0), Cell(5, 4, 3, 2), Cell(5, 6, 4, 1), Cell(7, 3, 2, 1), Cell(8, 4, 3, 1), Cell(9, 2, 1, 2)),
]


@pytest.mark.parametrize("cell", MIDDLING, ids=str)
def test_both_sieves_agree_with_the_enumeration_of_popov_matrices(cell):
    def is_reached(distance):
        verdict = exhaust(Space.of(cell), DistanceGoal(None, distance), new_meter(600), RUNNING, PopovCase)
        assert verdict.is_complete or verdict.code is not None
        return not verdict.is_complete

    best = next(distance for distance in itertools.count(2) if not is_reached(distance + 1))
    for is_generator in (True, False):
        assert search(cell, best, is_generator) is not None
        assert search(cell, best + 1, is_generator) is None


@pytest.mark.parametrize(
    ("cell", "depth"),
    [(Cell(3, 4, 2, 2), 2), (Cell(2, 5, 2, 3), 3), (Cell(4, 4, 1, 2), 3), (Cell(2, 5, 3, 2), 2), (Cell(5, 3, 1, 2), 3)],
    ids=str,
)
@pytest.mark.parametrize("uses_symmetry", [True, False])
def test_the_sieve_on_the_lightest_messages_agrees_with_popov_matrices(cell, depth, uses_symmetry, monkeypatch):
    def is_reached(distance, space, **options):
        verdict = exhaust(space, DistanceGoal(depth, distance), new_meter(600), RUNNING, is_patient=True, **options)
        assert verdict.is_complete or verdict.code is not None
        return not verdict.is_complete

    best = next(d for d in itertools.count(2) if not is_reached(d + 1, Space.of(cell), make=PopovCase))
    for name in ("weight_table.MAX_MESSAGES", "truncated_sieve._FEW_MESSAGES", "truncated_sieve._MANY_MESSAGES"):
        monkeypatch.setattr(f"ingest.search.exhaustive.{name}", 24)
    options = {"space": Space(cell, True), "make_sieve": TruncatedSieve, "uses_symmetry": uses_symmetry}
    assert is_reached(best, **options) and not is_reached(best + 1, **options)


class Listing:
    """A sieve that strikes nothing out, and lists the multisets that it is asked to try."""

    def __init__(self, n, columns, *_):
        self.n, self.columns, self.tried = n, columns, []

    def narrow(self, prefix, given, meter):
        return given, len(given)

    def complete(self, matrix, prefix, order, starts, meter, stop):
        for start in starts:
            rests = itertools.combinations_with_replacement(order[start:].tolist(), self.n - len(prefix) - 1)
            self.tried += [tuple(sorted([*prefix, int(order[start]), *rest])) for rest in rests]
        return 0


@pytest.mark.parametrize("parts", [1, 2, 32, 1024])
@pytest.mark.parametrize("cell", [Cell(2, 5, 1, 3), Cell(3, 4, 1, 2), Cell(2, 3, 1, 5), Cell(2, 4, 2, 2)], ids=str)
def test_every_multiset_of_columns_lies_in_exactly_one_part(cell, parts):
    space = Space(cell, True)
    task = space.tasks(DistanceGoal(None, 2))[0]
    plain, symmetric = (RowDegreeCase(space, task, uses_symmetry, Listing) for uses_symmetry in (False, True))
    for case, part in itertools.product((plain, symmetric), range(parts)):
        assert search_part(case, part, parts, new_meter(9), RUNNING).is_complete
    everything = list(itertools.combinations_with_replacement(range(len(plain.sieve.columns)), cell.n))
    assert sorted(plain.sieve.tried) == everything
    slots, reached = slots_of(task.row_degrees), set(symmetric.sieve.tried)
    maps, new = permutations(space.field, task.row_degrees, slots, *every_column(cell.q, slots)), set(reached)
    assert len(reached) == len(symmetric.sieve.tried) < len(everything)
    while new := {tuple(sorted(images[list(chosen)].tolist())) for chosen in new for images in maps} - reached:
        reached |= new
    assert sorted(reached) == everything


@pytest.mark.parametrize("parts", [2, 256])
@pytest.mark.parametrize("cell", SMALL_CELLS[3:], ids=str)
def test_the_parts_of_every_search_agree_with_trying_every_matrix(cell, parts):
    best, properties = brute_force(cell)
    questions = {question_of(cell, None, best + more): not more for more in (0, 1)}
    for question, exists in (
        questions | {question_of(cell, sought): sought in properties for sought in DISTANCE_PROPERTIES}
    ).items():
        for cases in searches_for(question).values():
            assert all(case.prepare(new_meter(9), RUNNING) for case in cases)
            each = [
                (case, part, count) for case in cases for count in [min(parts, case.finest)] for part in range(count)
            ]
            assert all(search_part(*part, new_meter(9), RUNNING).is_complete for part in each) != exists, question


def find_clique_in(rows, sets, size, clique, meter):
    return find_clique(rows, rows.shape[1], sets, size, clique, 1 << 40, meter)


def test_cliques_are_found_as_by_trying_every_subset():
    rng, compiled = np.random.default_rng(1), numba.njit(find_clique_in)
    for density in np.linspace(0.2, 0.9, 15):
        vertices = sorted(rng.choice(130, 13, replace=False).tolist())
        edges = {pair for pair in itertools.combinations(vertices, 2) if rng.random() < density}
        rows, sets = np.zeros((130, 3), np.uint64), np.zeros((12, 3), np.uint64)
        for first, second in edges:
            rows[first, second >> 6] |= np.uint64(1 << second % 64)
        for size in range(1, 9):
            sets[0], clique = (
                [sum(1 << v % 64 for v in vertices if v >> 6 == word) for word in range(3)],
                np.zeros(size, int),
            )
            exists = any(
                edges >= set(itertools.combinations(some, 2)) for some in itertools.combinations(vertices, size)
            )
            assert compiled(rows, sets, size, clique, new_meter(0)) == (size if exists else -1)
            assert not exists or edges >= set(itertools.combinations(clique.tolist(), 2))


@pytest.mark.parametrize(
    ("q", "checks", "degree", "distance"),
    [(2, 1, 5, 4), (2, 1, 6, 5), (2, 2, 3, 4), (3, 1, 3, 4), (4, 1, 3, 5), (5, 3, 0, 4)],
)
def test_the_graphs_lose_no_longest_code(q, checks, degree, distance, monkeypatch):
    def is_reached(n):
        return search(Cell(q, n, n - checks, degree), distance, False) is not None

    longest = next(n for n in itertools.count(checks + 1) if not is_reached(n + 1))
    monkeypatch.setattr("ingest.search.exhaustive.check_sieve._MAX_VERTICES", 0)
    assert longest > checks + 1 and is_reached(longest) and not is_reached(longest + 1)


@pytest.mark.parametrize("degree", range(1, 16))
def test_the_sieve_of_words_agrees_with_the_generator_sieve_at_rate_one_half(degree, monkeypatch):
    monkeypatch.setattr(rate_half, "_HELD_BITS", 8)
    cell = Cell(2, 2, 1, degree)
    best = next(d for d in itertools.count(2) if search(cell, d + 1, True, make=RateHalfCase) is None)
    assert search(cell, best, True) is not None and search(cell, best + 1, True) is None


@pytest.mark.parametrize("name", ["long_binary", "published_more"])
def test_the_sieve_of_words_lets_each_published_code_through_at_its_distance_and_not_above(name):
    for row in (row for row in reference_codes(name) if row["q"] == 2 and len(row["generator"][0]) == 2):
        code, distance = Code.from_dict(row), row.get("expected", row)["free_distance"]
        first, second = (code.generator[0].T @ (1 << np.arange(code.degree + 1))).tolist()
        space = Space(Cell(2, 2, 1, code.degree), True)
        tasks = [space.task(DistanceGoal(None, distance + more), [code.degree]) for more in (0, 1)]
        given = np.array([[first]]), np.array([3, second, 1]), space.blank(tasks[0].row_degrees)
        assert [sieve_words(*given, task, new_meter(9), RUNNING) for task in tasks] == [FOUND, EMPTY]


def test_exhaustive_search_reaches_whatever_a_hill_climb_and_the_textbook_reach():
    """Cells with several row degree patterns, which are too large for brute force."""
    rows = [row for row in reference_rows("search_floor") if row["q"] <= 3 and row["degree"] <= 3]
    cases = [(Cell.of(row), row["reached"]) for row in rows if row["q"] == 2 or row["degree"] <= 2]
    for expected in (entry["expected"] for entry in reference_codes("lin_costello")):
        is_small = expected["degree"] <= (12 if expected["n"] == 2 else 5)
        cases += [(Cell.of({"q": 2, **expected}), expected["free_distance"])] * is_small
    for cell, distance in cases:
        assert search(cell, distance, 2 * cell.k < cell.n or cell.n == 2) is not None


def test_the_only_ten_point_arcs_in_four_dimensions_are_over_gf9_and_not_gf8():
    assert search(Cell(9, 10, 5, 0), 6, False) is not None and search(Cell(8, 10, 5, 0), 6, False) is None


@pytest.mark.parametrize("is_generator", [True, False])
def test_a_search_that_is_cut_short_proves_nothing(is_generator):
    space, goal, stopped = Space(Cell(2, 2, 1, 7), is_generator), DistanceGoal(None, 11), np.ones(1, np.int64)
    whole = new_meter(60)
    assert exhaust(space, goal, whole, RUNNING) == (None, True)
    for share in (0.3, 0.9):
        assert exhaust(space, goal, new_meter(whole[0] * share / 1e9), RUNNING, is_patient=True) == (None, False)
    assert exhaust(space, goal, new_meter(60), stopped) == (None, False)


@pytest.mark.parametrize("cell", [Cell(2, 5, 2, 3), Cell(4, 4, 2, 1), Cell(9, 3, 1, 2), Cell(3, 5, 3, 2)], ids=str)
def test_every_symmetry_keeps_the_free_distance(cell):
    space, rng = Space(cell, True), random.Random(1)
    degrees = np.array(space.patterns[0])
    slots = slots_of(degrees)
    columns, places = every_column(cell.q, slots)

    def distance(chosen):
        matrix = space.blank(degrees)
        matrix[slots.rows, slots.powers] = columns[chosen].T
        try:
            return free_distance(Code.from_generator(space.field, matrix)).lower
        except InputError:
            return None

    for images in permutations(space.field, degrees, slots, columns, places):
        assert sorted(images) == list(range(len(columns))) != list(images)
        for chosen in (rng.choices(range(len(columns)), k=cell.n) for _ in range(25)):
            assert distance(chosen) == distance(images[chosen])


@pytest.mark.parametrize(
    ("cell", "goal"),
    [(Cell(2, 5, 4, 6), 5), (Cell(2, 6, 4, 5), 6), (Cell(3, 5, 3, 3), 6), (Cell(4, 5, 4, 3), 5), (Cell(9, 5, 3, 1), 4)],
    ids=str,
)
def test_only_columns_that_complete_a_light_codeword_are_struck_out(cell, goal):
    space, rng = Space(cell, False), random.Random(2)
    task = space.tasks(DistanceGoal(None, goal))[0]
    slots = slots_of(task.row_degrees)
    columns, struck, light = every_column(cell.q, slots)[0], 0, 0

    def is_light(chosen):
        matrix = space.blank(task.row_degrees)
        matrix[slots.rows, slots.powers, : len(chosen)] = columns[chosen].T
        return shortfall(matrix, len(chosen), task, 0, new_meter(9)) > 0

    draws = (rng.sample(range(len(columns)), cell.n - 2) for _ in range(2000))
    for held in itertools.islice(itertools.filterfalse(is_light, draws), 4):
        kept = np.arange(len(columns), dtype=np.int32)
        kept = set(kept[: strike_out(np.array(held), columns, slots, kept, 0, 8000, task, new_meter(9))].tolist())
        bad = {column for column in range(len(columns)) if is_light([*held, column])}
        assert set(range(len(columns))) - kept <= bad
        struck, light = struck + len(columns) - len(kept), light + len(bad)
    assert struck > light / 2 > 0


@pytest.mark.parametrize("cell", [Cell(2, 3, 1, 6), Cell(2, 5, 2, 4), Cell(3, 4, 2, 3), Cell(8, 3, 1, 2)], ids=str)
def test_listed_messages_have_their_weights_and_are_all_the_light_ones(cell):
    space = Space(cell, True)
    code = space.random_code(random.Random(3))
    spectrum = certify(code).spectrum[:2]
    task = space.tasks(DistanceGoal(None, 2))[0]._replace(distance=free_distance(code).lower + len(spectrum))
    task = task._replace(row_degrees=np.array(code.forney_indices))
    found = new_messages(cell.k, 1000, 30_000)
    count = list_messages(code.generator, 0, 1 << 15, found, task, new_meter(9))
    assert count * (cell.q - 1) == sum(spectrum) > 0
    gf = space.field
    for number in range(count):
        message = found.stream[:, found.bounds[number] : found.bounds[number + 1]]
        word = np.zeros((message.shape[1] + code.memory, cell.n), np.uint8)
        for row, time in np.argwhere(message):
            span = word[time : time + code.memory + 1]
            span[:] = gf.add[span, gf.mul[message[row, time], code.generator[row]]]
        assert np.count_nonzero(word) == found.weights[number]


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_every_method_is_seeded_and_finds_what_it_says(method):
    cases = [
        (Cell(2, 4, 1, 5), 18),
        (Cell(5, 5, 4, 3), 4),
        (Cell(4, 4, 2, 2), 6),
        (Cell(2, 2, 1, 13), 16),
    ]
    cases += [(Cell(5, 5, 4, 1), 3)] * (method is cut_block_codes.METHOD)
    kind = SYSTEMATIC if method is systematic.METHOD else None
    cases = [(Cell(2, 2, 1, 6), 6), (Cell(3, 3, 1, 2), 6)] if kind else cases
    goals = [(cell, DistanceGoal(None, goal, type=kind)) for cell, goal in cases]
    cases = [(space, goal) for cell, goal in goals for space, _ in method.spaces(cell, goal)]
    assert cases
    for space, goal in cases:

        def found(seed, space=space, goal=goal):
            attempt = Attempt(space, goal, random.Random(seed), new_meter(3), RUNNING)
            return space.code(next(method.run(attempt)))

        assert found(1) == found(1) and len({found(seed) for seed in range(4)}) > 1
        assert oracle.free_distance(space.cell.q, found(1).to_dict()["generator"]) >= goal.distance


@pytest.mark.parametrize("threads", [1, 2])
def test_a_hunt_closes_the_textbook_cell_below_its_bound(threads):
    found = CellSearch(Cell(2, 2, 1, 11), Budget(60, threads))
    found.raise_distance(0, 16)
    assert (found.distance, found.proof.unreached) == (15, 16) and free_distance(found.code).lower == 15


@pytest.mark.parametrize(("cell", "depth"), [(Cell(7, 3, 1, 3), 5), (Cell(4, 4, 2, 3), 3), (Cell(3, 6, 3, 2), 2)])
def test_a_sample_of_truncated_messages_has_none_that_starts_with_zero(cell, depth):
    """Such a message bounds no column distance. A unit column shows the first block of one row of each."""
    task = (space := Space(cell, True)).task(DistanceGoal(depth, 1), space.patterns[0])
    slots = slots_of(task.row_degrees)
    delayed_units = np.eye(len(slots.rows), dtype=np.uint8)[slots.powers == 0]
    first_only = weight_table(delayed_units, slots._replace(powers=slots.powers + depth), task, 200).weights
    assert first_only.shape == (cell.k, 200) and first_only.any(axis=0).all()
