"""What is said beside a listing of many cells."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from catalog.store.schema.rows import Contender, ShownCode
from catalog.store.summaries.status import OPTIMAL, OUTDONE, SEARCHED, UNSEARCHED, search_command
from ingest.cells import Cell
from ingest.code_types import CodeType

_LISTED = 5
_STATUS_WORDS = {
    OPTIMAL: "optimal",
    SEARCHED: "best known (searched)",
    UNSEARCHED: "best stored, not searched",
    OUTDONE: "below a shipped code",
    None: "below another stored code",
}


def _some(heading: str, lines: Sequence[str], rest: str) -> str:
    more = [f"and {len(lines) - _LISTED:,} more; {rest}"] if len(lines) > _LISTED else []
    return "\n  ".join([heading, *lines[:_LISTED], *more]) if lines else ""


def shipped_text(better: Sequence[Contender], codes: Sequence[ShownCode]) -> str:
    """The shipped codes that beat one of these come before those of empty cells."""
    distances = {Cell.of(code): code["free_distance_lower"] for code in codes}
    lines = [
        f"{Cell.of(code)}: free distance {code['free_distance_lower']}, {code['label']} "
        f"({distances.get(Cell.of(code), 'none')} here)"
        for code in sorted(better, key=lambda code: Cell.of(code) not in distances)
    ]
    what = "a better code" if len(lines) == 1 else f"better codes in {len(lines):,} cells"
    return _some(f"The shipped example catalogue has {what}:", lines, "--example lists them.")


def status_texts(
    codes: Sequence[ShownCode],
    outdone: Collection[Cell],
    systematic: Collection[Cell],
    code_type: CodeType | None,
    options: str,
) -> Iterator[str]:
    """A code that a shipped one beats is never called the best known. `options` are added to each command.

    In the `systematic` cells the published code is that, and so no measure of the others.
    """
    counts = Counter(OUTDONE if Cell.of(code) in outdone else code["status"] for code in codes)
    among = f"Among {code_type.title} codes: " if code_type else ""
    yield among + "; ".join(f"{counts[key]:,} {words}" for key, words in _STATUS_WORDS.items() if counts[key]) + "."
    unsearched = [Cell.of(code) for code in codes if code["status"] == UNSEARCHED and Cell.of(code) not in outdone]
    commands = [search_command(cell, code_type) + options for cell in unsearched]
    yield _some("To search those not searched:", commands, "--json gives each status.")
    exceeding = [
        f"{Cell.of(code)}: {code['free_distance_lower']} here, {published} published ({code['published_credit']})"
        for code in codes
        if (published := code["published_distance"])
        and code["free_distance_lower"] > published
        and Cell.of(code) not in systematic
    ]
    heading = "Above the published codes that are stored, which is no claim of a new record:"
    yield _some(heading, exceeding, "--json gives each published_distance.")
