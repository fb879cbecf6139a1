"""Finds the stored codes that a given code is: as it stands, under a map that keeps every distance, or reversed."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypedDict

from catalog.store.file.database import Database
from catalog.store.reading import lookup
from catalog.store.schema.plain import fetch
from catalog.store.schema.rows import ShownCode
from catalog.store.schema.stored_code import as_shown
from ingest.algebra.code import Code
from ingest.algebra.equivalence import Allowance, OutOfWorkError, PermutationInvariants
from ingest.algebra.monomial import Disguise, disguise_of
from ingest.cells import Cell
from ingest.results import CertificateJson

MAX_MATCHES = 5
_WORK = 600_000_000
WORK_A_PAIR = 400_000_000
_LOADING_COST = 100_000


class Match(NamedTuple):
    """The `disguise` takes `stored` to the given code, or with `is_reversed` to its time reverse."""

    stored: ShownCode
    catalogue: str
    disguise: Disguise
    is_reversed: bool

    @property
    def outputs(self) -> tuple[int, ...]:
        return self.disguise.outputs

    @property
    def is_exact(self) -> bool:
        return self.disguise == Disguise.of_order(tuple(range(len(self.outputs)))) and not self.is_reversed


def equivalence(ours: PermutationInvariants, theirs: PermutationInvariants, allowance: Allowance) -> Disguise | None:
    """A mere order of the outputs if there is one, which is the simpler to read. It may raise OutOfWorkError."""
    if ours.code.q == 2:
        return Disguise.of_order(order) if (order := ours.order_from(theirs, allowance)) else None
    share = Allowance(granted := allowance.left // 2)
    with suppress(OutOfWorkError):
        if order := ours.order_from(theirs, share):
            return Disguise.of_order(order)
    allowance.spend(granted - max(share.left, 0))
    return disguise_of(ours.code, theirs.code, allowance)


class Recognition(NamedTuple):
    """`is_complete` is false if a comparison was given up."""

    matches: list[Match]
    is_complete: bool


class _Candidate(TypedDict):
    label: str
    is_published: bool
    forney_indices: list[int]
    free_distance_lower: int
    free_distance_upper: int
    column_distances: list[int]
    spectrum: list[int]


def _agree(left: Sequence[int], right: Sequence[int]) -> bool:
    return all(a == b for a, b in zip(left, right, strict=False))


def could_be(given: CertificateJson, row: Mapping[str, Any], is_reversed: bool) -> bool:
    """By the certified values that neither change alters."""
    profile = given["reverse_column_distances"] if is_reversed else given["column_distances"]
    return (
        given["forney_indices"] == row["forney_indices"]
        and given["free_distance_lower"] <= row["free_distance_upper"]
        and row["free_distance_lower"] <= given["free_distance_upper"]
        and _agree(profile, row["column_distances"])
        and _agree(given["spectrum"], row["spectrum"])
    )


class Recogniser:
    """Looks in catalogues, which are given by name. A code that is in several is reported once."""

    def __init__(self, databases: Mapping[str, Database]) -> None:
        self._databases = databases
        self._cells: dict[Cell, list[tuple[str, _Candidate]]] = {}
        self._outlines: dict[str, PermutationInvariants] = {}

    def _candidates(self, cell: Cell) -> list[tuple[str, _Candidate]]:
        """Published codes first, each from a catalogue that knows it as one."""
        if cell not in self._cells:
            query = (
                "select label, forney_indices, free_distance_lower, free_distance_upper, column_distances, spectrum, "
                "exists (select 1 from provenance p where p.label = codes.label and family = 'published') "
                "as is_published from codes where (q, n, k, degree) = (?, ?, ?, ?) order by name is null, label"
            )
            rows: list[tuple[str, _Candidate]] = []
            for name, database in self._databases.items():
                with database.reading() as connection:
                    rows += [(name, row) for row in fetch(connection, query, *cell)]
            distinct: dict[str, tuple[str, _Candidate]] = {}
            for name, row in sorted(rows, key=lambda found: not found[1]["is_published"]):
                distinct.setdefault(row["label"], (name, row))
            self._cells[cell] = list(distinct.values())
        return self._cells[cell]

    def _stored(self, name: str, label: str) -> ShownCode:
        with self._databases[name].reading() as connection:
            stored = lookup.stored_code(connection, label)
        assert stored is not None
        return as_shown(stored)

    def _outline(self, name: str, label: str, allowance: Allowance) -> PermutationInvariants:
        if label not in self._outlines:
            allowance.spend(_LOADING_COST)
            self._outlines[label] = PermutationInvariants(Code.from_dict(self._stored(name, label)))
        return self._outlines[label]

    def recognise(self, code: Code, certificate: CertificateJson) -> Recognition:
        """The exact match first. A permuted code is not reported again as permuted and reversed."""
        candidates, identity = self._candidates(Cell.of(certificate)), Disguise.of_order(tuple(range(code.n)))
        views = {False: PermutationInvariants(code), True: PermutationInvariants(code.reverse())} if candidates else {}
        if views and views[True].code == code:
            del views[True]
        matches = [
            Match(self._stored(name, row["label"]), name, identity, is_reversed)
            for is_reversed, view in views.items()
            for name, row in candidates
            if row["label"] == view.code.label
        ]
        work, is_complete = _WORK, True
        for name, row in candidates:
            for is_reversed, view in views.items():
                is_new = row["label"] not in (code.label, view.code.label)
                if len(matches) >= MAX_MATCHES or not is_new or not could_be(certificate, row, is_reversed):
                    continue
                allowance, order = Allowance(granted := min(work, WORK_A_PAIR)), None
                with suppress(OutOfWorkError):
                    order = equivalence(view, self._outline(name, row["label"], allowance), allowance)
                work, is_complete = work - granted + max(allowance.left, 0), is_complete and allowance.left >= 0
                if order:
                    matches.append(Match(self._stored(name, row["label"]), name, order, is_reversed))
                    break
        return Recognition(matches, is_complete)
