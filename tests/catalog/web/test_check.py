"""The form on which a visitor has a code certified."""

import asyncio
import base64
import json
import re
import threading
from html import unescape
from itertools import islice

import pytest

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
        ("1, 1+D+D^2", "", "It is no stored code"),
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
    monkeypatch.setattr(checker, "_ask", lambda _: release.wait(60) and queue.TOO_SLOW)
    monkeypatch.setattr("catalog.web.pages.visit.CHECKER", checker)
    visitor = Visitor(gf8_original)

    async def visit():
        checks = [asyncio.ensure_future(visitor.client.get(f"/check?code=5+{number}")) for number in range(20)]
        for refused in islice(asyncio.as_completed(checks), 20 - queue.MAX_QUEUED):
            assert (await refused).status_code == 503
        assert (await visitor.client.get("/code/8.7.4.2.3d4e104f0bb5")).status_code == 200
        assert sum(not check.done() for check in checks) == queue.MAX_QUEUED
        release.set()
        return [response.status_code for response in await asyncio.gather(*checks)]

    assert visitor.loop.run_until_complete(visit()).count(422) == queue.MAX_QUEUED
