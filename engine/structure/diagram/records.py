"""A finished diagram, as flat arrays that numpy and compiled code can both read."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Records, ints, spans, table
from engine.structure.diagram.budget import Budget

UP, DOWN = -2, -1  # the terminals, as children

# While a diagram is built, a node is a binary test (variable, low, high), and a terminal is 0 or 1.
# The variable `level << LEVEL_SHIFT | k` is true when the group at that level has at least k units down.
Test = tuple[int, int, int]
FALSE, TRUE = 0, 1
LEVEL_SHIFT = 21
UNITS_MASK = (1 << LEVEL_SHIFT) - 1
TERMINALS: tuple[Test, Test] = (1 << 60, FALSE, FALSE), (1 << 60, TRUE, TRUE)


class Diagram(NamedTuple):
    """An ordered multi-valued decision diagram, whose variables are the groups' numbers of failed units.

    The nodes of one group lie together, children come before their parents, and the root is last.
    A node's edges are `edges[first:last]`, in rising order of `failed`.
    """

    nodes: Records  # group (a position in `Model.groups`), first, last
    edges: Records  # failed, child (a position in `nodes`, or UP or DOWN)


def flatten(
    root: int,
    tests: Sequence[Test],
    edges_of: Callable[[int], tuple[list[int], list[int]]],
    order: Sequence[int],
    budget: Budget,
) -> Diagram:
    """The nodes below `root`. `edges_of` gives their `failed` and children; `order`, each level's group.

    A constant becomes one node, so that every diagram has a root.
    """
    found, seen = [root], {root, FALSE, TRUE}
    lengths: list[int] = []
    failed: list[int] = []
    children: list[int] = []
    for node in found:
        starts, below = edges_of(node)
        if len(below) > 2:
            budget.spend(len(below) // 4)
        lengths.append(len(below))
        failed += starts
        children += below
        for child in below:
            if child not in seen:
                seen.add(child)
                found.append(child)
    levels = ints([tests[node][0] for node in found]) >> LEVEL_SHIFT
    deepest_first = np.argsort(-levels, kind="stable")
    position = np.empty(len(tests), np.int64)
    position[ints(found)[deepest_first]] = np.arange(len(found))
    position[[FALSE, TRUE]] = UP, DOWN
    sizes = ints(lengths)[deepest_first]
    first, last = spans(sizes)
    moved = np.repeat(spans(lengths)[0][deepest_first] - first, sizes) + np.arange(len(children))
    groups = ints(order)[levels[deepest_first]] if root > TRUE else 0
    return Diagram(
        table(group=groups, first=first, last=last),
        table(failed=ints(failed)[moved], child=position[ints(children)[moved]]),
    )
