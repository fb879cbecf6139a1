"""Runs the checker, and counts what it proved again and what it took on trust."""

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from catalog.catalogue import Catalog
from catalog.running.observer import Observer
from catalog.verify.codes.certificate import Report
from catalog.verify.codes.structure import Unchecked
from catalog.verify.exported import verify_exported
from catalog.verify.nonexistence.repeating import Log, Repeater
from catalog.verify.pool import in_order
from catalog.verify.tables import exhaustions
from catalog.verify.tables.database import verify_database
from ingest.errors import InputError, require
from ingest.kernels.budget import available_cores

_LISTED_LABELS = 10
_LOWER_BOUNDS, _EXHAUSTIONS = "free_distance_lower", "exhaustions"


def _counted(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {key}" for key, count in counts.items()) or "none"


def _listed(labels: list[str]) -> str:
    more = f" and {len(labels) - _LISTED_LABELS} more; --json lists all" if len(labels) > _LISTED_LABELS else ""
    return ", ".join(labels[:_LISTED_LABELS]) + more


def _opened(log: Path | None) -> Log:
    if log and log.exists():
        with log.open("rb") as file:
            is_log = file.read(32).lstrip()[:11] in (b"", b'{"checker":')
        require(is_log, f"{log} is no log of an earlier check. It was left untouched; name a new file for --resume.")
    elif log:
        log.touch()
    return Log(log)


@dataclass(repr=False)
class Verification:
    """What the independent checker found. It is `ok` if no check failed.

    A witness codeword proves an upper bound, and a theorem a lower one, and those are always checked. A lower bound
    from a search is only proved by searching again. So `trusted` lists, by key, the codes whose search was not
    repeated, and `repeated` counts those that were. With `strict`, to take one on trust is a failure. `trusted_keys`
    are those of a certificate that no computation could prove, such as its name, its credit and the search effort.

    >>> import catalog
    >>> result = catalog.verify(catalog.certify(catalog.parse("1+D^2, 1+D+D^2")), deep=True)
    >>> result.ok, result.repeated["free_distance_lower"], result.trusted
    (True, 1, {})
    """

    deep: bool = False
    strict: bool = False
    codes: int = 0
    failures: list[Report] = field(default_factory=list)
    repeated: Counter[str] = field(default_factory=Counter)
    trusted: dict[str, list[str]] = field(default_factory=dict)
    trusted_keys: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.failures

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        failed = (
            f"FAILED {r.label}: {check}: {why}"
            for r in self.failures[:_LISTED_LABELS]
            for check, why in r.failures.items()
        )
        return "\n".join([*failed, *self.lines()])

    def check(
        self,
        checked: Catalog | Sequence[Unchecked],
        budget: float,
        jobs: int | None,
        observer: Observer,
        log: Path | None = None,
    ) -> Iterator[Report]:
        """Counts every report, and yields those that are worth a line as they come. `log` is that of `--resume`."""
        seconds, self.codes = budget if self.deep else None, len(checked)
        jobs = jobs or available_cores()
        repeater = (
            Repeater(budget * exhaustions.EXHAUSTION_FACTOR, jobs, _opened(log), observer.track) if self.deep else None
        )
        if isinstance(checked, Catalog):
            rows = exhaustions.stored_exhaustions(checked.database.path)
            reports = verify_database(checked.database.path, seconds, jobs)
        else:
            # The cores go to the certificates, or if those are few, to the parts of their searches.
            rows, is_many = [], len(checked) > jobs
            own = repeater and (Repeater(repeater.seconds, 1, repeater.log) if is_many else repeater)
            check_one = partial(verify_exported, deep_seconds=seconds, repeater=own)
            reports = in_order(check_one, checked, jobs if self.deep and is_many else 1)
        proofs = exhaustions.repeat_exhaustions(rows, repeater)
        all_proofs = Report(exhaustions.KEY)
        try:
            with closing(reports), closing(proofs):
                for report in observer.track(reports, self.codes, "Codes"):
                    if report.failures or exhaustions.KEY not in report.rests_on_search:  # those come by row below
                        self._add(report)
                        yield report
                for _, report in observer.track(proofs, len(rows), "Exhaustions"):
                    self._add(report)
                    all_proofs.repeated += report.repeated
                    all_proofs.rests_on_search += report.rests_on_search
                    yield from [report] * (self.deep or self.strict)
        except BrokenProcessPool:
            raise InputError(
                "A worker process died, perhaps for lack of memory. Try again with fewer --jobs."
            ) from None
        yield from [all_proofs] * bool(rows)

    def _add(self, report: Report) -> None:
        if self.strict and report.rests_on_search:
            remedy = "a larger --budget reaches further" if self.deep else "--deep repeats searches"
            report.failures["strict"] = f"{', '.join(report.rests_on_search)} taken on trust; {remedy}"
        self.failures += [report] * bool(report.failures)
        self.repeated.update(report.repeated)
        self.trusted_keys += [key for key in report.trusted_keys if key not in self.trusted_keys]
        self.notes += report.notes
        for key in report.rests_on_search:
            self.trusted.setdefault(key, []).append(report.label)

    def lines(self) -> Iterator[str]:
        trusted = Counter({key: len(labels) for key, labels in self.trusted.items()})
        yield f"{self.codes} codes checked, {len(self.failures)} failed."
        if self.deep:
            yield f"Searches repeated: {_counted(self.repeated)}."
        why = "out of reach of --deep" if self.deep else "--deep repeats them"
        if proofs := trusted.pop(_EXHAUSTIONS, 0):
            yield f"{proofs} non-existence results were not repeated. " + (
                f"Out of reach: {_listed([row.split(' ', 1)[1] for row in self.trusted[_EXHAUSTIONS]])}."
                if self.deep
                else "--deep repeats them."
            )
        if trusted:
            yield f"Resting on a search that was not repeated ({why}): {_counted(trusted)}."
        if _LOWER_BOUNDS in trusted:
            yield f"The lower bounds among them: {_listed(self.trusted[_LOWER_BOUNDS])}."
        yield from self.notes[:_LISTED_LABELS]
        if keys := ", ".join(self.trusted_keys):
            yield f"No computation can prove these keys, so they are taken on trust: {keys}."
        if self.deep:
            yield from self._totals(proofs + trusted.total())

    def _totals(self, on_trust: int) -> Iterator[str]:
        shares = [
            f"{self.repeated[key]} of {total} {name}"
            for key, name in ((_LOWER_BOUNDS, "searched lower bounds"), (_EXHAUSTIONS, "exhaustions"))
            if (total := self.repeated[key] + len(self.trusted.get(key, ())))
        ]
        among = f", with {' and '.join(shares)}" if shares else ""
        advice = " A larger --budget reaches further." if on_trust else ""
        yield f"Proved again: {self.repeated.total()} results{among}. Taken on trust: {on_trust}.{advice}"
