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
