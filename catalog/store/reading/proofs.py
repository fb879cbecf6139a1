"""Reads what work is done: the finished jobs and proofs, and how far the long exhaustive searches have come."""

from sqlite3 import Connection
from typing import NamedTuple

from catalog.store.schema.plain import Conditions, fetch, select
from catalog.store.schema.rows import ExhaustionRecord
from ingest.results import FinishedPart, ProofPlan, Question

OF_QUESTION = " and ".join(f"{key} = ?" for key in Question._fields)
# So many finished parts say more about the others than the plan's own small sample does.
_TELLING_PARTS = 8


class Progress(NamedTuple):
    plan: ProofPlan
    finished: dict[int, FinishedPart]

    @property
    def parts(self) -> int:
        return sum(self.plan.splits)

    @property
    def missing(self) -> list[int]:
        return [part for part in range(self.parts) if part not in self.finished]

    @property
    def seconds_left(self) -> float:
        """Of CPU."""
        done = len(self.finished)
        if done < _TELLING_PARTS:
            return self.plan.estimate * (1 - done / self.parts)
        return sum(part.seconds for part in self.finished.values()) * (self.parts / done - 1)


def finished_jobs(connection: Connection) -> set[str]:
    return {key for (key,) in connection.execute("select key from finished_jobs")}


def exhaustions(connection: Connection, given: Conditions | None = None) -> list[ExhaustionRecord]:
    return select(connection, "exhaustions", given or {}, "n, k, degree, q, property")


def stored_plan(connection: Connection, question: Question) -> ProofPlan | None:
    rows = fetch(connection, f"select search, splits, estimate from proof_plans where {OF_QUESTION}", *question)
    return ProofPlan(question, **rows[0]) if rows else None


def progress_of(connection: Connection, question: Question) -> Progress | None:
    """A part counts only if it is one of the plan's, by the same version of the same search."""
    if (plan := stored_plan(connection, question)) is None:
        return None
    columns = ", ".join(FinishedPart._fields)
    query = f"select {columns} from proof_parts where {OF_QUESTION} and search = ? and part >= 0 and part < ?"
    rows = fetch(connection, query, *question, plan.search, sum(plan.splits))
    return Progress(plan, {row["part"]: FinishedPart(**row) for row in rows})
