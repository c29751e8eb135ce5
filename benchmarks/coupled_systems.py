"""Seeded random systems with dependencies and repair logistics, too large for one chain, with true values.

Each is built so that small chains give its value all the same. Links that are alike count like the units of
one group, and subsystems that share nothing are independent. The exact solver, which solves those small
models, shares no rule with the simulator.
"""

import random
from typing import Any

import numpy as np

from benchmarks.wide_systems import Case
from benchmarks.wide_systems.cases import Question
from engine import InputError
from engine.exact.solve import exact
from engine.model.document import Document, model_from_document
from engine.model.workload import workload_of

KINDS = ("ring", "bundle", "plant")
_UNCERTAINTY = 1e-5
_MOST_STATES = 30_000


def coupled_system(seed: int) -> Case:
    for attempt in range(100):
        rng, kind = random.Random(f"coupled/{seed}/{attempt}"), KINDS[seed % len(KINDS)]
        try:
            return _plant(rng) if kind == "plant" else _network(rng, kind)
        except InputError:  # its twin is too large, or cannot go down
            continue
    raise AssertionError(f"no system for seed {seed}")


def _between(rng: random.Random, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def _value(document: Document, asked: dict[str, Any]) -> float:
    solution = exact(model_from_document(document), **asked, max_states=_MOST_STATES)
    if (solution.interval.rel_half_width or 0) > _UNCERTAINTY:
        raise InputError("the bounds are too wide")
    return solution.value


def _network(rng: random.Random, kind: str) -> Case:
    """A ring, which survives one cut link, or a bundle of links that survives two to four."""
    measure = rng.choice(["unavailability", "unavailability", "mttf", "failure-frequency", "unreliability"])
    asked: dict[str, Any] = {"measure": measure}
    if measure == "unreliability":
        asked["horizon"] = _between(rng, 10, 3000)
    spare, until_down = 1 if kind == "ring" else rng.randint(2, 4), measure in ("mttf", "unreliability")
    shared: Document = {"fails_while_down": rng.random() < 0.7}
    sorts = 2 if until_down or not shared["fails_while_down"] else 1
    rate = _between(rng, 1e-6, 1e-3)
    groups: list[Document] = [
        {
            "id": f"sort{at}",
            "count": rng.randint(8, 20) * (3 - sorts),
            "failure_rate": rate * _between(rng, 0.2, 1),
            "mttr": _between(rng, 0.3, 3),
        }
        for at in range(sorts)
    ]
    others = _couple(rng, shared, groups, "", rate, deferring=True)
    if until_down and sorts == 2 and rng.random() < 0.25:
        groups[1] = {"id": "sort1", "count": spare, "failure_rate": rate, "repairable": False}
    links = [
        group | {"id": f"{group['id']}.{at}", "count": 1} for group in groups for at in range(group["count"])
    ]
    up_when: Document = {"flow": {"from": 0, "to": 1, "at_least": len(links) - spare}}
    ends = [(0, 1)] * len(links)
    if kind == "ring":
        up_when, ends = {"connected": "all"}, [(at, (at + 1) % len(links)) for at in range(len(links))]
    links = [link | {"from": tail, "to": head} for link, (tail, head) in zip(links, ends, strict=True)]
    voting = {"at_least": len(links) - spare, "of": [group["id"] for group in groups]}
    truth = _value(shared | {"components": groups + others, "up_when": voting}, asked)
    if "common_causes" in shared:
        (cause,) = shared["common_causes"]
        shared["common_causes"] = [cause | {"strikes": [link["id"] for link in links]}]
    return _case(kind, shared | {"links": links, "components": others, "up_when": up_when}, asked, truth)


def _plant(rng: random.Random) -> Case:
    """Subsystems with crews, stocks and weather of their own, of which one to three may be down."""
    plant: Document = {"repair": {"pools": []}, "components": [], "stocks": [], "common_causes": []}
    conditions, law = [], np.ones(1)
    for number in range(rng.randint(3, 7)):
        own = _subsystem(rng, f"{number}.")
        down = _value(own, {"measure": "unavailability"})
        law = np.convolve(law, [1 - down, down])
        conditions.append(own["up_when"])
        plant["repair"]["pools"] += own["repair"]["pools"]
        for key in ("components", "stocks", "common_causes"):
            plant[key] += own.get(key, [])
    spare = rng.randint(0, 2)
    # Each condition is nested, so that it counts once and not by its units.
    plant["up_when"] = {"at_least": len(conditions) - spare, "of": [{"all": [each]} for each in conditions]}
    return _case("plant", plant, {"measure": "unavailability"}, float(law[spare + 1 :].sum()))


def _subsystem(rng: random.Random, prefix: str) -> Document:
    rate = _between(rng, 1e-5, 3e-3)

    def group(name: str, **keys: Any) -> Document:
        times = {"failure_rate": rate * _between(rng, 0.1, 1), "mttr": _between(rng, 0.2, 5)}
        return {"id": prefix + name, **times, **keys}

    match rng.choice(["series", "voting", "standby", "duct"]):
        case "series":
            groups = [group(f"part{at}") for at in range(3)]
            up_when: Any = {"all": [each["id"] for each in groups]}
        case "voting":
            count, up_when = rng.randint(2, 4), prefix + "units"
            loaded = [{"while_down": {"at_least": count, "of": [up_when]}, "factor": 3}]
            extra: Any = rng.choice(
                [{"beta": _between(rng, 1e-3, 0.1)}, {"rate_factors": loaded}, {"repair_together": True}]
            )
            groups = [group("units", count=count, need=rng.randint(1, count - 1), **extra)]
        case "standby":
            spares = {
                "count": 2,
                "active": 1,
                "standby_factor": 0.1,
                "start_failure": _between(rng, 1e-3, 0.1),
            }
            groups = [group("main"), group("spares", standby_for=prefix + "main", **spares)]
            up_when = {"any": [each["id"] for each in groups]}
        case _:
            groups = [group("duct"), *(group(name, depends_on=prefix + "duct") for name in ("east", "west"))]
            groups[0]["failure_rate"] *= 1e-3
            up_when = {"any": [prefix + "east", prefix + "west"]}
    document: Document = {"up_when": up_when}
    others = _couple(rng, document, groups, prefix, rate, deferring=False)
    return document | {"components": groups + others}


def _couple(
    rng: random.Random, document: Document, groups: list[Document], prefix: str, rate: float, deferring: bool
) -> list[Document]:
    """Give the groups a pool, and perhaps a stock, a delay, a shock and storms.

    Returns any group for those.
    """
    pool = {"id": prefix + "crews", "crews": rng.choice([1, 1, 2, "unlimited"])}
    pool["discipline"] = rng.choice(["fcfs", "fcfs", "random-unit", "shared"])
    if deferring and rng.random() < 0.25:
        pool["start_at"] = 2
    document["repair"] = {"pools": [pool]}
    keys: Document = {"pool": pool["id"]}
    others = []
    if rng.random() < 0.4:
        document["stocks"] = [
            {"id": prefix + "shelf", "size": rng.randint(1, 3), "lead_time": _between(rng, 3, 100)}
        ]
        keys["stock"] = prefix + "shelf"
    elif rng.random() < 0.3:
        keys["repair_delay"] = _between(rng, 0.3, 5)
    if rng.random() < 0.35:
        cause = {"id": prefix + "shock", "failure_rate": rate * _between(rng, 1e-5, 1e-2)}
        cause |= {"strikes": [group["id"] for group in groups], "probability": _between(rng, 0.01, 0.3)}
        document["common_causes"] = [cause]
    storms = []
    if rng.random() < 0.4:
        others.append(
            {"id": prefix + "calm", "mttf": _between(rng, 100, 1e6), "mttr": 2, "pool": prefix + "sky"}
        )
        document["repair"]["pools"].append({"id": prefix + "sky"})
        storms.append({"while_down": prefix + "calm", "factor": _between(rng, 5, 300)})
    for group in groups:
        group.update(keys, rate_factors=group.get("rate_factors", []) + storms)
    return others


def _case(kind: str, document: Document, asked: dict[str, Any], truth: float) -> Case:
    pool = document["repair"]["pools"][0]
    crews = "unlimited" if pool["crews"] == "unlimited" else pool["discipline"]
    load = float(workload_of(model_from_document(document)).failed.sum())
    return Case(
        kind, Question(asked["measure"], crews), document, asked.get("horizon"), truth, _UNCERTAINTY, load
    )
