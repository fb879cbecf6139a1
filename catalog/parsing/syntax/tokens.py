"""Cuts a text into tokens, and gathers those between brackets into groups."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from catalog.parsing.syntax.letters import SUBSCRIPTS, SUPERSCRIPTS, TO_DIGITS
from catalog.parsing.syntax.text import Piece, SourceText
from ingest.limits import MAX_NESTING

TOUCHING, SPACE, TAB = range(3)

_LETTER = rf"[^\W\d_{SUPERSCRIPTS}{SUBSCRIPTS}]"
_BASE = r"(?i:octal|oct|hexadecimal|hex|decimal|dec|binary|bin)"
_MARK = rf"_ ?\{{? *+\(?(?:8|2|16|10|{_BASE}|o)\)?(?: *+\}})?(?!\w)|₈|₂|₁₆|₁₀"
_MATRIX = r"\{(?:[bpBvV]?(?:small)?matrix\*?|array)\}"
_KINDS = {
    "number": r"[0-9]++(?=[\s,;\])&])(?! +\(?[A-Za-z])",
    "newline": r"\n",
    # A spreadsheet's #N/A or #REF! is no comment: taking it for one would drop a row.
    "fault": r"\#N/A|\#[A-Z/0]++[!?]|\b(?:NaN|nan|None|null|NA|[nN]/[aA])\b(?!\()",
    "modulo": r"(?:(?<=[)A-Za-z]\ )|(?<=[)A-Za-z]))%(?=\ ?(?:\d++|[pq])\ *+(?:[)\n#]|\Z))",
    "comment": r"(?:\#|//|%(?!\{\s))[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)|%\{(?s:.*?)(?:%\}|\Z)|\"\"\"(?s:.*?)(?:\"\"\"|\Z)",
    "string": r"\"[^\"\n]{0,2000}+\"|(?<![\w)\]}.'])'[^'\n]{0,2000}+'",
    "continued": r"(?:\.\.\.|(?<!\\)\\)[ \t]*+(?:%[^\n]*+)?\n",
    "ellipsis": r"\.\.\.|[…⋮⋯⋱]|\\[cdlv]?dots\b",
    "word": r"\d{4}-\d\d-\d\d|\d++(?:\.\d++){2,}|\d++\.\d++(?![eE][-+]?\d)[A-Za-z]\w*+|\d++(?:st|nd|rd|th|GPP)\b",
    "marked": r"0[xX][0-9a-fA-F][0-9a-fA-F_]*+[uUlL]*|0[oO]\d++|0[bB][01][01_]*+|\d{1,3}'[bohd][0-9a-fA-F_]++"
    rf"|[0-9]++(?:{_MARK}|[oO]\b|(?<=[01]{{3}})b\b|\ *+\((?:in\ )?{_BASE}\)|(?<=\d\d)\ *+{_BASE}\b|\ ?(?i:octal|oct)\b)"
    r"|[0-9][0-9a-fA-F]++[hH]\b",
    "decimal": r"[0-9]++(?:\.(?![.'])[0-9]*+)?(?:[eE][-+][0-9]++)?",
    "begin": rf"\\begin{_MATRIX}(?:(?<=array\}})\s*+\{{[^}}]{{0,2000}}\}}|\[[lcr]\])?",
    "end": rf"\\end{_MATRIX}",
    "row": r"\\\\(?:\[[^\]]{0,20}\])?|\\cr\b",
    "raised": rf"⁻?[{SUPERSCRIPTS}]++|⁽[{SUPERSCRIPTS}]++⁾",
    "base": rf"(?<=[)\]}}])(?:{_MARK})",
    "symbol": r"\\(?:oplus|cdot|times|mid|vert|triangleq|coloneqq|equiv)(?![a-z])",
    "name": rf"(?:\$|\b[A-Z]\w?)\.1\b|\\[A-Za-z]++|(?:{_LETTER}|_)(?:_\{{[^{{}}\n]{{0,40}}\}}|_\ {{6,12}}\w++"
    rf"|{_LETTER}|[0-9_{SUBSCRIPTS}])*+[\u0304\u0305]?",
    "other": r"\*\*|:=|=>|::|->|[=<>~!]=|[-+*/^|]=(?=\ )|\.[*^']|&&|\S",
}
_TOKEN = re.compile(r"([^\S\n]*+)(?:" + "|".join(f"(?P<{kind}>{rule})" for kind, rule in _KINDS.items()) + r"|\Z)")
_HEX_TOKEN = re.compile(r"([^\S\n]*+)(?P<hex>\b[0-9a-fA-F]++\b(?! *=))|" + _TOKEN.pattern)
_SYMBOLS = {
    **{"**": "^", ".^": "^", ".'": "'", "\\oplus": "+", "::": ".", "->": ".", "&&": "&", "\\mid": "|", "\\vert": "|"},
    **dict.fromkeys((".*", "·", "⋅", "\u00d7", "\\cdot", "\\times"), "*"),
    **dict.fromkeys((":=", "=>", "\\triangleq", "\\coloneqq", "\\equiv"), "="),
}
_PREFIXES = {"8": "0o", "o": "0o", "2": "0b", "b": "0b", "16": "0x", "h": "0x", "10": "0d", "d": "0d"}
_OPENERS = {")": "(", "]": "[", "}": "{", ">": "<", "end": "begin"}
_ANGLED = ("LinearCode", "ext", "sub")
_SPACED_CALL = re.compile(r"(?:poly2trellis|convenc|vitdec|Matrix|array|gf|eye|mod|[a-z]{2,}_\w+)\(|.\d*\( *[Dzx] *\)")


class Token(NamedTuple):
    """A group's text is its opening bracket. A number's text has its base as a prefix, if the base was marked."""

    kind: str
    text: str
    start: int
    end: int
    gap: int = TOUCHING
    inside: Sequence["Token"] = ()

    def is_symbol(self, symbols: str) -> bool:
        return self.kind == "symbol" and len(self.text) == 1 and self.text in symbols

    def is_group(self, openers: str) -> bool:
        return self.kind == "group" and self.text in openers


def _prefix(mark: str) -> str:
    word = re.sub(r"^in |[^\w ]|_", "", mark.translate(TO_DIGITS).strip(" (").lower()).strip()
    return _PREFIXES[word if word.isdigit() else word[0]]


def _marked(text: str) -> str:
    if re.match("0[xXoObB][0-9a-fA-F]", text) and text[-1] not in "hH" and not re.match("0(?i:oct)", text):
        return text.lower().replace("_", "").rstrip("ul")
    if "'" in text:
        digits = text.partition("'")[2]
        return _PREFIXES[digits[0]] + digits[1:].replace("_", "")
    if text[-1] in "hH":
        return f"0x{text[:-1]}"
    mark = text.lstrip("0123456789")
    return _prefix(mark) + text[: -len(mark)]


def plain_name(text: str) -> str:
    """G_0, G_{0} and G₀ are one name."""
    return re.sub(r"^(\w)_(?=\d|\w$)", r"\1", re.sub(r"[{}\s\\]", "", text.translate(TO_DIGITS)))


def _flat(piece: Piece, comments: list[Piece], mode: str) -> Iterator[Token]:
    text, offset = piece.text, piece.start
    for found in (_HEX_TOKEN if mode == "hex" else _TOKEN).finditer(text):
        if (kind := found.lastgroup) is None:
            return
        word, start, end = found[kind], found.start(kind) + offset, found.end() + offset
        before = text[found.start() : start - offset]
        gap = TOUCHING if not before else TAB if "\t" in before else SPACE
        if kind == "comment":
            comments.append(Piece(start, word))
        elif kind in ("number", "decimal", "hex", "marked"):
            yield Token("number", _marked(word) if kind == "marked" else word, start, end, gap)
        elif kind == "raised":
            yield Token("symbol", "^", start, start, gap)
            yield from (Token("symbol", "-", start, start),) * (word[0] == "⁻")
            yield Token("number", word.translate(TO_DIGITS).strip("-()"), start, end)
        elif kind == "name":
            yield Token(kind, plain_name(word), start, end, gap)
        elif mode == "dashes" and word == "-" and not text[found.end() : found.end() + 1].isalnum():
            yield Token("number", "-1", start, end, gap)
        elif kind in ("symbol", "other", "modulo"):
            yield Token("symbol", _SYMBOLS.get(word, word), start, end, gap)
        else:
            yield Token(kind, _prefix(word) if kind == "base" else word, start, end, gap)


def tokenize(source: SourceText, piece: Piece, comments: list[Piece], mode: str = "") -> list[Token]:
    """A bracket without a partner stays a symbol. In mode `hex` 4f is a number; in mode `dashes` a dash is -1."""
    tokens: list[Token] = []
    opened: list[tuple[int, str]] = []
    is_joined = False
    for token in _flat(piece, comments, mode):
        if is_joined:
            token, is_joined = token._replace(gap=SPACE), False
        kind, text = token.kind, token.text
        if kind == "number":
            tokens.append(token)
            continue
        last, inner = tokens[-1] if tokens else token, opened[-1][1] if opened else ""
        if kind == "continued" and not (opened or last.is_symbol("=,+") or text[0] == "\\"):
            tokens += [token._replace(kind="ellipsis"), token._replace(kind="newline", start=token.end - 1)]
        elif kind == "continued" or (kind == "newline" and (inner == "begin" or last.is_symbol("+"))):
            is_joined = True
        elif kind == "row":
            tokens.append(token._replace(kind="symbol" if inner == "begin" else "newline", text=";"))
        elif token.is_symbol("{") and not opened and last.is_group("(") and token.gap:  # the body of a C function
            tokens.append(token._replace(kind="newline"))
        elif kind == "begin" or token.is_symbol("([{") or (token.is_symbol("<") and last.text in _ANGLED):
            if len(opened) >= MAX_NESTING:
                raise source.error(token.start, f"the brackets nest past the limit of {MAX_NESTING}.")
            ahead = piece.text[token.start - piece.start : token.start - piece.start + 20]
            is_call = last.kind == "name" and _SPACED_CALL.match(last.text + ahead)
            opened.append((len(tokens), kind if kind == "begin" else text))
            tokens.append(token._replace(gap=TOUCHING) if is_call else token)
        elif inner and kind in ("end", "symbol") and inner == _OPENERS.get(kind if kind == "end" else text):
            opener = tokens[place := opened.pop()[0]]
            tokens[place:] = [Token("group", inner, opener.start, token.end, opener.gap, tokens[place + 1 :])]
        else:
            tokens.append(token)
    return tokens


def split(tokens: Sequence[Token], symbols: str, *, at_lines: bool = False) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if (token.kind == "symbol" and token.text in symbols) or (at_lines and token.kind == "newline"):
            parts.append([])
        else:
            parts[-1].append(token)
    return parts
