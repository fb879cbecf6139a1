"""Polynomials and matrices in MathML. Only integers go in, so the result is safe markup."""

from collections.abc import Sequence

from markupsafe import Markup

from ingest.notation import Notation

_MAX_ENTRIES = 400
_MAX_TERMS = 2500

Row = Sequence[Sequence[int]]


class MathNotation(Notation):
    variable, primitive, times, plus = "<mi>D</mi>", "<mi>&alpha;</mi>", "", "<mo>+</mo>"

    def number(self, value: int) -> str:
        return f"<mn>{value:d}</mn>"

    def raised(self, base: str, exponent: int) -> str:
        return f"<msup>{base}{self.number(exponent)}</msup>"

    def bracketed(self, text: str) -> str:
        return f"<mrow><mo>(</mo>{text}<mo>)</mo></mrow>"

    def relation(self) -> Markup:
        return Markup(f"<math>{self.polynomial(self.modulus, self.primitive)}<mo>=</mo><mn>0</mn></math>")

    def typeset(self, rows: Sequence[Row]) -> Markup | None:
        """None if the matrix is too large to read."""
        terms = sum(value != 0 for row in rows for entry in row for value in entry)
        if len(rows) * len(rows[0]) > _MAX_ENTRIES or terms > _MAX_TERMS:
            return None
        lines = ("".join(f"<mtd>{entry}</mtd>" for entry in row) for row in self.matrix(rows))
        return Markup(f'<math><mtable class="matrix">{"".join(f"<mtr>{line}</mtr>" for line in lines)}</mtable></math>')

    def components(self, word: Row) -> list[Markup]:
        """The non-zero entries of a codeword, numbered from 1."""
        return [
            Markup(f"<math><msub><mi>v</mi><mn>{place}</mn></msub><mo>=</mo>{self.polynomial(entry)}</math>")
            for place, entry in enumerate(word, 1)
            if any(entry)
        ]
