"""Counts the spectra that a file does not store: those of a standard's own encoder, and all in a file of schema 0001.

One thread counts, one encoder at a time, and the answers are kept. Few visitors may wait for it, and not for long,
so that the threads that serve pages stay free.
"""

import logging
import math
import threading
from collections.abc import Sequence
from concurrent.futures import Future, wait
from dataclasses import replace
from queue import SimpleQueue
from typing import NamedTuple

from catalog.formats.octal import OctalEncoder
from ingest.errors import InputError
from ingest.lazy import deferred
from ingest.limits import SPECTRUM_TERMS
from ingest.packets.frame import Frame

with deferred():
    from catalog.web.figures import spectrum_count

COUNT_SECONDS = 2.0
WAIT_SECONDS = 10.0
# Past these a count would take the server's memory, and seldom finish.
MAX_STATE_BITS, MAX_INPUTS = 24, 12
_EXACT_BITS = 19
_MAX_WAITING_VISITORS, _MAX_QUEUED, _MAX_KEPT = 2, 64, 4096


class Counts(NamedTuple):
    """By weight from `free_distance` on, summed over a period of `inputs` information bits."""

    free_distance: int
    events: list[int]
    bit_errors: list[int]
    inputs: int
    outputs: int = 0  # of a frame
    without_crc: tuple[int, list[int]] | None = None  # the least weight and the counts, if the frame has a CRC


class Missing(NamedTuple):
    reason: str


PENDING = Missing("The spectrum is still being counted. Load the page again in a moment.")
TOO_LARGE = Missing("The trellis is too large to count while you wait.")
_TOO_LARGE_HERE = Missing("The trellis is too large to have been counted for this page.")


class Request(NamedTuple):
    """The events of an encoder, or the words of one of its frames."""

    encoder: OctalEncoder
    frame: Frame | None = None


def _count(asked: Request, seconds: float = COUNT_SECONDS) -> Counts | Missing:
    try:
        found = spectrum_count.count(*asked, SPECTRUM_TERMS, seconds)
    except InputError as error:
        return TOO_LARGE if isinstance(error, spectrum_count.OutOfReach) else Missing(str(error))
    except Exception:  # the thread must live on, and whoever waits must get an answer
        logging.getLogger(__name__).exception("Counting the spectrum of %s failed", asked.encoder.text())
        return Missing("The spectrum could not be counted.")
    plain = getattr(found, "without_crc", None)
    without_crc = plain and (plain.free_distance, plain.events)
    return Counts(found.free_distance, found.events, found.bit_errors, found.inputs, found.outputs, without_crc)


def _settled(value: Missing) -> Future[Counts | Missing]:
    future: Future[Counts | Missing] = Future()
    future.set_result(value)
    return future


class Counter:
    def __init__(self) -> None:
        self._answers: dict[Request, Future[Counts | Missing]] = {}
        self._queue: SimpleQueue[tuple[Request, Future[Counts | Missing]]] = SimpleQueue()
        self._lock = threading.Lock()
        self._seats = threading.Semaphore(_MAX_WAITING_VISITORS)
        # A daemon, where an executor would finish its queue before the server could stop.
        self._thread = threading.Thread(target=self._work, name="spectra", daemon=True)

    def _work(self) -> None:
        while True:
            asked, future = self._queue.get()
            future.set_result(_count(asked))

    def _ask(self, encoder: OctalEncoder, frame: Frame | None) -> Future[Counts | Missing]:
        inputs = len(encoder.rows)
        if sum(encoder.constraint_lengths) - inputs > MAX_STATE_BITS or inputs > MAX_INPUTS:
            return _settled(TOO_LARGE)
        key = Request(replace(encoder, names=(), standards=()), frame)
        with self._lock:
            if key not in self._answers:
                if self._queue.qsize() >= _MAX_QUEUED:
                    return _settled(PENDING)
                if len(self._answers) >= _MAX_KEPT:
                    del self._answers[next(iter(self._answers))]
                self._answers[key] = Future()
                self._queue.put((key, self._answers[key]))
                if self._thread.ident is None:
                    self._thread.start()
            return self._answers[key]

    def counts(self, encoders: Sequence[OctalEncoder], frame: Frame | None = None) -> list[Counts | Missing]:
        futures = [self._ask(encoder, frame) for encoder in encoders]
        if not all(future.done() for future in futures) and self._seats.acquire(blocking=False):
            try:
                wait(futures, WAIT_SECONDS)
            finally:
                self._seats.release()
        return [future.result() if future.done() else PENDING for future in futures]


class ExactCounter:
    """For published pages, which must not depend on timing: the size of the trellis alone decides what is counted."""

    def counts(self, encoders: Sequence[OctalEncoder], frame: Frame | None = None) -> list[Counts | Missing]:
        return [
            _count(Request(each, frame), math.inf) if sum(each.constraint_lengths) <= _EXACT_BITS else _TOO_LARGE_HERE
            for each in encoders
        ]


COUNTER = Counter()
