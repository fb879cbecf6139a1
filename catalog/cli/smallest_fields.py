"""`catalog smallest-fields`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example, ReadDb, choose_catalogue
from catalog.cli.shared.options import (
    Degree,
    Dimension,
    Json,
    Length,
    MaxDegree,
    MaxN,
    check_shape,
    chosen_layout,
)
from catalog.formats import smallest_field_tables
from catalog.store.constructed import Construction, over_smaller_fields
from catalog.store.summaries import field_sizes
from ingest.constructions import families
from ingest.properties import PROPERTIES, PROPERTY_CHOICES, Property, property_named

_LAYOUTS = ("table", "json", "csv", "latex")


def _show_constructions(offers: Sequence[tuple[Property, Construction]], as_json: bool) -> None:
    output.say("No such code is stored. These are the smallest fields over which a family's theorem gives one.")
    rows = [
        {**built.promise.cell.as_key(), "property": each.name, "family": built.family.name, "command": built.command}
        for each, built in offers
    ]
    header = ["property", "q", "family", "command"]
    output.show_rows(rows, header, lambda row: [row[key] for key in header], as_json)


def smallest_fields(
    n: Length = None,
    k: Dimension = None,
    degree: Degree = None,
    max_n: MaxN = None,
    max_degree: MaxDegree = None,
    properties: Annotated[list[str] | None, typer.Option("--property", help=f"{PROPERTY_CHOICES}; repeatable.")] = None,
    proved: Annotated[
        bool | None, typer.Option("--proved/--open", help="Only entries that are proved smallest, or only the others.")
    ] = None,
    layout: Annotated[str, typer.Option("--format", help=f"{', '.join(_LAYOUTS)}.")] = "table",
    db: ReadDb = None,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """Print the smallest field with a stored code of each property, and what is still open."""
    layout = chosen_layout(layout, as_json, _LAYOUTS)
    check_shape(n, k, degree, max_degree)
    asked = list(dict.fromkeys(map(property_named, properties or PROPERTIES)))
    source = choose_catalogue(db, example)
    tests = {"n =": n, "k =": k, "degree =": degree, "n <=": max_n, "degree <=": max_degree}
    with source.catalog.database.reading() as connection:
        stored = field_sizes.read(connection, tests)
    stored = [row for row in stored if PROPERTIES.get(row["property"]) in asked]
    rows = [row for row in stored if proved in (None, row["is_proved_smallest"])]
    beyond = over_smaller_fields((n, k, degree), asked, stored) if n and k and degree and proved is None else []
    if beyond and not stored:
        _show_constructions(beyond, layout == "json")
        return
    output.say(
        *(f"{each.title} needs no more than GF({built.promise.cell.q}): {built.command}" for each, built in beyond)
    )
    if stored and not rows:
        output.fail(f"{'No' if proved else 'Every'} matching entry is proved smallest.")
    if not rows and n and k and degree and all(each.obstacle(n, k, degree) for each in asked):
        output.fail(f"No field has such a code: {asked[0].obstacle(n, k, degree)}.")
    if not rows:
        parameters = (
            f"--n {n or max_n or (k or 2) + 1}{f' --k {k}' if k else ''} --degree {1 if degree is None else degree}"
        )
        command = f"catalog search {parameters} --target {asked[0].option}{source.db_option}"
        output.fail(f"No stored code matches. To look for one: {command}")
    if layout == "json":
        for row in rows:
            output.show_json(row)
    elif layout == "csv":
        output.show(smallest_field_tables.as_csv(rows))
    else:
        # A row of these tables is shown whole, or an entry that was left out would read as none stored.
        parameter_sets = {(row["n"], row["k"], row["degree"]) for row in rows}
        whole = [row for row in stored if (row["n"], row["k"], row["degree"]) in parameter_sets]
        if layout == "latex":
            output.show(smallest_field_tables.as_latex(whole, asked))
        else:
            output.show(output.aligned(smallest_field_tables.as_cells(whole, asked)))
            output.say(f"{smallest_field_tables.LEGEND} --json gives the labels.")
            if not (n and k and degree):
                formulas = [(family.name, family.field_size) for family in families() if family.field_size]
                output.say("Beyond the stored shapes, the families give:", output.aligned(formulas, "  "))
