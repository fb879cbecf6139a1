"""Decides whether a code is reverse MDP and complete MDP, as Tomás, Rosenthal and Smarandache (2012) define them.

A code is reverse MDP if it and its time reverse are both MDP. It is complete MDP if the rows of H(D) have one degree,
and no full-size minor of its partial parity check vanishes unless the band shape forces that. Complete implies reverse,
which implies MDP. A no always comes with a codeword or a minor that shows it, or from one of those implications.
"""

import random
from itertools import accumulate

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.linear import rank
from ingest.algebra.polynomial import row_degrees
from ingest.bounds import column_bound, mdp_depth
from ingest.distance.engines.state_diagram import StateDiagram
from ingest.distance.knowledge import Knowledge
from ingest.distance.minors import Band, band, vanishing_minor
from ingest.distance.planner import ENGINES, Planner
from ingest.kernels.budget import Budget
from ingest.kernels.jit import Array
from ingest.results import ErasureFlags, Flag, Source

# The reversed code costs about as much to search as the code. If MDP was not decided by a search, that cost is
# unknown, and the reversed code gets almost no time unless the budget exceeds _SHORT_BUDGET_SECONDS.
_SEARCH_SHARE = 0.8
_AFTER_THEOREM_SHARE = 0.002
_SHORT_BUDGET_SECONDS = 2.0
_WORD_SHARE = 0.1
_LEAST_MINOR_SECONDS = 2e-8
_MAX_WORK_SYMBOLS = 50_000_000
_SAMPLES_PER_ELEMENT = 8


def _implied(value: bool | None, name: str, shows: str) -> Flag:
    if value is None:
        return Flag(None, {"method": "undecided", "shows": shows})
    return Flag(value, {"method": "implication", "name": name, "shows": shows})


def _low_weight_start(knowledge: Knowledge, depth: int) -> Array | None:
    """The first blocks of a known word that weigh less than an MDP code allows."""
    code = knowledge.code
    for word in (*knowledge.truncated_words.values(), knowledge.witness):
        padded = np.zeros((depth + 1, code.n), word.dtype)
        padded[: len(word)] = word[: depth + 1]
        for last, weight in enumerate(accumulate(np.count_nonzero(padded, axis=1).tolist())):
            if weight < column_bound(code.n, code.k, last):
                return padded[: last + 1]
    return None


def _settle(planner: Planner, depth: int, target: int) -> None:
    knowledge = planner.knowledge
    for last in range(depth + 1):
        if knowledge.upper(depth).value < target or not planner.settle(last, 1 - _WORD_SHARE):
            break
    if knowledge.lower(depth).value < target <= knowledge.upper(depth).value:
        planner.look_for_word(depth, target - 1, planner.left * _WORD_SHARE)


def _reverse_flag(reverse: Planner, is_mdp: bool | None) -> Flag:
    knowledge, code = reverse.knowledge, reverse.knowledge.code
    depth = mdp_depth(code.n, code.k, code.degree)
    target = column_bound(code.n, code.k, depth)
    _settle(reverse, depth, target)
    if knowledge.upper(depth).value < target and _low_weight_start(knowledge, depth) is None:
        # The state diagram tells a column distance without its word.
        knowledge = Knowledge(code)
        again = Planner(knowledge, reverse.budget, [engine for engine in ENGINES if engine is not StateDiagram])
        again.left = reverse.left
        _settle(again, depth, target)
    lower, upper = knowledge.lower(depth), knowledge.upper(depth)
    if (word := _low_weight_start(knowledge, depth)) is not None:
        last = len(word) - 1
        shows = f"reversed d_{last} <= {np.count_nonzero(word)} < {column_bound(code.n, code.k, last)}"
        return Flag(False, {"method": "witness", "name": "reversed-codeword", "shows": shows, "word": word.T.tolist()})
    if lower.value < target:
        return Flag(None, {"method": "undecided", "shows": f"{lower.value} <= reversed d_{depth} <= {upper.value}"})
    shows = f"reversed d_{depth} = {target}"
    if not is_mdp:
        return Flag(None, {"method": "undecided", "shows": shows})
    return Flag(True, {"method": "search", "name": lower.reason.name, "shows": shows})


def _sample_minors(code: Code, matrix: Band, count: int, budget: Budget) -> list[int] | None:
    """About one minor in q vanishes in a code that was not built to avoid it."""
    rng, limits = random.Random(0), list(zip(matrix.lows.tolist(), matrix.highs.tolist(), strict=True))
    for _ in range(count):
        if budget.is_over:
            break
        spread, columns = sorted(rng.random() for _ in limits), [-1]
        for share, (low, high) in zip(spread, limits, strict=True):
            columns.append(min(max(int(share * len(matrix.columns)), low, columns[-1] + 1), high))
        if rank(matrix.columns[columns[1:]], code.field.tables) < len(limits):
            return columns[1:]
    return None


def _complete_flag(code: Code, reverse: bool | None, seconds: float, budget: Budget) -> Flag:
    checks, degrees = code.n - code.k, row_degrees(code.parity_check).tolist()
    if len(set(degrees)) > 1:
        shows = f"n - k = {checks} does not divide the degree" if code.degree % checks else "H has unequal row degrees"
        return Flag(False, {"method": "shape", "name": "row-degrees", "shows": shows})
    if reverse is False:
        return _implied(False, "is_reverse_mdp", "not reverse MDP")
    undecided = Flag(None, {"method": "undecided", "shows": "that H has equal row degrees"})
    depth = mdp_depth(code.n, code.k, code.degree)
    size, width = checks * (depth + 1), code.n * (depth + degrees[0] + 1)
    sample_seconds = 2e-5 + 2e-6 * size + 1e-9 * size**3
    if sample_seconds > seconds or size * size * width > _MAX_WORK_SYMBOLS:
        return undecided
    matrix = band(code.parity_check, depth, degrees[0])
    count = matrix.minor_count()
    samples = min(_SAMPLES_PER_ELEMENT * code.q, int(seconds * _WORD_SHARE / sample_seconds), count // 1000)
    columns = _sample_minors(code, matrix, samples, budget)
    if columns is None and count < seconds / _LEAST_MINOR_SECONDS:
        columns = vanishing_minor(matrix, code.field.tables, seconds * (1 - _WORD_SHARE), budget.stop)
    if columns:
        shows = f"a minor of size {size} vanishes"
        return Flag(False, {"method": "witness", "name": "vanishing-minor", "shows": shows, "columns": columns})
    if columns is None or not reverse:
        return undecided
    return Flag(True, {"method": "search", "name": "minors", "shows": f"none of the {count:,} minors vanishes"})


def erasure_flags(code: Code, mdp: Flag, reverse: Knowledge | None, seconds: float, budget: Budget) -> ErasureFlags:
    """`reverse` is what is known of the time-reversed code, if anything."""
    if not code.degree:
        same = _implied(mdp.value, "is_mdp", "that it is the same as MDP" if mdp.value is None else "the same as MDP")
        return ErasureFlags(same, same)
    if mdp.value is False:
        lacking = _implied(False, "is_mdp", "not MDP")
        return ErasureFlags(lacking, lacking)
    planner = Planner(reverse or Knowledge(code.reverse()), budget)
    planner.left = _allowance(mdp.source, seconds, budget.seconds)
    flag = _reverse_flag(planner, mdp.value)
    return ErasureFlags(flag, _complete_flag(code, flag.value, planner.left, budget))


def _allowance(mdp: Source, left: float, whole: float) -> float:
    if mdp["method"] == "search":
        return left * _SEARCH_SHARE
    return left * max(_AFTER_THEOREM_SHARE, _SEARCH_SHARE * (1 - _SHORT_BUDGET_SECONDS / max(whole, 1e-9)))
