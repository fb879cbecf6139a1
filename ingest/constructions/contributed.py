"""Codes that people have sent in, one on each line of data/contributed.jsonl. CONTRIBUTING.md gives the form."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ingest.constructions.family import Built, Family, Parameter, Recipe, given, no_paper
from ingest.errors import require
from ingest.lazy import deferred

with deferred():
    from ingest.algebra.code import Code

CONTRIBUTED = Path(__file__).parent / "data" / "contributed.jsonl"


def contributions() -> list[dict[str, Any]]:
    return [json.loads(line) for line in CONTRIBUTED.read_text("utf-8").splitlines() if line.strip()]


def build(**arguments: Any) -> Built:
    (label,) = given(arguments, "contributed", "label")
    line = next((line for line in contributions() if line["label"] == label), {})
    require(line, f"No contributed code is labelled {label}. `catalog ingest --family contributed` stores them all.")
    code = Code.from_dict(line)
    require(code.label == label, f"The line labelled {label} holds the code {code.label}. Correct the label.")
    return Built(code, line["credit"])


def recipes(q: int, _max_n: int | None) -> Iterator[Recipe]:
    for label in (line["label"] for line in contributions() if line["q"] == q):
        _, n, _, degree = map(int, label.split(".")[:4])
        yield Recipe(n, degree, {"label": label})


FAMILY = Family(
    name="contributed",
    summary="Codes that people have sent in, with their credit.",
    scope="every contributed code",
    parameters=(Parameter("label", "text", "the code's label"),),
    build=build,
    recipes=recipes,
    source=no_paper("Contributed"),
)
