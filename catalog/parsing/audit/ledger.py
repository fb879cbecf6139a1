"""What a reading took from its text, and what it passed over."""

import re
from collections.abc import Iterator

from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.nodes import Statement
from catalog.parsing.syntax.rules import WORDS
from catalog.parsing.syntax.text import Piece, without

_MAX_LISTED = 8
_GAP = re.compile(r"\0(?:[ ,]*+\0)*+")
_SENTENCE = re.compile(r"""^[^"'=;]*?\b(?:[A-Za-z]{2,},? ){3}""")


def _lines(piece: Piece) -> list[Piece]:
    found = re.finditer(r"[^\s;,][^\n]*", piece.text)
    return [Piece(piece.start + each.start(), each[0].rstrip(" \t;,")) for each in found if re.search(r"\w", each[0])]


def _spans(text: str, statement: Statement) -> Iterator[tuple[int, int]]:
    """Its label and its values. Remarks may stand between the rows of a table."""
    value, line_end = statement.value, text.find("\n", statement.start, statement.value.start)
    yield statement.start, value.start if line_end < 0 else line_end
    for node in (*(value.parts if value.text == "table" else [value]), *statement.restated):
        yield node.start, node.end


class Ledger:
    """`lines` are what is left of the text without the statements that were used.

    The `sentences` among them may speak of the code. The rest of a script is its own business, as long as it does not
    compute with the matrix; of that, only its comments and the names that it assigns count. They are `asides`, and
    so is a remark beside one row.
    """

    def __init__(self, document: Document, text: str) -> None:
        self.document, line_of = document, document.source.line
        used = [each for each in document.statements if each.is_used]
        code = without(text, [*(span for each in used for span in _spans(text, each)), *document.taken])
        comments = [line for each in document.comments for line in _lines(each._replace(text=text[slice(*each.span)]))]
        lines = _lines(Piece(0, without(code, (each.span for each in document.comments))))
        self.lines = sorted([*lines, *comments])
        self.without_facts = without(text, (each.span for each in document.facts.used))
        script = {each for each in lines if document.is_script and not _SENTENCE.match(each.text)}
        script_lines = {line_of(each.start) for each in script}
        tables = (each.value for each in used if each.value.text in ("table", "\n") and each.value.kind == "rows")
        row_lines = {line_of(row.start) for table in tables for row in table.parts}
        comments = [each for each in comments if not WORDS["disabled code"].match(each.text[:2000])]
        beside = {each for each in comments if {line_of(each.start), line_of(each.start) + 1} & script_lines}
        beside |= {each for each in (*lines, *comments) if line_of(each.start) in row_lines}
        self.sentences = [each for each in sorted([*lines, *comments]) if each not in script and each not in beside]
        unused = (each for each in document.statements if not each.is_used and line_of(each.start) in script_lines)
        self.asides = sorted([*beside, *(Piece(each.start, each.label.name) for each in unused)])
        self._taken = [*document.facts.used, *map(document.quotation, used)]

    def left(self, line: Piece, gap: str = " ") -> str:
        """The line without the facts that were taken from it."""
        pairs = zip(line.text, self.without_facts[slice(*line.span)], strict=True)
        return "".join(letter if letter == kept else gap for letter, kept in pairs)

    @property
    def ignored(self) -> list[Piece]:
        """[...] stands for what was used."""
        left = (each._replace(text=self.left(each, "\0").strip("\0 ,")) for each in self.lines)
        return [each._replace(text=_GAP.sub("[...]", each.text)) for each in left if re.search(r"\w", each.text)]

    def report(self) -> list[str]:
        """Two lines at most, and none for a bare matrix."""
        lists = {"Used": sorted(set(self._taken)), "Skipped": self.ignored}
        report = []
        for title, pieces in lists.items():
            shown = [f"line {self.document.source.line(each.start)} {each.quoted}" for each in pieces[:_MAX_LISTED]]
            shown += [f"and {len(pieces) - _MAX_LISTED} more"] * (len(pieces) > _MAX_LISTED)
            report += [f"{title}: {'; '.join(shown)}"] * bool(shown)
        return report if lists["Skipped"] or len(self._taken) > 1 else []
