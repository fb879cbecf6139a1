"""Turns another catalogue into jobs, so that everything in it is computed again."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Mapping
from sqlite3 import Connection
from types import MappingProxyType

from catalog.store.reading.proofs import exhaustions
from catalog.store.schema.plain import fetch, select
from catalog.store.schema.stored_code import PROPERTY_FLAGS
from catalog.store.summaries.status import SEARCHED
from ingest.cells import check_cell
from ingest.claims import audit_job, printed_subjects
from ingest.constructions import FAMILY_NAMES, records
from ingest.errors import InputError
from ingest.job import CodeArguments, Job
from ingest.profiles import is_well_formed, profile_in
from ingest.questions import sought_by
from ingest.results import Question
from ingest.search.proofs import question_of

_CARRIED = ("label", "name", "q", "input_catastrophic")
# In an older file `codes` may be a view, which has no rowid.
_STORED_ORDER = "(select rowid from main.codes as stored where stored.label = codes.label)"


_OPTIMUM_DEPTHS = "select label, max(depth) from best_profiles where is_optimal and depth group by label"


def searched_cells(other: Connection) -> int:
    return int(other.execute("select count(*) from best_codes where status = ?", (SEARCHED,)).fetchone()[0])


def merge_jobs(other: Connection, budget: float, faults: Mapping[int, str] = MappingProxyType({})) -> list[Job]:
    """Codes come in the order in which they were stored, which puts each parent before what it gave.

    `searches` is left out: effort cannot be checked short of spending it again. So are the rows of `provenance`
    with `faults`, which are given by id.
    """
    origins, doubts = defaultdict(list), defaultdict(list)
    for row in select(other, "provenance", {}, "id"):
        if row["id"] in faults:
            doubts[row["label"]].append(faults[row["id"]])
        else:
            origins[row["label"]].append({key: value for key, value in row.items() if key not in ("id", "label")})
    # Under other names the matrices stay text, which takes a tenth of the memory.
    query = (
        f"select {', '.join((*_CARRIED, 'free_distance', *PROPERTY_FLAGS))}, generator as g, entries as e "
        f"from codes join matrices using (label) left join sparse_checks using (label) order by {_STORED_ORDER}"
    )
    jobs, depths = list[Job](), dict(other.execute(_OPTIMUM_DEPTHS))
    for code in fetch(other, query):
        code |= {"depth": depths[code["label"]]} if code["label"] in depths else {}
        code |= {"doubts": doubts[code["label"]]} if code["label"] in doubts else {}
        code["generator"], code["entries"] = code.pop("g"), code.pop("e")
        payload = json.dumps({**code, "provenance": origins[code["label"]]})
        # The digest makes a later merge pick up whatever has changed there since.
        arguments = CodeArguments(label=code["label"], digest=hashlib.sha256(payload.encode()).hexdigest()[:12])
        jobs.append(Job("import", "", arguments, budget, payload))
    audited = set(other.execute("select family, reference, subject from claims"))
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
    *numbers, _, unreached = question
    if not all(type(number) is int for number in (*numbers, unreached)):
        raise TypeError
    check_cell(*question.cell)
    if profile_in(question.property) and is_well_formed(question):
        return
    try:
        sought = sought_by(question)
    except InputError:
        raise ValueError from None
    if question_of(question.cell, sought, unreached).unreached != unreached:
        raise ValueError


def proved_questions(connection: Connection) -> list[Question]:
    return list(map(Question.of, exhaustions(connection)))
