"""Nothing that a text says is passed over in silence. The cases are model-labelled."""

import pytest

from catalog import InputError, parse

HAMMING = "1 0 0 0 1 1 0\n0 1 0 0 1 0 1\n0 0 1 0 0 1 1\n0 0 0 1 1 1 1"
EXTENDED = "1 0 0 0 1 1 0 1\n0 1 0 0 1 0 1 1\n0 0 1 0 0 1 1 1\n0 0 0 1 1 1 1 0"
K7 = "G1 = 171 (octal), G2 = 133 (octal)"
K7_PLAIN = "1+D+D^2+D^3+D^6, 1+D^2+D^3+D^5+D^6"
TRELLIS = "trellis = poly2trellis(7, [171 133]);"
GOLAY = "cyclic code of length 23, g(x) = x^11 + x^10 + x^6 + x^5 + x^4 + x^2 + 1"
CRC = "CRC-8, g(x) = x^8 + x^2 + x + 1"
FSM = "2 4 4\n\n0 2\n0 2\n1 3\n1 3\n\n0 3\n3 0\n1 2\n2 1\n"

HAMMING_TITLES = [
    "Hamming code, from my notes of 12 March 2019",
    "Example 3.2 (p. 67 of Lin and Costello, 2nd ed.)",
    "Exercise 4(b): the [7, 4, 3] Hamming code",
    "Hamming(7,4), 4 data bits and 3 parity bits, corrects 1 error",
    "A single-error-correcting code with 16 codewords and minimum distance 3",
    "Perfect code: n = 7, k = 4, d = 3, t = 1",
    "Code de Hamming de longueur 7",
    "Systematic generator matrix, rate 4/7",
    "Shortened Hamming code",
    "# Copyright (c) 2004 Example Radio Club, GPL v2; see https://example.org/fec/74",
    "Homework 3, problem 2. Encode the message 1011 with this code.",
    "Weight enumerator 1 + 7x^3 + 7x^4 + x^7, covering radius 1",
    "Ham(3,2), that is the punctured Reed-Muller code",
    "Used by Teletext at 6.9 Mbit/s [12]",
    "The 4 rows below generate a linear code with 2^4 codewords",
    "Hamming code for m = 3, so n = 2^m - 1",
]
K7_TITLES = [
    "NASA standard code, 64 states, dfree = 10",
    "(2, 1, 6) code of Voyager 2, memory 6",
    "IEEE 802.11a-1999, section 17.3.5.5: non-systematic, non-recursive, rate 1/2",
    "DVB-S inner code (ETSI EN 300 421), before puncturing",
    "Convolutional code for QPSK and 16-QAM at 3 dB, with 3-bit soft decisions",
    "A convolutional encoder with 6 delay elements, 1 input and 2 outputs; frames of 184 bits",
    "Mother code, constraint length 7, free distance 10",
    f"# {K7_PLAIN.split(',')[0]} and {K7_PLAIN.split(',')[1]}",
]
SAME = [
    *((HAMMING, f"{title}\n{HAMMING}") for title in HAMMING_TITLES),
    *((K7_PLAIN, f"{title}\n{K7}") for title in K7_TITLES),
    *(
        (EXTENDED, f"{title}\n{EXTENDED}")
        for title in (
            "Extended Hamming code",
            "extended Hamming (8,4) code of length 8",
            "Generator matrix of the extended code",
            "% SEC-DED code",
            "First-order Reed-Muller code RM(1,3), self-dual",
            "Extended Golay",
        )
    ),
    (HAMMING, f"Generator matrix\n{HAMMING}\nWhat is the syndrome of r = 1101001?"),
    (HAMMING, HAMMING.replace("\n", "  % covers bits 5 and 6\n", 1)),
    (
        K7_PLAIN,
        f"% Simulation, 10 May 2021\nEbNo = 0:2:10;\nnumBits = 1e5;\n{TRELLIS}\ntb = 35; % 5 times K\n"
        "for i = 1:length(EbNo)\n  % 1000 random bits\n  x = randi([0 1], 1000, 1);\n  y = convenc(x, trellis);\n"
        "  % add noise, and remove the delay\n  z = vitdec(y, trellis, tb, 'trunc', 'hard');\nend",
    ),
    ("1+D^2, 1+D+D^2", f"{FSM}\nThe (5 7) code, before we puncture 1 bit in 4\nGM = [1+D^2 1+D+D^2]\n0 1\n1 0 3"),
    (GOLAY, f"Golay code, t = 3: {GOLAY}\nh(x) = x^12 + x^11 + x^10 + x^9 + x^8 + x^5 + x^2 + 1"),
    *(
        (f"{CRC}, length 128", f"{CRC}, {words}")
        for words in ("over a message of length 120 bits", "120 data bits", "for a 120-bit payload", "k = 120")
    ),
    ("H = [1 1 1 0; 0 1 0 1]", "Checks:\nx0 + x1 + x2 = 0\nx_1 \u2295 x_3 = 0 (mod 2)"),
    ("GF(256), modulus 0x11b\n1, a, a^9", "Code over GF(2^8), polynomial 0x11b\n1, a, a^9"),
]
REFUSED = [
    (f"Extended Golay code: {GOLAY}", "'Extended'"),
    (f"{GOLAY}, with an overall parity bit", "overall parity"),
    (f"Shortened {GOLAY}", "'Shortened'"),
    (f"The even-weight subcode of the {GOLAY}", "final code"),
    (f"{GOLAY}\nh(x) = x^12 + x^3 + 1", "was not used"),
    (f"{CRC}, over 15 bytes", "--cyclic"),
    (f"{CRC}, frame length 120", "--cyclic"),
    (f"{CRC}, length 120, with 120 data bits", "'120 data bits'"),
    (f"{K7}\nX: 1 0 1\nY: 1 1 0", "puncturing pattern"),
    (f"{TRELLIS}\nkeep = [1 1 0 1];", "keep"),
    (f"{TRELLIS}\ncrc_poly = [1 0 1 1];", "'crc'"),
    (f"{K7}, with an outer Reed-Solomon code", "'outer'"),
    (f"{K7}\nEvery 4th output is deleted", "final code"),
    (f"{K7}\nSend 3 out of 4", "was not used"),
    (f"{K7}\nEach output bit is repeated twice", "repeated twice"),
    (f"Turbo code\n{K7}", "'Turbo'"),
    (f"Systematic code\n{K7}", "systematic outputs"),
    (f"{K7}, 256 states", "'256 states'"),
    (f"{K7}, memory 8", "'memory 8'"),
    (f"{K7}, dfree = 12", "has distance 10"),
    (f"{K7}\nand G3 is 165", "165"),
    (f"Quasi-cyclic code\n{K7_PLAIN}", "in full"),
    (f"Entries mod x^7 + 1\n{K7_PLAIN}", "was not used"),
    (f"A [7, 4, 4] code\n{HAMMING}", "has distance 3"),
    (f"It corrects 2 errors\n{HAMMING}", "has distance 3"),
    (f"Code of length 8\n{HAMMING}", "'length 8'"),
    (f"{HAMMING}\nWhat is the distance of the extended code?", "'extended'"),
    (f"Extended code of the code generated by\n{HAMMING}", "'Extended'"),
    (f"Lengthen this code\n{HAMMING}", "'Lengthen'"),
    (f"{HAMMING}\nUse only the first five columns", "final code"),
    (f"{HAMMING}\nThe product with itself", "final code"),
    (f"Apply the (u|u+v) construction to\n{HAMMING}", "final code"),
    (f"Take its hull\n{HAMMING}", "'hull'"),
    (f"Interleaved to depth 5\n{HAMMING}", "'Interleaved'"),
    (f"{HAMMING}\ns = 2", "was not used"),
    (f"Minimum Lee distance of\n{HAMMING}", "Hamming's"),
    ("Subfield subcode over GF(4)\n1, a, a^2, 1; 0, 1, 1, a\nwith the trace of each", "final code"),
    ("GF(8), normal basis\n1, a, a^3", "arithmetic"),
    (f"quantum stabilizer code [[4,1,2]]\n{EXTENDED}", "quantum code"),
    (f"stabilizers = [{EXTENDED}]", "quantum code"),
    ('Quantum code\n{"q": 2, "generator": [[1, 1, 0], [0, 1, 1]]}', "quantum code"),
    ("XZZXI\nIXZZX\nXIXZZ\nZXIXZ", "Pauli string"),
    ("X Z Z X I\nI X Z Z X", "Pauli string"),
    ("BCH(31,16), t = 3", "by its parameters"),
    ("g = rsgenpoly(15, 11);", "by its parameters"),
    ("l = 6, m = 6\nA = x^3 + y + y^2", "two variables"),
    ("words = [[1,0,0,0], [0,1,1,1]]", "not all of a linear code"),
    ("c1,c2,c3,c4\n1,0,1,\n0,1,1,", "the header names 4"),
    ("x1 + x2 + x4 = 0\nx2 + x5 = 0", "order of the symbols"),
]


@pytest.mark.parametrize(("plain", "text"), SAME, ids=range(len(SAME)))
def test_what_is_used_checked_or_plainly_harmless_is_read(plain, text):
    assert parse(text) == parse(plain)


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=range(len(REFUSED)))
def test_the_rest_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError) as error:
        parse(text)
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("plain", "text"),
    [
        (GOLAY, f"Extended Golay code: {GOLAY}"),
        (K7_PLAIN, f"Punctured, 256 states\n{K7}\nX: 1 0 1\nY: 1 1 0"),
        (EXTENDED, f"Stabilizer checks (X|Z) of a [[4,1,2]] code\n{EXTENDED}"),
        ("GF(3)\n1 0 1; 0 1 1", "The dual of this [5, 2] code over GF(3)\n1 0 1; 0 1 1"),
    ],
)
def test_matrix_only_leaves_the_words_aside(plain, text):
    assert parse(text, matrix_only=True) == parse(plain)


def test_the_words_that_were_passed_over_stand_beside_the_result(run):
    text = f"From my notes\n{K7}  # as flown"
    for command in ("certify", "spectrum", "add"):
        assert run(command, "--matrix", text, "--json").rows[0]["ignored"] == ["From my notes", "# as flown"]
    assert "'From my notes'; '# as flown'" in run("certify", "--matrix", text).out
    assert run("certify", "--matrix", K7_PLAIN, "--json").rows[0]["ignored"] == []
    json = '{"q": 2, "generator": [[1, 1, 0]], "shorten": 1}'
    assert run("certify", "--matrix", json, "--json").rows[0]["ignored"] == ["shorten: 1"]
