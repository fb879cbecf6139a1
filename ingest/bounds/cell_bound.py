"""The tightest upper bound on the free distance in a cell, that is, among the (n, k, degree) codes over GF(q).

The codewords of degree below l contain an [n l, k l - degree] block code, the terminated code, whose distance is at
least the free distance. So the bound starts at the best closed formula, and falls by one while some terminated code is
refuted. At high rates, counting the columns of a parity check, or its syndromes, can do better.
An exhaustive search also bounds its own cell, and each cell that leads to it by propagation rules.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import log
from typing import NamedTuple, TypedDict

from ingest.bounds import lemma_library
from ingest.bounds.block_codes import FORMULAS, Block, Lemma, NonexistentCodes, Refutation, by_absence, lies_in, refute
from ingest.bounds.formulas import formula_bound
from ingest.bounds.shifted_spheres import SHIFTED_SPHERES, exceeds_shifted_spheres
from ingest.cells import Cell


def leads_to(cell: Cell, later: Cell) -> bool:
    """By any chain of: blocking, shortening, dropping a row of highest degree, padding, delays, a larger field.

    That order loses nothing, as the fewer rows share the degree, the more of it goes with a dropped row.

    >>> leads_to(Cell(2, 3, 2, 4), Cell(4, 3, 1, 2)), leads_to(Cell(2, 3, 2, 4), Cell(4, 3, 1, 1))
    (True, False)
    """
    checks, later_checks = cell.n - cell.k, later.n - later.k
    if not lies_in(cell.q, later.q):
        return False
    for period in range(-(-later.k // cell.k), later_checks // checks + 1):
        dropped = min(period * cell.k - later.k, later_checks - period * checks)
        each, spare = divmod(cell.degree, later.k + dropped)
        if later.k * each + max(spare - dropped, 0) <= later.degree:
            return True
    return False


# Terminated codes are tried up to this many checks. The limit is not on the length, so that a bound found for a cell
# is also found for each cell that leads to it.
MAX_CHECKS = 256
SEARCH, PROPAGATED, RESIDUAL = "exhaustive search", "exhaustive search of a neighbour", "residual code"
DISTINCT_COLUMNS = "distinct columns"
_SIMPLEST_FIRST = [*FORMULAS, RESIDUAL, *lemma_library.RULES]


class BoundProof(TypedDict, total=False):
    """Why no code exceeds the bound.

    The terminated code of `blocks` blocks, after `residuals` residuals, fails a `formula`, or gives the code of the
    last of the `lemmas`, or one that the search of the cell `searched` ruled out. Without `blocks`, the cell itself
    leads to `searched`, or fails the `formula`.
    """

    blocks: int
    residuals: int
    formula: str
    lemmas: list[Lemma]
    searched: list[int]


class Bound(NamedTuple):
    """A formula of the cell, and a search of the cell itself, come with no proof."""

    value: int
    reason: str
    proof: BoundProof | None = None


def _terminated(cell: Cell, distance: int) -> Iterator[tuple[int, Block]]:
    q, n, k, degree = cell
    for blocks in range(degree // k + 1, (MAX_CHECKS - degree) // (n - k) + 1):
        yield blocks, Block(q, n * blocks, k * blocks - degree, distance)


def doubtful_codes(cell: Cell, distance: int) -> Iterator[tuple[int, Block]]:
    """The terminated codes before the one from which Gilbert and Varshamov show that they all exist."""
    radius, bits = max(distance - 2, 1), log(cell.q)
    for blocks, code in _terminated(cell, distance):
        # A sphere has at most (e n q / radius)^radius words; its logarithm grows by less than radius / blocks a block.
        is_roomy = radius <= code.n and radius * log(3 * code.n * cell.q / radius) < (code.n - code.k) * bits
        if is_roomy and radius < blocks * (cell.n - cell.k) * bits:
            return
        yield blocks, code


def _as_bound(value: int, blocks: int, refutation: Refutation) -> Bound:
    proof, cause = BoundProof(blocks=blocks, residuals=refutation.residuals), refutation.cause
    if isinstance(cause, str):
        proof["formula"] = rule = cause
    else:
        proof["lemmas"] = list(lemma_library.confirmed(cause).values())
        rule = proof["lemmas"][-1]["rule"]
    return Bound(value, RESIDUAL if refutation.residuals else rule, proof)


def distinct_columns(cell: Cell) -> int:
    """The most columns that a parity check can have, if no codeword has weight 2 or less.

    A column of a minimal one has n - k + degree coefficients. Divided by a power of D, it has a non-zero constant term.
    Two columns that are then proportional give a codeword of weight 2.

    >>> distinct_columns(Cell(8, 9, 8, 1))
    8
    """
    q, n, k, degree = cell
    return int(q**degree * (q ** (n - k) - 1) // (q - 1))


@lru_cache(maxsize=16384)
def proved_bound(cell: Cell) -> Bound:
    """The tightest bound that needs no search; of equal ones, the simplest."""
    (value, reason), absent = formula_bound(*cell), lemma_library.absent_codes(cell.q)
    last: list[tuple[int, Refutation]] = []
    while found := [(blocks, why) for blocks, code in doubtful_codes(cell, value) if (why := refute(code, absent))]:
        value, last = value - 1, found
    if value > 2 and cell.n > distinct_columns(cell):
        return Bound(2, DISTINCT_COLUMNS, BoundProof(formula=DISTINCT_COLUMNS))
    if exceeds_shifted_spheres(cell, value):
        while exceeds_shifted_spheres(cell, value):
            value -= 1
        return Bound(value, SHIFTED_SPHERES, BoundProof(formula=SHIFTED_SPHERES))
    return min(
        (_as_bound(value, *refuted) for refuted in last),
        key=lambda bound: (len((bound.proof or {}).get("lemmas", ())), _SIMPLEST_FIRST.index(bound.reason)),
        default=Bound(value, reason),
    )


def upper_bound(q: int, n: int, k: int, degree: int) -> tuple[int, str]:
    """The tightest bound that needs no search, and its name.

    >>> upper_bound(2, 2, 1, 4), upper_bound(2, 8, 5, 0)
    ((8, 'Heller'), (2, 'sphere packing'))
    """
    return proved_bound(Cell(q, n, k, degree))[:2]


class Searches:
    """Finished exhaustive searches: for each cell, a free distance that no code there reaches."""

    def __init__(self, unreached: Mapping[Cell, int]) -> None:
        self._unreached = unreached
        self._by_field: dict[int, tuple[list[tuple[int, Cell]], NonexistentCodes | None]] = {}

    def _over(self, q: int) -> tuple[list[tuple[int, Cell]], NonexistentCodes | None]:
        if q not in self._by_field:
            searches = sorted((value, cell) for cell, value in self._unreached.items() if lies_in(q, cell.q))
            codes = [Block(cell.q, cell.n, cell.k, value) for value, cell in searches if cell.degree == 0]
            self._by_field[q] = searches, NonexistentCodes(codes) if codes else None
        return self._by_field[q]

    def bound(self, cell: Cell) -> Bound:
        """The tightest bound of all. It depends on the set of searches, and not on their order."""
        best, (searches, absent) = proved_bound(cell), self._over(cell.q)
        own = self._unreached.get(cell)
        if own is not None and own - 1 <= best.value and own <= formula_bound(*cell)[0]:
            best = Bound(own - 1, SEARCH)
        for value, later in searches:
            if value > best.value:
                break
            if leads_to(cell, later):
                best = Bound(value - 1, PROPAGATED, BoundProof(searched=list(later)))
        while absent and best.value > 0 and (proof := _by_block_search(cell, best.value, absent)):
            best = Bound(best.value - 1, PROPAGATED, proof)
        return best


def _by_block_search(cell: Cell, distance: int, absent: NonexistentCodes) -> BoundProof | None:
    for blocks, code in _terminated(cell, distance):
        if code.defect - 2 * distance > absent.max_defect:  # more than the residuals can take off
            break
        if (found := by_absence(code, absent)) and isinstance(found.cause, Block):
            return BoundProof(blocks=blocks, residuals=found.residuals, searched=[*found.cause[:3], 0])
    return None
