"""`catalog search`."""

from pathlib import Path
from typing import Annotated

import typer

from catalog.catalogue import Catalog
from catalog.cli.shared import output
from catalog.cli.shared.catalogues import ChosenCatalogue, begin_from_example, choose_catalogue
from catalog.cli.shared.listing import show_codes
from catalog.cli.shared.options import (
    DEFAULT_DB,
    CodeType,
    Db,
    Degree,
    Jobs,
    Json,
    Length,
    MaxDegree,
    MaxN,
    Scheduler,
    count_option,
)
from catalog.cli.shared.profile_tables import show_profiles
from catalog.cli.shared.progress import Terminal
from catalog.cli.shared.running import running
from catalog.formats import reports
from catalog.formats.encoder_facts import encoders_text
from catalog.planning.search import SearchOptions
from catalog.planning.selection import Selection
from catalog.running import searches
from catalog.running.estimates import estimates
from catalog.running.found import codes_found, profiles_found, smallest_fields_found
from catalog.running.open_search import Standings, search_open, standings
from catalog.running.run import workers_of
from catalog.store.file.database import Database
from catalog.store.schema.stored_code import as_shown
from ingest.cells import Cell
from ingest.errors import require
from ingest.limits import SEARCH_BUDGET, check_budget
from ingest.questions import question_text
from ingest.results import FREE_DISTANCE, Question
from ingest.search.targets import TARGET_CHOICES, target_named
from ingest.spectra.ranking import Ranking

_MAX_PARTS = 2000
_ESTIMATE_HEADER = ("to rule out", "search", "parts", "finished", "cost")


def _estimate_row(row: dict[str, object]) -> list[object]:
    plan = [row[key] or "-" for key in ("search", "parts")]
    return [question_text(Question.of(row)), *plan, row["finished_parts"], row["verdict"]]


def _span(ends: tuple[int, int] | None) -> str:
    return "none" if ends is None else str(ends[0]) if ends[0] == ends[1] else f"{ends[0]} to {ends[1]}"


def _show_changes(before: Standings, after: Standings, as_json: bool) -> None:
    changed = {key: ends for key, ends in after.items() if before.get(key) != ends}
    for key, ends in changed.items():
        name, q = key[:2]
        if as_json:
            row = dict(zip(("property", *Cell._fields), key, strict=True))
            output.show_json(row | {"before": before.get(key), "after": ends})
        else:
            kind = f"{name}, " * (name != FREE_DISTANCE)
            what = f"over GF({q}), {kind}free distance" if q else f"{kind}smallest field"
            output.show(f"{key[2:]} {what}: was {_span(before.get(key))}, is {_span(ends)}")
    settled = sum(low == high for low, high in changed.values())
    summary = f"{len(changed):,} entries changed, of which {settled:,} are now settled."
    (output.say if as_json else output.show)(summary if changed else "Nothing changed.")


def _show_found(db: Path, selection: Selection, as_json: bool) -> None:
    if selection.depth is not None:
        found = profiles_found(Database(db), selection)
        show_profiles(found, "json" if as_json else "table", ChosenCatalogue(Catalog(db), db).db_option)
    elif selection.is_any_field:
        rows = smallest_fields_found(Database(db), selection)
        output.show_rows(rows, reports.FIELDS_HEADER, reports.fields_row, as_json)
    else:
        codes, seeks = list(map(as_shown, codes_found(Database(db), selection))), selection.target.seeks
        show_codes(codes, seeks if isinstance(seeks, Ranking) else None, as_json)
        output.say(None if as_json else encoders_text(codes))


def search(
    q: Annotated[list[int] | None, typer.Option("--q", help="Field size; repeat for several.")] = None,
    n: Length = None,
    k: Annotated[int | None, count_option("--k", "Dimension; by default every one.", 1)] = None,
    degree: Degree = None,
    depth: Annotated[int | None, count_option("--depth", "With --target odp: settle d_0 to d_depth.")] = None,
    max_n: MaxN = None,
    max_degree: MaxDegree = None,
    domain: Annotated[
        bool, typer.Option("--domain", help="The cells of the domain that the other options allow.")
    ] = False,
    target: Annotated[str | None, typer.Option(help=f"What to look for: {TARGET_CHOICES}.")] = None,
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
    With --target odp, it proves the optimum distance profile to a --depth, or finds a --degree's best code that has it.
    """
    chosen = target_named(target, code_type)
    selection = Selection(chosen, q or (), n, k, degree, max_n, max_degree, max_q, domain, depth)
    options, is_ranking = (
        SearchOptions(chosen, seed, min(budget, 1e9), exhaustive, parts or 1),
        isinstance(chosen.seeks, Ranking),
    )
    require(only_open == (total is not None), "--open and --total go together, as in --open --total 3600.")
    check_budget(budget if total is None else total)
    if total is not None:
        require(not (exhaustive or estimate or is_ranking), "--open takes no --exhaustive, --estimate or ranking.")
        begin_from_example(db)
        Database(db).upgrade()  # an older file has no typed rows, and its upgrade is no gain of the search
        before = standings(Database(db), chosen)
        with running(db, jobs, scheduler, as_json, create=False, is_result=False) as run:
            if not search_open(run, chosen if target or code_type else None, selection.holds, seed, total):
                output.say(f"{db} has no open cell or smallest field with those parameters.")
        _show_changes(before, standings(Database(db), chosen), as_json)
        return
    cells = selection.cells  # refused before a file is made
    if estimate:
        is_one_proof = not (selection.is_any_field or is_ranking)
        require(is_one_proof, "--estimate takes a field with --q, and no ranking as its target.")
        database = choose_catalogue(None if db == DEFAULT_DB else db, example=False).catalog.database
        with workers_of(jobs, scheduler) as workers:
            rows = estimates(database, cells, options, workers, Terminal())
        output.show_rows(rows, _ESTIMATE_HEADER, _estimate_row, as_json)
        return
    with running(db, jobs, scheduler, as_json, is_result=False) as run:
        searches.search(run, selection, options)
    _show_found(db, selection, as_json)
