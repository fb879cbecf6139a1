"""The folder of a published site. A list in it names the files that we wrote, and no other file is ever touched."""

import json
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ingest.errors import InputError, require

MANIFEST, _DRAFT, _LOCK = ".catalog-site.json", ".catalog-draft", ".catalog-lock"


def _written_before(folder: Path) -> set[str]:
    if all(path.name == _LOCK for path in folder.iterdir()):
        return set()
    with suppress(OSError, ValueError, TypeError, KeyError):
        return set(map(str, json.loads((folder / MANIFEST).read_text("utf-8"))["files"]))
    raise InputError(f"{folder} holds files that `catalog publish` did not write. Name a new or empty folder.")


def _note(folder: Path, names: set[str]) -> None:
    (partial := folder / _DRAFT / MANIFEST).write_text(json.dumps({"files": sorted(names)}, indent=0), "utf-8")
    partial.replace(folder / MANIFEST)


def _is_inside(folder: Path, name: str) -> bool:
    """The list is a file like any other, and a link may lead out of the folder."""
    return (folder / name).parent.resolve().is_relative_to(folder.resolve()) and ".." not in Path(name).parts


def _move_in(folder: Path, before: set[str]) -> None:
    draft = folder / _DRAFT
    names = {path.relative_to(draft).as_posix() for path in draft.rglob("*") if path.is_file()}
    for name in sorted(names):
        is_free = name in before or not ((folder / name).exists() or (folder / name).is_symlink())
        require(is_free and _is_inside(folder, name), f"{folder / name} is not ours to replace. Move it away.")
    _note(folder, before | names)  # so that an interrupted run can be repeated
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).replace(folder / name)
    for name in (name for name in before - names if _is_inside(folder, name)):
        with suppress(OSError):  # a folder that is not empty stays
            (folder / name).unlink(missing_ok=True)
            for parent in Path(name).parents[:-1]:
                (folder / parent).rmdir()
    _note(folder, names)


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """SQLite's lock works on every system, and ends with the process that holds it."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _LOCK).touch()  # so that a folder which cannot be written is not taken for a locked one
    with closing(sqlite3.connect(folder / _LOCK, timeout=0)) as lock:
        try:
            lock.execute("pragma journal_mode = off")
            lock.execute("begin exclusive")
        except sqlite3.OperationalError:
            raise InputError(f"Another `catalog publish` is writing {folder}. Run this when it has finished.") from None
        try:
            yield
        finally:
            with suppress(OSError):  # Windows keeps a file that is open
                (folder / _LOCK).unlink()


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """An empty folder to write the site in. It replaces the old site only once it is whole."""
    require(folder.is_dir() or not folder.exists(), f"{folder} is a file. Name a new or empty folder.")
    with _alone_in(folder):
        before, draft = _written_before(folder), folder / _DRAFT
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(parents=True)
        try:
            _note(folder, before)
            yield draft
            _move_in(folder, before)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
