"""What a reading command says on stderr about the cells that it printed."""

from collections import Counter
from collections.abc import Collection, Sequence

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import ChosenCatalogue
from catalog.store.example import better_shipped
from catalog.store.reading import lookup
from catalog.store.schema.rows import Contender, ShownCode
from catalog.store.summaries.status import OPTIMAL, SEARCHED, UNSEARCHED, search_command
from catalog.wording import standing
from ingest.cells import Cell
from ingest.code_types import TYPE_TITLES

_LISTED = 5


def _say_some(heading: str, lines: Sequence[str], rest: str) -> None:
    if lines:
        more = [f"and {len(lines) - _LISTED:,} more; {rest}"] if len(lines) > _LISTED else []
        output.say("\n  ".join([heading, *lines[:_LISTED], *more]))


def say_better_shipped(
    source: ChosenCatalogue, conditions: lookup.Conditions, codes: Sequence[ShownCode]
) -> list[Contender]:
    """Those that beat one of the codes come before those of empty cells."""
    distances = {Cell.of(code): code["free_distance_lower"] for code in codes}
    better = better_shipped(conditions, distances) if source.path else []
    lines = [
        f"{Cell.of(code)}: free distance {code['free_distance_lower']}, {code['label']} "
        f"({distances.get(Cell.of(code), 'none')} here)"
        for code in sorted(better, key=lambda code: Cell.of(code) not in distances)
    ]
    what = "a better code" if len(lines) == 1 else f"better codes in {len(lines):,} cells"
    _say_some(f"The shipped example catalogue has {what}:", lines, "--example lists them.")
    return better


def say_undecided(source: ChosenCatalogue, conditions: lookup.Conditions) -> None:
    """A flag may only be undecided, as the newer ones are in a catalogue of an earlier release."""
    with source.catalog.database.plain() as connection:
        count = lookup.undecided_count(connection, conditions)
    if count:
        advice = f" `catalog refine{source.db_option}` tries to decide it." if source.path else ""
        output.say(f"That property is undecided for {count:,} more of the stored codes.{advice}")


def _say_of_one(source: ChosenCatalogue, code: ShownCode, is_outdone: bool) -> None:
    cell = Cell.of(code)
    if code["status"] is None:
        output.say(f"Another stored code of {cell} has free distance {code['best_distance']}.")
    elif not is_outdone:
        command = search_command(cell, code.get("type")) + source.db_option
        advice = f" To search it: {command}" if code["status"] == UNSEARCHED else ""
        among = f", among {TYPE_TITLES[code['type']]} codes" if "type" in code else ""
        output.say(f"{cell}{among}: {standing.status_text(code['status'], code['search_seconds'])}.{advice}")
    if searched := standing.search_text(code):
        sample = f" {repeat}{source.db_option}" if (repeat := standing.repeat_command(code)) else ""
        output.say(f"The upper bound rests on an exhaustive search. {searched}{sample}")
    if published := standing.published_text(code, code["best_distance"]):
        output.say(f"Published: {published}")
    if url := standing.block_table_url(code):
        output.say(f"Compare with Grassl's table of block codes: {url}")


def _say_of_many(source: ChosenCatalogue, codes: Sequence[ShownCode], outdone: Collection[Cell]) -> None:
    counts = Counter("outdone" if Cell.of(code) in outdone else code["status"] for code in codes)
    names = {
        OPTIMAL: "optimal",
        SEARCHED: "best known (searched)",
        UNSEARCHED: "best stored, not searched",
        "outdone": "below a shipped code",
        None: "below another stored code",
    }
    among = f"Among {TYPE_TITLES[codes[0]['type']]} codes: " if codes and "type" in codes[0] else ""
    output.say(among + "; ".join(f"{counts[key]:,} {name}" for key, name in names.items() if counts[key]) + ".")
    unsearched = [Cell.of(code) for code in codes if code["status"] == UNSEARCHED and Cell.of(code) not in outdone]
    commands = [search_command(cell, codes[0].get("type")) + source.db_option for cell in unsearched]
    _say_some("To search those not searched:", commands, "--json gives each status.")
    exceeding = [
        f"{Cell.of(code)}: {code['free_distance_lower']} here, {published} published ({code['published_credit']})"
        for code in codes
        if (published := code["published_distance"]) and code["free_distance_lower"] > published
    ]
    heading = "Above the published codes that are stored, which is no claim of a new record:"
    _say_some(heading, exceeding, "--json gives each published_distance.")


def say_standing(source: ChosenCatalogue, conditions: lookup.Conditions, codes: Sequence[ShownCode]) -> None:
    """Of codes that answer these conditions. One that a shipped code beats is never called the best known."""
    outdone = {Cell.of(code) for code in say_better_shipped(source, conditions, codes)}
    if len(codes) == 1:
        _say_of_one(source, codes[0], Cell.of(codes[0]) in outdone)
    else:
        _say_of_many(source, codes, outdone)
