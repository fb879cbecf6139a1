"""The orders in which an engineer ranks the codes of a cell. It loads no kernel, so that readers can use it.

`spectrum` prefers the fewest errors at each weight in turn, which decides the error rate of Viterbi decoding at low
noise. `profile` first prefers the largest column distances, which make sequential decoding fast. `odp` puts those
even before the free distance, as the tables of codes with an optimum distance profile do.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import TypedDict, TypeVar

from ingest.bounds import strongly_mds_depth
from ingest.errors import require
from ingest.profiles import extended, odp_depth

_SHOWN_TERMS = 5


class Ranked(TypedDict):
    """The values of a certificate that the rankings read."""

    q: int
    n: int
    k: int
    degree: int
    memory: int
    free_distance_lower: int
    column_distances: list[int]
    spectrum: list[int]
    events: list[int] | None
    bit_errors: list[int] | None


Row = TypeVar("Row", bound=Ranked)


def has_encoder_spectra(q: int, degree: int) -> bool:
    """Whether the codes of such a cell are stored with `events` and `bit_errors`."""
    return q == 2 and degree > 0


def _counts(code: Ranked, by_encoder: bool) -> dict[str, list[int]]:
    """With k = 1 there is one minimal feed-forward encoder, and its bit errors decide.

    With more rows there are many, which share only their events, so those come first.
    """
    if not (by_encoder and code["events"] and code["bit_errors"]):
        return {"codewords": code["spectrum"]}
    counts = {"bit errors": code["bit_errors"], "events": code["events"]}
    return counts if code["k"] == 1 else dict(reversed(counts.items()))


@dataclass(frozen=True)
class Ranking:
    """The code with the greatest `merits` comes first, and of equals the one with the best spectrum.

    `profile` gives the column distances among the merits, if there are any.
    """

    name: str  # as in --rank
    decoder: str
    summary: str
    merits: Callable[[Ranked], list[int]]
    profile: Callable[[Ranked], list[int]] | None = None

    def key(self, code: Ranked, by_encoder: bool = True) -> tuple[list[float], ...]:
        """Sorts the best code first. A term that is unknown loses to any that is known."""
        lists = [-merit for merit in self.merits(code)], *_counts(code, by_encoder).values()
        return tuple([*terms, inf] for terms in lists)

    def first(self, codes: Sequence[Row]) -> Row:
        """The earliest of the best. Unless all of the greatest merits have bit errors, `spectrum` stands in."""
        greatest = max(map(self.merits, codes))
        tied = [code for code in codes if self.merits(code) == greatest]
        by_encoder = all(code["bit_errors"] for code in tied)
        return min(tied, key=lambda code: self.key(code, by_encoder))

    def beats(self, code: Ranked, other: Ranked) -> bool:
        """On the terms that are known of both."""
        by_encoder = bool(code["bit_errors"] and other["bit_errors"])
        pairs = list(zip(self.key(code, by_encoder), self.key(other, by_encoder), strict=True))
        ours, theirs = ([terms[side][: min(map(len, terms)) - 1] for terms in pairs] for side in (0, 1))
        return ours < theirs

    def values_text(self, code: Ranked) -> str:
        """Those by which the code was ranked."""
        if self.profile:
            return ", ".join(map(str, self.profile(code))) or "-"
        name, terms = next(iter(_counts(code, by_encoder=True).items()))
        return f"{name} {', '.join(map(str, terms[:_SHOWN_TERMS]))}" if terms else "-"


def compared_depth(q: int, n: int, k: int, degree: int) -> int:
    """To which `profile` compares the codes of a cell: m if they are binary, and else M, which decides their flags."""
    return odp_depth(k, degree) if q == 2 else strongly_mds_depth(n, k, degree)


def _distance_profile(code: Ranked) -> list[int]:
    return extended(code["column_distances"], compared_depth(code["q"], code["n"], code["k"], code["degree"]) + 1)


def _first_columns(code: Ranked) -> list[int]:
    """To the same depth for all codes of a cell. One that is not known counts as no more than the one before."""
    return extended(code["column_distances"], odp_depth(code["k"], code["degree"]) + 1)


SPECTRUM = Ranking(
    "spectrum",
    "Viterbi",
    "the largest free distance, and among those the best spectrum",
    lambda code: [code["free_distance_lower"]],
)
PROFILE = Ranking(
    "profile",
    "sequential",
    "the largest free distance, and among those the best distance profile",
    lambda code: [code["free_distance_lower"], *_distance_profile(code)],
    _distance_profile,
)
ODP = Ranking(
    "odp",
    "sequential",
    "the best distance profile, and among those the largest free distance",
    lambda code: [*_first_columns(code), code["free_distance_lower"]],
    _first_columns,
)
RANKINGS = {each.name: each for each in (SPECTRUM, PROFILE, ODP)}


def ranking_named(name: str) -> Ranking:
    require(name in tuple(RANKINGS), f"There is no rank {name!r}. Choose from {', '.join(RANKINGS)}.")
    return RANKINGS[name]
