"""Finds the work for `refine`."""

import json

from sqlalchemy import ColumnElement, Connection, Text, or_, select, type_coerce

from catalog.store.schema.models import ClaimRow, CodeRow, MatricesRow
from catalog.store.schema.stored_code import DISTANCE_FLAGS, ERASURE_FLAGS
from ingest.claims import audit_job, printed_subjects
from ingest.job import Job


def _jobs_on_certificates(connection: Connection, kind: str, budget: float, *chosen: ColumnElement[bool]) -> list[Job]:
    """Jobs that add one thing to a stored certificate, as most of an upgraded catalogue needs."""
    matrices = (column for column in MatricesRow.__table__.c if column.name != "label")
    codes = select(CodeRow.__table__, *matrices).select_from(CodeRow).join(MatricesRow).where(*chosen)
    return [
        Job(kind, "", {"label": code["label"], "budget": budget}, budget, json.dumps(dict(code)))
        for code in connection.execute(codes.order_by(CodeRow.n, CodeRow.degree, CodeRow.label)).mappings()
    ]


def spectra_jobs(connection: Connection, budget: float, *chosen: ColumnElement[bool]) -> list[Job]:
    """For the binary convolutional codes that lack their bit errors."""
    is_lacking = CodeRow.q == 2, CodeRow.degree > 0, CodeRow.free_distance.is_not(None), CodeRow.bit_errors.is_(None)
    return _jobs_on_certificates(connection, "spectra", budget, *chosen, *is_lacking)


def _subjects(connection: Connection, *chosen: ColumnElement[bool]) -> list[tuple[str, str, str]]:
    """Those with such a claim that the audit knows, as (family, reference, title)."""
    claims = select(ClaimRow.family, ClaimRow.reference, ClaimRow.subject).outerjoin(CodeRow).distinct()
    return [
        (family, reference, title)
        for family, reference, title in connection.execute(claims.where(*chosen))
        if any((known["reference"], known["title"]) == (reference, title) for known in printed_subjects(family))
    ]


def stale_audit_jobs(connection: Connection, budget: float) -> list[Job]:
    """For the rows of an earlier audit, over any field."""
    stale = _subjects(connection, ClaimRow.kind.is_(None))
    return [audit_job(*found, budget, is_retry=True) for found in stale]


def refine_jobs(
    connection: Connection,
    budget: float,
    labels: list[str],
    fields: list[int],
    max_n: int | None,
    max_degree: int | None,
) -> list[Job]:
    """Shortest codes first. The budget is part of a job's key, so only another budget repeats a job."""
    chosen: list[ColumnElement[bool]] = [CodeRow.label.in_(labels)] if labels else []
    chosen += [CodeRow.q.in_(fields)] if fields else []
    chosen += [CodeRow.n <= max_n] if max_n is not None else []
    chosen += [CodeRow.degree <= max_degree] if max_degree is not None else []
    is_open = or_(*(getattr(CodeRow, key).is_(None) for key in ("free_distance", *DISTANCE_FLAGS)))
    # As text, the generators of a large catalogue take a tenth of the memory.
    codes = select(CodeRow.label, CodeRow.q, type_coerce(MatricesRow.generator, Text)).join(MatricesRow)
    codes = codes.where(*chosen, *([] if labels else [is_open])).order_by(CodeRow.n, CodeRow.degree, CodeRow.label)
    # `erasure` keeps these keys apart from those of finished jobs that did not try the erasure flags.
    effort = {"budget": budget, "erasure": True}
    jobs = [
        Job("recertify", "", {"label": label, **effort}, budget, f'{{"q":{q},"generator":{generator}}}')
        for label, q, generator in connection.execute(codes)
    ]
    if not labels:
        lacks_flag = or_(*(getattr(CodeRow, key).is_(None) for key in ERASURE_FLAGS))
        jobs += _jobs_on_certificates(connection, "erasure", budget, *chosen, ~is_open, lacks_flag)
        jobs += spectra_jobs(connection, budget, *chosen, ~is_open)
        lacks_quantum = CodeRow.quantum.is_(None) | type_coerce(CodeRow.quantum, Text).contains('"distance":null')
        jobs += _jobs_on_certificates(connection, "duality", budget, *chosen, lacks_quantum)
    is_undecided = ClaimRow.verdict == "undecided"
    jobs += [audit_job(*found, budget, is_retry=True) for found in _subjects(connection, is_undecided, *chosen)]
    return jobs + ([] if labels else stale_audit_jobs(connection, budget))
