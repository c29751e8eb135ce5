"""Failure biasing (Goyal, Shahabuddin, Heidelberger, Nicola and Glynn 1989, section 5).

Wherever both kinds of move are possible, failures together get the probability `bias`. The schemes
differ in how they share it out. As in the paper, a failure with victims is a transition of its own.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from engine.jit import inlined
from engine.jit.arrays import Floats, Ints, ints
from engine.model.events import events_of
from engine.model.system import Model
from engine.sampling.plan import Plan
from engine.sampling.random import pick, uniform
from engine.schemes.distances import (
    distance_tracker,
    down_by_distance,
    list_nearest,
    note_move,
    update_distances,
)
from engine.schemes.plans import biased_plan
from engine.settings import Settings
from engine.simulate.coupled.tables import Coupled
from engine.simulate.cycles import Choose, WentDown, down_by_test
from engine.simulate.moves import pick_failure, pick_job
from engine.simulate.state import SPARES, STRIKES, System

# Each propagation entry doubles a group's transitions; past this they would starve the other groups.
_MOST_DOUBLINGS = 4
_BALANCED_LOOPS = 1


class Biasing(NamedTuple):
    """What the failure biasing schemes need to choose a move. Each batch has its own."""

    bias: float  # the probability of a failure
    bias2: float  # the share of that for the marked groups
    weights: Floats  # scratch, by group
    marks: Ints  # by group: whether its failure is favoured
    distances: Any  # for `distance` alone


def sfb(model: Model, settings: Settings) -> Plan:
    return _plan(model, settings, by_rate, event_cost=1.2)


def bfb(model: Model, settings: Settings) -> Plan:
    return _plan(model, settings, evenly, event_cost=1.2 + len(model.groups) / 40)


def bias2(model: Model, settings: Settings) -> Plan:
    return _plan(model, settings, toward_weakened, event_cost=1.2 + len(model.groups) / 20)


def distance(model: Model, settings: Settings) -> Plan:
    new_distances, cost = distance_tracker(model)
    event_cost = cost + 1.2 + len(model.groups) / 20
    return _plan(model, settings, toward_nearest_cut, event_cost, new_distances, down_by_distance)


def _plan(
    model: Model,
    settings: Settings,
    choose: Choose,
    event_cost: float,
    new_distances: Callable[[], Any] = lambda: None,
    went_down: WentDown = down_by_test,
) -> Plan:
    def new_biasing() -> Biasing:
        groups = len(model.groups) + len(events_of(model).shocks)
        return Biasing(settings.bias, settings.bias2, np.zeros(groups), ints([0] * groups), new_distances())

    return biased_plan(model, settings, choose, new_biasing, event_cost, went_down)


@inlined
def _choose_kind(system: System, biasing: Biasing, repairs: float) -> tuple[bool, float]:
    """Whether the move is a failure, and the likelihood ratio of that choice."""
    failures = system.now.failure_rate
    if failures == 0 or repairs == 0:
        return failures > 0, 1.0
    chance = failures / (failures + repairs)
    bias = _bias_now(system.coupled, biasing.bias, chance)
    if uniform(system.rng) < bias:
        return True, chance / bias
    return False, repairs / (failures + repairs) / (1 - bias)


@inlined
def _bias_now(coupled: Coupled | None, bias: float, chance: float) -> float:
    """The probability of a failure, whose true one is `chance`.

    While a part is on order, a crew waits or a unit is lost, others may fail and be repaired many times over.
    A fixed bias would raise the weight on each such loop, and make the variance infinite (Juneja and
    Shahabuddin 2001). So it fades with the square of the loops, which keeps their joint factor bounded.
    """
    if coupled is not None:
        return float(max(bias / (1 + coupled.now.loops) ** 2, chance))
    return bias


@inlined
def by_rate(
    system: System, biasing: Biasing, repairs: float, cycle_start: int, first: bool
) -> tuple[int, float]:
    """Simple failure biasing: the failures keep their true proportions."""
    fails, ratio = _choose_kind(system, biasing, repairs)
    return pick_failure(system) if fails else ~pick_job(system, repairs), ratio


@inlined
def evenly(
    system: System, biasing: Biasing, repairs: float, cycle_start: int, first: bool
) -> tuple[int, float]:
    """Balanced failure biasing: every failure transition is equally likely."""
    fails, ratio = _choose_kind(system, biasing, repairs)
    if not fails:
        return ~pick_job(system, repairs), ratio
    if _has_looped(system.coupled):
        return pick_failure(system), ratio
    transitions = 0.0
    for group in range(len(system.groups)):
        row = system.groups[group]
        biasing.weights[group] = (row.rate > 0) << min(row.last_strike - row.first_strike, _MOST_DOUBLINGS)
        transitions += biasing.weights[group]
    chosen = pick(system.rng, biasing.weights, len(system.groups), transitions)
    ratio *= _balance_draws(system, system.coupled, chosen)
    return chosen, ratio * transitions / biasing.weights[chosen] * system.groups[
        chosen
    ].rate / system.now.failure_rate


@inlined
def _has_looped(coupled: Coupled | None) -> bool:
    """Whether the cycle is in loops (see `_bias_now`), where balancing would raise the weight too."""
    if coupled is not None:
        return bool(coupled.now.loops > _BALANCED_LOOPS)
    return False


@inlined
def _balance_draws(system: System, coupled: Coupled | None, chosen: int) -> float:
    """Give even odds to each strike of a failure, and return the likelihood ratio of that.

    A coupled model's draws, failures to start among them, are made and weighed during the move.
    """
    if coupled is not None:
        coupled.now.balanced = True
        return 1.0
    cause, ratio = system.groups[chosen], 1.0
    for position in range(cause.first_strike, cause.last_strike):
        entry = system.strikes[position]
        if entry.probability < 1:
            entry.verdict = STRIKES if uniform(system.rng) < 0.5 else SPARES
            ratio *= 2 * (entry.probability if entry.verdict == STRIKES else 1 - entry.probability)
    return ratio


@inlined
def toward_weakened(
    system: System, biasing: Biasing, repairs: float, cycle_start: int, first: bool
) -> tuple[int, float]:
    """Two-level failure biasing: it favours the groups that have already lost a unit."""
    fails, ratio = _choose_kind(system, biasing, repairs)
    if not fails:
        return ~pick_job(system, repairs), ratio
    for group in range(len(system.groups)):
        biasing.marks[group] = 0 < system.groups[group].failed < system.groups[group].count
    return _favour_marked(system, biasing, ratio)


@inlined
def toward_nearest_cut(
    system: System, biasing: Biasing, repairs: float, cycle_start: int, first: bool
) -> tuple[int, float]:
    """Distance biasing: it favours the failures that shorten the distance to an outage."""
    update_distances(biasing.distances, system, first)
    fails, ratio = _choose_kind(system, biasing, repairs)
    if fails:
        list_nearest(biasing.distances)
        for group in range(len(system.groups)):
            biasing.marks[group] = biasing.distances.groups[group].nearest
        move, ratio = _favour_marked(system, biasing, ratio)
    else:
        move = ~pick_job(system, repairs)
    note_move(biasing.distances, system, move)
    return move, ratio


@inlined
def _favour_marked(system: System, biasing: Biasing, ratio: float) -> tuple[int, float]:
    """Give the share `bias2` to failures that take down a marked unit; within either set go by rate."""
    marked = others = 0.0
    for group in range(len(system.groups)):
        biasing.weights[group] = (
            1.0 if biasing.marks[group] else _chance_to_strike_marked(system, biasing, group)
        )
        marked += biasing.weights[group] * system.groups[group].rate
        others += (1 - biasing.weights[group]) * system.groups[group].rate
    if marked == 0 or others == 0:
        return pick_failure(system), ratio
    favoured = uniform(system.rng) < biasing.bias2
    rate, share = (marked, biasing.bias2) if favoured else (others, 1 - biasing.bias2)
    for group in range(len(system.groups)):
        chance = biasing.weights[group]
        biasing.weights[group] = system.groups[group].rate * (chance if favoured else 1 - chance)
    chosen = pick(system.rng, biasing.weights, len(system.groups), rate)
    if not biasing.marks[chosen]:
        _decide_marked_entries(system, biasing, chosen, favoured)
    return chosen, ratio * rate / (marked + others) / share


@inlined
def _chance_to_strike_marked(system: System, biasing: Biasing, cause: int) -> float:
    chance = 0.0
    for position in range(system.groups[cause].first_strike, system.groups[cause].last_strike):
        if biasing.marks[system.strikes[position].target]:
            chance += (1 - chance) * system.strikes[position].probability
    return chance


@inlined
def _decide_marked_entries(system: System, biasing: Biasing, cause: int, strikes: bool) -> None:
    """Spare every marked victim; or draw which is the first to be struck, given that one is."""
    spot = uniform(system.rng) * _chance_to_strike_marked(system, biasing, cause) if strikes else 2.0
    chance = 0.0
    for position in range(system.groups[cause].first_strike, system.groups[cause].last_strike):
        entry = system.strikes[position]
        if biasing.marks[entry.target] and chance <= spot:
            chance += (1 - chance) * entry.probability
            entry.verdict = STRIKES if chance > spot else SPARES
