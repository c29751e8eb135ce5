"""A decision diagram whose variables are pools of groups, and the compiled up-or-down test on it."""

from typing import NamedTuple

from engine.arrays import Ints, Records, ints, spans, table
from engine.jit import inlined, routine
from engine.structure.diagram import UP, Diagram
from engine.structure.pools import Pools


class PooledDiagram(NamedTuple):
    nodes: Records  # see `Diagram`; a node's `group` is a pool
    edges: Records
    pools: Records  # first, last (its members)
    members: Ints  # groups


def pooled_diagram(diagram: Diagram, pools: Pools) -> PooledDiagram:
    first, last = spans([len(members) for members in pools.members])
    members = ints([group for members in pools.members for group in members])
    return PooledDiagram(diagram.nodes, diagram.edges, table(first=first, last=last), members)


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
