"""`catalog show`."""

from catalog.cli.shared import output, report
from catalog.cli.shared.catalogues import Example, ReadDb, choose_catalogue, find_anywhere
from catalog.cli.shared.cell_notes import say_standing
from catalog.cli.shared.options import Json, LabelArgument
from catalog.store.reading import lookup
from catalog.store.schema.stored_code import as_shown
from catalog.store.summaries import typed
from ingest.cells import Cell
from ingest.code_types import TYPE_TITLES


def show(label: LabelArgument, db: ReadDb = None, example: Example = False, as_json: Json = False) -> None:
    """Print a code's matrices, distances, evidence and provenance."""
    code, source = find_anywhere(choose_catalogue(db, example), label)
    if as_json:
        output.show_json(code)
    else:
        output.show(report.code_report(as_shown(code)))
    say_standing(source, lookup.conditions(*Cell.of(code)), [as_shown(code)])
    with source.catalog.database.plain() as connection:
        for row in typed.rows_for(connection, as_shown(code)):
            output.say(
                f"Among {TYPE_TITLES[row['type']]} codes, the best stored has free distance {row['free_distance']}, "
                f"and the bound is {row['upper_bound']} ({row['upper_bound_reason']})."
            )
