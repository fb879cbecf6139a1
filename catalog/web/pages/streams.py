"""The code for a stream that loses packets: by rate and field, with what it guarantees at each delay."""

from math import gcd

from catalog.answers import stream_answers
from catalog.web.pages.visit import Page, Visit
from ingest.cells import read_rate
from ingest.errors import require
from ingest.streams.guarantees import PACKET_FIELDS

LISTED_RATES = [(k, n) for n in range(2, 9) for k in range(1, n) if gcd(n, k) == 1 and 4 * k >= n]
_LISTED_DELAYS, _USUAL_DELAY = range(13), 4
# The longest burst is found by decoding, which takes a while in a longer window.
_MAX_PACKETS = 256


def stream_page(visit: Visit) -> Page:
    q, k, n, delay = (visit.number(name) for name in ("q", "k", "n", "delay"))
    if text := visit.text("rate"):
        k, n = read_rate(text)
    require((k is None) == (n is None), "Give both k and n, as in stream/256/2/3, or neither.")
    q, k, n = 256 if q is None else q, 2 if k is None else k, 3 if n is None else n
    delay = _USUAL_DELAY if delay is None else delay
    cause = f"This page takes up to {_MAX_PACKETS} packets within the delay."
    require(n * (delay + 1) <= _MAX_PACKETS, f"{cause} For more, use `catalog stream`.")
    delays = sorted({delay, *(each for each in _LISTED_DELAYS if n * (each + 1) <= _MAX_PACKETS)})
    answers = dict(zip(delays, stream_answers(visit.catalog.database, q, n, k, delays), strict=False))
    context = {"q": q, "k": k, "n": n, "delay": delay, "answers": answers}
    return Page("stream", context | {"rates": LISTED_RATES, "fields": PACKET_FIELDS})
