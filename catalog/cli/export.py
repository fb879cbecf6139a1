"""`catalog export`."""

from typing import Annotated

import typer

from catalog.answers import answer_with
from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example, ReadDb, choose_catalogue, find_anywhere
from catalog.cli.shared.options import LabelArgument
from catalog.formats.exports import EXPORTS, export_named
from catalog.store.edition import edition
from catalog.store.schema.stored_code import as_shown
from catalog.store.summaries.optimality import with_optimality


def export(
    label: LabelArgument,
    notation: Annotated[str, typer.Option("--format", help=", ".join(EXPORTS) + ".")] = "json",
    db: ReadDb = None,
    example: Example = False,
) -> None:
    """Write a stored code in another program's notation."""
    writer = export_named(notation)
    code, source = find_anywhere(choose_catalogue(db, example), label)
    with source.catalog.database.reading() as connection:
        shown = with_optimality(connection, as_shown(code))
    if writer.is_citation:
        shown["edition"] = edition(source.catalog.database)
    output.show(writer.text(shown).removesuffix("\n"))
    if (answer := answer_with(source.catalog.database, code)).shipped:
        output.say(next(answer.sentences()).text)
