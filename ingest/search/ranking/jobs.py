"""Spends one budget on the ranking of one cell: the sieve where it applies, and else local search."""

import json
import random
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.operations import with_degree
from ingest.cells import Cell
from ingest.certify import certify
from ingest.distance.knowledge import FREE
from ingest.job import Job, Outcome, SearchArguments
from ingest.kernels.budget import Budget
from ingest.kernels.jit import Array
from ingest.kernels.meter import METERED_SHARE, USED, charge, is_spent, left, new_meter, part_of
from ingest.limits import RECORD_BUDGET
from ingest.results import FREE_DISTANCE, Entry, Provenance, Question
from ingest.search.cell_search import CellSearch
from ingest.search.exhaustive import orderly
from ingest.search.parts import attempt
from ingest.search.ranking.leader import Leader, profile_of
from ingest.search.ranking.random_walk import walk
from ingest.search.ranking.scores import new_scoring
from ingest.search.ranking.sieve import RankingSieve
from ingest.search.space import DistanceGoal, Space
from ingest.spectra.ranking import PROFILE, SPECTRUM, Ranking

# The sieve compares so many terms, all below twice the free distance. The leader decides among its ties.
_SIEVED_TERMS = 4
_SIEVE_SHARE = 0.85
_FRESH_START_SECONDS = 0.1
_ORDERS_TRIED = 24


def _of_words(cell: Cell, words: list[int]) -> Code:
    generator = [[[word >> power & 1 for power in range(cell.degree + 1)] for word in words]]
    return with_degree(Code.from_dict({"q": 2, "generator": generator}), cell.degree)


def _undelayed_words(code: Code) -> list[int]:
    words = (code.generator[0].T @ (1 << np.arange(code.memory + 1))).tolist()
    return [word // (word & -word) if word else 1 for word in words]


@dataclass
class RankingSearch:
    """After `run`, `settled_terms` is how many terms of the bit errors a complete search covered, or else 0."""

    cell: Cell
    leader: Leader
    budget: Budget
    rng: random.Random
    only_exhaustive: bool
    settled_terms: int = 0
    meter: Array = field(init=False)

    def __post_init__(self) -> None:
        self.meter = new_meter(self.budget.seconds * METERED_SHARE)

    @property
    def _is_spent(self) -> bool:
        return is_spent(self.meter, self.budget.stop)

    def run(self) -> None:
        distance = 0
        while distance < self.leader.distance and not self._is_spent:  # a larger distance may turn up
            distance, self.settled_terms = self.leader.distance, 0
            self._offer(self.leader.code.reverse(), "time reversal")
            if not self._sieve() and not self.only_exhaustive and Space.of(self.cell).fits_kernels:
                self._search_locally()
        if distance < self.leader.distance:
            self.settled_terms = 0

    def _offer(self, code: Code, method: str) -> None:
        if code.degree == self.cell.degree:
            self.leader.offer(code, method, self.meter)

    def _sieve(self) -> bool:
        """Whether the sieve could take the cell, and local search has nothing to add."""
        space, values, distance = Space(self.cell, True), self.leader.values, self.leader.distance
        if (self.cell.q, self.cell.k) != (2, 1) or not values["bit_errors"] or space.column_count > orderly.MAX_COLUMNS:
            return False
        if self.leader.rank not in (SPECTRUM, PROFILE):  # its scores know no other order
            return False
        meter, stop = part_of(self.meter, left(self.meter) * _SIEVE_SHARE), self.budget.stop
        task = space.task(DistanceGoal(FREE, distance), [self.cell.degree])
        if 3 * orderly.set_up_cost(space, task) > left(meter):
            return False
        profile, errors = values["column_distances"], values["bit_errors"][: min(_SIEVED_TERMS, distance)]
        scoring = new_scoring(self.cell.n, self.cell.degree, distance, len(profile), [-d for d in profile] + errors)
        # Reversing time keeps the bit errors, but not the profile.
        case = orderly.RowDegreeCase(space, task, not profile, partial(RankingSieve, scoring=scoring))
        is_complete, sieve = attempt([case], meter, stop, is_patient=self.only_exhaustive).is_complete, case.sieve
        assert isinstance(sieve, RankingSieve)
        if not is_complete and not self.only_exhaustive:
            sieve.resample(_undelayed_words(self.leader.code), self.rng, meter, stop)
        charge(self.meter, meter)
        for number, words in enumerate(sieve.ties):
            if not self.budget.is_over and (is_complete or not self._is_spent or not number):
                self._offer(_of_words(self.cell, words), "exhaustive search" if is_complete else "sieve of generators")
        # The sieve lists only encoders with d_0 = n, so it settles the profile only if the leader has d_0 = n too.
        if is_complete and not self.budget.is_over and (not profile or self.leader.code.generator[0, 0].all()):
            self.settled_terms = len(errors)
        return bool(self.settled_terms) or not is_complete

    def _search_locally(self) -> None:
        """Walks from the leader, and from the codes that the search for a free distance finds afresh."""
        distance, start = self.leader.distance, self.leader.code
        while not self._is_spent and self.leader.distance == distance:
            before = self.leader.code
            floor = profile_of(start, start.memory) if self.leader.rank.profile else []
            for code in walk(start, distance, floor, self.rng, self.meter, self.budget.stop):
                self._offer(code, "local search")
            if self.leader.code is not before:
                self._try_orders()
            start = (self._fresh_code(distance) if self.rng.random() < 0.7 else None) or self.leader.code
            for code in (start, start.reverse()):
                self._offer(code, "local search")
            start = start.reverse() if self.rng.random() < 0.5 else start

    def _fresh_code(self, distance: int) -> Code | None:
        budget = Budget(_FRESH_START_SECONDS, 1)
        budget.stop = self.budget.stop
        found = CellSearch(self.cell, budget, self.rng.getrandbits(32))
        found.reach(Question(*self.cell, FREE_DISTANCE, distance))
        self.meter[USED] += 2_000_000 + found.work
        return found.code

    def _try_orders(self) -> None:
        """With k > 1, the order of the outputs decides which encoder is stored, and so its bit errors."""
        code = self.leader.code
        for _ in range(_ORDERS_TRIED if code.k > 1 and self.leader.values["bit_errors"] else 0):
            if not self._is_spent:
                order = self.rng.sample(range(code.n), code.n)
                self._offer(Code.from_generator(code.field, code.generator[:, :, order]), self.leader.method)


def _note(found: RankingSearch) -> str:
    codes = f"{found.cell[1:]} code over GF({found.cell.q}) of free distance {found.leader.distance}"
    if not found.settled_terms:
        return f"The search was not complete: another {codes} may have a better {found.leader.rank.name}."
    what = f"fewer bit errors, comparing the first {found.settled_terms} terms"
    return f"The search was complete: no {codes} has {'a better profile' if found.leader.rank.profile else what}."


def search_ranking(rank: Ranking, job: Job[SearchArguments]) -> Outcome:
    """The payload is the generator of the stored code that leads the rank. Only a code that beats it is returned."""
    cell, budget = Cell.of(job.arguments), Budget(job.budget, 1)
    stored = Code.from_dict({"q": cell.q, "generator": json.loads(job.payload)})
    rng = random.Random(f"{job.arguments['seed']} {tuple(cell)} {rank.name}")

    def run() -> RankingSearch:
        found = RankingSearch(cell, Leader(rank, budget, stored), budget, rng, job.arguments["exhaustive"])
        found.run()
        return found

    found = budget.supervise(run)
    if not found.leader.method:
        return Outcome(job, notes=[_note(found)])
    certificate = certify(found.leader.code, RECORD_BUDGET, threads=job.threads).to_dict(conway=True)
    origin = Provenance("search", f"{found.leader.method} for the best {rank.name}", dict(job.arguments))
    return Outcome(job, [Entry(certificate, [origin])], notes=[_note(found)])
