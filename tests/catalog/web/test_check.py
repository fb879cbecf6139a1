"""The form on which a visitor has a code certified."""

import asyncio
import base64
import json
import re
import threading
import time
from html import unescape
from itertools import islice

import pytest

from catalog import Catalog
from catalog.resources import example_catalogue
from catalog.web.checking import queue
from catalog.web.server import datasette_of
from tests.support.helpers import dump
from tests.support.serving import Visitor, text_of

SCRIPT = "<script>alert('x')</script>"


@pytest.fixture(scope="module")
def visitor():
    return Visitor(example_catalogue())


def test_a_standard_is_certified_compared_and_recognised(visitor, run, tmp_path):
    page = visitor.get("/check", code="171 133")
    text = text_of(page)
    assert "1 + D + D^2 + D^3 + D^6, 1 + D^2 + D^3 + D^5 + D^6" in text and "free distance 10" in text
    assert "Equal to the best known, 10" in text and "exactly; stored in this catalogue" in text
    assert "Bound at 4 dB 1.74e-5" in text and "<svg" in page.text
    certificate = base64.b64decode(re.search(r'href="data:application/json;base64,([^"]*)"', page.text)[1])
    (tmp_path / "certificate.json").write_bytes(certificate)
    assert json.loads(certificate)["free_distance"] == 10 and run("verify", tmp_path / "certificate.json").status == 0


@pytest.mark.parametrize(
    ("code", "options", "expected"),
    [
        ("1, 1+D+D^2", "", "Below the best known, 5"),
        ("1+D^7, 1+D+D^9", "", "It is no stored code"),
        ("poly2trellis(4, [13 15], 13)", "", "octal 13 15 feedback 13"),
        ("133 171", "--puncture '110;101'", "over GF(2): free distance 5"),
        ("", "--taps '111 101' --name mine", "(2, 1, 2) code"),
        ("1 1 1 0\r\n0 1 2 1", "--q 3 --parity-check", "(4, 2, 0) code over GF(3): free distance 3"),
        ("GF(4): 1 + aD, 1 + D, a + D", "", "(3, 1, 1) code over GF(4)"),
        ('{"q": 2, "generator": [[1, 1, 1, 1]]}', "", "free distance 4"),
        ("1+D, 1+D^2", "", "catastrophic"),
    ],
)
def test_any_notation_and_option_of_certify_is_taken(visitor, code, options, expected):
    assert expected in text_of(visitor.get("/check", code=code, options=options))


@pytest.mark.parametrize(
    ("code", "options", "status", "message"),
    [
        ("1, 1+E", "", 400, "Line 1, column 6"),
        ("1, D", "--db x", 400, "There is no option --db"),
        ("1, D", "--q four", 400, "Give --q a whole number"),
        ("1, D", "--name 'x", 400, "never closed"),
        ("1 " * 10_001, "", 413, "past the limit of 20,000 characters"),
    ],
    ids=range(5),
)
def test_bad_input_is_explained(visitor, code, options, status, message):
    assert message in text_of(visitor.get("/check", status, code=code, options=options))


def test_pasted_text_stays_text_and_nothing_is_stored(gf8):
    before, visitor = dump(gf8), Visitor(gf8)
    pages = [
        visitor.get("/check", code=f"# </textarea>{SCRIPT}\n1+D, 1", options=f'--name "{SCRIPT}"'),
        visitor.get("/check", 400, code=f"1, {SCRIPT}"),
        visitor.get("/compare", code=f'1+D, 1 --name "{SCRIPT}"'),
    ]
    assert all("<script>alert" not in page.text and SCRIPT in unescape(page.text) for page in pages)
    assert dump(gf8) == before


def test_pasted_and_stored_codes_are_compared(visitor):
    text = text_of(visitor.get("/compare?code=171+133&code=1%2C+1%2BD%2BD%5E2&code=15+17+--puncture+%2711%3B10%27"))
    assert re.search(r"A CCSDS.* B your code 1/2 3 4 7 4 .* C your code 2/3 4 15 17 punctured 11;10 4", text)


@pytest.mark.parametrize(
    ("prefix", "setting", "headers", "status"),
    [
        ("/", None, {}, 200),
        ("/", False, {}, 403),
        ("/codes/", None, {}, 403),
        ("/codes/", True, {"x-forwarded-for": "192.0.2.1"}, 200),
        ("/", None, {"x-forwarded-for": "192.0.2.1"}, 403),
        ("/", None, {"host": "codes.example"}, 403),
    ],
)
def test_it_is_on_for_loopback_alone_unless_the_owner_says(gf8_original, prefix, setting, headers, status):
    visitor = Visitor(datasette=datasette_of(gf8_original, "catalog", prefix, setting))
    visitor.client.headers.update(headers)
    assert ("free distance 5" in text_of(visitor.get(f"{prefix}check", status, code="5 7"))) == (status == 200)
    compared = text_of(visitor.get(f"{prefix}compare", 200 if status == 200 else 400, code="5 7"))
    assert ("No code is stored with the generators" in compared) == (status != 200)


def test_a_check_past_its_time_is_stopped_and_the_next_is_answered(gf8_original, monkeypatch):
    checker = queue.Checker()
    monkeypatch.setattr(queue, "MAX_SECONDS", 0.001)
    assert checker.submit("7136323573651723 5716243566234517", gf8_original).result() == queue.TOO_SLOW
    monkeypatch.undo()
    assert checker.submit("5 7", gf8_original).result()["code"]["free_distance"] == 5


def test_a_full_queue_refuses_at_once_and_holds_up_no_other_page(gf8_original, monkeypatch):
    release, checker = threading.Event(), queue.Checker()
    monkeypatch.setattr(checker, "_ask", lambda *_: release.wait(60) and queue.TOO_SLOW)
    monkeypatch.setattr("catalog.web.pages.visit.CHECKER", checker)
    monkeypatch.setattr("catalog.web.routes.CHECKER", checker)
    visitor = Visitor(gf8_original)

    async def visit():
        checks = [asyncio.ensure_future(visitor.client.get(f"/check?code=5+{number}")) for number in range(20)]
        for refused in islice(asyncio.as_completed(checks), 20 - queue.MAX_QUEUED):
            assert (await refused).status_code == 503
        assert (await visitor.client.get("/code/8.7.4.2.3d4e104f0bb5")).status_code == 200
        assert (await visitor.client.get("/compare?code=1%2BD%2C+1")).status_code == 503
        assert sum(not check.done() for check in checks) == queue.MAX_QUEUED
        release.set()
        return [response.status_code for response in await asyncio.gather(*checks)]

    assert visitor.loop.run_until_complete(visit()).count(422) == queue.MAX_QUEUED


def test_a_catastrophic_encoder_is_warned_of_first_with_its_factor(visitor, run):
    for text in (text_of(visitor.get("/check", code="171 137")), run("certify", "--octal", "171 137").out):
        assert text.index("catastrophic: its generators share the factor 1 + D^3 + D^4") < text.index("free distance")


@pytest.mark.parametrize("code", ["(171, 133)", "K=7, 171 133", "[171 133]", "K = 7: (171,133)_8"])
def test_octal_is_taken_as_engineers_write_it(visitor, code):
    assert "free distance 10" in text_of(visitor.get("/check", code=code))


def test_a_stated_length_is_not_passed_over(visitor):
    assert "free distance" not in text_of(visitor.get("/check", 400, code="K=5, 171 133"))


def test_a_pasted_code_is_compared_with_the_best_spectrum_and_with_its_type(visitor):
    shipped = Catalog.example()
    pairs = ((shipped.best(2, 2, 1, each), shipped.best(2, 2, 1, each, rank="spectrum")) for each in range(3, 12))
    best = next(best for usual, best in pairs if usual.label != best.label)
    assert f"&amp;code={best.label}" in visitor.get("/check", code=f"1, 1+D+D^{best.degree}").text
    typed = shipped.best(2, 8, 4, 2, type="self-dual")
    assert typed.free_distance < shipped.best(2, 8, 4, 2).free_distance
    text = text_of(visitor.get("/check", code=json.dumps({"q": 2, "generator": typed.generator})))
    assert f"among self-dual codes, the best stored has {typed.free_distance}" in text and "optimal among them" in text


def test_a_long_matrix_can_be_posted(visitor):
    rows = [[int(column in (row, row + 32)) for column in range(64)] for row in range(32)]
    form = {"code": "\n".join(" ".join(map(str, row)) for row in rows)}
    page = visitor.loop.run_until_complete(visitor.client.post("/check", data=form, headers={"cookie": "any=1"}))
    assert "(64, 32, 0) code over GF(2): free distance 2" in text_of(page) and 'method="post"' in page.text
    too_long = visitor.loop.run_until_complete(visitor.client.post("/check", data={"code": "1 " * 10**6}))
    assert too_long.status_code == 413


@pytest.fixture
def held(monkeypatch):
    """A checker that notes each text, and answers none until it is released."""
    release, checker, asked = threading.Event(), queue.Checker(), []
    monkeypatch.setattr(checker, "_ask", lambda text, _: asked.append(text) or (release.wait(60) and queue.TOO_SLOW))
    for module in ("pages.visit", "routes"):
        monkeypatch.setattr(f"catalog.web.{module}.CHECKER", checker)
    yield checker, release, asked
    release.set()


def test_one_comparison_holds_one_seat_and_a_visitor_who_leaves_gives_it_up(gf8_original, held):
    (checker, release, asked), app, left = held, Visitor(gf8_original).datasette.app(), asyncio.Event()

    async def leaving():
        await left.wait()
        return {"type": "http.disconnect"}

    async def ignore(_message):
        pass

    async def seats_fall_to(count):
        while checker._seats._value != count:
            await asyncio.sleep(0.01)

    async def visit():
        first = checker.submit("first", gf8_original)
        query = "&".join(f"code=1%2BD%5E{power}%2C+1" for power in range(1, 7)).encode()
        scope = {"type": "http", "method": "GET", "path": "/compare", "query_string": query, "scheme": "http"}
        scope |= {"headers": [(b"host", b"localhost")], "client": ("127.0.0.1", 1), "server": ("127.0.0.1", 80)}
        page = asyncio.ensure_future(app(scope, leaving, ignore))
        await seats_fall_to(queue.MAX_QUEUED - 2)
        left.set()
        await page
        await seats_fall_to(queue.MAX_QUEUED - 1)
        release.set()
        first.result()
        checker.submit("last", gf8_original).result()

    asyncio.run(asyncio.wait_for(visit(), 120))
    assert [json.loads(text)["text"] for text in asked] == ["first", "last"]


def test_a_running_check_that_is_abandoned_is_stopped_and_the_next_is_answered(gf8_original):
    checker = queue.Checker()
    running = checker.submit("7136323573651723 5716243566234517", gf8_original)
    while not running.running():
        time.sleep(0.01)
    checker.abandon(running)
    assert "code" not in running.result()
    assert checker.submit("5 7", gf8_original).result()["code"]["free_distance"] == 5
