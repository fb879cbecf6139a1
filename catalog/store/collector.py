"""The one writer: takes outcomes as they come, and commits them in batches."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from sqlite3 import Connection

from catalog.store.file.database import Database
from catalog.store.schema.stored_code import ConflictError, is_undecided
from catalog.store.writing.writer import all_or_none
from ingest.job import Outcome

_BATCH_SIZE = 100
_BATCH_SECONDS = 1.0


@dataclass
class Summary:
    """Counts of codes. `known` includes the jobs that were skipped because they were done before."""

    new: int = 0
    known: int = 0
    tightened: int = 0
    undecided: int = 0
    failures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def counts(self) -> dict[str, int]:
        counted = {key: getattr(self, key) for key in ("new", "known", "tightened", "undecided")}
        return counted | {"failed": len(self.failures)}


def _store(connection: Connection, outcomes: list[Outcome], summary: Summary) -> None:
    """All of them or, on a ConflictError, none."""
    stored = []
    with all_or_none(connection) as writer:
        for outcome in outcomes:
            if outcome.error is None:
                stored += [(entry, writer.store_entry(entry)) for entry in outcome.entries if writer.is_wanted(entry)]
                for proof in outcome.exhaustions:
                    writer.store_exhaustion(proof)
                if outcome.plan:
                    writer.store_parts(outcome.plan, outcome.parts)
                writer.store_efforts(outcome.job.key, outcome.efforts)
                for claim in outcome.claims:
                    writer.store_claim(claim)
                if outcome.is_final:
                    writer.finish_job(outcome.job.key)
    for outcome in outcomes:
        if outcome.error is None:
            summary.notes += outcome.notes
        else:
            summary.failures.append(f"{outcome.job.key[:200]}: {outcome.error}")
    for entry, status in stored:
        setattr(summary, status, getattr(summary, status) + 1)
        summary.undecided += is_undecided(entry.certificate)


def _store_batch(connection: Connection, batch: list[Outcome], summary: Summary) -> None:
    """Together, which refreshes the summary tables once. Knowledge only tightens, so that misses no conflict."""
    try:
        _store(connection, batch, summary)
    except ConflictError:
        for outcome in batch:  # to find the job at fault, and keep the others
            try:
                _store(connection, [outcome], summary)
            except ConflictError as conflict:
                summary.failures.append(f"contradiction in {conflict}")


def collect(database: Database, outcomes: Iterable[Outcome], summary: Summary) -> None:
    """Store the outcomes and count them. The lock is held only while a batch is written."""
    database.upgrade()  # before the work, which a failed upgrade would lose
    batch: list[Outcome] = []

    def commit() -> None:
        taken, batch[:] = batch[:], []
        if taken:
            with database.writing() as connection:
                _store_batch(connection, taken, summary)

    began = time.monotonic()
    try:
        for outcome in outcomes:
            batch.append(outcome)
            seconds = _BATCH_SECONDS / (10 if outcome.parts else 1)  # parts are cheap to store: they change no summary
            if len(batch) >= _BATCH_SIZE or time.monotonic() > began + seconds:
                commit()
                began = time.monotonic()
    finally:
        commit()  # also on Ctrl-C: finished work is kept
