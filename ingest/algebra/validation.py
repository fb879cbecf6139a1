"""Checks a code's JSON form and turns its matrix into an array."""

import re
from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from ingest.algebra.field import Field
from ingest.errors import InputError, require
from ingest.kernels.jit import Array
from ingest.limits import MAX_DEGREE, MAX_NAME_LENGTH
from ingest.limits import check_size as check_size
from ingest.limits import degree_limit as degree_limit

EXAMPLE = '{"q": 2, "generator": [[[1, 0, 1], [1, 1, 1]]]}'


def is_integer(value: object) -> bool:
    return type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))


def _is_list(value: object) -> bool:
    return isinstance(value, (list, tuple)) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _shown(value: object) -> str:
    return repr(value)[:40]


def read_field_size(data: object) -> int:
    if not isinstance(data, Mapping):
        raise InputError(f"A code is a JSON object such as {EXAMPLE}, not {_shown(data)}.")
    require("q" in data, f'The field size "q" is missing. A code looks like {EXAMPLE}.')
    if not is_integer(data["q"]):
        raise InputError(f'"q" is {_shown(data["q"])}. Give the field size as a whole number.')
    return int(data["q"])


def read_name(value: object) -> str | None:
    if value is None:
        return None
    if not isinstance(value, str):
        raise InputError('"name" must be text: put it in double quotes.')
    require(len(value) <= MAX_NAME_LENGTH, f"The name is past the limit of {MAX_NAME_LENGTH} characters. Shorten it.")
    require(not re.search("[\0\ud800-\udfff]", value), "The name holds a character that is not text. Remove it.")
    return value


def read_modulus(value: Any, field: Field) -> tuple[int, ...]:
    if value is None:
        return field.modulus
    require(
        _is_list(value)
        and len(value) == field.m + 1
        and all(is_integer(digit) and 0 <= digit < field.p for digit in value)
        and value[-1] == 1,
        f"The modulus of {field} must be monic of degree {field.m}: list {field.m + 1} coefficients from 0 to "
        f"{field.p - 1}, lowest power first, as in {list(field.modulus)}.",
    )
    return tuple(int(digit) for digit in value)


def read_matrix(rows: Any, key: str, field: Field) -> Array:
    """The array [row, power, column] of matrix[row][column][power]. A bare number is a constant."""
    require(
        _is_list(rows) and len(rows) and all(_is_list(row) and len(row) for row in rows),
        f'"{key}" must be a list of rows, each a list of coefficient lists, as in {EXAMPLE}.',
    )
    n = len(rows[0])
    check_size(max(n, len(rows)), 0)
    terms: list[tuple[int, int, int]] = []
    memory, q = 0, field.q
    for i, row in enumerate(rows):
        require(
            len(row) == n,
            f'"{key}" is ragged: row {i + 1} has {len(row)} entries and row 1 has {n}. Write [0] for a zero entry.',
        )
        for j, entry in enumerate(row):
            for power, value in enumerate(entry if type(entry) is list or _is_list(entry) else [entry]):
                if not ((type(value) is int or is_integer(value)) and 0 <= value < q):
                    raise InputError(
                        f'"{key}", row {i + 1}, column {j + 1}: {_shown(value)} is not an element of {field}. '
                        f"Use whole numbers from 0 to {field.q - 1}."
                    )
                if value:
                    if power > memory:
                        memory = power
                        if power > MAX_DEGREE:
                            check_size(n, power)
                    terms.append((i, power * n + j, value))
    check_size(n, memory)
    width = (memory + 1) * n
    matrix = np.zeros((len(rows), memory + 1, n), field.dtype)
    symbols = matrix.reshape(-1).data
    for i, place, value in terms:
        symbols[i * width + place] = int(value)
    return matrix


def read_constant_matrix(rows: Any, key: str, field: Field) -> Array:
    """The array [row, column] of a matrix that must be free of D."""
    matrix = read_matrix(rows, key, field)
    require(matrix.shape[1] == 1, f"{key} must hold field elements, not polynomials in D.")
    return matrix[:, 0]
