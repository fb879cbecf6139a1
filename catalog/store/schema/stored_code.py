"""A code as a query returns it."""

from collections.abc import Iterator, Mapping
from typing import Any, cast

from catalog.store.schema.rows import Contender, ShownCode
from ingest.lazy import deferred
from ingest.properties import DISTANCE_PROPERTIES, PROPERTIES

with deferred():
    from ingest.algebra.code import Code
    from ingest.wording import certificate_html

DISTANCE_FLAGS = tuple(each.flag for each in DISTANCE_PROPERTIES)
PROPERTY_FLAGS = tuple(each.flag for each in PROPERTIES.values())
ERASURE_FLAGS = tuple(flag for flag in PROPERTY_FLAGS if flag not in DISTANCE_FLAGS)
ENCODER_SPECTRA = ("events", "bit_errors")
DUALITY_FLAGS = ("is_self_dual", "is_dual_containing", "is_lcd", "is_module_self_dual", "is_module_dual_containing")
HERMITIAN_FLAGS = ("is_hermitian_self_dual", "is_hermitian_dual_containing")


class StoredCode(Mapping[str, Any]):
    """A code of a catalogue: a certificate's keys, with `provenance` and what is known of its cell.

    Each can be read as an item or as an attribute. `is_optimal` says that the free distance meets `upper_bound`, which
    no code of the same q, n, k and degree exceeds. `code` is the `Code` itself.

    >>> from catalog import Catalog
    >>> stored = Catalog.example().best(2, 2, 1, 6)
    >>> stored.free_distance, stored["upper_bound"], stored.is_optimal, stored.code.forney_indices
    (10, 10, True, (6,))
    """

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = dict(values)

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._values:
            raise AttributeError(key)
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"<StoredCode {self['label']}>"

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def _repr_html_(self) -> str:
        return certificate_html(as_shown(self))

    def to_dict(self) -> dict[str, Any]:
        return dict(self._values)

    @property
    def code(self) -> Code:
        return Code.from_dict(self)


def as_shown(code: Mapping[str, object]) -> ShownCode:
    """A certificate's or a stored code's keys, for the functions that print them."""
    return cast(ShownCode, dict(code))


def flag(code: Mapping[str, object], name: str) -> bool:
    """Whether the flag of this name is known to hold."""
    return bool(code.get(name))


def is_undecided(certificate: Mapping[str, Any]) -> bool:
    values = [certificate.get(key) for key in ("free_distance", *PROPERTY_FLAGS)]
    return None in values + [each["distance"] for each in certificate.get("quantum") or ()]


def merit(row: Contender) -> tuple[int, bool, bool, list[int], str]:
    """Sorts the best code first: free distance, strongly MDS, MDP, column distances, then label."""
    columns = [*(-distance for distance in row["column_distances"]), 0]
    return -row["free_distance_lower"], not row["is_strongly_mds"], not row["is_mdp"], columns, row["label"]


class ConflictError(RuntimeError):
    """A new result contradicts a stored one. One of them is wrong, so nothing is overwritten.

    >>> from catalog import Catalog
    >>> from catalog.store.writing.tighten import tightened
    >>> stored = Catalog.example().get("8.7.4.2.3d4e104f0bb5")
    >>> tightened(stored, {**stored, "is_mdp": False})  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    catalog.store.schema.stored_code.ConflictError: 8.7.4.2.3d4e104f0bb5: is_mdp: stored True, new False...
    """
