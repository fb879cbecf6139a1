"""Chooses the argument for a non-existence proof, and searches at random for a code where none can be finished."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import cycle, product
from operator import index

import numpy as np

from catalog.verify.algebra.arithmetic import MAX_UNROLLED, arithmetic
from catalog.verify.bounds.cell_bound import optimal_depth
from catalog.verify.bounds.formulas import formula_bound, mdp_depth, singleton, targets
from catalog.verify.bounds.profiles import is_well_formed, maximal, named_profile
from catalog.verify.bounds.types import SEARCHED_TYPES
from catalog.verify.engines.kernels import field_tables
from catalog.verify.engines.work import OutOfReachError
from catalog.verify.nonexistence.bands import BandSearch
from catalog.verify.nonexistence.columns import MAX_COLUMNS
from catalog.verify.nonexistence.common import (
    CodeSearch,
    Counterexample,
    CpuBudget,
    Exhaustion,
    ProofAttempt,
    TooLongError,
)
from catalog.verify.nonexistence.generators import GeneratorSearch
from catalog.verify.nonexistence.odp_codes import encoder_with
from catalog.verify.nonexistence.parity_checks import ParityCheckSearch
from catalog.verify.nonexistence.profiles import blocks_with
from catalog.verify.nonexistence.superregular import SuperregularSearch
from catalog.verify.nonexistence.systematic import SystematicSearch
from catalog.verify.nonexistence.typed import TypedSearch

DEFAULT_SECONDS = 15.0
_MAX_FIELD_SIZE, _MAX_LENGTH, _MAX_DEGREE, _MAX_SINGLETON = 1024, 256, 32, 100_000
_PROPERTIES = "free_distance", "strongly_mds", "mdp", "reverse_mdp", "complete_mdp", *SEARCHED_TYPES


@cache
def load_kernels() -> None:
    """Runs a tiny search of each kind, so that no budget pays for compiling."""
    for search in (GeneratorSearch(2, 2, (1,), 3), ParityCheckSearch(2, 2, (1,), 3), SuperregularSearch(2, 2, 1, 0)):
        search.exhaust(CpuBudget(1e9))


@cache
def load_profile_kernels() -> None:
    (listed,) = blocks_with(2, 2, 1, [2], CpuBudget(1e9), keeps_last=True)
    encoder_with(2, np.asarray(listed)[0], (1,), 9, CpuBudget(1e9))


def row_degrees(total: int, rows: int, least: int = 0) -> list[tuple[int, ...]]:
    """Every rising list of so many degrees with this sum, the most even first."""
    if rows == 1:
        return [(total,)]
    firsts = range(total // rows, least - 1, -1)
    return [(first, *rest) for first in firsts for rest in row_degrees(total - first, rows - 1, first)]


def _is_mdp(row: Exhaustion) -> bool:
    """Whether the property is MDP by another name."""
    if row.property == "free_distance":
        return row.degree == 0 and row.unreached == row.n - row.k + 1
    return row.degree == 0 or optimal_depth(row.property, row[:4]) is not None


def _mdp_distance(row: Exhaustion) -> int:
    return targets(row.n, row.k, row.degree)["is_mdp"][1]


def _follows_from_formulas(row: Exhaustion) -> bool:
    q, n, k, degree, name, unreached = row
    if name in SEARCHED_TYPES:
        return unreached > formula_bound(q, n, k, degree)
    implied = {"free_distance": unreached, "strongly_mds": singleton(n, k, degree)}.get(name, _mdp_distance(row))
    return implied > formula_bound(q, n, k, degree) or (name == "complete_mdp" and degree % (n - k) > 0)


def _searches(row: Exhaustion) -> Iterator[CodeSearch]:
    """Searches that between them cover the cell: one for each list of row degrees, the most even first."""
    q, n, k, degree, name, unreached = row
    rows = k if name == "strongly_mds" else min(k, n - k)
    if q > _MAX_FIELD_SIZE or n > _MAX_LENGTH or degree > _MAX_DEGREE:
        raise OutOfReachError
    if _is_mdp(row):
        yield SuperregularSearch(q, n, k, mdp_depth(n, k, degree))
    elif name == "complete_mdp":
        yield BandSearch(q, n, (degree // (n - k),) * (n - k), "parity check", is_complete=True)
    elif name == "reverse_mdp":
        for degrees in row_degrees(degree, rows):
            yield BandSearch(q, n, degrees, "generator" if rows == k else "parity check", is_complete=False)
    elif q ** (rows + degree) > MAX_COLUMNS:
        raise OutOfReachError
    elif name == "strongly_mds":  # here M = L + 1
        for degrees in row_degrees(degree, rows):
            yield GeneratorSearch(q, n, degrees, singleton(n, k, degree), horizon=mdp_depth(n, k, degree) + 2)
    else:
        for degrees in row_degrees(degree, rows):  # index() keeps a stored float out of the kernels
            yield (GeneratorSearch if rows == k else ParityCheckSearch)(q, n, degrees, index(unreached))


def _typed_searches(row: Exhaustion) -> Iterator[SystematicSearch | TypedSearch]:
    q, n, k, degree, name, unreached = row
    if q > MAX_UNROLLED or n > _MAX_LENGTH or (degree and q ** (n - k + degree) > MAX_COLUMNS):
        raise OutOfReachError
    if degree:
        yield from (TypedSearch(q, n, degrees, index(unreached), name) for degrees in row_degrees(degree, n - k))
    else:
        yield SystematicSearch(q, n, k, index(unreached), name)


def _stronger(row: Exhaustion) -> Iterator[Exhaustion]:
    """Rows whose counterexamples refute this one: over a subfield, and for a distance, MDP or of lower degree."""
    field = arithmetic(row.q)
    for q in (field.p**power for power in range(field.m, 0, -1) if field.m % power == 0):
        if row.property != "free_distance":
            yield row._replace(q=q)
            continue
        lower = [row._replace(q=q, degree=degree) for degree in range(min(row.degree, _MAX_DEGREE) + 1)]
        fitting = [each for each in lower if q ** (min(row.k, row.n - row.k) + each.degree) <= MAX_COLUMNS]
        yield from fitting[:-4:-2]
        enough = [each for each in lower if _mdp_distance(each) >= row.unreached]
        yield from (each._replace(property="mdp") for each in enough[:1])


def _search_at_random(row: Exhaustion, seconds: float) -> Counterexample | None:
    searches, rng = [], np.random.default_rng(0)
    for each in () if row.property in SEARCHED_TYPES else _stronger(row):
        with suppress(OutOfReachError):
            searches += [] if _follows_from_formulas(each) else [next(_searches(each))]
    budget = CpuBudget(seconds)
    for search in cycle(searches):
        with suppress(OutOfReachError):
            if found := search.try_random(budget, rng):
                return found
        if budget.spent() >= seconds:
            break
    return None


def _reprove_profile(row: Exhaustion, seconds: float) -> ProofAttempt:
    (q, n, k, degree, name, unreached), depth = row, None
    kind, profile = named_profile(name)
    with suppress(OutOfReachError):
        if kind == "profile" and [*profile[:-1], unreached] == maximal(n, k, len(profile)) and q <= _MAX_FIELD_SIZE:
            load_kernels()
            found = SuperregularSearch(q, n, k, degree).exhaust(CpuBudget(seconds))
            return ProofAttempt("refuted", found) if found else ProofAttempt("proved")
        load_profile_kernels()
        budget = CpuBudget(seconds)
        for done, listed in enumerate(blocks_with(q, n, k, profile, budget, kind == "odp")):
            if isinstance(listed, Counterexample):
                return ProofAttempt("refuted", listed)
            depth, last = done if kind == "profile" else None, listed
        for blocks, degrees in product(last, row_degrees(degree, k)) if kind == "odp" else ():
            if found := encoder_with(q, blocks, degrees, unreached, budget):
                return ProofAttempt("refuted", found)
        return ProofAttempt("proved")
    return ProofAttempt("out of reach", depth=depth)


def reprove(row: Exhaustion, seconds: float = DEFAULT_SECONDS) -> ProofAttempt:
    """Spends at most about so many seconds of CPU time. Raises CheckError if there is no such field."""
    arithmetic(row.q)
    if named_profile(row.property)[0] and 0 < row.k < row.n <= _MAX_LENGTH and is_well_formed(*row[1:]):
        return _reprove_profile(row, seconds)
    is_valid = 0 < row.k < row.n and row.degree >= 0 and row.unreached >= 2 and row.property in _PROPERTIES
    if not is_valid or singleton(row.n, row.k, row.degree) > _MAX_SINGLETON:
        return ProofAttempt("out of reach")
    if _follows_from_formulas(row):
        return ProofAttempt("proved")
    if row.q <= _MAX_FIELD_SIZE:
        field_tables(row.q)
    load_kernels()
    budget = CpuBudget(0.9 * seconds)
    searches = _typed_searches(row) if row.property in SEARCHED_TYPES else _searches(row)
    try:
        found = next(filter(None, (search.exhaust(budget) for search in searches)), None)
    except OutOfReachError as error:
        if not (found := _search_at_random(row, min(seconds / 3, seconds - budget.spent()))):
            return ProofAttempt("out of reach", seconds=error.seconds if isinstance(error, TooLongError) else None)
    return ProofAttempt("refuted", found) if found else ProofAttempt("proved")
