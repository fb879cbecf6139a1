"""Where each page of the published site lies. Links are relative, so the files work under any prefix."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import urlencode

from catalog.web.adapters.site import Site
from catalog.web.pages.grid import band
from ingest.cells import Cell
from ingest.code_types import CodeType

# Of a field, a degree and a type or None: the first length of each page of the grid.
Grids = Mapping[tuple[int, int, str | None], set[int]]
_PATH_KEYS = {
    "table": ("q",),
    "code": ("label",),
    "rate": ("k", "n"),
    "quantum": ("q",),
    "profiles": ("q", "n", "k"),
    "stream": ("q", "k", "n"),
}


class Address(NamedTuple):
    page: str
    arguments: tuple[tuple[str, str], ...] = ()

    @property
    def folder(self) -> str:
        names = (f"from-{value}" if (self.page, key) == ("table", "n") else value for key, value in self.arguments)
        return "".join(f"{name}/" for name in (self.page, *names) if name)


@dataclass(frozen=True)
class PublishedSite(Site):
    """As seen from one page. It notes each address that it hands out, so that the page there is written too."""

    is_live = False
    base_url: str
    grids: Grids
    root: str
    embeds_certificates: bool = False
    source: str | None = None
    linked: set[Address] = field(default_factory=set)

    @property
    def project(self) -> str | None:
        return self.source

    def holds(self, cell: Cell, code_type: CodeType | None = None) -> bool:
        return band(cell.n)[0] in self.grids.get((cell.q, cell.degree, code_type.name if code_type else None), ())

    def has_grid(self, q: int, degree: int, name: str | None) -> bool:
        return (q, degree, name) in self.grids

    def _grid(self, q: int, query: Mapping[str, object]) -> dict[str, object]:
        """Only grids that hold a code are published, so this is the nearest of those."""
        name, degree, start = query.get("type"), query.get("degree", 1), band(int(str(query.get("n", 2))))[0]
        ours = [key for key in self.grids if key[0] == q]
        if not ours:
            return {}
        _, degree, name = key = min(ours, key=lambda key: (key[2] != name, key[2] or "", key[1] != degree, key[1]))
        start = start if start in self.grids[key] else min(self.grids[key])
        return {"q": q, "degree": degree, "type": name, "n": None if start == 2 else start}

    def url(self, page: str = "", /, *parts: object, **query: object) -> str:
        if not page:  # a script on the home page answers the query
            return self.root + (f"?{urlencode(query)}" if query else "")
        given = dict(zip(_PATH_KEYS.get(page, ()), parts, strict=False))
        given = (
            self._grid(int(str(parts[0])), query) if page == "table" and parts else given | dict(sorted(query.items()))
        )
        address = Address(page, tuple((key, str(value)) for key, value in given.items() if value is not None))
        if page != "code":  # those are all written
            self.linked.add(address)
        return self.root + address.folder

    def permanent(self, label: str) -> str:
        return f"{self.base_url}code/{label}/"

    def certificate(self, label: str) -> str | None:
        return None if self.embeds_certificates else f"{self.code(label)}certificate.json"

    def rows(self, table: str, **where: object) -> str:
        return f"{self.url('data')}#{table}"

    def menu(self) -> list[tuple[str, str]]:
        return [*self._menu_without("compare", "check"), ("Data", self.url("data"))]
