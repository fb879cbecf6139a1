"""Results go to stdout, and everything else to stderr."""

import json
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import NoReturn, TypeVar

import typer

from catalog.formats.plain_text import aligned as aligned

Row = TypeVar("Row", bound=Mapping[str, object])

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def _harmless(text: str) -> str:
    """Users' text must not steer the terminal."""
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def show(text: str = "") -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print(_harmless(text).encode(encoding, "replace").decode(encoding))


def show_json(result: Mapping[str, object]) -> None:
    print(json.dumps(dict(result)))


def show_rows(
    results: Sequence[Row],
    header: Sequence[str],
    layout: Callable[[Row], Sequence[object]],
    as_json: bool,
) -> None:
    if as_json:
        for result in results:
            show_json(result)
    else:
        show(aligned([header, *map(layout, results)]))


def say(*lines: str | None) -> None:
    for line in filter(None, lines):
        print(_harmless(line), file=sys.stderr)


def fail(text: str) -> NoReturn:
    """Nothing was found, or a check failed."""
    say(text)
    raise typer.Exit(1)
