"""Search of long binary codes of rate 1/n: the sieve of words, on random generators that do well on short messages."""

import numpy as np

from ingest.cells import Cell
from ingest.kernels.jit import Array
from ingest.kernels.meter import ALLOWED, USED, charge, part_of
from ingest.search.exhaustive.word_sieve import MAX_DEGREE, sieve_words, sort_keys
from ingest.search.local.method import Attempt, Finds, Method
from ingest.search.objective import FOUND
from ingest.search.space import DistanceGoal, Space

_LEAST_DEGREE = 12
_HELD, _CANDIDATES = 1 << 12, 1 << 13
_LONGEST_SIEVE = 3e8


def _random_words(rng: np.random.Generator, degree: int, *shape: int) -> Array:
    """With both ends 1, and a little heavier than the average, as the generators of good codes are."""
    words = rng.integers(0, 1 << degree, (3, *shape))
    heavier = np.bitwise_and.reduce(rng.integers(0, 1 << degree, (3, *shape)))
    return np.asarray(words[0] | heavier | 1 | 1 << degree)


def _run(attempt: Attempt) -> Finds:
    (_, n, _, degree), rng = attempt.space.cell, np.random.default_rng(attempt.rng.getrandbits(64))
    for task, _ in attempt.restarts():
        while attempt.is_spent:
            yield None
        held, candidates = _random_words(rng, degree, _HELD, n - 1), _random_words(rng, degree, _CANDIDATES)
        if task.distance % 2 == 0 and attempt.pick(4):  # then every codeword has even weight
            candidates ^= (~sort_keys(candidates) >> 30 & 1) << 1
            held[:, 0] ^= (~sort_keys(np.bitwise_xor.reduce(held, axis=1)) >> 30 & 1) << 1
        matrix, meter = attempt.space.blank(task.row_degrees), part_of(attempt.meter, 0)
        meter[ALLOWED] = _LONGEST_SIEVE
        outcome = sieve_words(held, candidates[np.argsort(sort_keys(candidates))], matrix, task, meter, attempt.stop)
        charge(attempt.meter, meter)
        attempt.meter[USED] += 1_000_000
        if outcome == FOUND:
            yield matrix


def _spaces(cell: Cell, goal: DistanceGoal) -> list[tuple[Space, float]]:
    applies = (
        goal.depth is None and (cell.q, cell.k) == (2, 1) and cell.n <= 4 and _LEAST_DEGREE <= cell.degree <= MAX_DEGREE
    )
    return [(Space(cell, True), 12.0 if cell.n == 2 else 1.0)] if applies else []


METHOD = Method("sieve of random generators", _spaces, _run)
