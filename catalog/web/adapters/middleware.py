"""Adjusts Datasette's own views of a catalogue, where it has no hook for that."""

from __future__ import annotations

from typing import TYPE_CHECKING
from urllib.parse import parse_qs, unquote

from datasette.utils import tilde_decode

from catalog.formats.tables import defuse_rows
from catalog.web.adapters.asgi import App, Message, Receive, Send, raw_path
from catalog.web.adapters.detection import catalogue_names, is_large, refresh_schemas, schema_of
from catalog.web.adapters.permissions import one_request
from catalog.web.adapters.whole_csv import asks_for_all, whole_results

if TYPE_CHECKING:
    from datasette.app import Datasette

_VIEW, _QUERY = "quantum_codes", "dual_containing_codes"
_OF_A_TABLE = ("_view", "_sort", "_sort_desc", "_facet", "_next", "_col", "_nocol", "_where", "_filter_column")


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


def _with_option(scope: Message, option: bytes) -> Message:
    return scope | {"query_string": b"&".join(filter(None, (scope["query_string"], option)))}


def _for_quantum_codes(datasette: Datasette, name: str, scope: Message, query: dict[str, list[str]]) -> Message:
    """The view has the name that a canned query had before it. Whoever asks as for that query still gets it."""
    path = raw_path(scope)
    if _VIEW in (datasette.metadata("queries", database=name, fallback=False) or {}):
        return scope
    is_browsing = any(key in _OF_A_TABLE or (key != "q" and key[:1] != "_") for key in query)
    if _VIEW in schema_of(datasette, name).columns and (is_browsing or (path.endswith(_VIEW) and "q" not in query)):
        return scope if "_view" in query else _with_option(scope, b"_view=1")  # which the page's links keep
    path = _QUERY.join(path.rsplit(_VIEW, 1))
    return scope | {"path": unquote(path), "raw_path": path.encode("latin-1")}


def wrap(datasette: Datasette, app: App) -> App:
    async def wrapped(scope: Message, receive: Receive, send: Send) -> None:
        path = raw_path(scope).removeprefix(datasette.setting("base_url")).removeprefix("/")
        if scope["type"] == "http" and not path.startswith("-/static"):
            await refresh_schemas(datasette)
        first, _, rest = path.partition("/")
        route, is_whole = tilde_decode(unquote(first).partition(".")[0]), False
        for name in (name for name in catalogue_names(datasette) if datasette.databases[name].route == route):
            query = parse_qs(scope["query_string"].decode("latin-1"), keep_blank_values=True)
            if rest.partition(".")[0] == _VIEW:
                scope = _for_quantum_codes(datasette, name, scope, query)
            if unquote(path).endswith(".csv") or "csv" in query.get("_format", ()):
                send, is_whole = _defusing(send), asks_for_all(query) and datasette.setting("allow_csv_stream")
                scope = _with_option(scope, b"_stream=on") if is_whole and "_stream" not in query else scope
            elif rest and is_large(datasette, name) and "_nosuggest" not in query:
                scope = _with_option(scope, b"_nosuggest=1")  # suggesting facets scans the table once for each column
        with one_request(), whole_results(is_whole):
            await app(scope, receive, send)

    return wrapped
