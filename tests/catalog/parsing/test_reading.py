import json
import random
import textwrap
from pathlib import Path

import galois
import numpy as np
import pytest

from catalog import Catalog, Code, InputError, free_distance, parse
from catalog.parsing.options import ReadOptions
from catalog.parsing.reading import read_codes
from tests.support import oracle

STANDARD = Code.from_dict({"q": 2, "generator": [[[1, 0, 1], [1, 1, 1]]]})
TWO_ROWS = Code.from_dict({"q": 2, "generator": [[[1, 1], [0, 1], [1, 1]], [[0, 1], [1], [1]]]})
BLOCK = Code.from_dict({"q": 2, "generator": [[1, 0, 1, 1], [0, 1, 1, 0]]})
OVER_8 = Code.from_dict({"q": 8, "generator": [[[1, 2], [3, 4], [2, 0, 1]]]})
ALIST = "4 2\n2 3\n2 1 1 1\n3 2\n1 2\n1 0\n1 0\n2 0\n1 2 3\n1 4 0\n"
MINUS, ALPHA = "\N{MINUS SIGN}", "\N{GREEK SMALL LETTER ALPHA}"

SPELLINGS = [
    *(
        (STANDARD, text)
        for text in (
            "1+D^2, 1+D+D^2",
            "(1 + z**2, 1 + z + z**2)",
            "[[x²+1, x²+x+1]]",
            "(1+D)^2, 1+D(1+D)  # a comment",
            "[1+D^2   1 + D + D^2]",
            "1+z^-2, 1+z^(-1)+z⁻²",
            "G(D) = [1+D^{2}, 1+D+D*D];",
            "(1+D^2)/(1+D+D^2), 1",
            "H(D) = (1+D+D^2, 1+D^2)",
            r"$$G = \begin{pmatrix} \frac{1+D^2}{1+D+D^2} & 1 \end{pmatrix}.$$",
            r"\left[\begin{array}{c|c} 1+D^2 & 1+\,D+D \cdot D \\ \end{array}\right]",
            "R.<D> = GF(2)[]\nG = matrix(R, [[1+D^2, 1+D+D^2]])",
            "trellis = poly2trellis(3, [5 7]);",
            r"$\mathbf{G}(D) = \left[ 1, \frac{1+D+D^2}{1+D^2} \right].$",
            r"H_{\rm sys}(D) \triangleq \begin{bmatrix} 1+D+D^2 & 1+D^2 \end{bmatrix}",
            "parity_check = matrix(R, [[1+D+D^2, 1+D^2]])",
            "Parity-check matrix\n1+D+D^2, 1+D^2",
            "H:\n1+D+D^2, 1+D^2",
            "802.11a\ng1 = 1⊕D², g2 = 1 ⊕ D ⊕ D²",
            "g_0(D) = 1+D^2\ng_1(D) = 1+D+D^2",
            "Gmat = [1+D^2; 1+D+D^2].';",
            "My code, 2019\n" + json.dumps(STANDARD.to_dict(), indent=1),
        )
    ),
    *(
        (TWO_ROWS, text)
        for text in (
            "1+D, D, 1+D; D, 1, 1",
            "Rate 2/3 code\n\n 1+D , D , 1+D \n\n D, 1, 1\n",
            "[[1+D, D,\n 1+D],\n [D, 1, 1]]",
            "[1 + D     D 1 + D]\n[    D     1     1]",
            "1+D\tD\t1+D\nD\t1\t1",
            "\\begin{bmatrix}\n1+D & D & 1+D \\\\[2pt] % first\nD & 1 & 1\n\\end{bmatrix}",
            r"\begin{bmatrix} 1+D & D \\ D & 1 \\ 1+D & 1 \end{bmatrix}^T",
            "Matrix(R, 2, 3, [1+D, D, 1+D, D, 1, 1])",
            "matrix(GF(2)['D'], [[1+D, D, 1+D], [D, 1, 1]])",
        )
    ),
    *(
        (BLOCK, text)
        for text in (
            "1,0,1,1\n0,1,1,0",
            'c1,c2,c3,c4\n"1","0","1","1",\n,,,,\n"0","1","1","0",\n',
            "sep=;\n1;0;1;1\n0;1;1;0",
            "1 0 1 1; 0 1 1 0",
            "1011\n0110",
            "```csv\n1,0,1,1\n0,1,1,0\n```",
            '{"q": 2.0, "generator": [[1.0, 0.0, 1.0, 1.0], [0, 1, 1, 0]]}',
            "1.0 0.0 1.0 1.0\n0.0 1.0 1.0 0.0",
            ALIST,
            "A small check matrix\n" + ALIST,
        )
    ),
    *(
        (OVER_8, "# over GF(2^3)\n" + text)
        for text in (
            "1 + a D, a^3 + a^2 D, a + D^2",
            f"1{MINUS}{ALPHA}z, {ALPHA}+1+{ALPHA}²z, {ALPHA}+z²",
            "1+wD, (w+1)+w^9*D, w^-6+D^2",
            r"\begin{bmatrix} 1+\theta D & \theta^{3}+\theta^2D & \theta+D^2 \end{bmatrix}",
        )
    ),
]


@pytest.mark.parametrize(("code", "text"), SPELLINGS, ids=range(len(SPELLINGS)))
def test_every_spelling_gives_the_same_code(code, text):
    assert parse(text) == code


@pytest.mark.parametrize(
    "title", ["Code over F_3", "Code over F_{3}", "over \U0001d53d\u2083", "q = 3", r"% $\mathbb{Z}_3$", "# GF(3)"]
)
def test_a_field_that_the_text_names_is_used(title):
    assert parse(f"{title}\n1+D, 1+D^2, 1") == parse("1+D, 1+D^2, 1", q=3)


def test_the_generator_of_a_sage_field_is_not_the_delay():
    assert parse("F.<z> = GF(4)\nG = matrix(F, [[1, z, z+1]])") == parse("1, a, a+1", q=4)
    assert parse("R.<z> = GF(4)[]\nG = matrix(R, [[1, z, z+1]])").degree == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_how_a_file_was_saved_changes_nothing(run, encoding):
    for code, text in SPELLINGS[::5]:
        Path("code.txt").write_bytes(f"Exported codes\n\n{text}  \n\n".replace("\n", "\r\n").encode(encoding))
        assert run("certify", "code.txt", "--json").rows[0]["label"] == code.label


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("Code convolutif à quatre états", "cp1252"),
        ("# \u00a9 Müller \u2013 é", "cp1252"),
        ("\u0421\u0432\u0451\u0440\u0442\u043e\u0447\u043d\u044b\u0439 \u043a\u043e\u0434", "cp1251"),
        ("% \u5377\u79ef\u7801", "gbk"),
    ],
)
def test_words_may_be_in_a_legacy_code_page(run, words, encoding):
    Path("code.txt").write_bytes(f"{words}\n1+D^2, 1+D+D^2\n".encode(encoding))
    assert run("certify", "code.txt", "--json").rows[0]["label"] == parse("1+D^2, 1+D+D^2").label


@pytest.mark.parametrize("line", ["1 \u03b1 1", "\u03b1", "with \u03b1^2 = \u03b1+1", '{"name": "\u03b1\u03b2\u03b3"}'])
def test_an_entry_in_a_legacy_code_page_is_not_guessed(run, line):
    Path("code.txt").write_bytes(f"1 0 1\n{line}\n".encode("cp1253"))
    result = run("certify", "code.txt", "--q", 4)
    assert result.status == 2 and "Line 2 is not UTF-8" in result.err


def test_gnu_radios_fsm_gives_each_input_its_own_register():
    assert parse("trellis.fsm(2, 3, [7,1,4,2,5,7])") == parse("1+D+D^2, D^2, 1; D, 1+D^2, 1+D+D^2")
    assert parse("trellis.fsm(2, 3, [3,1,2,2,5,7])") == parse("1+D, D, 1; D, 1+D^2, 1+D+D^2")
    with pytest.raises(InputError, match="needs 2 x 3 polynomials"):
        parse("trellis.fsm(2, 3, [7,1,4])")


@pytest.mark.parametrize("row", ["1 0 1", "D, 1+D", "a b", "-1 2 0"])
def test_too_many_rows_are_refused_before_they_are_read(row, monkeypatch):
    monkeypatch.setattr("catalog.parsing.reading.Document", None)
    with pytest.raises(InputError, match="150000 rows"):
        parse(f"{row}\n" * 150_000)


@pytest.mark.parametrize(
    "make",
    [
        lambda: ("1 0 " * 200 + "\n") * 600,
        lambda: ("1,0," * 300 + "\n") * 400,
        lambda: "[" + "1, 0, " * 100_000 + "]",
        lambda: "G = [" + "[1, 0, 1, 1], " * 9000 + "]",
        lambda: "1 & a & 0 \\\\\n" * 9000,
        lambda: "".join("1 " * (5 + row % 30) + "\n" for row in range(9000)),
        lambda: "1, " + "+".join(f"D^{power}" for power in range(9000)),
    ],
)
def test_so_is_any_other_shape_past_the_limits(make, monkeypatch):
    monkeypatch.setattr("catalog.parsing.reading.Document", None)
    with pytest.raises(InputError, match="limit"):
        parse(make())


def test_long_rows_within_the_limits_may_be_wrapped():
    matrix = np.random.default_rng(0).integers(0, 2, (40, 512))
    flat = textwrap.fill(", ".join(map(str, matrix.flat)), 60)
    texts = np.array2string(matrix, threshold=10**6), str(matrix.tolist()), f"G := Matrix(GF(2), 40, 512, [{flat}]);"
    assert {parse(text) for text in texts} == {Code.from_dict({"q": 2, "generator": matrix.tolist()})}


@pytest.mark.parametrize("modulus", ["x^3+x^2+1", "a³ + a² + 1", "1,0,1,1", "[1 0 1 1]", "13", "0xd"])
def test_another_modulus_in_any_spelling(modulus):
    expected = Code.from_dict({"q": 8, "modulus": [1, 0, 1, 1], "generator": [[[1, 2], [5, 4]]]})
    assert parse("1+aD, a^3+a^2D", q=8, modulus=modulus).to_dict() == expected.to_dict()
    assert parse("1+2D, 5+4D", q=8, modulus=modulus, integers=True) == expected != parse("1+aD, a^3+a^2D", q=8)
    for title in ("Code over GF(8) with a^3=a^2+1", "GF(8), primitive polynomial x^3+x^2+1"):
        assert parse(f"{title}\n1+aD, a^3+a^2D") == expected
    assert parse("F.<a> = GF(8, modulus=x^3+x^2+1)\nmatrix(R, [[1+a*D, a^3+a^2*D]])") == expected


@pytest.mark.parametrize("q", [3, 4, 9, 13])
def test_expressions_equal_galois(q):
    gf, rng = oracle.gf(q), random.Random(q)
    leaves = {"D": galois.Poly([1, 0], gf), "a": galois.Poly([gf.primitive_element], gf), "1": galois.Poly([1], gf)}

    def expression(depth):
        if not depth:
            return rng.choice(list(leaves.items()))
        (s, a), (t, b) = expression(depth - 1), expression(rng.randrange(depth))
        options = [(f"{s}+{t}", a + b), (f"{s}-({t})", a - b), (f"({s})({t})", a * b), (f"(-({s}))^3", -(a * a * a))]
        return rng.choice(options)

    for _ in range(25):
        text, value = expression(3)
        expected = Code.from_dict({"q": q, "generator": [[[1], value.coeffs[::-1].tolist()]]})
        assert parse(f"1, {text}", q=q) == expected == parse(f"1/(a+D), ({text})(1+D)/(1+D)(a+D)", q=q)


ERRORS = [
    ("1+D, 1+E", {}, "Line 1, column 8: 'E' is not understood"),
    ("1+D, 1\n1+alpah D, 1", {"q": 4}, "Line 2, column 3"),
    ("1+alpah D, 1, 1\n1, 1, D", {"q": 4}, "Line 1, column 3"),
    ("1, 1+D+", {}, "column 8: the entry ends too early"),
    ("1, (1+D", {}, "column 4: this bracket is never closed"),
    ("1, 1+D)", {}, "column 7: this ) closes no bracket"),
    ("1, D 2", {}, "column 6: '2' cannot stand here"),
    ("#N/A,0,1\n0,1,1", {}, "Line 1, column 1: '#N/A' is not understood"),
    ("171 133", {}, "is not in GF(2). Give the field with --q, or use --octal"),
    ("Code over Z_4\n1, 1+D", {}, "modulo 4 are no field"),
    ("F.<a> = GF(2)\nG = matrix(F, [[1, a]])", {}, "GF(2) has no element a"),
    ("poly2trellis(3, [5 7])\npoly2trellis(3, [7 5])", {}, "Line 2, column 1: a second code"),
    ("P = matrix(F, [[1, 1, 0]])\nG = P.tensor_product(P)", {}, "Line 2, column 1: this computes"),
    ("matrix(F, [[1, 1, 0]]).right_kernel()", {}, "column 1: this computes"),
    (r"\begin{bmatrix} 1 & 1 \end{bmatrix} + D I", {}, "part of a sum"),
    ("1, D", {"q": "8"}, "whole number"),
    ("1, , D", {}, "column 4: an entry is missing"),
    ("1, D, 1\nD, 1", {}, "Line 2, column 1: the matrix is ragged"),
    ("1, 1+3D", {"q": 8}, "column 6: 3 is ambiguous over GF(8)"),
    ("1, 7", {"q": 7}, "7 is not an element of GF(7)"),
    ("1, 1+aD", {}, "column 6: a is not in GF(2)"),
    ("1+D, 1+x", {}, "column 8: x is a second name for the variable"),
    ("1, 1/(D+D)", {}, "divides by zero"),
    ("1, D^999999999", {}, "column 6: the exponent 999999999 is past the limit"),
    ("1, ((1+D)^500)^500", {}, "past the limit of 512"),
    ("1, " + "(" * 99 + "D" + ")" * 99, {}, "nest past the limit"),
    ("1+z, 1+z^-1", {}, "both positive and negative"),
    ("1+D", {}, "one column"),
    ("# GF(8)\n1, D", {"q": 4}, "speaks of GF(8)"),
    ("1, D", {"q": 8, "modulus": "x^3+1"}, "reducible"),
    ("G = [1, D]", {"parity_check": True}, "called G"),
    ("\\begin{bmatrix}1&0\\end{bmatrix}\nor\n\\begin{bmatrix}1&1\\end{bmatrix}", {}, "Line 3, column 1: a second code"),
    (ALIST.replace("1 4 0", "1 3 0"), {}, "Line 10, column 1: this row does not match"),
    ("171 138", {"octal": "matlab"}, "column 7: 138 is not octal"),
    ("171 133", {"octal": "matlab", "constraint_length": "5"}, "more than the constraint length"),
    ("171 133", {"octal": "msb"}, "no convention"),
    ("171 133", {"octal": "lsb", "puncture": "110"}, "needs 2 rows"),
    ("171 133", {"octal": "lsb", "puncture": "10;01"}, "keeps 2 symbols for every 2 inputs"),
    ("__import__('os').getpid(), 1", {}, "column 1"),
]


@pytest.mark.parametrize(("text", "options", "message"), ERRORS, ids=range(len(ERRORS)))
def test_an_error_gives_its_place_and_cause(text, options, message):
    with pytest.raises(InputError) as error:
        parse(text, **options)
    assert message in str(error.value)


def test_seeded_fuzzing_gives_a_code_or_a_clean_error():
    rng, outcomes = random.Random(7), {"read": 0, "refused": 0}
    seeds = [text for _, text in SPELLINGS] + [text for text, _, _ in ERRORS] + ["171 133; 5 7", ALIST * 2]
    noise = [*"[](){},;&^*/+-=#%\\\"' \t\n0129DzaGH.²⁻é\0\ud800٣", "9" * 30, "GF(", "matrix(", r"\end{bmatrix}", "null"]
    choices = [{}, {}, {"q": 2}, {"q": 9, "integers": True}, {"parity_check": True}, {"octal": "left"}]
    for _ in range(2000):
        fields = {"text": rng.choice(seeds), **rng.choice(choices)}
        fields |= rng.choice([{}] * 6 + [{"puncture": "11;10"}, {"q": 8, "modulus": "x^3+x+1"}])
        for _ in range(rng.randint(1, 3)):
            key = rng.choice([key for key in ("text", "puncture", "modulus") if key in fields])
            start = rng.randint(0, len(fields[key]))
            fields[key] = fields[key][:start] + rng.choice([*noise, ""]) + fields[key][start + rng.randint(0, 2) :]
        try:
            outcomes["read"] += bool(read_codes(fields.pop("text"), ReadOptions(**fields)))
        except InputError:
            outcomes["refused"] += 1
    assert min(outcomes.values()) > 100


def certified(run, *words):
    (row,) = run("certify", *words, "--json").rows
    return row


def test_octal_and_puncturing(run):
    assert certified(run, "--octal", "171 133")["free_distance"] == 10
    row = certified(run, "--octal", "133 171", "--puncture", "110;101")
    assert (row["k"], row["n"], row["free_distance"]) == (3, 4, 5)
    assert parse("54 60", octal="left") == parse("13 14", octal="matlab") == parse("15 3", octal="lsb")
    assert parse("13 14", octal="matlab") == parse("1+D^2+D^3, 1+D") != parse("13 14", octal="lsb")
    assert parse("23 35 0; 0 5 13", octal="matlab", constraint_length=[5, 4]) == parse(
        "1+D^3+D^4, 1+D+D^2+D^4, 0; 0, D+D^3, 1+D^2+D^3"
    )


def test_the_polynomials_that_were_read_are_always_printed(run):
    for words, stream in (((), "out"), (("--json",), "err")):
        printed = getattr(run("certify", "--octal", "54 60", "--convention", "left", *words), stream)
        assert "left convention:\n  1 + D^2 + D^3,  1 + D\n" in printed


def test_a_rate_one_tenth_code(run):
    row = certified(run, "--octal", "25 27 33 37 35 25 33 37 31 23")
    assert (row["n"], row["free_distance"]) == (10, oracle.free_distance(2, row["generator"]))
    assert row["generator"][0][-1] == [1, 0, 0, 1, 1]


def test_a_catastrophic_encoder_is_reported_with_the_values_of_its_code(run):
    result = run("certify", "--matrix", "1+D, 1+D^2", "--json")
    assert "catastrophic" in result.err
    assert [result.rows[0][key] for key in ("input_catastrophic", "degree", "free_distance")] == [True, 1, 3]


@pytest.mark.parametrize(
    ("text", "puncture", "is_catastrophic"),
    [
        ("1, (1+D^2)/(1+D+D^2)", None, False),
        ("1, 0, (1+D)/(1+D+D^2); 0, 1, 1/(1+D+D^2)", None, False),  # its numerators alone are catastrophic
        ("(1+D)/(1+D+D^2), (1+D^2)/(1+D+D^2)", None, True),
        ("1, (1+D^2)/(1+D+D^2)", "11;10", False),
        ("1+D+D^2, 1+D^2", "11;10", False),
        ("1+D^2, 1+D+D^2", "11;10", True),  # the minors are D (1 + D) and (1 + D)^2
        ("1+D, 1", "11;10", False),
        ("1+D^2, D", "10;11", False),
        ("1+D^2, 1+D+D^2, 1+D", "11;00;10", True),
    ],
)
def test_rational_and_punctured_encoders_are_catastrophic_only_if_they_are(text, puncture, is_catastrophic):
    assert parse(text, puncture=puncture).input_catastrophic == is_catastrophic


def test_the_recursive_encoder_has_the_label_of_the_feedforward_one(run):
    recursive, plain = (certified(run, "--matrix", text) for text in ("1, (1+D^2)/(1+D+D^2)", "1+D+D^2, 1+D^2"))
    assert recursive == plain and free_distance(parse("1, (1+D^2)/(1+D+D^2)", puncture="11;10")).lower == 3


def test_the_result_is_compared_with_the_best_known(run):
    assert "equal to the best known, 10" in run("certify", "--octal", "171 133").out
    assert "below the best known, 5" in run("certify", "--matrix", "1, 1+D+D^2").out
    words = ("add", "--q", 101, "--name", "mine", "--matrix")
    assert "below the best known, 4 (by the family" in run(*words, "1, 1+D").out
    assert "equal to the best known, 4" in run(*words, "1+2D, 1+D").out
    assert Catalog().best(101, 2, 1, 1).name == "mine"


@pytest.mark.parametrize("words", [(), ("a.txt", "--matrix", "1,D"), ("--matrix", "1,D", "--convention", "lsb")])
def test_the_ways_of_giving_a_code_do_not_mix(run, words):
    assert run("certify", *words).status == 2
