"""How Python becomes machine code here.

Compiled code runs without numba's memory runtime: it cannot allocate, and it pays nothing to pass
arrays around. It takes named tuples of arrays and records that Python has allocated.
"""

import atexit
import contextlib
import hashlib
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable
from platformdirs import user_cache_path

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_STALE_AFTER = 30 * 86400
_TRIES = 10
_choosing_folder = threading.Lock()

# LLVM aborts the process if it is torn down while a background thread compiles.
atexit.register(global_compiler_lock.acquire)


def kernel(function: F) -> F:
    """An entry from Python: releases the GIL, and is cached on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    folder = str(_cache_folder())
    # The folder is a global setting, which a compilation on another thread may reload. Waiting for numba's
    # lock instead of trying again would hold up every page that imports a kernel meanwhile.
    with _choosing_folder:
        for _ in range(_TRIES):
            usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
            try:
                compiled.enable_caching()
            finally:
                numba.config.CACHE_DIR = usual
            if compiled.stats.cache_path.startswith(folder):
                break
    return cast(F, compiled)


def inlined(function: F) -> F:
    """A part of a kernel that is copied into its callers."""
    return cast(F, register_jitable(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def routine(function: F) -> F:
    """A part of a kernel that is too long or too seldom run to be worth copying."""
    return cast(F, register_jitable(no_cpython_wrapper=True, **_OPTIONS)(function))


@cache
def _cache_folder() -> Path:
    """Named after every compiled source, as numba misses a change in a file that a kernel calls."""
    sources = [path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py"))]
    marks = (b"engine.jit", b"engine.arrays", b"IntEnum")
    compiled = [source for source in sources if any(mark in source for mark in marks)]
    digest = hashlib.sha256(b"".join(compiled)).hexdigest()[:16]
    root = Path(os.environ.get("RARESIGHT_CACHE") or user_cache_path("raresight")) / "kernels"
    try:
        (root / digest).mkdir(parents=True, exist_ok=True)
        (root / digest).touch()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="raresight-"))
    for folder in root.iterdir():
        with contextlib.suppress(OSError):
            if time.time() - folder.stat().st_mtime > _STALE_AFTER:
                shutil.rmtree(folder)
    return root / digest
