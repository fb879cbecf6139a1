"""Constraint lengths and octal generators, and the exports for engineers' toolkits."""

import re
import runpy
import shlex
import shutil
import subprocess

import numpy as np
import pytest

from catalog import Catalog, InputError, export, parse
from catalog.formats.octal import canonical_encoder, listed_encoders, shown_encoder
from catalog.resources import example_catalogue
from ingest.constructions.published_lists import listings
from tests.support.helpers import random_codes
from tests.support.shown_codes import published, shown

TOOLKITS = ("komm", "commpy", "itpp", "gnuradio", "libcorrect")
ONE_INPUT = ["CCSDS, rate 1/2, K = 7", "GSM control", "LTE", "UMTS, rate 1/3", "Mars Pathfinder, rate 1/6, K=15"]
PUNCTURED = ["IEEE 802.11, rate 3/4, K = 7", "CCSDS, rate 7/8, K = 7", "Hagenauer RCPC rate 8/9, M=6"]
SEVERAL_INPUTS = ["Lin-Costello Table 12.1, rate 2/3, degree 5", "Lin-Costello Table 12.1, rate 3/4, degree 2"]
BITS = np.random.default_rng(0).integers(0, 2, 168)


def read_back(encoder):
    words = shlex.split(encoder.options())
    given = dict(zip(words[::2], words[1::2], strict=False))
    return parse(
        given["--octal"],
        octal="matlab",
        constraint_length=given["--constraint-length"],
        puncture=given.get("--puncture"),
        parity_check="--parity-check" in words,
    ).label


def encoded(code, bits):
    """By plain convolution with the source's polynomials, or else with the stored ones."""
    details = code["provenance"][0]["details"] if code["provenance"] else {}
    rows = details.get("mother") or details.get("encoder") or code["generator"]
    inputs = np.reshape(bits, (-1, len(rows))).T
    streams = sum(np.array([np.convolve(u, g)[: len(u)] for g in row]) for u, row in zip(inputs, rows, strict=True))
    pattern = np.array([list(row) for row in details.get("puncture", "1").split(";")]) == "1"
    steps = np.arange(streams.shape[1]) % pattern.shape[1]
    return (streams.T % 2)[np.broadcast_to(pattern[:, steps], streams.shape).T].tolist()


def test_every_listed_encoder_reads_back():
    for name in listings():
        code = published(name)
        assert list(map(read_back, listed_encoders(code))) == [code["label"]] * (code["q"] == 2), name


def test_the_encoders_of_the_example_and_of_random_codes_read_back():
    codes = [code for code in Catalog(example_catalogue()).named("rate") if code.q == 2]
    codes += [shown(code) for _, code in random_codes(2, 100)]
    codes += [shown(parse(text)) for text in ("D^3, 1", "1, 0, D; 0, D^2, 1+D", "1, 1, 0; 0, 1, 1")]
    for code in codes:
        assert {read_back(e) for e in (canonical_encoder(code), *listed_encoders(code))} == {code["label"]}


@pytest.mark.parametrize("name", [*PUNCTURED[:2], *SEVERAL_INPUTS, "LTE"])
def test_rows_of_the_first_schema_give_the_same_encoder(name):
    code = published(name)
    (encoder,), details = listed_encoders(code), code["provenance"][0]["details"]
    code["provenance"][0]["details"] = {key: details[key] for key in ("octal", "puncture") if key in details}
    assert [found.text() for found in listed_encoders(code)] == [encoder.text()]


def test_standards_that_share_an_encoder_are_all_named():
    code = published("LTE")
    other = code["provenance"][0] | {"reference": "other"}
    code["provenance"].append(other | {"details": other["details"] | {"standard": ["Another"]}})
    assert shown_encoder(code).credit == "LTE (3GPP TS 36.212); Another"
    assert shown_encoder(shown(parse("1, a + D", q=4))) is None


def test_commands_show_the_standards_own_encoder(run):
    name, line = "IEEE 802.11, rate 3/4, K = 7", "K = 7, octal 133 171, punctured 110;101"
    typed = ("--octal", "133 171", "--puncture", "110;101")
    for command in (("show", name), ("construct", "published", "--name", name), ("certify", *typed), ("add", *typed)):
        out = run(*command).out
        assert line in out and "MATLAB convention" in out and re.search(r"minimal encoder +K = 3 3 3, octal", out)


def test_tables_give_their_encoders_on_stderr(run):
    for command in ("best", "search"):
        result = run(command, "--q", 2, "--n", 2, "--k", 1, "--degree", 2)
        assert re.search(r"K = 3, octal (5 7|7 5)", result.err) and "octal" not in result.out


def loaded(code, toolkit, tmp_path):
    (tmp_path / "exported.py").write_text(export(code, toolkit))
    return runpy.run_path(str(tmp_path / "exported.py"))


@pytest.mark.parametrize("name", ONE_INPUT + PUNCTURED + SEVERAL_INPUTS + ["Lee rate 4/5, memory 6"])
def test_komm_encodes_as_we_do(name, tmp_path):
    pytest.importorskip("komm", "0.37")
    code = published(name)
    theirs = loaded(code, "komm", tmp_path)["code"]
    bits = BITS[: theirs.dimension] if name in PUNCTURED else BITS
    assert theirs.encode(bits).tolist() == encoded(code, np.pad(bits, (0, 6 * (name in PUNCTURED))))


def test_komm_takes_a_block_code(tmp_path):
    pytest.importorskip("komm", "0.37")
    code = shown(parse("1, 0, 1, 1; 0, 1, 0, 1"))
    assert loaded(code, "komm", tmp_path)["code"].encode(BITS).tolist() == encoded(code, BITS)


@pytest.mark.parametrize("name", ONE_INPUT[:-1] + PUNCTURED + SEVERAL_INPUTS + ["DAB PI=23, rate 8/31, K=7"])
def test_commpy_encodes_as_we_do(name, tmp_path):
    pytest.importorskip("commpy")
    code = published(name)
    assert loaded(code, "commpy", tmp_path)["encode"](BITS).tolist() == encoded(code, BITS)


@pytest.mark.skipif(not shutil.which("itpp-config") or not shutil.which("g++"), reason="needs IT++ and g++")
def test_itpp_encodes_as_we_do(tmp_path):
    codes = [published(name) for name in ONE_INPUT + PUNCTURED]
    parts = [f"namespace n{i} {{\n{export(code, 'itpp')}}}" for i, code in enumerate(codes)]
    call = "{ n%d::Code c; n%d::configure(c); itpp::bvec v; c.encode_trunc(u, v); std::cout << v << std::endl; }"
    calls = "".join(call % (i, i) for i in range(len(codes)))
    main = f'int main() {{ itpp::bvec u("{" ".join(map(str, BITS))}"); {calls} }}'
    (tmp_path / "main.cpp").write_text("\n".join(["#include <itpp/itcomm.h>", *parts, main]))
    subprocess.run(["g++", "main.cpp", "-litpp", "-o", "main"], cwd=tmp_path, check=True)
    lines = subprocess.run([tmp_path / "main"], capture_output=True, text=True, check=True).stdout.splitlines()
    assert [list(map(int, line.strip("[]").split())) for line in lines] == [encoded(code, BITS) for code in codes]


def test_gnuradio_and_libcorrect_get_the_lowest_bit_first():
    assert "polys = [79, 109]" in export(published("CCSDS, rate 1/2, K = 7"), "gnuradio")
    assert 'puncpat="111001"' in export(published("IEEE 802.11, rate 3/4, K = 7"), "gnuradio")
    text = export(published("libcorrect rate 1/3, K=9"), "libcorrect")
    assert "{0417, 0627, 0675}" in text and "create(3, 9, polynomials)" in text


@pytest.mark.parametrize(
    ("name", "toolkit", "cause"),
    [
        (SEVERAL_INPUTS[0], "itpp", "rate 2/3"),
        (SEVERAL_INPUTS[0], "gnuradio", "rate 1/n"),
        (PUNCTURED[0], "libcorrect", "133 171 punctured by 110;101"),
        ("audiowmark rate 1/12, K=15", "libcorrect", "up to 8 outputs"),
        ("DAB PI=23, rate 8/31, K=7", "gnuradio", "up to 31 bits"),
        *(("WSPR", toolkit, "32") for toolkit in TOOLKITS[1:]),
    ],
)
def test_a_toolkit_refuses_what_it_cannot_hold(name, toolkit, cause):
    with pytest.raises(InputError, match=cause):
        export(published(name), toolkit)


@pytest.mark.parametrize("toolkit", ["matlab", *TOOLKITS[:-1]])
def test_a_standards_name_stays_in_its_comment(toolkit):
    code = published(PUNCTURED[0])
    code["provenance"][0]["details"]["standard"] = ["two\nlines \\"]
    (line,) = (line for line in export(code, toolkit).splitlines() if "lines" in line)
    assert line.split()[0] in ("#", "%", "//") and not line.endswith("\\")
