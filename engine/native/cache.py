"""The compile cache, keyed on the source files that each kernel uses.

numba's own cache watches only the file that defines a kernel, so it runs stale code after an edit
to a callee. Here the key covers every file that the kernel's file imports, directly or not, and
likewise the game that it is compiled for. Each compiled kernel is one checksummed file, written
atomically. A cache that is damaged or can't be written only costs time.
"""

import contextlib
import hashlib
import os
import pickle
import re
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core import config, serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from ..files import write_atomically

UNUSED_DAYS = 30  # code that has not been used for this long is removed
# The package imports itself only in this way. Parsing each file instead would slow every start.
RELATIVE_IMPORT = re.compile(rb"^ *from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)

must_save = threading.Event()  # set when filling the cache is the whole job
_bound_digests: dict[Any, bytes | None] = {}


@cache
def _read(path: Path) -> tuple[bytes, set[Path]]:
    """Return a file's digest and its imports. An edit under a running engine goes unseen."""
    source = path.read_bytes()
    modules: list[Path] = []
    for dots, name, members in RELATIVE_IMPORT.findall(source):
        module = path.parents[len(dots) - 1].joinpath(*name.decode().split("."))
        modules.append(module)
        if module.is_dir():
            modules += [module / member for member in re.findall(r"\w+", members.decode())]
    files = {file for each in modules for file in (each.with_suffix(".py"), each / "__init__.py")}
    return hashlib.sha256(source).digest(), set(filter(Path.is_file, files))


@cache
def files_used(path: Path) -> set[Path]:
    """Return a source file and all of the package's that it imports, directly or not."""
    found, fresh = set(), {path}
    while fresh:
        found |= fresh
        fresh = {imported for file in fresh for imported in _read(file)[1]} - found
    return found


def source_digest(functions: Iterable[Callable[..., Any]]) -> bytes | None:
    """Return a digest of the files that functions use, or None if one is not the package's."""
    files: set[Path] = set()
    for function in functions:
        package = function.__globals__.get("__package__") or ""
        if package.partition(".")[0] != __name__.partition(".")[0]:
            return None
        files |= files_used(Path(function.__code__.co_filename))
    return hashlib.sha256(b"".join(sorted(_read(file)[0] for file in files))).digest()


def bind(argument_type: Any, functions: Iterable[Callable[..., Any]]) -> None:
    """Note that a kernel which takes this type calls these functions, without importing them."""
    _bound_digests[argument_type] = source_digest(functions)


@cache
def cache_folder() -> Path:
    """XDG_CACHE_HOME is honoured on every platform."""
    home = os.environ.get("XDG_CACHE_HOME", "").strip()
    root = Path(home, "sakiyomi") if home else platformdirs.user_cache_path("sakiyomi", False)
    return root / "kernels"


def _remove_unused() -> None:
    for folder in cache_folder().iterdir():
        if time.time() - folder.stat().st_mtime > UNUSED_DAYS * 86400:
            shutil.rmtree(folder, ignore_errors=True)


class KernelCache(NullCache):
    """What a numba dispatcher loads from and saves to."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._digest = source_digest([function])

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if (path := self._path(sig, target_context.codegen())) is None:
            return None
        target_context.refresh()
        try:
            stored = path.read_bytes()
        except OSError:
            return None
        checksum, payload = stored[:32], stored[32:]
        if hashlib.sha256(payload).digest() != checksum:
            return None
        with contextlib.suppress(OSError):
            os.utime(path.parent)
        return CompileResult._rebuild(target_context, *pickle.loads(payload))

    def save_overload(self, sig: Any, cres: Any) -> None:
        if (path := self._path(sig, cres.codegen)) is None or cres.library.has_dynamic_globals:
            return
        payload = serialize.dumps(cres._reduce())
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, hashlib.sha256(payload).digest() + payload)
        except OSError as error:
            if must_save.is_set():
                cause = f"can't write the cache: {error.strerror}; set XDG_CACHE_HOME"
                raise OSError(error.errno, cause, str(cache_folder())) from error
        with contextlib.suppress(OSError):
            _remove_unused()

    def _path(self, signature: Any, codegen: Any) -> Path | None:
        """Return a kernel's file, or None if it calls code from outside the package."""
        digests = [self._digest, *(_bound_digests.get(part, b"") for part in signature)]
        if None in digests:
            return None
        versions = (sys.version, numba.__version__, np.__version__)
        switches = [getattr(config, name) for name in ("BOUNDSCHECK", "OPT", "DEBUGINFO_DEFAULT")]
        folder = _short_digest(digests, versions, switches)
        name = _short_digest(self._name, [str(part) for part in signature], codegen.magic_tuple())
        return cache_folder() / folder / f"{self._name.rpartition('.')[2]}-{name}.bin"


def _short_digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]
