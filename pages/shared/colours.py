"""Moved to `engine.pictures.colours`."""

from engine.pictures.colours import scheme_colours, translucent

__all__ = [
    "scheme_colours",
    "translucent",
]
