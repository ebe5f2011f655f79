"""Short vectors of integers for kernels, as portable LLVM.

The operators of `registers` work lane by lane, and spread a plain integer over all lanes.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import register_model

from .intrinsics import instruction
from .registers import Register, RegisterModel

Vector = Any


class _VectorType(Register):
    def __init__(self, lane: Any, count: int) -> None:
        self.lane, self.words = lane, count
        self.llvm = ir.VectorType(ir.IntType(lane.bitwidth), count)
        super().__init__(f"vector({lane}, {count})")

    def assembled(self, builder: Any, lanes: Any) -> Any:
        vector = self.llvm(None)
        for index, lane in enumerate(lanes):
            vector = builder.insert_element(vector, lane, ir.IntType(32)(index))
        return vector

    def from_integer(self, context: Any, builder: Any, value: Any, kind: Any) -> Any:
        return self.assembled(builder, [context.cast(builder, value, kind, self.lane)] * self.words)


register_model(_VectorType)(RegisterModel)


def _address(context: Any, builder: Any, signature: Any, args: Any, kind: _VectorType) -> Any:
    return kind.address(context, builder, signature.args[0], args[0], args[1])


@instruction
def load(_: Any, array: Any, start: Any, count: Any) -> Any:
    """Return `count` items of a flat array, from `start` on. `count` must be a constant."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    kind = _VectorType(array.dtype, count.literal_value)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args, kind), align=1)

    return kind(array, types.int64, count), generate


@instruction
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    """Write a vector into a flat array of its lanes' type."""
    if vector.lane != array.dtype:
        return None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args, vector), align=1)
        return context.get_dummy_value()

    return types.none(array, types.int64, vector), generate


@instruction
def quad(_: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """Return a vector of four 64-bit lanes."""
    kind = _VectorType(types.int64, 4)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return kind.assembled(builder, args)

    return kind(*[types.int64] * 4), generate


@instruction
def nonzero(_: Any, vector: Any) -> Any:
    """Return all ones in each lane that is not zero."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sext(builder.icmp_signed("!=", args[0], vector.llvm(None)), vector.llvm)

    return vector(vector), generate


@instruction
def union(_: Any, vector: Any) -> Any:
    """Return the bitwise or of all the lanes."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        name = f"llvm.vector.reduce.or.v{vector.words}i{vector.lane.bitwidth}"
        shape = ir.FunctionType(vector.llvm.element, [vector.llvm])
        return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), args)

    return vector.lane(vector), generate
