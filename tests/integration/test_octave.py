"""The `matlab` export in Octave's communications package. Its `trellis` is always the stored generator."""

import re

import numpy as np
import pytest

from tests.integration.cases import CCSDS, LTE, PUNCTURED, Case, answers, case, run_tool

STEPS = 42
TRELLISES = [
    CCSDS,
    LTE,
    "GSM control channels, rate 1/2, K = 5",
    "DRM rate 1/6, K=7",
    "UMTS, rate 1/3, K = 9",
    *PUNCTURED,
    "2.3.2.5.f24c0ea11544",
    "2.4.3.2.89aeaea75d81",  # one row has no memory
    "2.4.2.1.0b6c6897a19f",
    "2.7.6.7.abdb4e35f058",  # catastrophic as published
    "2.7.4.0.5b3fc35fedd8",
    "2.15.7.0.40061a219f6e",
]
# Too many inputs for a trellis.
MATRIX = "2.96.48.0.8a35e3a11c2d"


def stored(name):
    code = case(name).code
    return Case(code, code["generator"])


@pytest.fixture(scope="module")
def sent(tmp_path_factory):
    folder, lines = tmp_path_factory.mktemp("octave"), ["pkg load communications"]
    jobs = [(name, "convenc(bits, trellis)", stored(name).message(STEPS)) for name in TRELLISES]
    jobs.append((MATRIX, "mod(bits * G, 2)", stored(MATRIX).message(1)))
    keys = []
    for place, (name, call, bits) in enumerate(jobs):
        (folder / f"code{place}.m").write_text(text := case(name).export("matlab"))
        lines += [f"clear; code{place}; bits = {bits};", f"disp(['answer ' jsonencode({call})]);"]
        keys.append(name)
        if name in PUNCTURED:
            call = re.search(r'% As in ".*": (convenc.*)', text)[1]
            lines += [f"bits = {case(name).message(STEPS)};", f"disp(['answer ' jsonencode({call})]);"]
            keys.append((name, call))
    (folder / "driver.m").write_text("\n".join(lines))
    return answers(keys, run_tool(folder, "octave-cli", "--norc", "--no-history", "driver.m"))


@pytest.mark.parametrize("name", TRELLISES)
def test_octave_encodes_as_we_do(sent, name):
    assert sent[name] == stored(name).encode(stored(name).message(STEPS))


def test_a_large_block_code_is_its_generator_matrix(sent):
    assert sent[MATRIX] == stored(MATRIX).encode(stored(MATRIX).message(1))


@pytest.mark.parametrize("name", PUNCTURED)
def test_the_comments_call_gives_the_standards_bits_once_the_punctured_ones_are_deleted(sent, name):
    ((_, call),) = (key for key in sent if isinstance(key, tuple) and key[0] == name)
    pattern = np.array(re.findall(r"[01]", call.rsplit("[", 1)[1])) == "1"
    bits = np.array(sent[name, call])
    assert len(bits) == STEPS * len(case(name).rows[0]), "Octave punctures now, so the export's warning is stale"
    assert bits[np.resize(pattern, len(bits))].tolist() == case(name).encode(case(name).message(STEPS))
