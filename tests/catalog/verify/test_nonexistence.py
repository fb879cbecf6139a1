"""The checker's own exhaustive searches find a code at the optimum, and prove that none lies just beyond it."""

import itertools
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from catalog.verify import pool
from catalog.verify.nonexistence import generators, parity_checks, repeating, unknowns
from catalog.verify.nonexistence.block_codes import BlockCodeSearch
from catalog.verify.nonexistence.common import PARTS, CpuBudget, Exhaustion, ProofAttempt
from catalog.verify.nonexistence.generators import GeneratorSearch
from catalog.verify.nonexistence.methods import row_degrees, search_completely
from catalog.verify.nonexistence.parity_checks import ParityCheckSearch
from catalog.verify.nonexistence.rate_half import RateHalfSearch
from catalog.verify.nonexistence.repeating import Log, Repeater, reprove
from tests.support import erasure_oracle, oracle


def outcome(*row):
    return reprove(Exhaustion(*row), 30)


def systematic(found):
    """[I | P^T], whose column distances are those of the series."""
    columns = list(zip(*found.matrix, strict=True))
    return [[[int(i == j)] for j in range(len(columns))] + list(column) for i, column in enumerate(columns)]


@pytest.mark.parametrize(
    ("cell", "best"),
    [
        ((2, 2, 1, 1), 3),
        ((2, 2, 1, 4), 7),
        ((2, 2, 1, 7), 10),
        ((2, 3, 2, 2), 3),
        ((2, 3, 2, 4), 5),
        ((2, 4, 3, 5), 5),
        ((2, 8, 5, 0), 2),
        ((4, 7, 4, 0), 3),
        ((5, 7, 3, 0), 4),
        ((7, 9, 5, 0), 4),
    ],
)
def test_free_distance_turns_at_the_optimum(cell, best):
    assert outcome(*cell, "free_distance", best + 1).verdict == "proved"
    reached = outcome(*cell, "free_distance", best)
    assert reached.verdict == "refuted"
    if reached.found.kind == "generator" and cell[3]:
        assert oracle.free_distance(cell[0], reached.found.matrix) == best


@pytest.mark.parametrize(
    "cell",
    [(2, 3, 1, 3), (2, 4, 2, 3), (2, 5, 2, 2), (2, 5, 3, 3), (3, 3, 2, 3), (3, 4, 2, 2), (4, 4, 3, 1), (9, 3, 2, 1)],
)
def test_generators_and_parity_checks_agree(cell):
    q, n, k, degree = cell

    def best(search, rows):
        def is_reached(d):
            return any(search(q, n, degrees, d).exhaust(CpuBudget(30)) for degrees in row_degrees(degree, rows))

        return next(d for d in itertools.count(2) if not is_reached(d)) - 1

    assert best(GeneratorSearch, k) == best(ParityCheckSearch, n - k) > 2


@pytest.mark.parametrize(
    ("name", "shape", "too_small", "enough"),
    [
        ("mdp", (2, 1, 3), 16, 17),
        ("mdp", (3, 1, 2), 9, 11),
        ("mdp", (4, 2, 3), 9, 11),
        ("mdp", (4, 1, 2), 7, 8),
        ("mdp", (5, 2, 2), 8, 9),
        ("strongly_mds", (2, 1, 2), 5, 7),
        ("strongly_mds", (4, 1, 2), 5, 7),
        ("strongly_mds", (3, 1, 1), 3, 4),
        ("reverse_mdp", (3, 2, 1), 3, 4),
        ("reverse_mdp", (3, 2, 2), 11, 13),
        ("reverse_mdp", (4, 1, 2), 8, 9),
        ("complete_mdp", (2, 1, 2), 11, 13),
        ("complete_mdp", (3, 1, 2), 13, 41),
    ],
)
def test_a_property_is_proved_absent_over_one_field_and_found_over_another(name, shape, too_small, enough):
    assert outcome(too_small, *shape, name, 2).verdict == "proved"
    reached, (n, k, degree) = outcome(enough, *shape, name, 2), shape
    assert reached.verdict == "refuted"
    found, depth = reached.found, degree // k + degree // (n - k)
    if name in {"reverse_mdp", "complete_mdp"}:
        assert getattr(erasure_oracle, f"is_{name}")(enough, found.matrix)
    elif found.kind == "generator":
        assert oracle.column_distances(enough, found.matrix, depth + 1)[-1] == (n - k) * (degree // k + 1) + degree + 1
    elif enough ** (k * (depth + 1)) < 3000:
        assert oracle.column_distances(enough, systematic(found), depth)[-1] == (n - k) * (depth + 1) + 1


@pytest.mark.parametrize("q", [2, 3, 4])
def test_strongly_mds_equals_brute_force(q):
    entries = list(itertools.product(range(q), repeat=2))
    generators = ([list(map(list, row))] for row in itertools.combinations_with_replacement(entries, 3))
    exists = any(np.all(each) and oracle.column_distances(q, each, 2)[-1] == 6 for each in generators)
    assert outcome(q, 3, 1, 1, "strongly_mds", 6).verdict == ("refuted" if exists else "proved")


@pytest.mark.parametrize(
    "row",
    [
        (2, 2, 1, 24, "free_distance", 14),
        (3, 5, 4, 14, "free_distance", 5),
        (7, 6, 2, 4, "free_distance", 14),
        (257, 3, 1, 2, "mdp", 9),
        (4096, 2, 1, 2, "complete_mdp", 6),
    ],
)
def test_an_easy_code_is_found_beyond_a_complete_search(row):
    assert outcome(*row).verdict == "refuted"


@pytest.mark.parametrize("row", [(2, 2, 1, 21, "free_distance", 25), (27, 5, 1, 3, "mdp", 17), (2, 2, 2, 1, "mdp", 3)])
def test_an_unfinished_search_proves_nothing(row):
    assert reprove(Exhaustion(*row), 0.05).verdict == "out of reach"


def test_no_search_compiles_a_kernel_on_its_budget():
    for row in [(3, 3, 1, 2, "free_distance", 9), (3, 3, 2, 2, "free_distance", 5), (257, 3, 1, 2, "mdp", 9)]:
        outcome(*row)
    for kernel in (generators._weigh, generators._choose, parity_checks._choose, unknowns._extend):
        assert len(kernel.signatures) == 1


@pytest.mark.parametrize(("degree", "best"), [(6, 10), (7, 10), (9, 12), (11, 15), (13, 16)])
def test_the_sieve_of_pairs_turns_at_the_published_optimum(degree, best):
    found, none = (RateHalfSearch(2, 2, (degree,), d).exhaust(CpuBudget(300)) for d in (best, best + 1))
    assert none is None and (degree > 9 or oracle.free_distance(2, found.matrix) == best) and found


@pytest.mark.parametrize(
    ("q", "n", "k", "best"), [(2, 16, 5, 8), (2, 12, 5, 4), (3, 12, 6, 6), (3, 13, 4, 7), (5, 11, 3, 8), (5, 12, 3, 8)]
)
def test_the_classification_turns_at_the_optimum_of_brouwers_tables(q, n, k, best):
    found, none = (BlockCodeSearch(q, n, k, d).exhaust(CpuBudget(300)) for d in (best, best + 1))
    assert none is None and oracle.free_distance(q, found.matrix) == best


@pytest.mark.parametrize(
    "row",
    [
        (2, 5, 3, 3, "free_distance", 5),
        (2, 4, 3, 5, "free_distance", 5),
        (17, 2, 1, 3, "mdp", 8),
        (3, 14, 3, 0, "free_distance", 9),
        (2, 2, 1, 10, "profile 2 3 3 4 4 5 5 6 6 6 6", 7),
    ],
)
def test_some_part_holds_the_code_that_the_whole_search_finds(row):
    assert any(search_completely(Exhaustion(*row), 60, part).verdict == "refuted" for part in range(PARTS))


def test_a_long_check_goes_on_from_its_log_and_needs_every_part(monkeypatch):
    def searched(row, seconds, part=None):
        ran.append(part)
        return search_completely(row, 0 if part is None or part == stops_at else seconds, part)

    def verdict():
        ran.clear()
        ((_, attempt),) = Repeater(100, 1, Log(Path("log"))).each([Exhaustion(2, 3, 2, 6, "free_distance", 8)])
        return attempt.verdict

    monkeypatch.setattr(repeating, "search_completely", searched)
    monkeypatch.setattr(repeating, "_AT_RANDOM", 0)
    ran, stops_at = [], 3
    assert (verdict(), ran) == ("out of reach", [None, 0, 1, 2, 3])
    stops_at = None
    assert (verdict(), ran) == ("proved", list(range(3, PARTS))) and (verdict(), ran) == ("proved", [])
    lines = Path("log").read_text().splitlines()[1:-1]
    Path("log").write_text("\n".join([*lines[:9], lines[9][:-1], *lines[10:]]))
    assert (verdict(), ran) == ("proved", [9])
    monkeypatch.setattr(repeating, "VERSION", "another")
    assert verdict() == "proved" and len(ran) == 1 + PARTS


@pytest.mark.skipif(sys.platform != "linux", reason="only forked workers see the patch")
def test_a_part_that_does_not_end_keeps_no_other_out_of_the_log(monkeypatch):
    def searched(row, seconds, part=None):
        if part not in (None, 5):
            return ProofAttempt("proved", seconds=0.0)
        deadline = time.monotonic() + 30
        while part and len(Log(Path("log")).seconds) < PARTS - 1 and time.monotonic() < deadline:
            time.sleep(0.01)
        return ProofAttempt("out of reach")

    monkeypatch.setattr(repeating, "search_completely", searched)
    monkeypatch.setattr(repeating, "_AT_RANDOM", 0)
    monkeypatch.setattr(pool, "_SECONDS_ALONE", 0)
    ((_, attempt),) = Repeater(100, 2, Log(Path("log"))).each([Exhaustion(2, 3, 2, 6, "free_distance", 8)])
    assert attempt.verdict == "out of reach"
    assert {part for _, part in Log(Path("log")).seconds} == set(range(PARTS)) - {5}
