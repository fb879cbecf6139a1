"""Adds a family, a type and a target to a copy of the source, as docs/architecture.md says, and runs them."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from catalog import Catalog, InputError, certify, parse, verify
from ingest.code_types import CodeType
from ingest.constructions import family_named, sgr
from ingest.results import Entry, Provenance
from ingest.search.target import Target
from tests.support.helpers import ROOT

MODULES = {
    "ingest/constructions/toy.py": """
from ingest.algebra.code import Code
from ingest.constructions.family import Built, Family, Parameter, Recipe, paper

def build(**arguments):
    return Built(Code.from_dict({"q": 2, "generator": [[[1], [1] * (arguments["degree"] + 1)]]}), "Theorem 1")

FAMILY = Family(
    name="toy",
    summary="A row of ones.",
    scope="degree 1",
    parameters=(Parameter("degree", "integer", "degree"),),
    build=build,
    recipes=lambda q, max_n: [Recipe(2, 1, {"degree": 1})] if q == 2 else [],
    source=paper("Anonymous", "Toy codes"),
)
""",
    "ingest/code_types/toy.py": """
from ingest.code_types.code_type import CodeType, Sieve

def is_odd(code):
    return bool((code.generator != 0).sum() % 2)

ODD = CodeType(name="odd", title="odd-weight", holds=is_odd, sieve=Sieve.NONE)
""",
    "ingest/search/toy.py": """
from ingest.algebra.code import Code
from ingest.job import Outcome
from ingest.results import Effort
from ingest.cells import Cell
from ingest.search.jobs import entry_of
from ingest.search.target import Target

def search(job):
    code = Code.from_dict({"q": 2, "generator": [[[1, 0, 1], [1, 1, 1], [1, 1, 1]]]})
    return Outcome(job, [entry_of(job, code, "a lucky guess")], efforts=[Effort(*Cell.of(job.arguments), 8, 1.0)])

GUESS = Target("guess", None, search)
""",
}
# The file, the text after which the line goes, and the line: first for the catalogue, and then for the checker.
LINES = [
    ("ingest/constructions/__init__.py", "_MODULES = {", '"toy": "toy",'),
    ("ingest/code_types/__init__.py", "...] = (", "__import__('ingest.code_types.toy', fromlist='ODD').ODD,"),
    ("ingest/search/targets.py", "_REGISTERED = (", "__import__('ingest.search.toy', fromlist='GUESS').GUESS,"),
]
TWINS = [
    (
        "catalog/verify/tables/families.py",
        "_FAMILIES = {",
        '"toy": KnownFamily((), ("Anonymous", "Toy codes"), _always),',
    ),
    ("catalog/verify/bounds/types.py", "bool]] = {", '"odd": lambda _f, g, _h: bool((g != 0).sum() % 2),'),
    ("catalog/verify/tables/searches.py", "_DISTANCE_TARGETS = (", '"guess",'),
]
SESSION = """
import json, sys
from tests.support.commands import run_command
from tests.support.serving import Visitor, text_of
print(json.dumps([
    text_of(Visitor("catalog.db").get(step)) if step[0] == "/" else "exit {} {} {}".format(*run_command(*step.split()))
    for step in sys.argv[1:]
]))
"""


def insert(folder, lines):
    for name, mark, line in lines:
        text = (folder / name).read_text()
        assert text.count(mark) == 1
        (folder / name).write_text(text.replace(mark, f"{mark}\n    {line}\n"))


def session(folder, *steps):
    """Commands and pages, with the copy first on the path."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (folder, ROOT)))}
    done = subprocess.run([sys.executable, "-c", SESSION, *steps], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_each_is_one_module_and_one_line_and_the_checker_needs_its_twin(run, tmp_path):
    assert run("search", "--q", 2, "--n", 4, "--k", 1, "--degree", 2, "--jobs", 1).status == 0  # compiles, too
    source = tmp_path / "source"
    for package in ("catalog", "ingest", "migrations"):
        shutil.copytree(ROOT / package, source / package, ignore=shutil.ignore_patterns("*.tmp", "*.lock"))
    for name, text in MODULES.items():
        (source / name).write_text(text)
    insert(source, LINES)
    expected = {
        "families": "A row of ones.",
        "ingest --q 2 --family toy --jobs 1": "1 new",
        "construct toy --degree 3 --add": "toy Theorem 1",
        "/?q=2&n=2&k=1&degree=1": 'Published: free distance 3 (Anonymous, "Toy codes", Theorem 1)',
        f"/code/{parse('1, 1+D').label}": 'Anonymous, "Toy codes": Theorem 1',
        "search --q 2 --n 2 --k 1 --degree 2 --type odd --jobs 1 --budget 1": "2.2.1.2.",
        "best --q 2 --n 2 --k 1 --degree 2 --type odd": "odd-weight: free distance 5",
        "/table/2?degree=2&type=odd": "Free distances of odd-weight codes",
        f"/code/{parse('1, 1+D').label}#badges": "odd-weight",
        "refine --jobs 1": "1 tightened",  # the code that was stored before there was the type
        "search --q 2 --n 3 --k 1 --degree 2 --target guess --jobs 1": "2.3.1.2.",
        f"/code/{parse('5 7 7', octal='matlab').label}": "a lucky guess",
    }
    *shown, unchecked = session(source, *expected, "verify --jobs 1")
    for (step, text), found in zip(expected.items(), shown, strict=True):
        assert text in found and not found.startswith(("exit 1", "exit 2")), step
    assert unchecked.startswith("exit 1") and "knows no type 'odd'" in unchecked and "the job is for guess" in unchecked
    insert(source, TWINS)
    assert session(source, "verify --jobs 1")[0].startswith("exit 0")


def test_a_record_that_lacks_a_part_is_refused(monkeypatch):
    with pytest.raises(TypeError, match="sieve"):
        CodeType(name="odd", title="odd", holds=bool)
    with pytest.raises(TypeError, match="search"):
        Target("guess", None)
    monkeypatch.setattr(sgr, "FAMILY", replace(sgr.FAMILY, source=None))
    with pytest.raises(InputError, match="Give its FAMILY a `source`"):
        family_named("sgr")


def test_the_checker_fails_on_a_family_that_it_does_not_know():
    store = Catalog(create=True)
    store.add_entries([Entry(certify(parse("1, 1+D")).to_dict(), [Provenance("toy", "Theorem 1")])])
    assert "the checker knows no family 'toy'" in repr(result := verify(store)) and not result.ok
