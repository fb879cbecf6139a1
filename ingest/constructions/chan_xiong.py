"""The unit-memory MDS codes of Chan and Xiong (2015), from split Reed-Solomon, cyclic and constacyclic parity checks.

Theorems 3 to 7 are built from the matrices of `ingest.algebra.splits`, which says why they are MDS. Here
(n, k, degree) are those of the resulting code. The paper's k is that of the block code, which is k - degree.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from ingest.algebra import splits
from ingest.cells import Cell
from ingest.constructions.family import (
    Arguments,
    Built,
    Family,
    Parameter,
    Promise,
    Recipe,
    condition,
    given,
    mds_promises,
    paper,
    parent_lengths,
)
from ingest.errors import require
from ingest.lazy import deferred
from ingest.limits import MAX_DEGREE, MAX_LENGTH, check_size, degree_limit
from ingest.properties import MDP, MDS, STRONGLY_MDS

with deferred():
    import numpy as np

    from ingest.algebra import linear
    from ingest.algebra.code import Code
    from ingest.algebra.field import Field, field
    from ingest.algebra.validation import read_constant_matrix
    from ingest.certify import free_distance
    from ingest.kernels.jit import Array


def general_split(gf: Field, block_check: Array, sizes: list[int]) -> Built:
    """Theorem 2, quoted from Aly et al. (2007): consecutive groups of rows become the coefficients of 1, D, ..."""
    rows, n = block_check.shape
    shown = f"the split is {sizes}"
    condition(len(sizes) > 1 and min(sizes) > 0, "Theorem 2", "two or more non-empty parts", shown)
    condition(sizes[0] == max(sizes), "Theorem 2", "the first part to be the largest", shown)
    condition(sum(sizes) == rows, "Theorem 2", f"the parts to add up to the {rows} rows", shown)
    condition(rows < n, "Theorem 2", "fewer checks than columns", f"there are {rows} and {n}")
    condition(linear.rank(block_check, gf.tables) == rows, "Theorem 2", "independent checks", "they are dependent")
    parts = np.split(block_check, np.cumsum(sizes)[:-1])
    whole, first, last = (free_distance(Code.from_parity_check(gf, h)) for h in (block_check, parts[0], parts[-1]))
    bounds = {"lower_bound": min(first.lower + last.lower, whole.lower), "upper_bound": whole.upper}
    return Built(Code.from_parity_check(gf, splits.stack_parts(parts)), "Theorem 2", bounds)


def drop_rows(code: Code, count: int) -> Code:
    """Lemma 4: an MDS code stays MDS without rows of more than the least degree."""
    available = sum(index > code.forney_indices[0] for index in code.forney_indices)
    condition(0 < count <= available, "Lemma 4", f"1 to {available} rows to drop", f"--drop is {count}")
    return Code.from_generator(code.field, code.generator[:-count])


def _build_theorem_2(gf: Field, arguments: Arguments) -> Built:
    (sizes,) = given(arguments, "Theorem 2", "split")
    if arguments.get("block_check") is not None:
        return general_split(gf, read_constant_matrix(arguments["block_check"], "--block-check", gf), sizes)
    (n,) = given(arguments, "Theorem 2 without --block-check", "n")
    condition(0 < sum(sizes) < n < gf.q, "A Reed-Solomon check", "0 < rows < n <= q - 1", f"n = {n}, q = {gf.q}")
    return general_split(gf, gf.vandermonde(gf.exp[:n], range(sum(sizes))), sizes)


def _unit_memory(gf: Field, arguments: Arguments) -> Built:
    q, theorem = gf.q, arguments.get("theorem")
    require(theorem in (None, 3, 4, 5, 6, 7), f"There is no construction in Theorem {theorem}. Choose from 2 to 7.")
    implied = {"n": q if theorem == 4 else q + 1} if theorem in (4, 5, 6, 7) else {}
    if theorem == 6 and "degree" in arguments:
        implied["k"] = q - arguments["degree"]
    n, k, degree = given(implied | arguments, "This construction", "n", "k", "degree")
    check_size(n, degree)
    candidates = (theorem,) if theorem else splits.theorems_for_length(q, n)
    failures = {number: splits.failed_condition(q, number, n, k, degree) for number in candidates}
    valid = [number for number, failure in failures.items() if failure is None]
    needs = "; ".join(f"Theorem {number} needs {failure}" for number, failure in failures.items())
    require(valid, f"{needs}, but here q = {q}, n = {n}, k = {k} and degree = {degree}.")
    check = splits.split_check(gf, valid[0], n, n - k, degree)
    return Built(Code.from_parity_check(gf, check), f"Theorem {valid[0]}")


def build(**arguments: Any) -> Built:
    (q,) = given(arguments, "chan-xiong", "q")
    is_general = arguments.get("theorem") == 2 or "split" in arguments
    built = (_build_theorem_2 if is_general else _unit_memory)(field(q), arguments)
    if arguments.get("drop") is None:
        return built
    return Built(drop_rows(built.code, arguments["drop"]), f"Lemma 4 on {built.reference}")


def _recipes(q: int, lengths: Iterable[int]) -> Iterator[Recipe]:
    valid = [
        {"q": q, "theorem": theorem, "n": n, "k": k, "degree": degree}
        for n in lengths
        for k in range(2, n)
        for degree in range(1, min(k - 1, n - k, degree_limit(n)) + 1)
        for theorem in splits.theorems_for_length(q, n)
        if splits.failed_condition(q, theorem, n, k, degree) is None
    ]
    yield from (Recipe(arguments["n"], arguments["degree"], arguments) for arguments in valid)
    filled = {(arguments["n"], arguments["k"], arguments["degree"]) for arguments in valid}
    for arguments in (each for each in valid if each["n"] > q):  # up to n = q, every smaller cell is filled
        for drop in range(1, arguments["degree"]):
            cell = arguments["n"], arguments["k"] - drop, arguments["degree"] - drop
            if cell not in filled:
                filled.add(cell)
                yield Recipe(cell[0], cell[2], arguments | {"drop": drop})


def recipes(q: int, max_n: int | None) -> Iterator[Recipe]:
    return _recipes(q, range(3, min(q + 1, max_n or MAX_LENGTH, MAX_LENGTH) + 1))


def count_recipes(q: int, max_degree: int | None) -> int:
    """Up to n = q every degree below k and up to n - k has a code, so Lemma 4 fills no new cell."""
    cap, total = MAX_DEGREE if max_degree is None else max_degree, 0
    for n in range(3, min(q, MAX_LENGTH) + 1):
        k = np.arange(2, n)
        total += int(np.minimum(k - 1, n - k).clip(max=min(cap, degree_limit(n))).sum())
    return total + (q < MAX_LENGTH and sum(recipe.degree <= cap for recipe in _recipes(q, [q + 1])))


def guarantee(cell: Cell) -> Promise | None:
    """Of Theorems 3 to 7."""
    q, n, k, degree = cell
    for theorem in splits.theorems_for_length(q, n) if n <= q + 1 else ():
        if splits.failed_condition(q, theorem, n, k, degree) is None:
            holds = {MDS: True, STRONGLY_MDS: 2 * degree <= n - k + 1, MDP: degree < n - k or n - k == 1}
            properties = (MDS,) if theorem == 6 else tuple(each for each in holds if holds[each])
            return Promise(cell, n - k + degree + 1, {**cell.as_key(), "theorem": theorem}, properties)
    return None


def promises(cell: Cell) -> Iterator[Promise]:
    listed = _recipes(cell.q, (n for n in parent_lengths(cell, cell.q + 1) if n >= 3))
    cells = ((Cell(cell.q, n, a["k"] - a.get("drop", 0), degree), a) for n, degree, a in listed)
    return mds_promises(cells, cell)


def _written_check(a: Arguments) -> Array:
    return splits.split_check(field(a["q"]), a["theorem"], a["n"], a["n"] - a["k"], a["degree"])


FAMILY = Family(
    name="chan-xiong",
    summary="Unit-memory MDS codes of length up to q + 1, by splitting a block parity check.",
    scope="every parameter set of Theorems 3 to 7, and Lemma 4 where it fills a new cell",
    parameters=(
        Parameter("q", "integer", "field size"),
        Parameter("theorem", "integer", "2 to 7; by default the first that fits n, k and degree"),
        Parameter("n", "integer", "length"),
        Parameter("k", "integer", "dimension of the convolutional code"),
        Parameter("degree", "integer", "degree of the convolutional code"),
        Parameter("drop", "integer", "then drop this many rows of degree 1 (Lemma 4)"),
        Parameter("split", "integers", "Theorem 2: the rows of H_0, H_1, ..., such as 3,2,1"),
        Parameter("block_check", "matrix", "Theorem 2: the block parity check; by default Reed-Solomon"),
    ),
    build=build,
    recipes=recipes,
    count_recipes=count_recipes,
    source=paper("C. H. Chan and M. Xiong", "Construction of Unit-Memory MDS Convolutional Codes"),
    promises=promises,
    guarantee=guarantee,
    field_size="MDS (n, k, degree) for degree < k, degree <= n - k and q >= n, and MDP too if degree < n - k",
    written_matrix=_written_check,
)
