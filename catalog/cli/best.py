"""`catalog best`."""

from collections.abc import Sequence
from math import gcd
from typing import Annotated

import typer

from catalog.answers import answer_for, answer_with
from catalog.cli.shared import output
from catalog.cli.shared.catalogues import ChosenCatalogue, Example, ReadDb, choose_catalogue
from catalog.cli.shared.listing import say_answer, show_codes
from catalog.cli.shared.options import (
    CodeType,
    Degree,
    Dimension,
    Json,
    Length,
    MaxDegree,
    MaxN,
    check_shape,
    chosen_layout,
)
from catalog.formats import best_code_tables, reports
from catalog.formats.best_code_tables import TABLES
from catalog.formats.encoder_facts import encoders_text
from catalog.formats.octal import CONVENTION
from catalog.store.example import better_shipped
from catalog.store.reading import lookup
from catalog.store.schema.plain import Conditions
from catalog.store.schema.rows import ShownCode
from catalog.store.schema.stored_code import as_shown
from catalog.store.summaries import typed
from catalog.store.summaries.status import UNSEARCHED, search_command
from catalog.wording.listings import shipped_text, status_texts
from ingest import code_types
from ingest.cells import Cell, check_cell, check_field_size, read_rate
from ingest.errors import InputError, require
from ingest.properties import PROPERTIES
from ingest.spectra.ranking import RANKINGS, SPECTRUM, Ranking

_LAYOUTS = ("table", "json", *TABLES)
_RANKS = ("default", *RANKINGS)


def _nothing_text(q: int, n: int | None, k: int | None, code_type: code_types.CodeType | None, options: str) -> str:
    """For a listing of more than one cell."""
    if code_type is None:
        remedy = f"`catalog ingest --q {q}{options}` adds codes over GF({q}); `catalog search` finds more."
        return f"No stored code matches. {remedy}"
    cell = Cell(q, n, k, 0) if n and k else Cell(q, 4, 2, 0)  # that rate allows every type
    if why := code_type.obstacle(cell):
        return f"There is no such code: {why}."
    command = search_command(cell, code_type) if n and k else f"catalog search --type {code_type.name} --q {q} --domain"
    return f"No stored {code_type.title} code matches. To look for one: {command}{options}"


def _say_undecided(source: ChosenCatalogue, given: Conditions) -> None:
    """A flag may only be undecided, as the newer ones are in a catalogue of an earlier release."""
    with source.catalog.database.reading() as connection:
        count = lookup.undecided_count(connection, given)
    if count:
        advice = f" `catalog refine{source.db_option}` tries to decide it." if source.path else ""
        output.say(f"That property is undecided for {count:,} more of the stored codes.{advice}")


def _say_without_bit_errors(source: ChosenCatalogue, conditions: Conditions, codes: Sequence[ShownCode]) -> None:
    with source.catalog.database.reading() as connection:
        lacking = lookup.cells_without_bit_errors(connection, conditions).intersection(map(Cell.of, codes))
    if lacking:
        where = "this cell" if len(codes) == 1 else f"{len(lacking):,} of these cells"
        advice = f" `catalog refine --q 2{source.db_option}` counts them." if source.path else ""
        output.say(
            f"Bit errors are missing in {where}, so the numbers of low-weight codewords stand in for them.{advice}"
        )


def _show_derived(source: ChosenCatalogue, cell: Cell, layout: str) -> None:
    if (code := source.catalog.best(*cell, derive=True)) is None:
        output.fail(f"No stored code leads to {cell}. To search it: {search_command(cell)}{source.db_option}")
    if layout == "json":
        output.show_json(code.to_dict())
    else:
        output.show(TABLES[layout]([as_shown(code)]) if layout in TABLES else reports.code_report(as_shown(code)))
    if code["status"] == UNSEARCHED:
        output.say(f"A better code may be easy to find: {search_command(cell)}{source.db_option}")


def _show_rate(codes: list[ShownCode], rank: Ranking | None, layout: str) -> None:
    if layout == "json":
        for code in codes:
            output.show_json(best_code_tables.rate_record(code))
    elif layout in TABLES:
        output.show(best_code_tables.RATE_TABLES[layout](codes))
    else:
        q, n, k, _ = Cell.of(codes[0])
        is_shown = rank is SPECTRUM and k == 1 and q == 2
        show_codes(codes, None if is_shown else rank, False, best_code_tables.RATE_HEADER, best_code_tables.rate_row)
        if (common := gcd(n, k)) > 1:
            output.say(f"These have {k} inputs and {n} outputs; --rate {k // common}/{n // common} lists other codes.")
    if codes[0]["q"] == 2:
        output.say(f"Octal is in the {CONVENTION}. Bit errors are those at d_free, d_free + 1, ...")


def _show_listing(codes: list[ShownCode], rank: Ranking | None, layout: str, *, is_rate: bool) -> None:
    if is_rate:
        _show_rate(sorted(codes, key=Cell.of), rank, layout)
    elif layout in TABLES:
        output.show(TABLES[layout](codes))
    else:
        show_codes(codes, rank, layout == "json")


def best(
    q: Annotated[int | None, typer.Option("--q", help="Field size; 2 with --rate or -K.")] = None,
    n: Length = None,
    k: Dimension = None,
    degree: Degree = None,
    rate: Annotated[str | None, typer.Option(metavar="k/n", help="List the best code for each K, in octal.")] = None,
    constraint_length: Annotated[
        int | None,
        typer.Option("--constraint-length", "-K", min=1, max=10**6, help="For 2^(K - 1) states: the degree plus one."),
    ] = None,
    rank: Annotated[
        str | None, typer.Option(help=f"How a cell's codes are ordered: {', '.join(_RANKS)}. With --rate, spectrum.")
    ] = None,
    max_n: MaxN = None,
    max_degree: MaxDegree = None,
    mds: Annotated[bool, typer.Option("--mds", help="Only MDS codes.")] = False,
    strongly_mds: Annotated[bool, typer.Option("--strongly-mds", help="Only strongly MDS codes.")] = False,
    mdp: Annotated[bool, typer.Option("--mdp", help="Only MDP codes.")] = False,
    reverse_mdp: Annotated[bool, typer.Option("--reverse-mdp", help="Only reverse MDP codes.")] = False,
    complete_mdp: Annotated[bool, typer.Option("--complete-mdp", help="Only complete MDP codes.")] = False,
    code_type: CodeType = None,
    derive: Annotated[
        bool, typer.Option("--derive", help="Build the best code that stored ones or a family imply. It is not stored.")
    ] = False,
    layout: Annotated[str, typer.Option("--format", help=f"{', '.join(_LAYOUTS)}.")] = "table",
    db: ReadDb = None,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """Print the best stored code of each matching cell, and say how well it was searched."""
    layout = chosen_layout(layout, as_json, _LAYOUTS)
    require(rank is None or rank in _RANKS, f"There is no rank {rank!r}. Choose from {', '.join(_RANKS)}.")
    if rate is not None:
        require(n is None and k is None, "Give --rate, or --n and --k, not both. The constraint length is -K.")
        k, n = read_rate(rate)
        rank = rank or SPECTRUM.name
    if q is None:
        require(rate or constraint_length, "Give the field with --q, or the rate of a binary code, as in --rate 1/2.")
        q = 2
    check_field_size(q)
    check_shape(n, k, degree, max_degree)
    if constraint_length is not None:
        require(degree in (None, constraint_length - 1), "K is the degree plus one. Give -K or --degree, not both.")
        degree = constraint_length - 1
    ranking, source = RANKINGS.get(rank or ""), choose_catalogue(db, example)
    flags, database = (mds, strongly_mds, mdp, reverse_mdp, complete_mdp), source.catalog.database
    properties = [each for each, is_set in zip(PROPERTIES.values(), flags, strict=True) if is_set]
    kind = None if code_type is None else code_types.type_named(code_type)
    cell = None if n is None or k is None or degree is None else Cell(q, n, k, degree)
    if derive:
        is_plain = not (kind or max_n or properties)
        if not (is_plain and cell):
            raise InputError("--derive takes --q, --n, --k and --degree, and no other filter.")
        _show_derived(source, cell, layout)
        return
    given = lookup.of_type(lookup.conditions(q, n, k, degree, max_n, max_degree, properties=properties), kind)
    given = {**given, "degree >": 0} if rate and degree is None else given
    with database.reading() as connection:
        stored = (typed.rate_table if rate else typed.best_codes)(connection, kind, given, ranking)
        systematic = lookup.cells_published_as_systematic(connection, given) if stored[1:] else set()
    if kind or any(each.implies for each in properties):
        _say_undecided(source, given)
    if codes := list(map(as_shown, stored)):
        _show_listing(codes, ranking, layout, is_rate=bool(rate))
    if ranking:
        _say_without_bit_errors(source, given, codes)
    if cell and not stored:
        say_answer(answer_for(database, check_cell(*cell), kind, properties), source)
        raise typer.Exit(1)
    if not cell:
        better = better_shipped(given, {Cell.of(c): c["free_distance_lower"] for c in codes}) if source.path else []
        output.say(shipped_text(better, codes))
    if not stored:
        output.fail(_nothing_text(q, n, k, kind, source.db_option))
    if len(stored) == 1:
        say_answer(answer_with(database, stored[0], kind, properties), source)
    else:
        output.say(*status_texts(codes, set(map(Cell.of, better)), systematic, kind, source.db_option))
    if layout == "table":
        output.say(None if rate else encoders_text(codes))
        output.say(f"Matrices and evidence: catalog show {codes[0]['label']}{source.db_option}")
