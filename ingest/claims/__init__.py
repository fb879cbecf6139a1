"""The papers' printed statements, as data in printed/FAMILY.toml, and the audit that recomputes them.

A subject is one code or matrix: its `reference`, `title` and field `q`; a `recipe` for the family's
builder, a printed matrix, or both; and under `printed` what the paper says of it. No verdict is stored here.

Three more tables are keyed like `printed`, and matter only for a statement that fails as the catalogue reads it:
`convention` describes the paper's own definition, `misprint` proposes a correction, and `note` adds a remark.
"""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any, Required, TypedDict

from ingest.job import AuditArguments, Job
from ingest.results import Arguments, MatrixJson

# Part of a job's key, so that a catalogue repeats the audits that it finished under earlier rules.
_EDITION = 2


class Correction(TypedDict, total=False):
    """`meant` says it in words. The statement is checked again with another `value`, on other `generator_powers`,
    or on what the subject's recipe builds with the changes in `recipe`. `check` names a check to make in its place.
    """

    meant: Required[str]
    value: Any
    recipe: Arguments
    generator_powers: MatrixJson
    check: str


class PrintedSubject(TypedDict, total=False):
    """`printed` maps the name of a check to the paper's value, whose form is that check's own."""

    reference: Required[str]
    title: Required[str]
    q: Required[int]
    printed: Required[dict[str, Any]]
    recipe: Arguments
    convention: dict[str, str]
    misprint: dict[str, Correction]
    note: dict[str, str]
    same_as: str
    has_code: bool
    generator: MatrixJson
    parity_check: MatrixJson
    generator_powers: MatrixJson
    block_generator: list[list[int]]
    blocks: int
    unit_factor: int


@cache
def printed_subjects(family: str) -> list[PrintedSubject]:
    """`same_as` borrows the recipe of an earlier subject."""
    path = Path(__file__).parent / "printed" / f"{family}.toml"
    subjects: list[PrintedSubject] = tomllib.loads(path.read_text("utf-8"))["subject"] if path.exists() else []
    recipes = {subject["reference"]: subject.get("recipe", {}) for subject in subjects}
    for subject in subjects:
        subject.setdefault("title", "")
        if "same_as" in subject:
            subject["recipe"] = recipes[subject["same_as"]]
    return subjects


def audit_job(family: str, reference: str, title: str, budget: float, *, is_retry: bool = False) -> Job:
    """A retry has its budget in its key, so another budget repeats it."""
    arguments = AuditArguments(reference=reference, title=title, edition=_EDITION)
    if is_retry:
        arguments["budget"] = budget
    return Job("audit", family, arguments, budget)
