"""Chooses the `block` family's construction for each size that no formula covers, and writes block_plans.jsonl.

It tries the constacyclic codes and seeded random quasi-twisted ones, and then every step from each size's best.
Fields given as arguments are planned alone.
"""

import json
import random
import sys
from collections.abc import Iterator
from itertools import product

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import Field, field
from ingest.algebra.linear import row_reduce
from ingest.bounds import upper_bound
from ingest.certify import free_distance
from ingest.constructions.block import PLANS_FILE, default_length, formula_name
from ingest.constructions.block_plans import STEPS, Plan, orbits
from ingest.kernels.jit import Array

# The longest code from which each field's are cut. Larger fields need only Reed-Solomon codes.
LONGEST = {2: 24, 3: 20, 4: 21, 5: 12, 7: 10, 8: 10}
MAX_DIMENSION = 10  # larger ones come as duals
MAX_POLYNOMIALS = 300_000
MAX_INDEX = 5
DRAWS = 30  # for each period, index and dimension
# The (q, n, k) that get HARD_DRAWS instead.
HARD_SIZES = {(3, 15, 5), (3, 16, 5), (3, 15, 6), (3, 14, 6), (4, 15, 5), (4, 16, 5)}
HARD_DRAWS = 1500


def checks(gf: Field, k: int, longest: int) -> Iterator[tuple[int, list[tuple[int, ...]]]]:
    """Each period m, with the monic h of degree k modulo which x^m is a non-zero constant."""
    candidates = np.array(list(product(range(1, gf.q), *[range(gf.q)] * (k - 1))), np.uint8)
    power = np.zeros_like(candidates)
    power[:, 0] = 1
    for period in range(1, longest + 1):
        following = gf.mul[gf.neg[candidates], power[:, -1:]]
        following[:, 1:] = gf.add[following[:, 1:], power[:, :-1]]
        power = following
        if found := list(map(tuple, candidates[~power[:, 1:].any(axis=1)].tolist())):
            yield period, found


def seeds(gf: Field, longest: int) -> Iterator[Plan]:
    draw = random.Random(gf.q)
    for k in range(2, MAX_DIMENSION + 1):
        if gf.q**k > MAX_POLYNOMIALS or 2 * k > longest + 1:
            break
        one = (1,) + (0,) * (k - 1)
        for period, found in checks(gf, k, longest):
            yield from (Plan(period, check, (one,)) for check in found)
            for index in range(2, min(longest // period, MAX_INDEX) + 1) if period >= k else ():
                for _ in range(HARD_DRAWS if (gf.q, period * index, k) in HARD_SIZES else DRAWS):
                    others = [tuple(draw.randrange(gf.q) for _ in range(k)) for _ in range(index - 1)]
                    yield Plan(period, draw.choice(found), (one, *others))


class Table:
    """The best plan of each size: the largest distance, and then the fewest steps and starts."""

    def __init__(self, gf: Field, longest: int) -> None:
        self.gf, self.longest = gf, longest
        self.best: dict[tuple[int, int], tuple[tuple[int, int, int], Plan]] = {}
        self.waiting: list[tuple[Plan, Array]] = []

    def offer(self, plan: Plan, generator: Array) -> None:
        """Every step from a code that is kept is offered too, and so are a seed's dual and extension."""
        k, n = generator.shape
        if not 0 < k < n <= self.longest or len(reduced := row_reduce(generator, self.gf.tables)[0]) < k:
            return
        simplicity = -len(plan.steps), -len(plan.starts)
        held = self.best[n, k][0] if (n, k) in self.best else (0, 0, 0)
        steps = {(): ["dual", "extended"], ("dual",): ["extended"]}.get(plan.steps, [])
        least_row_weight = int((reduced > 0).sum(axis=1).min())
        if (min(least_row_weight, upper_bound(self.gf.q, n, k, 0)[0]), *simplicity) > held:
            code = Code.from_generator(self.gf, np.ascontiguousarray(generator))
            merit = (free_distance(code, threads=1).lower, *simplicity)
            if merit > held:
                self.best[n, k], steps = (merit, plan), list(STEPS)
        self.waiting += [(plan._replace(steps=(*plan.steps, s)), STEPS[s](self.gf, generator)) for s in steps]

    def close_over(self, seed: Plan) -> None:
        self.waiting = [(seed, orbits(self.gf, seed))]
        while self.waiting:
            self.offer(*self.waiting.pop(0))


def main(fields: list[int]) -> None:
    plans = [plan for plan in map(json.loads, PLANS_FILE.read_text("utf-8").splitlines()) if plan[0] not in fields]
    for q in fields:
        longest = LONGEST[q]
        table = Table(field(q), longest)
        for seed in seeds(table.gf, longest):
            table.close_over(seed)
        for (n, k), (_, plan) in sorted(table.best.items()):
            if n <= default_length(q) and not formula_name(q, n, k):
                plans.append([q, n, k, *plan])
    PLANS_FILE.write_text("".join(json.dumps(plan, separators=(",", ":")) + "\n" for plan in sorted(plans)), "utf-8")


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or list(LONGEST))
