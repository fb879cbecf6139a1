"""Spends one budget on the ODP codes of a cell: random encoders that have the profile, and then all of them."""

import json
import random
from dataclasses import dataclass, field
from typing import cast

import numpy as np

from ingest.algebra.code import Code
from ingest.cells import Cell
from ingest.certify import column_distances, free_distance
from ingest.job import OdpStart, Outcome
from ingest.kernels.budget import Budget
from ingest.kernels.jit import Array
from ingest.kernels.meter import METERED_SHARE, USED, charge, is_spent, left, new_meter, part_of
from ingest.limits import RECORD_BUDGET
from ingest.profiles import extended, odp_question
from ingest.questions import proved_text
from ingest.results import Exhaustion
from ingest.search.exhaustive.linear_scan import scan
from ingest.search.jobs import EXHAUSTIVE, SearchJob, entry_of, quick_seconds, seed_of
from ingest.search.objective import FOUND, objective
from ingest.search.profile_jobs import search_profile
from ingest.search.profiles.case import ProfileCase, fits_walk
from ingest.search.profiles.encoders import COSET_COST, encoders_with
from ingest.search.profiles.realisation import blocks_of
from ingest.search.proofs import try_quickly
from ingest.search.ranking.leader import Leader
from ingest.search.space import DistanceGoal, Space
from ingest.spectra.ranking import ODP

_SAMPLED = "encoders with the optimum profile"
# Shares of what is left of the budget, in the order in which they are spent.
_LISTING, _SYSTEMATIC, _BEFORE_PROOF, _AFTER_PROOF, _TIES = 0.25, 0.15, 0.03, 0.75, 0.5
# Nanoseconds: one scan, and to read a code's distances.
_SCAN, _READING = 4e6, 3_000_000
# After so many draws in a row without a code of the profile, or without a new tie, there is likely none.
_PATIENCE = 60


@dataclass
class _OdpSearch:
    """`merits` are the first column distances of `code`, and its free distance."""

    job: SearchJob
    start: OdpStart
    space: Space
    budget: Budget
    rng: random.Random
    code: Code | None = None
    merits: list[int] = field(default_factory=list)
    method: str = ""
    proof: Exhaustion | None = None
    systematic: Code | None = None
    _listed: list[Array] = field(default_factory=list)

    @property
    def _has_profile(self) -> bool:
        return self.merits[:-1] >= self.start["profile"]

    @property
    def _is_open(self) -> bool:
        return not self._has_profile or not (self.proof or self.merits[-1] >= self.start["upper_bound"])

    def _offer(self, code: Code, method: str, meter: Array) -> bool:
        meter[USED] += _READING
        length = len(self.start["profile"])
        merits = extended(column_distances(code, length - 1, RECORD_BUDGET, threads=1), length)
        if merits >= self.merits[:-1]:
            merits.append(free_distance(code, RECORD_BUDGET, threads=1).lower)
        if is_better := merits > self.merits:
            self.code, self.merits, self.method = code, merits, method
        return is_better

    def _draw(self, distance: int, meter: Array, dropped: int = 0) -> Code | None:
        """One scan among the encoders that agree with some optimum blocks, less the last few."""
        blocks, piece = self.rng.choice(self._listed), part_of(meter, _SCAN)
        meter[USED] += COSET_COST
        if not (tasks := self.space.tasks(DistanceGoal(None, distance))):
            return None
        task = self.rng.choice(tasks) if self.rng.random() < 0.1 else tasks[0]
        if not (coset := encoders_with(self.space.field, blocks[: max(len(blocks) - dropped, 1)], task.row_degrees)):
            return None
        ending, matrix = scan(coset.sample(self.rng), task, piece, self.budget.stop)
        charge(meter, piece)
        return self.space.code(matrix) if ending == FOUND else None

    def _raise_distance(self, meter: Array, share: float) -> None:
        """If the cell does not allow the profile, the last block is left to chance."""
        piece, misses = part_of(meter, left(meter) * share), 0
        while self._is_open and not is_spent(piece, self.budget.stop):
            is_hopeless = not self._has_profile and misses > _PATIENCE and self.rng.random() < 0.8
            is_raised = self._has_profile or (is_hopeless and self.merits and self.rng.random() < 0.5)
            code = self._draw(self.merits[-1] + 1 if is_raised else 1, piece, int(is_hopeless))
            misses += not (code and self._offer(code, _SAMPLED, piece))
        charge(meter, piece)

    def _prove(self, meter: Array) -> None:
        while self._is_open and self._has_profile and self.start["is_optimum"]:
            question = odp_question(self.space.cell, self.start["profile"], self.merits[-1] + 1)
            found = try_quickly(question, quick_seconds(self.job)[-1:], meter, self.budget.stop)
            self.proof = found if isinstance(found, Exhaustion) else None
            if not (isinstance(found, Code) and self._offer(found, EXHAUSTIVE, meter)):
                return

    def _find_systematic(self, meter: Array) -> None:
        """With one input, each output in turn is made the systematic one, and the series is cut off."""
        (_, n, _, degree), gf, distance = self.space.cell, self.space.field, 0
        piece, one = part_of(meter, left(meter) * _SYSTEMATIC), np.eye(degree + 1, 1, dtype=gf.dtype)
        for blocks, shift in (
            (each, shift) for each in self.rng.sample(self._listed, len(self._listed)) for shift in range(n)
        ):
            if is_spent(piece, self.budget.stop):
                break
            piece[USED] += COSET_COST
            rolled = np.roll(np.hstack([one, blocks[:, 0]]), shift, axis=1)[None]
            matrix = np.hstack([one, blocks_of(gf, rolled, degree + 1)[:, 0]])[None]
            while not objective(matrix, self.space.task(DistanceGoal(None, distance + 1), [degree]), 0, piece):
                self.systematic, distance = self.space.code(matrix), distance + 1
                if distance > np.count_nonzero(matrix):  # the objective has given up
                    break
        charge(meter, piece)

    def _break_ties(self, code: Code, meter: Array) -> None:
        leader, piece, seen, repeats = Leader(ODP, self.budget, code), part_of(meter, left(meter) * _TIES), {code}, 0
        while repeats < _PATIENCE and not is_spent(piece, self.budget.stop):
            if tie := self._draw(self.merits[-1], piece):
                repeats = repeats + 1 if tie in seen else 0
                seen.add(tie)
                leader.offer(tie, _SAMPLED, piece)
        self.code, self.method = leader.code, leader.method or self.method

    def run(self) -> None:
        meter, profile, (q, n, k, _) = (
            new_meter(self.budget.seconds * METERED_SHARE),
            self.start["profile"],
            self.space.cell,
        )
        holder = Code.from_dict({"q": q, "generator": self.start["holder"]})
        self._listed = [blocks_of(holder.field, holder.generator, len(profile))]
        if fits_walk(q, n, k, [*profile, profile[-1]]):
            piece = part_of(meter, left(meter) * _LISTING)
            self._listed += list(ProfileCase(q, n, k, profile).all_blocks(piece, self.budget.stop)[0])
            charge(meter, piece)
        if self.start["leader"]:
            self._offer(Code.from_dict({"q": q, "generator": self.start["leader"]}), "", meter)
        is_first = "slice" not in self.job.arguments
        if k == 1 and is_first:
            self._find_systematic(meter)
        self._raise_distance(meter, _BEFORE_PROOF)
        self._prove(meter)
        if not self.job.arguments["exhaustive"]:
            self._raise_distance(meter, _AFTER_PROOF if is_first else 1)
            if self.code and self._has_profile and is_first:
                self._break_ties(self.code, meter)


def search_odp(job: SearchJob) -> Outcome:
    """With a `depth` it is the profile that is sought, and else the cell's best code that has it."""
    if "depth" in job.arguments:
        return search_profile(job)
    start, space = cast(OdpStart, json.loads(job.payload)), Space(Cell.of(job.arguments), True)
    if not space.fits_kernels:
        return Outcome(job, notes=[f"{space.cell} has too many states for the search among its ODP codes."])
    found = _OdpSearch(job, start, space, Budget(job.budget, 1), random.Random(f"{seed_of(job)} {tuple(space.cell)}"))
    found.budget.supervise(found.run)
    codes = [(found.code, found.method), (found.systematic, "systematic encoders with the optimum profile")]
    entries = [entry_of(job, code, method, len(start["profile"]) - 1) for code, method in codes if code and method]
    proofs = [found.proof] if found.proof else []
    return Outcome(job, entries, exhaustions=proofs, notes=[proved_text(proof.question) for proof in proofs])
