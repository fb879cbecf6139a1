"""Prints codes and answers."""

from collections.abc import Callable, Sequence

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import ChosenCatalogue
from catalog.formats import reports
from catalog.store.schema.rows import ShownCode
from catalog.wording.answer import Answer
from catalog.wording.profiles import ODP_LEGEND, odp_text
from ingest.cells import Cell
from ingest.spectra.ranking import ODP, Ranking


def show_codes(
    codes: Sequence[ShownCode],
    rank: Ranking | None,
    as_json: bool,
    header: Sequence[str] = reports.TABLE_HEADER,
    row: Callable[[ShownCode], Sequence[object]] = reports.table_row,
) -> None:
    """With a rank, a last column holds its values."""
    if rank is ODP:
        titles = [*header, "ODP", "profile"]
        output.show_rows(codes, titles, lambda code: [*row(code), odp_text(code), ODP.values_text(code)], as_json)
        output.say(None if as_json else ODP_LEGEND)
    elif rank:
        output.show_rows(codes, [*header, rank.name], lambda code: [*row(code), rank.values_text(code)], as_json)
    else:
        output.show_rows(codes, header, row, as_json)


def say_answer(answer: Answer, source: ChosenCatalogue) -> None:
    output.say(f"{answer.headline}.")
    if rows := [(Cell.of(row), f"free distance {row['free_distance']}", row["label"]) for row in answer.nearest]:
        output.say("Nearest stored codes:", output.aligned(rows, "  "))
    output.say(*(sentence.plain(source.db_option) for sentence in answer.sentences()))
