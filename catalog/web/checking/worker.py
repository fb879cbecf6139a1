"""Reads a request on each line of its input, and answers with a line of JSON."""

import json
import os
import re
import shlex
import sys
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from numba.core import event

from catalog.catalogue import Catalog
from catalog.formats.matches import match_text
from catalog.formats.reports import catastrophe_text
from catalog.parsing.assembly import Reading
from catalog.parsing.options import ReadOptions
from catalog.parsing.reading import read_codes
from catalog.refereeing.standing import BestKnown
from catalog.store.file.connections import StorageError
from catalog.store.reading.names import octal_generators
from catalog.web.checking import queue
from ingest.certify import certify
from ingest.errors import InputError, require
from ingest.limits import SPECTRUM_TERMS
from ingest.spectra.encoder import Encoder
from ingest.spectra.events import encoder_spectrum

_TYPES = {field.name: str(field.type) for field in fields(ReadOptions)}
_NUMBERS = ("octal", "taps", "hex", "decimal")
_OPTION = re.compile(r"(?:^|(?<=\s))--[a-z]")
_FOR_TABLES = ", or several as a table with a header"
_LENGTH = re.compile(r"\s*[Kk] *= *(\d+)")


def split_options(pasted: str) -> tuple[str, ReadOptions]:
    """The options of `catalog certify` may follow the code. Numbers alone, such as (171, 133), are octal."""
    start = found.start() if (found := _OPTION.search(pasted)) else len(pasted)
    text, given = pasted[:start].replace("\r\n", "\n"), dict[str, Any]()
    try:
        words = shlex.split(pasted[start:])
    except ValueError:
        raise InputError("A quotation mark among the options is never closed. Close it.") from None
    while words:
        option, _, value = words.pop(0).partition("=")
        name = option.removeprefix("--").replace("-", "_")
        require(
            option[:2] == "--" and name in (*_TYPES, "matrix"), f"There is no option {option[:40]} here. Remove it."
        )
        is_flag = _TYPES.get(name) == str(bool) and name not in _NUMBERS
        value = value or (words.pop(0) if words and not is_flag and not words[0].startswith("--") else "")
        if name in (*_NUMBERS, "matrix"):
            require(not (value and text.strip()), f"Give the code once: in the box, or after {option}.")
            text, given = value or text, given | ({} if name == "matrix" else {name: True})
        elif "int" in _TYPES[name]:
            require(re.fullmatch("[0-9]{1,9}", value), f"Give {option} a whole number.")
            given[name] = int(value)
        else:
            require(is_flag != bool(value), f"{option} takes {'no' if is_flag else 'a'} value. Correct it.")
            given[name] = value or True
    generators = [] if {"q", "circulant", *_NUMBERS} & set(given) else octal_generators(text)
    if is_bare := any(set(f"{number:o}") - {"0", "1"} for number in generators):
        if length := _LENGTH.match(text):
            given.setdefault("constraint_length", length[1])
        text = " ".join(f"{number:o}" for number in generators)
    if given.get("octal") or is_bare:
        given["octal"] = given.get("convention", "matlab")
    return text, ReadOptions(**given)


def _packed(bits: Any) -> int:
    return sum(int(bit) << power for power, bit in enumerate(bits))


def _for_engineers(encoder: Encoder) -> dict[str, object]:
    """The encoder as it was given, on which the bit errors depend."""
    feedback = list(map(_packed, encoder.denominators)) if encoder.denominators is not None else []
    found: dict[str, object] = {
        "rows": [list(map(_packed, row.T)) for row in encoder.numerators],
        "feedback": feedback if encoder.is_recursive else [],
        "puncture": ";".join("".join(map(str, row)) for row in encoder.pattern or ()) or None,
    }
    try:
        counts = encoder_spectrum(encoder, SPECTRUM_TERMS, queue.BUDGET_SECONDS)
    except InputError as error:
        return found | {"missing": str(error).replace("; raise --budget", "")}
    return found | {"counts": [counts.free_distance, counts.events, counts.bit_errors, counts.inputs]}


def _reading(pasted: str) -> Reading:
    text, options = split_options(pasted)
    require(text.strip(), "There is no code. Paste one, such as 1+D^2, 1+D+D^2.")
    readings = read_codes(text, options)
    require(len(readings) == 1, f"The text holds {len(readings)} codes. Give one at a time.")
    return readings[0]


def examine(text: str, catalogue: str) -> queue.Answer:
    reading, best_known = _reading(text), BestKnown({"this catalogue": Catalog(Path(catalogue))})
    code = reading.code
    certificate = certify(code, queue.BUDGET_SECONDS, threads=1).to_dict()
    recognition = best_known.recognise(code, certificate)
    return {
        "read": reading.report() if reading.rows else "Read as JSON.",
        "warning": catastrophe_text(code),
        "notes": [note for note in reading.notes if not (code.input_catastrophic and note in code.notes)],
        "ignored": reading.ignored,
        "code": certificate,
        "comparison": best_known.compare(certificate),
        "matches": [[match.stored["label"], match_text(match)] for match in recognition.matches],
        "is_compared": recognition.is_complete,
        "encoder": _for_engineers(reading.encoder) if code.q == 2 and code.degree else None,
    }


class _Compiling(event.Listener):  # type: ignore[misc]
    """Stops the server's clock meanwhile."""

    depth = 0

    def on_start(self, _event: Any) -> None:
        self.depth += 1
        print(queue.PREPARING, end="", flush=True)

    def on_end(self, _event: Any) -> None:
        self.depth -= 1
        print(queue.PREPARING if self.depth else queue.WORKING, end="", flush=True)


def _limit_process() -> None:
    if sys.platform != "win32":
        import resource

        os.nice(10)
        with suppress(ValueError, OSError):  # a lower limit holds already
            resource.setrlimit(resource.RLIMIT_DATA, (queue.MAX_MEGABYTES << 20,) * 2)


def main() -> None:
    _limit_process()
    event.register("numba:compile", _Compiling())
    for line in sys.stdin:
        print(queue.WORKING, end="", flush=True)
        try:
            answer = examine(**json.loads(line))
        except StorageError:
            answer = {"problem": "The catalogue cannot be read just now.", "status": 503}
        except InputError as error:
            answer = {"problem": str(error).replace(_FOR_TABLES, ". `catalog certify` takes a table"), "status": 400}
        except MemoryError:
            answer = queue.TOO_LARGE
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    with suppress(BrokenPipeError):  # the server has gone
        main()
