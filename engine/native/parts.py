"""Compiling a kernel that another one calls no further than LLVM's intermediate code.

numba optimises every function with all that it calls, and makes machine code of each. For a deep
tree of small kernels, nearly all of that is thrown away. Here it is done only for the outermost.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import LoweringPass, register_pass
from numba.core.typed_passes import NativeLowering

from .pipeline import Pipeline


class _PartLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@register_pass(mutates_CFG=False, analysis_only=False)
class _MakeCallable(LoweringPass):
    """Lets other kernels find a part, by a key that stands in for its machine code."""

    _name = "sakiyomi_make_callable"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:  # pyright: ignore[reportIncompatibleMethodOverride]
        key = object().__dir__  # any built-in function will do, if it equals no other
        state["cr"] = lowered = state["cr"]._replace(cfunc=key)
        state.targetctx.insert_user_function(lowered.cfunc, lowered.fndesc, [state.library])
        return True


class PartPipeline(Pipeline):
    def define_pipelines(self) -> list[Any]:
        state: Any = self.state
        state.flags.no_compile = state.flags.no_cpython_wrapper = True
        state.library = _PartLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        (passes,) = super().define_pipelines()
        passes.add_pass_after(_MakeCallable, NativeLowering)
        passes.finalize()
        return [passes]
