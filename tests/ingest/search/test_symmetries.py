"""Asked for one less than the best distance, each exhaustive search accepts a code of every class that brute force has.

A false symmetry seldom changes whether some code is found, but it loses classes. The classification of block
codes has such a test beside its others, and here only a false symmetry is tried on it.
"""

import ast
import hashlib
import itertools
import random
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import ingest.search
from catalog import Code, InputError, column_distances, free_distance
from ingest.cells import Cell
from ingest.code_types import TYPES
from ingest.kernels.meter import LISTED, new_meter
from ingest.profiles import Shape
from ingest.results import Question
from ingest.search import proofs
from ingest.search.erasure import cases as band_cases
from ingest.search.erasure.filling import FOUND, Filling
from ingest.search.exhaustive import block_classes, orderly, popov_enumeration, rate_half
from ingest.search.exhaustive.truncated_sieve import TruncatedSieve
from ingest.search.mdp import complete
from ingest.search.mdp.backtracking import blocks_from
from ingest.search.mdp.realisation import realisations
from ingest.search.parts import search_part
from ingest.search.profiles import case as profile_case
from ingest.search.profiles import encoders
from ingest.search.space import DistanceGoal, Space
from tests.ingest.search import test_block_classes, test_profiles
from tests.support import erasure_oracle, oracle

RUNNING = np.zeros(1, np.int64)


def smaller_side(code):
    return code.generator if 2 * code.k <= code.n else code.parity_check


def class_of(code, may_delay):
    """The full-size minors up to order, factors, D -> sD, conjugation and reversal. At rate 1/n that is the class."""
    (add, mul), matrix = oracle.tables(code.q), smaller_side(code)
    if len(matrix) == 1:
        minors = matrix[0].T
    else:
        top, bottom = (row.T[:, :, None] for row in matrix)
        crossed = oracle.product(code.q, top, bottom.transpose(2, 1, 0))
        minors = add[crossed, mul[code.field.p - 1, crossed.transpose(2, 1, 0)]].transpose(0, 2, 1)
        minors = minors[np.triu_indices(code.n, 1)]
    minors, forms = minors[:, : code.degree + 1], []
    for scalar, _ in itertools.product(range(1, code.q), range(code.field.m)):
        minors = mul[minors, minors] if code.field.p == 2 else minors
        powers = list(itertools.accumulate([1] + [scalar] * code.degree, lambda a, b: mul[a, b]))
        for image in (mul[minors, powers], mul[minors, powers][:, ::-1]):
            trimmed = (np.trim_zeros(minor) if may_delay else minor for minor in image)
            forms.append(sorted(min(map(tuple, mul[1:, minor].tolist())) for minor in trimmed))
    return tuple(min(forms))


@cache
def every_code(cell):
    q, n, k, degree = cell
    key, rows = ("generator", k) if 2 * k <= n else ("parity_check", n - k)
    codes = set()
    for degrees in (d for d in itertools.combinations_with_replacement(range(degree + 1), rows) if sum(d) == degree):
        columns = itertools.product(*(itertools.product(range(q), repeat=d + 1) for d in degrees))
        scaled = [column for column in columns if next(filter(None, itertools.chain(*column)), 1) == 1]
        for chosen in itertools.combinations_with_replacement(scaled, n):
            try:
                codes.add(Code.from_dict({"q": q, key: list(zip(*chosen, strict=True))}))
            except InputError:
                continue
    return [code for code in codes if code.degree == degree]


def parts_of(cases, parts):
    for case in cases:
        assert case.prepare(new_meter(9), RUNNING)
        yield from ((case, part, min(parts, case.finest)) for part in range(min(parts, case.finest)))


def listed_codes(cases, parts):
    for case, part, count in parts_of(cases, parts):
        meter = np.append(new_meter(60), np.zeros(200_000, np.int64))
        assert search_part(case, part, count, meter, RUNNING).is_complete
        space = getattr(case, "space", None) or Space(case.cell, True)
        blank = space.blank(case.task.row_degrees if hasattr(case, "task") else np.array([case.cell.degree]))
        for matrix in meter[LISTED + 1 :][: meter[LISTED] * blank.size].reshape(-1, *blank.shape):
            yield space.read(matrix.astype(np.uint8))


def by_distance(cell, make, is_generator=True, depth=None, kind=None, profile=None):
    """The classes that brute force has, and a function that gives those of the search."""

    def distance(code):
        # A generator needs no zero column, nor for a column distance a delayed one: another column does as well.
        if (
            is_generator
            and not profile
            and not code.generator[:, : None if depth is None else 1].any(axis=(0, 1)).all()
        ):
            return 0
        if (kind and not kind.holds(code)) or (profile and column_distances(code, len(profile) - 1) != profile):
            return 0
        return free_distance(code, threads=1).lower if depth is None else column_distances(code, depth)[-1]

    def accepted(parts, _monkeypatch):
        space = Space(cell, is_generator)
        cases = (
            make(goal) if kind or profile else [make(space, task) for task in space.tasks(DistanceGoal(depth, goal))]
        )
        return {class_of(code, may_delay) for code in set(listed_codes(cases, parts)) if distance(code) >= goal}

    distances, may_delay = {code: distance(code) for code in every_code(cell)}, depth is None and not profile
    goal = max(max(distances.values()) - (kind.weight_divisor(cell) if kind else 1), 2)
    return {class_of(code, may_delay) for code, value in distances.items() if value >= goal}, accepted


def typed(cell, name):
    def make(goal):
        (cases,) = proofs.searches_for.__wrapped__(Question(*cell, name, goal)).values()
        return cases

    return by_distance(cell, make, kind=TYPES[name])


def with_profile(cell, profile):
    return by_distance(cell, lambda goal: [encoders.EncodersCase(cell, profile, goal)], profile=profile)


def with_property(cell, name):
    """There is no distance to lower, so the field is one that has several classes."""

    def holds(code):
        if name == "mdp":
            return column_distances(code, 2 * cell.degree)[-1] == 2 * cell.degree + 2
        return getattr(erasure_oracle, f"is_{name}")(cell.q, oracle.as_lists(smaller_side(code)))

    def accepted(parts, monkeypatch):
        found, advance, walk = [], Filling.advance, complete.walk

        def fill_on(filling, *given):
            while (status := advance(filling, *given)) == FOUND:
                found.append(Code.from_parity_check(every_code(cell)[0].field, filling.matrix))
            return status

        def walk_on(program, logs, rules, starts, room, *given):
            if len(room) > 1:
                return walk(program, logs, rules, starts, room, *given)
            room = np.empty((5000, room.shape[1]), room.dtype)
            count, is_all, deepest = walk(program, logs, rules, starts, room, *given)
            for row in room[:count]:
                blocks = blocks_from(every_code(cell)[0].field, cases[0].shape.entries, row)
                found.extend(itertools.islice(realisations(cell, blocks, random.Random(0)), 1))
            return 0, is_all, deepest

        (cases,) = proofs.searches_for.__wrapped__(
            proofs.question_of(cell, proofs.sought_by(Question(*cell, name, 2)))
        ).values()
        with monkeypatch.context() as patched:
            patched.setattr(Filling, "advance", fill_on)
            patched.setattr(complete, "walk", walk_on)
            assert all(search_part(*part, new_meter(60), RUNNING).is_complete for part in parts_of(cases, parts))
        return {class_of(code, False) for code in set(found) if code.degree == cell.degree}

    return {class_of(code, False) for code in every_code(cell) if holds(code)}, accepted


def wrapping(module, name, change):
    def patch(monkeypatch):
        true = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given, **options: change(true(*given, **options)))

    return patch


def with_last_entry_fixed(rules):
    allowed = rules.allowed.copy()
    allowed[-1] &= np.uint64(1)
    return rules._replace(allowed=allowed)


ANY_COLUMN_FIRST = wrapping(orderly, "permutations", lambda maps: np.vstack([maps, np.roll(maps[0], 1)]))
NO_MIRROR_IMAGE = wrapping(rate_half, "_reverses", lambda words: words & ~2)
A_PIVOT_IS_PLAIN = wrapping(popov_enumeration, "_free_coefficients", lambda free: free[:1])
A_ROW_IS_FIXED = wrapping(encoders, "encoders_with", lambda coset: coset and coset.piece(0, 2))
A_BLOCK_IS_SCALED = wrapping(complete, "_rules", with_last_entry_fixed)
AN_ENTRY_IS_SCALED = wrapping(band_cases, "entry_order", lambda o: o._replace(most=np.append(o.most[:-1], 1)))
SIEVE, POPOV = orderly.RowDegreeCase, popov_enumeration.PopovCase


def truncated(space, task):
    return orderly.RowDegreeCase(space, task, make_sieve=TruncatedSieve)


SEARCHES = {
    "generators, binary": (lambda: by_distance(Cell(2, 4, 1, 2), SIEVE), ANY_COLUMN_FIRST),
    "generators, GF(4)": (lambda: by_distance(Cell(4, 4, 1, 1), SIEVE), ANY_COLUMN_FIRST),
    "generators, two rows": (lambda: by_distance(Cell(2, 5, 2, 1), SIEVE), ANY_COLUMN_FIRST),
    "parity checks, ternary": (lambda: by_distance(Cell(3, 3, 2, 2), SIEVE, False), ANY_COLUMN_FIRST),
    "parity checks, binary": (lambda: by_distance(Cell(2, 3, 2, 3), SIEVE, False), ANY_COLUMN_FIRST),
    "rate 1/2": (lambda: by_distance(Cell(2, 2, 1, 4), rate_half.RateHalfCase), NO_MIRROR_IMAGE),
    "truncated": (lambda: by_distance(Cell(3, 3, 1, 2), truncated, depth=3), ANY_COLUMN_FIRST),
    "Popov": (lambda: by_distance(Cell(3, 3, 2, 2), POPOV, False, depth=3), A_PIVOT_IS_PLAIN),
    "dual-containing": (lambda: typed(Cell(2, 4, 3, 3), "dual-containing"), ANY_COLUMN_FIRST),
    "LCD": (lambda: typed(Cell(3, 3, 1, 2), "lcd"), ANY_COLUMN_FIRST),
    "ODP": (lambda: with_profile(Cell(2, 2, 1, 4), [2, 3, 3, 4, 4]), A_ROW_IS_FIXED),
    "MDP": (lambda: with_property(Cell(11, 2, 1, 1), "mdp"), A_BLOCK_IS_SCALED),
    "reverse MDP, rate 2/3": (lambda: with_property(Cell(8, 3, 2, 1), "reverse_mdp"), AN_ENTRY_IS_SCALED),
    "reverse MDP, rate 1/3": (lambda: with_property(Cell(8, 3, 1, 1), "reverse_mdp"), AN_ENTRY_IS_SCALED),
    "complete MDP": (lambda: with_property(Cell(11, 3, 2, 1), "complete_mdp"), AN_ENTRY_IS_SCALED),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_accepts_every_class_and_with_a_false_symmetry_does_not(name, monkeypatch):
    monkeypatch.setattr(orderly, "_WORTH_SYMMETRY", 1)
    monkeypatch.setattr(rate_half, "_HELD_BITS", 1)
    (expected, accepted), allow_false_symmetry = SEARCHES[name][0](), SEARCHES[name][1]
    assert len(expected) > 1
    for parts in (1, 16):
        assert accepted(parts, monkeypatch) >= expected
    allow_false_symmetry(monkeypatch)
    assert not accepted(1, monkeypatch) >= expected


def test_a_false_symmetry_of_block_codes_is_caught_too(monkeypatch):
    test_block_classes.test_the_lists_lose_no_class_of_codes(3, 6, 3, 2)
    wrapping(block_classes, "_walk_of", lambda walk: walk._replace(repeats=np.arange(3) > 0))(monkeypatch)
    with pytest.raises(AssertionError):
        test_block_classes.test_the_lists_lose_no_class_of_codes(3, 6, 3, 2)


def test_the_walk_keeps_every_class_of_blocks_and_with_a_false_symmetry_does_not(monkeypatch):
    """At rate 1/2 over GF(5), a class is a power series up to a factor, D -> sD and inversion."""
    profile, series = test_profiles.optimum(Shape(5, 2, 1), 4), np.indices((5,) * 5).reshape(5, -1).T
    messages = series[series[:, 0] == 1]
    products = np.array([[np.convolve(u, np.eye(5, dtype=int)[j])[:5] for j in range(5)] for u in messages])
    parities = np.einsum("pj,ujt->put", series, products) % 5
    weights = ((parities > 0) * 1 + (messages > 0)).cumsum(axis=2)

    def class_of_series(p):
        inverse = messages[(parities[np.ravel_multi_index(p, (5,) * 5), :, 1:] == 0).all(axis=1)][0]
        return min(tuple(a * s ** np.arange(5) * b % 5) for a in (p, inverse) for s in range(1, 5) for b in range(1, 5))

    def accepted():
        blocks, is_all = profile_case.ProfileCase(5, 2, 1, profile).all_blocks(new_meter(9), RUNNING)
        return {class_of_series(each.ravel().astype(int)) for each in blocks if is_all}

    def with_squares(maps):
        maps.rows[len(maps.rows) // 2 :, -2] = 2  # with the outputs exchanged; it is no automorphism of GF(5)
        return maps

    expected = set(map(class_of_series, series[(weights.min(axis=1) == profile).all(axis=1)]))
    assert accepted() == expected and len(expected) > 1
    monkeypatch.setattr(profile_case, "_tables", profile_case._tables.__wrapped__)
    wrapping(profile_case, "maps_of", with_squares)(monkeypatch)
    assert accepted() < expected


ORDERLY = "exhaustive/orderly", "exhaustive/column_orbits"
BY_WEIGHTS = *ORDERLY, "exhaustive/generator_sieve", "exhaustive/weight_table"
BY_SYNDROMES = *ORDERLY, "exhaustive/check_sieve", "exhaustive/syndromes"
BY_WORDS = "profiles/case", "profiles/walk", "profiles/words", "profiles/symmetry"
# A digest of the named constants in each search's modules. Never change one without its version.
VERSIONS = {
    "generator sieve 2": (BY_WEIGHTS, "55dadb67"),
    "truncated generator sieve 3": ((*BY_WEIGHTS, "exhaustive/truncated_sieve"), "c3483024"),
    "parity-check sieve 2": ((*BY_SYNDROMES, "exhaustive/syndrome_trellis"), "1a903558"),
    "self-orthogonal sieve 2": ((*BY_SYNDROMES, "exhaustive/orthogonal_sieve"), "6b286808"),
    "rate 1/2 sieve 2": (("exhaustive/rate_half", "exhaustive/word_sieve"), "7976ac25"),
    "Popov matrices 1": (("exhaustive/popov_enumeration",), "60ef595e"),
    "block code classes 1": (("exhaustive/block_classes",), "cbcd1f63"),
    "superregular blocks 2": (("mdp/complete", "mdp/backtracking"), "5b151015"),
    "band minors 1": (("erasure/cases",), "6293b395"),
    "systematic blocks 1": (BY_WORDS, "f2a3f793"),
    "encoders with a profile 1": ((*BY_WORDS, "profiles/encoders", "exhaustive/linear_scan"), "37f370d0"),
}


def digest_of(modules):
    sources = (Path(ingest.search.__file__).parent / f"{module}.py" for module in modules)
    statements = (each for source in sources for each in ast.parse(source.read_text("utf-8")).body)
    values = (node for each in statements if isinstance(each, ast.Assign) for node in ast.walk(each.value))
    return hashlib.sha256(str([node.value for node in values if isinstance(node, ast.Constant)]).encode()).hexdigest()[
        :8
    ]


def test_a_constant_of_a_search_changes_only_with_its_version():
    """Parts of one version add up to a proof, and a cost that is counted can decide what a part covers."""
    names = {value for name, value in vars(proofs).items() if name.isupper() and str(value)[-2:-1] == " "}
    assert names == set(VERSIONS)
    assert {name: digest_of(modules) for name, (modules, _) in VERSIONS.items()} == {
        name: digest for name, (_, digest) in VERSIONS.items()
    }
