"""A small catalogue with rows in every table, and the means to falsify it."""

import json
import sqlite3
from contextlib import closing

from catalog import Catalog, Code, certify
from catalog.store.file.database import Database
from catalog.store.writing.writer import all_or_none
from ingest.algebra.tanner import describe_sparse
from ingest.claims import audit_job, printed_subjects
from ingest.claims.audit import audit
from ingest.constructions import family_named
from ingest.job import Job
from ingest.results import Effort, Entry, FinishedPart, ProofPlan, Provenance, Question

NAME = "MFD rate 1/2, K=5"
PUBLISHED = "2.2.1.4.42ebe408ce0e"
EVEN_CHECKS = [[1, 1, 1, 1, 0, 0, 0, 0], [1, 1, 0, 0, 1, 1, 0, 0], [1, 0, 1, 0, 1, 0, 1, 1]]


def entry(code, *origins, **more):
    return Entry(certify(code, threads=1).to_dict(conway=True), list(origins), **more)


def store(path, entries=(), claims=(), exhaustions=(), efforts=()):
    with Database(path).writing() as connection, all_or_none(connection) as writer:
        for each in entries:
            writer.store_entry(each)
        for each in claims:
            writer.store_claim(each)
        for each in exhaustions:
            writer.store_exhaustion(each)
        for each in efforts:
            job = Job(
                "search",
                "search",
                {key: getattr(each, key) for key in ("q", "n", "k", "degree")}
                | {"target": each.type or "free_distance"},
                1,
            )
            writer.store_efforts(job.key, [each])
            writer.finish_job(job.key)


def audited(family, reference, q):
    title = next(s["title"] for s in printed_subjects(family) if (s["reference"], s["q"]) == (reference, q))
    return audit(audit_job(family, reference, title, 10))


def build(path):
    Catalog(path, create=True).add(certify(Code.from_dict({"q": 5, "generator": [[[1, 1], [1, 2]]]})))
    built, block = family_named("published").build(name=NAME), Code.from_dict({"q": 2, "parity_check": EVEN_CHECKS})
    outcomes = [audited("hurley", "Example 3.8", 2), audited("hurley", "Example 2.13", 8)]
    entries = [
        entry(built.code, Provenance("published", NAME, {"name": NAME}, built.details)),
        entry(built.code.reverse(), Provenance("derived", "reversed", parent=PUBLISHED)),
        entry(block, Provenance("user", ""), sparse_check=describe_sparse(block.parity_check)),
        entry(family_named("chan-xiong").build(q=8, n=4, k=2, degree=1, theorem=3).code, Provenance("user", "")),
        *(each for outcome in outcomes for each in outcome.entries),
    ]
    claims = [claim for outcome in outcomes for claim in outcome.claims]
    store(path, entries, claims, [], [Effort(2, 4, 3, 3, 2, 3.0), Effort(2, 4, 3, 3, 1, 2.0, "lcd")])
    plan = ProofPlan(Question(2, 2, 1, 4, "free_distance", 8), "generator sieve 2", [2], 0.5)
    with Database(path).writing() as connection, all_or_none(connection) as writer:
        writer.store_parts(plan, [FinishedPart(0, 4, 0.25), FinishedPart(1, 5, 0.25)])
    return path


def forge(path, statement, *parameters):
    """Past the constraints, as an editor of the file could."""
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("pragma ignore_check_constraints = on")
        connection.execute("pragma synchronous = off")
        assert connection.execute(statement, parameters).rowcount


def leaves(value, place=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*place, key))
    else:
        yield place, value


def replaced(value, place, new):
    whole = inner = json.loads(json.dumps(value))
    for key in place[:-1]:
        inner = inner[key]
    inner[place[-1]] = new
    return whole
