"""What the certifier hands to a store, as plain data. It loads no kernel, so that readers can use these types."""

import builtins
import marshal
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, NotRequired, TypedDict, cast

from ingest.cells import Cell, CellKey
from ingest.errors import require

# A family's or a job's own options. Their names and types differ from one to the next.
Arguments = dict[str, Any]
# Coefficients as [column][power], and as [row][column][power].
WordJson = list[list[int]]
MatrixJson = list[WordJson]


class FieldJson(TypedDict):
    q: int
    modulus: list[int]


class CodeJson(FieldJson):
    """A code with both of its matrices."""

    name: str | None
    generator: MatrixJson
    parity_check: MatrixJson


class Source(TypedDict):
    """How one value is known. `shows` says, for a flag, which distance decides it."""

    method: str
    name: NotRequired[str]
    shows: NotRequired[str]
    subfield: NotRequired[int]  # it was shown for the code over this field, which holds every entry
    word: NotRequired[WordJson]  # the start of a low-weight codeword of the reversed code
    columns: NotRequired[list[int]]  # of a minor that vanishes


class Flag(NamedTuple):
    """A value, None if undecided, and how it is known."""

    value: bool | None
    source: Source


class ErasureFlags(NamedTuple):
    reverse: Flag
    complete: Flag


class TheoremProof(TypedDict, total=False):
    """The data with which a theorem's hypotheses can be checked again. Each theorem has its own keys."""

    theorem: str
    dropped_rows: int
    head: list[int]
    tail: list[int]
    points: list[int]
    trace: int
    twist: list[int]
    roots: list[int]
    consecutive_roots: list[int]
    scales: list[int]
    starts: list[int]
    shift: int
    parent: str
    distance: int
    period: int
    columns: list[int]
    delays: list[int]
    embedding: list[int]
    subfield: int  # the data are over this field, which holds every entry of the code


class Evidence(TypedDict):
    """The source of each value of a certificate, under that value's key."""

    free_distance_lower: Source
    free_distance_upper: Source
    column_distances: list[Source]
    reverse_column_distances: Source
    spectrum: Source
    events: NotRequired[Source]
    bit_errors: NotRequired[Source]
    is_mds: Source
    is_strongly_mds: Source
    is_mdp: Source
    is_reverse_mdp: NotRequired[Source]
    is_complete_mdp: NotRequired[Source]
    is_self_dual: Source
    is_dual_containing: Source
    is_lcd: Source
    is_module_self_dual: Source
    is_module_dual_containing: Source
    is_hermitian_self_dual: NotRequired[Source]
    is_hermitian_dual_containing: NotRequired[Source]
    theorems: list[TheoremProof]
    truncated_codewords: list[WordJson]


def source_of(evidence: Evidence, flag: str) -> Source:
    """An earlier release left no evidence for the flags that it did not examine."""
    return cast(Source, evidence.get(flag, {"method": "unexamined"}))


class QuantumCode(TypedDict):
    """An [[n, k]] stabilizer code over GF(q). `witness` is a word outside the dual, of weight `distance_upper`."""

    construction: str
    q: int
    n: int
    k: int
    distance: int | None
    distance_lower: int
    distance_upper: int
    is_pure: bool | None
    witness: WordJson


class CodeSummary(TypedDict):
    """A certificate without its matrices and evidence: a row of `codes`."""

    label: str
    name: str | None
    q: int
    n: int
    k: int
    degree: int
    memory: int
    forney_indices: list[int]
    free_distance: int | None
    free_distance_lower: int
    free_distance_upper: int
    singleton_bound: int
    column_distances: list[int]
    reverse_column_distances: list[int]
    multiplicity: int | None
    spectrum: list[int]
    is_mds: bool | None
    is_strongly_mds: bool | None
    is_mdp: bool | None
    is_self_dual: bool
    is_dual_containing: bool
    is_lcd: bool
    is_module_self_dual: bool
    is_module_dual_containing: bool
    dual_label: str
    quantum_k: int | None
    quantum_distance_lower: int | None
    input_catastrophic: bool
    is_reverse_mdp: bool | None
    is_complete_mdp: bool | None
    events: list[int] | None
    bit_errors: list[int] | None
    is_hermitian_self_dual: bool | None
    is_hermitian_dual_containing: bool | None
    quantum: list[QuantumCode] | None
    further_types: dict[str, bool] | None


class CertificateJson(CodeSummary):
    """What `Certificate.to_dict` gives."""

    modulus: list[int]
    generator: MatrixJson
    parity_check: MatrixJson
    witness: WordJson
    evidence: Evidence


class SparseCheck(TypedDict):
    """A low-density parity check as [row, column, power, value] entries."""

    entries: list[list[int]]
    girth: int | None
    min_row_weight: int
    max_row_weight: int
    min_column_weight: int
    max_column_weight: int


@dataclass(frozen=True)
class Provenance:
    """One way in which a code was obtained."""

    family: str
    reference: str
    arguments: Arguments = field(default_factory=dict)
    details: Arguments = field(default_factory=dict)
    parent: str | None = None


@dataclass(frozen=True)
class Entry:
    """A certificate over the Conway field, and where its code came from."""

    certificate: CertificateJson
    provenance: list[Provenance]
    sparse_check: SparseCheck | None = None
    if_better: bool = False  # store it only if it improves its cell
    type: str | None = None  # or the best of this type there

    def __getstate__(self) -> dict[str, Any]:
        """Pickle takes three times as long as marshal over the many short lists of a matrix."""
        matrices = {key: self.certificate[key] for key in ("generator", "parity_check")}
        certificate = {**self.certificate, **dict.fromkeys(matrices)}
        return vars(self) | {"certificate": certificate, "matrices": marshal.dumps(matrices, 2)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state["certificate"].update(marshal.loads(state.pop("matrices")))
        vars(self).update(state)


FREE_DISTANCE = "free_distance"


class QuestionKey(CellKey):
    """A question, as the keys of a row or of a job's arguments."""

    property: str
    unreached: int


class Question(NamedTuple):
    """Does some code of the cell reach this value of the property's distance? An exhaustive search answers it."""

    q: int
    n: int
    k: int
    degree: int
    property: str
    unreached: int

    @classmethod
    def of(cls, row: Mapping[Any, Any]) -> "Question":
        return cls(*(row[key] for key in cls._fields))

    @builtins.property
    def cell(self) -> Cell:
        return Cell(*self[:4])

    def as_key(self) -> QuestionKey:
        return {**self.cell.as_key(), "property": self.property, "unreached": self.unreached}


@dataclass(frozen=True)
class Exhaustion:
    """A finished exhaustive search: in no code of the cell does the property's distance reach this value."""

    q: int
    n: int
    k: int
    degree: int
    property: str
    unreached: int
    candidates: int
    seconds: float
    search: str | None = None
    parts: int | None = None
    is_recorded: bool = False  # it was copied from a record, and not run here

    @builtins.property
    def question(self) -> Question:
        return Question.of(vars(self))


class ProofPlan(NamedTuple):
    """The parts of a long exhaustive search: how many each of its cases has, and the CPU seconds expected in all."""

    question: Question
    search: str
    splits: list[int]
    estimate: float

    def place_of(self, part: int) -> tuple[int, int]:
        """Its case, and its number there."""
        for case, count in enumerate(self.splits):
            if 0 <= part < count:
                return case, part
            part -= count
        raise IndexError("there is no such part")


class FinishedPart(NamedTuple):
    """A part that holds no code."""

    part: int
    candidates: int
    seconds: float
    is_recorded: bool = False


@dataclass(frozen=True)
class Effort:
    """Search for a larger free distance that found none above `reached`, in CPU seconds."""

    q: int
    n: int
    k: int
    degree: int
    reached: int
    seconds: float
    type: str | None = None


VERDICTS = ("confirmed", "contradicted", "undecided")
CLAIM_KINDS = ("result", "misprint", "convention")


def check_claim_kind(name: str) -> None:
    require(name in CLAIM_KINDS, f"There is no kind {name!r}. Choose from {', '.join(CLAIM_KINDS)}.")


def check_verdict(name: str) -> None:
    require(name in VERDICTS, f"There is no verdict {name!r}. Choose from {', '.join(VERDICTS)}.")


@dataclass(frozen=True)
class Claim:
    """A printed statement and its verdict."""

    family: str
    reference: str
    subject: str
    q: int
    statement: str
    verdict: str
    computed: str
    label: str | None
    witness: list[list[int]] | None
    kind: str
