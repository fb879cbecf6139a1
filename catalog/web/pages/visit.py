"""What a page is given, and what it returns."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from datasette import Request

from catalog.catalogue import Catalog
from catalog.web.adapters.site import LiveSite, Site
from catalog.web.checking.queue import CHECKER, Answer
from catalog.web.figures.counting import COUNTER, Counter, ExactCounter
from ingest.code_types import CodeType, type_named
from ingest.errors import require


class Page(NamedTuple):
    template: str
    context: Mapping[str, Any]
    status: int = 200


class NotFoundError(LookupError):
    """`cell` is where the visitor might look instead."""

    def __init__(self, message: str, cell: dict[str, int] | None = None) -> None:
        super().__init__(message)
        self.cell = cell


class PendingError(Exception):
    """The page is to be made again when its check is done. Meanwhile it holds no thread."""


@dataclass(frozen=True)
class Visit:
    site: Site
    catalog: Catalog
    request: Request
    path: dict[str, str]
    counter: Counter | ExactCounter = COUNTER
    checks: dict[str, Future[Answer]] = field(default_factory=dict)

    @property
    def can_check(self) -> bool:
        return isinstance(self.site, LiveSite) and self.site.can_check

    def checked(self, texts: Sequence[str]) -> list[Answer]:
        """What the checking process says of each text. They take turns, so that a visit holds one seat of the queue."""
        for text in texts:
            if text not in self.checks:
                self.checks[text] = CHECKER.submit(text, self.catalog.database.path)
            if not self.checks[text].done():
                raise PendingError
        return [self.checks[text].result() for text in texts]

    def text(self, name: str) -> str:
        return (self.path.get(name) or self.request.args.get(name) or "").strip()[:200]

    def code_type(self) -> CodeType | None:
        return type_named(self.text("type")) if self.text("type") else None

    def number(self, name: str) -> int | None:
        """None if it is absent or empty."""
        text = self.text(name)
        is_number = text.isascii() and text.isdigit() and len(text) <= 6
        require(is_number or not text, f"{name} is {text!r}. Give a whole number from 0 to 999999.")
        return int(text) if text else None
