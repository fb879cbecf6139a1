"""Labels, flags and lists in Datasette's own table views."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from markupsafe import Markup, escape

from catalog.web.adapters.site import Site
from ingest import wording

if TYPE_CHECKING:
    from datasette.views.table import Row

LABEL = re.compile(r"\d+\.\d+\.\d+\.\d+\.[0-9a-f]{12}")
_NUMBERS = re.compile(r"\[(\d+(,\d+)*)?\]")
_LISTS = {"forney_indices", "column_distances", "reverse_column_distances", "spectrum"}
_FLAGS = {
    *wording.FLAG_NAMES,
    "is_optimal",
    "is_proved_smallest",
    "is_char2_proved_smallest",
    "input_catastrophic",
}
_BULKY = {"generator", "parity_check", "witness", "evidence", "entries", "upper_bound_proof"}
_SHOWN_CHARACTERS = 160
_FLAG_MARKUP: dict[object, Markup] = {
    v: Markup('<span class="flag-{0}">{0}</span>').format(wording.flag_word(v)) for v in (None, 0, 1)
}


def _link(site: Site, label: str) -> Markup:
    return Markup(f'<a class="label" href="{escape(site.code(label))}">{escape(label)}</a>')


def render(site: Site, column: str, value: object) -> Markup | None:
    """None leaves the cell to Datasette, which escapes it."""
    value = value.get("value") if isinstance(value, dict) else value  # an expanded foreign key
    if column in _FLAGS and value in _FLAG_MARKUP:
        return _FLAG_MARKUP[value]
    if not isinstance(value, str):
        return None
    if column != "dual_label" and LABEL.fullmatch(value):  # a dual need not be stored
        return _link(site, value)
    if column in _LISTS and _NUMBERS.fullmatch(value):
        return Markup(f'<span class="numbers">{value[1:-1].replace(",", ", ") or "none"}</span>')
    if column in _BULKY and len(value) > _SHOWN_CHARACTERS:
        note = Markup('<span title="The code page, JSON and CSV have all of it">{}&hellip;</span>')
        return note.format(value[:_SHOWN_CHARACTERS])
    return None


def link_keys(site: Site, rows: list[Row]) -> list[Row]:
    """The first cell of a row is its primary key."""
    for row in rows:
        key = row.cells[0]
        if LABEL.fullmatch(str(key["raw"])):
            key["value"] = _link(site, key["raw"])
    return rows
