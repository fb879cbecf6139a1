"""Field elements and polynomials as people write them. It needs no field tables, so it loads at once."""

from collections.abc import Sequence
from functools import lru_cache

from ingest.cells import check_field_size
from ingest.results import FieldJson


@lru_cache(maxsize=16)
def powers_of_x(q: int, modulus: tuple[int, ...]) -> tuple[int, ...]:
    """1, x, x^2, ... modulo the modulus, as integers, until they repeat."""
    p, m = check_field_size(q)
    # Multiplying by x shifts the digits, and the one that falls off changes those where the modulus has a term.
    terms = [(p**place, c) for place, c in enumerate(modulus[:m]) if c]
    mask, value, powers = sum(place for place, _ in terms), 1, [1]
    for _ in range(q - 2):
        top, value = divmod(value * p, q)
        if p == 2:
            value ^= mask * top
        elif top:
            for place, c in terms:
                digit = value // place % p
                value += ((digit - top * c) % p - digit) * place
        if value == 1:
            break
        powers.append(value)
    return tuple(powers)


@lru_cache(maxsize=16)
def _exponents(q: int, modulus: tuple[int, ...]) -> dict[int, int]:
    return {value: exponent for exponent, value in enumerate(powers_of_x(q, modulus))}


class Notation:
    """Writes over one field. Subclasses change the spelling of powers and products.

    >>> Notation({"q": 8, "modulus": [1, 1, 0, 1]}).polynomial([1, 2, 0, 3])
    '1 + a D + a^3 D^3'
    """

    variable, primitive, times, plus = "D", "a", " ", " + "

    def __init__(self, code: FieldJson) -> None:
        self.q, self.modulus = code["q"], tuple(code["modulus"])
        self.p, self.m = check_field_size(self.q)

    def number(self, value: int) -> str:
        return str(value)

    def raised(self, base: str, exponent: int) -> str:
        return f"{base}^{exponent}"

    def bracketed(self, text: str) -> str:
        return f"({text})"

    def power(self, base: str, exponent: int) -> str:
        return base if exponent == 1 else self.raised(base, exponent)

    def element(self, value: int) -> str:
        if value < self.p:
            return self.number(value)
        if value in (exponents := _exponents(self.q, self.modulus)):
            return self.power(self.primitive, exponents[value])
        digits = [value // self.p**place % self.p for place in range(self.m)]  # the modulus is not primitive
        return self.bracketed(self.polynomial(digits, self.primitive))

    def polynomial(self, coefficients: Sequence[int], variable: str | None = None) -> str:
        terms = []
        for exponent, value in enumerate(coefficients):
            factors = [self.element(value)] if value != 1 or not exponent else []
            if exponent:
                factors.append(self.power(variable or self.variable, exponent))
            if value:
                terms.append(self.times.join(factors))
        return self.plus.join(terms) or self.number(0)

    def matrix(self, rows: Sequence[Sequence[Sequence[int]]]) -> list[list[str]]:
        return [[self.polynomial(entry) for entry in row] for row in rows]

    def field(self) -> str:
        relation = f" with {self.polynomial(self.modulus, self.primitive)} = 0" if self.m > 1 else ""
        return f"GF({self.q}){relation}"


class Latex(Notation):
    primitive = r"\alpha"

    def raised(self, base: str, exponent: int) -> str:
        return f"{base}^{{{exponent}}}"

    def bmatrix(self, rows: Sequence[Sequence[Sequence[int]]]) -> str:
        lines = " \\\\\n".join("  " + " & ".join(row) for row in self.matrix(rows))
        return f"\\begin{{bmatrix}}\n{lines}\n\\end{{bmatrix}}"
