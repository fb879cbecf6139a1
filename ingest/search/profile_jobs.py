"""Spends one budget on the profile of a rate: a step at a time, until a step needs a long proof."""

import json
import random
from dataclasses import dataclass
from typing import cast

from ingest.algebra.code import Code
from ingest.algebra.field import field
from ingest.bounds import column_bound
from ingest.cells import Cell
from ingest.certify import column_distances
from ingest.job import Outcome, ProfileStart
from ingest.kernels.budget import Budget
from ingest.kernels.jit import Array
from ingest.kernels.meter import METERED_SHARE, USED, charge, is_spent, left, new_meter, part_of
from ingest.limits import RECORD_BUDGET
from ingest.profiles import Shape, Standing, extended, profile_in
from ingest.results import Exhaustion
from ingest.search.jobs import EXHAUSTIVE, SearchJob, entry_of, quick_seconds, seed_of
from ingest.search.mdp.randomised import search_randomly
from ingest.search.mdp.toeplitz import ToeplitzShape
from ingest.search.profiles.case import maximal_code
from ingest.search.proofs import try_quickly
from ingest.search.space import Space

# Nanoseconds: random walks before the complete search, and to read the profile of a code.
_FIRST_WALKS, _READING = 5e6, 2_000_000


@dataclass
class _Climb:
    """`code` has the profile of the `standing`. `method` is empty while it is the one that was given."""

    job: SearchJob
    standing: Standing
    code: Code | None
    budget: Budget
    method: str = ""
    proof: Exhaustion | None = None

    def _take(self, code: Code, method: str, profile: list[int]) -> bool:
        if is_better := profile > extended(self.standing.profile, len(profile)) or self.code is None:
            self.code, self.method, self.standing = code, method, self.standing._replace(profile=profile)
        return is_better

    def _walk(self, rng: random.Random, meter: Array, nanoseconds: float) -> bool:
        """Looks at random for a profile that is maximal one step further."""
        (q, n, k), depth = self.standing.shape, self.standing.settled
        shape, piece = ToeplitzShape.of(Cell(q, n, k, 0), depth), part_of(meter, nanoseconds)
        if self.job.arguments["exhaustive"] or not self.standing.is_maximal or not shape.is_searchable:
            return False
        blocks = search_randomly(shape, field(q), rng, piece, self.budget.stop)
        charge(meter, piece)
        maximal = [column_bound(n, k, each) for each in range(depth + 1)]
        return blocks is not None and self._take(maximal_code(q, k, blocks), "superregular extension", maximal)

    def _ask(self, meter: Array) -> bool:
        question = self.standing.question(self.job.arguments["depth"])
        found = try_quickly(question, quick_seconds(self.job)[-1:], meter, self.budget.stop)
        if isinstance(found, Code):
            meter[USED] += _READING
            return self._take(found, EXHAUSTIVE, column_distances(found, question.degree, RECORD_BUDGET, threads=1))
        if found:
            self.proof, self.standing = found, self.standing._replace(proofs=[profile_in(question.property)])
        return found is not None

    def run(self) -> None:
        meter, rng = new_meter(self.budget.seconds * METERED_SHARE), random.Random(seed_of(self.job))
        if self.code is None:
            code = Space.of(Cell(*self.standing.shape, 0)).random_code(rng)
            self._take(code, "random choice", column_distances(code, 0, RECORD_BUDGET, threads=1))
        while self.standing.settled <= self.job.arguments["depth"] and not is_spent(meter, self.budget.stop):
            if not (self._walk(rng, meter, _FIRST_WALKS) or self._ask(meter) or self._walk(rng, meter, left(meter))):
                return


def search_profile(job: SearchJob) -> Outcome:
    start, shape = cast(ProfileStart, json.loads(job.payload)), Shape(*Cell.of(job.arguments)[:3])
    code = Code.from_dict({"q": shape.q, "generator": start["generator"]}) if start["generator"] else None
    standing = Standing(shape, start["profile"], start["block_bound"], start["proofs"])
    climb = _Climb(job, standing, code, Budget(job.budget, 1))
    climb.budget.supervise(climb.run)
    depth = max(climb.standing.settled, len(climb.standing.profile)) - 1
    entries = [entry_of(job, climb.code, climb.method, depth)] if climb.code and climb.method else []
    return Outcome(job, entries, exhaustions=[climb.proof] if climb.proof else [])
