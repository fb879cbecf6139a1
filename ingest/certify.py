"""Certifies a code from its matrices alone, within a time budget."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

from ingest.algebra.code import Code, CodeLike, as_code
from ingest.algebra.subfields import extended_counts, restricted
from ingest.certificate import (
    Certificate,
    distance_flag,
    duality_values,
    exact_columns,
    flag_targets,
    issue_certificate,
    over_extension,
    profile_depth,
)
from ingest.distance.engines.bidirectional import take_first_look
from ingest.distance.erasure import erasure_flags
from ingest.distance.interval import Interval
from ingest.distance.knowledge import FREE, Knowledge, Reason
from ingest.distance.planner import Planner
from ingest.distance.refutation import refute
from ingest.distance.theorems import apply_theorems
from ingest.errors import require, whole_number
from ingest.kernels.budget import Budget
from ingest.limits import CERTIFY_BUDGET, check_budget
from ingest.spectra.stored import stored_spectra

Result = TypeVar("Result")

_MAX_DEPTH = 10_000
_SPECTRUM_TERMS = 3
_FLAG_SHARE = 0.95
# What decides no flag gets only a small share of the budget that is left.
_TAIL_SHARE = 0.1
_BINARY_TAIL_SHARE = 0.025  # their tails are the longest, and would take a sixth of an ingest
_REVERSE_SHARE = 0.02
_SPECTRUM_SHARE = 0.01
_REFUTATION_SHARE = 0.002
_EXPECTED_WORD_SHARE = 0.25


def _checked_depth(depth: int) -> int:
    depth = whole_number(depth, "depth")
    require(0 <= depth <= _MAX_DEPTH, f"The depth is {depth}: give one from 0 to {_MAX_DEPTH}.")
    return depth


def _begin(code: Code, seconds: float, theorems: bool = True) -> Knowledge:
    check_budget(seconds)
    knowledge = Knowledge(code)
    if theorems:
        apply_theorems(knowledge)
    return knowledge


def _investigate(
    knowledge: Knowledge, seconds: float, threads: int | None, plan: Callable[[Planner], Result]
) -> Result:
    planner = Planner(knowledge, Budget(seconds, threads))
    return planner.budget.supervise(lambda: plan(planner))


def _settle_columns(planner: Planner, last: int, share: float) -> bool:
    return all(planner.settle(depth, share) for depth in range(last + 1))


def _open_flags(knowledge: Knowledge) -> Iterator[tuple[int, int]]:
    """The depth and the target of each flag that a column distance has yet to decide."""
    for depth, target in dict.fromkeys(flag_targets(knowledge.code).values()):
        if depth is not None and knowledge.lower(depth).value < target <= knowledge.upper(depth).value:
            yield depth, target


def _decide_flags(planner: Planner) -> None:
    """Where a column distance is out of reach, one low-weight truncated codeword can still settle a flag."""
    knowledge, budget = planner.knowledge, planner.budget
    has_distance = knowledge.interval(FREE).is_exact  # then nothing else needs the time as much
    for depth, target in _open_flags(knowledge):
        # A search that fits would find the word too, and must keep its time.
        search = planner.cheapest(depth, knowledge.upper(depth).value)[0]
        fits = has_distance and search < _FLAG_SHARE * planner.left
        allowance = search / 16 if fits else budget.seconds * _EXPECTED_WORD_SHARE
        planner.left -= refute(knowledge, depth, target - 1, allowance, budget)
    for depth, target in _open_flags(knowledge):
        planner.look_for_word(depth, target - 1, planner.left * _REFUTATION_SHARE * (depth not in planner.looked))
    for depth, _ in _open_flags(knowledge):
        if has_distance:
            planner.settle(depth, _FLAG_SHARE)


def _extend_columns(planner: Planner) -> None:
    knowledge = planner.knowledge
    reserve = planner.left * (1 - (_BINARY_TAIL_SHARE if knowledge.code.q == 2 else _TAIL_SHARE))
    depth = len(exact_columns(knowledge))
    while knowledge.lower(depth - 1).value < knowledge.upper(FREE).value and planner.left > reserve:
        if not planner.settle(depth, 1 - reserve / planner.left):
            break
        depth += 1


def _reverse_profile(planner: Planner) -> tuple[list[int], Knowledge | None]:
    """The distance profile of the time-reversed code, and all that was learnt of it. It bounds the free distance."""
    knowledge, code = planner.knowledge, planner.knowledge.code
    if not code.degree:
        return exact_columns(knowledge), None
    is_open = not knowledge.interval(FREE).is_exact
    with planner.aside(code.reverse(), 0.3 if is_open else _REVERSE_SHARE) as reverse:
        reverse.knowledge.add_word(knowledge.witness[::-1].copy(), FREE)
        _settle_columns(reverse, code.memory, 1.0)
    if is_open:
        # Theorem 2 of Chan and Xiong (2015): a codeword is a single block, or has a first block and a last one.
        bound = knowledge.lower(0).value + reverse.knowledge.lower(0).value
        if constant_rows := code.forney_indices.count(0):
            with planner.aside(Code.from_generator(code.field, code.generator[:constant_rows]), 0.3) as single:
                single.settle(FREE, 1.0, partial=True)
            knowledge.add_word(single.knowledge.witness, FREE)
            bound = min(bound, single.knowledge.lower(FREE).value)
        knowledge.raise_lower(FREE, bound, Reason("search", "first-and-last-block"))
    return reverse.knowledge.exact_columns(code.memory), reverse.knowledge


def _settle_everything(planner: Planner, depth: int = 0) -> Certificate:
    if depth:
        _settle_columns(planner, depth, _FLAG_SHARE)
    planner.settle(FREE, 0.4, partial=True)
    has_profile = _settle_columns(planner, profile_depth(planner.knowledge.code), 0.5)
    _decide_flags(planner)
    reverse_profile, reverse = _reverse_profile(planner)
    planner.settle(FREE, 0.9, partial=True)
    spectrum = planner.spectrum(_SPECTRUM_TERMS, _SPECTRUM_SHARE)
    if has_profile:
        _extend_columns(planner)
    # Last, so that they take nothing from the other values.
    knowledge = planner.knowledge
    mdp = distance_flag(knowledge, *flag_targets(knowledge.code)["is_mdp"])
    erasure = erasure_flags(knowledge.code, mdp, reverse, planner.left, planner.budget)
    is_exact = knowledge.interval(FREE).is_exact
    counts = stored_spectra(knowledge.code, planner.left, planner.budget) if is_exact else None
    duality = duality_values(
        knowledge.code, knowledge.lower(FREE).value, knowledge.witness, planner.left, planner.budget
    )
    return issue_certificate(knowledge, reverse_profile, spectrum, erasure, counts, duality, depth)


def certify(
    code: CodeLike, budget: float = CERTIFY_BUDGET, *, threads: int | None = None, theorems: bool = True, depth: int = 0
) -> Certificate:
    """Distances, flags and their evidence. What `budget` seconds cannot decide is an interval or None.

    Each upper bound comes with a codeword, and each lower bound from a complete search or from a theorem whose
    hypotheses were checked on these matrices. With `theorems=False` it uses search alone. `threads` is by default
    the number of cores. The column distances up to `depth` come before everything else.

    >>> certificate = certify(Code.from_dict({"q": 2, "generator": [[[1, 0, 1], [1, 1, 1]]]}))
    >>> certificate.free_distance, certificate.column_distances, certificate.spectrum
    (5, [2, 3, 3, 4, 4, 5], [1, 2, 4])
    """
    check_budget(budget)
    code, depth = as_code(code), _checked_depth(depth)
    if (small := restricted(code)).q < code.q:
        certificate = certify(small, budget, threads=threads, theorems=theorems, depth=depth)
        return over_extension(certificate, code, Budget(budget / 4))
    return _investigate(_begin(code, budget, theorems), budget, threads, partial(_settle_everything, depth=depth))


def certify_known(knowledge: Knowledge, budget: float, *, threads: int | None = None) -> Certificate:
    """As `certify`, from what is already proved about the code."""
    return _investigate(knowledge, budget, threads, _settle_everything)


def free_distance(
    code: CodeLike, budget: float = CERTIFY_BUDGET, *, threads: int | None = None, theorems: bool = True
) -> Interval:
    """The least Hamming weight of a non-zero codeword, as proved bounds. They are equal unless the budget ran out.

    >>> from catalog import parse
    >>> free_distance(parse("171 133", octal="matlab")) == 10
    True
    """
    knowledge = _begin(restricted(as_code(code)), budget, theorems)
    take_first_look(knowledge, 0, budget)
    if not knowledge.interval(FREE).is_exact:
        _investigate(knowledge, budget, threads, lambda planner: planner.settle(FREE, 1.0, partial=True))
    return knowledge.interval(FREE)


def column_distances(
    code: CodeLike, depth: int, budget: float = CERTIFY_BUDGET, *, threads: int | None = None, theorems: bool = True
) -> list[int]:
    """The exact d_0 to d_depth. The list ends early if the budget is too small for the rest.

    d_j is the least weight of the first j + 1 blocks of a codeword whose first block is not zero. It is at most
    (n - k)(j + 1) + 1, and rises to the free distance.

    >>> from catalog import parse
    >>> column_distances(parse("1+D^2, 1+D+D^2"), 5)
    [2, 3, 3, 4, 4, 5]
    """
    depth = _checked_depth(depth)

    def plan(planner: Planner) -> list[int]:
        _settle_columns(planner, depth, 1.0)
        return planner.knowledge.exact_columns(depth)

    return _investigate(_begin(restricted(as_code(code)), budget, theorems), budget, threads, plan)


def distance_spectrum(
    code: CodeLike, terms: int = _SPECTRUM_TERMS, budget: float = CERTIFY_BUDGET, *, threads: int | None = None
) -> dict[int, int]:
    """{weight: codewords of that weight that start at time 0}, from d_free on and below 2 d_free.

    It has fewer terms if the budget is too small for them. Below 2 d_free, no codeword is the sum of two separate ones.

    >>> from catalog import parse
    >>> distance_spectrum(parse("1+D^2, 1+D+D^2"))
    {5: 1, 6: 2, 7: 4}
    """
    terms = whole_number(terms, "terms")
    require(terms > 0, f"{terms} terms were asked for: give 1 or more.")
    check_budget(budget)
    code = as_code(code)
    if (small := restricted(code)).q == code.q:
        return _spectrum(code, terms, budget, threads)
    known = extended_counts(_spectrum(small, terms, budget / 2, threads), small.q, code.q)
    return known if len(known) == terms else max(known, _spectrum(code, terms, budget / 2, threads), key=len)


def _spectrum(code: Code, terms: int, budget: float, threads: int | None) -> dict[int, int]:
    knowledge = _begin(code, budget)
    take_first_look(knowledge, terms, budget)
    lower = knowledge.lower(FREE).value
    weights = range(lower, lower + min(terms, lower))
    if knowledge.counts.get(lower) and weights[-1] in knowledge.counts:
        return {weight: knowledge.counts[weight] for weight in weights}

    def plan(planner: Planner) -> dict[int, int]:
        counts = planner.spectrum(terms, 1.0, find_distance=True)
        return dict(enumerate(counts, planner.knowledge.lower(FREE).value))

    return _investigate(knowledge, budget, threads, plan)
