"""Gets text from a file or from standard input, however it was saved, and the values of a JSON text."""

import codecs
import json
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from ingest.errors import InputError, require
from ingest.limits import MAX_FILE_BYTES, MAX_TEXT_BYTES

# UTF-32 goes first: its little-endian mark starts with that of UTF-16.
_MARKS = [(getattr(codecs, f"BOM_UTF{bits}_{end}"), f"utf-{bits}") for bits in (32, 16) for end in ("LE", "BE")]

# Windows' code pages agree on the other high bytes, which are dashes, quotes and the like.
_LETTER = rb"(?![\x85\x91-\x97\x99\xa0\xa9\xae\xb0\xb1\xb7])[\x80-\xff]"
_WORD = re.compile(rb"(?<![-+*^])(?:[A-Za-z]|%b){3,}+(?![+*^])" % _LETTER)
_SHORT_WORD = re.compile(rb"(?:^|(?<=w ))(?:[A-Za-z]|%b){1,2}(?= w| ?$)" % _LETTER)
_BETWEEN_VALUES = re.compile(r"\s*")


def _is_safe_in_any_code_page(line: bytes) -> bool:
    """A file does not name its code page, so a letter of one may stand only in a comment or among words."""
    words = _WORD.sub(b"w", outside := re.split(rb"#|%|//", line)[0])
    is_json = re.search(rb'"\s*:', line)
    return not is_json and not re.search(_LETTER, _SHORT_WORD.sub(b"", words) if words != outside else words)


def decode(data: bytes) -> str:
    """Text with Unix line ends, from UTF-8, UTF-16, UTF-32 or a legacy code page."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        if encoding == "utf-8" and b"\0" not in data and len(data) <= MAX_TEXT_BYTES:
            lines = enumerate(data.splitlines(), 1)
            line = next((at for at, each in lines if not each.isascii() and not _is_safe_in_any_code_page(each)), 0)
        require(not line, f"Line {line} is not {encoding.upper()} text. Save the file as UTF-8.")
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def require_characters(text: str) -> None:
    """A lone surrogate cannot be printed or stored, not even in a message."""
    if found := re.search("[\ud800-\udfff]", text):
        raise InputError(f"The input holds {found[0]!a}, which is not text. Remove it, or save the text as UTF-8.")


def is_database(source: str) -> bool:
    if Path(source).is_file():  # a pipe must not lose its first bytes
        with suppress(OSError), Path(source).open("rb") as file:
            return file.read(15) == b"SQLite format 3"
    return False


def read_text(source: str, wanted: str = "a code") -> str:
    """`-` is standard input."""
    try:
        if source == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with Path(source).open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror}. Give a file, or - for standard input.") from None
    require(len(data) <= MAX_FILE_BYTES, f"The input is past the limit of {MAX_FILE_BYTES >> 20} MB. Split it.")
    text = decode(data)
    require(text.strip(), f"{'Standard input' if source == '-' else source} is empty. Give {wanted}.")
    return text


def _number(text: str) -> int | float:
    """Numerical programs write 1 as 1.0."""
    return int(value) if (value := float(text)).is_integer() and abs(value) < 2**53 else value


def read_json(text: str) -> list[Any]:
    """Every top-level value, with arrays of objects opened up."""
    values: list[Any] = []
    decoder, position = json.JSONDecoder(parse_float=_number), 0
    while (blank := _BETWEEN_VALUES.match(text, position)) and blank.end() < len(text):
        try:
            value, position = decoder.raw_decode(text, blank.end())
            written = json.dumps(value, ensure_ascii=False) if "\\u" in text[blank.end() : position] else ""
        except json.JSONDecodeError as error:
            raise InputError(f"Line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}).") from None
        except (RecursionError, ValueError):
            raise InputError("The JSON nests too deeply, or holds a number far too long for a code.") from None
        require_characters(written)
        is_collection = isinstance(value, list) and (not value or any(isinstance(item, dict) for item in value))
        values.extend(value if is_collection else [value])
    return values
