"""The jobs on a code that some catalogue holds already: adding one value to it, or taking it in from another file."""

import json
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.tanner import describe_sparse
from ingest.certificate import duality_values
from ingest.certify import certify
from ingest.claims import printed_subjects
from ingest.claims.subject import Subject
from ingest.constructions import FAMILY_NAMES, family_named
from ingest.distance.erasure import erasure_flags
from ingest.errors import InputError, require
from ingest.job import CodeArguments, Job, Outcome
from ingest.kernels.budget import Budget
from ingest.limits import check_size
from ingest.properties import PROPERTIES
from ingest.results import CertificateJson, Entry, Flag, Provenance, SparseCheck
from ingest.spectra.stored import SOURCE, stored_spectra


def decide_erasure_flags(job: Job[CodeArguments]) -> Outcome:
    """The payload is the stored certificate."""
    stored: CertificateJson = json.loads(job.payload)
    code, budget = Code.from_dict({"q": stored["q"], "generator": stored["generator"]}), Budget(job.budget, job.threads)
    mdp = Flag(stored["is_mdp"], stored["evidence"]["is_mdp"])
    reverse, complete = budget.supervise(lambda: erasure_flags(code, mdp, None, budget.seconds, budget))
    if stored["is_reverse_mdp"] is None:
        stored["is_reverse_mdp"], stored["evidence"]["is_reverse_mdp"] = reverse
    if stored["is_complete_mdp"] is None:
        stored["is_complete_mdp"], stored["evidence"]["is_complete_mdp"] = complete
    return Outcome(job, [Entry(stored, [])])


def count_encoder_spectra(job: Job[CodeArguments]) -> Outcome:
    """The payload is the stored certificate."""
    stored: CertificateJson = json.loads(job.payload)
    code, budget = Code.from_dict({"q": stored["q"], "generator": stored["generator"]}), Budget(job.budget, 1)
    if found := budget.supervise(lambda: stored_spectra(code, job.budget, budget)):
        require(found.free_distance == stored["free_distance"], f"its events begin at weight {found.free_distance}")
        stored["events"], stored["bit_errors"] = found.events, found.bit_errors
        stored["evidence"]["events"] = stored["evidence"]["bit_errors"] = SOURCE
    return Outcome(job, [Entry(stored, [])])


def examine_duality(job: Job[CodeArguments]) -> Outcome:
    """The payload is the stored certificate."""
    stored = json.loads(job.payload)
    code, budget = Code.from_dict({"q": stored["q"], "generator": stored["generator"]}), Budget(job.budget, 1)
    known = stored["free_distance_lower"], np.array(stored["witness"], code.field.dtype).T.copy()
    found = budget.supervise(lambda: duality_values(code, *known, job.budget, budget))
    stored["evidence"] |= {flag: {"method": "algebra"} for flag in found if flag.startswith("is_")}
    return Outcome(job, [Entry(stored | found, [])])


_COMPARED = ("free_distance", *(each.flag for each in PROPERTIES.values()))


def _sparse_check(code: Code, entries: list[list[int]]) -> SparseCheck:
    rows, columns, powers, values = np.array(entries).T
    check_size(code.n, int(powers.max()))
    matrix = np.zeros((code.n - code.k, powers.max() + 1, code.n), code.field.dtype)
    matrix[rows, powers, columns] = values % code.q
    require(Code.from_parity_check(code.field, matrix) == code, "its sparse matrix checks another code")
    return describe_sparse(matrix)


def _rebuilt(origin: Provenance) -> tuple[Provenance, Code | None] | None:
    """A credit is earned only by building the code again. None if its family knows no such code."""
    if origin.family not in FAMILY_NAMES:
        return origin, None  # a search or a user, which credits nobody
    with suppress(InputError, TypeError):
        for data in printed_subjects(origin.family):
            if (data["reference"], data["title"]) == (origin.reference, origin.details.get("subject", "")):
                subject = Subject(origin.family, data, 0)
                if data.get("has_code", True) and subject.origin.arguments == origin.arguments:
                    return subject.origin, subject.code
        built = family_named(origin.family).build(**origin.arguments)
        if built.reference == origin.reference:
            return replace(origin, details=built.details), built.code
    return None


def import_code(job: Job[CodeArguments]) -> Outcome:
    theirs = json.loads(job.payload)
    code = Code.from_dict(theirs | {"generator": json.loads(theirs["generator"])})
    require(code.label == job.arguments["label"], f"its generator has the label {code.label}")
    origins, doubts, is_catastrophic = list[Provenance](), list(theirs.get("doubts", ())), theirs["input_catastrophic"]
    for origin in (Provenance(**each) for each in theirs["provenance"]):
        if (rebuilt := _rebuilt(origin)) is None or rebuilt[1] not in (None, code):
            doubts.append(f"{origin.family}, {str(origin.reference)[:80]}, does not give this code")
            continue
        if not origins and rebuilt[1] and origin.family == "published":
            is_catastrophic = rebuilt[1].input_catastrophic
        origins.append(rebuilt[0])
    code = replace(code, input_catastrophic=bool(is_catastrophic))
    ours = certify(code, job.budget, threads=job.threads, depth=theirs.get("depth", 0)).to_dict(conway=True)
    notes = [
        f"{code.label}: the other catalogue has {key} = {theirs[key]}, but it is {ours.get(key)}, which was stored."
        for key in _COMPARED
        if None not in (theirs.get(key), ours.get(key)) and theirs[key] != ours.get(key)
    ]
    notes += [f"{code.label}: a row of its provenance was left out: {doubt}." for doubt in doubts]
    sparse = _sparse_check(code, json.loads(theirs["entries"])) if theirs["entries"] else None
    return Outcome(job, [Entry(ours, origins or [Provenance("user", "merged")], sparse)], notes=notes)
