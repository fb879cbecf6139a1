"""The `catalog` command. `catalog NAME` is the function NAME in NAME.py, with _ for -. Only that is imported."""

import ast
import atexit
import gc
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from catalog import __version__
from catalog.cli.shared.output import say, show
from ingest.errors import InputError, NotFoundError

GROUPS = {
    "Look codes up": ("best", "show", "profiles", "smallest-fields", "claims", "export"),
    "Work on your own codes": ("certify", "spectrum", "puncture", "construct", "add"),
    "Put a code to work": ("crc", "stream", "simulate"),
    "Build a catalogue": ("ingest", "families", "search", "derive", "refine", "merge", "upgrade"),
    "Check a catalogue": ("verify", "repeat"),
    "Put it on the web": ("serve", "publish"),
}
COMMANDS = tuple(name for names in GROUPS.values() for name in names)


class _Program(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for title, names in GROUPS.items():
            with formatter.section(title):
                summaries = ((_summary(name) or "").partition("\n\n")[0] for name in names)
                formatter.write_dl([(name.ljust(15), text) for name, text in zip(names, summaries, strict=True)])


def _show_version(is_asked: bool) -> None:
    if is_asked:
        show(f"catalog {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """A database of certified convolutional and block codes. Start with `catalog best --q 2 --n 2`."""


def _summary(name: str) -> str | None:
    """A command's docstring, without the second that importing its module can take."""
    name = name.replace("-", "_")
    statements = ast.parse(Path(__file__).with_name(f"{name}.py").read_text("utf-8")).body
    return ast.get_docstring(next(s for s in statements if isinstance(s, ast.FunctionDef) and s.name == name))


def make_app(names: Sequence[str] = COMMANDS) -> typer.Typer:
    """The program with these commands. With none, it can only list them."""
    program = typer.Typer(
        cls=_Program,
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in names:
        module = import_module(f"{__name__}.{name.replace('-', '_')}")
        program.command(name, **getattr(module, "SETTINGS", {}))(getattr(module, name.replace("-", "_")))
    for name in () if names else COMMANDS:
        program.command(name)(lambda: None)
    return program


def _wanted(words: Sequence[str]) -> list[str]:
    first = next((word for word in words if word != "--"), None)
    return [first] if first in COMMANDS else []


def _with_empty_values(words: Sequence[str]) -> list[str]:
    """`FILE --hex` says how the file is written. typer has no option whose value may be left out."""
    takes_code = _wanted(words) in ([name] for name in ("certify", "add", "spectrum", "puncture", "crc", "simulate"))
    return [
        f"{word}="
        if takes_code and word in ("--octal", "--taps", "--hex", "--decimal") and after.startswith("--")
        else word
        for word, after in zip(words, [*words[1:], "--"], strict=False)
    ]


def __getattr__(name: str) -> typer.Typer:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return make_app()


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


def main(arguments: list[str] | None = None) -> None:
    """Exits with 0 when done, 1 when nothing was found or a check failed, and 2 on bad input."""
    # No BLAS routine is used, and its threads would cost start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and a query is mostly imports.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)  # or Python spends a second taking numba apart
    notices = logging.getLogger("ingest")
    notices.handlers, notices.propagate = [_Notices()], False
    notices.setLevel(logging.INFO)
    try:
        try:
            words = _with_empty_values(sys.argv[1:] if arguments is None else arguments)
            make_app(_wanted(words))(words, prog_name="catalog")
        finally:
            sys.stdout.flush()  # here a failure can still be explained
    except NotFoundError as error:
        say(str(error))
        sys.exit(1)
    except InputError as error:
        say(f"Error: {error}")
        sys.exit(2)
    except KeyboardInterrupt:  # while the command was still loading
        sys.exit(130)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            say(f"Error: {error.filename or 'the output'} failed: {error.strerror}. Check the path and the disk.")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python would fail again, flushing at exit
        sys.exit(2)
