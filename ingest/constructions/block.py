"""One good block code of each size: a classical one, as in MacWilliams and Sloane (1977), or else a stored plan."""

import json
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from ingest.cells import Cell, check_cell
from ingest.constructions.block_plans import Plan, planned
from ingest.constructions.family import (
    Built,
    Family,
    Parameter,
    Promise,
    Recipe,
    condition,
    given,
    mds_promises,
    no_paper,
)
from ingest.domain import REGIONS
from ingest.lazy import deferred

with deferred():
    import numpy as np

    from ingest.algebra.code import Code
    from ingest.algebra.field import Field, field
    from ingest.algebra.linear import null_space
    from ingest.kernels.jit import Array

PLANS_FILE = Path(__file__).parent / "data" / "block_plans.jsonl"
_LEAST_LENGTH = 10
_MAX_INGESTED = 16


def default_length(q: int) -> int:
    """Up to this length every dimension has a code."""
    return max([_LEAST_LENGTH, *(region.max_n for region in REGIONS if q in region.fields and not region.only)])


@cache
def _plans() -> dict[tuple[int, int, int], Plan]:
    rows = map(json.loads, PLANS_FILE.read_text("utf-8").splitlines())
    return {
        (q, n, k): Plan(period, tuple(check), tuple(map(tuple, starts)), tuple(steps))
        for q, n, k, period, check, starts, steps in rows
    }


def _rational_curve(gf: Field, k: int) -> Array:
    """The q + 1 columns (1, t, ..., t^(k-1)), the last for t at infinity."""
    return np.column_stack([gf.vandermonde(np.arange(gf.q), range(k)), np.eye(k, dtype=gf.dtype)[-1]])


def _hyperoval(gf: Field) -> Array:
    """A conic and its nucleus."""
    return np.column_stack([_rational_curve(gf, 3), np.eye(3, dtype=gf.dtype)[1]])


def formula_name(q: int, n: int, k: int) -> str | None:
    """The classical construction that is optimal for this size, if there is one."""
    applies = {
        "repetition code": k == 1,
        "parity-check code": k == n - 1,
        "Reed-Solomon code": n <= q,
        "extended Reed-Solomon code": n == q + 1,
        "repeated simplex code": k == 2,
        "hyperoval code": q % 2 == 0 and n == q + 2 and k == 3,
        "dual hyperoval code": q % 2 == 0 and n == q + 2 and k == n - 3,
    }
    return next((name for name, holds in applies.items() if holds), None)


def _by_formula(gf: Field, n: int, k: int) -> Array:
    if k in (1, n - 1):
        ones = np.ones((1, n), gf.dtype)
        return ones if k == 1 else null_space(ones, gf.tables)
    if gf.is_large and n < gf.q:  # with consecutive roots, so that a theorem gives the distance
        return null_space(gf.vandermonde(gf.exp[:n], range(n - k)), gf.tables)
    if n <= gf.q + 1 or k == 2:
        return _rational_curve(gf, k)[:, np.arange(n) % (gf.q + 1)]
    return _hyperoval(gf) if k == 3 else null_space(_hyperoval(gf), gf.tables)


def _description(plan: Plan) -> str:
    kind = "constacyclic" if len(plan.starts) == 1 else "quasi-twisted"
    changes = [step if count == 1 else f"{step} {count} times" for step, count in Counter(plan.steps).items()]
    return ", ".join([f"{kind} [{plan.period * len(plan.starts)}, {len(plan.check)}] code", *changes])


def build(**arguments: Any) -> Built:
    q, n, k = given(arguments, "block", "q", "n", "k")
    check_cell(q, n, k, 0)
    gf = field(q)
    if name := formula_name(q, n, k):
        return Built(Code.from_generator(gf, np.ascontiguousarray(_by_formula(gf, n, k))), name)
    needs = f"n <= {max(default_length(q), q + 1)} or k = 1, 2 or n - 1 (`catalog search` takes any size)"
    condition((q, n, k) in _plans(), f"A block code over GF({q})", needs, f"n = {n} and k = {k}")
    plan = _plans()[q, n, k]
    details = {
        "period": plan.period,
        "check_polynomial": [*plan.check, 1],
        "starts": [list(start) for start in plan.starts],
        "steps": " ".join(plan.steps) or "none",
    }
    return Built(Code.from_generator(gf, np.ascontiguousarray(planned(gf, plan))), _description(plan), details)


def recipes(q: int, max_n: int | None) -> Iterator[Recipe]:
    for n in range(2, min(max_n or default_length(q), _MAX_INGESTED) + 1):
        for k in range(1, n):
            if formula_name(q, n, k) or (q, n, k) in _plans():
                yield Recipe(n, 0, {"q": q, "n": n, "k": k})


def promises(cell: Cell) -> Iterator[Promise]:
    """Its Reed-Solomon codes: those that ingest builds, and that of the cell's own size."""
    sizes = [*(recipe.arguments for recipe in recipes(cell.q, cell.n)), {"q": cell.q, "n": cell.n, "k": cell.k}]
    return mds_promises(((Cell(cell.q, a["n"], a["k"], 0), a) for a in sizes if a["n"] <= cell.q + 1), cell)


FAMILY = Family(
    name="block",
    summary="One good block code of each size: Reed-Solomon, hyperoval, simplex, constacyclic and quasi-twisted codes.",
    scope="every dimension to length 10, or 16 for q <= 4",
    parameters=(
        Parameter("q", "integer", "the field size"),
        Parameter("n", "integer", "the length"),
        Parameter("k", "integer", "the dimension"),
    ),
    build=build,
    recipes=recipes,
    source=no_paper("A classical construction of block codes"),
    promises=promises,
)
