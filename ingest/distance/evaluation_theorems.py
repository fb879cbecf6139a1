"""Theorems about codes whose blocks are the values of polynomials, each with its proof.

Each function looks for its hypotheses in a code's own minimal matrices. It gives the lower bounds that follow, and the
data with which the checker can test the hypotheses again; or None. A generator that lies in a code, and has its
dimension and its degree, is a minimal basic one. So each finite codeword is u(D) G(D) for a polynomial u, and it is
enough to weigh those.
"""

import numpy as np

from ingest.algebra import evaluation
from ingest.algebra.code import Code
from ingest.algebra.polynomial import are_orthogonal
from ingest.distance.knowledge import FREE, Depth
from ingest.kernels.jit import Array
from ingest.results import TheoremProof

Recognised = tuple[dict[Depth, int], TheoremProof] | None


def _monic_columns(code: Code, row: Array) -> Array | None:
    """Each entry of a row divided by its constant term; None if one has none."""
    return np.asarray(code.field.mul[row, code.field.inv[row[:1]]]) if row[0].all() else None


def split_reed_solomon(code: Code) -> Recognised:
    """G_t has the values of x^(t k) to x^(t k + k - 1), at n distinct non-zero points, for t <= m and (m + 1) k <= n.

    Then d_free >= (m + 1)(n - k + 1). Block s of a codeword holds the values of the sum of x^(t k) u_(s - t)(x). If w
    of the message's blocks 0 to L take part, that is a power of x times a polynomial of degree below w k. So it is zero
    or has weight n + 1 - w k or more. It is zero only after m + 1 empty blocks, and then the word falls into two. So
    take a word whose L + m + 1 blocks are all non-zero. Their w add up to (L + 1)(m + 1), and their weights to at
    least (m + 1)(n - k + 1) + L (n + 1 - (m + 1) k). In the first m + 1 blocks, u_0 takes part and w <= s + 1, which
    bounds the column distances. Scaling the columns changes no weight.
    """
    gf, n, k, memory = code.field, code.n, code.k, code.memory
    points, scales = gf.exp[:n], np.ones(n, gf.dtype)
    if k == 1 and (row := _monic_columns(code, code.generator[0])) is not None:
        points, scales = row[1].astype(gf.dtype), code.generator[0, 0]
    matrix = np.asarray(gf.mul[evaluation.split_powers(gf, points, k, memory), scales], gf.dtype)
    if len(set(points.tolist()) - {0}) < n or not are_orthogonal(matrix, code.parity_check, gf.tables):
        return None
    columns: dict[Depth, int] = {depth: (depth + 1) * (2 * n + 2 - (depth + 2) * k) // 2 for depth in range(memory + 1)}
    return {**columns, FREE: (memory + 1) * (n - k + 1)}, {"points": points.tolist(), "scales": scales.tolist()}


def root_runs(code: Code) -> Recognised:
    """At rate 1/n, each entry g_j has as its roots a run R_j of `degree` consecutive powers of a. Let N = q - 1.

    Take a message u, and divide it by D^N - 1 as often as possible. That raises no weight modulo D^N - 1, since
    each class of exponents modulo N is divided by itself. Let S be the non-empty set of powers of a at which what is
    left does not vanish. If S does not lie in R_j, output j has weight degree + 1 or more, by the BCH bound. So if it
    lies in no run, the word has weight n (degree + 1). Otherwise it lies in z runs, which for degree <= N / 2 meet in a
    run of some length w. Those z outputs have a root, and so weight 2 or more. The others vanish on the N - w
    consecutive powers outside that run, and so have weight N - w + 1 or more. d_free is at least the least such sum.
    """
    gf, (row,), n, degree, period = code.field, code.generator, code.n, code.degree, code.q - 1
    if (monic := _monic_columns(code, row)) is None or not monic[1].all():
        return None
    (first,) = evaluation.dilated_runs(gf, [0], degree)
    starts = ((gf.log[first[1, 0]] - gf.log[first[0, 0]] - gf.log[monic[1]]) % period).tolist()
    (expected,) = evaluation.dilated_runs(gf, starts, degree)
    if not np.array_equal(gf.mul[monic, expected[:1]], expected):
        return None
    offsets = np.sort((np.array(starts) - np.array(starts)[:, None]) % period)  # of the z runs from each start on
    runs, shared = np.arange(1, n + 1), degree - offsets
    weights = ((n - runs) * (period - shared + 1) + 2 * runs)[shared > 0]
    return {FREE: min(n * (degree + 1), int(weights.min()))}, {"starts": starts}


def _on_a_parabola(code: Code, row: Array) -> TheoremProof | None:
    """Whether the entries are multiples of 1 + x D + x (x + c) D^2, for distinct x, and no x + x' + c is among them."""
    gf = code.field
    if (monic := _monic_columns(code, row)) is None or len(set(monic[1].tolist())) < code.n:
        return None
    points, place = monic[1].astype(gf.dtype), int(np.argmax(monic[1] != 0))
    shift = int(gf.add[gf.mul[monic[2, place], gf.inv[points[place]]], gf.neg[points[place]]])
    if not np.array_equal(evaluation.parabola(gf, points, shift)[0], monic):
        return None
    sums = np.asarray(gf.add[gf.add[points[:, None], points[None]], shift])[np.triu_indices(code.n, 1)]
    return None if np.isin(sums, points).any() else {"shift": shift}


def sum_free_parabola(code: Code) -> Recognised:
    """With such a row as the parity check, d_0, d_1 and d_2 are 2, 3 and 4.

    A word with two symbols in its first block, at x and x', leaves the syndrome (x - x')(D + (x + x' + c) D^2). One
    further symbol could clear that only at the point x + x' + c. Three in the first block meet a Vandermonde matrix.

    With it as the generator, they are n, 2 n - 1 and 3 n - 2. For u = 1 + b D + ..., the second block is x + b and the
    third a monic quadratic. If that has two roots x and x', then -b is x + x' + c, and the second block has no zero.
    """
    n, is_check = code.n, code.k > 1
    if (proof := _on_a_parabola(code, (code.parity_check if is_check else code.generator)[0])) is None:
        return None
    return {depth: (n - code.k) * (depth + 1) + 1 for depth in range(3)}, proof


def reed_muller(code: Code) -> Recognised:
    """A row of ones and the rows x_i + x_i^2 D, over the n points of GF(q)^m with q >= 3, give d_1 >= n.

    The first block is an affine function. If it is constant, it has weight n. Otherwise it has n - n / q, and the
    second block is a polynomial of degree 2. That is non-zero at (q - 2) n / q >= n / q points or more.
    """
    matrix = evaluation.coordinates_and_squares(code.field, code.degree)
    if not are_orthogonal(matrix, code.parity_check, code.field.tables):
        return None
    return {0: code.n - code.n // code.q, 1: code.n}, {}


def partial_simplex(code: Code) -> Recognised:
    """The columns' coefficients are all the projective points of GF(q)^(k + degree) whose G_0 part is not zero.

    A block is a linear form of those, given by the input and the state. Any non-zero form is non-zero at
    q^(k + degree - 1) points of the whole space. Of the points that are left out, q^(degree - 1) are among those,
    unless the state is zero. The state is zero in the first block, and is not in the next ones, for as many as the
    least Forney index.
    """
    gf, k, degree = code.field, code.k, code.degree
    stacked = np.concatenate([row[: index + 1] for row, index in zip(code.generator, code.forney_indices, strict=True)])
    points = gf.mul[stacked, gf.inv[stacked[np.argmax(stacked != 0, axis=0), np.arange(code.n)]][None]]
    if not code.generator[:, 0].any(axis=0).all() or len(set(map(tuple, points.T.tolist()))) < code.n:
        return None
    first = gf.q ** (k + degree - 1)
    return {j: first + j * (first - gf.q ** (degree - 1)) for j in range(code.forney_indices[0] + 1)}, {}
