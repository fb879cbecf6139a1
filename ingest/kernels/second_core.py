"""Shares the compiling of a first run with other processes, which hand their kernels over through the cache.

An exercise is a function without arguments that runs some kernels on a tiny case.
"""

import logging
import multiprocessing
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from ingest.interrupts import uninterrupted
from ingest.kernels.budget import available_cores
from ingest.kernels.jit import BEFORE_COMPILING

Exercise = Callable[[], object]


def _run_backwards(exercises: Sequence[Exercise]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.disable()
    with suppress(Exception):  # the first process compiles whatever this one does not, and reports any failure
        for exercise in reversed(exercises):
            exercise()


@contextmanager
def compiling_ahead(*lists: Sequence[Exercise]) -> Iterator[None]:
    """If a kernel is missing from the cache meanwhile, a process starts on each list of exercises, from the last."""

    def start() -> None:
        may_fork = sys.platform == "linux" and threading.active_count() == 1
        context = multiprocessing.get_context("fork") if may_fork else multiprocessing.get_context("spawn")
        for exercises in lists:
            helper = context.Process(target=_run_backwards, args=(exercises,), daemon=True)
            with suppress(OSError), uninterrupted():
                helper.start()
                stack.callback(helper.join)
                stack.callback(helper.kill)

    with ExitStack() as stack:
        BEFORE_COMPILING[:] = [start] if available_cores() > 1 and not multiprocessing.parent_process() else []
        stack.callback(BEFORE_COMPILING.clear)
        yield
