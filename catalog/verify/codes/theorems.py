"""Checks the hypotheses of a cited theorem on the stored matrices, and says what it then proves.

Chan and Xiong (2015) split the checks of an MDS block code into a head H_0 and a tail H_1, and take H_0 + H_1 D for a
parity check. The checks are powers of points of GF(q) in Theorems 3 and 4, and of a root of unity b of order q + 1 in
Theorems 5 to 7. Theorem 3.1 of Smarandache, Gluesing-Luerssen and Rosenthal (2001), which is due to Justesen, reads
the shifts of a cyclic code's polynomial g(x) as a convolutional code of no lower distance. That distance, like a block
code's, comes from the BCH bound: r roots in geometric progression give r + 1 or more.
"""

from collections import Counter
from collections.abc import Callable

import numpy as np

from catalog.verify.algebra.arithmetic import Arithmetic, Matrix, expect
from catalog.verify.codes import evaluations
from catalog.verify.codes.evaluations import Proved as Proved
from catalog.verify.codes.structure import Parsed, Unchecked


def _point_rows(code: Parsed, number: int, proof: Unchecked) -> list[Matrix]:
    head, tail, points = proof["head"], proof["tail"], code.field.read_elements(proof["points"])
    expect(len(set(points.tolist())) == len(points) == code.n, "the points are not n distinct elements")
    expect(number == 4 or points.all(), "Theorem 3 needs non-zero points")
    later = list(range(len(head), len(head) + len(tail)))
    expect(head == list(range(len(head))) and tail == (later if number == 3 else later[::-1]), "wrong row split")
    table = code.field.powers(points, len(head) + len(tail))
    return [table[head], table[tail]]


def _times(field: Arithmetic, trace: int, left: Matrix, right: Matrix) -> Matrix:
    """In GF(q)[b] with b^2 = trace b - 1; the first axis holds the coefficients of 1 and b."""
    times, top = field.products, field.products[left[1], right[1]]
    mixed = field.add(times[left[0], right[1]], times[left[1], right[0]])
    return np.array([field.add(times[left[0], right[0]], field.negatives[top]), field.add(mixed, times[trace, top])])


def _extension_powers(field: Arithmetic, trace: int, element: Matrix, count: int) -> Matrix:
    result = np.array([[1], [0]], field.dtype)
    while result.shape[1] < count:
        result = np.hstack([result, _times(field, trace, result, element[:, None])])
        element = _times(field, trace, element, element)
    return result[:, :count]


def _root_rows(code: Parsed, number: int, proof: Unchecked) -> list[Matrix]:
    field, n, head, tail = code.field, code.n, proof["head"], proof["tail"]
    (trace,), twist = field.read_elements([proof["trace"]]), field.read_elements(proof["twist"])
    x, b = np.arange(field.q), np.array([0, 1], field.dtype)
    expect(len(twist) == 2, "the twist is not a pair")
    expect(n == field.q + 1, "the length is not q + 1")
    expect((field.add(field.products[x, x], 1) != field.products[trace, x]).all(), "b lies in GF(q)")
    circle = _extension_powers(field, trace, b, n)
    expect(len(set(zip(*circle.tolist(), strict=True))) == n, "b does not have order q + 1")
    twists = _extension_powers(field, trace, twist, n)
    if number == 7:
        expect(twist.any() and (twists[:, -1] == _times(field, trace, twist, b)).all(), "twist^q is not twist b")
    else:
        expect(twist.tolist() == [1, 0], "a cyclic code has no twist")
    first, count = int(number == 7), len(head) + len(tail)
    exponents = list(range(first, first + count))
    is_alternating = field.p == 2 and {tuple(head), tuple(tail)} == {tuple(exponents[::2]), tuple(exponents[1::2])}
    expect(is_alternating if number == 6 else head + tail == exponents, "wrong row split")

    def rows(j: int) -> Matrix:
        return _times(field, trace, twists, circle[:, np.arange(n) * j % n])[: 2 if j else 1]

    return [np.concatenate([rows(j) for j in part]) for part in (head, tail)]


def _chan_xiong(code: Parsed, proof: Unchecked) -> Proved:
    """The code lies in that of the theorem, so it has its lower bounds; a proper subcode is Lemma 4."""
    number = int(proof["theorem"][-1])
    expect(len(proof["head"]) + len(proof["tail"]) < code.n, "there are too many checks")
    head, tail = (_point_rows if number in (3, 4) else _root_rows)(code, number, proof)
    checks, degree = len(head), len(tail)
    expect(0 < degree <= checks and checks + degree < code.n, "the split has the wrong sizes")
    expect(code.field.rank(np.vstack([head, tail])) == checks + degree, "the theorem's checks are dependent")
    expect(number not in (5, 7) or 2 * degree <= checks + 1, "the degree is too high for the theorem")
    expect(proof["dropped_rows"] == code.n - checks - code.k, "the number of dropped rows is wrong")
    matrix = np.zeros((checks, code.n, 2), code.field.dtype)
    matrix[:, :, 0], matrix[checks - degree :, :, 1] = head, tail
    expect(not code.field.gram(code.generator, matrix).any(), "the generator does not meet the theorem's checks")
    second_block = 1 if number == 6 else min(degree, checks - degree + 1)
    return {0: checks + 1, 1: checks + 1 + second_block, None: checks + degree + 1}


def _expect_progression(field: Arithmetic, roots: Matrix, least_order: int) -> None:
    expect(roots.all() and len(set(roots.tolist())) == len(roots), "the roots are not distinct and non-zero")
    ratios = set(field.products[roots[1:], field.inverses[roots[:-1]]].tolist())
    expect(len(ratios) <= 1, "the roots are not in geometric progression")
    for ratio in ratios:
        expect(1 not in field.powers([ratio], least_order)[1:], "the ratio of the roots has too low an order")


def _bch_bound(code: Parsed, proof: Unchecked) -> Proved:
    roots = code.field.read_elements(proof["roots"])
    _expect_progression(code.field, roots, code.n)
    checks = code.field.powers(roots, code.n).T[:, :, None]
    has_roots = not code.degree and not code.field.gram(code.generator, checks).any()
    expect(has_roots, "the roots are not those of a block code")
    return {None: len(roots) + 1}


def _justesen(code: Parsed, proof: Unchecked) -> Proved:
    field, n = code.field, code.n
    roots, run = field.read_elements(proof["roots"]), field.read_elements(proof["consecutive_roots"])
    expect((field.q - 1) % n == 0, "n does not divide q - 1")
    expect(roots.all() and len(set(roots.tolist())) == len(roots), "the roots are not distinct and non-zero")
    expect(set(run.tolist()) <= set(roots.tolist()), "the consecutive roots are not roots")
    _expect_progression(field, run, field.q - 1)
    classes = Counter(field.powers(roots, n + 1)[n].tolist())
    expect(max(classes.values()) <= n - code.k, "more than n - k roots have the same n-th power")
    polynomial = np.zeros((len(roots) + code.k) // n * n + n, field.dtype)
    polynomial[0] = 1
    for root in roots:
        polynomial = field.add(np.roll(polynomial, 1), field.products[field.negatives[root], polynomial])
    rows = np.array([np.roll(polynomial, shift).reshape(-1, n).T for shift in range(code.k)])
    expect(not field.gram(rows, code.check).any(), "the shifts of g(x) do not generate the code")
    return {None: len(run) + 1}


_THEOREMS: dict[str, Callable[[Parsed, Unchecked], Proved]] = {
    "bch-bound": _bch_bound,
    "sgr-3.1": _justesen,
    **{f"chan-xiong-{n}": _chan_xiong for n in range(3, 8)},
}
_THEOREMS |= {name: check for name, (check, _) in evaluations.THEOREMS.items()}


def proved_by(code: Parsed, proof: Unchecked) -> Proved:
    expect(proof["theorem"] in _THEOREMS, f"the theorem {proof['theorem']} is unknown")
    return _THEOREMS[proof["theorem"]](code.over_subfield(proof["subfield"]) if "subfield" in proof else code, proof)
