"""The upper bounds against codes that exist, against the checker, and against each other."""

import copy
import random
from itertools import product

import numpy as np
import pytest

from catalog import Catalog
from catalog.verify.algebra.arithmetic import CheckError
from catalog.verify.bounds import cell_bound
from catalog.verify.bounds.block_codes import check_lemmas
from catalog.verify.bounds.formulas import has_too_few_syndromes
from ingest.algebra.code import Code
from ingest.bounds import Searches, lemma_library, proved_bound, shifted_spheres, upper_bound
from ingest.bounds.block_codes import Block, by_formula
from ingest.bounds.cell_bound import leads_to
from ingest.cells import Cell, fields_to
from ingest.kernels.budget import Budget
from ingest.kernels.meter import new_meter
from ingest.results import Exhaustion, Question
from ingest.search.proofs import try_quickly
from tests.support.helpers import reference_rows
from tools.bound_solver import linear_programme

TABLES = reference_rows("block_tables") + reference_rows("long_block_tables")
BOX = [Cell(q, n, k, degree) for q in (2, 3, 4) for n in range(2, 11) for k in range(1, n) for degree in range(5)]
SEARCHED = {Cell(2, 2, 1, 4): 8, Cell(4, 6, 4, 2): 5, Cell(3, 15, 8, 0): 6, Cell(3, 16, 6, 0): 8, Cell(4, 12, 7, 0): 5}


def steps(cell):
    q, n, k, degree = cell
    yield from (Cell(q, n + 1, k, degree), Cell(q, n, k, degree + 1), Cell(q * q, n, k, degree))
    yield from (Cell(q, period * n, period * k, degree) for period in (2, 3, 5, 7))
    if k > 1:
        yield from (Cell(q, n - 1, k - 1, degree), Cell(q, n, k - 1, degree + (-degree // k)))


def check(cell, bound, searched=SEARCHED):
    row = {"upper_bound": bound.value, "upper_bound_reason": bound.reason, "upper_bound_proof": bound.proof}
    return cell_bound.checked_upper_bound(cell, row, {(key, "free_distance"): value for key, value in searched.items()})


def test_no_bound_is_below_a_known_block_code_and_most_meet_the_tables():
    rows = [row for row in TABLES if row["k"] < row["n"]]
    bounds = [upper_bound(row["q"], row["n"], row["k"], 0)[0] for row in rows]
    assert all(bound >= row["lower"] for bound, row in zip(bounds, rows, strict=True))
    assert sum(bound <= row["upper"] for bound, row in zip(bounds, rows, strict=True)) > 0.9 * len(rows)


@pytest.mark.parametrize(
    "code",
    [
        *[(2, 48, 24, 12), (2, 32, 17, 8), (2, 64, 22, 16), (2, 127, 120, 3), (3, 56, 6, 36), (3, 56, 50, 4)],
        *[(3, 36, 18, 12), (4, 30, 15, 12), (4, 78, 6, 56), (5, 11, 3, 8), (5, 26, 22, 4), (7, 15, 3, 12)],
        *[(8, 10, 7, 4), (8, 28, 3, 24), (9, 10, 5, 6), (9, 17, 3, 14), (16, 18, 15, 4), (16, 52, 3, 48)],
    ],
)
def test_famous_codes_are_allowed(code):
    assert upper_bound(*code[:3], 0)[0] >= code[3]


def test_the_checker_accepts_every_shipped_lemma():
    for q in fields_to(256):
        check_lemmas(list(lemma_library.lemmas(q).values()))
    assert {lemma["rule"] for q in fields_to(256) for lemma in lemma_library.lemmas(q).values()} == set(
        lemma_library.RULES
    )


def test_no_lemma_holds_for_a_code_that_exists():
    known = {(row["q"], row["n"], row["k"]): row["lower"] for row in TABLES}
    lemmas = [lemma_library.confirmed(code) for q in (2, 3, 4) for code in lemma_library.lemmas(q) if code[:3] in known]
    assert len(lemmas) > 10
    for chain in lemmas:
        *used, last = copy.deepcopy(list(chain.values()))
        last["code"][3] = known[tuple(last["code"][:3])]
        assert not lemma_library.holds(last)
        with pytest.raises(CheckError):
            check_lemmas([*used, last])


def test_the_solver_refutes_13_5_6_and_not_the_golay_code():
    def is_refuted(code):
        return bool(code and by_formula(code))

    check_lemmas([linear_programme(Block(2, 13, 5, 6), is_refuted)])
    assert linear_programme(Block(2, 24, 12, 8), is_refuted) is None


def test_no_cell_has_a_larger_bound_than_one_it_leads_to():
    bound = Searches(SEARCHED).bound
    for cell in BOX:
        value = bound(cell).value
        assert all(value <= bound(later).value for later in steps(cell) if later.n <= 20), cell


def test_leads_to_is_the_closure_of_the_single_steps():
    cells = [Cell(2, n, k, degree) for n in range(2, 8) for k in range(1, n) for degree in range(6)]
    for cell in random.Random(1).sample(cells, 40):
        reached, fresh = set(), {cell}
        while fresh:
            reached |= fresh
            nexts = (later for earlier in fresh for later in steps(earlier))
            fresh = {c for c in nexts if c.q == 2 and c.n - c.k < 7 and c.k <= 36 and c.degree < 6} - reached
        for later in cells:
            assert leads_to(cell, later) == cell_bound.leads_to(cell, later) == (later in reached), (cell, later)


def test_the_checker_accepts_each_bound_and_none_that_is_tighter():
    searches, reasons = Searches(SEARCHED), set()
    for cell in [*BOX, Cell(7, 9, 6, 0)]:
        bound = searches.bound(cell)
        assert check(cell, bound) == bound.value
        reasons.add(bound.reason)
        if bound.proof:
            with pytest.raises(CheckError):
                check(cell, bound._replace(value=bound.value - 1))
            with pytest.raises(CheckError):
                check(cell, bound._replace(reason="Griesmer"))
    assert reasons >= {"sphere packing", "residual code", "exhaustive search of a neighbour", *lemma_library.RULES}


def test_a_bound_from_a_neighbour_needs_its_search():
    cell = Cell(3, 5, 3, 2)
    searched = {Cell(3, 15, 7, 0): 4}  # untrue, but the checker takes searches on trust
    bound = Searches(searched).bound(cell)
    assert check(cell, bound, searched) == 3 < proved_bound(cell).value
    with pytest.raises(CheckError, match="no exhaustive search"):
        check(cell, bound, {})


def test_a_lemma_needs_those_that_it_uses():
    chain = list(lemma_library.confirmed(Block(7, 9, 6, 4)).values())
    for broken in (chain[1:], [chain[-1] | {"uses": []}]):
        with pytest.raises(CheckError):
            check_lemmas(broken)


def test_the_largest_cells_have_a_bound():
    for q, k, degree in product((2, 256), (1, 256, 500, 511), (0, 100, 512)):
        cell = Cell(q, 512, k, degree)
        assert check(cell, proved_bound(cell)) >= 2


@pytest.mark.parametrize(
    "cell", [Cell(2, 3, 2, 1), Cell(2, 5, 4, 2), Cell(2, 7, 5, 1), Cell(3, 4, 3, 1), Cell(4, 5, 4, 1)]
)
def test_counting_columns_agrees_with_exhaustive_search_on_both_sides_of_its_limit(cell):
    def answer(asked):
        return try_quickly(Question(*asked, "free_distance", 3), [60], new_meter(60), Budget(60).stop)

    shorter, bound = cell._replace(n=cell.n - 1, k=cell.k - 1), proved_bound(cell)
    assert isinstance(answer(cell), Exhaustion) and bound[:2] == (2, "distinct columns")
    assert isinstance(answer(shorter), Code) and proved_bound(shorter).value >= 3
    assert check(cell, bound) == 2
    for forged_cell, forged in ((shorter, bound), (cell, bound._replace(value=1))):
        with pytest.raises(CheckError, match="counting columns"):
            check(forged_cell, forged)


@pytest.mark.parametrize(
    ("q", "n", "radius", "blocks"), [(2, 3, 2, 1), (2, 3, 3, 2), (2, 4, 3, 1), (3, 2, 3, 2), (3, 3, 2, 1)]
)
def test_the_patterns_with_short_syndromes_are_counted_as_by_listing_them(q, n, radius, blocks):
    for full in range(n + 1):
        count = 0
        for span in range(1, blocks + 3):
            words = np.indices((q,) * (span * n)).reshape(span, n, -1)
            is_counted = words[0].any(axis=0) & words[-1].any(axis=0) & ((words > 0).sum(axis=(0, 1)) <= radius)
            saved = (words[0].sum(axis=0) % q == 0) * 1 + (words[-1, :full].sum(axis=0) % q == 0)
            count += np.count_nonzero(is_counted & (span - saved <= blocks))
        assert shifted_spheres._patterns(Cell(q, n, n - 1, 5), radius, blocks, full) == count


def test_no_stored_code_breaks_sphere_packing_modulo_shifts_and_the_checker_counts_alike():
    with Catalog.example().database.reading() as connection:
        rows = connection.execute("select q, n, k, degree, free_distance from best_codes where q <= 4").fetchall()
    assert not any(shifted_spheres.exceeds_shifted_spheres(Cell(*row[:4]), row[4]) for row in rows)
    asked = [(Cell(*row[:4]), row[4] + 1) for row in rows if row[1] - row[2] <= 2]
    verdicts = [shifted_spheres.exceeds_shifted_spheres(*each) for each in asked]
    assert any(verdicts) and verdicts == [has_too_few_syndromes(*cell, distance) for cell, distance in asked]
    assert upper_bound(2, 10, 9, 10) == upper_bound(2, 11, 10, 10) == (6, "sphere packing modulo shifts")
