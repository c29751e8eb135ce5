"""Seeded dependencies to add to a model: any at all, or ducts that its links share."""

import random
from dataclasses import replace
from graphlib import CycleError

from engine.model.conditions import AllOf, AnyOf, AtLeast, Connected, Flow, GroupUp
from engine.model.status import is_up


def with_dependencies(base, seed):
    """The model with up to two new components, in which some groups have a `depends_on` of any kind."""
    for attempt in range(10_000):
        rng = random.Random(f"depends/{seed}/{attempt}")
        groups = [*base.groups, *(_support(rng, base, at) for at in range(rng.randint(0, 2)))]
        names, nodes = [group.id for group in groups], [node.id for node in base.nodes]
        conditions = [_condition(rng, names, nodes) for _ in range(rng.randint(1, 3))]
        groups = [replace(g, depends_on=rng.choice(conditions)) if rng.random() < 0.45 else g for g in groups]
        model = replace(base, groups=tuple(groups))
        try:
            if model.dependency_order and is_up(replace(model, up_when=_all(model)), [0] * len(groups)):
                return model
        except CycleError:
            continue
    raise AssertionError(f"no model for seed {seed}")


def _all(model):
    return AllOf((model.up_when, *(condition for condition, _ in model.dependency_order)))


def _support(rng, model, number):
    like, count = model.groups[min(model.failing)], rng.choice([1, 1, 2])
    sizes = {"count": count, "active": count, "need": rng.randint(1, count)}
    return replace(like, id=f"support{number}", kind="component", ends=None, propagates=(), **sizes)


def _condition(rng, names, nodes):
    parts = tuple(GroupUp(name) for name in rng.sample(names, 2)) if len(names) > 1 else (GroupUp(names[0]),)
    kinds = [GroupUp(names[-1]), parts[0], AllOf(parts), AnyOf(parts), AtLeast(rng.randint(1, 3), parts)]
    if nodes:
        kinds += [Connected(tuple(rng.sample(nodes, 2))), Flow(*rng.sample(nodes, 2), 1)]
    return rng.choice(kinds)


def with_ducts(model, ducts, seed=0, scattered=False, sizes=(2, 4)):
    """The network with ducts, each with some links: those round one place, or any if `scattered`."""
    rng, groups = random.Random(seed), list(model.groups)
    for number in range(ducts):
        free = [at for at, group in enumerate(groups) if group.ends and not group.depends_on]
        held = [rng.choice(free)]
        for _ in range(rng.randint(*sizes) - 1):
            ends = {end for at in held for end in groups[at].ends}
            near = [at for at in free if at not in held and (scattered or ends & set(groups[at].ends))]
            held += rng.sample(near, min(len(near), 1))
        for at in held:
            groups[at] = replace(groups[at], depends_on=GroupUp(f"duct{number}"))
        sole = {"count": 1, "need": 1, "active": 1, "depends_on": None}
        groups.append(replace(groups[held[0]], id=f"duct{number}", kind="component", ends=None, **sole))
    return replace(model, groups=tuple(groups))
