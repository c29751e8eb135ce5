"""Balanced likelihood ratios (Alexopoulos and Shultes 1998, section 4).

A failure pushes its likelihood ratio on a stack. A repair's probability is multiplied by the ratio
on top, which it pops, so that the two cancel; failures take whatever probability is left. There is
a stack for each order of magnitude of failure rate, and the schemes that look at cuts keep a second
one for failures on a smallest cut.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Records, ints, spans, table
from engine.jit import inlined
from engine.model.system import Model
from engine.schemes.cycle_plans import biased_plan
from engine.schemes.distances import distance_tracker, update_distances
from engine.settings import Settings
from engine.simulate.cycles import Choose, must_fail
from engine.simulate.moves import job_rate, pick_failure
from engine.simulate.plan import Plan
from engine.simulate.random import pick, uniform
from engine.simulate.system import System

BY_RATE, BY_UNITS, EVENLY = range(3)
_ALLOCATIONS = {"rate": BY_RATE, "units": BY_UNITS, "even": EVENLY}


class Stacks(NamedTuple):
    allocation: int
    greedy: bool
    stack_of: Ints  # by group: its stack for failures off the cuts; the next is for those on them
    stacks: Records  # bottom, height
    ratios: Floats
    weights: Floats  # scratch, by group or by job
    distances: Any  # for the schemes that look at cuts


def blr(model: Model, settings: Settings) -> Plan:
    return _plan(model, settings, balance, event_cost=2)


def blrc(model: Model, settings: Settings, greedy: bool = False) -> Plan:
    new_distances, cost = distance_tracker(model)
    return _plan(model, settings, balance_on_cuts, cost + 2, new_distances, greedy)


def blrc_greedy(model: Model, settings: Settings) -> Plan:
    return blrc(model, settings, greedy=True)


def rate_classes(model: Model) -> list[int]:
    """Each group's order of magnitude of failure rate, from 0 for the fastest. Balanced systems have one."""
    tops: list[float] = []
    for rate in sorted({group.failure_rate for group in model.groups if group.failure_rate}, reverse=True):
        if not tops or rate * 10 < tops[-1] * (1 - 1e-9):
            tops.append(rate)
    return [sum(top >= (group.failure_rate or 0) for top in tops) - 1 for group in model.groups]


def _plan(
    model: Model,
    settings: Settings,
    choose: Choose,
    event_cost: float,
    new_distances: Callable[[], Any] = lambda: None,
    greedy: bool = False,
) -> Plan:
    classes = ints(rate_classes(model))
    # Theorem 1: by rate keeps the relative error bounded in a balanced system, by units in any.
    allocation = _ALLOCATIONS.get(settings.allocation, BY_UNITS if classes.any() else BY_RATE)
    bottoms, tops = spans(np.repeat(np.bincount(classes, [group.count for group in model.groups]), 2))

    def new_guide() -> Stacks:
        stacks = table(bottom=bottoms, height=0)
        return Stacks(
            allocation,
            greedy,
            2 * classes,
            stacks,
            np.empty(tops[-1]),
            np.empty(model.units),
            new_distances(),
        )

    return biased_plan(model, settings, choose, new_guide, event_cost)


@inlined
def balance(system: System, guide: Stacks, repairs: float, home: int, first: bool) -> tuple[int, float]:
    if first:
        _clear(guide)
    for job in range(system.now.serving):
        guide.weights[job] = _top(guide, guide.stack_of[_group_of(system, job)])
    job, ratio = _choose_repair(system, guide, repairs, home)
    if job >= 0:
        _pop(guide, guide.stack_of[_group_of(system, job)])
        return ~job, ratio
    if guide.allocation == BY_RATE:
        group = pick_failure(system)
    else:
        for group in range(len(system.groups)):
            guide.weights[group] = _allotment(system, guide, group)
        group, share = _pick_allotted(system, guide)
        ratio *= system.groups[group].rate / system.now.failure_rate / share
    _push(guide, guide.stack_of[group], ratio)
    return group, ratio


@inlined
def balance_on_cuts(
    system: System, guide: Stacks, repairs: float, home: int, first: bool
) -> tuple[int, float]:
    if first:
        _clear(guide)
    update_distances(guide.distances, system.groups)
    for job in range(system.now.serving):
        guide.weights[job] = _top(guide, _stack_to_pop(guide, _group_of(system, job)))
    job, ratio = _choose_repair(system, guide, repairs, home)
    if job >= 0:
        _pop(guide, _stack_to_pop(guide, _group_of(system, job)))
        return ~job, ratio
    off_chance = _off_cut_chance(system, guide, ratio)
    on_cut = uniform(system.rng) >= off_chance
    for group in range(len(system.groups)):
        guide.weights[group] = _allotment(system, guide, group) * (
            guide.distances.groups[group].nearest == on_cut
        )
    group, share = _pick_allotted(system, guide)
    ratio *= (
        system.groups[group].rate
        / system.now.failure_rate
        / share
        / (1 - off_chance if on_cut else off_chance)
    )
    _push(guide, guide.stack_of[group] + on_cut, ratio)
    return group, ratio


@inlined
def _choose_repair(system: System, guide: Stacks, repairs: float, home: int) -> tuple[int, float]:
    """With each job's ratio in `weights`: the job to end, or -1 for a failure; and that choice's ratio."""
    failures, serving = system.now.failure_rate, system.now.serving
    if failures > 0 and (serving == 0 or must_fail(system, home)):
        return -1, failures / (failures + repairs)
    kept = freed = 0.0
    for job in range(serving):
        rate = job_rate(system, job)
        freed += rate * (1 - guide.weights[job])
        guide.weights[job] *= rate
        kept += guide.weights[job]
    chance = (failures + freed) / (failures + repairs) if failures > 0 else 0.0
    if uniform(system.rng) < chance or kept == 0:
        return -1, failures / (failures + freed)
    job = pick(system.rng, guide.weights, serving, kept)
    return job, job_rate(system, job) / guide.weights[job] * (1.0 if failures > 0 else kept / repairs)


@inlined
def _off_cut_chance(system: System, guide: Stacks, ratio: float) -> float:
    """The chance that the failure is off the smallest cuts; `ratio` is that of failure against repair."""
    on = off = 0.0
    for group in range(len(system.groups)):
        if guide.distances.groups[group].nearest:
            on += system.groups[group].rate
        else:
            off += system.groups[group].rate
    if on == 0 or off == 0:
        return 1.0 if on == 0 else 0.0
    if guide.greedy:
        return off / (on + off) * ratio
    outstanding = 0
    for stack in range(0, len(guide.stacks), 2):
        outstanding += guide.stacks[stack].height
    # Each failure off the cut lengthens the downtime to come, so it earns a little more probability.
    raised = ratio * (outstanding + 2) / (outstanding + 1)
    return off / (on + off) * raised if raised <= 1 else off * ratio / (off * ratio + on)


@inlined
def _allotment(system: System, guide: Stacks, position: int) -> float:
    group = system.groups[position]
    if guide.allocation == BY_RATE or group.rate == 0:
        return float(group.rate)
    return float(group.count - group.failed) if guide.allocation == BY_UNITS else 1.0


@inlined
def _pick_allotted(system: System, guide: Stacks) -> tuple[int, float]:
    total = 0.0
    for group in range(len(system.groups)):
        total += guide.weights[group]
    group = pick(system.rng, guide.weights, len(system.groups), total)
    return group, guide.weights[group] / total


@inlined
def _group_of(system: System, job: int) -> int:
    return int(system.modes[system.jobs[job]].group)


@inlined
def _stack_to_pop(guide: Stacks, group: int) -> int:
    off = int(guide.stack_of[group])
    prefers_on = guide.distances.groups[group].restores or guide.stacks[off].height == 0
    return off + 1 if prefers_on and guide.stacks[off + 1].height > 0 else off


@inlined
def _clear(guide: Stacks) -> None:
    for stack in range(len(guide.stacks)):
        guide.stacks[stack].height = 0


@inlined
def _top(guide: Stacks, position: int) -> float:
    """Victims, and the units down at the start of a cycle, pushed nothing: they count as 1."""
    stack = guide.stacks[position]
    return float(guide.ratios[stack.bottom + stack.height - 1]) if stack.height else 1.0


@inlined
def _push(guide: Stacks, position: int, ratio: float) -> None:
    stack = guide.stacks[position]
    guide.ratios[stack.bottom + stack.height] = min(ratio, 1.0)  # or failures could be left no probability
    stack.height += 1


@inlined
def _pop(guide: Stacks, position: int) -> None:
    guide.stacks[position].height = max(guide.stacks[position].height - 1, 0)
