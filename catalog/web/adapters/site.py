"""The addresses of one catalogue's pages."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar
from urllib.parse import quote, urlencode

from catalog.web.adapters.detection import catalogue_names
from ingest.cells import Cell
from ingest.code_types import CodeType
from ingest.spectra.ranking import SPECTRUM

if TYPE_CHECKING:
    from datasette import Request
    from datasette.app import Datasette


def is_taken(datasette: Datasette, page: str) -> bool:
    """A database of that name keeps its address. The page is then only under /-/."""
    return any(database.route == page for database in datasette.databases.values())


_MENU = {
    **{"table": "Tables", "rate": "Rates", "profiles": "Profiles", "stream": "Streams", "compare": "Compare"},
    **{"check": "Check", "quantum": "Quantum", "smallest-fields": "Smallest fields", "claims": "Claims"},
}


class Site(ABC):
    """All that a page knows of where it is: on a live server, or among published files."""

    is_live: ClassVar[bool]

    @property
    @abstractmethod
    def project(self) -> str | None:
        """Where the program's source is, if the site's owner has said."""

    @abstractmethod
    def url(self, page: str = "", /, *parts: object, **query: object) -> str: ...

    @abstractmethod
    def permanent(self, label: str) -> str:
        """The whole address of a code's page."""

    @abstractmethod
    def certificate(self, label: str) -> str | None:
        """None if the page itself must hold it."""

    @abstractmethod
    def rows(self, table: str, **where: object) -> str:
        """Where to get the rows of a table."""

    @abstractmethod
    def menu(self) -> list[tuple[str, str]]: ...

    def _menu_without(self, *lacking: str) -> list[tuple[str, str]]:
        pages = ((page, title) for page, title in _MENU.items() if page not in lacking)
        return [("catalog", self.url()), *((title, self.url(page)) for page, title in pages)]

    def has_grid(self, q: int, degree: int, name: str | None) -> bool:
        return True

    def rate(self, k: int, n: int, rank: str = SPECTRUM.name) -> str:
        return self.url("rate", k, n, **({} if rank == SPECTRUM.name else {"rank": rank}))

    def code(self, label: str) -> str:
        return self.url("code", label)

    def holds(self, cell: Cell, code_type: CodeType | None = None) -> bool:
        """Whether there is a table that holds the cell."""
        return True

    def grid(self, cell: Cell, code_type: CodeType | None = None) -> str:
        """The table that holds the cell."""
        kept = {"type": code_type.name} if code_type else {}
        return self.url("table", cell.q, degree=cell.degree, n=cell.n, **kept)

    def cell(self, row: Mapping[str, object]) -> str:
        return self.url("", **{key: row[key] for key in ("q", "n", "k", "degree", "type") if row.get(key) is not None})


@dataclass(frozen=True)
class LiveSite(Site):
    """The first catalogue is the default one; the pages of any other carry ?db=NAME."""

    is_live = True
    datasette: Datasette
    name: str
    request: Request | None = None
    can_check: bool = False

    @property
    def project(self) -> str | None:
        address = str((self.datasette.plugin_config("catalog") or {}).get("project"))
        return address if address.startswith(("https://", "http://")) else None

    @property
    def is_default(self) -> bool:
        return self.name == catalogue_names(self.datasette)[0]

    def url(self, page: str = "", /, *parts: object, **query: object) -> str:
        if not self.is_default:
            query["db"] = self.name
        return self.path(page, *parts) + (f"?{urlencode(query, doseq=True)}" if query else "")

    def path(self, page: str, *parts: object) -> str:
        """Without the choice of catalogue, which a form must send as a field."""
        path = "/".join(["-"] * is_taken(self.datasette, page) + [page, *(quote(str(part), "") for part in parts)])
        return str(self.datasette.urls.path(path))

    def permanent(self, label: str) -> str:
        return str(self.datasette.absolute_url(self.request, self.code(label)))

    def certificate(self, label: str) -> str:
        return self.url("code", label, "json")

    def rows(self, table: str, **where: object) -> str:
        return str(self.datasette.urls.table(self.name, table)) + (f"?{urlencode(where)}" if where else "")

    def sql(self, query: str = "") -> str:
        return str(self.datasette.urls.database(self.name)) + (f"?{urlencode({'sql': query})}" if query else "")

    def menu(self) -> list[tuple[str, str]]:
        return [*self._menu_without(*["check"] * (not self.can_check)), ("SQL", self.sql())]
