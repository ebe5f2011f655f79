"""Short vectors of integers or float32 for kernels, as portable LLVM.

The operators of `registers` work lane by lane, and spread a plain number over all lanes.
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


def _reduction(operation: str, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        name = f"llvm.vector.reduce.{operation}.v{vector.words}i{vector.lane.bitwidth}"
        shape = ir.FunctionType(vector.llvm.element, [vector.llvm])
        return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), args)

    return vector.lane(vector), generate


@instruction
def union(_: Any, vector: Any) -> Any:
    """Return the bitwise or of all the lanes."""
    return _reduction("or", vector)


@instruction
def least(_: Any, vector: Any) -> Any:
    """Return the smallest of integer lanes."""
    return _reduction("smin", vector)


@instruction
def nonzero_bits(_: Any, vector: Any) -> Any:
    """Return a bit for each lane that is not zero. There must be fewer than 64."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = builder.icmp_signed("!=", args[0], vector.llvm(None))
        return builder.zext(builder.bitcast(lanes, ir.IntType(vector.words)), ir.IntType(64))

    return types.int64(vector), generate


@instruction
def zeros(_: Any, count: Any) -> Any:
    """Return `count` floats. It must be a constant."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    kind = _VectorType(types.float32, count.literal_value)
    return kind(count), lambda *_: kind.llvm(None)


@instruction
def as_floats(_: Any, vector: Any) -> Any:
    kind = _VectorType(types.float32, vector.words)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return args[0] if vector.is_float else builder.sitofp(args[0], kind.llvm)

    return kind(vector), generate


@instruction
def clipped(_: Any, vector: Any, most: Any) -> Any:
    """Return integer lanes held between 0 and `most`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        low, high = vector.llvm(None), vector.from_number(context, builder, args[1], types.int64)
        raised = builder.select(builder.icmp_signed(">", args[0], low), args[0], low)
        return builder.select(builder.icmp_signed("<", raised, high), raised, high)

    return vector(vector, types.int64), generate


@instruction
def total(_: Any, vector: Any) -> Any:
    """Return the sum of float lanes."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        element, name = vector.llvm.element, f"llvm.vector.reduce.fadd.v{vector.words}f32"
        shape = ir.FunctionType(element, [element, vector.llvm])
        function = cgutils.get_or_insert_function(builder.module, shape, name)
        return builder.call(function, [element(-0.0), args[0]], fastmath=("reassoc",))

    return types.float32(vector), generate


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
