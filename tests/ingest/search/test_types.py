"""The searches by type, against reference values, brute force and the checker's own search."""

import csv
import itertools
import random
from functools import cache
from math import isqrt

import numpy as np
import pytest

from catalog import Code, InputError, certify, free_distance
from catalog.verify.nonexistence.common import Exhaustion
from catalog.verify.nonexistence.repeating import reprove
from ingest.cells import Cell
from ingest.code_types import TYPES
from ingest.code_types.duals import DUAL_CONTAINING, HERMITIAN_DUAL_CONTAINING, LCD, SELF_DUAL
from ingest.kernels.budget import Budget
from ingest.kernels.meter import new_meter
from ingest.search.cell_search import CellSearch
from ingest.search.exhaustive.orthogonal_sieve import orthogonal_case
from ingest.search.local import self_orthogonal
from ingest.search.local.method import Attempt
from ingest.search.local.random_draws import random_code
from ingest.search.parts import attempt, search_part
from ingest.search.proofs import question_of, searches_for
from ingest.search.space import DistanceGoal, Space
from tests.support import oracle
from tests.support.helpers import DATA

RUNNING = np.zeros(1, np.int64)
CSS, HERMITIAN = DUAL_CONTAINING, HERMITIAN_DUAL_CONTAINING


def searched(cell, kind):
    search = CellSearch(cell, Budget(60, 1), type=kind)
    search.raise_distance(0, 99)
    assert getattr(certify(search.code), kind.flag) and Cell(*map(int, search.code.label.split(".")[:4])) == cell
    return search


@pytest.mark.parametrize("row", list(csv.DictReader((DATA / "dual_containing.csv").read_text().splitlines())), ids=str)
def test_the_reference_distances_are_reached_and_proved_optimal(row):
    search = searched(Cell(*(int(row[key]) for key in Cell._fields)), TYPES[row["type"]])
    assert search.distance == int(row["free_distance"]) and search.proof.unreached <= search.distance + 2


@cache
def brute_force(cell, kind):
    """The best free distance over every parity check of the type, with no symmetry used; 0 if there is none."""
    (q, n, k, degree), best = cell, 0
    add, mul = (np.array(table) for table in oracle.tables(q)[:2])
    conjugates = np.array(oracle.gf(q).elements ** (isqrt(q) if kind.is_hermitian else 1))
    for degrees in itertools.combinations_with_replacement(range(degree + 1), n - k):
        if sum(degrees) != degree:
            continue
        length = max(degrees) + 1
        entries = [[(*p, *[0] * (length - 1 - d)) for p in itertools.product(range(q), repeat=d + 1)] for d in degrees]
        columns = np.array(list(itertools.product(*entries)))
        chosen = np.array(list(itertools.combinations_with_replacement(range(len(columns)), n)))
        for i, j, shift in itertools.product(range(n - k), range(n - k), range(length)) if kind != LCD else ():
            share, total = np.zeros(len(columns), int), np.zeros(len(chosen), int)
            for power in range(length - shift):
                share = add[share, mul[columns[:, i, power + shift], conjugates[columns[:, j, power]]]]
            for place in range(n):
                total = add[total, share[chosen[:, place]]]
            chosen = chosen[total == 0]
        for matrix in columns[chosen].transpose(0, 2, 1, 3):
            try:
                code = Code.from_dict({"q": q, "parity_check": matrix.tolist()})
            except InputError:
                continue
            if code.degree == degree and (distance := free_distance(code).lower) > best:
                best = distance if getattr(certify(code, 0), kind.flag) else best
    return best


SMALL = [
    *(
        (Cell(2, *shape), CSS)
        for shape in [(3, 2, 3), (5, 4, 2), (4, 2, 2), (5, 3, 1), (5, 3, 2), (6, 3, 1), (7, 4, 0)]
    ),
    *((Cell(3, *shape), CSS) for shape in [(2, 1, 1), (3, 2, 2), (4, 2, 1), (5, 3, 0), (5, 4, 1)]),
    *(
        (Cell(*cell), CSS)
        for cell in [(4, 3, 2, 1), (4, 4, 2, 0), (5, 2, 1, 2), (5, 4, 2, 0), (7, 3, 2, 1), (8, 2, 1, 1)]
    ),
    *((Cell(*cell), HERMITIAN) for cell in [(4, 2, 1, 2), (4, 4, 3, 1), (4, 4, 2, 1), (4, 5, 3, 0), (9, 3, 2, 1)]),
    *(
        (Cell(2, *shape), LCD)
        for shape in [(2, 1, 1), (2, 1, 3), (4, 1, 0), (4, 3, 0), (5, 2, 0), (3, 2, 2), (4, 2, 1)]
    ),
    *((Cell(3, *shape), LCD) for shape in [(3, 1, 0), (3, 2, 0), (4, 2, 0), (2, 1, 1), (3, 2, 1)]),
    *((Cell(*cell, 0), LCD) for cell in [(2, 5, 3), (4, 2, 1), (4, 3, 1), (5, 3, 2)]),
]


@pytest.mark.parametrize(("cell", "kind"), SMALL, ids=str)
def test_both_searches_by_type_agree_with_trying_every_matrix(cell, kind):
    best = brute_force(cell, kind)
    assert (best == 0) == bool(kind.obstacle(cell)) and (not best or searched(cell, kind).distance == best)
    for distance in {max(best, 2), best + 1} - {1}:
        question = question_of(cell, kind, distance)
        assert searches_for(question)
        for cases, parts in itertools.product(searches_for(question).values(), (1, 64)):
            assert all(case.prepare(new_meter(9), RUNNING) for case in cases)
            each = [
                (case, part, count) for case in cases for count in [min(parts, case.finest)] for part in range(count)
            ]
            assert all(search_part(*part, new_meter(9), RUNNING).is_complete for part in each) == (distance > best)
        assert reprove(Exhaustion(*question)).verdict == ("proved" if distance > best else "refuted")


@pytest.mark.parametrize(
    ("cell", "kind"),
    [
        *((Cell(*cell), CSS) for cell in [(2, 6, 3, 2), (2, 7, 4, 1), (2, 10, 5, 0), (3, 7, 4, 0), (4, 6, 3, 0)]),
        *((Cell(*cell), CSS) for cell in [(5, 4, 2, 1), (7, 4, 3, 2), (9, 2, 1, 2), (5, 6, 3, 0)]),
        *((Cell(*cell), HERMITIAN) for cell in [(4, 6, 3, 0), (4, 5, 3, 1), (9, 2, 1, 2)]),
    ],
    ids=str,
)
def test_the_symmetries_and_the_test_of_rank_lose_no_code(cell, kind):
    best, space = searched(cell, kind).distance, Space(cell, False)
    for distance in (best, best + 1):
        cases = [
            orthogonal_case(space, task, kind.is_hermitian, False) for task in space.tasks(DistanceGoal(None, distance))
        ]
        assert attempt(cases, new_meter(99), RUNNING, is_patient=True).is_complete == (distance > best)
    assert reprove(Exhaustion(*question_of(cell, kind, best + 1)), 60).verdict == "proved"


@pytest.mark.parametrize(("q", "n", "k"), [(2, 6, 1), (2, 8, 3), (2, 12, 7), (3, 8, 2), (3, 10, 5)])
def test_the_checker_agrees_on_lcd_block_codes_that_fall_short_of_the_best_code(q, n, k):
    best = searched(Cell(q, n, k, 0), LCD).distance
    found, beyond = (reprove(Exhaustion(q, n, k, 0, LCD.name, distance)) for distance in (best, best + 1))
    certificate = certify(Code.from_dict({"q": q, "generator": found.found.matrix}))
    assert certificate.is_lcd and certificate.to_dict()["free_distance"] == best and beyond.verdict == "proved"


@pytest.mark.parametrize("q", [2, 3, 4, 5, 7, 8, 9, 16, 27, 257, 289])
def test_every_cell_without_an_obstacle_has_a_code_of_the_type(q):
    for n, k, degree, kind in itertools.product(range(2, 9), range(1, 8), (0, 1, 3), TYPES.values()):
        if k < n and not kind.obstacle(cell := Cell(q, n, k, degree)) and (q < 10 or n in (2, 5, 8)):
            code = random_code(cell, kind, random.Random(n))
            assert (code.n, code.k, code.degree) == cell[1:] and kind.is_type_of(certify(code, 0).to_dict())
    assert SELF_DUAL.misfit(Cell(q, 5, 3, 1)) and TYPES["hermitian-self-dual"].searched_as == HERMITIAN


@pytest.mark.parametrize("method", self_orthogonal.METHODS, ids=lambda method: method.name)
def test_each_local_method_is_seeded_and_finds_what_it_says(method):
    for cell, goal in (
        (Cell(5, 5, 3, 2), DistanceGoal(None, 4, CSS)),
        (Cell(4, 5, 4, 3), DistanceGoal(None, 4, HERMITIAN)),
    ):
        ((space, _),) = method.spaces(cell, goal)
        first, again, *others = (
            space.code(next(method.run(Attempt(space, goal, random.Random(seed), new_meter(9), RUNNING))))
            for seed in (1, 1, 2, 3)
        )
        assert first == again not in others and getattr(certify(first), goal.type.flag)
        assert oracle.free_distance(cell.q, first.to_dict()["generator"]) >= goal.distance


def test_a_type_whose_best_code_has_distance_one_is_not_proved_empty():
    assert brute_force(Cell(2, 3, 2, 0), CSS) == 1 and question_of(Cell(2, 3, 2, 0), CSS, 1).unreached == 2
