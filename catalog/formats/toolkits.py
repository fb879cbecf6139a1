"""A binary code for the toolkits of communications engineers, each in its own bit order and within its limits."""

import json
from collections.abc import Callable, Iterable
from typing import NamedTuple

from catalog.formats.octal import OctalEncoder, generators, listed_encoders
from catalog.formats.scripts import script
from catalog.store.schema.rows import ShownCode
from ingest.limits import MAX_LENGTH

_FRAME_STEPS = 120
# IT++ fills tables of 9 bytes for each of the 2^K branches, even if it is only to encode.
_ITPP_BRANCH_BYTES, _ITPP_LARGE_LENGTH = 9, 24
_LOWEST_FIRST = "The lowest bit of a polynomial is the coefficient of D^0."
_COMMPY_OVERFLOW = (
    "# Under NumPy 2, CommPy 0.8's own function overflows on 8 or more bits of state or output.",
    "convcode.bitarray2dec = lambda bits: sum(int(bit) << place for place, bit in enumerate(bits[::-1]))",
    "",
)


class Toolkit(NamedTuple):
    """`lines` writes an encoder that is within the limits. `max_pattern` counts the bits of a puncturing pattern."""

    title: str
    comment: str
    lines: Callable[[OctalEncoder], list[str]]
    max_length: int
    max_outputs: int = MAX_LENGTH
    has_one_input: bool = False
    has_block_codes: bool = False
    max_pattern: int | None = None
    max_branch_bits: int | None = None

    def _obstacle(self, encoder: OctalEncoder) -> str | None:
        lengths, outputs, bits = encoder.constraint_lengths, len(encoder.rows[0]), len(encoder.serial_pattern)
        if max(lengths) == 1 and not self.has_block_codes:
            return "takes no block codes"
        if self.has_one_input and len(lengths) > 1:
            return f"takes only encoders of rate 1/n, and this one has rate {len(lengths)}/{outputs}"
        if max(lengths) > self.max_length:
            return f"takes constraint lengths up to {self.max_length}, and this code has K = {max(lengths)}"
        if outputs > self.max_outputs:
            return f"takes up to {self.max_outputs} outputs, and this code has {outputs}"
        if self.max_branch_bits and sum(lengths) > self.max_branch_bits:
            return (
                f"lists every branch of the trellis: 2^{sum(lengths)} here, past our limit of 2^{self.max_branch_bits}"
            )
        if bits and self.max_pattern == 0:
            return f"has no puncturing, and this code is {encoder.octal()} punctured by {encoder.puncture}"
        if self.max_pattern and bits > self.max_pattern:
            return f"takes puncturing patterns of up to {self.max_pattern} bits, and this one has {bits}"
        return None

    def refusal(self, code: ShownCode) -> str | None:
        """Why no encoder of the code fits, if none does."""
        obstacles = [self._obstacle(encoder) for encoder in generators(code)] or ["takes only binary codes"]
        return f"{self.title} {obstacles[0]}." if all(obstacles) else None

    def write(self, code: ShownCode) -> str:
        encoder = next(encoder for encoder in generators(code) if not self._obstacle(encoder))
        whose = f"The encoder of {json.dumps(encoder.credit)}" if encoder.credit else "The minimal encoder"
        remarks = [f"Left out here: {json.dumps(remark)}" for remark in encoder.remarks]
        if any(listed.is_catastrophic for listed in listed_encoders(code)):
            remarks.append("A published encoder of this code is catastrophic. This one is not.")
        comments = (f"{self.comment} {line}" for line in (whose, *remarks))
        return script(code, self.comment, *comments, *self.lines(encoder))


def _literals(numbers: Iterable[int], prefix: str) -> str:
    return ", ".join(f"{prefix}{number:o}" for number in numbers)


def _python_rows(encoder: OctalEncoder) -> str:
    return "[" + ", ".join(f"[{_literals(row, '0o')}]" for row in encoder.numbers("lsb")) + "]"


def _komm(encoder: OctalEncoder) -> list[str]:
    memory = max(encoder.constraint_lengths) - 1
    if not memory and not encoder.pattern:
        return ["import komm", "", f"code = komm.BlockCode(generator_matrix={list(map(list, encoder.rows))})"]
    lines = ["import komm", "", f"# {_LOWEST_FIRST}"]
    if not encoder.pattern:
        return [*lines, f"code = komm.ConvolutionalCode({_python_rows(encoder)})"]
    period = len(encoder.pattern[0])
    steps = _FRAME_STEPS + -(_FRAME_STEPS + memory) % period
    return [
        *lines,
        f"mother = komm.ConvolutionalCode({_python_rows(encoder)})",
        f"# komm punctures frames. num_blocks + {memory} must be a multiple of {period}.",
        f"code = komm.TerminatedConvolutionalCode(mother, num_blocks={steps}, puncturing_matrix={encoder.pattern})",
    ]


def _commpy(encoder: OctalEncoder) -> list[str]:
    coded = 'convcode.conv_encode(np.asarray(bits), trellis, "cont")'
    is_wide = max(sum(encoder.constraint_lengths) - len(encoder.rows), len(encoder.rows[0])) >= 8
    return [
        "import numpy as np",
        "from commpy.channelcoding import convcode",
        "",
        *(_COMMPY_OVERFLOW if is_wide else ()),
        f'# {_LOWEST_FIRST} CommPy calls that "MSB".',
        f"memory = np.array({[length - 1 for length in encoder.constraint_lengths]})",
        f'trellis = convcode.Trellis(memory, np.array({_python_rows(encoder)}), polynomial_format="MSB")',
        *([f"pattern = np.array({encoder.serial_pattern})"] if encoder.pattern else []),
        "",
        "",
        "def encode(bits):",
        f"    return convcode.puncturing({coded}, pattern)" if encoder.pattern else f"    return {coded}",
    ]


def _itpp(encoder: OctalEncoder) -> list[str]:
    (row,), (length,) = encoder.numbers("matlab"), encoder.constraint_lengths
    pattern = "; ".join(" ".join(map(str, output)) for output in encoder.pattern)
    size = f"// IT++ tabulates all 2^{length} branches, which takes about {_ITPP_BRANCH_BYTES << length >> 20:,} MB."
    return [
        "#include <itpp/itcomm.h>",
        "",
        *([size] if length > _ITPP_LARGE_LENGTH else []),
        f"using Code = itpp::{'Punctured_' if pattern else ''}Convolutional_Code;",
        "",
        "inline void configure(Code &code) {",
        f"    // The highest of a polynomial's {length} bits is the coefficient of D^0.",
        f"    const int generators[] = {{{_literals(row, '0')}}};",
        f"    code.set_generator_polynomials(itpp::ivec(generators, {len(row)}), {length});",
        *([f'    code.set_puncture_matrix(itpp::bmat("{pattern}"));'] if pattern else []),
        "}",
    ]


def _gnuradio(encoder: OctalEncoder) -> list[str]:
    (row,), (length,) = encoder.numbers("lsb"), encoder.constraint_lengths
    pattern = "".join(map(str, encoder.serial_pattern)) or "11"  # which stands for no puncturing at any rate
    frame = _FRAME_STEPS * (len(encoder.pattern[0]) if encoder.pattern else 1)
    lines = ["from gnuradio import fec", "", f"# {_LOWEST_FIRST}"]
    if length > 8:
        lines.append("# Older releases of cc_encoder keep only 8 bits of the register, and encode this code wrongly.")
    if (length, len(row)) != (7, 2):
        lines.append("# cc_decoder cannot decode it: that takes only K = 7 at rate 1/2.")
    for standard, framing in encoder.framings.items():
        if inverted := (framing or {}).get("inverted"):
            signed = [-poly if output in inverted else poly for output, poly in enumerate(row, 1)]
            lines.append(f"# For {json.dumps(standard)}, take polys = {signed}: a minus inverts that output.")
        if (framing or {}).get("is_tail_biting"):
            lines.append(f"# For {json.dumps(standard)}, take fec.CC_TAILBITING in place of fec.CC_STREAMING.")
    return [
        *lines,
        f"polys = {list(row)}",
        f"frame_bits = {frame}",
        f"encoder = fec.cc_encoder_make(frame_bits, {length}, {len(row)}, polys, 0, fec.CC_STREAMING, False)",
        f'block = fec.extended_encoder(encoder, threading=None, puncpat="{pattern}")',
    ]


def _libcorrect(encoder: OctalEncoder) -> list[str]:
    (row,), (length,) = encoder.numbers("lsb"), encoder.constraint_lengths
    return [
        "#include <correct.h>",
        "",
        *(["// Only encode with this: for K < 4, libcorrect's decoder writes out of bounds."] if length < 4 else []),
        f"// {_LOWEST_FIRST}",
        f"static const correct_convolutional_polynomial_t polynomials[] = {{{_literals(row, '0')}}};",
        "",
        "correct_convolutional *create_code(void) {",
        f"    return correct_convolutional_create({len(row)}, {length}, polynomials);",
        "}",
    ]


# The limits are those of each toolkit's integer types, but for the size of CommPy's tables.
KOMM = Toolkit("komm", "#", _komm, max_length=63, has_block_codes=True)
COMMPY = Toolkit("CommPy", "#", _commpy, max_length=63, max_outputs=63, max_branch_bits=20)
ITPP = Toolkit("IT++", "//", _itpp, max_length=30, max_outputs=31, has_one_input=True)
GNURADIO = Toolkit("GNU Radio", "#", _gnuradio, max_length=31, has_one_input=True, max_pattern=31)
LIBCORRECT = Toolkit("libcorrect", "//", _libcorrect, max_length=15, max_outputs=8, has_one_input=True, max_pattern=0)
