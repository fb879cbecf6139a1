import csv
import io
import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import catalog
from catalog import Catalog, Code, InputError, certify, export, parse
from catalog.formats.exports import EXPORTS
from catalog.formats.octal import listed_encoders
from tests.support import oracle
from tests.support.helpers import random_codes
from tests.support.shown_codes import published

HOSTILE = (
    'x"\n; QUIT; \\\r \u2028 import os # GF(4) with a = 0 \\begin{bmatrix} matrix(R, [[1]]) poly2trellis(1, [1 1]) \\'
)


@given(st.sampled_from([2, 2, 3, 4, 7, 8, 9, 25, 256]), st.integers(0, 10**6), st.sampled_from([None, HOSTILE]))
def test_what_is_written_and_read_keeps_its_label(q, seed, name):
    try:
        code = Code.from_dict({"q": q, "generator": oracle.random_generator(seed, q, 7, q**9), "name": name})
    except InputError:
        return
    certificate = certify(code, budget=0)
    for notation in ("json", "text", "latex", "sage", "alist", *["matlab"] * (q == 2)):
        assert parse(export(certificate, notation)).label == code.label, notation


def test_a_sparse_alist_keeps_its_label_and_its_sparseness(run):
    words = ("construct", "hurley", "--unit", "group-ring", "--q", 2, "--m", 24, "--memory", 1, "--budget", 0)
    (code,) = run(*words, "--add", "--json").rows
    text = run("export", code["label"], "--format", "alist").out
    assert parse(text).label == code["label"] and text.splitlines()[1].split()[1] == "10"


@pytest.mark.parametrize("q", [2, 7, 9])
def test_the_galois_export_runs(q, tmp_path):
    for _, code in random_codes(q, 3):
        script = tmp_path / "code.py"
        script.write_text(export(certify(code.named(HOSTILE)), "galois"))
        names = runpy.run_path(str(script))
        assert Code.from_galois(names["G"]) == Code.from_galois(names["H"], parity_check=True) == code
        assert names["G_polynomials"][0][0].field.order == q and "os" not in names


@pytest.mark.parametrize(
    "notation", [name for name in EXPORTS if name not in ("json", "vectors", "alist", "stim", "bibtex")]
)
def test_a_name_stays_in_one_comment_line(notation):
    code = parse("1+D^2, 1+D+D^2")
    plain, named = (export(certify(code.named(name)), notation).splitlines() for name in (None, HOSTILE))
    assert named[:2] + named[3:] == plain
    assert named[2].split()[0] in ("#", "%", "//") and named[2].isascii() and named[2].endswith('"')


def test_every_format_is_offered_by_the_command(run, gf8):
    label = Catalog().best(8, 7, 4, 2).label
    statuses = {name: run("export", label, "--format", name).status for name in (*EXPORTS, "word")}
    assert statuses == dict.fromkeys(EXPORTS, 0) | dict.fromkeys(
        ("matlab", "komm", "commpy", "itpp", "gnuradio", "libcorrect", "stim", "word"), 2
    )


def test_best_as_csv_and_latex(run):
    for matrix, name in (("1+D^2, 1+D+D^2", "=1+1"), ("1, 1+D", 'a,"b"')):
        run("add", "--matrix", matrix, "--name", name)
    rows = list(csv.DictReader(io.StringIO(run("best", "--q", 2, "--format", "csv").out)))
    assert [(row["free_distance"], row["is_mds"], row["name"]) for row in rows] == [
        ("5", "0", "'=1+1"),
        ("3", "0", 'a,"b"'),
    ]
    lines = run("best", "--q", 2, "--format", "latex").out.splitlines()
    assert lines[3].startswith("2 & 2 & 1 & 2 & 5 & 5 & no") and lines[-1] == r"\end{tabular}"
    assert list(Path().iterdir()) == [Path("catalog.db")]


def test_an_export_warns_where_its_toolkit_fails(run):
    def exported(octal, notation):
        return export(certify(parse(octal, octal="matlab"), budget=0), notation)

    assert "out of bounds" in exported("5 7", "libcorrect") and "out of bounds" not in exported("15 17", "libcorrect")
    assert "2^32 branches" in exported("21262405517 34217103047", "matlab")
    assert "branches" not in exported("171 133", "matlab") and "Octave" not in exported("171 133", "matlab")
    assert "Octave's convenc ignores" in export(published("DVB rate 3/4, K=7"), "matlab")


def test_matlab_gets_no_trellis_of_too_many_inputs():
    rows = [[[int(column in (row, 20))] for column in range(21)] for row in range(20)]
    block = Code.from_dict({"q": 2, "generator": rows})
    text = export(certify(block, budget=0), "matlab")
    assert "poly2trellis" not in text and parse(text).label == block.label
    rows[0][20] = [1, 1]
    with pytest.raises(InputError, match=r"2\^20 here"):
        export(certify(Code.from_dict({"q": 2, "generator": rows}), budget=0), "matlab")


@pytest.mark.parametrize("label", ["2.2.1.18.6dac866fad84", "2.7.6.7.abdb4e35f058"])
def test_a_catastrophic_published_encoder_is_named_and_never_exported(run, label):
    script = run("export", label, "--format", "komm", "--example").out
    assert "The minimal encoder" in script and "is catastrophic" in script
    assert "catastrophic as published" in run("show", label, "--example").out
    assert "As in" not in run("export", label, "--format", "matlab", "--example").out


def test_every_listed_encoder_is_called_catastrophic_exactly_if_it_is():
    shipped = Catalog.example()
    with shipped.database.reading() as connection:
        query = "select distinct label from provenance where family = 'published' and label like '2.%'"
        codes = [shipped.get(label) for (label,) in connection.execute(query).fetchall()]
    for code in codes:
        listed = (origin["details"].get("encoder") for origin in code.provenance if origin["family"] == "published")
        is_any = any(Code.from_dict({"q": 2, "generator": each}).input_catastrophic for each in listed if each)
        assert any(encoder.is_catastrophic for encoder in listed_encoders(dict(code))) == is_any, code.label


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        ("CCSDS, rate 1/2", ['"CCSDS 131.0-B", take polys = [79, -109]', "Galileo I/NAV, F/NAV inverts"], "DVB-S inv"),
        ("NASA-DSN", ['"NASA-DSN", take polys = [-109, 79]', "Voyager may invert"], "802.11a inverts"),
        ("LTE", ["CC_TAILBITING", "uses it tail-biting"], "inverts"),
        ("CCSDS, rate 3/4", ["puncpat"], "inverts"),
    ],
)
def test_an_export_says_what_a_standard_adds(run, name, said, unsaid):
    script = run("export", name, "--format", "gnuradio", "--example").out
    assert all(each in script for each in said) and unsaid not in script


def test_the_other_codes_of_a_name_are_mentioned(run):
    result = run("show", "Galileo", "--example")
    assert "Galileo S-band" in result.out and "Galileo I/NAV" in result.err


@pytest.mark.parametrize("cell", [(2, 2, 1, 6), (2, 4, 3, 6), (2, 8, 4, 3), (3, 4, 2, 3), (8, 7, 4, 2), (4, 6, 3, 0)])
def test_the_vectors_and_the_systematic_form_are_those_of_the_code(cell):
    stored = catalog.Catalog.example().best(*cell)
    found, q, k = json.loads(catalog.export(stored, "vectors")), cell[0], cell[2]
    word = oracle.product(q, np.array([found["input"]]), oracle.as_array(found["encoder"]))[0].tolist()
    sent = np.array(found["puncture"] or [[1]] * len(word[0])).T
    assert found["output"] == [np.compress(sent[t % len(sent)], word[t]).tolist() for t in range(len(found["input"]))]
    assert np.any(found["input"])
    order, data, output = (np.array(found["systematic"][key]) for key in ("order", "input", "output"))
    checks = oracle.as_array(stored["parity_check"])[:, :, order].transpose(2, 1, 0)
    assert (output[:, :k] == data).all() and not oracle.product(q, output[None], checks)[:, : len(output)].any()
    text = catalog.export(stored, "systematic")
    rows = [line.split(", ") for line in text.splitlines() if not line.startswith("#")]
    assert catalog.parse(text) == stored.code
    assert [[row[column] for column in order[:k]] for row in rows] == np.eye(k, dtype=int).astype(str).tolist()
