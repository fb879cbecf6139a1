"""Prints the best profiles of some rates."""

from collections.abc import Sequence

from catalog.cli.shared import output
from catalog.formats.tables import csv_text, latex_table
from catalog.store.schema.rows import ProfileRow
from catalog.wording import profiles
from ingest.profiles import Shape

LAYOUTS = ("table", "json", "csv", "latex")
_RATES_HEADER = ("q", "n", "k", "maximal to", "optimum to", "column distances")


def _rate_cells(rows: Sequence[ProfileRow]) -> list[object]:
    maximal, proved = profiles.depths(rows)
    distances = [f"{distance}{'?' * (depth > proved)}" for depth, distance in enumerate(rows[-1]["column_distances"])]
    shown = [*distances[: proved + 4], *["..."] * (len(distances) > proved + 4)]
    reach = "-" if maximal < 0 else f"{maximal}{'+' * (proved == maximal)}"
    return [rows[0]["q"], rows[0]["n"], rows[0]["k"], reach, "-" if proved < 0 else proved, " ".join(shown)]


def show_profiles(tables: Sequence[Sequence[ProfileRow]], layout: str, db_option: str) -> None:
    """One rate has a line for each depth, and several have one line each."""
    rows = [row for table in tables for row in table]
    header, lines = (
        (_RATES_HEADER, map(_rate_cells, tables)) if tables[1:] else (profiles.HEADER, map(profiles.cells, rows))
    )
    if layout == "json":
        for row in rows:
            output.show_json(row)
    elif layout == "csv":
        output.show(csv_text(list(ProfileRow.__annotations__), rows))
    elif layout == "latex":
        output.show(latex_table("r" * (len(header) - 1) + "l", header, ([*map(str, line)] for line in lines)))
    else:
        output.show(output.aligned([header, *lines]))
    if tables[1:] and layout in ("table", "latex"):
        output.say("+ marks a maximal profile that may go deeper, and ? a distance that is not proved optimum.")
    elif not tables[1:]:
        shape, proved = Shape(rows[0]["q"], rows[0]["n"], rows[0]["k"]), profiles.depths(rows)[1]
        output.say(profiles.summary(rows))
        if proved < len(rows) - 1:
            output.say(f"To settle the next: {profiles.search_command(shape, proved + 1)}{db_option}")
