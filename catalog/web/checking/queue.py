"""The queue of pasted codes, and the process that works on them one at a time. It keeps nothing."""

import json
import subprocess
import sys
import threading
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any

MAX_CHARACTERS, MAX_QUEUED, MAX_MEGABYTES = 20_000, 6, 2048
# What the certifier and the count of the spectrum each get, and when the process is killed.
BUDGET_SECONDS, MAX_SECONDS = 3.0, 10.0
# Starting, and compiling a kernel that no earlier code needed, are not held against a code.
_PREPARING_SECONDS = 120.0
PREPARING, WORKING = "preparing\n", "working\n"

# The keys of `worker.examine`, or else a `problem` and an HTTP `status`.
Answer = dict[str, Any]
_ADVICE = "`catalog certify` on your own machine has no such limit."
TOO_LONG = {"problem": f"The text is past the limit of {MAX_CHARACTERS:,} characters. {_ADVICE}", "status": 413}
BUSY = {"problem": f"The queue is full: {MAX_QUEUED} codes are waiting. Try again in a minute.", "status": 503}
TOO_SLOW = {"problem": f"This code needs more than the limit of {MAX_SECONDS:g} s. {_ADVICE}", "status": 422}
TOO_LARGE = {"problem": f"This code needs more than the limit of {MAX_MEGABYTES:,} MB. {_ADVICE}", "status": 422}
FAILED = {"problem": "The check failed, through no fault of this code's. The server's log says why.", "status": 500}


class Checker:
    def __init__(self) -> None:
        self._queue: SimpleQueue[tuple[str, Future[Answer]]] = SimpleQueue()
        self._seats, self._lock = threading.Semaphore(MAX_QUEUED), threading.Lock()
        self._thread = threading.Thread(target=self._work, name="checks", daemon=True)
        self._process: subprocess.Popen[str] | None = None
        self._abandoned: set[Future[Answer]] = set()
        self._working_for: Future[Answer] | None = None  # and not starting or compiling, which the next one needs too

    def submit(self, text: str, catalogue: Path) -> Future[Answer]:
        future: Future[Answer] = Future()
        if len(text) > MAX_CHARACTERS or not self._seats.acquire(blocking=False):
            future.set_result(TOO_LONG if len(text) > MAX_CHARACTERS else BUSY)
            return future
        future.add_done_callback(lambda _: self._seats.release())
        self._queue.put((json.dumps({"text": text, "catalogue": str(catalogue.resolve())}), future))
        with self._lock:
            if self._thread.ident is None:
                self._thread.start()
        return future

    def abandon(self, future: Future[Answer]) -> None:
        """Its visitor has left. It gives up its seat, or its work is stopped."""
        with self._lock:
            if not future.cancel() and not future.done():
                self._abandoned.add(future)
                if future is self._working_for and self._process:
                    self._process.kill()

    def _started(self) -> subprocess.Popen[str]:
        """It ends with its input, and so with the server."""
        if self._process is None or self._process.poll() is not None:
            command = [sys.executable, "-P", "-m", "catalog.web.checking.worker"]
            pipe = subprocess.PIPE
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, start_new_session=True)
        return self._process

    def _ask(self, request: str, future: Future[Answer]) -> Answer:
        process, line, is_late = self._started(), PREPARING, threading.Event()
        assert process.stdin and process.stdout
        print(request, file=process.stdin, flush=True)

        def stop() -> None:
            is_late.set()
            process.kill()

        while line in (PREPARING, WORKING):
            with self._lock:
                self._working_for = future if line == WORKING else None
                if line == WORKING and future in self._abandoned:
                    process.kill()
            clock = threading.Timer(_PREPARING_SECONDS if line == PREPARING else MAX_SECONDS, stop)
            clock.daemon = True
            clock.start()
            line = process.stdout.readline()
            clock.cancel()
        with self._lock:
            self._working_for, is_wanted = None, future not in self._abandoned
        if not is_wanted:
            process.kill()  # it may have been already, just as it answered
        elif line.endswith("\n"):
            return dict(json.loads(line))
        process.communicate()
        return TOO_SLOW if is_late.is_set() else TOO_LARGE if process.returncode < 0 else FAILED

    def _work(self) -> None:
        while True:
            (request, future), answer = self._queue.get(), FAILED
            if future.set_running_or_notify_cancel():
                with suppress(OSError):
                    answer = self._ask(request, future)
                with self._lock:
                    self._abandoned.discard(future)
                    future.set_result(answer)


CHECKER = Checker()
