"""Finds the best puncturing pattern of a mother encoder: the largest free distance, then the fewest bit errors.

Cyclic shifts of a pattern have the same spectrum, so one of each is tested. Too long a list is sampled by local search.
"""

import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, product

from ingest.algebra.validation import is_integer
from ingest.errors import InputError, require
from ingest.kernels.budget import Budget
from ingest.limits import CERTIFY_BUDGET, MAX_LENGTH, MAX_MOTHER_OUTPUTS, SPECTRUM_TERMS
from ingest.spectra.encoder import Encoder, Pattern
from ingest.spectra.events import OutOfReach, Spectrum, check_terms, count_states, sound_spectrum
from ingest.spectra.patterns import Columns, count_sequences, distinct_columns, necklaces

# A list that the budget might get through is tried in order; a longer one is only sampled, by climbing.
_PATTERNS_A_SECOND = 5000
# Before a longer list than this, some climbs make sure of a good answer if the budget cuts it short.
_SHORT_LIST = 2000
_FIRST_CLIMBS = 3
_UNUSABLE = (0, 0)


@dataclass(frozen=True, repr=False)
class Puncturing:
    """The best puncturing pattern that was found, with the `encoder` that it gives and the `spectrum` of that.

    `is_complete` says that every pattern of this period was tested, so that none is better. `tried` counts them up to
    symmetry, and `catastrophic` those among them that gave a catastrophic encoder.

    >>> import catalog
    >>> catalog.best_puncturing(catalog.parse_encoder("171 133", octal="matlab"), "3/4")
    <Puncturing 101;110: free distance 5>
    """

    encoder: Encoder
    spectrum: Spectrum
    is_complete: bool
    tried: int
    catastrophic: int

    @property
    def free_distance(self) -> int:
        return self.spectrum.free_distance

    @property
    def pattern(self) -> str:
        """As `--puncture` takes it."""
        return pattern_text(self.encoder.pattern or ())

    def __repr__(self) -> str:
        return f"<Puncturing {self.pattern}: free distance {self.free_distance}>"


def pattern_text(pattern: Pattern) -> str:
    return ";".join("".join(map(str, row)) for row in pattern)


def _merit(spectrum: Spectrum) -> tuple[int, list[int], list[int]]:
    return -spectrum.free_distance, spectrum.bit_errors, spectrum.events


class _Search:
    def __init__(self, mother: Encoder, terms: int, budget: Budget) -> None:
        self.mother, self.terms, self.budget = mother, terms, budget
        self.best: tuple[Encoder, Spectrum] | None = None
        self.scores: dict[Columns, tuple[int, int]] = {}
        self.catastrophic = 0
        self.is_exact = True

    def _spectrum(self, encoder: Encoder, terms: int) -> Spectrum | None:
        try:
            spectrum = sound_spectrum(encoder, terms, self.budget, is_watched=True)
        except OutOfReach:
            spectrum = None
        self.is_exact &= spectrum is not None and spectrum.shortfall is None
        return spectrum

    def _test(self, columns: Columns) -> tuple[int, int]:
        encoder = self.mother.with_pattern(list(zip(*columns, strict=True)))
        if encoder.fault():
            self.catastrophic += 1
            return _UNUSABLE
        if (first := self._spectrum(encoder, 1)) is None:
            return _UNUSABLE
        score = -first.free_distance, first.bit_errors[0]
        lead = (-self.best[1].free_distance, self.best[1].bit_errors[0]) if self.best else _UNUSABLE
        if score <= lead:  # only a contender needs more terms
            whole = self._spectrum(encoder, self.terms)
            wins_tie = self.best and whole and not whole.shortfall and _merit(whole) < _merit(self.best[1])
            if self.best is None or score < lead or wins_tie:
                self.best = encoder, whole or first
        return score

    def score(self, columns: Columns) -> tuple[int, int]:
        """The lower the better."""
        fullest = max(columns, key=lambda column: (sum(column), column))
        columns = max(columns[step:] + columns[:step] for step, column in enumerate(columns) if column == fullest)
        if columns not in self.scores:
            self.scores[columns] = self._test(columns)
        return self.scores[columns]

    def climb(self, period: int, sent: int, chance: random.Random) -> None:
        """From a random pattern that spreads its symbols evenly, move one symbol at a time while that helps."""
        n, bits = self.mother.n, []
        for step in range(period):
            share = sent * (step + 1) // period - sent * step // period
            bits += chance.sample([1] * share + [0] * (n - share), n)

        def current() -> tuple[int, int]:
            return self.score(tuple(tuple(bits[start : start + n]) for start in range(0, len(bits), n)))

        score, has_moved = current(), True
        while has_moved:
            moves = list(product(*([place for place, bit in enumerate(bits) if bit == value] for value in (1, 0))))
            chance.shuffle(moves)
            has_moved = False
            for source, target in moves:
                if self.budget.is_over:
                    return
                if bits[source] > bits[target]:
                    bits[source], bits[target] = 0, 1
                    if (moved := current()) < score:
                        score, has_moved = moved, True
                    else:
                        bits[source], bits[target] = 1, 0

    def run(self, period: int, sent: int) -> bool:
        """Whether every pattern was tested."""
        columns, chance = distinct_columns(self.mother), random.Random(0)
        classes = count_sequences(columns, period, sent) // period
        if classes > _SHORT_LIST:
            for _ in range(_FIRST_CLIMBS) if classes <= _PATTERNS_A_SECOND * self.budget.seconds else count():
                if self.budget.is_over:
                    return False
                self.climb(period, sent, chance)
        for pattern in necklaces(columns, period, sent):
            if self.budget.is_over:
                return False
            self.score(pattern)
        return self.is_exact


def _shape(mother: Encoder, rate: Fraction, period: int | None) -> tuple[int, int]:
    """The period, and the symbols sent in it."""
    lowest = Fraction(mother.k, mother.n)
    require(lowest <= rate < 1, f"Puncturing cannot give rate {rate}. Give one from the mother's {lowest} to below 1.")
    least = (mother.k / rate).denominator
    period = least if period is None else period
    require(
        is_integer(period) and period > 0 and period % least == 0,
        f"Rate {rate} needs a period that is a multiple of {least}.",
    )
    require(
        period * mother.n <= MAX_LENGTH,
        f"A period of {period} has {period * mother.n} outputs, past the limit of {MAX_LENGTH}. Give a simpler rate.",
    )
    require(mother.n <= MAX_MOTHER_OUTPUTS, f"The mother code is past the limit of {MAX_MOTHER_OUTPUTS} outputs.")
    return period, int(mother.k * period / rate)


def best_pattern(
    mother: Encoder,
    rate: Fraction,
    period: int | None = None,
    terms: int = SPECTRUM_TERMS,
    budget: float = CERTIFY_BUDGET,
) -> Puncturing:
    """The period is by default the shortest for the rate. Ties are broken over `terms` terms."""
    check_terms(terms)
    require(mother.pattern is None, "The mother code is punctured already. Give it without its pattern.")
    shape, search = _shape(mother, rate, period), _Search(mother, terms, Budget(budget, 1))
    if fault := mother.fault():
        raise InputError(fault)
    count_states(mother)
    is_complete = search.budget.supervise(lambda: search.run(*shape))
    if search.best is None:
        if is_complete:
            raise InputError(f"Every pattern of period {shape[0]} is catastrophic. Try --period {2 * shape[0]}.")
        raise OutOfReach(f"No usable pattern was found in {budget:g} s. Raise --budget, or take a shorter mother code.")
    return Puncturing(*search.best, is_complete, len(search.scores), search.catastrophic)
