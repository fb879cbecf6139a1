"""Lower bounds from theorems, whose hypotheses are checked on the code's own matrices.

- A code that satisfies a split parity check of Chan and Xiong (2015) has at least the distances of Theorems 3 to 7.
- A block code whose words, read as polynomials, share t roots in geometric progression has distance above t, if the
  ratio has order n or more (the BCH bound).
- A convolutional code that a polynomial g generates has at least the distance of g's cyclic code, if at most n - k
  roots of g have the same n-th power: Smarandache, Gluesing-Luerssen and Rosenthal (2001), Theorem 3.1.
- `evaluation_theorems.py` proves five more, on codes whose blocks are the values of polynomials.

Nothing here knows where a code came from. Each proof records the data, over the Conway field, with which its hypotheses
can be checked again in polynomial time.
"""

from collections.abc import Callable, Iterable, Mapping
from math import gcd
from typing import NamedTuple

from ingest.algebra import splits
from ingest.lazy import deferred
from ingest.limits import MAX_SMALL_FIELD
from ingest.results import TheoremProof

with deferred():  # readers need only the words
    import numpy as np

    from ingest.algebra.code import Code
    from ingest.algebra.polynomial import are_orthogonal, constant_product, shifted_phases
    from ingest.algebra.quadratic import circle_extension
    from ingest.algebra.roots import common_roots
    from ingest.distance.evaluation_theorems import (
        partial_simplex,
        reed_muller,
        root_runs,
        split_reed_solomon,
        sum_free_parabola,
    )
    from ingest.distance.knowledge import Knowledge, Reason

FREE = None  # the depth of the free distance
Recognised = tuple[dict[int | None, int], TheoremProof] | None
# Recognising a theorem is outside the budget, so it has to be short.
_MAX_GCD_WORK = 1 << 27
_DIFFERENCES = 1024


def _record(knowledge: Knowledge, name: str, bounds: dict[int | None, int], data: TheoremProof) -> None:
    if any(value > knowledge.lower(depth).value for depth, value in bounds.items()):
        knowledge.proofs.append({"theorem": name, **data})
        for depth, value in bounds.items():
            knowledge.raise_lower(depth, value, Reason("theorem", name))


def _chan_xiong(knowledge: Knowledge) -> None:
    """Theorems 3 to 7. A subcode keeps every lower bound, which is Lemma 4."""
    code, gf = knowledge.code, knowledge.code.field
    for dropped in range(code.n - code.k):
        k, degree = code.k + dropped, code.degree + dropped
        checks = code.n - k
        for theorem in splits.theorems_for_length(gf.q, code.n):
            if splits.failed_condition(gf.q, theorem, code.n, k, degree):
                continue
            if not are_orthogonal(code.generator, splits.split_check(gf, theorem, code.n, checks, degree), gf.tables):
                continue
            head, tail = splits.split_of(theorem, checks, degree)
            data: TheoremProof = {"head": head, "tail": tail, "dropped_rows": dropped}
            if theorem in (3, 4):
                data["points"] = splits.evaluation_points(gf, theorem, code.n).tolist()
            else:
                data |= {"trace": circle_extension(gf).trace, "twist": list(splits.default_twist(gf, theorem))}
            # A non-zero second block meets the checks without a D term, as in the proof of Theorem 3 (iii).
            second_block = 1 if theorem == 6 else checks - degree + 1
            bounds = {0: checks + 1, 1: checks + 1 + min(degree, second_block), FREE: checks + degree + 1}
            _record(knowledge, f"chan-xiong-{theorem}", bounds, data)
            return


def _common_roots(code: Code) -> set[int]:
    """Exponents of the non-zero roots that all rows share, each read as one polynomial in x."""
    gf, rows = code.field, code.generator.reshape(code.k, -1)
    if gf.is_large:
        return common_roots(gf, rows) if (code.k - 1) * rows.shape[1] ** 2 <= _MAX_GCD_WORK else set()
    values = constant_product(rows[:1], gf.vandermonde(gf.exp, range(rows.shape[1])), gf.tables)
    candidates = np.flatnonzero(values[0] == 0)
    if not len(candidates):
        return set()
    values = constant_product(rows, gf.vandermonde(gf.exp[candidates], range(rows.shape[1])), gf.tables)
    return set(candidates[~values.any(axis=0)].tolist())


def _steps(exponents: set[int], period: int) -> Iterable[int]:
    """Every step; over a large field, those that lead from the first roots to the others."""
    if period < MAX_SMALL_FIELD:
        return range(1, period // 2 + 1)
    firsts = sorted(exponents)[: _DIFFERENCES // (len(exponents) + 1) + 1]
    return sorted({1, *(min((a - b) % period, (b - a) % period) for a in firsts for b in exponents - {a})})


def _longest_progression(exponents: set[int], period: int, least_order: int) -> list[int]:
    """The longest run a, a + s, a + 2s, ... whose step has at least this order modulo the period."""
    best: list[int] = []
    for step in (s for s in _steps(exponents, period) if period // gcd(s, period) >= least_order):
        if len(best) == len(exponents):
            break
        for start in sorted(exponents):
            if (start - step) % period not in exponents:
                run = [start]
                while (run[-1] + step) % period in exponents:
                    run.append((run[-1] + step) % period)
                best = max(best, run, key=len)
    return best


def _bch_bound(knowledge: Knowledge) -> None:
    code = knowledge.code
    run = _longest_progression(_common_roots(code), code.q - 1, code.n)
    if run:
        _record(knowledge, "bch-bound", {FREE: len(run) + 1}, {"roots": code.field.exp[run].tolist()})


def _justesen(knowledge: Knowledge) -> None:
    """Theorem 3.1, which is due to Justesen. With S - 1 consecutive roots it is Theorem 3.3."""
    code, gf = knowledge.code, knowledge.code.field
    exponents = _common_roots(code)
    if not exponents or np.bincount(np.array(sorted(exponents)) % ((gf.q - 1) // code.n)).max() > code.n - code.k:
        return
    roots = gf.exp[sorted(exponents)]
    if are_orthogonal(shifted_phases(gf.from_roots(roots), code.n, code.k), code.parity_check, gf.tables):
        run = gf.exp[_longest_progression(exponents, gf.q - 1, gf.q - 1)].tolist()
        _record(knowledge, "sgr-3.1", {FREE: len(run) + 1}, {"roots": roots.tolist(), "consecutive_roots": run})


class Theorem(NamedTuple):
    """`recognise` records what it proves of a code that it `fits`. `words` has each name that it records them under."""

    fits: Callable[[Code], bool]
    recognise: Callable[[Knowledge], None]
    words: Mapping[str, str]


def _recording(name: str, recognise: Callable[[Code], Recognised]) -> Callable[[Knowledge], None]:
    def record(knowledge: Knowledge) -> None:
        if found := recognise(knowledge.code):
            _record(knowledge, name, *found)

    return record


def _evaluation(
    name: str, words: str, fits: Callable[[Code], bool], recognise: Callable[[Code], Recognised]
) -> Theorem:
    return Theorem(lambda code: code.degree > 0 and fits(code), _recording(name, recognise), {name: words})


THEOREMS = (
    Theorem(
        lambda code: code.memory == 1 and code.n <= code.q + 1,
        _chan_xiong,
        {f"chan-xiong-{number}": f"Chan and Xiong's Theorem {number}" for number in range(3, 8)},
    ),
    Theorem(lambda code: not code.degree and code.n < code.q, _bch_bound, {"bch-bound": "the BCH bound"}),
    Theorem(
        lambda code: code.degree > 0 and (code.q - 1) % code.n == 0,
        _justesen,
        {"sgr-3.1": "Theorem 3.1 of Smarandache et al."},
    ),
    _evaluation(
        "split-reed-solomon",
        "the theorem on split Reed-Solomon generators",
        lambda code: code.degree == code.k * code.memory and code.degree + code.k <= code.n < code.q,
        split_reed_solomon,
    ),
    _evaluation(
        "root-runs",
        "Justesen's argument on generators with runs of roots",
        lambda code: code.k == 1 and 2 * code.degree < code.q,
        root_runs,
    ),
    _evaluation(
        "sum-free-parabola",
        "the theorem on a parabola over a sum-free set",
        lambda code: code.degree == 2 and code.k in (1, code.n - 1) and 3 <= code.n < code.q,
        sum_free_parabola,
    ),
    _evaluation(
        "reed-muller",
        "the weights of Reed-Muller codes",
        lambda code: code.q >= 3 and code.k == code.degree + 1 and code.n == code.q**code.degree,
        reed_muller,
    ),
    _evaluation(
        "partial-simplex",
        "the weights of a partial simplex code",
        lambda code: code.n * (code.q - 1) == code.q**code.degree * (code.q**code.k - 1),
        partial_simplex,
    ),
)


def apply_theorems(knowledge: Knowledge) -> None:
    """Until the free distance is known. The first also gives column distances, and so is always tried."""
    for theorem in THEOREMS:
        if theorem.fits(knowledge.code):
            theorem.recognise(knowledge)
        if knowledge.interval(FREE).is_exact:
            return
