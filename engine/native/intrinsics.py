"""Single machine operations and calls to C, as portable LLVM. Only kernels can call them."""

import ctypes
from collections.abc import Callable
from functools import wraps
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.registry import cpu_target
from numba.extending import intrinsic

WORD, BIT = ir.IntType(64), ir.IntType(1)


def instruction(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Make an intrinsic of a function from argument types to a signature and a code generator."""
    return intrinsic(prefer_literal=True)(definition)  # pyright: ignore[reportReturnType]


def operation(signature: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Make an instruction of a function from LLVM's builder and the arguments to the result.

    `signature` is numba's, or a function that gives it for the arguments' types.
    """

    def decorate(emit: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(emit)  # numba reads the parameters, less the first
        def define(_: Any, *kinds: Any) -> Any:
            typed = signature(*kinds) if callable(signature) else signature
            return typed, lambda context, builder, _, args: emit(builder, *args)

        return instruction(define)

    return decorate


def call_llvm(builder: Any, name: str, result: Any, *args: Any, **options: Any) -> Any:
    """Call one of LLVM's own functions, whose result is of that type."""
    shape = ir.FunctionType(result, [each.type for each in args])
    function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}")
    return builder.call(function, args, **options)


def has_feature(name: str) -> bool:
    """Say whether the processor that kernels are compiled for has one of LLVM's features."""
    context: Any = cpu_target.target_context
    return f"+{name}" in context.codegen().magic_tuple()[2].split(",")


@operation(types.int64(types.int64))
def count_bits(builder: Any, bits: Any) -> Any:
    """Return how many of 64 bits are set."""
    return builder.ctpop(bits)


@operation(types.int64(types.int64))
def lowest_bit(builder: Any, bits: Any) -> Any:
    """Return the index of the lowest set bit, or 64."""
    return builder.cttz(bits, BIT(0))


@operation(types.int64(types.int64))
def highest_bit(builder: Any, bits: Any) -> Any:
    """Return the index of the highest set bit, or -1."""
    return builder.sub(WORD(63), builder.ctlz(bits, BIT(0)))


@instruction
def nth_bit(_: Any, bits: Any, rank: Any) -> Any:
    """Return the index of a set bit, counting from the lowest, whose rank is 0."""

    def drop_lowest(bits: int, rank: int) -> int:
        for _ in range(rank):
            bits &= bits - 1
        return bits

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if has_feature("bmi2"):
            wanted = builder.shl(WORD(1), args[1])
            kept = call_llvm(builder, "x86.bmi.pdep.64", WORD, wanted, args[0])
        else:
            kept = context.compile_internal(builder, drop_lowest, signature, args)
        return builder.cttz(kept, BIT(0))

    return types.int64(types.int64, types.int64), generate


@operation(types.int32(types.float32))
def float_bits(builder: Any, number: Any) -> Any:
    """Return a float32's bits, which sort as the number does if it is not negative."""
    return builder.bitcast(number, ir.IntType(32))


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
        shape = ir.FunctionType(ir.IntType(32), [WORD] * len(words))
        return builder.call(builder.inttoptr(args[0], shape.as_pointer()), words)

    return types.int32(types.int64, arguments), generate


@instruction
def cell(_: Any, table: Any, *indices: Any) -> Any:
    """Return a cell's place. A table is its start and then its shape.

    The last index of a dimension stands for all that are greater, so no cell lies outside.
    """
    if len(indices) != len(table) - 1:
        return None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start, *shape = cgutils.unpack_tuple(builder, args[0])
        values = cgutils.unpack_tuple(builder, args[1])
        place = start.type(0)
        for size, value, kind in zip(shape, values, signature.args[1], strict=True):
            index = context.cast(builder, value, kind, types.int64)
            last = builder.sub(size, size.type(1))
            index = builder.select(builder.icmp_unsigned("<", index, last), index, last)
            place = builder.add(builder.mul(place, size), index)
        return builder.add(start, place)

    kinds: Any = types.StarArgTuple.from_types([types.unliteral(index) for index in indices])
    return types.int64(table, kinds), generate
