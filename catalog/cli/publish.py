"""`catalog publish`."""

from pathlib import Path
from typing import Annotated

import typer

from catalog.catalogue import Catalog
from catalog.cli.shared import output
from catalog.cli.shared.options import DEFAULT_DB, Db, Jobs
from catalog.cli.shared.progress import Terminal
from catalog.resources import example_catalogue
from catalog.web.publishing import whole_site
from ingest.errors import require
from ingest.kernels.budget import available_cores


def publish(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="New, empty, or written by this command before.")],
    url: Annotated[str, typer.Option("--url", metavar="URL", help="Where the site will be, for citations.")],
    project: Annotated[str | None, typer.Option(metavar="URL", help="The program's repository, to link to.")] = None,
    example: Annotated[bool, typer.Option("--example", help="Publish the example catalogue.")] = False,
    jobs: Jobs = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Write the site as static files, for any web host."""
    require(example or db.exists(), f"There is no catalogue at {db}. Name one with --db, or give --example.")
    catalog = Catalog(example_catalogue() if example else db)
    site = whole_site.publish(catalog, folder, url, jobs or available_cores(), Terminal(), project)
    output.show(f"{folder}: edition {site.edition}, {site.files:,} files, {site.size / 1e6:,.1f} MB")
