"""An exhaustive search as a list of independent parts.

A search is a list of cases, such as the patterns of row degrees. A case can be cut into any power of two of parts,
which between them cover it. How many depends on counts of steps alone, so the list is the same on any machine.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from ingest.algebra.code import Code
from ingest.errors import require
from ingest.kernels.budget import cpu_clock
from ingest.kernels.jit import Array
from ingest.kernels.meter import USED, charge, is_spent, left, new_meter, part_of

MAX_PARTS = 1 << 20
# The `finest` of a case that can be cut without limit. If one of so many parts is still long, it is out of reach.
ANY_PARTS = 1 << 25
_FEW_PARTS = 32
# An attempt goes on while it has used no more than this share of its allowance, plus a multiple of the share done.
_FIRST_SHARE, _LENIENCE = 0.02, 2.0
# Seconds on the meter: a survey's sample, the longest part in it, and the same where parts get no finer.
_SAMPLE, _SAMPLED_PART, _INDIVISIBLE_PART = 0.15, 0.03, 2.0
_LEAST_SAMPLE, _REFINEMENT = 4, 32
# A part's seconds on the meter. Those of a short case are shorter, so that a kill loses only a small share of it.
_PART_SECONDS, _SHORTEST_PART, _ENOUGH_PARTS = 0.5, 0.1, 64


class Verdict(NamedTuple):
    """A code that meets the goal; or, if `is_complete`, the proof that there is none; or neither."""

    code: Code | None = None
    is_complete: bool = False


class ProofCase(Protocol):
    """`finest` is the most parts that are worth having, a power of two."""

    finest: int

    def prepare(self, meter: Array, stop: Array) -> bool:
        """Builds what all parts share, if the meter allows. It charges for that even if it was built before."""

    def search(self, place: int, parts: int, meter: Array, stop: Array) -> Verdict:
        """One part. What it counts as tested depends on nothing but `place` and `parts`."""


def search_part(case: ProofCase, part: int, parts: int, meter: Array, stop: Array) -> Verdict:
    """Parts are numbered in a scattered order, so that the first few are a fair sample of all."""
    require(parts.bit_count() == 1, f"{parts} parts are no power of two, so they would not cover the case")
    stride = parts * 618 // 1000 | 1
    return case.search((part * stride + parts // 3) % parts, parts, meter, stop)


def attempt(
    cases: Sequence[ProofCase], meter: Array, stop: Array, *, is_patient: bool = False, is_whole: bool = False
) -> Verdict:
    """The whole search in one go. Unless patient, or in one part, it gives up once it plainly cannot finish."""
    for case in cases:
        piece = part_of(meter, left(meter) / (1 if is_patient else 3))
        is_prepared = case.prepare(piece, stop)
        charge(meter, piece)
        if not is_prepared:
            return Verdict()
        parts, before, allowance = 1 if is_whole else min(_FEW_PARTS, case.finest), int(meter[USED]), left(meter)
        for part in range(parts):
            share = 1 if is_patient or is_whole else _FIRST_SHARE + _LENIENCE * (part + 1) / parts
            piece = part_of(meter, before + allowance * share - meter[USED])
            verdict = search_part(case, part, parts, piece, stop)
            charge(meter, piece)
            if not verdict.is_complete or is_spent(meter, stop):
                return Verdict(verdict.code)
    return Verdict(None, True)


class Survey(NamedTuple):
    """How many parts a case should have, and the seconds that it should take, on the meter and on this processor."""

    parts: int
    work: float
    seconds: float


def survey(case: ProofCase, stop: Array) -> Survey | Code:
    """From a sample of the parts of a prepared case, cut ever finer until each is short. It may meet a code."""
    parts, done, work, seconds = min(_FEW_PARTS, case.finest), 0, 0.0, 0.0
    while done < parts and (done < _LEAST_SAMPLE or work < _SAMPLE) and not stop[0]:
        search_part(case, done, parts, new_meter(0), stop)  # its set-up is shared by many such small parts
        began = cpu_clock()
        meter = new_meter(_SAMPLED_PART if parts < case.finest or parts == ANY_PARTS else _INDIVISIBLE_PART)
        verdict = search_part(case, done, parts, meter, stop)
        if verdict.code is not None:
            return verdict.code
        done, work, seconds = done + 1, work + (int(meter[USED]) + 200_000) / 1e9, seconds + cpu_clock() - began
        if not verdict.is_complete:
            if parts == case.finest:
                break
            parts, done, work, seconds = min(_REFINEMENT * parts, case.finest), 0, 0.0, 0.0
    scale = parts / max(done, 1)
    each = min(max(work * scale / _ENOUGH_PARTS, _SHORTEST_PART), _PART_SECONDS)
    wanted = 1 << int(work * scale / each).bit_length()
    return Survey(min(max(wanted, 2), case.finest, MAX_PARTS), work * scale, seconds * scale)
