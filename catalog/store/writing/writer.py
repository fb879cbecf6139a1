"""Stores certificates, proofs and claims, and keeps the summary tables in step inside the same transaction."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from sqlite3 import Connection
from typing import Literal

from catalog.store.reading import lookup
from catalog.store.reading.proofs import OF_QUESTION, stored_plan
from catalog.store.schema import literature, plain
from catalog.store.schema.revisions import ADDED_COLUMNS
from catalog.store.schema.stored_code import ConflictError
from catalog.store.summaries import refresh
from catalog.store.writing.tighten import tightened
from ingest.cells import Cell
from ingest.code_types import TYPES
from ingest.constructions.records import recorded_repeats
from ingest.profiles import profile_in
from ingest.results import (
    CertificateJson,
    Claim,
    CodeSummary,
    Effort,
    Entry,
    Exhaustion,
    FinishedPart,
    ProofPlan,
    Question,
)

Status = Literal["new", "tightened", "known"]

# The tables over which a certificate is spread.
_COLUMNS = {
    "codes": list(CodeSummary.__annotations__),
    "matrices": ["label", *(key for key in CertificateJson.__annotations__ if key not in CodeSummary.__annotations__)],
}


def _part(table: str, certificate: Mapping[str, object]) -> dict[str, object]:
    """A certificate of an earlier release lacks the values that were added since."""
    return {key: certificate.get(key) if key in ADDED_COLUMNS["codes"] else certificate[key] for key in _COLUMNS[table]}


def _expect_count(question: Question, what: str, stored: int, new: int) -> None:
    if stored != new:
        raise ConflictError(f"{question.cell}: {what} tested {new} candidates, but {stored} are stored for it.")


class Writer:
    """Get one from `all_or_none`. A method raises ConflictError if it would contradict what is stored."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.changed: list[Cell] = []
        self.searched: list[Cell] = []

    def is_wanted(self, entry: Entry) -> bool:
        return not entry.if_better or refresh.improves(self._connection, entry.certificate, entry.type)

    def store_entry(self, entry: Entry) -> Status:
        """Add a code or tighten it."""
        connection, new, label = self._connection, entry.certificate, entry.certificate["label"]
        stored = lookup.certificate(connection, label)
        status: Status = "known"
        if stored is None:
            status = "new"
            for table in _COLUMNS:
                plain.insert(connection, table, _part(table, new))
        elif (merged := tightened(stored, new)) != stored:
            status = "known" if merged == {**stored, "name": merged["name"]} else "tightened"
            for table in _COLUMNS:
                plain.update(connection, table, _part(table, merged), label=label)
        for provenance in entry.provenance:
            changes = connection.total_changes
            row = {"label": label, **vars(provenance)}
            if provenance.parent and not lookup.is_stored(connection, provenance.parent):
                row["parent"] = None  # a merge could not take the parent in
            plain.insert(connection, "provenance", row, "ignore")
            is_added = connection.total_changes > changes
            if is_added and literature.is_published(provenance.family, provenance.reference, provenance.arguments):
                self.changed.append(Cell.of(new))  # a stored code may turn out to be published
        if entry.sparse_check:
            plain.insert(connection, "sparse_checks", {"label": label, **entry.sparse_check}, "ignore")
        if status != "known":
            self.changed.append(Cell.of(new))
        return status

    def store_exhaustion(self, proof: Exhaustion) -> None:
        """Of two proofs, the one that rules out more is kept; of equal ones, that which was run here."""
        cell, same = proof.question.cell, "(q, n, k, degree, property) = (?, ?, ?, ?, ?)"
        rows = plain.fetch(self._connection, f"select * from exhaustions where {same}", *proof.question[:5])
        stored = Exhaustion(**{key: rows[0][key] for key in vars(proof)}) if rows else None
        if stored and (stored.question, stored.search, stored.parts) == (proof.question, proof.search, proof.parts):
            _expect_count(proof.question, "the search", stored.candidates, proof.candidates)
        if stored is None or (proof.unreached, not stored.is_recorded) < (stored.unreached, True):
            plain.insert(
                self._connection,
                "exhaustions",
                vars(proof) | {"checker_seconds": recorded_repeats().get(proof.question)},
                "replace",
            )
            # A longer search's parts belong to it alone, and those of a larger distance are of no more use.
            self._forget(f"{same} and unreached >= ?", *proof.question[:5], proof.unreached + (proof.parts != 1))
            if profile_in(proof.property):  # it bears only on the profiles of its rate
                self.changed.append(cell)
                return
            is_typed = proof.property in TYPES  # then it bears on the lower degrees of that type, and on nothing else
            self.searched += [] if is_typed else [cell]
            self.changed += [
                cell._replace(degree=lower) for lower in range(cell.degree * (not is_typed), cell.degree + 1)
            ]

    def _forget(self, where: str, *values: object) -> None:
        for table in ("proof_plans", "proof_parts"):
            self._connection.execute(f"delete from {table} where {where}", values)

    def store_parts(self, plan: ProofPlan, parts: Sequence[FinishedPart]) -> None:
        """They become a proof when all of one plan are there. A new plan replaces an unfinished one."""
        connection, question = self._connection, plan.question
        if (stored := stored_plan(connection, question)) is None or stored[:3] != plan[:3]:
            query = "select 1 from exhaustions where (q, n, k, degree, property) = (?, ?, ?, ?, ?) and unreached <= ?"
            if connection.execute(query, question).fetchone():
                return
            self._forget(OF_QUESTION, *question)
            row = question._asdict() | {"search": plan.search, "splits": plan.splits, "estimate": plan.estimate}
            plain.insert(connection, "proof_plans", row)
        of_plan = f"from proof_parts where {OF_QUESTION} and search = ?"
        for part in parts:
            query = f"select candidates, is_recorded {of_plan} and part = ?"
            if earlier := connection.execute(query, (*question, plan.search, part.part)).fetchone():
                _expect_count(question, f"part {part.part}", earlier[0], part.candidates)
            if not earlier or earlier[1]:
                plain.insert(
                    connection, "proof_parts", question._asdict() | part._asdict() | {"search": plan.search}, "replace"
                )
        query = f"select count(*), sum(candidates), sum(seconds), max(is_recorded) {of_plan} and part >= 0 and part < ?"
        count, candidates, seconds, is_recorded = connection.execute(
            query, (*question, plan.search, sum(plan.splits))
        ).fetchone()
        if count and count == sum(plan.splits):
            self.store_exhaustion(
                Exhaustion(*question, candidates, round(seconds, 3), plan.search, count, bool(is_recorded))
            )

    def store_efforts(self, job: str, efforts: Iterable[Effort]) -> None:
        """Of two runs of a job, which go over the same ground, the longer is kept."""
        for effort in efforts:
            table, cell = "typed_searches" if effort.type else "searches", Cell.of(vars(effort))
            key = cell._asdict() | ({"type": effort.type} if effort.type else {})
            rows = f"from {table} where " + " and ".join(f"{column} = :{column}" for column in key)
            if job.startswith("recall "):  # the shipped figure is a total, which replaces an earlier one
                self._connection.execute(f"delete {rows} and job glob 'recall *'", key)
            stored = self._connection.execute(f"select seconds {rows} and job = :job", key | {"job": job}).fetchone()
            if stored is None or effort.seconds > stored[0]:
                row = key | {"job": job, "reached": effort.reached, "seconds": effort.seconds}
                plain.insert(self._connection, table, row, "replace")
                self.changed.append(cell)

    def store_claim(self, claim: Claim) -> None:
        """A verdict can replace only `undecided`, or that of an earlier audit, which has no kind."""
        place = claim.family, claim.reference, claim.subject, claim.statement
        query = "select id, verdict, kind from claims where (family, reference, subject, statement) = (?, ?, ?, ?)"
        number, verdict, kind = self._connection.execute(query, place).fetchone() or (None, None, None)
        if verdict is None:
            plain.insert(self._connection, "claims", vars(claim))
        elif verdict == "undecided" or (kind is None and claim.verdict != "undecided"):
            plain.update(self._connection, "claims", vars(claim), id=number)
        elif claim.verdict not in (verdict, "undecided"):
            raise ConflictError(f"{' '.join(place)}: stored {verdict}, new {claim.verdict}.")

    def finish_job(self, key: str) -> None:
        plain.insert(self._connection, "finished_jobs", {"key": key}, "ignore")


@contextmanager
def all_or_none(connection: Connection) -> Iterator[Writer]:
    """Ends by refreshing the summary tables. A ConflictError undoes these writes, and the transaction goes on."""
    connection.execute("savepoint writes")
    writer = Writer(connection)
    try:
        yield writer
        refresh.refresh(connection, writer.changed, writer.searched)
    except ConflictError:
        connection.execute("rollback to writes")
        connection.execute("release writes")
        raise
    connection.execute("release writes")
