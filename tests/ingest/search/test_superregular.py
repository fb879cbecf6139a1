"""The search for superregular blocks, against determinants that share none of its code."""

import random
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

from ingest.algebra.field import field
from ingest.cells import Cell
from ingest.certify import column_distances
from ingest.kernels.meter import new_meter
from ingest.search.mdp.backtracking import Rules, logs_of, walk
from ingest.search.mdp.complete import BlocksCase
from ingest.search.mdp.minor_program import program_for
from ingest.search.mdp.normal_form import Symmetries, normal_rules, representatives
from ingest.search.mdp.randomised import search_randomly
from ingest.search.mdp.realisation import blocks_of, realisations
from ingest.search.mdp.structures import structures
from ingest.search.mdp.toeplitz import ToeplitzShape, minor_count

GO = np.zeros(1, np.int64)
NOTHING = np.zeros((1, 0), np.uint32)
SWITCHES = [
    Symmetries(),
    Symmetries(*[False] * 5),
    *(Symmetries()._replace(**{name: False}) for name in Symmetries._fields),
    *(Symmetries(*[False] * 5)._replace(**{name: True}) for name in Symmetries._fields),
]


def complete(shape, q, seconds=60, symmetries=Symmetries(), part=0, parts=1, stop=GO):  # noqa: B008
    """The first blocks of a part, whether it has none, and how many entries it tested."""
    case, meter = BlocksCase(Cell(q, 2, 1, 1), symmetries), new_meter(seconds)
    case.shape = shape
    return (*case.blocks(part, parts, meter, stop), meter[2]) if case.prepare(meter, stop) else (None, False, 0)


def superregular(q, blocks):
    """Which of a stack of matrices, indexed [matrix, power, row, column], are: by Laplace expansion of every minor."""
    gf, (count, powers, r, k) = field(q), blocks.shape

    @cache
    def minor(rows, columns):
        total = np.full(count, int(not rows), gf.neg.dtype)
        for place, j in enumerate(columns):
            if (power := rows[0] // r - j // k) >= 0:
                rest = minor(rows[1:], columns[:place] + columns[place + 1 :])
                term = gf.mul[blocks[:, power, rows[0] % r, j % k], rest]
                total = gf.add[total, gf.neg[term] if place % 2 else term]
        return total

    is_good = np.ones(count, bool)
    for size in range(1, powers * min(r, k) + 1):
        for rows, columns in product(combinations(range(powers * r), size), combinations(range(powers * k), size)):
            if all(j // k <= i // r for i, j in zip(rows, columns, strict=True)):
                is_good &= minor(rows, columns) != 0
    return is_good


@cache
def brute_force(shape, q):
    """Every superregular matrix, a block at a time."""
    r, k, depth = shape
    block = np.array(list(product(range(1, q), repeat=r * k)), np.uint8).reshape(-1, 1, r, k)
    if depth:
        shorter = brute_force(ToeplitzShape(r, k, depth - 1), q)
        block = np.hstack([shorter.repeat(len(block), 0), np.tile(block, (len(shorter), 1, 1, 1))])
    return block[superregular(q, block)]


def listed(shape, q, rules, entries=None):
    found = np.empty((400_000, entries or len(shape.entries)), np.uint32)
    program = program_for(shape, tuple(shape.entries))
    count, is_all, _ = walk(program, logs_of(q), rules, NOTHING, found, 0, new_meter(60), GO)
    assert is_all
    return found[:count]


SMALL = [
    *(
        (ToeplitzShape(1, 1, depth), q)
        for depth, q in [(2, 2), (2, 3), (3, 4), (3, 5), (4, 5), (4, 7), (4, 8), (5, 8), (4, 9)]
    ),
    *((ToeplitzShape(2, 1, depth), q) for depth, q in [(1, 2), (1, 4), (2, 4), (2, 5), (2, 7), (2, 8)]),
    *((ToeplitzShape(3, 1, 1), q) for q in (3, 4, 5, 8)),
    *((ToeplitzShape(2, 2, 1), q) for q in (4, 5)),
    *((ToeplitzShape(3, 2, 0), q) for q in (3, 4, 8)),
    *((ToeplitzShape(3, 3, 0), q) for q in (3, 4, 5)),
]


@pytest.mark.parametrize(("shape", "q"), SMALL, ids=str)
def test_the_complete_search_agrees_with_brute_force_with_each_symmetry_on_and_off(shape, q):
    expected = {blocks.tobytes() for blocks in brute_force(shape, q)}
    everything = field(q).exp[listed(shape, q, Rules.free(len(shape.entries), q))]
    assert sorted(row.tobytes() for row in everything) == sorted(expected)
    for symmetries in SWITCHES:
        blocks, is_exhausted, _ = complete(shape, q, symmetries=symmetries)
        assert blocks.tobytes() in expected if expected else is_exhausted


@pytest.mark.parametrize(
    ("shape", "q", "powers"),
    [((1, 1, 6), 17, 4), ((2, 1, 3), 11, 3), ((3, 1, 2), 9, 2), ((2, 2, 2), 11, 2), ((4, 2, 1), 11, 1),
     ((3, 2, 1), 9, 1), ((2, 2, 1), 8, 1), ((3, 2, 1), 16, 1)],
)  # fmt: skip
def test_symmetry_loses_no_kind_of_head(shape, q, powers):
    """Equivalent heads have equally many extensions, so every number of extensions must survive."""
    shape, gf = ToeplitzShape(*shape), field(q)
    rules, length = normal_rules(shape, q, Symmetries()), powers * shape.rows * shape.columns
    program = program_for(shape, tuple(shape.entries))
    heads = listed(
        ToeplitzShape(*shape[:2], powers - 1), q, normal_rules(ToeplitzShape(*shape[:2], powers - 1), q, Symmetries())
    )
    found = np.empty((1_000_000, len(shape.entries)), np.uint32)
    counts = {
        head.tobytes(): walk(program, logs_of(q), rules, head[None], found, 0, new_meter(60), GO)[0] for head in heads
    }
    kept = representatives(gf, shape, heads, Symmetries())
    assert kept.shape[1] == length and len(kept) < len(heads)
    assert {counts[head.tobytes()] for head in kept} == set(counts.values()) != {0}


@pytest.mark.parametrize(
    ("shape", "absent", "present"),
    [((1, 1, 6), 16, 17), ((2, 1, 4), 19, 23), ((2, 2, 2), 9, 11), ((5, 2, 1), 11, 13), ((6, 1, 2), 13, 16)],
)
def test_reference_fields_alone_and_in_parts(shape, absent, present):
    def answers(q):
        return [complete(ToeplitzShape(*shape), q, part=part, parts=parts) for part, parts in [(0, 1), (0, 2), (1, 2)]]

    assert all(is_exhausted for _, is_exhausted, _ in answers(absent))
    alone, *parts = (blocks for blocks, _, _ in answers(present))
    assert superregular(present, alone[None]) and any(blocks is not None for blocks in parts)


@pytest.mark.parametrize("q", [7, 8, 9, 11, 13])
@pytest.mark.parametrize("shape", [ToeplitzShape(2, 1, 4), ToeplitzShape(1, 1, 7), ToeplitzShape(2, 2, 3)], ids=str)
def test_heads_whose_next_block_is_already_impossible(shape, q):
    assert all(complete(shape, q, symmetries=each)[1] for each in SWITCHES[:1] + SWITCHES[3:7])


def test_the_parts_share_out_all_the_work():
    def nodes(part, parts):
        _, is_exhausted, tested = complete(ToeplitzShape(4, 1, 3), 19, part=part, parts=parts)
        assert is_exhausted
        return tested

    assert sum(nodes(part, 5) for part in range(5)) == nodes(0, 1) > 0


@pytest.mark.parametrize("seconds", [0, 0.005, 0.012, 0.02])
def test_a_search_that_is_cut_short_proves_nothing(seconds):
    assert complete(ToeplitzShape(4, 1, 3), 23, seconds)[:2] == (None, False)
    assert complete(ToeplitzShape(4, 1, 3), 19, stop=GO + 1)[:2] == (None, False)


@pytest.mark.parametrize(("shape", "q"), [((3, 3, 1), 64), ((4, 2, 1), 81), ((3, 1, 3), 127), ((2, 2, 2), 256)])
def test_every_structure_gives_only_superregular_matrices(shape, q):
    shape, gf, rng, stack = ToeplitzShape(*shape), field(q), random.Random(0), []
    for structure, seed in product(structures(shape), range(1, 30)):
        found, rules = np.empty((20, len(shape.entries)), np.uint32), structure.random_rules(gf, rng)
        count, *_ = walk(structure.program, logs_of(q), rules, NOTHING, found, seed, new_meter(0.001), GO)
        stack += list(gf.exp[found[:count, sorted(range(found.shape[1]), key=structure.order.__getitem__)]])
    assert len(stack) > 600 and superregular(q, np.reshape(stack, (len(stack), -1, *shape[:2]))).all()


@pytest.mark.parametrize(("shape", "q"), [((3, 2, 2), 1021), ((4, 1, 3), 256), ((3, 1, 4), 729), ((3, 3, 1), 256)])
def test_in_every_order_of_choice_just_the_superregular_matrices_pass(shape, q):
    shape, rng = ToeplitzShape(*shape), np.random.default_rng(q)
    logs = rng.integers(q - 1, size=(600, shape.depth + 1, shape.rows, shape.columns), dtype=np.uint32)
    expected = superregular(q, field(q).exp[logs])
    assert 20 < expected.sum() < 580
    for order in {tuple(shape.entries), *(structure.order for structure in structures(shape))}:
        starts = np.ascontiguousarray(logs[(slice(None), *np.transpose(order))])
        found, rules = np.empty_like(starts), Rules.free(len(order), q)
        count, *_ = walk(program_for(shape, order), logs_of(q), rules, starts, found, 0, new_meter(9), GO)
        assert found[:count].tolist() == starts[expected].tolist()


def test_the_minors_are_counted():
    for shape in (ToeplitzShape(1, 1, 5), ToeplitzShape(3, 2, 1), ToeplitzShape(2, 2, 2)):
        roots = np.count_nonzero(program_for(shape, tuple(shape.entries)).steps[:, 0] == 0)
        assert roots + len(shape.entries) == minor_count(shape)
    assert not ToeplitzShape(4, 4, 6).is_searchable and not ToeplitzShape(256, 256, 512).is_searchable


@pytest.mark.parametrize("q", [2, 3, 4, 13])
def test_blocks_give_a_code_of_every_degree_of_their_depth(q):
    rng, realised = random.Random(q), 0
    for n, k, degree in product(range(2, 7), range(1, 6), range(6)):
        cell = Cell(q, n, k, degree)
        if k < n and minor_count(shape := ToeplitzShape.of(cell)) < 160:
            blocks = complete(shape, q, 1)[0]
            if blocks is not None:
                code, realised = next(realisations(cell, blocks, rng)), realised + 1
                assert (code.n, code.k, code.degree) == cell[1:]
                assert column_distances(code, shape.depth)[-1] == (n - k) * (shape.depth + 1) + 1
                assert superregular(q, blocks_of(code)[None])
    assert realised >= 8


def test_the_randomised_search_finds_and_never_proves():
    blocks = search_randomly(ToeplitzShape(3, 2, 2), field(64), random.Random(0), new_meter(20), GO, 2)
    assert superregular(64, blocks[None])
    assert search_randomly(ToeplitzShape(1, 1, 4), field(5), random.Random(0), new_meter(0.01), GO) is None
