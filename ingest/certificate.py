"""A code with everything that was proved about it."""

from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.duality import duality_flags
from ingest.algebra.subfields import extended_counts
from ingest.bounds import singleton_bound, strongly_mds_depth
from ingest.code_types import TYPES
from ingest.distance.knowledge import FREE, TRUNCATED_CODEWORD, Depth, Knowledge
from ingest.distance.quantum import quantum_codes
from ingest.kernels.budget import Budget
from ingest.kernels.jit import Array
from ingest.properties import DISTANCE_PROPERTIES
from ingest.results import CertificateJson, ErasureFlags, Evidence, Flag, QuantumCode
from ingest.spectra import stored
from ingest.spectra.events import Spectrum
from ingest.wording import certificate_html


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """What is proved about a code, and in `evidence` how. A flag is None where it is undecided.

    `witness` is a codeword of weight `free_distance_upper`, and `column_distances` holds exact values only. The code
    is MDS if its free distance is S = (n - k)(floor(degree / k) + 1) + degree + 1, and strongly MDS if a column
    distance reaches S as early as it can. It is MDP if d_j = (n - k)(j + 1) + 1 for as long as that is at most S.

    >>> import catalog
    >>> certificate = catalog.certify(catalog.construct("chan-xiong", q=8, n=7, k=4, degree=2))
    >>> certificate, certificate.column_distances, certificate.is_strongly_mds
    (<Certificate 8.7.4.2.3d4e104f0bb5: free distance 6>, [4, 6], True)
    """

    code: Code
    witness: Array
    free_distance_lower: int
    free_distance_upper: int
    column_distances: list[int]
    reverse_column_distances: list[int]
    spectrum: list[int]
    is_mds: bool | None
    is_strongly_mds: bool | None
    is_mdp: bool | None
    is_self_dual: bool
    is_dual_containing: bool
    is_lcd: bool
    is_module_self_dual: bool
    is_module_dual_containing: bool
    evidence: Evidence
    is_reverse_mdp: bool | None = None
    is_complete_mdp: bool | None = None
    # Of the stored generator of a binary convolutional code, from d_free on.
    events: list[int] | None = None
    bit_errors: list[int] | None = None
    is_hermitian_self_dual: bool = False
    is_hermitian_dual_containing: bool = False
    quantum: list[QuantumCode] = field(default_factory=list)
    further_types: dict[str, bool] | None = None

    @property
    def label(self) -> str:
        return self.code.label

    @property
    def free_distance(self) -> int | None:
        return self.free_distance_lower if self.free_distance_lower == self.free_distance_upper else None

    @property
    def multiplicity(self) -> int | None:
        """The number of codewords of weight d_free that start at time 0."""
        return self.spectrum[0] if self.spectrum else None

    def __repr__(self) -> str:
        distance = self.free_distance or f"{self.free_distance_lower} to {self.free_distance_upper}"
        return f"<Certificate {self.label}: free distance {distance}>"

    def _repr_html_(self) -> str:
        return certificate_html(self.to_dict())

    def to_dict(self, *, conway: bool = False) -> CertificateJson:
        """The JSON form. Matrices use the modulus the code was given with, or the Conway one."""
        code = self.code
        written = Code(code.field, code.generator, code.parity_check, code.field.modulus) if conway else code
        matrices = written.to_dict()
        return {
            "label": code.label,
            "name": code.name,
            "dual_label": code.dual().label,
            "q": code.q,
            "modulus": matrices["modulus"],
            "n": code.n,
            "k": code.k,
            "degree": code.degree,
            "memory": code.memory,
            "forney_indices": list(code.forney_indices),
            "generator": matrices["generator"],
            "parity_check": matrices["parity_check"],
            "witness": written.in_own_field(self.witness).T.tolist(),
            "singleton_bound": singleton_bound(code.n, code.k, code.degree),
            "input_catastrophic": code.input_catastrophic,
            "free_distance": self.free_distance,
            "multiplicity": self.multiplicity,
            "quantum_k": 2 * code.k - code.n if self.is_dual_containing else None,
            "quantum_distance_lower": self.free_distance_lower if self.is_dual_containing else None,
            "free_distance_lower": self.free_distance_lower,
            "free_distance_upper": self.free_distance_upper,
            "column_distances": self.column_distances,
            "reverse_column_distances": self.reverse_column_distances,
            "spectrum": self.spectrum,
            "events": self.events,
            "bit_errors": self.bit_errors,
            "is_mds": self.is_mds,
            "is_strongly_mds": self.is_strongly_mds,
            "is_mdp": self.is_mdp,
            "is_reverse_mdp": self.is_reverse_mdp,
            "is_complete_mdp": self.is_complete_mdp,
            "is_self_dual": self.is_self_dual,
            "is_dual_containing": self.is_dual_containing,
            "is_lcd": self.is_lcd,
            "is_module_self_dual": self.is_module_self_dual,
            "is_module_dual_containing": self.is_module_dual_containing,
            "is_hermitian_self_dual": self.is_hermitian_self_dual,
            "is_hermitian_dual_containing": self.is_hermitian_dual_containing,
            "quantum": [
                {**each, "witness": written.in_own_field(np.array(each["witness"])).tolist()} for each in self.quantum
            ],
            "further_types": self.further_types,
            "evidence": self.evidence,
        }


def flag_targets(code: Code) -> dict[str, tuple[Depth, int]]:
    """For each distance flag, the distance that decides it and the value which that must reach."""
    return {each.flag: each.target((code.n, code.k, code.degree)) for each in DISTANCE_PROPERTIES}


def profile_depth(code: Code) -> int:
    """The column distances are listed at least this far, where the budget allows."""
    return max(code.memory, strongly_mds_depth(code.n, code.k, code.degree))


def exact_columns(knowledge: Knowledge, depth: int = 0) -> list[int]:
    """d_0, d_1, ... while they are exact, ending past the profile depth and this one once the free distance is met."""
    distances: list[int] = []
    wanted, upper_bound = max(profile_depth(knowledge.code), depth), knowledge.upper(FREE).value
    while (known := knowledge.interval(len(distances))).is_exact:
        distances.append(known.lower)
        if len(distances) > wanted and known.lower == upper_bound:
            break
    return distances


def distance_flag(knowledge: Knowledge, depth: Depth, target: int) -> Flag:
    lower, upper = knowledge.lower(depth), knowledge.upper(depth)
    distance = "d_free" if depth is None else f"d_{depth}"
    if lower.value >= target:
        return Flag(True, {**lower.reason.as_source(), "shows": f"{distance} = {target}"})
    if upper.value < target:
        return Flag(False, {**upper.reason.as_source(), "shows": f"{distance} <= {upper.value} < {target}"})
    return Flag(None, {"method": "undecided", "shows": f"{lower.value} <= {distance} <= {upper.value}"})


def duality_values(code: Code, lower: int, witness: Array, seconds: float, budget: Budget) -> dict[str, Any]:
    """The code's types, and its quantum codes from the bounds on the free distance."""
    flags, further = duality_flags(code), {name: each.holds(code) for name, each in TYPES.items() if not each.flag}
    return {
        **flags,
        "further_types": further or None,
        "quantum": quantum_codes(code, flags, lower, witness, seconds, budget),
    }


def issue_certificate(
    knowledge: Knowledge,
    reverse_profile: list[int],
    spectrum: list[int],
    erasure: ErasureFlags,
    counts: Spectrum | None,
    duality: dict[str, Any],
    depth: int = 0,
) -> Certificate:
    """Read the distances, flags and evidence off what is known."""
    code, columns = knowledge.code, exact_columns(knowledge, depth)
    lower, upper = knowledge.lower(FREE), knowledge.upper(FREE)
    decided = {name: distance_flag(knowledge, depth, target) for name, (depth, target) in flag_targets(code).items()}
    column_sources = [knowledge.lower(j).reason.as_source() for j in range(len(columns))]
    # A truncated codeword is worth its space where a flag or a value from a theorem leans on it.
    cited = [*column_sources, *(flag.source for flag in decided.values())]
    needed = any(item["method"] == "theorem" or item.get("name") == TRUNCATED_CODEWORD.name for item in cited)
    words = sorted(knowledge.truncated_words.items()) if needed else []
    evidence: Evidence = {
        "free_distance_lower": lower.reason.as_source(),
        "free_distance_upper": upper.reason.as_source(),
        "column_distances": column_sources,
        "is_mds": decided["is_mds"].source,
        "is_strongly_mds": decided["is_strongly_mds"].source,
        "is_mdp": decided["is_mdp"].source,
        "is_reverse_mdp": erasure.reverse.source,
        "is_complete_mdp": erasure.complete.source,
        "is_self_dual": {"method": "algebra"},
        "is_dual_containing": {"method": "algebra"},
        "is_lcd": {"method": "algebra"},
        "is_module_self_dual": {"method": "algebra"},
        "is_module_dual_containing": {"method": "algebra"},
        "is_hermitian_self_dual": {"method": "algebra"},
        "is_hermitian_dual_containing": {"method": "algebra"},
        "reverse_column_distances": {"method": "search", "name": "reversed-code"},
        "spectrum": {"method": "search", "name": "bidirectional"},
        "theorems": knowledge.proofs,
        "truncated_codewords": [word.T.tolist() for _, word in words],
    }
    if counts:
        if counts.free_distance != lower.value or counts.events[: len(spectrum)] != spectrum[: len(counts.events)]:
            raise RuntimeError(f"{code.label}: {counts} contradicts the spectrum {spectrum} from {lower.value}.")
        evidence["events"] = evidence["bit_errors"] = stored.SOURCE
    return Certificate(
        code,
        knowledge.witness,
        lower.value,
        upper.value,
        columns,
        reverse_profile,
        spectrum,
        is_mds=decided["is_mds"].value,
        is_strongly_mds=decided["is_strongly_mds"].value,
        is_mdp=decided["is_mdp"].value,
        is_reverse_mdp=erasure.reverse.value,
        is_complete_mdp=erasure.complete.value,
        evidence=evidence,
        events=counts.events if counts else None,
        bit_errors=counts.bit_errors if counts else None,
        **duality,
    )


def _marked(item: Any, size: int) -> Any:
    """Theorems and searches say which field they worked in. Everything else holds as it stands."""
    if isinstance(item, list):
        return [_marked(each, size) for each in item]
    is_proof = isinstance(item, dict) and ("theorem" in item or item.get("method") in ("search", "theorem"))
    return {**item, "subfield": size} if is_proof else item


def over_extension(certificate: Certificate, code: Code, budget: Budget) -> Certificate:
    """`certificate` is that of `restricted(code)`. Distances stay and words are embedded, but the conjugate differs."""
    small = certificate.code.field
    image = code.field.embedding(small.modulus)
    evidence = cast(Evidence, {key: _marked(item, small.q) for key, item in certificate.evidence.items()})
    evidence["truncated_codewords"] = [image[np.array(word)].tolist() for word in evidence["truncated_codewords"]]
    if "word" in (reverse := evidence["is_reverse_mdp"]):
        evidence["is_reverse_mdp"] = {**reverse, "word": image[np.array(reverse["word"])].tolist()}
    evidence.pop("events", None)  # those of a binary code do not carry over
    evidence.pop("bit_errors", None)
    counts = extended_counts(dict(enumerate(certificate.spectrum, certificate.free_distance_lower)), small.q, code.q)
    witness = image[certificate.witness]
    duality = duality_values(code, certificate.free_distance_lower, witness, budget.seconds, budget)
    certificate = replace(certificate, events=None, bit_errors=None, **duality)
    return replace(certificate, code=code, witness=witness, spectrum=list(counts.values()), evidence=evidence)
