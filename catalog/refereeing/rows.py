"""Reads the codes that are to be reviewed: one, a table of them, or JSON. A bad row loses no other."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby, islice
from typing import Any, NamedTuple

from catalog.parsing.assembly import Reading
from catalog.parsing.files import read_json
from catalog.parsing.options import ReadOptions
from catalog.parsing.reading import read_codes
from catalog.refereeing.claims import check_claimed
from catalog.refereeing.columns import NOTHING, Column, claims_of, column_of, numbers_of
from catalog.refereeing.layouts import Line, layouts
from ingest.errors import InputError, require

MAX_ROWS = 10_000
_LINES_BEFORE_A_HEADER = 20
_POLYNOMIAL = re.compile(r"(?<![A-Za-z])[Dzx](?![A-Za-z]) *[+^]|\+ *[Dzx](?![A-Za-z])")


class Row(NamedTuple):
    """`number` counts the codes from 1."""

    number: int
    reading: Reading
    claimed: dict[str, Any]


@dataclass
class Submission:
    """`problems` names each row that could not be read. `notes` are about the whole."""

    rows: list[Row] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    is_table: bool = False

    def take(self, place: str, read: Callable[[], tuple[Reading, dict[str, Any]]]) -> None:
        number = len(self.rows) + len(self.problems) + 1
        require(number <= MAX_ROWS, f"There are more than {MAX_ROWS:,} codes. Split the file.")
        try:
            reading, claimed = read()
            self.rows.append(Row(number, reading, check_claimed(claimed)))
        except InputError as error:
            self.problems.append(f"{place.format(number)}: {error}")


def _matrix_text(columns: list[Column], cells: list[str], is_packed: bool) -> str:
    """Titles such as g11, g12, g21 and g22 are by row and column. The last columns may be empty, for a shorter code."""
    entries = sorted(
        ((int(column.number or 0), cell) for column, cell in zip(columns, cells, strict=True)), key=lambda e: e[0]
    )
    is_grid = all(len(column.number) == 2 for column in columns) and len({column.number[0] for column in columns}) > 1
    rows = [[cell for _, cell in row] for _, row in groupby(entries, lambda entry: entry[0] // 10 * is_grid)]
    for row in rows:
        while row and NOTHING.fullmatch(row[-1]):
            row.pop()
        require(not any(map(NOTHING.fullmatch, row)), "A generator is missing before the last. Give 0 if it is zero.")
    require(any(rows), "It has no generator. Give one, or remove the row.")
    if len(columns) > 1:
        require(sum(map(len, rows)) > 1, f"Only {columns[0].title} is filled in. Give the other generators too.")
        is_single = all(re.fullmatch(r"[^,;\s]+" if is_packed else r"[^,;]+", cell) for row in rows for cell in row)
        require(is_single, "A cell holds several generators. Give one in each of these columns.")
    return "; ".join((" " if is_packed else ", ").join(row) for row in rows if row)


def _option(options: ReadOptions, column: Column, text: str) -> ReadOptions:
    value: Any = text
    if column.key == "q":
        found = re.fullmatch(r"(?:GF|\\mathbb\{F\}|F)?_?[({]?(\d{1,6})(?:\^\{?(\d{1,2})\}?)?[)}]?", text)
        if not found:
            raise InputError(f"{column.title} is {text[:40]!r}. Give the size of the field, such as 8.")
        value = int(found[1]) ** int(found[2] or 1)
    elif column.key == "constraint_length":
        value = " ".join(map(str, numbers_of(column, text)))
    given = getattr(options, column.key)
    require(given in (None, value) or column.key == "name", f"{column.title} is {text}, but the option says {given}.")
    return replace(options, **{column.key: value})


def _code_of(columns: list[Column], cells: list[str], options: ReadOptions) -> tuple[Reading, dict[str, Any]]:
    fits = len(columns) <= len(cells) and not any(cells[len(columns) :])
    require(fits, f"It has {len(cells)} cells, and the header {len(columns)}. Put a cell that holds a comma in quotes.")
    require(
        not re.fullmatch("(?i)(?:grand )?total|sum|mean|average", cells[0]), "It is a total, and no code. Remove it."
    )
    claimed, matrix = (
        dict[str, Any](),
        [(column, cell) for column, cell in zip(columns, cells, strict=False) if column.role == "matrix"],
    )
    for column, cell in zip(columns, cells, strict=False):
        if NOTHING.fullmatch(cell):
            require(column.key != "q" or options.q, f"{column.title} is empty. Give the field in each row, or --q.")
        elif column.key == "constraint_length" and not options.is_packed:
            claimed |= {"memory": numbers_of(column, cell, 1)[0] - 1}
        elif column.role == "option":
            options = _option(options, column, cell)
        elif column.role == "claim":
            claimed |= claims_of(column, cell)
        elif column.role == "other":
            require(
                not _POLYNOMIAL.search(cell), f"{column.title} holds a polynomial. Title it g1, g2, ..., or remove it."
            )
    options = replace(options, parity_check=options.parity_check or matrix[0][0].key == "parity_check")
    text = _matrix_text([column for column, _ in matrix], [cell for _, cell in matrix], options.is_packed)
    try:
        (reading,) = read_codes(text, options)
    except InputError as error:
        raise InputError(f"In {text[:60]!r}: {error}") from None
    is_length = bool(matrix[0][0].number) and claimed.get("k", 1) > reading.code.k == 1
    require(not is_length, f"k is {claimed.get('k')}, but there is one input. Title a constraint length K.")
    return reading, claimed


def _header(line: Line, options: ReadOptions) -> list[Column] | None:
    """None unless it heads a table of codes. Titles such as g1 and g2 alone may head the columns of one matrix."""
    columns = list(map(column_of, line.cells))
    while columns and not columns[-1].title:
        columns.pop()
    matrix = [column for column in columns if column.role == "matrix"]
    has_more = any(column.role in ("option", "claim") for column in columns) or (options.is_packed and len(matrix) > 1)
    if not matrix or not has_more:
        return None
    known = [column[1:] for column in columns if column.role != "other" and column.key != "name"]
    twice = next((column for column in columns if known.count(column[1:]) > 1), None)
    require(not twice, f"Line {line.number}: two columns mean {twice and twice.title}. Number them, or remove one.")
    require(
        len({(column.key, bool(column.number)) for column in matrix}) == 1,
        f"Line {line.number}: the columns give the code in two ways. Keep one.",
    )
    titles = {column.title.strip("$ ") for column in columns}
    remedy = "Title it k or constraint length."
    require(titles & {"N", "K", "k"} != {"N", "K"}, f"Line {line.number}: beside N, K may be the dimension. {remedy}")
    for column in (column for column in columns if column.role == "other"):
        is_doubtful = re.match(r"(?i)\W*(?:[gh][\W_]*\d|[gh]\b|gen|poly|tap)", column.title)
        require(
            not is_doubtful,
            f"Line {line.number}: {column.title!r} may be a generator. Title it g1, g2, ..., or remove it.",
        )
    return columns


def _table(text: str, options: ReadOptions) -> Submission | None:
    for lines in layouts(text):
        headers = ((line, _header(line, options)) for line in islice(lines, _LINES_BEFORE_A_HEADER))
        header, columns = next(((line, columns) for line, columns in headers if columns), (None, None))
        if header is None or columns is None:
            continue
        if not options.is_packed and any(
            "octal" in column.title.lower() for column in columns if column.role == "matrix"
        ):
            options = replace(options, octal=options.convention or "matlab")
        submission = Submission(is_table=True)
        if others := [column.title for column in columns if column.role == "other" and column.title]:
            submission.notes.append(f"These columns were neither read nor checked: {', '.join(others)}.")
        for line in (line for line in lines if line.cells != header.cells and not re.match("#(?!\\d)", line.cells[0])):
            submission.take(f"Row {{}} (line {line.number})", partial(_code_of, columns, line.cells, options))
        require(submission.rows or submission.problems, f"There is no row below the header in line {header.number}.")
        return submission
    return None


def _json_values(text: str) -> Iterator[Any]:
    """Of JSON Lines, a line that is no JSON is left as text, to be refused alone."""
    try:
        yield from read_json(text)
    except InputError:
        lines = [line for line in text.split("\n") if line.strip()]
        if sum(bool(re.fullmatch(r"\s*\{.*\}\s*", line)) for line in lines) < max(len(lines) / 2, 1) or not lines[1:]:
            raise
        yield from lines


def _json_code(value: Any, options: ReadOptions) -> tuple[Reading, dict[str, Any]]:
    value = read_json(value)[0] if isinstance(value, str) else value
    require(isinstance(value, dict), 'It is no JSON object. Give one with "q" and "generator".')
    (reading,) = read_codes(json.dumps({key: each for key, each in value.items() if key != "claimed"}), options)
    return reading, {} if value.get("claimed") is None else value["claimed"]


def read_submission(text: str, options: ReadOptions) -> Submission:
    options.check()
    if re.match(r'\s*\[?\s*\{\s*"', text) and not options.is_packed:
        values = (
            list(_json_values(text)) if '"claimed"' in text or text.count('"q"') + text.count('"generator"') > 2 else []
        )
        if values[1:]:
            submission = Submission(is_table=True)
            for value in values:
                name = value.get("name") if isinstance(value, dict) else None
                place = f" ({str(name)[:80]})".replace("{", "{{").replace("}", "}}") if name else ""
                submission.take("Entry {}" + place, partial(_json_code, value, options))
            return submission
        if values:
            reading, claimed = _json_code(values[0], options)
            return Submission([Row(1, reading, check_claimed(claimed))])
    if table := _table(text, options):
        return table
    return Submission([Row(number, each, {}) for number, each in enumerate(read_codes(text, options), 1)])
