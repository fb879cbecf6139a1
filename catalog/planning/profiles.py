"""The next steps of `search --target odp`: towards the optimum profile of a rate, or the best code that has it."""

import json
from sqlite3 import Connection
from typing import NamedTuple

from catalog.planning.search import SearchJob, SearchOptions, generators
from catalog.store.reading import lookup
from catalog.store.summaries import exclusions, profiles
from ingest.cells import Cell
from ingest.job import CodeArguments, Job, OdpStart, ProfileStart
from ingest.limits import RECORD_BUDGET
from ingest.profiles import Shape, extended, odp_depth, odp_question
from ingest.results import Question
from ingest.search.mdp.toeplitz import ToeplitzShape
from ingest.spectra.ranking import ODP


class Step(NamedTuple):
    """A job that searches, and the question that a proof would answer. Only if `is_random` can more such jobs help."""

    job: SearchJob
    question: Question | None
    is_random: bool


def _leader(connection: Connection, shape: Shape) -> str | None:
    return next((row["label"] for row in profiles.read(connection, shape)[-1:]), None)


def profile_step(connection: Connection, shape: Shape, depth: int, options: SearchOptions) -> Step | None:
    """None once the profile is settled to the depth."""
    known, label = profiles.standing(connection, shape), _leader(connection, shape)
    if label and known.settled > depth:
        return None
    generator = generators(connection, [label])[0] if label else None
    start = ProfileStart(profile=known.profile, block_bound=known.block_bound, proofs=known.proofs, generator=generator)
    job = options.job(Cell(*shape, 0), start)
    job.arguments["depth"] = depth
    is_random = known.is_maximal and ToeplitzShape.of(Cell(*shape, 0), known.settled).is_searchable
    return Step(job, known.question(depth) if label else None, is_random)


def listing_jobs(connection: Connection, shape: Shape) -> list[Job]:
    """A proof can go deeper than the certificate of the code that it shows to be optimum."""
    known, label = profiles.standing(connection, shape), _leader(connection, shape)
    if label is None or known.settled <= len(known.profile):
        return []
    payload = json.dumps({"q": shape.q, "generator": generators(connection, [label])[0]})
    return [Job("recertify", "", CodeArguments(label=label, depth=known.settled - 1), RECORD_BUDGET, payload)]


def odp_step(connection: Connection, cell: Cell, options: SearchOptions) -> Step | None:
    """None if no code of the rate is stored. The profile is in the job's key, so that a greater one runs it again."""
    length = odp_depth(cell.k, cell.degree) + 1
    if not (rows := profiles.read(connection, Shape(*cell[:3]))[:length]):
        return None
    profile, is_optimum = extended(rows[-1]["column_distances"], length), len(rows) == length and rows[-1]["is_optimal"]
    bounds = (
        exclusions.cell_bound(cell, exclusions.unreached(connection))[0],
        profiles.odp_bound(connection, cell, profile),
    )
    bound, leader = (
        min(filter(None, bounds)),
        next(iter(lookup.winners(connection, lookup.conditions(*cell), ODP)), None),
    )
    start = OdpStart(
        profile=profile,
        is_optimum=is_optimum,
        upper_bound=bound,
        holder=generators(connection, [rows[-1]["label"]])[0],
        leader=generators(connection, [leader["label"]])[0] if leader else None,
    )
    job = options.job(cell, start)
    job.arguments["profile"] = " ".join(map(str, profile))
    distance = leader["free_distance_lower"] if leader and leader["column_distances"][:length] == profile else 0
    question = odp_question(cell, profile, distance + 1) if is_optimum and 0 < distance < bound else None
    return Step(job, question, distance < bound)
