"""A vector over GF(q) packed into one integer, as trellis states and syndromes are."""

from functools import cache
from typing import NamedTuple, cast

import numpy as np

from ingest.algebra.field import Field
from ingest.algebra.logarithms import Halves, Products
from ingest.kernels.jit import Array, inline

STATE_BITS = 62


class Packing(NamedTuple):
    """Field elements as bit fields. In odd characteristic each base-p digit has a guard bit above it.

    GF(27), GF(81) and GF(243) do without that bit, or the states of their small codes would not fit.
    """

    q: int
    p: int
    digit_bits: int
    symbol_bits: int
    digit_ones: int  # a 1 in the lowest bit of every digit
    unpacked: Array  # [bit field] -> element
    quotients: Array  # [a, b] -> bit field of b / a


@cache
def packing_of(field: Field) -> Packing:
    digit_bits = 1 if field.p == 2 else 2 if field.q in (27, 81, 243) else field.p.bit_length() + 1
    packed = field.digits @ (1 << digit_bits * np.arange(field.m))
    ones = sum(1 << bit for bit in range(0, STATE_BITS - digit_bits + 1, digit_bits))
    if field.is_large:
        log, _, powers = cast(Products, field.mul)
        quotients = cast(Array, Products(log[field.inv], log, packed[powers]))
        low_digits = (field.m + 1) // 2
        low = np.zeros(1 << digit_bits * low_digits, field.dtype)
        low[packed[: field.p**low_digits]] = np.arange(field.p**low_digits)
        high = (low.astype(np.int64) * field.p**low_digits % field.q).astype(field.dtype)
        unpacked = cast(Array, Halves(low, high, digit_bits * low_digits))
    else:
        quotients, unpacked = packed[field.mul[field.inv]], np.zeros(1 << digit_bits * field.m, field.dtype)
        unpacked[packed] = np.arange(field.q)
    return Packing(field.q, field.p, digit_bits, digit_bits * field.m, ones, unpacked, quotients)


@inline
def add_states(left: int, right: int, p: int, digit_bits: int, digit_ones: int) -> int:
    if p == 2:
        return left ^ right
    if digit_bits == 2:  # a digit is 1 in its low bit or 2 in its high one, and `turned` exchanges the two
        turned = (right & digit_ones) << 1 | right >> 1 & digit_ones
        mixed, either = left | turned, left | right
        both = (mixed ^ mixed >> 1) & digit_ones
        return ((either & digit_ones) << 1 | either >> 1 & digit_ones) ^ (both | both << 1)
    total, guard = left + right, digit_bits - 1
    overflows = ((total + digit_ones * ((1 << guard) - p)) >> guard) & digit_ones
    return total - overflows * p


@inline
def open_check(state: int, below: int, symbol_bits: int) -> int:
    return (state & below) | ((state & ~below) << symbol_bits)


@inline
def close_check(state: int, shift: int, symbol_bits: int) -> int:
    below = ~(-1 << shift)
    return (state & below) | ((state >> symbol_bits) & ~below)


@inline
def normalise(state: int, symbol_bits: int, unpacked: Array, quotients: Array) -> int:
    """The multiple of the state whose lowest non-zero symbol is 1."""
    mask, result, shift, leading = (1 << symbol_bits) - 1, 0, 0, 0
    while state:
        symbol = unpacked[np.uint64(state & mask)]
        if not leading:
            leading = symbol
        result |= quotients[np.uint64(leading), symbol] << shift
        state >>= symbol_bits
        shift += symbol_bits
    return result


@inline
def slot_of(key: int, table_bits: int) -> int:
    """Fibonacci hashing."""
    return int(np.int64((np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(64 - table_bits)))
