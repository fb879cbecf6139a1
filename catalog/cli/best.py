"""`catalog best`."""

from math import gcd
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from catalog.cli.shared import output, report
from catalog.cli.shared.catalogues import ChosenCatalogue, Example, ReadDb, choose_catalogue
from catalog.cli.shared.cell_notes import say_better_shipped, say_standing, say_undecided
from catalog.cli.shared.engineering import say_encoders
from catalog.cli.shared.options import CodeType, Json, MaxDegree, MaxN, count_option
from catalog.cli.shared.ranking import read_rate, say_without_bit_errors, show_codes
from catalog.formats import best_code_tables
from catalog.formats.best_code_tables import TABLES
from catalog.formats.octal import CONVENTION
from catalog.lazy import lazy_module
from catalog.store.example import with_shipped
from catalog.store.reading import lookup
from catalog.store.schema.rows import ShownCode
from catalog.store.schema.stored_code import as_shown
from catalog.store.summaries import typed
from catalog.store.summaries.status import UNSEARCHED, search_command
from catalog.wording import standing
from ingest.cells import Cell, check_cell, check_field_size
from ingest.code_types import TYPE_TITLES, flag_of, obstacle, read_type
from ingest.errors import require
from ingest.spectra.ranking import RANKINGS, SPECTRUM

if TYPE_CHECKING:
    from catalog.store import implied
else:
    implied = lazy_module("catalog.store.implied")  # imports SQLAlchemy and numpy

_LAYOUTS = ("table", "json", *TABLES)
_RANKS = ("default", *RANKINGS)


def _fail_untyped(
    source: ChosenCatalogue, name: str, q: int, n: int | None, k: int | None, degree: int | None
) -> NoReturn:
    cell = Cell(q, n, k, degree or 0) if n and k else Cell(q, 4, 2, 0)  # that rate allows every type
    if why := obstacle(name, cell):
        output.fail(f"There is no such code: {why}.")
    command = search_command(cell, name) if n and k else f"catalog search --type {name} --q {q} --domain"
    output.fail(f"No stored {TYPE_TITLES[name]} code matches. To look for one: {command}{source.db_option}")


def _fail_empty(
    source: ChosenCatalogue, q: int, n: int | None, k: int | None, degree: int | None, flags: dict[str, bool]
) -> NoReturn:
    if n is None or k is None or degree is None:
        output.fail(
            f"No stored code matches. `catalog ingest --q {q}` adds codes over GF({q}); `catalog search` finds more."
        )
    cell = source.catalog.cell(q, n, k, degree)
    cell["search_command"] += source.db_option
    wanted = [name for name, is_set in flags.items() if is_set]
    if set(wanted) & set(cell["ruled_out"]):
        output.fail(report.RULED_OUT)
    if wanted:
        target = wanted[-1].replace("_", "-")
        output.fail(f"No stored code matches. To look for one: {cell['search_command']} --target {target}")
    lines = []
    if found := implied.implied(with_shipped(source.catalog.database), Cell.of(cell)):
        route, bound = found.route, cell["upper_bound"]
        if route.parent != Cell.of(cell):  # a shipped code of the cell itself has been named already
            lines.append(f"{found.label}, {standing.implied_text(route.distance, route.parent, Cell.of(cell), bound)}")
        lines.append(f"To build that code, or a better one: {standing.derive_command(Cell.of(cell))}{source.db_option}")
    output.fail(report.empty_cell_report(cell, *lines))


def _show_derived(source: ChosenCatalogue, cell: Cell, layout: str) -> None:
    check_cell(*cell)
    if (code := implied.derived_code(with_shipped(source.catalog.database), cell)) is None:
        output.fail(f"No stored code leads to {cell}. To search it: {search_command(cell)}{source.db_option}")
    if layout == "json":
        output.show_json(code.to_dict())
    else:
        output.show(
            TABLES[layout]([as_shown(code)]).removesuffix("\n")
            if layout in TABLES
            else report.code_report(as_shown(code))
        )
    if code["status"] == UNSEARCHED:
        output.say(f"A better code may be easy to find: {search_command(cell)}{source.db_option}")


def _show_rate(codes: list[ShownCode], rank: str | None, layout: str) -> None:
    if layout == "json":
        for code in codes:
            output.show_json(best_code_tables.rate_record(code))
    elif layout in TABLES:
        output.show(best_code_tables.RATE_TABLES[layout](codes).removesuffix("\n"))
    else:
        q, n, k, _ = Cell.of(codes[0])
        is_shown = rank == SPECTRUM and k == 1 and q == 2
        show_codes(codes, None if is_shown else rank, False, best_code_tables.RATE_HEADER, best_code_tables.rate_row)
        if (common := gcd(n, k)) > 1:
            output.say(f"These have {k} inputs and {n} outputs; --rate {k // common}/{n // common} lists other codes.")
    if codes[0]["q"] == 2:
        output.say(f"Octal is in the {CONVENTION}. Bit errors are those at d_free, d_free + 1, ...")


def best(
    q: Annotated[int | None, typer.Option("--q", help="Field size; 2 with --rate or -K.")] = None,
    n: Annotated[int | None, count_option("--n", "Length.", 2)] = None,
    k: Annotated[int | None, count_option("--k", "Dimension.", 1)] = None,
    degree: Annotated[int | None, count_option("--degree", "Degree; 0 for block codes.")] = None,
    rate: Annotated[str | None, typer.Option(metavar="k/n", help="List the best code for each K, in octal.")] = None,
    constraint_length: Annotated[
        int | None,
        typer.Option("--constraint-length", "-K", min=1, max=10**6, help="For 2^(K - 1) states: the degree plus one."),
    ] = None,
    rank: Annotated[
        str | None, typer.Option(help=f"Among equal free distances: {', '.join(_RANKS)}. With --rate, spectrum.")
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
    require(layout in _LAYOUTS, f"There is no format {layout!r}. Choose from {', '.join(_LAYOUTS)}.")
    require(not as_json or layout not in TABLES, "Give --json or --format, not both.")
    layout = "json" if as_json else layout
    require(rank is None or rank in _RANKS, f"There is no rank {rank!r}. Choose from {', '.join(_RANKS)}.")
    if rate is not None:
        require(n is None and k is None, "Give --rate, or --n and --k, not both. The constraint length is -K.")
        n, k = read_rate(rate)
        rank = rank or SPECTRUM
    if q is None:
        require(rate or constraint_length, "Give the field with --q, or the rate of a binary code, as in --rate 1/2.")
        q = 2
    check_field_size(q)
    require(n is None or k is None or k < n, f"k = {k} and n = {n}, but a code needs k < n.")
    require(degree is None or max_degree is None, "Give --degree or --max-degree, not both.")
    if constraint_length is not None:
        require(degree in (None, constraint_length - 1), "K is the degree plus one. Give -K or --degree, not both.")
        degree = constraint_length - 1
    rank = rank if rank in RANKINGS else None
    source = choose_catalogue(db, example)
    flags = {"mds": mds, "strongly_mds": strongly_mds, "mdp": mdp}
    flags |= {"reverse_mdp": reverse_mdp, "complete_mdp": complete_mdp}
    if derive:
        is_plain = not any((code_type, max_n, *flags.values()))
        require(
            is_plain and None not in (n, k, degree), "--derive takes --q, --n, --k and --degree, and no other filter."
        )
        _show_derived(source, Cell(q, n or 0, k or 0, degree or 0), layout)
        return
    conditions = lookup.conditions(q, n, k, degree, max_n, max_degree, **flags)
    if code_type is not None:
        code_type = read_type(code_type)
        conditions = {**conditions, f"{flag_of(code_type)} =": 1}
    if rate and degree is None:
        conditions = {**conditions, "degree >": 0}
    with source.catalog.database.plain() as connection:
        codes = [as_shown(code) for code in typed.best_codes(connection, code_type, conditions, rank)]
    if reverse_mdp or complete_mdp or code_type:
        say_undecided(source, conditions)
    if not codes:
        say_better_shipped(source, conditions, [])
        if code_type:
            _fail_untyped(source, code_type, q, n, k, degree)
        _fail_empty(source, q, n, k, degree, flags)
    if rate:
        _show_rate(sorted(codes, key=Cell.of), rank, layout)
    elif layout in TABLES:
        output.show(TABLES[layout](codes).removesuffix("\n"))
    else:
        show_codes(codes, rank, layout == "json")
    if rank:
        say_without_bit_errors(source, conditions, codes)
    say_standing(source, conditions, codes)
    if layout == "table":
        say_encoders([] if rate else codes)
        output.say(f"Matrices and evidence: catalog show {codes[0]['label']}{source.db_option}")
