"""Slow, plain mathematics to test against. It uses galois's arithmetic and nothing from the project."""

import heapq
import itertools
import random
from functools import cache

import galois
import numpy as np


@cache
def gf(q):
    return galois.GF(q, compile="python-calculate")


@cache
def tables(q):
    x = gf(q).elements
    return np.array(x[:, None] + x), np.array(x[:, None] * x)


def as_array(matrix):
    """[row][column][power] lists as an array [row, power, column]."""
    length = max(len(entry) for row in matrix for entry in row)
    return np.array([[[*entry, *[0] * (length - len(entry))] for entry in row] for row in matrix]).transpose(0, 2, 1)


def as_lists(array):
    return array.transpose(0, 2, 1).tolist()


def product(q, left, right):
    """left(D) right(D), both as arrays."""
    add, mul = tables(q)
    result = np.zeros((len(left), left.shape[1] + right.shape[1] - 1, right.shape[2]), int)
    for power, inner in itertools.product(range(left.shape[1]), range(len(right))):
        window = result[:, power : power + right.shape[1]]
        window[:] = add[window, mul[left[:, power, inner, None, None], right[inner]]]
    return result


def orthogonal(q, left, right):
    return not product(q, as_array(left), as_array(right).transpose(2, 1, 0)).any()


def weight(word):
    return sum(value != 0 for entry in word for value in entry)


def _branches(q, generator):
    """The controller-form encoder: state -> [(is the input zero, next state, output weight)]."""
    add, mul = tables(q)
    rows = as_array(generator)
    degrees = [max(np.flatnonzero(row.any(axis=1))) for row in rows]

    @cache
    def branches(state):
        found = []
        for inputs in itertools.product(range(q), repeat=len(rows)):
            registers = [(u, *past) for u, past in zip(inputs, state, strict=True)]
            output = np.zeros(rows.shape[2], int)
            for row, register in zip(rows, registers, strict=True):
                for coefficients, u in zip(row, register, strict=False):
                    output = add[output, mul[u, coefficients]]
            found.append((not any(inputs), tuple(r[:-1] for r in registers), np.count_nonzero(output)))
        return found

    return tuple((0,) * degree for degree in degrees), branches


def column_distances(q, generator, depth):
    """Of a delay-free encoder, by trying every input in every state."""
    zero, branches = _branches(q, generator)
    layer, distances = {zero: 0}, []
    for time in range(depth + 1):
        following = {}
        for state, so_far in layer.items():
            for silent, target, added in branches(state):
                if time or not silent:
                    following[target] = min(following.get(target, 10**9), so_far + added)
        layer = following
        distances.append(min(layer.values()))
    return distances


def free_distance(q, generator):
    """Of a basic encoder, by Dijkstra's algorithm."""
    zero, branches = _branches(q, generator)
    heap = sorted((added, target) for silent, target, added in branches(zero) if not silent)
    seen = set()
    while heap[0][1] != zero:
        so_far, state = heapq.heappop(heap)
        if state not in seen:
            seen.add(state)
            for _, target, added in branches(state):
                heapq.heappush(heap, (so_far + added, target))
    return heap[0][0]


def spectrum(q, generator, heaviest):
    """{weight: number of paths that leave the zero state at time 0 and first return with that weight}."""
    zero, branches = _branches(q, generator)
    layer, counts = {(zero, 0): 1}, {}
    while layer:
        following = {}
        for (state, so_far), paths in layer.items():
            for silent, target, added in branches(state):
                total = so_far + added
                if total <= heaviest and not (silent and state == zero):
                    tally, key = (counts, total) if target == zero else (following, (target, total))
                    tally[key] = tally.get(key, 0) + paths
        layer = following
    return counts


def cyclic_generators(q, n):
    """A generator of every cyclic code of this length, up to 40 of them."""
    factors, _ = (galois.Poly.Degrees([n], field=gf(q)) - galois.Poly([1], gf(q))).factors()
    subsets = (s for size in range(1, len(factors)) for s in itertools.combinations(factors, size))
    for subset in itertools.islice(subsets, 40):
        g = galois.prod(*subset).coeffs.tolist()
        yield [[0] * shift + g + [0] * (n - len(g) - shift) for shift in range(n + 1 - len(g))]


def random_generator(seed, q, max_n=5, work=3000):
    """A small matrix, often sparse or degenerate, whose encoder has at most `work` branches."""
    rng = random.Random(seed)
    while True:
        n = rng.randint(2, max_n)
        degrees = [rng.choice([0, 0, 1, 1, 2, 3, 5]) for _ in range(rng.randint(1, n - 1))]
        if q ** (len(degrees) + sum(degrees)) <= work:
            break
    zeros = rng.choice([0, 0, 0.3, 0.6])
    return [
        [[0 if rng.random() < zeros else rng.randrange(q) for _ in range(degree + 1)] for _ in range(n)]
        for degree in degrees
    ]
