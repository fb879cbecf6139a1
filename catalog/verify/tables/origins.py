"""Holds each row of `provenance` against its code, and against the parent or the published encoder that it names."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np

from catalog.verify.algebra.arithmetic import Matrix, degrees, embedding, expect, reversed_rows
from catalog.verify.algebra.popov import popov
from catalog.verify.bounds.cell_bound import leads_to
from catalog.verify.codes.structure import Parsed, Unchecked, expect_values
from catalog.verify.tables.failures import SqlRow, cell_of
from catalog.verify.tables.families import known_family

_PROPAGATION_RULES = {"blocked", "dropped row", "shortened", "added column", "delayed", "lifted"}
_MAX_PERIOD = 512


def _expect_spans(code: Parsed, matrix: Matrix, what: str, *, is_check: bool = False) -> None:
    own, other = (code.check, code.generator) if is_check else (code.generator, code.check)
    fits = matrix.shape[:2] == own.shape[:2] and not code.field.gram(matrix, other).any()
    expect(fits and code.field.has_full_rank(matrix), f"{what} gives another code")


def _blocked(matrix: Matrix, period: int) -> Matrix:
    """The generator of the same code, with so many blocks read as one."""
    expect(0 < period <= _MAX_PERIOD, "the period is out of range")
    k, n, length = matrix.shape
    result = np.zeros((period, k, period, n, (length + period - 2) // period + 1), matrix.dtype)
    for start, power in np.ndindex(period, length):
        result[start, :, (start + power) % period, :, (start + power) // period] = matrix[:, :, power]
    return result.reshape(period * k, period * n, -1)


def _derived_generator(code: Parsed, parent: Parsed, step: str, arguments: Unchecked) -> Matrix:
    generator = parent.generator
    if step == "lifted":
        expect(code.field.p == parent.field.p, "the parent's field is no subfield")
        return np.asarray(embedding(code.field, tuple(parent.field.modulus))[generator])
    if step in ("reversed", "dual"):
        return reversed_rows(parent.check if step == "dual" else generator)
    if step == "dropped row":
        return np.delete(generator, arguments["row"], axis=0)
    if step == "added column":
        total = code.field.total(generator[:, arguments["sum_of_columns"]].transpose(1, 0, 2))
        return np.concatenate([generator, total[:, None]], axis=1)
    expect(step in ("blocked", "punctured"), f"{step!r} is no way to derive a code")
    return np.delete(_blocked(generator, arguments["period"]), arguments["deleted_columns"], axis=1)


def _check_derived(code: Parsed, parent: Parsed, step: str, arguments: Unchecked) -> None:
    what = f"{parent.values['label']}, {step},"
    if "cell" in arguments:  # a chain of propagation rules; only an inherited bound records its columns
        cell, values = cell_of(dict(code.values)), parent.values
        fits = tuple(arguments["cell"]) == cell and set(step.split(", ")) <= _PROPAGATION_RULES
        keeps_distance = code.values["free_distance_upper"] >= values["free_distance_lower"]
        expect(fits and keeps_distance and leads_to(cell_of(dict(values)), cell), f"{what} does not lead to this code")
        return
    expect(step == "lifted" or code.field is parent.field, f"{what} is over another field")
    if step == "shortened":
        _expect_spans(code, np.delete(parent.check, arguments["column"], axis=1), what, is_check=True)
    else:
        _expect_spans(code, _derived_generator(code, parent, step, arguments), what)


def _from_octal(details: Unchecked) -> list[list[list[int]]]:
    numbers = [[int(word, 8) for word in row.split()] for row in details["octal"].split(";")]
    if "hex" in details:
        expect([[int(word, 16) for word in details["hex"].split()]] == numbers, "the hex and the octal differ")
    register = details.get("single_register", {"length": max(map(max, numbers)).bit_length(), "shift": 1})
    expect(details.get("convention", "matlab") in ("matlab", "lsb"), "the convention is unknown")
    expect(max(register.values()) <= _MAX_PERIOD, "the register is too long")
    order = 1 if details.get("convention") == "lsb" and "single_register" not in details else -1
    rows = [[[number >> bit & 1 for bit in range(register["length"])][::order] for number in row] for row in numbers]
    shift = register["shift"]
    return [[taps[phase::shift] for taps in row] for row in rows for phase in range(shift)]


def _punctured(matrix: Matrix, details: Unchecked) -> Matrix:
    if "puncture" not in details:
        return matrix
    pattern = np.array([[{"0": False, "1": True}[mark] for mark in line] for line in details["puncture"].split(";")])
    return _blocked(matrix, pattern.shape[1])[:, pattern.T.ravel()]


def _is_catastrophic(code: Parsed, encoder: Matrix) -> bool:
    """Reducing the rows and then their reverses takes from the minors only a common power of D."""
    reduced = popov(code.field, reversed_rows(popov(code.field, encoder)))
    return bool(degrees(reduced).sum() > code.degree)


def _check_published(code: Parsed, details: Unchecked, is_first: bool) -> None:
    is_listed = code.field.q == 2 if "octal" in details else {"encoder", "parity_check"} & set(details)
    expect(is_listed, "no encoder is listed, or octal for a code that is not binary")
    for key in {"encoder", "mother", "parity_check"} & set(details):
        matrix = code.field.read(details[key])
        matrix = _punctured(matrix, details) if key == "mother" else matrix
        _expect_spans(code, matrix, f"the listed {key}", is_check=key == "parity_check")
        if key == "encoder" and is_first:
            expect_values(code.values, {"input_catastrophic": _is_catastrophic(code, matrix)})
    if "octal" in details:
        matrix = _punctured(code.field.read(_from_octal(details)), details)
        # A row of schema 0001 does not mark a parity check.
        _expect_spans(code, matrix, "the octal", is_check="parity_check" in details or len(matrix) != code.k)


def _object(row: SqlRow, column: str) -> Any:
    value = json.loads(row[column])
    expect(isinstance(value, dict), f"{column} is no JSON object")
    return value


def check_origin(row: SqlRow, values: SqlRow, parsed: Callable[[str], Parsed], is_first: bool) -> None:
    """`values` is the code's row, and `is_first` says that this is how it came into the catalogue."""
    family, arguments, details = row["family"], _object(row, "arguments"), _object(row, "details")
    for key in known_family(family).own_values:
        expect(arguments.get(key) in (None, values[key]), f"it has {key} = {arguments.get(key)}, unlike its code")
    if row["parent"] is not None:  # `merge` leaves it out if it could not take the parent in
        expect(family == "derived", "only a derived code has a parent")
        _check_derived(parsed(row["label"]), parsed(row["parent"]), row["reference"], arguments)
    if family == "published":
        _check_published(parsed(row["label"]), details, is_first)
