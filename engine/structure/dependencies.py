"""What the diagram and the search for cuts both need to know of `depends_on`."""

from collections.abc import Iterable

from engine.model.conditions import Condition, named_groups
from engine.model.system import Model


def network_depends(model: Model) -> bool:
    """Whether any link or node has a `depends_on`."""
    return any(group.depends_on for group in model.groups if group.kind != "component")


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


def by_dependency(groups: Iterable[int], model: Model) -> tuple[list[int], dict[Condition, list[int]]]:
    """The groups that have no `depends_on`, and the others by theirs."""
    free, dependents = [], dict[Condition, list[int]]()
    for group in groups:
        if needed := model.groups[group].depends_on:
            dependents.setdefault(needed, []).append(group)
        else:
            free.append(group)
    return free, dependents
