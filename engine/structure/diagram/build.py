"""From a model to the decision diagram of its up condition."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

from engine.model.conditions import Connected, Flow, terminals
from engine.model.system import Model
from engine.structure.diagram.budget import Budget, TooLargeError
from engine.structure.diagram.frontier import Frontiers
from engine.structure.diagram.functions import Functions
from engine.structure.diagram.gates import FaultTree, Gate, GroupDown, Vote
from engine.structure.diagram.layers import Layer, reduced
from engine.structure.diagram.networks import network_layers
from engine.structure.diagram.ordering import orders
from engine.structure.diagram.records import Diagram
from engine.structure.diagram.votes import vote_function

WORK = 300_000  # about a second


def diagram_of(model: Model, work: int = WORK) -> Diagram | None:
    """The reduced diagram of the up condition; None if it takes more than `work`, as a `Budget` counts it.

    An edge is taken when its node's group has from the edge's `failed` units down to just below the next
    edge's. Only the groups in `model.failing` are tested, whatever their chances; the rest have none down.
    """
    return _diagram_of(model, work)


@lru_cache(maxsize=8)
def _diagram_of(model: Model, work: int) -> Diagram | None:
    with suppress(TooLargeError):
        return _build(model, Budget(work))
    return None


def _build(model: Model, budget: Budget) -> Diagram:
    tree = FaultTree(model)
    layers = _sweep_networks(model, tree, budget)
    swept = {gate: groups for gate, (groups, _) in layers.items()}
    tried: list[list[int]] = []
    whole = budget.left
    for order in orders(tree, swept):
        if order not in tried:
            tried.append(order)
            with suppress(TooLargeError):
                return _in_order(tree, layers, Functions(order, Budget(whole)))
    raise TooLargeError


def _sweep_networks(
    model: Model, tree: FaultTree, budget: Budget
) -> dict[Gate, tuple[list[int], list[Layer]]]:
    conditions = [gate for gate in tree.gates if isinstance(gate, Connected | Flow)]
    if not conditions:
        return {}
    frontiers = Frontiers(model, budget)
    swept: dict[Gate, tuple[list[int], list[Layer]]] = {}
    for condition in conditions:
        steps = frontiers.steps_around(terminals(condition)[0])
        groups = [step.group for step in steps if step.group is not None and step.group in model.failing]
        swept[condition] = groups, list(network_layers(model, condition, steps, budget))
    return swept


def _in_order(
    tree: FaultTree, layers: Mapping[Gate, tuple[list[int], list[Layer]]], functions: Functions
) -> Diagram:
    built: dict[Gate, int] = {}
    for gate in tree.gates:
        if isinstance(gate, GroupDown):
            built[gate] = functions.at_least_down(gate.group, gate.failed)
        elif isinstance(gate, Vote):
            built[gate] = vote_function(gate, functions, built)
        elif gate in layers:
            built[gate] = reduced(layers[gate][1], functions)
    return functions.diagram(built[tree.top])
