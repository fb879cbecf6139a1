"""Runs checks on the cores of this machine. If a worker dies, BrokenProcessPool is raised."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_MAX_WINDOWS_WORKERS = 61
# A short run needs no workers, and those of a long one inherit the fields and kernels that were loaded meanwhile.
_SECONDS_ALONE = 1.0


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and ends the workers
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _results(
    check: Callable[[Item], Result], items: Sequence[Item], jobs: int, *, is_ordered: bool
) -> Generator[Result, None, None]:
    done, until = 0, time.monotonic() + _SECONDS_ALONE
    while done < len(items) and time.monotonic() < until:
        yield check(items[done])
        done += 1
    items = items[done:]
    workers = min(jobs, len(items), _MAX_WINDOWS_WORKERS if sys.platform == "win32" else jobs)
    if workers < 2:
        yield from map(check, items)
        return
    bystanders = multiprocessing.active_children()
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    with ProcessPoolExecutor(workers, context, _start_worker) as pool:
        try:
            # Not pool.map: it cancels its futures on an interrupt, and a pool that then breaks prints a traceback.
            futures = [pool.submit(check, item) for item in items]
            for future in futures if is_ordered else as_completed(futures):
                yield future.result()
        except BaseException:
            for worker in multiprocessing.active_children():
                if worker not in bystanders:
                    worker.kill()
            raise


def in_order(check: Callable[[Item], Result], items: Sequence[Item], jobs: int) -> Generator[Result, None, None]:
    return _results(check, items, jobs, is_ordered=True)


def as_they_end(check: Callable[[Item], Result], items: Sequence[Item], jobs: int) -> Generator[Result, None, None]:
    return _results(check, items, jobs, is_ordered=False)
