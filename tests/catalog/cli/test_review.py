"""A table of codes in, and a verdict for each out."""

import csv
import io
import json
import random
from contextlib import suppress
from itertools import permutations, product
from pathlib import Path

import galois
import numpy as np
import pytest

import catalog
from catalog import Catalog, Code
from ingest.algebra.equivalence import Allowance, OutOfWorkError
from ingest.algebra.field import field
from ingest.algebra.monomial import Disguise, disguise_of
from ingest.distance.codewords import is_codeword
from tests.support.helpers import sql
from tests.support.serving import Visitor

SHIPPED = Catalog.example()
PLANTED = [7, 48, 99, 150, 200]


@pytest.fixture(scope="module")
def table():
    """K, the generators in octal, their code and a claimed distance."""
    rng, rows = random.Random(5), []
    while len(rows) < 200:
        length = rng.randrange(3, 7)
        octal = [f"{rng.getrandbits(length) | 1 | 1 << length - 1:o}" for _ in range(2)]
        if not (code := catalog.parse(" ".join(octal), octal="matlab")).input_catastrophic:
            slip = rng.choice([-1, 1]) * (len(rows) + 1 in PLANTED)
            rows.append((length, *octal, code, catalog.free_distance(code).lower + slip))
    return rows


WRITERS = {
    "csv": lambda rows: "K,g1,g2,dfree\n" + "".join(f"{k},{a},{b},{d}\n" for k, a, b, _, d in rows),
    "latex": lambda rows: (
        "\\begin{table}\\caption{Codes}\n\\begin{tabular}{|c|cc|r|}\\hline\n"
        "$K$ & $g^{(1)}$ & $g^{(2)}$ & $d_{\\mathrm{free}}$ \\\\ \\hline\n"
        + "".join(f"{k} & {a} & {b} & \\textbf{{{d}}}$^*$ \\\\ % a remark\n" for k, a, b, _, d in rows)
        + "\\hline\\end{tabular}\\end{table}"
    ),
    "markdown": lambda rows: (
        "Our codes:\n\n| K | g1 | g2 | free distance |\n|--|--|--|--:|\n"
        + "".join(f"| {k} | `{a}` | `{b}` | **{d}** |\n" for k, a, b, _, d in rows)
    ),
    "jsonl": lambda rows: "".join(
        json.dumps({"q": 2, "generator": code.to_dict()["generator"], "claimed": {"free_distance": d}}) + "\n"
        for *_, code, d in rows
    ),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_exactly_the_planted_errors_are_found(run, table, kind):
    rows = table if kind != "markdown" else table[:8]
    Path("codes").write_text(WRITERS[kind](rows))
    result = run("certify", "codes", *["--octal"] * (kind != "jsonl"), "--json", "--jobs", 2, "--budget", 1)
    assert result.status == 1 and [row["label"] for row in result.rows] == [row[3].label for row in rows]
    assert [row["row"] for row in result.rows if not row["claims_hold"]] == [at for at in PLANTED if at <= len(rows)]
    for row in (row for row in result.rows if not row["claims_hold"]):
        (claim,), word = row["claims"], np.array(row["claims"][0]["codeword"], np.uint8).T.copy()
        assert is_codeword(Code.from_dict(row), word, False) and word.sum() == claim["computed"] != claim["claimed"]


def test_a_bad_row_is_named_and_loses_no_other(run):
    text = "K,g1,g2,g3,dfree\n3,5,7,,5\n3,5,8,,5\n3,5,,7,5\n3,5,7,,five\n3,5,7\n3,171,133,,10\n4,13,15,17,10\n"
    result = run("certify", "-", "--octal", "--json", stdin=text)
    assert result.status == 2 and [(row["row"], row["claims_hold"]) for row in result.rows] == [(1, True), (7, True)]
    assert all(f"Row {row} (line {row + 1})" in result.err for row in range(2, 7))
    lines = ['{"q": 2, "generator": [[1, 1]]}', '{"q": 2, "generator": [[1, ', '{"q": 6, "generator": [[1, 1]]}']
    lines += ['{"q": 2, "generator": [[1, 1]], "claimed": {"dfree": 2}}', '{"q": 3, "generator": [[1, 1, 1]]}']
    result = run("certify", "-", "--json", stdin="\n".join(lines))
    assert result.status == 2 and [row["row"] for row in result.rows] == [1, 5] and result.err.count("Entry") == 3


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ('q;G(D);d\nGF(4);"1+aD, 1+D, a+D";6\n3;1+D, 1+2D;4', [("1+aD, 1+D, a+D", 4), ("1+D, 1+2D", 3)]),
        ("n\tk\tH\tMDS\n3\t2\t1, 1+D, D\tno", [("1+D, 1, 0; D, 0, 1", 2)]),
        ("m,g11,g12,g13,g21,g22,g23\n1,1+D,D,1+D,D,1,1", [("1+D, D, 1+D; D, 1, 1", 2)]),
        ("name,generators (octal),puncture\nmine,171 133,10;11", [None]),
        (
            r"\begin{tabular}{cc} $q$ & $G(D)$ \\ \multirow{2}{*}{$\mathbb{F}_{3}$} & $\begin{bmatrix}"
            r"1 & 0 & 1+D \\ 0 & 1 & 2"
            r"\end{bmatrix}$ \\ & $(1, 2+D)$ \end{tabular}",
            [("1, 0, 1+D; 0, 1, 2", 3), ("1, 2+D", 3)],
        ),
    ],
    ids=range(5),
)
def test_a_header_tells_the_columns_apart(text, codes):
    found = catalog.review(text, budget=1)
    meant = [catalog.parse(each[0], q=each[1]) if each else SHIPPED.named("CCSDS, rate 2/3")[0] for each in codes]
    assert found.problems == [] and [row["label"] for row in found] == [code.label for code in meant]
    assert False not in [row["claims_hold"] for row in found]


@pytest.mark.parametrize("header", ["K,g1,g1,dfree", "K,g1,g2,g_3 reversed", "K,g1,g2,H"])
def test_a_doubtful_header_is_refused(run, header):
    result = run("certify", "-", "--octal", stdin=f"{header}\n3,5,7,5\n")
    assert result.status == 2 and "Line 1" in result.err and not result.out


def reviewed(code, **claimed):
    (row,) = catalog.review([{**getattr(code, "code", code).to_dict(), "claimed": claimed}], budget=2)
    return row


def test_a_false_flag_or_profile_comes_with_its_word_or_its_minor():
    code = catalog.parse("1+D+D^2, 1+2D+D^2", q=5)
    for claimed in ({"is_mdp": True}, {"column_distances": [2, 3, 4, 5, 6]}, {"is_complete_mdp": True}):
        (claim,) = reviewed(code, **claimed)["claims"]
        word = np.array(claim["codeword"], np.uint8).T.copy()
        assert claim["holds"] is False and is_codeword(code, word, True) and np.count_nonzero(word) < len(word) + 1
    query = "select label from codes where is_reverse_mdp and not is_complete_mdp and (n, degree) = (2, 2)"
    (claim,) = reviewed(SHIPPED.get(sql(SHIPPED.database.path, query)[0][0]), is_complete_mdp=True)["claims"]
    assert claim["holds"] is False and claim["columns"]
    assert reviewed(code)["claims_hold"] is None and reviewed(code, free_distance_lower=4, n=2)["claims_hold"] is True
    assert reviewed(code, spectrum=[*reviewed(code)["spectrum"], 1, 2, 3])["claims_hold"] is None


def test_the_standing_counts_the_families_and_says_what_else_is_improved(monkeypatch, tmp_path):
    assert reviewed(catalog.construct("justesen", q=59, degree=19))["standing"] == "equal"
    assert reviewed(catalog.parse("1+D^19, 1", q=59))["standing"] == "worse"
    nothing = Catalog(tmp_path / "empty.db", create=True).database.path
    for module in ("refereeing.standing", "store.example"):
        monkeypatch.setattr(f"catalog.{module}.example_catalogue", lambda: nothing)
    assert reviewed(catalog.parse("5 7", octal="matlab"))["standing"] == "better"
    assert reviewed(catalog.parse(", ".join(["1"] * 19 + ["D"]), parity_check=True, q=2))["standing"] == "new"
    Catalog(nothing).add(
        catalog.certify(SHIPPED.best(13, 2, 1, 2, mdp=True)), catalog.certify(catalog.parse("1, D^2", q=7))
    )
    kinds = {(each["kind"], each["of"]) for each in reviewed(SHIPPED.best(7, 2, 1, 2, mdp=True))["improves"]}
    assert {("smallest_field", "mdp"), ("first_with_property", "mdp"), ("profile", None)} <= kinds
    Catalog(nothing).add(catalog.certify(catalog.parse("133 171", octal="matlab")))
    same = SHIPPED.get(
        sql(
            SHIPPED.database.path,
            "select label from codes where label like '2.2.1.6.%' and free_distance = 10 order by multiplicity desc",
        )[0][0]
    )
    assert "spectrum" not in [each["kind"] for each in reviewed(same)["improves"]]


def disguised(code, rng):
    """By galois, and not by the map under test."""
    gf = galois.GF(code.q, compile="python-calculate")
    matrix = gf(np.array(code.generator)) ** (gf.characteristic ** rng.randrange(gf.degree))
    matrix = matrix * gf(rng.randrange(1, code.q)) ** np.arange(matrix.shape[1])[:, None]
    matrix = matrix[:, :, rng.sample(range(code.n), code.n)] * gf([rng.randrange(1, code.q) for _ in range(code.n)])
    return Code.from_generator(code.field, np.array(matrix, np.uint8))


@pytest.mark.parametrize("q", [5, 8, 9, 16])
def test_stored_codes_are_recognised_in_disguise_and_the_map_shows_it(q):
    rng = random.Random(q)
    labels = sql(SHIPPED.database.path, "select label from codes where q = ? and n between 3 and 10 and degree <= 3", q)
    stored = [SHIPPED.get(label) for (label,) in rng.sample(labels, 8)]
    given = [disguised(code.code, rng) for code in stored]
    for code, row in zip(given, catalog.review(given, budget=0.3), strict=True):
        match = next(each for each in row["matches"] if not each["is_reversed"])
        disguise = Disguise(tuple(match["outputs"]), tuple(match["scales"]), match["power"], match["dilation"])
        assert np.array_equal(disguise.generator(SHIPPED.get(match["label"]).code), code.generator)


@pytest.mark.parametrize(
    ("q", "n", "k", "length"), [(3, 3, 1, 3), (4, 3, 2, 2), (4, 4, 2, 1), (5, 2, 1, 3), (3, 4, 2, 2)]
)
def test_codes_are_equivalent_exactly_if_some_map_takes_one_to_the_other(q, n, k, length):
    gf, rng, codes = field(q), np.random.default_rng(q + n), []
    while len(codes) < 14:
        with suppress(catalog.InputError):
            codes.append(Code.from_generator(gf, rng.integers(q, size=(k, length, n)).astype(np.uint8)))
    codes += [disguised(code, random.Random(1)) for code in codes[:4]]
    for code in codes[:6]:
        maps = product(
            permutations(range(n)), product([1], *[range(1, q)] * (n - 1)), [gf.p**e for e in range(gf.m)], range(1, q)
        )
        orbit = {Disguise(*each).generator(code).tobytes() for each in maps}
        for other in codes:
            assert (disguise_of(other, code, Allowance(10**9)) is not None) == (other.generator.tobytes() in orbit)


def test_equal_spectra_are_told_apart_and_equivalent_rows_are_named(run):
    one, other = catalog.parse("1+D, 1+2D, 1+3D", q=7), catalog.parse("1+D, 1+2D, 1+4D", q=7)
    rows = catalog.review([one, other, disguised(one, random.Random(2)), catalog.parse("1+D^2, 1+D", q=3)])
    assert rows[0]["spectrum"] == rows[1]["spectrum"]
    assert [row["equivalent_to"] and row["equivalent_to"]["row"] for row in rows] == [None, None, 1, None]
    with pytest.raises(OutOfWorkError):
        disguise_of(one, other, Allowance(1))


def test_a_test_that_is_cut_short_says_so(run, monkeypatch):
    monkeypatch.setattr("catalog.store.recognition.WORK_A_PAIR", 1)
    code = json.dumps(disguised(SHIPPED.best(8, 7, 4, 2).code, random.Random(1)).to_dict())
    assert "cut short" in run("certify", "-", stdin=code).out
    assert run("certify", "-", "--json", stdin=code).rows[0]["is_compared"] is False


def test_the_summary_is_last_or_alone_and_keeps_names_as_text(run):
    text = 'name,g1,g2,d\n"=1|a_b & <i>%",5,7,5\nsecond,7,5,6\n'
    whole = run("certify", "-", "--octal", stdin=text).out
    assert whole.index("is false") < whole.index("row  name") and "equivalent to row 1" in whole.splitlines()[-1]
    as_csv, markdown, latex = (
        run("certify", "-", "--octal", "--format", each, stdin=text).out for each in ("csv", "markdown", "latex")
    )
    assert [(row["name"], row["claims"]) for row in csv.DictReader(io.StringIO(as_csv))] == [
        ("'=1|a_b & <i>%", "hold"),
        ("second", "FALSE"),
    ]
    assert r"=1\|a_b \& \<i\>%" in markdown and len(markdown.splitlines()) == 4
    assert latex.startswith(r"\begin{tabular}") and r"=1\textbar{}a\_b \& \textless{}i\textgreater{}\%" in latex


def test_the_entry_for_bibtex_is_that_of_the_page_and_holds_no_local_address(run, gf8):
    label, visitor = "8.7.4.2.3d4e104f0bb5", Visitor(gf8)
    entry = run("export", label, "--format", "bibtex").out
    assert all(each in entry for each in ("author = {{The catalog project}}", "year = {20", "note = {Edition", label))
    assert entry == visitor.get(f"/code/{label}/bibtex").text and entry.strip() in visitor.get(f"/code/{label}").text
    visitor.client.headers["host"] = "codes.example.org"
    assert f"url = {{http://codes.example.org/code/{label}}}" in visitor.get(f"/code/{label}").text


def test_bit_errors_are_held_to_the_encoder_that_was_given():
    table = 'G(D),bit_errors\n"1+D, D, 1+D; D, 1, 1",{}'
    ours = catalog.spectrum(catalog.parse_encoder("1+D, D, 1+D; D, 1, 1"), terms=3).bit_errors
    popov = catalog.spectrum(catalog.parse("1+D, D, 1+D; D, 1, 1"), terms=3).bit_errors
    found = [catalog.review(table.format(" ".join(map(str, each))))[0]["claims_hold"] for each in (ours, popov)]
    assert found == [True, False]


def test_a_code_that_contains_no_dual_has_no_quantum_parameters():
    claims = {"quantum_k": 0}, {"quantum_distance_lower": 2}
    found = catalog.review([{"q": 2, "generator": [[[1, 0, 1], [1, 1, 1]]], "claimed": each} for each in claims])
    assert [row["claims_hold"] for row in found] == [False, False]


def test_a_lower_bound_on_the_quantum_distance_may_be_weak():
    code = catalog.parse("1+x+x^3", cyclic=7)
    claims = ({"quantum_distance_lower": distance} for distance in (2, 3, 4))
    found = catalog.review([{"q": 2, "generator": code.to_dict()["generator"], "claimed": each} for each in claims])
    assert [row["claims_hold"] for row in found] == [True, True, False]


def test_a_row_that_is_not_read_keeps_its_line_in_the_summary():
    found = catalog.review("g1,g2,d_2^c,rate\n7,5,3,1/2\n133,,3,1/2\n7,5,9,1/3\n7,5,3,0/0", octal="matlab")
    rows = list(csv.DictReader(io.StringIO(found.table("csv"))))
    assert [(row["claims"], row["standing"]) for row in rows] == [
        ("hold", "equal"),
        ("", "not read"),
        ("FALSE", "equal"),
        ("", "not read"),
    ]
    assert "Only g1 is filled in" in rows[1]["remarks"] and "claimed rate 1/3, but rate is 1/2" in rows[2]["remarks"]


def test_a_code_of_a_family_is_no_first():
    (row,) = catalog.review([catalog.construct("chan-xiong", q=64, n=40, k=39, degree=1)])
    assert row["is_mdp"] and not [each for each in row["improves"] if each["of"] == "mdp"]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("k,g1,g2,dfree\n3,5,7,5", "Title a constraint length K"),
        ("name,g1,g2,dfree\nTotal,13,17,6", "It is a total"),
        ("K,g1,g2,dfree\nREF!,5,7,5", "K is 'REF!'"),
    ],
)
def test_a_row_that_may_mean_something_else_gets_no_verdict(text, problem):
    found = catalog.review(text, octal="matlab")
    assert not len(found) and problem in found.problems[0]


def test_capitals_do_not_turn_a_dimension_into_a_constraint_length():
    with pytest.raises(catalog.InputError, match="K may be the dimension"):
        catalog.review('N,K,G\n3,2,"1 0 1; 0 1 1"')
