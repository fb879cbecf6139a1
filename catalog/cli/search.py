"""`catalog search`."""

import json
from collections.abc import Mapping
from typing import Annotated, cast

import typer

from catalog.cli.shared import output, report
from catalog.cli.shared.catalogues import begin_from_example
from catalog.cli.shared.engineering import say_encoders
from catalog.cli.shared.options import DEFAULT_DB, CodeType, Db, Jobs, Json, MaxDegree, MaxN, Scheduler, count_option
from catalog.cli.shared.ranking import show_codes
from catalog.cli.shared.running import Run, running
from catalog.cli.shared.search_reports import show_changes, show_estimates, standings
from catalog.cli.shared.searching import search_cells, search_open
from catalog.planning.refine import spectra_jobs
from catalog.planning.search import cells_with, ranking_jobs, unsearched
from catalog.store.catalog import Catalog
from catalog.store.schema.models import CodeRow
from catalog.store.schema.rows import SmallestRow
from catalog.store.schema.stored_code import as_shown
from catalog.store.summaries import exclusions
from ingest.algebra.validation import check_size
from ingest.cells import FIELD_SIZES, Cell, Parameters, check_field_size
from ingest.code_types import TYPES, misfit, obstacle, read_type
from ingest.domain import REGIONS, TYPED_REGIONS, Region, domain_cells, in_domain
from ingest.errors import require
from ingest.limits import MAX_SEARCH_CELLS, RECORD_BUDGET, SEARCH_BUDGET, check_budget, is_within
from ingest.results import DISTANCE_TARGETS, FREE_DISTANCE, Arguments
from ingest.search.jobs import TARGETS
from ingest.spectra.ranking import RANKINGS

_TARGETS = {name.replace("_", "-"): name for name in TARGETS if name not in TYPES}
_EVERY_FIELD_TO, _FIELD_STEP = 256, 1.1
_DISTANCE_SHARE = 0.5
_MAX_PARTS = 2000


def _parameter_sets(
    n: int | None, k: int | None, degree: int | None, max_n: int | None, max_degree: int | None
) -> list[Parameters]:
    require((n is None) != (max_n is None), "Give --n for one length, or --max-n for every length up to it.")
    require((degree is None) != (max_degree is None), "Give --degree for one degree, or --max-degree for all up to it.")
    longest, highest = n or max_n or 0, degree or max_degree or 0
    require(k is None or k < longest, f"k = {k} and n = {longest}, but a code needs k < n.")
    check_size(longest, highest)
    pairs = [(a, b) for a in range(n or 2, longest + 1) for b in range(1, a) if k in (None, b)]
    count = len(pairs) * (highest + 1 - (degree or 0))
    require(count <= MAX_SEARCH_CELLS, f"That is {count} cells, past the limit of {MAX_SEARCH_CELLS}. Ask for fewer.")
    return [(*pair, each) for pair in pairs for each in range(degree or 0, highest + 1)]


def _domain_cells(
    regions: tuple[Region, ...],
    n: int | None,
    k: int | None,
    degree: int | None,
    max_n: int | None,
    max_degree: int | None,
) -> list[Cell]:
    cells = (cell for cell in domain_cells(regions) if is_within(cell.n, cell.degree, max_n, max_degree))
    return [cell for cell in cells if n in (None, cell.n) and k in (None, cell.k) and degree in (None, cell.degree)]


def _search_ranking(run: Run, cells: list[Cell], options: Arguments) -> None:
    """First the free distance, where nobody has searched for it, and the bit errors that the stored codes lack."""
    with run.database.plain() as plain:
        fresh = unsearched(plain, cells)
    search_cells(run, fresh, options | {"target": FREE_DISTANCE, "budget": options["budget"] * _DISTANCE_SHARE}, 1)
    with run.database.reading() as connection:
        asked = set(cells)
        lacking = spectra_jobs(connection, RECORD_BUDGET, CodeRow.n.in_({cell.n for cell in cells if cell.q == 2}))
    run.new_jobs([job for job in lacking if Cell.of(json.loads(job.payload)) in asked])
    with run.database.plain() as plain:
        planned = ranking_jobs(plain, cells, options)
    if skipped := len(planned) - run.new_jobs(planned, "Searching"):
        output.say(f"{skipped} open cells were searched like this before. Another --seed or --budget tries them again.")


def _search_smallest_fields(
    run: Run, parameter_sets: list[Parameters], fields: list[int], options: Arguments, parts: int
) -> None:
    for q in fields:
        with run.database.reading() as connection:
            settled = {cell[1:] for cell in cells_with(connection, options["target"]) if cell.q <= q}
        if settled.issuperset(parameter_sets):
            return
        search_cells(
            run, [Cell(q, *parameters) for parameters in parameter_sets if parameters not in settled], options, parts
        )


def _fields_to_try(max_q: int | None) -> list[int]:
    """With no limit given, the large fields are too many to try them all."""
    if max_q is not None:
        return [q for q in FIELD_SIZES if q <= max_q]
    fields: list[int] = []
    for q in FIELD_SIZES:
        if q <= _EVERY_FIELD_TO or q.bit_count() == 1 or q >= _FIELD_STEP * fields[-1]:
            fields.append(q)
    return fields


def _nothing_found(catalog: Catalog, name: str, cells: list[Cell]) -> str:
    with catalog.database.reading() as connection:
        proofs = exclusions.unreached(connection)
    if name not in DISTANCE_TARGETS and all(exclusions.is_impossible(name, cell, proofs) for cell in cells):
        return report.RULED_OUT
    return "No such code was found, and none is ruled out. Try a larger --budget, another --seed or a larger field."


def search(
    q: Annotated[list[int] | None, typer.Option("--q", help="Field size; repeat for several.")] = None,
    n: Annotated[int | None, count_option("--n", "Length.", 2)] = None,
    k: Annotated[int | None, count_option("--k", "Dimension; by default every one.", 1)] = None,
    degree: Annotated[int | None, count_option("--degree", "Degree.")] = None,
    max_n: MaxN = None,
    max_degree: MaxDegree = None,
    domain: Annotated[
        bool, typer.Option("--domain", help="The cells of the domain that the other options allow.")
    ] = False,
    target: Annotated[str | None, typer.Option(help=f"What to look for: {', '.join(_TARGETS)}.")] = None,
    code_type: CodeType = None,
    max_q: Annotated[int | None, count_option("--max-q", "With a property and no --q: the last field.", 2)] = None,
    exhaustive: Annotated[bool, typer.Option("--exhaustive", help="Exhaustive search only.")] = False,
    estimate: Annotated[bool, typer.Option("--estimate", help="Say what each proof would cost, and run none.")] = False,
    only_open: Annotated[
        bool, typer.Option("--open", help="The open cells and smallest fields, best chances first.")
    ] = False,
    total: Annotated[float | None, typer.Option("--total", min=0, help="With --open: seconds for all of them.")] = None,
    parts: Annotated[
        int | None, typer.Option(min=1, max=_MAX_PARTS, help="Multiplies the budget. A proof is cut into parts anyway.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**62, help="Seed of the local search.")] = 0,
    budget: Annotated[float, typer.Option("--budget", min=0, help="Seconds for each cell.")] = SEARCH_BUDGET,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Search cells for better codes, or prove that there are none.

    With --target mds, strongly-mds or mdp and no --q, it looks for the smallest field that has such a code.
    With --target spectrum or profile, it looks for the best by that rank among the codes of the best free distance.
    """
    name = _TARGETS.get((target or FREE_DISTANCE).replace("_", "-"), "")
    require(name, f"There is no target {target!r}. Choose from {', '.join(_TARGETS)}.")
    if code_type is not None:
        require(name == FREE_DISTANCE, "With --type the target is the free distance. Leave out --target.")
        target = name = code_type = read_type(code_type)
    regions = TYPED_REGIONS if code_type else REGIONS
    require(only_open == (total is not None), "--open and --total go together, as in --open --total 3600.")
    if total is not None:
        require(
            not (exhaustive or estimate or name in RANKINGS), "--open takes no --exhaustive, --estimate or ranking."
        )
        check_budget(total)

        def is_chosen(cell: Cell) -> bool:
            has_field = cell.q in (q or [cell.q]) and cell.q <= (max_q or cell.q)
            fits = all(given in (None, value) for given, value in zip((n, k, degree), cell[1:], strict=True))
            return (
                has_field
                and fits
                and is_within(cell.n, cell.degree, max_n, max_degree)
                and (in_domain(cell, regions) or not domain)
            )

        begin_from_example(db)
        Catalog(db).database.upgrade()  # an older file has no typed rows, and its upgrade is no gain of the search
        before = standings(Catalog(db))
        with running(db, jobs, scheduler, as_json, create=False, is_result=False) as run:
            if not search_open(run, target and name, is_chosen, seed, total):
                output.say(f"{db} has no open cell or smallest field with those parameters.")
        show_changes(before, standings(Catalog(db)), code_type, as_json)
        return
    rank = name if name in RANKINGS else None
    q = q or ([2] if rank and not domain else None)
    require(q or domain or name not in DISTANCE_TARGETS, "Give the field with --q.")
    check_budget(budget)
    fields = sorted(set(q or _fields_to_try(max_q)))
    for size in fields:
        check_field_size(size)
    if domain:
        cells = [cell for cell in _domain_cells(regions, n, k, degree, max_n, max_degree) if not q or cell.q in q]
        require(cells, "No cell of the domain has those parameters. Leave out --domain to search others.")
        q = fields = sorted({cell.q for cell in cells})
        parameter_sets = sorted({cell[1:] for cell in cells})
    else:
        parameter_sets = _parameter_sets(n, k, degree, max_n, max_degree)
        cells = [Cell(size, *parameters) for size in fields for parameters in parameter_sets]
    if code_type:
        require(any(not misfit(name, cell) for cell in cells), f"No such code can be {name}: {misfit(name, cells[0])}.")
        if all(obstacle(name, cell) for cell in cells):
            output.fail(f"There is no such code: {next(obstacle(name, c) for c in cells if not misfit(name, c))}.")
    options = {"target": name, "seed": seed, "budget": min(budget, 1e9), "exhaustive": exhaustive}
    if estimate:
        require(q and not rank, "--estimate takes a field with --q, and no ranking as its target.")
        show_estimates(db, cells, options, jobs, scheduler, as_json)
        return
    parts = parts or 1
    with running(db, jobs, scheduler, as_json, is_result=False) as run:
        if rank:
            _search_ranking(run, cells, options)
        elif q:
            search_cells(run, cells, options, parts)
        else:
            _search_smallest_fields(run, parameter_sets, fields, options, parts)
    catalog, wanted, asked = Catalog(db), set(parameter_sets), set(cells)
    if q:
        flags: Arguments = {"type": code_type} if rank or name in DISTANCE_TARGETS else {name: True}
        tables = (
            catalog.table(size, n, k, degree, max_n=max_n, max_degree=max_degree, memory=None, rank=rank, **flags)
            for size in fields
        )
        found: list[Mapping[str, object]] = [code for table in tables for code in table if Cell.of(code) in asked]
    else:
        found = [row for row in catalog.smallest_fields(name) if Cell.of(row)[1:] in wanted]
    if not found:
        output.fail(_nothing_found(catalog, name, cells))
    if q:
        codes = [as_shown(code) for code in found]
        show_codes(codes, rank, as_json)
        say_encoders([] if as_json else codes)
    else:
        output.show_rows(cast(list[SmallestRow], found), report.FIELDS_HEADER, report.fields_row, as_json)
