"""The types that say how a code lies relative to its dual. Every cell without an obstacle has such a code.

The dual is the time-reversed one. Over GF(s^2) the Hermitian dual is that with every coefficient raised to the power s.
At rate 1/2, a code that contains its dual is self-dual.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ingest.cells import Cell, is_square
from ingest.code_types.code_type import CodeType, Sieve
from ingest.domain import TYPED_REGIONS
from ingest.lazy import deferred

with deferred():
    from ingest.algebra.code import Code
    from ingest.algebra.duality import duality_flags


def _by_flag(flag: str) -> Callable[[Code], bool]:
    return lambda code: duality_flags(code)[flag]


def _too_small(cell: Cell) -> str | None:
    return "a code that contains its dual has 2k >= n" if 2 * cell.k < cell.n else None


def _not_half(cell: Cell) -> str | None:
    return "a self-dual code has n = 2k" if 2 * cell.k != cell.n else None


def _no_conjugate(cell: Cell) -> str | None:
    return None if is_square(cell.q) else f"the Hermitian dual needs a field of square size, and {cell.q} is no square"


def _no_self_dual_block_code(cell: Cell) -> str | None:
    """Setting D = 1 in a basic parity check leaves a self-orthogonal block code of the same dimension.

    Those exist up to half the length, but for this one case, by Pless (1968). Delaying columns gives every degree.

    >>> SELF_DUAL.obstacle(Cell(3, 6, 3, 2)), SELF_DUAL.obstacle(Cell(3, 4, 2, 2))
    ('a self-dual code over GF(3) has a length divisible by 4', None)
    """
    is_absent = 2 * cell.k == cell.n and cell.q % 4 == 3 and cell.k % 2
    return f"a self-dual code over GF({cell.q}) has a length divisible by 4" if is_absent else None


def _divisor_by_field(divisors: Mapping[int, int]) -> Callable[[Cell], int]:
    """Where every non-zero symbol has norm 1, a word's product with itself is its weight. If self-dual, that is 0."""
    return lambda cell: divisors.get(cell.q, 1) if 2 * cell.k == cell.n else 1


LCD = CodeType(name="lcd", title="LCD", holds=_by_flag("is_lcd"), sieve=Sieve.LCD, regions=TYPED_REGIONS)
DUAL_CONTAINING = CodeType(
    name="dual-containing",
    title="dual-containing",
    holds=_by_flag("is_dual_containing"),
    sieve=Sieve.SELF_ORTHOGONAL,
    regions=TYPED_REGIONS,
    misfit=_too_small,
    absence=_no_self_dual_block_code,
    weight_divisor=_divisor_by_field({2: 2, 3: 3}),
)
SELF_DUAL = replace(
    DUAL_CONTAINING,
    name="self-dual",
    title="self-dual",
    holds=_by_flag("is_self_dual"),
    misfit=_not_half,
    same_as=DUAL_CONTAINING,
)
HERMITIAN_DUAL_CONTAINING = CodeType(
    name="hermitian-dual-containing",
    title="Hermitian dual-containing",
    holds=_by_flag("is_hermitian_dual_containing"),
    sieve=Sieve.SELF_ORTHOGONAL,
    regions=TYPED_REGIONS,
    misfit=lambda cell: _no_conjugate(cell) or _too_small(cell),
    weight_divisor=_divisor_by_field({4: 2}),
    is_hermitian=True,
)
HERMITIAN_SELF_DUAL = replace(
    HERMITIAN_DUAL_CONTAINING,
    name="hermitian-self-dual",
    title="Hermitian self-dual",
    holds=_by_flag("is_hermitian_self_dual"),
    misfit=lambda cell: _no_conjugate(cell) or _not_half(cell),
    same_as=HERMITIAN_DUAL_CONTAINING,
)
