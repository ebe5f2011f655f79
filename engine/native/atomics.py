"""Atomic operations on a named field of a record: `atomic_add(node, "visits", 1)`."""

from typing import Any

from numba.core import cgutils, types

from .intrinsics import instruction


def _field_type(record: Any, field: Any) -> Any:
    return record.typeof(field.literal_value)


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    record, field = signature.args[:2]
    stored = context.get_data_type(_field_type(record, field))
    return cgutils.get_record_member(builder, args[0], record.offset(field.literal_value), stored)


@instruction
def atomic_add(_: Any, record: Any, field: Any, amount: Any) -> Any:
    """Add to an integer or a float, and return what it was."""
    if not isinstance(field, types.StringLiteral):
        return None
    kind = _field_type(record, field)
    operation = "fadd" if isinstance(kind, types.Float) else "add"

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _pointer(context, builder, signature, args)
        return builder.atomic_rmw(operation, pointer, args[2], "monotonic")

    return kind(record, field, kind), generate


@instruction
def atomic_load(_: Any, record: Any, field: Any) -> Any:
    """Read an integer, and see all that was written before it was stored."""
    if not isinstance(field, types.StringLiteral):
        return None
    kind = _field_type(record, field)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _pointer(context, builder, signature, args)
        return builder.load_atomic(pointer, "acquire", kind.bitwidth // 8)

    return kind(record, field), generate


@instruction
def atomic_store(_: Any, record: Any, field: Any, value: Any) -> Any:
    """Write an integer, publishing all that was written before."""
    if not isinstance(field, types.StringLiteral):
        return None
    kind = _field_type(record, field)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _pointer(context, builder, signature, args)
        builder.store_atomic(args[2], pointer, "release", kind.bitwidth // 8)
        return context.get_dummy_value()

    return types.none(record, field, kind), generate


@instruction
def compare_and_set(_: Any, record: Any, field: Any, expected: Any, value: Any) -> Any:
    """Write an integer if it holds `expected`, and return whether it did."""
    if not isinstance(field, types.StringLiteral):
        return None
    kind = _field_type(record, field)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _pointer(context, builder, signature, args)
        outcome = builder.cmpxchg(pointer, args[2], args[3], "acq_rel", "acquire")
        return builder.extract_value(outcome, 1)

    return types.boolean(record, field, kind, kind), generate
