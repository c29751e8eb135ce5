"""Compiling with numba's public decorators alone, in case a release changes what `compiler` leans on.

The numbers are the same, but it takes several times as long, and again in every process.
"""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import numba
from numba.extending import overload

from engine.jit.kernels import PARTS

_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_registered: set[Callable[..., Any]] = set()


def compile_plainly(function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    for part in set(PARTS) - _registered:
        _register(part)
        _registered.add(part)
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled.compile(tuple(map(numba.typeof, arguments)))
    return compiled


def _register(part: Callable[..., Any]) -> None:
    options = {"forceinline": PARTS[part], **_OPTIONS}
    overload(part, jit_options=options, strict=False)(lambda *arguments, **keywords: inspect.unwrap(part))
