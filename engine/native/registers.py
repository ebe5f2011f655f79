"""Types that live in the processor's registers and exist only inside kernels: their operators.

`& | ^ + - * / << >>` take two of a type, or a plain number on the right. `/` is for floats, `>>`
brings in zeros, and integers wrap round.
"""

import operator
from typing import Any

from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.extending import lower_builtin, type_callable


class Register(types.Type):
    llvm: Any
    words: int  # how many of an array's items it covers

    def from_number(self, context: Any, builder: Any, value: Any, kind: Any) -> Any:
        raise NotImplementedError

    def operate(self, builder: Any, name: str, left: Any, right: Any) -> Any:
        return getattr(builder, name)(left, right)

    def address(self, context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
        """Return a pointer to such a value in a flat array."""
        array = context.make_array(array_type)(context, builder, array)
        if context.enable_boundscheck:
            for index in (start, builder.add(start, start.type(self.words - 1))):
                cgutils.do_boundscheck(context, builder, index, array.nitems)
        return builder.bitcast(builder.gep(array.data, [start]), self.llvm.as_pointer())


class RegisterModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Register) -> None:
        super().__init__(manager, kind, kind.llvm)


def _define_binary(name: str, symbol: Any, in_place: Any) -> None:
    def infer(_: Any) -> Any:
        def result(left: Any, right: Any) -> Any:
            fits = right == left or isinstance(right, types.Number)
            return left if isinstance(left, Register) and fits else None

        return result

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        (kind, right_kind), (left, right) = signature.args, args
        if right_kind != kind:
            right = kind.from_number(context, builder, right, right_kind)
        return kind.operate(builder, name, left, right)

    for each in (symbol, in_place):
        type_callable(each)(infer)
        lower_builtin(each, Register, Register)(generate)
        lower_builtin(each, Register, types.Number)(generate)


def _define_unary(name: str, symbol: Any) -> None:
    def infer(_: Any) -> Any:
        return lambda value: value if isinstance(value, Register) else None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, name)(args[0])

    type_callable(symbol)(infer)
    lower_builtin(symbol, Register)(generate)


_define_binary("and_", operator.and_, operator.iand)
_define_binary("or_", operator.or_, operator.ior)
_define_binary("xor", operator.xor, operator.ixor)
_define_binary("add", operator.add, operator.iadd)
_define_binary("sub", operator.sub, operator.isub)
_define_binary("mul", operator.mul, operator.imul)
_define_binary("div", operator.truediv, operator.itruediv)
_define_binary("shl", operator.lshift, operator.ilshift)
_define_binary("lshr", operator.rshift, operator.irshift)
_define_unary("not_", operator.invert)
_define_unary("neg", operator.neg)
