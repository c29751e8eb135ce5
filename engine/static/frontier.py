"""Exact connectivity of an undirected network, by the frontier method.

Nodes are taken in one at a time. All that matters of the links seen so far is which nodes of the
frontier they join, and which of those blocks hold a terminal; histories that agree on that are merged.
The chances of failure are only ever added, so 1e-30 keeps its digits.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc

from engine.arrays import Floats
from engine.model.system import Model
from engine.static.chances import Chances
from engine.static.sweep import narrow_order

# A row for each node of the frontier, and a column for each state. A node holds twice the row of its
# block's first node, plus 1 if the block has a terminal.
Blocks: TypeAlias = NDArray[np.int8]
_DEAD = -2
_WIDEST = 17  # a state's key then fits in 63 bits
# It gives up early on a sweep that would take longer than this many steps at the most states.
_MOST_STEPS = 400


class TooWideError(Exception):
    pass


def disconnection(
    model: Model, chances: Chances, terminals: Sequence[str], max_states: int
) -> tuple[float, int]:
    """The chance that the terminals are not all up and joined, and the most states that it took."""
    lost: dict[str, dict[str, float]] = defaultdict(dict)
    node_lost: dict[str, float] = {}
    for group, chance in zip(model.groups, chances, strict=True):
        down = float(betainc(group.spare + 1, group.need, chance))
        if group.ends:
            tail, head = group.ends
            lost[tail][head] = lost[head][tail] = lost[tail].get(head, 1.0) * down
        elif group.kind == "node":
            node_lost[group.id] = down
    order = narrow_order({node: lost[node].keys() for node in _around(terminals[0], lost)}, _WIDEST)
    if order is None:
        raise TooWideError
    front, unseen = _Frontier(), {node: len(lost[node]) for node in order}
    awaited, most, work = set(terminals), 1, 0
    for node in order:
        front.enter(node, node in awaited, node_lost.get(node, 0.0))
        awaited.discard(node)
        for other in [other for other in front.nodes if other in lost[node]]:
            front.link(other, node, lost[node][other])
            for end in (other, node):
                unseen[end] -= 1
                if not unseen[end]:
                    front.leave(end, all_met=not awaited)
            front.merge()
            most, work = max(most, len(front.chances)), work + len(front.chances)
            if most > max_states or work > _MOST_STEPS * max_states:
                raise TooWideError
    return min(front.failed, 1.0), most


def _around(start: str, neighbours: dict[str, dict[str, float]]) -> list[str]:
    found, seen = [start], {start}
    for node in found:
        found += [other for other in neighbours[node] if other not in seen]
        seen.update(neighbours[node])
    return found


class _Frontier:
    def __init__(self) -> None:
        self.nodes: list[str] = []
        self.blocks: Blocks = np.empty((0, 1), np.int8)
        self.chances: Floats = np.ones(1)
        self.failed = 0.0

    def enter(self, node: str, terminal: bool, down: float) -> None:
        alone = np.full((1, len(self.chances)), 2 * len(self.nodes) + terminal, np.int8)
        before, self.blocks = self.blocks, np.vstack([self.blocks, alone])
        self.nodes.append(node)
        if terminal:
            self.failed += down * float(self.chances.sum())
            self.chances = self.chances * (1 - down)
        elif down:
            self._branch(np.vstack([before, np.full_like(alone, _DEAD)]), self.chances * down, 1 - down)

    def link(self, one: str, other: str, down: float) -> None:
        ends = self.blocks[[self.nodes.index(one), self.nodes.index(other)]]
        apart = (ends[0] != ends[1]) & (ends.min(axis=0) != _DEAD)
        blocks, (first, second) = self.blocks[:, apart], ends[:, apart]
        joined = np.minimum(first, second) | ((first | second) & 1)
        merged = np.where((blocks == first) | (blocks == second), joined, blocks)
        self._branch(merged, self.chances[apart] * (1 - down), np.where(apart, down, 1.0))

    def _branch(self, blocks: Blocks, chances: Floats, staying: Floats | float) -> None:
        self.blocks = np.hstack([self.blocks, blocks])
        self.chances = np.concatenate([self.chances * staying, chances])

    def leave(self, node: str, all_met: bool) -> None:
        """A terminal's block that leaves the frontier decides its state: up if it has all the terminals."""
        row = self.nodes.index(node)
        self.nodes.remove(node)
        own, rest = self.blocks[row], np.delete(self.blocks, row, axis=0)
        mates = rest == own
        closed = (own & 1 == 1) & ~mates.any(axis=0)
        parted = closed & ((rest & 1).any(axis=0) | (not all_met))
        self.failed += float(self.chances[parted].sum())
        rest = rest - 2 * (rest > 2 * row + 1).astype(np.int8)
        if self.nodes:
            heir = (2 * mates.argmax(axis=0) + (own & 1)).astype(np.int8)
            rest = np.where(mates & (own >> 1 == row), heir, rest)
        self.blocks, self.chances = rest, self.chances * ~closed

    def merge(self) -> None:
        keys = np.zeros(len(self.chances), np.int64)
        for row, block in enumerate(self.blocks):
            # Only a block's first node need tell whether it has a terminal.
            keys = keys * (row + 3) + ((block >> 1) + 1 + (block == 2 * row + 1))
        live = np.flatnonzero(self.chances)
        _, first, kind = np.unique(keys[live], return_index=True, return_inverse=True)
        self.blocks = self.blocks.take(live[first], axis=1)
        self.chances = np.bincount(kind, self.chances[live]).astype(np.float64)
