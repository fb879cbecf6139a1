"""Sums of packets with factors from a field of characteristic 2.

Horner's rule on the bits of the factors needs only doubling and XOR. Those act on many bytes at once on any processor,
and a piece of the sum stays in registers throughout.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from ingest.algebra.field import Field
from ingest.kernels.jit import Array, subroutine

PIECE = 128  # elements; the length of a row is a multiple of it
_DOUBLE = -1


def padded(length: int) -> int:
    return length + -length % PIECE


def new_plan(gf: Field, rows: int) -> Array:
    """The field's polynomial as bits and its highest element that is a power of 2, then room for the steps of a sum."""
    modulus = sum(bit << power for power, bit in enumerate(gf.modulus))
    return np.append([modulus, gf.q // 2], np.zeros(gf.m * (rows + 1) + 1, np.int64))


def _follow_steps(_context: Any, plan: Any, _count: Any, rows: Any, total: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        steps, table, target = (context.make_array(kind)(context, builder, arguments[i]) for i, kind in arrays)
        piece, word = ir.VectorType(ir.IntType(total.dtype.bitwidth), PIECE), ir.IntType(64)

        def everywhere(place: int) -> Any:
            value = builder.trunc(builder.load(builder.gep(steps.data, [word(place)])), piece.element)
            lanes = ir.VectorType(ir.IntType(32), PIECE)(None)
            return builder.shuffle_vector(builder.insert_element(piece(None), value, word(0)), piece(None), lanes)

        def at(array: Any, place: Any) -> Any:
            return builder.bitcast(builder.gep(array.data, [place]), piece.as_pointer())

        overflow, highest, width = everywhere(0), everywhere(1), cgutils.unpack_tuple(builder, table.shape)[1]
        partial = cgutils.alloca_once(builder, piece)
        with cgutils.for_range_slice(builder, word(0), target.nitems, word(PIECE)) as (first, _):
            builder.store(piece(None), partial)
            with cgutils.for_range(builder, arguments[1], word(2)) as loop:
                row, before = builder.load(builder.gep(steps.data, [loop.index])), builder.load(partial)
                with builder.if_else(builder.icmp_signed("==", row, word(_DOUBLE))) as (doubling, adding):
                    with doubling:
                        carried = builder.select(builder.icmp_unsigned(">=", before, highest), overflow, piece(None))
                        builder.store(builder.xor(builder.add(before, before), carried), partial)
                    with adding:
                        added = builder.load(at(table, builder.add(builder.mul(row, width), first)), align=1)
                        builder.store(builder.xor(before, added), partial)
            builder.store(builder.load(partial), at(target, first), align=1)

    arrays = (0, plan), (2, rows), (3, total)
    return types.none(plan, types.int64, rows, total), generate


# Each step of the plan, up to the count, doubles the total or adds that row to it. The arrays must be contiguous.
follow_steps: Callable[[Array, int, Array, Array], None] = intrinsic(_follow_steps)


@subroutine
def combine(factors: Array, rows: Array, total: Array, plan: Array) -> None:
    """The sum of the rows times their factors."""
    first, end, bit, count = 0, len(factors), plan[1], 2
    while first < end and not factors[first]:
        first += 1
    while first < end and not factors[end - 1]:
        end -= 1
    while bit:
        plan[count] = _DOUBLE
        count += count > 2
        for row in range(first, end):
            plan[count] = row
            count += factors[row] & bit != 0
        bit >>= 1
    follow_steps(plan, count, rows, total)
