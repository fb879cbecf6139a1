"""Joins Datasette's addresses to the pages, each of which runs in a thread."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from datasette import Request, Response

from catalog.catalogue import Catalog
from catalog.store.edition import edition
from catalog.store.file.connections import StorageError, tables_read
from catalog.web.adapters.consent import may_check
from catalog.web.adapters.detection import catalogue_names
from catalog.web.adapters.permissions import content_tables, ensure_visible
from catalog.web.adapters.site import LiveSite, is_taken
from catalog.web.checking.queue import CHECKER, MAX_CHARACTERS, Answer
from catalog.web.pages import HOME, PAGES, SHARED_CONTEXT, Route
from catalog.web.pages.visit import NotFoundError, Page, PendingError, Visit
from ingest.errors import InputError

if TYPE_CHECKING:
    from datasette.app import Datasette

Handler = Callable[["Datasette", Request], Awaitable[Response]]
Checks = dict[str, Future[Answer]]
_MAX_FORM_BYTES = 13 * MAX_CHARACTERS  # a character takes up to 12


def _catalog(site: LiveSite) -> Catalog:
    """Kept, so that its compiled statements are."""
    opened: dict[str, Catalog] = vars(site.datasette).setdefault("_open_catalogues", {})
    if site.name not in opened:
        try:
            opened[site.name] = Catalog(site.datasette.databases[site.name].path)
        except InputError as error:  # no fault of the visitor's, who should not see the server's paths
            raise StorageError(str(error)) from error
    return opened[site.name]


def _answer(route: Route, site: LiveSite, request: Request, read: set[str], checks: Checks) -> Page | Response:
    tables_read.set(read)  # in this thread's copy of the context
    if request.args.get("type"):
        read.add("best_typed_codes")  # the page works out the same rows
    path = {key: unquote(value) for key, value in request.url_vars.items() if value}
    try:
        catalog = _catalog(site)
        page = route.view(Visit(site, catalog, request, path, checks=checks))
        return (
            page._replace(context={**page.context, "edition": edition(catalog.database)})
            if isinstance(page, Page)
            else page
        )
    except StorageError as error:
        logging.getLogger(__name__).warning(error)
        return Page("error", {"title": "Not available", "message": "The catalogue cannot be read just now."}, 503)
    except NotFoundError as error:
        return Page("error", {"title": "Not found", "message": str(error), "cell": error.cell}, 404)
    except InputError as error:
        return Page("error", {"title": "That cannot be looked up", "message": str(error)}, 400)


async def _departure(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


async def _answer_in_thread(route: Route, site: LiveSite, request: Request, read: set[str]) -> Page | Response:
    checks = Checks()
    while True:
        with suppress(PendingError):
            return await asyncio.to_thread(_answer, route, site, request, read, checks)
        *_, check = checks.values()
        departure: asyncio.Future[Any] = asyncio.ensure_future(_departure(request))
        try:
            await asyncio.wait([asyncio.wrap_future(check), departure], return_when=asyncio.FIRST_COMPLETED)
        finally:
            departure.cancel()
            CHECKER.abandon(check)  # nothing, if it is done
        if departure.done() and not departure.cancelled():
            return Response.text("", status=499)


async def _as_query(request: Request) -> Request:
    """A form's fields, as if they had come in the address. Of a longer form, enough to see that it is too long."""
    body, has_more = b"", True
    while has_more:
        message = await request.receive()
        body, has_more = (body + message.get("body", b""))[:_MAX_FORM_BYTES], message.get("more_body", False)
    query = b"&".join(filter(None, (request.scope["query_string"], body)))
    return Request(request.scope | {"query_string": query}, request.receive)


def is_check(datasette: Datasette, path: str) -> bool:
    page = path.removeprefix(datasette.setting("base_url")).removeprefix("/")
    return page == "-/check" or (page == "check" and not is_taken(datasette, page))


def _handler(route: Route) -> Handler:
    async def handle(datasette: Datasette, request: Request) -> Response:
        if request.method == "POST" and route.name == "check":
            request = await _as_query(request)
        names = catalogue_names(datasette)
        name = request.args.get("db", names[0])
        site = LiveSite(datasette, name if name in names else names[0], request, may_check(datasette, request))
        await ensure_visible(datasette, request.actor, site.name, route.tables)
        if name in names:
            result = await _answer_in_thread(route, site, request, read := set[str]())
            further = content_tables(datasette, site.name, read).difference(route.tables)
            await ensure_visible(datasette, request.actor, site.name, further)
        else:
            result = Page("error", {"title": "Not found", "message": f"There is no catalogue {name!r} here."}, 404)
        if not isinstance(result, Page):
            return result
        others = [other for other in datasette.databases if other not in (site.name, "_internal")]
        visible = [n for n in others if await datasette.permission_allowed(request.actor, "view-database", n, True)]
        context = {**result.context, "site": site, "database": site.name, "others": visible}
        context |= SHARED_CONTEXT
        html = await datasette.render_template(f"catalog/{result.template}.html", context, request)
        return Response.html(html, status=result.status)

    return handle


def routes(datasette: Datasette) -> list[tuple[str, Handler]]:
    found = [(r"^/$", _handler(HOME))]
    for route in PAGES:
        start = "/-/" if is_taken(datasette, route.name) else "/(-/)?"
        found.append((f"^{start}{route.name}{route.rest}$", _handler(route)))
    return found
