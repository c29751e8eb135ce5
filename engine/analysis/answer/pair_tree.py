"""A spanning tree of a network's nodes, through which the work on all pairs is shared.

If two nodes are cut off from each other, so are the two ends of some edge on the tree's path between them.
That holds for any tree on the nodes, whose edges need not be links. So the down states of the n − 1 edges
contain those of all n(n − 1)/2 pairs.

The tree should join each pair by edges that are down no more often than the pair is, or else the pair's
down states are a rare part of theirs. A Gomory-Hu tree (Gomory and Hu, 1961) tells every pair's likeliest
cut, and the minimum spanning tree by those cuts' chances has that property.
"""

import math
from collections.abc import Sequence
from itertools import combinations

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from engine.jit.arrays import Ints, ints
from engine.model.conditions import AllOf, AnyOf, AtLeast, Condition, GroupUp
from engine.model.events import events_of
from engine.model.system import Model
from engine.structure.dependencies import dependencies_named_by

_NEVER_DOWN = 700.0  # minus the logarithm of a chance too small for any other to be mistaken for it
_LEAST_COST, _COST_STEPS = 0.01, 1000  # networkx finds cuts exactly only among whole numbers


class Network:
    """An undirected model's links and failing nodes, with nodes known by their positions."""

    def __init__(self, model: Model) -> None:
        self.model, self.size = model, len(model.nodes)
        place = {node.id: at for at, node in enumerate(model.nodes)}
        links = [(at, group.ends) for at, group in enumerate(model.groups) if group.ends]
        self._links = ints([at for at, _ in links])
        self._tails, self._heads = (ints([place[ends[side]] for _, ends in links]) for side in (0, 1))
        self._node_groups = {place[g.id]: at for at, g in enumerate(model.groups) if g.kind == "node"}
        self.spares = ints([group.spare for group in model.groups])
        self.counts = ints([group.count for group in model.groups])
        # A link or a node cannot depend on the network, so these conditions only name groups.
        self._dependencies = dependencies_named_by(_every_part_of(model), model)
        self.supports = np.zeros(len(model.groups), bool)  # whether a link or a node depends on the group
        for needed, _ in self._dependencies:
            self.supports[model.groups_read_by(needed)] = True

    def down(self, failed: Ints) -> NDArray[np.bool_]:
        """By state and group: whether it is down, by its own `failed` units or by its `depends_on`."""
        counted = failed.copy() if self._dependencies else failed
        for needed, dependents in self._dependencies:
            broken, columns = np.flatnonzero(~self._holds(needed, counted)), ints(dependents)
            counted[broken[:, None], columns] = self.counts[columns]
        return counted > self.spares

    def _holds(self, condition: Condition, failed: Ints) -> NDArray[np.bool_]:
        index = self.model.index
        if isinstance(condition, GroupUp):
            return np.asarray(failed[:, index[condition.id]] <= self.spares[index[condition.id]])
        assert isinstance(condition, AllOf | AnyOf | AtLeast)
        votes = np.zeros(len(failed), np.int64)
        for part in condition.parts:
            if isinstance(condition, AtLeast) and isinstance(part, GroupUp):
                votes += self.counts[index[part.id]] - failed[:, index[part.id]]
            else:
                votes += self._holds(part, failed)
        if isinstance(condition, AtLeast):
            return votes >= condition.total
        return votes >= (len(condition.parts) if isinstance(condition, AllOf) else 1)

    def components(self, down: NDArray[np.bool_]) -> Ints:
        """By state and node, a label that two nodes share if they are connected in that state.

        `down` says by state which groups are down. A node that is down has a label of its own.
        """
        states = len(down)
        node_down = np.zeros((states, self.size), bool)
        node_down[:, list(self._node_groups)] = down[:, list(self._node_groups.values())]
        working = ~(down[:, self._links] | node_down[:, self._tails] | node_down[:, self._heads])
        # All states at once, as one graph with a copy of the nodes for each.
        state, link = working.nonzero()
        ends = (state * self.size + self._tails[link], state * self.size + self._heads[link])
        graph = sparse.csr_array((np.ones(len(link), np.int8), ends), shape=(states * self.size,) * 2)
        return ints(connected_components(graph, directed=False)[1].reshape(states, self.size))

    def tree(self) -> "nx.Graph[int]":
        """One tree for each part of the network that is connected while all is up."""
        costs = self._costs()
        links: nx.Graph[int] = nx.Graph()
        links.add_nodes_from(range(self.size))
        for link, tail, head in zip(self._links, self._tails.tolist(), self._heads.tolist(), strict=True):
            parallel = links.get_edge_data(tail, head, {"capacity": 0})["capacity"]
            links.add_edge(tail, head, capacity=parallel + round(_COST_STEPS * costs[link]))
        own = [costs[self._node_groups[n]] if n in self._node_groups else math.inf for n in range(self.size)]
        alone = [min(own[n], links.degree(n, "capacity") / _COST_STEPS) for n in range(self.size)]
        chances: nx.Graph[int] = nx.Graph()
        chances.add_nodes_from(links)
        for part in nx.connected_components(links):
            for (a, b), cut in _cheapest_cuts(links.subgraph(part)).items():
                # Adding each end's chance to be cut off alone breaks ties toward short paths.
                chances.add_edge(a, b, weight=float(np.logaddexp.reduce([-cut, -alone[a], -alone[b]])))
        return nx.minimum_spanning_tree(chances)

    def _costs(self) -> Sequence[float]:
        """For each group, roughly minus the logarithm of its chance to be down."""
        events, costs = events_of(self.model), []
        for at, spare in enumerate(self.spares.tolist()):
            rates = [events.rate(at, failed) + events.struck_rates[at] for failed in range(spare + 1)]
            steps = [rate * events.repair_times[at] / (failed + 1) for failed, rate in enumerate(rates)]
            cost = -sum(map(math.log, steps)) if all(steps) else _NEVER_DOWN
            costs.append(min(max(cost, _LEAST_COST), _NEVER_DOWN))
        for needed, dependents in self._dependencies:
            if isinstance(needed, GroupUp):  # the links of a duct share its cost, as a cut may hold them all
                share = max(costs[self.model.index[needed.id]] / len(dependents), _LEAST_COST)
                for at in dependents:
                    costs[at] = min(costs[at], share)
        return costs


def _every_part_of(model: Model) -> Condition:
    return AllOf(tuple(GroupUp(group.id) for group in model.groups if group.kind != "component"))


def _cheapest_cuts(links: "nx.Graph[int]") -> dict[tuple[int, int], float]:
    """For each pair of a connected network: the least capacity on its path in the Gomory-Hu tree."""
    tree, cuts = nx.gomory_hu_tree(nx.Graph(links)), {}
    for start in tree:
        least = {start: math.inf}
        for near, far in nx.dfs_edges(tree, start):
            least[far] = min(least[near], tree[near][far]["weight"] / _COST_STEPS)
        cuts[start] = least
    return {(a, b): cuts[a][b] for a, b in combinations(sorted(tree), 2)}
