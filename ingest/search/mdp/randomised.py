"""The randomised search for an MDP code: many short runs of the backtracking search, each under random rules.

The rules come from a structure, a family of matrices with few free entries (see `structures`). The nearer a
structure's best run has come to filling the whole matrix, the larger is its share of the time.
"""

import random
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

import numpy as np

from ingest.algebra.field import Field
from ingest.kernels.budget import in_threads
from ingest.kernels.jit import RANDOM_PERIOD, Array
from ingest.kernels.meter import USED, charge, is_spent, part_of
from ingest.search.mdp.backtracking import Rules, blocks_from, logs_of, walk
from ingest.search.mdp.complete import MINOR_COST
from ingest.search.mdp.structures import Structure, structures
from ingest.search.mdp.toeplitz import ToeplitzShape, minor_count

# Nanoseconds: a walk, at the least and for each minor, and drawing its rules.
_WALK, _WALK_PER_MINOR, _RULES_COST = 3_000_000, 1000, 120_000
# A structure's share of the time falls by this factor for each choice by which its best walk fell short.
_DISCOUNT, _MOST_DISCOUNTS = 3, 3
# A structure is dropped when so many draws in a row give rules that a walk has been all through.
_MOST_REPEATS = 40
# Each structure has a program of its own, and they must all fit in memory.
_MINORS_IN_ALL = 4_000_000


@dataclass
class _Arm:
    structure: Structure
    spent: int = 0
    shortfall: int = 10**6
    barren: set[int] = field(default_factory=set)

    def draw(self, gf: Field, rng: random.Random, meter: Array) -> Rules | None:
        for _ in range(_MOST_REPEATS):
            meter[USED] += _RULES_COST
            if _key(rules := self.structure.random_rules(gf, rng)) not in self.barren:
                return rules
        return None


def _key(rules: Rules) -> int:
    return zlib.crc32(rules.allowed.tobytes() + rules.links.tobytes())


def _walk(structure: Structure, q: int, rules: Rules, seed: int, meter: Array, stop: Array) -> tuple[Array, bool, int]:
    found, start = np.empty((1, len(structure.order)), np.uint32), np.zeros((1, 0), np.uint32)
    count, is_all, deepest = walk(structure.program, logs_of(q), rules, start, found, seed, meter, stop)
    return found[:count], is_all, deepest


def random_blocks(
    shape: ToeplitzShape, gf: Field, rng: random.Random, meter: Array, stop: Array, threads: int = 1
) -> Iterator[Array]:
    """Superregular ones, until the meter is spent."""
    arms = [_Arm(each) for each in islice(structures(shape), _MINORS_IN_ALL // minor_count(shape))]
    length = _WALK + _WALK_PER_MINOR * minor_count(shape)
    while arms and not is_spent(meter, stop):
        best = min(arm.shortfall for arm in arms)
        arm = min(arms, key=lambda arm: arm.spent * _DISCOUNT ** min(arm.shortfall - best, _MOST_DISCOUNTS))
        structure, before = arm.structure, int(meter[USED])
        if (rules := arm.draw(gf, rng, meter)) is None:
            arms.remove(arm)
            continue
        parts = [part_of(meter, length) for _ in range(threads)]
        walks = [(structure, gf.q, rules, rng.randrange(1, RANDOM_PERIOD), part, stop) for part in parts]
        results = in_threads([partial(_walk, *given) for given in walks])
        for part, (found, is_all, deepest) in zip(parts, results, strict=True):
            charge(meter, part)
            arm.shortfall = min(arm.shortfall, structure.choices_after(deepest))
            if is_all:
                arm.barren.add(_key(rules))
            if len(found):
                yield blocks_from(gf, structure.order, found[0])
        is_first, arm.spent = not arm.spent, arm.spent + int(meter[USED]) - before
        meter[USED] += is_first * MINOR_COST * minor_count(shape)


def search_randomly(
    shape: ToeplitzShape, gf: Field, rng: random.Random, meter: Array, stop: Array, threads: int = 1
) -> Array | None:
    return next(random_blocks(shape, gf, rng, meter, stop, threads), None)
