"""Moved to `engine.runs.verdict`."""

from engine.runs.verdict import Verdict, best_trusted, verdict_on

__all__ = [
    "Verdict",
    "best_trusted",
    "verdict_on",
]
