"""Runs Datasette on one catalogue."""

import errno
import socket
import sqlite3
from pathlib import Path
from urllib.parse import quote

import uvicorn
from datasette.app import Datasette
from datasette.database import Database

from catalog.store.file.connections import address
from ingest.errors import InputError

# Well past the longest text that is checked, so that a longer one gets a page that says so.
_MAX_REQUEST_BYTES = 4 << 20


def listen(host: str, port: int) -> socket.socket:
    """Bind first, so that a port in use gets a message and not a log of failures."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms for an ACK
        return listener
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(f"Port {port} is in use. Stop what uses it, or choose another with --port.") from None
        raise InputError(f"Cannot listen on {host}, port {port}: {error}. Check --host and --port.") from None


class _ReadOnlyFile(Database):  # type: ignore[misc]
    """Datasette's own class would misread a ? or # in the path, and could be asked to write."""

    def connect(self, write: bool = False) -> sqlite3.Connection:
        connection = sqlite3.connect(address(Path(self.path), "ro"), uri=True, check_same_thread=False)
        self._all_file_connections.append(connection)
        return connection


def datasette_of(path: Path, name: str, base_url: str, check: bool | None = None) -> Datasette:
    """The plugin loads through its entry point."""
    datasette = Datasette(
        settings={"base_url": quote(base_url, safe="/%:@+,=")}, metadata={"plugins": {"catalog": {"check": check}}}
    )
    datasette.add_database(_ReadOnlyFile(datasette, str(path.resolve())), name)
    datasette.remove_database("_memory")  # added to an instance that starts without files
    return datasette


def run(path: Path, name: str, base_url: str, listener: socket.socket, check: bool | None) -> None:
    app = datasette_of(path, name, base_url, check).app()
    config = uvicorn.Config(
        app,
        log_level="warning",
        lifespan="on",
        h11_max_incomplete_event_size=_MAX_REQUEST_BYTES,
        timeout_graceful_shutdown=2,
    )
    uvicorn.Server(config).run([listener])
