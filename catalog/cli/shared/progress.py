"""Progress on stderr: a bar on a terminal, and elsewhere a line now and then."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

from catalog.cli.shared import output
from catalog.running.observer import Advance, Observer

_REFRESH_SECONDS, _REPORT_SECONDS = 0.1, 15


def _progress_bar() -> Progress:
    console = Console(stderr=True)
    columns = *Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn()
    # Refreshed by hand: a refresh thread could hold a lock at the moment when workers are forked.
    return Progress(
        *columns,
        console=console,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )


class Terminal(Observer):
    def say(self, text: str) -> None:
        output.say(text)

    @contextmanager
    def stage(self, title: str, steps: int) -> Iterator[Advance]:
        drawn = told = time.monotonic()

        def advance(done: int, remark: str) -> None:
            nonlocal drawn, told
            if (now := time.monotonic()) > drawn + _REFRESH_SECONDS:
                bar.update(task, completed=done, description=f"{title}, {remark}" if remark else title, refresh=True)
                drawn = now
            if bar.disable and now > told + _REPORT_SECONDS:
                output.say(f"{title}: {done:,} of {steps:,}" + (f" parts, {remark}." if remark else "."))
                told = now

        with _progress_bar() as bar:
            task = bar.add_task(title, total=steps)
            yield advance
