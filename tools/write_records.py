"""Writes what `search` and `derive` have found into the package.   python -m tools.write_records CATALOGUE...

A code that no family builds is recorded if it is the best of a cell of the domain, by the default order or a rank; or
the best of a type, the example of a smallest field, or the holder of an optimum profile.

No code is ever dropped, since people cite labels. The lists of proofs and efforts are
written anew, so one of the catalogues must hold the present ones. A proof that already ships keeps its line, as a
catalogue may hold it from an older search; delete the line to record it again.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from math import inf
from pathlib import Path
from typing import Any

from catalog import Catalog
from catalog.store.reading import lookup
from catalog.store.reading.proofs import exhaustions, progress_of
from catalog.store.schema.plain import fetch
from catalog.store.schema.rows import ExhaustionRecord, ProfileRow, ShownCode
from catalog.store.schema.stored_code import as_shown, merit
from catalog.store.summaries import exclusions, profiles
from ingest.cells import Cell
from ingest.code_types import TYPES, CodeType
from ingest.code_types.systematic import SYSTEMATIC
from ingest.constructions.records import (
    EFFORTS,
    PROOFS,
    RECORDS,
    Record,
    RecordedProof,
    recorded_codes,
    recorded_proofs,
)
from ingest.domain import in_domain
from ingest.profiles import GREATER, Shape, profile_in
from ingest.properties import PROPERTIES
from ingest.results import FREE_DISTANCE, Question
from ingest.spectra.ranking import ODP, RANKINGS, Ranking


def _record(code: ShownCode) -> Record | None:
    """An inherited bound needs the parent, so `derive` makes such a code again."""
    origins = code["provenance"]
    is_found = all(origin["family"] in ("search", "derived", "records") for origin in origins)
    if not is_found or code["evidence"]["free_distance_lower"]["method"] == "descent":
        return None
    how = origins[0]["reference"]
    record = Record(label=code["label"], q=code["q"], found_by=f"derived: {how}" if origins[0]["parent"] else how)
    if len(code["generator"]) <= len(code["parity_check"]):
        record["generator"] = code["generator"]
    else:
        record["parity_check"] = code["parity_check"]
    return record


def _goes_deeper(proof: ExhaustionRecord, other: ExhaustionRecord) -> bool:
    """A proof that has shipped is kept beside a deeper one."""
    is_longer = proof["property"].startswith(f"{other['property']} ") and Cell.of(proof)[:3] == Cell.of(other)[:3]
    return is_longer and bool(profile_in(other["property"], GREATER)) and Question.of(other) not in recorded_proofs()


def _needed(proofs: Iterable[ExhaustionRecord]) -> list[ExhaustionRecord]:
    """Leaves out, dearest first, each proof that the bounds and the other proofs imply."""
    strongest = sorted(proofs, key=lambda proof: (-proof["unreached"], -proof["seconds"]))
    strongest = list({(Cell.of(proof), proof["property"]): proof for proof in strongest}.values())
    kept = [proof for proof in strongest if proof["property"] in (FREE_DISTANCE, *PROPERTIES)]
    for proof in sorted(kept, key=lambda proof: -proof["seconds"]):
        cell, others = Cell.of(proof), [other for other in kept if other is not proof]
        known = exclusions.proved_by(others)
        if proof["property"] == FREE_DISTANCE:
            is_implied = exclusions.cell_bound(cell, known)[0] < proof["unreached"]
        else:
            is_implied = exclusions.is_impossible(PROPERTIES[proof["property"]], cell, known)
        kept = others if is_implied else kept
    others = [proof for proof in strongest if proof["property"] not in (FREE_DISTANCE, *PROPERTIES)]
    return kept + [proof for proof in others if not any(_goes_deeper(other, proof) for other in others)]


def _write_lines(path: Path, rows: Iterable[Mapping[str, object]]) -> None:
    path.write_text("".join(json.dumps(row, separators=(",", ":")) + "\n" for row in rows), "utf-8")


def _recorded(catalog: Catalog, proof: ExhaustionRecord) -> RecordedProof:
    question = Question.of(proof)
    if shipped := recorded_proofs().get(question):
        return shipped
    with catalog.database.reading() as connection:
        progress = progress_of(connection, question)
    parts = sorted(progress.finished.values()) if progress else []
    return RecordedProof(
        question=list(question),
        search=str(proof["search"]),
        splits=progress.plan.splits if progress else [],
        candidates=[part.candidates for part in parts] or [proof["candidates"]],
        seconds=[round(part.seconds, 2) for part in parts] or [round(proof["seconds"], 2)],
    )


def _rank_winners(catalogs: Sequence[Catalog]) -> list[ShownCode]:
    leaders: dict[tuple[Cell, Ranking, CodeType | None], list[ShownCode]] = defaultdict(list)
    for catalog, (rank, kind) in product(catalogs, [*((rank, None) for rank in RANKINGS.values()), (ODP, SYSTEMATIC)]):
        with catalog.database.reading() as connection:
            for code in lookup.best_codes(connection, lookup.of_type({"degree >": 0}, kind), rank):
                leaders[Cell.of(code), rank, kind].append(as_shown(code))
    return [rank.first(sorted(codes, key=merit)) for (_, rank, _), codes in leaders.items()]


def _profile_depths(catalogs: Sequence[Catalog]) -> dict[str, tuple[ShownCode, int]]:
    """The codes that hold the greatest profiles where those are optimum, each with the last such depth."""
    best: dict[Shape, tuple[Catalog, list[ProfileRow]]] = {}
    for catalog in catalogs:
        with catalog.database.reading() as connection:
            for rows in profiles.tables(connection, (), {}):
                shape, rows = (
                    Shape(rows[0]["q"], rows[0]["n"], rows[0]["k"]),
                    [row for row in rows if row["is_optimal"]],
                )
                if rows and (shape not in best or len(rows) > len(best[shape][1])):
                    best[shape] = catalog, rows
    held = {row["label"]: (catalog, row["depth"]) for catalog, rows in best.values() for row in rows if row["depth"]}
    return {label: (as_shown(catalog.get(label) or {}), depth) for label, (catalog, depth) in held.items()}


def main(paths: Sequence[str]) -> None:
    best: dict[Cell, ShownCode] = {}
    examples, cells = list[ShownCode](), list[Mapping[str, Any]]()
    holders: dict[Question, tuple[Catalog, ExhaustionRecord]] = {}
    for catalog in map(Catalog, paths):
        with catalog.database.reading() as connection:
            rows, smallest = (fetch(connection, f"select * from {name}") for name in ("best_codes", "smallest_fields"))
            holders |= {Question.of(row): (catalog, row) for row in exhaustions(connection) if row["search"]}
            typed_rows = fetch(connection, "select * from best_typed_codes where label is not null")
        cells += [*rows, *(row for row in typed_rows if not TYPES[row["type"]].same_as)]
        for row in rows:
            code = as_shown(catalog.get(row["label"]) or {})
            best[Cell.of(row)] = min(code, best.get(Cell.of(row), code), key=merit)
        labels = {
            label for row in (*smallest, *typed_rows) for key, label in row.items() if key.endswith("label") and label
        }
        examples += [as_shown(catalog.get(str(label)) or {}) for label in labels]
    strongest = {question[:5]: question.unreached for question in sorted(holders, reverse=True)}
    if lost := [each for each in recorded_proofs() if strongest.get(each[:5], inf) > each.unreached]:
        sys.exit(f"The catalogues lack {len(lost)} shipped proofs. Name one that has all of `ingest --family records`.")
    catalogs = [Catalog(path) for path in paths]
    leaders = (code for code in (*best.values(), *_rank_winners(catalogs)) if in_domain(Cell.of(code)))
    deep = _profile_depths(catalogs)
    chosen = (*examples, *leaders, *(code for code, _ in deep.values()))
    found = {record["label"]: record for code in chosen if (record := _record(code))} | recorded_codes()
    for label, (_, depth) in deep.items():
        if label in found:
            found[label]["depth"] = max(depth, found[label].get("depth", 0))
    records = sorted(found.values(), key=lambda record: (*map(int, record["label"].split(".")[:4]), record["label"]))
    _write_lines(RECORDS, records)
    needed = sorted(map(Question.of, _needed(proof for _, proof in holders.values())))
    _write_lines(PROOFS, (_recorded(*holders[question]) for question in needed))
    closed = {(row.get("type"), Cell.of(row)) for row in cells if row["status"] == "optimal"}
    efforts = {
        (name := row.get("type", ""), Cell.of(row)): (
            name,
            *Cell.of(row),
            row["free_distance"],
            round(row["search_seconds"], 1),
        )
        for row in sorted(cells, key=lambda row: row["search_seconds"])
        if row["search_seconds"] >= 0.1 and (row.get("type"), Cell.of(row)) not in closed
    }
    table = [("type", *Cell._fields, "reached", "seconds"), *sorted(efforts.values())]
    EFFORTS.write_text("".join(",".join(map(str, row)) + "\n" for row in table), "utf-8")
    print(f"{len(records)} codes, {len(needed)} exhaustive searches and the effort on {len(efforts)} cells recorded.")


if __name__ == "__main__":
    main(sys.argv[1:])
