"""A network's edge cuts, cheapest first, without listing them all.

The cheapest comes from a maximum flow. The rest split into classes by the first of its arcs that
they lack, and the cheapest of each class is again a maximum flow (Lawler's partition, as Balcioglu
and Wood apply it to cuts). So each cut costs about as many flows as it has arcs.
"""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.jit.arrays import Ints, floats, ints
from engine.model.system import Model
from engine.structure.graph import build_graph
from engine.structure.min_cut import UNCUTTABLE, cheapest_cut, cut_problem

# Costs are rounded to this, as a flow through many different capacities takes many more steps.
_COST_STEP = 0.5


class _Class(NamedTuple):
    """The cuts that part one terminal from all before it, use every arc in `forced` and none in `barred`."""

    sink: int  # its place among the terminals
    forced: Ints
    barred: Ints


class EdgeCuts:
    """Enumerates a network's edge cuts. A node that can fail is split in two, to make it an edge."""

    def __init__(self, model: Model) -> None:
        self._entry = {node.id: position for position, node in enumerate(model.nodes)}
        self._exit = dict(self._entry)
        edges: list[tuple[int, int, bool]] = []
        self.groups: list[int] = []  # by edge
        for position, group in enumerate(model.groups):
            if group.kind == "node":
                self._exit[group.id] = len(self._entry) + len(edges)
                edges.append((self._entry[group.id], self._exit[group.id], False))
                self.groups.append(position)
        nodes = len(self._entry) + len(edges)
        for position, group in enumerate(model.groups):
            if group.ends is None:
                continue
            whole = all(self._entry[end] == self._exit[end] for end in group.ends)
            for tail, head in [group.ends] if model.directed or whole else [group.ends, group.ends[::-1]]:
                edges.append((self._exit[tail], self._entry[head], whole and not model.directed))
                self.groups.append(position)
        self._graph = build_graph(nodes, edges)

    def cheapest_first(self, terminals: Sequence[str], costs: Sequence[float]) -> Iterator[set[int]]:
        """Sets of groups whose loss parts the first terminal from another. `costs` are by edge.

        Every minimal set comes, and some others. The order is that of the rounded costs. An edge that costs
        nothing is taken to be lost already, so sets that differ only in such edges may come as one.
        """
        arcs = self._graph.arcs
        rounded = np.maximum(np.round(floats(costs) / _COST_STEP), 0.25) * _COST_STEP
        rounded[floats(costs) == 0] = 0.0
        is_free = rounded[arcs["edge"]] == 0
        reached = ints([self._entry[terminals[0]], *(self._exit[name] for name in terminals[1:])])
        problem = cut_problem(self._graph, np.minimum(rounded, UNCUTTABLE), reached)
        found, tiebreak, none = np.empty(len(arcs), np.int64), itertools.count(), ints([])
        heap: list[tuple[float, int, _Class, Ints]] = []

        def consider(among: _Class) -> None:
            cost, size = cheapest_cut(problem, *among, found)
            if cost < UNCUTTABLE:
                heapq.heappush(heap, (cost, next(tiebreak), among, found[:size].copy()))

        for position in range(1, len(reached)):
            consider(_Class(position, none, none))
        while heap:
            _, _, among, cut = heapq.heappop(heap)
            yield {self.groups[edge] for edge in arcs["edge"][cut]}
            forced = among.forced.tolist()
            for arc in cut[~is_free[cut]].tolist():
                if arc not in forced:
                    consider(among._replace(forced=ints(forced), barred=np.append(among.barred, arc)))
                    forced.append(arc)
