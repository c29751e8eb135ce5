"""Failure biasing (Goyal, Shahabuddin, Heidelberger, Nicola and Glynn 1989, section 5).

Wherever both kinds of move are possible, failures together get the probability `bias`. The schemes
differ in how they share it out among the groups.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from engine.jit import Floats, inlined
from engine.model.system import Model
from engine.schemes.cycle_plans import biased_plan
from engine.schemes.distances import distance_tracker, update_distances
from engine.settings import Settings
from engine.simulate.cycles import Choose
from engine.simulate.moves import pick_failure, pick_job
from engine.simulate.plan import Plan
from engine.simulate.random import pick, uniform
from engine.simulate.system import System


class Biasing(NamedTuple):
    bias: float
    bias2: float
    weights: Floats  # scratch, by group
    distances: Any  # for `distance` alone


def sfb(model: Model, settings: Settings) -> Plan:
    return _plan(model, settings, by_rate, event_cost=1.2)


def bfb(model: Model, settings: Settings) -> Plan:
    return _plan(model, settings, evenly, event_cost=1.2 + len(model.groups) / 40)


def bias2(model: Model, settings: Settings) -> Plan:
    return _plan(model, settings, toward_weakened, event_cost=1.2 + len(model.groups) / 20)


def distance(model: Model, settings: Settings) -> Plan:
    new_distances, cost = distance_tracker(model)
    return _plan(model, settings, toward_nearest_cut, cost, new_distances)


def _plan(
    model: Model,
    settings: Settings,
    choose: Choose,
    event_cost: float,
    new_distances: Callable[[], Any] = lambda: None,
) -> Plan:
    def new_guide() -> Biasing:
        return Biasing(settings.bias, settings.bias2, np.zeros(len(model.groups)), new_distances())

    return biased_plan(model, settings, choose, new_guide, event_cost)


@inlined
def _choose_kind(system: System, guide: Biasing, repairs: float) -> tuple[bool, float]:
    """Whether the move is a failure, and the likelihood ratio of that choice."""
    failures = system.now.failure_rate
    if failures == 0 or repairs == 0:
        return failures > 0, 1.0
    if uniform(system.rng) < guide.bias:
        return True, failures / (failures + repairs) / guide.bias
    return False, repairs / (failures + repairs) / (1 - guide.bias)


@inlined
def by_rate(system: System, guide: Biasing, repairs: float, home: int, first: bool) -> tuple[int, float]:
    fails, ratio = _choose_kind(system, guide, repairs)
    return pick_failure(system) if fails else ~pick_job(system, repairs), ratio


@inlined
def evenly(system: System, guide: Biasing, repairs: float, home: int, first: bool) -> tuple[int, float]:
    fails, ratio = _choose_kind(system, guide, repairs)
    if not fails:
        return ~pick_job(system, repairs), ratio
    able = 0.0
    for group in range(len(system.groups)):
        guide.weights[group] = system.groups[group].rate > 0
        able += guide.weights[group]
    chosen = pick(system.rng, guide.weights, len(system.groups), able)
    return chosen, ratio * able * system.groups[chosen].rate / system.now.failure_rate


@inlined
def toward_weakened(
    system: System, guide: Biasing, repairs: float, home: int, first: bool
) -> tuple[int, float]:
    fails, ratio = _choose_kind(system, guide, repairs)
    if not fails:
        return ~pick_job(system, repairs), ratio
    for group in range(len(system.groups)):
        guide.weights[group] = system.groups[group].failed > 0
    return _favour_marked(system, guide, ratio)


@inlined
def toward_nearest_cut(
    system: System, guide: Biasing, repairs: float, home: int, first: bool
) -> tuple[int, float]:
    fails, ratio = _choose_kind(system, guide, repairs)
    if not fails:
        return ~pick_job(system, repairs), ratio
    update_distances(guide.distances, system.groups)
    for group in range(len(system.groups)):
        guide.weights[group] = guide.distances.groups[group].nearest
    return _favour_marked(system, guide, ratio)


@inlined
def _favour_marked(system: System, guide: Biasing, ratio: float) -> tuple[int, float]:
    """Give the groups marked with 1 in `weights` the share `bias2`; within either set go by rate."""
    marked = others = 0.0
    for group in range(len(system.groups)):
        marked += guide.weights[group] * system.groups[group].rate
        others += (1 - guide.weights[group]) * system.groups[group].rate
    if marked == 0 or others == 0:
        return pick_failure(system), ratio
    favoured = uniform(system.rng) < guide.bias2
    rate, share = (marked, guide.bias2) if favoured else (others, 1 - guide.bias2)
    for group in range(len(system.groups)):
        guide.weights[group] = system.groups[group].rate * (guide.weights[group] == favoured)
    return pick(system.rng, guide.weights, len(system.groups), rate), ratio * rate / (marked + others) / share
