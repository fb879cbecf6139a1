import csv
import io
import json
import re
import shutil
import subprocess
import sys
from html import unescape
from xml.etree import ElementTree

import httpx
import pytest

from catalog import Catalog, Code, certify
from catalog.resources import example_catalogue
from catalog.web.adapters.canned import EXAMPLES, QUERIES
from tests.support.commands import run_command
from tests.support.helpers import dump, reference_codes, sql
from tests.support.serving import Visitor, served, text_of

MAIN = "8.7.4.2.3d4e104f0bb5"
SCRIPT = "<script>alert(1)</script>"
FORMULA = '=HYPERLINK("x"),1'
UNDECIDED = Code.from_dict(next(e for e in reference_codes("paper_examples") if "GF(64)" in e["name"]))


@pytest.fixture(scope="module")
def path(gf8_original, tmp_path_factory):
    path = shutil.copy(gf8_original, tmp_path_factory.mktemp("pages") / "any name.sqlite")
    codes = [
        {"q": 2, "generator": [[[1, 0, 1], [1, 1, 1]]], "name": SCRIPT},
        {"q": 2, "generator": [[[1, 1], [1]]], "name": FORMULA},
    ]
    assert run_command("add", "-", "--db", path, stdin=json.dumps(codes)).status == 0
    assert run_command("derive", "--q", 2, "--max-n", 3, "--jobs", 1, "--db", path).status == 0
    long = ("chan-xiong", "--q", 64, "--n", 65, "--k", 32, "--degree", 2)
    assert run_command("construct", *long, "--add", "--db", path).status == 0
    Catalog(path).add(certify(UNDECIDED, budget=0, theorems=False))
    return path


@pytest.fixture(scope="module")
def visitor(path):
    return Visitor(path)


DATABASE = "/any+name"


def test_the_form_answers_for_a_filled_cell_an_empty_one_and_a_name(visitor):
    assert "free distance 6 optimal MDS strongly MDS MDP" in text_of(visitor.get("/?q=8&n=7&k=4&degree=2"))
    assert f"/code/{MAIN}" in visitor.links("/?q=8&n=7&k=4&degree=") & visitor.links(f"/?name={MAIN}")
    empty = text_of(visitor.get("/?q=8&n=20&k=1&degree=1"))
    assert "no code is stored" in empty and "free distance 40" in empty and "catalog search --q 8 --n 20" in empty


def test_the_grid_shows_every_cell_as_the_table_has_it(visitor, path):
    page = visitor.get("/table/2?degree=2").text
    rows = sql(path, "select label, free_distance, upper_bound from best_codes where q = 2 and degree = 2")
    for label, low, high in rows:
        assert re.search(f'/code/{label}"[^>]*>' + (f"{low}<sup>" if low == high else f"{low}&ndash;{high}"), page)
    assert {low == high for _, low, high in rows} == {True, False}
    assert 'title="(8, 1): no code stored">≤21<' in page


def test_a_code_page_has_well_formed_mathematics_and_a_plot(visitor):
    page = visitor.get(f"/code/{MAIN}").text
    formulas = [ElementTree.fromstring(unescape(m)) for m in re.findall(r"<math>.*?</math>", page)]
    assert "".join(formulas[0].itertext()) == "1+\N{GREEK SMALL LETTER ALPHA}+\N{GREEK SMALL LETTER ALPHA}3=0"
    assert [[len(row) for row in formula.iter("mtr")] for formula in formulas[1:3]] == [[7] * 4, [7] * 3]
    assert re.findall(r"<title>d_\d = (\d)", page)[:2] == ["4", "6"]
    assert f"@misc{{catalog:{MAIN}," in page and "Construction of Unit-Memory MDS" in page


def test_undecided_is_shown_as_undecided_and_a_large_matrix_as_a_download(visitor, path):
    page = text_of(visitor.get(f"/code/{UNDECIDED.label}"))
    assert "only this interval is proved" in page and "MDP: undecided" in page
    long = Catalog(path).best(64, 65, 32, 2)
    assert visitor.get(f"/code/{long.label}").text.count("too large to show") == 2
    assert visitor.get(f"/code/{long.label}/json").json() == long.to_dict()


def test_a_derived_code_links_to_its_parent_and_its_dual(visitor, path):
    ((label, parent),) = sql(path, "select label, parent from provenance where reference = 'dual' limit 1")
    assert Catalog(path).get(label).dual_label == parent
    assert "Its dual is " + parent in text_of(visitor.get(f"/code/{label}"))
    assert f"/code/{label}" in visitor.links(f"/code/{parent}")


PAGES = ["", "table", "table/8?degree=2", f"code/{MAIN}", "claims", "claims?verdict=confirmed", "smallest-fields"]


def test_every_link_works_under_a_base_url_and_none_leaves_the_site(path):
    visitor = Visitor(path, settings={"base_url": "/codes/"})
    links = set().union(*(visitor.links(f"/codes/{page}") for page in PAGES)) - {"https://datasette.io/"}
    assert len(links) > 100 and all(link.startswith("/codes/") for link in links)
    for link in sorted(links)[::3]:
        visitor.get(link)


def test_table_views_link_labels_and_spell_out_flags(visitor):
    for table in ("codes", "best_codes", "matrices", "provenance"):
        assert f"/code/{MAIN}" in visitor.links(f"{DATABASE}/{table}?label={MAIN}")
    assert "0, 0, 1, 1 6 6 6 6 4, 6" in text_of(visitor.get(f"{DATABASE}/codes?label={MAIN}"))
    assert "flag-undecided" in visitor.get(f"{DATABASE}/codes?label={UNDECIDED.label}").text


def test_the_proofs_that_the_checker_has_not_repeated_are_listed(tmp_path):
    example = shutil.copyfile(example_catalogue(), tmp_path / "catalog.db")
    rows = Visitor(example).get("/catalog/unrepeated_proofs.json", _shape="array").json()
    assert 0 < len(rows) == sql(example, "select count(*) - count(checker_seconds) from exhaustions")[0][0] <= 15


@pytest.mark.parametrize("name", [name for name in QUERIES if name != "unrepeated_proofs"])
def test_each_canned_query_finds_something(visitor, name):
    visitor.get(f"{DATABASE}/{name}")
    n, k = (4, 2) if name == "optimum_profile_codes" else (7, 4)
    rows = visitor.get(f"{DATABASE}/{name}.json", q=8, n=n, k=k, type="dual-containing", _shape="array").json()
    assert rows


def test_the_example_sql_runs(visitor):
    assert all(visitor.get(f"{DATABASE}.json", sql=query).json()["rows"] for query in EXAMPLES.values())


@pytest.mark.parametrize(
    ("url", "status", "message"),
    [
        ("/code/8.7.4.2.000000000000", 404, "See the best stored code with those parameters"),
        ("/code/nonsense", 404, "A label is q.n.k.degree"),
        (f"/code/{MAIN}/nonsense", 400, "There is no format"),
        ("/table/6", 400, "not a prime power"),
        ("/table/8?degree=-1", 400, "Give a whole number"),
        ("/table/8?degree=99999", 400, "out of range"),
        ("/table/8?n=99999", 400, "past the limit"),
        ("/?q=8&n=3&k=3", 400, "needs 0 < k < n"),
        ("/?q=8&n=99999999999999999999&k=3", 400, "Give a whole number"),
        ("/?q=8", 400, "Give q, n and k"),
        ("/claims?verdict=maybe", 400, "There is no verdict"),
        ("/claims?kind=typo", 400, "There is no kind"),
        ("/claims?db=other", 404, "no catalogue"),
    ],
)
def test_bad_addresses_are_explained(visitor, url, status, message):
    assert message in text_of(visitor.get(url, status))


def test_a_name_is_text_on_every_page(visitor, path):
    ((label,),) = sql(path, "select label from codes where name = ?", SCRIPT)
    views = ["codes?q=2", f"codes/{label.replace('.', '~2E')}", f"provenance?label={label}", "codes?_facet=name"]
    pages = [f"/code/{label}", "/?q=2&n=2&k=1&degree=2", f"/?name={SCRIPT}", *(f"{DATABASE}/{view}" for view in views)]
    responses = [*map(visitor.get, pages), visitor.get("/table/8", 400, degree=SCRIPT)]
    responses += [visitor.get("/code/%3Cscript%3Ealert(1)%3C%2Fscript%3E", 404), visitor.get("/", 400, q=SCRIPT)]
    for response in responses:
        assert SCRIPT not in response.text and "&lt;script&gt;alert(1)" in response.text


@pytest.mark.parametrize(
    "view",
    ["/codes.csv?q=2", "/codes.csv?_stream=on&_dl=on", "/provenance.csv?_size=max", ".csv?sql=select+name+from+codes"],
)
def test_a_name_is_no_formula_in_a_csv(visitor, view):
    fields = {field for row in csv.reader(io.StringIO(visitor.get(DATABASE + view).text)) for field in row}
    assert {"'" + FORMULA, SCRIPT} <= fields and not any(field.startswith("=") for field in fields)


def test_writing_sql_is_refused(visitor, path):
    before = dump(path)
    for statement in (
        "delete from provenance",
        "with x as (select 1) delete from provenance",
        "select 1; drop table claims",
    ):
        visitor.get(DATABASE, 400, sql=statement)
    assert dump(path) == before


def test_other_databases_are_left_alone_and_keep_their_addresses(path, tmp_path):
    other = tmp_path / "claims.db"
    sql(other, f"create table codes as select '{MAIN}' as label, 1 as is_mds, '=1' as name")
    alone, both = Visitor(other), Visitor(other, path)
    assert "Certified" not in alone.get("/").text and alone.get("/table/8", 404)
    page = both.get("/claims/codes").text
    assert "/code/" not in page and "flag-yes" not in page and "catalog.css" not in page
    assert both.get("/claims/codes.csv").text == alone.get("/claims/codes.csv").text
    assert {"/claims", "/-/claims"} <= both.links("/") and "recomputed" in both.get("/-/claims").text


def test_a_second_catalogue_has_its_own_pages(path, gf8):
    assert f"/code/{UNDECIDED.label}?db=any+name" in Visitor(gf8, path).links("/table/64?degree=5&db=any+name")


def test_datasettes_permissions_hold_for_the_pages(path):
    private = Visitor(path, metadata={"databases": {"any name": {"allow": False}}})
    assert all(MAIN not in private.get(f"/{page}", 403).text for page in [*PAGES, f"code/{MAIN}/json"])


def denying(path, table):
    return Visitor(path, metadata={"databases": {"any name": {"tables": {table: {"allow": False}}}}})


@pytest.mark.parametrize(
    ("table", "page"),
    [
        ("sparse_checks", f"/code/{MAIN}/alist"),
        ("typed_searches", "/table/8?type=lcd"),
        ("best_typed_codes", "/?q=8&n=7&k=4&degree=2&type=lcd"),
        ("provenance", f"/code/{MAIN}/json"),
    ],
)
def test_a_page_obeys_the_rule_of_each_table_that_it_reads(path, table, page):
    assert Visitor(path).fetch(page).status_code == 200 and denying(path, table).fetch(page).status_code == 403
    assert denying(path, table).fetch("/claims").status_code == 200


def test_a_canned_query_obeys_the_owner(path):
    name = next(name for name, query in QUERIES.items() if "best_codes" in query["sql"])
    address = f"/any+name/{name}.json"
    assert Visitor(path).fetch(address).status_code == 200
    assert denying(path, "best_codes").fetch(address).status_code == 404
    for allow, status, shown in ((False, 403, False), (True, 200, True)):
        queries = {name: {"sql": "select 'of the owner'", "allow": allow}}
        answer = Visitor(path, metadata={"databases": {"any name": {"queries": queries}}}).fetch(address)
        assert (answer.status_code, "of the owner" in answer.text) == (status, shown)


def test_pages_keep_answering_while_an_ingest_writes(gf8):
    ingest = [sys.executable, "-m", "catalog", "ingest", "--q", "11", "--family", "chan-xiong", "--db", gf8]
    with served("--db", gf8) as address, httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
        with subprocess.Popen(ingest, stderr=subprocess.DEVNULL) as writer:
            while writer.poll() is None:
                for page in ("/", f"/code/{MAIN}", "/catalog/best_codes"):
                    assert client.get(page).status_code == 200
        assert writer.returncode == 0 and "GF(11)" in client.get("/").text
