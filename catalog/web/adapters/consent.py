"""Whether a visitor may have codes checked, which costs the owner's CPU time."""

from __future__ import annotations

from contextlib import suppress
from ipaddress import ip_address
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

if TYPE_CHECKING:
    from datasette import Request
    from datasette.app import Datasette

_PROXY_HEADERS = {"forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip"}


def is_loopback(host: str | None) -> bool:
    with suppress(ValueError):
        return host == "localhost" or ip_address(host or "").is_loopback
    return False


def may_check(datasette: Datasette, request: Request) -> bool:
    """As the owner has set it. By default, only for a visitor on this machine who came through no proxy."""
    if (setting := (datasette.plugin_config("catalog") or {}).get("check")) is not None:
        return setting is True
    hosts = [(request.scope.get(end) or [None])[0] for end in ("client", "server")]
    with suppress(ValueError):
        is_direct = datasette.setting("base_url") == "/" and _PROXY_HEADERS.isdisjoint(request.headers)
        return is_direct and all(map(is_loopback, (*hosts, urlsplit(f"//{request.host}").hostname)))
    return False
