"""A job and its outcome, as plain data that can cross to another process.

A catalogue remembers a finished job by its arguments. So to rename one, or always to give a new one, repeats the work.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, NotRequired, TypedDict, TypeVar

from ingest.cells import CellKey, Parameters
from ingest.results import Claim, Effort, Entry, Exhaustion, FinishedPart, MatrixJson, ProofPlan, QuestionKey

if TYPE_CHECKING:
    import typing_extensions

    Given = typing_extensions.TypeVar("Given", bound=Mapping[str, Any], default=Mapping[str, Any], covariant=True)
else:  # Python 3.11 has no default
    Given = TypeVar("Given")


class SearchArguments(CellKey):
    """Of a `search` job. `budget` is the user's, so that another budget searches again."""

    target: str
    seed: int
    exhaustive: bool
    budget: NotRequired[float]
    slice: NotRequired[int]  # of a long local search
    also: NotRequired[list[Parameters]]  # the cells that need the same superregular blocks
    has_blocks: NotRequired[bool]  # a stored code holds them
    parts: NotRequired[int]
    free_distance: NotRequired[int]  # that of the codes to rank
    depth: NotRequired[int]  # of the profile that is sought; the degree is then 0
    profile: NotRequired[str]  # that the codes are to have


class Start(TypedDict, total=False):
    """The payload of a `search` job: what is known of its cell, and the generators of codes to start from."""

    known: int
    upper_bound: int
    relatives: list[MatrixJson]
    mdp_codes: list[MatrixJson]


class ProfileStart(TypedDict):
    """The payload of a search for a profile: its `Standing`, and a code that has it."""

    profile: list[int]
    block_bound: int
    proofs: list[list[int]]
    generator: MatrixJson | None


class OdpStart(TypedDict):
    """The payload of a search for ODP codes. `holder` has the profile, in any degree; `leader` is the cell's best."""

    profile: list[int]
    is_optimum: bool
    upper_bound: int
    holder: MatrixJson
    leader: MatrixJson | None


class ProofArguments(QuestionKey):
    """Of an `exhaust` or `plan` job. With `reached`, its time counts as effort on a cell of that free distance."""

    reached: NotRequired[int]


class PartsArguments(ProofArguments):
    """Of a `parts` job: its plan, and the parts to run."""

    search: str
    splits: list[int]
    parts: list[int]


class EffortArguments(CellKey):
    """Of a `recall` job."""

    reached: int
    seconds: float
    type: NotRequired[str]


class AuditArguments(TypedDict):
    reference: str
    title: str
    edition: int
    budget: NotRequired[float]


class CodeArguments(TypedDict):
    """Of a job on one stored code. The other keys only tell it from earlier jobs on that code."""

    label: str
    budget: NotRequired[float]
    depth: NotRequired[int]
    erasure: NotRequired[bool]
    types: NotRequired[list[str]]
    digest: NotRequired[str]
    limits: NotRequired[list[int | None]]


class PropagationArguments(TypedDict):
    """Of a `descend` job: the parent and its free distance, and the route to the cell."""

    label: str
    distance: int
    cell: list[int]
    period: int
    dropped_rows: int


@dataclass(frozen=True)
class Job(Generic[Given]):
    """One unit of work. `kind` picks its handler in ingest.running.handlers."""

    kind: str
    family: str
    arguments: Given
    budget: float
    payload: str = ""  # bulky input that `arguments` already identifies
    threads: int | None = 1  # None is all cores

    @property
    def key(self) -> str:
        """Equal for jobs that ask for the same thing, whatever their budgets and threads."""
        return f"{self.kind} {self.family} {json.dumps(self.arguments, sort_keys=True, separators=(',', ':'))}"


@dataclass(frozen=True)
class Outcome:
    """What a job made, or why it failed."""

    job: Job
    entries: list[Entry] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    error: str | None = None
    exhaustions: list[Exhaustion] = field(default_factory=list)
    efforts: list[Effort] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # for the user
    is_final: bool = True  # otherwise a later run tries the job again
    plan: ProofPlan | None = None
    parts: list[FinishedPart] = field(default_factory=list)  # of that plan
