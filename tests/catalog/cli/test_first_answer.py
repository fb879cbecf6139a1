"""The shipped catalogue answers where the user has none, and never changes what the user's own answers."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from catalog import Catalog, InputError, certify, export, parse
from tests.support.helpers import DATA
from tests.support.serving import Visitor, text_of

GOOD, POOR = parse("1+D^2, 1+D+D^2", name="The good one"), parse("1, 1+D^2")
CELL = ("--q", 2, "--n", 2, "--k", 1, "--degree", 2)
READERS = [("best", *CELL), ("show", GOOD.label), ("export", GOOD.label), ("claims",)]


@pytest.fixture(scope="module")
def example_original(tmp_path_factory):
    path = Path(shutil.copy(DATA / "schema_0001.sqlite", tmp_path_factory.mktemp("example") / "example.db"))
    Catalog(path).add(certify(GOOD), *(certify(parse(", ".join("1" * n))) for n in range(2, 10)))
    return path


@pytest.fixture(autouse=True)
def example(example_original, monkeypatch):
    monkeypatch.setattr("catalog.resources.shipped", lambda _: example_original)
    return example_original


@pytest.fixture
def mine(run):
    Catalog("catalog.db", create=True).add(certify(POOR))


@pytest.mark.parametrize("command", READERS, ids=lambda command: command[0])
def test_without_a_catalogue_the_shipped_one_answers(run, example, command):
    expected = run(*command, "--db", example)
    for result in (run(*command), run(*command, "--example"), run(*command, "--example", "--db", "missing.db")):
        assert (result.status, result.out) == (0, expected.out) and "shipped example catalogue" in result.err
    assert expected.out and "shipped" not in expected.err and not list(Path().iterdir())


@pytest.mark.parametrize("command", READERS, ids=lambda command: command[0])
def test_a_named_catalogue_must_exist(run, monkeypatch, command):
    results = [run(*command, "--db", "catalog.db")]
    monkeypatch.setenv("CATALOG_DB", "catalog.db")
    for result in [*results, run(*command)]:
        assert (result.status, result.out) == (2, "") and "There is no catalogue at catalog.db" in result.err


@pytest.mark.parametrize(
    "command", [("best", *CELL), ("best", *CELL, "--format", "csv"), ("show", POOR.label), ("export", POOR.label)]
)
def test_a_better_shipped_code_is_named_on_stderr_alone(run, mine, command):
    result = run(*command)
    assert result.status == 0 and POOR.label in result.out and GOOD.label not in result.out
    assert f"free distance 5, {GOOD.label} (3 here)" in result.err and "best known" not in result.err


def test_an_empty_cell_still_fails_and_many_cells_are_summarised(run, mine):
    result = run("best", "--q", 2, "--n", 9, "--k", 1, "--degree", 0)
    assert (result.status, result.out) == (1, "") and "free distance 9, 2.9.1.0." in result.err
    notes = run("best", "--q", 2).err.splitlines()
    assert GOOD.label in notes[1] and "more; --example lists them" in notes[6]
    assert GOOD.label not in run("best", *CELL, "--mds").err


def test_an_equal_shipped_code_is_not_mentioned(run, mine):
    Catalog().add(certify(parse("1+D+D^2, 1+D^2")))
    assert "shipped" not in run("best", *CELL).err


def test_shipped_labels_and_names_are_found_but_not_refined(run, mine, example):
    name = Catalog(example).get(GOOD.label).name
    for words in (("show", GOOD.label), ("show", name), ("export", GOOD.label)):
        result = run(*words)
        assert result.status == 0 and GOOD.label in result.out and "catalog.db has no such code" in result.err
    assert run("show", "no such name").status == run("refine", GOOD.label).status == 1


def test_the_pages_name_a_better_shipped_code(mine):
    visitor = Visitor("catalog.db")
    for url in ("/?q=2&n=2&k=1&degree=2", f"/code/{POOR.label}"):
        assert f"free distance 5, {GOOD.label}" in text_of(visitor.get(url))


def test_a_lost_example_does_not_stop_the_users_catalogue(run, mine, monkeypatch):
    monkeypatch.setattr("catalog.resources.shipped", Path)
    assert run("best", *CELL).status == 0 and run("show", GOOD.label).status == 1


def test_the_first_answer_loads_nothing_heavy(run):
    command = [sys.executable, "-X", "importtime", "-m", "catalog", "best", *map(str, CELL)]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0 and "typer" in result.stderr
    assert not [name for name in ("sqlalchemy.", "numba", "galois", "numpy") if name in result.stderr]


def test_python_names_what_it_takes_and_reads_a_property_as_the_command_does():
    (store := Catalog(create=True)).add(certify(parse("1, 1+D", q=3)), certify(parse("1+D, 1+2D", q=3)))
    assert store.smallest_fields("strongly-mds") == store.smallest_fields("strongly_mds") != []
    mistakes = {
        "no property": lambda: store.smallest_fields("strong"),
        "is no code": lambda: certify(store.best(3, 2, 1, 9)),
        "no format": lambda: export(GOOD, "maple"),
    }
    for cause, mistake in mistakes.items():
        with pytest.raises(InputError, match=cause):
            mistake()


def test_the_best_known_code_is_not_said_to_fall_short_of_itself(run):
    code = ("--octal", "14751525 13622427")
    assert run("add", *code).status == 0
    assert "the same code as the best stored" in run("certify", *code, "--budget", 0).out
