"""A binary code's encoders as engineers write them: constraint lengths and octal generators. It needs no numpy."""

import shlex
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Literal

from catalog.store.schema.rows import Origin, ShownCode
from ingest.constructions.standards import Framing, framing_of

CONVENTION = "MATLAB convention: the highest of K bits is D^0"

Rows = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class OctalEncoder:
    """A binary polynomial matrix. Bit i of an entry of `rows` is the coefficient of D^i.

    With `puncture`, `rows` is the mother code. `names` and `standards` are those of the listings that give it, and
    are empty for the canonical encoder. A recursive encoder has a `feedback` polynomial for each row. `framings` says
    what standards add to the linear encoder, or None where that is not recorded.

    >>> encoder = OctalEncoder(((0b1101, 0b0110),))
    >>> encoder.constraint_lengths, encoder.octal(), encoder.octal("lsb")
    ((4,), '13 6', '15 6')
    """

    rows: Rows
    puncture: str | None = None
    is_parity_check: bool = False
    names: tuple[str, ...] = ()
    standards: tuple[str, ...] = ()
    feedback: tuple[int, ...] = ()
    framings: Mapping[str, Framing | None] = field(default_factory=dict, compare=False)
    is_catastrophic: bool = False

    @property
    def constraint_lengths(self) -> tuple[int, ...]:
        """One for each row: its memory plus one."""
        rows = zip(self.rows, self.feedback or repeat(1), strict=False)
        return tuple(max(entry.bit_length() for entry in (*row, feedback)) for row, feedback in rows)

    @property
    def feedback_octal(self) -> str:
        sized = zip(self.feedback, self.constraint_lengths, strict=False)
        return " ".join(f"{int(f'{entry:0{length}b}'[::-1], 2):o}" for entry, length in sized)

    @property
    def lengths_text(self) -> str:
        return " ".join(map(str, self.constraint_lengths))

    @property
    def pattern(self) -> list[list[int]]:
        """The puncturing pattern as [output][step]; empty if there is none."""
        return [list(map(int, row)) for row in self.puncture.split(";")] if self.puncture else []

    @property
    def serial_pattern(self) -> list[int]:
        """The puncturing pattern in the order in which the bits are sent."""
        return [bit for step in zip(*self.pattern, strict=True) for bit in step]

    @property
    def credit(self) -> str:
        """Whose encoder it is: the standards, or else the listings; empty for the canonical one."""
        return "; ".join(self.standards or self.names)

    @property
    def remarks(self) -> list[str]:
        """What one must know before building it."""
        doers = defaultdict(list)
        for standard, framing in self.framings.items():
            if framing is None:
                doers["may invert outputs, which is not recorded"].append(standard)
            for output in (framing or {}).get("inverted", ()):
                doers[f"inverts output {output}"].append(standard)
            if (framing or {}).get("is_tail_biting"):
                doers["uses it tail-biting, with the register started on the frame's last bits"].append(standard)
        warning = ["It is catastrophic as published, so do not build it"] * self.is_catastrophic
        return warning + [f"{name} {deed}" for deed, names in doers.items() for name in names]

    def numbers(self, convention: Literal["matlab", "lsb"] = "matlab") -> Rows:
        if convention == "lsb":
            return self.rows
        sized = zip(self.rows, self.constraint_lengths, strict=True)
        return tuple(tuple(int(f"{entry:0{length}b}"[::-1], 2) for entry in row) for row, length in sized)

    def octal(self, convention: Literal["matlab", "lsb"] = "matlab") -> str:
        return "; ".join(" ".join(f"{number:o}" for number in row) for row in self.numbers(convention))

    def text(self) -> str:
        """Such as "K = 7, octal 171 133, punctured 10;11". Say `CONVENTION` beside it."""
        kind = "parity check in octal" if self.is_parity_check else "octal"
        punctured = f", punctured {self.puncture}" if self.puncture else ""
        return f"K = {self.lengths_text}, {kind} {self.octal()}{punctured}"

    def options(self) -> str:
        """The options with which a command reads this matrix."""
        words = ["--octal", self.octal(), "--constraint-length", self.lengths_text]
        words += ["--puncture", self.puncture] if self.puncture else []
        return shlex.join(words + ["--parity-check"] * self.is_parity_check)


def _packed(matrix: Sequence[Sequence[Sequence[int]]]) -> Rows:
    return tuple(tuple(sum(bit << power for power, bit in enumerate(entry)) for entry in row) for row in matrix)


def canonical_encoder(code: ShownCode) -> OctalEncoder | None:
    """The stored G(D); None unless the code is binary."""
    return OctalEncoder(_packed(code["generator"])) if code["q"] == 2 else None


def _is_catastrophic(rows: Rows) -> bool:
    """Euclid's algorithm on the columns makes the matrix triangular. Its diagonal then has the gcd of the minors."""
    columns = [list(column) for column in zip(*rows, strict=True)]
    for row in range(len(rows)):
        while len(live := sorted((column for column in columns if column[row]), key=lambda c: c[row])) > 1:
            for column in live[1:]:
                shift = column[row].bit_length() - live[0][row].bit_length()
                column[:] = [own ^ other << shift for own, other in zip(column, live[0], strict=True)]
        if live and live[0][row].bit_count() > 1:
            return True
        columns = [column for column in columns if not column[row]]
    return False


def _listed(origin: Origin, k: int) -> OctalEncoder | None:
    details = origin["details"]
    puncture = details.get("puncture")
    if matrix := details.get("mother") or details.get("encoder") or details.get("parity_check"):
        is_catastrophic = "encoder" in details and _is_catastrophic(_packed(details["encoder"]))
        return OctalEncoder(_packed(matrix), puncture, "parity_check" in details, is_catastrophic=is_catastrophic)
    if "octal" not in details:
        return None
    # Schema 0001 kept one row in MATLAB's convention, and did not say when it was a parity check.
    row = tuple(int(word, 8) for word in details["octal"].split())
    return OctalEncoder(OctalEncoder((row,)).numbers(), puncture, k > 1 and not puncture)


def listed_encoders(code: ShownCode) -> list[OctalEncoder]:
    """The distinct matrices that the code's published sources give, those of standards first."""
    found: dict[OctalEncoder, OctalEncoder] = {}
    for origin in code.get("provenance", ()) if code["q"] == 2 else ():
        if origin["family"] == "published" and (matrix := _listed(origin, code["k"])):
            known, standards = found.get(matrix, matrix), origin["details"].get("standard", ())
            found[matrix] = replace(
                known,
                names=tuple(dict.fromkeys([*known.names, origin["reference"]])),
                standards=tuple(dict.fromkeys([*known.standards, *standards])),
                framings={**known.framings, **{name: framing_of(name, origin["details"]) for name in standards}},
            )
    return sorted(found.values(), key=lambda encoder: not encoder.standards)


def generators(code: ShownCode) -> list[OctalEncoder]:
    """The listed encoders that one could build, and then the canonical one. Empty unless the code is binary."""
    encoders = [*listed_encoders(code), canonical_encoder(code)]
    return [encoder for encoder in encoders if encoder and not encoder.is_parity_check and not encoder.is_catastrophic]


def shown_encoder(code: ShownCode) -> OctalEncoder | None:
    """The one generator to show: a standard's, else a source's, else the canonical one. None unless binary."""
    return next(iter(generators(code)), None)
