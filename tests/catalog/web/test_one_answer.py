"""The terminal, the live page, the published look-up and Python give one answer for a cell."""

from urllib.parse import urlencode

import pytest

from catalog import Catalog, certify, parse
from tests.support.commands import run_command
from tests.support.serving import hosted, served

# The cell, its type, and what is known of it: the status, the free distance, the bound and what is implied.
CASES = {
    "stored": ((3, 2, 1, 1), None, ("optimal", 4, 4, None)),
    "open": ((3, 8, 7, 8), None, ("unsearched", 6, 8, None)),
    "outdone": ((3, 3, 1, 1), None, ("outdone", 3, 6, None)),
    "empty": ((3, 11, 4, 5), None, ("empty", None, 15, 13)),
    "empty, of a type": ((3, 4, 2, 1), "self-dual", ("empty", None, 3, None)),
    "impossible": ((3, 6, 3, 2), "self-dual", ("impossible", None, 0, None)),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("answers")
    codes = parse("1+D, 1+2D", q=3), parse("1, 1, D", q=3), Catalog.example().best(3, 8, 7, 8)
    Catalog(folder / "catalog.db", create=True).add(*map(certify, codes))
    assert (
        run_command("publish", folder / "site", "--url", "https://example.org/", "--db", folder / "catalog.db").status
        == 0
    )
    return folder


@pytest.fixture(scope="module")
def hosts(folder):
    with served("--db", folder / "catalog.db") as live, hosted(folder / "site") as published:
        yield live, published


def looked_up(browser, host, query):
    page = browser.new_page()
    page.goto(f"{host}/?{query}")
    return page.locator("#answer").inner_text()


def words(text):
    return "".join(text.split())


@pytest.mark.parametrize("case", CASES)
def test_every_door_says_the_same(folder, hosts, browser, monkeypatch, case):
    monkeypatch.chdir(folder)
    cell, kind, expected = CASES[case]
    answer = Catalog().answer(*cell, type=kind)
    implied = answer.implied and answer.implied.free_distance
    assert (answer.status, answer.free_distance, answer.upper_bound, implied) == expected
    assert answer.best == Catalog().best(*cell, type=kind)

    query = answer.cell._asdict() | ({"type": kind} if kind else {})
    terminal = run_command("best", *(f"--{key}={value}" for key, value in query.items()))
    assert terminal.status == (answer.best is None)
    live, published = (looked_up(browser, host, urlencode(query)) for host in hosts)
    for shown in (terminal.err, live, published, repr(answer)):
        assert words(answer.headline) in words(shown)
        assert words(" ".join(sentence.plain() for sentence in answer.sentences())) in words(shown)
    assert all(row["label"] in shown for row in answer.nearest for shown in (terminal.err, live, published))


@pytest.mark.parametrize(
    ("query", "said"), [("q=6&n=2&k=1&degree=1", "6 is not a prime power"), ("q=3&n=40&k=7&degree=9", "76 (Singleton)")]
)
def test_the_published_look_up_is_true_beyond_its_files(hosts, browser, query, said):
    assert said in looked_up(browser, hosts[1], query)
