"""Atomic operations on a named field of a record: `atomic_add(node, "visits", 1)`."""

from collections.abc import Callable
from typing import Any

from numba.core import cgutils, types

from .intrinsics import instruction


def _on_field(
    record: Any, field: Any, operands: int, emit: Callable[..., Any], result: Any = None
) -> Any:
    """Define an instruction whose operands, and by default its result, are of the field's type."""
    if not isinstance(field, types.StringLiteral):
        return None
    kind, offset = record.typeof(field.literal_value), record.offset(field.literal_value)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = cgutils.get_record_member(builder, args[0], offset, context.get_data_type(kind))
        return emit(builder, pointer, kind, *args[2:])

    return (result or kind)(record, field, *[kind] * operands), generate


@instruction
def atomic_add(_: Any, record: Any, field: Any, amount: Any) -> Any:
    """Add to an integer or a float, and return what it was."""

    def emit(builder: Any, pointer: Any, kind: Any, amount: Any) -> Any:
        operation = "fadd" if isinstance(kind, types.Float) else "add"
        return builder.atomic_rmw(operation, pointer, amount, "monotonic")

    return _on_field(record, field, 1, emit)


@instruction
def atomic_load(_: Any, record: Any, field: Any) -> Any:
    """Read an integer, and see all that was written before it was stored."""

    def emit(builder: Any, pointer: Any, kind: Any) -> Any:
        return builder.load_atomic(pointer, "acquire", kind.bitwidth // 8)

    return _on_field(record, field, 0, emit)


@instruction
def atomic_store(_: Any, record: Any, field: Any, value: Any) -> Any:
    """Write an integer, publishing all that was written before."""

    def emit(builder: Any, pointer: Any, kind: Any, value: Any) -> None:
        builder.store_atomic(value, pointer, "release", kind.bitwidth // 8)

    return _on_field(record, field, 1, emit, types.none)


@instruction
def compare_and_set(_: Any, record: Any, field: Any, expected: Any, value: Any) -> Any:
    """Write an integer if it holds `expected`, and return whether it did."""

    def emit(builder: Any, pointer: Any, kind: Any, expected: Any, value: Any) -> Any:
        outcome = builder.cmpxchg(pointer, expected, value, "acq_rel", "acquire")
        return builder.extract_value(outcome, 1)

    return _on_field(record, field, 2, emit, types.boolean)
