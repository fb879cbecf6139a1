import os
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Thread
from types import SimpleNamespace

import pytest

from ingest.job import Job, Outcome
from ingest.running import pool


@pytest.mark.parametrize(("platform", "asked", "started"), [("win32", 96, 61), ("win32", 8, 8), ("darwin", 96, 96)])
def test_windows_gets_at_most_61_workers(platform, asked, started, monkeypatch):
    sizes = []

    def executor(workers, *_):
        sizes.append(workers)
        return ThreadPoolExecutor(1)

    monkeypatch.setattr(pool, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(pool, "ProcessPoolExecutor", executor)
    monkeypatch.setattr(pool, "warm_up", lambda jobs: None)
    jobs = [Job("construct", "any", {"number": number}, 1) for number in range(100)]
    assert [outcome.job for outcome in pool.run_locally(jobs, asked, Outcome)] == jobs
    assert sizes == [started]


def large_outcome(job):
    return Outcome(job, notes=["x" * 1_000_000])


def test_stopping_does_not_wait_for_the_outcome_of_a_killed_worker(monkeypatch):
    monkeypatch.setattr(pool, "warm_up", lambda jobs: None)
    for _ in range(5):
        outcomes = pool.run_locally([Job("construct", "any", {}, 1)] * 300, 2, large_outcome)
        assert len(next(outcomes).notes[0]) == 1_000_000
        closing = Thread(target=outcomes.close, daemon=True)
        closing.start()
        closing.join(60)
        assert not closing.is_alive()


def dying_in_mid_write(job):
    """Sends the length of an outcome and no more, as a worker does that is killed just then."""
    if job.arguments["number"] == 1:
        frame = sys._getframe()
        while "result_queue" not in frame.f_locals:
            frame = frame.f_back
        results = frame.f_locals["result_queue"]
        results._wlock.acquire()
        os.write(results._writer.fileno(), (10**6).to_bytes(4, "big"))
        os._exit(1)
    return Outcome(job)


def test_a_worker_that_is_killed_in_mid_write_loses_only_its_job(monkeypatch):
    monkeypatch.setattr(pool, "warm_up", lambda jobs: None)
    jobs, outcomes = [Job("construct", "any", {"number": number}, 1) for number in range(4)], []
    running = Thread(target=lambda: outcomes.extend(pool.run_locally(jobs, 2, dying_in_mid_write)), daemon=True)
    running.start()
    running.join(120)
    assert [bool(outcome.error) for outcome in outcomes] == [False, True, False, False]
