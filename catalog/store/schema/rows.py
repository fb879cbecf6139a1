"""The rows that queries return, as typed records. Nothing here imports SQLAlchemy."""

from typing import TypedDict

from ingest.cells import CellKey
from ingest.results import Arguments, CertificateJson, SparseCheck, WordJson
from ingest.spectra.ranking import Ranked


class Contender(CellKey):
    """The columns of `codes` by which the codes of a cell are ranked."""

    label: str
    free_distance_lower: int
    column_distances: list[int]
    is_mds: bool | None
    is_strongly_mds: bool | None
    is_mdp: bool | None
    is_reverse_mdp: bool | None
    is_complete_mdp: bool | None
    is_self_dual: bool
    is_dual_containing: bool
    is_lcd: bool
    is_hermitian_self_dual: bool | None
    is_hermitian_dual_containing: bool | None
    further_types: dict[str, bool] | None


class RankedContender(Contender, Ranked):
    """With the columns that break ties for an engineer."""

    name: str | None


class Published(TypedDict, total=False):
    """The best of a cell's stored codes from the literature."""

    published_distance: int | None
    published_credit: str | None


class CellStatus(Published):
    """How far a cell's best code can be trusted to be the best."""

    status: str
    search_seconds: float


class BestRow(CellKey, CellStatus):
    """A row of `best_codes`."""

    label: str
    free_distance: int
    upper_bound: int
    upper_bound_reason: str
    is_optimal: bool
    is_mds: bool | None
    is_strongly_mds: bool | None
    is_mdp: bool | None
    upper_bound_proof: Arguments | None
    is_reverse_mdp: bool | None
    is_complete_mdp: bool | None


class TypedRow(CellKey):
    """A row of `best_typed_codes`."""

    type: str
    label: str | None
    free_distance: int | None
    upper_bound: int
    upper_bound_reason: str
    status: str
    search_seconds: float


class SmallestRow(CellKey):
    """A row of `smallest_fields`."""

    property: str
    label: str
    is_proved_smallest: bool
    least_open_q: int | None
    char2_q: int | None
    char2_label: str | None
    is_char2_proved_smallest: bool | None


class ProfileRow(TypedDict):
    """A row of `best_profiles`."""

    q: int
    n: int
    k: int
    depth: int
    column_distances: list[int]
    label: str
    is_optimal: bool
    reason: str | None


class ExhaustionRecord(CellKey):
    """A row of `exhaustions`."""

    property: str
    unreached: int
    candidates: int
    seconds: float
    search: str | None
    parts: int | None
    is_recorded: bool
    checker_seconds: float | None


class ClaimRecord(TypedDict):
    """A row of `claims`."""

    id: int
    family: str
    reference: str
    subject: str
    q: int
    statement: str
    verdict: str
    computed: str
    label: str | None
    witness: WordJson | None
    kind: str | None


class Origin(TypedDict):
    """A row of `provenance`, as a stored code lists it."""

    family: str
    reference: str
    arguments: Arguments
    details: Arguments
    parent: str | None


class ShownCode(CertificateJson, Published, total=False):
    """A certificate, with the keys that a catalogue adds if it came from one."""

    provenance: list[Origin]
    sparse_check: SparseCheck | None
    upper_bound: int
    upper_bound_reason: str
    is_optimal: bool
    upper_bound_proof: Arguments | None
    upper_bound_search: ExhaustionRecord | None
    edition: str  # of its catalogue, and the `url` of its page, for a citation
    url: str
    optimality: list[Arguments]  # in an export: the further ways in which it is optimal, and why
    best_distance: int
    status: str | None  # the cell's; None if another of its codes has a larger free distance
    search_seconds: float
    is_odp: bool | None  # with the rank odp: it has the optimum profile. None if that is the best known
    odp_upper_bound: int  # on the free distance of the cell's codes that have its profile
    type: str  # if it was asked for; the bound and the status are then those among the codes of that type


class Child(TypedDict):
    """A code that was derived from another, and how."""

    label: str
    reference: str


class FieldCoverage(TypedDict):
    """How many cells of one field are filled and closed."""

    q: int
    cells: int
    optimal: int
    max_n: int
    max_degree: int


class DomainCoverage(TypedDict):
    """How many cells of the domain, or of a region of it, there are, and how many have each status."""

    cells: int
    optimal: int
    searched: int
    unsearched: int
    empty: int


class CellDescription(CellKey):
    """What is known around a cell, which may be empty."""

    upper_bound: int
    upper_bound_reason: str
    bounds: dict[str, int]
    ruled_out: list[str]
    nearest: list[BestRow]
    search_command: str
