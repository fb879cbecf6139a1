"""The texts of tests/data/inputs, each with the options that its command line stands for."""

import json

from tests.support.helpers import DATA

CASES = [
    json.loads(line)
    for path in sorted((DATA / "inputs").glob("*.jsonl"))
    for line in path.read_text("utf-8").splitlines()
]


FLAGS = ("parity_check", "generator", "integers", "exponents", "transpose", "matrix_only")


NUMBERS = ("q", "cyclic", "circulant", "tail_biting", "terminate")


def text_and_options(case):
    text, options, words = case.get("file"), {}, list(case["args"])
    while words:
        word = words.pop(0)
        key = word.removeprefix("--").replace("-", "_")
        if key in ("matrix", "octal", "taps", "hex", "decimal"):
            text = words.pop(0) if words and not words[0].startswith("--") else text
            options |= {} if key == "matrix" else {key: True}
        elif word != "FILE":
            options[key] = key in FLAGS or (int if key in NUMBERS else str)(words.pop(0))
    return text, options | ({"octal": options.get("convention", "matlab")} if "octal" in options else {})
