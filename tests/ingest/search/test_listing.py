"""The pruned searches list exactly the matrices that pass when every multiset of columns is tried.

A proof is a search that lists nothing, so these have goals that some matrices meet and most miss.
"""

import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from catalog.verify.nonexistence.common import CpuBudget
from catalog.verify.nonexistence.orderly import Branch
from catalog.verify.nonexistence.parity_checks import ParityCheckSearch
from ingest.cells import Cell
from ingest.kernels.meter import LISTED, TESTED, new_meter
from ingest.results import Question
from ingest.search.columns import every_column, slots_of
from ingest.search.exhaustive.check_sieve import CheckSieve
from ingest.search.exhaustive.truncated_sieve import TruncatedSieve
from ingest.search.objective import EMPTY, meets_goal, shortfall
from ingest.search.parts import search_part
from ingest.search.proofs import searches_for
from ingest.search.space import DistanceGoal, Space

RUNNING = np.zeros(1, np.int64)
# q, n, the row degrees, the distance, and how many random columns are candidates
CHECKS = [
    (2, 6, (8,), 5, 21),
    (2, 4, (9,), 7, 36),
    (2, 3, (7,), 8, 60),
    (2, 5, (3, 3), 7, 28),
    (2, 7, (0, 1, 2), 4, 14),
    (3, 5, (4,), 5, 32),
    (3, 5, (1, 2), 5, 18),
    (4, 4, (3,), 5, 30),
    (5, 6, (0, 0, 0), 4, 22),
    (9, 5, (2,), 4, 20),
    (2, 4, (2,), 2, 4),
]


def matrix_of(columns, degrees):
    slots, matrix = slots_of(np.array(degrees)), np.zeros((len(degrees), max(degrees) + 1, len(columns)), np.uint8)
    matrix[slots.rows, slots.powers] = np.transpose(columns)
    return matrix


def as_multiset(matrix):
    return tuple(sorted(map(bytes, matrix.reshape(-1, matrix.shape[2]).T)))


def listed_by(sieve, space, order):
    blank, meter = space.blank(sieve.task.row_degrees), np.append(new_meter(60), np.zeros(3_000_000, np.int64))
    assert sieve.complete(blank, [], order.astype(np.int32), np.arange(len(order)), meter, RUNNING) == EMPTY
    matrices = meter[LISTED + 1 :][: meter[LISTED] * blank.size].astype(np.uint8).reshape(-1, *blank.shape)
    return sorted(map(as_multiset, matrices))


def checks_that_reach(columns, n, task):
    """By the certifier's trellis search on each matrix. A part of a good parity check is good."""
    degrees, meter, level = task.row_degrees.tolist(), new_meter(60), {(place,) for place in range(len(columns))}
    for length in range(2, n + 1):
        longer = ((*chosen, last) for chosen in level for last in range(chosen[-1], len(columns)))
        hopeful = [chosen for chosen in longer if chosen[1:] in level]
        level = {c for c in hopeful if not shortfall(matrix_of(columns[list(c)], degrees), length, task, 0, meter)}
    return [matrix_of(columns[list(chosen)], degrees) for chosen in level]


@pytest.mark.parametrize(("q", "n", "degrees", "distance", "count"), CHECKS, ids=str)
def test_the_sieve_and_the_checker_list_every_good_parity_check(q, n, degrees, distance, count):
    space = Space(Cell(q, n, n - len(degrees), sum(degrees)), False)
    checker = ParityCheckSearch(q, n, degrees, distance)
    task, slots = space.task(DistanceGoal(None, distance), degrees), slots_of(np.array(degrees))
    places = np.random.default_rng(0).permutation(checker._root().candidates)[:count]
    columns = checker._space.polynomials(checker._listed[0][places, 0])[:, slots.rows, slots.powers].astype(np.uint8)
    good = checks_that_reach(columns := np.ascontiguousarray(columns), n, task)
    minimal = sorted(as_multiset(matrix) for matrix in good if meets_goal(matrix, task, new_meter(9)))
    assert minimal and listed_by(CheckSieve(n, columns, slots, task), space, np.arange(len(columns))) == minimal
    numbers = checker._reaching(Branch((), places, list), len(good) + 1, CpuBudget(60))
    listed = (checker._space.polynomials(each).transpose(1, 2, 0).astype(np.uint8) for each in numbers)
    assert sorted(map(as_multiset, listed)) == sorted(map(as_multiset, good))


@pytest.mark.parametrize("messages", [16, 4096])
@pytest.mark.parametrize(
    ("q", "n", "degrees", "depth", "distance"),
    [(4, 4, (2,), 3, 11), (2, 5, (1, 1), 2, 5), (2, 4, (4,), 7, 13)],
    ids=str,
)
def test_the_truncated_sieve_lists_every_good_generator(q, n, degrees, depth, distance, messages, monkeypatch):
    monkeypatch.setattr("ingest.search.exhaustive.truncated_sieve._FEW_MESSAGES", messages)
    space, slots = Space(Cell(q, n, len(degrees), sum(degrees)), True), slots_of(np.array(degrees))
    task, columns = space.task(DistanceGoal(depth, distance), degrees), every_column(q, slots)[0]
    every = (matrix_of(chosen, degrees) for chosen in itertools.combinations_with_replacement(columns, n))
    good = sorted(as_multiset(matrix) for matrix in every if meets_goal(matrix, task, new_meter(9)))
    assert good and listed_by(TruncatedSieve(n, columns, slots, task), space, np.arange(len(columns))) == good


@pytest.mark.parametrize(
    "question",
    [
        Question(2, 5, 4, 7, "free_distance", 6),
        Question(2, 5, 2, 5, "free_distance", 11),
        Question(2, 2, 1, 14, "free_distance", 18),
        Question(7, 6, 1, 3, "strongly_mds", 24),
        Question(17, 2, 1, 3, "mdp", 8),
    ],
    ids=str,
)
def test_threads_that_share_a_search_end_each_part_as_one_thread_does(question):
    """A worker of a cluster may have several."""
    case = next(iter(searches_for(question).values()))[0]
    parts = min(32, case.finest)

    def ending(part):
        verdict = search_part(case, part, parts, meter := new_meter(60), RUNNING)
        return verdict.is_complete, int(meter[TESTED])

    assert case.prepare(new_meter(60), RUNNING)
    alone = list(map(ending, range(parts)))
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(ending, [*range(parts)] * 2)) == alone * 2 and any(count for _, count in alone)
