"""Seeded random systems with very many minimal cuts, each with its true value.

Nothing in this package imports the engine, so its values can judge the engine's.
"""

from benchmarks.wide_systems.cases import KINDS, Case, wide_system

__all__ = ["KINDS", "Case", "wide_system"]
