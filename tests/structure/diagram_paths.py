"""Reading the two diagrams, path by path."""

import itertools

from engine.structure.diagram import DOWN, UP


def edges_of(diagram, node):
    _, first, last = diagram.nodes[node].tolist()
    return diagram.edges[first:last].tolist()


def says_up(diagram, failed):
    node = len(diagram.nodes) - 1
    while node >= 0:
        down = failed[diagram.nodes[node]["group"]]
        node = [child for start, child in edges_of(diagram, node) if start <= down][-1]
    return node == UP


def cuts_in(diagram, node=None):
    node = len(diagram.nodes) - 1 if node is None else node
    if node == DOWN:
        return [()]
    group = int(diagram.nodes[node]["group"])
    return [
        tuple(sorted([*cut, (group, failed)])) if failed else cut
        for failed, child in edges_of(diagram, node)
        for cut in cuts_in(diagram, child)
    ]


def count_cuts(cuts):
    counts = [0] * len(cuts.nodes) + [0, 1]
    for node in range(len(cuts.nodes)):
        counts[node] = sum(counts[child] for _, child in edges_of(cuts, node))
    return counts[-3]


def has_cut(cuts, failed):
    node, clauses = len(cuts.nodes) - 1, 0
    while node >= 0:
        down = failed[cuts.nodes[node]["group"]]
        node, clauses = dict(edges_of(cuts, node)).get(down, UP), clauses + (down > 0)
    return node == DOWN and clauses == sum(down > 0 for down in failed)


def random_cut(cuts, groups, rng):
    node, failed = len(cuts.nodes) - 1, [0] * groups
    while node != DOWN:
        group = cuts.nodes[node]["group"]
        failed[group], node = rng.choice(edges_of(cuts, node))
    return failed


def assert_is_reduced_and_ordered(diagram):
    groups = diagram.nodes["group"].tolist()
    nodes = [(group, *edges_of(diagram, at)) for at, group in enumerate(groups)]
    assert len(set(nodes)) == len(nodes)
    assert len(list(itertools.groupby(groups))) == len(set(groups))
    for group, *edges in nodes:
        assert len(edges) > 1
        assert edges[0][0] == 0
        assert all(one[0] < other[0] and one[1] != other[1] for one, other in itertools.pairwise(edges))
        assert all(child < groups.index(group) for _, child in edges)
