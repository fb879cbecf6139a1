"""Gives a command its run, and reports how that ended."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import typer

from catalog.cli.shared import output
from catalog.cli.shared.progress import Terminal
from catalog.running.run import Run, workers_of


@contextmanager
def running(
    db: Path, count: int | None, scheduler: str | None, as_json: bool, *, create: bool = True, is_result: bool = True
) -> Iterator[Run]:
    """Ends with the summary, as the command's result or on stderr. Exits with 1 if any job failed."""
    with workers_of(count, scheduler) as workers:
        run = Run(db, workers, Terminal(), create=create)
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
