"""Each export's `block` in a flowgraph, for three frames."""

import json
import os
import re
from functools import cache

import numpy as np
import pytest

from tests.integration.cases import CATASTROPHIC, CCSDS, LONG, LTE, PUNCTURED, SHORT, answers, case, run_tool

FRAMES = 3
# Past the 8 bits that older releases keep.
WIDE = [*LONG, "GMR-1 P13 of rate 1/2, K=9", CATASTROPHIC, "2.2.1.30.e33b4e7b44c0"]
# With the output that the standard inverts, counted from 0.
INVERTED = {
    (CCSDS, "CCSDS 131.0-B"): 1,
    (CCSDS, "Galileo I/NAV, F/NAV"): 1,
    ("IEEE 802.11, rate 1/2, K = 7", "NASA-DSN"): 0,
}
TAIL_BITING = [(LTE, "LTE (3GPP TS 36.212)"), (CCSDS, "IEEE 802.16 (WiMAX)")]

DRIVER = """
import json, runpy
from gnuradio import blocks, gr

for path, bits in json.load(open("jobs.json")):
    exported = runpy.run_path(path)
    graph, source, sink = gr.top_block(), blocks.vector_source_b(bits), blocks.vector_sink_b()
    graph.connect(source, exported["block"], sink)
    graph.run()
    print("answer", list(sink.data()))
"""


@cache
def script(name, standard=None):
    """The export, changed only as its comment for that standard says."""
    text = case(name).export("gnuradio")
    if standard is None:
        return text
    (advice,) = re.findall(rf'# For "{re.escape(standard)}", take (.*)', text)
    if swap := re.fullmatch(r"(\S+) in place of (\S+)\.", advice):
        return text.replace(swap[2], swap[1])
    return re.sub(r"(?m)^polys = .*", advice.split(":")[0], text)


def message(name):
    return case(name).message(FRAMES * int(re.search(r"frame_bits = (\d+)", script(name))[1]))


@pytest.fixture(scope="module")
def sent(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gnuradio")
    keys = [*((name, None) for name in SHORT + PUNCTURED + WIDE), *INVERTED, *TAIL_BITING]
    for place, key in enumerate(keys):
        (folder / f"code{place}.py").write_text(script(*key))
    jobs = [(f"code{place}.py", message(name)) for place, (name, _) in enumerate(keys)]
    (folder / "jobs.json").write_text(json.dumps(jobs))
    return answers(keys, run_tool(folder, os.environ.get("CATALOG_GNURADIO_PYTHON", "/usr/bin/python3"), "-c", DRIVER))


@pytest.mark.parametrize("name", SHORT + PUNCTURED + WIDE)
def test_gnuradio_encodes_as_we_do(sent, name):
    assert sent[name, None] == case(name).encode(message(name))


@pytest.mark.parametrize(("name", "standard"), INVERTED)
def test_the_comments_polynomials_invert_the_standards_output(sent, name, standard):
    expected = np.reshape(case(name).encode(message(name)), (-1, 2))
    expected[:, INVERTED[name, standard]] ^= 1
    assert sent[name, standard] == expected.ravel().tolist()


@pytest.mark.parametrize(("name", "standard"), TAIL_BITING)
def test_the_comments_mode_bites_each_frames_tail(sent, name, standard):
    # The second pass over a frame starts on that frame's last bits.
    twice = [case(name).encode([*frame, *frame]) for frame in np.reshape(message(name), (FRAMES, -1))]
    assert sent[name, standard] == [bit for word in twice for bit in word[len(word) // 2 :]]
