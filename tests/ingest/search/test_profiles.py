"""The searches for profiles and for ODP codes, against brute force on galois and against the checker's own."""

import itertools
import json
from functools import cache
from math import inf

import galois
import numpy as np
import pytest

from catalog.verify.nonexistence.common import Exhaustion as Row
from catalog.verify.nonexistence.repeating import reprove
from ingest.algebra.code import Code
from ingest.cells import Cell
from ingest.certify import certify, column_distances
from ingest.errors import InputError
from ingest.kernels.budget import Budget
from ingest.kernels.meter import new_meter
from ingest.profiles import Shape, greater_question, is_well_formed, odp_depth, odp_question
from ingest.results import Exhaustion, Question
from ingest.search.parts import search_part
from ingest.search.profiles.case import ProfileCase
from ingest.search.proofs import searches_for, try_quickly
from ingest.search.space import row_degree_patterns
from tests.support.helpers import DATA

REFERENCE = [json.loads(line) for line in (DATA / "profiles.jsonl").read_text().splitlines()]


def ask(question):
    return try_quickly(question, [20], new_meter(inf), Budget(1).stop)


def optimum(shape, depth):
    profile = []
    while len(profile) <= depth:
        profile.append(profile[-1] if profile else 1)
        while isinstance(found := ask(greater_question(shape, profile)), Code):
            better = column_distances(found, len(profile) - 1)
            assert better > profile
            profile = better
        assert isinstance(found, Exhaustion)
    return profile


@cache
def tables(q):
    elements = galois.GF(q, compile="python-calculate").elements
    return np.array(elements[:, None] + elements), np.array(elements[:, None] * elements)


def vectors(q, length):
    return np.indices((q,) * length, np.uint8).reshape(length, -1).T


def by_brute_force(q, n, k, depth):
    """Every message against every systematic encoder."""
    add, mul = tables(q)
    blocks = vectors(q, (depth + 1) * k * (n - k)).reshape(-1, depth + 1, k, n - k)
    least = np.full((len(blocks), depth + 1), 99)
    for message in vectors(q, (depth + 1) * k).reshape(-1, depth + 1, k):
        if message[0].any() and message[0][message[0] > 0][0] == 1:
            parity = np.zeros((len(blocks), depth + 1, n - k), np.uint8)
            for time, row in np.argwhere(message):
                parity[:, time:] = add[parity[:, time:], mul[message[time, row]][blocks[:, : depth + 1 - time, row]]]
            least = np.minimum(least, ((parity > 0).sum(axis=2) + (message > 0).sum(axis=1)).cumsum(axis=1))
    return max(least.tolist())


@pytest.mark.parametrize(
    ("q", "n", "k", "depth"),
    [(2, 2, 1, 9), (2, 3, 2, 4), (2, 4, 2, 2), (2, 5, 3, 1), (3, 2, 1, 5), (3, 3, 1, 3), (3, 4, 2, 1), (4, 2, 1, 4),
     (4, 3, 2, 2), (4, 3, 1, 2), (4, 4, 2, 1), (4, 5, 1, 1), (5, 3, 1, 2), (8, 2, 1, 3), (9, 3, 1, 1)],
)  # fmt: skip
def test_the_optimum_is_that_of_brute_force(q, n, k, depth):
    assert optimum(Shape(q, n, k), depth) == by_brute_force(q, n, k, depth)


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: f"{row['q']}.{row['n']}.{row['k']}")
def test_the_reference_profiles_are_found_and_proved(row):
    profile = row["column_distances"]
    assert optimum(Shape(row["q"], row["n"], row["k"]), len(profile) - 1) == profile


@pytest.mark.parametrize(
    ("q", "n", "k", "depth"),
    [(2, 2, 1, 24), (2, 3, 2, 10), (2, 5, 2, 4), (3, 3, 1, 7), (4, 2, 1, 11), (4, 4, 2, 2), (4, 4, 3, 3), (8, 2, 1, 7),
     (8, 3, 2, 3), (9, 2, 1, 6), (9, 3, 1, 3), (16, 2, 1, 6)],
)  # fmt: skip
def test_the_checker_proves_the_optimum_and_refutes_less(q, n, k, depth):
    profile = optimum(shape := Shape(q, n, k), depth)
    assert reprove(Row(*greater_question(shape, profile)), 60).verdict == "proved"
    last = max(j for j in range(1, depth + 1) if profile[j] > profile[j - 1])
    assert reprove(Row(*greater_question(shape, [*profile[:last], profile[last] - 1])), 60).verdict == "refuted"


@pytest.mark.parametrize(
    ("q", "n", "k", "depth"), [(2, 2, 1, 7), (2, 4, 2, 2), (3, 3, 1, 3), (4, 3, 2, 2), (8, 2, 1, 5), (9, 2, 1, 4)]
)
def test_the_symmetries_lose_no_class_of_blocks(q, n, k, depth):
    """Equivalent blocks have the same numbers of truncated words of each weight."""

    def enumerators(uses_symmetry):
        blocks, is_all = ProfileCase(q, n, k, profile, uses_symmetry).all_blocks(new_meter(inf), Budget(1).stop)
        add, mul = tables(q)
        messages = vectors(q, (depth + 1) * k).reshape(-1, depth + 1, k)
        messages = messages[(messages[:, 0, :] == 1).any(axis=1) & ((messages > 0).sum(axis=(1, 2)) <= profile[-1])]
        found = set()
        for each in blocks[:: 1 if uses_symmetry else len(blocks) // 60 + 1]:
            parity = np.zeros((len(messages), depth + 1, n - k), np.uint8)
            for time, row in itertools.product(range(depth + 1), range(k)):
                terms = mul[messages[:, time, row, None, None], each[: depth + 1 - time, row]]
                parity[:, time:] = add[parity[:, time:], terms]
            weights = (parity > 0).sum(axis=(1, 2)) + (messages > 0).sum(axis=(1, 2))
            is_scaled = np.take_along_axis(messages[:, 0], (messages[:, 0] > 0).argmax(axis=1)[:, None], 1)[:, 0] == 1
            found.add(tuple(np.bincount(weights[is_scaled], minlength=99)[: profile[-1] + 1]))
        assert is_all
        return len(blocks), found

    profile = optimum(Shape(q, n, k), depth)
    (classes, kept), (count, sampled) = enumerators(True), enumerators(False)
    assert sampled <= kept and classes < count


@pytest.mark.parametrize("parts", [2, 16, 4096])
def test_the_parts_cover_the_search(parts):
    profile, stop = optimum(Shape(2, 3, 1), 22), Budget(1).stop
    for claimed, exists in (
        (profile, False),
        ([*profile[:-1], profile[-2]], profile[-1] > profile[-2]),
        (profile[:9] + profile[8:9] * 4, True),
    ):
        case = ProfileCase(2, 3, 1, claimed)
        verdicts = [search_part(case, part, parts, new_meter(inf), stop) for part in range(parts)]
        assert any(each.code for each in verdicts) == exists != all(each.is_complete for each in verdicts)


def best_odp_by_brute_force(cell):
    """The greatest first column distances, and free distance, of every matrix of the cell."""
    (q, n, k, degree), merits = cell, []
    for degrees in row_degree_patterns(k, degree):
        rows = [vectors(q, n * (each + 1)).reshape(-1, n, each + 1).tolist() for each in degrees]
        codes = set()
        for matrix in itertools.product(*rows):
            try:
                codes.add(Code.from_dict({"q": q, "generator": list(matrix)}))
            except InputError:
                continue
        for code in (code for code in codes if (code.k, code.degree) == (k, degree)):
            found = certify(code, threads=1)
            merits.append((found.column_distances[: odp_depth(k, degree) + 1], found.free_distance))
    return max(merits)


@pytest.mark.parametrize(
    "cell", [(2, 2, 1, 3), (2, 2, 1, 4), (2, 3, 1, 2), (3, 2, 1, 2), (4, 2, 1, 1), (2, 3, 2, 1), (2, 3, 2, 2)]
)
def test_the_best_odp_code_is_that_of_brute_force(cell):
    profile, distance = best_odp_by_brute_force(cell := Cell(*cell))
    if profile != optimum(Shape(*cell[:3]), len(profile) - 1):  # the cell does not allow it
        profile, distance = optimum(Shape(*cell[:3]), len(profile) - 1), 1
    else:
        code = ask(odp_question(cell, profile, distance))
        assert (code.degree, certify(code).free_distance) == (cell.degree, distance)
        assert column_distances(code, len(profile) - 1) == profile
    assert isinstance(ask(odp_question(cell, profile, distance + 1)), Exhaustion)


@pytest.mark.parametrize(
    "cell",
    [(2, 2, 1, 7), (2, 2, 1, 9), (2, 3, 1, 6), (2, 3, 2, 3), (2, 3, 2, 4), (2, 4, 2, 2), (3, 2, 1, 4), (4, 2, 1, 3)],
)
def test_the_checker_agrees_on_the_best_odp_code(cell):
    cell, distance = Cell(*cell), 2
    profile = optimum(Shape(*cell[:3]), odp_depth(cell.k, cell.degree))
    while isinstance(found := ask(odp_question(cell, profile, distance)), Code):
        distance = certify(found).free_distance + 1
    verdicts = [reprove(Row(*odp_question(cell, profile, each)), 60).verdict for each in (distance - 1, distance)]
    assert isinstance(found, Exhaustion) and verdicts == ["refuted", "proved"]


def test_the_parts_of_a_search_of_encoders_hold_its_one_class_of_best_codes():
    profile, stop = optimum(Shape(2, 2, 1), 23), Budget(1).stop
    ((case,),) = searches_for(odp_question(Cell(2, 2, 1, 23), profile, 26)).values()
    assert case.prepare(new_meter(inf), stop)
    code = next(filter(None, (search_part(case, part, 64, new_meter(inf), stop).code for part in range(64))))
    assert (certify(code).free_distance, column_distances(code, 23)) == (26, profile)


@pytest.mark.parametrize(
    "asked",
    [(2, "profile 2 3 3", 5), (3, "profile 2 3 3", 4), (1, "profile 2 4", 5), (1, "profile 2 1", 2), (0, "profile", 2),
     (3, "odp 2 3 3", 6), (1, "profile 2  3", 4), (1, "profile 02 3", 4)],
)  # fmt: skip
def test_a_malformed_question_is_no_question(asked):
    assert not is_well_formed(Question(2, 2, 1, *asked)) and reprove(Row(2, 2, 1, *asked)).verdict == "out of reach"
