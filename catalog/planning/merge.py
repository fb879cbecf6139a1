"""Turns another catalogue into jobs, so that everything in it is computed again."""

import hashlib
import json
from collections import defaultdict

from sqlalchemy import Connection, Text, func, literal_column, select, type_coerce

from catalog.store.reading import queries
from catalog.store.schema.models import (
    BestCodeRow,
    ClaimRow,
    CodeRow,
    ExhaustionRow,
    MatricesRow,
    ProvenanceRow,
    SparseCheckRow,
)
from catalog.store.schema.stored_code import PROPERTY_FLAGS
from catalog.store.summaries.status import SEARCHED
from ingest.bounds import ALL_PROPERTIES
from ingest.cells import check_cell
from ingest.claims import audit_job, printed_subjects
from ingest.constructions import FAMILY_NAMES, records
from ingest.job import Job
from ingest.results import DISTANCE_TARGETS, Question
from ingest.search.proofs import question_of

_CARRIED = ("label", "name", "q", "input_catastrophic")
# In an older file `codes` may be a view, which has no rowid.
_STORED_ORDER = "(select rowid from main.codes as stored where stored.label = codes.label)"


def searched_cells(other: Connection) -> int:
    return other.scalar(select(func.count()).where(BestCodeRow.status == SEARCHED)) or 0


def merge_jobs(other: Connection, budget: float) -> list[Job]:
    """Codes come in the order in which they were stored, which puts each parent before what it gave.

    `searches` is left out: effort cannot be checked short of spending it again.
    """
    origins = defaultdict(list)
    for row in queries.rows(other, ProvenanceRow):
        origins[row["label"]].append({key: value for key, value in row.items() if key not in ("id", "label")})
    scalars = [getattr(CodeRow, key) for key in (*_CARRIED, "free_distance", *PROPERTY_FLAGS)]
    texts = [type_coerce(column, Text).label(column.key) for column in (MatricesRow.generator, SparseCheckRow.entries)]
    query = select(*scalars, *texts).select_from(CodeRow).join(MatricesRow).outerjoin(SparseCheckRow)
    jobs = []
    for code in other.execute(query.order_by(literal_column(_STORED_ORDER))).mappings():
        payload = json.dumps({**code, "provenance": origins[code["label"]]})
        # The digest makes a later merge pick up whatever has changed there since.
        arguments = {"label": code["label"], "digest": hashlib.sha256(payload.encode()).hexdigest()[:12]}
        jobs.append(Job("import", "", arguments, budget, payload))
    audited = set(other.execute(select(ClaimRow.family, ClaimRow.reference, ClaimRow.subject)))
    for family in FAMILY_NAMES:
        for subject in printed_subjects(family):
            if (family, subject["reference"], subject["title"]) in audited:
                jobs.append(audit_job(family, subject["reference"], subject["title"], budget))
    for question in proved_questions(other):
        _check_question(question)
        is_shipped = question in records.recorded_proofs()
        jobs.append((records.recorded_proof_job if is_shipped else records.proof_job)(question, budget))
    return jobs


def _check_question(question: Question) -> None:
    """A search for more than a property needs would fail, and then pass for a proof that no code has the property."""
    *numbers, name, unreached = question
    if not all(type(number) is int for number in (*numbers, unreached)):
        raise TypeError
    check_cell(*question.cell)
    if name not in (*DISTANCE_TARGETS, *ALL_PROPERTIES) or question_of(question.cell, name, unreached)[-1] != unreached:
        raise ValueError


def proved_questions(connection: Connection) -> list[Question]:
    return list(map(Question.of, queries.rows(connection, ExhaustionRow)))
