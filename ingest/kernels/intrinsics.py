"""What a kernel needs beyond plain numba. These can be called from kernels only.

`empty`, `zeros` and `full` are numpy's, with the dtype required. numba would compile a function for each shape and
dtype that those are used with, which takes a sixth of a first run.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from ingest.kernels.jit import Array

ROW_WORDS, MAX_FACTOR_BITS = 32, 21


def _new_array(context: Any, builder: Any, signature: Any, shape: Any, value: Any) -> Any:
    kind, given = signature.return_type, signature.args[0]
    lengths = zip(cgutils.unpack_tuple(builder, shape), given, strict=True) if kind.ndim > 1 else [(shape, given)]
    sizes = [context.cast(builder, length, of, types.intp) for length, of in lengths]
    item = context.get_data_type(kind.dtype)
    strides = [context.get_constant(types.intp, context.get_abi_sizeof(item))]
    for size in reversed(sizes):
        strides.insert(0, builder.mul(strides[0], size))
    memory = context.nrt.meminfo_alloc_aligned(builder, strides[0], 32)
    data = builder.bitcast(context.nrt.meminfo_data(builder, memory), item.as_pointer())
    array = context.make_array(kind)(context, builder)
    context.populate_array(array, data=data, shape=sizes, strides=strides[1:], itemsize=strides[-1], meminfo=memory)
    if value is not None:
        with cgutils.for_range(builder, array.nitems) as loop:
            context.pack_value(builder, kind.dtype, value, builder.gep(data, [loop.index]))
    return array._getvalue()


def _array_type(shape: Any, dtype: Any) -> Any:
    return types.Array(dtype.dtype, getattr(shape, "count", 1), "C")


def _empty(_context: Any, shape: Any, dtype: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _new_array(context, builder, signature, arguments[0], None)

    return _array_type(shape, dtype)(shape, dtype), generate


def _zeros(_context: Any, shape: Any, dtype: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _new_array(context, builder, signature, arguments[0], context.get_constant(dtype.dtype, 0))

    return _array_type(shape, dtype)(shape, dtype), generate


def _full(_context: Any, shape: Any, _value: Any, dtype: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _new_array(context, builder, signature, *arguments[:2])

    return _array_type(shape, dtype)(shape, dtype.dtype, dtype), generate


def _shared_read(_context: Any, array: Any, _index: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        return builder.load_atomic(builder.gep(data, [arguments[1]]), "monotonic", 8)

    return types.int64(array, types.int64), generate


def _prefetch(_context: Any, array: Any, _index: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data, pointer = context.make_array(array)(context, builder, arguments[0]).data, cgutils.voidptr_t
        kind = ir.FunctionType(ir.VoidType(), [pointer, *[cgutils.int32_t] * 3])
        options = map(cgutils.int32_t, (0, 3, 1))  # to be read, into every cache, as data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), pointer)
        builder.call(builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind), [address, *options])

    return types.none(array, types.int64), generate


def _popcount(_context: Any, _word: Any) -> Any:
    return types.int64(types.uint64), lambda _c, builder, _s, arguments: builder.ctpop(arguments[0])


def _carryless_product(_context: Any, _left: Any, _right: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        word, (left, right) = ir.IntType(64), arguments
        if "+pclmul" in context.codegen().magic_tuple()[2].split(","):
            pair = ir.VectorType(word, 2)
            kind = ir.FunctionType(pair, [pair, pair, ir.IntType(8)])
            instruction = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.pclmulqdq")
            operands = [builder.insert_element(pair(None), value, word(0)) for value in arguments]
            return builder.extract_element(builder.call(instruction, [*operands, ir.IntType(8)(0)]), word(0))
        product = word(0)
        for power in range(MAX_FACTOR_BITS):
            product = builder.xor(product, builder.mul(right, builder.and_(left, word(1 << power))))
        return product

    return types.int64(types.int64, types.int64), generate


def _and_rows(_context: Any, table: Any, lists: Any, _index: Any, result: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows, chosen, target = (
            context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (0, 1, 3)
        )
        row, count = ir.VectorType(ir.IntType(64), ROW_WORDS), cgutils.unpack_tuple(builder, chosen.shape)[1]
        total = cgutils.alloca_once_value(builder, row([-1] * ROW_WORDS))
        with cgutils.for_range(builder, count) as loop:
            number = builder.load(builder.gep(chosen.data, [builder.add(builder.mul(arguments[2], count), loop.index)]))
            bits = builder.load(builder.gep(builder.bitcast(rows.data, row.as_pointer()), [number]), align=8)
            builder.store(builder.and_(builder.load(total), bits), total)
        builder.store(builder.load(total), builder.bitcast(target.data, row.as_pointer()), align=8)

    return types.none(table, lists, types.int64, result), generate


# The product of two binary polynomials. The first has at most MAX_FACTOR_BITS bits, and the product fits in a word.
carryless_product: Callable[[Any, Any], int] = intrinsic(_carryless_product)
# result = the AND of table[row] for each row in lists[index]. It stays in registers, where a loop would store it.
and_rows: Callable[[Array, Array, int, Array], None] = intrinsic(_and_rows)
empty: Callable[[Any, Any], Array] = intrinsic(_empty)
zeros: Callable[[Any, Any], Array] = intrinsic(_zeros)
full: Callable[[Any, Any, Any], Array] = intrinsic(_full)
# An ordinary read could be hoisted out of the loop, and would miss another thread's write.
shared_read: Callable[[Array, int], int] = intrinsic(_shared_read)
# Starts to fetch array[index] from memory, for a random read that comes soon.
prefetch: Callable[[Array, Any], None] = intrinsic(_prefetch)
popcount: Callable[[Any], int] = intrinsic(_popcount)
