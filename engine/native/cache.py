"""The compile cache, keyed on all of the engine's sources.

numba's own cache watches only the file that defines a kernel, so it runs stale code after an edit
to a callee. Here one digest of every source names the folder, and each compiled kernel is one
checksummed file, written atomically. A cache that is damaged or can't be written only costs time.
"""

import contextlib
import hashlib
import os
import pickle
import shutil
import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core import config, serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from .files import write_atomically

SOURCES = Path(__file__).resolve().parents[1]
UNUSED_DAYS = 30  # other versions' folders are removed after this long without use

_outside_types: set[Any] = set()


def source_digest() -> str:
    """Return a digest of everything that the machine code depends on, but for the processor."""
    versions = (sys.version, numba.__version__, np.__version__)
    switches = [getattr(config, name) for name in ("BOUNDSCHECK", "OPT", "DEBUGINFO_DEFAULT")]
    digest = hashlib.sha256(repr((versions, switches)).encode())
    for path in sorted(SOURCES.rglob("*.py")):
        digest.update(path.relative_to(SOURCES).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:20]


# Taken on import: sources that change under a running engine must not relabel its code.
_DIGEST = source_digest()


@cache
def cache_folder() -> Path:
    """Return this version's folder. XDG_CACHE_HOME is honoured on every platform."""
    home = os.environ.get("XDG_CACHE_HOME", "").strip()
    root = Path(home, "sakiyomi") if home else platformdirs.user_cache_path("sakiyomi", False)
    folder = root / "kernels" / _DIGEST
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        os.utime(folder)
        for other in folder.parent.iterdir():
            if time.time() - other.stat().st_mtime > UNUSED_DAYS * 86400:
                shutil.rmtree(other, ignore_errors=True)
    return folder


def is_engine_source(function: Callable[..., Any]) -> bool:
    return Path(function.__code__.co_filename).resolve().is_relative_to(SOURCES)


def never_cache(argument_type: Any) -> None:
    """Keep kernels that take this type out of the cache: they call code that the digest misses."""
    _outside_types.add(argument_type)


class KernelCache(NullCache):
    """What a numba dispatcher loads from and saves to."""

    def __init__(self, function: Callable[..., Any], other_sources: bytes = b"") -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._other_sources = other_sources

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if not _outside_types.isdisjoint(sig):
            return None
        target_context.refresh()
        try:
            stored = self._path(sig, target_context.codegen()).read_bytes()
        except OSError:
            return None
        checksum, payload = stored[:32], stored[32:]
        if hashlib.sha256(payload).digest() != checksum:
            return None
        return CompileResult._rebuild(target_context, *pickle.loads(payload))

    def save_overload(self, sig: Any, cres: Any) -> None:
        if not _outside_types.isdisjoint(sig) or cres.library.has_dynamic_globals:
            return
        payload = serialize.dumps(cres._reduce())
        with contextlib.suppress(OSError):
            path = self._path(sig, cres.codegen)
            write_atomically(path, hashlib.sha256(payload).digest() + payload)

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = repr((self._name, [str(part) for part in signature], codegen.magic_tuple()))
        key += hashlib.sha256(self._other_sources).hexdigest()
        short_name = self._name.rpartition(".")[2]
        return cache_folder() / f"{short_name}-{hashlib.sha256(key.encode()).hexdigest()[:20]}.bin"
