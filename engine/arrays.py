"""The arrays and records that Python hands to compiled code. Importing this does not import numba."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Records: TypeAlias = Any  # a numpy record array; its fields are named where it is made
Record: TypeAlias = Any  # one row of one, which compiled code changes in place


def table(**columns: Any) -> Records:
    """A record array from columns of equal length; a lone number fills its column."""
    arrays = np.broadcast_arrays(*(np.atleast_1d(column) for column in columns.values()))
    fields = [(name, array.dtype) for name, array in zip(columns, arrays, strict=True)]
    rows = np.empty(len(arrays[0]), np.dtype(fields, align=True))
    for name, array in zip(columns, arrays, strict=True):
        rows[name] = array
    return rows


def record(**fields: float) -> Record:
    return table(**fields)[0]


def ints(values: Any) -> Ints:
    return np.array(values, dtype=np.int64)


def floats(values: Any) -> Floats:
    return np.array(values, dtype=np.float64)


def spans(lengths: Any) -> tuple[Ints, Ints]:
    """Where each of several runs starts and stops, when they are laid end to end."""
    stops = np.cumsum(ints(lengths))
    return stops - ints(lengths), stops
