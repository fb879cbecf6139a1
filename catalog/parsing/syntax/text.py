"""A text that is being read. Parts are blanked out and never cut, so that an error can name its line and column."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ingest.errors import InputError, require

_MAX_STEPS = 6_000_000


class Piece(NamedTuple):
    start: int
    text: str

    @property
    def span(self) -> tuple[int, int]:
        return self.start, self.start + len(self.text)

    @property
    def quoted(self) -> str:
        words = " ".join(self.text[:200].split())
        return f"'{words}'" if len(words) <= 60 else f"'{words[:57]}...'"


def spaces(text: str) -> str:
    return "\n".join(" " * len(line) for line in text.split("\n"))


def blank(pattern: str | re.Pattern[str], text: str) -> str:
    return re.sub(pattern, lambda found: spaces(found[0]), text)


def without(text: str, spans: Iterable[tuple[int, int]]) -> str:
    parts, done = [], 0
    for start, end in sorted(spans):
        parts += [text[done:start], spaces(text[max(start, done) : end])]
        done = max(done, start, end)
    return "".join([*parts, text[done:]])


@dataclass
class SourceText:
    original: str
    notes: list[str] = field(default_factory=list)
    steps: int = 0

    @cached_property
    def _line_ends(self) -> list[int]:
        return [-1, *(found.start() for found in re.finditer("\n", self.original))]

    def line(self, position: int) -> int:
        return max(bisect_left(self._line_ends, position), 1)

    def error(self, position: int, cause: str) -> InputError:
        line = self.line(position)
        return InputError(f"Line {line}, column {position - self._line_ends[line - 1]}: {cause}")

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def spend(self, steps: int) -> None:
        """Variables can make a short text stand for a huge matrix."""
        self.steps += steps
        require(self.steps <= _MAX_STEPS, "The text takes too much work to expand. Give just the matrix, written out.")
