"""Takes the facts out of prose and comments: the field, its modulus, sizes, the rate, the constraint length."""

import re
from fractions import Fraction
from functools import partial

from catalog.parsing.prose.facts import Facts, Stated
from catalog.parsing.syntax.grammar import parse
from catalog.parsing.syntax.letters import SUPERSCRIPTS, TO_DIGITS, letter
from catalog.parsing.syntax.rules import WORDS, rules
from catalog.parsing.syntax.text import Piece, SourceText, blank, spaces

_CUES, _PHRASES = rules("cues", re.IGNORECASE), rules("phrases")
_ADJECTIVES = {"binary": 2, "ternary": 3, "quaternary": 4, "quinary": 5, "septenary": 7}
_Found = re.Match[str]


def _integer(text: str | None) -> int:
    return int(re.sub(r"\D", "", (text or "1").translate(TO_DIGITS)))


class Phrases:
    """A rule takes its words out of the text, so that no later one sees them, unless its method returns False."""

    def __init__(self, source: SourceText, facts: Facts) -> None:
        self.source, self.facts, self._offset = source, facts, 0

    def scan(self, piece: Piece) -> str:
        """The text without the phrases that were understood, and without lists of distances, which are no rows."""
        self._offset, text = piece.start, blank(WORDS["profile"], blank(WORDS["quoted name"], piece.text))
        self.source.spend(50 + 5 * len(text))
        for name, pattern in _CUES.items():
            if name not in self.facts.cues and (found := pattern.search(text)):
                self.facts.cues[name] = self._words(found)
        for name, pattern in _PHRASES.items():
            text = pattern.sub(partial(self._apply, name), text)
        return text

    def _apply(self, name: str, found: _Found) -> str:
        self.source.spend(20)
        method, _, quantity = name.partition(" ")
        if method == "number":
            stated = Stated(int(found[found.lastindex or 0]), self._words(found))
            self.facts.numbers.setdefault(quantity, []).append(stated)
        elif getattr(self, f"_{method}")(found) is False:
            return found[0]
        self.facts.used.append(self._words(found))
        return spaces(found[0])

    def _words(self, found: _Found, group: int | str = 0) -> Piece:
        return Piece(self._offset + found.start(group), found[group])

    def _modulus(self, found: _Found) -> None:
        self.facts.moduli.append(Stated(parse(self.source, self._words(found, "modulus")), self._words(found)))

    def _quotient(self, found: _Found) -> None:
        node = parse(self.source, self._words(found, "modulus"))
        self.facts.extensions.append((_integer(found["base"]) ** min(_integer(found["power"]), 99), node))
        self.facts.residues.add(letter(found["letter"]))

    def _relation(self, found: _Found) -> bool:
        if not re.search(f"[a-z\u03b1-ω][\\d^*{SUPERSCRIPTS}]", found["left"]):
            return False
        left, right = (parse(self.source, self._words(found, side)) for side in ("left", "right"))
        self.facts.relations.append(Stated(left.wrapped("sum", right.wrapped("negated")), self._words(found)))
        self.facts.residues.update(re.findall(r"\b[xu](?![a-z])", found["left"]))
        return True

    def _field(self, found: _Found) -> None:
        before = found.string[max(found.start() - 30, 0) : found.start()]
        is_space = re.match(r"F_\d+\^", found[0]) and not re.search(r"over\s*$", before)  # F_2^7 holds the codewords
        size = _integer(found["base"]) ** (1 if is_space else min(_integer(found["power"]), 99))
        is_base = found.string.startswith("[", found.end()) or re.search(r"(?:irreducible|primitive) over\s*$", before)
        (self.facts.subfields if is_base else self.facts.fields).append(Stated(size, self._words(found)))

    def _elements(self, found: _Found) -> bool:
        """GF(4) = {0, 1, a, a^2} lists the field, and is no row."""
        before = found.string[max(found.start() - 30, 0) : found.start()]
        return bool(re.search(r"(?:(?:GF\(\w+\)|F_?\{?\w{0,3}\}?) *=|elements|alphabet|over|field|\bin) *$", before))

    def _legend(self, _: _Found) -> bool:
        return "two is a" in self.facts.cues

    def _beside(self, found: _Found) -> bool:
        """A polynomial after the field's name may be its modulus. The words stay, for the field's sake."""
        self.facts.beside_field.append(Stated(parse(self.source, self._words(found, "modulus")), self._words(found)))
        return False

    def _adjective(self, found: _Found) -> None:
        self.facts.fields.append(Stated(_ADJECTIVES.get(found[1].lower()) or int(found[1][:-4]), self._words(found)))

    def _ring(self, found: _Found) -> None:
        self.facts.rings.append(Stated(_integer(found["base"]), self._words(found)))

    def _letter(self, found: _Found) -> None:
        self.facts.elements.add(letter(found[found.lastindex or 0]))

    def _size(self, found: _Found) -> bool:
        numbers = tuple(int(digits) for digits in found.groups() if digits)
        before = found.string[max(found.start() - 40, 0) : found.start()]
        is_value = WORDS["before a value"].search(before)
        if is_value or 0 in numbers[:2] or numbers[0] <= numbers[1]:
            return False
        self.facts.sizes.append(Stated(numbers, self._words(found)))
        return True

    def _shape(self, found: _Found) -> None:
        self.facts.shapes.append(Stated((int(found[1]), int(found[2])), self._words(found)))

    def _rate(self, found: _Found) -> None:
        top, bottom = map(int, re.findall(r"\d+", found[0]))
        self.facts.rates.append(Stated(Fraction(top, bottom), self._words(found)))

    def _label(self, found: _Found) -> None:
        self.facts.cues["label"] = self._words(found, 1)
