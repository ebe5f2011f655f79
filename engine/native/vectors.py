"""Short vectors of integers or float32 for kernels, as portable LLVM.

The operators of `registers` work lane by lane, and spread a plain number over all lanes.
"""

from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import register_model

from .intrinsics import WORD, call_llvm, instruction, operation
from .registers import Register, RegisterModel

Vector = Any


class _VectorType(Register):
    def __init__(self, lane: Any, count: int) -> None:
        self.lane, self.words = lane, count
        self.is_float = lane == types.float32
        element = ir.FloatType() if self.is_float else ir.IntType(lane.bitwidth)
        self.llvm = ir.VectorType(element, count)
        super().__init__(f"vector({lane}, {count})")

    def assembled(self, builder: Any, lanes: Any) -> Any:
        vector = self.llvm(None)
        for index, lane in enumerate(lanes):
            vector = builder.insert_element(vector, lane, ir.IntType(32)(index))
        return vector

    def from_number(self, context: Any, builder: Any, value: Any, kind: Any) -> Any:
        first = self.assembled(builder, [context.cast(builder, value, kind, self.lane)])
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), self.words)(None))

    def operate(self, builder: Any, name: str, left: Any, right: Any) -> Any:
        if self.is_float:
            return getattr(builder, f"f{name}")(left, right, flags=("contract",))
        return super().operate(builder, name, left, right)


register_model(_VectorType)(RegisterModel)
_QUAD = _VectorType(types.int64, 4)


@instruction
def load(_: Any, array: Any, start: Any, count: Any) -> Any:
    """Return `count` items of a flat array, from `start` on. `count` must be a constant."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    kind = _VectorType(array.dtype, count.literal_value)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(kind.address(context, builder, array, *args[:2]), align=1)

    return kind(array, types.int64, count), generate


@instruction
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    """Write a vector into a flat array of its lanes' type."""
    if vector.lane != array.dtype:
        return None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], vector.address(context, builder, array, *args[:2]), align=1)

    return types.none(array, types.int64, vector), generate


@operation(_QUAD(*[types.int64] * 4))
def quad(builder: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """Return a vector of four 64-bit lanes."""
    return _QUAD.assembled(builder, (first, second, third, fourth))


@operation(lambda vector: vector(vector))
def nonzero(builder: Any, vector: Any) -> Any:
    """Return all ones in each lane that is not zero."""
    return builder.sext(builder.icmp_signed("!=", vector, vector.type(None)), vector.type)


def _reduced(builder: Any, name: str, vector: Any) -> Any:
    lane = vector.type.element
    return call_llvm(builder, f"vector.reduce.{name}.v{vector.type.count}{lane}", lane, vector)


@operation(lambda vector: vector.lane(vector))
def union(builder: Any, vector: Any) -> Any:
    """Return the bitwise or of all the lanes."""
    return _reduced(builder, "or", vector)


@operation(lambda vector: vector.lane(vector))
def least(builder: Any, vector: Any) -> Any:
    """Return the smallest of integer lanes."""
    return _reduced(builder, "smin", vector)


@operation(lambda vector: types.int64(vector))
def nonzero_bits(builder: Any, vector: Any) -> Any:
    """Return a bit for each lane that is not zero. There must be fewer than 64."""
    lanes = builder.icmp_signed("!=", vector, vector.type(None))
    return builder.zext(builder.bitcast(lanes, ir.IntType(vector.type.count)), WORD)


@instruction
def zeros(_: Any, count: Any) -> Any:
    """Return `count` floats. It must be a constant."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    kind = _VectorType(types.float32, count.literal_value)
    return kind(count), lambda *_: kind.llvm(None)


@operation(lambda vector: _VectorType(types.float32, vector.words)(vector))
def as_floats(builder: Any, vector: Any) -> Any:
    floats = ir.VectorType(ir.FloatType(), vector.type.count)
    return vector if vector.type == floats else builder.sitofp(vector, floats)


@instruction
def clipped(_: Any, vector: Any, most: Any) -> Any:
    """Return integer lanes held between 0 and `most`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        low, high = vector.llvm(None), vector.from_number(context, builder, args[1], types.int64)
        raised = builder.select(builder.icmp_signed(">", args[0], low), args[0], low)
        return builder.select(builder.icmp_signed("<", raised, high), raised, high)

    return vector(vector, types.int64), generate


@operation(lambda vector: types.float32(vector))
def total(builder: Any, vector: Any) -> Any:
    """Return the sum of float lanes."""
    lane, name = vector.type.element, f"vector.reduce.fadd.v{vector.type.count}f32"
    return call_llvm(builder, name, lane, lane(-0.0), vector, fastmath=("reassoc",))


def _chooser(comparison: str) -> Any:
    def choose(_: Any, vector: Any, other: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            left, right = args
            if other != vector:
                right = vector.from_number(context, builder, right, other)
            return builder.select(builder.fcmp_ordered(comparison, left, right), left, right)

        return vector(vector, other), generate

    return instruction(choose)


# Of float lanes, and another vector or a number. A lane that is NaN gives way to the other.
maximum, minimum = _chooser(">"), _chooser("<")


@operation(lambda gate, vector: vector(gate, vector))
def where_positive(builder: Any, gate: Any, vector: Any) -> Any:
    """Return the float lanes whose gate is above zero, and zero in the others."""
    nothing = vector.type(None)
    return builder.select(builder.fcmp_ordered(">", gate, nothing), vector, nothing)


@instruction
def rounded(_: Any, vector: Any) -> Any:
    """Return floats, which must fit, as the nearest 16-bit integers."""
    kind, whole = (_VectorType(lane, vector.words) for lane in (types.int16, types.int32))

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        # Adding 1.5 * 2**23 leaves the rounded number in a float's low bits.
        shifted = vector.operate(builder, "add", args[0], vector.llvm([1.5 * 2**23] * vector.words))
        return builder.trunc(builder.bitcast(shifted, whole.llvm), kind.llvm)

    return kind(vector), generate


@instruction
def pair_products(_: Any, pairs: Any, array: Any, start: Any) -> Any:
    """Multiply each pair of 16-bit lanes by the pair at `start`, and add the two in 32 bits.

    This is one instruction on x86 (pmaddwd), which does twice the work of a float's multiply-add.
    """
    kind, wide = (_VectorType(types.int32, words) for words in (pairs.words // 2, pairs.words))

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _VectorType(types.int16, 2).address(context, builder, array, args[1], args[2])
        pair = builder.load(builder.bitcast(address, ir.IntType(32).as_pointer()), align=1)
        spread = builder.bitcast(kind.from_number(context, builder, pair, types.int32), pairs.llvm)
        products = builder.mul(*(builder.sext(each, wide.llvm) for each in (args[0], spread)))
        even, odd = (
            builder.shuffle_vector(products, products, kind.llvm([*range(first, wide.words, 2)]))
            for first in (0, 1)
        )
        return builder.add(even, odd)

    return kind(pairs, array, types.int64), generate
