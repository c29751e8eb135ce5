"""Which of a model's dependencies a condition needs."""

from engine.model.conditions import Condition, named_groups
from engine.model.system import Model


def dependencies_named_by(condition: Condition, model: Model) -> list[tuple[Condition, tuple[int, ...]]]:
    """The entries of `model.dependency_order` for the groups that a condition names, for those that they name
    in turn, and so on. A condition on the network names no group.
    """
    if not model.dependency_order:
        return []
    named, found = set(named_groups(condition)), []
    for needed, dependents in reversed(model.dependency_order):
        if any(model.groups[at].id in named for at in dependents):
            named.update(named_groups(needed))
            found.append((needed, dependents))
    return found[::-1]
