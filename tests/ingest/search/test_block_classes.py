"""The classification of block codes, against every matrix and against Brouwer's tables."""

import itertools

import numpy as np
import pytest

from catalog import free_distance
from ingest.algebra.field import field
from ingest.cells import Cell
from ingest.kernels.meter import TESTED, new_meter
from ingest.search.exhaustive import block_classes
from ingest.search.exhaustive.block_classes import BlockClassCase
from ingest.search.parts import attempt, search_part
from tests.support.helpers import reference_rows

RUNNING = np.zeros(1, np.int64)


def vectors(q, length):
    return np.array(list(itertools.product(range(q), repeat=length)), np.uint8)


def enumerators(q, matrices):
    """For each A, the sorted weights of [I | A], and those of each code that it is shortened to."""
    gf, messages = field(q), vectors(q, matrices.shape[1])
    checks = np.zeros((len(matrices), len(messages), matrices.shape[2]), np.uint8)
    for row, symbols in enumerate(messages.T):
        checks = gf.add[checks, gf.mul[symbols[None, :, None], matrices[:, None, row]]]
    supports = np.concatenate([np.broadcast_to(messages, (*checks.shape[:2], messages.shape[1])), checks], axis=2) != 0
    weights = supports.sum(axis=2)
    shortened = np.einsum("cw,cwn->cn", 31**weights, ~supports)
    return np.unique(np.hstack([np.sort(weights), np.sort(shortened)]), axis=0)


@pytest.mark.parametrize(
    ("q", "n", "k", "distance"), [(2, 7, 4, 1), (2, 7, 3, 3), (3, 5, 3, 1), (3, 6, 2, 3), (4, 5, 2, 2), (5, 4, 2, 2)]
)
def test_the_lists_lose_no_class_of_codes(q, n, k, distance):
    every = enumerators(q, vectors(q, k * (n - k)).reshape(-1, k, n - k))
    for shares in (1, 4):
        codes = [np.zeros((0, n - k), np.uint8)]
        for _ in range(k):
            codes = [
                longer
                for code, share in itertools.product(codes, range(shares))
                for longer in block_classes._extensions(
                    field(q), code, distance, (shares, share), new_meter(9), RUNNING
                )
            ]
        assert enumerators(q, np.array(codes)).tolist() == every[every[:, 1] >= distance].tolist()


def test_the_classification_gives_brouwers_tables():
    rows = [row for row in reference_rows("block_tables") if row["n"] == 11 and row["q"] ** row["k"] <= 729]
    assert len(rows) > 15
    for row in rows:
        cell = Cell(row["q"], row["n"], row["k"], 0)
        found, none = (
            attempt([BlockClassCase(cell, distance)], new_meter(60), RUNNING, is_patient=True)
            for distance in (row["lower"], row["upper"] + 1)
        )
        assert cell == (found.code.q, found.code.n, found.code.k, 0)
        assert free_distance(found.code).lower >= row["lower"] and none.is_complete, cell


@pytest.mark.parametrize("parts", [2, 64])
def test_some_part_has_the_largest_arc_of_a_plane_and_none_has_a_larger(parts):
    """At most 11 points of the plane over GF(5) have no four on a line."""
    for n in (11, 12):
        case = BlockClassCase(Cell(5, n, 3, 0), n - 3)
        assert case.prepare(new_meter(9), RUNNING)
        assert all(search_part(case, part, parts, new_meter(9), RUNNING).is_complete for part in range(parts)) == (
            n > 11
        )


def test_a_classification_that_is_cut_short_proves_nothing():
    case, whole = BlockClassCase(Cell(3, 21, 4, 0), 13), new_meter(60)
    assert not case.prepare(new_meter(9), np.ones(1, np.int64)) and case.prepare(new_meter(9), RUNNING)
    assert case.search(0, 1, whole, RUNNING).is_complete
    for share in (0.01, 0.5, 0.99):
        assert case.search(0, 1, new_meter(whole[0] * share / 1e9), RUNNING) == (None, False)


def test_the_parts_do_not_depend_on_the_allowance_with_which_a_case_was_first_tried():
    def counts(*allowances):
        case, meters = BlockClassCase(Cell(3, 15, 8, 0), 6), [new_meter(9) for _ in range(4)]
        assert [case.prepare(new_meter(each), RUNNING) for each in allowances][:-1] == [False] * (len(allowances) - 1)
        assert all(search_part(case, part, 4, meter, RUNNING).is_complete for part, meter in enumerate(meters))
        return [meter[TESTED] for meter in meters]

    assert counts(0.01, 0.2, 9) == counts(9) and all(counts(9))
