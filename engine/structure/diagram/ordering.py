"""Orders of the groups for a diagram, whose size can depend on the order exponentially.

Each is a depth-first walk of the fault tree, which keeps the groups of a module together. The groups of
a network always keep the order of its sweep.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence

from engine.structure.diagram.gates import FailedUnits, FaultTree, Gate, GroupDown, Vote, inputs_of

_START = -1


def orders(tree: FaultTree, swept: Mapping[Gate, Sequence[int]]) -> Iterator[list[int]]:
    """The likeliest to be good first. `swept` has the groups of each network condition, in their order."""
    leaves: dict[Gate, int] = {}
    for gate in tree.gates:
        leaves[gate] = sum(leaves[part] for part in inputs_of(gate)) or len(swept.get(gate, [gate]))
    yield _Walk(swept, leaves.__getitem__, interleave=False).order(tree.top)
    yield _Walk(swept, lambda gate: -leaves[gate], interleave=True).order(tree.top)
    yield _Walk(swept, lambda gate: -leaves[gate], interleave=False).order(tree.top)
    yield _Walk(swept, leaves.__getitem__, interleave=True).order(tree.top)


class _Walk:
    """Visits a gate's inputs in rising order of `rank`.

    A new group goes last, or with `interleave` just after the group that was visited before it, though
    that may have been placed long ago (Fujii, Ootomo and Hori, 1993).
    """

    def __init__(
        self, swept: Mapping[Gate, Sequence[int]], rank: Callable[[Gate], int], interleave: bool
    ) -> None:
        self._swept, self._rank, self._interleave = swept, rank, interleave
        sweeps = {groups[0]: groups for groups in swept.values() if groups}
        self._sweep_of = {group: groups for groups in sweeps.values() for group in groups}
        self._following = {_START: _START}  # a ring
        self._cursor = _START
        self._ended_at: dict[Gate, int] = {}

    def order(self, top: Gate) -> list[int]:
        self._visit(top)
        order = [self._following[_START]]
        while order[-1] != _START:
            order.append(self._following[order[-1]])
        return order[:-1]

    def _visit(self, gate: Gate) -> None:
        if gate in self._ended_at:
            self._return_to(self._ended_at[gate])
        elif isinstance(gate, Vote):
            for part in sorted(gate.inputs, key=self._rank):
                self._visit(part)
        elif isinstance(gate, GroupDown | FailedUnits):
            self._place(gate.group)
        elif self._swept[gate]:
            self._place(self._swept[gate][-1])
        self._ended_at.setdefault(gate, self._cursor)

    def _place(self, group: int) -> None:
        if group not in self._following:
            for new in self._sweep_of.get(group, [group]):
                self._following[new] = self._following[self._cursor]
                self._following[self._cursor] = new
                self._cursor = new
        self._return_to(group)

    def _return_to(self, group: int) -> None:
        if self._interleave:
            self._cursor = group
