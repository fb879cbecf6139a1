"""Holds the numbers and polynomials that a text states against the code that was read from it."""

import re
from collections.abc import Container
from fractions import Fraction
from functools import cached_property

import numpy as np

from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.letters import TO_DIGITS
from catalog.parsing.syntax.text import Piece
from catalog.parsing.values.draft import Draft
from ingest.algebra.code import Code
from ingest.algebra.polynomial import row_degrees
from ingest.certify import free_distance
from ingest.spectra.encoder import Encoder

_DISTANCE_SECONDS = 1.0
_ANY = range(10**10)


class Quantities:
    """Authors count some of them in several ways, and may mean the encoder before it is punctured or cut."""

    def __init__(self, document: Document, draft: Draft, mother: Encoder, code: Code) -> None:
        self.document, self.draft, self.code = document, draft, code
        degrees, (q, n, k) = row_degrees(mother.numerators).tolist(), (code.q, code.n, code.k)
        self.memory, total = max(degrees), sum(degrees)
        self.sizes = {(n, k), (mother.n, mother.k), (mother.outputs, mother.inputs)}
        lengths, dimensions = ({size[axis] for size in self.sizes} for axis in (0, 1))
        memories = {self.memory, total, code.degree}
        counts = {*memories, *(each + 1 for each in memories), total + mother.k}
        counts = counts | {(self.memory + 1) * mother.k, (self.memory + 1) * mother.n} if self.memory else set()
        rows = {len(draft.rows), n - k, *lengths, *dimensions}
        parts = {*rows, *counts, code.field.m, n.bit_length(), (n - 1).bit_length(), k // mother.k}
        framed = {"length": lengths | {k // mother.k} if self.memory else lengths, "message": dimensions, "frame": rows}
        framed |= {"bits": parts | {1}, "bytes": rows if q > 2 else {each // 8 for each in rows if not each % 8}}
        framed |= {"width": {n - k}}
        self.unnamed = {each for each in ({n, k} if not code.degree else {self.memory + 1}) if each > 2}
        self._possible: dict[str, Container[int]] = {
            **(dict.fromkeys(framed, _ANY) if code.degree else framed),
            **{"n": lengths, "k": dimensions | counts, "K": counts or {k}, "rows": rows, "words": {q**k, q**k - 1}},
            **{"checks": {n - k, len(draft.rows), mother.n}, "memory": counts or {0, *parts}},
            **{"states": {q**each for each in memories}, "letter": _ANY if code.degree else {q**k, *parts}},
            "Z": {size for size in range(1, n + 1) if not n % size},
        }

    @cached_property
    def _distances(self) -> range:
        options = self.document.options
        if options.puncture or options.tail_biting or options.terminate:  # the text does not know of these
            return _ANY
        found = free_distance(self.code, _DISTANCE_SECONDS)
        return range(found.lower, found.upper + 1)

    def _refuse(self, words: Piece, actual: str = "", remedy: str = "--matrix-only") -> None:
        size = f"n = {self.code.n} and k = {self.code.k}" + f", with K = {self.memory + 1}" * bool(self.memory)
        cause = f"the text says {words.quoted}, but what was read has {actual or size}. Correct one, or give {remedy}."
        raise self.document.error(words, cause)

    def check(self, name: str, value: int, words: Piece) -> None:
        if name in self._possible:
            return None if value in self._possible[name] else self._refuse(words)
        least, most = self._distances[0], self._distances[-1]
        needed = {"errors": 2 * value + 1, "detected": value + 1}.get(name, value)
        if needed > most or (name == "distance" and value < least):
            self._refuse(words, f"distance {least}" if least == most else f"a distance from {least} to {most}")

    def check_rate(self, rate: Fraction, words: Piece) -> None:
        facts, rates = self.document.facts, {Fraction(k, n) for n, k in self.sizes}
        is_chosen = self.document.options.puncture and any(each.value in rates for each in facts.rates)
        if rate not in rates and not is_chosen and not facts.cue("constituent"):
            self._refuse(words, f"rate {self.code.k}/{self.code.n}", "any missing generator, or --puncture")

    def check_sizes(self) -> None:
        """(n, k), perhaps with a distance or a memory; and the rows and columns of the matrix."""
        facts, shape = self.document.facts, self.draft.shape
        for size, words in facts.sizes:
            if size[:2] not in self.sizes and not all(self.is_restated(str(each)) for each in size):
                self._refuse(words)
            if size[:2] in self.sizes and size[2:] and not (self.memory and size[2] in self._possible["K"]):
                self.check("distance", size[2], words)
        if shape and facts.shapes and all(sorted(each.value) != sorted(shape) for each in facts.shapes):
            self._refuse(facts.shapes[0].words, f"{shape[0]} rows and {shape[1]} columns")

    @cached_property
    def _supports(self) -> set[tuple[int, ...]]:
        """The powers in each polynomial of the reading, from its lowest on, and the same backwards."""
        entries = {tuple(entry) for row in self.draft.rows for entry in row}
        entries |= {tuple(self.code.modulus)} if self.code.field.m > 1 else set()
        powers = [np.flatnonzero(entry) for entry in (*entries, *self.draft.polynomials) if any(entry)]
        return {tuple(each.tolist()) for some in powers for each in (some - some[0], some[-1] - some[::-1])}

    def is_restated(self, text: str) -> bool:
        """Whether this polynomial, or this number in some base, is one of those."""
        digits = re.sub(r"^0[xob]|[\s,]|[oh]$", "", text.lower())
        if re.search("[-+]", text):
            parts = re.split(r"(?<![(^{])[-+]", text.translate(TO_DIGITS))
            terms = [re.search(r"[DxXz]\D*(\d*)", part) for part in parts]
            forms = [sorted(int(term[1] or 1) if term else 0 for term in terms)]
        else:
            bases = (2, 8, 10, 16) if re.fullmatch("[0-9a-f]+", digits) else ()
            values = [int(digits[:200], base) for base in bases if max(digits) <= f"{base - 1:x}"]
            forms = [[place for place in range(value.bit_length()) if value >> place & 1] for value in values]
        return any(len(form) > 1 and tuple(power - form[0] for power in form) in self._supports for form in forms)
