"""An order of a network's nodes that keeps few of them waiting for a neighbour."""

import math
from collections.abc import Mapping, Set

Neighbours = Mapping[str, Set[str]]
_MOST_STARTS, _START_WORK = 12, 6000


def narrow_order(neighbours: Neighbours, widest: int) -> list[str] | None:
    """The best of several greedy sweeps of a connected network; None if each gets wider than `widest`."""
    by_degree = sorted(neighbours, key=lambda node: len(neighbours[node]))
    tries = min(max(_START_WORK // len(neighbours), 2), _MOST_STARTS)
    starts = [*by_degree[: tries // 2], *by_degree[:: math.ceil(2 * len(by_degree) / tries)]]
    sweeps = filter(None, (_sweep(neighbours, start, widest) for start in dict.fromkeys(starts)))
    return min(sweeps, default=(0.0, None), key=lambda sweep: sweep[0])[1]


def _sweep(neighbours: Neighbours, start: str, widest: int) -> tuple[float, list[str]] | None:
    """Takes the node that widens the frontier least, and of those the one that has waited longest."""
    unseen = {node: len(around) for node, around in neighbours.items()}
    order: dict[str, None] = {}
    waiting, width, cost = {start: None}, 0, 0.0

    def widening(node: str) -> int:
        return (unseen[node] > 0) - sum(unseen[other] == 1 for other in neighbours[node] if other in order)

    while waiting:
        node = min(waiting, key=widening)
        if width >= widest:
            return None
        width += widening(node)
        cost += 3.0**width
        order[node] = waiting.pop(node)
        for other in sorted(neighbours[node]):
            unseen[other] -= 1
            if other not in order:
                waiting.setdefault(other)
    return cost, list(order)
