"""Writes one page of the published site."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from datasette import Request
from jinja2 import Environment, PackageLoader

from catalog.catalogue import Catalog
from catalog.formats.exports import EXPORTS
from catalog.web.figures.counting import ExactCounter
from catalog.web.pages import HOME, PAGES, SHARED_CONTEXT
from catalog.web.pages.visit import Page, Visit
from catalog.web.publishing.addresses import Address, PublishedSite
from catalog.web.publishing.indexes import code_entry


@dataclass(frozen=True)
class Renderer:
    catalog: Catalog
    site: PublishedSite
    folder: Path
    edition: str

    @cached_property
    def _templates(self) -> Environment:
        return Environment(loader=PackageLoader("catalog.web"), autoescape=True, auto_reload=False)

    def site_at(self, folder: str) -> PublishedSite:
        return replace(self.site, root="../" * folder.count("/") or "./", linked=set())

    def write(self, page: Page, site: PublishedSite, name: str) -> None:
        context = {**SHARED_CONTEXT, **page.context, "site": site, "edition": self.edition}
        context["address"] = page.status == 200 and site.base_url + name.removesuffix("index.html")
        html = self._templates.get_template(f"catalog/{page.template}.html").render(context)
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text("\n".join(filter(str.strip, html.split("\n"))), "utf-8", newline="\n")

    def render(self, address: Address) -> tuple[set[Address], list[object]]:
        """The pages that it links to; and of a code, its entry in the index."""
        site, arguments = self.site_at(address.folder), dict(address.arguments)
        if address.page == "rate" and "k" in arguments:
            arguments["rate"] = f"{arguments['k']}/{arguments['n']}"
        view = next(each.view for each in (HOME, *PAGES) if each.name == address.page)
        page = view(Visit(site, self.catalog, Request.fake("/"), arguments, ExactCounter()))
        assert isinstance(page, Page)
        self.write(page, site, f"{address.folder}index.html")
        if address.page != "code":
            return site.linked, []
        if not site.embeds_certificates:
            certificate = EXPORTS["json"].text(page.context["code"])
            (self.folder / address.folder / "certificate.json").write_text(certificate, "utf-8", newline="\n")
        return site.linked, code_entry(page.context["code"], page.context.get("curve"))
