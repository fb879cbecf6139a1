"""The best code so far by a ranking, on the values that the catalogue will hold."""

from dataclasses import dataclass, field

from ingest.algebra.code import Code
from ingest.certify import column_distances, distance_spectrum
from ingest.kernels.budget import Budget
from ingest.kernels.jit import Array
from ingest.kernels.meter import USED
from ingest.limits import RECORD_BUDGET
from ingest.profiles import odp_depth
from ingest.spectra.ranking import ODP, Ranked, Ranking, compared_depth
from ingest.spectra.stored import stored_spectra

_VALUE_SECONDS = 5.0


def profile_of(code: Code, depth: int) -> list[int]:
    return column_distances(code, depth, _VALUE_SECONDS, threads=1)


@dataclass
class Leader:
    """`method` is empty while the code is one that was given."""

    rank: Ranking
    budget: Budget
    code: Code
    method: str = ""
    values: Ranked = field(init=False)
    _seen: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.values = self._measured(self.code)

    @property
    def distance(self) -> int:
        return self.values["free_distance_lower"]

    def _measured(self, code: Code) -> Ranked:
        if found := stored_spectra(code, RECORD_BUDGET, self.budget):
            distance, spectrum = found.free_distance, found.events[: min(3, found.free_distance)]
        else:
            counts = distance_spectrum(code, budget=_VALUE_SECONDS, threads=1)
            distance, spectrum = min(counts, default=0), list(counts.values())
        depth = odp_depth(code.k, code.degree)
        depth = depth if self.rank is ODP else compared_depth(code.q, code.n, code.k, code.degree)
        return Ranked(
            q=code.q,
            n=code.n,
            k=code.k,
            degree=code.degree,
            memory=code.memory,
            free_distance_lower=distance,
            column_distances=profile_of(code, depth) if self.rank.profile else [],
            spectrum=spectrum,
            events=found.events if found else None,
            bit_errors=found.bit_errors if found else None,
        )

    def offer(self, code: Code, method: str, meter: Array) -> None:
        meter[USED] += 200_000
        if code.label in self._seen:
            return
        self._seen.add(code.label)
        meter[USED] += 1_000_000 * (1 + bool(self.rank.profile)) + 300 * 2 ** min(code.degree + code.k, 17)
        values = self._measured(code)
        by_encoder = bool(values["bit_errors"] and self.values["bit_errors"])
        if self.rank.key(values, by_encoder) < self.rank.key(self.values, by_encoder):
            self.code, self.method, self.values = code, method, values
