"""What is proved about one code's distances, and how. It only ever tightens."""

from itertools import takewhile
from operator import attrgetter
from typing import NamedTuple

from ingest.algebra.code import Code
from ingest.bounds import column_bound
from ingest.distance import codewords
from ingest.distance.interval import Interval
from ingest.kernels.jit import Array
from ingest.results import Source, TheoremProof

# Names a distance: j for the column distance d_j, or FREE.
Depth = int | None
FREE: Depth = None


class Reason(NamedTuple):
    """`method` is search, theorem, witness, bound or descent (from a parent code); `name` says which one."""

    method: str
    name: str

    def as_source(self) -> Source:
        return {"method": self.method, "name": self.name}


class DistanceBound(NamedTuple):
    value: int
    reason: Reason


CODEWORD = Reason("witness", "codeword")
TRUNCATED_CODEWORD = Reason("witness", "truncated-codeword")


class ContradictionError(RuntimeError):
    """Two proofs disagree, or a witness is no codeword. That is a bug, and nothing may be certified."""


class Knowledge:
    """Collects bounds, and applies d_j <= d_(j+1) <= d_free and d_(j+1) <= d_j + n - k to them."""

    def __init__(self, code: Code) -> None:
        self.code = code
        self.witness = codewords.singleton_witness(code)
        self.truncated_words: dict[int, Array] = {}
        self.proofs: list[TheoremProof] = []
        self.counts: dict[int, int] = {}  # weight -> codewords that start at time 0
        self._free_lower = DistanceBound(1, Reason("bound", "non-zero"))
        self._free_upper = DistanceBound(codewords.weight(self.witness), CODEWORD)
        self._lowers = {0: self._free_lower}
        self._uppers = {0: DistanceBound(column_bound(code.n, code.k, 0), Reason("bound", "column-bound"))}
        self._check_word(self.witness, truncated=False)

    def lower(self, depth: Depth) -> DistanceBound:
        if depth is None or not self.code.degree:
            return self._free_lower
        best = self._lowers[0]
        for j, bound in self._lowers.items():
            if j <= depth and bound.value > best.value:
                best = bound
        return best

    def upper(self, depth: Depth) -> DistanceBound:
        if depth is None or not self.code.degree:
            return self._free_upper
        step, best = self.code.n - self.code.k, self._free_upper
        for j, bound in self._uppers.items():
            value = bound.value + step * (depth - j) if depth > j else bound.value
            if value < best.value:
                best = DistanceBound(value, bound.reason)
        return best

    def interval(self, depth: Depth) -> Interval:
        return Interval(self.lower(depth).value, self.upper(depth).value)

    def exact_columns(self, last: int) -> list[int]:
        """d_0 to d_last, as far as they are exact."""
        return [known.lower for known in takewhile(attrgetter("is_exact"), map(self.interval, range(last + 1)))]

    def raise_lower(self, depth: Depth, value: int, reason: Reason) -> None:
        if value > self.upper(depth).value:
            raise ContradictionError(f"{self.code.label}: {reason} gives {value}, above {self.upper(depth)}")
        if depth is not None and value > self.lower(depth).value:
            self._lowers[depth] = DistanceBound(value, reason)
        if value > self._free_lower.value:
            self._free_lower = DistanceBound(value, reason)

    def cut_upper(self, depth: int, value: int, reason: Reason) -> None:
        """Record d_depth <= value. The free distance takes an upper bound only from a codeword."""
        if value < self.upper(depth).value:
            self._uppers[depth] = DistanceBound(value, reason)
            self._check_order()

    def add_word(self, word: Array, depth: Depth) -> None:
        """Take in a codeword, or one truncated after block `depth`."""
        self._check_word(word, truncated=depth is not None)
        weight = codewords.weight(word)
        if depth is None or not self.code.degree:
            if weight < self._free_upper.value:
                self.witness, self._free_upper = codewords.tidy(word), DistanceBound(weight, CODEWORD)
                self._check_order()
        elif weight < self.upper(depth).value:
            self.truncated_words[depth] = word
            self.cut_upper(depth, weight, TRUNCATED_CODEWORD)

    def _check_word(self, word: Array, truncated: bool) -> None:
        if not codewords.is_codeword(self.code, word, truncated):
            raise ContradictionError(f"{self.code.label}: a witness is not a codeword")

    def _check_order(self) -> None:
        for depth in (FREE, *self._lowers):
            if self.lower(depth).value > self.upper(depth).value:
                raise ContradictionError(f"{self.code.label}: {self.upper(depth)} is below {self.lower(depth)}")
