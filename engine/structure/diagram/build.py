"""From a model to the decision diagram of its up condition."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain

import numpy as np

from engine.model.conditions import Connected, Flow, terminals
from engine.model.system import Model
from engine.structure.dependencies import network_depends
from engine.structure.diagram.budget import MOST_NATIVE_VARIABLES, Budget, TooLargeError
from engine.structure.diagram.cut_values import CutValues
from engine.structure.diagram.dependents import as_swept, real_layers, supports_first
from engine.structure.diagram.frontier import AddNode, Frontiers, Step
from engine.structure.diagram.functions import Algebra, Functions
from engine.structure.diagram.gates import FaultTree, Gate
from engine.structure.diagram.layers import Layer, reduced_alone
from engine.structure.diagram.ordering import VariableOrders
from engine.structure.diagram.partitions import partition_layers
from engine.structure.diagram.records import DOWN, Diagram
from engine.structure.diagram.votes import gate_functions

WORK = 300_000  # about a second
_WORTH_A_SEARCH = 3000  # work; a tree that takes less is not worth a search for a better order
_WORTH_NUMPY = 30  # states in the mean layer
# OxiDD's room in the first round of the search and in the second, in nodes for each unit of work.
_ROOM = 0.25, 2.0


def diagram_of(model: Model, work: int = WORK) -> Diagram | None:
    """The reduced diagram of the up condition; None if it takes more than `work`, as a `Budget` counts it.

    An edge is taken when its node's group has from the edge's `failed` units down to just below the next
    edge's. Only the groups in `model.failing` are tested, whatever their chances; the rest have none down.
    """
    return _diagram_of(model, work)


@lru_cache(maxsize=8)
def _diagram_of(model: Model, work: int) -> Diagram | None:
    with suppress(TooLargeError):
        return _Builder(model, work).diagram()
    return None


class _Builder:
    def __init__(self, model: Model, work: int) -> None:
        self._model, self._work, self._tree = model, work, FaultTree(model, model.up_when)
        self._layers: dict[Gate, list[Layer]] = {}
        self._budget = Budget(work)
        conditions = [gate for gate in self._tree.gates if isinstance(gate, Connected | Flow)]
        self._orders = VariableOrders(self._tree, self._sweep(conditions) if conditions else {})

    def _sweep(self, conditions: Sequence[Connected | Flow]) -> dict[Gate, list[int]]:
        """Make the layers of the conditions on the network. Returns the order of each one's groups."""
        model, budget, depends = self._model, self._budget, network_depends(self._model)
        frontiers, seen, orders = Frontiers(model, budget), as_swept(model) if depends else model, {}
        for condition in conditions:
            steps = frontiers.steps_around(terminals(condition)[0])
            self._layers[condition] = list(network_layers(seen, condition, steps, budget))
            orders[condition] = [step.group for step in steps if step.group is not None]
        if depends:
            # Separate parts of the network may share a duct, so they all get one order.
            joint = supports_first(model, chain.from_iterable(orders.values()))
            orders = dict.fromkeys(orders, joint)
            for condition in conditions:
                self._layers[condition] = list(real_layers(model, self._layers[condition], joint, budget))
        return {gate: [at for at in order if at in model.failing] for gate, order in orders.items()}

    def diagram(self) -> Diagram:
        """Build the diagram. Where no two gates share a group, any depth-first variable order is good;
        otherwise several are tried.
        """
        layers = self._layers.get(self._tree.top, [])
        wide = sum(layer.children.shape[1] for layer in layers) > _WORTH_NUMPY * len(layers)
        if wide and (diagram := reduced_alone(layers)):
            return diagram
        order, counts = self._orders.first(), [group.count for group in self._model.groups]
        if not self._orders.matter or sum(counts[group] for group in order) > MOST_NATIVE_VARIABLES:
            return self._in_python(order, self._budget.left)
        with suppress(TooLargeError):
            return self._in_python(order, min(_WORTH_A_SEARCH, self._budget.left))
        return self._best_of(self._orders.all(), counts)

    def _in_python(self, order: list[int], work: float) -> Diagram:
        functions = Functions(order, Budget(work))
        return functions.diagram(self._top_function(functions))

    def _best_of(self, orders: list[list[int]], counts: list[int]) -> Diagram:
        """Build with OxiDD in each order. Returns the smallest diagram that fits a low limit on nodes, or
        else the first that fits a high one.
        """
        from engine.structure.diagram.oxidd_functions import OxiddFunctions  # few models need it

        for share in _ROOM:
            room, best = int(share * self._work) + 1, None
            for order in orders:
                with suppress(TooLargeError):
                    native = OxiddFunctions(order, counts, room, Budget(self._budget.left))
                    top = self._top_function(native)
                    if best is None or native.size(top) < best[0].size(best[1]):
                        best, room = (native, top), min(room, 2 * native.nodes_made + 1)
                    if share == _ROOM[-1]:
                        break
            if best:
                functions = Functions(best[0].order, self._budget)
                return functions.diagram(best[0].copy(best[1], functions))
        raise TooLargeError

    def _top_function(self, functions: Algebra) -> int:
        return gate_functions(self._tree, functions, self._layers)[self._tree.top]


def network_layers(
    model: Model, condition: Connected | Flow, steps: Sequence[Step], budget: Budget
) -> Iterator[Layer]:
    """The layers of a condition on the network, from the sweep that suits it.

    `steps` cover the connected component of its first terminal. With a terminal outside that, it is always
    down.
    """
    if set(terminals(condition)) - {step.node for step in steps if isinstance(step, AddNode)}:
        return iter([Layer(0, (0,), np.array([[DOWN]]))])
    if isinstance(condition, Connected) and not model.directed:
        return partition_layers(model, condition, steps, budget)
    return CutValues(model, condition, steps, budget).layers()
