"""A visitor comes with one question. The answer is first, and it is true."""

import csv
import io
import json
import os
import re
import shutil
import time

import pytest

from catalog import Catalog
from catalog.resources import example_catalogue
from catalog.store.file import remembered
from catalog.store.file.database import Database
from catalog.web.server import datasette_of
from tests.support.helpers import DATA, sql
from tests.support.serving import Visitor, text_of

CCSDS = Catalog.example().named("CCSDS, rate 1/2")[0].label


@pytest.fixture(scope="module")
def visitor():
    return Visitor(datasette=datasette_of(example_catalogue(), "catalog", "/"))


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("802.11 3/4", "2.4.3.6"),
        ("LTE rate 1/3", "2.3.1.6"),
        ("(171, 133)", "2.2.1.6"),
        ("K=7, 133 171", "2.2.1.6"),
        ("umts 1/2", "2.2.1.8"),
        ("rate 7/8 DVB", "2.8.7.6"),
        ("GSM K = 5 1/2", "2.2.1.4"),
    ],
)
def test_words_in_any_order_find_their_code(visitor, run, name, cell):
    answer = visitor.get("/", name=name).text.partition('id="answer"')[2].partition("<form")[0]
    assert set(re.findall(r"/code/([\d.]+)\.", answer)) == {cell}
    assert f"{cell}." in "".join(run("show", name, "--example")[1:])


def test_each_worked_question_has_an_answer(visitor):
    links = re.findall(r'href="(/\?[^"]*)"', visitor.get("/").text.partition('id="worked"')[2].partition("</ul>")[0])
    texts = [text_of(visitor.get(link.replace("&amp;", "&"))) for link in links]
    assert len(texts) == 5 and not any("No stored code has" in text for text in texts)


def test_a_typed_optimum_says_so_first(visitor):
    code = Catalog.example().best(2, 8, 4, 2, type="self-dual")
    text = text_of(visitor.get(f"/code/{code.label}"))
    assert text.index("optimal among self-dual") < text.index("It is optimal among self-dual") < text.index("is better")


def test_a_tick_for_a_smallest_field_leads_to_its_evidence(visitor):
    row = next(row for row in Catalog.example().smallest_fields("mdp") if (row["n"], row["degree"]) == (2, 3))
    assert f"/code/{row['label']}#smallest-field" in visitor.get("/smallest-fields").text
    evidence = visitor.get(f"/code/{row['label']}").text.partition('id="smallest-field"')[2]
    assert "GF(17) is the smallest field" in evidence and "GF(13) or GF(16) is MDP" in evidence


def test_what_cannot_be_is_not_offered_and_nothing_is_assumed_in_silence(visitor):
    assert "Hermitian" not in text_of(visitor.get("/table/2")) and "Hermitian" in text_of(visitor.get("/table/4"))
    assert "Hermitian" not in text_of(visitor.get("/?q=2&n=2&k=1"))
    assert "not a prime power" in text_of(visitor.get("/quantum/6", 400))
    assert "No degree was given" in text_of(visitor.get("/?q=3&n=40&k=7&degree="))
    rows = [visitor.get("/catalog/best_of_type.json", type=name, q=2).json()["rows"] for name in ("lcd", "LCD")]
    assert rows[0] == rows[1] != []


def test_a_weak_stored_code_does_not_hide_a_better_one_that_follows():
    answer = Catalog.example().answer(2, 96, 48, 0)
    assert answer.status == "outdone" and answer.free_distance < 12 <= answer.implied.free_distance
    assert "can be derived" in answer.headline and "best --derive" in repr(answer)


@pytest.mark.parametrize(
    ("path", "query"),
    [
        ("/catalog/best_codes.csv?_size=max", "select count(*) from best_codes"),
        ("/catalog/codes.csv?q=2&_size=max", "select count(*) from codes where q = 2"),
        ("/catalog/quantum_codes.csv?_view=1&_size=max", "select count(*) from quantum_codes"),
        ("/catalog.csv?sql=select+label+from+codes&_size=max", "select count(*) from codes"),
        ("/catalog/codes.csv?_size=7", "select 7"),
    ],
)
def test_a_csv_link_gives_every_row(visitor, path, query):
    rows = list(csv.reader(io.StringIO(visitor.get(path).text)))
    assert [(len(rows) - 1,)] == sql(example_catalogue(), query)


def test_the_view_and_the_query_of_one_name_both_answer(visitor, tmp_path):
    for query in ("", "?q=2", "?q=&_shape=objects"):
        assert "quantum_k" in visitor.get(f"/catalog/quantum_codes.json{query}").json()["columns"]
    page = visitor.get("/catalog/quantum_codes")
    (as_json,) = re.findall(r'href="([^"]*)">json', page.text)[:1]
    for path in (as_json.replace("&amp;", "&"), "/catalog/quantum_codes.json?q=2&n=5"):
        assert "is_pure" in visitor.get(path).json()["columns"]
    old = Visitor(shutil.copy(DATA / "schema_0001.sqlite", tmp_path / "old.db"))
    assert "Dual-containing and quantum codes" in old.get("/old/quantum_codes").text


def test_a_rate_lists_no_delayed_code_and_no_gain_that_the_bound_cannot_tell(visitor, run):
    rows = run("best", "--rate", "1/2", "--example", "--json").rows
    assert rows[-1]["degree"] > 31 and all(row["column_distances"][:1] != [1] for row in rows)
    assert "20 published" not in run("best", "--rate", "1/2", "--example").err
    assert "for a systematic code" in repr(Catalog.example().answer(2, 2, 1, 46))
    for rate in ("1/2", "1/4", "1/8"):
        gains = re.findall(r'data-title="gain \(dB\)">([\d.]+)', visitor.get(f"/rate/{rate}").text)
        assert gains and max(map(float, gains)) < 9.59 - 1.42  # uncoded BPSK, less the least Eb/N0 at any cutoff rate


def test_the_edition_is_not_worked_out_again_while_a_writer_goes_on(gf8, monkeypatch):
    reads, database = [], Database(gf8)
    kept = remembered.Remembered(lambda _: reads.append(1) or len(reads))
    monkeypatch.setattr(remembered, "_CHEAP_SECONDS", -1)
    assert kept(database) == (1, True)
    os.utime(gf8, (time.time() - 1,) * 2)
    assert kept(database) == (1, False)
    os.utime(gf8, (time.time() - 60,) * 2)
    assert kept(database) == (2, True) == kept(database)


def test_the_profiles_of_a_rate_and_of_a_field_have_pages(visitor):
    assert "The optimum is proved to depth 66" in text_of(visitor.get("/profiles/2/2/1"))
    assert "/profiles/16/3/2" in visitor.get("/profiles/16").text and "<svg" in visitor.get("/profiles/3/3/1").text
    assert "yes, proved best" in text_of(visitor.get("/rate/1/2?rank=odp"))
    assert "Give both n and k" in text_of(visitor.get("/profiles/2/3", 400))
    holder = Catalog.example().profiles(2, 2, 1)[8]["label"]
    assert json.loads(visitor.get(f"/code/{holder}/json").text)["optimality"][0]["claim"] == "optimum_profile"
