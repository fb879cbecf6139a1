"""Holds the recorded searches against the stored codes. Only `--deep` repeats an exhaustive one."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping

from catalog.verify.algebra.arithmetic import expect
from catalog.verify.bounds.block_codes import gives, is_subfield
from catalog.verify.bounds.cell_bound import Cell, lacks_profile, leads_to
from catalog.verify.bounds.formulas import formula_bound, singleton, targets
from catalog.verify.bounds.profiles import named_profile
from catalog.verify.bounds.types import SEARCHED_TYPES, allows, divisor, has_type, searched_as
from catalog.verify.codes.certificate import Report
from catalog.verify.tables import profiles
from catalog.verify.tables.failures import SqlRow, cell_of, expect_amounts, expect_cell, failure

# The targets of the search whose effort counts for the free distance of a cell.
_DISTANCE_TARGETS = ("free_distance",)
# Each property, and the flag of the distance that its `unreached` gives.
_DECIDED_BY = {"strongly_mds": "is_strongly_mds", "mdp": "is_mdp", "reverse_mdp": "is_mdp", "complete_mdp": "is_mdp"}


def _reaches(code: SqlRow, searched: Cell, distance: int) -> bool:
    """By propagation rules, or as a terminated code."""
    (q, n, k, degree), lower = cell_of(code), code["free_distance_lower"]
    if lower < distance:
        return False
    if leads_to((q, n, k, degree), searched):
        return True
    _, length, dimension, memory = searched
    last = 0 if memory else (length - dimension + lower - distance - degree) // (n - k)
    terminated = ((q, n * blocks, k * blocks - degree, lower) for blocks in range(degree // k + 1, last + 1))
    return any(gives(block_code, (*searched[:3], distance)) for block_code in terminated)


def _has_property(code: SqlRow, searched: Cell, name: str) -> bool:
    """Itself, as its dual, or by what keeps the first column distances optimal."""
    _, n, k, degree = searched
    if code["n"] < n or not (code["is_mdp"] or code["is_strongly_mds"]):
        return False
    dimensions = (k, n - k) if name in ("mdp", "reverse_mdp") else (k,)
    if code.get(f"is_{name}") and (code["n"], code["degree"]) == (n, degree) and code["k"] in dimensions:
        return True
    held = (other for other in ("mdp", "strongly_mds") if code[f"is_{other}"])
    return any(lacks_profile(other, cell_of(code), {(searched, name): 0}) for other in held)


def check_exhaustion(row: SqlRow, by_field: Mapping[int, list[SqlRow]]) -> None:
    expect_cell(row)
    expect_amounts(row, "candidates", "seconds")
    cell, name, unreached = cell_of(row), row["property"], row["unreached"]
    codes = (code for q, codes in by_field.items() if is_subfield(q, cell[0]) for code in codes)
    if named_profile(name)[0]:
        profiles.check_exhaustion(row, by_field)
        return
    if name == "free_distance":
        is_distance = type(unreached) is int and 2 <= unreached <= singleton(*cell[1:])
        expect(is_distance, f"unreached is {unreached}, which is not from 2 to the Singleton bound")
        refuting = next((code for code in codes if _reaches(code, cell, unreached)), None)
    elif name in SEARCHED_TYPES:
        is_distance = type(unreached) is int and unreached >= 2 and unreached % divisor(name, cell) == 0
        expect(is_distance and allows(name, cell), "no search of that type asks for that")
        holders = (code for code in by_field.get(cell[0], ()) if has_type(code, name))
        lower = (code for code in holders if cell_of(code)[:3] == cell[:3] and code["degree"] <= cell[3])
        refuting = next((code for code in lower if code["free_distance_lower"] >= unreached), None)
    else:
        expect(name in _DECIDED_BY, "there is no such property")
        target = targets(*cell[1:])[_DECIDED_BY[name]][1]
        expect(unreached == target, f"unreached is {unreached}, but {name} asks for {target}")
        refuting = next((code for code in codes if _has_property(code, cell, name)), None)
    expect(refuting is None, f"the stored code {(refuting or {}).get('label')} refutes it")


def _question(row: SqlRow) -> tuple[object, ...]:
    return *cell_of(row), row["property"], row["unreached"]


def _check_plan(row: SqlRow) -> None:
    """It must ask what an exhaustion could. A code may have turned up since, which refutes no plan."""
    check_exhaustion({**row, "candidates": 0, "seconds": row["estimate"]}, {})
    splits = row["splits"]
    expect(splits and all(type(count) is int and count.bit_count() == 1 for count in splits), "splits is malformed")


def _check_part(row: SqlRow, plan: SqlRow | None) -> None:
    expect(plan is not None and plan["search"] == row["search"], "proof_plans has no plan for it by that search")
    expect(row["part"] in range(sum((plan or {})["splits"])), "its plan has no such part")
    expect_amounts(row, "candidates", "seconds")


def _check_whole(row: SqlRow, plan: SqlRow | None, parts: list[SqlRow]) -> None:
    """A long search has all the parts of one plan, and a short one is one part. An older row names no search."""
    expect(row.get("is_recorded", 0) in (0, 1), "is_recorded is no flag")
    expect_amounts(row, *["checker_seconds"] * (row.get("checker_seconds") is not None))
    if plan is None:
        expect(row.get("parts") == (row.get("search") and 1), "proof_plans has no plan for its parts")
        return
    count = sum(plan["splits"])
    expect(
        sorted(part["part"] for part in parts) == list(range(count)),
        f"proof_parts lacks some of the {count} parts in proof_plans",
    )
    candidates, is_recorded = sum(part["candidates"] for part in parts), max(part["is_recorded"] for part in parts)
    found = row["search"], row["parts"], row["candidates"], row["is_recorded"]
    expect(
        found == (plan["search"], count, candidates, is_recorded),
        "it is not what proof_plans and proof_parts add up to",
    )


def _check_search(row: SqlRow) -> None:
    expect_cell(row)
    expect_amounts(row, "reached", "seconds")
    expect(row["reached"] <= formula_bound(*cell_of(row)), f"no code of the cell reaches {row['reached']}")
    kind, _, arguments = row["job"].split(" ", 2)
    expect(kind in ("search", "plan", "parts", "recall"), "the job is no search")
    given = json.loads(arguments)
    name = searched_as(given.get("type") or given.get("target") or given.get("property") or "free_distance")
    expect(name in ([row["type"]] if "type" in row else _DISTANCE_TARGETS), f"the job is for {name}")
    for key, value in given.items():
        expect(key not in ("q", "n", "k", "degree", "reached") or row[key] == value, f"the job has {key} = {value}")


def check_searches(tables: Mapping[str, list[SqlRow]], sound_codes: list[SqlRow]) -> Iterator[Report]:
    by_field = defaultdict(list)
    for code in sound_codes:
        by_field[code["q"]].append(code)
    plans, parts = {_question(row): row for row in tables["proof_plans"]}, defaultdict(list)
    for row in tables["proof_plans"]:
        yield from failure("proof_plans", row, "plan", _check_plan, row)
    for row in tables["proof_parts"]:
        parts[_question(row)].append(row)
        yield from failure("proof_parts", row, "parts", _check_part, row, plans.get(_question(row)))
    for row in tables["exhaustions"]:
        yield from failure(
            "exhaustions", row, "parts", _check_whole, row, plans.get(_question(row)), parts[_question(row)]
        )
        yield from failure("exhaustions", row, "non-existence", check_exhaustion, row, by_field)
    for table in ("searches", "typed_searches"):
        for row in tables[table]:
            yield from failure(table, row, "effort", _check_search, row)
