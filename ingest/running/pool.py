"""Runs jobs on the cores of this machine."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from multiprocessing.process import BaseProcess

from ingest.exercises import MANY_CODES, matrices
from ingest.interrupts import uninterrupted
from ingest.job import Job, Outcome
from ingest.kernels.second_core import compiling_ahead
from ingest.running.handlers import run_job
from ingest.search.exercises import exercises_for

Runner = Callable[[Job], Outcome]
Outcomes = Generator[Outcome, None, None]

# Jobs in flight for each worker: enough to ride out one slow job, few enough to bound memory.
WINDOW = 128
_WATCH_SECONDS = 1.0
# ProcessPoolExecutor refuses more there, as Windows can wait on only so many handles.
MAX_WINDOWS_WORKERS = 61
# A certificate is thousands of small lists without cycles, which the default of 700 would scan again and again.
_ALLOCATIONS_PER_COLLECTION = 20_000


def warm_up(jobs: Sequence[Job] = ()) -> None:
    """Compiles or loads the kernels that the jobs are sure to reach, so that the workers share them."""
    is_proof = jobs and all(job.kind == "parts" for job in jobs)  # it seldom has a code to certify
    exercises = exercises_for(jobs) if is_proof else [*MANY_CODES, *exercises_for(jobs), matrices]
    with compiling_ahead(exercises):
        for exercise in exercises:
            exercise()


def prepare_worker() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


def _run_until_broken(waiting: deque[Job], workers: int, runner: Runner) -> Outcomes:
    """Takes finished jobs off `waiting`, and returns early if a worker dies."""
    # Forked workers share the parent's compiled kernels, which saves a second and 100 MB each.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    others = set(multiprocessing.active_children())
    if sys.platform == "win32":
        workers = min(workers, MAX_WINDOWS_WORKERS)
    pool = ProcessPoolExecutor(workers, context, prepare_worker)
    gc.freeze()  # spares each collection, here and in forked workers, a walk over all of numba
    running, workers_of_pool = deque[Future[Outcome]](), set[BaseProcess]()
    try:
        while waiting:
            if not running:
                with uninterrupted():  # the first job forks the workers
                    running.append(pool.submit(runner, waiting[0]))
            while len(running) < min(len(waiting), WINDOW * workers):
                running.append(pool.submit(runner, waiting[len(running)]))
            workers_of_pool.update(set(multiprocessing.active_children()) - others)
            while not wait([running[0]], _WATCH_SECONDS).done:
                # The pool itself may not notice: it waits for ever for the rest of a dead worker's outcome.
                if any(worker.exitcode is not None for worker in workers_of_pool):
                    return
            outcome = running.popleft().result()
            waiting.popleft()
            yield outcome
    except BrokenProcessPool:
        return
    finally:
        gc.unfreeze()
        if waiting:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            # One may have died halfway through an outcome. The pool awaits the rest while this end of the pipe is open.
            pool._result_queue._writer.close()  # type: ignore[attr-defined]
        pool.shutdown()


def run_locally(jobs: Sequence[Job], workers: int, runner: Runner = run_job) -> Outcomes:
    """Outcomes in the order of the jobs, so that a catalogue does not depend on timing."""
    if workers == 1 or len(jobs) < 2:
        yield from (runner(replace(job, threads=workers)) for job in jobs)
        return
    warm_up(jobs)
    waiting = deque(jobs)
    while waiting:
        yield from _run_until_broken(waiting, min(workers, len(waiting)), runner)
        if waiting:  # a worker died: the oldest job runs alone, to see whether it is the cause
            suspect = deque([waiting.popleft()])
            yield from _run_until_broken(suspect, 1, runner)
            if suspect:
                yield Outcome(suspect[0], error="its worker process died, perhaps for lack of memory")
