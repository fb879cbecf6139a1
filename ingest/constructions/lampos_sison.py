"""The systematic binary codes of Lampos and Sison (n.d.), from block codes over GF(2^r) + v GF(2^r), where v^2 = v.

Construction I, for r = 1, writes D for v in a systematic generator. Construction II first maps each a + vb to (a, b),
which gives a block code psi(B) over GF(2^r) = GF(2)[x] / h, and then writes D for x. Divide a codeword by
D^2 + D, or by h(D), as often as it goes. The remainder is then a non-zero word of the block code, and uses no more
columns. So the free distance is at least the block code's distance (Theorems 4.1 and 4.2).
"""

import random
from collections.abc import Iterator
from typing import Any

from ingest.constructions.family import Arguments, Built, Family, Parameter, Recipe, condition, given, paper
from ingest.errors import require
from ingest.lazy import deferred

with deferred():
    import numpy as np

    from ingest.algebra import linear, ring
    from ingest.algebra.code import Code
    from ingest.algebra.field import Field, field
    from ingest.algebra.validation import read_matrix, read_modulus
    from ingest.certify import free_distance
    from ingest.distance.block_distance import block_distance
    from ingest.kernels.jit import Array

_DEFAULT_MAX_N = 10
_SAMPLES = 256
_MAX_SAMPLES = 100_000
_MAX_SAMPLED_LENGTH = 32


def systematic_heller_bound(n: int, k: int, memory: int) -> int:
    """The paper's equation (4). It binds systematic encoders only, so it is no bound on a cell.

    >>> systematic_heller_bound(8, 2, 1)
    9
    """

    def bound(blocks: int) -> int:
        return ((memory * (n - k) + blocks * n) << k * blocks) // (2 * ((1 << k * blocks) - 1))

    # A term exceeds blocks * n / 2, so later ones cannot undercut the first.
    return min(bound(blocks) for blocks in range(1, 2 * bound(1) // n + 2))


def _minimum_distance(gf: Field, generator: Array) -> int | None:
    rows = linear.row_reduce(generator, gf.tables)[0]
    if len(rows) == generator.shape[1]:
        return 1
    known = free_distance(Code.from_generator(gf, rows))
    return known.lower if known.is_exact else None


def ring_distance(gf: Field, matrix: Array) -> int | None:
    """The minimum distance of a non-zero ring code: that of the weaker of its two component codes."""
    distances = [_minimum_distance(gf, part) for part in ring.components(matrix) if part.any()]
    return None if None in distances else min(filter(None, distances))


def encoder(gf: Field, matrix: Array, construction: int) -> Array:
    """G(D) of Construction I or II. The parts a and b of a + vb are already the coefficients of 1 and D."""
    if construction == 1:
        return matrix
    return np.asarray(gf.digits[ring.psi_generator(matrix)].transpose(0, 2, 1), np.uint8)


def _candidates(gf: Field, n: int, k: int, samples: int, seed: int) -> Iterator[Array]:
    """Every systematic generator (I, P) if there are no more than `samples`, else so many random ones."""
    entries = 2 * k * (n - k)
    total, rng = gf.q**entries, random.Random(seed)
    for index in range(total) if total <= samples else (rng.getrandbits(gf.m * entries) for _ in range(samples)):
        matrix = np.zeros((k, 2, n), np.uint8)
        matrix[:, 0, :k] = np.eye(k)
        matrix[:, :, k:] = np.reshape([index >> gf.m * e & gf.q - 1 for e in range(entries)], (k, 2, n - k))
        yield matrix


def _best_candidate(gf: Field, construction: int, arguments: Arguments) -> Array:
    n, k = given(arguments, "lampos-sison without --ring-generator", "n", "k")
    samples = arguments.get("samples", _SAMPLES)
    condition(0 < k < n <= _MAX_SAMPLED_LENGTH, "Sampling", f"0 < k < n <= {_MAX_SAMPLED_LENGTH}", f"n = {n}, k = {k}")
    condition(0 < samples <= _MAX_SAMPLES, "Sampling", f"1 to {_MAX_SAMPLES} samples", f"there are {samples}")

    def merit(matrix: Array) -> tuple[int, int]:
        code = Code.from_generator(field(2), encoder(gf, matrix, construction))
        return free_distance(code, budget=0.05, threads=1).lower, -code.degree

    return max(_candidates(gf, n, k, samples, arguments.get("seed", 0)), key=merit)


def read_ring_generator(gf: Field, rows: Any) -> Array:
    matrix = read_matrix(rows, "--ring-generator", gf)
    require(matrix.shape[1] <= 2, "An entry of --ring-generator is [a, b], for a + vb. Give at most two numbers.")
    return np.pad(matrix, ((0, 0), (0, 2 - matrix.shape[1]), (0, 0)))


def build(**arguments: Any) -> Built:
    r = arguments.get("r", 1)
    require(arguments.get("q", 2) == 2, "These codes are binary. Omit --q, and choose the ring with --r.")
    condition(1 <= r <= 8, "The ring", "r from 1 to 8", f"r = {r}")
    gf, construction = field(2**r), arguments.get("construction", 1 if r == 1 else 2)
    require(construction in (1, 2), f"There is no Construction {construction}. Choose 1 or 2.")
    condition(construction == 2 or r == 1, "Construction I", "r = 1", f"r = {r}")
    if "ring_generator" in arguments:
        matrix = read_ring_generator(gf, arguments["ring_generator"])
        condition(ring.is_systematic(matrix), "Each construction", "a systematic generator", "it has no identity part")
    else:
        matrix = _best_candidate(gf, construction, arguments)
    generator = encoder(gf, matrix, construction)
    code = Code.from_generator(field(2), generator)
    # The encoder needs only sums, which are the same for every modulus; the distances need products too.
    modulus = read_modulus(arguments.get("modulus"), gf)
    conway = matrix if modulus == gf.modulus else gf.embedding(modulus)[matrix]
    distance = ring_distance(gf, conway)
    memory = int(np.flatnonzero(generator.any(axis=(0, 2)))[-1])
    details = {
        "ring_generator": matrix.transpose(0, 2, 1).tolist(),
        "ring_distance": distance,
        "lower_bound": distance if construction == 1 else _minimum_distance(gf, ring.psi_generator(conway)),
        "block_distance": block_distance(code),
        "systematic_heller_bound": systematic_heller_bound(code.n, code.k, memory),
    }
    return Built(code, "Construction I" if construction == 1 else "Construction II", details)


def recipes(q: int, max_n: int | None) -> Iterator[Recipe]:
    if q != 2:
        return
    for r in (1, 2, 3):
        widening, memory = (1, 1) if r == 1 else (2, r - 1)
        for n in range(2, min((max_n or _DEFAULT_MAX_N) // widening, _MAX_SAMPLED_LENGTH) + 1):
            for k in range(1, n):
                yield Recipe(widening * n, widening * min(k, n - k) * memory, {"r": r, "n": n, "k": k})


def _written_encoder(arguments: Arguments) -> Array:
    gf = field(2 ** arguments.get("r", 1))
    return encoder(gf, read_ring_generator(gf, arguments["ring_generator"]), 1 if gf.q == 2 else 2)


FAMILY = Family(
    name="lampos-sison",
    summary="Systematic binary codes from block codes over a ring with v^2 = v.",
    scope=f"the best of {_SAMPLES} ring codes of each size for r <= 3, "
    f"to length {_DEFAULT_MAX_N} unless --max-n is given",
    parameters=(
        Parameter("q", "integer", "always 2"),
        Parameter("r", "integer", "the ring is GF(2^r) + v GF(2^r); default 1"),
        Parameter("construction", "integer", "1 or 2; by default 1 for r = 1, else 2"),
        Parameter("ring_generator", "matrix", "a systematic generator with entries [a, b] for a + vb"),
        Parameter("modulus", "integers", "the polynomial h of GF(2^r), lowest power first; by default Conway's"),
        Parameter("n", "integer", "without a generator: take the best ring code of this length"),
        Parameter("k", "integer", "and this rank"),
        Parameter("samples", "integer", f"ring codes to try; default {_SAMPLES}"),
        Parameter("seed", "integer", "of the sample; default 0"),
    ),
    build=build,
    recipes=recipes,
    source=paper(
        "J. M. Lampos and V. Sison",
        "Systematic Unit-Memory Binary Convolutional Codes from Linear Block Codes over F_(2^r) + v F_(2^r)",
        lambda reference, _arguments: reference.startswith(("Example ", "Table ")),  # any other ring code is our pick
    ),
    written_matrix=_written_encoder,
)
