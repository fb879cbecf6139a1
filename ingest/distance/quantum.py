"""The quantum codes of a code that contains its dual, and their distances.

An (n, k) code C gives an [[n, 2k - n]] stabilizer code: over GF(q) by the CSS construction, and over GF(s) if q = s^2
and the dual is the Hermitian one. Its distance is the least weight of a word of C outside the dual, or the free
distance if 2k = n; it is pure if that is the free distance. See Forney, Grassl and Guha (2007).

A word that passes through the zero state is a sum of two lighter ones, and one of those is outside the dual if it is.
So the meetings of the bidirectional search hold a lightest such word, at any weight.
"""

from collections.abc import Callable, Mapping
from math import isqrt

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.duality import adjoint_rows
from ingest.algebra.polynomial import times_transpose
from ingest.distance.codewords import tidy, weight
from ingest.distance.engines.bidirectional import MAX_NODES, codeword_of
from ingest.kernels.budget import Budget
from ingest.kernels.jit import Array
from ingest.results import QuantumCode
from ingest.trellis.bidirectional import advanced, begin, meet
from ingest.trellis.minimal import trellis_of

_NANOSECONDS_PER_WORD = 40_000
# The next weight can cost this many times all before it.
_GROWTH = 4


def _search(
    code: Code, is_wanted: Callable[[Array], bool], lower: int, upper: int, seconds: float, budget: Budget
) -> tuple[int, Array | None]:
    """Raises the lower bound as far as the time allows. Gives a word of that weight, if that is below the upper."""
    trellis, left = trellis_of(code), seconds * 1e9
    if not trellis.fits_keys or trellis.setup_seconds > seconds:
        return lower, None
    search = begin(trellis.steps, trellis.packing)
    while lower < upper and _GROWTH * search.work < left and not budget.is_over:
        if (reached := search.forward.weight + search.backward.weight) < lower:
            search = advanced(search, trellis.steps, trellis.packing, MAX_NODES)
            if search.forward.weight + search.backward.weight == reached:
                break
            continue
        pairs = np.empty((int(min(left / _NANOSECONDS_PER_WORD, MAX_NODES)), 2), np.int64)
        count = meet(search.table, search.backward, pairs)
        for pair in pairs[:count]:
            word = codeword_of(search, pair, trellis.steps, trellis.packing, code.field.tables).reshape(-1, code.n)
            if is_wanted(word):
                return lower, tidy(word)
            if budget.is_over:
                return lower, None
        if count > len(pairs):
            break
        left -= count * _NANOSECONDS_PER_WORD
        lower += 1
    return lower, None


def _quantum_code(
    code: Code, is_hermitian: bool, lower: int, witness: Array, seconds: float, budget: Budget
) -> QuantumCode:
    free_lower, free_upper, logical = lower, weight(witness), 2 * code.k - code.n
    dual_check = adjoint_rows(code.field, code.generator, is_hermitian)

    def is_outside(word: Array) -> bool:
        return bool(times_transpose(word[None], dual_check, code.field.tables).any())

    if logical:
        witness = tidy(next(filter(is_outside, sorted([witness, *code.generator], key=weight))))
        if lower == free_upper < weight(witness):
            lower, found = _search(code, is_outside, lower, weight(witness), seconds, budget)
            witness = witness if found is None else found
    upper = weight(witness)
    return QuantumCode(
        construction="hermitian" if is_hermitian else "css",
        q=isqrt(code.q) if is_hermitian else code.q,
        n=code.n,
        k=logical,
        distance=lower if lower == upper else None,
        distance_lower=lower,
        distance_upper=upper,
        is_pure=True if upper == free_lower or not logical else False if lower > free_upper else None,
        witness=witness.T.tolist(),
    )


def quantum_codes(
    code: Code, flags: Mapping[str, bool], lower: int, witness: Array, seconds: float, budget: Budget
) -> list[QuantumCode]:
    """From the code's duality flags, the lower bound on its free distance, and its lightest known word."""
    forms = [form for form, flag in enumerate(("is_dual_containing", "is_hermitian_dual_containing")) if flags[flag]]
    return [_quantum_code(code, bool(form), lower, witness, seconds / len(forms), budget) for form in forms]
