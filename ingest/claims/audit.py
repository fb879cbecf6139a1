"""Computes the verdict on each printed statement."""

from collections.abc import Iterator

from ingest.claims import audit_job, printed_subjects
from ingest.claims.subject import Subject
from ingest.claims.verdicts import decide
from ingest.job import AuditArguments, Job, Outcome
from ingest.limits import is_within
from ingest.results import Claim, Entry

_VERDICTS = {True: "confirmed", False: "contradicted", None: "undecided"}


def _fits(subject: Subject, max_n: int | None, max_degree: int | None) -> bool:
    if (max_n is None and max_degree is None) or not subject.data.get("has_code", True):
        return True
    return is_within(subject.code.n, subject.code.degree, max_n, max_degree)


def audit_jobs(q: int, family: str, budget: float, max_n: int | None, max_degree: int | None) -> Iterator[Job]:
    for data in printed_subjects(family):
        if data["q"] == q and _fits(Subject(family, data, budget), max_n, max_degree):
            yield audit_job(family, data["reference"], data["title"], budget)


def audit(job: Job[AuditArguments]) -> Outcome:
    wanted = job.arguments["reference"], job.arguments["title"]
    (data,) = [data for data in printed_subjects(job.family) if (data["reference"], data["title"]) == wanted]
    subject, entries = Subject(job.family, data, job.budget), []
    if data.get("has_code", True):
        sparse = subject.built.sparse_check if subject.printed_matrix is None else None
        entries.append(Entry(subject.certificate.to_dict(conway=True), [subject.origin], sparse))
    claims = []
    for key, printed in data["printed"].items():
        finding, kind = decide(subject, key, printed)
        claims.append(
            Claim(
                family=job.family,
                reference=data["reference"],
                subject=data["title"],
                q=data["q"],
                statement=finding.statement,
                verdict=_VERDICTS[finding.holds],
                computed=finding.computed,
                label=subject.code.label if entries else None,
                witness=None if finding.witness is None else finding.witness.T.tolist(),
                kind=kind,
            )
        )
    return Outcome(job, entries, claims)
