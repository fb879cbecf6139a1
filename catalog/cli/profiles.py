"""`catalog profiles`."""

from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example, ReadDb, choose_catalogue
from catalog.cli.shared.options import Dimension, Json, Length, MaxN, check_shape, chosen_layout, count_option
from catalog.cli.shared.profile_tables import LAYOUTS, show_profiles
from catalog.store.summaries.profiles import tables
from catalog.wording.profiles import search_command
from ingest.cells import check_field_size
from ingest.errors import require
from ingest.profiles import Shape


def profiles(
    q: Annotated[list[int] | None, typer.Option("--q", help="Field size; repeat for several.")] = None,
    n: Length = None,
    k: Dimension = None,
    depth: Annotated[int | None, count_option("--depth", "The last depth to list.")] = None,
    max_n: MaxN = None,
    layout: Annotated[str, typer.Option("--format", help=f"{', '.join(LAYOUTS)}.")] = "table",
    db: ReadDb = None,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """Print the best column distances of a rate and field, and how deep they are proved optimum."""
    layout = chosen_layout(layout, as_json, LAYOUTS)
    require(q or n, "Give a field with --q, or a length with --n, as in --q 2 --n 2 --k 1.")
    check_shape(n, k)
    for size in q or ():
        check_field_size(size)
    source = choose_catalogue(db, example)
    with source.catalog.database.reading() as connection:
        found = tables(connection, q or (), {"n =": n, "k =": k, "n <=": max_n}, depth)
    if not found:
        shape = Shape(q[0] if q else 2, n or (k or 1) + 1, k or 1)
        output.fail(f"No stored code matches. To look for one: {search_command(shape, depth or 4)}{source.db_option}")
    show_profiles(found, layout, source.db_option)
