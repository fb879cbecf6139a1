"""Which exhaustive searches answer a question, and how a long one is cut into parts.

A search's name ends in its version. Raise that with any change to what a part covers or counts, since the parts of
two versions must never add up to a proof. A finished proof stands, unless a migration deletes it. Even a
constant that looks like a timing can move the border of a part, so a test ties the constants to the versions.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from math import inf
from typing import NamedTuple

from ingest.algebra.code import Code
from ingest.algebra.field import field
from ingest.bounds import singleton_bound
from ingest.cells import Cell
from ingest.code_types import CodeType, Sieve
from ingest.kernels.budget import cpu_clock
from ingest.kernels.jit import Array
from ingest.kernels.meter import TESTED, charge, new_meter, part_of
from ingest.limits import MAX_SMALL_FIELD
from ingest.profiles import GREATER, Shape, profile_in
from ingest.properties import MDP, Property
from ingest.questions import Sought, sought_by
from ingest.results import FREE_DISTANCE, Exhaustion, ProofPlan, Question
from ingest.search.erasure.cases import band_cases
from ingest.search.exhaustive import orderly, popov_enumeration, rate_half
from ingest.search.exhaustive.block_classes import BlockClassCase, can_classify
from ingest.search.exhaustive.orthogonal_sieve import fits_sieve, orthogonal_case
from ingest.search.exhaustive.truncated_sieve import TruncatedSieve
from ingest.search.exhaustive.weight_table import MAX_MESSAGES
from ingest.search.mdp.complete import BlocksCase
from ingest.search.mdp.toeplitz import ToeplitzShape, is_settled_by_blocks
from ingest.search.parts import MAX_PARTS, ProofCase, Survey, attempt, survey
from ingest.search.profiles.case import MaximalCase, ProfileCase, fits_walk
from ingest.search.profiles.encoders import EncodersCase, fits_encoders
from ingest.search.space import DistanceGoal, KernelTask, Space
from ingest.trellis.packing import STATE_BITS, packing_of

GENERATORS, CHECKS, RATE_HALF = "generator sieve 2", "parity-check sieve 2", "rate 1/2 sieve 2"
POPOV, BLOCKS, BANDS = "Popov matrices 1", "superregular blocks 2", "band minors 1"
ORTHOGONAL, CLASSES, TRUNCATED = "self-orthogonal sieve 2", "block code classes 1", "truncated generator sieve 3"
PROFILES, ENCODERS = "systematic blocks 1", "encoders with a profile 1"
# A search is tried in one go with each of these seconds on the meter. One that ends so is a single part.
QUICK_SECONDS = (0.1, 2.0)
# Once a search is estimated below _EASY_SECONDS, no other is surveyed. Once its cases add up to HOPELESS_SECONDS, its
# other cases are not.
_EASY_SECONDS, HOPELESS_SECONDS = 3, 1e6
_CASES: dict[str, Callable[[Space, KernelTask], ProofCase]] = {
    POPOV: popov_enumeration.PopovCase,
    TRUNCATED: partial(orderly.RowDegreeCase, make_sieve=TruncatedSieve),
}


def question_of(cell: Cell, sought: Sought, distance: int = 0) -> Question:
    """The question that decides a property, or else whether this free distance is reached.

    MDS is asked as a free distance, and strongly MDS as MDP where the search for superregular blocks decides both.
    Past GF(3) every code can be scaled to an LCD one, so that type asks nothing more.
    """
    if isinstance(sought, Property):
        sought = MDP if is_settled_by_blocks(sought, cell) else sought
        depth, distance = sought.target(cell[1:])
        return Question(*cell, FREE_DISTANCE if depth is None else sought.name, distance)
    if sought is None or (sought.sieve is Sieve.LCD and cell.q > 3):
        return Question(*cell, FREE_DISTANCE, distance)
    distance = max(distance, 2)  # the sieves try no zero column, and so miss codes of distance 1
    return Question(*cell, sought.searched_as.name, distance + -distance % sought.weight_divisor(cell))


def goal_of(question: Question) -> DistanceGoal:
    if isinstance(sought := sought_by(question), Property):
        return DistanceGoal(sought.depth(*question.cell[1:]) if question.degree else None, question.unreached)
    return DistanceGoal(None, question.unreached, sought)


def _sieves(cell: Cell, goal: DistanceGoal) -> dict[str, Sequence[ProofCase]]:
    """The generator sieve prunes better, so it goes first: below rate 1/2, and mostly up to rate 2/3."""
    q, n, k, degree = cell
    generators, checks = Space(cell, True), Space(cell, False)
    if goal.depth is not None:
        # Taking a delay out of a column of G lowers no column distance. In H it may, so H is listed in Popov form.
        is_packed = q <= MAX_SMALL_FIELD and (goal.depth + 1) * packing_of(field(q)).symbol_bits <= STATE_BITS
        is_sampled = k <= n - 2 and q ** (k * (goal.depth + 1) - 1) > MAX_MESSAGES
        sieve = TRUNCATED if is_sampled else GENERATORS
        options = [(sieve, generators, is_packed), (POPOV, Space.of(cell), 2 * k > n or not is_packed)]
    elif (q, n) == (2, 2) and 0 < degree <= rate_half.MAX_DEGREE:
        return {RATE_HALF: [rate_half.RateHalfCase(generators, task) for task in generators.tasks(goal)]}
    else:
        by_generator = n == 2 or 2 * k < n or (degree > 0 and k <= n - 2 and 3 * k <= 2 * n)
        options = [(GENERATORS, generators, by_generator), (CHECKS, checks, n > 2 and 2 * k >= n - 1 and k > 1)]
    found: dict[str, Sequence[ProofCase]] = {}
    for name, space, applies in options:
        most = popov_enumeration.MAX_COLUMNS if name == POPOV else orderly.MAX_COLUMNS
        if applies and space.column_count <= most and space.fits_kernels and space.has_every_pattern:
            make = _CASES.get(name, orderly.RowDegreeCase)
            found[name] = [make(each, task) for each in _with_zero_columns(space, goal) for task in each.tasks(goal)]
    return found


def _with_zero_columns(space: Space, goal: DistanceGoal) -> list[Space]:
    """The sieve of generators tries no zero column, as any other gives as much weight. An LCD code may need one."""
    _, n, k, _ = cell = space.cell
    counts = range(1, n - k) if space.is_generator and goal.sieve is Sieve.LCD else ()
    return [space, *(Space(cell._replace(n=n - zeros), True, zeros) for zeros in counts)]


def _typed_sieves(cell: Cell, goal: DistanceGoal, sieve: Sieve) -> dict[str, Sequence[ProofCase]]:
    match sieve:
        case Sieve.SELF_ORTHOGONAL:
            if not fits_sieve(space := Space(cell, False), goal.is_hermitian):
                return {}
            return {ORTHOGONAL: [orthogonal_case(space, task, goal.is_hermitian) for task in space.tasks(goal)]}
        case Sieve.LCD:  # over GF(2) and GF(3), where every symmetry of the sieves keeps the type
            return _sieves(cell, goal) if cell.q <= 3 else {}
        case Sieve.NONE:
            return {}


def _profile_searches(question: Question, profile: list[int]) -> dict[str, Sequence[ProofCase]]:
    (q, n, k, _), last = question.cell, len(profile) - 1
    if not profile_in(question.property, GREATER):
        fits = question.degree and fits_encoders(question.cell, profile)
        return {ENCODERS: [EncodersCase(question.cell, profile, question.unreached)]} if fits else {}
    is_all_but_maximal = Shape(q, n, k).maximal_length([*profile[:last], question.unreached]) > last
    if is_all_but_maximal and ToeplitzShape.of(question.cell, last).is_searchable:
        return {BLOCKS: [MaximalCase(question.cell, depth=last)]}
    return {PROFILES: [ProfileCase(q, n, k, profile)]} if fits_walk(q, n, k, profile) else {}


@lru_cache(maxsize=1)  # so that a worker prepares a case once for all its parts
def searches_for(question: Question) -> dict[str, Sequence[ProofCase]]:
    """By name, the likeliest first. Each is a list of cases, which between them cover the cell."""
    if profile := profile_in(question.property):
        return _profile_searches(question, profile)
    cell, sought, goal = question.cell, sought_by(question), goal_of(question)
    if isinstance(sought, CodeType):
        return _typed_sieves(cell, goal, sought.sieve)
    if sought and sought.implies:
        return {BANDS: cases} if (cases := band_cases(cell, sought)) else {}
    is_mds_block_code = not cell.degree and question.unreached == singleton_bound(*cell[1:])
    classes = {CLASSES: [BlockClassCase(cell, question.unreached)]} if can_classify(cell) else {}
    if is_settled_by_blocks(MDP if is_mds_block_code else sought, cell):
        return {BLOCKS: [BlocksCase(cell)], **(classes if is_mds_block_code else {})}
    return {**_sieves(cell, goal), **classes}


def try_quickly(question: Question, seconds: Sequence[float], meter: Array, stop: Array) -> Code | Exhaustion | None:
    """A code, or the proof that there is none, if some search ends within one of these allowances."""
    for allowance in seconds:
        for name, cases in searches_for(question).items():
            piece, began = part_of(meter, allowance * 1e9), cpu_clock()
            # The parts of that search are so unequal that the first few say little about the rest.
            verdict = attempt(cases, piece, stop, is_whole=name == PROFILES)
            charge(meter, piece)
            if verdict.is_complete:
                return Exhaustion(*question, int(piece[TESTED]), round(cpu_clock() - began, 3), name, 1)
            if verdict.code is not None:
                return verdict.code
    return None


class _Option(NamedTuple):
    work: float
    plan: ProofPlan


def plan_proof(question: Question, stop: Array) -> Code | Exhaustion | ProofPlan | None:
    """The answer if it is quick, or else the parts of the cheapest search. None if no search takes the cell."""
    if answer := try_quickly(question, QUICK_SECONDS, new_meter(inf), stop):
        return answer
    best: _Option | None = None
    for name, cases in searches_for(question).items():
        if best and best.work < _EASY_SECONDS:
            break
        surveys: list[Survey] = []
        for case in cases:
            if sum(each.work for each in surveys) > min(best.work if best else inf, HOPELESS_SECONDS) or stop[0]:
                surveys.append(Survey(min(case.finest, MAX_PARTS), 0, 0))
            elif case.prepare(new_meter(inf), stop):
                if isinstance(found := survey(case, stop), Code):
                    return found
                surveys.append(found)
        if len(surveys) < len(cases):
            continue
        splits, work, seconds = zip(*surveys, strict=True) if surveys else ((), (), ())
        if best is None or sum(work) < best.work:
            best = _Option(sum(work), ProofPlan(question, name, list(splits), round(sum(seconds), 2)))
    return best.plan if best and not stop[0] else None
