"""A visit in a real browser."""

import json

import pytest

from catalog import Catalog
from tests.support.helpers import sql
from tests.support.serving import follow, served


@pytest.fixture(scope="module")
def address(gf8_original):
    with served("--db", gf8_original) as address:
        yield address


def test_from_the_form_to_the_grid_to_a_code_to_its_certificate(browser, address, gf8_original, run):
    page, requested = browser.new_page(), []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(address)
    for label, value in (("Field size q", "8"), ("Length n", "7"), ("Dimension k", "4"), ("Degree", "2")):
        page.get_by_label(label).fill(value)
    follow(page, page.get_by_role("button", name="Find the best code"))
    assert "free distance 6" in page.locator("#answer h2").inner_text()
    follow(page, page.get_by_role("link", name="See the table"))
    follow(page, page.get_by_title("(7, 4):"))
    assert page.locator("mtable").first.bounding_box()["height"] > 60
    with page.expect_download() as download:
        page.get_by_role("link", name="JSON certificate").click()
    certificate = json.loads(download.value.path().read_text())
    best = sql(gf8_original, "select label from best_codes where (q, n, k, degree) = (8, 7, 4, 2)")
    assert [(certificate["label"],)] == best and run("verify", download.value.path()).status == 0
    assert all(url.startswith(address) for url in requested)


def test_a_canned_query_leads_to_a_code(browser, address):
    page = browser.new_page()
    page.goto(address)
    follow(page, page.get_by_role("link", name="Strongly MDS codes over a field"))
    page.get_by_label("q", exact=True).fill("8")
    follow(page, page.get_by_role("button", name="Run SQL"))
    follow(page, page.locator("a.label").first)
    assert "strongly MDS" in page.locator(".badges").inner_text()


def test_from_a_rate_to_a_comparison_on_a_phone(browser):
    page = browser.new_page(viewport={"width": 360, "height": 740})
    page.set_default_timeout(60_000)
    with served("--example") as address:
        page.goto(address)
        page.get_by_label("Or binary rate").fill("1/3")
        page.get_by_label("Constraint length K").fill("7")
        follow(page, page.get_by_role("button", name="Find its octal"))
        follow(page, page.get_by_role("link", name="the table of rate 1/3"))
        widths = [page.evaluate("document.documentElement.scrollWidth")]
        for degree in (2, 6):
            page.get_by_label(f"Compare degree {degree}", exact=True).check()
        follow(page, page.get_by_role("button", name="Compare the ticked codes"))
        assert "/compare?" in page.url
        assert page.locator("#comparison td:nth-child(5)").all_inner_texts() == ["8", "15"]
        assert max(*widths, page.evaluate("document.documentElement.scrollWidth")) <= 360


@pytest.mark.parametrize("width", [360, 1280])
def test_a_pasted_code_is_checked(browser, address, width):
    page = browser.new_page(viewport={"width": width, "height": 740})
    page.set_default_timeout(120_000)
    page.goto(address)
    follow(page, page.get_by_role("link", name="Check", exact=True))
    page.get_by_role("textbox", name="Code").fill("G(D) =\n1+D, D, 1+D\nD, 1, 1")
    follow(page, page.get_by_role("button", name="Certify it"))
    assert "(3, 2, 2) code over GF(2): free distance 3" in page.locator("#answer").inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    follow(page, page.get_by_role("link", name="Compare it with other codes"))
    follow(page, page.get_by_role("button", name="Compare"))
    assert page.locator("#comparison td:nth-child(2)").all_inner_texts() == ["2/3"]


@pytest.mark.parametrize("path", ["/", "/table/8", "/code/8.7.4.2.3d4e104f0bb5", "/claims", "/smallest-fields"])
def test_no_page_is_wider_than_a_phone(browser, address, path):
    page = browser.new_page(viewport={"width": 360, "height": 740})
    assert page.goto(address + path).ok
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_on_a_phone_the_answer_and_the_downloads_are_on_the_first_screen(browser):
    label = Catalog.example().named("CCSDS, rate 1/2")[0].label
    page = browser.new_page(viewport={"width": 390, "height": 700})
    with served("--example") as host:
        for path in ("/?q=8&n=7&k=4&degree=2", "/?rate=1/2&K=7", "/?name=LTE", "/check?code=5+7", f"/code/{label}"):
            page.goto(host + path, timeout=240_000)
            assert page.locator("#answer").bounding_box()["y"] < 300, path
        assert page.locator("#downloads").bounding_box()["y"] < 600 and "(C)" in page.inner_text("#downloads")
        shown = page.inner_text("section.content")
    assert "strongly MDS" not in shown and "MDP line" not in shown and "CCSDS 131.0-B inverts output 2" in shown
