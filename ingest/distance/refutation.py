"""Looks for a truncated codeword that refutes a flag, for as long as one is to be expected.

With N checks, a word from a random information set has N + 1 symbols, and each is zero with chance 1 / q. That tells
how many words must be tried. The search is made in the shortest shortening that should have many, since a word of a
shortened code is one of the code. The codes of a family often share it, and then one word settles them all.
"""

from math import comb, inf

import numpy as np

from ingest.algebra.code import Code
from ingest.distance.knowledge import Knowledge
from ingest.distance.low_weight_words import find_low_weight_words
from ingest.errors import InputError
from ingest.kernels.budget import Budget
from ingest.kernels.jit import Array

_SECONDS_PER_WORD = 1e-7
# A search gets this many times the time that it is expected to need, since the words of a family come in clusters.
_PATIENCE = 200
_AMPLE_WORDS = 10**5
_KEPT_SEARCHES = 4096
# Earlier results, keyed by every input of the search, so that a hit changes no result.
_found: dict[tuple[object, ...], Array | None] = {}


def expected_seconds(q: int, checks: int, depth: int, weight: int) -> float:
    """To find a word of this depth and weight in a long random code with so many checks a block."""
    symbols = checks * (depth + 1) + 1
    if not 0 < weight < symbols or symbols > 400:
        return inf
    return _SECONDS_PER_WORD * min(q**symbols // (comb(symbols, weight) * (q - 1) ** weight), 10**30)


def _ample_length(code: Code, depth: int, weight: int) -> int:
    """The least length at which a shortened code is expected to have _AMPLE_WORDS words of this depth and weight."""
    checks = code.n - code.k
    shares = range(depth * checks + 1, weight - max(checks - code.degree, 0))
    wanted = _AMPLE_WORDS * code.q ** (checks * (depth + 1) + 1 - weight)
    lengths = range(checks + code.degree + 1, code.n)
    return next((n for n in lengths if sum(comb(n * depth, w) * comb(n, weight - w) for w in shares) >= wanted), code.n)


def _search(code: Code, check: Array, depth: int, weight: int, seconds: float, budget: Budget) -> Array | None:
    try:
        knowledge = Knowledge(Code.from_parity_check(code.field, check))
    except InputError:  # those columns have a lower rank
        return None
    find_low_weight_words(knowledge, depth, weight, seconds, budget)
    word = knowledge.truncated_words.get(depth, knowledge.witness)[: depth + 1]
    return np.pad(word, ((0, depth + 1 - len(word)), (0, 0)))


def refute(knowledge: Knowledge, depth: int, weight: int, allowance: float, budget: Budget) -> float:
    """Takes in a word of at most this weight, if it finds one. Returns the seconds that this was expected to cost."""
    code = knowledge.code
    expected = expected_seconds(code.q, code.n - code.k, depth, weight)
    if 8 * expected > allowance or not code.degree:
        return 0.0
    check, seconds = code.parity_check[:, :, : _ample_length(code, depth, weight)], min(_PATIENCE * expected, allowance)
    key = code.q, check.shape, check.tobytes(), depth, weight, seconds
    word = _found[key] if key in _found else _search(code, check, depth, weight, seconds + 1e-3, budget)
    if len(_found) >= _KEPT_SEARCHES:
        _found.clear()
    if not budget.is_over:
        _found[key] = word
    if word is not None:
        knowledge.add_word(np.pad(word, ((0, 0), (0, code.n - word.shape[1]))), depth)
    return expected if knowledge.upper(depth).value <= weight else seconds
