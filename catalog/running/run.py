"""Runs jobs, and stores their outcomes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import NamedTuple

from catalog.running.observer import Observer
from catalog.store.collector import Summary, collect
from catalog.store.file.database import Database
from catalog.store.reading.proofs import finished_jobs
from ingest.interrupts import uninterrupted
from ingest.job import Job
from ingest.kernels.budget import available_cores
from ingest.lazy import deferred
from ingest.running.pool import Outcomes, run_locally

with deferred():
    from ingest.running.cluster import Cluster


class Workers(NamedTuple):
    """What runs jobs, and how many at a time."""

    execute: Callable[[Sequence[Job]], Outcomes]
    size: int


@contextmanager
def workers_of(count: int | None, scheduler: str | None = None) -> Iterator[Workers]:
    """So many processes here, by default one a core; or those of a Dask scheduler."""
    if scheduler is None:
        yield Workers(partial(run_locally, workers=count or available_cores()), count or available_cores())
    else:
        with closing(Cluster(scheduler)) as cluster:
            yield Workers(cluster.run, cluster.threads())


class Run:
    """One piece of work on one catalogue, in one round of jobs or several."""

    def __init__(self, path: Path, workers: Workers, observer: Observer, *, create: bool = True) -> None:
        # Only a new file is made that way: an existing one may have to wait long for its lock.
        with nullcontext() if path.exists() else uninterrupted():
            self.database = Database(path, create=create)
        self._execute, self.workers, self.observer = workers.execute, workers.size, observer
        self.summary, self.jobs_run = Summary(), 0

    def execute(self, jobs: Sequence[Job]) -> Outcomes:
        self.jobs_run += len(jobs)
        return self._execute(jobs)

    def run(self, jobs: Sequence[Job], description: str) -> None:
        outcomes = self.execute(jobs)
        with closing(outcomes), closing(self.observer.track(outcomes, len(jobs), description)) as tracked:
            collect(self.database, tracked, self.summary)

    def new_jobs(self, planned: Iterable[Job], description: str = "Certifying") -> int:
        """Runs the jobs that were not finished before, and says how many those are."""
        with self.database.reading() as connection:
            done = finished_jobs(connection)
        self.run(jobs := [job for job in planned if job.key not in done], description)
        return len(jobs)

    def all_jobs(self, planned: Sequence[Job]) -> None:
        """Counts the jobs that were finished before as known."""
        skipped = len(planned) - self.new_jobs(planned)
        self.summary.known += skipped
