"""Runs every check on one certificate."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from catalog.verify.algebra.arithmetic import CheckError
from catalog.verify.codes import distances, erasure, quantum, structure
from catalog.verify.codes.deep import repeat_searches
from catalog.verify.codes.evidence import check_evidence


@dataclass
class Report:
    """`rests_on_search` lists the keys that are consistent, but whose search was not repeated.

    `notes` are sentences for the reader, such as what a search would need. `trusted_keys` are those that no
    computation could prove, such as a name or a credit.
    """

    label: str
    failures: dict[str, str] = field(default_factory=dict)
    rests_on_search: list[str] = field(default_factory=list)
    repeated: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    trusted_keys: list[str] = field(default_factory=list)

    @contextmanager
    def check(self, name: str) -> Iterator[None]:
        try:
            yield
        except CheckError as error:
            self.failures.setdefault(name, str(error))
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
            self.failures.setdefault(name, f"a value is missing or malformed ({type(error).__name__}: {error})")


_STRUCTURE = {
    "parameters": structure.check_parameters,
    "rank": structure.check_ranks,
    "orthogonality": structure.check_orthogonal,
    "basicness": structure.check_basic,
    "label": structure.check_label,
    "duality": structure.check_duality,
    "types": structure.check_further_types,
    "witness": distances.check_witness,
    "sparse check": structure.check_sparse,
}


def _check_distances(code: structure.Parsed, report: Report, deep_seconds: float | None) -> None:
    with report.check("evidence"):
        bounds = distances.checked_bounds(code)
        with report.check("distances"):
            report.rests_on_search += distances.check_distances(code, bounds)
            with report.check("flags"):
                report.rests_on_search += distances.check_flags(code, bounds)
                with report.check("evidence"):
                    check_evidence(code, bounds)
    with report.check("erasure flags"):
        report.rests_on_search += erasure.check_erasure_flags(code)
    with report.check("counts"):
        report.rests_on_search += distances.check_counts(code) + distances.check_events(code)
    with report.check("quantum"):
        report.rests_on_search += quantum.check_quantum(code)
    if deep_seconds is not None and report.rests_on_search and not report.failures:
        with report.check("search"):
            remaining = repeat_searches(code, report.rests_on_search, deep_seconds)
            report.repeated = [key for key in report.rests_on_search if key not in remaining]
            report.rests_on_search = remaining


def verify_certificate(values: structure.Unchecked, deep_seconds: float | None = None) -> Report:
    """With `deep_seconds`, searches are repeated for up to that long."""
    report = Report(str(values.get("label")))
    with report.check("matrices"):
        code = structure.Parsed(values)
        for name, check in _STRUCTURE.items():
            with report.check(name):
                check(code)
        if not report.failures:  # distances mean nothing unless the matrices are what they claim to be
            _check_distances(code, report, deep_seconds)
    return report
