"""Tables of smallest fields: a row for each (n, k, degree) and a column for each property, or as they are stored."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from catalog.formats.tables import csv_text, latex_table
from catalog.store.schema.rows import SmallestRow
from ingest.cells import Parameters
from ingest.properties import Property


class FieldEntry(NamedTuple):
    """A field with a stored code. Those from `least_open` on may have one too; None if that is not recorded."""

    q: int
    label: str
    is_proved: bool
    least_open: int | None = None


class PropertyEntry(NamedTuple):
    """What is known of one property of one (n, k, degree)."""

    smallest: FieldEntry | None = None
    char2: FieldEntry | None = None
    is_impossible: bool = False


def _answer(sought: Property, parameters: Parameters, row: SmallestRow | None) -> PropertyEntry:
    if row is None:
        return PropertyEntry(is_impossible=bool(sought.obstacle(*parameters)))
    smallest = FieldEntry(row["q"], row["label"], row["is_proved_smallest"], row["least_open_q"])
    if row["char2_q"] is None:
        return PropertyEntry(smallest)
    char2 = FieldEntry(row["char2_q"], str(row["char2_label"]), bool(row["is_char2_proved_smallest"]))
    return PropertyEntry(smallest, char2)


def by_shape(rows: Iterable[SmallestRow], properties: Sequence[Property]) -> dict[Parameters, list[PropertyEntry]]:
    found = {((row["n"], row["k"], row["degree"]), row["property"]): row for row in rows}
    parameter_sets = dict.fromkeys(parameters for parameters, _ in found)
    return {
        parameters: [_answer(each, parameters, found.get((parameters, each.name))) for each in properties]
        for parameters in parameter_sets
    }


class _Style(NamedTuple):
    proved: str
    between: str
    at_most: str
    unknown: str
    impossible: str


_PLAIN = _Style("{q}*", "{least}..{q}", "<={q}", "?", "-")
_LATEX = _Style(r"$\mathbf{{{q}}}^*$", "{least}--{q}", r"$\le {q}$", "?", "---")
LEGEND = (
    "7*: proved smallest. 5..7: a code over GF(7) is stored, and GF(5) is the least field still open. "
    "In brackets: characteristic 2, where <=8 is not proved smallest. ?: none stored. -: none in any field."
)


def _entry_text(entry: FieldEntry | None, style: _Style) -> str:
    if entry is None:
        return style.unknown
    form = style.proved if entry.is_proved else style.between if entry.least_open else style.at_most
    return form.format(q=entry.q, least=entry.least_open)


def _answer_text(answer: PropertyEntry, style: _Style) -> str:
    if answer.smallest is None:
        return style.impossible if answer.is_impossible else style.unknown
    return f"{_entry_text(answer.smallest, style)} ({_entry_text(answer.char2, style)})"


def _body(rows: Sequence[SmallestRow], properties: Sequence[Property], style: _Style) -> Iterator[list[str]]:
    for parameters, answers in by_shape(rows, properties).items():
        yield [*map(str, parameters), *(_answer_text(answer, style) for answer in answers)]


def as_cells(rows: Sequence[SmallestRow], properties: Sequence[Property]) -> list[list[str]]:
    return [["n", "k", "degree", *(each.title for each in properties)], *_body(rows, properties, _PLAIN)]


def as_latex(rows: Sequence[SmallestRow], properties: Sequence[Property]) -> str:
    header = ["$n$", "$k$", r"$\delta$", *(each.title for each in properties)]
    legend = "% " + LEGEND.replace("..", "--").replace(" -:", " ---:")
    return f"{legend}\n{latex_table('rrr' + 'l' * len(properties), header, _body(rows, properties, _LATEX))}"


def as_csv(rows: Sequence[SmallestRow]) -> str:
    """The columns of `smallest_fields`. Flags are 1 or 0, and null is empty."""
    return csv_text(list(rows[0]), rows)
