"""Each unit's chance to be down in a snapshot, and where that chance came from."""

import math
from collections import Counter
from typing import Literal

from engine.errors import InputError
from engine.model.features import features_in_words
from engine.model.status import is_up
from engine.model.system import Group, Model
from engine.phrases import listed, quoted

Chances = tuple[float, ...]  # of one unit, by group
Source = Literal["given", "horizon", "long run"]

SMALLEST_CHANCE = 1e-280  # of a whole system; it leaves room to compute with
TOO_SMALL = f"the chance to be down is below about {SMALLEST_CHANCE:g}, too small to compute"
# Couplings that leave the units independent. Pools tie them only through a queue, which is told apart.
_INDEPENDENT = ("repairable", "repair_delay", "pool")
_WITHIN_A_GROUP = ("beta", "repair_together")  # these tie nothing in a group of one unit


def source_of(group: Group, horizon: float | None) -> Source:
    if group.down_probability is not None:
        return "given"
    return "long run" if horizon is None else "horizon"


def down_chance(group: Group, horizon: float | None) -> float:
    if group.down_probability is not None:
        return group.down_probability
    if not group.failure_rate:
        return 0.0
    if horizon is not None:
        return -math.expm1(-group.failure_rate * horizon)
    if not group.repairable:
        return 1.0
    odds = group.failure_rate * (group.repair_delay + group.mean_repair_time)
    return odds / (1 + odds)


def needing_a_horizon(model: Model) -> list[str]:
    """The groups that have a chance to be down only at some age, as they are never repaired."""
    return [g.id for g in model.groups if g.failure_rate and not g.repairable and g.down_probability is None]


def down_chances(model: Model, horizon: float | None) -> Chances:
    """Each group's chance to be down. Raises `InputError` if one needs a horizon, and there is none."""
    if horizon is None and (names := needing_a_horizon(model)):
        raise InputError(
            f"units of {quoted(names)} are never repaired, so in the long run they are simply down; "
            "give a horizon, or give them a down_probability"
        )
    return tuple(down_chance(group, horizon) for group in model.groups)


def can_be_down(model: Model, chances: Chances) -> bool:
    return not is_up(model, [group.count * (q > 0) for group, q in zip(model.groups, chances, strict=True)])


def risky_chances(model: Model, horizon: float | None) -> Chances:
    """Each group's chance to be down. Raises `InputError` if the system can never be down with them."""
    chances = down_chances(model, horizon)
    if not can_be_down(model, chances):
        raise InputError(
            "the system is never down in a snapshot: it is up with every unit down that has a chance to be"
        )
    return chances


def basis_of(model: Model, horizon: float | None) -> str:
    """Which of the three sources gave the chances, in a sentence."""
    words = {
        "given": "its down probability",
        "horizon": f"its chance to fail within {horizon or 0:.6g} {model.time_unit} with no repair",
        "long run": "its long-run share of downtime under a crew of its own"
        + ", repair delay included" * ("repair_delay" in model.features),
    }
    uses = Counter(source_of(group, horizon) for group in model.groups)
    counted = [
        words[source] + f" ({groups:,} group{'s' * (groups > 1)})" * (len(uses) > 1)
        for source, groups in sorted(uses.items())
    ]
    idle = " No unit uses the horizon." * (horizon is not None and "horizon" not in uses)
    return f"Each unit is down independently, with {', or else '.join(counted)}.{idle}"


def ties_of(model: Model) -> str:
    """What ties the model's units together, as a list in words; empty if they are independent."""
    groups = model.groups
    ties = {
        "waiting for a repair crew": _queues(model),
        "standby spares": any(g.active < g.count and g.standby_factor < 1 for g in groups),
        "failures that take other units down": any(group.propagates for group in groups),
    }
    harmless = set(_INDEPENDENT)
    harmless |= {key for key in _WITHIN_A_GROUP if not any(getattr(g, key) and g.count > 1 for g in groups)}
    couplings = [features_in_words([key]) for key in model.couplings if key not in harmless]
    return listed([*(tie for tie, present in ties.items() if present), *couplings])


def _queues(model: Model) -> bool:
    """Whether a failed unit can find every crew of its pool busy."""
    units = Counter[str | None]()
    for group in model.groups:
        units[group.pool] += group.count * group.repairable
    return any(pool.crews is not None and pool.crews < units[pool.id] for pool in model.crew_pools)


def ignored_by_snapshot(model: Model) -> str | None:
    if not (ties := ties_of(model)):
        return None
    return f"A snapshot ignores what this model says of {ties}, so the real risk may be quite different."


def snapshot_notes(model: Model, horizon: float | None) -> tuple[str, ...]:
    return tuple(filter(None, (basis_of(model, horizon), ignored_by_snapshot(model))))
