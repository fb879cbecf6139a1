"""Texts whose tokens could also be taken for something else: each is read as meant, or refused. Model-labelled."""

import pytest

from catalog import InputError, parse
from catalog.parsing.options import ReadOptions
from catalog.parsing.reading import read_codes

AB, ND = "a(D) = 1+D+D^3\nb(D) = 1+D^2", "n(D) = 1+D^2\nd(D) = 1+D+D^2"
PLAIN, RECURSIVE, K7 = "1+D+D^3, 1+D^2", "1, (1+D^2)/(1+D+D^2)", "poly2trellis(7, [171 133])"
P = "P = [1 1 0; 0 1 1]"
OCTAL, BYTES = {"octal": "matlab"}, {"q": 256, "integers": True}

DEFINED_NAMES = [
    *((PLAIN, f"{AB}\nG = {row}") for row in ("[a(D), b(D)]", "[a (D) b (D)]", r"[a\left(D\right), b(D)]", "[a, b]")),
    *((RECURSIVE, f"{ND}\nG(D) = [1, {entry}]") for entry in ("n(D)/d(D)", "n/d")),
    (RECURSIVE, "G(D) = [1, n(D)/d(D)] where n(D) = 1+D^2 and d(D) = 1+D+D^2"),
    (RECURSIVE, "N(D) = 1+D^2\nD(D) = 1+D+D^2\nG = [1, N(D)/D(D)]"),
    (RECURSIVE, "p = 1+D\nd = p*p + D\nG = [1, p^2/d]"),
    (PLAIN, "D1 = 1+D+D^3\nD2 = 1+D^2\nG = [D1, D2]"),
    ("(1+D)*(1+D+D^3), 1+D^4", f"{AB}\nG = [a(D)(1+D), b(D)^2]"),
    (f"GF(4)\n{PLAIN}", f"GF(4)\n{AB}\nG = [a(D), b(D)]"),
    ("1+D^2, 1+D+D^2", "d = 5\nG = [1+d^2, 1+d+d^2]"),
    ("1+D^2, 1+D+D^2", "D = 1/z\nG = [1+D^2, 1+D+D^2]"),
]
IDENTITIES = [
    *(
        ("1 0 0 1 0; 0 1 0 1 1; 0 0 1 0 1", f"{P}\n{line}")
        for line in ("G = [I; P]", "G = [I_k; P]", "G = np.vstack([np.eye(k), P])", "% G = [I; P]")
    ),
    ("1 0 1 0 0; 1 1 0 1 0; 0 1 0 0 1", f"{P}\nG = [P; I]"),
    ("D, 0, 1, 1, 0; 0, D, 0, 1, 1", f"{P}\nG = [D*I, P]"),
    ("GF(3)\n2 0 1 1 0; 0 2 0 1 1", f"GF(3)\n{P}\nG = [-I, P]"),
]
REMARKS = [
    "ECSS-E-ST-50-01C, after CCSDS 131.0-B-3 and ITU-T V.32",
    "Column distances: 2, 3, 3, 4",
    "The column distances are 2, 3 and 3.",
    "distance profile = [2, 3, 3]",
    "d_0 = 2, d_1 = 3",
    "3 tail bits are appended, and the block is interleaved.",
    "A tail of 3 bits is appended.",
    "A 16-bit CRC is appended to the data.",
    "The payload has a CRC-16 (0x1021).",
    "CRC: g(x) = x^16 + x^12 + x^5 + 1",
]
SAME = [
    *DEFINED_NAMES,
    *IDENTITIES,
    *((PLAIN, f"{code}\n{remark}") for remark in REMARKS for code in (PLAIN, "g0 = 15, g1 = 12 (octal)")),
    *(
        ("GF(7)\n1+D, 1+2D, 1+3D", f"GF(7)\n1+D, 1+2D, 1+3D\n{remark}")
        for remark in ("Column distances: 3, 5, 6", "Weights: 3 5 6", "3, 5, 6 are the column distances")
    ),
    (K7, "K=7, 171 133"),
    ("1, 1+D", "1, 1+D\nEach frame has a CRC."),
    ("1 1 1", "n = 3; G = [1 1 1];"),
    ("1 0 1; 0 1 1", "if(i % 2 == 0) x = 1;\nint G[2][3] = {{1,0,1}, {0,1,1}};"),
    ("GF(4)\n1, a, a^2", '{"q": "4", "generator": [[1, 2, 3]]}'),
]
REFUSED = {
    "defined as a polynomial": [
        *((f"{AB}\nG = [{entry}, b(D)]", {}) for entry in ("a(D^2)", "a^2(D)")),
        ("a = 1+D\nG = [a(D^2), 1]", {}),
        ("a(D) = 1+D\nG = [1+aD, a(D)]", {"q": 4}),
    ],
    "is not defined": [("n(D) = 1+D\nG = [1, n(D)/d(D)]", {})],
    "may be a product": [("b = 3\nG = [1+b(D), 1+D]", {"q": 7})],
    "no part of a name": [("a^{(1)}(D) = 1+D\nG = [a^{(1)}(D), 1]", {"q": 4})],
    "have no size": [("P = [1 1; 1 0]\nG = [I P; I I]", {})],
    "inner brackets": [(f"{P}\nG = [[I], [P]]", {}), ("7, [171 133]", OCTAL), ("(2,1,7) 171 133", OCTAL)],
    "coefficients of a polynomial": [
        *((text, {}) for text in ("genpoly = [1 1 0 1]", "N = 7; gen = [1; 1; 0; 1];", "g(x) = [1 1 0 1]")),
        ("n = 7; k = 4; h = [1 0 1 1 1];", {"matrix_only": True}),
    ],
    "may be the taps": [("poly = [1 0 1; 1 1 1]", {})],
    "may be hexadecimal": [
        *((f"1 1 1\n{row}", BYTES) for row in ("01 10 20", "1d 3a 74", "0x01 10 20", '"01","10","20"')),
        ("In hex:\n1 1 1\n1 10 20", BYTES),
        ("001 001 001\n001 010 100", {"q": 8}),
        ("g(x) = [01 15 36 01]", BYTES | {"cyclic": 20, "convention": "lsb"}),
    ],
    "a code of its own": [
        *((text, OCTAL) for text in ("5 7\n15 17\n23 35", "7 7 5\n13 15 17", "3 7 5 5\n4 15 17 6", "7 5; 15 17; 1 3")),
        ("1+D^2, 1+D+D^2\n1+D+D^3, 1+D^2+D^3\n1+D^4, 1+D+D^4", {}),
    ],
    "never closed": [
        *((text, OCTAL) for text in ("poly2trellis(3,[7 5]", "poly2trellis(3,\n[7 5]", "t = poly2trellis(3,[7 5];")),
        (f"y = convenc(u, {K7}, [1 1 0 1]", {}),
        ("C = Dual(\n[[1,0,1,1], [0,1,1,0]]", {}),
        ("ConvolutionalCode(feedforward_polynomials=[[0o7, 0o5]]", {}),
    ],
    r"G_0 \+ G_1 D": [("G(z) = \\sum_i G_i z^i\nG_0 = [1 2 1]\nG_1 = [1 0 1]", {"q": 3})],
    "parity check as H": [("C = ker [1+D, 1, D]", {})],
    "final code": [(f"{PLAIN}\n{line}", {}) for line in ("Each bit is sent three times", "The first is repeated")],
    "matrix of the whole": [
        (f"{PLAIN}\nEach frame has a CRC-16.", {"terminate": 24}),
        (f"{PLAIN}\nThe input is interleaved and encoded again.", {}),
        ("CRC polynomials: g1 = 1+x+x^2+x^8, g2 = 1+x^2+x^5", {}),
        ("1 0 1 1; 0 1 1 0\nA CRC-8 is appended.", {}),
    ],
    "was not used": [("Find the weight distribution: 1 0 1 1\n0 1 1 0\n0 0 1 1", {})],
    "--octal": [("(171, 133)", {}), ("K=7, 79 109", {})],
}


@pytest.mark.parametrize(("plain", "text"), SAME)
def test_it_is_read_as_meant(plain, text):
    assert parse(text) == parse(plain)


@pytest.mark.parametrize(("cause", "text", "options"), [(c, *case) for c, cases in REFUSED.items() for case in cases])
def test_it_is_refused_with_its_cause(cause, text, options):
    with pytest.raises(InputError, match=cause):
        parse(text, **options)


@pytest.mark.parametrize(
    ("plain", "text", "options"),
    [
        *((K7, text, OCTAL) for text in ("(171, 133)", "K=7, 171 133", "K=7 (171, 133)")),
        ("poly2trellis([3 4], [7 7 5; 13 15 17])", "7 7 5; 13 15 17", OCTAL),
        ("poly2trellis([5 4], [23 35 0; 0 5 13])", "23 35 0\n0 5 13", OCTAL),
        (
            "cyclic code of length 7, g(x) = 1+x+x^3",
            "n = 7; genpoly = [1 1 0 1]",
            {"cyclic": 7, "convention": "matlab"},
        ),
        ("G = [1 1 0 1]", "g = [1 1 0 1]", {"generator": True}),
        *(("GF(256)\n1, a, a^4", text, BYTES) for text in ("0x01 0x02 0x10", "1 2 16")),
        ("GF(256)\n1, a, a^3", "01 02 08", BYTES),
    ],
)
def test_the_remedy_gives_the_code_meant(plain, text, options):
    assert parse(text, **options) == parse(plain)


@pytest.mark.parametrize("remark", REMARKS)
def test_a_remark_is_listed_as_ignored(remark):
    (reading,) = read_codes(f"{PLAIN}\n{remark}")
    assert len(reading.ignored) == 1


@pytest.mark.parametrize(
    ("text", "modulus"),
    [
        (r'{"q": 2, "generator": [[1, 1]], "\ud800": 1}', None),
        (r'{"q": 2, "generator": [[1, 1]], "note": {"by": ["\uDC00"]}}', None),
        ('{"q": 2, "generator": [[1, 1]], "\ud800": 1}', None),
        (f"{PLAIN} % \udcff", None),
        ("GF(4)\n1, a", "'\udcff'"),
    ],
    ids=range(5),
)
def test_a_lone_surrogate_is_refused_in_a_message_that_can_be_printed(text, modulus):
    with pytest.raises(InputError) as error:
        read_codes(text, ReadOptions(modulus=modulus))
    assert b"which is not text" in str(error.value).encode()


def test_a_pair_of_surrogates_in_json_is_one_character():
    assert parse(r'{"q": 2, "generator": [[1, 1]], "name": "\ud835\udd3d"}').name == "\U0001d53d"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("G1(D) = [1+D^2, 1+D+D^2, 1+D]\nG2(D) = [1+D^3, 1+D+D^3, 1+D]", {}, "a second code may start here"),
        ("00000000  01 00 1b 1c\n00000004  00 01 1c 1b", {"q": 256}, "remove any offsets"),
        ("uint8_t G[4] = { 0x87, 0x4B, 0x2D, 0x1E };", {}, "rows of a block code"),
        ("g = [1 3 1 2 3]", {"q": 8, "cyclic": 7, "integers": True}, "listed from either end"),
        ("rate 1/3, K=7\nG0 = 133 (octal)\nG1 = 171 (octal)\nG2 =", {}, "any missing generator"),
    ],
)
def test_a_refusal_names_the_reading_that_was_meant(text, options, message):
    with pytest.raises(InputError, match=message):
        parse(text, **options)
