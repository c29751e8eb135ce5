"""Orders of the groups for a diagram, whose size can depend on the order exponentially.

Each is a depth-first walk of the fault tree, which keeps the groups of a module together. The groups of
a network always keep the order of its sweep.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from engine.structure.diagram.gates import FailedUnits, FaultTree, Gate, GroupDown, inputs_of

_START = -1
_MOST_TO_RERANK = 300  # inputs of one gate; ranking them again after each visit takes quadratic time


class VariableOrders:
    """Heuristic variable orders for a fault tree. `swept` has the groups of each condition on the network, in
    the order of its sweep.
    """

    def __init__(self, tree: FaultTree, swept: Mapping[Gate, Sequence[int]]) -> None:
        self._tree, self._swept = tree, swept
        self._sizes: dict[Gate, int] = {}  # leaves, counted as often as they occur
        for gate in tree.gates:
            self._sizes[gate] = sum(self._sizes[part] for part in inputs_of(gate)) + len(
                self._own_groups(gate)
            )

    @property
    def matter(self) -> bool:
        """Whether any group occurs twice."""
        groups = {group for gate in self._tree.gates for group in self._own_groups(gate)}
        return self._sizes[self._tree.top] > len(groups)

    def first(self) -> list[int]:
        """The order to try first: small inputs lead, so that the largest is at the bottom, where a gate need
        not copy it.
        """
        return self._walk(lambda inputs: sorted(inputs, key=self._sizes.__getitem__))

    def all(self) -> list[list[int]]:
        def largest_first(inputs: Sequence[Gate]) -> list[Gate]:
            return sorted(inputs, key=lambda gate: -self._sizes[gate])

        parents = Counter(part for gate in self._tree.gates for part in inputs_of(gate))
        orders = [
            self._most_placed_first(size_sign=1),
            self._most_placed_first(size_sign=-1),
            self._walk(largest_first, interleave=True),
            self._walk(lambda inputs: sorted(inputs, key=lambda gate: (-parents[gate], self._sizes[gate]))),
        ]
        return [order for at, order in enumerate(orders) if order not in orders[:at]]

    def _most_placed_first(self, size_sign: int) -> list[int]:
        """The order that always visits next the input with the largest share of its groups already placed,
        which keeps shared groups close together.
        """
        groups: dict[Gate, int] = {}  # as bits
        for gate in self._tree.gates:
            groups[gate] = sum(1 << group for group in self._own_groups(gate))
            for part in inputs_of(gate):
                groups[gate] |= groups[part]
        placed = 0

        def rank(gate: Gate) -> tuple[float, int]:
            size = groups[gate].bit_count()
            return -(groups[gate] & placed).bit_count() / max(size, 1), size_sign * size

        def arrange(inputs: Sequence[Gate]) -> Iterator[Gate]:
            nonlocal placed
            left = sorted(inputs, key=rank)
            while left:
                gate = min(left, key=rank) if len(inputs) <= _MOST_TO_RERANK else left[0]
                left.remove(gate)
                yield gate
                placed |= groups[gate]

        return self._walk(arrange)

    def _own_groups(self, gate: Gate) -> Sequence[int]:
        return [gate.group] if isinstance(gate, GroupDown | FailedUnits) else self._swept.get(gate, ())

    def _walk(
        self, arrange: Callable[[Sequence[Gate]], Iterable[Gate]], interleave: bool = False
    ) -> list[int]:
        """Visits each gate's inputs as `arrange` gives them.

        A new group goes last, or with `interleave` just after the group that was visited before it, though
        that may have been placed long ago (Fujii, Ootomo and Hori, 1993).
        """
        sweep_of = {group: groups for groups in self._swept.values() for group in groups}
        following, cursor = {_START: _START}, _START  # a ring
        ended_at: dict[Gate, int] = {}

        def visit(gate: Gate) -> Iterator[Gate]:
            """Place a gate's own groups, after yielding each of its inputs to be visited."""
            nonlocal cursor
            if gate in ended_at:
                cursor = ended_at[gate] if interleave else cursor
                return
            if inputs := inputs_of(gate):
                yield from arrange(inputs)
            for group in self._own_groups(gate)[-1:]:
                for new in () if group in following else sweep_of.get(group, [group]):
                    following[new], following[cursor], cursor = following[cursor], new, new
                cursor = group if interleave else cursor
            ended_at[gate] = cursor

        visits = [visit(self._tree.top)]  # a stack, as a chain of dependencies can be too long for recursion
        while visits:
            if part := next(visits[-1], None):
                visits.append(visit(part))
            else:
                visits.pop()
        order = [following[_START]]
        while order[-1] != _START:
            order.append(following[order[-1]])
        return order[:-1]
