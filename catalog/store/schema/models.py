"""The public tables. Docstrings and `doc` texts are what Datasette shows as their descriptions."""

import json
from typing import Any, ClassVar

from sqlalchemy import (
    CheckConstraint,
    Dialect,
    Double,
    ForeignKey,
    Index,
    MetaData,
    Text,
    TypeDecorator,
    UniqueConstraint,
    text,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, MappedColumn, mapped_column

from catalog.store.schema.plain import json_text
from catalog.store.schema.stored_code import DISTANCE_FLAGS, DUALITY_FLAGS
from ingest.code_types import TYPES
from ingest.results import Arguments, Evidence


class JsonText(TypeDecorator[Any]):
    """Written as `plain` writes it."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else json_text(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> Any:
        return None if value is None else json.loads(value)


class Base(DeclarativeBase):
    # Named constraints can be altered by later migrations.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map: ClassVar = {
        str: Text,
        float: Double,
        list[Any]: JsonText,
        Arguments: JsonText,
        Evidence: JsonText,
    }


def _column(doc: str, **options: Any) -> MappedColumn[Any]:
    return mapped_column(doc=doc, **options)


def _code_label(doc: str = "The code's label.", **options: Any) -> MappedColumn[Any]:
    return mapped_column(ForeignKey("codes.label"), doc=doc, **options)


def _zero_or_one(*flags: str) -> CheckConstraint:
    return CheckConstraint(" AND ".join(f"{flag} IN (0, 1)" for flag in flags), name="flags")


def _implies(flag: str, weaker: str) -> CheckConstraint:
    return CheckConstraint(f"is_{flag} IN (0, 1) AND (is_{flag} IS NOT 1 OR is_{weaker} IS 1)", name=flag)


_Q, _N, _K = "Field size.", "Length: output symbols a step.", "Dimension: input symbols a step."
_TYPE = f"One of {', '.join(TYPES)}."
_DEGREE = "Sum of the Forney indices; 0 for a block code."
_MDS = "The free distance meets the Singleton bound. Null means undecided."
_STRONGLY_MDS = "The column distance d_M meets the Singleton bound. Null means undecided."
_MDP = "Maximum distance profile: d_L = (n - k)(L + 1) + 1. Null means undecided."
_REVERSE_MDP = "It and its time reverse are both MDP. Null means undecided."
_COMPLETE_MDP = "No minor of its partial parity check vanishes unless the shape forces it. Null means undecided."


class CodeRow(Base):
    """One row for each distinct code, with its certified distances and flags."""

    __tablename__ = "codes"
    __table_args__ = (
        CheckConstraint("q >= 2 AND 0 < k AND k < n AND 0 <= memory AND memory <= degree", name="parameters"),
        CheckConstraint(
            "1 <= free_distance_lower AND free_distance_lower <= free_distance_upper "
            "AND free_distance_upper <= singleton_bound",
            name="interval",
        ),
        CheckConstraint(
            "free_distance IS (CASE WHEN free_distance_lower = free_distance_upper THEN free_distance_lower END)",
            name="exact",
        ),
        CheckConstraint(
            "is_mds IS (CASE WHEN free_distance_lower = singleton_bound THEN 1 "
            "WHEN free_distance_upper < singleton_bound THEN 0 END)",
            name="mds",
        ),
        CheckConstraint("is_strongly_mds IS NOT 1 OR is_mds IS 1", name="strongly_mds"),
        _zero_or_one(*DISTANCE_FLAGS, *DUALITY_FLAGS),
        _implies("reverse_mdp", "mdp"),
        _implies("complete_mdp", "reverse_mdp"),
        Index("ix_codes_cell", "q", "n", "k", "degree"),
        Index("ix_codes_shape", "n", "k", "degree"),
        Index("ix_codes_name", "name", "label", sqlite_where=text("name IS NOT NULL")),
        Index("ix_codes_quantum", "q", "n", "k", "degree", sqlite_where=text("is_dual_containing")),
    )

    label: Mapped[str] = _column("Permanent name, q.n.k.degree.hash; one for all encoders.", primary_key=True)
    name: Mapped[str | None] = _column("A name that the code is known by.")
    q: Mapped[int] = _column(_Q)
    n: Mapped[int] = _column(_N)
    k: Mapped[int] = _column(_K)
    degree: Mapped[int] = _column(_DEGREE)
    memory: Mapped[int] = _column("Largest Forney index.")
    forney_indices: Mapped[list[Any]] = _column("Row degrees of a minimal basic encoder, ascending.")
    free_distance: Mapped[int | None] = _column("The free distance where it is exact; else null.")
    free_distance_lower: Mapped[int] = _column("Proved lower bound on the free distance.")
    free_distance_upper: Mapped[int] = _column("Weight of the stored witness codeword.")
    singleton_bound: Mapped[int] = _column("(n - k)(floor(degree / k) + 1) + degree + 1.")
    column_distances: Mapped[list[Any]] = _column("Exact d_0, d_1, ..., as far as they were computed.")
    reverse_column_distances: Mapped[list[Any]] = _column("Exact d_0 to d_memory of the time-reversed code, likewise.")
    multiplicity: Mapped[int | None] = _column("Codewords of weight d_free that start at time 0; null if not counted.")
    spectrum: Mapped[list[Any]] = _column("That count for d_free, d_free + 1, ..., as far as it was computed.")
    is_mds: Mapped[bool | None] = _column(_MDS)
    is_strongly_mds: Mapped[bool | None] = _column(_STRONGLY_MDS)
    is_mdp: Mapped[bool | None] = _column(_MDP)
    is_self_dual: Mapped[bool] = _column("Equals its time-reversed dual.")
    is_dual_containing: Mapped[bool] = _column("Contains its time-reversed dual.")
    is_lcd: Mapped[bool] = _column("Meets its time-reversed dual in zero only.")
    is_module_self_dual: Mapped[bool] = _column("Equals the code that H(D) generates.")
    is_module_dual_containing: Mapped[bool] = _column("Contains the code that H(D) generates.")
    dual_label: Mapped[str] = _column("The label of its time-reversed dual, which need not be stored.")
    quantum_k: Mapped[int | None] = _column("2k - n, of the CSS code [[n, 2k - n]] of a dual-containing code.")
    quantum_distance_lower: Mapped[int | None] = _column("The distance of that CSS code is at least this.")
    input_catastrophic: Mapped[bool] = _column("The encoder first submitted was catastrophic; the stored one is not.")
    is_reverse_mdp: Mapped[bool | None] = _column(_REVERSE_MDP)
    is_complete_mdp: Mapped[bool | None] = _column(_COMPLETE_MDP)
    events: Mapped[list[Any] | None] = _column("Error events of a binary G(D) of weight d_free, d_free + 1, ...")
    bit_errors: Mapped[list[Any] | None] = _column("Their non-zero inputs, added up. Both are null if not counted.")
    is_hermitian_self_dual: Mapped[bool | None] = _column("Equals its Hermitian dual. Null until it is examined.")
    is_hermitian_dual_containing: Mapped[bool | None] = _column("Contains its Hermitian dual. Null likewise.")
    quantum: Mapped[list[Any] | None] = _column("Its quantum codes, which the view quantum_codes lists. Null likewise.")
    further_types: Mapped[Arguments | None] = _column(
        "By name, whether it has each type without a column, if examined."
    )


class MatricesRow(Base):
    """The matrices, witness and evidence of each code, over the Conway field."""

    __tablename__ = "matrices"

    label: Mapped[str] = _code_label(primary_key=True)
    modulus: Mapped[list[Any]] = _column("The field's Conway polynomial, lowest power first.")
    generator: Mapped[list[Any]] = _column("Minimal basic G(D) in Popov form, as [row][column][power].")
    parity_check: Mapped[list[Any]] = _column("Minimal basic H(D), with G(D) H(D)^T = 0.")
    witness: Mapped[list[Any]] = _column("A codeword of weight free_distance_upper, as [column][power].")
    evidence: Mapped[Evidence] = _column("How each distance and flag is known.")


class ProvenanceRow(Base):
    """One row for each way in which a code was obtained."""

    __tablename__ = "provenance"
    __table_args__ = (
        UniqueConstraint("label", "family", "reference", "arguments"),
        Index("ix_provenance_family", "family", "reference"),
        Index("ix_provenance_parent", "parent"),
    )

    id: Mapped[int] = _column("Row number.", primary_key=True)
    label: Mapped[str] = _code_label()
    family: Mapped[str] = _column("The family that built it; or search, derived or user.")
    reference: Mapped[str] = _column("The theorem, example or source.")
    arguments: Mapped[Arguments] = _column("What the construction was given.")
    details: Mapped[Arguments] = _column("What the construction worked out on the way.")
    parent: Mapped[str | None] = _code_label("The code that it was derived from.")


class BestCodeRow(Base):
    """The best stored code of each (q, n, k, degree), the most that any code could reach, and the cell's status."""

    __tablename__ = "best_codes"
    __table_args__ = (
        CheckConstraint("free_distance <= upper_bound", name="bound"),
        CheckConstraint("is_optimal = (free_distance = upper_bound)", name="optimal"),
        CheckConstraint(
            "status IN ('optimal', 'searched', 'unsearched') AND (status = 'optimal') = is_optimal", name="status"
        ),
        _zero_or_one(*DISTANCE_FLAGS),
        _implies("reverse_mdp", "mdp"),
        _implies("complete_mdp", "reverse_mdp"),
        Index("ix_best_codes_label", "label"),
        Index("ix_best_codes_open", "q", "n", "k", "degree", sqlite_where=text("NOT is_optimal")),
    )

    q: Mapped[int] = _column(_Q, primary_key=True)
    n: Mapped[int] = _column(_N, primary_key=True)
    k: Mapped[int] = _column(_K, primary_key=True)
    degree: Mapped[int] = _column(_DEGREE, primary_key=True)
    label: Mapped[str] = _code_label()
    free_distance: Mapped[int] = _column("Proved lower bound on this code's free distance.")
    upper_bound: Mapped[int] = _column("No code with these parameters has a larger free distance.")
    upper_bound_reason: Mapped[str] = _column("The formula, argument or exhaustive search that gives the bound.")
    is_optimal: Mapped[bool] = _column("The code meets the upper bound. 0 means that the cell is open.")
    is_mds: Mapped[bool | None] = _column(_MDS)
    is_strongly_mds: Mapped[bool | None] = _column(_STRONGLY_MDS)
    is_mdp: Mapped[bool | None] = _column(_MDP)
    status: Mapped[str] = _column("optimal; else searched, from 1 second of search_seconds; else unsearched.")
    search_seconds: Mapped[float] = _column("CPU seconds of the stored searches that found nothing better.")
    published_distance: Mapped[int | None] = _column(
        "Best proved free distance of the cell's stored codes from the literature."
    )
    published_credit: Mapped[str | None] = _column("Whom that code is due to. Both are null if no such code is stored.")
    upper_bound_proof: Mapped[Arguments | None] = _column(
        "The data with which the upper bound can be checked, where it needs any."
    )
    is_reverse_mdp: Mapped[bool | None] = _column(_REVERSE_MDP)
    is_complete_mdp: Mapped[bool | None] = _column(_COMPLETE_MDP)


class BestTypedCodeRow(Base):
    """The best stored code of each type in each cell, and the most that a code of that type could reach."""

    __tablename__ = "best_typed_codes"
    __table_args__ = (
        CheckConstraint("free_distance <= upper_bound", name="bound"),
        CheckConstraint("(label IS NULL) = (status IN ('impossible', 'not found'))", name="status"),
        Index("ix_best_typed_codes_label", "label"),
    )

    type: Mapped[str] = _column(_TYPE, primary_key=True)
    q: Mapped[int] = _column(_Q, primary_key=True)
    n: Mapped[int] = _column(_N, primary_key=True)
    k: Mapped[int] = _column(_K, primary_key=True)
    degree: Mapped[int] = _column(_DEGREE, primary_key=True)
    label: Mapped[str | None] = _code_label("The code's label; null if none of the type is stored.")
    free_distance: Mapped[int | None] = _column("Proved lower bound on this code's free distance.")
    upper_bound: Mapped[int] = _column("No code of this type and cell has a larger free distance; 0 if there is none.")
    upper_bound_reason: Mapped[str] = _column("The formula, argument or exhaustive search that gives the bound.")
    status: Mapped[str] = _column("As in best_codes. With a null label: impossible, or not found.")
    search_seconds: Mapped[float] = _column("CPU seconds of the stored searches of the type that found nothing better.")


class BestProfileRow(Base):
    """The greatest known column distances of each rate and field, to each depth, among the codes of every degree."""

    __tablename__ = "best_profiles"
    __table_args__ = (
        CheckConstraint("is_optimal = (reason IS NOT NULL)", name="optimal"),
        Index("ix_best_profiles_label", "label"),
        {"sqlite_with_rowid": False},
    )

    q: Mapped[int] = _column(_Q, primary_key=True)
    n: Mapped[int] = _column(_N, primary_key=True)
    k: Mapped[int] = _column(_K, primary_key=True)
    depth: Mapped[int] = _column("The index of the last column distance.", primary_key=True)
    column_distances: Mapped[list[Any]] = _column("The greatest d_0 to d_depth that are known, in lexicographic order.")
    label: Mapped[str] = _code_label("A stored code of the least degree that has them.")
    is_optimal: Mapped[bool] = _column("No code has greater ones. 0 means that this is open.")
    reason: Mapped[str | None] = _column(
        "Why d_depth can be no greater: maximal, block code bound, largest step or exhaustive search."
    )


class _Effort:
    q: Mapped[int] = _column(_Q, primary_key=True)
    n: Mapped[int] = _column(_N, primary_key=True)
    k: Mapped[int] = _column(_K, primary_key=True)
    degree: Mapped[int] = _column(_DEGREE, primary_key=True)
    job: Mapped[str] = _column("Kind, family and arguments. A job that is repeated counts once.", primary_key=True)
    reached: Mapped[int] = _column("It found no free distance above this.")
    seconds: Mapped[float] = _column("The CPU seconds that it spent.")


class SearchRow(_Effort, Base):
    """One row for each job that searched a cell for a larger free distance. It records effort, and proves nothing."""

    __tablename__ = "searches"
    __table_args__ = (CheckConstraint("reached >= 0 AND seconds >= 0", name="effort"), {"sqlite_with_rowid": False})


class TypedSearchRow(_Effort, Base):
    """As searches, among the codes of a type. A search for self-dual codes counts as one for dual-containing ones."""

    __tablename__ = "typed_searches"
    __table_args__ = (CheckConstraint("reached >= 0 AND seconds >= 0", name="effort"), {"sqlite_with_rowid": False})

    type: Mapped[str] = _column("dual-containing, hermitian-dual-containing or lcd.", primary_key=True, sort_order=-1)


class ExhaustionRow(Base):
    """One row for each finished exhaustive search, which proves that a cell has no code of some kind."""

    __tablename__ = "exhaustions"
    __table_args__ = (
        CheckConstraint(
            "(property IN ('free_distance', 'strongly_mds', 'mdp', 'reverse_mdp', 'complete_mdp', "
            "'dual-containing', 'hermitian-dual-containing', 'lcd') "
            "OR property GLOB 'profile [1-9]*' OR property GLOB 'odp [1-9]*') AND unreached >= 2",
            name="property",
        ),
    )

    n: Mapped[int] = _column(_N, primary_key=True)
    k: Mapped[int] = _column(_K, primary_key=True)
    degree: Mapped[int] = _column(_DEGREE, primary_key=True)
    q: Mapped[int] = _column(_Q, primary_key=True)
    property: Mapped[str] = _column(
        "free_distance, strongly_mds, mdp, reverse_mdp or complete_mdp; or a type, as in typed_searches. "
        "Or 'odp' and a profile, for the codes that have it; or 'profile' and one that no code of any degree exceeds.",
        primary_key=True,
    )
    unreached: Mapped[int] = _column(
        "No code of the cell, or of the type, has this d_free; or else the property, with its d_M or d_L."
    )
    candidates: Mapped[int] = _column("Whole or partial matrices that the search tested.")
    seconds: Mapped[float] = _column("The CPU seconds that it took; without `search`, a budget from a count of steps.")
    search: Mapped[str | None] = _column(
        "The method and its version. Null, as `parts` is, in a row of schema 0002 or earlier."
    )
    parts: Mapped[int | None] = _column("How many parts it has. Those of a long search are in proof_parts.")
    is_recorded: Mapped[bool] = _column(
        "1 if some part is only recorded; 0 if this catalogue ran them all.", server_default="0"
    )
    checker_seconds: Mapped[float | None] = _column(
        "The CPU seconds in which the independent checker proved the same, by the project's record; null if it has not."
    )


class _OfQuestion:
    __table_args__ = ({"sqlite_with_rowid": False},)

    q: Mapped[int] = _column(_Q, primary_key=True, sort_order=-1)
    n: Mapped[int] = _column(_N, primary_key=True, sort_order=-1)
    k: Mapped[int] = _column(_K, primary_key=True, sort_order=-1)
    degree: Mapped[int] = _column(_DEGREE, primary_key=True, sort_order=-1)
    property: Mapped[str] = _column("As in exhaustions.", primary_key=True, sort_order=-1)
    unreached: Mapped[int] = _column("The distance that is asked for.", primary_key=True, sort_order=-1)


class ProofPlanRow(_OfQuestion, Base):
    """One row for each long exhaustive search that was cut into parts, finished or not. Alone it proves nothing."""

    __tablename__ = "proof_plans"

    search: Mapped[str] = _column("The method and its version.")
    splits: Mapped[list[Any]] = _column("The number of parts of each of its cases, such as patterns of row degrees.")
    estimate: Mapped[float] = _column("The CPU seconds that all parts were expected to take.")


class ProofPartRow(_OfQuestion, Base):
    """One row for each finished part of a long exhaustive search: it holds no code that reaches the distance."""

    __tablename__ = "proof_parts"

    part: Mapped[int] = _column("Its number, from 0.", primary_key=True)
    search: Mapped[str] = _column("The method and its version. A part counts only if that is its plan's.")
    candidates: Mapped[int] = _column("Whole or partial matrices that it tested.")
    seconds: Mapped[float] = _column("The CPU seconds that it took.")
    is_recorded: Mapped[bool] = _column("1 if it was copied from a record; 0 if this catalogue ran it.")


class SmallestFieldRow(Base):
    """The smallest field over which a code of each (n, k, degree) and property is stored, and what is still open."""

    __tablename__ = "smallest_fields"
    __table_args__ = (
        CheckConstraint("property IN ('mds', 'strongly_mds', 'mdp', 'reverse_mdp', 'complete_mdp')", name="property"),
        CheckConstraint("least_open_q < q", name="open"),
        CheckConstraint("char2_q >= q AND is_char2_proved_smallest IN (0, 1)", name="char2"),
        _zero_or_one("is_proved_smallest"),
        Index("ix_smallest_fields_label", "label"),
        Index("ix_smallest_fields_char2_label", "char2_label"),
    )

    n: Mapped[int] = _column(_N, primary_key=True)
    k: Mapped[int] = _column(_K, primary_key=True)
    degree: Mapped[int] = _column(_DEGREE, primary_key=True)
    property: Mapped[str] = _column("mds, strongly_mds, mdp, reverse_mdp or complete_mdp.", primary_key=True)
    q: Mapped[int] = _column(_Q)
    label: Mapped[str] = _code_label("The best such code over that field.")
    is_proved_smallest: Mapped[bool] = _column("A bound or an exhaustive search rules out every smaller field.")
    least_open_q: Mapped[int | None] = _column("The least smaller field that is not ruled out; null if q is proved.")
    char2_q: Mapped[int | None] = _column("The smallest field of characteristic 2 with such a code; null if none.")
    char2_label: Mapped[str | None] = _code_label("The best such code over the field of characteristic 2.")
    is_char2_proved_smallest: Mapped[bool | None] = _column("Every smaller field of characteristic 2 is ruled out.")


class SparseCheckRow(Base):
    """The low-density parity check of an LDPC code, as it was constructed."""

    __tablename__ = "sparse_checks"

    label: Mapped[str] = _code_label(primary_key=True)
    girth: Mapped[int | None] = _column("Shortest cycle of the Tanner graph, over all time steps; null if above 16.")
    min_row_weight: Mapped[int] = _column("Fewest symbols in a check.")
    max_row_weight: Mapped[int] = _column("Most symbols in a check.")
    min_column_weight: Mapped[int] = _column("Fewest checks on a symbol.")
    max_column_weight: Mapped[int] = _column("Most checks on a symbol.")
    entries: Mapped[list[Any]] = _column("Non-zero coefficients as [row, column, power of D, value], from 0.")


class ClaimRow(Base):
    """One row for each published statement, beside the computed value."""

    __tablename__ = "claims"
    __table_args__ = (
        UniqueConstraint("family", "reference", "subject", "statement"),
        CheckConstraint("verdict IN ('confirmed', 'contradicted', 'undecided')", name="verdict"),
        CheckConstraint(
            "kind IN ('result', 'misprint', 'convention') AND (kind != 'convention' OR verdict = 'confirmed') "
            "AND (kind != 'misprint' OR verdict = 'contradicted')",
            name="kind",
        ),
        Index("ix_claims_label", "label"),
    )

    id: Mapped[int] = _column("Row number.", primary_key=True)
    family: Mapped[str] = _column("The family whose paper prints it.")
    reference: Mapped[str] = _column("The place in the paper.")
    subject: Mapped[str] = _column("Which code or matrix it is about, where the place has several.")
    q: Mapped[int] = _column("The field it was audited over.")
    statement: Mapped[str] = _column("What is printed.")
    verdict: Mapped[str] = _column("confirmed, contradicted or undecided.")
    computed: Mapped[str] = _column("What was computed.")
    label: Mapped[str | None] = _code_label("The code it is about, if it is about one.")
    witness: Mapped[list[Any] | None] = _column("A codeword that bears on it, as [column][power].")
    kind: Mapped[str | None] = _column("result, misprint or convention. Null in a row of an earlier audit.")


class FinishedJobRow(Base):
    """Bookkeeping: the jobs that a later ingest skips."""

    __tablename__ = "finished_jobs"
    __table_args__ = ({"sqlite_with_rowid": False},)

    key: Mapped[str] = _column("Kind, family and arguments.", primary_key=True)
