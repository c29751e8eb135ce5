"""A kernel's arguments as one flat block of 64-bit words, which `by_reference` reads back.

| Value | Words |
|---|---|
| None | none |
| A number | its value |
| A record | its address |
| An array | its address and its shape; then its strides, unless it is C-contiguous |
| A tuple | those of its items, in order |
"""

import ctypes
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

# Where numpy's C interface keeps the address of the data: `PyArrayObject.data` and
# `PyVoidScalarObject.obval`. Asking Python for it takes ten times as long, and a call has dozens of arrays.
_ARRAY_DATA = object.__basicsize__
_RECORD_DATA = object.__basicsize__ + ctypes.sizeof(ctypes.c_ssize_t)
_pointer_at = ctypes.c_size_t.from_address


def flatten(values: Iterable[Any], kinds: list[Hashable], words: list[float]) -> None:
    """Append the values' words, and their kinds: all that compiled code takes for granted about them."""
    for value in values:
        if isinstance(value, np.ndarray):
            flags = value.flags
            kinds += value.dtype, value.ndim, flags.c_contiguous, flags.writeable
            words.append(_pointer_at(id(value) + _ARRAY_DATA).value)
            words += value.shape if flags.c_contiguous else value.shape + value.strides
        elif isinstance(value, tuple):
            kinds += type(value), len(value)
            flatten(value, kinds, words)
        elif isinstance(value, np.void):
            kinds += "record", value.dtype
            words.append(_pointer_at(id(value) + _RECORD_DATA).value)
        elif value is None:
            kinds.append("none")
        else:
            kind = number_kind(value)
            kinds.append(kind)
            words.append(float(value) if kind == "float64" else int(np.int64(value)))


def number_kind(value: Any) -> str:
    """The name of the numba type that a number is passed as."""
    if isinstance(value, bool | np.bool_):
        return "boolean"
    if isinstance(value, int | np.integer):
        return "uint64" if isinstance(value, np.uint64) else "int64"
    if isinstance(value, float | np.floating):
        return "float64"
    raise TypeError(f"a kernel takes arrays, records, numbers, None and tuples, not {type(value).__name__}")
