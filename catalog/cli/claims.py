"""`catalog claims`."""

from collections import Counter
from textwrap import fill
from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example, ReadDb, choose_catalogue
from catalog.cli.shared.options import Json
from catalog.wording.claims import KIND_MEANINGS, STALE_NOTICE, Place, by_place, chosen, place_summary
from ingest.claims import printed_subjects
from ingest.constructions import FAMILY_NAMES, check_family_name
from ingest.results import CLAIM_KINDS, VERDICTS, check_claim_kind, check_verdict

_REMARK_INDENT = " " * 8


def _show_place(place: Place) -> None:
    output.show(f"{place.family} {place.name}")
    for (heading, label), rows in place.subjects.items():
        output.show("  " + "  ".join(filter(None, (heading, label))))
        for claim in rows:
            values, _, remark = claim["computed"].partition(". ")
            output.show(f"    {claim['verdict']:12}  {claim['kind'] or '':10}  {claim['statement']}  -> {values}")
            if remark:
                output.show(fill(remark, 110, initial_indent=_REMARK_INDENT, subsequent_indent=_REMARK_INDENT))


def claims(
    family: Annotated[str | None, typer.Option(help="Only this family's paper.")] = None,
    verdict: Annotated[str | None, typer.Option(help=f"Only this verdict: {', '.join(VERDICTS)}.")] = None,
    kind: Annotated[str | None, typer.Option(help=f"Only this kind: {', '.join(CLAIM_KINDS)}.")] = None,
    db: ReadDb = None,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """List the papers' printed statements beside the computed values."""
    if family is not None:
        check_family_name(family)
    if verdict is not None:
        check_verdict(verdict)
    if kind is not None:
        check_claim_kind(kind)
    source = choose_catalogue(db, example)
    audited = source.catalog.claims(family)
    shown = chosen(audited, verdict, kind)
    if as_json:
        for claim in shown:
            output.show_json(claim)
    else:
        for place in by_place(shown):
            _show_place(place)
        for name, meaning in KIND_MEANINGS.items():
            if chosen(shown, None, name):
                output.say(f"{name}: {meaning}")
    output.say(place_summary(audited))
    if any(claim["kind"] is None for claim in audited):
        output.say(STALE_NOTICE)
    counts = Counter(claim["verdict"] for claim in audited)
    output.say(", ".join(f"{counts[name]} {name}" for name in VERDICTS))
    done = {(claim["family"], claim["reference"], claim["subject"]) for claim in audited}
    fields = {
        subject["q"]
        for name in ([family] if family else FAMILY_NAMES)
        for subject in printed_subjects(name)
        if (name, subject["reference"], subject["title"]) not in done
    }
    if fields:
        sizes = " ".join(f"--q {q}" for q in sorted(fields))
        output.say(f"To audit the rest: catalog ingest {sizes} --claims-only{source.db_option}")
    if not shown:
        raise typer.Exit(1)
