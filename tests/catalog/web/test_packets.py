"""The pages for a short packet and for a stream that loses packets."""

import pytest

import catalog
from catalog.resources import example_catalogue
from tests.support.serving import Visitor, text_of


@pytest.fixture(scope="module")
def visitor():
    return Visitor(example_catalogue())


def test_the_stream_page_gives_the_answer_of_the_library(visitor):
    answer = catalog.Catalog.example().for_stream(4, 3, delay=2, q=16)
    for page in (visitor.get("/stream", rate="3/4", delay=2, q=16), visitor.get("/stream/16/3/4", delay=2)):
        assert answer.headline in text_of(page) and answer.command in text_of(page)


@pytest.mark.parametrize(
    ("query", "cause"), [({"rate": "<b>"}, "is no rate"), ({"delay": 900}, "256 packets"), ({"q": 6}, "prime power")]
)
def test_a_bad_stream_is_refused(visitor, query, cause):
    page = visitor.get("/stream", 400, **query)
    assert cause in text_of(page) and "<b>" not in page.text


def test_a_code_page_counts_the_words_of_a_frame(visitor):
    path = f"/code/{catalog.Catalog.example().named('CCSDS, rate 1/2')[0].label}"
    assert "numbers of words are 440, 0, 1520" in text_of(visitor.get(path, steps=40))
    page = visitor.get(path, steps=40, ending="terminate", crc="0x43")
    assert "34 message bits and 6 check bits are sent as 92" in text_of(page) and "frame error rate" in page.text
    assert "counts the check bits" in text_of(visitor.get(path, steps=4, crc="0x43"))
