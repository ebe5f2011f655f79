"""numba's compiler, without the wraparound of negative indices.

`array[index]` otherwise costs a comparison and a select, and `array[index + 1]` can't share its
address. A board kernel is little but such lookups.
"""

from typing import Any

from numba.core import ir, types
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.typed_passes import NopythonTypeInference


@register_pass(mutates_CFG=False, analysis_only=False)
class UnsignedIndices(FunctionPass):
    """Retypes each computed array index as unsigned, for which numba emits no wraparound."""

    _name = "sakiyomi_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:  # pyright: ignore[reportIncompatibleMethodOverride]
        for operation, signature in list(state.calltypes.items()):
            is_read = isinstance(operation, ir.Expr) and operation.op == "getitem"
            if signature is not None and (is_read or isinstance(operation, ir.SetItem)):
                array, index, *value = signature.args
                if isinstance(array, types.Array) and isinstance(index, types.Integer):
                    del state.calltypes[operation]
                    state.calltypes[operation] = signature.replace(
                        args=(array, types.uintp, *value)
                    )
        return True


class Pipeline(CompilerBase):
    def define_pipelines(self) -> list[Any]:  # pyright: ignore[reportIncompatibleMethodOverride]
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(UnsignedIndices, NopythonTypeInference)
        passes.finalize()
        return [passes]
