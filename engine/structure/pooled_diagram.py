"""Compiled questions to a decision diagram whose variables are pools of groups."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, Records, ints, spans, table
from engine.jit import inlined, routine
from engine.structure.diagram import DOWN, UP, Diagram


class PooledDiagram(NamedTuple):
    """It holds scratch space, so each thread needs its own from `with_own_marks`."""

    nodes: Records  # see `Diagram`; a node's `group` is a pool
    edges: Records
    pools: Records  # first, last (its members)
    members: Ints  # groups
    marks: Records  # by node: search (that last reached it), edge (the next to follow), parent, cuts


def pooled_diagram(diagram: Diagram, pools: Sequence[Sequence[int]]) -> PooledDiagram:
    first, last = spans([len(members) for members in pools])
    return PooledDiagram(
        diagram.nodes,
        diagram.edges,
        table(first=first, last=last),
        ints([group for members in pools for group in members]),
        table(search=np.zeros(len(diagram.nodes), np.int64), edge=0, parent=0, cuts=0.0),
    )


def with_own_marks(diagram: PooledDiagram) -> PooledDiagram:
    return diagram._replace(marks=np.zeros(len(diagram.marks), diagram.marks.dtype))


@inlined
def failed_in(diagram: PooledDiagram, pool: int, groups: Records) -> int:
    failed = 0
    for member in range(diagram.pools[pool].first, diagram.pools[pool].last):
        failed += groups[diagram.members[member]].failed
    return failed


@routine
def diagram_holds(diagram: PooledDiagram, groups: Records) -> bool:
    """Whether the system is up. Like `logic.holds`, it leaves a witness in the groups' tolerances."""
    for group in range(len(groups)):
        groups[group].tolerance = groups[group].count
    at = len(diagram.nodes) - 1
    while at >= 0:
        node = diagram.nodes[at]
        failed, edge = failed_in(diagram, node.group, groups), node.first
        while edge + 1 < node.last and diagram.edges[edge + 1].failed <= failed:
            edge += 1
        if edge + 1 < node.last:
            pool = diagram.pools[node.group]
            slack = (diagram.edges[edge + 1].failed - 1 - failed) // (pool.last - pool.first)
            for member in range(pool.first, pool.last):
                row = groups[diagram.members[member]]
                row.tolerance = row.failed + slack
        at = diagram.edges[edge].child
    return bool(at == UP)


@routine
def count_cuts(cuts: PooledDiagram, groups: Records) -> float:
    """How many cuts of a cut diagram hold, by a depth-first search that counts each node's once."""
    root, marks = len(cuts.nodes) - 1, cuts.marks
    search, at = marks[root].search + 1, root
    _enter(cuts, root, -1, search)
    while at >= 0:
        node, mark = cuts.nodes[at], marks[at]
        failed, deeper = failed_in(cuts, node.group, groups), -1
        while deeper < 0 and mark.edge < node.last and cuts.edges[mark.edge].failed <= failed:
            child = cuts.edges[mark.edge].child
            if child == DOWN or marks[child].search == search:
                mark.cuts += 1.0 if child == DOWN else marks[child].cuts
                mark.edge += 1
            else:
                deeper = child
                _enter(cuts, child, at, search)
        at = mark.parent if deeper < 0 else deeper
    return float(marks[root].cuts)


@inlined
def _enter(cuts: PooledDiagram, node: int, parent: int, search: int) -> None:
    mark = cuts.marks[node]
    mark.search, mark.edge, mark.parent, mark.cuts = search, cuts.nodes[node].first, parent, 0.0
