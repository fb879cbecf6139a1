"""The codes that people send in, as CONTRIBUTING.md describes."""

import json
import re

import pytest

import catalog
from catalog.resources import example_catalogue
from ingest.constructions import contributed
from tests.support.helpers import ROOT
from tests.support.serving import Visitor, text_of

SAMPLE = json.loads(re.search(r"```json(.*?)```", (ROOT / "CONTRIBUTING.md").read_text("utf-8"), re.DOTALL)[1])


def objection(line):
    assert line["credit"].strip(), "Give the credit."
    certificate = catalog.certify(contributed.build(label=line["label"]).code, budget=60).to_dict()
    cell = [certificate[key] for key in ("q", "n", "k", "degree")]
    flags = {flag: True for flag in ("strongly_mds", "mdp") if certificate[f"is_{flag}"]}
    rivals = catalog.Catalog(example_catalogue()).table(*cell, **flags)
    return next(
        (
            f"{rival.label} is better."
            for rival in rivals
            if rival.free_distance_lower > certificate["free_distance_lower"]
        ),
        None,
    )


@pytest.fixture
def send(tmp_path, monkeypatch):
    monkeypatch.setattr(contributed, "CONTRIBUTED", tmp_path / "contributed.jsonl")
    return lambda line: contributed.CONTRIBUTED.write_text(json.dumps(line) + "\n")


def test_no_contributed_code_is_worse_than_a_shipped_one():
    assert [each for each in map(objection, contributed.contributions()) if each] == []


def test_a_worse_code_is_turned_down(send):
    code = catalog.parse("1, 1+D+D^2")
    send(line := code.to_dict() | {"label": code.label, "credit": "A sender"})
    assert objection(line).startswith("2.2.1.2.")


def test_the_sample_line_is_stored_and_its_page_gives_the_credit(run, send):
    send(SAMPLE)
    assert objection(SAMPLE) is None
    assert run("ingest", "--q", 8, "--family", "contributed", "--jobs", 1).status == run("verify").status == 0
    assert SAMPLE["credit"] in text_of(Visitor("catalog.db").get(f"/code/{SAMPLE['label']}"))


def test_a_line_with_another_codes_label_is_refused(run, send):
    send(SAMPLE | {"generator": [[[1, 1, 1], [1, 3, 2]]]})
    result = run("construct", "contributed", "--label", SAMPLE["label"])
    assert result.status == 2 and "Correct the label" in result.err
