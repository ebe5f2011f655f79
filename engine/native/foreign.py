"""Calling C from a kernel, by an address known only at run time. Such a kernel can be cached."""

import ctypes
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from .intrinsics import instruction


def function_address(library: ctypes.CDLL, name: str) -> int:
    return ctypes.cast(getattr(library, name), ctypes.c_void_p).value or 0


@instruction
def call_c(_: Any, address: Any, arguments: Any) -> Any:
    """Call a function that takes a tuple's integers and pointers, and returns an int.

    Each goes as 64 bits, which up to eight narrower arguments also accept on x86-64 and Arm.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        given = zip(cgutils.unpack_tuple(builder, args[1]), arguments, strict=True)
        words = [context.cast(builder, value, kind, types.int64) for value, kind in given]
        shape = ir.FunctionType(ir.IntType(32), [ir.IntType(64)] * len(words))
        return builder.call(builder.inttoptr(args[0], shape.as_pointer()), words)

    return types.int32(types.int64, arguments), generate
