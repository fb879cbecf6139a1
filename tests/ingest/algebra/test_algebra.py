import itertools
import random
from functools import reduce
from itertools import combinations

import galois
import numpy as np
import pytest

from catalog import Code, InputError, certify
from ingest.algebra.field import field
from ingest.algebra.polynomial import minors_gcd
from ingest.algebra.quadratic import circle_extension
from ingest.algebra.splits import default_twist
from ingest.cells import fields_to
from tests.support import oracle
from tests.support.helpers import random_codes

FIELDS = [2, 3, 4, 5, 8, 9]


def test_every_modulus_is_galois_conway_polynomial():
    for q in fields_to(256):
        gf = field(q)
        if gf.m == 1:
            assert gf.power(1) == galois.primitive_root(q) % q
        else:
            oracle.gf(gf.p)
            assert list(gf.modulus) == galois.conway_poly(gf.p, gf.m).coeffs[::-1].tolist()


@pytest.mark.parametrize("q", [2, 3, 4, 7, 8, 9, 25, 27, 64])
def test_tables_equal_galois(q):
    add, mul = oracle.tables(q)
    gf, x = field(q), np.arange(q)
    assert (gf.add == add).all() and (gf.mul == mul).all()
    assert not add[x, gf.neg].any() and (mul[x, gf.inv][1:] == 1).all()


@pytest.mark.parametrize("q", [5, 7, 8, 9, 11, 13, 16, 25])
def test_the_twist_is_a_primitive_root_of_the_circle_generator(q):
    powers = circle_extension(field(q)).powers(default_twist(field(q), 7), q * q - 1)
    assert len(set(powers)) == q * q - 1 and powers[q - 1] == (0, 1)


def minor_gcd(q, generator):
    """(the gcd of the full-size minors, their highest degree), by Laplace expansion in galois."""
    gf = oracle.gf(q)
    entries = [[galois.Poly(entry, gf, order="asc") for entry in row] for row in generator]

    def determinant(row, columns):
        total = galois.Poly([0 if columns else 1], gf)
        for place, column in enumerate(columns):
            term = entries[row][column] * determinant(row + 1, columns[:place] + columns[place + 1 :])
            total = total - term if place % 2 else total + term
        return total

    minors = [determinant(0, c) for c in itertools.combinations(range(len(entries[0])), len(entries))]
    common = galois.Poly([0], gf)
    for minor in minors:
        common = galois.gcd(common, minor) if minor != 0 else common
    return common, max(minor.degree for minor in minors)


@pytest.mark.parametrize("q", [2, 3, 4])
def test_degree_catastrophicity_and_minimality_agree_with_the_minors(q):
    seen = set()
    for generator, code in random_codes(q, 50, max_n=4):
        common, highest = minor_gcd(q, generator)
        assert code.degree == highest - common.degree
        assert code.input_catastrophic == (len(common.nonzero_coeffs) > 1)
        seen.add((code.input_catastrophic, common.degree > 0))
        matrices = code.to_dict()
        for key in ("generator", "parity_check"):
            common, highest = minor_gcd(q, matrices[key])
            assert (common.degree, highest) == (0, code.degree)
            assert sum(len(row[0]) - 1 for row in matrices[key]) == code.degree
        assert oracle.orthogonal(q, generator, matrices["parity_check"])
        assert oracle.orthogonal(q, matrices["generator"], matrices["parity_check"])
    assert seen == {(False, False), (False, True), (True, True)}  # basic, delayed and catastrophic


@pytest.mark.parametrize("q", FIELDS)
def test_a_change_of_encoder_keeps_the_label(q):
    rng = random.Random(q)
    for generator, code in random_codes(q, 25):
        changed = oracle.as_array(generator)
        for _ in range(4):
            step = np.zeros((code.k, 3, code.k), int)
            step[:, 0] = np.diag([rng.randrange(1, q) for _ in range(code.k)])
            if code.k > 1:
                row, column = rng.sample(range(code.k), 2)
                step[row, :, column] = [rng.randrange(q) for _ in range(3)]
            changed = oracle.product(q, step, changed)[rng.sample(range(code.k), code.k)]
        assert Code.from_dict({"q": q, "generator": oracle.as_lists(changed)}).label == code.label
        assert Code.from_dict({"q": q, "parity_check": code.to_dict()["parity_check"]}).label == code.label
        assert code.dual().dual() == code == code.module_dual().module_dual() == code.reverse().reverse()


def test_labels_never_change():
    assert Code.from_dict({"q": 2, "generator": [[[1, 0, 1], [1, 1, 1]]]}).label == "2.2.1.2.25dc10351d0a"
    generator = [[[1], [1], [1]], [[1, 1], [0, 1], [2, 2]]]
    assert Code.from_dict({"q": 3, "generator": generator}).label == "3.3.2.1.b7828b2449f5"


def test_the_user_is_told_what_was_wrong_with_the_encoder():
    def note(generator):
        return " ".join(Code.from_dict({"q": 2, "generator": generator}).notes)

    assert "is catastrophic" in note([[[1, 1], [1, 0, 1]]])
    assert "is delayed" in note([[[0, 1], [0, 1, 1]]])
    assert "is not minimal" in note([[[1], [0], [1, 1]], [[0], [1], [1, 1]]])
    assert note([[[1, 0, 1], [1, 1, 1]]]) == ""


@pytest.mark.parametrize(("q", "modulus"), [(8, "x^3 + x^2 + 1"), (9, "x^2 + 1"), (16, "x^4 + x^3 + x^2 + x + 1")])
def test_another_modulus_is_kept_for_the_user_and_mapped_for_the_label(q, modulus):
    gf = galois.GF(q, irreducible_poly=modulus, compile="python-calculate")
    generator = gf([[[1, 2], [3, 5], [7, 4]]])
    code = Code.from_galois(generator)
    certificate = certify(code).to_dict()
    assert certificate["modulus"] == gf.irreducible_poly.coeffs[::-1].tolist()
    for row, word in itertools.product(certificate["parity_check"], [generator[0].tolist(), certificate["witness"]]):
        terms = (
            galois.Poly(a, gf, order="asc") * galois.Poly(b, gf, order="asc") for a, b in zip(row, word, strict=True)
        )
        assert sum(terms, galois.Poly([0], gf)) == 0
    assert Code.from_dict(certify(code).to_dict(conway=True)) == code == Code.from_dict(certificate)
    assert Code.from_galois(code.to_galois(parity_check=True), parity_check=True) == code


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"q": 6, "generator": [[1, 1]]}, "6 is not a prime power"),
        ({"q": 10**40, "generator": [[1, 1]]}, "past the limit"),
        ({"q": "8", "generator": [[1, 1]]}, "whole number"),
        ({"generator": [[1, 1]]}, '"q" is missing'),
        ({"q": 2}, 'Give a "generator"'),
        ([1], "JSON object"),
        ({"q": 2, "generator": []}, "list of rows"),
        ({"q": 2, "generator": [[1, 1, 0], [1, 1]]}, "ragged"),
        ({"q": 2, "generator": [[1, 1, 0], [[0, 1], [0, 1], 0]]}, "rank-deficient"),
        ({"q": 2, "generator": [[0, 0]]}, "rank-deficient"),
        ({"q": 2, "generator": [[1, 0], [0, 1]]}, "k = n"),
        ({"q": 2, "parity_check": [[1, 0], [0, 1]]}, "k = 0"),
        ({"q": 2, "generator": [[1], [1]]}, "Transpose"),
        ({"q": 4, "generator": [[1, [0, 4]]]}, "column 2: 4 is not an element of GF\\(4\\)"),
        ({"q": 4, "generator": [[1, True]]}, "not an element"),
        ({"q": 4, "generator": [[1, 1.5]]}, "not an element"),
        ({"q": 4, "modulus": [1, 0, 1], "generator": [[1, 2]]}, "reducible"),
        ({"q": 32, "modulus": [1, 0, 0, 0, 1, 1], "generator": [[1, 2]]}, "reducible"),
        ({"q": 8, "modulus": [1, 1, 1], "generator": [[1, 2]]}, "monic of degree 3"),
        ({"q": 2, "generator": [[1, 1, 0]], "parity_check": [[1, 1, 1], [0, 1, 1]]}, "different codes"),
        ({"q": 2, "generator": [[1] * 600]}, "past the limit"),
        ({"q": 2, "generator": [[[1] * 600, 1]]}, "past the limit"),
        ({"q": 2, "name": 5, "generator": [[1, 1]]}, "must be text"),
    ],
)
def test_each_bad_input_has_its_own_message(data, message):
    with pytest.raises(InputError, match=message):
        Code.from_dict(data)


def test_codes_whose_labels_collide_are_not_equal():
    first, second = (Code.from_dict({"q": 2, "generator": [[[1, 0, 1], other]]}) for other in ([1, 1, 1], [0, 1]))
    vars(second)["label"] = first.label
    assert first != second and [certify(code).free_distance for code in (first, second)] == [5, 3]


@pytest.mark.parametrize("q", [2, 3, 4, 7])
def test_the_factor_that_is_named_is_the_gcd_of_the_minors(q):
    gf, rng = galois.GF(q), np.random.default_rng(q)
    for k in (1, 2, 2, 3, 3):
        basic = [[galois.Poly(gf.Random(2, seed=rng)) for _ in range(k + 1)] for _ in range(k)]
        mixing = [[galois.Poly(gf.Random(3, seed=rng)) for _ in range(k)] for _ in range(k)]
        rows = [
            [sum((m * b[j] for m, b in zip(row, basic, strict=True)), galois.Poly([0], gf)) for j in range(k + 1)]
            for row in mixing
        ]
        minors = [determinant([[row[j] for j in chosen] for row in rows]) for chosen in combinations(range(k + 1), k)]
        if expected := reduce(galois.gcd, minors):
            matrix = np.array([[entry.coefficients(4, "asc") for entry in row] for row in rows], np.uint8)
            found = minors_gcd(np.ascontiguousarray(matrix.transpose(0, 2, 1)), field(q).tables)
            assert found.tolist() == (expected.coeffs / expected.coeffs[0])[::-1].tolist()


def determinant(rows):
    terms = [
        (entry if j % 2 == 0 else -entry, [row[:j] + row[j + 1 :] for row in rows[1:]])
        for j, entry in enumerate(rows[0])
    ]
    return reduce(lambda a, b: a + b, (entry * determinant(rest) if rest else entry for entry, rest in terms))
