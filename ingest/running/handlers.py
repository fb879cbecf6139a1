"""Does a job of any kind. A new kind is one function and one line here."""

import json
from collections.abc import Callable
from typing import Any

from ingest.algebra.code import Code
from ingest.certify import certify
from ingest.claims.audit import audit
from ingest.constructions import family_named
from ingest.constructions.family import Built
from ingest.constructions.records import recall_effort, recall_proof
from ingest.derivation.jobs import run_propagation, run_trials
from ingest.job import Job, Outcome
from ingest.results import Entry, Provenance
from ingest.running.stored_codes import count_encoder_spectra, decide_erasure_flags, examine_duality, import_code
from ingest.search.jobs import draw, exhaust, plan, search_parts
from ingest.search.targets import search


def certified_entry(built: Built, job: Job) -> Entry:
    certificate = certify(built.code, job.budget, threads=job.threads, depth=built.depth).to_dict(conway=True)
    return Entry(
        certificate, [Provenance(job.family, built.reference, dict(job.arguments), built.details)], built.sparse_check
    )


def _construct(job: Job) -> Outcome:
    return Outcome(job, [certified_entry(family_named(job.family).build(**job.arguments), job)])


def _recertify(job: Job) -> Outcome:
    code = Code.from_dict(json.loads(job.payload))
    certificate = certify(code, job.budget, threads=job.threads, depth=job.arguments.get("depth", 0))
    return Outcome(job, [Entry(certificate.to_dict(conway=True), [])])


_HANDLERS: dict[str, Callable[[Job[Any]], Outcome]] = {
    "construct": _construct,
    "audit": audit,
    "recertify": _recertify,
    "erasure": decide_erasure_flags,
    "spectra": count_encoder_spectra,
    "duality": examine_duality,
    "import": import_code,
    "search": search,
    "draw": draw,
    "recall": recall_effort,
    "exhaust": exhaust,
    "plan": plan,
    "parts": search_parts,
    "record": recall_proof,
    "derive": run_trials,
    "descend": run_propagation,
}


def run_job(job: Job) -> Outcome:
    """Never raises, so that one failing job does not lose the others."""
    try:
        return _HANDLERS[job.kind](job)
    except Exception as error:
        return Outcome(job, error=f"{type(error).__name__}: {error}")
