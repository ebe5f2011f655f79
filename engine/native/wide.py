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

from .intrinsics import BIT, WORD, instruction, operation
from .kernel import Array
from .registers import Register, RegisterModel

Wide = Any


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


def _address(context: Any, builder: Any, array: Any, args: Any) -> Any:
    return _WIDE.address(context, builder, array, args[0], builder.shl(args[1], WORD(1)))


@instruction
def load_wide(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, args), align=8)

    return _WIDE(array, types.int64), generate


@instruction
def store_wide(_: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, array, args), align=8)

    return types.none(array, types.int64, _WIDE), generate


@operation(_WIDE(types.int64))
def wide(builder: Any, number: Any) -> Any:
    """Widen an integer, keeping its sign."""
    return builder.sext(number, _WIDE.llvm)


@operation(types.int64(_WIDE))
def lowest(builder: Any, bits: Any) -> Any:
    """Return the index of the lowest set bit. There must be one."""
    return builder.trunc(builder.cttz(bits, BIT(1)), WORD)


@operation(types.int64(_WIDE))
def highest(builder: Any, bits: Any) -> Any:
    """Return the index of the highest set bit. There must be one."""
    return builder.sub(WORD(127), builder.trunc(builder.ctlz(bits, BIT(1)), WORD))


@operation(types.int64(_WIDE))
def population(builder: Any, bits: Any) -> Any:
    return builder.trunc(builder.ctpop(bits), WORD)
