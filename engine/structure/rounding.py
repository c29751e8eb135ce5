"""A model with coarser capacities, whose decision diagram may fit where the true one does not."""

import math
from dataclasses import replace

from engine.model.conditions import AllOf, Flow, walk
from engine.model.status import is_up
from engine.model.system import Model

_STEPS = 1000  # in the smallest demand; about twice as many at most


def with_capacities_rounded_down(model: Model) -> Model | None:
    """A model that is down whenever this one is, and in a few more states. None if it would be no simpler.

    A threshold's diagram has a node for each total of capacity lost, and forty unlike capacities of five
    digits make millions of totals.
    """
    conditions = AllOf((model.up_when, *(needed for needed, _ in model.dependency_order)))
    demands = [part.demand for part in walk(conditions) if isinstance(part, Flow)]
    if not demands:
        return None
    step = 2.0 ** math.floor(math.log2(min(demands) / _STEPS))  # a power of two, so that nothing rounds up
    groups = tuple(
        replace(group, capacity=math.floor(group.capacity / step) * step) if group.ends else group
        for group in model.groups
    )
    rounded = replace(model, groups=groups)
    return rounded if groups != model.groups and is_up(rounded, [0] * len(groups)) else None
