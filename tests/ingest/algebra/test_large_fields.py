"""Fields past GF(256), whose tables are computed from logarithms."""

import copy
import hashlib
import itertools
import json
import random
import struct

import galois
import numpy as np
import pytest
from galois._databases import ConwayPolyDatabase

from catalog import Catalog, Code, certify, column_distances, distance_spectrum, export, free_distance, parse
from catalog.planning.ingest import count_codes
from catalog.verify.algebra.arithmetic import arithmetic
from catalog.verify.codes.certificate import verify_certificate
from catalog.verify.tables.summaries import _fields_below
from ingest.algebra.conway import conway_polynomial
from ingest.algebra.field import field
from ingest.algebra.polynomial import constant_product
from ingest.algebra.roots import common_roots
from ingest.cells import FIELD_SIZES, Cell, prime_power
from ingest.constructions import family_named
from ingest.distance.engines.bidirectional import Bidirectional
from ingest.distance.engines.information_sets import InformationSets
from ingest.distance.engines.state_diagram import StateDiagram
from ingest.distance.engines.support import SupportSearch
from ingest.distance.engines.zero_sets import ZeroSets
from ingest.distance.knowledge import FREE
from ingest.kernels.budget import Budget
from ingest.notation import powers_of_x
from ingest.properties import MDS, PROPERTIES
from ingest.search.cell_search import CellSearch
from ingest.search.proofs import question_of
from tests.support import oracle
from tests.support.helpers import planner_with

FIELDS = [257, 343, 512, 3**10, 251**2, 65521, 65536]
KEPT = ("free_distance", "column_distances", "reverse_column_distances")


def sparse_code(q, n, k, memory, seed):
    """Few different entries, so that the distances are often below the generic ones."""
    rng = random.Random(f"{q} {seed}")
    pool = [0, 1, q - 1, rng.randrange(field(q).p % q or 2, q)]
    while True:
        rows = [[[rng.choice(pool) for _ in range(memory + 1)] for _ in range(n)] for _ in range(k)]
        for row in range(k):
            for other in range(k):
                rows[row][other][0] = int(row == other)
        code = Code.from_dict({"q": q, "generator": rows})
        if code.generator.max() > 255:
            return code


def lift(code, q):
    return Code.from_generator(field(q), field(q).embedding(code.field.modulus)[code.generator])


def verified(certificate, deep_seconds=None):
    report = verify_certificate(json.loads(json.dumps(certificate.to_dict())), deep_seconds)
    assert not report.failures
    return report


def test_field_sizes_and_moduli_are_those_of_galois():
    primes = galois.primes(65536)
    assert (
        list(FIELD_SIZES)
        == [*_fields_below(65536)[::-1], 65536]
        == sorted(p**m for p in primes for m in range(1, 17) if p**m <= 65536)
    )
    for p, m in map(prime_power, FIELD_SIZES):
        if m > 1:
            terms = dict(zip(*ConwayPolyDatabase().fetch(p, m), strict=True))
            assert conway_polynomial(p, m) == tuple(terms.get(power, 0) for power in range(m + 1))
    for p in primes[60::97]:
        assert conway_polynomial(p, 1) == (p - galois.primitive_root(p), 1)


@pytest.mark.parametrize("q", FIELDS)
def test_arithmetic_equals_galois_in_python_in_kernels_and_in_the_checker(q):
    gf, checker, rng = field(q), arithmetic(q), np.random.default_rng(q)
    a, b = np.append(rng.integers(0, q, (2, 60)), [[0, 0, 5, 1, q - 1], [0, 7, 0, gf.p - 1, q - 1]], axis=1)
    theirs = oracle.gf(q)
    sums, products = (theirs(a) + theirs(b)).tolist(), (theirs(a) * theirs(b)).tolist()
    assert gf.add[a, b].tolist() == checker.sums[a, b].tolist() == sums
    assert gf.mul[a, b].tolist() == checker.products[a, b].tolist() == products
    pairs = list(zip(a.tolist(), b.tolist(), strict=True))
    assert [gf.add[x][y] for x, y in pairs] == sums and [gf.mul[x][y] for x, y in pairs] == products
    assert constant_product(np.stack([a, b], 1), np.ones((2, 1), int), gf.tables)[:, 0].tolist() == sums
    assert constant_product(a[:, None], b[None], gf.tables).diagonal().tolist() == products
    x = np.arange(q)
    assert not gf.add[x, gf.neg].any() and (gf.mul[x, gf.inv][1:] == 1).all()
    assert (gf.neg == checker.negatives).all() and (gf.inv == checker.inverses).all()
    assert list(powers_of_x(q, gf.modulus)) == gf.exp.tolist()


def test_a_label_hashes_two_bytes_an_element_low_first():
    code = Code.from_dict({"q": 257, "generator": [[[256, 1], [3, 2]]]})
    assert (
        code.label == "257.2.1.1." + hashlib.sha256(b"257.2.1.1:" + struct.pack("<4H", 256, 3, 1, 2)).hexdigest()[:12]
    )


@pytest.mark.parametrize("q", [257, 512, 729])
@pytest.mark.parametrize("shape", [(2, 1, 1), (3, 1, 1), (2, 1, 2), (5, 2, 0), (6, 3, 0)])
def test_engines_agree_and_the_checker_accepts(q, shape):
    for seed in range(2):
        code = sparse_code(q, *shape, seed)
        certificate = certify(code, 1)
        for engine in (SupportSearch, Bidirectional, StateDiagram if code.degree else InformationSets):
            planner = planner_with(code, engine)
            assert planner.settle(FREE, 1.0) and planner.knowledge.lower(FREE).value == certificate.free_distance
        verified(certificate, 20 if q == 257 else None)


@pytest.mark.parametrize("q", [257, 512, 729])
@pytest.mark.parametrize("shape", [(2, 1, 2), (4, 1, 1), (3, 2, 1), (4, 1, 0), (7, 2, 0), (9, 5, 0)])
def test_zero_sets_agree_with_the_support_search(q, shape):
    for seed in range(5):
        code = sparse_code(q, *shape, seed)
        for depth in range(4 if code.degree else 1):
            planners = [planner_with(code, engine) for engine in (SupportSearch, ZeroSets)]
            for planner in planners:  # without the light words of a planner, which would hide a missed one
                planner.engines[0].search(depth, planner.knowledge.upper(depth).value)
            ours, theirs = (planner.knowledge.interval(depth) for planner in planners)
            assert ours.is_exact and ours == theirs


def least_weight(p, code, blocks, truncated):
    """Of the messages of so many blocks over a prime field, on plain integers. The first symbol is 1."""
    messages = np.array([(1, *rest) for rest in itertools.product(range(p), repeat=blocks - 1)])
    row = code.generator[0].astype(int)
    words = np.zeros((len(messages), blocks + code.memory, code.n), int)
    for time in range(blocks):
        words[:, time : time + len(row)] += messages[:, time, None, None] * row
    return int(np.count_nonzero(words[:, : blocks if truncated else None] % p, axis=(1, 2)).min())


@pytest.mark.parametrize("seed", range(4))
def test_distances_equal_brute_force_on_integers(seed):
    code = sparse_code(257, 2 + seed % 2, 1, 1, seed)
    assert column_distances(code, 2) == [least_weight(257, code, blocks, True) for blocks in (1, 2, 3)]
    assert free_distance(code).lower == least_weight(257, code, 3, False)


@pytest.mark.parametrize("q", [257, 512])
def test_the_checker_repeats_the_searches(q):
    certificate = certify(sparse_code(q, 3, 1, 1, 1), 1, theorems=False)
    assert {"free_distance_lower", "column_distances", "spectrum"} <= set(verified(certificate, 20).repeated)


@pytest.mark.parametrize("q", [65521, 65536])
def test_the_checker_repeats_column_distances_without_a_table_of_states(q):
    code = Code.from_dict({"q": q, "generator": [[[1, 1, 3000], [1, 1, 5], [0, 7, 900]]]})
    values = certify(code).to_dict()
    assert {"column_distances", "reverse_column_distances"} <= set(verify_certificate(values, 5).repeated)
    values["reverse_column_distances"][0] += -1 if values["reverse_column_distances"][0] == 3 else 1
    values["reverse_column_distances"] = values["reverse_column_distances"][:1]
    assert "reverse_column_distances is stored" in verify_certificate(values, 5).failures["search"]


LIFTS = [
    (65536, 2, [[[1, 1, 1, 1, 0, 0, 1], [1, 0, 1, 1, 0, 1, 1]]]),
    (65536, 4, [[[1, 1, 1], [1, 2, 1], [1, 3, 2]]]),
    (65536, 16, [[[1, 7], [2, 9], [3, 1]], [[1], [5], [11]]]),
    (65536, 256, [[[1, 200], [7, 9]]]),
    (343, 7, [[[1, 2, 3], [4, 1, 1]]]),
    (343, 7, [[[1, 1], [1, 2], [1, 0]]]),  # MDP, and not in reverse
    (4096, 16, [[[1, 1], [1, 2], [1, 0]]]),
    (3**10, 9, [[[1, 4], [5, 1], [7, 2]]]),
]


@pytest.mark.parametrize(("q", "size", "generator"), LIFTS)
def test_a_lifted_code_keeps_its_distances_and_flags(q, size, generator):
    code = Code.from_dict({"q": size, "generator": generator})
    small, large = certify(code).to_dict(), certify(lift(code, q))
    assert small["free_distance"] and "free_distance_lower" not in verified(large, 20).rests_on_search
    for key, value in large.to_dict().items():
        assert value == small[key] or not (key in KEPT or key.startswith("is_")), key
    if code.degree < 3:  # and without the subfield
        planner = planner_with(large.code, SupportSearch)
        assert planner.settle(FREE, 1.0) and planner.knowledge.lower(FREE).value == large.free_distance


@pytest.mark.parametrize(("q", "size"), [(343, 7), (512, 2), (729, 3)])
def test_a_lifted_spectrum_equals_a_count_over_the_large_field(q, size):
    code = lift(Code.from_dict({"q": size, "generator": [[[1, 1], [1, size - 1], [1, 0]]]}), q)
    spectrum = certify(code).spectrum
    assert spectrum and spectrum == planner_with(code, Bidirectional).spectrum(len(spectrum), 1, find_distance=True)
    assert len(distance_spectrum(code, 3)) == 3


def test_a_theorem_over_a_subfield_is_checked_there():
    code = lift(family_named("chan-xiong").build(q=16, n=17, k=12, degree=2).code, 65536)
    values = certify(code, 0).to_dict()
    assert values["is_mds"] and not verify_certificate(values).failures
    for size in (4, 7, 8):
        forged = copy.deepcopy(values)
        forged["evidence"]["theorems"][0]["subfield"] = size
        assert "subfield" in verify_certificate(forged).failures["evidence"]


def test_common_roots():
    gf = field(65536)
    rows = np.stack([gf.from_roots(gf.power([3, 3, 40000, 65534, extra])) for extra in (7, 8)])
    assert common_roots(gf, rows) == {3, 40000, 65534}


@pytest.mark.parametrize(
    ("q", "modulus"),
    [(257, None), (65521, None), (3**10, None), (512, "x^9+x^5+1"), (65536, "0x1100b"), (361, "x^2+1")],
)
def test_what_is_written_and_read_keeps_its_label(q, modulus):
    code = parse("a^200 + D, 1 + a D, (a + 1)/(1 + a^77 D)", q=q, modulus=modulus)
    certificate = certify(code, budget=0)
    verified(certificate)
    for notation in ("json", "text", "latex", "sage", "alist"):
        assert parse(export(certificate, notation)).label == code.label, notation


@pytest.mark.parametrize(
    ("family", "arguments"),
    [
        ("sgr", {"n": 5, "k": 2, "degree": 70}),
        ("sgr", {"q": 65536, "n": 3, "k": 2, "degree": 9}),
        ("sgr", {"q": 512, "n": 7, "k": 3, "degree": 9, "modulus": [1, 0, 0, 0, 0, 1, 0, 0, 0, 1]}),
        ("chan-xiong", {"q": 343, "n": 40, "k": 20, "degree": 9}),
        ("block", {"q": 65521, "n": 60, "k": 30}),
        ("hurley", {"q": 257, "unit": "fourier", "n": 32, "k": 16}),
    ],
)
def test_families_give_mds_codes(family, arguments):
    certificate = certify(family_named(family).build(**arguments).code, 0.05)
    assert certificate.code.q > 256 and certificate.is_mds
    verified(certificate)


@pytest.mark.parametrize("name", ["sgr", "chan-xiong"])
def test_recipes_are_counted_without_listing_them(name):
    family = family_named(name)
    for q, degree in itertools.product((7, 16, 25), (None, 0, 2)):
        listed = [recipe for recipe in family.recipes(q, None) if degree is None or recipe.degree <= degree]
        assert count_codes(family, q, degree) == len(listed)


def test_random_draws_reach_a_goal_that_no_sieve_takes():
    for cell, name in ((Cell(257, 2, 1, 4), "mds"), (Cell(512, 4, 1, 2), "strongly_mds")):
        search = CellSearch(cell, Budget(20, 1))
        assert search.reach(question_of(cell, PROPERTIES[name])) and search.method == "random choice" and search.work
        assert getattr(certify(search.code), f"is_{name}")
    search = CellSearch(Cell(257, 2, 1, 4), Budget(1, 1), only_exhaustive=True)
    assert not search.reach(question_of(search.cell, MDS)) and search.proof is None


def test_a_catalogue_over_a_large_field(run):
    refusal = run("ingest", "--q", 65536)
    assert refusal.status == 2 and "--max-n" in refusal.err and "codes" in refusal.err
    for words in (
        ("ingest", "--q", 343, "--max-n", 3, "--max-degree", 1, "--jobs", 1),
        ("add", "--matrix", "1+D^2, 1+D+D^2", "--q", 7),
        ("derive", "--q", 343, "--max-n", 3, "--max-degree", 2, "--jobs", 1),
        ("search", "--q", 65536, "--n", 3, "--k", 1, "--degree", 2, "--jobs", 1),
        ("search", "--q", 257, "--n", 3, "--k", 2, "--degree", 2, "--target", "mdp", "--jobs", 1),
        ("verify",),
    ):
        assert (result := run(*words)).status == 0, result.err
    assert Catalog().best(65536, 3, 1, 2).free_distance == 9 and Catalog().best(343, 2, 1, 2).free_distance >= 5
    assert Catalog().table(257, 3, 2, 2, mdp=True)


@pytest.mark.parametrize(
    "name", ["GF(4096)", "GF(4,096)", "GF(2^12)", "GF(2¹²)", "GF(2, 12)", r"\mathbb{F}_{2^{12}}", "F₂¹²", "q = 4,096"]
)
def test_a_large_field_is_read_however_it_is_named(name):
    assert parse(f"# over {name}\n1 + D, 1 + D + D^2").q == 4096
