"""The pages of binary convolutional codes: octal, error rates, rates and comparisons."""

import re
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from html import unescape
from xml.etree import ElementTree

import httpx
import numpy as np
import pytest

from catalog import Catalog
from catalog.formats.octal import OctalEncoder
from catalog.resources import example_catalogue
from catalog.web.figures import counting
from tests.support.commands import run_command
from tests.support.helpers import ROOT, sql
from tests.support.serving import Visitor

VOYAGER, DVB, LTE = "Odenwalder rate 1/2, K=7", "DVB rate 3/4, K=7", "LTE tail-biting, rate 1/3, K=7"
SCRIPT = '"><script>alert(1)</script>'


@pytest.fixture(scope="module", autouse=True)
def patience():
    """The kernels may have to be compiled first."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(counting, "WAIT_SECONDS", 300)
        yield


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("engineer") / "catalog.db"
    for name in (VOYAGER, DVB, LTE, "DVB rate 2/3, K=7", "GSM xCCH, TCH/FS, rate 1/2, K=5", "MFD rate 1/2, K=5"):
        assert run_command("construct", "published", "--name", name, "--add", "--db", path).status == 0
    for code in (["--octal", "7 5", "--name", SCRIPT], ["--octal", "147 135"], ["--q", 3, "--matrix", "1+D, 1+2D"]):
        assert run_command("add", *code, "--db", path).status == 0
    return path


@pytest.fixture(scope="module")
def visitor(path):
    return Visitor(path)


def label_of(path, name):
    return Catalog(path).named(name)[0].label


def text_of(html):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", getattr(html, "text", html))).split())


def rows_of(response, table):
    body = re.search(f'id="{table}">(.*?)</table>', response.text, re.DOTALL)[1]
    rows = re.findall(r"<tr.*?</tr>", body, re.DOTALL)
    return [list(map(text_of, re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", row, re.DOTALL))) for row in rows]


def plot_of(response):
    return ElementTree.fromstring(re.search(r'class="plot errors">\s*(<svg.*?</svg>)', response.text, re.DOTALL)[1])


def comparison(visitor, *codes, status=200, **query):
    return visitor.get(httpx.URL("/compare", params={"code": list(codes), **query}), status)


def test_a_code_page_gives_octal_spectrum_and_gains(visitor, path):
    page = visitor.get(f"/code/{label_of(path, VOYAGER)}")
    assert "In standards K = 7, octal 171 133 DVB-S" in text_of(page) and "MATLAB convention" in page.text
    assert rows_of(page, "bit-errors")[2] == ["bit errors", "36", "0", "211", "0", "1,404", "0", "11,633", "0"]
    gains = {row[0]: row[1:] for row in rows_of(page, "gains")}
    assert gains["Bound at 4 dB"] == ["1.74e-5", "—"] and gains["Asymptotic gain (dB)"] == ["6.99", "3.98"]
    assert "bercoding does not divide" in text_of(page)


def test_the_drawn_curves_start_at_the_cutoff_and_cross_the_target_where_the_table_says(visitor, path):
    plot = plot_of(visitor.get(f"/code/{label_of(path, VOYAGER)}"))
    ticks = {text.text: float(text.get("x")) for text in plot.findall("text") if text.text.isdigit()}
    target = float(plot.find("line[@class='mark']").get("y1"))
    found = []
    for line in plot.iter("polyline"):
        across, down = np.array([point.split(",") for point in line.get("points").split()], float).T
        xs = across[0], np.interp(target, down, across)
        found += [10 * (x - ticks["0"]) / (ticks["10"] - ticks["0"]) for x in xs]
    assert found == pytest.approx([0, 9.59, 2.46, 4.16, 4.59, 6.5], abs=0.03)


def test_a_punctured_standard_has_the_spectrum_of_its_own_encoder(visitor, path):
    page = visitor.get(f"/code/{label_of(path, DVB)}")
    assert rows_of(page, "bit-errors")[2][1:5] == ["42", "201", "1,492", "10,469"]
    assert "octal 171 133 punctured 101;110" in text_of(page) and "for every 3 information bits" in text_of(page)


def test_other_fields_have_no_curves(visitor, path):
    ((label,),) = sql(path, "select label from codes where q = 3")
    assert "octal" not in text_of(visitor.get(f"/code/{label}")).lower().split("download")[0]
    assert "not a binary convolutional code" in text_of(comparison(visitor, label, status=400))


@pytest.mark.parametrize("query", ["rate=1/2&K=7", "name=CCSDS", "name=171,133", "q=2&n=2&k=1", "q=2&n=2&k=1&degree=7"])
def test_every_answer_of_the_home_page_gives_octal(visitor, query):
    answer = text_of(visitor.get(f"/?{query}").text.split('id="answer"')[1])
    assert re.search(r"\b7,? (octal )?(171 133|147 135)", answer) and "MATLAB convention" in answer


def test_a_rate_lists_the_best_spectrum_of_each_degree_and_the_standards(visitor):
    rows = rows_of(visitor.get("/rate/1/2"), "codes")[1:]
    assert [[*row[1:3], row[4]] for row in rows] == [["2", "3", "5"], ["4", "5", "7"], ["6", "7", "10"]]
    assert rows[2][3] == "171 133"
    assert rows[2][5:10] == ["10", "optimal", "11, 0, 38, 0", "36, 0, 211, 0", "5.43"]
    assert "This code: DVB-S" in rows[2][10] and "GSM" in rows[1][10] and "M17" in rows[1][10]
    assert rows_of(visitor.get("/rate/1/2?rank=profile"), "codes")[1][7] == "2, 3, 3"
    assert {"/rate/1/4", "/rate/3/4", "/compare"} <= visitor.links("/rate")
    assert "No binary convolutional code of this rate" in text_of(visitor.get("/rate/1/4"))


def test_codes_are_compared_by_label_name_or_octal(visitor, path):
    page = comparison(visitor, "171 133", "lte", label_of(path, DVB), VOYAGER, "")
    rows = rows_of(page, "comparison")[1:]
    assert [row[:2] for row in rows] == [[f"A {VOYAGER}", "1/2"], [f"B {LTE}", "1/3"], [f"C {DVB}", "3/4"]]
    assert rows[0][5:9] == ["1.74e-5", "4.16", "5.43", "6.99"]
    assert len({group.find("path").get("d") for group in plot_of(page).iter("g")}) == 3
    hard = rows_of(comparison(visitor, "171 133", decisions="hard", ebn0=6), "comparison")
    assert hard[1][5] == "5.25e-5"


def test_octal_finds_generators_in_any_order_and_never_digits_in_a_name(run):
    assert run("add", "--octal", "1713 1551", "--name", "long (1713 1551)").status == 0
    visitor = Visitor("catalog.db")
    assert "long (" in text_of(visitor.get("/", name="1551, 1713"))
    assert "long (" not in text_of(visitor.get("/", name="13 15"))
    assert "long (" not in text_of(comparison(visitor, "13 15"))


def test_an_ambiguous_name_offers_its_codes(visitor):
    page = comparison(visitor, "LTE", "DVB rate")
    choices = [unescape(link) for link in re.findall(r'href="(/compare\?[^"]*)"', page.text)]
    assert [rows_of(visitor.get(link), "comparison")[2][1] for link in choices] == ["2/3", "3/4"]


@pytest.mark.parametrize(
    "url, message",
    [
        ("/compare?code=nothing", "No stored code has"),
        ("/compare?code=0+0", "Nor could it be taken as a code"),
        ("/compare?" + "&".join(f"code=LTE{'+tail-biting'[:size]}" for size in range(2, 9)), "at most 6 codes"),
        ("/compare?code=LTE&ebn0=nan", "Give Eb/N0 as a number"),
        ("/compare?code=LTE&decisions=firm", "soft or hard"),
        ("/rate/half", "Give it as k/n"),
        ("/rate/1/2?rank=weight", "There is no rank"),
        ("/rate/3/2", "k"),
        ("/?rate=1/2&K=1", "constraint length K of 2 or more"),
        ("/?K=7", "Give it as k/n"),
    ],
)
def test_bad_input_is_explained(visitor, url, message):
    assert message in text_of(visitor.get(url, 400))


def test_names_and_typed_text_stay_text(visitor):
    pages = [
        comparison(visitor, SCRIPT),
        comparison(visitor, SCRIPT + "x", status=400),
        visitor.get("/", 400, rate=SCRIPT),
    ]
    assert all("<script>alert" not in page.text and SCRIPT in unescape(page.text) for page in pages)
    assert plot_of(pages[0]).find("g/title").text == f"A: {SCRIPT}"


def test_addresses_under_a_prefix_beside_databases_of_the_same_names(path, tmp_path):
    others = [shutil.copy(path, tmp_path / f"{name}.db") for name in ("compare", "rate")]
    visitor = Visitor(path, *others, settings={"base_url": "/codes/"})
    links = visitor.links("/codes/-/rate/1/2?db=rate")
    assert {"/codes/-/compare", "/codes/-/rate/1/3?db=rate"} <= links
    for page in ("rate/1/2?db=rate", "compare?code=LTE&db=rate"):
        assert 'name="db" value="rate"' in visitor.get(f"/codes/-/{page}").text
    assert "best_codes" in visitor.get("/codes/compare").text


def test_a_file_of_the_first_schema_has_its_spectra_counted(tmp_path):
    visitor = Visitor(shutil.copy(ROOT / "tests" / "data" / "schema_0001.sqlite", tmp_path))
    rows = rows_of(visitor.get("/rate/1/2"), "codes")[1:]
    assert rows and all(re.fullmatch(r"\d\.\d\d", row[9]) for row in rows)


def test_the_shipped_catalogue_answers_the_engineers_question(tmp_path):
    answer = text_of(Visitor(shutil.copy(example_catalogue(), tmp_path)).get("/?rate=1/2&K=7"))
    assert "Free distance 10; optimal" in answer and "1.74e-5 at 4 dB" in answer


def test_a_slow_count_holds_up_few_visitors_and_is_done_once(monkeypatch):
    release, counted = threading.Event(), []

    def slow(encoder):
        counted.append(encoder)
        release.wait(60)
        return counting.TOO_LARGE

    monkeypatch.setattr(counting, "_count", slow)
    counter, encoder = counting.Counter(), OctalEncoder(((7, 5),))
    with ThreadPoolExecutor(3) as pool:
        visits = [pool.submit(counter.counts, [encoder]) for _ in range(3)]
        first = next(as_completed(visits)).result()
        release.set()
    assert first == [counting.PENDING] and [visit.result() for visit in visits].count([counting.TOO_LARGE]) == 2
    assert counter.counts([encoder]) == [counting.TOO_LARGE] and counted == [counting.Request(encoder)]


def test_an_encoder_without_a_spectrum_says_why():
    catastrophic, huge = counting.COUNTER.counts([OctalEncoder(((3, 5),)), OctalEncoder(((1 << 40 | 1, 7),))])
    assert "catastrophic" in catastrophic.reason and huge == counting.TOO_LARGE


def test_a_huge_encoder_is_summarised(tmp_path):
    page = Visitor(shutil.copy(example_catalogue(), tmp_path)).get("/rate/48/96")
    row = next(row for row in rows_of(page, "codes") if row[1] == "48")
    assert row[2:4] == ["up to 2", "too large to list"] and counting.TOO_LARGE.reason in row
