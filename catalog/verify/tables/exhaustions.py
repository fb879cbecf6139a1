"""Has each row of `exhaustions` proved again, or names it as taken on trust."""

from collections.abc import Generator
from functools import partial
from pathlib import Path

from catalog.verify.algebra.arithmetic import expect
from catalog.verify.codes.certificate import Report
from catalog.verify.nonexistence.common import Exhaustion
from catalog.verify.nonexistence.methods import reprove
from catalog.verify.pool import in_order
from catalog.verify.tables.database import read_only

KEY = "exhaustions"
EXHAUSTION_FACTOR = 7.5  # an exhaustive search gets so many times the seconds of a code


def stored_exhaustions(path: Path) -> list[Exhaustion]:
    columns = ", ".join(Exhaustion._fields)
    with read_only(path) as connection:
        return [Exhaustion(*row) for row in connection.execute(f"select {columns} from {KEY} order by {columns}")]


def repeat(seconds: float | None, row: Exhaustion) -> Report:
    report = Report(f"{KEY} {row.q}.{row.n}.{row.k}.{row.degree} {str(row.property).partition(' ')[0]}")
    if seconds is None:
        report.rests_on_search.append(KEY)
        return report
    with report.check("search"):
        outcome = reprove(row, seconds)
        expect(outcome.verdict != "refuted", f"such a code exists: {outcome.counterexample}")
        report.label += f" (repeated to depth {outcome.depth})" * (outcome.depth is not None)
        if outcome.seconds:
            needed = f"--budget {float(f'{outcome.seconds / EXHAUSTION_FACTOR:.1g}'):.0f}"
            report.notes.append(f"By a sample of its cases, {report.label.split(' ', 1)[1]} needs {needed} or more.")
        (report.repeated if outcome.verdict == "proved" else report.rests_on_search).append(KEY)
    return report


def repeat_exhaustions(rows: list[Exhaustion], seconds: float | None, jobs: int) -> Generator[Report, None, None]:
    """A report for each row. Without `seconds`, none is repeated."""
    return in_order(partial(repeat, seconds), rows, 1 if seconds is None else jobs)
