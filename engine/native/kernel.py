"""The one decorator that compiles a function, and the records that kernels work on.

Kernels release the GIL, count no references, allocate nothing and check no bounds: Python
validates and allocates, and a kernel trusts it. A negative index does not count from the end.
Keep integers signed, because numba turns a mix of signed and unsigned 64-bit ones into a float.
"""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias, TypeVar, cast, overload

import numpy as np
from numba.core import event

from ..errors import InputError
from .alignment import aligned_zeros
from .cache import KernelCache
from .compiler import Dispatcher, Pipeline

# One element of a structured array. Kernels read its fields as attributes, Python by name.
Record: TypeAlias = Any
Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS: Any = {
    "nopython": True,
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "fastmath": {"contract", "arcp", "reassoc", "nsz"},
}


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(*, inline: bool = False, cached: bool = False) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, *, inline: bool = False, cached: bool = False) -> Any:
    """Compile a function on its first call.

    `inline` is for the few hot ones that LLVM would leave as calls. `cached` is for those that
    Python calls: their machine code holds that of their callees.
    """

    def decorate(function: Function) -> Function:
        if not inspect.isfunction(function):
            raise InputError(f"a kernel must be a plain function, not {type(function).__name__}")
        options = {**OPTIONS, "forceinline": inline}
        dispatcher: Any = Dispatcher(function, targetoptions=options, pipeline_class=Pipeline)
        if cached:
            dispatcher._cache = KernelCache(function)
        return cast(Function, dispatcher)

    return decorate if function is None else decorate(function)


@contextmanager
def when_compiling(notify: Callable[[], object]) -> Iterator[None]:
    """Call `notify` once if, within the block, a kernel is not in the cache."""

    class Listener(event.Listener):
        notified = False

        def on_start(self, event: Any) -> None:
            if not self.notified:
                self.notified = True
                notify()

        def on_end(self, event: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def layout(**fields: Any) -> np.dtype[Any]:
    """Return a record type. A field is a type, or a type and a shape."""
    for name, field in fields.items():
        try:
            is_usable = field is not None and not np.dtype(field).hasobject
        except (TypeError, ValueError):
            is_usable = False
        if not is_usable:
            raise InputError(f"the field {name} must be a numpy type, or a type and a shape")
    return np.dtype(list(fields.items()), align=True)


def new_record(dtype: np.dtype[Any]) -> Record:
    """Return a zeroed record that shares no cache line with another thread's."""
    return aligned_zeros(dtype.itemsize).view(dtype)[0]
