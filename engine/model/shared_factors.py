"""Rate factors that several groups have in common, as every line has that of a storm."""

from collections import defaultdict
from functools import lru_cache

from engine.model.conditions import Condition
from engine.model.system import Group, Model


def factor_conditions(group: Group) -> tuple[Condition, ...]:
    """The `while_down` of each factor that can be scaled, which a factor of 0 cannot."""
    return tuple(entry.while_down for entry in group.rate_factors if entry.factor)


@lru_cache(maxsize=16)
def shared_factors(model: Model) -> tuple[tuple[str, ...], ...]:
    """Each set of two or more groups whose factors have the same conditions, whatever their sizes."""
    by_conditions = defaultdict(list)
    for name, parameter in model.parameters:
        if parameter == "rate_factor":
            by_conditions[frozenset(factor_conditions(model.groups[model.index[name]]))].append(name)
    return tuple(tuple(names) for names in by_conditions.values() if names[1:])
