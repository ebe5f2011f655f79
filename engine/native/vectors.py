"""Short vectors of integers, as portable LLVM. They exist only inside kernels.

`& | ^ + - << >>` work lane by lane, and spread a plain integer over all lanes. `>>` brings in
zeros, and sums wrap round.
"""

import operator
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.extending import lower_builtin, register_model, type_callable

from .intrinsics import instruction

Vector = Any


class _VectorType(types.Type):
    def __init__(self, lane: Any, count: int) -> None:
        self.lane, self.count = lane, count
        self.llvm: Any = ir.VectorType(ir.IntType(lane.bitwidth), count)
        super().__init__(f"vector({lane}, {count})")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, kind.llvm)


def _assembled(builder: Any, kind: _VectorType, lanes: Any) -> Any:
    vector = kind.llvm(None)
    for index, lane in enumerate(lanes):
        vector = builder.insert_element(vector, lane, ir.IntType(32)(index))
    return vector


def _define_binary(name: str, symbol: Any, in_place: Any) -> None:
    def infer(_: Any) -> Any:
        def result(left: Any, right: Any) -> Any:
            fits = right == left or isinstance(right, types.Integer)
            return left if isinstance(left, _VectorType) and fits else None

        return result

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        (kind, right_kind), (left, right) = signature.args, args
        if right_kind != kind:
            lane = context.cast(builder, right, right_kind, kind.lane)
            right = _assembled(builder, kind, [lane] * kind.count)
        return getattr(builder, name)(left, right)

    for each in (symbol, in_place):
        type_callable(each)(infer)
        lower_builtin(each, _VectorType, _VectorType)(generate)
        lower_builtin(each, _VectorType, types.Integer)(generate)


def _define_unary(name: str, symbol: Any) -> None:
    def infer(_: Any) -> Any:
        return lambda vector: vector if isinstance(vector, _VectorType) else None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, name)(args[0])

    type_callable(symbol)(infer)
    lower_builtin(symbol, _VectorType)(generate)


_define_binary("and_", operator.and_, operator.iand)
_define_binary("or_", operator.or_, operator.ior)
_define_binary("xor", operator.xor, operator.ixor)
_define_binary("add", operator.add, operator.iadd)
_define_binary("sub", operator.sub, operator.isub)
_define_binary("shl", operator.lshift, operator.ilshift)
_define_binary("lshr", operator.rshift, operator.irshift)
_define_unary("not_", operator.invert)
_define_unary("neg", operator.neg)


def _address(context: Any, builder: Any, signature: Any, args: Any, kind: _VectorType) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    if context.enable_boundscheck:
        for index in (args[1], builder.add(args[1], args[1].type(kind.count - 1))):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    return builder.bitcast(builder.gep(array.data, [args[1]]), kind.llvm.as_pointer())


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
        return _assembled(builder, kind, args)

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
        name = f"llvm.vector.reduce.or.v{vector.count}i{vector.lane.bitwidth}"
        shape = ir.FunctionType(vector.llvm.element, [vector.llvm])
        return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), args)

    return vector.lane(vector), generate
