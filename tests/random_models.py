"""Seeded small models over every key of the file format."""

import copy
import random
from functools import cache

from engine.errors import InputError
from engine.exact.chain import solve_chain
from engine.exact.space import StateSpace
from engine.model.document import model_from_document
from engine.model.status import is_up
from tests.random_features import add_features, draw_features

DISCIPLINES = ("fcfs", "random-unit", "random-group", "shared", "priority")
MOST_COUPLED_STATES = 2500


def random_model(seed, *, stiff=False, most_units=7, coupled=False, depends=False):
    """Mild models fail often enough for any scheme. Stiff ones have rates orders of magnitude apart.

    With `coupled` a model has some of the dependencies and repair logistics, and its whole chain is small.
    About one in five then has a group that is never repaired, and so no long-run measure. With `depends` its
    only feature is `depends_on`.
    """
    return model_from_document(
        random_document(seed, stiff=stiff, most_units=most_units, coupled=coupled, depends=depends)
    )


def random_document(seed, *, stiff=False, most_units=7, coupled=False, depends=False):
    """The document of `random_model`."""
    return copy.deepcopy(_first_that_suits(seed, stiff, most_units, coupled, depends))


@cache
def _first_that_suits(seed, stiff, most_units, coupled, depends):
    features = draw_features(seed) if coupled else {"depends_on"} if depends else set()
    for attempt in range(10_000):
        rng = random.Random(f"{seed}/{attempt}")
        document = _document(rng, DISCIPLINES[seed % len(DISCIPLINES)], stiff)
        groups = [*document["nodes"], *document["links"], *document["components"]]
        if not 3 <= sum(group["count"] for group in groups) <= most_units:
            continue
        if features:
            add_features(document, features, rng, stiff, _condition_maker(rng, document))
        try:
            model = model_from_document(document)
        except InputError:
            continue  # down from the start, unable to fail, or with a circle of dependencies
        if _single_point(model, seed) or features != set(model.features):
            continue
        if not coupled or _is_solvable(model):
            return document
    raise AssertionError(f"no model for seed {seed}")


def _is_solvable(model):
    """Whether the whole chain is small, and the system is sure to go down in the end."""
    space = StateSpace(model, until_down=False)
    while not space.complete:
        if not space.deepen(MOST_COUPLED_STATES):
            return False
    try:
        solve_chain(model, "mttf")
    except InputError:
        return False
    return not ("repairable" in model.features and not model.never_repaired)


def _condition_maker(rng, document):
    """A function that draws a condition of any kind, over some of the groups or over the network."""
    nodes = sorted({link[end] for link in document["links"] for end in ("from", "to")})
    return lambda ids, network: _condition(rng, ids, nodes if network else [], depth=1)


def _single_point(model, seed):
    """Left to chance, most models would go down at the first failure, and test little."""
    groups = range(len(model.groups))
    return seed % 4 and not all(is_up(model, [int(at == one) for at in groups]) for one in groups)


def _document(rng, discipline, stiff):
    nodes = ["a", "b", "c"][: rng.choice([0, 2, 3, 3])]
    links = [
        dict(
            zip(("from", "to"), rng.sample(nodes, 2), strict=True),
            id=f"link{at}",
            capacity=rng.choice([1, 1, 2.5]),
        )
        for at in range(rng.randint(2, 4) if nodes else 0)
    ]
    failing_nodes = [{"id": node} for node in nodes if rng.random() < 0.2]
    components = [{"id": f"part{at}"} for at in range(rng.randint(0 if nodes else 2, 1 if nodes else 3))]
    groups = [*failing_nodes, *links, *components]
    ids = [group["id"] for group in groups]
    for group in groups:
        group.update(_group_keys(rng, ids, stiff))
    return {
        "directed": rng.random() < 0.3,
        "repair": {"crews": rng.choice([1, 1, 2, 2, 3, "unlimited"]), "discipline": discipline},
        "nodes": failing_nodes,
        "links": links,
        "components": components,
        "up_when": _condition(rng, ids, nodes, depth=0),
    }


def _group_keys(rng, ids, stiff):
    def repair_rate():
        return 10 ** rng.uniform(-2, 2) if stiff else rng.uniform(0.6, 2.5)

    def chance():
        return 10 ** rng.uniform(-5, -0.3) if stiff else rng.uniform(0.1, 0.6)

    units = rng.choice([1, 1, 2, 2, 3])
    keys = {
        "count": units,
        "need": rng.choice([1, rng.randint(1, units)]),
        "failure_rate": 10 ** rng.uniform(-9, -3) if stiff else rng.uniform(0.02, 0.12),
        "priority": rng.randint(0, 2),
    }
    if rng.random() < 0.3:
        second = chance()
        keys["modes"] = [{"probability": p, "repair_rate": repair_rate()} for p in (1 - second, second)]
    else:
        keys["repair_rate"] = repair_rate()
    if units > 1 and rng.random() < 0.4:
        keys |= {"active": rng.randint(1, units - 1), "standby_factor": rng.choice([0, 0.3])}
    if rng.random() < 0.25:
        keys["propagates"] = [
            {"to": rng.choice(ids), "probability": chance()} for _ in range(rng.randint(1, 2))
        ]
    if rng.random() < 0.05:
        keys["failure_rate"] = 0
    return keys


def _condition(rng, ids, nodes, depth):
    kinds = (
        ["group"] * 2 * (depth > 0)
        + ["connected", "flow"] * bool(nodes)
        + ["all", "any", "at_least"] * (depth < 2)
    )
    match rng.choice(kinds):
        case "group":
            return rng.choice(ids)
        case "connected":
            return {"connected": rng.choice(["all", rng.sample(nodes, 2)])}
        case "flow":
            source, sink = rng.sample(nodes, 2)
            return {"flow": {"from": source, "to": sink, "at_least": rng.choice([1, 2, 3])}}
        case "at_least":
            nested = [_condition(rng, ids, nodes, depth + 1) for _ in range(rng.randint(0, 2))]
            return {
                "at_least": rng.randint(1, 4),
                "of": [*rng.sample(ids, rng.randint(1, len(ids))), *nested],
            }
        case kind:
            return {kind: [_condition(rng, ids, nodes, depth + 1) for _ in range(rng.randint(2, 3))]}
