"""Finds the work for `refine`."""

import json
from collections.abc import Iterable, Sequence
from sqlite3 import Connection

from catalog.store.reading.lookup import type_column
from catalog.store.schema.plain import among, fetch
from catalog.store.schema.stored_code import DISTANCE_FLAGS, ERASURE_FLAGS
from ingest.claims import audit_job, printed_subjects
from ingest.code_types import TYPES
from ingest.job import CodeArguments, Job

_SHORTEST_FIRST = "order by n, degree, label"


def _any_null(columns: Iterable[str]) -> str:
    return "(" + " or ".join(f"{column} is null" for column in columns) + ")"


def _jobs_on_certificates(connection: Connection, kind: str, budget: float, *tests: str) -> list[Job[CodeArguments]]:
    """Jobs that add one thing to a stored certificate, as most of an upgraded catalogue needs."""
    query = f"select * from codes join matrices using (label) where {' and '.join(tests)} {_SHORTEST_FIRST}"
    return [
        Job(kind, "", CodeArguments(label=code["label"], budget=budget), budget, json.dumps(code))
        for code in fetch(connection, query)
    ]


def spectra_jobs(connection: Connection, budget: float, *tests: str) -> list[Job[CodeArguments]]:
    """For the binary convolutional codes that lack their bit errors."""
    is_lacking = "q = 2 and degree > 0 and free_distance is not null and bit_errors is null"
    return _jobs_on_certificates(connection, "spectra", budget, *tests, is_lacking)


def _duality_jobs(connection: Connection, budget: float, *tests: str) -> list[Job[CodeArguments]]:
    """The further types are part of a job's key, so that a new one is examined too."""
    further = [each for each in TYPES.values() if not each.flag]
    is_lacking = f"""({_any_null(["quantum", *map(type_column, further)])} or instr(quantum, '"distance":null'))"""
    jobs = _jobs_on_certificates(connection, "duality", budget, *tests, is_lacking)
    for job in jobs if further else ():
        job.arguments["types"] = [each.name for each in further]
    return jobs


def _audit_jobs(connection: Connection, budget: float, *tests: str) -> list[Job]:
    """For the subjects with such a claim that the audit knows."""
    codes = "(select label, n, degree from codes)"
    query = f"select distinct family, reference, subject from claims left join {codes} using (label)"
    return [
        audit_job(family, reference, title, budget, is_retry=True)
        for family, reference, title in connection.execute(f"{query} where {' and '.join(tests)}")
        if any((known["reference"], known["title"]) == (reference, title) for known in printed_subjects(family))
    ]


def stale_audit_jobs(connection: Connection, budget: float) -> list[Job]:
    """For the rows of an earlier audit, over any field."""
    return _audit_jobs(connection, budget, "kind is null")


def refine_jobs(
    connection: Connection,
    budget: float,
    labels: Sequence[str],
    fields: Sequence[int],
    max_n: int | None,
    max_degree: int | None,
) -> list[Job]:
    """Shortest codes first. The budget is part of a job's key, so only another budget repeats a job."""
    chosen = [among(column, values) for column, values in (("label", labels), ("q", fields)) if values]
    chosen += [f"{column} <= {most:d}" for column, most in (("n", max_n), ("degree", max_degree)) if most is not None]
    is_open = _any_null(("free_distance", *DISTANCE_FLAGS))
    # As text, the generators of a large catalogue take a tenth of the memory.
    query = "select label, q, generator from codes join matrices using (label)"
    codes = connection.execute(f"{query} where {' and '.join(chosen + [is_open] * (not labels))} {_SHORTEST_FIRST}")
    jobs: list[Job] = []
    for label, q, generator in codes:
        # `erasure` keeps these keys apart from those of finished jobs that did not try the erasure flags.
        arguments = CodeArguments(label=label, budget=budget, erasure=True)
        jobs.append(Job("recertify", "", arguments, budget, f'{{"q":{q},"generator":{generator}}}'))
    if not labels:
        jobs += _jobs_on_certificates(
            connection, "erasure", budget, *chosen, f"not {is_open}", _any_null(ERASURE_FLAGS)
        )
        jobs += spectra_jobs(connection, budget, *chosen, f"not {is_open}")
        jobs += _duality_jobs(connection, budget, *chosen)
    jobs += _audit_jobs(connection, budget, "verdict = 'undecided'", *chosen)
    return jobs + ([] if labels else stale_audit_jobs(connection, budget))
