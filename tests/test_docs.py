import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer

import catalog
from catalog.cli import app
from catalog.formats.exports import EXPORTS
from catalog.resources import example_catalogue
from catalog.store.schema.models import Base
from ingest import limits
from ingest.constructions import FAMILY_NAMES
from tests.support.helpers import ROOT, sql

PAGES = {path.name: path.read_text("utf-8") for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])}


def blocks(language, *pages):
    text = "\n".join(PAGES[page] for page in pages or PAGES)
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks("console", page)])
def test_a_pages_commands_print_what_it_shows_when_run_in_order_in_an_empty_folder(run, page):
    for table in blocks("csv", page):
        Path("table.csv").write_text(table)
    for block in blocks("console", page):
        command, expected = block.removeprefix("$ catalog ").split("\n", 1)
        result = run(*shlex.split(command))
        assert result.status == ("FALSE" in expected), result.err
        assert doctest.OutputChecker().check_output(expected, result.out, doctest.ELLIPSIS), result.out


@pytest.mark.parametrize("line", [line for b in blocks("sh") for line in b.splitlines() if line.startswith("catalog ")])
def test_every_command_shown_runs(run, gf8, line):
    assert run(*shlex.split(line)[1:]).status == 0


def test_every_query_shown_finds_something(tmp_path):
    example = shutil.copy(example_catalogue(), tmp_path)
    assert [query for query in blocks("sql") if not sql(example, query)] == [] != blocks("sql")


def test_the_python_page_runs_and_names_the_whole_api(run):
    failed, attempted = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False)
    assert failed == 0 < attempted
    assert [name for name in catalog.__all__ if name not in PAGES["python.md"]] == []


def test_the_stream_example_runs():
    failed, attempted = doctest.testfile(str(ROOT / "docs" / "streams.md"), module_relative=False)
    assert failed == 0 < attempted


def test_every_notation_shown_is_read():
    table = PAGES["formats.md"].split("| notation | example |")[1].split("\n\n")[0]
    examples = re.findall(r"(?m)^\|[^|]*\| `([^`]*)`", table)
    assert len(examples) == 9 and all(catalog.parse(text).q == 2 for text in examples)


def test_every_command_and_option_is_documented():
    page = PAGES["commands.md"]
    for name, command in typer.main.get_command(app).commands.items():
        assert f"### `catalog {name}`" in page
        options = [option for parameter in command.params for option in parameter.opts if option.startswith("--")]
        assert [option for option in options if not re.search(f"{option}(?![a-z-])", page)] == []


def test_every_public_column_is_documented():
    sections = dict(re.findall(r"### `(\w+)`(.*?)(?=\n### |\Z)", PAGES["schema.md"], re.DOTALL))
    for table in Base.metadata.tables.values():
        if table.name != "finished_jobs":
            listed = re.findall(r"\w+", " ".join(re.findall(r"(?m)^\| (`[^|]*`) \| \S", sections[table.name])))
            assert sorted(listed) == sorted({column.name for column in table.c} - {"q", "n", "k", "degree", "label"})


def test_every_family_format_and_limit_is_documented():
    assert all(f"## {name}\n" in PAGES["families.md"] for name in FAMILY_NAMES)
    assert all(f"| `{name}` |" in PAGES["formats.md"] for name in EXPORTS)
    for name in ("FIELD_SIZE", "LENGTH", "DEGREE", "EXPONENT", "NESTING", "NAME_LENGTH", "SEARCH_CELLS"):
        assert f"| {getattr(limits, f'MAX_{name}'):,}" in PAGES["formats.md"]


def test_every_link_leads_somewhere():
    for name, text in PAGES.items():
        folder = ROOT if (ROOT / name).exists() else ROOT / "docs"
        for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
            assert (folder / (target or name)).is_file(), target
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", (folder / (target or name)).read_text("utf-8"))
                assert anchor in [heading.lower().replace(" ", "-").replace("`", "") for heading in headings], anchor


def test_every_work_that_the_source_cites_is_in_the_bibliography():
    keys = re.findall(r"(?m)^- \*\*(.*)\.\*\*", PAGES["bibliography.md"])
    sources = [path for package in ("catalog", "ingest") for path in (ROOT / package).rglob("*.py")]
    text = " ".join(" ".join(path.read_text("utf-8") for path in sources).split())
    cited = set(re.findall(r"[A-Z][\w-]+(?: et al\.)? \((?:(?:19|20)\d\d|n\.d\.)\)", text))
    assert len(cited) > 20 and [each for each in cited if not any(key.endswith(each) for key in keys)] == []
