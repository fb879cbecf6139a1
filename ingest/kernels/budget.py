"""A time budget that can stop a running kernel."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

import numpy as np

from ingest.errors import whole_number
from ingest.kernels.jit import THREAD, Array, working_clock
from ingest.limits import check_budget

Result = TypeVar("Result")

_POLL_SECONDS = 0.02
_WORTH_THREADS_SECONDS = 0.02


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def cpu_clock() -> float:
    """The CPU seconds of this thread and of those that worked for it, without compiling."""
    return time.thread_time() + THREAD.cpu_offset


def in_threads(works: Sequence[Callable[[], Result]]) -> list[Result]:
    """Each in a thread of its own."""
    if len(works) == 1:
        return [works[0]()]

    def timed(work: Callable[[], Result]) -> tuple[Result, float]:
        began = cpu_clock()
        return work(), cpu_clock() - began

    with ThreadPoolExecutor(len(works)) as pool:
        results = list(pool.map(timed, works))
    THREAD.cpu_offset += sum(seconds for _, seconds in results)
    return [result for result, _ in results]


class Budget:
    """Seconds of work for one code.

    Searches are chosen by their estimated cost, which keeps results the same from run to run. The clock
    is the backstop: when it runs out, or on Ctrl-C, `stop[0]` is set, and every long search polls that.
    """

    def __init__(self, seconds: float, threads: int | None = None) -> None:
        check_budget(seconds)
        self.seconds = min(float(seconds), 1e9)
        self.threads = max(whole_number(threads or available_cores(), "threads"), 1)
        self.stop: Array = np.zeros(1, np.int64)

    @property
    def is_over(self) -> bool:
        return bool(self.stop[0])

    def supervise(self, work: Callable[[], Result]) -> Result:
        """Run the work in a thread, so that this one is free to watch the clock and take Ctrl-C."""
        results: list[Result] = []
        failures: list[BaseException] = []
        finished, seconds = threading.Event(), list[float]()

        def guarded() -> None:
            try:
                results.append(work())
            except BaseException as error:
                failures.append(error)
            seconds.append(cpu_clock())
            finished.set()

        deadline = working_clock() + self.seconds
        threading.Thread(target=guarded, daemon=True).start()
        try:
            while not finished.wait(_POLL_SECONDS):
                if working_clock() > deadline:
                    self.stop[0] = 1
        except BaseException:
            self.stop[0] = 1
            finished.wait(0.5)
            raise
        THREAD.cpu_offset += seconds[0]
        if failures:
            raise failures[0]
        return results[0]

    def share(self, work: Callable[[int, int], Result], estimate: float) -> list[Result]:
        """Call work(part, parts) for each part: on all threads if the estimate repays starting them."""
        parts = 1 if estimate < _WORTH_THREADS_SECONDS else self.threads
        return in_threads([partial(work, part, parts) for part in range(parts)])
