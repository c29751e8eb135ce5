"""Object code on disk, one file for each kernel and combination of types."""

import contextlib
import hashlib
import inspect
import marshal
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Hashable
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import llvmlite  # type: ignore[import-untyped]
import numpy as np
from platformdirs import user_cache_path

from engine.jit.native import ObjectCode, processor

_STALE_AFTER = 30 * 86400
# A source with none of these holds no compiled function, no layout of its data and no constant that it reads.
_MARKS = (b"engine.jit", b"engine.arrays", b"IntEnum")


def file_for(function: Callable[..., Any], kinds: tuple[Hashable, ...]) -> Path:
    key = repr((_identity((function, kinds)), _toolchain()))
    return _folder() / f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:24]}"


def read(file: Path) -> ObjectCode | None:
    """None if the file is missing or damaged."""
    try:
        content = file.read_bytes()
    except OSError:
        return None
    checksum, payload = content[:32], content[32:]
    return ObjectCode(*marshal.loads(payload)) if hashlib.sha256(payload).digest() == checksum else None


def write(file: Path, code: ObjectCode) -> None:
    """Other processes see all of the file or none. A full disk only costs the next one a compilation."""
    payload = marshal.dumps(tuple(code))
    draft = file.with_suffix(f".{os.getpid()}")
    with contextlib.suppress(OSError):
        draft.write_bytes(hashlib.sha256(payload).digest() + payload)
        draft.replace(file)


def _identity(value: Any) -> Any:
    """What tells a value from any other, in every process. One factory's kernels differ only in closures."""
    if isinstance(value, tuple):
        return tuple(map(_identity, value))
    if isinstance(value, type):
        return value, getattr(value, "_fields", ())
    if isinstance(value, np.ndarray):  # whose `repr` rounds and abridges
        return value.dtype, value.shape, value.tobytes()
    value = inspect.unwrap(value)
    if not inspect.isfunction(value):
        return value
    code = value.__code__
    try:
        source = Path(code.co_filename).read_bytes()
    except OSError:
        source = marshal.dumps(code)
    closure = tuple(cell.cell_contents for cell in value.__closure__ or ())
    return value.__qualname__, code.co_firstlineno, hashlib.sha256(source).hexdigest(), _identity(closure)


@cache
def _toolchain() -> tuple[object, ...]:
    """All else that decides the object code. numba's version is read without importing it."""
    numba = find_spec("numba")
    assert numba
    assert numba.origin
    numba_version = Path(numba.origin).with_name("_version.py").read_bytes()
    options = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    return sys.version, numba_version, options, llvmlite.__version__, processor()


@cache
def _folder() -> Path:
    """Named after every compiled source, since a kernel takes in parts and constants from many files."""
    compiler = Path(__file__).parent
    digest = hashlib.sha256()
    for path in sorted(compiler.parent.rglob("*.py")):
        source = path.read_bytes()
        if path.parent == compiler or any(mark in source for mark in _MARKS):
            digest.update(source)
    root = Path(os.environ.get("RARESIGHT_CACHE") or user_cache_path("raresight")) / "kernels"
    folder = root / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        folder.touch()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="raresight-"))
    for other in root.iterdir():
        with contextlib.suppress(OSError):
            if time.time() - other.stat().st_mtime > _STALE_AFTER:
                shutil.rmtree(other)
    return folder
