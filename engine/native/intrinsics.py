"""Single machine operations, as portable LLVM. They can be called only from kernels."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic


def instruction(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Make an intrinsic of a function from argument types to a signature and a code generator."""
    return intrinsic(prefer_literal=True)(definition)  # pyright: ignore[reportReturnType]


@instruction
def count_bits(_: Any, bits: Any) -> Any:
    """Return how many of 64 bits are set."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), generate


@instruction
def lowest_bit(_: Any, bits: Any) -> Any:
    """Return the index of the lowest set bit, or 64."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.Constant(ir.IntType(1), 0))

    return types.int64(types.int64), generate


@instruction
def float_bits(_: Any, number: Any) -> Any:
    """Return a float32's bits, which sort as the number does if it is not negative."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], ir.IntType(32))

    return types.int32(types.float32), generate
