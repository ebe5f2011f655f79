"""Arrays whose size is known only at run time. A record holds such a buffer by its address."""

from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.np.arrayobj import populate_array

from .intrinsics import instruction
from .kernel import Array, Record, layout

BUFFER = layout(address=np.int64, size=np.int64)
Buffer: TypeAlias = Record


def point_to(buffer: Buffer, array: Array) -> None:
    """The caller must keep `array` alive for as long as kernels use `buffer`."""
    buffer["address"], buffer["size"] = array.ctypes.data, array.nbytes


def _viewer(item: Any) -> Any:
    kind, width = types.Array(item, 1, "C"), item.bitwidth // 8

    def view(_: Any, buffer: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            word = ir.IntType(64)
            address, size = (
                builder.load(cgutils.get_record_member(builder, args[0], buffer.offset(name), word))
                for name in ("address", "size")
            )
            array = context.make_array(kind)(context, builder)
            data, length = (
                builder.inttoptr(address, array.data.type),
                builder.sdiv(size, word(width)),
            )
            populate_array(array, data, [length], [word(width)], width, None)
            return array._getvalue()

        return kind(buffer), generate

    return instruction(view)


floats_in, shorts_in = _viewer(types.float32), _viewer(types.int16)  # a buffer as a flat array


@instruction
def prefetch(_: Any, address: Any) -> Any:
    """Start bringing an address into the cache. Any address is safe."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        for_reading, into_nearest, as_data = word(0), word(3), word(1)
        pointer = builder.inttoptr(args[0], cgutils.voidptr_t)
        builder.call(function, [pointer, for_reading, into_nearest, as_data])
        return context.get_dummy_value()

    return types.none(types.int64), generate
