"""Datasette's hooks. They act on catalogues only, and leave other databases alone."""

from __future__ import annotations

import sys
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

from datasette import hookimpl
from datasette.utils import to_css_class
from jinja2 import ChoiceLoader, DictLoader, Environment
from markupsafe import Markup

from catalog.web import routes
from catalog.web.adapters import table_views
from catalog.web.adapters.asgi import App, Message
from catalog.web.adapters.canned import CannedQuery
from catalog.web.adapters.detection import catalogue_names, is_large, refresh_schemas, schema_of
from catalog.web.adapters.metadata import TableMetadata, table_metadata
from catalog.web.adapters.middleware import wrap
from catalog.web.adapters.permissions import Actor, offered_queries
from catalog.web.adapters.prefix import under_prefix
from catalog.web.adapters.recovery import outlast_writers
from catalog.web.adapters.site import LiveSite
from catalog.web.adapters.whole_csv import allow_whole_results

if TYPE_CHECKING:
    from datasette.app import Datasette

Hook = TypeVar("Hook", bound=Callable[..., Any])


def hook(function: Hook) -> Hook:
    return cast(Hook, hookimpl(function))


@hook
def startup(datasette: Datasette) -> Awaitable[None]:
    if catalogue_names(datasette):
        # Where rich is installed, Datasette draws a traceback with every local variable for each error, even a 404,
        # and serves nobody meanwhile. No hook prevents it. Without rich it still logs the traceback of a real fault.
        vars(sys.modules["datasette.handle_exception"])["rich"] = None
    return refresh_schemas(datasette)


@hook
def get_metadata(datasette: Datasette) -> dict[str, dict[str, dict[str, dict[str, TableMetadata]]]]:
    databases = {
        name: {"tables": table_metadata(schema_of(datasette, name).columns, is_large(datasette, name))}
        for name in catalogue_names(datasette)
    }
    return {"databases": databases}


@hook
def canned_queries(datasette: Datasette, database: str, actor: Actor) -> Awaitable[dict[str, CannedQuery]]:
    return offered_queries(datasette, actor, database)


@hook
def register_routes(datasette: Datasette) -> list[tuple[str, routes.Handler]]:
    return routes.routes(datasette) if catalogue_names(datasette) else []


@hook
def asgi_wrapper(datasette: Datasette) -> Callable[[App], App]:
    names = catalogue_names(datasette)
    for name in names:  # here, because Datasette reads an immutable file before it calls `startup`
        outlast_writers(datasette.databases[name])
        allow_whole_results(datasette.databases[name])
    return lambda app: under_prefix(datasette, wrap(datasette, app)) if names else app


@hook
def skip_csrf(datasette: Datasette, scope: Message) -> bool:
    """A check changes nothing, and answers a GET too."""
    return bool(catalogue_names(datasette)) and routes.is_check(datasette, scope.get("path", ""))


@hook
def render_cell(value: object, column: str, database: str, datasette: Datasette) -> Markup | None:
    return (
        table_views.render(LiveSite(datasette, database), column, value)
        if database in catalogue_names(datasette)
        else None
    )


@hook
def extra_css_urls(database: str | None, datasette: Datasette) -> list[str]:
    is_ours = database in catalogue_names(datasette)
    return [datasette.urls.static_plugins("catalog", "catalog.css")] if is_ours else []


@hook
def menu_links(datasette: Datasette) -> list[dict[str, str]]:
    names = catalogue_names(datasette)
    return [{"href": url, "label": title} for title, url in LiveSite(datasette, names[0]).menu()] if names else []


@hook
def prepare_jinja2_environment(env: Environment, datasette: Datasette) -> None:
    """Datasette links a primary key to its own row page, and only a table's own template can change that."""
    source = '{% set display_rows = link_labels(display_rows, database) %}{% include "_table.html" %}'
    names = [
        f"_table-{to_css_class(name)}-{table}.html"
        for name in catalogue_names(datasette)
        for table in ("codes", "matrices", "sparse_checks")
    ]
    if names and env.loader:
        env.loader = ChoiceLoader([env.loader, DictLoader(dict.fromkeys(names, source))])
        env.globals["link_labels"] = lambda rows, database: table_views.link_keys(LiveSite(datasette, database), rows)
