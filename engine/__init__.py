"""Raresight's Python API. These names keep working from release to release; the submodules may change."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from engine.errors import InputError
from engine.results import Interval, Result
from engine.settings import Settings
from engine.version import __version__

if TYPE_CHECKING:
    from engine.exact.solve import exact as solve
    from engine.formats.presets import load_model
    from engine.runs.estimate import estimate

__all__ = ["InputError", "Interval", "Result", "Settings", "__version__", "estimate", "load_model", "solve"]

# Imported on first use: numba and scipy take a second, which `raresight info` need not wait for.
_LATE = {
    "estimate": ("engine.runs.estimate", "estimate"),
    "load_model": ("engine.formats.presets", "load_model"),
    "solve": ("engine.exact.solve", "exact"),
}


def __getattr__(name: str) -> Any:
    if name not in _LATE:
        raise AttributeError(f"module 'engine' has no attribute '{name}'")
    module, attribute = _LATE[name]
    return getattr(import_module(module), attribute)
