"""The site as static files."""

import base64
import csv
import gzip
import json
import re
import shutil
from html import unescape
from pathlib import Path
from unittest import mock
from urllib.parse import urldefrag, urljoin, urlsplit

import pytest

from catalog import Catalog
from catalog.store.edition import edition
from catalog.web.publishing import answer_files, downloads, whole_site
from tests.support import forgery
from tests.support.commands import run_command
from tests.support.helpers import DATA, dump, sql
from tests.support.serving import Visitor, follow, hosted

URL = "https://example.org/codes/"
SCRIPT = "=<script>alert('x')</script>"


@pytest.fixture(scope="module", autouse=True)
def few_empty_cells():
    """Their answers would take most of each publication. test_one_answer.py has them all."""
    with mock.patch.multiple(answer_files, MAX_N=3, MAX_DEGREE=2):
        yield


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("source") / "catalog.db"
    for words in (
        ("ingest", "--q", 2, "--family", "published", "--max-n", 3, "--max-degree", 6, "--jobs", 1),
        ("ingest", "--q", 4, "--family", "chan-xiong", "--family", "sgr", "--max-degree", 2, "--jobs", 1),
        ("add", "--matrix", "1 1 1 1; 0 0 1 1", "--name", SCRIPT),
    ):
        assert run_command(*words, "--db", path).status == 0
    return path


@pytest.fixture(scope="module")
def site(source):
    assert run_command("publish", source.parent / "host" / "codes", "--url", URL, "--db", source).status == 0
    return source.parent / "host" / "codes"


@pytest.fixture
def small(tmp_path):
    return shutil.copy(DATA / "schema_0001.sqlite", tmp_path / "small.db")


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()
    }


def test_every_link_leads_to_a_file_and_every_page_is_in_the_sitemap(site, source):
    files = contents(site)
    pages = {URL + name.removesuffix("index.html"): text.decode() for name, text in files.items() if ".html" in name}
    for address, page in pages.items():
        assert not re.search(r'(?:src=|stylesheet" href=)"(?:https?:)?//', page) and "<script>alert" not in page
        links = (urljoin(address, unescape(link)) for link in re.findall(r'(?:href|src|action)="([^"]*)"', page))
        for link in (link for link in links if urlsplit(link).netloc == "example.org"):
            target, anchor = urldefrag(link)
            name = target.partition("?")[0].removeprefix(URL)
            assert name in files or f"{name}index.html" in files, (address, link)
            assert anchor in ("", "quantum") or "degree" in anchor or f'id="{anchor}"' in pages[URL + name], link
    assert set(re.findall("<loc>(.*)</loc>", files["sitemap.xml"].decode())) == set(pages) - {f"{URL}404.html"}
    assert {f"{URL}code/{label}/" for (label,) in sql(source, "select label from codes")} < set(pages)
    assert {URL + page for page in ("table/2/0/self-dual/", "rate/1/2/profile/", "claims/", "quantum/")} < set(pages)


def test_a_page_cites_the_edition_of_the_live_site_and_has_its_certificate(site, source, run):
    label, digest = Catalog(source).best(2, 2, 1, 6).label, edition(Catalog(source).database)
    for page in ((site / "code" / label / "index.html").read_text("utf-8"), Visitor(source).get(f"/code/{label}").text):
        assert f"Edition \\texttt{{{digest}}}" in page and f'id="edition">{digest}' in page
    assert f"url = {{{URL}code/{label}/}}" in (site / "code" / label / "index.html").read_text("utf-8")
    assert run("verify", site / "code" / label / "certificate.json").status == 0


def test_the_edition_is_of_the_content_alone(source, run, tmp_path):
    digest, copy = edition(Catalog(source).database), shutil.copy(source, tmp_path / "copy.db")
    sql(copy, "vacuum")
    assert edition(Catalog(copy).database) == digest
    assert run("add", "--octal", "3 1 1 1", "--db", copy).status == 0 and edition(Catalog(copy).database) != digest


def test_the_downloads_hold_the_catalogue(site, source, tmp_path):
    (tmp_path / "copy.db").write_bytes(gzip.decompress((site / "data" / "catalog.db.gz").read_bytes()))
    assert dump(tmp_path / "copy.db") == dump(source)
    with (site / "data" / "codes.csv").open(encoding="utf-8") as file:
        names = [row["name"] for row in csv.DictReader(file)]
    assert len(names) == len(Catalog(source)) and f"'{SCRIPT}" in names


def test_one_catalogue_gives_the_same_bytes(site, source, run):
    assert run("publish", "again", "--url", URL.rstrip("/"), "--db", source, "--jobs", 1).status == 0
    assert contents("again") == contents(site)


def test_only_its_own_files_are_replaced(site, small, run):
    shutil.copytree(site, "site")
    Path("site/CNAME").write_text("example.org")
    manifest = json.loads(Path("site/.catalog-site.json").read_text())
    Path("site/.catalog-site.json").write_text(json.dumps({"files": [*manifest["files"], "../small.db"]}))
    for folder in ("site", "fresh"):
        assert run("publish", folder, "--url", URL, "--db", small).status == 0
    assert contents("site") == contents("fresh") | {"CNAME": b"example.org"} and small.exists()


def test_a_folder_of_someone_elses_is_refused(small, run):
    Path("theirs").mkdir()
    Path("theirs/index.html").write_text("theirs")
    result = run("publish", "theirs", "--url", URL, "--db", small)
    assert result.status == 2 and "did not write" in result.err and contents("theirs") == {"index.html": b"theirs"}


@pytest.mark.parametrize("url", ["example.org", "https://", "https://example.org/?a=1", "javascript:alert(1)"])
def test_so_is_an_address_that_cannot_be_cited(small, run, url):
    assert run("publish", "site", "--url", url, "--db", small).status == 2 and not Path("site").exists()


def test_the_limits_of_a_free_host_hold(source, site, run, monkeypatch):
    codes, files = len(Catalog(source)), len(contents(site))
    monkeypatch.setattr(downloads, "MAX_FILE_BYTES", 10_000)
    monkeypatch.setattr(whole_site, "MAX_FILES", codes)
    assert "free hosts allow" in run("publish", "site", "--url", URL, "--db", source).err
    monkeypatch.setattr(whole_site, "MAX_FILES", files + 20)
    assert run("publish", "site", "--url", URL, "--db", source).status == 0
    page = next(Path("site/code").glob("*/index.html"))
    embedded = re.search(r'base64,([^"]*)"', page.read_text("utf-8"))[1]
    assert base64.b64decode(embedded) == (site / "code" / page.parent.name / "certificate.json").read_bytes()
    parts = sorted(Path("site/data").glob("catalog.db.gz.*"))
    assert len(parts) > 1 and b"".join(map(Path.read_bytes, parts)) == (site / "data" / "catalog.db.gz").read_bytes()


@pytest.mark.parametrize("width", [360, 1280])
def test_the_look_ups_need_no_server(browser, site, width):
    page, requested = browser.new_page(viewport={"width": width, "height": 740}), []
    page.on("request", lambda request: requested.append(request.url))
    questions = [
        (
            {"Field size q": "4", "Length n": "3", "Dimension k": "1", "Degree": "0"},
            "Find the best",
            "no code is stored",
        ),
        ({"Field size q": "2", "Length n": "2", "Degree": ""}, "Find the best", "6\t10\t10\toptimal"),
        (
            {"Field size q": "2", "Length n": "2", "Dimension k": "1", "Degree": "6"},
            "Find the best",
            "free distance 10",
        ),
        ({"Or a name": "<script>"}, "Look up", SCRIPT),
        ({"Or a name": "lte"}, "Look up", "133 171 165"),
        ({"Or a name": "171, 133"}, "Look up", "free distance 10, K = 7, octal 171 133"),
        ({"Or a name": "165 133 171"}, "Look up", "133 171 165"),
        ({"Or binary rate": "1/3", "Constraint length K": "7"}, "Find its octal", "Free distance 15"),
    ]
    with hosted(site.parent) as host:
        page.goto(f"{host}/codes/")
        for fields, button, answer in questions:
            for label, value in fields.items():
                page.get_by_label(label).fill(value)
            follow(page, page.get_by_role("button", name=button))
            assert answer in page.locator("#answer").inner_text()
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        follow(page, page.get_by_role("link", name="See its curves"))
        assert page.locator("#gains").is_visible() and all(url.startswith(f"{host}/codes/") for url in requested)
        page.goto(f"{host}/codes/?q=2&n=4&k=2&degree=0&type=self-dual")
        assert "self-dual: free distance 2" in page.locator("#answer").inner_text()
        page.goto(f"{host}/codes/?q=2&n=3&k=1&degree=1&type=lcd%3B%20echo")
        assert "no such type" in page.locator("#answer").inner_text()


@pytest.mark.parametrize(
    "change",
    [
        "update codes set label = '../../../mine' where label = (select min(label) from codes)",
        "update best_codes set published_distance = '<b>'",
    ],
)
def test_a_label_that_is_a_path_or_a_distance_that_is_text_is_refused(source, run, change):
    forgery.forge(shutil.copy(source, "catalog.db"), change)
    result = run("publish", "site", "--url", URL)
    assert result.status == 2 and "malformed" in result.err and not list(Path().rglob("*.html"))
