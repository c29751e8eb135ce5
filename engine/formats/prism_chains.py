"""Long sums, conjunctions and disjunctions, written as shallow trees.

PRISM reads `a | b | c` as `(a | b) | c` and walks expressions by recursion, so a flat chain of some thousand
terms overflows its stack. In brackets of sixteen, a million terms are under a hundred levels deep.
"""

from collections.abc import Iterable

_LONGEST = 16


def chain(operator: str, terms: Iterable[str]) -> str:
    """The operator must be associative. The whole has no brackets, and is empty for no terms."""
    parts, between = list(terms), f" {operator} "
    while len(parts) > _LONGEST:
        parts = [f"({between.join(parts[at : at + _LONGEST])})" for at in range(0, len(parts), _LONGEST)]
    return between.join(parts)
