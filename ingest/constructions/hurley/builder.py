"""From the arguments of `construct hurley` to a code. Propositions are those of Hurley (2025)."""

from dataclasses import replace
from typing import Any

from ingest.constructions.family import Arguments, Built, condition, given
from ingest.constructions.hurley import group_ring, units
from ingest.constructions.hurley.scheme import Scheme
from ingest.errors import require
from ingest.lazy import deferred
from ingest.limits import check_size

with deferred():
    import numpy as np

    from ingest.algebra.code import Code
    from ingest.algebra.field import Field, field
    from ingest.algebra.tanner import describe_sparse
    from ingest.algebra.validation import read_constant_matrix
    from ingest.kernels.jit import Array

_FIXED = {"hamming": units.hamming, "golay": units.golay}
_SIZED = {
    "fourier": units.fourier,
    "vandermonde": units.vandermonde,
    "paley": units.paley,
    "sylvester": units.sylvester,
}
UNITS = (*_SIZED, *_FIXED, "orthogonal", "completion", "group-ring", "file")
CODES = ("block", "lcd", "systematic", "self-dual", "convolutional")


def _unit(gf: Field, kind: str, arguments: Arguments) -> Array:
    if kind in _FIXED:
        return _FIXED[kind](gf, 0)
    if kind in ("file", "completion"):
        matrix = read_constant_matrix(given(arguments, f"The unit {kind}", "matrix")[0], "--matrix", gf)
        return matrix if kind == "file" else units.completion(gf, matrix, arguments.get("seed", 0))
    (n,) = given(arguments, f"The unit {kind}", "n")
    condition(n > 1, "A unit", "n >= 2", f"n = {n}")
    check_size(n, 0)
    return units.orthogonal(gf, n, arguments.get("seed", 0)) if kind == "orthogonal" else _SIZED[kind](gf, n)


def _group_ring_scheme(gf: Field, arguments: Arguments) -> Scheme:
    (m,) = given(arguments, "A group-ring unit", "m")
    condition(m > 0, "The group C_m x C_4", "m >= 1", f"m = {m}")
    check_size(4 * m, 0)
    weight, seed = arguments.get("weight", 5), arguments.get("seed", 0)
    support = arguments.get("element") or group_ring.sparse_unit(gf, m, weight, seed)
    swapped = Scheme.of(gf, group_ring.element_matrix(m, support))
    return Scheme(gf, swapped.inverse, swapped.unit)


def _code_kind(arguments: Arguments) -> str:
    kind = arguments.get("code", "convolutional" if arguments.get("memory") else "block")
    require(kind in CODES, f"There is no code type {kind!r}. Choose from {', '.join(CODES)}.")
    return str(kind)


def _dimension(n: int, arguments: Arguments) -> int:
    k, memory = arguments.get("k"), arguments.get("memory")
    if k is None and memory:
        condition(memory > 0 and n % (memory + 1) == 0, "Equal blocks", "memory + 1 to divide n", f"n = {n}")
        k = n // (memory + 1)
    if k is None:
        chosen = arguments.get("rows") or (arguments.get("unit") == "completion" and arguments["matrix"])
        k = len(chosen) if chosen else None
    (k,) = given({"k": k}, "This code", "k")
    condition(0 < k < n, "A code", "0 < k < n", f"k = {k} and n = {n}")
    condition(not memory or memory == (n - 1) // k, f"Memory {memory}", f"{memory} k < n <= {memory} k + k", f"k = {k}")
    return int(k)


def symmetric_rows(n: int, k: int) -> list[int]:
    """Proposition 2.15: k consecutive Fourier rows around row 0, so each comes with its conjugate."""
    condition(k % 2, "Proposition 2.15", "an odd k", f"k = {k}")
    return [row % n for row in range(-(k // 2), k // 2 + 1)]


def scheme_and_dimension(arguments: Arguments) -> tuple[Scheme, int]:
    """The unit with its rows in their final order and scale, and how many of them go first."""
    q, unit = given({"unit": "file" if "matrix" in arguments else None} | arguments, "hurley", "q", "unit")
    require(unit in UNITS, f"There is no unit {unit!r}. Choose from {', '.join(UNITS)}.")
    gf, kind = field(q), _code_kind(arguments)
    scheme = _group_ring_scheme(gf, arguments) if unit == "group-ring" else Scheme.of(gf, _unit(gf, unit, arguments))
    if kind == "self-dual":
        scale = scheme.gram_scale()
        condition(scale, "Proposition 2.10", "U U^T = c I", "the unit is not orthogonal")
        return scheme.scaled_by_root(int(gf.neg[gf.inv[scale]])), scheme.n
    k = scheme.n if kind == "systematic" else _dimension(scheme.n, arguments)
    if "rows" in arguments:
        scheme = scheme.with_rows_first(arguments["rows"])
    elif kind == "lcd" and unit == "fourier":
        scheme = scheme.with_rows_first(symmetric_rows(scheme.n, k))
    elif kind == "convolutional" and unit == "group-ring" and 2 * k == scheme.n:
        order = group_ring.pairing_without_four_cycles(scheme.inverse, arguments.get("seed", 0))
        scheme = scheme.with_rows_first(order)
    if kind == "lcd":
        is_promised = scheme.gram_scale() or (unit == "fourier" and "rows" not in arguments)
        condition(is_promised, "An LCD code", "U U^T = c I, or a Fourier unit without --rows", "neither holds")
    return (scheme.scaled_by_root(int(gf.neg[1]), k) if arguments.get("twist") else scheme), k


def encoder(arguments: Arguments) -> tuple[Scheme, Array]:
    """G(z) as the paper writes it, before any dual is taken."""
    scheme, k = scheme_and_dimension(arguments)
    if k == scheme.n:
        return scheme, np.hstack([np.eye(k, dtype=scheme.field.dtype), scheme.unit])[:, None]
    return scheme, scheme.encoder(k, convolutional=_code_kind(arguments) == "convolutional")


def _reference(scheme: Scheme, generator: Array, arguments: Arguments) -> str:
    kind, unit, scale = _code_kind(arguments), arguments.get("unit"), scheme.gram_scale()
    k, blocks, n = generator.shape
    if unit == "group-ring":
        return "Algorithm 1"
    if k == scheme.n:
        return "Proposition 2.7" if kind == "systematic" else f"Proposition 2.{4 if scheme.field.p == 2 else 10}"
    if blocks == 1:
        if unit == "fourier":
            return "Proposition 2.15" if kind == "lcd" else "Proposition 2.12"
        return "Proposition 2.1" if not scale else "Proposition 2.2" if scale == 1 else "Proposition 2.3"
    if blocks == 2:
        is_orthogonal = bool(scheme_and_dimension(arguments | {"twist": False})[0].gram_scale())
        return f"Proposition 3.{(1 if 2 * k == n else 3) + is_orthogonal}"
    return {3: "Proposition 4.5", 4: "Proposition 4.1"}.get(blocks if blocks * k == n else 0, "Section 4.1")


def build(**arguments: Any) -> Built:
    scheme, generator = encoder(arguments)
    built = Built(Code.from_generator(scheme.field, generator), _reference(scheme, generator, arguments))
    if arguments.get("dual"):
        return Built(built.code.dual(), f"dual of {built.reference}")
    if arguments.get("unit") == "group-ring" and len(generator) < scheme.n and not arguments.get("twist"):
        control = scheme.control(len(generator), convolutional=generator.shape[1] > 1)
        if Code.from_parity_check(scheme.field, control) != built.code:
            raise RuntimeError("the sparse control matrix does not check its code")
        return replace(built, sparse_check=describe_sparse(control))
    return built
