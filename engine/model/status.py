"""Whether a system is up, in plain Python: the definition that the kernels in `structure` must match."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from engine.model.conditions import AllOf, AnyOf, AtLeast, Condition, Connected, Flow, GroupUp
from engine.model.system import Group, Model


def is_up(model: Model, failed: Sequence[int]) -> bool:
    """Whether the system is up with `failed[i]` units of `model.groups[i]` down."""
    return holds(model.up_when, model, failed)


def worst_state(model: Model) -> list[int]:
    """The failed units of each group when every unit that can fail is down."""
    return [group.count if position in model.failing else 0 for position, group in enumerate(model.groups)]


def holds(condition: Condition, model: Model, failed: Sequence[int]) -> bool:
    return holds_with(condition, model, counted_down(model, failed))


def reached(start: str, model: Model, failed: Sequence[int]) -> set[str]:
    """The nodes that `start` reaches over working links; none when it is down itself."""
    return _reached(start, model, counted_down(model, failed))


def max_flow(flow: Flow, model: Model, failed: Sequence[int]) -> float:
    return _max_flow(flow, model, counted_down(model, failed))


def counted_down(model: Model, failed: Sequence[int]) -> Sequence[int]:
    """Each group's units that count as down: all of them while its `depends_on` does not hold."""
    if not model.dependency_order:
        return failed
    down = list(failed)
    for condition, dependents in model.dependency_order:
        if not holds_with(condition, model, down):
            for at in dependents:
                down[at] = model.groups[at].count
    return down


def holds_with(condition: Condition, model: Model, failed: Sequence[int]) -> bool:
    """`holds`, given the units from `counted_down`. The functions below take those too."""
    match condition:
        case GroupUp(name):
            return failed[model.index[name]] <= model.groups[model.index[name]].spare
        case AllOf(parts):
            return all(holds_with(part, model, failed) for part in parts)
        case AnyOf(parts):
            return any(holds_with(part, model, failed) for part in parts)
        case AtLeast(total, parts):
            return sum(_worth(part, model, failed) for part in parts) >= total
        case Connected(nodes):
            return _reached(nodes[0], model, failed).issuperset(nodes)
        case Flow():
            return _max_flow(condition, model, failed) >= condition.enough


def _reached(start: str, model: Model, failed: Sequence[int]) -> set[str]:
    if start in _nodes_down(model, failed):
        return set()
    neighbours = defaultdict(list)
    for tail, head, _ in _working_arcs(model, failed):
        neighbours[tail].append(head)
    seen, frontier = {start}, [start]
    while frontier:
        fresh = set(neighbours[frontier.pop()]) - seen
        seen |= fresh
        frontier += fresh
    return seen


def _max_flow(flow: Flow, model: Model, failed: Sequence[int]) -> float:
    import networkx as nx  # slow to import, and few models have a flow

    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from([flow.source, flow.sink])
    for tail, head, (link, units) in _working_arcs(model, failed):
        parallel = graph.get_edge_data(tail, head, {"capacity": 0.0})["capacity"]
        graph.add_edge(tail, head, capacity=parallel + link.capacity * units)
    # The default, preflow-push, can fail on capacities that are not whole numbers.
    return float(nx.maximum_flow_value(graph, flow.source, flow.sink, flow_func=nx.flow.edmonds_karp))


def _worth(part: Condition, model: Model, failed: Sequence[int]) -> int:
    if isinstance(part, GroupUp):
        position = model.index[part.id]
        return model.groups[position].count - failed[position]
    return int(holds_with(part, model, failed))


def _nodes_down(model: Model, failed: Sequence[int]) -> set[str]:
    pairs = zip(model.groups, failed, strict=True)
    return {group.id for group, down in pairs if down > group.spare and group.kind == "node"}


def _working_arcs(model: Model, failed: Sequence[int]) -> Iterator[tuple[str, str, tuple[Group, int]]]:
    """Each direction in which a link works, as two nodes, and the link with its working units."""
    nodes_down = _nodes_down(model, failed)
    for group, down in zip(model.groups, failed, strict=True):
        if group.ends and down <= group.spare and nodes_down.isdisjoint(group.ends):
            tail, head = group.ends
            yield tail, head, (group, group.count - down)
            if not model.directed:
                yield head, tail, (group, group.count - down)
