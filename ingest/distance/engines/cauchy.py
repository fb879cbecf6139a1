"""Proves that a block code, or the first block of any code, is MDS because it is a generalised Reed-Solomon code.

The code with parity check [I | P] is MDS when no minor of P vanishes. If the matrix of the inverses of P's entries has
rank 2, then P_ij = 1 / det(u_i, v_j) for points u_i and v_j of the projective line. Cauchy's determinant then shows
that no minor vanishes, provided that no two u_i and no two v_j are the same point. Roth and Seroussi (1985) show that
these are the generalised Reed-Solomon codes, so any order and any scaling of their columns is recognised.
"""

import math
from functools import cached_property

import numpy as np

from ingest.algebra.linear import eliminate, rank
from ingest.distance.engines.engine import Engine
from ingest.distance.knowledge import Depth

# More than it takes, so that small codes keep the evidence of a plain search.
_SECONDS = 1e-3


class Cauchy(Engine):
    name = "cauchy-matrix"

    @cached_property
    def _is_cauchy(self) -> bool:
        gf, check = self.code.field, self.code.parity_check[:, 0].copy()
        pivots = eliminate(check, np.arange(self.code.n), gf.tables)
        part = np.delete(check, pivots, axis=1)
        if min(part.shape) < 2 or not part.all() or rank(inverses := gf.inv[part], gf.tables) != 2:
            return False
        points = (gf.mul[side, gf.inv[side[:, :1]]] for side in (inverses, inverses.T))
        return all(len({row.tobytes() for row in side}) == len(side) for side in points)

    def estimate(self, depth: Depth, cap: int) -> float:
        code = self.code
        is_open = (depth == 0 or not code.degree) and self.knowledge.upper(0).value > code.n - code.k
        return _SECONDS if is_open and code.n <= code.q + 1 and self._is_cauchy else math.inf

    def search(self, depth: Depth, cap: int) -> None:
        if self._is_cauchy:
            self.knowledge.raise_lower(0, self.code.n - self.code.k + 1, self.reason)
