"""The Datasette plugin. Datasette looks for its hooks, templates and static files in this package.

It loads the package while `datasette.app` is half imported, so only `server` may import that, or `datasette.plugins`.
"""

from catalog.web.plugin import (
    asgi_wrapper,
    canned_queries,
    extra_css_urls,
    get_metadata,
    menu_links,
    prepare_jinja2_environment,
    register_routes,
    render_cell,
    skip_csrf,
    startup,
)

__all__ = [
    "asgi_wrapper",
    "canned_queries",
    "extra_css_urls",
    "get_metadata",
    "menu_links",
    "prepare_jinja2_environment",
    "register_routes",
    "render_cell",
    "skip_csrf",
    "startup",
]
