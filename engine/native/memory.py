"""Arrays whose size is known only at run time. A record holds such a buffer by its address."""

from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.np.arrayobj import populate_array

from .intrinsics import WORD, call_llvm, instruction, operation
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
            address, size = (
                builder.load(cgutils.get_record_member(builder, args[0], buffer.offset(name), WORD))
                for name in ("address", "size")
            )
            array = context.make_array(kind)(context, builder)
            data = builder.inttoptr(address, array.data.type)
            length = builder.sdiv(size, WORD(width))
            populate_array(array, data, [length], [WORD(width)], width, None)
            return array._getvalue()

        return kind(buffer), generate

    return instruction(view)


floats_in, shorts_in = _viewer(types.float32), _viewer(types.int16)  # a buffer as a flat array


@operation(types.none(types.int64))
def prefetch(builder: Any, address: Any) -> None:
    """Start bringing an address into the cache. Any address is safe."""
    for_reading, into_nearest, as_data = map(ir.IntType(32), (0, 3, 1))
    pointer = builder.inttoptr(address, cgutils.voidptr_t)
    call_llvm(builder, "prefetch.p0", ir.VoidType(), pointer, for_reading, into_nearest, as_data)
