"""The canonical cut of a down state: one minimal cut, picked by a rule that never lists the others.

Put the groups that have failed units in some order. From the last to the first, repair as many of each
one's units as leaves the system down. What remains is a minimal cut, and of all those that hold it is the
lexicographically least, read from the last group. In general it is found by bisection, with about
log2(groups that have failed units) tests for each clause. Where the condition is just that some nodes of
an undirected network be connected, and nothing has a `depends_on`, one pass of union-find does it all, as in
Kruskal's algorithm.
"""

from typing import NamedTuple

import numpy as np

from engine.jit import inlined, kernel, routine
from engine.jit.arrays import Ints, Record, Records, ints, record, spans, table
from engine.model.conditions import Connected
from engine.model.system import Model
from engine.structure.cut import Clause, Cut, cut_of
from engine.structure.logic import Logic, build_logic, holds, with_own_scratch


class CutFinder(NamedTuple):
    """The tables with which `find_cut` reduces a down state to its canonical cut.

    It holds scratch space, so each thread needs a copy from `own_finder`.
    """

    logic: Logic
    # count, spare, failed, tolerance (as `holds` has them); lost (the failed units of the state in hand);
    # first, last (in `edges_of`)
    groups: Records
    order: Ints  # the groups that have lost a unit
    now: Record  # ordered (how much of `order` is in use), work (groups examined)
    terminals: int  # how many nodes must be connected; 0 where union-find does not serve
    nodes: Records  # terminal (1 or 0); parent, reached (the terminals in its tree), counted
    edges: Records  # tail, head, group, tail_group, head_group (-1 for an end that cannot fail)
    edges_of: Ints  # a link's own edge, or those that meet at a node


def build_finder(model: Model) -> CutFinder:
    logic, condition = build_logic(model), model.up_when
    joinable = not (model.directed or model.dependency_order)
    terminals = set(condition.nodes) if isinstance(condition, Connected) and joinable else set()
    place = {node.id: position for position, node in enumerate(model.nodes)}
    tails, heads = ints([[place[end] for end in link.ends or ()] for link in model.links]).reshape(-1, 2).T
    roles = {role: logic.links[role] for role in ("group", "tail_group", "head_group")}
    owners = np.concatenate(list(roles.values()))
    by_owner = np.argsort(owners, kind="stable")[np.count_nonzero(owners < 0) :]
    first, last = spans(np.bincount(owners[by_owner], minlength=len(model.groups)))
    counts, spares = ints([(group.count, group.spare) for group in model.groups]).T
    return CutFinder(
        logic,
        table(count=counts, spare=spares, failed=0, tolerance=0, lost=0, first=first, last=last),
        np.zeros(len(counts), np.int64),
        record(ordered=0, work=0),
        len(terminals),
        table(terminal=ints([name in terminals for name in place]), parent=0, reached=0, counted=False),
        table(tail=tails, head=heads, **roles),
        np.tile(np.arange(len(tails)), len(roles))[by_owner],
    )


def own_finder(finder: CutFinder) -> CutFinder:
    return finder._replace(
        logic=with_own_scratch(finder.logic),
        groups=finder.groups.copy(),
        order=finder.order.copy(),
        now=record(ordered=0, work=0),
        nodes=finder.nodes.copy(),
    )


@routine
def take_state(finder: CutFinder) -> None:
    """Load the state that the caller wrote into the groups' `lost`, with the groups in the model's order."""
    ordered = 0
    for position in range(len(finder.groups)):
        group = finder.groups[position]
        group.failed = group.lost
        finder.order[ordered] = position
        ordered += group.lost > 0
    finder.now.ordered = ordered
    finder.now.work += len(finder.groups)


@routine
def find_cut(finder: CutFinder) -> bool:
    """Whether the state is down. If so, its canonical cut is left in the groups' `failed`."""
    if finder.terminals:
        return _join_all_but_a_cut(finder)
    if _is_up(finder):
        return False
    unsettled = finder.now.ordered
    while unsettled:
        # The system is down with the first `unsettled` groups as they were. How few of them will do?
        fewest, most = 0, unsettled
        while fewest < most:
            middle = (fewest + most) // 2
            _keep_first(finder, middle, unsettled)
            if _is_up(finder):
                fewest = middle + 1
            else:
                most = middle
        _keep_first(finder, most, unsettled)
        if most:
            _repair_spare_losses(finder, finder.groups[finder.order[most - 1]])
        unsettled = max(most - 1, 0)
    return True


def minimal_within(finder: CutFinder, cut: Cut) -> Cut:
    """A minimal cut that holds wherever this one does. One with a bank among its clauses is left as it is."""
    if any(len(clause.groups) > 1 for clause in cut.clauses):
        return cut
    groups = finder.groups
    groups["lost"] = 0
    for (group,), failed in cut.clauses:
        groups["lost"][group] = failed
    _reduce(finder)
    return cut_of(
        Clause((at,), int(groups["failed"][at])) for at in np.flatnonzero(groups["failed"]).tolist()
    )


@kernel
def _reduce(finder: CutFinder) -> None:
    take_state(finder)
    find_cut(finder)


@routine
def is_first(finder: CutFinder, cut: Records) -> bool:
    """Whether a minimal cut (group, failed) that holds in the state is its canonical cut."""
    groups = finder.groups
    if finder.terminals:
        _join_all_but_a_cut(finder)
        same = True
        for clause in range(len(cut)):
            same &= groups[cut[clause].group].failed == cut[clause].failed
        return same
    # An earlier cut would agree with this one from the last group back to some clause, and need less there.
    for position in range(finder.now.ordered - 1, -1, -1):
        group, needed = finder.order[position], 0
        for clause in range(len(cut)):
            if cut[clause].group == group:
                needed = cut[clause].failed
        groups[group].failed = needed - 1
        if needed and not _is_up(finder):
            return False
        groups[group].failed = needed
    return True


@inlined
def _is_up(finder: CutFinder) -> bool:
    finder.now.work += 2 * len(finder.groups)
    return holds(finder.logic, finder.groups)


@inlined
def _keep_first(finder: CutFinder, kept: int, unsettled: int) -> None:
    for position in range(unsettled):
        group = finder.groups[finder.order[position]]
        group.failed = group.lost * (position < kept)


@inlined
def _repair_spare_losses(finder: CutFinder, group: Record) -> None:
    """Leave the group the fewest failed units that keep the system down, which is one at least."""
    fewest, most = 1, group.failed
    while fewest < most:
        group.failed = (fewest + most) // 2
        if _is_up(finder):
            fewest = group.failed + 1
        else:
            most = group.failed
    group.failed = most


@routine
def _join_all_but_a_cut(finder: CutFinder) -> bool:
    """`find_cut` by union-find: join the ends of every working link, and then repair each group in turn,
    unless that would connect all terminals. The groups left unrepaired are the cut.
    """
    nodes = finder.nodes
    finder.now.work += 2 * len(finder.groups)
    for node in range(len(nodes)):
        nodes[node].parent, nodes[node].reached = node, nodes[node].terminal
    for edge in range(len(finder.edges)):
        if _join(finder, finder.edges[edge]) == finder.terminals:
            return False
    for position in range(finder.now.ordered - 1, -1, -1):
        group = finder.groups[finder.order[position]]
        group.failed = 0
        if _would_reach(finder, group) == finder.terminals:
            group.failed = group.spare + 1
        for member in range(group.first, group.last):
            _join(finder, finder.edges[finder.edges_of[member]])
    return True


@inlined
def _would_reach(finder: CutFinder, group: Record) -> int:
    """How many terminals would be in one tree if the group's working edges were added."""
    reached = 0
    for counting in (True, False):
        for member in range(group.first, group.last):
            edge = finder.edges[finder.edges_of[member]]
            if _is_open(finder.groups, edge):
                for end in (edge.tail, edge.head):
                    root = finder.nodes[_root(finder.nodes, end)]
                    reached += root.reached * (counting and not root.counted)
                    root.counted = counting
    return reached


@inlined
def _join(finder: CutFinder, edge: Record) -> int:
    """The union step: if the edge works and lies between two trees, merge them.

    Returns the number of terminals in the merged tree, or 0 if nothing was merged.
    """
    if not _is_open(finder.groups, edge):
        return 0
    nodes = finder.nodes
    one, other = _root(nodes, edge.tail), _root(nodes, edge.head)
    if one == other:
        return 0
    root, child = min(one, other), max(one, other)
    nodes[child].parent = root
    nodes[root].reached += nodes[child].reached
    return int(nodes[root].reached)


@inlined
def _is_open(groups: Records, edge: Record) -> bool:
    return _works(groups, edge.group) and _works(groups, edge.tail_group) and _works(groups, edge.head_group)


@inlined
def _works(groups: Records, group: int) -> bool:
    return group < 0 or groups[group].failed <= groups[group].spare


@inlined
def _root(nodes: Records, node: int) -> int:
    """The find step of union-find, with path halving."""
    while nodes[node].parent != node:
        nodes[node].parent = nodes[nodes[node].parent].parent
        node = nodes[node].parent
    return node
