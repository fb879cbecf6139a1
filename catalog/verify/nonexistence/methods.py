"""Chooses the argument for a non-existence proof, and searches at random for a code where none can be finished."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, lru_cache, partial
from itertools import cycle, product
from operator import index

import numpy as np

from catalog.verify.algebra.arithmetic import MAX_UNROLLED, arithmetic
from catalog.verify.bounds.cell_bound import optimal_depth
from catalog.verify.bounds.formulas import formula_bound, mdp_depth, singleton, targets
from catalog.verify.bounds.profiles import is_well_formed, maximal, named_profile
from catalog.verify.bounds.types import SEARCHED_TYPES
from catalog.verify.engines.work import OutOfReachError
from catalog.verify.nonexistence.bands import BandSearch
from catalog.verify.nonexistence.block_codes import MAX_SYMBOLS, BlockCodeSearch
from catalog.verify.nonexistence.columns import MAX_COLUMNS, MAX_LISTED
from catalog.verify.nonexistence.common import (
    CodeSearch,
    CompleteSearch,
    Counterexample,
    CpuBudget,
    Exhaustion,
    ProofAttempt,
    TooLongError,
)
from catalog.verify.nonexistence.generators import GeneratorSearch
from catalog.verify.nonexistence.odp_codes import OdpSearch
from catalog.verify.nonexistence.parity_checks import ParityCheckSearch
from catalog.verify.nonexistence.profiles import ProfileSearch
from catalog.verify.nonexistence.rate_half import LONG_DEGREES, RateHalfSearch
from catalog.verify.nonexistence.superregular import SuperregularSearch
from catalog.verify.nonexistence.systematic import SystematicSearch
from catalog.verify.nonexistence.typed import LcdSearch, TypedSearch
from catalog.verify.nonexistence.unknowns import MinorSearch

_MAX_FIELD_SIZE, _MAX_LENGTH, _MAX_DEGREE, _MAX_SINGLETON = 1024, 256, 32, 100_000
_PROPERTIES = "free_distance", "strongly_mds", "mdp", "reverse_mdp", "complete_mdp"
_LONG_LENGTHS = range(14, 100)  # of block codes


@cache
def _load_kernels(kind: type) -> None:
    """Runs a tiny search of that kind, so that no budget pays for compiling."""
    tiny: dict[type, Callable[[], CompleteSearch]] = {
        RateHalfSearch: partial(RateHalfSearch, 2, 2, (6,), 11),
        GeneratorSearch: partial(GeneratorSearch, 2, 2, (1,), 3),
        ParityCheckSearch: partial(ParityCheckSearch, 2, 2, (1,), 3),
        MinorSearch: partial(SuperregularSearch, 2, 2, 1, 0),
        BlockCodeSearch: partial(BlockCodeSearch, 2, 2, 1, 2),
        ProfileSearch: partial(ProfileSearch, 2, 2, 1, [2, 3]),
        OdpSearch: partial(OdpSearch, 2, 2, [2, 3], [(1,)], 9),
    }
    for search in [make() for base, make in tiny.items() if issubclass(kind, base)]:
        search.exhaust(CpuBudget(1e9))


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


def _suits_generators(row: Exhaustion) -> bool:
    """They prune better than parity checks, up to rate 1/2, and with at most four rows up to rate 2/3."""
    q, n, k, degree = row[:4]
    return 2 * k <= n or (degree > 0 and k <= min(4, n - 2) and 3 * k <= 2 * n and q ** (k + degree) <= MAX_LISTED)


def _searches(row: Exhaustion) -> Iterator[CodeSearch]:
    """Searches that between them cover the cell: one for each list of row degrees, the most even first."""
    q, n, k, degree, name, unreached = row
    rows = k if name == "strongly_mds" or (name == "free_distance" and _suits_generators(row)) else min(k, n - k)
    if q > _MAX_FIELD_SIZE or n > _MAX_LENGTH or degree > _MAX_DEGREE:
        raise OutOfReachError
    if _is_mdp(row):
        yield SuperregularSearch(q, n, k, mdp_depth(n, k, degree))
    elif name == "complete_mdp":
        yield BandSearch(q, n, (degree // (n - k),) * (n - k), "parity check", is_complete=True)
    elif name == "reverse_mdp":
        for degrees in row_degrees(degree, rows):
            yield BandSearch(q, n, degrees, "generator" if rows == k else "parity check", is_complete=False)
    elif name == "free_distance" and (q, n) == (2, 2) and degree in LONG_DEGREES:
        yield RateHalfSearch(q, n, (degree,), index(unreached))
    elif q ** (rows + degree) > MAX_COLUMNS:
        raise OutOfReachError
    elif name == "strongly_mds":  # here M = L + 1
        for degrees in row_degrees(degree, rows):
            yield GeneratorSearch(q, n, degrees, singleton(n, k, degree), horizon=mdp_depth(n, k, degree) + 2)
    else:
        for degrees in row_degrees(degree, rows):  # index() keeps a stored float out of the kernels
            yield (GeneratorSearch if rows == k else ParityCheckSearch)(q, n, degrees, index(unreached))


def _typed_searches(row: Exhaustion) -> Iterator[CompleteSearch]:
    q, n, k, degree, name, unreached = row
    is_by_generator = name == "lcd" and q <= 3 and _suits_generators(row)
    size = q ** ((k if is_by_generator else n - k) + degree)
    if q > MAX_UNROLLED or n > _MAX_LENGTH or (degree and size > MAX_LISTED):
        raise OutOfReachError
    if not degree and (2 * k < 5 * (n - k) or size > MAX_LISTED):
        yield SystematicSearch(q, n, k, index(unreached), name)
    elif is_by_generator:
        for length, degrees in product(range(n, k, -1), row_degrees(degree, k)):
            yield LcdSearch(q, length, degrees, index(unreached))
    else:
        yield from (TypedSearch(q, n, degrees, index(unreached), name) for degrees in row_degrees(degree, n - k))


@lru_cache(maxsize=1)  # so that a process prepares them once for all its parts
def _complete_searches(row: Exhaustion) -> list[CompleteSearch]:
    (q, n, k, degree, name, unreached), (kind, profile) = row, named_profile(row.property)
    if kind == "odp":
        return [OdpSearch(q, n, profile, row_degrees(degree, k), index(unreached))]
    if kind:
        is_maximal = [*profile[:-1], unreached] == maximal(n, k, len(profile)) and q <= _MAX_FIELD_SIZE
        return [SuperregularSearch(q, n, k, degree) if is_maximal else ProfileSearch(q, n, k, profile)]
    if name in SEARCHED_TYPES:
        return list(_typed_searches(row))
    is_long_block_code = not degree and n in _LONG_LENGTHS and q <= MAX_UNROLLED and n * q ** (k - 1) <= MAX_SYMBOLS
    if name == "free_distance" and is_long_block_code:
        return [BlockCodeSearch(q, n, k, index(unreached))]
    return list(_searches(row))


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


def search_at_random(row: Exhaustion, seconds: float) -> Counterexample | None:
    searches, rng = [], np.random.default_rng(0)
    for each in _stronger(row) if _is_valid(row) and row.property in _PROPERTIES else ():
        with suppress(OutOfReachError):
            searches += [] if _follows_from_formulas(each) else [next(_searches(each))]
    for search in searches:
        _load_kernels(type(search))
    budget = CpuBudget(seconds)
    for search in cycle(searches):
        with suppress(OutOfReachError):
            if found := search.try_random(budget, rng):
                return found
        if budget.spent() >= seconds:
            break
    return None


def _is_valid(row: Exhaustion) -> bool:
    if named_profile(row.property)[0]:
        return 0 < row.k < row.n <= _MAX_LENGTH and is_well_formed(*row[1:])
    is_asked = 0 < row.k < row.n and row.degree >= 0 and row.unreached >= 2
    is_known = row.property in (*_PROPERTIES, *SEARCHED_TYPES)
    return is_asked and is_known and singleton(row.n, row.k, row.degree) <= _MAX_SINGLETON


def search_completely(row: Exhaustion, seconds: float, part: int | None = None) -> ProofAttempt:
    """The whole search, or one of its parts, in about so many seconds of CPU.

    Raises CheckError if there is no such field.
    """
    arithmetic(row.q)
    if not _is_valid(row):
        return ProofAttempt("out of reach", is_too_large=True)
    if not named_profile(row.property)[0] and _follows_from_formulas(row):
        return ProofAttempt("proved", seconds=0.0)
    try:
        searches = _complete_searches(row)
        _load_kernels(type(searches[0]))
        budget = CpuBudget(seconds, part)
        found = next(filter(None, (search.exhaust(budget) for search in searches)), None)
    except TooLongError as error:
        return ProofAttempt("out of reach", seconds=error.seconds)
    except OutOfReachError:
        return ProofAttempt("out of reach", is_too_large=True)
    return ProofAttempt("refuted" if found else "proved", found, budget.spent())
