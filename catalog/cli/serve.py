"""`catalog serve`."""

import sys
from contextlib import suppress
from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.options import DEFAULT_DB, Db
from catalog.resources import example_catalogue
from catalog.store.file.database import Database
from catalog.web.adapters.consent import is_loopback
from catalog.web.server import listen, run
from ingest.errors import require


def serve(
    host: Annotated[str, typer.Option(help="Address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="Port; 0 picks a free one.")] = 8001,
    base_url: Annotated[str, typer.Option(help="Path prefix, when a proxy serves it under one.")] = "/",
    example: Annotated[bool, typer.Option("--example", help="Serve the example catalogue.")] = False,
    check: Annotated[
        bool | None,
        typer.Option("--check/--no-check", help="Certify the codes that visitors paste; by default on loopback only."),
    ] = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Browse and query the catalogue in a web browser, read-only."""
    if not example and not db.exists():
        missing = f"There is no catalogue at {db}."
        example = sys.stdin.isatty() and typer.confirm(f"{missing} Serve the example one?", default=True, err=True)
        require(
            example,
            f"{missing} Browse the example one with `catalog serve --example`, or make your own with "
            f"`catalog ingest --q 8 --db {db}`.",
        )
    path, name = (example_catalogue(), "catalog") if example else (db, db.stem)
    prefix = f"/{base_url.strip('/')}/".replace("//", "/")
    Database(path)
    with listen(host, port) as listener, suppress(KeyboardInterrupt):
        shown_host = f"[{host}]" if ":" in host else host
        what = "the example catalogue" if example else path
        output.say(f"Serving {what} at http://{shown_host}:{listener.getsockname()[1]}{prefix} until Ctrl-C.")
        run(path, name, prefix, listener, check if is_loopback(host) else bool(check))
