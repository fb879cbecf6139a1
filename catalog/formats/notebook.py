"""A list of rows that shows as a table in a notebook."""

from collections.abc import Mapping
from typing import Any, SupportsIndex, TypeVar, overload

from catalog.formats.plain_text import aligned
from ingest.lazy import deferred

with deferred():
    from html import escape

Row = TypeVar("Row", bound=Mapping[str, Any])

_OF_A_CODE = ("q", "n", "k", "degree", "free_distance", "upper_bound", "status", "is_mds", "is_mdp", "label", "name")
_ROWS_IN_TEXT, _ROWS_IN_HTML, _LONGEST_VALUE = 10, 60, 60


class Table(list[Row]):
    """A list of rows, each a mapping. `pandas.DataFrame(table)` has a column for each of their keys.

    >>> from catalog import Catalog
    >>> table = Catalog.example().table(2, 2, 1, max_degree=2)
    >>> [code.free_distance for code in table]
    [5, 3, 2]
    >>> table[:1]  # doctest: +ELLIPSIS
    q  n  k  degree  free_distance  upper_bound  status   is_mds  is_mdp  label...
    2  2  1  2       5              5            optimal  False   False   2.2.1.2...
    """

    @overload
    def __getitem__(self, index: SupportsIndex) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> "Table[Row]": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "Row | Table[Row]":
        return Table(super().__getitem__(index)) if isinstance(index, slice) else super().__getitem__(index)

    def _cells(self, most: int) -> list[list[str]]:
        """The header and the first rows. Of a code, only the values that are compared at a glance."""
        columns = list(_OF_A_CODE if "generator" in self[0] else self[0])
        values = ([row.get(key) for key in columns] for row in self[:most])
        return [columns, *(["" if value is None else str(value)[:_LONGEST_VALUE] for value in row] for row in values)]

    def _rest(self, most: int) -> str:
        return f"\nand {len(self) - most:,} more rows" if len(self) > most else ""

    def __repr__(self) -> str:
        return aligned(self._cells(_ROWS_IN_TEXT)) + self._rest(_ROWS_IN_TEXT) if self else "[]"

    def _repr_html_(self) -> str | None:
        if not self:
            return None
        rows = (
            "".join(f"<{tag}>{escape(text)}</{tag}>" for text in row)
            for number, row in enumerate(self._cells(_ROWS_IN_HTML))
            for tag in ["td" if number else "th"]
        )
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        return f'<table class="tex2jax_ignore mathjax_ignore">{body}</table>{self._rest(_ROWS_IN_HTML)}'
