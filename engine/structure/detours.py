"""Up or down by a local search, where the whole condition is that some nodes of a large network are joined.

The links that a witness relies on join the terminals. When one of them fails, any other path between its
ends can take its place. The search for that detour grows from both ends at once, so it stays near the link
both where there is a short detour and where a small part has been cut off.
"""

from typing import NamedTuple

import numpy as np

from engine.jit import inlined, routine
from engine.jit.arrays import Ints, Record, Records, ints, table
from engine.model.conditions import Connected
from engine.model.system import Model
from engine.structure.graph import ROOT
from engine.structure.logic import Logic, arc_capacity, rely_on

BYPASSED, CUT_OFF, UNSETTLED = range(3)
_FEWEST_LINKS = 40  # a smaller network is searched whole in about the same time


class Detours(NamedTuple):
    """The tables of the bidirectional search in `bypass`; empty for a model that it does not suit.

    It holds scratch space, so each thread needs a copy from `with_own_search`.
    """

    arcs: Ints  # by group: one of the link's two arcs, or -1 for a group that is no link
    nodes: Records  # terminal; side (the end that reached it, or -1 between searches), parent (by which arc)
    sides: Records  # by end: waiting (nodes whose arcs are still to be followed), terminals (reached)
    queue: Ints


def build_detours(model: Model, logic: Logic) -> Detours:
    sides = table(waiting=[0, 0], terminals=0)
    # The search reads the links' own failed units, so it would take a link whose `depends_on` is broken.
    suits = isinstance(model.up_when, Connected) and not (model.directed or model.dependency_order)
    if not suits or len(logic.links) < _FEWEST_LINKS:
        return Detours(ints([]), table(terminal=ints([]), side=-1, parent=ROOT), sides, ints([]))
    arcs, terminal = np.full(len(model.groups), -1), np.zeros(len(logic.graph.nodes), np.int64)
    arcs[logic.links["group"][logic.graph.arcs["edge"]]] = np.arange(len(logic.graph.arcs))
    terminal[logic.members] = 1
    return Detours(arcs, table(terminal=terminal, side=-1, parent=ROOT), sides, np.empty_like(terminal))


def with_own_search(detours: Detours) -> Detours:
    return Detours(detours.arcs, detours.nodes.copy(), detours.sides.copy(), np.empty_like(detours.queue))


@routine
def bypass(detours: Detours, logic: Logic, groups: Records, group: int) -> int:
    """Try to mend the witness (see `logic`) after a group has passed its tolerance.

    Returns BYPASSED if the witness now does without the group, CUT_OFF if the system is down, and UNSETTLED
    if only `holds` can tell. In each case a valid witness stays valid.
    """
    if detours.arcs[group] < 0:
        return UNSETTLED
    arcs, nodes, sides = logic.graph.arcs, detours.nodes, detours.sides
    link = arcs[detours.arcs[group]]
    if link.tail == link.head:
        groups[group].tolerance = groups[group].count
        return BYPASSED
    for side in range(2):
        sides[side].waiting = sides[side].terminals = 0
        _reach(detours, link.head if side else link.tail, side, ROOT, side)
    queued, done, meeting, side = 2, 0, -1, 0
    while meeting < 0 and sides[side].waiting > 0:
        tail = detours.queue[done]
        done, side = done + 1, nodes[tail].side
        sides[side].waiting -= 1
        for arc in range(logic.graph.nodes[tail].first, logic.graph.nodes[tail].last):
            head = arcs[arc].head
            if nodes[head].side != side and arc_capacity(logic, groups, arc, False) > 0:
                if nodes[head].side >= 0:
                    meeting = arc
                    break
                _reach(detours, head, side, arc, queued)
                queued += 1
    for place in range(queued):
        nodes[detours.queue[place]].side = -1
    if meeting < 0:
        return CUT_OFF if 0 < sides[side].terminals < len(logic.members) else UNSETTLED
    groups[group].tolerance = groups[group].count
    _rely_on_path(detours, logic, groups, arcs[meeting])
    _rely_on_path(detours, logic, groups, arcs[arcs[meeting].reverse])
    return BYPASSED


@inlined
def _reach(detours: Detours, node: int, side: int, arc: int, place: int) -> None:
    detours.nodes[node].side, detours.nodes[node].parent, detours.queue[place] = side, arc, node
    detours.sides[side].waiting += 1
    detours.sides[side].terminals += detours.nodes[node].terminal


@inlined
def _rely_on_path(detours: Detours, logic: Logic, groups: Records, arc: Record) -> None:
    """Add to the witness the arc, and the arcs by which the search came to it."""
    rely_on(logic.links[arc.edge], groups, 1)
    while detours.nodes[arc.tail].parent != ROOT:
        arc = logic.graph.arcs[detours.nodes[arc.tail].parent]
        rely_on(logic.links[arc.edge], groups, 1)
