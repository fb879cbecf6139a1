"""Distance profiles: when one is optimum, and the questions that decide it. It loads no kernel.

A profile is a list d_0, d_1, ... of column distances. It is optimum if no code of the same rate and field, of any
degree, has a lexicographically greater one. It is maximal while d_j = (n - k)(j + 1) + 1.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ingest.bounds import column_bound
from ingest.cells import Cell
from ingest.results import Question

MAX_DEPTH = 128
# The `property` of a question is one of these words, and then a profile. GREATER asks for a greater profile, and has
# the depth for its degree. ODP asks for a free distance among the codes of a cell that have the profile.
GREATER, ODP = "profile", "odp"
MAXIMAL, BLOCK_BOUND, STEP_BOUND, SEARCHED = "maximal", "block code bound", "largest step", "exhaustive search"
# A search goes further by one step for each so many that are settled, as deep steps add less to its cost.
_STRIDE = 16


class Shape(NamedTuple):
    """A field, a length and a dimension: the codes of one rate, of every degree."""

    q: int
    n: int
    k: int

    def __str__(self) -> str:
        return f"rate {self.k}/{self.n} over GF({self.q})"

    def maximal_length(self, profile: Sequence[int]) -> int:
        """How many of its first distances are maximal."""
        return sum(distance == column_bound(self.n, self.k, depth) for depth, distance in enumerate(profile))


def odp_depth(k: int, degree: int) -> int:
    """The least memory that the cell's codes can have."""
    return -(-degree // k)


def extended(profile: Sequence[int], length: int) -> list[int]:
    """Column distances never fall, so a code with this profile has at least these."""
    return [*profile, *[profile[-1] if profile else 1] * (length - len(profile))][:length]


def greater_question(shape: Shape, profile: Sequence[int]) -> Question:
    """
    >>> greater_question(Shape(2, 2, 1), [2, 3, 3])
    Question(q=2, n=2, k=1, degree=2, property='profile 2 3 3', unreached=4)
    """
    return Question(*shape, len(profile) - 1, " ".join(map(str, [GREATER, *profile])), profile[-1] + 1)


def odp_question(cell: Cell, profile: Sequence[int], distance: int) -> Question:
    return Question(*cell, " ".join(map(str, [ODP, *profile])), distance)


def profile_in(name: str, kind: str | None = None) -> list[int]:
    """The profile in the `property` of a question of this kind, or of either. Any other gives an empty list."""
    word, *numbers = str(name).split(" ")
    is_profile = word in ([kind] if kind else (GREATER, ODP)) and all(n.isdecimal() and len(n) < 6 for n in numbers)
    return list(map(int, numbers)) if is_profile else []


def is_well_formed(question: Question) -> bool:
    """Whether a question about a profile is one that `greater_question` or `odp_question` could give."""
    profile, (q, n, k, degree) = profile_in(question.property), question.cell
    steps = [later - earlier for earlier, later in zip([1, *profile], profile, strict=False)]
    if not 0 < len(profile) <= MAX_DEPTH + 1 or not all(0 <= step <= n - k for step in steps):
        return False
    if profile_in(question.property, ODP):
        return len(profile) == odp_depth(k, degree) + 1 and question.unreached >= 2
    return question == greater_question(Shape(q, n, k), profile)


def evidence_for(shape: Shape, profile: Sequence[int], block_bound: int, proofs: Iterable[Sequence[int]]) -> list[str]:
    """Why each of the first distances is optimum, as far as that is proved. No profile exceeds one of the `proofs`.

    >>> evidence_for(Shape(2, 2, 1), [2, 3, 3, 4, 4], 2, [[2, 3, 3]])
    ['maximal', 'maximal', 'exhaustive search', 'largest step']
    """
    found, maximal, agreeing = list[str](), shape.maximal_length(profile), list(proofs)
    for depth, distance in enumerate(profile):
        agreeing = [proof for proof in agreeing if len(proof) > depth and proof[depth] == distance]
        if depth < maximal:
            found.append(MAXIMAL)
        elif distance == (profile[depth - 1] + shape.n - shape.k if depth else block_bound):
            found.append(STEP_BOUND if depth else BLOCK_BOUND)
        elif agreeing:
            found.append(SEARCHED)
        else:
            break
    return found


class Standing(NamedTuple):
    """The greatest known profile of a shape, and the bounds and proofs that bear on it."""

    shape: Shape
    profile: list[int]
    block_bound: int
    proofs: list[list[int]]

    @property
    def settled(self) -> int:
        """How many distances are proved optimum. A proof can settle some that the code's certificate does not list."""
        longest = max(map(len, [self.profile, *self.proofs]))
        return len(evidence_for(self.shape, extended(self.profile, longest), self.block_bound, self.proofs))

    @property
    def is_maximal(self) -> bool:
        """Whether the first distance that is open could still be maximal."""
        return self.shape.maximal_length(self.profile) == self.settled

    def question(self, depth: int) -> Question:
        """The next on the way to that depth."""
        length = min(self.settled + 1 + self.settled // _STRIDE, depth + 1)
        return greater_question(self.shape, extended(self.profile, length))
