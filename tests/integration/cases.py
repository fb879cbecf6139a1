"""Codes of the example catalogue, their exports, and what a plain convolution makes of a message."""

import json
import shutil
import subprocess
import zlib
from functools import cache
from typing import NamedTuple

import numpy as np

from catalog import Catalog
from tests.support import oracle
from tests.support.commands import run_command
from tests.support.shown_codes import published

CCSDS, LTE = "CCSDS, rate 1/2, K = 7", "LTE, rate 1/3, K = 7"
SHORT = [
    CCSDS,
    LTE,
    "IEEE 802.11, rate 1/2, K = 7",
    "GSM control channels, rate 1/2, K = 5",
    "Odenwalder rate 1/2, K=3",
    "DAB PI=24, rate 8/32, K=7",
    "DRM rate 1/6, K=7",
    "2.2.1.7.af1208b4acf2",
]
LONG = ["UMTS, rate 1/3, K = 9", "THOR rate 1/2, K=15", "Cassini, rate 1/6, K=15"]
PUNCTURED = [
    "IEEE 802.11, rate 3/4, K = 7",
    "CCSDS, rate 7/8, K = 7",
    "TETRA rate 2/3, K=5",
    "TETRA rate 1/3, K=5",
    "GMR-1 P23 of rate 1/5, K=5",
    "DRM rate 3/10, K=7",
    "M17 P2, K=5",
]
# EbNaut's 2K21A, which is catastrophic as published.
CATASTROPHIC = "2.2.1.18.6dac866fad84"


class Case(NamedTuple):
    """`rows` is the encoder that the export must hold, as [row][column][power], and `puncture` its pattern."""

    code: dict
    rows: list
    puncture: str = "1"

    def export(self, notation):
        result = run_command("export", self.code["label"], "--format", notation, "--example")
        assert result.status == 0, result.err
        return result.out

    def message(self, steps):
        """Seeded symbols, one for each row at each step."""
        generator = np.random.default_rng(zlib.crc32(self.code["label"].encode()))
        return generator.integers(0, self.code["q"], steps * len(self.rows)).tolist()

    def encode(self, message):
        """The symbols in the order in which they are sent, from the zero state and with no tail."""
        inputs = np.reshape(message, (1, -1, len(self.rows)))
        (outputs,) = oracle.product(self.code["q"], inputs, oracle.as_array(self.rows))[:, : inputs.shape[1]]
        pattern = np.array([list(row) for row in self.puncture.split(";")]).T == "1"
        kept = pattern[np.arange(len(outputs)) % len(pattern)]
        return outputs[np.broadcast_to(kept, outputs.shape)].tolist()


@cache
def case(name):
    """A label stands for the stored generator, and the name of a listing for its own polynomials."""
    if name[0].isdigit():
        code = Catalog.example().get(name)
        return Case(code, code["generator"])
    listed = published(name)
    details = listed["provenance"][0]["details"]
    rows = details.get("mother") or details["encoder"]
    return Case(Catalog.example().get(listed["label"]), rows, details.get("puncture", "1"))


def run_tool(folder, *command):
    assert shutil.which(command[0]), f"{command[0]} is not installed: run `bash .ci/tools`"
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def answers(names, output):
    """A driver prints a line of JSON after "answer" for each name, among whatever else its tool prints."""
    found = [json.loads(line.removeprefix("answer")) for line in output.splitlines() if line.startswith("answer")]
    assert len(found) == len(names), output
    return dict(zip(names, found, strict=True))
