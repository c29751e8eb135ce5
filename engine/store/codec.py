"""Dataclasses to strict JSON and back, by their fields and types. Every float comes back to the bit.

A field that the JSON lacks gets its default, and a key that no field has is passed over. So a field may
be added to a stored class if it has a default, and none may be renamed.
"""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

import numpy as np

from engine.store.database import StoreError

T = TypeVar("T")


def to_json(value: object) -> str:
    return json.dumps(plain(value), allow_nan=False, separators=(",", ":"))


def from_json(kind: type[T], text: str) -> T:
    try:
        return cast(T, _typed(kind, json.loads(text)))
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise StoreError(f"it is damaged, or needs a newer Raresight ({error})") from error


def plain(value: Any) -> Any:
    """As the lists, dicts, strings and finite numbers of JSON."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, Enum):
        return value.value
    if value is None or isinstance(value, str | int):
        return value
    if names := _field_types(value.__class__):
        return {name: plain(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, np.ndarray):
        values = value.ravel().tolist() if np.isfinite(value).all() else plain(value.ravel().tolist())
        return {"type": value.dtype.name, "shape": value.shape, "values": values}
    return [plain(item) for item in value]


@cache
def _field_types(kind: Any) -> dict[str, Any]:
    """Empty for anything but a dataclass or a named tuple."""
    names = [field.name for field in fields(kind)] if is_dataclass(kind) else getattr(kind, "_fields", ())
    hints = get_type_hints(kind) if names else {}
    return {name: hints[name] for name in names}


def _typed(kind: Any, data: Any) -> Any:
    if kind is float:
        return float(data)
    if kind in (int, str, bool, NoneType):
        return _checked(data, isinstance(data, kind) or (kind is int and isinstance(data, float)), kind)
    if names := _field_types(kind):
        return kind(**{name: _typed(names[name], item) for name, item in data.items() if name in names})
    origin, parts = get_origin(kind) or kind, get_args(kind)
    if origin in (Union, UnionType):
        return _one_of(parts, data)
    if origin is Literal:  # a later version may have more words, such as another kind of doubt
        return _checked(data, isinstance(data, type(parts[0])), kind)
    if origin is np.ndarray:
        return np.array(data["values"], data["type"]).reshape(data["shape"])
    if origin in (dict, Mapping):
        keys, items = parts
        return {_typed(keys, int(k) if keys is int else k): _typed(items, item) for k, item in data.items()}
    if origin is tuple and parts[-1] is not Ellipsis:
        return tuple(_typed(part, item) for part, item in zip(parts, data, strict=True))
    if parts:
        return (origin if origin in (list, frozenset) else tuple)(_typed(parts[0], item) for item in data)
    return data if kind in (Any, object) else kind(data)


def _one_of(kinds: tuple[Any, ...], data: Any) -> Any:
    if data is None and NoneType in kinds:
        return None
    *others, last = (kind for kind in kinds if kind is not NoneType)
    for kind in others:
        try:
            return _typed(kind, data)
        except (ValueError, TypeError):
            continue
    return _typed(last, data)


def _checked(data: T, fits: bool, kind: Any) -> T:
    if not fits:
        raise TypeError(f"{data!r:.40} is not of the type {getattr(kind, '__name__', kind)}")
    return data
