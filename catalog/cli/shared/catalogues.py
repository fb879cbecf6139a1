"""Chooses the catalogue that a command works on, finds a code in it by label or name, and stores codes there."""

import os
import shlex
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from catalog.catalogue import Catalog
from catalog.cli.shared import output
from catalog.cli.shared.options import DEFAULT_DB
from catalog.resources import example_catalogue
from catalog.store.reading.names import closest_named, fitting_name, matching
from catalog.store.schema.stored_code import ConflictError, StoredCode
from ingest.errors import InputError
from ingest.results import Entry

_MAX_OTHERS = 5
ReadDb = Annotated[
    Path | None,
    typer.Option("--db", envvar="CATALOG_DB", help=f"The catalogue file; else {DEFAULT_DB}, else the shipped one."),
]
Example = Annotated[bool, typer.Option("--example", help="Answer from the shipped example catalogue.")]


@dataclass(frozen=True)
class ChosenCatalogue:
    """`path` is None for the shipped catalogue."""

    catalog: Catalog
    path: Path | None

    @property
    def db_option(self) -> str:
        """What a suggested command needs in order to use the same file. None ever writes to the shipped one."""
        return "" if self.path in (None, DEFAULT_DB) else f" --db {shlex.quote(str(self.path))}"


def choose_catalogue(db: Path | None, example: bool) -> ChosenCatalogue:
    """A catalogue that was named must exist: a mistyped path should not get another file's answers."""
    if example:
        output.say("From the shipped example catalogue.")
    elif db is not None or os.path.lexists(DEFAULT_DB):
        return ChosenCatalogue(Catalog(db or DEFAULT_DB), db or DEFAULT_DB)
    else:
        output.say(f"There is no {DEFAULT_DB} here, so this is from the shipped example catalogue.")
    return ChosenCatalogue(Catalog.example(), None)


def begin_from_example(db: Path) -> None:
    """Unless there is a catalogue, or another was named."""
    if db == DEFAULT_DB and not os.path.lexists(db):
        output.say(f"There is no {db} here, so it begins as a copy of the shipped example catalogue.")
        try:
            Path(shutil.copyfile(example_catalogue(), f"{db}.partial")).replace(db)
        except OSError as error:
            raise InputError(f"{db} cannot be made: {error.strerror}. Work in another folder.") from None


def _matches(catalog: Catalog, label: str) -> list[StoredCode]:
    with catalog.database.reading() as connection:
        found = matching(connection, label)
    closest = closest_named(found, label.strip())
    if len(closest) == 1 and (others := [code for code in found if code is not closest[0]]):
        rows = [(code["label"], fitting_name(code, label)) for code in others[:_MAX_OTHERS]]
        more = f"  and {len(others) - _MAX_OTHERS} more" if others[_MAX_OTHERS:] else None
        output.say(f"Other codes answer to {label} too:", output.aligned(rows, "  "), more)
    return closest


def _only(found: list[StoredCode], label: str, where: Path | None) -> StoredCode:
    if not found:
        name = where or "The example catalogue"
        output.fail(f"{name} has no code labelled or named {label}. Try a shorter part of the name, or `catalog best`.")
    if len(found) > 1:
        listed = output.aligned([(code["label"], code["name"] or "") for code in found], "  ")
        output.fail(f"Several codes have {label} in a name. Give one of these labels:\n{listed}")
    return found[0]


def find_code(db: Path, label: str) -> StoredCode:
    return _only(_matches(Catalog(db), label), label, db)


def find_anywhere(source: ChosenCatalogue, label: str) -> tuple[StoredCode, ChosenCatalogue]:
    """The code and where it was found: in the source or, failing that, in the shipped catalogue."""
    found = _matches(source.catalog, label)
    if not found and source.path:
        with suppress(InputError):  # the user's catalogue has answered, whatever state the shipped one is in
            shipped = ChosenCatalogue(Catalog.example(), None)
            if found := _matches(shipped.catalog, label):
                output.say(f"{source.path} has no such code, so this is from the shipped example catalogue.")
                source = shipped
    return _only(found, label, source.path), source


def store_entries(db: Path, entries: list[Entry]) -> list[str]:
    try:
        return Catalog(db, create=True).add_entries(entries)
    except ConflictError as conflict:
        output.fail(f"Contradiction in {conflict}")
