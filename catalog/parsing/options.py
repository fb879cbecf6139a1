"""The options of reading, and what they make of an encoder: puncturing, and cutting to a block."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import lcm

import numpy as np

from catalog.parsing.syntax.text import SourceText, blank, spaces
from ingest.algebra.code import Code
from ingest.algebra.rational import encoder_code
from ingest.algebra.validation import is_integer
from ingest.errors import require
from ingest.limits import MAX_LENGTH
from ingest.spectra.encoder import Encoder
from ingest.spectra.termination import block_code

Pattern = list[list[int]]

_NAME = r"^\s*+[A-Za-z_]\w{2,40} *+="
# These keep the entries and their order. A size, a transpose or any other call is refused.
_CONSTRUCTOR = re.compile(
    r"\s*+(?:\w++(?:\.|::))*+(?i:(?:as|nd)?array|[bi]?mat|matrix|[bi]?vec|vector|tensor|list|tuple|logical|u?int8|gf2?)"
    r"\(\s*+(?P<entries>(?:[\[({\"']|[A-Za-z][\w.]*+\()(?s:.*)[\])}\"'])"
    r"(?:, *+(?:dtype *+= *+)?[A-Za-z][\w.]*+)?\s*+\)[;\s]*+"
)
_MAX_CONSTRUCTORS = 3
_NEEDS = "The puncturing pattern needs {} rows of equal length, one for each output, as in '110;101'."


def arranged(rows: Sequence[Sequence[int]], outputs: int) -> Pattern:
    """A row for each output. A vector is repeated until it ends with a step."""
    if len(rows) == 1 or (len(rows) != outputs and all(len(row) in (1, outputs) for row in rows)):
        flat = [bit for row in rows for bit in row]
        require(0 < len(flat) <= 8 * MAX_LENGTH, f"A puncturing pattern has from 1 to {8 * MAX_LENGTH} bits.")
        flat *= lcm(len(flat), outputs) // len(flat)
        return [flat[output::outputs] for output in range(outputs)]
    require(len(rows) == outputs and len({len(row) for row in rows}) == 1, _NEEDS.format(outputs))
    return [list(row) for row in rows]


def _unwrapped(text: str) -> str:
    text = blank(_NAME, text)
    for _ in range(_MAX_CONSTRUCTORS):
        if found := _CONSTRUCTOR.fullmatch(text):
            text = spaces(text[: found.start("entries")]) + found["entries"]
    return text


def read_pattern(text: str, outputs: int) -> Pattern:
    plain = re.sub(r"\b[A-Z]\d? *[:=]", lambda label: ";".ljust(len(label[0])), _unwrapped(text))
    plain = blank(r"\.?'|\"", re.sub(r"(?<=[\])}])(\s*),?(?=\s*[\[({])|/", lambda end: ";".ljust(len(end[0])), plain))
    if wrong := re.search(r"[^01;\s,\[\](){}]", plain):
        raise SourceText(text).error(wrong.start(), "a puncturing pattern holds only 0 and 1, as in '110;101'.")
    lines = [words for line in re.split("[;\n]", plain) if (words := re.findall("[01]+", line))]
    require(lines, _NEEDS.format(outputs))
    if len(lines) == 1 and len(lines[0]) > 1 and len(lines[0][0]) > 1:
        lines = [[word] for word in lines[0]]
        words = [word for (word,) in lines]
        is_square = len(words) == outputs and all(len(word) == outputs for word in words)
        is_same = words == ["".join(step) for step in zip(*words, strict=False)]
        require(is_same or not is_square, "These may be the outputs or the steps. Separate the outputs' rows by ';'.")
    elif len(lines) == 1 and len(lines[0]) == 1:  # more likely a lost row than a vector that ends inside a step
        require(len(lines[0][0]) % outputs == 0, _NEEDS.format(outputs))
    return arranged([[int(bit) for word in line for bit in word] for line in lines], outputs)


CONVENTIONS = ("matlab", "lsb", "left")
_EXCLUSIVE = (
    ("generator", "parity_check"),
    ("octal", "taps", "hex", "decimal", "exponents", "circulant"),
    ("integers", "exponents"),
    ("cyclic", "circulant"),
)


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a text. `octal` names its convention, if the text is octal."""

    q: int | None = None
    modulus: str | None = None
    parity_check: bool = False
    integers: bool = False
    octal: str | None = None
    constraint_length: str | None = None
    puncture: str | None = None
    name: str | None = None
    tail_biting: int | None = None
    terminate: int | None = None
    taps: bool = False
    hex: bool = False
    decimal: bool = False
    convention: str | None = None
    generator: bool = False
    transpose: bool = False
    exponents: bool = False
    cyclic: int | None = None
    circulant: int | None = None
    matrix_only: bool = False
    cuts_to_block = True  # no option: a subclass leaves a frame to its caller

    @property
    def base(self) -> int | None:
        """Of the numbers that stand for binary polynomials."""
        return 8 if self.octal else 2 if self.taps else 16 if self.hex else 10 if self.decimal else None

    @property
    def is_packed(self) -> bool:
        return self.base is not None

    def check(self) -> None:
        for names in _EXCLUSIVE:
            given = [f"--{name.replace('_', '-')}" for name in names if getattr(self, name)]
            require(len(given) < 2, f"Give {' or '.join(given[:2])}, not both.")
        for name, value in (("cyclic", self.cyclic), ("circulant", self.circulant)):
            require(value is None or (is_integer(value) and value > 0), f"Give --{name} as a whole number, 1 or more.")
        for order in (self.convention, self.octal):
            cause = f"There is no convention {order!r}. Choose from {', '.join(CONVENTIONS)}."
            require(not order or order in CONVENTIONS, cause)


def with_puncturing(encoder: Encoder, options: ReadOptions) -> Encoder:
    return encoder if options.puncture is None else encoder.with_pattern(read_pattern(options.puncture, encoder.n))


def shaped(mother: Encoder, options: ReadOptions, code: Code | None = None) -> tuple[Code, Encoder]:
    """After puncturing, and cutting to a block. `code` is the mother's, if that is at hand."""
    encoder = with_puncturing(mother, options)
    require(None in (options.tail_biting, options.terminate), "Give --tail-biting or --terminate, not both.")
    steps = options.terminate if options.tail_biting is None else options.tail_biting
    if steps is not None and options.cuts_to_block:
        block, encoder = block_code(encoder, steps, is_tail_biting=options.terminate is None)
        note = (mother.note,) if mother.note else ()  # a block code depends on the encoder
        return replace(block, notes=note + block.notes), encoder
    if code is None or encoder.pattern:
        below = np.ones((mother.k, 1), mother.field.dtype) if mother.denominators is None else mother.denominators
        diagonal = below[:, :, None] * np.eye(mother.k, dtype=below.dtype)[:, None]
        code = encoder_code(mother.field, mother.numerators, diagonal, encoder.pattern)
    return code, encoder
