"""numba's compiler, changed in two ways through its private parts.

Negative indices don't wrap round. `array[index]` otherwise costs a comparison and a select, and
`array[index + 1]` can't share its address. A board kernel is little but such lookups.

A kernel that another one calls is compiled no further than LLVM's intermediate code. numba would
optimise every function with all that it calls, and make machine code of each. For a deep tree of
small kernels, nearly all of that is thrown away.
"""

import itertools
import secrets
from functools import cached_property
from typing import Any

from numba.core import ir, types
from numba.core.bytecode import FunctionIdentity
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, LoweringPass, register_pass
from numba.core.registry import CPUDispatcher
from numba.core.typed_passes import NativeLowering, NopythonTypeInference

# numba names symbols by a counter. Cached code from two processes must not share a name.
FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))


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


def _widened(argument: Any) -> Any:
    plain = types.unliteral(argument)
    return types.int64 if plain in types.signed_domain else plain


class Dispatcher(CPUDispatcher):
    """Python calls this, and other kernels call its `_part`."""

    @cached_property
    def _part(self) -> Any:
        return CPUDispatcher(self.py_func, {}, self.targetoptions, PartPipeline)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # One version serves every integer width and constant, which halves the compile time.
        return self._part.get_call_template(tuple(map(_widened, args)), kws)

    @property
    def is_compiling(self) -> Any:
        """This is how numba knows a recursive call."""
        return super().is_compiling or self._part.is_compiling

    def get_overload(self, sig: Any) -> Any:
        return self._part.get_overload(sig)
