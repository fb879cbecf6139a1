"""Runs jobs behind a progress bar, stores their outcomes, and reports."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from catalog.cli.shared import output
from catalog.cli.shared.progress import progress_bar
from catalog.lazy import lazy_module
from catalog.store.collector import Summary, collect
from catalog.store.file.database import Database
from catalog.store.reading.queries import finished_jobs
from ingest.interrupts import uninterrupted
from ingest.job import Job
from ingest.kernels.budget import available_cores
from ingest.running.pool import Outcomes, run_locally

if TYPE_CHECKING:
    from ingest.running import cluster
else:
    cluster = lazy_module("ingest.running.cluster")


class Run:
    """One command's work on one catalogue, in one round of jobs or several."""

    def __init__(self, database: Database, execute: Callable[[Sequence[Job]], Outcomes], workers: int) -> None:
        self.database, self._execute, self.workers = database, execute, workers
        self.summary, self.jobs_run = Summary(), 0

    def execute(self, jobs: Sequence[Job]) -> Outcomes:
        self.jobs_run += len(jobs)
        return self._execute(jobs)

    def run(self, jobs: Sequence[Job], description: str) -> None:
        with progress_bar() as bar, closing(self.execute(jobs)) as outcomes:
            collect(self.database, bar.track(outcomes, len(jobs), description=description), self.summary)

    def new_jobs(self, planned: Sequence[Job], description: str = "Certifying") -> int:
        """Runs the jobs that were not finished before, and says how many those are."""
        with self.database.reading() as connection:
            done = finished_jobs(connection)
        self.run(jobs := [job for job in planned if job.key not in done], description)
        return len(jobs)

    def all_jobs(self, planned: Sequence[Job]) -> None:
        """Counts the jobs that were finished before as known."""
        skipped = len(planned) - self.new_jobs(planned)
        self.summary.known += skipped


@contextmanager
def executing(workers: int | None, scheduler: str | None) -> Iterator[tuple[Callable[[Sequence[Job]], Outcomes], int]]:
    """What runs jobs, and how many at a time."""
    if scheduler is None:
        yield partial(run_locally, workers=workers or available_cores()), workers or available_cores()
    else:
        with closing(cluster.Cluster(scheduler)) as connected:
            yield connected.run, connected.threads()


@contextmanager
def running(
    db: Path, workers: int | None, scheduler: str | None, as_json: bool, *, create: bool = True, is_result: bool = True
) -> Iterator[Run]:
    """Ends with the summary, as the command's result or on stderr. Exits with 1 if any job failed."""
    with ExitStack() as stack:
        execute, workers = stack.enter_context(executing(workers, scheduler))
        # Only a new file is made that way: an existing one may have to wait long for its lock.
        with nullcontext() if db.exists() else uninterrupted():
            run = Run(Database(db, create=create), execute, workers)
        try:
            yield run
        except KeyboardInterrupt:
            output.say("Interrupted. Finished work is stored; run the same command to go on.")
            raise typer.Exit(130) from None
    for line in (*run.summary.notes, *(f"Failed: {failure}" for failure in run.summary.failures)):
        output.say(line)
    if as_json and is_result:
        output.show_json(run.summary.counts())
    else:
        tell = output.show if is_result else output.say
        tell(f"{db}: " + ", ".join(f"{count} {kind}" for kind, count in run.summary.counts().items()))
    if run.summary.failures:
        raise typer.Exit(1)
