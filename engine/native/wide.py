"""128-bit integers for kernels, as sets of squares on boards too big for one word.

`registers` has their operators. One is true if it is not zero. An array holds each as two words.
"""

import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.extending import lower_builtin, register_model, type_callable

from .intrinsics import instruction
from .kernel import Array
from .registers import Register, RegisterModel

Wide = Any
_WORD = ir.IntType(64)


class _WideType(Register):
    llvm, words = ir.IntType(128), 2

    def from_number(self, context: Any, builder: Any, value: Any, kind: Any) -> Any:
        return builder.sext(context.cast(builder, value, kind, types.int64), self.llvm)


register_model(_WideType)(RegisterModel)
_WIDE = _WideType("wide")


def _define_truth(symbol: Any, comparison: str) -> None:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.icmp_unsigned(comparison, args[0], _WIDE.llvm(0))

    type_callable(symbol)(lambda _: lambda value: types.boolean if value == _WIDE else None)
    lower_builtin(symbol, _WideType)(generate)


_define_truth(bool, "!=")
_define_truth(operator.not_, "==")


def wide_array(values: Iterable[int]) -> Array:
    return np.frombuffer(b"".join(value.to_bytes(16, "little") for value in values), "<i8").copy()


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _WIDE.address(
        context, builder, signature.args[0], args[0], builder.shl(args[1], _WORD(1))
    )


@instruction
def load_wide(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=8)

    return _WIDE(array, types.int64), generate


@instruction
def store_wide(_: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return types.none(array, types.int64, _WIDE), generate


@instruction
def wide(_: Any, number: Any) -> Any:
    """Widen an integer, keeping its sign."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sext(args[0], _WIDE.llvm)

    return _WIDE(types.int64), generate


@instruction
def lowest(_: Any, bits: Any) -> Any:
    """Return the index of the lowest set bit. There must be one."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.trunc(builder.cttz(args[0], ir.IntType(1)(1)), _WORD)

    return types.int64(_WIDE), generate


@instruction
def highest(_: Any, bits: Any) -> Any:
    """Return the index of the highest set bit. There must be one."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        zeros = builder.trunc(builder.ctlz(args[0], ir.IntType(1)(1)), _WORD)
        return builder.sub(_WORD(127), zeros)

    return types.int64(_WIDE), generate


@instruction
def population(_: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.trunc(builder.ctpop(args[0]), _WORD)

    return types.int64(_WIDE), generate
