"""Has each row of `exhaustions` proved again, or names it as taken on trust."""

from collections.abc import Generator
from pathlib import Path

from catalog.verify.codes.certificate import Report
from catalog.verify.nonexistence.common import Exhaustion, ProofAttempt
from catalog.verify.nonexistence.repeating import Repeater
from catalog.verify.tables.database import read_only

KEY = "exhaustions"
EXHAUSTION_FACTOR = 7.5  # an exhaustive search gets so many times the seconds of a code


def stored_exhaustions(path: Path) -> list[Exhaustion]:
    columns = ", ".join(Exhaustion._fields)
    with read_only(path) as connection:
        return [Exhaustion(*row) for row in connection.execute(f"select {columns} from {KEY} order by {columns}")]


def _report(row: Exhaustion, attempt: ProofAttempt | None) -> Report:
    name = f"{row.q}.{row.n}.{row.k}.{row.degree} {str(row.property).partition(' ')[0]}"
    report = Report(f"{KEY} {name}")
    if attempt is None or attempt.verdict == "out of reach":
        report.rests_on_search.append(KEY)
        if attempt and attempt.is_too_large:
            report.notes.append(f"No --budget reaches {name}: it is past the limits of the checker's searches.")
        elif attempt and attempt.seconds:
            needed = f"--budget {max(float(f'{attempt.seconds / EXHAUSTION_FACTOR:.1g}'), 1):.0f}"
            report.notes.append(f"By a sample of its cases, {name} needs {needed} or more.")
        elif attempt:
            report.notes.append(f"{name} needs a larger --budget: this one did not finish a sample of its cases.")
    elif attempt.verdict == "proved":
        report.repeated.append(KEY)
        report.notes += [f"{name} was repeated by an earlier run, as the log says."] * attempt.is_from_log
    else:
        report.failures["search"] = attempt.cause or f"such a code exists: {attempt.counterexample}"
    return report


def repeat_exhaustions(
    rows: list[Exhaustion], repeater: Repeater | None
) -> Generator[tuple[Exhaustion, Report], None, None]:
    """A report for each row, though not in their order. Without a repeater, none is repeated."""
    for row, attempt in repeater.each(rows) if repeater else dict.fromkeys(rows).items():
        yield row, _report(row, attempt)
