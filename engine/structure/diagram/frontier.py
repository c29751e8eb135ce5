"""The steps of a sweep through a network, in an order that keeps its frontier narrow.

The frontier is the set of nodes that have been entered, and still have a link to come.
"""

import heapq
import math
from collections import defaultdict
from typing import NamedTuple

from engine.model.system import Model
from engine.structure.diagram.budget import Budget, TooLargeError

WIDEST = 17  # a partition of this many nodes still has a key of 63 bits
_MOST_STARTS = 12
_GROWTH = 3.0  # about how many times more states there are with each node of the frontier
_STATES_PER_NODE_ORDERED = 40  # another order is tried while that costs less than the states it may save


class Enter(NamedTuple):
    group: int | None  # the node's own, if it has failure data
    node: str
    row: int


class Link(NamedTuple):
    group: int
    tail: int  # rows of the frontier
    head: int
    leaving: int  # how many nodes have no link after this one


# The frontier is kept sorted so that the nodes which leave are always its last rows.
Step = Enter | Link


class Frontiers:
    """One sweep for each connected part of a model's network, which all conditions on that part share."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self._model, self._budget = model, budget
        self._links: dict[str, dict[str, list[int]]] = defaultdict(dict)
        for position, group in enumerate(model.groups):
            if group.ends and group.ends[0] != group.ends[1]:
                tail, head = group.ends
                self._links[head][tail] = self._links[tail].setdefault(head, [])
                self._links[head][tail].append(position)
        self._steps: dict[str, list[Step]] = {}

    def steps_around(self, node: str) -> list[Step]:
        if node not in self._steps:
            order = self._narrow_order(node)
            self._steps |= dict.fromkeys(order, self._steps_in(order))
        return self._steps[node]

    def _narrow_order(self, terminal: str) -> list[str]:
        """The best of several greedy orders: from a terminal, from the far end, and from other nodes."""
        links, nodes, seen = self._links, [terminal], {terminal}
        for node in nodes:
            fresh = [other for other in links[node] if other not in seen]
            seen.update(fresh)
            nodes += fresh
        self._budget.require(len(nodes))
        by_degree = sorted(nodes, key=lambda node: len(links[node]))
        half = _MOST_STARTS // 2
        starts = [terminal, nodes[-1], *by_degree[:half], *by_degree[:: math.ceil(len(nodes) / half)]]
        least, best = math.inf, None
        for tried, start in enumerate(dict.fromkeys(starts)):
            if least < tried * _STATES_PER_NODE_ORDERED * len(nodes):
                break
            least, best = self._greedy_order(start, least) or (least, best)
        if best is None:
            raise TooLargeError
        return best

    def _greedy_order(self, start: str, to_beat: float) -> tuple[float, list[str]] | None:
        """Takes the node that widens the frontier least, and of those the one that has waited longest."""
        links = self._links
        outside = {start: len(links[start])}  # how many of a node's neighbours are not yet entered
        closing: dict[str, int] = defaultdict(int)  # how many nodes of the frontier wait for it alone
        arrival, order = {start: 0}, dict[str, None]()
        candidates, width, cost = [(0, 0, start)], 0, 0.0
        while candidates:
            node = heapq.heappop(candidates)[2]
            if node in order:
                continue
            if width >= WIDEST or cost >= to_beat:
                return None
            order[node] = None
            width += (outside[node] > 0) - closing[node]
            cost += _GROWTH**width
            changed = []
            for other in links[node]:
                outside[other] = outside.get(other, len(links[other])) - 1
                if other not in order:
                    changed.append(other)
            for waiting in (node, *links[node]):
                if outside[waiting] == 1 and waiting in order:
                    last = next(other for other in links[waiting] if other not in order)
                    closing[last] += 1
                    changed.append(last)
            for other in changed:
                widening = (outside[other] > 0) - closing[other]
                heapq.heappush(candidates, (widening, arrival.setdefault(other, len(arrival)), other))
        return (cost, list(order)) if cost < to_beat else None

    def _steps_in(self, order: list[str]) -> list[Step]:
        """Each node brings its links to those before it; parallel links come largest first."""
        model, place = self._model, {node: at for at, node in enumerate(order)}
        brought: list[list[int]] = []
        last_link: dict[str, int] = {}
        count = 0
        for node in order:
            brought.append([])
            for other in sorted(
                (other for other in self._links[node] if place[other] < place[node]), key=place.__getitem__
            ):
                parallel = self._links[node][other]
                brought[-1] += sorted(parallel, key=lambda link: -model.groups[link].capacity)
                count += len(parallel)
                last_link[node] = last_link[other] = count
        steps: list[Step] = []
        frontier: list[str] = []
        count = 0
        for node, links in zip(order, brought, strict=True):
            row = sum(last_link[other] >= last_link[node] for other in frontier)
            frontier.insert(row, node)
            own = model.index.get(node)
            steps.append(
                Enter(own if own is not None and model.groups[own].kind == "node" else None, node, row)
            )
            for link in links:
                count += 1
                tail, head = model.groups[link].ends or ("", "")
                leaving = (last_link[tail] == count) + (last_link[head] == count)
                steps.append(Link(link, frontier.index(tail), frontier.index(head), leaving))
                del frontier[len(frontier) - leaving :]
        return steps
