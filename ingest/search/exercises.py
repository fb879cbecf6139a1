"""Tiny cases that compile or load the kernels of the searches."""

import random
from collections.abc import Sequence
from functools import partial

from ingest.cells import Cell
from ingest.distance.knowledge import FREE
from ingest.job import Job
from ingest.kernels.budget import Budget
from ingest.kernels.meter import new_meter
from ingest.kernels.second_core import Exercise
from ingest.properties import MDP, MDS
from ingest.results import FREE_DISTANCE, Question
from ingest.search import proofs
from ingest.search.cell_search import METHODS
from ingest.search.local.method import Attempt
from ingest.search.parts import attempt
from ingest.search.space import DistanceGoal

_CELL, _GOAL = Cell(3, 5, 3, 2), DistanceGoal(FREE, 5)
_QUESTIONS = {
    proofs.BLOCKS: Question(3, 2, 1, 1, MDP.name, 4),
    proofs.RATE_HALF: Question(2, 2, 1, 2, FREE_DISTANCE, 5),
    proofs.GENERATORS: Question(*_CELL, FREE_DISTANCE, 5),
    proofs.CHECKS: Question(*_CELL, FREE_DISTANCE, 5),
}


def exhaustive_search(name: str) -> None:
    attempt(proofs.searches_for(_QUESTIONS[name])[name], new_meter(1), Budget(1).stop)


def local_search() -> None:
    for method in METHODS:
        for space, _ in method.spaces(_CELL, _GOAL):
            next(method.run(Attempt(space, _GOAL, random.Random(0), new_meter(0.002), Budget(1).stop)), None)


def exercises_for(jobs: Sequence[Job]) -> list[Exercise]:
    """Those of the first search that each job would try."""
    asked = {Question.of(job.arguments) for job in jobs if job.kind in ("exhaust", "plan", "parts")}
    names = {name for question in asked for name in list(proofs.searches_for(question))[:1]}
    if any(job.kind == "search" and job.arguments["target"] in (FREE_DISTANCE, MDS.name) for job in jobs):
        return [local_search, *(partial(exhaustive_search, name) for name in (proofs.GENERATORS, proofs.CHECKS))]
    return [partial(exhaustive_search, name) for name in _QUESTIONS if name in names]
