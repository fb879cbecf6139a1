"""Certifies the submitted codes on all cores, and gives each its verdict."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from catalog.formats.encoder_facts import matches_json
from catalog.formats.matches import disguise_json
from catalog.refereeing.claims import Finding, claimed_depth, findings
from catalog.refereeing.rows import Row
from catalog.refereeing.standing import BestKnown, Improvement, Standing
from catalog.store.recognition import WORK_A_PAIR, Recognition, could_be, equivalence
from ingest.algebra.code import Code
from ingest.algebra.equivalence import Allowance, OutOfWorkError, PermutationInvariants
from ingest.algebra.monomial import Disguise
from ingest.cells import Cell
from ingest.certify import certify
from ingest.errors import InputError
from ingest.job import Job, Outcome
from ingest.results import CertificateJson
from ingest.running.pool import run_locally
from ingest.spectra.encoder import Encoder

_FEW_ROWS = 8  # for which starting workers would take longer than it saves


class Twin(NamedTuple):
    """The `disguise` takes the code of that earlier row to this one, or to its time reverse."""

    row: int
    disguise: Disguise
    is_reversed: bool


class Verdict(NamedTuple):
    """`is_compared` is false if a test for equivalence was cut short."""

    row: Row
    certificate: CertificateJson
    findings: list[Finding]
    standing: Standing | None
    best_known: int | None
    comparison: str
    improves: list[Improvement]
    recognition: Recognition
    twin: Twin | None
    is_compared: bool

    @property
    def claims_hold(self) -> bool | None:
        """None if one is undecided, or nothing was claimed."""
        results = {finding["holds"] for finding in self.findings}
        return False if False in results else results == {True} or None

    def to_dict(self) -> dict[str, Any]:
        twin = self.twin and {"row": self.twin.row, **disguise_json(self.twin.disguise, self.twin.is_reversed)}
        return {
            **self.certificate,
            "matches": matches_json(self.recognition),
            "ignored": self.row.reading.ignored,
            "row": self.row.number,
            "claims_hold": self.claims_hold,
            "claims": self.findings,
            "standing": self.standing,
            "best_known": self.best_known,
            "improves": self.improves,
            "equivalent_to": twin,
            "is_compared": self.is_compared,
        }


@dataclass(frozen=True)
class _Examined(Outcome):
    certificate: CertificateJson | None = None
    findings: list[Finding] = field(default_factory=list)


def _examine(job: Job) -> Outcome:
    given = json.loads(job.payload)
    code = replace(Code.from_dict(given["code"]), input_catastrophic=given["is_catastrophic"])
    try:
        options = {"threads": job.threads, "theorems": given["theorems"], "depth": claimed_depth(given["claimed"])}
        certificate = certify(code, job.budget, **options).to_dict()
    except InputError as error:
        return Outcome(job, error=str(error))
    numerators, denominators, pattern, note = given["encoder"]
    arrays = (each and np.array(each, code.field.dtype) for each in (numerators, denominators))
    encoder = Encoder(code.field, next(arrays), next(arrays), note=note).with_pattern(pattern)
    found = findings(code, encoder, certificate, given["claimed"], job.budget)
    return _Examined(job, certificate=certificate, findings=list(found))


def _job(row: Row, budget: float, theorems: bool) -> Job:
    code, encoder = row.reading.code, row.reading.encoder
    smaller = {
        key: value
        for key, value in code.to_dict().items()
        if key != ("parity_check" if 2 * code.k <= code.n else "generator")
    }
    given = {"code": smaller, "is_catastrophic": code.input_catastrophic, "theorems": theorems, "claimed": row.claimed}
    denominators = None if encoder.denominators is None else encoder.denominators.tolist()
    given["encoder"] = encoder.numerators.tolist(), denominators, encoder.pattern, encoder.note
    return Job("review", "", {"row": row.number}, budget, json.dumps(given))


class _Earlier:
    """The rows so far, one of each class."""

    def __init__(self) -> None:
        self._cells = defaultdict[Cell, list[tuple[int, CertificateJson, PermutationInvariants]]](list)

    def twin_of(self, row: Row, certificate: CertificateJson) -> tuple[Twin | None, bool]:
        """And whether every test ran to its end."""
        code, rivals, is_complete = row.reading.code, self._cells[Cell.of(certificate)], True
        views = {False: PermutationInvariants(code), True: PermutationInvariants(code.reverse())}
        for is_reversed, view in views.items():
            for number, theirs, outline in rivals:
                if could_be(certificate, theirs, is_reversed):
                    try:
                        if disguise := equivalence(view, outline, Allowance(WORK_A_PAIR // 4)):
                            return Twin(number, disguise, is_reversed), True
                    except OutOfWorkError:
                        is_complete = False
        rivals.append((row.number, certificate, views[False]))
        return None, is_complete


def verdicts(
    rows: Sequence[Row], known: BestKnown, budget: float, workers: int, theorems: bool = True
) -> Iterator[Verdict | str]:
    """In order. A row that could not be certified gives the reason."""
    jobs, earlier = [_job(row, budget, theorems) for row in rows], _Earlier()
    is_few = len(rows) <= _FEW_ROWS
    outcomes = (
        (_examine(replace(job, threads=workers)) for job in jobs) if is_few else run_locally(jobs, workers, _examine)
    )
    with closing(outcomes):
        for row, outcome in zip(rows, outcomes, strict=True):
            if not isinstance(outcome, _Examined) or (certificate := outcome.certificate) is None:
                yield f"Row {row.number}: {outcome.error}"
                continue
            recognition, best = known.recognise(row.reading.code, certificate), known.best(certificate)
            twin, is_complete = earlier.twin_of(row, certificate)
            yield Verdict(
                row,
                certificate,
                outcome.findings,
                known.standing(certificate),
                best.distance if best else None,
                known.compare(certificate),
                known.improvements(certificate),
                recognition,
                twin,
                is_complete and recognition.is_complete,
            )
