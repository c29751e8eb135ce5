"""The structure function in compiled code: whether the system is up, given each group's failed units.

A test that finds the system up leaves a witness: for each group, how many failed units it can
tolerate before the paths and flows just found stop proving it. Until some group passes its
tolerance the simulation need not ask again, which spares it nearly every test.

Each `depends_on` is evaluated before anything reads its groups. Where it does not hold, those groups'
`failed` is raised to their count for the length of the test, and then put back.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.jit import inlined, routine
from engine.jit.arrays import Ints, Record, Records, floats, ints, table
from engine.model.conditions import AllOf, AnyOf, AtLeast, Condition, Connected, Flow, GroupUp
from engine.model.system import Model
from engine.structure.graph import PLAIN, ROOT, SINK, SOURCE, UNSEEN, Graph, build_graph, push_flow, search

GROUP, UNITS, SUM, CONNECTED, FLOW, DEPENDS = range(6)


class Logic(NamedTuple):
    """The up condition as a table in which each part comes before the part that contains it.

    The table starts with the model's dependencies: each condition, and directly after it a `DEPENDS` part
    whose `first` and `last` are rows of `dependents`. The last part is the up condition.
    It holds scratch space, so each thread needs a copy from `with_own_scratch`.
    """

    parts: Records  # kind, first, last (its members), needs, votes (scratch)
    members: Ints  # parts of a sum; nodes of a connection or a flow; or the one group
    links: Records  # by edge: group, capacity, tail_group, head_group (-1 for an end that cannot fail)
    graph: Graph
    dependents: Records  # group, failed (scratch: its real failed units, during a test)
    dependency_parts: int  # how many of the parts are the dependencies'


def build_logic(model: Model) -> Logic:
    node_index = {node.id: position for position, node in enumerate(model.nodes)}
    parts: list[tuple[int, int, int, float]] = []
    members: list[int] = []

    def add(condition: Condition, counted: bool = False) -> int:
        needs: float = 0
        match condition:
            case GroupUp(name):
                kind, own = UNITS if counted else GROUP, [model.index[name]]
            case AllOf(nested):
                kind, own, needs = SUM, [add(part) for part in nested], len(nested)
            case AnyOf(nested):
                kind, own, needs = SUM, [add(part) for part in nested], 1
            case AtLeast(total, nested):
                kind, own, needs = SUM, [add(part, counted=True) for part in nested], total
            case Connected(nodes):
                kind, own = CONNECTED, [node_index[node] for node in nodes]
            case Flow(source, sink):
                kind, own, needs = FLOW, [node_index[source], node_index[sink]], condition.enough
        parts.append((kind, len(members), len(members) + len(own), needs))
        members.extend(own)
        return len(parts) - 1

    dependents: list[int] = []
    for needed, groups in model.dependency_order:
        add(needed)
        parts.append((DEPENDS, len(dependents), len(dependents) + len(groups), 0))
        dependents += groups
    dependency_parts = len(parts)
    add(model.up_when)
    kinds, firsts, lasts, needs = zip(*parts, strict=True)
    node_group = {group.id: at for at, group in enumerate(model.groups) if group.kind == "node"}
    ends = [link.ends for link in model.links if link.ends]
    return Logic(
        table(kind=kinds, first=firsts, last=lasts, needs=floats(needs), votes=0),
        ints(members),
        table(
            group=ints([model.index[link.id] for link in model.links]),
            capacity=floats([link.capacity for link in model.links]),
            tail_group=ints([node_group.get(tail, -1) for tail, _ in ends]),
            head_group=ints([node_group.get(head, -1) for _, head in ends]),
        ),
        build_graph(len(node_index), [(node_index[a], node_index[b], not model.directed) for a, b in ends]),
        table(group=ints(dependents), failed=0),
        dependency_parts,
    )


def with_own_scratch(logic: Logic) -> Logic:
    nodes, arcs, residual, order = logic.graph
    graph = Graph(nodes.copy(), arcs, np.zeros_like(residual), np.zeros_like(order))
    return logic._replace(parts=logic.parts.copy(), graph=graph, dependents=logic.dependents.copy())


def fewest_to_fail(condition: Condition, model: Model) -> int:
    """A quick lower bound on the failed units that it takes to break the condition."""
    by_dependency: dict[str, int] = {}  # for each dependent group, the same bound for its `depends_on`

    def fewest(part: Condition) -> int:
        match part:
            case GroupUp(name):
                own = model.groups[model.index[name]].spare + 1
                return min(own, by_dependency.get(name, own))
            case AllOf(parts):
                return min(map(fewest, parts))
            case AnyOf(parts):
                return max(map(fewest, parts))
            case AtLeast(total, parts):
                names = [each.id for each in parts if isinstance(each, GroupUp)]
                own = max(sum(model.groups[model.index[name]].count for name in names) - total + 1, 0)
                return min([own, *(by_dependency.get(name, own) for name in names)])
        return 0

    for needed, groups in model.dependency_order:
        by_dependency |= dict.fromkeys((model.groups[at].id for at in groups), fewest(needed))
    return fewest(condition)


@routine
def holds(logic: Logic, groups: Records) -> bool:
    """Whether the system is up. Reads each group's count, spare and failed; sets its tolerance.

    Every part is evaluated, and keeps its `votes`.
    """
    _forget_witness(groups)
    up = _evaluate(logic, groups, len(logic.parts))
    _restore_dependents(logic, groups)
    return up


@inlined
def _forget_witness(groups: Records) -> None:
    for group in range(len(groups)):
        groups[group].tolerance = groups[group].count


@routine
def _evaluate(logic: Logic, groups: Records, parts: int) -> bool:
    """Evaluate the first so many parts, and return whether the last of them holds.

    It leaves each group whose `depends_on` is broken with all its units failed, until `_restore_dependents`.
    """
    votes = 0
    for position in range(parts):
        part = logic.parts[position]
        if part.kind == SUM:
            total = 0
            for member in range(part.first, part.last):
                total += logic.parts[logic.members[member]].votes
            votes = int(total >= part.needs)
        elif part.kind in (GROUP, UNITS):
            votes = _group_votes(groups[logic.members[part.first]], part.kind == UNITS)
        elif part.kind == DEPENDS:
            for row in range(part.first, part.last):
                group = groups[logic.dependents[row].group]
                logic.dependents[row].failed = group.failed
                group.failed = group.failed if votes else group.count
        else:
            votes = int(_network_holds(logic, groups, part))
        part.votes = votes
    return votes > 0


@inlined
def _restore_dependents(logic: Logic, groups: Records) -> None:
    for row in range(len(logic.dependents)):
        groups[logic.dependents[row].group].failed = logic.dependents[row].failed


@inlined
def _group_votes(group: Record, counted: bool) -> int:
    """What a group adds to a sum: its working units if `counted`, and otherwise 1 if it is up."""
    if counted:
        group.tolerance = min(group.tolerance, group.failed)
        return int(group.count - group.failed)
    if group.failed > group.spare:
        return 0
    group.tolerance = min(group.tolerance, group.spare)
    return 1


@inlined
def _network_holds(logic: Logic, groups: Records, part: Record) -> bool:
    # A node that is down has no open arcs, and every such condition names two nodes or more.
    graph = logic.graph
    for arc in range(len(graph.arcs)):
        graph.residual[arc] = arc_capacity(logic, groups, arc, part.kind == FLOW)
    source, other = graph.nodes[logic.members[part.first]], graph.nodes[logic.members[part.first + 1]]
    source.role = SOURCE
    other.role = SINK if part.last - part.first == 2 else PLAIN
    up = _carries(logic, groups, part) if part.kind == FLOW else _reaches(logic, groups, part)
    source.role = other.role = PLAIN
    return up


@inlined
def arc_capacity(logic: Logic, groups: Records, arc: int, by_units: bool) -> float:
    """What an arc can carry: 0 if its link or either end is down, else its capacity if `by_units`, else 1."""
    link = logic.links[logic.graph.arcs[arc].edge]
    group = groups[link.group]
    if group.failed > group.spare or not logic.graph.arcs[arc].usable:
        return 0.0
    for end in (link.tail_group, link.head_group):
        if end >= 0 and groups[end].failed > groups[end].spare:
            return 0.0
    return float(link.capacity * (group.count - group.failed)) if by_units else 1.0


@inlined
def _reaches(logic: Logic, groups: Records, part: Record) -> bool:
    """Whether a search from the first terminal reaches all others. Its paths join the witness."""
    graph = logic.graph
    search(graph)
    for member in range(part.first + 1, part.last):
        node = graph.nodes[logic.members[member]]
        if node.parent == UNSEEN:
            return False
        while node.parent != ROOT:
            arc = graph.arcs[node.parent]
            rely_on(logic.links[arc.edge], groups, 1)
            node.parent = ROOT  # later terminals stop where they meet this path
            node = graph.nodes[arc.tail]
    return True


@inlined
def _carries(logic: Logic, groups: Records, part: Record) -> bool:
    """Whether the network carries the demand. The units that the flow uses join the witness."""
    graph = logic.graph
    if push_flow(graph, part.needs) < part.needs:
        return False
    for arc in range(len(graph.arcs)):
        carried = arc_capacity(logic, groups, arc, True) - graph.residual[arc]
        link = logic.links[graph.arcs[arc].edge]
        if carried > 0:
            rely_on(link, groups, math.ceil(carried / link.capacity))
        elif carried == 0 and graph.residual[arc] > 1e12 * part.needs:
            rely_on(link, groups, 1)  # on so wide an arc the flow may be lost in rounding
    return True


@inlined
def rely_on(link: Record, groups: Records, units: int) -> None:
    """Add a link to the witness: `units` of its units must work, and both its ends must stay up."""
    group = groups[link.group]
    group.tolerance = min(group.tolerance, group.spare, group.count - units)
    for end in (link.tail_group, link.head_group):
        if end >= 0:
            groups[end].tolerance = min(groups[end].tolerance, groups[end].spare)


@routine
def holds_with_small_witness(logic: Logic, groups: Records, owed: Ints) -> bool:
    """Whether the system is up, with a witness that uses no more parts of a sum than the sum needs.

    `owed` is scratch space: for each part, the votes that the witness needs from it.
    """
    _forget_witness(groups)
    up = _evaluate(logic, groups, len(logic.parts))
    if up and len(logic.parts) > 1:
        _shrink_witness(logic, groups, owed)
    _restore_dependents(logic, groups)
    return up


@inlined
def _shrink_witness(logic: Logic, groups: Records, owed: Ints) -> None:
    """Build the witness again from the root down. A `depends_on` joins it only if one of its groups has."""
    _forget_witness(groups)
    root = len(logic.parts) - 1
    owed[root] = 1
    for position in range(root, -1, -1):
        part = logic.parts[position]
        if part.kind == SUM:
            lacking = int(part.needs) * owed[position]
            for member in logic.members[part.first : part.last]:
                owed[member] = min(logic.parts[member].votes, lacking)
                lacking -= owed[member]
        elif part.kind == DEPENDS:
            owed[position - 1] = 0
            for row in range(part.first, part.last):
                group = groups[logic.dependents[row].group]
                owed[position - 1] |= group.tolerance < group.count
        elif owed[position] and part.kind in (GROUP, UNITS):
            group = groups[logic.members[part.first]]
            allowed = group.spare if part.kind == GROUP else group.count - owed[position]
            group.tolerance = min(group.tolerance, allowed)
        elif owed[position]:
            _network_holds(logic, groups, part)


@routine
def maximum_flow(logic: Logic, groups: Records, source: int, sink: int) -> float:
    """The most that can flow between two nodes. The dependencies that hold join the witness."""
    graph = logic.graph
    _evaluate(logic, groups, logic.dependency_parts)
    for arc in range(len(graph.arcs)):
        graph.residual[arc] = arc_capacity(logic, groups, arc, True)
    _restore_dependents(logic, groups)
    graph.nodes[source].role, graph.nodes[sink].role = SOURCE, SINK
    flow = push_flow(graph, math.inf)
    graph.nodes[source].role = graph.nodes[sink].role = PLAIN
    return flow
