"""Packed states add as vectors over the field do."""

import itertools

import pytest

from ingest.algebra.field import field
from ingest.trellis.packing import add_states, packing_of


@pytest.mark.parametrize("q", [3, 8, 9, 25, 27, 81])
def test_two_elements_side_by_side_add_apart(q):
    gf, packing = field(q), packing_of(field(q))

    def state(low, high):
        return int(packing.quotients[1, low]) | int(packing.quotients[1, high]) << packing.symbol_bits

    for a, b in itertools.product(range(q), repeat=2):
        total = add_states.py_func(state(a, b), state(b, q - 1), gf.p, packing.digit_bits, packing.digit_ones)
        assert total == state(gf.add[a, b], gf.add[b, q - 1])
