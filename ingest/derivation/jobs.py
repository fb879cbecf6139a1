"""The two kinds of job that `derive` runs: trials, whose distance is computed, and propagation, which inherits it."""

import json
from dataclasses import replace

from ingest.algebra.code import Code
from ingest.cells import Cell
from ingest.certify import certify, certify_known, free_distance
from ingest.derivation.propagation import propagate
from ingest.derivation.trials import Derivation, Dimensions, derivations
from ingest.distance.knowledge import FREE, Knowledge, Reason
from ingest.distance.theorems import apply_theorems
from ingest.job import CodeArguments, Job, Outcome, PropagationArguments
from ingest.results import Entry, Provenance

_SCREENING_SHARE = 0.01
# A code whose free distance the screening leaves open would use up any budget. That is left to `refine`.
_HARD_SHARE = 0.02


def _unsubmitted(code: Code) -> Code:
    return replace(code, input_catastrophic=False)


def run_trials(job: Job[CodeArguments]) -> Outcome:
    """The payload holds the parent, and the distance to beat in each open cell that an operation may reach."""
    task = json.loads(job.payload)
    parent = Code.from_dict(task["parent"])
    to_beat = {Cell(*row[:4]): row[4] for row in task["to_beat"]}
    easiest: dict[Dimensions, int] = {}
    for cell, distance in to_beat.items():
        easiest[cell.n, cell.k] = min(distance, easiest.get((cell.n, cell.k), distance))
    winners: dict[Cell, Derivation] = {}
    for derivation in derivations(parent, easiest):
        code = derivation[2]
        cell = Cell(code.q, code.n, code.k, code.degree)
        if cell in to_beat and min(int((row != 0).sum()) for row in code.generator) > to_beat[cell]:
            distance = free_distance(code, job.budget * _SCREENING_SHARE, threads=1).lower
            if distance > to_beat[cell]:
                to_beat[cell], winners[cell] = distance, derivation
    chosen = list(winners.values())
    if task["reverse"] and (reverse := parent.reverse()) != parent:
        chosen.append(("reversed", {}, reverse))
    entries = []
    for name, arguments, code in chosen:
        origin = Provenance("derived", name, arguments, parent=parent.label)
        certificate = certify(_unsubmitted(code), job.budget, threads=1)
        entries.append(Entry(certificate.to_dict(conway=True), [origin], if_better=True))
    return Outcome(job, entries)


def run_propagation(job: Job[PropagationArguments]) -> Outcome:
    """The payload is the parent. Where the certifier falls short of its distance, the code inherits that."""
    parent, arguments = Code.from_dict(json.loads(job.payload)), job.arguments
    distance, route = arguments["distance"], {key: dict(arguments)[key] for key in ("cell", "period", "dropped_rows")}
    derived = propagate(parent, Cell(*arguments["cell"]), arguments["period"], arguments["dropped_rows"])
    code = _unsubmitted(derived.code)
    is_easy = free_distance(code, job.budget * _SCREENING_SHARE, threads=1).is_exact
    certificate = certify(code, job.budget, threads=1).to_dict(conway=True) if is_easy else None
    if certificate is None or certificate["free_distance_lower"] < distance:
        knowledge = Knowledge(code)
        apply_theorems(knowledge)
        if knowledge.lower(FREE).value < distance:
            knowledge.raise_lower(FREE, distance, Reason("descent", "descent"))
            knowledge.proofs.append(
                {
                    "theorem": "descent",
                    "parent": parent.label,
                    "distance": distance,
                    "period": arguments["period"],
                    "columns": derived.columns,
                    "delays": derived.delays,
                    "embedding": derived.embedding,
                }
            )
        certificate = certify_known(knowledge, job.budget * _HARD_SHARE, threads=1).to_dict(conway=True)
    origin = Provenance("derived", ", ".join(derived.steps), route, parent=parent.label)
    return Outcome(job, [Entry(certificate, [origin], if_better=True)])
