"""Searches as jobs. Whatever they find goes through the ordinary certifier.

A `search` job looks for a code, and tries the exhaustive searches that end within seconds. A longer one is cut up by a
`plan` job, and then run by `parts` jobs. An `exhaust` job repeats a short proof that was made elsewhere.
"""

import json
import random
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from math import inf
from typing import cast

from ingest.algebra.code import Code
from ingest.algebra.field import field
from ingest.cells import Cell, CellKey
from ingest.certify import certify, column_distances
from ingest.code_types import TYPES, CodeType
from ingest.errors import require
from ingest.job import Job, Outcome, PartsArguments, ProofArguments, SearchArguments, Start
from ingest.kernels.budget import Budget, cpu_clock
from ingest.kernels.jit import Array
from ingest.kernels.meter import METERED_SHARE, TESTED, charge, left, new_meter, part_of
from ingest.limits import RECORD_BUDGET
from ingest.profiles import ODP, profile_in
from ingest.properties import MDP, REVERSE_MDP, Property
from ingest.questions import Sought, proved_text
from ingest.results import Effort, Entry, Exhaustion, FinishedPart, ProofPlan, Provenance, Question
from ingest.search.cell_search import CellSearch
from ingest.search.erasure.cases import LIMITS, band_cases, fill_randomly
from ingest.search.mdp.randomised import search_randomly
from ingest.search.mdp.realisation import blocks_of, realisations
from ingest.search.mdp.reversal import draw_reverse_mdp
from ingest.search.mdp.toeplitz import ToeplitzShape, is_settled_by_blocks
from ingest.search.parts import search_part
from ingest.search.proofs import QUICK_SECONDS, goal_of, plan_proof, question_of, searches_for, try_quickly
from ingest.search.space import Space

EXHAUSTIVE = "exhaustive search"
# A proof that was made elsewhere is known to finish, so only a far slower machine should be cut short.
_PROOF_ALLOWANCE = 4
# The part of a search for a strongly MDS code that is spent among the MDP codes, where the two differ.
_MDP_SHARE, _CODES_PER_SECOND = 0.15, 60
# Nanoseconds of random walks before the complete search. They suffice in a field that is amply large.
_FIRST_WALKS = 5e6
# The part of a search for a reverse MDP code that is spent among the MDP codes.
_DRAWS_SHARE = 0.8
# A job's arguments that say how it was arranged, and not how a code was found.
_ARRANGEMENT = ("also", "has_blocks", "parts", "search", "splits", "reached", "profile")

Found = Code | Exhaustion | None
SearchJob = Job[SearchArguments]


def entry_of(job: Job, code: Code, method: str, depth: int = 0) -> Entry:
    """A search's find, certified to the depth. It is stored if it improves its cell, or was sought for its profile."""
    name = job.arguments.get("target") or job.arguments["property"]
    depth = max(depth, len(profile_in(name)) - 1)
    certificate = certify(code, RECORD_BUDGET, threads=job.threads, depth=depth).to_dict(conway=True)
    arguments = {key: value for key, value in job.arguments.items() if key not in _ARRANGEMENT}
    origin = Provenance("search", method, arguments | Cell.of(certificate)._asdict())
    return Entry(certificate, [origin], if_better=name != ODP and not profile_in(name), type=_type_of(name))


def _outcome(job: Job, found: Found, method: str = EXHAUSTIVE, sought: Sought = None) -> Outcome:
    if isinstance(found, Exhaustion):
        return Outcome(job, exhaustions=[found], notes=[proved_text(found.question, sought)])
    return Outcome(job, [entry_of(job, found, method)] if found else [])


def seed_of(job: SearchJob) -> str:
    """A long search is cut into slices, which must not repeat each other."""
    return str(job.arguments["seed"]) + (f".{job.arguments['slice']}" if "slice" in job.arguments else "")


def quick_seconds(job: SearchJob) -> tuple[float, ...]:
    return () if "slice" in job.arguments else QUICK_SECONDS


def _type_of(name: str) -> str | None:
    return TYPES[name].searched_as.name if name in TYPES else None


def search_generally(sought: Sought, job: SearchJob) -> Outcome:
    """With the local methods and the sieves: for a property, or else for an ever larger free distance."""
    cell, start = Cell.of(job.arguments), cast(Start, json.loads(job.payload))
    relatives = [Code.from_dict({"q": cell.q, "generator": generator}) for generator in start["relatives"]]
    budget, began, only_proofs = Budget(job.budget, job.threads), cpu_clock(), job.arguments["exhaustive"]
    code_type = sought.searched_as if isinstance(sought, CodeType) else None
    search = CellSearch(cell, budget, seed_of(job), only_proofs, relatives, quick_seconds(job), code_type)
    efforts = []
    if isinstance(sought, Property):
        budget.supervise(lambda: search.reach(question_of(cell, sought)))
    else:
        budget.supervise(lambda: search.raise_distance(start["known"], start["upper_bound"]))
        if job.budget and not only_proofs:
            name = code_type.name if code_type else None
            efforts.append(Effort(*cell, search.distance, round(cpu_clock() - began, 2), name))
    entries = _outcome(job, search.code, search.method).entries
    return replace(_outcome(job, search.proof, sought=sought), entries=entries, efforts=efforts)


def _in_turn(job: SearchJob, question: Question, walk: Callable[[Array, Budget], Code | None]) -> tuple[Found, bool]:
    """A few random walks, the complete search if it is quick, and more walks. Says whether a walk found the code."""
    budget = Budget(job.budget, job.threads)
    meter, may_walk = new_meter(budget.seconds * budget.threads * METERED_SHARE), not job.arguments["exhaustive"]

    def work() -> tuple[Found, bool]:
        first = part_of(meter, _FIRST_WALKS)
        if may_walk and (code := walk(first, budget)):
            return code, True
        charge(meter, first)
        if found := try_quickly(question, quick_seconds(job), meter, budget.stop):
            return found, False
        return walk(part_of(meter, left(meter)), budget) if may_walk else None, True

    return budget.supervise(work) if job.budget else (None, False)


def _search_erasure(sought: Property, job: SearchJob) -> Outcome:
    cell, rng = Cell.of(job.arguments), random.Random(seed_of(job))
    if not (cases := band_cases(cell, sought)):
        return Outcome(job, notes=[f"{cell[1:]} was not searched: this search takes {LIMITS}."])
    method = "random filling"

    def walk(meter: Array, budget: Budget) -> Code | None:
        nonlocal method
        if sought is REVERSE_MDP and ToeplitzShape.of(cell).is_searchable and left(meter) > _FIRST_WALKS:
            if code := draw_reverse_mdp(cell, rng, draws := part_of(meter, left(meter) * _DRAWS_SHARE), budget.stop):
                method = "superregular extension in both directions"
                return code
            charge(meter, draws)
        return fill_randomly(cases[0], rng, meter, budget.stop)

    found, is_random = _in_turn(job, question_of(cell, sought), walk)
    return _outcome(job, found, method if is_random else "exhaustive")


def _find_mdp(job: SearchJob, rng: random.Random) -> tuple[Array | Exhaustion | None, str]:
    """Superregular blocks for the cell, from the code in the payload if there is one."""
    cell, method = Cell.of(job.arguments), "superregular extension"
    for generator in json.loads(job.payload or "{}").get("mdp_codes", ()):
        return blocks_of(Code.from_dict({"q": cell.q, "generator": generator})), method

    def walk(meter: Array, budget: Budget) -> Code | None:
        blocks = search_randomly(ToeplitzShape.of(cell), field(cell.q), rng, meter, budget.stop, budget.threads)
        return None if blocks is None else next(realisations(cell, blocks, rng), None)

    found, is_random = _in_turn(job, question_of(cell, MDP), walk)
    return blocks_of(found) if isinstance(found, Code) else found, method if is_random else EXHAUSTIVE


def search_property(sought: Property, job: SearchJob) -> Outcome:
    """By superregular blocks, for the cell and those in the argument `also`; and else by the general methods."""
    cell = Cell.of(job.arguments)
    if sought.implies:
        return _search_erasure(sought, job)
    if sought.depth(*cell[1:]) is None:
        return search_generally(sought, job)
    rng = random.Random(f"{seed_of(job)} {cell.q} {ToeplitzShape.of(cell)}")
    if is_settled_by_blocks(sought, cell):
        blocks, method = _find_mdp(job, rng)
        if blocks is None or isinstance(blocks, Exhaustion):
            return _outcome(job, blocks, sought=sought)
        cells = [cell, *(Cell(cell.q, *other) for other in job.arguments.get("also", ()))]
        codes = [code for each in cells for code in islice(realisations(each, blocks, rng), 1)]
        entries = [entry_of(job, code, method) for code in codes]
        require(all(entry.certificate["is_mdp"] is not False for entry in entries), "its blocks are not superregular")
        return Outcome(job, entries)
    if not ToeplitzShape.of(cell).is_searchable or job.arguments["exhaustive"]:
        return search_generally(sought, job)
    # An MDP code is often strongly MDS too, but to find no blocks proves nothing about that.
    seconds, (depth, distance, _) = job.budget * _MDP_SHARE / 2, goal_of(question_of(cell, sought))
    blocks, method = _find_mdp(replace(job, budget=seconds), rng)
    if depth is not None and blocks is not None and not isinstance(blocks, Exhaustion):
        for code in islice(realisations(cell, blocks, rng), int(2 * seconds * _CODES_PER_SECOND)):
            distances = column_distances(code, depth, seconds, threads=job.threads)
            if max(distances, default=0) >= distance:
                return _outcome(job, code, method)
            if len(distances) <= depth:  # too large to test in this budget
                break
    return replace(search_generally(sought, replace(job, budget=job.budget * (1 - _MDP_SHARE))), job=job)


def draw(job: Job[CellKey]) -> Outcome:
    """One random code of the cell, the same each time."""
    code = Space.of(Cell.of(job.arguments)).random_code(random.Random(0))
    certificate = certify(code, job.budget, threads=job.threads).to_dict(conway=True)
    return Outcome(job, [Entry(certificate, [Provenance("search", "random choice", dict(job.arguments))])])


def exhaust(job: Job[ProofArguments]) -> Outcome:
    question, budget = Question.of(job.arguments), Budget(job.budget * _PROOF_ALLOWANCE, 1)
    meter = new_meter(inf if job.budget else 0)
    found = budget.supervise(lambda: try_quickly(question, QUICK_SECONDS, meter, budget.stop))
    refuted = [f"{question.cell}: a code reaches the {question.property} that was said to be impossible."]
    return replace(_outcome(job, found), notes=refuted if isinstance(found, Code) else [], is_final=found is not None)


def _with_effort(job: Job[ProofArguments], outcome: Outcome, began: float) -> Outcome:
    """Beside a local search, which the argument `reached` stands for, a proof's time counts as effort too."""
    given, seconds = job.arguments, round(cpu_clock() - began, 2)
    efforts = (
        [Effort(*Cell.of(given), given["reached"], seconds, _type_of(given["property"]))] if "reached" in given else []
    )
    return replace(outcome, efforts=efforts, is_final=False)


def plan(job: Job[ProofArguments]) -> Outcome:
    question, budget, began = Question.of(job.arguments), Budget(job.budget, 1), cpu_clock()
    found = budget.supervise(lambda: plan_proof(question, budget.stop))
    return _with_effort(job, Outcome(job, plan=found) if isinstance(found, ProofPlan) else _outcome(job, found), began)


def search_parts(job: Job[PartsArguments]) -> Outcome:
    """The payload is the plan's estimate. It stops at a code, and at a part that the budget does not let finish."""
    question, budget, began = Question.of(job.arguments), Budget(job.budget, 1), cpu_clock()
    proof = ProofPlan(question, job.arguments["search"], job.arguments["splits"], float(job.payload))
    cases, finished = searches_for(question).get(proof.search), list[FinishedPart]()
    if cases is None or len(cases) != len(proof.splits):
        return Outcome(job, error=f"this version has no {proof.search} for that cell")

    def work() -> Code | None:
        for part in job.arguments["parts"]:
            (index, number), meter, start = proof.place_of(part), new_meter(inf), cpu_clock()
            if not cases[index].prepare(new_meter(inf), budget.stop):
                break
            verdict = search_part(cases[index], number, proof.splits[index], meter, budget.stop)
            if not verdict.is_complete:
                return verdict.code
            finished.append(FinishedPart(part, int(meter[TESTED]), round(cpu_clock() - start, 3)))
        return None

    return _with_effort(job, replace(_outcome(job, budget.supervise(work)), plan=proof, parts=finished), began)
