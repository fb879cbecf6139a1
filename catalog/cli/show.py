"""`catalog show`."""

from catalog.answers import answer_with
from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example, ReadDb, choose_catalogue, find_anywhere
from catalog.cli.shared.listing import say_answer
from catalog.cli.shared.options import Json, LabelArgument
from catalog.formats import reports
from catalog.store.schema.stored_code import as_shown
from catalog.store.summaries import typed
from catalog.wording.optimality import typed_sentence


def show(label: LabelArgument, db: ReadDb = None, example: Example = False, as_json: Json = False) -> None:
    """Print a code's matrices, distances, evidence and provenance."""
    code, source = find_anywhere(choose_catalogue(db, example), label)
    if as_json:
        output.show_json(code)
    else:
        output.show(reports.code_report(as_shown(code)))
    say_answer(answer_with(source.catalog.database, code), source)
    with source.catalog.database.reading() as connection:
        output.say(*(typed_sentence(row, as_shown(code)) for row in typed.rows_for(connection, as_shown(code))))
