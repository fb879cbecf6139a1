"""Adjusts Datasette's own views of a catalogue, where it has no hook for that."""

from __future__ import annotations

from typing import TYPE_CHECKING
from urllib.parse import parse_qs, unquote

from datasette.utils import tilde_decode

from catalog.formats.spreadsheet import defuse_rows
from catalog.web.adapters.asgi import App, Message, Receive, Send, raw_path
from catalog.web.adapters.detection import catalogue_names, is_large, refresh_schemas
from catalog.web.adapters.permissions import one_request

if TYPE_CHECKING:
    from datasette.app import Datasette


def _defusing(send: Send) -> Send:
    """Datasette sends a CSV body in whole rows."""
    is_csv = False

    async def defusing_send(message: Message) -> None:
        nonlocal is_csv
        if message["type"] == "http.response.start":
            kind = dict(message["headers"]).get(b"content-type", b"")
            is_csv = message["status"] == 200 and kind.startswith((b"text/plain", b"text/csv"))
        elif is_csv and message.get("body"):
            message = message | {"body": defuse_rows(message["body"].decode()).encode()}
        await send(message)

    return defusing_send


def wrap(datasette: Datasette, app: App) -> App:
    async def wrapped(scope: Message, receive: Receive, send: Send) -> None:
        path = raw_path(scope).removeprefix(datasette.setting("base_url")).removeprefix("/")
        if scope["type"] == "http" and not path.startswith("-/static"):
            await refresh_schemas(datasette)
        first, _, rest = path.partition("/")
        route = tilde_decode(unquote(first).partition(".")[0])
        for name in catalogue_names(datasette):
            if datasette.databases[name].route == route:
                query = scope["query_string"]
                if unquote(path).endswith(".csv") or b"csv" in parse_qs(query).get(b"_format", ()):
                    send = _defusing(send)
                elif rest and is_large(datasette, name) and b"_nosuggest=" not in query:
                    # Suggesting facets scans the table once for each column.
                    scope = scope | {"query_string": b"&".join(filter(None, (query, b"_nosuggest=1")))}
        with one_request():
            await app(scope, receive, send)

    return wrapped
