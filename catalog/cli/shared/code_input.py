"""The options with which a command takes a code or an encoder. A new one is a field here, and one of ReadOptions."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import choose_catalogue, find_anywhere
from catalog.cli.shared.options import count_option
from catalog.formats.stored_encoder import stored_encoder
from catalog.parsing.assembly import Reading
from catalog.parsing.files import read_text
from catalog.parsing.options import CONVENTIONS, ReadOptions, shaped
from catalog.parsing.reading import read_codes
from ingest.algebra.validation import read_name
from ingest.errors import require
from ingest.exercises import ONE_CODE
from ingest.kernels.second_core import compiling_ahead

Text = str | None


def _text(help_text: str, metavar: str = "TEXT") -> Any:
    return typer.Option(metavar=metavar, help=help_text)


class _UncutOptions(ReadOptions):
    cuts_to_block = False


@dataclass(frozen=True)
class CodeInput:
    file: Annotated[Text, typer.Argument(metavar="[FILE]", help="A file of codes, or - for standard input.")] = None
    matrix: Annotated[Text, _text("The matrix itself, such as '1+D^2, 1+D+D^2'.")] = None
    q: Annotated[int | None, typer.Option("--q", help="Field size; by default the one in the text, or 2.")] = None
    modulus: Annotated[Text, _text("Such as x^3+x^2+1; by default Conway's.")] = None
    parity_check: Annotated[bool, typer.Option("--parity-check", help="The matrix is H(D), not G(D).")] = False
    integers: Annotated[bool, typer.Option("--integers", help="An integer's base-p digits give a field element.")] = (
        False
    )
    octal: Annotated[Text, _text("Binary polynomials in octal, such as '171 133'.")] = None
    taps: Annotated[Text, _text("Generators as binary digits, D^0 first, such as '111 101'.")] = None
    hex: Annotated[Text, _text("Generators in hexadecimal, D^0 the lowest bit, such as '0x4f 0x6d'.")] = None
    decimal: Annotated[Text, _text("Generators in decimal, D^0 the lowest bit, such as '79 109'.")] = None
    convention: Annotated[Text, _text(f"Bit order of numbers: {', '.join(CONVENTIONS)}; matlab for --octal.")] = None
    constraint_length: Annotated[Text, _text("Of such numbers: one, or one for each row.", "K")] = None
    generator: Annotated[bool, typer.Option("--generator", help="The matrix is G, whatever it looks like.")] = False
    transpose: Annotated[bool, typer.Option("--transpose", help="Take the columns of the matrix as its rows.")] = False
    exponents: Annotated[bool, typer.Option("--exponents", help="Entries are powers of a, and -1 is zero.")] = False
    cyclic: Annotated[
        int | None, count_option("--cyclic", "The polynomial generates a cyclic code or CRC of this length.", 1)
    ] = None
    circulant: Annotated[
        int | None, count_option("--circulant", "Entries are shifts of circulants of this size, in H.", 1)
    ] = None
    puncture: Annotated[Text, _text("A row for each output, as in '110;101', or one vector.")] = None
    tail_biting: Annotated[
        int | None, count_option("--tail-biting", "The tail-biting block of this many steps.", 1)
    ] = None
    terminate: Annotated[int | None, count_option("--terminate", "The block of this many steps and a tail.", 1)] = None
    matrix_only: Annotated[bool, typer.Option("--matrix-only", help="Read the matrix, and leave the words aside.")] = (
        False
    )
    name: Annotated[Text, _text("A name for the code.")] = None

    @property
    def ways(self) -> list[str]:
        """An option for numbers that has no text of its own says how the file is written."""
        numbers = filter(None, (self.octal, self.taps, self.hex, self.decimal))
        return [*(way for way in (self.file, self.matrix) if way is not None), *numbers]

    def options(self) -> ReadOptions:
        given = {field.name: getattr(self, field.name) for field in fields(ReadOptions)}
        given["octal"] = None if self.octal is None else self.convention or "matlab"
        given |= {key: given[key] is not None for key in ("taps", "hex", "decimal")}
        return ReadOptions(**given)

    def text(self) -> str:
        require(
            len(self.ways) == 1,
            "Give the code in one way: as a FILE, as - for standard input, "
            "--matrix, --octal, --taps, --hex or --decimal.",
        )
        return self.ways[0] if self.file is None else read_text(self.file)

    def read(self, as_json: bool, *, is_about_code: bool = True) -> list[Reading]:
        """All the codes or an error, so that nothing is done with a file that has a bad entry."""
        readings = read_codes(self.text(), self.options())
        for reading in readings:
            echo(reading, as_json, is_about_code=is_about_code)
        return readings


class _UncutInput(CodeInput):
    def options(self) -> ReadOptions:
        return _UncutOptions(**vars(super().options()))


def echo(reading: Reading, as_json: bool, *, is_about_code: bool = True) -> None:
    """What was read. A command that works on the encoder has no use for the notes on how that differs from its code."""
    if reading.rows is not None:
        (output.say if as_json else output.show)(reading.report())
    is_warned_later = reading.code.input_catastrophic and not as_json
    has_notes = is_about_code and not is_warned_later
    output.say(*reading.ledger, *(note for note in reading.notes if has_notes or not note.endswith(reading.code.notes)))


def takes_code(command: Callable[..., None]) -> Callable[..., None]:
    """Shows typer the fields of CodeInput in place of the command's first parameter, which gets them as one."""
    shared = inspect.signature(CodeInput).parameters
    own = list(inspect.signature(command).parameters.values())[1:]
    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (*shared.values(), *own)]

    @wraps(command)
    def with_options(**options: Any) -> None:
        with compiling_ahead(*ONE_CODE):
            command(CodeInput(**{key: options.pop(key) for key in shared}), **options)

    vars(with_options)["__signature__"] = inspect.Signature(parameters)
    with_options.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_options


StoredLabel = Annotated[
    str | None, typer.Option("--label", metavar="LABEL", help="A stored code's label, or a part of its name.")
]
_WITH_LABEL = ("puncture", "tail_biting", "terminate", "name")


def _stored(given: CodeInput, label: str, db: Path | None, example: bool) -> Reading:
    for field in fields(given):
        option = "the FILE" if field.name == "file" else f"--{field.name.replace('_', '-')}"
        is_absent = field.name in _WITH_LABEL or getattr(given, field.name) is field.default
        require(is_absent, f"--label names a stored code. Leave out {option}.")
    stored = find_anywhere(choose_catalogue(db, example), label)[0]
    mother = stored_encoder(stored, label)
    require(not mother.pattern or given.puncture is None, "That code is punctured already. Leave out --puncture.")
    code, encoder = shaped(mother, given.options())
    is_changed = (given.puncture, given.tail_biting, given.terminate) != (None, None, None)
    return Reading(replace(code, name=read_name(given.name) or "from " * is_changed + stored["label"]), encoder)


def read_or_find(
    given: CodeInput, label: str | None, db: Path | None, example: bool, as_json: bool, *, is_about_code: bool = False
) -> list[Reading]:
    """The codes that were given, or the stored one that `label` names."""
    if label is None:
        require(given.ways, "Give the code: as a FILE, as - for standard input, --matrix, --octal or --label.")
        return given.read(as_json, is_about_code=is_about_code)
    reading = _stored(given, label, db, example)
    for note in reading.code.notes if is_about_code else ():
        output.say(note)
    return [reading]


def read_uncut(given: CodeInput, label: str | None, db: Path | None, example: bool, as_json: bool) -> list[Reading]:
    """As `read_or_find`, but --tail-biting and --terminate are left to the caller. A Code holds no long frame."""
    return read_or_find(_UncutInput(**vars(given)), label, db, example, as_json)
