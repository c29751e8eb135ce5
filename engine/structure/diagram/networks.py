"""Which sweep decides a condition on the network."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.model.conditions import Connected, Flow, terminals
from engine.model.system import Model
from engine.structure.diagram.budget import Budget
from engine.structure.diagram.cut_values import CutValues
from engine.structure.diagram.frontier import Enter, Step
from engine.structure.diagram.layers import Layer
from engine.structure.diagram.partitions import partition_layers
from engine.structure.diagram.records import DOWN


def network_layers(
    model: Model, condition: Connected | Flow, steps: Sequence[Step], budget: Budget
) -> Iterator[Layer]:
    """`steps` sweep the part of the network that holds the condition's first terminal."""
    if set(terminals(condition)) - {step.node for step in steps if isinstance(step, Enter)}:
        return iter([Layer(0, (0,), np.array([[DOWN]]))])
    if isinstance(condition, Connected) and not model.directed:
        return partition_layers(model, condition, steps, budget)
    return CutValues(model, condition, steps, budget).layers()
